(** Invariants of the form "each slot above a marked symbol is allowed". *)
From Surely Require Import Prelude.

Section Slots.
Variables (allowed : nat -> nat -> bool) (marked : nat -> bool).

(** In a rule, the variables [xs] may stand for terms with a marked symbol. *)
Fixpoint bears (xs : list nat) (t : term) : bool :=
  match t with Var x => mem x xs | Fun f ts => marked f || existsb (bears xs) ts end.

Definition own_slots_fit (xs : list nat) (t : term) : bool :=
  match t with
  | Var _ => true
  | Fun f ts => forallb (fun '(i, u) => allowed f i || negb (bears xs u)) (enumerate ts)
  end.
Definition confined (xs : list nat) (t : term) : bool := forallb (own_slots_fit xs) (subterms t).

(** The variables with an occurrence below allowed slots only. *)
Fixpoint exposed (t : term) : list nat :=
  match t with
  | Var x => [x]
  | Fun f ts => flat_map (fun '(i, xs) => if allowed f i then xs else []) (enumerate (map exposed ts))
  end.

Lemma bears_argument xs f ts t : In t ts -> bears xs t = true -> bears xs (Fun f ts) = true.
Proof using. intros Ht H. apply orb_true_iff. right. apply existsb_exists. eauto. Qed.

Lemma bears_subterm xs u t : In u (subterms t) -> bears xs u = true -> bears xs t = true.
Proof using.
  induction t as [x | f ts IH] using term_induction; [now intros [<- | []] |].
  intros [-> | (t & Ht & Hu)]%in_subterms_fun; eauto using bears_argument.
Qed.

Lemma bears_iff t :
  bears [] t = true <-> exists f ts, In (Fun f ts) (subterms t) /\ marked f = true.
Proof using.
  split.
  - induction t as [x | f ts IH] using term_induction; [easy |].
    intros [Hf | (t & Ht & H)%existsb_exists]%orb_true_iff; [eauto using subterms_self |].
    destruct (IH t Ht H) as (g & us & Hin & Hg). eauto using subterms_argument.
  - intros (f & ts & Hin & Hf). apply (bears_subterm _ _ _ Hin). simpl. now rewrite Hf.
Qed.

Lemma bears_variable s x t : In x (variables t) -> bears [] (s x) = true -> bears [] (subst s t) = true.
Proof using. intros Hx%in_variables. exact (bears_subterm _ _ _ (subterms_subst s _ _ Hx)). Qed.

Lemma bears_subst s t : bears [] t = true -> bears [] (subst s t) = true.
Proof using.
  rewrite !bears_iff. intros (f & ts & Hin%(subterms_subst s) & Hf). simpl in Hin. eauto.
Qed.

Lemma bears_instance xs s t : (forall x, In x (variables t) -> bears [] (s x) = true -> In x xs) ->
  bears [] (subst s t) = true -> bears xs t = true.
Proof using.
  induction t as [x | f ts IH] using term_induction; simpl; intros Hxs; [rewrite mem_in; auto |].
  rewrite !orb_true_iff, !existsb_exists. intros [Hf | (u & (t & <- & Ht)%in_map_iff & H)]; [auto |].
  right. exists t. split; [assumption |]. apply IH; try assumption.
  intros x Hx. apply Hxs, in_flat_map. eauto.
Qed.

Lemma confined_subterm xs u t : In u (subterms t) -> confined xs t = true -> confined xs u = true.
Proof using. unfold confined. rewrite !forallb_forall. eauto using subterms_trans. Qed.

Lemma confined_fun xs f ts : confined xs (Fun f ts) = true <-> forall i t,
  nth_error ts i = Some t -> confined xs t = true /\ (bears xs t = true -> allowed f i = true).
Proof using.
  split.
  - intros H i t Ht. split.
    + revert H. apply confined_subterm. eauto using subterms_argument, nth_error_In, subterms_self.
    + apply andb_true_iff in H as [H _]. apply in_enumerate in Ht.
      apply (proj1 (forallb_forall _ _) H) in Ht. intros E. now rewrite E, orb_false_r in Ht.
  - intros H. apply forallb_forall. intros u [-> | (t & [i Ht]%In_nth_error & Hu)]%in_subterms_fun.
    + apply forallb_forall. intros [i t] [_ Hslot]%in_enumerate%H.
      destruct (bears xs t); [now rewrite Hslot | apply orb_true_r].
    + now apply (proj1 (forallb_forall _ _) (proj1 (H i t Ht))).
Qed.

Lemma confined_anywhere xs t : (forall f i, allowed f i = true) -> confined xs t = true.
Proof using.
  intros H. induction t as [x | f ts IH] using term_induction; [easy |].
  apply confined_fun. eauto using nth_error_In.
Qed.

Lemma confined_at_root t : (forall u, In u (arguments t) -> bears [] u = false) -> confined [] t = true.
Proof using.
  induction t as [x | f ts IH] using term_induction; [easy |]. intros H. apply confined_fun.
  intros i t Ht%nth_error_In. specialize (H t Ht). split; [| congruence]. apply (IH t Ht).
  destruct t as [| g us]; [easy |]. intros u Hu. apply not_true_iff_false.
  intros Hbears%(bears_argument _ g us u Hu). congruence.
Qed.

Lemma exposed_complete s x t : confined [] (subst s t) = true -> In x (variables t) ->
  bears [] (s x) = true -> In x (exposed t).
Proof using.
  induction t as [y | f ts IH] using term_induction; [easy |]. cbn [subst]. rewrite confined_fun.
  intros H (t & Ht & Hx)%in_flat_map Hbears. destruct (In_nth_error _ _ Ht) as [i Hi].
  destruct (H i _ (map_nth_error _ _ _ Hi)) as [Hbelow Hslot]. apply in_flat_map.
  exists (i, exposed t). split; [now apply in_enumerate, map_nth_error |].
  rewrite Hslot; eauto using bears_variable.
Qed.

Lemma confined_instance xs s t :
  (forall x, In x (variables t) -> confined [] (s x) = true /\ (bears [] (s x) = true -> In x xs)) ->
  confined xs t = true -> confined [] (subst s t) = true.
Proof using.
  induction t as [x | f ts IH] using term_induction; intros Hxs; [intros _; apply Hxs; now left |].
  cbn [subst]. rewrite !confined_fun. intros H i u. rewrite nth_error_map.
  destruct (nth_error ts i) as [t |] eqn:Ht; [intros [= <-] | easy].
  destruct (H i t Ht) as [Hbelow Hslot]. apply nth_error_In in Ht.
  assert (Hincl : incl (variables t) (variables (Fun f ts))) by (intros x Hx; apply in_flat_map; eauto).
  split; [auto |]. intros Hbears. apply Hslot. revert Hbears. apply bears_instance.
  intros x Hx. now apply Hxs, Hincl.
Qed.

Lemma confined_move R : wf_system R ->
  (forall r p b, In r (rules R) -> In (p, b) (branches r) ->
     confined (exposed (lhs r)) b = true /\
     (bears (exposed (lhs r)) b = true -> bears [] (lhs r) = true)) ->
  forall t i d, move R t i d -> confined [] t = true -> forall p u, In (p, u) d ->
  confined [] u = true /\ (bears [] u = true -> bears [] t = true).
Proof using.
  intros Hwf Hrules. induction 1 as [i r s t Hr%nth_error_In -> _ | f ls t rs i d _ IH];
    intros Ht p u (b & Hb & ->)%in_map_dist.
  - destruct (Hrules r p b Hr Hb) as [Hconfined Hbears].
    pose proof (branch_variables R Hwf r p b Hr Hb) as Hvariables. split.
    + revert Hconfined. apply confined_instance. intros x Hx%Hvariables.
      split; [| now apply exposed_complete]. apply in_variables, (subterms_subst s) in Hx.
      exact (confined_subterm _ _ _ Hx Ht).
    + intros H. apply bears_subst, Hbears. revert H. apply bears_instance.
      intros x Hx%Hvariables. now apply exposed_complete.
  - destruct IH with (2 := Hb) as [Hconfined Hbears].
    { revert Ht. apply confined_subterm. eauto using subterms_argument, in_elt, subterms_self. }
    split.
    + rewrite confined_fun in *. intros j. specialize (Ht j). clear - Ht Hconfined Hbears.
      revert Ht. generalize (allowed f j). intros slot. revert j.
      induction ls as [|l ls IH]; intros [|j] Ht; simpl in *; eauto.
      intros v [= <-]. split; [assumption |]. intros H. now apply (Ht t), Hbears.
    + cbn [bears]. rewrite !existsb_app. cbn [existsb]. rewrite !orb_true_iff. tauto.
Qed.
End Slots.

Lemma bears_fewer marked marked' t : (forall f, marked' f = true -> marked f = true) ->
  bears marked' [] t = true -> bears marked [] t = true.
Proof. rewrite !bears_iff. intros H (f & ts & Hin & Hf). eauto. Qed.

Lemma confined_fewer allowed marked marked' t : (forall f, marked' f = true -> marked f = true) ->
  confined allowed marked [] t = true -> confined allowed marked' [] t = true.
Proof.
  intros Hfewer. induction t as [x | f ts IH] using term_induction; [easy |]. rewrite !confined_fun.
  intros H i t Ht. destruct (H i t Ht). eauto 6 using nth_error_In, bears_fewer.
Qed.

(** * Calls *)
Section Calls.
Variable st : state.

Definition is_callable (f : nat) : bool := mem f (callable st).
Definition of_constructor (f _ : nat) : bool := negb (is_callable f).
(** No marked symbol stands below a call. *)
Definition outside_calls (marked : nat -> bool) : term -> bool := confined of_constructor marked [].

Lemma bears_call t : bears is_callable [] t = has_call st t.
Proof using.
  apply eq_true_iff_eq. unfold has_call. rewrite bears_iff, existsb_exists.
  split; [intros (f & ts & H); now exists (Fun f ts) | intros ([x | f ts] & Hin & H); [easy | eauto]].
Qed.

Lemma outside_calls_argument marked t u : outside_calls marked t = true -> is_call st t = true ->
  In u (arguments t) -> bears marked [] u = false.
Proof using.
  destruct t as [| f ts]; [easy |]. intros H Hf [i Hu]%In_nth_error. apply not_true_iff_false.
  intros Hslot%(proj2 (proj1 (confined_fun _ _ _ _ _) H i u Hu)). apply negb_true_iff in Hslot.
  exact (eq_true_false_abs _ Hf Hslot).
Qed.

Lemma call_exposes_nothing t : is_call st t = true -> exposed of_constructor t = [].
Proof using.
  destruct t as [| f ts]; [easy |]. simpl. unfold of_constructor at 1, is_callable. intros ->.
  now induction (enumerate _) as [|[]].
Qed.

Lemma basic_argument t u : is_basic st t = true -> In u (arguments t) -> has_call st u = false.
Proof using.
  intros [_ H%negb_true_iff]%andb_true_iff Hu. apply not_true_iff_false. intros Hcall.
  apply not_true_iff_false in H. apply H, existsb_exists. eauto.
Qed.

Lemma start_is_basic t : start st t -> starts_anywhere st = false -> is_basic st t = true.
Proof using. intros [_ H] E. unfold is_start in H. rewrite E in H. now apply andb_true_iff in H. Qed.

Lemma redex_is_call t : wf_state st -> redex st t -> is_call st t = true.
Proof using. intros Hst (r & s & Hr%(lhs_is_call st Hst) & ->). now destruct (lhs r). Qed.

Lemma normal_without_calls t : wf_state st -> has_call st t = false -> is_normal st t = true.
Proof using.
  intros Hst H%not_true_iff_false. apply is_normal_iff. intros u Hu Hredex.
  apply H, existsb_exists. eauto using redex_is_call.
Qed.
End Calls.
