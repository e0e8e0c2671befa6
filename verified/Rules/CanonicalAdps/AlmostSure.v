(** [canonical-adps] for [AST]: if all calls are tracked, each path of a run is a real chain. *)
From Surely Require Import Prelude Semantics.Chains Semantics.EvaluationFacts Semantics.CountFacts.
From Surely Require Import Semantics.Deadlines.
From Surely Require Import Semantics.RealChains Semantics.Forest Semantics.Ending.
From Surely Require Import Rules.CanonicalAdps.Check.

Section Canonical.
Variable st : state.
Hypothesis Hwf : wf_state st.

Definition is_pending (w : term) : bool := is_call st w && negb (is_normal st w).

Definition every_call : tracking := fun i u w =>
  whether (is_anf st u = true /\ exists d, move st u i d) && is_pending w.

Lemma pending_are_calls s F t : (forall w, 0 <= F w) ->
  (forall x, In x (variables t) -> is_normal st (s x) = true) ->
  over_tracked is_pending F (subst s t) <= sum (fun c => F (subst s c)) (calls_in st t).
Proof using.
  intros HF. unfold over_tracked, calls_in.
  induction t as [x | f ts IH] using term_induction; intros Hnormal.
  - rewrite sum_zero; [apply Qle_refl |]. intros w Hw. unfold is_pending.
    rewrite (normal_subterm st (s x) w), andb_false_r; [reflexivity | | assumption].
    apply Hnormal. now left.
  - change (subterms (Fun f ts)) with ([Fun f ts] ++ flat_map subterms ts).
    change (subterms (subst s (Fun f ts)))
      with ([subst s (Fun f ts)] ++ flat_map subterms (map (subst s) ts)).
    rewrite filter_app, !sum_app. apply Qplus_le_compat.
    + unfold is_pending. cbn [sum filter subst is_call]. specialize (HF (subst s (Fun f ts))).
      destruct (mem f _), (is_normal st _); simpl in *; lra.
    + induction ts as [|t ts IHts]; simpl; [lra |]. rewrite filter_app, !sum_app.
      apply Qplus_le_compat; [apply IH | apply IHts]; simpl in *; auto using in_or_app.
Qed.

Lemma canonical_branch i r s b p t F : (forall w, 0 <= F w) ->
  nth_error (branches r) b = Some (p, t) ->
  sum (fun c => F (subst s c)) (calls_in st t) <=
  over_branch (with_status Counted (canonical st i r)) s b F.
Proof using.
  intros HF Ht%in_enumerate. unfold over_branch. simpl. rewrite sum_flat_map.
  eapply Qle_trans; [| apply le_sum with (a := (b, (p, t))); [| assumption]].
  - cbv beta iota. rewrite sum_map. simpl. rewrite Nat.eqb_refl. apply Qle_refl.
  - intros x _. apply sum_nonneg. intros c _. destruct (_ =? _); [apply HF | lra].
Qed.

Lemma every_call_has_labels : has_labels st (canonical_subproblem st AlmostSure) every_call.
Proof using Hwf.
  intros i u w [Hfires _]%andb_true_iff. pose proof Hfires as [Hanf [d0 Hmove]]%whether_iff.
  destruct (move_at_root _ _ _ _ Hmove Hanf) as (r & s & Hr & Hu & _).
  exists (with_status Counted (canonical st i r)). repeat split.
  - apply in_map, (nth_error_In _ i). now rewrite nth_error_map_indexed, Hr.
  - exists s. split; [now split |]. intros d b p v F Hd Hv HF.
    apply (root_move_options _ _ _ _ s (wf_rules _ Hwf)) in Hd; [| assumption |];
      rewrite (rule_at_nth _ _ _ Hr) in *; [subst d u | assumption].
    unfold map_dist in Hv. rewrite nth_error_map in Hv.
    destruct (nth_error (branches r) b) as [[q t] |] eqn:Ht; [injection Hv as -> <- | easy].
    unfold every_call. rewrite Hfires.
    eapply Qle_trans; [apply pending_are_calls | eapply canonical_branch]; try eassumption.
    apply nth_error_In in Hr, Ht. intros x Hx.
    apply (anf_binds_normal st s (lhs r));
      [now apply (lhs_not_variable st (wf_rules _ Hwf)) | easy |].
    now apply (branch_variables st (wf_rules _ Hwf) r p t).
Qed.

Lemma linked_is_pending run m w n : is_run st run -> link st run m w n -> is_pending w = true.
Proof using Hwf.
  intros Hrun [_ _ _ Hresult]. destruct (run_legal _ _ Hrun n) as [_ Hanf Hmove].
  apply andb_true_iff. split.
  - destruct (move_at_root _ _ _ _ Hmove Hanf) as (r & s & Hr%nth_error_In & E & _).
    apply (lhs_is_call _ Hwf) in Hr. destruct Hresult as (f & ts & vs & -> & Hu & _).
    rewrite E in Hu. destruct (lhs r); [easy |]. now injection Hu as <- _.
  - apply negb_true_iff, not_true_iff_false. intros Hnormal. apply move_not_normal in Hmove.
    rewrite (reaches_normal st w _ Hnormal (result_reaches _ _ _ Hresult)) in Hmove. congruence.
Qed.

Lemma run_has_chain run : is_run st run -> exists time, real_chain st every_call run time.
Proof using Hwf.
  intros Hrun. destruct (infinite_path st run Hrun (wf_rules _ Hwf)) as [time Hpath].
  exists time. intros k. destruct (Hpath k) as [w Hlink]. exists w. split; [assumption |].
  apply andb_true_iff. split; [| eapply linked_is_pending; eassumption].
  apply whether_iff. destruct (run_legal _ _ Hrun (time k)). eauto.
Qed.
End Canonical.

Theorem canonical_adps_almost_sure st P b : check_canonical_adps st AlmostSure = Ok (P, b) ->
  wf_state st -> almost_sure_solved st P -> ast_goal st.
Proof.
  intros (Hinnermost & -> & _)%canonical_adps_ok Hwf Hsolved.
  apply uniform_ast_goal; [apply Hwf |]. intros t _.
  apply null_runs_end; [apply Hwf | assumption |]. eapply null_subset.
  - apply Hsolved, every_call_has_labels; [| assumption].
    split; [now apply canonical_common | easy].
  - intros run Hrun. split; [assumption | now apply run_has_chain].
Qed.
