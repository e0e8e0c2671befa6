(** [probability-removal] for the question [Cost]: no count changes. *)
From Surely Require Import Prelude Semantics.Counts Rules.ProbabilityRemoval.Check.

Theorem probability_removal_cost st C P P' : check_probability_removal st P = Ok P' ->
  asks P = Cost -> cost_solved st C P' -> cost_solved st C P.
Proof.
  unfold check_probability_removal. intros H Hasks Hsolved. required H as _. required H as Husable.
  rewrite Hasks in H. injection H as <-. intros [[? ? ? ? ?] ? ? ? _ ?]. apply Hsolved.
  split; try assumption; [now split |].
  intros _ i Hi. now apply Nat.leb_le, (proj1 (forallb_forall _ _) Husable).
Qed.
