(** Counts after ADPs become bounded, and the counts of the canonical ADPs. *)
From Surely Require Import Prelude Semantics.Evaluation Semantics.EvaluationFacts Semantics.Counts.
From Surely Require Import Semantics.Bounds.
From Surely Require Export Semantics.Counting.

(** * Marking *)

Definition mark (marked : list nat) (i : nat) (a : adp) : adp :=
  if mem i marked then with_status Bounded a else a.

Lemma mark_part marked i a : part_of (mark marked i a) a /\ part_of a (mark marked i a).
Proof. unfold mark. destruct (mem i marked); auto using part_of_same. Qed.

Lemma nth_mark_bounded P marked i :
  nth_error (adps (mark_bounded P marked)) i = option_map (mark marked i) (nth_error (adps P) i).
Proof. apply (nth_error_map_indexed (mark marked)). Qed.

Lemma marked_adp P marked i b : nth_error (adps (mark_bounded P marked)) i = Some b ->
  exists a, nth_error (adps P) i = Some a /\ b = mark marked i a.
Proof. rewrite nth_mark_bounded. destruct (nth_error (adps P) i); intros [= <-]. eauto. Qed.

Lemma marked_follows st P marked i a j b :
  nth_error (adps (mark_bounded P marked)) i = Some a ->
  nth_error (adps (mark_bounded P marked)) j = Some b -> follows st a b ->
  exists a' b', nth_error (adps P) i = Some a' /\ nth_error (adps P) j = Some b' /\
                follows st a' b'.
Proof.
  intros (a' & Ha & ->)%marked_adp (b' & Hb & ->)%marked_adp H. exists a', b'.
  repeat split; try assumption. revert H. apply part_of_follows; apply mark_part.
Qed.

Lemma total_mark_bounded st P marked weight h t : well_formed st (adps P) ->
  total st (adps (mark_bounded P marked)) weight h t ==
  total st (adps P) (fun i a => weight i (mark marked i a)) h t.
Proof.
  intros Hl. apply Qle_antisym; apply total_parts; try assumption.
  - intros i b (a & Ha & ->)%marked_adp. exists i, a.
    auto using Qle_refl, (proj1 (mark_part marked i a)).
  - split; try apply Hl. intros b [i (a & Ha%nth_error_In & ->)%marked_adp]%In_nth_error.
    apply (part_of_wf st _ a); [apply mark_part | now apply Hl].
  - intros i a Ha. exists i, (mark marked i a). rewrite nth_mark_bounded, Ha.
    auto using Qle_refl, (proj2 (mark_part marked i a)).
Qed.

Lemma mark_bounded_common st P marked :
  common_invariant st P -> common_invariant st (mark_bounded P marked).
Proof.
  apply parts_common; [reflexivity |].
  intros b [i (a & Ha%nth_error_In & ->)%marked_adp]%In_nth_error. exists a.
  split; [assumption | apply mark_part].
Qed.

Lemma mark_bounded_invariant st C P marked :
  bounded_on (start st) C (total st (adps P) (listed marked)) ->
  cost_invariant st C P -> cost_invariant st C (mark_bounded P marked).
Proof.
  intros Hmarked [Hcommon Hstart Hbounded Hgraph Htuples Hcalls].
  pose proof (common_well_formed st P Hcommon) as Hl. split; auto using mark_bounded_common.
  - apply (bounded_le _ _ _ _ (bounded_plus _ _ _ _ Hmarked Hbounded)). intros h t _.
    rewrite total_mark_bounded by assumption. apply total_weight_plus; [assumption |].
    intros i a _. unfold those, listed, mark. pose proof (indicator_range (is_bounded a)).
    destruct (mem i marked); simpl; lra.
  - intros graph (live & [Hfirst Hnext] & Hlisted)%Hgraph. exists live. split; [split |].
    + intros t c u j b s Ht Hc Hu (a & Ha & ->)%marked_adp Hmatch.
      apply (part_of_matches st _ a) in Hmatch; [eauto | apply mark_part].
    + intros i a j b Hi Ha Hb H.
      destruct (marked_follows st P marked i a j b Ha Hb H) as (a' & b' & Ha' & Hb' & H'). eauto.
    + intros i a j b Hi Ha Hb H.
      destruct (marked_follows st P marked i a j b Ha Hb H) as (a' & b' & Ha' & Hb' & H'). eauto.
Qed.

(** ADPs that are within the bound may become bounded. *)
Lemma mark_bounded_cost st C P marked :
  (cost_invariant st C P -> bounded_on (start st) C (total st (adps P) (listed marked))) ->
  cost_solved st C (mark_bounded P marked) -> cost_solved st C P.
Proof.
  intros Hmarked Hsolved Hinv. specialize (Hmarked Hinv).
  specialize (Hsolved (mark_bounded_invariant st C P marked Hmarked Hinv)).
  assert (Hl : well_formed st (adps P)) by apply common_well_formed, Hinv.
  apply (bounded_le _ _ _ _ (bounded_plus _ _ _ _ Hmarked Hsolved)). intros h t _.
  rewrite total_mark_bounded by assumption. apply total_weight_plus; [assumption |].
  intros i a _. unfold those, listed, mark. pose proof (indicator_range (is_counted a)).
  destruct (mem i marked); simpl; lra.
Qed.

Lemma nothing_counted_cost st C P : existsb is_counted (adps P) = false -> cost_solved st C P.
Proof.
  intros H Hinv. apply bounded_zero. intros h t _.
  apply total_weight_zero; [apply common_well_formed, Hinv |]. intros i a Ha%nth_error_In.
  unfold those. destruct (is_counted a) eqn:E; [| apply Qle_refl].
  rewrite (proj2 (existsb_exists _ _)) in H; [easy | eauto].
Qed.

(** * The canonical ADPs *)

Lemma in_canonical_calls st i r c : In c (calls (canonical st i r)) <->
  exists p t, nth_error (branches r) (branch c) = Some (p, t) /\ In (callee c) (calls_in st t).
Proof.
  simpl. rewrite in_flat_map. split.
  - intros ([b [p t]] & Hb%in_enumerate & (u & <- & Hu)%in_map_iff). eauto.
  - intros (p & t & Hb%in_enumerate & Hu). exists (branch c, (p, t)). split; [assumption |].
    apply in_map_iff. exists (callee c). now destruct c.
Qed.

Lemma in_canonical_adps st a : In a (map_indexed (canonical st) (rules st)) <->
  exists i r, nth_error (rules st) i = Some r /\ a = canonical st i r.
Proof.
  unfold map_indexed. rewrite in_map_iff. split.
  - intros ([i r] & <- & H%in_enumerate). eauto.
  - intros (i & r & H%in_enumerate & ->). now exists (i, r).
Qed.

Lemma canonical_wf st i r : wf_state st -> nth_error (rules st) i = Some r ->
  wf_adp st (canonical st i r).
Proof.
  intros Hwf Hr. split; cbn [origin pattern canonical]; rewrite ?(rule_at_nth st i r Hr).
  - apply nth_error_Some. congruence.
  - exists Var. now rewrite subst_var.
  - now intros c (p & t & _ & [_ H]%filter_In)%in_canonical_calls.
  - intros c (p & t & Ht%nth_error_In & [H _]%filter_In)%in_canonical_calls.
    eapply incl_tran; [apply variables_subterm, H |].
    eapply branch_variables; [apply Hwf | eapply nth_error_In, Hr | apply Ht].
  - intros c (p & t & Ht & _)%in_canonical_calls. apply nth_error_Some. congruence.
Qed.

Lemma canonical_well_formed st : wf_state st -> is_innermost st = true ->
  well_formed st (map_indexed (canonical st) (rules st)).
Proof.
  intros Hwf Hinnermost. split; [apply Hwf | assumption |].
  intros a (i & r & Hr & ->)%in_canonical_adps. now apply canonical_wf.
Qed.

Lemma canonical_common st q : wf_state st -> is_innermost st = true ->
  common_invariant st (canonical_subproblem st q).
Proof.
  intros Hwf Hinnermost. split; try assumption.
  - intros b (a & <- & Ha)%in_map_iff. apply part_of_wf with a.
    + destruct (is_cost q); now apply part_of_same.
    + now apply (canonical_well_formed st).
  - intros a c s _ _ _ u _. apply all_tame.
  - intros i r s p t _ _ _ _. apply all_tame.
Qed.

Lemma sum_enumerate {A} (F : A -> Q) l : sum (fun b => F (snd b)) (enumerate l) = sum F l.
Proof.
  unfold enumerate. generalize O. induction l as [|a l IH]; simpl; intros k; now rewrite ?IH.
Qed.

Lemma sum_canonical_calls (st : state) i r G : nth_error (rules st) i = Some r ->
  sum (fun c => probability st (canonical st i r) c * G (callee c)) (calls (canonical st i r)) ==
  expect (branches r) (fun t => sum G (calls_in st t)).
Proof.
  intros Hr. unfold expect, probability. cbn [canonical calls origin].
  rewrite (rule_at_nth st i r Hr), sum_flat_map, <- (sum_enumerate _ (branches r)).
  apply sum_ext. intros [b [p t]] Hb%in_enumerate. rewrite sum_map. simpl.
  rewrite (nth_error_nth _ _ _ Hb). apply sum_scale.
Qed.

Lemma sum_calls_in st G f ts : sum G (calls_in st (Fun f ts)) ==
  indicator (mem f (callable st)) * G (Fun f ts) + sum (fun t => sum G (calls_in st t)) ts.
Proof.
  assert (H : sum G (filter (is_call st) (flat_map subterms ts)) ==
              sum (fun t => sum G (calls_in st t)) ts).
  { induction ts as [|t ts IH]; simpl; [reflexivity |]. now rewrite filter_app, sum_app, IH. }
  unfold calls_in at 1. simpl. destruct (mem f (callable st)); simpl; rewrite H; ring.
Qed.

Section Canonical.
Variables (st : state) (price : rule -> Q).
Hypothesis Hwf : wf_state st.
Hypothesis Hinnermost : is_innermost st = true.

Let l := map_indexed (canonical st) (rules st).
Let weight (_ : nat) (a : adp) := price (rule_at st (origin a)).
(** What a call adds to the total, with [n] for both horizons. *)
Let share n := of_result st (count st l weight n n) n.
Let Phi n t := sum (share n) (calls_in st t).

Lemma share_count_mono n k t :
  of_result st (count st l weight n n) k t <= of_result st (count st l weight (S n) (S n)) k t.
Proof using Hwf Hinnermost.
  apply value_at_le; [apply Hwf |]. intros u. apply count_horizons; auto.
  now apply canonical_well_formed.
Qed.

Lemma share_mono n t : share n t <= share (S n) t.
Proof using Hwf Hinnermost.
  eapply Qle_trans; [apply share_count_mono |].
  apply value_at_horizon; [apply Hwf | apply count_nonneg | lia].
Qed.

Lemma normal_adds_nothing n t : is_normal st t = true -> Phi n t == 0.
Proof using.
  intros Ht. apply sum_zero. intros u [Hu%(normal_subterm st t u Ht) _]%filter_In.
  unfold share, of_result. rewrite value_at_stop by now apply normal_anf.
  apply Qle_antisym; [| apply count_nonneg]. apply count_unmatched.
  intros a s (i & r & Hr%nth_error_In & ->)%in_canonical_adps E.
  apply (proj1 (is_normal_iff st u) Hu u (subterms_self u)). now exists r, s.
Qed.

Lemma instance_adds_calls n s t : (forall x, In x (variables t) -> is_normal st (s x) = true) ->
  Phi n (subst s t) == sum (fun c => share n (subst s c)) (calls_in st t).
Proof using.
  induction t as [x | f ts IH] using term_induction; intros Hs.
  - apply normal_adds_nothing, Hs. now left.
  - unfold Phi. cbn [subst]. rewrite !sum_calls_in, sum_map. apply Qplus_inj_l, sum_ext.
    intros t Ht. apply IH; [assumption |]. intros x Hx. apply Hs, in_flat_map. eauto.
Qed.

Lemma root_move_paid n i r s : nth_error (rules st) i = Some r ->
  is_anf st (subst s (lhs r)) = true ->
  price r + expect (branches r) (fun t => Phi n (subst s t)) <= Phi (S n) (subst s (lhs r)).
Proof using Hwf Hinnermost.
  intros Hr Hanf. pose proof (nth_error_In _ _ Hr) as Hin. pose proof (wf_rules st Hwf) as Hrules.
  pose proof (canonical_well_formed st Hwf Hinnermost) as Hl.
  rewrite (expect_ext _ _ (fun t => sum (fun c => share n (subst s c)) (calls_in st t))).
  2: { intros p t Ht. apply instance_adds_calls. intros x Hx.
       eapply anf_binds_normal; [apply (lhs_not_variable st) | | eapply branch_variables]; eauto. }
  rewrite <- (sum_canonical_calls st i r _ Hr).
  apply Qle_trans with (share (S n) (subst s (lhs r))).
  - unfold share at 2, of_result. rewrite value_at_stop by assumption.
    eapply Qle_trans; [| apply (count_horizons st l Hl weight n (S n) (S n)); lia].
    eapply Qle_trans; [| apply (count_step st l Hl weight n n i (canonical st i r))].
    + unfold weight at 1. cbn [origin canonical]. rewrite (rule_at_nth st i r Hr). apply Qle_refl.
    + unfold l. now rewrite nth_error_map_indexed, Hr.
  - apply le_sum; [intros; apply value_at_nonneg, count_nonneg |].
    apply filter_In. split; [apply subterms_self | now apply is_call_subst, Hwf].
Qed.

Lemma move_paid n t i d : move st t i d -> price (rule_at st i) + expect d (Phi n) <= Phi (S n) t.
Proof using Hwf Hinnermost.
  pose proof (wf_rules st Hwf) as Hrules.
  induction 1 as [i r s t Hr -> Hanf | f ls t rs i d Hm IH]; rewrite expect_map.
  - rewrite (rule_at_nth st i r Hr). eauto using root_move_paid.
  - set (k := indicator (mem f (callable st))).
    assert (Hsplit : forall m u, Phi m (Fun f (ls ++ u :: rs)) ==
      k * share m (Fun f (ls ++ u :: rs)) + Phi m u + sum (Phi m) (ls ++ rs)).
    { intros m u. unfold Phi. rewrite sum_calls_in, !sum_app. simpl. fold k. ring. }
    rewrite (expect_ext _ _ _ (fun _ u _ => Hsplit n u)), Hsplit, !expect_plus, expect_scale,
      expect_const by eauto using move_dist.
    assert (Hothers : sum (Phi n) (ls ++ rs) <= sum (Phi (S n)) (ls ++ rs)).
    { apply sum_le. intros u _. apply sum_le. auto using share_mono. }
    assert (Habove : expect d (fun u => share n (Fun f (ls ++ u :: rs))) <=
                     share (S n) (Fun f (ls ++ t :: rs))).
    { eapply Qle_trans; [| apply share_count_mono]. rewrite <- (expect_map _ d (share n)).
      apply value_at_move with i; [assumption | | now constructor].
      unfold is_anf. simpl. rewrite forallb_app. simpl.
      now rewrite (move_not_normal st t i d Hm), andb_false_r. }
    unfold k. destruct (mem f (callable st)); simpl indicator; lra.
Qed.
End Canonical.

Lemma cost_bounded_by_total st (price : rule -> Q) n t : wf_state st -> is_innermost st = true ->
  worst_cost st price n t <=
  total st (map_indexed (canonical st) (rules st))
    (fun _ a => price (rule_at st (origin a))) (n, n) t.
Proof.
  intros Hwf Hinnermost. revert t. induction n as [|n IH]; intros t; [apply total_nonneg |].
  apply best_move_le; [apply total_nonneg |]. intros i d Hm.
  eapply Qle_trans; [| exact (move_paid st price Hwf Hinnermost n t i d Hm)].
  apply Qplus_le_r, expect_le; [exact (move_dist st (wf_rules st Hwf) t i d Hm) | intros; apply IH].
Qed.
