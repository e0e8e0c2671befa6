(** Where a decreasing ADP matches, the annotated value pays for the results of its calls. *)
From Surely Require Import Prelude Base.Polynomials Semantics.Counting Semantics.Evaluation.
From Surely Require Import Semantics.EvaluationFacts Semantics.Horizon Interpretation.Meaning.
From Surely Require Import Interpretation.Shapes Interpretation.Bounds Interpretation.CaseFacts.
From Surely Require Import Interpretation.Values Interpretation.ValidityFacts.
From Surely Require Import Interpretation.Decrease Interpretation.DecreaseFacts.
From Surely Require Import Interpretation.Enclosures Interpretation.Arguments.
From Surely Require Import Interpretation.RightSides Interpretation.Names Interpretation.Outcomes.

Lemma pattern_is_no_variable st a : wf_state st -> wf_adp st a -> is_variable (pattern a) = false.
Proof.
  intros Hst [Hi [s ->] _ _ _]. now apply (call_not_variable st), is_call_subst, Hst, nth_In.
Qed.

Section Annotated.
Variables (st : state) (P : subproblem) (I : interpretation).
Hypothesis Hst : wf_state st.
Hypothesis Hinnermost : is_innermost st = true.
Hypothesis Hvalid : valid_interpretation st P I.
Let Hwf := wf_rules st Hst.
Let HI := valid_wf st P I Hvalid.

(** Lemma 6(2), for the annotated value of a call. *)
Theorem call_bounded n c point s t U random :
  stands_for I c point s -> names_peaks st I (usable P) n s c point ->
  is_variable t = false -> can_evaluate st (usable P) s t ->
  upper (annotated_bounds I c RightSide t) = Some (U, random) ->
  0 <= eval point U /\ of_result st (annotated_value I) n (subst s t) <= eval point U /\
  (random = [] -> forall f ts vs, subst s t = Fun f ts -> Forall2 (outcome_by st n) ts vs ->
   annotated_value I (Fun f vs) <= eval point U).
Proof using All.
  destruct t as [| f ts]; [easy |]. intros [Hpoint Hx] Hnames _ Ht HU.
  destruct (arguments_bounded st I (usable P) n Hwf Hinnermost HI
    (proj1 (calls_keep_claims st P I Hst Hinnermost Hvalid n)) c point s
    (point_nonneg _ _ Hpoint) Hx
    Hnames _ _ ts (meaning_atoms_nonneg st I HI f) (annotated_formula_nonneg st I HI f)
    (fun t => can_evaluate_argument _ _ _ f ts t Ht)) as [[_ Hpos] Heach Hmean].
  split; [exact (Hpos _ _ HU) | split].
  - refine (Qle_trans _ _ _ _ (Hmean f _ _ HU)). apply of_result_le_on; try easy.
    intros u (vs & -> & _)%result_length. apply Qle_refl.
  - intros -> g us vs [= <- <-] [_ H]%Heach. exact (H _ HU).
Qed.

Hypothesis Hcommon : common_invariant st P.
Variables (k : nat) (a : adp) (e : Q) (s : nat -> term) (u : term).
Hypothesis Ha : In a (adps P).
Hypothesis Hdecreases : decreases_by st P I k a e.
Hypothesis Hmatch : matches st a s u.

Lemma calls_can_evaluate t : In t (calls a) ->
  is_variable (callee t) = false /\ can_evaluate st (usable P) s (callee t).
Proof using Hst Hcommon Ha Hmatch.
  destruct Hmatch as [E Hanf]. rewrite E in Hanf. pose proof (adps_wf st P Hcommon a Ha) as Hadp.
  intros Ht. split; [now apply (call_not_variable st), Hadp |].
  split; [| now apply (calls_tame st P Hcommon a)].
  intros x Hx%(callee_variables st a Hadp t Ht).
  apply (anf_binds_normal st s (pattern a)); try easy.
  intros y Ey. apply (pattern_is_no_variable st a Hst) in Hadp. now rewrite Ey in Hadp.
Qed.

Lemma adp_case n : exists c point,
  adp_holds st P I e a c /\ stands_for I c point s /\ names_peaks st I (usable P) n s c point /\
  e + sum (fun t => call_weight st P a t * call_value I c point t) (calls a) <= annotated_value I u.
Proof using All.
  destruct Hdecreases as (cs & Hcs & Hholds).
  destruct (calls_keep_claims st P I Hst Hinnermost Hvalid n) as [Hcalls Hjoints].
  destruct (some_case_covers st I (usable P) n Hst Hinnermost HI s Hcalls Hjoints _ _ _ _
              (valid_shaped _ _ _ Hvalid) Hcs) as (c & point & Hc%Hholds & Hpoint & Hnames).
  { intros t (x & <- & Hx)%in_map_iff. now apply calls_can_evaluate. }
  exists c, point. do 3 (split; [assumption |]). destruct Hpoint as [Hpoint Hx].
  apply (Qle_trans _ _ _ (calls_paid _ _ _ _ _ _ Hc point Hpoint)). rewrite (proj1 Hmatch).
  pose proof (pattern_is_no_variable st a Hst (adps_wf st P Hcommon a Ha)) as Hpattern.
  exact (proj1 (annotated_encloses st I HI c point s (point_nonneg _ _ Hpoint) Hx _ Hpattern)).
Qed.

Theorem calls_paid_in_expectation n : asks P <> Certain ->
  e + Counts.value_of_calls st (annotated_value I) n a s <= annotated_value I u.
Proof using All.
  intros Hasks. destruct (adp_case n) as (c & point & [Hbounded _] & Hpoint & Hnames & Hle).
  refine (Qle_trans _ _ _ _ Hle). apply Qplus_le_r, sum_le. intros t Ht.
  destruct (Hbounded t Ht) as (U & random & HU & _), (calls_can_evaluate t Ht) as [Hcall Hready].
  destruct (call_bounded n c point s _ U random Hpoint Hnames Hcall Hready HU) as (_ & Hmean & _).
  unfold call_value, call_weight. rewrite (upper_polynomial_eq _ _ _ HU).
  replace (wants_certainty (asks P)) with false by now destruct (asks P).
  rewrite !(Qmult_comm (probability st a t)). now apply Qmult_le_compat_r, probability_nonneg.
Qed.

Theorem call_paid_surely t v : asks P = Certain -> In t (calls a) ->
  result_of st (subst s (callee t)) v -> e + annotated_value I v <= annotated_value I u.
Proof using All.
  intros Hasks Ht Hv. pose proof Hv as (f & ts & _ & E & _). rewrite E in Hv.
  apply result_outcomes in Hv as (n & vs & -> & Hvs).
  destruct (adp_case n) as (c & point & [Hbounded _] & Hpoint & Hnames & Hle).
  refine (Qle_trans _ _ _ _ Hle). apply Qplus_le_r.
  assert (H : forall x, In x (calls a) -> 0 <= call_weight st P a x * call_value I c point x /\
    (x = t -> annotated_value I (Fun f vs) <= call_weight st P a x * call_value I c point x)).
  { intros x Hx.
    destruct (Hbounded x Hx) as (U & random & HU & Hsure).
    destruct (calls_can_evaluate x Hx) as [Hcall Hready].
    destruct (call_bounded n c point s _ U random Hpoint Hnames Hcall Hready HU)
      as (Hpos & _ & Heach).
    unfold call_value, call_weight. rewrite (upper_polynomial_eq _ _ _ HU), Hasks.
    cbn [wants_certainty]. rewrite Qmult_1_l. split; [assumption |]. intros ->. eauto. }
  apply (Qle_trans _ _ _ (proj2 (H t Ht) eq_refl)).
  apply (le_sum (fun x => call_weight st P a x * call_value I c point x)); [apply H | assumption].
Qed.
End Annotated.
