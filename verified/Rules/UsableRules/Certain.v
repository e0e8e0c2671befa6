(** [usable-rules] for the question [Certain]: no chain changes. *)
From Surely Require Import Prelude Semantics.Chains Rules.UsableRules.Check Rules.UsableRules.Facts.

Theorem usable_rules_certain st P kept P' : check_usable_rules st P kept = Ok P' ->
  asks P = Certain -> certain_solved st P' -> certain_solved st P.
Proof.
  intros H _ Hsolved [Hcommon Hgraph]. apply (usable_rules_common _ _ _ _ H) in Hcommon.
  apply usable_rules_ok in H as (-> & _). apply Hsolved. now split.
Qed.
