(** The same rules under innermost rewriting, with or without their free steps counted. *)
From Surely Require Import Prelude Semantics.Lasting Semantics.Deadlines.

Definition innermost (R : system) : system :=
  {| arities := arities R; rules := rules R; strategy := Innermost; starts := starts R |}.

(** What [to-innermost] and [eager-data] leave. *)
Definition eager (st : state) (from : start_kind) : state :=
  with_rules (with_setting st Innermost from) (map counted (rules st)).

Lemma counted_lhs r : lhs (counted r) = lhs r.
Proof. unfold counted. now destruct (is_free r). Qed.

Lemma counted_branches r : branches (counted r) = branches r.
Proof. unfold counted. now destruct (is_free r). Qed.

Lemma counted_not_free r : is_free (counted r) = false.
Proof. unfold counted. now destruct (is_free r) eqn:E. Qed.

Lemma innermost_move R t i d : move (innermost R) t i d -> move R t i d.
Proof. induction 1 as [i r s t Hr Ht Hanf |]; [apply move_root; auto | now constructor]. Qed.

Lemma full_move R i r s : is_innermost R = false -> nth_error (rules R) i = Some r ->
  move R (subst s (lhs r)) i (map_dist (subst s) (branches r)).
Proof. intros Hfull Hr. apply move_root; congruence. Qed.

Section Eager.
Variables (st : state) (from : start_kind).

Lemma eager_wf : wf_state st -> wf_state (eager st from).
Proof using.
  intros [Hwf Hcalls Hdeclared]. split; [| | exact Hdeclared]; intros r' (r & <- & Hr)%in_map_iff.
  - specialize (Hwf r Hr). unfold counted. destruct (is_free r); [| exact Hwf].
    destruct Hwf as (Hlhs & Hroot & _ & Hrest). now do 3 (split; [easy |]).
  - rewrite counted_lhs. exact (Hcalls r Hr).
Qed.

Lemma eager_anf t : is_anf (eager st from) t = is_anf (innermost st) t.
Proof using.
  apply same_normal_forms. intros u. split.
  - intros (r' & s & (r & <- & Hr)%in_map_iff & E). rewrite counted_lhs in E. now exists r, s.
  - intros (r & s & Hr & E). exists (counted r), s. rewrite counted_lhs. now split; [apply in_map |].
Qed.

Lemma eager_move t i d : move (innermost st) t i d ->
  move (eager st from) t i d /\ rule_at (eager st from) i = counted (rule_at st i).
Proof using.
  induction 1 as [i r s t Hr Ht Hanf | f ls t rs i d _ [Hm E]]; [| now split; [constructor |]].
  pose proof (map_nth_error counted _ _ Hr) as Hcounted. split.
  - rewrite <- counted_branches. apply move_root; [assumption | now rewrite counted_lhs |].
    now rewrite eager_anf.
  - rewrite (rule_at_nth st i r Hr). now apply rule_at_nth.
Qed.

Lemma eager_ends t : wf_state st -> ends_in_time (eager st from) t ->
  forall eps, 0 < eps -> exists k, lasts (innermost st) k t <= eps.
Proof using.
  intros Hst Hends eps Heps. pose proof (wf_rules _ (eager_wf Hst)) as Hwf.
  assert (Hcounted : forall r, In r (rules (eager st from)) -> is_free r = false)
    by (intros r' (r & <- & _)%in_map_iff; apply counted_not_free).
  destruct (ends_uniformly _ Hwf t Hcounted Hends eps Heps) as [k Hk]. exists k.
  eapply Qle_trans; [| apply (Hk k)]. eapply Qle_trans; [| now apply lasts_le_chance].
  clear Hends Hk. revert t. induction k as [|k IH]; intros t; [easy |].
  apply best_move_le; [apply lasts_nonneg |]. intros i d [Hm _]%eager_move.
  eapply Qle_trans; [| eapply lasts_move; eassumption]. apply expect_le; eauto using move_dist.
Qed.
End Eager.

(** * Overlays *)

Definition proper_subterms (t : term) : list term := flat_map subterms (arguments t).

(** No left side has a redex of its own below its root, whatever its variables stand for. *)
Definition overlay (R : system) : Prop := forall r f ts s,
  In r (rules R) -> In (Fun f ts) (proper_subterms (lhs r)) -> ~ redex R (subst s (Fun f ts)).

Lemma overlay_normal R r s u : overlay R -> In r (rules R) -> In u (proper_subterms (lhs r)) ->
  (forall x, In x (variables u) -> is_normal R (s x) = true) -> is_normal R (subst s u) = true.
Proof.
  intros Hoverlay Hr (a & Ha & Hu)%in_flat_map Hnormal. apply is_normal_iff.
  intros v [(f & ts & Hin & ->) | (x & Hx & Hv)]%in_subterms_subst.
  - apply (Hoverlay r); [assumption |]. apply in_flat_map. eauto using subterms_trans.
  - now apply (proj1 (is_normal_iff R _) (Hnormal x Hx)).
Qed.

Lemma overlay_anf R r s : wf_system R -> overlay R -> In r (rules R) ->
  (forall x, In x (variables (lhs r)) -> is_normal R (s x) = true) ->
  is_anf R (subst s (lhs r)) = true.
Proof.
  intros Hwf Hoverlay Hr Hnormal. pose proof (fun u => overlay_normal R r s u Hoverlay Hr) as H.
  destruct (lhs r) as [x | f ts] eqn:E; [now apply (lhs_not_variable R Hwf r Hr) in E |].
  apply forallb_forall. intros v (u & <- & Hu)%in_map_iff.
  apply H; [| intros x Hx; apply Hnormal]; apply in_flat_map; eauto using subterms_self.
Qed.
