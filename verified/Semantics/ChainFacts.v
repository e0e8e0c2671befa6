(** How a proof rule for the question [Certain] marks ADPs. *)
From Surely Require Import Prelude Semantics.Chains.

(** ADPs that occur finitely often in each chain may become bounded. *)
Lemma mark_bounded_certain st P marked :
  (certain_invariant st P -> forall index redex, chain st P index redex ->
     exists first, forall k, (first <= k)%nat -> ~ In (index k) marked) ->
  certain_solved st (mark_bounded P marked) -> certain_solved st P.
Proof. Admitted.

Lemma nothing_counted_certain st P : existsb is_counted (adps P) = false -> certain_solved st P.
Proof. Admitted.
