(** [reduction-pair] for the question [Cost]: the annotated value, divided by the gap, bounds how
    often the strict ADPs fire. *)
From Coq Require Import Classical_Prop.
From Surely Require Import Prelude Semantics.Bounds Semantics.Evaluation Semantics.EvaluationFacts.
From Surely Require Import Interpretation.Meaning Interpretation.Values.
From Surely Require Import Interpretation.ValidityFacts Interpretation.DecreaseFacts.
From Surely Require Import Interpretation.Outcomes Interpretation.Annotated.
From Surely Require Import Rules.ReductionPair.Bound Rules.ReductionPair.Check.
From Surely Require Import Rules.ReductionPair.BasicTerms Rules.ReductionPair.AllTerms.
From Surely Require Import Semantics.Counts Semantics.CountFacts.

Section Cost.
Variables (st : state) (P : subproblem) (I : interpretation) (strict : list nat) (e : Q).
Hypothesis Hcommon : common_invariant st P.
Hypothesis Hasks : asks P = Cost.
Hypothesis Hvalid : valid_interpretation st P I.
Hypothesis He : 0 < e.
Hypothesis Hadps : forall k a, nth_error (adps P) k = Some a ->
  decreases_by st P I k a (if mem k strict then e else 0).
Let Hst := state_wf st P Hcommon.
Let Hinnermost := strategy_innermost st P Hcommon.
Let HI := valid_wf st P I Hvalid.
Let Hscale := Qlt_le_weak _ _ (Qinv_lt_0_compat e He).

Lemma scaled_value_nonneg u : 0 <= / e * annotated_value I u.
Proof using Hvalid He. apply Qmult_le_0_compat, (annotated_value_nonneg st I HI). exact Hscale. Qed.

Lemma scaled_value_pays m k a s u : nth_error (adps P) k = Some a -> matches st a s u ->
  listed strict k a + value_of_calls st (fun v => / e * annotated_value I v) m a s <=
  / e * annotated_value I u.
Proof using All.
  intros Ha Hmatch. rewrite (value_of_calls_scale st (wf_rules st Hst)) by assumption.
  pose proof (calls_paid_in_expectation st P I Hst Hinnermost Hvalid Hcommon k a _ s u
    (nth_error_In _ _ Ha) (Hadps k a Ha) Hmatch m ltac:(congruence)) as H.
  apply (Qmult_le_l _ _ _ (Qinv_lt_0_compat e He)) in H. refine (Qle_trans _ _ _ _ H).
  apply Qle_lteq. right. unfold listed. destruct (mem k strict); simpl indicator; field; lra.
Qed.

Lemma strict_total_below m n t : start st t -> total st (adps P) (listed strict) (m, n) t <=
  / e * sum (of_result st (annotated_value I) m) (calls_in st t).
Proof using All.
  intros Ht. eapply Qle_trans.
  - apply (total_below st _ (common_well_formed st P Hcommon) _ (fun u => / e * annotated_value I u)
             _ m (closed_all st _)); auto using scaled_value_nonneg, scaled_value_pays.
  - rewrite <- sum_scale. apply sum_le. intros c _. unfold of_result.
    rewrite (value_at_scale st _ (wf_rules st Hst)) by assumption. apply Qle_refl.
Qed.

Lemma strict_from_all_terms b : from_all_terms st I = Ok b ->
  (forall t c, start st t -> In c (calls_in st t) -> tame_arguments st (usable P) c) ->
  bounded_on (start st) b (total st (adps P) (listed strict)).
Proof using All.
  intros Hb Htame.
  apply (from_all_terms_sound st I (usable P) HI (wf_rules st Hst) Hinnermost) in Hb;
    [| apply (calls_keep_claims st P I Hst Hinnermost Hvalid) | assumption].
  apply (bounded_reindex _ _ _ _ (bounded_scale _ _ _ _ Hscale Hb)). intros [m n] t Ht.
  exists m. now apply strict_total_below.
Qed.

Lemma strict_from_basic_terms b : starts_anywhere st = false ->
  from_basic_terms st I (adps P) = Ok b ->
  bounded_on (start st) b (total st (adps P) (listed strict)).
Proof using All.
  intros Hbasic (size_bound & Hgrows & Hwithin)%from_basic_terms_sound; try apply Hvalid; [| easy].
  pose proof (bounded_by_growth (start st) b _
    (fun (_ : nat * nat) t => Q_of_nat (size_bound (size t))) Hgrows (fun _ _ _ => Qle_refl _))
      as H.
  apply (bounded_le _ _ _ _ (bounded_scale _ _ _ _ Hscale H)). intros [m n] t Ht.
  pose proof (strict_total_below m n t Ht) as Hbelow. revert Hbelow.
  pose proof (start_term_is_basic st t Hbasic Ht) as Hterm. unfold total, of_result.
  rewrite (calls_in_basic_term st t Hterm). cbn [sum].
  rewrite !value_at_stop, !Qplus_0_r by now apply basic_in_anf. intros Hbelow.
  destruct (classic (exists a s, In a (adps P) /\ t = subst s (pattern a)))
    as [(a & s & Ha & E) | Hnone].
  - apply (Qle_trans _ _ _ Hbelow), Qmult_le_l; [now apply Qinv_lt_0_compat |].
    apply (Hwithin a s); try assumption. now apply (pattern_is_no_variable st), Hcommon.
  - eapply Qle_trans; [apply count_unmatched; intros a s Ha E; apply Hnone; eauto |].
    apply Qmult_le_0_compat; [exact Hscale | apply Q_of_nat_nonneg].
Qed.
End Cost.

Theorem reduction_pair_cost st C P given strict P' b :
  check_reduction_pair st P given strict = Ok (P', b) -> asks P = Cost -> bound_le b C = true ->
  cost_solved st C P' -> cost_solved st C P.
Proof.
  intros (-> & I & Hvalid & Hadps & Hb)%reduction_pair_ok Hasks Hle. apply mark_bounded_cost.
  intros [Hcommon Htame _ _ _ _]. apply (bounded_weaken _ _ _ _ Hle).
  apply check_valid_ok in Hvalid; [| apply Hcommon].
  apply check_adps_gap in Hadps as (e & He & Hadps); [| congruence]. rewrite Hasks in Hadps.
  specialize (Hb Hasks). unfold start_bound in Hb. destruct (starts_anywhere st) eqn:Hstarts.
  - apply strict_from_all_terms with I e; auto.
  - apply strict_from_basic_terms with I e; auto.
Qed.
