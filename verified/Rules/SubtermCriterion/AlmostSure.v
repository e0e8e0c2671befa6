(** [subterm-criterion] for real chains, by the argument for abstract ones. *)
From Surely Require Import Prelude Semantics.RealChainFacts.
From Surely Require Import Rules.SubtermCriterion.Check Rules.SubtermCriterion.Certain.

Theorem subterm_criterion_almost_sure st P projection strict P' :
  check_subterm_criterion st P projection strict = Ok P' -> asks P = AlmostSure ->
  almost_sure_solved st P' -> almost_sure_solved st P.
Proof.
  intros H _. destruct (subterm_criterion_ok _ _ _ _ _ H) as (_ & -> & _).
  apply mark_bounded_almost_sure. intros _ index redex.
  now apply subterm_criterion_rare with (1 := H).
Qed.
