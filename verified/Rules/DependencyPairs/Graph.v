(** [dependency-graph] and [knowledge-propagation] under full rewriting: no edge is missing. *)
From Surely Require Import Prelude Rewriting.Estimate Semantics.Links Rules.DependencyPairs.Chains.
From Surely Require Import Rules.KnowledgePropagation.Check Rules.KnowledgePropagation.Certain.
From Surely Require Import Rules.DependencyGraph.Check Rules.DependencyGraph.Facts.
From Surely Require Import Rules.DependencyGraph.Certain.

Lemma check_edges_full st edges P u :
  check_edges st edges P = Ok u -> full_invariant st P -> has_all_links edges (full_links st) P.
Proof.
  intros H [Hwf Hfull _ _ Husable Hadps _ _] i a k c j b Ha Hc Hb (s & s' & ? & _ & [_ Hv] & -> & _).
  assert (Hready : forall t, ready st t) by (unfold ready; congruence).
  destruct (call_in_scope st a c s) as [Hscope Hcall]; eauto using nth_error_In.
  assert (Htame : tame_arguments st (usable P) (subst s (callee c))).
  { intros t _. rewrite Husable. apply tame_for_all_rules. }
  apply (check_edges_ok st edges P u i a k c j b H Ha Hc Hb).
  - exact (no_clash _ _ _ _ (cap_arguments_sound st _ _ s Hwf _ s' _ Hscope Hcall Htame Hv)).
  - destruct Hscope as (Hl & _ & Hvariables). now apply full_reduct_overlaps with s s'.
Qed.

Theorem dependency_graph_full st P edges groups leaves parts P' :
  check_dependency_graph st P edges groups leaves = Ok (parts, P') ->
  Forall (full_solved st) parts -> full_solved st P' -> full_solved st P.
Proof.
  intros H Hparts Hlast HP. generalize HP.
  apply dependency_graph_unchained with (1 := H); [apply HP | apply check_edges_full | easy..].
Qed.

Theorem knowledge_propagation_full st P marked P' :
  check_knowledge_propagation st P marked = Ok P' -> full_solved st P' -> full_solved st P.
Proof. apply knowledge_propagation_unchained. Qed.
