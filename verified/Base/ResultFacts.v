(** What a successful [map_all] says about the members of its two lists. *)
From Coq Require Import List.
From Surely Require Import Base.Result.

Section MapAll.
Context {A B : Type} (f : A -> result B) (l : list A) (bs : list B).
Hypothesis Hall : map_all f l = Ok bs.

Lemma map_all_length : length bs = length l.
Proof using Hall.
  pose proof (map_all_ok _ _ _ Hall) as H. clear Hall.
  induction H; simpl; auto.
Qed.

Lemma map_all_source b : In b bs -> exists a, In a l /\ f a = Ok b.
Proof using Hall.
  pose proof (map_all_ok _ _ _ Hall) as H. clear Hall.
  induction H as [| a b' l' bs' Hab _ IH]; simpl; [easy |].
  intros [<- | (a' & Ha' & E)%IH]; eauto.
Qed.

Lemma map_all_image a : In a l -> exists b, In b bs /\ f a = Ok b.
Proof using Hall.
  pose proof (map_all_ok _ _ _ Hall) as H. clear Hall.
  induction H as [| a' b l' bs' Hab _ IH]; simpl; [easy |].
  intros [<- | (b' & Hb' & E)%IH]; eauto.
Qed.

Lemma map_all_nth i b : nth_error bs i = Some b -> exists a, nth_error l i = Some a /\ f a = Ok b.
Proof using Hall.
  revert i. pose proof (map_all_ok _ _ _ Hall) as H. clear Hall.
  induction H as [| a b' l' bs' Hab _ IH]; intros [|i]; simpl; try easy; [| apply IH].
  intros [= <-]. eauto.
Qed.
End MapAll.
