(** Terms with towers and unknowns: what they stand for, and how they are matched. *)
From Surely Require Import Prelude Base.Polynomials Semantics.Contexts Rules.LowerBound.Counters.

(** The [signature] has the problem's symbols and the fresh constant. *)
Record setting := { problem :> state; signature : list nat; bases : list Q; layers : list term }.

Definition layer (c : setting) (l : nat) : term := nth l (layers c) (Var 0).
Definition repeats (c : setting) (l : nat) : bool := negb (length (variables (layer c l)) =? 1).
Definition wrap (c : setting) (l : nat) (u : term) : term := subst (fun _ => u) (layer c l).
Definition wraps (c : setting) (l n : nat) : term -> term := Nat.iter n (wrap c l).

Record wf_setting (c : setting) : Prop := {
  wf_problem : wf_state c;
  bases_positive : forall j, 0 < base (bases c) j;
  layer_fits : forall l, fits (signature c) (layer c l);
  layer_variables : forall l x, In x (variables (layer c l)) -> x = O }.

Lemma wraps_add c l m n u : wraps c l (m + n) u = wraps c l m (wraps c l n u).
Proof. unfold wraps. induction m as [|m IH]; simpl; congruence. Qed.

Lemma layer_instance c l s : wf_setting c -> subst s (layer c l) = wrap c l (s O).
Proof. intros Hc. apply subst_agree. now intros x ->%(layer_variables c Hc). Qed.

Lemma single_variable c l : wf_setting c -> repeats c l = false -> variables (layer c l) = [O].
Proof.
  intros Hc H%negb_false_iff. pose proof (layer_variables c Hc l) as Hzero.
  destruct (variables _) as [|x [|]]; try easy. now rewrite (Hzero x (in_eq _ _)).
Qed.

Lemma wraps_context c l n : wf_setting c -> repeats c l = false -> is_context c (wraps c l n).
Proof.
  intros Hc E%(single_variable c l Hc). induction n as [|n IH]; [apply context_empty |].
  apply (context_compose c (wrap c l) (wraps c l n)); [| assumption].
  apply (context_agree c (fun u => subst (update Var 0 u) (layer c l))).
  - intros u. now rewrite layer_instance.
  - apply context_of_variable; rewrite E; [repeat constructor; easy | now left].
Qed.

(** * Shapes *)

(** [Anything] is the unknown [?]. *)
Inductive shape :=
| Anything
| Wildcard (x : nat)
| Symbol (f : nat) (parts : list shape)
| Tower (l : nat) (height : polynomial) (inside : shape).

Fixpoint shape_of (fillings : nat -> shape) (t : term) : shape :=
  match t with Var x => fillings x | Fun f ts => Symbol f (map (shape_of fillings) ts) end.

Fixpoint refill (fillings : nat -> shape) (a : shape) : shape :=
  match a with
  | Anything => a
  | Wildcard x => fillings x
  | Symbol f parts => Symbol f (map (refill fillings) parts)
  | Tower l h b => Tower l h (refill fillings b)
  end.

Section Denotation.
Variables (c : setting) (env : nat -> nat) (s : nat -> term).

(** With the counters [env] and the wildcards [s], a shape may stand for a term. *)
Inductive denotes : shape -> term -> Prop :=
| denotes_anything t : denotes Anything t
| denotes_wildcard x : denotes (Wildcard x) (s x)
| denotes_symbol f parts ts : Forall2 denotes parts ts -> denotes (Symbol f parts) (Fun f ts)
| denotes_tower l h a n u : value (bases c) env h == Q_of_nat n -> denotes a u ->
    denotes (Tower l h a) (wraps c l n u).

Lemma denotes_induction (P : shape -> term -> Prop) :
  (forall t, P Anything t) -> (forall x, P (Wildcard x) (s x)) ->
  (forall f parts ts, Forall2 denotes parts ts -> Forall2 P parts ts ->
     P (Symbol f parts) (Fun f ts)) ->
  (forall l h a n u, value (bases c) env h == Q_of_nat n -> denotes a u -> P a u ->
     P (Tower l h a) (wraps c l n u)) ->
  forall a t, denotes a t -> P a t.
Proof using.
  intros Hany Hwild Hsymbol Htower. fix IH 3. intros a t [u | x | f parts ts H | l h b n u Hh H].
  - apply Hany.
  - apply Hwild.
  - apply Hsymbol; [exact H |]. induction H as [|b u parts ts Hb _ IHparts]; constructor.
    + apply IH, Hb.
    + exact IHparts.
  - apply Htower; [exact Hh | exact H | apply IH, H].
Qed.

Lemma denotes_inv a t : denotes a t ->
  match a with
  | Anything => True
  | Wildcard x => t = s x
  | Symbol f parts => exists ts, t = Fun f ts /\ Forall2 denotes parts ts
  | Tower l h b =>
      exists n u, t = wraps c l n u /\ value (bases c) env h == Q_of_nat n /\ denotes b u
  end.
Proof using. destruct 1; eauto. Qed.

Lemma denotes_shape_of fillings s' t :
  (forall x, denotes (fillings x) (s' x)) -> denotes (shape_of fillings t) (subst s' t).
Proof using.
  intros H. induction t as [x | f ts IH] using term_induction; [apply H |]. constructor.
  induction ts as [|t ts IHts]; constructor; simpl in *; auto.
Qed.
End Denotation.

Lemma denotes_refill c env s s' fillings : (forall x, denotes c env s (fillings x) (s' x)) ->
  forall a t, denotes c env s' a t -> denotes c env s (refill fillings a) t.
Proof.
  intros H. apply denotes_induction; simpl; [constructor | exact H | | now constructor].
  intros f parts ts _ IH. constructor. induction IH; now constructor.
Qed.

(** * Matching *)

Definition pairwise {A} (f : A -> A -> bool) := fix go (l l' : list A) : bool :=
  match l, l' with [], [] => true | a :: l, b :: l' => f a b && go l l' | _, _ => false end.

(** Equal, and without an unknown. *)
Fixpoint same (a b : shape) : bool :=
  match a, b with
  | Wildcard x, Wildcard y => x =? y
  | Symbol f ps, Symbol g qs => (f =? g) && pairwise same ps qs
  | Tower l h a', Tower k h' b' => (l =? k) && polynomial_eqb h h' && same a' b'
  | _, _ => false
  end.

Definition match_all {B} (f : shape -> shape -> B -> option B) :=
  fix go (ps parts : list shape) (found : B) : option B :=
  match ps, parts with
  | [], [] => Some found
  | p :: ps', a :: parts' =>
      match f p a found with Some found' => go ps' parts' found' | None => None end
  | _, _ => None
  end.

(** Adds to [found] what the wildcards of [p] match in [a]. *)
Fixpoint match_from (p a : shape) (found : list (nat * shape)) : option (list (nat * shape)) :=
  match p, a with
  | Wildcard x, _ =>
      match lookup x found with
      | Some b => if same a b then Some found else None
      | None => Some ((x, a) :: found)
      end
  | Symbol f ps, Symbol g parts => if f =? g then match_all match_from ps parts found else None
  | Tower l h p', Tower k h' a' =>
      if (l =? k) && polynomial_eqb h h' then match_from p' a' found else None
  | _, _ => None
  end.

Definition filling (found : list (nat * shape)) (x : nat) : shape :=
  match lookup x found with Some a => a | None => Wildcard x end.

Section Matching.
Variables (c : setting) (env : nat -> nat) (s : nat -> term).

Lemma equal_heights h h' m n : polynomial_eqb h h' = true ->
  value (bases c) env h == Q_of_nat m -> value (bases c) env h' == Q_of_nat n -> m = n.
Proof using.
  intros E%(polynomial_eqb_eval (point (bases c) env)) <-%to_nat_eq <-%to_nat_eq.
  now apply to_nat_ext.
Qed.

Lemma same_sound : forall a t, denotes c env s a t ->
  forall b u, same a b = true -> denotes c env s b u -> t = u.
Proof using.
  refine (denotes_induction _ _ _ _ _ _ _ _); [easy | ..].
  - intros x [| y | |] u; try discriminate. now intros ->%Nat.eqb_eq ->%denotes_inv.
  - intros f ps ts _ IH [| | g qs |] u; try discriminate. cbn [same].
    intros [->%Nat.eqb_eq E]%andb_true_iff (us & -> & Hus)%denotes_inv. f_equal. revert qs us E Hus.
    induction IH as [|a t ps ts Ha _ IH]; intros qs us E Hus; destruct Hus; try easy.
    apply andb_true_iff in E as [Ea E]. f_equal; eauto.
  - intros l h a m t Hm _ IH [| | | k h' b] u; try discriminate. cbn [same].
    intros [[->%Nat.eqb_eq Eh]%andb_true_iff E]%andb_true_iff (n & v & -> & Hn & Hv)%denotes_inv.
    now rewrite (equal_heights _ _ _ _ Eh Hm Hn), (IH b v).
Qed.

Definition binds found (s' : nat -> term) := forall x, denotes c env s (filling found x) (s' x).
Let keeps (found : list (nat * shape)) (s1 s2 : nat -> term) :=
  forall x, lookup x found <> None -> s2 x = s1 x.
(** The terms for [found] extend to terms for [found'], and all further extensions meet [P]. *)
Let extends found found' (P : (nat -> term) -> Prop) := forall s1, binds found s1 ->
  exists s2, binds found' s2 /\ forall s3, keeps found' s2 s3 -> keeps found s1 s3 /\ P s3.
Let pins p t s' := forall u, denotes c env s' p u -> u = t.

Lemma match_wildcard x a t found found' : denotes c env s a t ->
  match_from (Wildcard x) a found = Some found' -> extends found found' (pins (Wildcard x) t).
Proof using.
  cbn [match_from]. intros Ha H s1 Hs1. destruct (lookup x found) as [b |] eqn:Ex.
  - destruct (same a b) eqn:E; [| easy]. injection H as <-. exists s1. split; [assumption |].
    intros s3 Hs3. split; [assumption |]. intros u ->%denotes_inv. rewrite Hs3 by congruence.
    specialize (Hs1 x). unfold filling in Hs1. rewrite Ex in Hs1. symmetry.
    exact (same_sound a t Ha b _ E Hs1).
  - injection H as <-. exists (fun y => if x =? y then t else s1 y). split.
    + intros y. specialize (Hs1 y). unfold filling in *. simpl. now destruct (x =? y).
    + intros s3 Hs3. split.
      * intros y Hy. specialize (Hs3 y). simpl in Hs3.
        destruct (Nat.eqb_spec x y); [congruence | auto].
      * intros u ->%denotes_inv. specialize (Hs3 x). simpl in Hs3. rewrite Nat.eqb_refl in Hs3.
        now apply Hs3.
Qed.

Lemma extends_weaken found found' (P P' : (nat -> term) -> Prop) :
  extends found found' P -> (forall s', P s' -> P' s') -> extends found found' P'.
Proof using.
  intros H HP s1 (s2 & Hs2 & Hall)%H. exists s2. split; [assumption |]. intros s3 [? ?]%Hall. auto.
Qed.

Let matches_soundly a t :=
  forall p found found', match_from p a found = Some found' -> extends found found' (pins p t).

Lemma match_all_sound parts ts : Forall2 matches_soundly parts ts -> forall ps found found',
  match_all match_from ps parts found = Some found' ->
  extends found found' (fun s' => forall us, Forall2 (denotes c env s') ps us -> us = ts).
Proof using.
  induction 1 as [|a t parts ts Ha _ IH]; intros [|p ps] found found' H s1 Hs1; try discriminate.
  - injection H as <-. exists s1. repeat split; try assumption. intros us Hus. now inversion Hus.
  - cbn [match_all] in H. destruct (match_from p a found) as [middle |] eqn:E; [| easy].
    destruct (Ha _ _ _ E s1 Hs1) as (s2 & Hs2 & Hfirst).
    destruct (IH _ _ _ H s2 Hs2) as (s3 & Hs3 & Hrest). exists s3. split; [assumption |].
    intros s4 [[Hkeeps Hp]%Hfirst Hps]%Hrest. split; [assumption |].
    intros us Hus. inversion_clear Hus. f_equal; [now apply Hp | now apply Hps].
Qed.

Lemma match_from_sound : forall a t, denotes c env s a t -> matches_soundly a t.
Proof using.
  apply denotes_induction.
  - intros t [| x | |] found found'; try discriminate. apply match_wildcard. constructor.
  - intros y [| x | |] found found'; try discriminate. apply match_wildcard. constructor.
  - intros g parts ts Hts IH [| x | f ps |] found found'; try discriminate.
    { apply match_wildcard. now constructor. }
    cbn [match_from]. destruct (Nat.eqb_spec f g) as [-> |]; [| easy].
    intros H%(match_all_sound _ _ IH). apply (extends_weaken _ _ _ _ H).
    now intros s' Hps u (us & -> & ->%Hps)%denotes_inv.
  - intros k h' a n t Hn Ht IH [| x | | l h p] found found'; try discriminate.
    { apply match_wildcard. now constructor. }
    cbn [match_from]. destruct (_ && _) eqn:E; [| easy].
    apply andb_true_iff in E as [->%Nat.eqb_eq Eh]. intros H%IH. apply (extends_weaken _ _ _ _ H).
    intros s' Hp u (m & v & -> & Hm & ->%Hp)%denotes_inv.
    now rewrite (equal_heights _ _ _ _ Eh Hm Hn).
Qed.

Theorem match_sound p a t found : match_from p a [] = Some found -> denotes c env s a t ->
  exists s', binds found s' /\ forall u, denotes c env s' p u -> u = t.
Proof using.
  intros H Ha. destruct (match_from_sound a t Ha _ _ _ H s) as (s' & Hs' & Hall).
  - intros x. constructor.
  - exists s'. split; [assumption |]. now apply Hall.
Qed.

Corollary match_term_sound p a t found : match_from (shape_of Wildcard p) a [] = Some found ->
  denotes c env s a t -> exists s', binds found s' /\ t = subst s' p.
Proof using.
  intros H Ha. destruct (match_sound _ _ _ _ H Ha) as (s' & Hs' & Hp). exists s'.
  split; [assumption |]. symmetry. apply Hp, denotes_shape_of. constructor.
Qed.
End Matching.
