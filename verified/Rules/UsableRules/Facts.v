(** [usable-rules] keeps the invariant Usable, whatever the question.

    In place of the page's induction on the length of a run, this shows that each step keeps
    [safe]. *)
From Surely Require Import Prelude Semantics.EvaluationFacts Rewriting.Estimate.
From Surely Require Import Rules.UsableRules.Check.

Section Facts.
Variables (st : state) (P : subproblem) (kept : list nat).
Hypothesis HP : common_invariant st P.
Let remaining := usable (with_usable P kept).
Hypothesis Hrules : forall i, In i remaining -> branches_fire_kept st P kept (rule_at st i) = true.

(** The first step at each position of [t] applies a remaining rule. *)
Definition safe (t : term) : Prop := forall u i r s, In u (subterms t) ->
  nth_error (rules st) i = Some r -> result_of st u (subst s (lhs r)) -> In i remaining.

Lemma instance_safe l s t : fires_kept st P kept l t = true -> in_scope st l s t ->
  tame st (usable P) (subst s t) -> safe (subst s t).
Proof using HP.
  intros Hkept Hscope Htame u i r s' Hu Hr Hresult. pose proof (result_anf _ _ _ Hresult) as Hanf.
  pose proof (move_root st i r s' _ Hr eq_refl (fun _ => Hanf)) as Hmove.
  apply (tame_subterm st _ _ u) in Htame; [| assumption].
  pose proof (Htame _ _ _ (result_reaches _ _ _ Hresult) Hmove) as Hi.
  apply in_subterms_subst in Hu as [(f & ts & Hsub & ->) | (x & Hx%in_variables & Hu)].
  - apply filter_In. split; [assumption |]. apply (proj1 (forallb_forall _ _) Hkept), in_flat_map.
    exists (Fun f ts). split; [assumption |].
    apply (may_fire_complete st _ l s (state_wf st P HP) _ i r s'); try easy.
    + now apply in_scope_subterm with t.
    + now apply tame_tame_arguments.
    + now apply result_of_inside.
  - apply move_not_normal in Hmove. rewrite (result_of_normal st u) in Hmove; try easy.
    apply (normal_subterm st (s x)); [| assumption].
    apply (in_scope_variable st l); [apply HP | now apply in_scope_subterm with t].
Qed.

Lemma branch_safe i r s p t : In i remaining -> nth_error (rules st) i = Some r ->
  is_anf st (subst s (lhs r)) = true -> In (p, t) (branches r) -> safe (subst s t).
Proof using HP Hrules.
  intros Hi Hr Hanf Ht. pose proof (Hrules i Hi) as Hkept. rewrite (rule_at_nth st i r Hr) in Hkept.
  apply (instance_safe (lhs r)).
  - exact (proj1 (forallb_forall _ _) Hkept _ Ht).
  - apply rule_in_scope with p; [apply HP | eapply nth_error_In, Hr | assumption | easy].
  - apply filter_In in Hi as [Hi _]. now apply (rules_closed st P HP i r s p).
Qed.

Lemma safe_move t i d : move st t i d -> safe t ->
  In i remaining /\ forall p u, In (p, u) d -> safe u.
Proof using HP Hrules.
  induction 1 as [i r s t Hr -> Hanf | f ls t rs i d Hmove IH]; intros Hsafe.
  - specialize (Hanf (strategy_innermost st P HP)). assert (Hi : In i remaining).
    { apply (Hsafe _ i r s (subterms_self _) Hr), result_refl; [| assumption].
      apply (call_not_variable st), is_call_subst, HP. eapply nth_error_In, Hr. }
    split; [assumption |]. intros p u (t & Ht & ->)%in_map_dist. eapply branch_safe; eassumption.
  - assert (Hargument : forall a, In a (ls ++ t :: rs) -> safe a).
    { intros a Ha u j r s Hu. apply Hsafe. eauto using subterms_argument. }
    destruct IH as [Hi Hafter]; [apply Hargument, in_elt |]. split; [assumption |].
    intros p ? (t' & Ht' & ->)%in_map_dist u j r s [-> | (a & Ha & Hu)]%in_subterms_fun.
    + intros Hr Hresult. apply (Hsafe _ j r s (subterms_self _) Hr).
      eauto using result_before, reaches_move.
    + apply in_elt_inv in Ha as [-> | Ha]; [now apply (Hafter p t') |].
      apply (Hargument a); [| assumption]. rewrite in_app_iff in *. simpl. tauto.
Qed.

Lemma safe_tame t : safe t -> tame st remaining t.
Proof using HP Hrules.
  intros Hsafe u i d Hu. induction Hu as [t | t v u (j & d' & p & Hmove & Hv) _ IH].
  - intros Hmove. now apply (safe_move t i d).
  - apply IH. now apply (safe_move t j d' Hmove Hsafe) with p.
Qed.
End Facts.

Theorem usable_rules_common st P kept P' : check_usable_rules st P kept = Ok P' ->
  common_invariant st P -> common_invariant st P'.
Proof.
  intros (-> & _ & Hcalls & Hrules)%usable_rules_ok HP. split; try apply HP.
  - intros a c s Ha Hc Hanf. pose proof (calls_tame st P HP a c s Ha Hc Hanf) as Htame.
    pose proof (proj1 (forallb_forall _ _) (Hcalls a Ha) c Hc) as Hkept. cbv beta in Hkept.
    destruct (call_in_scope st a c s) as [Hscope Hcall]; [now apply HP.. | assumption | easy |].
    destruct (callee c) as [| f ts]; [easy |]. intros ? (t & <- & Ht)%in_map_iff.
    apply (safe_tame st P kept HP Hrules), (instance_safe st P kept HP (pattern a)).
    + exact (proj1 (forallb_forall _ _) Hkept t Ht).
    + now apply in_scope_argument with f ts.
    + now apply Htame, in_map.
  - intros i r s p t Hi Hr Hanf Ht. apply (safe_tame st P kept HP Hrules).
    now apply (branch_safe st P kept HP Hrules i r s p).
Qed.
