(** The expected value of a polynomial without atoms at the results of a call, from bounds on the
    outcomes of its arguments. This is the argument of Lemma 6(2) for numbers. *)
From Surely Require Import Prelude Base.Polynomials Semantics.Bounds Semantics.Evaluation.
From Surely Require Import Semantics.EvaluationFacts Interpretation.Growth
  Interpretation.Polynomial.

(** The product of the factors of [m] that read argument [i], if that is [t]. *)
Definition share (value : term -> nat -> Q) (m : monomial) (i : nat) (t : term) : Q :=
  fold_right (fun y rest => match y with Coordinate k j => if k =? i then value t j else 1 |
    Atom _ => 1 end * rest)
             1 m.

Lemma product_over_ones ts : forall phi, (forall i t, phi i t == 1) -> product_over phi ts == 1.
Proof. induction ts as [|t ts IH]; intros phi H; simpl; [| rewrite H, IH]; easy. Qed.

Lemma product_over_times ts : forall phi psi,
  product_over (fun i t => phi i t * psi i t) ts == product_over phi ts * product_over psi ts.
Proof.
  induction ts as [|t ts IH]; intros phi psi; simpl; [ring |].
  rewrite (IH (fun i => phi (S i)) (fun i => psi (S i))). ring.
Qed.

Lemma product_over_one (g : term -> Q) ts : forall k t, nth_error ts k = Some t ->
  product_over (fun i u => if k =? i then g u else 1) ts == g t.
Proof.
  induction ts as [|u ts IH]; intros [|k] t H; try easy; simpl in *.
  - injection H as ->. rewrite product_over_ones by easy. ring.
  - rewrite (IH k t H). ring.
Qed.

Lemma product_over_mono ts : forall phi psi,
  (forall i t, nth_error ts i = Some t -> 0 <= phi i t <= psi i t) ->
  0 <= product_over phi ts <= product_over psi ts.
Proof.
  induction ts as [|t ts IH]; intros phi psi H; simpl; [lra |].
  pose proof (H O t eq_refl).
  specialize (IH (fun i => phi (S i)) (fun i => psi (S i)) (fun i => H (S i))).
  nra.
Qed.

Lemma product_of_shares value m ts :
  (forall y, In y m -> exists i j, y = Coordinate i j /\ (i < length ts)%nat) ->
  product_over (share value m) ts == eval_monomial (argument_point value ts) m.
Proof.
  induction m as [|y m IH]; intros H; [now apply product_over_ones |].
  destruct (H y) as (k & j & -> & Hk%(nth_error_nth' ts (Var 0))); [now left |].
  simpl. rewrite Hk, <- IH, <- (product_over_one (fun u => value u j) ts k _ Hk)
    by (simpl in H; auto).
  apply product_over_times.
Qed.

Lemma share_unread value m i t : ~ In i (map argument_read m) -> share value m i t == 1.
Proof.
  induction m as [|y m IH]; simpl; intros H; [reflexivity |]. rewrite IH by tauto.
  destruct y as [k j |]; [destruct (Nat.eqb_spec k i); [tauto |] |]; reflexivity.
Qed.

Section Expectation.
Variables (st : state) (value W : term -> nat -> Q) (n f : nat) (ts : list term).
Hypothesis Hwf : wf_system st.
Hypothesis Hinnermost : is_innermost st = true.
Hypothesis value_nonneg : forall t j, 0 <= value t j.

Lemma share_nonneg m i t : 0 <= share value m i t.
Proof using value_nonneg.
  induction m as [|y m IH]; simpl; [lra |]. apply Qmult_le_0_compat; [| assumption].
  now destruct y as [k j |]; [destruct (k =? i) |].
Qed.

Lemma expected_share m i t : NoDup (map argument_read m) ->
  (forall j, In (Coordinate i j) m -> of_outcome st (fun v => value v j) n t <= W t j) ->
  of_outcome st (share value m i) n t <= share W m i t.
Proof using Hwf.
  unfold of_outcome.
  induction m as [|y m IH]; intros Hm H; [now apply (value_at_const st _ Hwf 1) |].
  apply NoDup_cons_iff in Hm as [Hy Hm].
  assert (Hskip :
    value_at st (is_normal st) (fun u => 1 * share value m i u) n t <= 1 * share W m i t).
  { rewrite value_at_scale, !Qmult_1_l by easy. apply IH; simpl in H; auto. }
  destruct y as [k j |]; [| exact Hskip]. unfold share. cbn [fold_right].
  destruct (Nat.eqb_spec k i) as [-> |]; [| exact Hskip]. fold (share W m i t).
  rewrite share_unread, Qmult_1_r by assumption. eapply Qle_trans; [| apply H; now left].
  apply value_at_le; [assumption |]. intros u. fold (share value m i u).
  rewrite share_unread by assumption. lra.
Qed.

(** Each factor of [p] reads an argument, whose outcomes have the property [Bounds]. *)
Definition reads_only (Bounds : term -> nat -> Prop) (p : polynomial) : Prop :=
  forall y, In y (factors p) -> exists i j t, y = Coordinate i j /\ nth_error ts i = Some t /\
  Bounds t j.

Lemma result_arguments u : result_of st (Fun f ts) u -> exists vs, u = Fun f vs /\
  length vs = length ts /\
  forall i t, nth_error ts i = Some t ->
    exists v, nth_error vs i = Some v /\ reaches st t v /\ is_normal st v = true.
Proof using.
  intros (g & us & vs & [= <- <-] & -> & H). exists vs. split; [reflexivity |].
  induction H as [| t v l l' Hv _ [Hlength IH]]; [split; [easy | now intros [|]] |].
  split; [simpl; congruence |]. intros [|i] u; simpl; [intros [= <-]; eauto | apply IH].
Qed.

Lemma expected_multilinear p : is_nonneg p = true -> multilinear p = true ->
  reads_only (fun t j => of_outcome st (fun v => value v j) n t <= W t j) p ->
  of_result st (fun u => eval (argument_point value (arguments u)) p) n (Fun f ts) <=
  eval (argument_point W ts) p.
Proof using Hwf Hinnermost value_nonneg.
  unfold is_nonneg, multilinear. rewrite !forallb_forall. intros Hp Hlinear Hread.
  eapply Qle_trans; [apply (value_at_sum st (is_anf st) Hwf
    (fun b u => snd b * eval_monomial (argument_point value (arguments u)) (fst b))) |].
  apply sum_le. intros [m c] Hb. cbn [fst snd].
  pose proof (proj1 (Qle_bool_iff _ _) (Hp _ Hb)) as Hc.
  rewrite value_at_scale, !(Qmult_comm c) by assumption. apply Qmult_le_compat_r; [| assumption].
  pose proof (fun y Hy => Hread y (proj2 (in_flat_map _ _ _) (ex_intro _ (m, c) (conj Hb Hy))))
    as Hm.
  assert (Hrange : forall y, In y m -> exists i j, y = Coordinate i j /\ (i < length ts)%nat).
  { intros y (i & j & t & -> & Ht & _)%Hm. exists i, j.
    split; [easy | apply nth_error_Some; congruence]. }
  apply Qle_trans with
    (of_result st (fun u => product_over (share value m) (arguments u)) n (Fun f ts)).
  { apply of_result_le_on; try easy. intros u (vs & -> & Hlength & _)%result_arguments.
    cbn [arguments]. rewrite product_of_shares; [apply Qle_refl | now rewrite Hlength]. }
  eapply Qle_trans; [apply of_result_product; auto using share_nonneg |].
  rewrite <- product_of_shares by assumption. apply product_over_mono. intros i t Ht.
  split; [apply value_at_nonneg, share_nonneg |].
  apply expected_share; [exact (proj1 (distinct_nodup _) (Hlinear _ Hb)) |].
  intros j (i' & j' & t' & [= <- <-] & Ht' & H)%Hm. congruence.
Qed.

Lemma surely_at_most p u : is_nonneg p = true ->
  reads_only (fun t j => forall v, reaches st t v -> is_normal st v = true ->
    value v j <= W t j) p ->
  result_of st (Fun f ts) u -> eval (argument_point value (arguments u)) p <=
    eval (argument_point W ts) p.
Proof using value_nonneg.
  intros Hp Hread (vs & -> & _ & Hvs)%result_arguments.
  apply eval_mono; [assumption | now apply argument_point_nonneg |].
  intros y (i & j & t & -> & Ht & H)%Hread. destruct (Hvs i t Ht) as (v & Hv & Hreach & Hnormal).
  simpl. rewrite Ht, Hv. auto.
Qed.
End Expectation.
