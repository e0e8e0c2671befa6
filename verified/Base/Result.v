(** How a check ends, and how a proof takes a successful check apart. *)
From Coq Require Import String List Bool.
Import ListNotations.

Inductive result (A : Type) := Ok (a : A) | Rejected (reason : string).
Arguments Ok {A}. Arguments Rejected {A} _%string.

Definition bind {A B} (r : result A) (f : A -> result B) : result B :=
  match r with Ok a => f a | Rejected why => Rejected why end.

Notation "'do' x <- r ; k" := (bind r (fun x => k))
  (at level 200, x pattern, r at level 100, k at level 200, right associativity).
(** A side condition. The rest is evaluated only if it holds. *)
Notation "'require' b 'otherwise' reason ; k" := (if b then k else Rejected reason)
  (at level 200, b at level 100, reason at level 0, k at level 200, right associativity).

Definition need {A} (o : option A) (reason : string) : result A :=
  match o with Some a => Ok a | None => Rejected reason end.
Arguments need {A} _ _%string.

(** The item at a position that the certificate names. *)
Definition pick_at {A} (items : list A) (i : nat) : result A :=
  need (nth_error items i) "an index names nothing".

Section Lists.
Context {A B : Type}.

Definition map_all (f : A -> result B) := fix go (l : list A) : result (list B) :=
  match l with [] => Ok [] | a :: l' => do b <- f a; do bs <- go l'; Ok (b :: bs) end.

Definition check_all (f : A -> result B) := fix go (l : list A) : result unit :=
  match l with [] => Ok tt | a :: l' => do _ <- f a; go l' end.

Definition fold_all (f : B -> A -> result B) := fix go (l : list A) (b : B) : result B :=
  match l with [] => Ok b | a :: l' => do b' <- f b a; go l' b' end.
End Lists.

Lemma bind_ok {A B} (r : result A) (f : A -> result B) b :
  bind r f = Ok b -> exists a, r = Ok a /\ f a = Ok b.
Proof. destruct r; simpl; [eauto | discriminate]. Qed.

Lemma require_ok {A} (c : bool) (k : result A) why a :
  (if c then k else Rejected why) = Ok a -> c = true /\ k = Ok a.
Proof. destruct c; [auto | discriminate]. Qed.

Lemma need_ok {A} (o : option A) why a : need o why = Ok a -> o = Some a.
Proof. destruct o; simpl; congruence. Qed.

Lemma pick_at_ok {A} (items : list A) i a : pick_at items i = Ok a -> nth_error items i = Some a.
Proof. apply need_ok. Qed.

(** [passed H as x Hx] takes the first [do] off [H], and [required H as Hc] the first [require]. *)
Tactic Notation "passed" hyp(H) "as" simple_intropattern(x) simple_intropattern(Hx) :=
  apply bind_ok in H; destruct H as (x & Hx & H); cbv beta iota zeta in H.
Tactic Notation "required" hyp(H) "as" simple_intropattern(Hc) :=
  apply require_ok in H; destruct H as (Hc & H); cbv beta iota zeta in H.

Lemma map_all_ok {A B} (f : A -> result B) l : forall bs,
  map_all f l = Ok bs -> Forall2 (fun a b => f a = Ok b) l bs.
Proof.
  induction l as [|a l IH]; simpl; intros bs H; [now injection H as <- |].
  passed H as b Hb. passed H as rest Hrest. injection H as <-. auto.
Qed.

Lemma check_all_ok {A B} (f : A -> result B) l u :
  check_all f l = Ok u -> forall a, In a l -> exists b, f a = Ok b.
Proof.
  induction l as [|a l IH]; simpl; intros H x Hx; [easy |].
  passed H as b Hb. destruct Hx as [<- | Hx]; eauto.
Qed.
