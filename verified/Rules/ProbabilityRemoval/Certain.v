(** [probability-removal] for the question [Certain]: no chain changes. *)
From Surely Require Import Prelude Semantics.Chains Rules.ProbabilityRemoval.Check.

Theorem probability_removal_certain st P P' : check_probability_removal st P = Ok P' ->
  asks P = Certain -> certain_solved st P' -> certain_solved st P.
Proof.
  unfold check_probability_removal. intros H Hasks Hsolved. required H as _. required H as _.
  rewrite Hasks in H. injection H as <-. intros [[? ? ? ? ?] Hgraph]. apply Hsolved.
  split; [now split | exact Hgraph].
Qed.
