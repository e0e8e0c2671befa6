(** What a step at one position does to the subterms at the others. *)
From Surely Require Import Prelude.

Definition above (p q : list nat) : Prop := exists rest, q = p ++ rest.

Lemma above_refl p : above p p.
Proof. exists []. now rewrite app_nil_r. Qed.

Lemma above_snoc p q j : above p (q ++ [j]) -> p = q ++ [j] \/ above p q.
Proof.
  intros [rest E]. induction rest as [|i rest _] using rev_ind; [rewrite app_nil_r in E; auto |].
  rewrite app_assoc in E. apply app_inj_tail in E as [-> _]. right. now exists rest.
Qed.

Lemma subterm_at_app p q : forall t,
  subterm_at t (p ++ q) = match subterm_at t p with Some w => subterm_at w q | None => None end.
Proof.
  induction p as [|i p IH]; intros t; simpl; [reflexivity |]. now destruct (nth_error _ i).
Qed.

Lemma subterm_at_middle f ls a rs p :
  subterm_at (Fun f (ls ++ a :: rs)) (length ls :: p) = subterm_at a p.
Proof. simpl. now rewrite nth_error_app2, Nat.sub_diag. Qed.

Lemma subterm_at_replaced p v : forall t u,
  subterm_at t p = Some u -> subterm_at (replace_at t p v) p = Some v.
Proof.
  induction p as [|i p IH]; intros t u H; [reflexivity |].
  apply subterm_at_cons in H as (f & ls & a & rs & _ & <- & H & ->).
  rewrite subterm_at_middle. eauto.
Qed.

(** A replacement at [place] that spares the position [p] is beside it or inside it. *)
Lemma replace_elsewhere place u : forall t p w,
  subterm_at t place = Some u -> subterm_at t p = Some w -> ~ above place p ->
  (forall v, subterm_at (replace_at t place v) p = Some w) \/
  exists j q, subterm_at w (j :: q) = Some u /\
    forall v, subterm_at (replace_at t place v) p = Some (replace_at w (j :: q) v).
Proof.
  induction place as [|i place IH]; intros t p w Hu Hw Hspared; [now destruct Hspared; exists p |].
  destruct p as [|j p]; [injection Hw as <-; right; now exists i, place |].
  apply subterm_at_cons in Hu as (f & ls & a & rs & -> & <- & Hu & E).
  destruct (Nat.eq_dec j (length ls)) as [-> | Hother].
  - rewrite subterm_at_middle in Hw. destruct (IH a p w Hu Hw) as [H | (j & q & Hq & H)].
    + intros [rest ->]. apply Hspared. now exists rest.
    + left. intros v. now rewrite E, subterm_at_middle.
    + right. exists j, q. split; [assumption |]. intros v. now rewrite E, subterm_at_middle.
  - left. intros v. rewrite E, <- Hw. simpl.
    destruct (Nat.lt_ge_cases j (length ls)); [now rewrite !nth_error_app1 |].
    rewrite !nth_error_app2 by assumption. destruct (j - length ls)%nat eqn:?; [lia | reflexivity].
Qed.

(** The subterms with their positions, in prefix order. *)
Fixpoint occurrences (t : term) : list (list nat * term) :=
  ([], t) :: match t with
  | Var _ => []
  | Fun _ ts => flat_map (fun '(i, l) => map (fun o => (i :: fst o, snd o)) l)
                         (enumerate (map occurrences ts))
  end.

Lemma occurrences_subterms t : map snd (occurrences t) = subterms t.
Proof.
  induction t as [x | f ts IH] using term_induction; simpl; [reflexivity |]. f_equal.
  unfold enumerate. generalize O. induction ts as [|t ts IHts]; intros i; simpl; [reflexivity |].
  rewrite map_app, map_map, IHts, <- (IH t); simpl in *; auto.
Qed.

Lemma in_occurrences p w : forall t, In (p, w) (occurrences t) <-> subterm_at t p = Some w.
Proof.
  intros t. revert p. induction t as [x | f ts IH] using term_induction; intros p.
  - destruct p as [|[|i] p]; simpl; intuition congruence.
  - cbn [occurrences In]. rewrite in_flat_map. split.
    + intros [[= <- <-] | ([i l] & Hl%in_enumerate & ([q u] & [= <- ->] & H)%in_map_iff)]; [easy |].
      rewrite nth_error_map in Hl. simpl. destruct (nth_error ts i) as [t |] eqn:E; [| easy].
      injection Hl as <-. apply IH; eauto using nth_error_In.
    + destruct p as [|i p]; simpl; [intros [= ->]; now left |].
      destruct (nth_error ts i) as [t |] eqn:E; [| easy]. intros H. right.
      exists (i, occurrences t). split; [now apply in_enumerate, map_nth_error |].
      apply in_map_iff. exists (p, w). split; [reflexivity |]. apply IH; eauto using nth_error_In.
Qed.

Section Moves.
Variable R : system.

Lemma reaches_inside p u v : reaches R u v ->
  forall t, subterm_at t p = Some u -> reaches R t (replace_at t p v).
Proof using.
  intros Huv. induction p as [|i p IH]; intros t H; [now injection H as -> |].
  apply subterm_at_cons in H as (f & ls & a & rs & -> & _ & H & ->). now apply reaches_below, IH.
Qed.

(** An innermost move is a move at the root of a subterm in ANF. *)
Lemma move_has_place t i d : is_innermost R = true -> move R t i d -> exists p u d',
  subterm_at t p = Some u /\ is_anf R u = true /\ move R u i d' /\ d = map_dist (replace_at t p) d'.
Proof using.
  intros Hinnermost. induction 1 as [i r s t Hr Ht Hanf | f ls t rs i d _ IH].
  - exists [], t, (map_dist (subst s) (branches r)). repeat split; auto using move_root.
    unfold map_dist. rewrite map_map. apply map_ext. now intros [].
  - destruct IH as (p & u & d' & Hu & Hanf & Hmove & ->). exists (length ls :: p), u, d'.
    rewrite subterm_at_middle. repeat split; try assumption.
    unfold map_dist. rewrite map_map. apply map_ext. intros [q v]. f_equal.
    cbn [replace_at]. f_equal. rewrite nth_middle.
    induction ls as [|b ls IH]; [reflexivity |]. simpl in *. now rewrite <- IH.
Qed.

Lemma root_move_options u i d s : wf_system R -> move R u i d -> is_anf R u = true ->
  u = subst s (lhs (rule_at R i)) -> d = map_dist (subst s) (branches (rule_at R i)).
Proof using.
  intros Hwf Hmove Hanf. destruct (move_at_root R u i d Hmove Hanf) as (r & s' & Hr & -> & ->).
  rewrite (rule_at_nth R i r Hr). apply (branches_agree R); eauto using nth_error_In.
Qed.
End Moves.
