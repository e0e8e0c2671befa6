(** Terms with unknowns, as in "Estimates" of docs/semantics.md, and matching against them. *)
From Coq Require Import List Arith Lia Bool.
From Surely Require Import Spec Base.Lists Base.Terms.
Import ListNotations.
Local Open Scope nat_scope.

(** A [Hole] stands for any term, and two of them need not stand for the same. *)
Inductive sketch := Hole | Named (x : nat) | Node (f : nat) (parts : list sketch).

Lemma sketch_induction (P : sketch -> Prop) : P Hole -> (forall x, P (Named x)) ->
  (forall f parts, Forall P parts -> P (Node f parts)) -> forall a, P a.
Proof.
  intros Hhole Hnamed Hnode. fix IH 1. intros [| x | f parts]; [exact Hhole | apply Hnamed |].
  apply Hnode. induction parts; constructor; [apply IH | assumption].
Qed.

(** [t] is [a] under [env], with a term in place of each hole. *)
Inductive fills (env : nat -> term) : sketch -> term -> Prop :=
| fills_hole t : fills env Hole t
| fills_named x t : t = env x -> fills env (Named x) t
| fills_node f parts ts : Forall2 (fills env) parts ts -> fills env (Node f parts) (Fun f ts).

Lemma fills_named_inv env x t : fills env (Named x) t -> t = env x.
Proof. now inversion 1. Qed.

Lemma fills_node_inv env f parts t :
  fills env (Node f parts) t -> exists ts, t = Fun f ts /\ Forall2 (fills env) parts ts.
Proof. inversion 1. eauto. Qed.

Lemma filled_part env parts ts a :
  Forall2 (fills env) parts ts -> In a parts -> exists t, In t ts /\ fills env a t.
Proof.
  induction 1 as [| b t parts ts Hb _ IH]; [easy |].
  intros [<- | (u & Hu & H)%IH]; [exists t | exists u]; simpl; auto.
Qed.

Fixpoint sketch_of (name : nat -> nat) (t : term) : sketch :=
  match t with Var x => Named (name x) | Fun f ts => Node f (map (sketch_of name) ts) end.

Lemma fills_sketch_of env name s t :
  (forall x, env (name x) = s x) -> fills env (sketch_of name t) (subst s t).
Proof.
  intros Henv. induction t as [x | f ts IH] using term_induction; simpl; constructor; [auto |].
  induction ts; simpl in *; constructor; auto.
Qed.

Fixpoint has_hole (a : sketch) : bool :=
  match a with Hole => true | Named _ => false | Node _ parts => existsb has_hole parts end.

(** Only meant for a sketch without holes. *)
Fixpoint term_of (name : nat -> nat) (a : sketch) : term :=
  match a with
  | Hole => Var 0 | Named x => Var (name x) | Node f parts => Fun f (map (term_of name) parts)
  end.

Lemma fills_term_of env name s a : (forall x, s (name x) = env x) ->
  forall t, has_hole a = false -> fills env a t -> t = subst s (term_of name a).
Proof.
  intros Hs. induction a as [| x | f parts IH] using sketch_induction; simpl; intros t Hexact H.
  - discriminate.
  - rewrite Hs. now apply fills_named_inv.
  - apply fills_node_inv in H as (ts & -> & H). f_equal.
    induction H as [| a t parts ts Ha _ IHparts]; [reflexivity |]. simpl in *.
    apply orb_false_iff in Hexact as [Hfirst Hrest]. inversion_clear IH. f_equal; auto.
Qed.

(** * Matching *)

(** Whether two sketches stand for one term, however they are filled. *)
Definition surely_equal (a b : sketch) : bool :=
  negb (has_hole a) && negb (has_hole b) && term_eqb (term_of id a) (term_of id b).

Lemma surely_equal_sound env a b t u :
  surely_equal a b = true -> fills env a t -> fills env b u -> t = u.
Proof.
  unfold surely_equal. rewrite !andb_true_iff, !negb_true_iff, term_eqb_eq.
  intros [[Ha Hb] E] Ht Hu.
  rewrite (fills_term_of env id env a) with (t := t), E by auto. symmetry.
  now apply (fills_term_of env).
Qed.

(** Whether [a] has every symbol of [pattern], at its place. *)
Fixpoint has_symbols_of (pattern : term) (a : sketch) : bool :=
  match pattern, a with
  | Var _, _ => true
  | Fun f ps, Node g parts => (f =? g) && (fix all ps parts := match ps, parts with
      | [], [] => true | p :: ps', a :: parts' => has_symbols_of p a && all ps' parts'
      | _, _ => false end) ps parts
  | _, _ => false
  end.

Fixpoint parts_at_variables (pattern : term) (a : sketch) : list (nat * sketch) :=
  match pattern, a with
  | Var x, _ => [(x, a)]
  | Fun _ ps, Node _ parts => (fix all ps parts := match ps, parts with
      | p :: ps', a :: parts' => parts_at_variables p a ++ all ps' parts' | _, _ => [] end) ps parts
  | _, _ => []
  end.

Fixpoint consistent (l : list (nat * sketch)) : bool :=
  match l with
  | [] => true
  | (x, a) :: l' =>
      match lookup x l' with Some b => surely_equal a b | None => true end && consistent l'
  end.

(** Whether [pattern] matches [a], whatever its holes stand for. *)
Definition covers (pattern : term) (a : sketch) : bool :=
  has_symbols_of pattern a && consistent (parts_at_variables pattern a).

Section Covers.
Variable env : nat -> term.
Let filled (entry : nat * sketch) (value : nat * term) :=
  fst entry = fst value /\ fills env (snd entry) (snd value).
Let agrees (s : nat -> term) := Forall (fun value => s (fst value) = snd value).

Lemma has_symbols_of_sound pattern : forall a t, has_symbols_of pattern a = true -> fills env a t ->
  exists values, Forall2 filled (parts_at_variables pattern a) values /\
                 forall s, agrees s values -> t = subst s pattern.
Proof using.
  induction pattern as [x | f ps IH] using term_induction; intros a t Hsymbols Ht.
  - exists [(x, t)]. split; [now repeat constructor |]. now intros s H%Forall_inv.
  - destruct a as [| | g parts]; try easy. apply fills_node_inv in Ht as (ts & -> & Hts).
    simpl in Hsymbols. apply andb_true_iff in Hsymbols as [<-%Nat.eqb_eq Hsymbols].
    enough (exists values, Forall2 filled (parts_at_variables (Fun f ps) (Node f parts)) values /\
              forall s, agrees s values -> ts = map (subst s) ps) as (values & Hvalues & H).
    { exists values. split; [assumption |]. now intros s ->%H. }
    revert parts ts Hts Hsymbols.
    induction ps as [| p ps IHps]; intros _ _ [| a t parts ts Ht Hts] Hsymbols; try easy.
    + exists []. now split; [constructor |].
    + apply andb_true_iff in Hsymbols as [Hfirst Hrest].
      destruct (IH p (or_introl eq_refl) a t Hfirst Ht) as (first & Hfilled & H).
      destruct (IHps (fun t H => IH t (or_intror H)) parts ts Hts Hrest) as (rest & Hfilled' & H').
      exists (first ++ rest). split; [now apply Forall2_app |].
      now intros s [->%H ->%H']%Forall_app.
Qed.

Lemma filled_lookup x l values : Forall2 filled l values -> forall s, agrees s values ->
  match lookup x l with Some b => fills env b (s x) | None => ~ In x (map fst values) end.
Proof using.
  induction 1 as [| [y a] [z t] l values [E Ht] _ IH]; intros s Hs; [easy |].
  inversion_clear Hs as [| ? ? Hfirst Hrest]. specialize (IH s Hrest). simpl in *. subst.
  destruct (Nat.eqb_spec z x) as [-> | Hother]; [assumption |]. destruct (lookup x l); tauto.
Qed.

Lemma consistent_sound l values :
  Forall2 filled l values -> consistent l = true -> exists s, agrees s values.
Proof using.
  induction 1 as [| [y a] [x t] l values [E Ht] Hl IH]; [exists Var; constructor |].
  simpl in *. subst y. intros [Hfirst [s Hs]%IH]%andb_true_iff.
  pose proof (filled_lookup x l values Hl s Hs) as Hx. destruct (lookup x l) as [b |].
  - exists s. constructor; [symmetry; eapply surely_equal_sound; eauto | assumption].
  - exists (fun y => if y =? x then t else s y). constructor; [simpl; now rewrite Nat.eqb_refl |].
    unfold agrees in Hs. rewrite Forall_forall in *. intros value Hvalue.
    destruct (Nat.eqb_spec (fst value) x) as [<- |]; [now destruct Hx; apply in_map | auto].
Qed.

Lemma covers_sound pattern a t :
  covers pattern a = true -> fills env a t -> exists s, t = subst s pattern.
Proof using.
  intros [Hsymbols Hconsistent]%andb_true_iff Ht.
  destruct (has_symbols_of_sound pattern a t Hsymbols Ht) as (values & Hvalues & H).
  destruct (consistent_sound _ _ Hvalues Hconsistent) as [s Hs]. eauto.
Qed.
End Covers.
