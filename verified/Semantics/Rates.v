(** The order and the product of bounds, and the classes of functions that they stand for. *)
From Coq Require Import Arith Lia Bool.
From Surely Require Import Certificate Semantics.State.
Local Open Scope nat_scope.

(** * The order *)

Lemma bound_le_refl a : bound_le a a = true.
Proof. destruct a; simpl; auto using Nat.leb_refl. Qed.

Lemma bound_le_total a b : bound_le a b = false -> bound_le b a = true.
Proof. destruct a, b; simpl; try easy. rewrite Nat.leb_le, Nat.leb_gt. lia. Qed.

Lemma bound_le_max_l a b : bound_le a (bound_max a b) = true.
Proof. unfold bound_max. destruct (bound_le a b) eqn:E; auto using bound_le_refl. Qed.

Lemma bound_le_max_r a b : bound_le b (bound_max a b) = true.
Proof. unfold bound_max. destruct (bound_le a b) eqn:E; auto using bound_le_refl, bound_le_total. Qed.

Definition degree_limit : nat := 2 ^ 32.
Global Opaque degree_limit.

(** The growth of a product. *)
Definition times (a b : bound) : bound :=
  match a, b with
  | PolyBound j, PolyBound k => if j + k <? degree_limit then PolyBound (j + k) else ExpBound
  | _, _ => bound_max a b
  end.

(** * Rates *)

Lemma power_positive n k : 1 <= n -> 1 <= n ^ k.
Proof. intros H. pose proof (Nat.pow_nonzero n k). lia. Qed.

Lemma le_two_power n : n < 2 ^ n.
Proof. apply Nat.pow_gt_lin_r. lia. Qed.

Lemma two_power_mono m n : m <= n -> 2 ^ m <= 2 ^ n.
Proof. now apply Nat.pow_le_mono_r. Qed.

Lemma rate_positive C k n : 1 <= n -> 1 <= rate C k n.
Proof. intros H. destruct C; apply power_positive; lia. Qed.

Lemma rate_mono C j k m n : j <= k -> 1 <= m <= n -> rate C j m <= rate C k n.
Proof.
  intros Hk Hn. destruct C; unfold rate; repeat apply two_power_mono; apply Nat.pow_le_mono; lia.
Qed.

(** [b] is in the class [C]. For [FiniteBound] this says as much as for [DoubleExpBound]. *)
Definition grows (C : bound) (b : nat -> nat) : Prop :=
  exists c k, forall n, 1 <= n -> b n <= c * rate C k n.

Lemma grows_rate C c k : grows C (fun n => c * rate C k n).
Proof. now exists c, k. Qed.

Lemma grows_le C a b : grows C b -> (forall n, 1 <= n -> a n <= b n) -> grows C a.
Proof. intros (c & k & Hb) H. exists c, k. intros n Hn. now rewrite H, Hb. Qed.

Lemma grows_from_two C k b : (forall n, 2 <= n -> b n <= rate C k n) -> grows C b.
Proof.
  intros H. exists (S (b 1)), k. intros n Hn. pose proof (rate_positive C k n Hn).
  destruct (Nat.eq_dec n 1) as [-> | Hne]; [nia |]. rewrite H; lia.
Qed.

Lemma grows_const C c : grows C (fun _ => c).
Proof. exists c, 0. intros n Hn%(rate_positive C 0). nia. Qed.

Lemma grows_size : grows (PolyBound 1) (fun n => n).
Proof. exists 1, 0. simpl. lia. Qed.

Lemma grows_scale C e b : grows C b -> grows C (fun n => e * b n).
Proof. intros (c & k & H). exists (e * c), k. intros n Hn%H. nia. Qed.

Lemma grows_plus C a b : grows C a -> grows C b -> grows C (fun n => a n + b n).
Proof.
  intros (c & j & Ha) (d & k & Hb). exists (c + d), (j + k). intros n Hn.
  rewrite Nat.mul_add_distr_r, (Nat.add_le_mono _ _ _ _ (Ha n Hn) (Hb n Hn)).
  apply Nat.add_le_mono; apply Nat.mul_le_mono_l, rate_mono; lia.
Qed.

Lemma grows_weaken B C b : bound_le B C = true -> grows B b -> grows C b.
Proof.
  intros Hle (c & k & H). exists c, (match B with PolyBound d => d | _ => k end). intros n Hn.
  rewrite H by assumption. apply Nat.mul_le_mono_l.
  assert (Hup : forall x y, x <= y -> x <= 2 ^ y) by (intros x y; pose proof (le_two_power y); lia).
  destruct B, C; try discriminate; unfold rate; auto.
  apply Nat.leb_le in Hle. apply Nat.pow_le_mono_r; lia.
Qed.

Definition is_polynomial (C : bound) : bool := match C with PolyBound _ => true | _ => false end.

Lemma grows_product C a b :
  is_polynomial C = false -> grows C a -> grows C b -> grows C (fun n => a n * b n).
Proof.
  intros HC Ha Hb. destruct (grows_plus C a b Ha Hb) as (c & k & H).
  apply grows_le with (fun n => c * c * (rate C k n * rate C k n)).
  - apply grows_scale, (grows_from_two C (S k)). intros n Hn.
    assert (Htwice : n ^ k + n ^ k <= n ^ S k) by (simpl; nia).
    assert (Hnext : 2 ^ n ^ k + 2 ^ n ^ k <= 2 ^ n ^ S k).
    { pose proof (power_positive n k). rewrite <- (two_power_mono (S (n ^ k)) (n ^ S k)) by lia.
      simpl. lia. }
    destruct C; [easy |..]; unfold rate; rewrite <- Nat.pow_add_r; now apply two_power_mono.
  - intros n Hn%H. transitivity (c * rate C k n * (c * rate C k n)); [apply Nat.mul_le_mono |]; lia.
Qed.

Lemma grows_times A B a b : grows A a -> grows B b -> grows (times A B) (fun n => a n * b n).
Proof.
  intros Ha Hb.
  assert (Hmax : is_polynomial (bound_max A B) = false -> grows (bound_max A B) (fun n => a n * b n)).
  { intros H. apply grows_product; eauto using grows_weaken, bound_le_max_l, bound_le_max_r. }
  destruct A as [i | | |], B as [j | | |]; try now apply Hmax.
  assert (Hsum : grows (PolyBound (i + j)) (fun n => a n * b n)).
  { destruct Ha as (c & k & Ha), Hb as (d & l & Hb). exists (c * d), 0. intros n Hn.
    rewrite (Nat.mul_le_mono _ _ _ _ (Ha n Hn) (Hb n Hn)). simpl. rewrite Nat.pow_add_r. lia. }
  unfold times. destruct (_ <? _); [assumption | now apply (grows_weaken (PolyBound (i + j)))].
Qed.

Lemma stretch_le_power e n : 2 <= n -> e * n <= n ^ S e.
Proof. intros H. pose proof (Nat.pow_gt_lin_r n e H). simpl. nia. Qed.

Lemma grows_stretched_rate C k e : grows C (fun n => rate C k (e * n)).
Proof.
  destruct (is_polynomial C) eqn:HC.
  - destruct C as [d | | |]; try easy. exists (e ^ d), 0. intros n _. simpl. now rewrite Nat.pow_mul_l.
  - apply (grows_from_two C (S e * k)). intros n Hn%(stretch_le_power e).
    destruct C; [easy |..]; unfold rate; repeat apply two_power_mono;
      rewrite Nat.pow_mul_r; now apply Nat.pow_le_mono_l.
Qed.

Lemma grows_exponential c : grows ExpBound (fun n => c ^ n).
Proof.
  apply (grows_le _ _ _ (grows_stretched_rate ExpBound 1 c)). intros n _. unfold rate.
  rewrite Nat.pow_1_r, Nat.pow_mul_r. apply Nat.pow_le_mono_l, Nat.lt_le_incl, le_two_power.
Qed.

Lemma grows_doubly_exponential c d : grows DoubleExpBound (fun n => c ^ d ^ n).
Proof.
  apply (grows_le _ _ _ (grows_stretched_rate DoubleExpBound 1 (c + d))). intros n Hn. unfold rate.
  pose proof (le_two_power c). pose proof (le_two_power d).
  rewrite Nat.pow_1_r, (Nat.pow_le_mono_l c (2 ^ c)), <- Nat.pow_mul_r by lia.
  apply two_power_mono. rewrite Nat.mul_add_distr_r, Nat.pow_add_r. apply Nat.mul_le_mono.
  - rewrite <- (two_power_mono c (c * n)); nia.
  - rewrite Nat.pow_mul_r. apply Nat.pow_le_mono_l. lia.
Qed.
