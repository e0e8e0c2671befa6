(** A step with a usable rule raises no current value on average, nor at all in a branch that raises
    no result: Lemma 8(2) of docs/interpretations.md, at the root. *)
From Surely Require Import Prelude Base.Polynomials.
From Surely Require Import Interpretation.Meaning Interpretation.Shapes Interpretation.Bounds.
From Surely Require Import Interpretation.Cases Interpretation.Validity Interpretation.Decrease.
From Surely Require Import Interpretation.Values Interpretation.CaseFacts.
From Surely Require Import Interpretation.ValidityFacts Interpretation.DecreaseFacts.
From Surely Require Import Interpretation.Numeric Interpretation.Graded Interpretation.Enclosures.
From Surely Require Import Interpretation.CurrentValues.

Lemma single_dist v : is_dist [(1, v)].
Proof. split; [now intros q t [[= <- _] | []] | easy]. Qed.

Section Rule.
Variables (st : state) (P : subproblem) (I : interpretation).
Variables (i : nat) (r : rule) (s : nat -> term).
Hypothesis Hwf : wf_system st.
Hypothesis Hvalid : valid_interpretation st P I.
Hypothesis Hjoints : joints I = [].
Hypothesis Hr : nth_error (rules st) i = Some r.
Hypothesis Husable : In i (usable P).
Hypothesis Hanf : is_anf st (subst s (lhs r)) = true.

Let HI := valid_wf _ _ _ Hvalid.
Let Hin := nth_error_In _ _ Hr.
Notation u := (subst s (lhs r)).
Notation m := (root_meaning I (lhs r)).
Notation of_branch t j := (current st I (subst s t) j).

(** At the point, the bounds of the case [c] hold for this instance of the rule. *)
Record covers_instance (j : nat) (c : region) (point : factor -> Q) : Prop := {
  instance_admissible : admissible I point;
  instance_holds : rule_holds I r j c;
  left_enclosed : forall p, is_nonneg p = true ->
    encloses point (applied I c LeftSide p (lhs r)) (at_arguments I p u);
  branch_described : forall q t, In (q, t) (branches r) ->
    describes point (term_bounds I c RightSide t j) (of_branch t j) }.

Lemma instance_covered j : (j < dimension I)%nat -> claims_at I r j = true ->
  exists cs c point, cases_of_rule st I i j = Ok cs /\ In c cs /\ covers_instance j c point.
Proof using All.
  intros Hj Hclaims.
  destruct (valid_rules _ _ _ Hvalid i r j Hr Husable Hj Hclaims) as (cs & Hcs & H).
  destruct (cases_cover st I HI (valid_shaped _ _ _ Hvalid) s _ _ _ cs Hjoints Hcs)
    as (c & point & Hc & [Hpoint Hvariables] & Hnameless).
  pose proof (point_nonneg _ _ Hpoint) as Hnonneg. pose proof (lhs_not_variable st Hwf r Hin) as Hl.
  exists cs, c, point. do 2 (split; [assumption |]). split; [assumption | auto | |].
  - intros p. apply (applied_encloses st); try assumption.
    destruct (lhs r) as [x |]; [now destruct (Hl x) | reflexivity].
  - intros q t Ht. apply (term_described st P); try assumption. intros x Hx.
    apply (anf_binds_normal st s (lhs r) x Hl Hanf), (branch_variables st Hwf r q t Hin Ht), Hx.
Qed.

Lemma result_covered j F : result_at m j = Some F ->
  exists cs c point, cases_of_rule st I i j = Ok cs /\ In c cs /\ covers_instance j c point /\
    eval point (lower (applied I c LeftSide F (lhs r))) <= at_arguments I F u /\
    forall q t, In (q, t) (branches r) ->
      up (of_branch t j) <= eval point (upper_polynomial (term_bounds I c RightSide t j)).
Proof using All.
  intros HF. destruct (instance_covered j) as (cs & c & point & Hcs & Hc & H);
    [exact (result_in_dimension st I HI _ j F HF) | unfold claims_at; now rewrite HF |].
  exists cs, c, point. do 3 (split; [assumption |]). destruct H as [_ Hholds Hleft Hright].
  split; [apply Hleft, (result_formula_nonneg st I HI _ j F HF) |]. intros q t Ht.
  destruct (branch_bounded _ _ _ _ Hholds F q t HF Ht) as (U & random & HU & _).
  rewrite (upper_polynomial_eq _ _ _ HU). apply (proj2 (Hright q t Ht) U random HU).
Qed.

Lemma least_kept j q t : is_least_at m j = true -> In (q, t) (branches r) ->
  at_arguments I (data_at m j) u <= lo (of_branch t j).
Proof using All.
  intros Hleast Ht. destruct (le_lt_dec (dimension I) j) as [Hj | Hj].
  { unfold data_at. rewrite nth_overflow; [apply lo_nonneg |].
    unfold root_meaning. now rewrite (data_length _ _ _ (meanings_wf st I HI _)). }
  destruct (instance_covered j Hj) as (_ & c & point & _ & _ & [Hpoint Hholds Hleft Hright]).
  { unfold claims_at. now destruct (result_at m j). }
  destruct (keeps_least _ _ _ _ Hholds Hleast) as (U & HU & Hdominates).
  apply Hleft in HU; [| apply (data_formula_nonneg st I HI)].
  specialize (Hdominates q t Ht point Hpoint). destruct (Hright q t Ht) as [Hlower _]. lra.
Qed.

Lemma result_kept_on_average j F : result_at m j = Some F ->
  expect (branches r) (fun t => up (of_branch t j)) <= at_arguments I F u.
Proof using All.
  intros HF.
  destruct (result_covered j F HF)
    as (_ & c & point & _ & _ & [Hpoint Hholds _ _] & Hleft & Hright).
  eapply Qle_trans; [| exact Hleft].
  eapply Qle_trans; [| exact (mean_bounded _ _ _ _ Hholds F point HF Hpoint)].
  apply expect_le; [exact (branches_dist st Hwf r Hin) | exact Hright].
Qed.

Lemma result_kept_if_sure j F q t : result_at m j = Some F -> In (q, t) (branches r) ->
  (grade (of_branch t j) <= own_grade m j)%nat /\
  ((own_grade m j <= 0)%nat -> up (of_branch t j) <= at_arguments I F u).
Proof using All.
  intros HF Ht.
  destruct (result_covered j F HF)
    as (_ & c & point & _ & _ & [Hpoint Hholds _ Hright] & Hleft & _).
  destruct (branch_bounded _ _ _ _ Hholds F q t HF Ht) as (U & random & HU & Hsure).
  destruct (proj2 (Hright q t Ht) U random HU) as [Hup Hgrade]. unfold own_grade.
  destruct (is_sure_at m j); [| destruct (is_empty random); split; lia].
  destruct (Hsure eq_refl) as [-> Hdominates]. specialize (Hdominates point Hpoint).
  split; [exact Hgrade | lra].
Qed.

Lemma result_not_raised j F q t : result_at m j = Some F -> In (q, t) (branches r) ->
  raises_no_result st I i t = true -> up (of_branch t j) <= at_arguments I F u.
Proof using All.
  intros HF Ht Hraises.
  destruct (result_covered j F HF) as (cs & c & point & Hcs & Hc & [Hpoint _ _ _] & Hleft & Hright).
  pose proof (raises_no_result_ok st I i t j F Hraises (result_in_dimension st I HI _ j F HF)) as H.
  rewrite (rule_at_nth st i r Hr), Hcs in H. destruct (H HF) as (? & [= <-] & Hdominates).
  specialize (Hdominates c Hc point Hpoint). specialize (Hright q t Ht). lra.
Qed.

(** [d] is over the branches of the rule, but may weigh them otherwise. *)
Lemma redex_descends b d : (b <= 1)%nat ->
  (forall q v, In (q, v) d -> exists p t, In (p, t) (branches r) /\ v = subst s t /\
     (b = O \/ raises_no_result st I i t = true)) ->
  (forall j F, result_at m j = Some F ->
     expect d (fun v => up (current st I v j)) <= at_arguments I F u) ->
  term_descends st I b d u (fun v => v).
Proof using All.
  intros Hb Hd Hmean j.
  assert (Hpending : is_normal st u = false)
    by exact (move_not_normal _ _ _ _ (move_root st i r s _ Hr eq_refl (fun _ => Hanf))).
  assert (Hshape : exists f ts, u = Fun f ts /\ m = meaning_of I f /\ has_arity I f ts = true).
  { destruct (Hwf r Hin) as (Hlhs & Hl & _).
    destruct (lhs r) as [x | f ts]; [now destruct (Hl x) |].
    exists f, (map (subst s) ts). repeat split. unfold has_arity.
    rewrite (signature_is st I HI), (Hlhs f ts (subterms_self _)), map_length. apply Nat.eqb_refl. }
  destruct Hshape as (f & ts & Eu & Em & Harity). rewrite Eu.
  apply (root_descends st P I Hvalid); rewrite <- ?Eu, <- ?Em; try assumption.
  - intros Hleast q v (p & t & Ht & -> & _)%Hd. exact (least_kept j p t Hleast Ht).
  - intros F HF. split; [now apply Hmean |]. intros q v (p & t & Ht & -> & Hfirm)%Hd.
    destruct (result_kept_if_sure j F p t HF Ht) as [Hgrade Hsure]. split; [assumption |].
    destruct Hfirm as [-> | Hraises]; [assumption | intros _; now apply (result_not_raised j F p)].
Qed.

Theorem rule_descends : term_descends st I 0 (map_dist (subst s) (branches r)) u (fun v => v).
Proof using All.
  apply redex_descends; [lia | |].
  - intros q v (t & Ht & ->)%in_map_dist. exists q, t. auto.
  - intros j F HF. rewrite expect_map. now apply result_kept_on_average.
Qed.

Theorem branch_descends q t : In (q, t) (branches r) -> raises_no_result st I i t = true ->
  term_descends st I 1 [(1, subst s t)] u (fun v => v).
Proof using All.
  intros Ht Hraises. apply redex_descends; [lia | |].
  - intros p v [[= _ <-] | []]. exists q, t. auto.
  - intros j F HF. apply expect_at_most; [apply single_dist |].
    intros p v [[= _ <-] | []]. now apply (result_not_raised j F q).
Qed.
End Rule.
