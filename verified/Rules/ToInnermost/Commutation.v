(** A step that has no rival at its redex commutes with every other step that neither copies nor
    compares that redex. *)
From Surely Require Import Prelude Semantics.Lasting Semantics.Eager.

Definition occurrences (x : nat) (t : term) : nat := count_occ Nat.eq_dec (variables t) x.
Definition rebind (s : nat -> term) (x : nat) (u : term) (y : nat) : term :=
  if y =? x then u else s y.

Lemma rebind_same s x t : subst (rebind s x (s x)) t = subst s t.
Proof. apply subst_agree. intros y _. unfold rebind. now destruct (Nat.eqb_spec y x) as [-> |]. Qed.

Lemma rebind_absent s x u t : ~ In x (variables t) -> subst (rebind s x u) t = subst s t.
Proof. intros H. apply subst_agree. intros y Hy. unfold rebind. now destruct (Nat.eqb_spec y x) as [-> |]. Qed.

Lemma once_among x ts : count_occ Nat.eq_dec (flat_map variables ts) x = 1%nat ->
  exists ls t rs, ts = ls ++ t :: rs /\ occurrences x t = 1%nat /\
                  forall u, In u (ls ++ rs) -> ~ In x (variables u).
Proof.
  induction ts as [|t ts IH]; [easy |]. cbn [flat_map]. rewrite count_occ_app.
  intros [[Hhere Hrest%count_occ_not_In] | [Hhere%count_occ_not_In Hrest]]%Nat.eq_add_1.
  - exists [], t, ts. repeat split; [assumption |]. intros u Hu Hx. apply Hrest, in_flat_map. eauto.
  - destruct (IH Hrest) as (ls & u & rs & -> & Hu & Hothers). exists (t :: ls), u, rs.
    repeat split; [assumption |]. intros v [<- | Hv]; auto.
Qed.

Lemma two_places {A} (ls : list A) : forall a rs ls' a' rs', ls ++ a :: rs = ls' ++ a' :: rs' ->
  (ls = ls' /\ a = a' /\ rs = rs') \/
  (exists ms, ls' = ls ++ a :: ms /\ rs = ms ++ a' :: rs') \/
  (exists ms, ls = ls' ++ a' :: ms /\ rs' = ms ++ a :: rs).
Proof.
  induction ls as [|b ls IH]; intros a rs [|b' ls'] a' rs' [= <- E]; simpl; eauto.
  destruct (IH _ _ _ _ _ E) as [(-> & -> & ->) | [(ms & -> & ->) | (ms & -> & ->)]]; eauto.
Qed.

Section Commutation.
Variable R : system.
Let I := innermost R.

(** An innermost move, and the only one at its redex. *)
Inductive forced : term -> nat -> dist -> Prop :=
| forced_root t j e : is_anf R t = true -> move I t j e ->
    (forall i d, move I t i d -> i = j /\ d = e) -> forced t j e
| forced_below f ls t rs j e : forced t j e ->
    forced (Fun f (ls ++ t :: rs)) j (map_dist (fun u => Fun f (ls ++ u :: rs)) e).

Lemma forced_move t j e : forced t j e -> move I t j e.
Proof using. induction 1; [assumption | now constructor]. Qed.

Lemma forced_in_instance s x j e t : forced (s x) j e -> occurrences x t = 1%nat ->
  forced (subst s t) j (map_dist (fun u => subst (rebind s x u) t) e).
Proof using.
  intros Hforced. induction t as [y | f ts IH] using term_induction.
  - unfold occurrences, rebind. simpl. destruct (Nat.eq_dec y x) as [-> |]; [intros _ | easy].
    rewrite Nat.eqb_refl. unfold map_dist. rewrite (map_ext _ (fun b => b)), map_id; [easy | now intros []].
  - intros (ls & t & rs & -> & Hone & Hothers)%once_among.
    pose proof (forced_below f (map (subst s) ls) _ (map (subst s) rs) _ _ (IH t (in_elt _ _ _) Hone)) as H.
    rewrite map_dist_map in H. cbn [subst]. rewrite map_app. erewrite map_dist_ext; [exact H |].
    intros u. cbv beta. rewrite map_app. cbn [map]. do 2 f_equal; [| f_equal];
      apply map_ext_in; auto using rebind_absent, in_or_app.
Qed.

(** The moves [(i, d)] and [(j, e)] rewrite the parts [x] and [y] of a term [both x y]. *)
Definition parallel (i : nat) (d : dist) (j : nat) (e : dist) : Prop :=
  exists (both : term -> term -> term) x y d0 e0,
    d = map_dist (fun x' => both x' y) d0 /\ e = map_dist (both x) e0 /\
    (forall x', forced (both x' y) j (map_dist (both x') e0)) /\
    (forall y', move I (both x y') i (map_dist (fun x' => both x' y') d0)).

Lemma forced_commutes t j e : forced t j e ->
  forall i d, move I t i d -> (i = j /\ d = e) \/ parallel i d j e.
Proof using.
  induction 1 as [t j e _ _ Honly | f ls t rs j e Hforced IH]; intros i d Hm; [auto |].
  apply move_in_argument in Hm as (g & ls' & t' & rs' & d' & [= <- E] & Hm & ->); [| easy |].
  2: { apply forced_move, move_not_normal in Hforced. unfold is_anf. cbn [arguments].
       rewrite forallb_app. cbn [forallb]. now rewrite Hforced, andb_false_r. }
  assert (Hassoc : forall (xs : list term) a ms b zs,
                   (xs ++ a :: ms) ++ b :: zs = xs ++ a :: ms ++ b :: zs)
    by (intros; now rewrite <- app_assoc).
  apply two_places in E as [(<- & <- & <-) | [(ms & -> & ->) | (ms & -> & ->)]].
  - destruct (IH i d' Hm) as [[-> ->] | (both & x & y & d0 & e0 & -> & -> & Hy & Hx)]; [auto | right].
    exists (fun x y => Fun f (ls ++ both x y :: rs)), x, y, d0, e0. rewrite !map_dist_map.
    repeat split; intros u; [pose proof (forced_below f ls _ rs _ _ (Hy u)) as H |
      pose proof (move_below I f ls _ rs _ _ (Hx u)) as H]; now rewrite map_dist_map in H.
  - right. exists (fun x y => Fun f (ls ++ y :: ms ++ x :: rs')), t', t, d', e. repeat split.
    + apply map_dist_ext. intros u. now rewrite Hassoc.
    + intros u. now apply forced_below.
    + intros u. rewrite <- Hassoc. erewrite map_dist_ext; [apply move_below, Hm |].
      intros v. cbv beta. now rewrite Hassoc.
  - right. exists (fun x y => Fun f (ls' ++ x :: ms ++ y :: rs)), t', t, d', e. repeat split.
    + apply map_dist_ext. intros u. now rewrite Hassoc.
    + intros u. rewrite <- Hassoc. erewrite map_dist_ext; [apply forced_below, Hforced |].
      intros v. cbv beta. now rewrite Hassoc.
    + intros u. now apply move_below.
Qed.

(** Each redex of [t] that is not innermost binds a term with a forced move to a variable that its
    rule neither compares nor copies. *)
Definition can_wait (t : term) : Prop := forall r s, In r (rules R) ->
  In (subst s (lhs r)) (subterms t) -> is_anf R (subst s (lhs r)) = false ->
  exists x j e, forced (s x) j e /\ occurrences x (lhs r) = 1%nat /\
                forall p b, In (p, b) (branches r) -> (occurrences x b <= 1)%nat.

(** The move [(i, d)] from [t] can follow an innermost move in a part [y]. Each of its branches [b]
    drops [y], or has that move as a forced one. *)
Definition overtakes (t : term) (i : nat) (d : dist) : Prop :=
  exists (before : term -> term) (after : term -> term -> term) y d0 j e0,
    d = map_dist (fun b => after b y) d0 /\ move I t j (map_dist before e0) /\
    (forall y', move R (before y') i (map_dist (fun b => after b y') d0)) /\
    forall p b, In (p, b) d0 ->
      (forall y', after b y' = after b y) \/ forced (after b y) j (map_dist (after b) e0).

Lemma innermost_or_overtakes t i d : is_innermost R = false -> move R t i d -> can_wait t ->
  move I t i d \/ overtakes t i d.
Proof using.
  intros Hfull. induction 1 as [i r s t Hr -> _ | f ls t rs i d _ IH]; intros Hwait.
  - destruct (is_anf R (subst s (lhs r))) eqn:Hanf; [left; now apply move_root | right].
    destruct (Hwait r s (nth_error_In _ _ Hr) (subterms_self _) Hanf)
      as (x & j & e & Hforced & Hleft & Hright).
    exists (fun y => subst (rebind s x y) (lhs r)), (fun b y => subst (rebind s x y) b).
    exists (s x), (branches r), j, e. repeat split.
    + apply map_dist_ext. intros b. now rewrite rebind_same.
    + now apply forced_move, forced_in_instance.
    + intros y. now apply full_move.
    + intros p b [Hnone%count_occ_not_In | Hone]%Hright%Nat.le_1_r.
      * left. intros y. now rewrite !rebind_absent.
      * right. rewrite rebind_same. now apply forced_in_instance.
  - destruct IH as [Hm | (before & after & y & d0 & j & e0 & -> & Hinner & Houter & Hbranches)].
    { intros r s Hr Hin. apply Hwait; eauto using subterms_argument, in_elt. }
    { left. now constructor. }
    right. exists (fun y => Fun f (ls ++ before y :: rs)), (fun b y => Fun f (ls ++ after b y :: rs)).
    exists y, d0, j, e0. repeat split.
    + apply map_dist_map.
    + apply (move_below I f ls _ rs) in Hinner. now rewrite map_dist_map in Hinner.
    + intros u. pose proof (move_below R f ls _ rs _ _ (Houter u)) as H. now rewrite map_dist_map in H.
    + intros p b [Hdrops | H%(forced_below f ls _ rs)]%Hbranches; [left | right].
      * intros u. now rewrite Hdrops.
      * now rewrite map_dist_map in H.
Qed.
End Commutation.
