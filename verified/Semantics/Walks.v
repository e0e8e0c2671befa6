(** Potentials for a weight that changes by bounded steps. Each is bounded, and lies above a line
    with a slope of at least 0, so that a bound on the mean change carries over to it. They take
    the place of optional stopping. *)
From Coq Require Import Qminmax.
From Surely Require Import Prelude.

Lemma sum_above_line {A} (chance change value : A -> Q) l a b :
  sum chance l == 1 -> (forall o, In o l -> 0 <= chance o /\ a * change o + b <= value o) ->
  a * sum (fun o => chance o * change o) l + b <= sum (fun o => chance o * value o) l.
Proof.
  intros Htotal H.
  apply Qle_trans with (sum (fun o => a * (chance o * change o) + b * chance o) l).
  - rewrite sum_plus, !sum_scale, Htotal. lra.
  - apply sum_le. intros o [Hchance Hvalue]%H. nra.
Qed.

Lemma square_bounded c D : - c <= D <= c -> D * D <= c * c.
Proof. nra. Qed.

(** A multiple of [2Ky - y^2], capped at [K]. It loses at most 1 in a fair step. *)
Theorem fair_walk_potential c start goal : 0 < start -> exists f limit,
  (forall y, f y <= limit) /\ (forall y, y <= 0 -> f y <= 0) /\ goal < f start /\
  forall y, exists a, 0 <= a /\ forall D, - c <= D <= c -> a * D + (f y - 1) <= f (y + D).
Proof.
  intros Hstart. assert (Hc : 0 < c * c + 1) by nra.
  assert (exists e, 0 < e /\ e * (c * c) <= 1) as (e & He & Hsmall).
  { exists (/ (c * c + 1)). pose proof (Qinv_lt_0_compat _ Hc).
    pose proof (Qmult_inv_r (c * c + 1)). split; lra. }
  assert (Hes : 0 < e * start) by nra.
  assert (exists K, start <= K /\ goal < e * start * K) as (K & HK & Hgoal).
  { destruct (archimedes goal _ Hes) as [n Hn]. exists (Q_of_nat n + start).
    pose proof (Q_of_nat_nonneg n). split; nra. }
  set (gap y := Qmax 0 (K - y)).
  assert (Hgap : forall y, 0 <= K - y /\ gap y == K - y \/ K - y <= 0 /\ gap y == 0).
  { intros y. unfold gap. destruct (Q.max_spec 0 (K - y)); lra. }
  clearbody gap. exists (fun y => e * (K * K - gap y * gap y)), (e * (K * K)). repeat split.
  - intros y. apply Qmult_le_l; [assumption |]. clear. nra.
  - intros y Hy. assert (K * K <= gap y * gap y) by (apply square_bounded; destruct (Hgap y); lra).
    clear - H He. nra.
  - assert (E : gap start == K - start) by (destruct (Hgap start); lra). rewrite E.
    clear - Hgoal HK Hes. nra.
  - intros y. assert (Hy : 0 <= gap y) by (destruct (Hgap y); lra).
    exists (2 * e * gap y). split; [clear - He Hy; nra |]. intros D HD%square_bounded.
    assert (Hnext : gap (y + D) * gap (y + D) <= (gap y - D) * (gap y - D)).
    { destruct (Hgap (y + D)) as [H | [_ ->]]; [| generalize (gap y - D); clear; intros; nra].
      apply square_bounded. destruct (Hgap y); lra. }
    apply (Qmult_le_l _ _ e He) in HD, Hnext. lra.
Qed.

Lemma inverse_antitone a b : 0 < a -> a <= b -> / b <= / a.
Proof.
  intros Ha Hb. apply Qle_shift_inv_l; [assumption |].
  rewrite Qmult_comm. apply Qle_shift_div_r; lra.
Qed.

(** [1 - K / (K + y)]. It loses nothing in a step that gains [1 / width] in the mean. *)
Theorem drifting_walk_potential c width : 0 <= c -> 0 < width -> exists f,
  (forall y, f y <= 1) /\ (forall y, y <= 0 -> f y <= 0) /\ (forall y, 0 < y -> 0 < f y) /\
  (forall y z, y <= z -> f y <= f z) /\
  forall y, 0 <= y -> exists a, 0 <= a /\
    forall D, - c <= D <= c -> a * width * D + (f y - a) <= f (y + D).
Proof.
  intros Hc Hwidth. assert (Hwc : 0 <= width * (c * c)) by (apply Qmult_le_0_compat; nra).
  assert (exists K, c + 1 + width * (c * c) <= K) as [K HK] by (eexists; apply Qle_refl).
  set (f y := 1 - K * / (K + Qmax 0 y)).
  assert (Habove : forall y z, 0 < K + y -> y <= Qmax 0 z -> 1 - K * / (K + y) <= f z).
  { intros y z Hy Hz. unfold f.
    assert (H : / (K + Qmax 0 z) <= / (K + y)) by (apply inverse_antitone; lra).
    apply (Qmult_le_l _ _ K) in H; lra. }
  exists f. repeat split.
  - intros y. unfold f. pose proof (Q.le_max_l 0 y).
    assert (0 <= K * / (K + Qmax 0 y)) by (apply Qle_shift_div_l; lra). lra.
  - intros y Hy. unfold f. rewrite Q.max_l, Qplus_0_r, Qmult_inv_r; lra.
  - intros y Hy. unfold f. rewrite Q.max_r by lra.
    assert (K * / (K + y) < 1) by (apply Qlt_shift_div_r; lra). lra.
  - intros y z Hyz. pose proof (Q.le_max_l 0 y). apply Habove; [lra | now apply Q.max_le_compat_l].
  - intros y Hy. assert (Hr : 0 < / (K + y)) by (apply Qinv_lt_0_compat; lra).
    set (a := K * / (K + y) * / (K + y) * / width).
    assert (Ha : 0 <= a).
    { pose proof (Qinv_lt_0_compat _ Hwidth). repeat apply Qmult_le_0_compat; lra. }
    exists a. split; [assumption |]. intros D HD.
    eapply Qle_trans; [| apply (Habove (y + D)); [lra | apply Q.le_max_r]].
    assert (Hrest : 0 <= a * (1 - width * (D * D) / (K + (y + D)))).
    { apply Qmult_le_0_compat; [assumption |].
      enough (width * (D * D) / (K + (y + D)) <= 1) by lra. apply Qle_shift_div_r; [lra |].
      pose proof (proj2 (Qmult_le_l _ _ _ Hwidth) (square_bounded c D HD)). lra. }
    apply Qle_minus_iff, (Qle_trans _ _ _ Hrest), Qle_lteq. right.
    unfold f, a. rewrite (Q.max_r 0 y Hy). field. lra.
Qed.
