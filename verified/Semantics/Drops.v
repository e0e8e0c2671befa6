(** Lemma 9 of docs/chains.md: a fair capital cannot be likely to drop infinitely often.

    The gambler adds a bounded and strictly concave function of the capital [Y]. That loses in
    expectation whenever [Y] may drop, and the loss is saved up. So if [Y] stays bounded, the
    savings do not. *)
From Coq Require Import List Arith QArith Lia Lqa Classical_Prop.
From Surely Require Import Spec Base.Numbers Base.Sequences Semantics.NullSets.
Import ListNotations.

Definition lack (y : Q) : Q := / (1 + y).

Lemma lack_positive y : 0 <= y -> 0 < lack y.
Proof. intros H. apply Qinv_lt_0_compat. lra. Qed.

Lemma lack_antitone y z : 0 <= y <= z -> lack z <= lack y.
Proof.
  intros H. apply Qle_minus_iff.
  setoid_replace (lack y + - lack z) with ((z - y) * (lack y * lack z))
    by (unfold lack; field; lra).
  repeat apply Qmult_le_0_compat; try apply Qlt_le_weak, lack_positive; lra.
Qed.

(** By how much [lack z] exceeds the tangent at [y]. *)
Definition bend (y z : Q) : Q := (y - z) * (y - z) * lack z * (lack y * lack y).

Lemma lack_tangent y z : 0 <= y -> 0 <= z ->
  lack z == lack y + lack y * lack y * (y - z) + bend y z.
Proof. intros Hy Hz. unfold bend, lack. field. lra. Qed.

Lemma product_le a b c d : 0 <= a <= b -> 0 <= c <= d -> 0 <= a * c <= b * d.
Proof. intros. nra. Qed.

Lemma bend_nonneg y z : 0 <= y -> 0 <= z -> 0 <= bend y z.
Proof.
  intros Hy%lack_positive Hz%lack_positive. unfold bend. generalize (y - z). intros x.
  apply Qmult_le_0_compat; [apply Qmult_le_0_compat |]; nra.
Qed.

Definition least_bend (gap y : Q) : Q := gap * gap * lack y * (lack y * lack y).

Lemma least_bend_positive gap y : 0 < gap -> 0 <= y -> 0 < least_bend gap y.
Proof. intros Hgap Hy%lack_positive. unfold least_bend. now repeat apply Qmult_lt_0_compat. Qed.

Lemma least_bend_le gap y z top : 0 < gap -> 0 <= z -> z + gap <= y <= top ->
  least_bend gap top <= bend y z.
Proof.
  intros Hgap Hz Hy. pose proof (lack_positive top). pose proof (lack_antitone y top).
  pose proof (lack_antitone z top). unfold least_bend, bend.
  apply product_le; repeat apply product_le; lra.
Qed.

Lemma least_bend_antitone gap y z : 0 < gap -> 0 <= y <= z -> least_bend gap z <= least_bend gap y.
Proof.
  intros Hgap H. pose proof (lack_positive z). pose proof (lack_antitone y z H). unfold least_bend.
  apply product_le; repeat apply product_le; lra.
Qed.

Lemma expect_lack d F y : is_dist d -> 0 <= y -> (forall v, 0 <= F v) -> expect d F <= y ->
  lack y + expect d (fun v => bend y (F v)) <= expect d (fun v => lack (F v)).
Proof.
  intros Hd Hy HF Hmean. set (slope := lack y * lack y).
  rewrite (expect_ext d (fun v => lack (F v))
    (fun v => (lack y + slope * y) + (- slope) * F v + bend y (F v)))
    by (intros; rewrite (lack_tangent y) by auto; unfold slope; ring).
  rewrite 2 expect_plus, expect_const, expect_scale by assumption.
  assert (0 <= slope) by (unfold slope; generalize (lack y); intros; nra). nra.
Qed.

Section Drops.
Context {choice : Type} (law : choice -> dist).
Notation event := (choice * term)%type.
Variables (Y : list event -> Q) (marked : list event -> choice -> bool) (gap chance : Q).
Hypothesis Hfair : fair law Y.
Hypothesis Hgap : 0 < gap.
Hypothesis Hchance : 0 < chance.
Hypothesis Hdrops : forall h c, marked h c = true ->
  exists p v, In (p, v) (law c) /\ chance <= p /\ Y (h ++ [(c, v)]) + gap <= Y h.

Definition saving (h : list event) (c : choice) : Q :=
  if marked h c then chance * least_bend gap (Y h) else 0.

Fixpoint savings (latest_first : list event) : Q :=
  match latest_first with [] => 0 | e :: h => savings h + saving (rev h) (fst e) end.

Definition hedged (h : list event) : Q := Y h + (1 - lack (Y h)) + savings (rev h).

Lemma savings_snoc h e : savings (rev (h ++ [e])) = savings (rev h) + saving h (fst e).
Proof using. rewrite rev_unit. simpl. now rewrite rev_involutive. Qed.

Lemma saving_nonneg h c : 0 <= saving h c.
Proof using Hfair Hgap Hchance.
  unfold saving. destruct (marked h c); [| lra].
  apply Qlt_le_weak, Qmult_lt_0_compat, least_bend_positive, Hfair; assumption.
Qed.

Lemma hedged_parts h : 0 <= Y h /\ 0 <= 1 - lack (Y h) /\ 0 <= savings (rev h).
Proof using Hfair Hgap Hchance.
  pose proof (fair_nonneg _ _ Hfair h) as HY. repeat split; [assumption | |].
  - assert (lack (Y h) <= 1) by (apply (lack_antitone 0); lra). lra.
  - induction (rev h) as [|e l IH]; simpl; [| pose proof (saving_nonneg (rev l) (fst e))]; lra.
Qed.

Lemma saving_is_lost h c : is_dist (law c) ->
  saving h c <= expect (law c) (fun v => bend (Y h) (Y (h ++ [(c, v)]))).
Proof using Hfair Hgap Hchance Hdrops.
  intros Hc. pose proof (fair_nonneg _ _ Hfair) as HY. unfold saving.
  destruct (marked h c) eqn:E; [| apply expect_at_least; auto using bend_nonneg].
  destruct (Hdrops h c E) as (p & v & Hv & Hp & Hdrop).
  eapply Qle_trans; [| apply le_sum with (a := (p, v)); [| assumption]].
  - apply product_le; simpl; [lra |]. split; [now apply Qlt_le_weak, least_bend_positive |].
    apply least_bend_le; auto. lra.
  - intros [q u] Hu%Hc. simpl. apply Qmult_le_0_compat; [lra | now apply bend_nonneg].
Qed.

Lemma hedged_fair : fair law hedged.
Proof using Hfair Hgap Hchance Hdrops.
  split; [intros h; pose proof (hedged_parts h); unfold hedged; lra |].
  intros h c Hc. pose proof (fair_nonneg _ _ Hfair) as HY.
  pose proof (fair_step _ _ Hfair h c Hc) as Hstep. pose proof (saving_is_lost h c Hc) as Hlost.
  pose proof (expect_lack _ _ _ Hc (HY h) (fun v => HY _) Hstep) as Hlack. cbv beta in Hlack.
  rewrite (expect_ext _ _ (fun v =>
    Y (h ++ [(c, v)]) + (-1) * lack (Y (h ++ [(c, v)])) + (1 + savings (rev h) + saving h c)))
    by (intros; unfold hedged; rewrite savings_snoc; simpl; ring).
  rewrite 2 expect_plus, expect_scale, expect_const by assumption. unfold hedged. lra.
Qed.

Lemma savings_grow run m n : (m <= n)%nat ->
  savings (rev (first m run)) <= savings (rev (first n run)).
Proof using Hfair Hgap Hchance.
  induction 1 as [| n _ IH]; [lra |]. rewrite first_snoc, savings_snoc.
  pose proof (saving_nonneg (first n run) (fst (run n))). lra.
Qed.

Lemma hedged_unbounded run : often (fun n => marked (first n run) (fst (run n)) = true) ->
  unbounded (fun n => hedged (first (S n) run)).
Proof using Hfair Hgap Hchance.
  intros Hoften B. apply NNPP. intros Hpoor.
  assert (Hbelow : forall n, Y (first (S n) run) <= B /\ savings (rev (first (S n) run)) <= B).
  { intros n. destruct (Qlt_le_dec (hedged (first (S n) run)) B) as [H | H]; [| exfalso; eauto].
    pose proof (hedged_parts (first (S n) run)). unfold hedged in H. lra. }
  assert (HB : 0 <= B) by (pose proof (hedged_parts (first 1 run)); pose proof (Hbelow O); lra).
  set (each := chance * least_bend gap B).
  assert (Hsaved : forall k, exists n, each * Q_of_nat k <= savings (rev (first (S n) run))).
  { induction k as [|k [m Hm]]; [exists O; rewrite Qmult_0_r; apply hedged_parts |].
    destruct (Hoften (S m)) as ([|n] & Hn & Hmarked); [lia |]. exists (S n).
    rewrite first_snoc, savings_snoc, Q_of_nat_S, Qmult_plus_distr_r, Qmult_1_r.
    apply Qplus_le_compat; [eapply Qle_trans; [exact Hm | now apply savings_grow] |].
    unfold saving. rewrite Hmarked. apply Qmult_le_l, least_bend_antitone; try assumption.
    split; [apply Hfair | apply Hbelow]. }
  destruct (archimedes B each) as [k Hk]; [now apply Qmult_lt_0_compat, least_bend_positive |].
  destruct (Hsaved k) as [n Hn]. pose proof (Hbelow n). lra.
Qed.
End Drops.
