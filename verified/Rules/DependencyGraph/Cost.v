(** [dependency-graph] for the question [Cost]: unreached ADPs never fire, and the ADPs of a group
    fire as often as in its subproblem. *)
From Coq Require Import Classical_Prop.
From Surely Require Import Prelude Semantics.Evaluation Semantics.EvaluationFacts Semantics.Counts.
From Surely Require Import Semantics.CountFacts Semantics.Bounds.
From Surely Require Import Rules.KnowledgePropagation.Check Rules.KnowledgePropagation.Cost.
From Surely Require Import Rules.DependencyGraph.Check Rules.DependencyGraph.Facts.

Section Cost.
Variables (st : state) (C : bound) (edges : list (list (list nat))).

(** * Unreached ADPs *)

Lemma has_call_instance s t : has_call st t = true -> has_call st (subst s t) = true.
Proof using.
  intros (u & Hu & Hcall)%existsb_exists. apply existsb_exists. exists (subst s u).
  auto using subterms_subst, is_call_subst.
Qed.

Lemma start_pattern t c u b s : wf_state st -> wf_adp st b -> start st t -> In c (calls_in st t) ->
  result_of st c u -> matches st b s u -> is_start st (pattern b) = true.
Proof using.
  intros Hwf Hb [_ Ht] Hc Hu [E _]. unfold is_start in *. destruct (starts_anywhere st); [easy |].
  apply andb_prop in Ht as [Hbasic Hentry]. rewrite calls_in_basic_term in Hc by assumption.
  destruct Hc as [<- | []]. apply result_of_anf in Hu; [| now apply basic_in_anf]. subst u t.
  assert (Hcall : is_call st (pattern b) = true).
  { destruct (pattern_is_instance st b Hb) as [s' ->]. apply is_call_subst, Hwf, nth_In, Hb. }
  apply andb_prop in Hbasic as [_ Hinstance%negb_true_iff]. unfold is_basic. rewrite Hcall.
  destruct (pattern b) as [| f ts]; [easy |]. simpl in *. rewrite Hentry, andb_true_r.
  apply negb_true_iff. rewrite <- not_true_iff_false in *. intros (a & Ha & H)%existsb_exists.
  apply Hinstance, existsb_exists. exists (subst s a). auto using in_map, has_call_instance.
Qed.

Lemma dead_total l live weight h t : well_formed st l -> closed st l live ->
  (forall i a, live i -> weight i a <= 0) -> start st t -> total st l weight h t <= 0.
Proof using.
  intros Hl Hclosed Hweight Ht. destruct h as [m n]. eapply Qle_trans.
  - apply (total_below st l Hl live (fun _ => 0)); auto using Qle_refl.
    intros i a s u Hi Ha%nth_error_In _. specialize (Hweight i a Hi).
    pose proof (value_of_calls_zero st l Hl (fun _ => 0) m a s Ha (fun _ _ _ _ => Qle_refl 0)). lra.
  - apply Qle_trans with (sum (fun _ => 0) (calls_in st t)); [| rewrite sum_const; lra].
    apply sum_le. intros c _. apply value_at_const; [apply Hl | lra].
Qed.

Lemma with_graph_cost P entered : with_graph st edges P = Ok entered -> asks P = Cost ->
  has_all_edges st edges P -> cost_solved st C entered -> cost_solved st C P.
Proof using.
  unfold with_graph. intros H Hasks Hedges Hsolved Hinv. rewrite Hasks in H.
  cbn [is_cost negb] in H.
  set (reached := fold_left _ _ _) in H. required H as Hfound. injection H as <-.
  rewrite forallb_forall in Hfound. pose proof (cost_common st C P Hinv) as Hcommon.
  assert (Hclosed : closed st (adps P) (fun i => In i reached)).
  { split.
    - intros t c u j b s Ht Hc Hu Hb Hmatch. apply mem_in, Hfound, in_or_app. left.
      apply filter_In. split; [exact (in_positions _ _ _ Hb) |]. unfold holds_at. rewrite Hb.
      apply nth_error_In in Hb. apply (start_pattern t c u b s); try assumption; now apply Hcommon.
    - intros i a j b Hi Ha Hb Hfollows. apply mem_in, Hfound, in_or_app. right.
      apply in_flat_map. eauto using follows_successor. }
  apply mark_bounded_cost in Hsolved.
  - apply Hsolved. split; try apply Hinv; [now apply with_predecessors_common |].
    intros graph Hgraph. exists (fun i => In i reached). split; [assumption |].
    intros i a j b Hi. now apply (reached_predecessor st edges P reached).
  - intros _. apply bounded_zero. intros h t.
    apply (dead_total _ _ _ h t (common_well_formed st P Hcommon) Hclosed). intros i a Hi%mem_in.
    unfold listed. destruct (mem i (filter _ _)) eqn:E; [| apply Qle_refl].
    apply mem_in, filter_In in E as [_ E]. now rewrite Hi in E.
Qed.

(** * Groups *)

Lemma sum_restrict group j a F :
  (forall c, In c (calls a) -> F c <= 0 \/ forall k, nth_error (calls a) k = Some c ->
     existsb (fun i => mem i group) (nth k (nth j edges []) []) = true) ->
  sum F (calls a) <= sum F (calls (restrict edges group j a)).
Proof using.
  intros H. cbn [restrict calls]. rewrite sum_map, <- (sum_enumerate F).
  pose proof (fun k c => proj1 (in_enumerate (calls a) k c)) as Hnth.
  induction (enumerate (calls a)) as [| [k c] l IH]; simpl; [lra |].
  specialize (IH (fun k c Hin => Hnth k c (or_intror Hin))).
  specialize (Hnth k c (or_introl eq_refl)).
  destruct (H c (nth_error_In _ _ Hnth)) as [Hzero | ->]; [destruct (existsb _ _) | | assumption];
    simpl; lra.
Qed.

Section Group.
Variables (P G : subproblem) (group : list nat) (live : nat -> Prop).
Hypothesis Hinv : cost_invariant st C P.
Hypothesis HG : is_group edges P group G.
Hypothesis Hclosed : closed st (adps P) live.
Hypothesis Hlisted : forall i a j b, live i -> nth_error (adps P) i = Some a ->
  nth_error (adps P) j = Some b -> follows st a b -> In i (predecessors_of P j).

Lemma group_invariant : cost_invariant st C G.
Proof using Hinv HG Hclosed Hlisted.
  pose proof (cost_common st C P Hinv) as Hcommon. pose proof (adp_member _ _ _ _ HG) as Hmember.
  assert (Hfollows : forall i a j b,
    follows st (restrict edges group i a) (restrict edges group j b) -> follows st a b)
    by (intros i a j b; apply part_of_follows; apply restrict_part).
  split; rewrite ?(group_usable _ _ _ _ HG), ?(group_tuples _ _ _ _ HG); try apply Hinv.
  - now apply (group_common st edges P group).
  - apply (bounded_le _ _ _ _ (bounded_within st C P Hinv)). intros h t _.
    apply total_parts; [now apply common_well_formed |]. intros k b (j & a & _ & Ha & ->)%Hmember.
    exists j, a. split; [assumption |]. split; [apply restrict_part | apply Qle_refl].
  - intros graph Hgraph. exists (fun k => forall i, nth_error group k = Some i -> live i).
    split; [split |].
    + intros t c u k b' s Ht Hc Hu (j & b & -> & Hb & ->)%Hmember Hmatch ? [= <-].
      now apply (closed_start st _ _ Hclosed t c u j b s).
    + intros k a' k' b' Hlive (i & a & Hi & Ha & ->)%Hmember (j & b & -> & Hb & ->)%Hmember
        H%Hfollows ? [= <-]. apply (closed_follows st _ _ Hclosed i a j b); auto.
    + intros k a' k' b' Hlive (i & a & Hi & Ha & ->)%Hmember
        (j & b & Hj & Hb & ->)%Hmember H%Hfollows.
      apply (local_predecessor edges P group G graph k i k' j); eauto.
Qed.

Hypothesis Hasks : asks P = Cost.
Hypothesis Hedges : has_all_edges st edges P.

(** A call adds to a count of the group only if an ADP of the group follows it. *)
Lemma call_enters_group weight m n a c s : In a (adps P) -> In c (calls a) ->
  is_anf st (subst s (pattern a)) = true ->
  probability st a c * of_result st (count st (adps G) weight m n) m (subst s (callee c)) <= 0 \/
  exists j b, In j group /\ nth_error (adps P) j = Some b /\ follows_call st a c b.
Proof using Hinv HG.
  intros Ha Hc Hanf. apply or_comm, NNPP. intros [Hnone Hpositive]%not_or_and. apply Hpositive.
  pose proof (common_well_formed st P (cost_common st C P Hinv)) as [Hwf Hinnermost Hadps].
  pose proof (probability_nonneg st a c Hwf) as Hp. rewrite <- (Qmult_0_r (probability st a c)).
  rewrite !(Qmult_comm (probability st a c)). apply Qmult_le_compat_r; [| assumption].
  apply of_result_at_most; eauto using instance_not_variable, Qle_refl. intros v Hv.
  apply count_unmatched.
  intros b' s' [k (j & b & Hj & Hb & ->)%(adp_member _ _ _ _ HG)]%In_nth_error E.
  apply Hnone. exists j, b. repeat split; eauto using nth_error_In.
  exists s, s', v. repeat split; eauto using result_anf.
Qed.

Lemma group_total h t : start st t ->
  total st (adps P) (listed (filter (holds_at is_counted P) group)) h t <=
  total st (adps G) (those is_counted) h t.
Proof using Hinv HG Hclosed Hlisted Hasks Hedges.
  destruct h as [m n]. pose proof (common_well_formed st P (cost_common st C P Hinv)) as Hl.
  pose proof (common_well_formed st G (cost_common st C G group_invariant)) as Hpart.
  apply (total_below_family st _ Hl live (count st (adps G) (those is_counted) m));
    auto using count_nonneg.
  intros depth i a s u Hi Ha [-> Hanf].
  pose proof (fun c Hc =>
    call_enters_group (those is_counted) m depth a c s (nth_error_In _ _ Ha) Hc Hanf)
    as Hcalls.
  assert (Hweight : listed (filter (holds_at is_counted P) group) i a ==
                    indicator (mem i group && is_counted a)).
  { unfold listed. replace (mem i _) with (mem i group && is_counted a); [reflexivity |].
    apply eq_true_iff_eq. rewrite andb_true_iff, !mem_in, filter_In. unfold holds_at.
    now rewrite Ha. }
  rewrite Hweight. destruct (mem i group) eqn:Hmember.
  - apply mem_in, In_nth_error in Hmember as [k (a' & Ha' & Hk)%(member_adp _ _ _ _ HG)].
    replace a' with a in Hk by congruence.
    eapply Qle_trans; [| exact (count_step st _ Hpart (those is_counted) m depth k _ s Hk)].
    apply Qplus_le_r, sum_restrict.
    intros c [Hzero | (j & b & Hj & Hb & Hfollows)]%Hcalls; [now left |].
    right. intros position Hc. apply existsb_exists. exists j.
    split; [now apply (Hedges i a position c j b) | now apply mem_in].
  - eapply Qle_trans; [| apply count_nonneg]. simpl indicator. rewrite Qplus_0_l.
    apply Qle_trans with (sum (fun _ => 0) (calls a));
      [| rewrite sum_const; apply Qle_lteq; right; ring].
    apply sum_le. intros c Hc.
    destruct (Hcalls c Hc) as [Hzero | (j & b & Hj & Hb & Hfollows)]; [easy |].
    rewrite (proj2 (mem_in i group)) in Hmember; [easy |].
    apply (group_closed _ _ _ _ HG i j Hj); [| unfold matters; now rewrite Hasks].
    apply (Hlisted i a j b); try assumption. now exists c.
Qed.
End Group.

Lemma group_cost P group G : asks P = Cost -> predecessors P <> None -> has_all_edges st edges P ->
  is_group edges P group G -> cost_solved st C G -> cost_solved st C (after_group P group) ->
  cost_solved st C P.
Proof using.
  intros Hasks Hsome Hedges HG Hsolved. apply mark_bounded_cost. intros Hinv.
  destruct (predecessors P) as [graph |] eqn:Hgraph; [| easy].
  destruct (graph_closed st C P Hinv graph Hgraph) as (live & Hclosed & Hlisted).
  assert (Hbefore : forall j, nth j graph [] = predecessors_of P j)
    by (unfold predecessors_of; now rewrite Hgraph).
  setoid_rewrite Hbefore in Hlisted.
  apply (bounded_le _ _ _ _ (Hsolved (group_invariant P G group live Hinv HG Hclosed Hlisted))).
  now apply (group_total P G group live).
Qed.
End Cost.

Theorem dependency_graph_cost st C P edges groups leaves parts P' :
  check_dependency_graph st P edges groups leaves = Ok (parts, P') -> asks P = Cost ->
  Forall (cost_solved st C) parts -> cost_solved st C P' -> cost_solved st C P.
Proof.
  intros H Hasks Hparts Hlast Hinv. generalize Hinv. change (cost_solved st C P).
  apply (dependency_graph_back st edges _ P groups leaves parts P' H);
    [apply Hinv | | | | assumption].
  - intros entered Hentered. now apply with_graph_cost.
  - intros Q group G HQ. apply group_cost. congruence.
  - intros Q HQ Hleaves.
    apply (knowledge_propagation_cost st C Q leaves P'); congruence || assumption.
Qed.
