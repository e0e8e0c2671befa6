(** Steps at a position, and how a step elsewhere passes an innermost redex by. *)
From Surely Require Import Prelude.

Lemma subterm_at_middle f ls a rs rest :
  subterm_at (Fun f (ls ++ a :: rs)) (length ls :: rest) = subterm_at a rest.
Proof. simpl. now rewrite nth_error_app2, Nat.sub_diag. Qed.

Lemma replace_at_middle f ls a rs rest u :
  replace_at (Fun f (ls ++ a :: rs)) (length ls :: rest) u = Fun f (ls ++ replace_at a rest u :: rs).
Proof.
  cbn [replace_at]. f_equal. rewrite nth_middle.
  induction ls as [| b ls IH]; [reflexivity |]. simpl in *. now rewrite IH.
Qed.

(** Induction along a position that exists. *)
Lemma position_induction (a : term) (P : term -> list nat -> Prop) : P a [] ->
  (forall f ls t rs rest, subterm_at t rest = Some a -> P t rest ->
     P (Fun f (ls ++ t :: rs)) (length ls :: rest)) ->
  forall position t, subterm_at t position = Some a -> P t position.
Proof.
  intros Hhere Hbelow. induction position as [| i rest IH]; intros t H; [now injection H as -> |].
  apply subterm_at_cons in H as (f & ls & u & rs & -> & <- & H & _). auto.
Qed.

Lemma subterm_at_subst s a position t :
  subterm_at t position = Some a -> subterm_at (subst s t) position = Some (subst s a).
Proof.
  revert position t. refine (position_induction a _ _ _); [reflexivity |].
  intros f ls t rs rest _ IH. cbn [subst]. rewrite map_app, <- (map_length (subst s)).
  cbn [map]. now rewrite subterm_at_middle.
Qed.

Lemma replace_at_subst s u a position t : subterm_at t position = Some a ->
  subst s (replace_at t position u) = replace_at (subst s t) position (subst s u).
Proof.
  revert position t. refine (position_induction a _ _ _); [reflexivity |].
  intros f ls t rs rest _ IH. rewrite replace_at_middle. cbn [subst].
  rewrite !map_app, <- (map_length (subst s)). cbn [map]. now rewrite replace_at_middle, IH.
Qed.

Lemma subterm_at_replaced u further a position t : subterm_at t position = Some a ->
  subterm_at (replace_at t position u) (position ++ further) = subterm_at u further.
Proof.
  revert position t. refine (position_induction a _ _ _); [reflexivity |].
  intros f ls t rs rest _ IH. cbn [app]. now rewrite replace_at_middle, subterm_at_middle.
Qed.

Lemma replace_at_variables u a position t : subterm_at t position = Some a ->
  incl (variables (replace_at t position u)) (variables t ++ variables u).
Proof.
  revert position t. refine (position_induction a _ _ _); [apply incl_appr, incl_refl |].
  intros f ls t rs rest _ IH x. specialize (IH x). rewrite replace_at_middle. cbn [variables].
  rewrite !flat_map_app. cbn [flat_map]. rewrite !in_app_iff in *. tauto.
Qed.

Lemma replace_at_fits signature u a position t : subterm_at t position = Some a ->
  fits signature t -> fits signature u -> fits signature (replace_at t position u).
Proof.
  revert position t. refine (position_induction a _ _ _); [auto |].
  intros f ls t rs rest _ IH Hall Hu g ts. rewrite replace_at_middle.
  intros [[= -> ->] | (v & Hv & Hg)]%in_subterms_fun.
  - rewrite (Hall _ _ (subterms_self _)), !app_length. reflexivity.
  - apply in_elt_inv in Hv as [-> | Hv].
    + apply IH; [| assumption..]. intros h us H. eauto using subterms_argument, in_elt.
    + apply Hall, (subterms_argument _ _ _ v); [| assumption]. rewrite in_app_iff in *. simpl. tauto.
Qed.

Lemma map_dist_same d : map_dist (fun t => t) d = d.
Proof. rewrite <- (map_id d) at 2. apply map_ext. now intros []. Qed.

Lemma split_around {A} (l : list A) : forall k a,
  nth_error l k = Some a -> l = firstn k l ++ a :: skipn (S k) l.
Proof.
  induction l as [| b l IH]; intros [| k] a H; try easy; simpl in *; f_equal; [congruence | auto].
Qed.

Lemma two_places {A} (ls rs ls' rs' : list A) a b : ls ++ a :: rs = ls' ++ b :: rs' ->
  (ls = ls' /\ a = b /\ rs = rs') \/
  (exists ms, ls' = ls ++ a :: ms /\ rs = ms ++ b :: rs') \/
  (exists ms, ls = ls' ++ b :: ms /\ rs' = ms ++ a :: rs).
Proof.
  revert ls'. induction ls as [| x ls IH]; intros [| y ls'] E; injection E as -> E; subst; simpl.
  - auto.
  - eauto.
  - eauto.
  - destruct (IH _ E) as [(-> & -> & ->) | [(ms & -> & ->) | (ms & -> & ->)]]; eauto 6.
Qed.

Section Steps.
Variable R : system.

Lemma move_at i d a position t : subterm_at t position = Some a ->
  move R a i d -> move R t i (map_dist (replace_at t position) d).
Proof using.
  revert position t. refine (position_induction a _ _ _).
  - now rewrite (map_dist_agree _ (fun t => t)), map_dist_same by now destruct a.
  - intros f ls t rs rest _ IH H%IH%(move_below R f ls t rs). rewrite map_dist_map in H.
    erewrite map_dist_agree; [exact H |]. intros. apply replace_at_middle.
Qed.

Lemma move_position t i d : move R t i d -> exists position r s,
  nth_error (rules R) i = Some r /\ subterm_at t position = Some (subst s (lhs r)) /\
  (is_innermost R = true -> is_anf R (subst s (lhs r)) = true) /\
  d = map_dist (replace_at t position) (map_dist (subst s) (branches r)).
Proof using.
  induction 1 as [i r s t Hr -> Hanf | f ls t rs i d _ (rest & r & s & Hr & Ht & Hanf & ->)].
  - exists [], r, s. repeat split; auto. rewrite map_dist_map. now apply map_dist_agree.
  - exists (length ls :: rest), r, s. rewrite subterm_at_middle. repeat split; auto.
    rewrite map_dist_map. apply map_dist_agree. intros. now rewrite replace_at_middle.
Qed.

Lemma reducible_at a position t :
  subterm_at t position = Some a -> is_normal R a = false -> is_normal R t = false.
Proof using.
  intros Ha%subterm_at_in H. apply not_true_iff_false. intros Ht.
  now rewrite (normal_subterm R t a) in H.
Qed.

Lemma reducible_argument f ls t rs :
  is_normal R t = false -> is_anf R (Fun f (ls ++ t :: rs)) = false.
Proof using.
  intros H. unfold is_anf. simpl. rewrite forallb_app. simpl. now rewrite H, andb_false_r.
Qed.

Lemma reducible_below a position t :
  subterm_at t position = Some a -> position <> [] -> is_normal R a = false -> is_anf R t = false.
Proof using.
  revert position t. refine (position_induction a _ _ _); [easy |].
  eauto using reducible_argument, reducible_at.
Qed.

(** The move [i] from [t] to [d] leaves the subterm [a] at [position] alone, and does not read it. *)
Definition passes_by (t : term) (position : list nat) (a : term) (i : nat) (d : dist) : Prop :=
  (forall p u, In (p, u) d -> subterm_at u position = Some a) /\
  forall b, is_anf R (replace_at t position b) = false /\
            move R (replace_at t position b) i (map_dist (fun u => replace_at u position b) d).

(** A move in one argument passes by another, where [around] puts both among the rest. *)
Lemma passes_by_argument f (around : term -> term -> list term) k t rest a u i d :
  subterm_at t rest = Some a -> move R u i d ->
  (forall v, exists ls rs, length ls = k /\ forall w, around w v = ls ++ w :: rs) ->
  (forall w, exists ls rs, forall v, around w v = ls ++ v :: rs) ->
  passes_by (Fun f (around t u)) (k :: rest) a i (map_dist (fun v => Fun f (around t v)) d).
Proof using.
  intros Ht Hmove Hfirst Hsecond. split.
  { intros p ? (v & _ & ->)%in_map_dist. destruct (Hfirst v) as (ls & rs & <- & ->).
    now rewrite subterm_at_middle. }
  intros b. assert (Hreplace : forall v,
    replace_at (Fun f (around t v)) (k :: rest) b = Fun f (around (replace_at t rest b) v)).
  { intros v. destruct (Hfirst v) as (ls & rs & <- & E). rewrite !E. apply replace_at_middle. }
  destruct (Hsecond (replace_at t rest b)) as (ls & rs & E). rewrite Hreplace, E, map_dist_map.
  split; [eauto using reducible_argument, move_not_normal |].
  erewrite map_dist_agree; [apply move_below, Hmove |]. intros p v _. now rewrite Hreplace, E.
Qed.

Hypothesis Hinnermost : is_innermost R = true.

(** No innermost step lies above a reducible subterm. *)
Theorem contracts_or_passes_by a position t : subterm_at t position = Some a ->
  is_normal R a = false -> forall i d, move R t i d ->
  (exists e, move R a i e /\ d = map_dist (replace_at t position) e) \/ passes_by t position a i d.
Proof using Hinnermost.
  revert position t. refine (position_induction a _ _ _).
  { intros _ i d H. left. exists d. split; [assumption |]. symmetry. apply map_dist_same. }
  intros f ls t rs rest Ht IH Ha i d H.
  apply move_in_argument in H as (g & ls' & u & rs' & e & [= <- E] & Hmove & ->);
    eauto using reducible_argument, reducible_at.
  apply two_places in E as [(<- & <- & <-) | [(ms & -> & ->) | (ms & -> & ->)]].
  - destruct (IH Ha i e Hmove) as [(e' & He & ->) | [Hstays Hsame]].
    + left. exists e'. split; [assumption |]. rewrite map_dist_map. apply map_dist_agree.
      intros. now rewrite replace_at_middle.
    + right. split; [intros p ? (v & Hv & ->)%in_map_dist; rewrite subterm_at_middle; eauto |].
      intros b. destruct (Hsame b) as [_ H]. rewrite replace_at_middle.
      split; [eauto using reducible_argument, move_not_normal |].
      apply (move_below R f ls _ rs) in H. rewrite map_dist_map in *.
      erewrite map_dist_agree; [exact H |]. intros. apply replace_at_middle.
  - right. rewrite (map_dist_agree _ (fun v => Fun f (ls ++ t :: ms ++ v :: rs')))
      by (intros; now rewrite <- app_assoc).
    apply (passes_by_argument f (fun w v => ls ++ w :: ms ++ v :: rs')); eauto.
    intros w. exists (ls ++ w :: ms), rs'. intros v. now rewrite <- app_assoc.
  - right. rewrite <- app_assoc.
    apply (passes_by_argument f (fun w v => ls' ++ v :: ms ++ w :: rs)); eauto.
    intros v. exists (ls' ++ v :: ms), rs. split; [now rewrite !app_length |].
    intros w. now rewrite <- app_assoc.
Qed.
End Steps.
