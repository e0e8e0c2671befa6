(** Values are never negative. Where there are case analyses, they are whole numbers. *)
From Surely Require Import Prelude Base.Polynomials Interpretation.Meaning.

Lemma proper_nonneg d arity n p : is_proper d arity n p = true -> is_nonneg p = true.
Proof. now intros [H _]%andb_true_iff. Qed.

Lemma atom_value_nonneg point a : 0 <= atom_value point a.
Proof.
  unfold atom_value. destruct (Qle_bool _ _) eqn:E; [| lra].
  apply Qle_bool_iff in E. destruct (is_test a); lra.
Qed.

Lemma with_atoms_nonneg x l :
  (forall i j, 0 <= x i j) -> forall y, 0 <= with_atoms x (atom_values x l) y.
Proof.
  intros Hx [i j | n]; [apply Hx |]. simpl.
  destruct (nth_in_or_default n (atom_values x l) 0) as [H | ->]; [| lra].
  revert H. generalize (nth n (atom_values x l) 0). intros q.
  induction l as [|a l IH] using rev_ind; [easy |]. unfold atom_values. rewrite fold_left_app.
  intros [H | [<- | []]]%in_app_or; auto using atom_value_nonneg.
Qed.

Lemma formula_value_nonneg l p x :
  is_nonneg p = true -> (forall i j, 0 <= x i j) -> 0 <= formula_value l p x.
Proof. intros Hp Hx. apply eval_nonneg; auto using with_atoms_nonneg. Qed.

Lemma values_of_cases I ts i :
  values_of I ts i = blank I \/ exists t, In t ts /\ values_of I ts i = val I t.
Proof.
  rewrite values_of_nth. destruct (nth_in_or_default i ts (Var 0)) as [H | ->]; eauto.
Qed.

(** * Whole numbers *)

Definition whole (q : Q) : Prop := exists z, q == inject_Z z.

Lemma whole_eq p q : p == q -> whole q -> whole p.
Proof. intros E [z H]. exists z. now rewrite E. Qed.

Lemma whole_integer z : whole (z # 1).
Proof. now exists z. Qed.

Lemma whole_plus p q : whole p -> whole q -> whole (p + q).
Proof. intros [y Hy] [z Hz]. exists (y + z)%Z. now rewrite inject_Z_plus, Hy, Hz. Qed.

Lemma whole_times p q : whole p -> whole q -> whole (p * q).
Proof. intros [y Hy] [z Hz]. exists (y * z)%Z. now rewrite inject_Z_mult, Hy, Hz. Qed.

Lemma whole_minus p q : whole p -> whole q -> whole (p - q).
Proof. intros Hp [z Hz]. apply whole_plus; [assumption |]. exists (- z)%Z. now rewrite Hz. Qed.

Lemma whole_gap p q : whole p -> whole q -> p < q -> p + 1 <= q.
Proof. intros [y ->] [z ->]. unfold Qlt, Qle. simpl. lia. Qed.

Lemma whole_formula x flags known p : (forall i j, whole (x i j)) ->
  Forall2 (fun flag q => flag = true -> whole q) flags known ->
  is_whole_formula flags p = true -> whole (eval (with_atoms x known) p).
Proof.
  intros Hx Hknown [Hc Hy]%andb_true_iff. induction p as [|[m c] p IH]; [apply whole_integer |].
  apply andb_true_iff in Hc as [Hc%Z.eqb_eq Hp]. cbn [factors flat_map fst] in Hy.
  rewrite forallb_app in Hy. apply andb_true_iff in Hy as [Hm Hy]. rewrite eval_cons.
  apply whole_plus; [apply whole_times | auto]; clear IH.
  - apply Z.mod_divide in Hc as [z Hz]; [| easy]. exists z. unfold Qeq. simpl. lia.
  - induction m as [|y m IH]; [apply whole_integer |]. apply andb_true_iff in Hm as [Hflag Hm].
    apply whole_times; [| now apply IH]. destruct y as [i j | n]; [apply Hx |].
    clear - Hknown Hflag. revert n Hflag. induction Hknown; intros [|n]; simpl in *; auto; easy.
Qed.

Lemma whole_atom_values x l : (forall i j, whole (x i j)) ->
  Forall2 (fun flag q => flag = true -> whole q) (whole_atoms l) (atom_values x l).
Proof.
  intros Hx. induction l as [|a l IH] using rev_ind; [constructor |].
  unfold whole_atoms, atom_values. rewrite !fold_left_app. apply Forall2_app; [exact IH |].
  constructor; [| constructor]. unfold atom_value.
  destruct (Qle_bool _ _), (is_test a); auto using whole_integer.
  intros [Hp Hq]%andb_true_iff. apply whole_minus; now apply (whole_formula _ _ _ _ Hx IH).
Qed.

Section Values.
Variables (st : state) (I : interpretation).
Hypothesis HI : wf_interpretation st I.

Lemma data_formula_nonneg f j : is_nonneg (data_at (meaning_of I f) j) = true.
Proof using HI. eapply proper_nonneg, (meanings_wf st I HI). Qed.

Lemma result_formula_nonneg f j p : result_at (meaning_of I f) j = Some p -> is_nonneg p = true.
Proof using HI. intros H. eapply proper_nonneg, result_proper, H. apply (meanings_wf st I HI). Qed.

Lemma annotated_formula_nonneg f : is_nonneg (annotated (meaning_of I f)) = true.
Proof using HI. eapply proper_nonneg, annotated_proper, (meanings_wf st I HI). Qed.

Lemma result_in_dimension f j p : result_at (meaning_of I f) j = Some p -> (j < dimension I)%nat.
Proof using HI.
  intros H. apply Nat.nle_gt. intros Hj. unfold result_at in H. rewrite nth_overflow in H; [easy |].
  now rewrite (results_length _ _ _ (meanings_wf st I HI f)).
Qed.

Lemma blank_nonneg j : 0 <= blank I j.
Proof using HI.
  apply eval_nonneg; [intros _; lra |]. pose proof (shapes_proper st I HI) as H.
  destruct (shapes I) as [|S rest]; [now destruct j |]. eapply proper_nonneg, H. now left.
Qed.

Lemma val_nonneg t j : 0 <= val I t j.
Proof using HI.
  revert j. induction t as [x | f ts IH] using term_induction; [apply blank_nonneg |].
  cbn [val]. destruct (has_arity I f ts); [| apply blank_nonneg]. intros j.
  apply (formula_value_nonneg _ _ (values_of I ts)); [apply data_formula_nonneg |]. intros i k.
  destruct (values_of_cases I ts i) as [-> | (t & Ht & ->)]; auto using blank_nonneg.
Qed.

Lemma values_of_nonneg ts i j : 0 <= values_of I ts i j.
Proof using HI. rewrite values_of_nth. apply val_nonneg. Qed.

Lemma at_arguments_nonneg p u : is_nonneg p = true -> 0 <= at_arguments I p u.
Proof using HI. intros Hp. apply formula_value_nonneg; auto using values_of_nonneg. Qed.

Lemma annotated_value_nonneg u : 0 <= annotated_value I u.
Proof using HI. apply at_arguments_nonneg, annotated_formula_nonneg. Qed.

Lemma val_whole t j : analyses I <> [] -> whole (val I t j).
Proof using HI.
  intros Hcases. destruct (shapes_unguarded st I HI) as [Hshapes | [? _]]; [| easy].
  destruct (data_whole st I HI) as [| Hdata]; [easy |].
  assert (Hblank : forall k, whole (blank I k)).
  { unfold blank. rewrite Hshapes. intros [|]; apply whole_integer. }
  revert j. induction t as [x | f ts IH] using term_induction; [assumption |].
  cbn [val]. destruct (has_arity I f ts); [| assumption]. intros j.
  assert (Hts : forall i k, whole (values_of I ts i k)).
  { intros i k. destruct (values_of_cases I ts i) as [-> | (t & Ht & ->)]; auto. }
  apply (whole_formula _ _ _ _ Hts (whole_atom_values _ _ Hts)). unfold data_at.
  destruct (in_dec Nat.eq_dec f (listed I)) as [Hf%Hdata | Hf%(unlisted_default st I HI)].
  - destruct (nth_in_or_default j (data (meaning_of I f)) []) as [H | ->]; [| reflexivity].
    exact (proj1 (forallb_forall _ _) Hf _ H).
  - rewrite Hf. destruct (mem f _); simpl; now rewrite nth_repeat.
Qed.
End Values.
