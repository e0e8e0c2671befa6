(** Lemma 6 of docs/guards.md: under a valid interpretation, the outcomes of tame calls are within
    their results, least values and joint bounds. The induction is on the number of steps. *)
From Surely Require Import Prelude Base.Polynomials Base.ResultFacts Rewriting.Unify.
From Surely Require Import Semantics.Evaluation Semantics.EvaluationFacts Semantics.Horizon.
From Surely Require Import Interpretation.Meaning Interpretation.Shapes Interpretation.Bounds.
From Surely Require Import Interpretation.Cases Interpretation.CaseFacts Interpretation.Values.
From Surely Require Import Interpretation.ShapeFacts Interpretation.Validity.
From Surely Require Import Interpretation.ValidityFacts Interpretation.Enclosures.
From Surely Require Import Interpretation.Stuck Interpretation.Arguments Interpretation.RightSides.
From Surely Require Import Interpretation.Names.

Lemma shared_tuple_subst s places f ts :
  subst s (shared_tuple places (Fun f ts)) = shared_tuple places (subst s (Fun f ts)).
Proof.
  unfold shared_tuple. cbn [subst]. f_equal. rewrite map_map. apply map_ext. intros i.
  symmetry. apply argument_at_subst.
Qed.

Section Outcomes.
Variables (st : state) (P : subproblem) (I : interpretation).
Hypothesis Hst : wf_state st.
Hypothesis Hinnermost : is_innermost st = true.
Hypothesis Hvalid : valid_interpretation st P I.
Let Hwf := wf_rules st Hst.
Let HI := valid_wf st P I Hvalid.

(** The usable rule [r], number [i], rewrites [Fun f vs] at the root, to tame terms. *)
Record fires (f : nat) (vs : list term) (i : nat) (r : rule) (s : nat -> term) : Prop := {
  fired_rule : nth_error (rules st) i = Some r;
  fired_usable : In i (usable P);
  fired_lhs : exists ls, lhs r = Fun f ls /\ vs = map (subst s) ls;
  fired_tame : forall t, In t (right_sides r) -> is_tame_instance st (usable P) s t }.

Lemma tame_move f vs i d : is_anf st (Fun f vs) = true -> tame st (usable P) (Fun f vs) ->
  move st (Fun f vs) i d -> exists r s, fires f vs i r s /\ d = map_dist (subst s) (branches r).
Proof using Hst.
  intros Hanf Htame Hm. destruct (move_at_root _ _ _ _ Hm Hanf) as (r & s & Hr & E & ->).
  pose proof (nth_error_In _ _ Hr) as Hin. pose proof (lhs_not_variable st Hwf r Hin) as Hlhs.
  exists r, s. split; [split | reflexivity].
  - assumption.
  - exact (Htame _ _ _ (reaches_refl _ _) Hm).
  - destruct (lhs r) as [x | g ls]; [now destruct (Hlhs x) |]. injection E as <- ->. eauto.
  - intros t ([p u] & <- & Ht)%in_map_iff. split.
    + intros x Hx%(branch_variables st Hwf r p u Hin Ht). rewrite E in Hanf.
      now apply (anf_binds_normal st s (lhs r)).
    + eapply tame_reaches, reaches_move, in_map_dist; eauto.
Qed.

Lemma first_step n f vs v : is_anf st (Fun f vs) = true -> tame st (usable P) (Fun f vs) ->
  outcome_by st n (Fun f vs) v -> is_normal st v = true /\ v = Fun f vs \/
  exists m i r s p t, n = S m /\ fires f vs i r s /\ In (p, t) (branches r) /\
                      outcome_by st m (subst s t) v.
Proof using Hst.
  intros Hanf Htame H. inversion H as [| m ? i d p u ? Hm Hu Hv]; subst; [now left | right].
  apply tame_move in Hm as (r & s & Hr & ->); try assumption.
  apply in_map_dist in Hu as (t & Ht & ->). now exists m, i, r, s, p, t.
Qed.

Section Step.
Variable n : nat.
Hypothesis Hcalls : calls_keep_meanings st I (usable P) n.
Hypothesis Hjoints : calls_keep_joints st I (usable P) n.

Lemma case_bounds_right_sides s subject left right cs : cases_of st I subject left right = Ok cs ->
  (forall t, In t right -> is_tame_instance st (usable P) s t) ->
  exists c point, In c cs /\ stands_for I c point s /\ forall t j, In t right ->
    bounds_outcomes st I point n (subst s t) j (term_bounds I c RightSide t j).
Proof using All.
  intros Hcs Hright.
  destruct (some_case_covers st I (usable P) n Hst Hinnermost HI s Hcalls Hjoints _ _ _ _
              (valid_shaped _ _ _ Hvalid) Hcs) as (c & point & Hc & Hpoint & Hnames);
    [auto using tame_can_evaluate |].
  exists c, point. do 2 (split; [assumption |]). intros t j Ht%Hright.
  apply right_side_bounded with (usable := usable P); try assumption; apply Hpoint.
Qed.

Section Rule.
Variables (f : nat) (vs : list term) (i : nat) (r : rule) (s : nat -> term) (j : nat).
Hypothesis Hfires : fires f vs i r s.
Let m := meaning_of I f.

Lemma fired_case : (j < dimension I)%nat -> is_least_at m j = true \/ result_at m j <> None ->
  root_meaning I (lhs r) = m /\ exists c point, rule_holds I r j c /\ admissible I point /\
    (forall F, is_nonneg F = true ->
       encloses point (applied I c LeftSide F (lhs r)) (at_arguments I F (Fun f vs))) /\
    forall p t, In (p, t) (branches r) ->
      bounds_outcomes st I point n (subst s t) j (term_bounds I c RightSide t j).
Proof using All.
  destruct Hfires as [Hr Hi (ls & El & ->) Htame]. intros Hj Hclaims.
  assert (Em : root_meaning I (lhs r) = m) by now rewrite El. split; [assumption |].
  destruct (valid_rules _ _ _ Hvalid i r j Hr Hi Hj) as (cs & Hcs & Hholds).
  { unfold claims_at. rewrite Em. now destruct (result_at m j), Hclaims. }
  unfold cases_of_rule in Hcs. rewrite (rule_at_nth _ _ _ Hr) in Hcs.
  destruct (case_bounds_right_sides s _ _ _ _ Hcs Htame) as (c & point & Hc & [Hpoint Hx] & Hright).
  exists c, point. split; [auto |]. split; [assumption |]. split.
  - intros F. rewrite El.
    now apply (applied_encloses st I HI c point s (point_nonneg _ _ Hpoint) Hx).
  - intros p t Ht%(in_map snd). auto.
Qed.

Lemma branch_above_least p t v : is_least_at m j = true -> In (p, t) (branches r) ->
  outcome_by st n (subst s t) v -> at_arguments I (data_at m j) (Fun f vs) <= val I v j.
Proof using All.
  intros Hleast Ht Hv. destruct (le_lt_dec (dimension I) j) as [Hj | Hj].
  { unfold data_at. rewrite nth_overflow; [apply (val_nonneg st I HI) |].
    unfold m. now rewrite (data_length _ _ _ (meanings_wf st I HI f)). }
  destruct fired_case as (Em & c & point & [Hrule _ _] & Hpoint & Hleft & Hright); auto.
  rewrite Em in Hrule. destruct (Hrule Hleast) as (U & HU & Hdominates).
  apply (Hleft _ (data_formula_nonneg st I HI f j)) in HU.
  specialize (Hdominates p t Ht point Hpoint).
  destruct (outcome_enclosed _ _ _ _ _ _ _ (Hright p t Ht) v Hv) as [Hlower _]. unfold m. lra.
Qed.

Lemma branches_within_result F : result_at m j = Some F ->
  expect (branches r) (fun t => mean_value st I n (subst s t) j) <= at_arguments I F (Fun f vs) /\
  forall p t v, is_sure_at m j = true -> In (p, t) (branches r) -> outcome_by st n (subst s t) v ->
    val I v j <= at_arguments I F (Fun f vs).
Proof using All.
  intros HF. destruct fired_case as (Em & c & point & [_ Hbranch Hmean] & Hpoint & Hleft & Hright);
    [exact (result_in_dimension st I HI f j F HF) | right; congruence |].
  rewrite Em in Hbranch, Hmean.
  destruct (Hleft F (result_formula_nonneg st I HI f j F HF)) as [Hl _].
  split.
  - refine (Qle_trans _ _ _ _ (Qle_trans _ _ _ (Hmean F point HF Hpoint) Hl)).
    apply expect_le; [apply (branches_dist st Hwf), (nth_error_In _ i), Hfires |]. intros p t Ht.
    destruct (Hbranch F p t HF Ht) as (U & random & HU & _). rewrite (upper_polynomial_eq _ _ _ HU).
    exact (outcome_mean _ _ _ _ _ _ _ (Hright p t Ht) _ _ HU).
  - intros p t v Hsure Ht Hv. destruct (Hbranch F p t HF Ht) as (U & random & HU & H).
    destruct (H Hsure) as [-> Hdominates]. specialize (Hdominates point Hpoint).
    apply (outcome_enclosed _ _ _ _ _ _ _ (Hright p t Ht) v Hv) in HU. lra.
Qed.
End Rule.

Lemma unified_instance s d rest t : (forall u, subst rest (subst d u) = subst s u) ->
  is_tame_instance st (usable P) s t -> is_tame_instance st (usable P) rest (subst d t).
Proof using.
  intros E [Hnormal Htame]. split; [| now rewrite E].
  intros x [(f & ts & _ & [=]) | (y & Hy%Hnormal & Hx)]%in_variables%in_subterms_subst.
  apply (normal_subterm st _ _ Hy). rewrite <- (E (Var y) : _ = s y).
  exact (subterms_subst rest _ _ Hx).
Qed.

Lemma branches_within_joint k us vs a b r r' s s' t t' v w : In k (joints I) ->
  fires (first_symbol k) us a r s -> fires (second_symbol k) vs b r' s' ->
  (forall i i', In (i, i') (shared k) ->
     argument_at (Fun (first_symbol k) us) i = argument_at (Fun (second_symbol k) vs) i') ->
  In t (right_sides r) -> In t' (right_sides r') ->
  outcome_by st n (subst s t) v -> outcome_by st n (subst s' t') w ->
  val I v (joint_coordinate k) + val I w (joint_coordinate k) <=
  formula_value (joint_atoms k) (joint_bound k) (values_of I (us ++ vs)).
Proof using All.
  intros Hk [Hr Ha (ls & El & ->) Htame] [Hr' Hb (ls' & El' & ->) Htame'] Hshared Ht Ht' Hv Hw.
  destruct (In_nth_error _ _ Hk) as [number [_ _ H]%(valid_joints _ _ _ Hvalid)].
  specialize (H a b r r'). unfold check_rule_pair in H. cbn [fst snd] in H. rewrite El, El' in H.
  specialize (H Hr Ha (Nat.eqb_refl _) Hr' Hb (Nat.eqb_refl _)).
  destruct (unify_terms_complete (shared_tuple (map fst (shared k)) (Fun (first_symbol k) ls))
    (shared_tuple (map snd (shared k)) (Fun (second_symbol k) ls')) [] [] s s')
    as (d & d' & rest & Hunify & Hd & Hd').
  { rewrite !shared_tuple_subst. unfold shared_tuple. rewrite !map_map. f_equal.
    apply map_ext_in. intros [i i']. apply Hshared. }
  rewrite Hunify in H. cbn [subst arguments] in H. passed H as cs Hcs.
  apply (case_bounds_right_sides rest) in Hcs as (c & point & Hc & [Hpoint Hx] & Hright).
  2: { intros u [(x & <- & Hx)%in_map_iff | (x & <- & Hx)%in_map_iff]%in_app_or;
         eauto using unified_instance. }
  apply (check_all_ok _ _ _ H) in Hc as [? Hc]. passed Hc as xs Hxs. passed Hc as ys Hys.
  required Hc as Hall. apply (in_map (subst d)) in Ht. apply (in_map (subst d')) in Ht'.
  destruct (map_all_image _ _ _ Hxs _ Ht) as (X & HX & Hfirst%need_sure_ok).
  destruct (map_all_image _ _ _ Hys _ Ht') as (Y & HY & Hsecond%need_sure_ok).
  apply (proj1 (forallb_forall _ _) Hall) in HX.
  apply (proj1 (forallb_forall _ _) HX), at_least_sound in HY. specialize (HY point Hpoint).
  rewrite eval_add in HY. rewrite <- Hd in Hv. rewrite <- Hd' in Hw.
  apply (outcome_enclosed _ _ _ _ _ _ _ (Hright _ _ (in_or_app _ _ _ (or_introl Ht))) v Hv)
    in Hfirst.
  apply (outcome_enclosed _ _ _ _ _ _ _ (Hright _ _ (in_or_app _ _ _ (or_intror Ht'))) w Hw)
    in Hsecond.
  destruct (joint_formula_nonneg st I k HI Hk) as [Hatoms Hbound].
  destruct (left_side_encloses st I HI c point rest (point_nonneg _ _ Hpoint) Hx _ _
              (map (subst d) ls ++ map (subst d') ls') Hatoms Hbound) as [Hleft _].
  rewrite map_app, !map_map, (map_ext _ _ Hd), (map_ext _ _ Hd') in Hleft. lra.
Qed.
End Step.

Section Induction.
Variable n : nat.
Hypothesis IH : forall m, n = S m ->
  calls_keep_meanings st I (usable P) m /\ calls_keep_joints st I (usable P) m.

Lemma meanings_by_induction : calls_keep_meanings st I (usable P) n.
Proof using All.
  intros f vs j Harity Hanf Htame.
  pose proof (fun p Hnormal => normal_within_result st P I Hwf Hvalid f vs j p Harity Hnormal)
    as Hstuck.
  split.
  - intros v Hleast [[_ ->] | (m & i & r & s & p & t & []%IH & Hr & Ht & Hv)]%first_step;
      try assumption; [rewrite val_fun by assumption; apply Qle_refl |].
    now apply (branch_above_least m) with i r s p t.
  - intros F HF. apply value_at_cases; [auto | |].
    + intros _. apply (at_arguments_nonneg st I HI), (result_formula_nonneg st I HI f j F HF).
    + intros m i d []%IH _ (r & s & Hr & ->)%tame_move; try assumption. rewrite expect_map.
      now apply (branches_within_result m) with i.
  - intros F v HF Hsure
      [[Hnormal ->] | (m & i & r & s & p & t & [Hm Hm']%IH & Hr & Ht & Hv)]%first_step; auto.
    exact (proj2 (branches_within_result m Hm Hm' f vs i r s j Hr F HF) p t v Hsure Ht Hv).
Qed.

Lemma positive_outcome_fires f vs v j : data_at (meaning_of I f) j = [] ->
  yields st I (usable P) n f vs v -> 0 < val I v j -> exists m i r s t,
    n = S m /\ fires f vs i r s /\ In t (right_sides r) /\ outcome_by st m (subst s t) v.
Proof using Hst.
  intros Hdata [Harity Hanf Htame Hv] Hpos.
  apply first_step in Hv as [[_ ->] | (m & i & r & s & p & t & E & Hr & Ht%(in_map snd) & Hv)];
    try assumption; [| now exists m, i, r, s, t].
  now rewrite val_fun, Hdata in Hpos.
Qed.

Lemma joints_by_induction : calls_keep_joints st I (usable P) n.
Proof using All.
  intros k us vs v w Hk Hv Hw Hshared Hx Hy.
  destruct (In_nth_error _ _ Hk) as [number [Hfirst Hsecond _]%(valid_joints _ _ _ Hvalid)].
  destruct (positive_outcome_fires _ _ _ _ Hfirst Hv Hx) as (m & a & r & s & t & E & Hr & Ht & Hv').
  destruct (positive_outcome_fires _ _ _ _ Hsecond Hw Hy)
    as (m' & b & r' & s' & t' & E' & Hr' & Ht' & Hw').
  assert (m' = m) as -> by congruence. destruct (IH m E).
  now apply (branches_within_joint m) with a b r r' s s' t t'.
Qed.
End Induction.

Theorem calls_keep_claims n :
  calls_keep_meanings st I (usable P) n /\ calls_keep_joints st I (usable P) n.
Proof using All.
  induction n as [|n IH]; (split; [apply meanings_by_induction | apply joints_by_induction]);
    try easy; now intros m [= <-].
Qed.
End Outcomes.
