(** The formulas of [cost-bound] bound the cost of each term whose calls they cover. *)
From Surely Require Import Prelude Base.Polynomials Semantics.Evaluation Semantics.EvaluationFacts.
From Surely Require Import Interpretation.Meaning Interpretation.Bounds Interpretation.Values.
From Surely Require Import Interpretation.CaseFacts Interpretation.ValidityFacts.
From Surely Require Import Interpretation.DecreaseFacts Interpretation.Annotated.
From Surely Require Import Semantics.Counts Semantics.CountFacts.
From Surely Require Import Rules.CostBound.Check Rules.CostBound.TableSound.

Lemma is_covered_subst functions s t :
  is_variable t = false -> is_covered functions (subst s t) = is_covered functions t.
Proof. now destruct t. Qed.

Lemma is_covered_result st functions t u :
  result_of st t u -> is_covered functions u = is_covered functions t.
Proof. now intros (f & ts & vs & -> & -> & _). Qed.

Section Formulas.
Variables (st : state) (functions : list nat) (I : interpretation).
Hypothesis Hst : wf_state st.
Hypothesis Hinnermost : is_innermost st = true.
Notation P := (covered_subproblem st functions).
Hypothesis Hvalid : valid_interpretation st P I.
Hypothesis Hadps : forall a, In a (adps P) ->
  (forall c, In c (calls a) -> is_covered functions (callee c) = true) /\
  exists k, decreases_by st P I k a (cost (rule_at st (origin a))).

Let all_adps := map_indexed (canonical st) (rules st).
Let price (_ : nat) (a : adp) := cost (rule_at st (origin a)).

Lemma covered_common : common_invariant st P.
Proof using Hst Hinnermost.
  generalize (canonical_common st Cost Hst Hinnermost). apply parts_common; [reflexivity |].
  intros a [Ha _]%filter_In. exists a. auto using part_of_same.
Qed.

Lemma count_below_formula m n u : is_covered functions u = true -> is_anf st u = true ->
  count st all_adps price m n u <= annotated_value I u.
Proof using All.
  pose proof (canonical_well_formed st Hst Hinnermost) as Hall. revert n u.
  apply (count_below st _ Hall (fun u => is_covered functions u = true)).
  { intros. apply (annotated_value_nonneg st), Hvalid. }
  intros i a s u Hu Hin%nth_error_In Hmatch. pose proof (formed_adps st _ Hall a Hin) as Hadp.
  assert (Ha : In a (adps P)).
  { apply filter_In. split; [exact (in_map (fun a => a) _ _ Hin) |].
    rewrite (proj1 Hmatch), is_covered_subst in Hu; eauto using pattern_is_no_variable. }
  destruct (Hadps a Ha) as [Hcalls [k Hdecreases]]. split.
  - intros c v Hc ->%(is_covered_result st functions). rewrite is_covered_subst; [auto |].
    now apply (call_not_variable st), Hadp.
  - now apply (calls_paid_in_expectation st P I Hst Hinnermost Hvalid covered_common k).
Qed.

Lemma call_below_formula n c U random : is_covered functions c = true ->
  upper (annotated_bounds I everywhere RightSide c) = Some (U, random) ->
  of_result st (count st all_adps price n n) n c <= eval (with_atoms (fun _ => blank I) []) U.
Proof using All.
  intros Hc HU. pose proof (wf_rules st Hst) as Hwf.
  assert (Hcall : is_variable c = false) by now destruct c.
  apply Qle_trans with (of_result st (annotated_value I) n (subst Var c)).
  { rewrite subst_var. apply of_result_le_on; try assumption. intros u Hu.
    apply count_below_formula; [now rewrite (is_covered_result st _ c) | eauto using result_anf]. }
  apply (call_bounded st P I Hst Hinnermost Hvalid n everywhere _ Var c U random); try easy.
  - exact (everywhere_stands_for st I (valid_wf _ _ _ Hvalid) (valid_shaped _ _ _ Hvalid) Var).
  - split; [intros x _; now apply variable_normal | intros u _; apply all_tame].
Qed.

Lemma covered_cost t q n : sum_of_formulas st functions I t = Ok q -> worst_cost st cost n t <= q.
Proof using All.
  intros H. passed H as values Hvalues%map_all_ok. injection H as <-. rewrite add_up_eq.
  eapply Qle_trans; [now apply cost_bounded_by_total |]. cbn [total].
  induction Hvalues as [| c value cs values H _ IH]; [easy |].
  required H as Hc. passed H as [U random] HU%need_ok. injection H as <-.
  apply Qplus_le_compat; [exact (call_below_formula n c U random Hc HU) | exact IH].
Qed.
End Formulas.

Lemma check_formulas_innermost st functions given I :
  check_formulas st functions given = Ok I -> is_innermost st = true.
Proof. unfold check_formulas. intros H. required H as _. now required H as Hinnermost. Qed.

Theorem formulas_bound_cost st functions given I t q n : check_formulas st functions given = Ok I ->
  wf_state st -> sum_of_formulas st functions I t = Ok q -> worst_cost st cost n t <= q.
Proof.
  unfold check_formulas. intros H Hst. required H as _. required H as Hinnermost.
  passed H as M HM. passed H as done Hadps. injection H as <-.
  apply covered_cost; [assumption.. | exact (check_valid_ok _ _ _ _ HM (wf_rules st Hst)) |].
  intros a [k Ha%in_enumerate]%In_nth_error. destruct (check_all_ok _ _ _ Hadps _ Ha) as [u H].
  required H as Hcalls. split; [now apply forallb_forall | eauto using check_decrease_by].
Qed.
