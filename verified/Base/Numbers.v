(** Sums, maxima and expectations over the rationals. *)
From Coq Require Import List QArith Qminmax Lia Lqa Bool.
From Surely Require Import Spec.
Import ListNotations.

Definition indicator (b : bool) : Q := if b then 1 else 0.
Definition Qlt_bool (a b : Q) : bool := negb (Qle_bool b a).

Lemma Qlt_bool_iff a b : Qlt_bool a b = true <-> a < b.
Proof.
  unfold Qlt_bool. rewrite negb_true_iff, <- not_true_iff_false, Qle_bool_iff. split; lra.
Qed.

Lemma indicator_range b : 0 <= indicator b <= 1.
Proof. destruct b; simpl; lra. Qed.

(** * Lowest terms *)

(** Euclid's algorithm. [reduce] tests what it returns, so it needs no proof. *)
Fixpoint euclid (fuel : nat) (a b : Z) : Z :=
  match fuel with
  | S fuel' => if (b =? 0)%Z then a else euclid fuel' b (a mod b)
  | O => 1
  end.

(** The same number in lowest terms. Unlike [Qred], it is fast after extraction. *)
Definition reduce (q : Q) : Q :=
  let g := euclid (100 * 100) (Z.abs (Qnum q)) (Zpos (Qden q)) in
  if (g =? 1)%Z then q else
  let lowest := (Qnum q / g) # Z.to_pos (Zpos (Qden q) / g) in
  if Qeq_bool lowest q then lowest else q.

Lemma reduce_eq q : reduce q == q.
Proof.
  unfold reduce. generalize (euclid (100 * 100) (Z.abs (Qnum q)) (Zpos (Qden q))). intros g.
  destruct (g =? 1)%Z; [reflexivity |]. cbv zeta.
  destruct (Qeq_bool _ q) eqn:E; [now apply Qeq_bool_iff | reflexivity].
Qed.
Global Opaque reduce.

(** * Natural numbers *)

Lemma Q_of_nat_S n : Q_of_nat (S n) == Q_of_nat n + 1.
Proof. unfold Q_of_nat, Qeq; simpl; lia. Qed.

Lemma Q_of_nat_add m n : Q_of_nat (m + n) == Q_of_nat m + Q_of_nat n.
Proof. unfold Q_of_nat, Qeq; simpl; lia. Qed.

Lemma Q_of_nat_mul m n : Q_of_nat (m * n) == Q_of_nat m * Q_of_nat n.
Proof. unfold Q_of_nat, Qeq; simpl; lia. Qed.

Lemma Q_of_nat_le m n : (m <= n)%nat -> Q_of_nat m <= Q_of_nat n.
Proof. unfold Q_of_nat, Qle; simpl; lia. Qed.

Lemma Q_of_nat_nonneg n : 0 <= Q_of_nat n.
Proof. apply (Q_of_nat_le 0); lia. Qed.

Lemma archimedes q eps : 0 < eps -> exists n, q < eps * Q_of_nat n.
Proof.
  intros Heps. destruct (Qarchimedean (q / eps)) as [p Hp]. exists (Pos.to_nat p).
  unfold Q_of_nat. rewrite positive_nat_Z, <- (Qmult_div_r q eps) by lra.
  now apply Qmult_lt_l.
Qed.

(** * Sums and maxima *)
Section Lists.
Context {A : Type}.
Implicit Types (f g : A -> Q) (l : list A).

Definition sum f := fix go l : Q := match l with [] => 0 | a :: l' => f a + go l' end.
(** The maximum of no numbers is 0. *)
Definition maximum f := fix go l : Q := match l with [] => 0 | a :: l' => Qmax (f a) (go l') end.

Lemma sum_le f g l : (forall a, In a l -> f a <= g a) -> sum f l <= sum g l.
Proof using. induction l; simpl; intros H; [lra |]. apply Qplus_le_compat; auto. Qed.

Lemma sum_ext f g l : (forall a, In a l -> f a == g a) -> sum f l == sum g l.
Proof using. intros H. apply Qle_antisym; apply sum_le; intros a Ha; rewrite (H a Ha); lra. Qed.

Lemma sum_const c l : sum (fun _ => c) l == c * Q_of_nat (length l).
Proof using.
  induction l as [|a l IH]; cbn [sum length]; [change (Q_of_nat 0) with 0; ring |].
  rewrite Q_of_nat_S, IH. ring.
Qed.

Lemma sum_nonneg f l : (forall a, In a l -> 0 <= f a) -> 0 <= sum f l.
Proof using. intros H. apply (sum_le (fun _ => 0)) in H. rewrite sum_const in H. lra. Qed.

Lemma sum_zero f l : (forall a, In a l -> f a == 0) -> sum f l == 0.
Proof using. intros H. rewrite (sum_ext f (fun _ => 0) l H), sum_const. ring. Qed.

Lemma sum_app f l l' : sum f (l ++ l') == sum f l + sum f l'.
Proof using. induction l as [|a l IH]; simpl; [| rewrite IH]; ring. Qed.

Lemma sum_plus f g l : sum (fun a => f a + g a) l == sum f l + sum g l.
Proof using. induction l as [|a l IH]; simpl; [| rewrite IH]; ring. Qed.

Lemma sum_scale c f l : sum (fun a => c * f a) l == c * sum f l.
Proof using. induction l as [|a l IH]; simpl; [| rewrite IH]; ring. Qed.

Lemma le_sum f l a : (forall b, In b l -> 0 <= f b) -> In a l -> f a <= sum f l.
Proof using.
  intros H (before & after & ->)%in_split. rewrite sum_app. simpl.
  assert (0 <= sum f before) by (apply sum_nonneg; auto using in_or_app).
  assert (0 <= sum f after) by (apply sum_nonneg; intros; apply H, in_or_app; simpl; auto). lra.
Qed.

Lemma maximum_nonneg f l : 0 <= maximum f l.
Proof using. induction l; simpl; [lra |]. apply Q.max_le_iff. auto. Qed.

Lemma le_maximum f l a : In a l -> f a <= maximum f l.
Proof using.
  induction l as [|b l IH]; simpl; [easy |].
  intros [-> | H]; apply Q.max_le_iff; [left; lra | auto].
Qed.

Lemma maximum_le f l q : 0 <= q -> (forall a, In a l -> f a <= q) -> maximum f l <= q.
Proof using. intros Hq. induction l; simpl; intros H; [assumption |]. apply Q.max_lub; auto. Qed.

Lemma maximum_mono f g l : (forall a, In a l -> f a <= g a) -> maximum f l <= maximum g l.
Proof using.
  intros H. apply maximum_le; [apply maximum_nonneg |].
  intros a Ha. eapply Qle_trans; [apply H | apply le_maximum]; assumption.
Qed.

Lemma maximum_attained f l : maximum f l == 0 \/ exists a, In a l /\ maximum f l == f a.
Proof using.
  induction l as [|b l IH]; simpl; [now left |].
  destruct (Q.max_spec (f b) (maximum f l)) as [[_ E] | [_ E]]; [| eauto].
  destruct IH as [H | (a & Ha & H)]; [left | right; exists a]; rewrite E; auto.
Qed.
End Lists.

Lemma sum_map {A B} (f : B -> Q) (g : A -> B) l : sum f (map g l) = sum (fun a => f (g a)) l.
Proof. induction l; simpl; congruence. Qed.

Lemma sum_flat_map {A B} (f : B -> Q) (g : A -> list B) l :
  sum f (flat_map g l) == sum (fun a => sum f (g a)) l.
Proof. induction l as [|a l IH]; simpl; [reflexivity |]. now rewrite sum_app, IH. Qed.

Lemma sum_swap {A B} (f : A -> B -> Q) l l' :
  sum (fun a => sum (f a) l') l == sum (fun b => sum (fun a => f a b) l) l'.
Proof.
  induction l as [|a l IH]; simpl; [symmetry; now apply sum_zero |]. now rewrite sum_plus, IH.
Qed.

(** * Expectations *)

Definition expect (d : dist) (F : term -> Q) : Q := sum (fun b => fst b * F (snd b)) d.
Definition is_dist (d : dist) := (forall p t, In (p, t) d -> 0 < p) /\ expect d (fun _ => 1) == 1.

Lemma mean_expect d F : mean d (fun _ => F) = expect d F.
Proof. unfold expect. induction d as [|[p t] d IH]; simpl; congruence. Qed.

Lemma expect_map g d F : expect (map_dist g d) F = expect d (fun t => F (g t)).
Proof. unfold expect. induction d as [|[p t] d IH]; simpl; [reflexivity |]. now rewrite IH. Qed.

Lemma map_dist_agree g h d :
  (forall p t, In (p, t) d -> g t = h t) -> map_dist g d = map_dist h d.
Proof. intros H. apply map_ext_in. intros [p t] Ht. now rewrite (H p t Ht). Qed.

Lemma map_dist_map g h d : map_dist g (map_dist h d) = map_dist (fun t => g (h t)) d.
Proof. unfold map_dist. rewrite map_map. apply map_ext. now intros []. Qed.

Lemma in_map_dist g d p u : In (p, u) (map_dist g d) <-> exists t, In (p, t) d /\ u = g t.
Proof.
  unfold map_dist. rewrite in_map_iff. split.
  - intros ([q t] & [= -> <-] & H). eauto.
  - intros (t & H & ->). now exists (p, t).
Qed.

Lemma is_dist_map g d : is_dist d -> is_dist (map_dist g d).
Proof.
  intros [Hpos Hsum]. split; [| now rewrite expect_map].
  intros p u (t & H & _)%in_map_dist. eauto.
Qed.

Lemma expect_le d F G :
  is_dist d -> (forall p t, In (p, t) d -> F t <= G t) -> expect d F <= expect d G.
Proof. intros [Hpos _] H. apply sum_le. intros [p t] Hin. apply Qmult_le_l; simpl; eauto. Qed.

Lemma expect_ext d F G : (forall p t, In (p, t) d -> F t == G t) -> expect d F == expect d G.
Proof. intros H. apply sum_ext. intros [p t] Hin. simpl. now rewrite (H p t Hin). Qed.

Lemma expect_plus d F G : expect d (fun t => F t + G t) == expect d F + expect d G.
Proof. unfold expect. rewrite <- sum_plus. apply sum_ext. intros. ring. Qed.

Lemma expect_scale d c F : expect d (fun t => c * F t) == c * expect d F.
Proof. unfold expect. rewrite <- sum_scale. apply sum_ext. intros. ring. Qed.

Lemma expect_const d c : is_dist d -> expect d (fun _ => c) == c.
Proof.
  intros [_ H]. rewrite (expect_ext d _ (fun _ => c * 1)) by (intros; ring).
  rewrite expect_scale, H. ring.
Qed.

Lemma expect_at_most d F c : is_dist d -> (forall p t, In (p, t) d -> F t <= c) -> expect d F <= c.
Proof. intros Hd H. rewrite <- (expect_const d c Hd). now apply expect_le. Qed.

Lemma expect_at_least d F c : is_dist d -> (forall p t, In (p, t) d -> c <= F t) -> c <= expect d F.
Proof. intros Hd H. rewrite <- (expect_const d c Hd). now apply expect_le. Qed.

Lemma mean_le d : forall F G, (forall p t, In (p, t) d -> 0 < p /\ forall i, F i t <= G i t) ->
  mean d F <= mean d G.
Proof.
  induction d as [|[p t] d IH]; intros F G H; simpl; [lra |]. apply Qplus_le_compat.
  - destruct (H p t) as [Hp Hle]; [now left |]. now apply Qmult_le_l.
  - apply IH. intros q u Hu. destruct (H q u); [now right | auto].
Qed.
