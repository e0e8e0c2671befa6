(** Claims that hold for every gap up to some positive one. Finitely many of them share a gap. *)
From Coq Require Import List QArith Lqa.

Definition if_small (Claim : Q -> Prop) : Prop := exists e, 0 < e /\ forall x, x <= e -> Claim x.

Lemma if_small_gap Claim : if_small Claim -> exists e, 0 < e /\ Claim e.
Proof. intros (e & He & H). exists e. auto using Qle_refl. Qed.

Lemma if_small_always (Claim : Q -> Prop) : (forall x, Claim x) -> if_small Claim.
Proof. intros H. now exists 1. Qed.

Lemma if_small_impl (Claim Other : Q -> Prop) :
  if_small Claim -> (forall x, Claim x -> Other x) -> if_small Other.
Proof. intros (e & He & H) Himpl. exists e. auto. Qed.

Lemma if_small_all {A} (Claim : A -> Q -> Prop) l :
  (forall a, In a l -> if_small (Claim a)) -> if_small (fun x => forall a, In a l -> Claim a x).
Proof.
  induction l as [|a l IH]; intros H; [now apply if_small_always |].
  destruct (H a (in_eq _ _)) as (e & He & Ha), IH as (e' & He' & Hl); [auto using in_cons |].
  destruct (Qlt_le_dec e e'); [exists e | exists e']; (split; [assumption |]);
    (intros x Hx b [<- | Hb]; [apply Ha | apply Hl]); assumption || lra.
Qed.
