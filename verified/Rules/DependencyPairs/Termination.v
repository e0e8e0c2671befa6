(** Terms without an infinite run, and a height that falls to their arguments and reducts. *)
From Coq Require Import Classical_Prop.
From Surely Require Import Prelude Base.Sequences Rewriting.Estimate Rules.CertainTermination.

Section Termination.
Variable st : state.

Definition arguments_end (t : term) : Prop := Forall (terminates st) (arguments t).

Lemma rewrites_below f ls rs t u :
  rewrites st t u -> rewrites st (Fun f (ls ++ t :: rs)) (Fun f (ls ++ u :: rs)).
Proof using.
  intros (i & d & p & Hm & Hu). do 2 eexists. exists p.
  split; [apply move_below, Hm | apply in_map_dist; eauto].
Qed.

Lemma rewrites_subterm t u v : In u (subterms t) -> rewrites st u v ->
  exists w, rewrites st t w /\ In v (subterms w).
Proof using.
  intros Hu Hv. induction t as [x | f ts IH] using term_induction.
  - destruct Hu as [<- | []]. eauto using subterms_self.
  - apply in_subterms_fun in Hu as [-> | (t & Ht & Hu)]; [eauto using subterms_self |].
    destruct (IH t Ht Hu) as (w & Hw & Hin). apply in_split in Ht as (ls & rs & ->).
    eauto 6 using rewrites_below, subterms_argument, in_elt.
Qed.

Lemma subterm_terminates t : terminates st t -> forall u, In u (subterms t) -> terminates st u.
Proof using.
  induction 1 as [t _ IH]. intros u Hu. constructor. intros v Hv.
  destruct (rewrites_subterm t u v Hu Hv) as (w & Hw & Hin). now apply (IH w).
Qed.

Lemma reduct_terminates t u : reaches st t u -> terminates st t -> terminates st u.
Proof using. induction 1 as [| t u v Hu _ IH]; [easy |]. intros [H]. now apply IH, H. Qed.

Lemma terminating_arguments t : terminates st t -> arguments_end t.
Proof using.
  intros H. apply Forall_forall. destruct t as [| f ts]; [easy |]. intros u Hu.
  apply (subterm_terminates _ H). eauto using subterms_argument, subterms_self.
Qed.

Lemma inside_arguments_end t u : reaches_inside st t u -> arguments_end t -> arguments_end u.
Proof using.
  intros (f & ts & vs & -> & -> & H). unfold arguments_end. simpl.
  induction H; inversion_clear 1; constructor; eauto using reduct_terminates.
Qed.

Lemma bound_term_terminates s l x : is_variable l = false -> arguments_end (subst s l) ->
  In x (variables l) -> terminates st (s x).
Proof using.
  destruct l as [| f ts]; [easy |]. intros _ H (t & Ht & Hx%in_variables)%in_flat_map.
  apply (subterm_terminates (subst s t)); [| exact (subterms_subst s _ _ Hx)].
  apply (proj1 (Forall_forall _ _) H). now apply in_map.
Qed.

(** An infinite run from a term whose arguments terminate has a step at the root. *)
Lemma terminates_by_root_steps f ts : Forall (terminates st) ts ->
  (forall i r s p b, nth_error (rules st) i = Some r -> In (p, b) (branches r) ->
     reaches_inside st (Fun f ts) (subst s (lhs r)) -> terminates st (subst s b)) ->
  terminates st (Fun f ts).
Proof using.
  intros Hts%arguments_terminate. induction Hts as [ts _ IH]. intros Hroot. constructor.
  intros v (i & d & p & Hm & Hv). remember (Fun f ts) as t eqn:E.
  destruct Hm as [i r s t Hr Ht _ | g ls t rs i d Hm]; apply in_map_dist in Hv as (u & Hu & ->).
  - apply (Hroot i r s p); try assumption. rewrite <- Ht, E. apply reaches_inside_refl.
  - injection E as -> <-. apply IH; [exists ls, t, u, rs; repeat split; now exists i, d, p |].
    intros j r s q b Hr Hb (? & ? & vs & [= <- <-] & E & H). apply (Hroot j r s q b Hr Hb).
    exists f, (ls ++ t :: rs), vs. repeat split; [assumption |].
    apply Forall2_app_inv_l in H as (before & after & Hls & Hrs & ->).
    apply Forall2_app; [assumption |]. inversion_clear Hrs.
    constructor; eauto using reaches_trans, reaches_move.
Qed.

(** * Heights *)
Hypothesis Hwf : wf_system st.

Definition reducts (t : term) : list term := flat_map (fun m => map snd (snd m)) (moves st t).

Lemma in_reducts t u : In u (reducts t) <-> rewrites st t u.
Proof using Hwf.
  unfold reducts. rewrite in_flat_map. split.
  - intros ([i d] & Hm%moves_move & ([p v] & <- & Hv)%in_map_iff). now exists i, d, p.
  - intros (i & d & p & Hm%in_moves & Hu); [| assumption]. exists (i, d).
    split; [assumption | exact (in_map snd _ _ Hu)].
Qed.

(** Each descent from [t] to arguments and reducts has at most [n] terms. *)
Fixpoint within_height (n : nat) (t : term) : Prop :=
  match n with O => False | S m => forall u, In u (arguments t ++ reducts t) ->
    within_height m u end.

Lemma within_more_height m : forall n t, (m <= n)%nat -> within_height m t -> within_height n t.
Proof using. induction m as [|m IH]; intros [|n] t Hle H; simpl in *; try lia; auto with arith. Qed.

Lemma some_height t : terminates st t -> forall u, In u (subterms t) -> exists n, within_height n u.
Proof using Hwf.
  induction 1 as [t _ IH].
  assert (Hstep : forall u, In u (subterms t) ->
    (forall a, In a (arguments u) -> exists n, within_height n a) -> exists n, within_height n u).
  { intros u Hu Harguments.
    destruct (finally_all (fun a n => within_height n a) (arguments u ++ reducts u)) as [n Hn].
    - intros a Ha. assert (exists n, within_height n a) as [n Hn].
      { apply in_app_or in Ha as [Ha | Ha%in_reducts]; [auto |].
        destruct (rewrites_subterm t u a Hu Ha) as (w & Hw & Hin). now apply (IH w). }
      exists n. eauto using within_more_height.
    - exists (S n). exact (Hn n (le_n n)). }
  induction u as [x | f us IHu] using term_induction; intros Hu; apply (Hstep _ Hu); [easy |].
  intros a Ha. apply (IHu a Ha), (subterms_trans _ (Fun f us)), Hu.
  eauto using subterms_argument, subterms_self.
Qed.

Definition is_height (height : term -> nat) : Prop := forall t u,
  terminates st t -> In u (arguments t) \/ rewrites st t u -> (height u < height t)%nat.

Lemma height_exists : exists height, is_height height.
Proof using Hwf.
  destruct (some_function (fun t n => forall m, within_height m t ->
    within_height n t /\ (n <= m)%nat)) as [height Hleast].
  { intros t. destruct (classic (exists m, within_height m t)) as [[m Hm] | Hnone].
    - destruct (earliest (fun n => within_height n t) m Hm) as (n & Hn & Hfirst). exists n.
      intros k Hk. split; [assumption |]. apply Nat.nlt_ge. now intros Hlt%Hfirst.
    - exists O. intros m Hm. destruct Hnone. eauto. }
  exists height. intros t u Ht Hu. destruct (some_height t Ht t (subterms_self t)) as [m Hm].
  apply Hleast in Hm as [Hm _]. destruct (height t) as [|n]; [easy |].
  apply le_n_S, Hleast, Hm, in_or_app. now rewrite in_reducts.
Qed.

Section Height.
Variable height : term -> nat.
Hypothesis Hheight : is_height height.

Lemma height_of_reduct t u : reaches st t u -> terminates st t -> (height u <= height t)%nat.
Proof using Hheight.
  induction 1 as [| t u v Hu _ IH]; [easy |]. intros Ht.
  pose proof (Hheight t u Ht (or_intror Hu)). specialize (IH (Acc_inv Ht Hu)). lia.
Qed.

Lemma height_of_subterm t u : In u (subterms t) -> terminates st t -> (height u <= height t)%nat.
Proof using Hheight.
  induction t as [x | f ts IH] using term_induction; [now intros [<- | []] |].
  intros [-> | (t & Ht & Hu)]%in_subterms_fun H; [reflexivity |].
  pose proof (Hheight _ t H (or_introl Ht)) as Hlt. apply terminating_arguments in H.
  specialize (IH t Ht Hu (proj1 (Forall_forall _ _) H t Ht)). lia.
Qed.

Lemma no_chance_beyond_height n : forall k t, terminates st t -> (height t < k)%nat ->
  worst_chance st k n t <= 0.
Proof using Hwf Hheight.
  induction n as [|n IH]; intros [|k] t Ht Hk; try lia; [apply Qle_refl |].
  apply best_move_le; [apply Qle_refl |]. intros i d Hm.
  apply expect_at_most; [eauto using move_dist |]. intros p u Hu.
  assert (Hstep : rewrites st t u) by now exists i, d, p.
  pose proof (Hheight t u Ht (or_intror Hstep)).
  apply IH; [exact (Acc_inv Ht Hstep) | destruct (is_free _); lia].
Qed.
End Height.

Lemma terminating_ends t : terminates st t -> ends_from st t.
Proof using Hwf.
  intros Ht eps Heps. destruct height_exists as [height Hheight]. exists (S (height t)). intros n.
  apply Qle_trans with 0; [apply (no_chance_beyond_height height); auto | lra].
Qed.
End Termination.
