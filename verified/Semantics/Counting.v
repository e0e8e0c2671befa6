(** Lemmas 3 and 4 of docs/semantics.md, and how counts depend on the weights. *)
From Surely Require Import Prelude Semantics.Evaluation Semantics.EvaluationFacts Semantics.Counts.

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

Lemma part_of_follows st a a' b b' :
  part_of a a' -> part_of b b' -> follows st a b -> follows st a' b'.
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
  forall n t, start st t ->
    total st l weight (m, n) t <= sum (of_result st (W n) m) (calls_in st t).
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
Proof using Hl.
  intros H. apply total_parts. intros i a Ha. exists i, a. auto using part_of_same.
Qed.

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
