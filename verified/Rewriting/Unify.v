(** Unification of two terms whose variables are kept apart.

    Only completeness is proved: every common instance is an instance of what is computed. When the
    fuel runs out, the bindings so far are returned, which have that property too. *)
From Coq Require Import List Arith Lia Bool.
From Surely Require Import Spec Base.Lists Base.Terms Rewriting.Sketch.
Import ListNotations.
Local Open Scope nat_scope.

(** * Keeping variables apart *)

Definition on_left (x : nat) : nat := x + x.
Definition on_right (x : nat) : nat := S (x + x).
Definition left_sketch : term -> sketch := sketch_of on_left.
Definition right_sketch : term -> sketch := sketch_of on_right.
Definition both (s s' : nat -> term) (x : nat) : term :=
  if Nat.even x then s (Nat.div2 x) else s' (Nat.div2 x).

Lemma both_left s s' x : both s s' (on_left x) = s x.
Proof.
  unfold both, on_left. replace (x + x) with (2 * x) by lia.
  now rewrite Nat.even_mul, Nat.div2_double.
Qed.

Lemma both_right s s' x : both s s' (on_right x) = s' x.
Proof.
  unfold both, on_right. replace (x + x) with (2 * x) by lia.
  now rewrite Nat.even_succ, Nat.odd_mul, Nat.div2_succ_double.
Qed.

Lemma fills_left s s' t : fills (both s s') (left_sketch t) (subst s t).
Proof. apply fills_sketch_of, both_left. Qed.

Lemma fills_right s s' t : fills (both s s') (right_sketch t) (subst s' t).
Proof. apply fills_sketch_of, both_right. Qed.

(** * Solving equations *)

(** Bindings, the latest first. *)
Definition unifier := list (nat * sketch).

Fixpoint put (x : nat) (value a : sketch) : sketch :=
  match a with
  | Hole => a
  | Named y => if x =? y then value else a
  | Node f parts => Node f (map (put x value) parts)
  end.

Definition instantiate (d : unifier) (a : sketch) : sketch :=
  fold_right (fun '(x, value) => put x value) a d.

Fixpoint occurs (x : nat) (a : sketch) : bool :=
  match a with Hole => false | Named y => x =? y | Node _ parts => existsb (occurs x) parts end.

Definition put_all x value : list (sketch * sketch) -> list (sketch * sketch) :=
  map (fun '(a, b) => (put x value a, put x value b)).

(** Depth first, from the last argument to the first. An equation with a hole is dropped. *)
Fixpoint solve (fuel : nat) (open : list (sketch * sketch)) (d : unifier) : option unifier :=
  match fuel, open with
  | S fuel', equation :: rest =>
      match equation with
      | (Hole, _) | (_, Hole) => solve fuel' rest d
      | (Named x, Named y) => solve fuel' (put_all x (Named y) rest) ((x, Named y) :: d)
      | (Named x, value) | (value, Named x) =>
          if occurs x value then None else solve fuel' (put_all x value rest) ((x, value) :: d)
      | (Node f ls, Node g rs) =>
          if f =? g then solve fuel' (rev_append (combine ls rs) rest) d else None
      end
  | _, _ => Some d
  end.

(** Whether there are different symbols at one position. This is cheap, and decides most cases. *)
Fixpoint clashes (a : sketch) (t : term) {struct t} : bool :=
  match a, t with
  | Node f parts, Fun g ts => if f =? g then (fix any parts ts {struct ts} := match parts, ts with
      | a :: parts', t :: ts' => clashes a t || any parts' ts' | _, _ => false end) parts ts
    else true
  | _, _ => false
  end.

Definition unification_fuel : nat := 1000 * 1000.

(** The variables of [a] are those on the left, and [t] is taken to the right. *)
Definition unify (a : sketch) (t : term) : option unifier :=
  if clashes a t then None else solve unification_fuel [(a, right_sketch t)] [].

Section Completeness.
Variable env : nat -> term.

Definition respects (d : unifier) : Prop := Forall (fun '(x, value) => fills env value (env x)) d.
Let solved (equation : sketch * sketch) : Prop :=
  exists t, fills env (fst equation) t /\ fills env (snd equation) t.

Lemma fills_put x value a : fills env value (env x) ->
  forall t, fills env a t -> fills env (put x value a) t.
Proof using.
  intros Hx. induction a as [| y | f parts IH] using sketch_induction; simpl; intros t Ht.
  - assumption.
  - destruct (Nat.eqb_spec x y) as [<- |]; [now apply fills_named_inv in Ht as -> | assumption].
  - apply fills_node_inv in Ht as (ts & -> & Hts). constructor.
    induction Hts; inversion_clear IH; constructor; auto.
Qed.

Lemma fills_instantiate d a t : respects d -> fills env a t -> fills env (instantiate d a) t.
Proof using. induction 1 as [| [x value] d]; simpl; auto using fills_put. Qed.

Lemma occurs_size x a : forall t, occurs x a = true -> fills env a t -> size (env x) <= size t.
Proof using.
  induction a as [| y | f parts IH] using sketch_induction; simpl; intros t; [easy | |].
  - now intros <-%Nat.eqb_eq ->%fills_named_inv.
  - intros (a & Ha & Hx)%existsb_exists (ts & -> & Hts)%fills_node_inv.
    destruct (filled_part _ _ _ _ Hts Ha) as (t & Ht%(size_argument f) & H).
    rewrite Forall_forall in IH. specialize (IH a Ha t Hx H). lia.
Qed.

Lemma occurs_check x f parts : fills env (Node f parts) (env x) -> occurs x (Node f parts) = false.
Proof using.
  intros (ts & E & Hts)%fills_node_inv. apply not_true_iff_false.
  intros (a & Ha & Hx)%existsb_exists.
  destruct (filled_part _ _ _ _ Hts Ha) as (t & Ht%(size_argument f) & H).
  apply (occurs_size x) in H; [| assumption]. rewrite E in H. lia.
Qed.

Lemma solved_parts ls ts : Forall2 (fills env) ls ts ->
  forall rs, Forall2 (fills env) rs ts -> Forall solved (combine ls rs).
Proof using.
  induction 1 as [| a t]; intros rs Hrs; inversion_clear Hrs; constructor; [now exists t | auto].
Qed.

Lemma solve_complete fuel : forall open d, Forall solved open -> respects d ->
  exists d', solve fuel open d = Some d' /\ respects d'.
Proof using.
  induction fuel as [| fuel IH]; intros [| [a b] rest] d Hopen Hd; try now exists d.
  apply Forall_cons_iff in Hopen as [(t & Ha & Hb) Hrest]. simpl in Ha, Hb.
  assert (Hbind : forall x value, fills env (Named x) t -> fills env value t ->
    exists d', solve fuel (put_all x value rest) ((x, value) :: d) = Some d' /\ respects d').
  { intros x value ->%fills_named_inv Hvalue. apply IH; [| now constructor].
    apply Forall_map. revert Hrest. apply Forall_impl. intros [l r] (u & Hl & Hr).
    exists u. simpl in *. auto using fills_put. }
  destruct a as [| x | f ls], b as [| y | g rs]; cbn [solve]; auto.
  - rewrite occurs_check; [auto | now apply fills_named_inv in Ha as <-].
  - rewrite occurs_check; [auto | now apply fills_named_inv in Hb as <-].
  - apply fills_node_inv in Ha as (ts & -> & Hls), Hb as (? & [= <- <-] & Hrs).
    rewrite Nat.eqb_refl, rev_append_rev. apply IH; [| assumption].
    apply Forall_app. eauto using Forall_rev, solved_parts.
Qed.

Lemma no_clash s t : forall a, fills env a (subst s t) -> clashes a t = false.
Proof using.
  induction t as [x | f ts IH] using term_induction; intros [| y | g parts]; try easy.
  intros (us & [= <- <-] & H)%fills_node_inv. simpl. rewrite Nat.eqb_refl. revert parts H.
  induction ts as [| t ts IHts]; intros parts H; inversion_clear H; [reflexivity |].
  rewrite IH, IHts; simpl in *; auto.
Qed.
End Completeness.

Theorem unify_complete s s' a t : fills (both s s') a (subst s' t) ->
  exists d, unify a t = Some d /\ respects (both s s') d.
Proof.
  intros H. unfold unify. rewrite (no_clash _ _ _ _ H). apply solve_complete; [| constructor].
  constructor; [| constructor]. exists (subst s' t). split; [assumption | apply fills_right].
Qed.
Global Opaque unify.

(** * Terms without unknowns *)

Definition roots_differ (a b : term) : bool :=
  match a, b with Fun f _, Fun g _ => negb (f =? g) | _, _ => false end.

Lemma same_roots a b s s' : subst s a = subst s' b -> roots_differ a b = false.
Proof. destruct a, b; try easy. intros [= -> _]. simpl. now rewrite Nat.eqb_refl. Qed.

(** Whether [a] and [b], renamed apart, may have a common instance. *)
Definition unifiable (a b : term) : bool :=
  if roots_differ a b then false else if unify (left_sketch a) b then true else false.

Theorem unifiable_complete a b s s' : subst s a = subst s' b -> unifiable a b = true.
Proof.
  intros E. unfold unifiable. rewrite (same_roots _ _ _ _ E).
  destruct (unify_complete s s' (left_sketch a) b) as (d & -> & _); [| reflexivity].
  rewrite <- E. apply fills_left.
Qed.

(** Adds the variables of [a] that are new to [met], which has the latest first. *)
Fixpoint meet (met : list nat) (a : sketch) : list nat :=
  match a with
  | Hole => met
  | Named x => if mem x met then met else x :: met
  | Node _ parts => fold_left meet parts met
  end.

(** The position of [x] in [order]. The variables that are not listed come after all others. *)
Fixpoint renumber (order : list nat) (x : nat) : nat :=
  match order with [] => x | y :: rest => if x =? y then 0 else S (renumber rest x) end.

Lemma renumber_invertible order (env : nat -> term) :
  exists s, forall x, s (renumber order x) = env x.
Proof.
  induction order as [| y rest [s Hs]]; [now exists env |].
  exists (fun n => match n with 0 => env y | S n' => s n' end). intros x. simpl.
  now destruct (Nat.eqb_spec x y) as [-> |].
Qed.

(** No hole arises between terms. Testing for one saves the proof of that. *)
Definition value_under (d : unifier) (order : list nat) (x : nat) : term :=
  let a := instantiate d (Named x) in term_of (renumber order) (if has_hole a then Named x else a).

(** The unifier of [a] and [b], as a substitution for each side. Variables are numbered from 0 as
    they occur in the instances of [lefts], which share the variables of [a], and then in those of
    [rights], which share those of [b]. *)
Definition unify_terms (a b : term) (lefts rights : list term)
    : option ((nat -> term) * (nat -> term)) :=
  if roots_differ a b then None else
  match unify (left_sketch a) b with
  | None => None
  | Some d =>
      let instances := map (instantiate d) (map left_sketch lefts ++ map right_sketch rights) in
      let order := rev' (fold_left meet instances []) in
      Some (fun x => value_under d order (on_left x), fun x => value_under d order (on_right x))
  end.

Theorem unify_terms_complete a b lefts rights s s' : subst s a = subst s' b ->
  exists dl dr rest, unify_terms a b lefts rights = Some (dl, dr) /\
    (forall t, subst rest (subst dl t) = subst s t) /\
    (forall t, subst rest (subst dr t) = subst s' t).
Proof.
  intros E. unfold unify_terms. rewrite (same_roots _ _ _ _ E).
  destruct (unify_complete s s' (left_sketch a) b) as (d & -> & Hd).
  { rewrite <- E. apply fills_left. }
  cbv zeta. generalize (rev' (fold_left meet
    (map (instantiate d) (map left_sketch lefts ++ map right_sketch rights)) [])). intros order.
  destruct (renumber_invertible order (both s s')) as [rest Hrest].
  assert (Hvalue : forall x, subst rest (value_under d order x) = both s s' x).
  { intros x. unfold value_under. cbv zeta. destruct (has_hole _) eqn:Hhole; [apply Hrest |].
    symmetry. apply (fills_term_of (both s s')); auto using fills_instantiate, fills_named. }
  do 2 eexists. exists rest. split; [reflexivity |].
  split; intros t; rewrite subst_subst; apply subst_agree; intros x _; rewrite Hvalue;
    [apply both_left | apply both_right].
Qed.
