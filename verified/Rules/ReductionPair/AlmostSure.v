(** [reduction-pair] for real chains: the current values of the calls are a ranking. *)
From Surely Require Import Prelude Base.Polynomials Base.Gaps.
From Surely Require Import Semantics.EvaluationFacts Semantics.Counting Semantics.Chains.
From Surely Require Import Semantics.RealChainFacts Semantics.Ranking Semantics.Tracked.
From Surely Require Import Interpretation.Meaning Interpretation.Shapes Interpretation.Bounds.
From Surely Require Import Interpretation.Validity Interpretation.Decrease Interpretation.Values.
From Surely Require Import Interpretation.CaseFacts Interpretation.ValidityFacts.
From Surely Require Import Interpretation.DecreaseFacts Interpretation.Enclosures.
From Surely Require Import Interpretation.Numeric Interpretation.Graded.
From Surely Require Import Interpretation.CurrentValues Interpretation.CurrentSteps.
From Surely Require Import Rules.ReductionPair.Check.

Section Ranking.
Variables (st : state) (P : subproblem) (I : interpretation).
Hypothesis HP : common_invariant st P.
Hypothesis Hvalid : valid_interpretation st P I.
Hypothesis Hasks : asks P = AlmostSure.

Let Hwf := wf_rules st (state_wf st P HP).
Let HI := valid_wf _ _ _ Hvalid.
Let Hjoints := no_joints_in_runs _ _ _ Hvalid Hasks.

Definition rank (t : term) : Q := up (current_annotated st I t).
Definition has_rank (t : term) : Prop :=
  tame_arguments st (usable P) t /\ (grade (current_annotated st I t) <= 1)%nat.

(** * Steps below a call *)

Lemma step_below_is_usable t j position u i d : tame_arguments st (usable P) t ->
  subterm_at t (j :: position) = Some u -> move st u i d ->
  In i (usable P) /\
  forall p v, In (p, v) d -> tame_arguments st (usable P) (replace_at t (j :: position) v).
Proof using.
  intros Htame (f & ls & a & rs & -> & _ & Hu & E)%subterm_at_cons Hmove.
  pose proof (Htame a (in_elt _ _ _)) as Ha. split.
  - exact (tame_subterm st _ a u Ha (subterm_at_in _ _ _ Hu) u i d (reaches_refl _ _) Hmove).
  - intros p v Hv. rewrite E. intros w [-> | Hw]%in_elt_inv.
    + eapply tame_reaches, reaches_inside; eauto using reaches_move.
    + apply Htame. simpl. rewrite in_app_iff in *. simpl. tauto.
Qed.

Lemma rank_below t j position u i d : has_rank t -> subterm_at t (j :: position) = Some u ->
  is_anf st u = true -> move st u i d ->
  (forall p v, In (p, v) d -> has_rank (replace_at t (j :: position) v)) /\
  expect d (fun v => rank (replace_at t (j :: position) v)) <= rank t.
Proof using All.
  intros [Htame Hgrade] Hu Hanf Hmove.
  destruct (step_below_is_usable t j position u i d Htame Hu Hmove) as [Husable Hstays].
  destruct (annotated_descends st P I Hwf Hvalid 0 d Nat.le_0_1 (move_dist st Hwf _ _ _ Hmove)
    u t j position (move_not_normal _ _ _ _ Hmove)) as [Heach Hmean]; [| assumption |].
  - destruct (move_at_root _ _ _ _ Hmove Hanf) as (r & s & Hr & -> & ->).
    now apply (rule_descends st P I i).
  - split; [| exact (Hmean Hgrade)]. intros p v Hv. split; [exact (Hstays p v Hv) |].
    exact (Nat.le_trans _ _ _ (degree_falls _ _ _ (Heach p v Hv) O) Hgrade).
Qed.

Lemma rank_not_raised t j position i r s q w : has_rank t -> nth_error (rules st) i = Some r ->
  subterm_at t (j :: position) = Some (subst s (lhs r)) -> is_anf st (subst s (lhs r)) = true ->
  In (q, w) (branches r) -> (In i (usable P) -> raises_no_result st I i w = true) ->
  rank (replace_at t (j :: position) (subst s w)) <= rank t.
Proof using All.
  intros [Htame Hgrade] Hr Hu Hanf Hw Hraises.
  pose proof (move_root st i r s _ Hr eq_refl (fun _ => Hanf)) as Hmove.
  destruct (step_below_is_usable t j position _ _ _ Htame Hu Hmove) as [Husable _].
  destruct (annotated_descends st P I Hwf Hvalid 1 _ (le_n _) (single_dist (subst s w))
    _ t j position (move_not_normal _ _ _ _ Hmove)) as [Heach _]; [| assumption |].
  - apply (branch_descends st P I i) with (q := q); auto.
  - exact (up_falls _ _ _ (Heach _ _ (in_eq _ _)) Hgrade).
Qed.

(** * Steps at a call *)

Lemma match_covered k a s u cs : In a (adps P) -> matches st a s u ->
  cases_of_adp st I k a = Ok cs -> (forall c, In c cs -> adp_holds st P I 0 a c) ->
  exists c point, In c cs /\ admissible I point /\ eval point (left_bound I c a) <= rank u /\
    forall t, In t (calls a) ->
      has_rank (subst s (callee t)) /\ rank (subst s (callee t)) <= call_value I c point t.
Proof using All.
  intros Ha [-> Hanf] Hcs Hholds. pose proof (adps_wf st P HP a Ha) as Hadp.
  destruct (cases_cover st I HI (valid_shaped _ _ _ Hvalid) s _ _ _ cs Hjoints Hcs)
    as (c & point & Hc & [Hpoint Hvariables] & Hnameless).
  pose proof (point_nonneg _ _ Hpoint) as Hnonneg.
  assert (Hpattern : is_variable (pattern a) = false).
  { destruct (pattern_is_instance _ _ Hadp) as [s' ->].
    destruct (lhs _) as [x |] eqn:E; [| reflexivity].
    now apply (lhs_not_variable st Hwf) in E; [| apply nth_In, Hadp]. }
  exists c, point. do 2 (split; [assumption |]). split.
  - unfold rank, left_bound. rewrite (annotated_in_anf st P I Hvalid _ Hanf).
    exact (proj1 (annotated_encloses st I HI c point s Hnonneg Hvariables _ Hpattern)).
  - intros t Ht. destruct (calls_bounded _ _ _ _ _ _ (Hholds c Hc) t Ht) as (U & random & HU & _).
    destruct (annotated_described st P I Hwf Hvalid c point s Hnonneg Hvariables Hnameless
      (callee t)) as [_ H].
    { apply (callee_is_call _ _ Hadp) in Ht. now destruct (callee t). }
    { intros x Hx. apply (anf_binds_normal st s (pattern a)); [| assumption |].
      - intros y E. now rewrite E in Hpattern.
      - exact (callee_variables _ _ Hadp t Ht x Hx). }
    fold (call_bounds I c t) in H. destruct (H U random HU) as [Hup Hgrade]. unfold call_value.
    rewrite (upper_polynomial_eq _ _ _ HU). split; [split | exact Hup].
    + now apply (calls_tame st P HP a).
    + rewrite Hgrade. destruct (is_empty random); auto.
Qed.

Lemma rank_of_calls k a s u : In a (adps P) -> decreases_by st P I k a 0 -> matches st a s u ->
  (forall t, In t (calls a) -> has_rank (subst s (callee t))) /\
  sum (fun t => probability st a t * rank (subst s (callee t))) (calls a) <= rank u.
Proof using All.
  intros Ha (cs & Hcs & Hholds) Hs.
  destruct (match_covered k a s u cs Ha Hs Hcs Hholds)
    as (c & point & Hc & Hpoint & Hleft & Hcalls).
  split; [apply Hcalls |]. eapply Qle_trans; [| exact Hleft].
  eapply Qle_trans; [| exact (calls_paid _ _ _ _ _ _ (Hholds c Hc) point Hpoint)].
  rewrite Qplus_0_l.
  apply sum_le. intros t Ht. unfold call_weight. rewrite Hasks. cbn [wants_certainty].
  rewrite !(Qmult_comm (probability st a t)).
  apply Qmult_le_compat_r; [now apply Hcalls | now apply probability_nonneg].
Qed.

(** Each step with the label [a] has a branch that loses [e], and raises no rank above it. *)
Definition drops_by (a : adp) (e : Q) : Prop :=
  forall s u d, matches st a s u -> move st u (origin a) d ->
  exists b p v, nth_error d b = Some (p, v) /\ e + over_branch a s b rank <= rank u /\
    forall t j q, has_rank t -> subterm_at t (j :: q) = Some u ->
      rank (replace_at t (j :: q) v) <= rank t.

Lemma rank_drops k a x : In a (adps P) -> decreases_by st P I k a 0 ->
  check_drop st P I k a = Ok x -> if_small (drops_by a).
Proof using All.
  intros Ha (cs & Hcs & Hholds) (cs' & E & Hsmall)%check_drop_ok.
  rewrite Hcs in E. injection E as <-. apply (if_small_impl _ _ Hsmall). intros e He s u d Hs Hmove.
  destruct (match_covered k a s u cs Ha Hs Hcs Hholds)
    as (c & point & Hc & Hpoint & Hleft & Hcalls).
  destruct (He c Hc point Hpoint) as (b & p & w & Hw & Hraises & Hdrop), Hs as [_ Hanf].
  destruct (move_at_root _ _ _ _ Hmove Hanf) as (r & s' & Hr & Eu & ->).
  rewrite (rule_at_nth st _ r Hr) in Hw. exists b, p, (subst s' w).
  split; [exact (map_nth_error _ _ _ Hw) |]. split.
  - eapply Qle_trans; [| exact (Qle_trans _ _ _ Hdrop Hleft)].
    apply Qplus_le_r, sum_le. intros t Ht.
    destruct (branch t =? b); [now apply Hcalls | apply Qle_refl].
  - subst u. intros t j q Ht Hu.
    exact (rank_not_raised t j q _ r s' p w Ht Hr Hu Hanf (nth_error_In _ _ Hw) Hraises).
Qed.

Lemma counted_adp_ranked strict k a x : In a (adps P) -> is_counted a = true ->
  check_adp st P I strict k a = Ok x ->
  decreases_by st P I k a 0 /\ if_small (fun e => In k strict -> drops_by a e).
Proof using All.
  unfold check_adp. intros Ha ->. rewrite Hasks. cbn [is_cost is_about_runs orb negb].
  destruct (mem k strict) eqn:Hk; cbn [negb]; intros H.
  - passed H as y Hweak%check_decrease_by. split; [assumption |].
    apply (if_small_impl _ _ (rank_drops k a x Ha Hweak H)). auto.
  - split; [exact (check_decrease_by _ _ _ _ _ _ _ H) |]. apply if_small_always.
    intros e E%mem_in. now rewrite E in Hk.
Qed.

Theorem checked_ranking strict x :
  check_all (fun e => check_adp st P I strict (fst e) (snd e)) (enumerate (adps P)) = Ok x ->
  exists e, ranking st P strict has_rank rank e.
Proof using All.
  intros H. assert (Hadps : forall k a, nth_error (adps P) k = Some a -> is_counted a = true ->
    decreases_by st P I k a 0 /\ if_small (fun e => In k strict -> drops_by a e)).
  { intros k a Ha Hcounted.
    destruct (check_all_ok _ _ _ H (k, a)) as [y Hy]; [now apply in_enumerate |].
    exact (counted_adp_ranked strict k a y (nth_error_In _ _ Ha) Hcounted Hy). }
  destruct (if_small_gap (fun e => forall z, In z (enumerate (adps P)) ->
    is_counted (snd z) = true -> In (fst z) strict -> drops_by (snd z) e)) as (e & He & Hdrops).
  { apply if_small_all. intros [k a] Ha%in_enumerate. cbn [fst snd].
    destruct (is_counted a) eqn:Hcounted; [| now apply if_small_always].
    apply (if_small_impl _ _ (proj2 (Hadps k a Ha Hcounted))). auto. }
  exists e. split; [exact He | intros t; apply up_nonneg | exact rank_below | |].
  - intros a s u Ha Hcounted. destruct (In_nth_error _ _ Ha) as [k Hk].
    exact (rank_of_calls k a s u Ha (proj1 (Hadps k a Hk Hcounted))).
  - intros k a s u d Hk Ha%in_enumerate Hcounted. exact (Hdrops _ Ha Hcounted Hk s u d).
Qed.
End Ranking.

Theorem reduction_pair_almost_sure st P given strict P' b :
  check_reduction_pair st P given strict = Ok (P', b) ->
  asks P = AlmostSure -> almost_sure_solved st P' -> almost_sure_solved st P.
Proof.
  intros (-> & I & Hvalid & Hadps & _)%reduction_pair_ok Hasks. apply mark_rare_almost_sure.
  intros [HP _] T label. pose proof (wf_rules st (state_wf st P HP)) as Hwf.
  apply check_valid_ok in Hvalid; [| assumption].
  destruct (checked_ranking st P I HP Hvalid Hasks strict _ Hadps) as [e Hranking].
  exact (ranking_rare st P strict _ _ e T label Hwf Hranking).
Qed.
