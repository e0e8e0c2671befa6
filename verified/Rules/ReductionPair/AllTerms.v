(** The annotated values at the calls of an arbitrary start term are within [from_all_terms]. *)
From Surely Require Import Prelude Base.Polynomials Semantics.Bounds Semantics.TermsOver.
From Surely Require Import Semantics.Evaluation Semantics.EvaluationFacts Rules.CanonicalAdps.Cost.
From Surely Require Import Interpretation.Meaning Interpretation.Growth Interpretation.Polynomial.
From Surely Require Import Interpretation.Expectation Interpretation.Values.
From Surely Require Import Semantics.Horizon Interpretation.RightSides.
From Surely Require Import Rules.ReductionPair.Bound Rules.ReductionPair.BasicTerms.

Section AllTerms.
Variables (st : state) (I : interpretation) (usable : list nat).
Hypothesis HI : wf_interpretation st I.
Hypothesis Hwf : wf_system st.
Hypothesis Hinnermost : is_innermost st = true.

(** [q] bounds coordinate [j] of the outcome of [t] in expectation, and if [sure], in each run. *)
Definition outcome_within (sure : bool) (t : term) (j : nat) (q : Q) : Prop :=
  (forall n, of_outcome st (fun v => val I v j) n t <= q) /\
  (sure = true -> forall v, reaches st t v -> is_normal st v = true -> val I v j <= q).

Hypothesis Hcalls : forall n, calls_keep_meanings st I usable n.

Lemma results_hold f vs j p : has_arity I f vs = true ->
  is_anf st (Fun f vs) = true -> tame st usable (Fun f vs) ->
  result_at (meaning_of I f) j = Some p ->
  outcome_within (is_sure_at (meaning_of I f) j) (Fun f vs) j (at_arguments I p (Fun f vs)).
Proof using Hcalls.
  intros Harity Hanf Htame Hp. split.
  - intros n. destruct (Hcalls n f vs j Harity Hanf Htame) as [_ H _]. exact (H p Hp).
  - intros Hsure v Hv Hnormal. destruct (reaches_outcome_by st _ v Hv Hnormal) as [n Hn].
    destruct (Hcalls n f vs j Harity Hanf Htame) as [_ _ H]. exact (H p v Hp Hsure Hn).
Qed.

Section Coordinates.
Variables (J : list nat) (sure : bool).

(** A formula whose plain bound reads only [J], and passes on what is known of the arguments. *)
Record readable (f : nat) (p : polynomial) : Prop := {
  readable_plain : has_plain st I f p = true;
  readable_coordinates : forall y, In y (factors (plain I f p)) -> In (coordinate_read y) J;
  readable_linear : sure = true \/ multilinear (plain I f p) = true }.

Hypothesis Hresults : forall f j, (f < length (arities st))%nat -> In j J ->
  exists p, result_at (meaning_of I f) j = Some p /\ readable f p /\
            (sure = true -> is_sure_at (meaning_of I f) j = true).

Definition kept_result (f j : nat) : polynomial :=
  if (f <? length (arities st)) && mem j J then plain_result I f j else [].
Definition ceiling : term -> nat -> Q := interpret kept_result (fun _ => blank I).

Lemma plain_nonneg f p : readable f p -> is_nonneg (plain I f p) = true.
Proof using. now intros [[H _]%plain_proper%andb_true_iff _ _]. Qed.

Lemma kept_result_nonneg f j : is_nonneg (kept_result f j) = true.
Proof using Hresults.
  unfold kept_result, plain_result. destruct (_ && _) eqn:E; [| reflexivity].
  apply andb_true_iff in E as [Hf%Nat.ltb_lt Hj%mem_in].
  destruct (Hresults f j Hf Hj) as (p & -> & Hp & _). now apply plain_nonneg.
Qed.

Lemma ceiling_nonneg t j : 0 <= ceiling t j.
Proof using HI Hresults.
  exact (interpret_nonneg _ _ kept_result_nonneg (fun _ => blank_nonneg st I HI) t j).
Qed.

Lemma ceiling_valued : valued_by (result_family st I J) (wf_term st) ceiling.
Proof using HI Hresults.
  eapply interpret_valued; [exact kept_result_nonneg | exact (fun _ => blank_nonneg st I HI) |..];
    unfold result_family; rewrite ?family_length.
  - apply wf_argument.
  - intros _. exact (blank_bounded st I HI).
  - intros f ts j Hf%wf_root. unfold kept_result. destruct (le_lt_dec (dimension I) j) as [Hj | Hj].
    + left. unfold plain_result, result_at. rewrite nth_overflow; [now destruct (_ && _) |].
      now rewrite (results_length _ _ _ (meanings_wf st I HI f)).
    + rewrite family_row, (proj2 (Nat.ltb_lt _ _) Hf) by assumption.
      destruct (mem j J); [right | now left]. apply (in_map (fun f => plain_result I f j)), in_seq.
      lia.
Qed.

Definition below_ceiling (t : term) : Prop :=
  forall j, In j J -> outcome_within sure t j (ceiling t j).

Lemma formula_below_ceiling f ts p : wf_term st (Fun f ts) -> readable f p -> is_nonneg p = true ->
  (forall t, In t ts -> below_ceiling t) ->
  let q := eval (argument_point ceiling ts) (plain I f p) in
  (forall n, of_result st (at_arguments I p) n (Fun f ts) <= q) /\
  (sure = true -> forall u, result_of st (Fun f ts) u -> at_arguments I p u <= q).
Proof using HI Hwf Hinnermost Hresults.
  intros [_ Harity]%(arity_matches st I HI) Hp Hnonneg Hbelow q.
  pose proof (plain_nonneg f p Hp) as Hplain. destruct Hp as [Hhas Hreads Hlinear].
  assert (Hreading : forall Bounds : term -> nat -> Prop,
    (forall t j, outcome_within sure t j (ceiling t j) -> Bounds t j) ->
    reads_only ts Bounds (plain I f p)).
  { intros Bounds H y Hy. pose proof (Hreads y Hy) as Hj.
    apply (proper_factor _ _ _ _ (plain_proper st I f p Hhas)) in Hy as (i & j & -> & Hi & _).
    rewrite Harity in Hi. exists i, j, (nth i ts (Var 0)).
    repeat split; [now apply nth_error_nth' | apply H, Hbelow; auto using nth_In]. }
  assert (Hresult : forall u, result_of st (Fun f ts) u ->
    at_arguments I p u <= eval (argument_point (val I) (arguments u)) (plain I f p)).
  { intros u (vs & -> & Hlength & _)%result_arguments.
    apply (below_plain st); simpl; auto; congruence. }
  assert (Hsure : sure = true -> forall u, result_of st (Fun f ts) u -> at_arguments I p u <= q).
  { intros E u Hu. eapply Qle_trans; [now apply Hresult |].
    apply (surely_at_most st _ _ f ts (val_nonneg st I HI)); try assumption.
    apply Hreading. intros t j [_ H]. auto. }
  split; [intros n | assumption]. destruct Hlinear as [E | Hlinear].
  - apply of_result_at_most; auto.
    apply eval_nonneg; [apply argument_point_nonneg; auto using ceiling_nonneg | assumption].
  - eapply Qle_trans; [now apply of_result_le_on, Hresult |].
    apply expected_multilinear; auto using (val_nonneg st I HI). apply Hreading.
    now intros t j [H _].
Qed.

Lemma tame_below_ceiling t : wf_term st t -> tame st usable t -> below_ceiling t.
Proof using All.
  induction t as [x | f ts IH] using term_induction; intros Ht Htame j Hj.
  { pose proof (variable_normal st Hwf x) as Hx. split.
    - intros n. unfold of_outcome. rewrite value_at_stop by assumption. apply Qle_refl.
    - intros _ v ->%(reaches_normal st _ _ Hx) _. apply Qle_refl. }
  pose proof (wf_root _ _ _ Ht) as Hf.
  destruct (Hresults f j Hf Hj) as (p & Hp & Hreadable & Hsure).
  destruct (formula_below_ceiling f ts p Ht Hreadable) as [Hmean Heach].
  { exact (result_formula_nonneg st I HI f j p Hp). }
  { intros t Hin. apply IH; eauto using wf_argument. now apply (tame_tame_arguments _ _ _ Htame). }
  assert (Hceiling : ceiling (Fun f ts) j == eval (argument_point ceiling ts) (plain I f p)).
  { unfold ceiling at 1. rewrite interpret_fun. unfold kept_result at 2, plain_result.
    now rewrite (proj2 (Nat.ltb_lt _ _) Hf), (proj2 (mem_in _ _) Hj), Hp. }
  assert (Hcall : forall u, result_of st (Fun f ts) u ->
    outcome_within (is_sure_at (meaning_of I f) j) u j (at_arguments I p u)).
  { intros u Hu. destruct (result_arguments _ _ _ _ Hu) as (vs & -> & Hlength & _).
    apply results_hold; eauto using result_anf, tame_reaches, result_reaches.
    rewrite (has_arity_length I f vs ts Hlength). now apply (arity_matches st). }
  split.
  - intros n. rewrite Hceiling.
    eapply Qle_trans; [apply outcome_through_result; auto using (val_nonneg st I HI) |].
    eapply Qle_trans; [| apply (Hmean n)]. apply of_result_le_on; try easy.
    now intros u [H _]%Hcall.
  - intros E v Hv Hnormal. rewrite Hceiling.
    destruct (reaches_outcome_by st _ v Hv Hnormal) as [n Hn].
    apply outcome_by_result in Hn
      as (vs & Hu%(outcomes_result st n f) & [Huv _]%outcome_by_reaches);
      [| assumption].
    eapply Qle_trans; [apply (Hcall _ Hu) | apply Heach]; auto.
Qed.
End Coordinates.

Lemma all_formulas_ok J test f : all_formulas st I J test = true -> (f < length (arities st))%nat ->
  test f (annotated (meaning_of I f)) = true /\
  forall j, In j J -> exists p, result_at (meaning_of I f) j = Some p /\ test f p = true.
Proof using.
  unfold all_formulas. rewrite forallb_forall. intros H Hf.
  lapply (H f); [| apply in_seq; lia]. rewrite andb_true_iff, forallb_forall. intros [Hone Hall].
  split; [assumption |]. intros j Hj%Hall. destruct (result_at _ j); [eauto | easy].
Qed.

Theorem from_all_terms_sound C : from_all_terms st I = Ok C ->
  (forall t c, start st t -> In c (calls_in st t) -> tame_arguments st usable c) ->
  bounded_on (start st) C (fun m t => sum (of_result st (annotated_value I) m) (calls_in st t)).
Proof using All.
  unfold from_all_terms. generalize (relevant st I). intros J H Htame. cbv zeta in H.
  required H as Hplain. required H as Hlinear%orb_true_iff. injection H as <-.
  set (sure := forallb _ (all_symbols st)) in Hlinear.
  assert (Hformulas : forall f, (f < length (arities st))%nat ->
    readable J sure f (annotated (meaning_of I f)) /\ forall j, In j J ->
    exists p, result_at (meaning_of I f) j = Some p /\ readable J sure f p /\
              (sure = true -> is_sure_at (meaning_of I f) j = true)).
  { intros f Hf. destruct (all_formulas_ok _ _ f Hplain Hf) as [Hone Hall].
    assert (Hreadable : forall p, has_plain st I f p &&
      forallb (fun y => mem (coordinate_read y) J) (factors (plain I f p)) = true ->
      sure = true \/ multilinear (plain I f p) = true -> readable J sure f p).
    { intros p [Hhas Hreads]%andb_true_iff. split; try assumption.
      intros y Hy. now apply mem_in, (proj1 (forallb_forall _ _) Hreads). }
    pose proof (fun H => all_formulas_ok J (fun f p => multilinear (plain I f p)) f H Hf) as Hother.
    split; [apply Hreadable; tauto |]. intros j Hj. destruct (Hall j Hj) as (p & Hp & Htest).
    exists p. split; [assumption | split].
    - apply Hreadable; [assumption |]. destruct Hlinear as [| [_ H]%Hother]; [now left | right].
      destruct (H j Hj) as (p' & Hp' & ?). congruence.
    - unfold sure. rewrite forallb_forall. intros H. lapply (H f); [| apply in_seq; lia].
      rewrite forallb_forall. auto. }
  pose proof (fun f j Hf => proj2 (Hformulas f Hf) j) as Hresults.
  pose proof (ceiling_valued J sure Hresults) as Hvalued.
  pose proof (compute_growth_covers _ _ _ Hvalued (fun _ => false) ltac:(easy)) as Hcovers.
  destruct (polynomials_limited _ _ _ (plain_annotated I) (all_symbols st) Hcovers)
    as (b & Hb & Hlimit).
  apply (bounded_reindex _ _ _ (fun (_ : unit) t =>
    Q_of_nat (b (size t)) * Q_of_nat (length (calls_in st t)))).
  { apply bounded_times; [intros; apply Q_of_nat_nonneg | | apply calls_at_start_sound].
    apply (bounded_by_growth _ _ b _ Hb). intros. apply Qle_refl. }
  intros m t Ht. exists tt. rewrite <- sum_const. apply sum_le. intros c Hc.
  pose proof (Htame t c Ht Hc) as Harguments. apply filter_In in Hc as [Hc Hcall].
  pose proof (wf_part st t c (proj1 Ht) Hc) as Hwfc. destruct c as [| f ts]; [easy |].
  pose proof (wf_root _ _ _ Hwfc) as Hf.
  apply Qle_trans with (of_result st (at_arguments I (annotated (meaning_of I f))) m (Fun f ts)).
  { apply of_result_le_on; try easy. intros u (vs & -> & _)%result_arguments. apply Qle_refl. }
  eapply Qle_trans;
    [apply (formula_below_ceiling J sure Hresults f ts _ Hwfc (proj1 (Hformulas f Hf))) |].
  - apply (annotated_formula_nonneg st I HI).
  - intros u Hu. apply tame_below_ceiling; eauto using wf_argument.
  - apply (Hlimit f); [apply in_seq; lia |].
    exact (arguments_of_size _ _ _ Hvalued f ts _ Hwfc (size_subterm _ _ Hc)).
Qed.
End AllTerms.
