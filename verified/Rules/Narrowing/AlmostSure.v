(** [narrowing] is refused under the question [AlmostSure]. *)
From Surely Require Import Prelude Semantics.RealChains Rules.Narrowing.Check.

Theorem narrowing_almost_sure st P number k position P' :
  check_narrowing st P number k position = Ok P' ->
  asks P = AlmostSure -> almost_sure_solved st P' -> almost_sure_solved st P.
Proof. now intros H%narrowing_not_almost_sure. Qed.
