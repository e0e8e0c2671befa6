(** [dependency-graph] for real chains: a chain that keeps returning to a group lies in it. *)
From Surely Require Import Prelude Semantics.Chains Semantics.RealChainFacts.
From Surely Require Import Rules.KnowledgePropagation.Check Rules.KnowledgePropagation.AlmostSure.
From Surely Require Import Rules.DependencyGraph.Check Rules.DependencyGraph.Facts.

Section Group.
Variables (st : state) (edges : list (list (list nat))) (P G : subproblem) (group : list nat).
Hypothesis HP : certain_invariant st P.
Hypothesis Hgraph : predecessors P <> None.
Hypothesis Hedges : has_all_edges st edges P.
Hypothesis HG : is_group edges P group G.

Lemma chain_before_group index redex : chain st P index redex ->
  forall n k, In (index (n + k)%nat) group -> In (index k) group.
Proof using HP Hgraph HG.
  intros Hchain. induction n as [|n IH]; intros k Hin; [assumption |].
  rewrite Nat.add_succ_comm in Hin. apply IH in Hin.
  destruct (Hchain k) as (a & s & c & Ha & Hcounted & [E Hanf] & Hc & Hresult).
  destruct (Hchain (S k)) as (b & s' & _ & Hb & _ & Hs' & _).
  apply (group_closed _ _ _ _ HG _ _ Hin).
  - unfold predecessors_of. destruct (predecessors P) as [graph |] eqn:Hsome; [| easy].
    apply (certain_graph _ _ HP graph _ a _ b Hsome Ha Hb). exists c. split; [assumption |].
    exists s, s', (redex (S k)). now rewrite <- E.
  - unfold matters, holds_at. now rewrite Ha, Hcounted, orb_true_r.
Qed.

Lemma group_has_no_chain T label : labelled st P T label -> almost_sure_solved st G ->
  has_no_chain st (only_at (fun i u => mem (label i u) group) T).
Proof using HP Hgraph Hedges HG.
  intros Hlabelled Hsolved. apply (relabel st G).
  - intros i u w [Hkeep (a & Ha & Hcounted & Hlabels)%Hlabelled]%only_at_tracks.
    exists a, (restrict edges group (label i u) a). split; [now apply only_at_labels |].
    apply mem_in, In_nth_error in Hkeep as [k (a' & Ha' & Hmember)%(member_adp _ _ _ _ HG)].
    replace a' with a in Hmember by congruence.
    split; [eapply nth_error_In, Hmember |]. split; [assumption |].
    eapply stands_in_filter; [reflexivity.. |].
    intros s n c [-> Hanf] Hc (j & v & w' & Hresult & [Hin Htracked]%only_at_tracks).
    destruct (Hlabelled _ _ _ Htracked) as (b & Hb & _ & _ & s' & Hs' & _).
    apply existsb_exists. exists (label j v). split; [| assumption].
    apply (Hedges _ a n c _ b Ha Hc Hb). now exists s, s', v.
  - apply Hsolved. split; [eapply group_common | eapply group_lists_predecessors];
      try eassumption; apply HP.
Qed.

Lemma group_rare T label marked : labelled st P T label -> almost_sure_solved st G ->
  incl marked group -> rare st T label marked.
Proof using HP Hgraph Hedges HG.
  intros Hlabelled Hsolved Hmarked.
  apply (null_subset _ _ _ (group_has_no_chain T label Hlabelled Hsolved)).
  intros run (Hrun & time & Hchain & Hoften). split; [assumption |].
  apply (real_chain_tail _ _ _ _ _ Hchain). exists O. intros k _. apply mem_in.
  destruct (Hoften k) as (later & Hlater & Hin%Hmarked).
  apply (chain_before_group _ _ (real_chain_abstract st P T label run time Hlabelled Hrun Hchain)
    (later - k)).
  now rewrite Nat.sub_add.
Qed.
End Group.

Theorem dependency_graph_almost_sure st P edges groups leaves parts last :
  check_dependency_graph st P edges groups leaves = Ok (parts, last) -> asks P = AlmostSure ->
  Forall (almost_sure_solved st) parts -> almost_sure_solved st last -> almost_sure_solved st P.
Proof.
  intros H Hasks Hparts Hlast HP. generalize HP.
  apply (dependency_graph_back st edges (almost_sure_solved st) _ _ _ _ _ H);
    [apply HP | | | | easy].
  - intros entered ->%with_graph_chains Hedges Hsolved _; [| congruence]. apply Hsolved.
    split; [apply with_predecessors_common, HP | now apply all_predecessors_listed].
  - intros Q group G _ Hgraph Hedges HG Hsolved. apply mark_rare_almost_sure.
    intros HQ T label Hlabelled. apply (group_rare st edges Q G group); auto using incl_filter.
  - intros Q E Hleaves.
    apply (knowledge_propagation_almost_sure _ _ _ _ Hleaves); [congruence | easy].
Qed.
