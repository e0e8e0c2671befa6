(** Powers of rationals, and what holds for all large numbers. *)
From Surely Require Import Prelude.

Fixpoint power (b : Q) (n : nat) : Q := match n with O => 1 | S n' => b * power b n' end.

Global Instance power_proper : Morphisms.Proper (Qeq ==> eq ==> Qeq) power.
Proof. intros a b E n _ <-. induction n as [|n IH]; simpl; [| rewrite IH, E]; reflexivity. Qed.

Lemma power_add b m n : power b (m + n) == power b m * power b n.
Proof. induction m as [|m IH]; simpl; [| rewrite IH]; ring. Qed.

Lemma power_product a b n : power (a * b) n == power a n * power b n.
Proof. induction n as [|n IH]; simpl; [| rewrite IH]; ring. Qed.

Lemma power_one n : power 1 n == 1.
Proof. induction n as [|n IH]; simpl; [| rewrite IH]; ring. Qed.

Lemma power_mul b m n : power b (m * n) == power (power b n) m.
Proof. induction m as [|m IH]; simpl; [| rewrite power_add, IH]; reflexivity. Qed.

Lemma power_of_nat m n : power (Q_of_nat m) n == Q_of_nat (m ^ n).
Proof. induction n as [|n IH]; simpl; [| rewrite Q_of_nat_mul, IH]; reflexivity. Qed.

Lemma power_pos b n : 0 < b -> 0 < power b n.
Proof. intros Hb. induction n; simpl; nra. Qed.

Lemma power_at_most_one b n : 0 < b <= 1 -> power b n <= 1.
Proof. intros Hb. induction n; simpl; nra. Qed.

Lemma bernoulli b n : 1 <= b -> 1 + (b - 1) * Q_of_nat n <= power b n.
Proof.
  intros Hb. induction n as [|n IH]; cbn [power]; [change (Q_of_nat 0) with 0; lra |].
  rewrite Q_of_nat_S. pose proof (Q_of_nat_nonneg n).
  assert (1 <= power b n) by nra. nra.
Qed.

Lemma power_at_least_one b n : 1 <= b -> 1 <= power b n.
Proof. intros Hb. induction n; simpl; nra. Qed.

Lemma natural_power_positive n k : (1 <= n)%nat -> 1 <= Q_of_nat (n ^ k).
Proof. intros Hn. apply (Q_of_nat_le 1). pose proof (Nat.pow_nonzero n k). lia. Qed.

(** * Large numbers *)

Definition eventually (P : nat -> Prop) : Prop := exists n0, forall n, (n0 <= n)%nat -> P n.

Lemma always (P : nat -> Prop) : (forall n, P n) -> eventually P.
Proof. now exists O. Qed.

Lemma eventually_mono (P P' : nat -> Prop) :
  eventually P -> (forall n, P n -> P' n) -> eventually P'.
Proof. intros [n0 H] Himp. exists n0. auto. Qed.

Lemma eventually_and P P' : eventually P -> eventually P' -> eventually (fun n => P n /\ P' n).
Proof. intros [a Ha] [b Hb]. exists (a + b)%nat. split; [apply Ha | apply Hb]; lia. Qed.

Lemma eventually_all {A} (P : A -> nat -> Prop) l :
  (forall a, In a l -> eventually (P a)) -> eventually (fun n => forall a, In a l -> P a n).
Proof.
  induction l as [|a l IH]; intros H; [now apply always |].
  eapply eventually_mono; [apply (eventually_and _ _ (H a (in_eq a l)) (IH (fun b Hb =>
    H b (in_cons a b l Hb)))) |]. intros n [Ha Hl] b [<- | Hb]; auto.
Qed.

Lemma eventually_some P : eventually P -> exists n, P n.
Proof. intros [n H]. exists n. auto. Qed.

Lemma eventually_from m : eventually (le m).
Proof. now exists m. Qed.

Lemma eventually_large q eps : 0 < eps -> eventually (fun n => q < eps * Q_of_nat n).
Proof.
  intros Heps. destruct (archimedes q eps Heps) as [m Hm]. exists m. intros n Hn%Q_of_nat_le. nra.
Qed.

(** Halves [n], and takes one factor from each half. *)
Lemma power_outgrows b k : 1 < b ->
  forall c, eventually (fun n => c * Q_of_nat (n ^ k) <= power b n).
Proof.
  intros Hb. assert (Hb1 : 1 <= b) by lra. induction k as [|k IH]; intros c.
  - apply (eventually_mono _ _ (eventually_large c (b - 1) ltac:(lra))). intros n Hn.
    pose proof (bernoulli b n Hb1). change (Q_of_nat (n ^ 0)) with 1. lra.
  - destruct (archimedes c (b - 1) ltac:(lra)) as [a Ha].
    destruct (IH (Q_of_nat (a * 3 ^ S k))) as [m0 Hm0]. exists (2 * m0 + 2)%nat. intros n Hn.
    assert (exists m r, n = m + m + r /\ r < 2)%nat as (m & r & E & Hr).
    { exists (n / 2)%nat, (n mod 2)%nat. pose proof (Nat.div_mod n 2).
      pose proof (Nat.mod_upper_bound n 2). lia. }
    specialize (Hm0 m ltac:(lia)). rewrite <- Q_of_nat_mul in Hm0.
    assert (Hle : (a * n ^ S k <= a * 3 ^ S k * m ^ k * m)%nat).
    { transitivity (a * (3 * m) ^ S k)%nat; [apply Nat.mul_le_mono_l, Nat.pow_le_mono_l; lia |].
      rewrite Nat.pow_mul_l, (Nat.pow_succ_r' m). lia. }
    apply Q_of_nat_le in Hle. rewrite Q_of_nat_mul, (Q_of_nat_mul _ m) in Hle.
    pose proof (Q_of_nat_nonneg (a * 3 ^ S k * m ^ k)). pose proof (Q_of_nat_nonneg (n ^ S k)).
    pose proof (bernoulli b m Hb1). pose proof (Q_of_nat_nonneg m).
    pose proof (power_at_least_one b r Hb1). pose proof (power_at_least_one b m Hb1).
    set (x := Q_of_nat (a * 3 ^ S k * m ^ k)) in *. set (y := Q_of_nat (n ^ S k)) in *.
    rewrite E, !power_add.
    apply Qle_trans with ((b - 1) * (Q_of_nat a * y)); [clear - Ha H0; nra |].
    apply Qle_trans with (x * ((b - 1) * Q_of_nat m)); [clear - Hle Hb; nra |].
    apply Qle_trans with (x * power b m); [clear - H H1; nra |].
    apply Qle_trans with (power b m * power b m); [clear - Hm0 H4; nra |].
    assert (Hsquare : 0 <= power b m * power b m) by (clear; nra). clear - Hsquare H3. nra.
Qed.
