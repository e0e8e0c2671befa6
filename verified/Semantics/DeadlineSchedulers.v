(** Each scheduler has deadlines that it is unlikely to miss, unless it stops taking counted steps.
    So [ends_in_time] implies the [AST] of Spec.v. *)
From Coq Require Import Classical_Prop.
From Surely Require Import Prelude Base.Sequences Semantics.Schedulers Semantics.Deadlines.

(** The sum of [F i] over all [i] below [k]. *)
Fixpoint sum_below (k : nat) (F : nat -> Q) : Q :=
  match k with O => 0 | S k' => F O + sum_below k' (fun i => F (S i)) end.

Lemma sum_below_le k : forall F G, (forall i, (i < k)%nat -> F i <= G i) ->
  sum_below k F <= sum_below k G.
Proof.
  induction k as [|k IH]; intros F G H; [easy |].
  apply Qplus_le_compat; [| apply IH; intros]; apply H; lia.
Qed.

Lemma sum_below_zero k : sum_below k (fun _ => 0) == 0.
Proof. induction k as [|k IH]; simpl; lra. Qed.

Fixpoint halved (q : Q) (i : nat) : Q := match i with O => q | S j => halved ((1 # 2) * q) j end.

Lemma halved_positive i : forall q, 0 < q -> 0 < halved q i.
Proof. induction i as [|i IH]; intros q Hq; [| apply IH]; simpl; lra. Qed.

Lemma sum_halved k : forall q, 0 <= q -> sum_below k (halved q) <= 2 * q.
Proof.
  induction k as [|k IH]; intros q Hq; [simpl; lra |].
  change (q + sum_below k (halved ((1 # 2) * q)) <= 2 * q). specialize (IH ((1 # 2) * q)). lra.
Qed.

Lemma nearly_largest (F : nat -> Q) delta : (forall n, 0 <= F n <= 1) -> 0 < delta ->
  exists m, forall n, F n <= F m + delta.
Proof.
  intros HF [k Hk]%(archimedes 1). apply NNPP. intros Hnone.
  enough (exists m, delta * Q_of_nat k <= F m) as [m Hm] by (specialize (HF m); lra).
  clear Hk. induction k as [|k [m Hm]].
  - exists O. specialize (HF O). change (Q_of_nat 0) with 0. lra.
  - apply NNPP. intros Hsmall. apply Hnone. exists m. intros n. apply Qnot_lt_le. intros Hn.
    apply Hsmall. exists n. rewrite Q_of_nat_S. lra.
Qed.

Lemma rising_above (D : nat -> nat) : exists D', rising D' /\ forall i, (D i <= D' i)%nat.
Proof.
  exists (fix total i := (D i + match i with O => O | S j => total j end)%nat).
  split; [induction 1 | intros [|i]]; lia.
Qed.

Lemma mean_combined a b d : forall F G,
  mean d (fun i t => a * F i t + b * G i t) == a * mean d F + b * mean d G.
Proof.
  induction d as [|[p t] d IH]; intros F G; simpl; [ring |].
  rewrite (IH (fun i => F (S i)) (fun i => G (S i))). ring.
Qed.

Lemma mean_mono d F G : is_dist d -> (forall i t, F i t <= G i t) -> mean d F <= mean d G.
Proof. intros [Hpos _] H. apply mean_le. eauto. Qed.

Lemma mean_sum_below d k : is_dist d -> forall F,
  mean d (fun b u => sum_below k (fun i => F i b u)) <= sum_below k (fun i => mean d (F i)).
Proof.
  intros Hd. induction k as [|k IH]; intros F; cbn [sum_below].
  - rewrite mean_expect, expect_const; easy.
  - eapply Qle_trans; [| apply Qplus_le_r, (IH (fun i => F (S i)))].
    rewrite <- (Qmult_1_l (mean d (F O))), <- (Qmult_1_l (mean d (fun b u => sum_below k _))).
    rewrite <- mean_combined. apply mean_mono; [assumption | intros; lra].
Qed.

Section Scheduler.
Variables (R : system) (sch : scheduler R).
Hypothesis Hwf : wf_system R.
Notation chance := (prob_counted R sch).

Lemma picked_dist h t c d : pick R sch h t = Some (c, d) -> is_dist d.
Proof using Hwf.
  intros E. pose proof (pick_legal R sch h t) as H. rewrite E in H. now apply (step_dist R Hwf t c).
Qed.

Lemma chance_range n : forall k h t, 0 <= chance k n h t <= 1.
Proof using Hwf.
  intros k h t. split.
  2: { eapply Qle_trans; [now apply counted_le_worst | now apply worst_chance_range]. }
  revert k h t. induction n as [|n IH]; intros [|k] h t; try easy. cbn [prob_counted].
  destruct (pick R sch h t) as [[c d] |] eqn:E; [apply picked_dist in E | easy].
  rewrite <- (expect_const d 0 E). now apply expect_le_mean.
Qed.

Lemma chance_none n h t : chance 0 n h t = 1.
Proof using. now destruct n. Qed.

Lemma chance_mono n : forall n' k k' h t, (n <= n')%nat -> (k' <= k)%nat ->
  chance k n h t <= chance k' n' h t.
Proof using Hwf.
  induction n as [|n IH]; intros n' k [|k'] h t Hn Hk;
    try (rewrite chance_none; apply chance_range);
    (destruct k as [|k]; [lia |]); [apply (chance_range n') |].
  destruct n' as [|n']; [lia |]. cbn [prob_counted].
  destruct (pick R sch h t) as [[c d] |] eqn:E; [apply picked_dist in E | easy].
  apply mean_mono; [assumption |]. intros i u. apply IH; destruct (Qeq_bool c 0); lia.
Qed.

(** The probability that counted step [i] is among the first [last] steps, but is late. *)
Definition late (D : nat -> nat) (last : nat) (h : history) (t : term) (i : nat) : Q :=
  chance (S i) last h t - chance (S i) (D i) h t.

Lemma late_nonneg D last h t k : (forall i, i < k -> D i <= last)%nat ->
  0 <= sum_below k (late D last h t).
Proof using Hwf.
  intros HD. rewrite <- (sum_below_zero k) at 1. apply sum_below_le. intros i Hi%HD.
  pose proof (chance_mono _ _ (S i) (S i) h t Hi (le_n _)). unfold late. lra.
Qed.

Lemma late_after_step r D last h t d k :
  pick R sch h t = Some (cost r, d) -> (forall i, 0 < D i)%nat ->
  mean d (fun b u => sum_below (S k - counts r) (late (later r D) last ((t, b) :: h) u)) <=
  sum_below (S k) (late D (S last) h t).
Proof using Hwf.
  intros E HD. pose proof (picked_dist _ _ _ _ E) as Hd.
  eapply Qle_trans;
    [apply (mean_sum_below d _ Hd (fun i b u => late (later r D) last ((t, b) :: h) u i)) |].
  assert (Hstep : forall i, mean d (fun b u => late (later r D) last ((t, b) :: h) u i) <=
                            late D (S last) h t (counts r + i)).
  { intros i. unfold late, later. specialize (HD (counts r + i)%nat).
    destruct (D _) as [|m]; [lia |]. replace (S m - 1)%nat with m by lia. cbn [prob_counted].
    rewrite E. replace (if Qeq_bool (cost r) 0 then _ else _) with (S i)
      by (unfold counts, is_free; now destruct (Qeq_bool _ _)).
    assert (Hminus : forall x y, x - y == 1 * x + -1 * y) by (intros; ring).
    rewrite Hminus, <- mean_combined. apply mean_mono; [assumption | intros; lra]. }
  eapply Qle_trans; [apply sum_below_le; intros i _; apply Hstep |].
  unfold counts. destruct (is_free r) eqn:Hfree; [apply Qle_refl |].
  replace (S k - 1)%nat with k by lia. cbn [sum_below Nat.add].
  enough (0 <= late D (S last) h t 0) by lra.
  assert (Hsure : 1 <= chance 1 (S last) h t).
  { cbn [prob_counted]. unfold is_free in Hfree. rewrite E, Hfree, <- (expect_const d 1 Hd).
    apply expect_le_mean; [assumption |]. intros. now rewrite chance_none. }
  pose proof (chance_range (D O) 1 h t). unfold late. lra.
Qed.

(** A run with [k] counted steps misses no deadline, or one of these steps is late. *)
Lemma in_time_or_late n : forall k D last h t, rising D -> (n <= k)%nat ->
  (forall i, i < k -> D i <= last)%nat ->
  chance k last h t <= in_time R D n t + sum_below k (late D last h t).
Proof using Hwf.
  induction n as [|n IH]; intros k D last h t HD Hk Hlast;
    pose proof (late_nonneg D last h t k Hlast) as Hlate.
  { pose proof (chance_range last k h t). simpl. lra. }
  destruct k as [|k]; [lia |]. pose proof (in_time_nonneg R D (S n) t) as Htime.
  destruct (Nat.eq_dec (D O) O) as [Hmissed | Hopen].
  { assert (Hrest : 0 <= sum_below k (fun i => late D last h t (S i))).
    { rewrite <- (sum_below_zero k) at 1. apply sum_below_le. intros i Hi. unfold late.
      pose proof (chance_mono (D (S i)) last (S (S i)) _ h t (Hlast (S i) ltac:(lia)) (le_n _)).
      lra. }
    pose proof (chance_mono last last (S k) 1 h t (le_n _) ltac:(lia)).
    cbn [sum_below]. unfold late at 1. rewrite Hmissed. change (chance 1 0 h t) with 0. lra. }
  destruct last as [|last]; [specialize (Hlast O); lia |]. cbn [prob_counted].
  pose proof (pick_legal R sch h t) as Hstep. destruct (pick R sch h t) as [[c d] |] eqn:E; [| lra].
  apply step_move in Hstep as (i & Hm & ->). set (r := rule_at R i) in *.
  eapply Qle_trans; [| apply Qplus_le_compat;
    [exact (in_time_move R Hwf D n t i d Hopen Hm) | apply (late_after_step r D last h t d k E)]].
  2: { intros j. specialize (HD O j). lia. }
  assert (Hplus : forall x y, x + y == 1 * x + 1 * y) by (intros; ring).
  rewrite <- mean_expect, Hplus, <- mean_combined. apply mean_mono; [eauto using move_dist |].
  intros b u. rewrite <- Hplus.
  replace (if Qeq_bool (cost r) 0 then _ else _) with (S k - counts r)%nat
    by (unfold counts, is_free; destruct (Qeq_bool _ _); lia).
  pose proof (counts_at_most_one r) as Hcounts.
  apply IH; [now apply later_rising | lia |].
  intros j Hj. specialize (Hlast (counts r + j)%nat). unfold later. fold r. lia.
Qed.

Theorem ends_under_scheduler t eps : ends_in_time R t -> 0 < eps ->
  exists k, forall n, chance k n [] t <= eps.
Proof using Hwf.
  intros Hends Heps. set (quarter := (1 # 4) * eps).
  assert (Hquarter : 0 < quarter) by (unfold quarter; lra).
  destruct (some_function (fun i m => forall n,
    chance (S i) n [] t <= chance (S i) m [] t + halved quarter i)) as [enough Henough].
  { intros i. apply (nearly_largest (fun n => chance (S i) n [] t));
      auto using chance_range, halved_positive. }
  destruct (rising_above enough) as (D & HD & Habove), (Hends D quarter HD Hquarter) as [k Hk].
  exists k. intros n. set (last := (n + D k)%nat).
  apply Qle_trans with (chance k last [] t); [apply chance_mono; lia |].
  eapply Qle_trans; [apply (in_time_or_late k k D); auto; intros i Hi; specialize (HD i k); lia |].
  assert (Hlate : sum_below k (late D last [] t) <= sum_below k (halved quarter)).
  { apply sum_below_le. intros i _. specialize (Henough i last).
    pose proof (chance_mono _ _ (S i) _ [] t (Habove i) (le_n _)). unfold late. lra. }
  pose proof (sum_halved k quarter (Qlt_le_weak _ _ Hquarter)). unfold quarter in *. lra.
Qed.
End Scheduler.
