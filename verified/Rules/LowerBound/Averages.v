(** The mean over the leaves of a round. *)
From Coq Require Import Morphisms Qminmax.
From Surely Require Import Prelude Rules.LowerBound.Program.

(** So that [rewrite] takes an inequality. *)
#[export] Instance Qle_preorder : PreOrder Qle := Build_PreOrder Qle Qle_refl Qle_trans.
#[export] Instance Qplus_monotone : Proper (Qle ==> Qle ==> Qle) Qplus.
Proof. intros a b Hab c d Hcd. lra. Qed.

(** The positive part of a number. *)
Definition clip (x : Q) : Q := Qmax 0 x.

Lemma clip_cases x : 0 <= x /\ clip x == x \/ x <= 0 /\ clip x == 0.
Proof. unfold clip. destruct (Q.max_spec 0 x); lra. Qed.

Lemma clip_nonneg x : 0 <= clip x.
Proof. apply Q.le_max_l. Qed.

Lemma le_clip x : x <= clip x.
Proof. apply Q.le_max_r. Qed.

Lemma clip_le x y : 0 <= y -> x <= y -> clip x <= y.
Proof. apply Q.max_lub. Qed.

Section Averages.
Context {A : Type}.
Implicit Types (t : tree A) (F G : path A -> Q).

Lemma average_ext t F G : (forall l, F l == G l) -> average t F == average t G.
Proof using. intros H. apply sum_ext. intros l _. now rewrite H. Qed.

Lemma average_plus t F G : average t (fun l => F l + G l) == average t F + average t G.
Proof using. unfold average. rewrite <- sum_plus. apply sum_ext. intros. ring. Qed.

Lemma average_scale t c F : average t (fun l => c * F l) == c * average t F.
Proof using. unfold average. rewrite <- sum_scale. apply sum_ext. intros. ring. Qed.

Lemma average_swap t u (F : path A -> path A -> Q) :
  average t (fun l => average u (F l)) == average u (fun m => average t (fun l => F l m)).
Proof using.
  unfold average.
  rewrite (sum_ext _ (fun l => sum (fun m => chance l * (chance m * F l m)) (paths u)))
    by (intros; symmetry; apply sum_scale).
  rewrite sum_swap. apply sum_ext. intros m _. rewrite <- sum_scale. apply sum_ext. intros. ring.
Qed.

Lemma average_leaf F : average Leaf F == F {| chance := 1; steps := 0; copies := [] |}.
Proof using. unfold average. simpl. ring. Qed.

Lemma average_step c bs F : average (Step c bs) F ==
  sum (fun b => fst b * average (snd b) (fun l => F (after_step c (fst b) l))) bs.
Proof using.
  unfold average. cbn [paths]. rewrite sum_flat_map. apply sum_ext. intros b _.
  rewrite sum_map, <- sum_scale. apply sum_ext. intros l _. simpl. ring.
Qed.

Lemma average_copy k t F : average (Copy k t) F = average t (fun l => F (after_copy k l)).
Proof using. unfold average. cbn [paths]. now rewrite sum_map. Qed.

Lemma chance_positive t : proper t -> forall l, In l (paths t) -> 0 < chance l.
Proof using.
  induction 1 as [| c bs _ Hpos _ IH | k t _ IH]; cbn [paths]; intros l.
  - now intros [<- | []].
  - intros ([p u] & Hu & (m & <- & Hm)%in_map_iff)%in_flat_map. apply Qmult_lt_0_compat; eauto.
  - intros (m & <- & Hm)%in_map_iff. exact (IH m Hm).
Qed.

Lemma average_const t x : proper t -> average t (fun _ => x) == x.
Proof using.
  induction 1 as [| c bs Htotal _ _ IH | k t _ IH];
    [apply average_leaf | | now rewrite average_copy].
  rewrite average_step, (sum_ext _ (fun b => x * fst b)), sum_scale, Htotal; [ring |].
  intros [p u] Hu. simpl. rewrite (IH p u Hu). ring.
Qed.

Lemma average_le t F G :
  proper t -> (forall l, In l (paths t) -> F l <= G l) -> average t F <= average t G.
Proof using.
  intros Ht H. apply sum_le. intros l Hl. apply Qmult_le_l; eauto using chance_positive.
Qed.

Lemma average_at_least t F x :
  proper t -> (forall l, In l (paths t) -> x <= F l) -> x <= average t F.
Proof using. intros Ht H. rewrite <- (average_const t x Ht). now apply average_le. Qed.

Lemma average_at_most t F x : proper t -> (forall l, In l (paths t) -> F l <= x) -> average t F <= x.
Proof using. intros Ht H. rewrite <- (average_const t x Ht). now apply average_le. Qed.

Lemma average_above_line t F G a b : proper t ->
  (forall l, In l (paths t) -> a * F l + b <= G l) -> a * average t F + b <= average t G.
Proof using.
  intros Ht H. apply average_le in H; [| assumption].
  now rewrite average_plus, average_scale, average_const in H.
Qed.
End Averages.
