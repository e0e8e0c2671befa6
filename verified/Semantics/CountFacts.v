(** Lemmas 3 and 4 of docs/semantics.md, and how counts depend on the weights. *)
From Surely Require Import Prelude Semantics.Evaluation Semantics.EvaluationFacts Semantics.Counts.
From Surely Require Import Semantics.Bounds.

(** The weight of the ADPs at the listed positions. *)
Definition listed (marked : list nat) : nat -> adp -> Q := fun i _ => indicator (mem i marked).

(** What the lemmas on counts need of a list of ADPs. *)
Record well_formed (st : state) (l : list adp) : Prop := {
  formed_rules : wf_system st;
  formed_innermost : is_innermost st = true;
  formed_adps : forall a, In a l -> wf_adp st a }.

Lemma common_well_formed st P : common_invariant st P -> well_formed st (adps P).
Proof. intros H. split; apply H. Qed.

Lemma probability_nonneg (st : state) a c : wf_system st -> 0 <= probability st a c.
Proof.
  intros Hwf. unfold probability, rule_at.
  destruct (nth_in_or_default (origin a) (rules st) {| lhs := Var 0; branches := []; cost := 0 |})
    as [Hr | ->]; [| destruct (branch c); apply Qle_refl].
  apply (branches_dist st Hwf) in Hr as [Hpos _]. revert Hpos. generalize (branches (nth (origin a)
    (rules st) {| lhs := Var 0; branches := []; cost := 0 |})). intros d Hpos.
  destruct (nth_in_or_default (branch c) d (0, Var 0)) as [H | ->]; [| apply Qle_refl].
  destruct (nth (branch c) d _) as [p t]. apply Qlt_le_weak. eauto.
Qed.

Lemma probability_at_most_one st a c : wf_system (sys st) -> wf_adp st a -> In c (calls a) ->
  probability st a c <= 1.
Proof.
  intros Hwf Ha Hc. destruct (branches_dist st Hwf (rule_at st (origin a))) as [Hpos <-];
    [apply nth_In, Ha |].
  rewrite <- (Qmult_1_r (probability st a c)) at 1.
  apply (le_sum (fun b : Q * term => fst b * 1)); [| now apply nth_In, Ha].
  intros [p t] Hp%Hpos. simpl. lra.
Qed.

Lemma instance_not_variable st a c s : wf_adp st a -> In c (calls a) ->
  is_variable (subst s (callee c)) = false.
Proof. intros Ha Hc. now apply (call_not_variable st), is_call_subst, Ha. Qed.

Lemma start_call_not_variable st t c : In c (calls_in st t) -> is_variable c = false.
Proof. intros [_ H]%filter_In. now apply (call_not_variable st). Qed.

(** [a] is [b] with some of its calls, in any state. *)
Record part_of (a b : adp) : Prop := {
  same_origin : origin a = origin b;
  same_pattern : pattern a = pattern b;
  calls_included : incl (calls a) (calls b);
  calls_fewer : forall F, (forall c, 0 <= F c) -> sum F (calls a) <= sum F (calls b) }.

Lemma part_of_same a b : origin a = origin b -> pattern a = pattern b -> calls a = calls b ->
  part_of a b.
Proof. intros Ho Hp Hc. split; rewrite ?Hc; auto using incl_refl, Qle_refl. Qed.

Lemma part_of_wf st a b : part_of a b -> wf_adp st b -> wf_adp st a.
Proof. intros [Ho Hp Hc _] [? ? ? ? ?]. split; rewrite ?Ho, ?Hp; auto. Qed.

Lemma part_of_matches st a b s u : part_of a b -> matches st a s u <-> matches st b s u.
Proof. intros H. unfold matches. now rewrite (same_pattern a b H). Qed.

Lemma part_of_follows st a a' b b' : part_of a a' -> part_of b b' -> follows st a b -> follows st a' b'.
Proof.
  intros Ha Hb (c & Hc & H). exists c. split; [now apply Ha |]. unfold follows_call, matches.
  now rewrite <- (same_pattern _ _ Ha), <- (same_pattern _ _ Hb).
Qed.

(** The common invariant survives the removal of ADPs and calls. *)
Lemma parts_common st P P' : usable P' = usable P ->
  (forall a, In a (adps P') -> exists b, In b (adps P) /\ part_of a b) ->
  common_invariant st P -> common_invariant st P'.
Proof.
  intros Husable Hparts [Hwf Hinnermost Hadps Htame Hclosed]. split; rewrite ?Husable; auto.
  - intros a (b & Hb & Hpart)%Hparts. eauto using part_of_wf.
  - intros a c s (b & Hb & Hpart)%Hparts Hc. rewrite (same_pattern a b Hpart).
    now apply Htame, Hpart.
Qed.

Lemma count_nonneg st l weight m n u : 0 <= count st l weight m n u.
Proof. destruct n; [apply Qle_refl | apply maximum_nonneg]. Qed.

Lemma count_cases st l weight m n u q : 0 <= q ->
  (forall i a s, nth_error l i = Some a -> u = subst s (pattern a) ->
     weight i a + value_of_calls st (count st l weight m n) m a s <= q) ->
  count st l weight m (S n) u <= q.
Proof.
  intros Hq H. apply maximum_le; [assumption |]. intros [i a] Ha%in_enumerate.
  destruct (matcher (pattern a) u) eqn:E; auto using matcher_sound.
Qed.

Lemma count_unmatched st l weight m n u :
  (forall a s, In a l -> u <> subst s (pattern a)) -> count st l weight m n u <= 0.
Proof.
  intros H. destruct n; [apply Qle_refl |]. apply count_cases; [apply Qle_refl |].
  now intros i a s Ha%nth_error_In E%H.
Qed.

Section Calls.
Variable st : state.
Hypothesis Hwf : wf_system st.

Lemma value_of_calls_each V W m m' a s :
  (forall c, In c (calls a) ->
     of_result st V m (subst s (callee c)) <= of_result st W m' (subst s (callee c))) ->
  value_of_calls st V m a s <= value_of_calls st W m' a s.
Proof using Hwf.
  intros H. apply sum_le. intros c Hc%H. pose proof (probability_nonneg st a c Hwf). nra.
Qed.

Lemma value_of_calls_le V W m a s : (forall u, V u <= W u) ->
  value_of_calls st V m a s <= value_of_calls st W m a s.
Proof using Hwf. intros H. apply value_of_calls_each. intros c _. now apply value_at_le. Qed.

Lemma value_of_calls_plus V W m a s :
  value_of_calls st (fun u => V u + W u) m a s <=
  value_of_calls st V m a s + value_of_calls st W m a s.
Proof using Hwf.
  unfold value_of_calls. rewrite <- sum_plus. apply sum_le. intros c _.
  pose proof (probability_nonneg st a c Hwf).
  pose proof (value_at_plus st (is_anf st) Hwf V W m (subst s (callee c))). unfold of_result. nra.
Qed.

Lemma value_of_calls_scale k V m a s : 0 <= k ->
  value_of_calls st (fun u => k * V u) m a s == k * value_of_calls st V m a s.
Proof using Hwf.
  intros Hk. unfold value_of_calls, of_result. rewrite <- sum_scale. apply sum_ext. intros c _.
  rewrite value_at_scale by assumption. ring.
Qed.

Lemma value_of_calls_part V m a b s : (forall u, 0 <= V u) -> part_of a b ->
  value_of_calls st V m a s <= value_of_calls st V m b s.
Proof using Hwf.
  intros HV [Horigin _ _ Hfewer]. unfold value_of_calls.
  replace (probability st a) with (probability st b) by (unfold probability; now rewrite Horigin).
  apply Hfewer. intros c. apply Qmult_le_0_compat;
    [now apply probability_nonneg | now apply value_at_nonneg].
Qed.
End Calls.

Lemma total_nonneg st l weight h t : 0 <= total st l weight h t.
Proof. destruct h. apply sum_nonneg. intros c _. apply value_at_nonneg, count_nonneg. Qed.

Section Counts.
Variables (st : state) (l : list adp).
Hypothesis Hl : well_formed st l.

Lemma value_of_calls_le_on V W m a s : In a l ->
  (forall c u, In c (calls a) -> result_of st (subst s (callee c)) u -> V u <= W u) ->
  value_of_calls st V m a s <= value_of_calls st W m a s.
Proof using Hl.
  intros Ha H. apply value_of_calls_each; [apply Hl |]. intros c Hc.
  apply of_result_le_on; [apply Hl.. | | eauto].
  apply (instance_not_variable st a); [now apply Hl | assumption].
Qed.

Lemma value_of_calls_zero V m a s : In a l ->
  (forall c u, In c (calls a) -> result_of st (subst s (callee c)) u -> V u <= 0) ->
  value_of_calls st V m a s <= 0.
Proof using Hl.
  intros Ha H. apply Qle_trans with (value_of_calls st (fun _ => 0 * 0) m a s).
  - now apply value_of_calls_le_on.
  - rewrite (value_of_calls_scale st (formed_rules st l Hl) 0 (fun _ => 0)); lra.
Qed.

(** The count at a term covers each ADP that matches it. *)
Lemma count_step weight m n i a s : nth_error l i = Some a ->
  weight i a + value_of_calls st (count st l weight m n) m a s <=
  count st l weight m (S n) (subst s (pattern a)).
Proof using Hl.
  intros Ha. eapply Qle_trans; [| exact (le_maximum _ _ _ (proj2 (in_enumerate _ _ _) Ha))].
  cbv beta iota.
  destruct (matcher_complete s (pattern a)) as (s' & -> & Hagree). apply Qplus_le_r, sum_le.
  intros c Hc. rewrite (proj2 (subst_agree s' s (callee c))); [apply Qle_refl |].
  intros x Hx. apply Hagree. revert x Hx. apply (callee_variables st); [| assumption].
  eapply Hl, nth_error_In, Ha.
Qed.

Lemma count_horizons weight m m' n n' u : (m <= m')%nat -> (n <= n')%nat ->
  count st l weight m n u <= count st l weight m' n' u.
Proof using Hl.
  pose proof (formed_rules st l Hl) as Hwf. intros Hm. revert n' u.
  induction n as [|n IH]; intros n' u Hn; [apply count_nonneg |]. destruct n' as [|n']; [lia |].
  apply count_cases; [apply count_nonneg |]. intros i a s Ha ->.
  eapply Qle_trans; [| apply count_step, Ha]. apply Qplus_le_r, value_of_calls_each; [assumption |].
  intros c _. eapply Qle_trans; [apply value_at_horizon; eauto using count_nonneg |].
  apply value_at_le; [assumption |]. intros v. apply IH. lia.
Qed.

(** Lemma 3, for a bound [W n] at each depth [n] that is infinite outside [domain]. *)
Lemma count_below_family (domain : term -> Prop) (W : nat -> term -> Q) weight m :
  (forall n u, domain u -> is_anf st u = true -> 0 <= W n u) ->
  (forall n i a s u, domain u -> nth_error l i = Some a -> matches st a s u ->
     (forall c v, In c (calls a) -> result_of st (subst s (callee c)) v -> domain v) /\
     weight i a + value_of_calls st (W n) m a s <= W (S n) u) ->
  forall n u, domain u -> is_anf st u = true -> count st l weight m n u <= W n u.
Proof using Hl.
  intros Hpos Hstep n. induction n as [|n IH]; intros u Hu Hanf; [now apply Hpos |].
  apply count_cases; [auto |]. intros i a s Ha E.
  destruct (Hstep n i a s u Hu Ha (conj E Hanf)) as [Hdomain Hle].
  eapply Qle_trans; [| exact Hle].
  apply Qplus_le_r, value_of_calls_le_on; eauto using nth_error_In, result_anf.
Qed.

(** Lemma 3. *)
Lemma count_below (domain : term -> Prop) (W : term -> Q) weight m :
  (forall u, domain u -> is_anf st u = true -> 0 <= W u) ->
  (forall i a s u, domain u -> nth_error l i = Some a -> matches st a s u ->
     (forall c v, In c (calls a) -> result_of st (subst s (callee c)) v -> domain v) /\
     weight i a + value_of_calls st W m a s <= W u) ->
  forall n u, domain u -> is_anf st u = true -> count st l weight m n u <= W u.
Proof using Hl. intros Hpos Hstep. apply (count_below_family domain (fun _ => W)); eauto. Qed.

Lemma total_below_family live (W : nat -> term -> Q) weight m : closed st l live ->
  (forall n u, is_anf st u = true -> 0 <= W n u) ->
  (forall n i a s u, live i -> nth_error l i = Some a -> matches st a s u ->
     weight i a + value_of_calls st (W n) m a s <= W (S n) u) ->
  forall n t, start st t -> total st l weight (m, n) t <= sum (of_result st (W n) m) (calls_in st t).
Proof using Hl.
  intros Hclosed Hpos Hstep n t Ht. apply sum_le. intros c Hc.
  apply of_result_le_on; [apply Hl.. | eauto using start_call_not_variable |]. intros u Hu.
  apply (count_below_family
    (fun v => forall j b s, nth_error l j = Some b -> matches st b s v -> live j)); auto.
  - intros k i a s v Hv Ha Hmatch. split; [| eauto]. intros c' w Hc' Hw j b s' Hb Hmatch'.
    apply (closed_follows st l live Hclosed i a j b); eauto.
    exists c'. split; [assumption |]. exists s, s', w. destruct Hmatch as [-> Hanf]. auto.
  - intros j b s. now apply (closed_start st l live Hclosed t c).
  - eauto using result_anf.
Qed.

(** Lemma 4. *)
Lemma total_below live (W : term -> Q) weight m : closed st l live ->
  (forall u, is_anf st u = true -> 0 <= W u) ->
  (forall i a s u, live i -> nth_error l i = Some a -> matches st a s u ->
     weight i a + value_of_calls st W m a s <= W u) ->
  forall n t, start st t -> total st l weight (m, n) t <= sum (of_result st W m) (calls_in st t).
Proof using Hl.
  intros Hclosed Hpos Hstep. apply (total_below_family live (fun _ => W)); eauto.
Qed.

Lemma closed_all : closed st l (fun _ => True).
Proof using. now split. Qed.

(** Removing ADPs or calls never increases a count. *)
Lemma count_parts parts w w' m n u :
  (forall i a, nth_error parts i = Some a ->
     exists j b, nth_error l j = Some b /\ part_of a b /\ w i a <= w' j b) ->
  count st parts w m n u <= count st l w' m n u.
Proof using Hl.
  pose proof (formed_rules st l Hl) as Hwf. intros H. revert u.
  induction n as [|n IH]; intros u; [apply Qle_refl |]. apply count_cases; [apply count_nonneg |].
  intros i a s (j & b & Hb & Hpart & Hle)%H ->. rewrite (same_pattern a b Hpart).
  eapply Qle_trans; [| apply count_step, Hb]. apply Qplus_le_compat; [assumption |].
  eapply Qle_trans; [apply value_of_calls_le, IH; assumption |].
  auto using value_of_calls_part, count_nonneg.
Qed.

Lemma total_parts parts w w' h t :
  (forall i a, nth_error parts i = Some a ->
     exists j b, nth_error l j = Some b /\ part_of a b /\ w i a <= w' j b) ->
  total st parts w h t <= total st l w' h t.
Proof using Hl.
  intros H. destruct h. apply sum_le. intros c _. apply value_at_le; [apply Hl |].
  intros u. now apply count_parts.
Qed.

Lemma count_weight_le w w' m n u : (forall i a, nth_error l i = Some a -> w i a <= w' i a) ->
  count st l w m n u <= count st l w' m n u.
Proof using Hl. intros H. apply count_parts. eauto 6 using part_of_same. Qed.

Lemma count_weight_plus w w1 w2 m n u :
  (forall i a, nth_error l i = Some a -> w i a <= w1 i a + w2 i a) ->
  count st l w m n u <= count st l w1 m n u + count st l w2 m n u.
Proof using Hl.
  pose proof (formed_rules st l Hl) as Hwf. intros H. revert u.
  induction n as [|n IH]; intros u; [simpl; lra |]. apply count_cases.
  - pose proof (count_nonneg st l w1 m (S n) u). pose proof (count_nonneg st l w2 m (S n) u). lra.
  - intros i a s Ha ->. specialize (H i a Ha).
    pose proof (count_step w1 m n i a s Ha). pose proof (count_step w2 m n i a s Ha).
    pose proof (Qle_trans _ _ _ (value_of_calls_le st Hwf _ _ m a s IH)
      (value_of_calls_plus st Hwf _ _ m a s)). lra.
Qed.

Lemma total_weight_le w w' h t : (forall i a, nth_error l i = Some a -> w i a <= w' i a) ->
  total st l w h t <= total st l w' h t.
Proof using Hl. intros H. apply total_parts. eauto 6 using part_of_same. Qed.

Lemma total_weight_plus w w1 w2 h t :
  (forall i a, nth_error l i = Some a -> w i a <= w1 i a + w2 i a) ->
  total st l w h t <= total st l w1 h t + total st l w2 h t.
Proof using Hl.
  intros H. destruct h. unfold total. rewrite <- sum_plus. apply sum_le. intros c _.
  eapply Qle_trans; [| apply value_at_plus, Hl]. apply value_at_le; [apply Hl |].
  intros u. now apply count_weight_plus.
Qed.

Lemma count_weight_zero w m n u : (forall i a, nth_error l i = Some a -> w i a <= 0) ->
  count st l w m n u <= 0.
Proof using Hl.
  intros H. revert u. induction n as [|n IH]; intros u; [apply Qle_refl |].
  apply count_cases; [apply Qle_refl |]. intros i a s Ha _.
  pose proof (value_of_calls_zero _ m a s (nth_error_In _ _ Ha) (fun _ v _ _ => IH v)).
  specialize (H i a Ha). lra.
Qed.

Lemma total_weight_zero w h t : (forall i a, nth_error l i = Some a -> w i a <= 0) ->
  total st l w h t <= 0.
Proof using Hl.
  intros H. destruct h as [m n]. rewrite <- (sum_zero (fun _ => 0) (calls_in st t)) by reflexivity.
  apply sum_le. intros c _. eapply Qle_trans; [| apply (value_at_const st); [apply Hl | lra]].
  apply value_at_le; [apply Hl |]. intros u. now apply count_weight_zero.
Qed.
End Counts.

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
  exists a' b', nth_error (adps P) i = Some a' /\ nth_error (adps P) j = Some b' /\ follows st a' b'.
Proof.
  intros (a' & Ha & ->)%marked_adp (b' & Hb & ->)%marked_adp H. exists a', b'.
  repeat split; try assumption. revert H. apply part_of_follows; apply mark_part.
Qed.

Lemma total_mark_bounded st P marked weight h t : well_formed st (adps P) ->
  total st (adps (mark_bounded P marked)) weight h t ==
  total st (adps P) (fun i a => weight i (mark marked i a)) h t.
Proof.
  intros Hl. apply Qle_antisym; apply total_parts; try assumption.
  - intros i b (a & Ha & ->)%marked_adp. exists i, a. auto using Qle_refl, (proj1 (mark_part marked i a)).
  - split; try apply Hl. intros b [i (a & Ha%nth_error_In & ->)%marked_adp]%In_nth_error.
    eapply part_of_wf; [apply mark_part | now apply Hl].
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
Proof. unfold enumerate. generalize O. induction l as [|a l IH]; simpl; intros k; now rewrite ?IH. Qed.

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
  rewrite <- (sum_canonical_calls st i r _ Hr). apply Qle_trans with (share (S n) (subst s (lhs r))).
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
  total st (map_indexed (canonical st) (rules st)) (fun _ a => price (rule_at st (origin a))) (n, n) t.
Proof.
  intros Hwf Hinnermost. revert t. induction n as [|n IH]; intros t; [apply total_nonneg |].
  apply best_move_le; [apply total_nonneg |]. intros i d Hm.
  eapply Qle_trans; [| exact (move_paid st price Hwf Hinnermost n t i d Hm)].
  apply Qplus_le_r, expect_le; [exact (move_dist st (wf_rules st Hwf) t i d Hm) | intros; apply IH].
Qed.
