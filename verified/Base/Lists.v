(** Lists with positions, and sets of numbers as lists. *)
From Coq Require Import List Arith Lia Bool.
Import ListNotations.

Fixpoint enumerate_from {A} (first : nat) (l : list A) : list (nat * A) :=
  match l with [] => [] | a :: l' => (first, a) :: enumerate_from (S first) l' end.
Definition enumerate {A} := @enumerate_from A 0.

Lemma in_enumerate_from {A} (l : list A) : forall first i a,
  In (i, a) (enumerate_from first l) <-> first <= i /\ nth_error l (i - first) = Some a.
Proof.
  induction l as [|b l IH]; intros first i a; simpl.
  - destruct (i - first); easy.
  - rewrite IH. split.
    + intros [[= <- <-] | [Hle H]]; [now rewrite Nat.sub_diag |].
      replace (i - first) with (S (i - S first)) by lia. split; [lia | assumption].
    + intros [Hle H]. destruct (i - first) as [|k] eqn:E; simpl in H.
      * left. f_equal; [lia | congruence].
      * right. replace (i - S first) with k by lia. split; [lia | assumption].
Qed.

Lemma in_enumerate {A} (l : list A) i a : In (i, a) (enumerate l) <-> nth_error l i = Some a.
Proof. unfold enumerate. rewrite in_enumerate_from, Nat.sub_0_r. intuition lia. Qed.

Definition map_indexed {A B} (f : nat -> A -> B) (l : list A) : list B :=
  map (fun '(i, a) => f i a) (enumerate l).

Lemma nth_error_map_indexed {A B} (f : nat -> A -> B) l i :
  nth_error (map_indexed f l) i = option_map (f i) (nth_error l i).
Proof.
  unfold map_indexed, enumerate. change i with (0 + i) at 2. generalize 0. revert i.
  induction l as [|a l IH]; intros [|i] first; simpl; try reflexivity.
  - now rewrite Nat.add_0_r.
  - now rewrite IH, Nat.add_succ_r.
Qed.

Definition mem (x : nat) (l : list nat) : bool := existsb (Nat.eqb x) l.

Lemma mem_in x l : mem x l = true <-> In x l.
Proof.
  unfold mem. rewrite existsb_exists. split.
  - now intros (y & Hy & ->%Nat.eqb_eq).
  - intros H. exists x. now rewrite Nat.eqb_refl.
Qed.

Fixpoint distinct (l : list nat) : bool :=
  match l with [] => true | x :: l' => negb (mem x l') && distinct l' end.

Lemma distinct_nodup l : distinct l = true <-> NoDup l.
Proof.
  induction l as [|x l IH]; simpl; [split; [constructor | reflexivity] |].
  rewrite andb_true_iff, negb_true_iff, <- not_true_iff_false, mem_in, IH.
  symmetry. apply NoDup_cons_iff.
Qed.

Definition is_empty {A} (l : list A) : bool := match l with [] => true | _ => false end.

Fixpoint lookup {A} (key : nat) (l : list (nat * A)) : option A :=
  match l with [] => None | (k, a) :: l' => if k =? key then Some a else lookup key l' end.

Lemma forall2_in_right {A B} (P : A -> B -> Prop) l l' b :
  Forall2 P l l' -> In b l' -> exists a, P a b.
Proof. induction 1; simpl; [easy | intros [<- | Hb]; eauto]. Qed.
