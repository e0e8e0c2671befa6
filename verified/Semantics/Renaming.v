(** Up to the names of variables there are finitely many terms of each size. So if each has a finite
    cost, the size bounds it. *)
From Coq Require Import Classical IndefiniteDescription.
From Surely Require Import Prelude.

Definition rename (pi : nat -> nat) : term -> term := subst (fun x => Var (pi x)).
Definition undoes (back pi : nat -> nat) : Prop := forall x, back (pi x) = x.

Lemma rename_back back pi t : undoes back pi -> rename back (rename pi t) = t.
Proof.
  intros H. unfold rename. rewrite subst_subst. rewrite <- (subst_var t) at 2.
  apply subst_agree. intros x _. simpl. now rewrite H.
Qed.

Section Renaming.
Variable R : system.
Hypothesis Hwf : wf_system R.

Lemma normal_generalises s t : is_normal R (subst s t) = true -> is_normal R t = true.
Proof using.
  rewrite !is_normal_iff. intros H u Hu (r & s' & Hr & ->).
  apply (H _ (subterms_subst s _ _ Hu)). rewrite subst_subst. now exists r, (fun x => subst s (s' x)).
Qed.

Lemma move_rename back pi t i d : undoes back pi -> move R t i d ->
  move R (rename pi t) i (map_dist (rename pi) d).
Proof using Hwf.
  intros Hback. assert (Hmaps : forall g g' d', map_dist g (map_dist g' d') = map_dist (fun u => g (g' u)) d').
  { intros g g' d'. unfold map_dist. rewrite map_map. apply map_ext. now intros []. }
  assert (Hext : forall g g' d', (forall u, g u = g' u) -> map_dist g d' = map_dist g' d').
  { intros g g' d' H. apply map_ext. intros [p u]. now rewrite H. }
  induction 1 as [i r s t Hr Ht Hanf | f ls t rs i d _ IH]; rewrite Hmaps.
  - rewrite (Hext _ (subst (fun x => rename pi (s x)))) by (intros; apply subst_subst).
    apply move_root; [assumption | subst t; apply subst_subst |]. intros Hin%Hanf.
    destruct t as [x | f ts]; [reflexivity |]. unfold is_anf in *. simpl in *.
    rewrite forallb_forall in *. intros u (v & <- & Hv)%in_map_iff.
    apply (normal_generalises (fun x => Var (back x))).
    change (is_normal R (rename back (rename pi v)) = true). rewrite rename_back; auto.
  - apply (move_below R f (map (rename pi) ls) _ (map (rename pi) rs)) in IH. rewrite Hmaps in IH.
    unfold rename at 1. cbn [subst]. rewrite map_app. erewrite Hext; [exact IH |].
    intros u. unfold rename. cbn [subst]. now rewrite map_app.
Qed.

Lemma worst_cost_rename price back pi n : undoes back pi ->
  forall t, worst_cost R price n t <= worst_cost R price n (rename pi t).
Proof using Hwf.
  intros Hback. induction n as [|n IH]; intros t; [apply Qle_refl |].
  apply best_move_le; [apply worst_cost_nonneg |]. intros i d Hm.
  eapply Qle_trans; [| apply worst_cost_move; eauto using move_rename].
  rewrite expect_map. apply Qplus_le_r, expect_le; eauto using move_dist.
Qed.
End Renaming.

Local Open Scope nat_scope.

Lemma compact_renaming (l : list nat) : exists back pi,
  undoes back pi /\ undoes pi back /\ forall x, In x l -> pi x < length l.
Proof.
  induction l as [|x l (back & pi & Hback & Hpi & Hsmall)]; [now exists id, id |].
  destruct (lt_dec (pi x) (length l)) as [Hx | Hx].
  - exists back, pi. repeat split; auto. intros y [<- | Hy%Hsmall]; simpl; lia.
  - set (swap y := if y =? pi x then length l else if y =? length l then pi x else y).
    assert (Hswap : undoes swap swap).
    { intros y. unfold swap. destruct (Nat.eqb_spec y (pi x)), (Nat.eqb_spec y (length l));
        repeat match goal with |- context [?a =? ?b] => destruct (Nat.eqb_spec a b) end; lia. }
    exists (fun y => back (swap y)), (fun y => swap (pi y)). repeat split.
    + intros y. now rewrite Hswap.
    + intros y. now rewrite Hpi.
    + unfold swap. intros y [<- | Hy%Hsmall]; simpl; [rewrite Nat.eqb_refl; lia |].
      destruct (Nat.eqb_spec (pi y) (pi x)), (Nat.eqb_spec (pi y) (length l)); lia.
Qed.

Fixpoint lists_up_to {A} (n : nat) (items : list A) : list (list A) :=
  [] :: match n with
        | O => []
        | S n' => flat_map (fun a => map (cons a) (lists_up_to n' items)) items
        end.

Lemma in_lists_up_to {A} (items : list A) n : forall l,
  length l <= n -> incl l items -> In l (lists_up_to n items).
Proof.
  induction n as [|n IH]; (intros [|a l] Hlength Hl; [now left |]); simpl in Hlength; [lia |].
  apply incl_cons_inv in Hl as [Ha Hl]. right. apply in_flat_map. exists a.
  split; [assumption |]. apply in_map, IH; [lia | assumption].
Qed.

(** The terms of at most this depth whose symbols, variables and arities are up to [n]. *)
Fixpoint small_terms (n depth : nat) : list term :=
  match depth with
  | O => []
  | S d => map Var (seq 0 n) ++
           flat_map (fun f => map (Fun f) (lists_up_to n (small_terms n d))) (seq 0 n)
  end.

Lemma in_small_terms R n pi : length (arities R) + list_sum (arities R) <= n -> forall depth t,
  size t <= depth -> wf_term R t -> (forall x, In x (variables t) -> pi x < n) ->
  In (rename pi t) (small_terms n depth).
Proof.
  intros Hn. induction depth as [|depth IH]; intros t Hsize Hwf Hvariables.
  { pose proof (size_positive t). lia. }
  apply in_or_app. destruct t as [x | f ts]; [left | right].
  - apply (in_map Var), in_seq. specialize (Hvariables x). simpl in *. intuition lia.
  - pose proof (Hwf f ts (subterms_self _)) as (before & after & E & Hf)%nth_error_split.
    rewrite E, app_length, list_sum_app in Hn. simpl in Hn.
    apply in_flat_map. exists f. split; [apply in_seq; lia |].
    apply (in_map (Fun f)), in_lists_up_to; [rewrite map_length; lia |].
    intros u (v & <- & Hv)%in_map_iff. apply IH.
    + pose proof (size_argument f ts v Hv). lia.
    + intros g us Hg. eauto using subterms_argument.
    + intros x Hx. apply Hvariables, in_flat_map. eauto.
Qed.

Lemma variables_length t : length (variables t) <= size t.
Proof.
  induction t as [x | f ts IH] using term_induction; [reflexivity |]. rewrite size_fun. simpl.
  apply le_S. induction ts as [|t ts IHts]; simpl in *; [reflexivity |].
  rewrite app_length. apply Nat.add_le_mono; auto.
Qed.

Local Open Scope Q_scope.

Lemma finitely_many_bounds (F : nat -> term -> Q) (l : list term) : exists b,
  forall t, In t l -> (exists q, forall n, F n t <= q) -> forall n, F n t <= Q_of_nat b.
Proof.
  induction l as [|u l [b IH]]; [now exists O |].
  destruct (classic (exists q, forall n, F n u <= q)) as [[q Hq] | Hinfinite].
  - destruct (archimedes q 1 eq_refl) as [a Ha]. exists (a + b)%nat.
    pose proof (Q_of_nat_nonneg a). pose proof (Q_of_nat_nonneg b).
    intros t [<- | Ht] Hfinite n; rewrite Q_of_nat_add;
      [specialize (Hq n) | specialize (IH t Ht Hfinite n)]; lra.
  - exists b. intros t [<- | Ht]; [contradiction | auto].
Qed.

Theorem size_bounds_finite_costs R price : wf_system R -> exists b : nat -> nat,
  forall t, wf_term R t -> (exists q, forall n, worst_cost R price n t <= q) ->
  forall n, worst_cost R price n t <= Q_of_nat (b (size t)).
Proof.
  intros Hwf. set (room k := (length (arities R) + list_sum (arities R) + k)%nat).
  destruct (functional_choice _ (fun k =>
    finitely_many_bounds (worst_cost R price) (small_terms (room k) k))) as [b Hb].
  exists b. intros t Ht [q Hq] n.
  destruct (compact_renaming (variables t)) as (back & pi & Hback & Hpi & Hsmall).
  eapply Qle_trans; [eapply worst_cost_rename; [assumption | exact Hback] |]. apply Hb.
  - apply (in_small_terms R); unfold room; auto; [lia |].
    intros x Hx%Hsmall. pose proof (variables_length t). lia.
  - exists q. intros m. eapply Qle_trans; [eapply worst_cost_rename; [assumption | exact Hpi] |].
    now rewrite rename_back.
Qed.
