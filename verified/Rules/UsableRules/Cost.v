(** [usable-rules] for the question [Cost]: no count changes. *)
From Surely Require Import Prelude Semantics.EvaluationFacts Semantics.Counts.
From Surely Require Import Rules.UsableRules.Check Rules.UsableRules.Facts.

Theorem usable_rules_cost st C P kept P' : check_usable_rules st P kept = Ok P' ->
  asks P = Cost -> cost_solved st C P' -> cost_solved st C P.
Proof.
  intros H Hasks Hsolved [Hcommon _ Hbounded Hgraph Htuples Hcalls].
  apply (usable_rules_common _ _ _ _ H) in Hcommon. apply usable_rules_ok in H as (-> & Hbasic & _).
  apply Hsolved. split; try assumption.
  - intros t c Ht%(start_term_is_basic st _ (Hbasic Hasks)).
    rewrite calls_in_basic_term by assumption.
    intros [<- | []] u Hu. apply normal_tame. apply basic_in_anf in Ht; [| apply Hcommon].
    exact (proj1 (forallb_forall _ _) Ht u Hu).
  - intros Hflag i [Hi _]%filter_In. now apply Htuples.
Qed.
