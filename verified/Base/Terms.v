(** Terms: equality, variables, substitutions and matching. *)
From Coq Require Import List Arith Lia Bool.
From Surely Require Import Spec Base.Lists.
Import ListNotations.
Local Open Scope nat_scope.

Lemma term_induction (P : term -> Prop) :
  (forall x, P (Var x)) -> (forall f ts, (forall t, In t ts -> P t) -> P (Fun f ts)) ->
  forall t, P t.
Proof.
  intros Hvar Hfun. fix IH 1. intros [x | f ts]; [apply Hvar | apply Hfun].
  induction ts as [|u ts IHts]; intros t H; [destruct H |].
  destruct H as [<- | H]; [apply IH | apply IHts, H].
Qed.

Definition root (t : term) : option nat := match t with Var _ => None | Fun f _ => Some f end.
Definition is_variable (t : term) : bool := match t with Var _ => true | _ => false end.
(** From left to right, with repetitions. *)
Fixpoint variables t := match t with Var x => [x] | Fun _ ts => flat_map variables ts end.

Fixpoint term_eqb (s t : term) : bool :=
  match s, t with
  | Var x, Var y => x =? y
  | Fun f ss, Fun g ts => (f =? g) && (fix all ss ts := match ss, ts with
      | [], [] => true | s :: ss', t :: ts' => term_eqb s t && all ss' ts' | _, _ => false end) ss ts
  | _, _ => false
  end.

Lemma term_eqb_eq s : forall t, term_eqb s t = true <-> s = t.
Proof.
  induction s as [x | f ss IH] using term_induction; intros [y | g ts]; simpl; try easy.
  - rewrite Nat.eqb_eq. split; congruence.
  - rewrite andb_true_iff, Nat.eqb_eq.
    match goal with |- _ /\ ?all ss ts = true <-> _ =>
      enough (H : all ss ts = true <-> ss = ts) by (rewrite H; intuition congruence) end.
    revert ts. induction ss as [|s ss IHss]; intros [|t ts]; try easy.
    rewrite andb_true_iff, IH, IHss by (simpl in *; auto). intuition congruence.
Qed.

Lemma term_eqb_refl t : term_eqb t t = true.
Proof. now apply term_eqb_eq. Qed.

(** * Subterms *)

Lemma subterms_self t : In t (subterms t).
Proof. destruct t; now left. Qed.

Lemma in_subterms_fun u f ts :
  In u (subterms (Fun f ts)) <-> u = Fun f ts \/ exists t, In t ts /\ In u (subterms t).
Proof. simpl. rewrite in_flat_map. intuition. Qed.

Lemma subterms_argument u f ts t : In t ts -> In u (subterms t) -> In u (subterms (Fun f ts)).
Proof. intros. apply in_subterms_fun. eauto. Qed.

Lemma subterms_trans u s t : In u (subterms s) -> In s (subterms t) -> In u (subterms t).
Proof.
  intros Hu. induction t as [x | f ts IH] using term_induction.
  - now intros [<- | []].
  - intros [-> | (t & Ht & H)]%in_subterms_fun; eauto using subterms_argument.
Qed.

Lemma in_variables x t : In x (variables t) <-> In (Var x) (subterms t).
Proof.
  induction t as [y | f ts IH] using term_induction; [simpl; intuition congruence |].
  rewrite in_subterms_fun. simpl. rewrite in_flat_map. split.
  - intros (t & Ht & H). right. exists t. now rewrite <- IH.
  - intros [[=] | (t & Ht & H)]. exists t. now rewrite IH.
Qed.

Lemma variables_subterm u t : In u (subterms t) -> incl (variables u) (variables t).
Proof. intros H x. rewrite !in_variables. eauto using subterms_trans. Qed.

Lemma size_positive t : 1 <= size t.
Proof. destruct t; unfold size; simpl; lia. Qed.

Lemma size_fun f ts : size (Fun f ts) = S (list_sum (map size ts)).
Proof.
  unfold size. simpl. f_equal. induction ts as [|t ts IH]; simpl; [reflexivity |].
  now rewrite app_length, IH.
Qed.

Lemma size_argument f ts t : In t ts -> size t < size (Fun f ts).
Proof.
  intros (ls & rs & ->)%in_split. rewrite size_fun, map_app, list_sum_app. simpl. lia.
Qed.

Lemma size_subterm u t : In u (subterms t) -> size u <= size t.
Proof.
  induction t as [x | f ts IH] using term_induction; [now intros [<- | []] |].
  intros [-> | (t & Ht & H)]%in_subterms_fun; [reflexivity |].
  pose proof (IH t Ht H). pose proof (size_argument f ts t Ht). lia.
Qed.

(** * Substitutions *)

Lemma subst_agree s s' t : subst s t = subst s' t <-> forall x, In x (variables t) -> s x = s' x.
Proof.
  induction t as [y | f ts IH] using term_induction; simpl.
  - split; [now intros H x [<- | []] | auto].
  - split.
    + intros [= H] x (t & Ht & Hx)%in_flat_map. apply (IH t Ht); [| assumption].
      now apply (proj1 map_ext_in_iff H).
    + intros H. f_equal. apply map_ext_in. intros t Ht. apply IH; [assumption |].
      intros x Hx. apply H, in_flat_map. eauto.
Qed.

Lemma subst_subst s s' t : subst s (subst s' t) = subst (fun x => subst s (s' x)) t.
Proof.
  induction t as [x | f ts IH] using term_induction; simpl; [reflexivity |].
  f_equal. rewrite map_map. now apply map_ext_in.
Qed.

Lemma subst_var t : subst Var t = t.
Proof.
  induction t as [x | f ts IH] using term_induction; simpl; [reflexivity |].
  f_equal. rewrite <- (map_id ts) at 2. now apply map_ext_in.
Qed.

Lemma subterms_subst s u t : In u (subterms t) -> In (subst s u) (subterms (subst s t)).
Proof.
  induction t as [x | f ts IH] using term_induction; [intros [<- | []]; apply subterms_self |].
  intros [-> | (t & Ht & H)]%in_subterms_fun; [apply subterms_self |].
  eapply subterms_argument; [apply in_map, Ht | auto].
Qed.

Lemma in_subterms_subst s u t : In u (subterms (subst s t)) ->
  (exists f ts, In (Fun f ts) (subterms t) /\ u = subst s (Fun f ts)) \/
  (exists x, In x (variables t) /\ In u (subterms (s x))).
Proof.
  induction t as [x | f ts IH] using term_induction; [right; exists x; simpl; auto |].
  cbn [subst]. intros [-> | (v & (t & <- & Ht)%in_map_iff & H)]%in_subterms_fun.
  - left. exists f, ts. auto using subterms_self.
  - destruct (IH t Ht H) as [(g & us & Hg & E) | (x & Hx & Hu)].
    + left. exists g, us. eauto using subterms_argument.
    + right. exists x. split; [apply in_flat_map; eauto | assumption].
Qed.

(** * Matching *)

(** Pairs each variable of a pattern with what stands at its place. *)
Fixpoint bindings (pattern t : term) : list (nat * term) :=
  match pattern, t with
  | Var x, _ => [(x, t)]
  | Fun f ps, Fun g ts => if f =? g then (fix all ps ts := match ps, ts with
      | p :: ps', t :: ts' => bindings p t ++ all ps' ts' | _, _ => [] end) ps ts else []
  | _, _ => []
  end.

Definition substitution (l : list (nat * term)) (x : nat) : term :=
  match lookup x l with Some t => t | None => Var x end.

(** A substitution that turns [pattern] into [t]. *)
Definition matcher (pattern t : term) : option (nat -> term) :=
  match pattern, t with
  | Fun f _, Fun g _ => if f =? g then
      let s := substitution (bindings pattern t) in
      if term_eqb (subst s pattern) t then Some s else None
    else None
  | Fun _ _, Var _ => None
  | Var x, _ => Some (substitution [(x, t)])
  end.

Lemma matcher_sound pattern t s : matcher pattern t = Some s -> t = subst s pattern.
Proof.
  unfold matcher. destruct pattern as [x | f ps].
  - intros [= <-]. unfold substitution. simpl. now rewrite Nat.eqb_refl.
  - destruct t as [| g ts]; [easy |]. destruct (f =? g); [| easy]. cbv zeta.
    destruct (term_eqb _ _) eqn:E; [| easy]. apply term_eqb_eq in E. congruence.
Qed.

Lemma bindings_instance s t : bindings t (subst s t) = map (fun x => (x, s x)) (variables t).
Proof.
  induction t as [x | f ts IH] using term_induction; simpl; [reflexivity |].
  rewrite Nat.eqb_refl. induction ts as [|t ts IHts]; simpl; [reflexivity |].
  rewrite map_app, IH, IHts; simpl in *; auto.
Qed.

Lemma matcher_complete s pattern : exists s', matcher pattern (subst s pattern) = Some s' /\
  forall x, In x (variables pattern) -> s' x = s x.
Proof.
  set (s' := substitution (bindings pattern (subst s pattern))).
  assert (Hagree : forall x, In x (variables pattern) -> s' x = s x).
  { unfold s', substitution. rewrite bindings_instance. intros x.
    induction (variables pattern) as [|y l IH]; simpl; [easy |].
    destruct (Nat.eqb_spec y x); [congruence | intuition]. }
  exists s'. split; [| assumption]. destruct pattern as [x | f ps]; [reflexivity |].
  unfold matcher. change (subst s (Fun f ps)) with (Fun f (map (subst s) ps)) at 1. cbv iota.
  rewrite Nat.eqb_refl. fold s'. cbv zeta.
  now rewrite (proj2 (subst_agree s' s _) Hagree), term_eqb_refl.
Qed.
Global Opaque matcher.

(** * Positions *)

Fixpoint subterm_at (t : term) (position : list nat) : option term :=
  match position with
  | [] => Some t
  | i :: rest => match nth_error (arguments t) i with Some u => subterm_at u rest | None => None end
  end.

(** The position must exist. *)
Fixpoint replace_at (t : term) (position : list nat) (u : term) : term :=
  match position, t with
  | [], _ => u
  | i :: rest, Fun f ts =>
      Fun f (firstn i ts ++ replace_at (nth i ts u) rest u :: skipn (S i) ts)
  | _, _ => t
  end.

Lemma subterm_at_cons t i rest v : subterm_at t (i :: rest) = Some v ->
  exists f ls a rs, t = Fun f (ls ++ a :: rs) /\ length ls = i /\ subterm_at a rest = Some v /\
    forall u, replace_at t (i :: rest) u = Fun f (ls ++ replace_at a rest u :: rs).
Proof.
  cbn [subterm_at]. destruct (nth_error (arguments t) i) as [a |] eqn:E; [| easy].
  destruct t as [| f ts]; [now destruct i |]. simpl in E.
  apply nth_error_split in E as (ls & rs & -> & <-). intros H. exists f, ls, a, rs.
  repeat split; [assumption |]. intros u. cbn [replace_at]. f_equal. rewrite nth_middle.
  clear H. induction ls as [|b ls IH]; [reflexivity |]. simpl in *. now rewrite IH.
Qed.

Lemma subterm_at_in position : forall t u, subterm_at t position = Some u -> In u (subterms t).
Proof.
  induction position as [|i rest IH]; intros t u H; [injection H as <-; apply subterms_self |].
  apply subterm_at_cons in H as (f & ls & a & rs & -> & _ & H & _).
  eauto using subterms_argument, in_elt.
Qed.
