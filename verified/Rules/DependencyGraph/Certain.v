(** [dependency-graph] for the question [Certain]: a chain that returns to a group for ever lies in
    it. *)
From Coq Require Import Classical_Prop IndefiniteDescription.
From Surely Require Import Prelude Semantics.Chains Semantics.Links.
From Surely Require Import Rules.KnowledgePropagation.Check Rules.KnowledgePropagation.Certain.
From Surely Require Import Rules.DependencyGraph.Check Rules.DependencyGraph.Facts.

Section Group.
Variables (L : linking) (edges : list (list (list nat))) (P G : subproblem) (group : list nat).
Hypothesis HG : is_group edges P group G.

Lemma earlier_in_group index redex : predecessors P <> None -> lists_links L P ->
  chain_of L P index redex -> forall j k, (j <= k)%nat -> In (index k) group -> In (index j) group.
Proof using HG.
  intros Hsome Hall Hchain j k Hle. induction Hle as [| k _ IH]; [easy |]. intros Hk.
  apply IH, (group_closed _ _ _ _ HG _ _ Hk).
  - unfold predecessors_of. destruct (predecessors P) as [graph |] eqn:E; [| easy].
    now apply (link_predecessor L P graph index redex).
  - destruct (Hchain k) as (a & s & c & Ha & Hcounted & _). unfold matters, holds_at.
    now rewrite Ha, Hcounted, orb_true_r.
Qed.

Lemma chain_in_group index redex : has_all_links edges L P -> chain_of L P index redex ->
  (forall k, In (index k) group) -> exists local, chain_of L G local redex.
Proof using HG.
  intros Hedges Hchain Hinside.
  destruct (functional_choice _ (fun k => In_nth_error _ _ (Hinside k))) as [local Hlocal].
  exists local. intros k.
  destruct (next_link L P index redex k Hchain)
    as (a & b & s & c & Ha & Hb & Hcounted & Hmatch & Hc & Hresult & Hfollows).
  destruct (member_adp _ _ _ _ HG _ _ (Hlocal k)) as (a' & Ha' & Hk).
  replace a' with a in Hk by congruence.
  exists (restrict edges group (index k) a), s, c. do 3 (split; [assumption |]).
  split; [| assumption]. now apply (restrict_keeps edges L P group _ a c (index (S k)) b).
Qed.

Lemma group_unchained : predecessors P <> None -> has_all_links edges L P ->
  unchained L G -> unchained L (after_group P group) -> unchained L P.
Proof using HG.
  intros Hsome Hedges Hsolved. apply mark_bounded_unchained. intros Hsane Hall index redex Hchain.
  destruct (classic (exists j, ~ In (index j) group)) as [[j Hj] | Hnone].
  - exists j. intros k Hk [Hin _]%filter_In. now apply Hj, (earlier_in_group index redex) with k.
  - destruct (chain_in_group index redex Hedges Hchain) as [local Hlocal];
      [intros k; apply NNPP; eauto |].
    apply Hsolved in Hlocal; [easy | | now apply (group_lists_links edges L P group)].
    exact (stem_sane L _ _ (group_stems _ _ _ _ HG) Hsane).
Qed.
End Group.

Lemma dependency_graph_unchained L st P edges groups leaves parts P' :
  check_dependency_graph st P edges groups leaves = Ok (parts, P') -> asks P = Certain ->
  (forall u, check_edges st edges P = Ok u -> is_sane L P -> has_all_links edges L P) ->
  Forall (unchained L) parts -> unchained L P' -> unchained L P.
Proof.
  intros H Hasks Hestimate Hparts Hlast Hsane. assert (Hedges : has_all_links edges L P).
  { unfold check_dependency_graph in H. passed H as u Hu. eauto. }
  generalize Hsane. change (unchained L P).
  apply (stages_back st edges L _ P groups leaves parts P' H Hedges); [| | | assumption].
  - intros entered ->%with_graph_chains Hsolved _ _; [| congruence].
    apply Hsolved; [| now apply all_links_listed].
    exact (stem_sane L _ _ (with_predecessors_stems _ _ _) Hsane).
  - intros Q group G _ Hsome HQ HG. now apply (group_unchained L edges).
  - intros Q _ Hleaves. now apply (knowledge_propagation_unchained L st Q leaves P').
Qed.

Theorem dependency_graph_certain st P edges groups leaves parts P' :
  check_dependency_graph st P edges groups leaves = Ok (parts, P') -> asks P = Certain ->
  Forall (certain_solved st) parts -> certain_solved st P' -> certain_solved st P.
Proof.
  intros H Hasks Hparts. rewrite !certain_unchained.
  apply dependency_graph_unchained with (1 := H); [assumption | apply check_edges_sound |].
  revert Hparts. apply Forall_impl. intros G. apply certain_unchained.
Qed.
