(** [subterm-criterion] does not apply to the question [Cost]. *)
From Surely Require Import Prelude Semantics.Counts Rules.SubtermCriterion.Check.

Theorem subterm_criterion_cost st C P projection strict P' :
  check_subterm_criterion st P projection strict = Ok P' -> asks P = Cost ->
  cost_solved st C P' -> cost_solved st C P.
Proof. now intros [H _]%subterm_criterion_ok. Qed.
