(** Contexts, taken to be all the maps of terms that carry steps to steps. *)
From Surely Require Import Prelude.

Definition update (s : nat -> term) (x : nat) (u : term) (y : nat) : term :=
  if y =? x then u else s y.

Lemma update_same s x u : update s x u x = u.
Proof. unfold update. now rewrite Nat.eqb_refl. Qed.

Lemma update_other s x u y : y <> x -> update s x u y = s y.
Proof. unfold update. now intros ->%Nat.eqb_neq. Qed.

Lemma update_absent s x u t : ~ In x (variables t) -> subst (update s x u) t = subst s t.
Proof. intros H. apply subst_agree. intros y Hy. apply update_other. congruence. Qed.

(** A variable that is not in [t], and is not 0. *)
Definition unused_variable (t : term) : nat :=
  S (fold_right (fun x top => if x <=? top then top else x) O (variables t)).

Lemma unused_variable_absent t : ~ In (unused_variable t) (variables t).
Proof.
  enough (H : forall x, In x (variables t) -> (x < unused_variable t)%nat) by (intros ?%H; lia).
  unfold unused_variable. intros x. induction (variables t) as [|y l IH]; simpl; [easy |].
  destruct (Nat.leb_spec y (fold_right (fun x top => if x <=? top then top else x) O l));
    intros [<- | ?%IH]; lia.
Qed.

Lemma map_dist_compose g h d : map_dist g (map_dist h d) = map_dist (fun u => g (h u)) d.
Proof. unfold map_dist. rewrite map_map. apply map_ext. now intros []. Qed.

Section Contexts.
Variable R : system.

Definition is_context (K : term -> term) : Prop :=
  forall t i d, move R t i d -> move R (K t) i (map_dist K d).

Lemma context_empty : is_context (fun u => u).
Proof using.
  intros t i d. unfold map_dist. rewrite (map_ext _ (fun b => b)), map_id; [auto | now intros []].
Qed.

Lemma context_compose K L : is_context K -> is_context L -> is_context (fun u => K (L u)).
Proof using. intros HK HL t i d H. rewrite <- map_dist_compose. auto. Qed.

Lemma context_below f ls rs K : is_context K -> is_context (fun u => Fun f (ls ++ K u :: rs)).
Proof using.
  apply (context_compose (fun u => Fun f (ls ++ u :: rs))). intros t i d. apply move_below.
Qed.

Lemma context_agree K L : (forall u, K u = L u) -> is_context K -> is_context L.
Proof using. intros E HK t i d H. rewrite <- E, <- (map_dist_agree K L); auto. Qed.

(** The context of a position in an instance of [t]. *)
Lemma context_at s position : forall t u, subterm_at t position = Some u ->
  exists K, is_context K /\ subst s t = K (subst s u) /\
    forall s' v, subst s' t = subst s t -> subst s' (replace_at t position v) = K (subst s' v).
Proof using.
  induction position as [|i rest IH]; intros t u H.
  - injection H as <-. exists (fun u => u). auto using context_empty.
  - apply subterm_at_cons in H as (f & ls & a & rs & -> & _ & (K & HK & Ea & Hv)%IH & Hreplace).
    exists (fun u => Fun f (map (subst s) ls ++ K u :: map (subst s) rs)).
    split; [now apply context_below |]. split; [simpl; now rewrite map_app, <- Ea |].
    intros s' v [= E]. rewrite map_ext_in_iff in E. rewrite Hreplace. simpl.
    rewrite map_app. simpl. rewrite Hv by apply E, in_elt.
    do 2 f_equal; [| f_equal]; apply map_ext_in; intros; apply E, in_or_app; simpl; auto.
Qed.

(** The context of a variable in an instance of a linear term. *)
Lemma context_of_variable s x t : NoDup (variables t) -> In x (variables t) ->
  is_context (fun u => subst (update s x u) t).
Proof using.
  induction t as [y | f ts IH] using term_induction; simpl; intros Hlinear Hx.
  - destruct Hx as [-> | []]. apply (context_agree (fun u => u)), context_empty.
    intros u. now rewrite update_same.
  - apply in_flat_map in Hx as (a & (ls & rs & ->)%in_split & Hx).
    rewrite flat_map_app in Hlinear. simpl in Hlinear.
    assert (Ha : NoDup (variables a)).
    { clear IH Hx. induction (flat_map variables ls); [| now inversion Hlinear; auto].
      induction (flat_map variables rs); [now rewrite app_nil_r in Hlinear |].
      simpl in *. eauto using NoDup_remove_1. }
    assert (Hothers : forall b, In b ls \/ In b rs -> ~ In x (variables b)).
    { apply in_split in Hx as (xs & ys & E). rewrite E, <- app_assoc, app_assoc in Hlinear.
      apply NoDup_remove_2 in Hlinear. rewrite !in_app_iff, !in_flat_map in Hlinear.
      intros b [Hb | Hb] H; apply Hlinear; eauto 6. }
    eapply context_agree, (context_below f (map (subst s) ls) (map (subst s) rs)), (IH a);
      auto using in_elt.
    intros u. rewrite map_app. simpl.
    do 2 f_equal; [| f_equal]; apply map_ext_in; intros; symmetry; auto using update_absent.
Qed.

(** Some step from [t] leads to terms of [S] only. *)
Definition steps_into (S : term -> Prop) (t : term) : Prop :=
  exists i d, move R t i d /\ forall p u, In (p, u) d -> S u.

Lemma steps_into_context (S S' : term -> Prop) K t :
  is_context K -> steps_into S t -> (forall u, S u -> S' (K u)) -> steps_into S' (K t).
Proof using.
  intros HK (i & d & Hm & Hd) HS. exists i, (map_dist K d). split; [auto |].
  intros p u (v & Hv & ->)%in_map_dist. eauto.
Qed.
End Contexts.
