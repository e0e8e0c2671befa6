(** The current value of a term: Lemma 8 of docs/interpretations.md, with guards. *)
From Coq Require Import Qminmax.
From Surely Require Import Prelude Base.Polynomials.
From Surely Require Import Interpretation.Meaning Interpretation.Bounds Interpretation.Values.
From Surely Require Import Interpretation.Numeric Interpretation.Graded Interpretation.Enclosures.
From Surely Require Import Interpretation.ValidityFacts Interpretation.Stuck.
From Surely Require Import Interpretation.Arguments Interpretation.RightSides.

Section CurrentValues.
Variables (st : state) (P : subproblem) (I : interpretation).

Fixpoint current (t : term) (j : nat) {struct t} : number :=
  match t with
  | Var _ => fixed (val I t j)
  | Fun f ts =>
      if is_normal st t then fixed (val I t j)
      else if has_arity I f ts then
        call_number (meaning_of I f)
          (fun i => nth i (map current ts) (fun k => fixed (blank I k))) j
      else missing
  end.
Definition currents (ts : list term) (i : nat) : nat -> number :=
  nth i (map current ts) (fun k => fixed (blank I k)).

(** [A[t]] *)
Definition current_annotated (t : term) : number :=
  formula_number (atoms (root_meaning I t)) (annotated (root_meaning I t)) (currents (arguments t)).

Lemma currents_nth ts i : currents ts i = current (nth i ts (Var 0)).
Proof using. apply (map_nth current ts (Var 0)). Qed.

Lemma currents_elsewhere ls a a' rs k j : k <> length ls ->
  currents (ls ++ a' :: rs) k j = currents (ls ++ a :: rs) k j.
Proof using. intros Hk. now rewrite !currents_nth, (nth_elsewhere ls rs a a'). Qed.

Lemma current_normal t j : is_normal st t = true -> current t j = fixed (val I t j).
Proof using. destruct t; [reflexivity |]. cbn [current]. now intros ->. Qed.

Lemma current_pending f ts j : is_normal st (Fun f ts) = false ->
  current (Fun f ts) j =
    if has_arity I f ts then call_number (meaning_of I f) (currents ts) j else missing.
Proof using. cbn [current]. now intros ->. Qed.

Lemma current_degree t j k : (degree (current t j) k <= 2)%nat.
Proof using.
  destruct t as [| f ts]; cbn [current]; [simpl; lia |]. destruct (is_normal _ _); [simpl; lia |].
  destruct (has_arity I f ts); [apply call_degree | reflexivity].
Qed.

Lemma current_grade t j k : degree (current t j) k = grade (current t j).
Proof using.
  destruct t; [reflexivity |]. cbn [current].
  destruct (is_normal _ _); [| destruct (has_arity _ _ _)]; reflexivity.
Qed.

Lemma missing_improved t j : improves missing (current t j).
Proof using. split; [apply (lo_nonneg (current t j)) | apply current_degree | simpl; lia]. Qed.

Hypothesis Hwf : wf_system st.
Hypothesis Hvalid : valid_interpretation st P I.
Let HI := valid_wf _ _ _ Hvalid.

(** * Terms in argument normal form *)

Lemma formula_in_anf u p : is_anf st u = true -> is_nonneg p = true ->
  equals (formula_number (atoms (root_meaning I u)) p (currents (arguments u)))
         (at_arguments I p u).
Proof using Hvalid.
  intros Hanf. apply equals_formula_number; [| apply (meaning_atoms_nonneg st I HI)]. intros i j.
  rewrite currents_nth, values_of_nth.
  destruct (nth_in_or_default i (arguments u) (Var 0)) as [Hin | ->];
    [rewrite current_normal by apply (proj1 (forallb_forall _ _) Hanf _ Hin) |];
    apply equals_fixed, (val_nonneg st I HI).
Qed.

Lemma annotated_in_anf u : is_anf st u = true -> up (current_annotated u) == annotated_value I u.
Proof using Hvalid.
  intros Hanf. apply (formula_in_anf u _ Hanf), (annotated_formula_nonneg st I HI).
Qed.

Lemma call_in_anf f ts j : is_anf st (Fun f ts) = true ->
  let m := meaning_of I f in let A := call_number m (currents ts) j in
  lo A == (if is_least_at m j then at_arguments I (data_at m j) (Fun f ts) else 0) /\
  match result_at m j with
  | Some p => up A == at_arguments I p (Fun f ts) /\ forall k, degree A k = own_grade m j
  | None => forall k, degree A k = 2%nat
  end.
Proof using Hvalid.
  intros Hanf m. cbn [lo up degree call_number assembled].
  unfold least_number, result_number. split.
  - destruct (is_least_at m j); [| reflexivity].
    apply (formula_in_anf _ _ Hanf (data_formula_nonneg st I HI f j)).
  - destruct (result_at m j) as [p |] eqn:Hp; [| unfold own_grade; now destruct (is_sure_at m j)].
    apply (result_formula_nonneg st I HI) in Hp.
    destruct (formula_in_anf _ _ Hanf Hp) as (_ & Hup & Hcertain). split; [exact Hup |].
    intros _. apply Nat.max_l. etransitivity; [apply Nat.eq_le_incl, Hcertain | lia].
Qed.

(** A term that turns out to be a normal form only improves its bounds. *)
Lemma call_improved f ts j : has_arity I f ts = true ->
  improves (call_number (meaning_of I f) (currents ts) j) (current (Fun f ts) j).
Proof using Hwf Hvalid.
  intros Harity. destruct (is_normal st (Fun f ts)) eqn:Hnormal.
  2:{ rewrite current_pending, Harity by assumption. split; auto using Qle_refl. }
  rewrite current_normal by assumption.
  destruct (call_in_anf f ts j (normal_anf _ _ Hnormal)) as [Hlo Hup].
  pose proof (val_nonneg st I HI (Fun f ts) j) as Hpos. split; cbn [fixed lo up degree]; [| lia |].
  - rewrite fixed_value, Hlo by assumption.
    destruct (is_least_at _ j); [rewrite val_fun by assumption; apply Qle_refl | assumption].
  - destruct (result_at _ j) as [p |] eqn:Hp; [intros _ | rewrite Hup; lia].
    rewrite fixed_value, (proj1 Hup) by assumption. now apply (normal_within_result st P).
Qed.

(** * Instances: Lemma 8(1) *)
Section Instance.
Variables (c : region) (point : factor -> Q) (s : nat -> term).
Hypothesis Hpoint : forall y, 0 <= point y.
Hypothesis Hvariables : forall x j, eval point (of_variable c x j) == val I (s x) j.
Hypothesis Hnameless : forall t j, name_of c t j = None.

Let Good t j b := binds_normal_forms st s t -> describes point b (current (subst s t) j).

Lemma arguments_described t args : binds_normal_forms st s t ->
  good_arguments Good (arguments t) args ->
  forall i j, describes point (args i j) (currents (map (subst s) (arguments t)) i j).
Proof using.
  intros Ht H i j. specialize (H i j).
  destruct (nth_error _ i) as [u |] eqn:E; [| rewrite H; apply describes_unknown].
  rewrite currents_nth, (nth_error_nth _ _ _ (map_nth_error (subst s) _ _ E)). apply H.
  intros x Hx. apply Ht. destruct t; [now destruct i |].
  apply in_flat_map. eauto using nth_error_In.
Qed.

Lemma variable_described x j : Good (Var x) j (exactly (of_variable c x j)).
Proof using Hvalid Hvariables.
  intros H. pose proof (H x (in_eq _ _)) as Hnormal. cbn [subst].
  rewrite current_normal by assumption. pose proof (val_nonneg st I HI (s x) j) as Hpos.
  split; [| intros ? ? [= <- <-]]; simpl; rewrite Hvariables, fixed_value by assumption;
    auto using Qle_refl.
Qed.

Lemma root_described f ts args j : has_arity I f ts = true -> good_arguments Good ts args ->
  Good (Fun f ts) j (root_bounds I c RightSide f ts args j).
Proof using Hwf Hvalid Hpoint Hnameless.
  intros Harity Hargs Ht. unfold root_bounds. rewrite Hnameless.
  eapply describes_improved;
    [| apply call_improved; now rewrite (has_arity_length I f _ ts) by apply map_length].
  eapply describes_call; [assumption | now apply (arguments_described (Fun f ts)) | apply HI].
Qed.

Lemma term_described t j : binds_normal_forms st s t ->
  describes point (term_bounds I c RightSide t j) (current (subst s t) j).
Proof using Hwf Hvalid Hpoint Hvariables Hnameless.
  apply (term_bounds_good I c RightSide Good);
    [intros u k _; apply describes_unknown | exact variable_described | exact root_described].
Qed.

Lemma annotated_described t : is_variable t = false -> binds_normal_forms st s t ->
  describes point (annotated_bounds I c RightSide t) (current_annotated (subst s t)).
Proof using Hwf Hvalid Hpoint Hvariables Hnameless.
  destruct t as [| f ts]; [easy |]. intros _ Ht. unfold annotated_bounds, applied.
  edestruct (bounds_at_good I c RightSide Good) as (args & -> & Hargs);
    [intros u k _; apply describes_unknown | exact variable_described | exact root_described |].
  apply describes_formula; [assumption | now apply (arguments_described (Fun f ts)) | |].
  - apply (meaning_atoms_nonneg st I HI).
  - apply (annotated_formula_nonneg st I HI).
Qed.
End Instance.

(** * Steps: Lemma 8(2) *)
Section Step.
Variables (b : nat) (d : dist).
Hypothesis Hb : (b <= 1)%nat.
Hypothesis Hd : is_dist d.

(** Every coordinate of the current value descends if [t] becomes [after v], with [v] from [d]. *)
Definition term_descends (t : term) (after : term -> term) : Prop :=
  forall j, descends b d (current t j) (fun v => current (after v) j).

Lemma root_descends f ts j : let u := Fun f ts in let m := meaning_of I f in
  is_anf st u = true -> is_normal st u = false -> has_arity I f ts = true ->
  (is_least_at m j = true ->
     forall q v, In (q, v) d -> at_arguments I (data_at m j) u <= lo (current v j)) ->
  (forall p, result_at m j = Some p ->
     expect d (fun v => up (current v j)) <= at_arguments I p u /\
     forall q v, In (q, v) d -> (grade (current v j) <= own_grade m j)%nat /\
       ((own_grade m j <= b)%nat -> up (current v j) <= at_arguments I p u)) ->
  descends b d (current u j) (fun v => current v j).
Proof using Hvalid Hb.
  intros u m Hanf Hpending Harity Hleast Hresult. unfold u.
  rewrite current_pending, Harity by assumption.
  destruct (call_in_anf f ts j Hanf) as [Hlo Hup]. fold m u in Hlo, Hup |- *.
  set (A := call_number m (currents ts) j) in *. clearbody A.
  assert (Hrises : forall q v, In (q, v) d -> lo A <= lo (current v j)).
  { intros q v Hv. rewrite Hlo. destruct (is_least_at m j); [eauto | apply lo_nonneg]. }
  destruct (result_at m j) as [p |].
  - destruct Hup as [Hup Hdegree], (Hresult p eq_refl) as [Hmean Heach].
    split; [| now rewrite Hup]. intros q v Hv. destruct (Heach q v Hv) as [Hgrade Hfalls].
    split; [eauto | intros k | now rewrite Hdegree, Hup].
    now rewrite Hdegree, current_grade.
  - split; [| rewrite Hup; lia]. intros q v Hv.
    split; [eauto | intros k; rewrite Hup; apply current_degree | rewrite Hup; lia].
Qed.

Lemma currents_descend ls a rs after : term_descends a after -> forall j,
  descends b d (currents (ls ++ a :: rs) (length ls) j)
    (fun v => currents (ls ++ after v :: rs) (length ls) j).
Proof using.
  intros H j. eapply develops_ext; [intros v |]; rewrite currents_nth, nth_middle;
    [reflexivity | apply H].
Qed.

Lemma context_descends u : is_normal st u = false -> term_descends u (fun v => v) ->
  forall position t, subterm_at t position = Some u -> term_descends t (replace_at t position).
Proof using All.
  intros Hpending Hu. induction position as [|i rest IH]; intros t Ht.
  { injection Ht as ->. now destruct u. }
  assert (Hwhole : is_normal st t = false).
  { apply not_true_iff_false. intros H.
    now rewrite (normal_subterm st t u H (subterm_at_in _ _ _ Ht)) in Hpending. }
  apply subterm_at_cons in Ht as (f & ls & a & rs & -> & _ & Ha%IH & E). intros j.
  eapply develops_ext; [intros v; now rewrite E |]. rewrite current_pending by assumption.
  destruct (has_arity I f _) eqn:Harity.
  - eapply descends_improved; [assumption.. | | intros v; apply call_improved].
    + apply (call_descends b d Hb Hd (length ls) _
        (fun v => currents (ls ++ replace_at a rest v :: rs)));
        [intros; now apply currents_elsewhere | now apply currents_descend].
    + rewrite <- Harity. apply has_arity_length. now rewrite !app_length.
  - eapply descends_improved; [assumption.. | now apply develops_refl |].
    intros v. apply missing_improved.
Qed.

Lemma annotated_descends u t i rest : is_normal st u = false -> term_descends u (fun v => v) ->
  subterm_at t (i :: rest) = Some u ->
  descends b d (current_annotated t) (fun v => current_annotated (replace_at t (i :: rest) v)).
Proof using All.
  intros Hpending Hu (f & ls & a & rs & -> & _ & Ha & E)%subterm_at_cons.
  eapply develops_ext; [intros v; now rewrite E |].
  unfold current_annotated, root_meaning. cbn [arguments].
  apply (formula_descends b d Hb Hd (length ls) _
    (fun v => currents (ls ++ replace_at a rest v :: rs)));
    [intros v k j; apply currents_elsewhere |].
  exact (currents_descend ls a rs _ (context_descends u Hpending Hu rest a Ha)).
Qed.
End Step.
End CurrentValues.
