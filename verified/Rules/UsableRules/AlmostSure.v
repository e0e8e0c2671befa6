(** [usable-rules] for real chains: no chain changes. *)
From Surely Require Import Prelude Semantics.Chains Semantics.RealChains.
From Surely Require Import Rules.UsableRules.Check Rules.UsableRules.Facts.

Theorem usable_rules_almost_sure st P kept P' : check_usable_rules st P kept = Ok P' ->
  asks P = AlmostSure -> almost_sure_solved st P' -> almost_sure_solved st P.
Proof.
  intros H _ Hsolved [Hcommon Hgraph]. apply (usable_rules_common _ _ _ _ H) in Hcommon.
  apply usable_rules_ok in H as (-> & _). apply Hsolved. now split.
Qed.
