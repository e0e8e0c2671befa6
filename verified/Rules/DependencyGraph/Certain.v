(** [dependency-graph] for the question [Certain]: a chain that returns to a group for ever lies in
    it. *)
From Coq Require Import Classical_Prop IndefiniteDescription.
From Surely Require Import Prelude Semantics.Chains Semantics.ChainFacts.
From Surely Require Import Rules.KnowledgePropagation.Check Rules.KnowledgePropagation.Certain.
From Surely Require Import Rules.DependencyGraph.Check Rules.DependencyGraph.Facts.

Section Group.
Variables (st : state) (edges : list (list (list nat))) (P G : subproblem) (group : list nat).
Hypothesis HG : is_group edges P group G.

Lemma earlier_in_group index redex : predecessors P <> None -> lists_all_predecessors st P ->
  chain st P index redex -> forall j k, (j <= k)%nat -> In (index k) group -> In (index j) group.
Proof using HG.
  intros Hsome Hall Hchain j k Hle. induction Hle as [| k _ IH]; [easy |]. intros Hk.
  apply IH, (group_closed _ _ _ _ HG _ _ Hk).
  - unfold predecessors_of. destruct (predecessors P) as [graph |] eqn:E; [| easy].
    now apply (chain_predecessor st P graph index redex).
  - destruct (Hchain k) as (a & s & c & Ha & Hcounted & _). unfold matters, holds_at.
    now rewrite Ha, Hcounted, orb_true_r.
Qed.

Lemma chain_in_group index redex : has_all_edges st edges P -> chain st P index redex ->
  (forall k, In (index k) group) -> exists local, chain st G local redex.
Proof using HG.
  intros Hedges Hchain Hinside.
  destruct (functional_choice _ (fun k => In_nth_error _ _ (Hinside k))) as [local Hlocal].
  exists local. intros k.
  destruct (chain_link st P index redex k Hchain)
    as (a & b & s & c & Ha & Hb & Hcounted & Hmatch & Hc & Hresult & Hfollows).
  destruct (member_adp _ _ _ _ HG _ _ (Hlocal k)) as (a' & Ha' & Hk).
  replace a' with a in Hk by congruence.
  exists (restrict edges group (index k) a), s, c. do 3 (split; [assumption |]).
  split; [| assumption]. now apply (restrict_keeps st edges P group _ a c (index (S k)) b).
Qed.

Lemma group_certain : predecessors P <> None -> has_all_edges st edges P ->
  certain_solved st G -> certain_solved st (after_group P group) -> certain_solved st P.
Proof using HG.
  intros Hsome Hedges Hsolved. apply mark_bounded_certain. intros [Hcommon Hall] index redex Hchain.
  destruct (classic (exists j, ~ In (index j) group)) as [[j Hj] | Hnone].
  - exists j. intros k Hk [Hin _]%filter_In. now apply Hj, (earlier_in_group index redex) with k.
  - destruct (chain_in_group index redex Hedges Hchain) as [local Hlocal];
      [intros k; apply NNPP; eauto |].
    apply Hsolved in Hlocal; [easy |].
    split; [now apply (group_common st edges P group)
       | now apply (group_lists_predecessors st edges P group)].
Qed.
End Group.

Theorem dependency_graph_certain st P edges groups leaves parts P' :
  check_dependency_graph st P edges groups leaves = Ok (parts, P') -> asks P = Certain ->
  Forall (certain_solved st) parts -> certain_solved st P' -> certain_solved st P.
Proof.
  intros H Hasks Hparts Hlast Hinv. generalize Hinv. change (certain_solved st P).
  apply (dependency_graph_back st edges _ P groups leaves parts P' H);
    [apply Hinv | | | | assumption].
  - intros entered Hentered Hedges Hsolved _.
    apply with_graph_chains in Hentered as ->; [| congruence].
    apply Hsolved.
    split; [apply with_predecessors_common, Hinv | now apply all_predecessors_listed].
  - intros Q group G _ Hsome Hedges HG. now apply (group_certain st edges).
  - intros Q HQ Hleaves.
    apply (knowledge_propagation_certain st Q leaves P'); congruence || assumption.
Qed.
