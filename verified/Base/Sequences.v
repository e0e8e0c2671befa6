(** Classical reasoning about infinite sequences. Nothing here is executable. *)
From Coq Require Import List Arith Lia Wf_nat Classical_Prop IndefiniteDescription.

Lemma some_function {A B} (R : A -> B -> Prop) :
  (forall a, exists b, R a b) -> exists f, forall a, R a (f a).
Proof.
  intros H. exists (fun a => proj1_sig (constructive_indefinite_description _ (H a))).
  intros a. apply proj2_sig.
Qed.

Lemma truth_value (P : Prop) : {b : bool | b = true <-> P}.
Proof.
  apply constructive_indefinite_description.
  destruct (classic P); [exists true | exists false]; easy.
Qed.

Definition whether (P : Prop) : bool := proj1_sig (truth_value P).

Lemma whether_iff P : whether P = true <-> P.
Proof. exact (proj2_sig (truth_value P)). Qed.

Lemma whether_true P : whether P = true -> P.
Proof. apply whether_iff. Qed.
Global Opaque whether.

Lemma some_sequence {A} (good : A -> Prop) (next : A -> A -> Prop) a :
  good a -> (forall x, good x -> exists y, good y /\ next x y) ->
  exists s : nat -> A, s 0 = a /\ forall n, good (s n) /\ next (s n) (s (S n)).
Proof.
  intros Ha H. destruct (some_function (fun x y => good x -> good y /\ next x y)) as [f Hf].
  { intros x. destruct (classic (good x)) as [[y Hy]%H | Hx]; [exists y | exists x]; tauto. }
  exists (fun n => Nat.iter n f a). split; [reflexivity |]. intros n.
  assert (Hn : good (Nat.iter n f a)) by (induction n; [assumption | now apply Hf]).
  split; [assumption | now apply Hf].
Qed.

Lemma earliest (P : nat -> Prop) n : P n -> exists m, P m /\ forall k, k < m -> ~ P k.
Proof.
  induction n as [n IH] using lt_wf_ind. intros Hn.
  destruct (classic (exists k, k < n /\ P k)) as [(k & Hlt & Hk) | H]; [now apply (IH k) |].
  exists n. split; [assumption |]. intros k Hlt Hk. eauto.
Qed.

Definition finally (P : nat -> Prop) : Prop := exists first, forall k, first <= k -> P k.
Definition often (P : nat -> Prop) : Prop := forall first, exists k, first <= k /\ P k.

Lemma often_or_finally_not P : often P \/ finally (fun k => ~ P k).
Proof.
  destruct (classic (finally (fun k => ~ P k))) as [| H]; [now right | left].
  intros first. apply NNPP. intros Hnone. apply H. exists first. intros k Hk HP. eauto.
Qed.

Lemma finally_all {A} (P : A -> nat -> Prop) l :
  (forall a, In a l -> finally (P a)) -> finally (fun k => forall a, In a l -> P a k).
Proof.
  induction l as [|a l IH]; intros H; [now exists 0 |].
  destruct (H a (in_eq _ _)) as [m Hm], IH as [n Hn]; [auto using in_cons |].
  exists (m + n). intros k Hk b [<- | Hb]; [apply Hm | apply Hn]; auto; lia.
Qed.
