(** A proof that replays solves its system. Each case here hands over to the theorem of one rule. *)
From Surely Require Import Prelude Rules.Checks Rules.Theorems Replay.
From Surely Require Import Semantics.Bounds Semantics.Rates Semantics.Counts Semantics.CountFacts.
From Surely Require Import Semantics.Chains Semantics.ChainFacts.
From Surely Require Import Semantics.RealChains Semantics.RealChainFacts.

Lemma bound_max_within a b C :
  bound_le (bound_max a b) C = true -> bound_le a C = true /\ bound_le b C = true.
Proof.
  unfold bound_max. destruct a as [i | | |], b as [j | | |], C as [k | | |]; try easy; simpl.
  all: destruct (Nat.leb_spec i j); simpl; rewrite ?Nat.leb_le; lia.
Qed.

Lemma at_no_cost_ok {A} (r : result A) a b : at_no_cost r = Ok (a, b) -> r = Ok a.
Proof. intros H. passed H as found Hfound. congruence. Qed.

(** * Subproblems *)
Section Subproblems.
(** [C] is the final bound of the whole proof. *)
Variables (st : state) (C : bound).

Definition answered (q : question) : subproblem -> Prop :=
  match q with
  | Cost => cost_solved st C | AlmostSure => almost_sure_solved st | Certain => certain_solved st
  end.

Definition solved (P : subproblem) : Prop :=
  if is_innermost st then answered (asks P) P else full_solved st P.

Definition solves (solve : subproblem -> list proof_step -> result bound) : Prop :=
  forall P steps b, solve P steps = Ok b -> bound_le b C = true -> solved P.

Lemma groups_solved solve : solves solve -> forall parts (groups : list (list nat * _)) bounds,
  length parts = length groups ->
  map_all (fun '(part, group) => solve part (snd group)) (combine parts groups) = Ok bounds ->
  bound_le (fold_right bound_max constant_bound bounds) C = true -> Forall solved parts.
Proof using.
  intros Hsolve. induction parts as [|part parts IH]; [constructor |].
  intros [|group groups] bounds [= Hlength] H Hwithin. simpl in H.
  passed H as b Hb. passed H as rest Hrest. injection H as <-.
  apply bound_max_within in Hwithin as [Hfirst Hothers]. constructor; eauto.
Qed.

Lemma dependency_graph_solved P edges groups leaves parts rest :
  check_dependency_graph st P edges groups leaves = Ok (parts, rest) ->
  Forall solved parts -> solved rest -> solved P.
Proof using.
  unfold solved. intros H Hparts. destruct (is_innermost st) eqn:Hstrategy.
  - destruct (dependency_graph_asks _ _ _ _ _ _ _ H) as [-> Hasks].
    assert (Hanswered : Forall (answered (asks P)) parts).
    { rewrite Forall_forall in *. intros part Hin. rewrite <- (Hasks part Hin). auto. }
    destruct (asks P) eqn:Hquestion; simpl in *.
    + eapply dependency_graph_cost; eassumption.
    + eapply dependency_graph_almost_sure; eassumption.
    + eapply dependency_graph_certain; eassumption.
  - eapply dependency_graph_full; eassumption.
Qed.

(** The steps without groups, under innermost rewriting. *)
Lemma innermost_step_solved solve P s P' b : adp_step solve st P s = Ok (P', b) ->
  (forall edges groups leaves, s <> DependencyGraph edges groups leaves) ->
  bound_le b C = true -> answered (asks P') P' -> answered (asks P) P.
Proof using.
  unfold adp_step. intros H Hplain Hwithin. required H as _.
  destruct s; try discriminate; try apply at_no_cost_ok in H.
  - rewrite (usable_rules_asks _ _ _ _ H). destruct (asks P) eqn:Hasks; simpl;
      eauto using usable_rules_cost, usable_rules_almost_sure, usable_rules_certain.
  - now edestruct Hplain.
  - erewrite reduction_pair_asks by exact H. destruct (asks P) eqn:Hasks; simpl;
      eauto using reduction_pair_cost, reduction_pair_almost_sure, reduction_pair_certain.
  - rewrite (knowledge_propagation_asks _ _ _ _ H). destruct (asks P) eqn:Hasks; simpl;
      eauto using knowledge_propagation_cost, knowledge_propagation_almost_sure,
        knowledge_propagation_certain.
  - erewrite rule_overlap_instantiation_asks by exact H. destruct (asks P) eqn:Hasks; simpl;
      eauto using rule_overlap_instantiation_cost, rule_overlap_instantiation_almost_sure,
        rule_overlap_instantiation_certain.
  - rewrite (probability_removal_asks _ _ _ H). destruct (asks P) eqn:Hasks; simpl;
      eauto using probability_removal_cost, probability_removal_almost_sure,
        probability_removal_certain.
  - erewrite narrowing_asks by exact H. destruct (asks P) eqn:Hasks; simpl;
      eauto using narrowing_cost, narrowing_almost_sure, narrowing_certain.
  - destruct (certain_termination_asks _ _ _ _ H) as [Hasks ->]. rewrite Hasks. simpl.
    eauto using certain_termination_cost.
  - rewrite (subterm_criterion_asks _ _ _ _ _ H). destruct (asks P) eqn:Hasks; simpl;
      eauto using subterm_criterion_cost, subterm_criterion_almost_sure, subterm_criterion_certain.
Qed.

(** The steps without groups, under full rewriting. *)
Lemma full_step_solved solve P s P' b : adp_step solve st P s = Ok (P', b) ->
  (forall edges groups leaves, s <> DependencyGraph edges groups leaves) ->
  is_innermost st = false -> full_solved st P' -> full_solved st P.
Proof using.
  unfold adp_step, applies. intros H Hplain Hfull. required H as Hadmits. rewrite Hfull in Hadmits.
  destruct s; try discriminate; try apply at_no_cost_ok in H.
  - now edestruct Hplain.
  - eauto using reduction_pair_full.
  - eauto using knowledge_propagation_full.
  - eauto using subterm_criterion_full.
Qed.

Lemma adp_step_solved solve P s P' b : solves solve -> adp_step solve st P s = Ok (P', b) ->
  bound_le b C = true -> solved P' -> solved P.
Proof using.
  intros Hsolve H Hwithin.
  assert (Hplain : (forall edges groups leaves, s <> DependencyGraph edges groups leaves) ->
                   solved P' -> solved P).
  { unfold solved. destruct (is_innermost st) eqn:Hstrategy;
      eauto using innermost_step_solved, full_step_solved. }
  destruct s; try (apply Hplain; discriminate).
  unfold adp_step in H. required H as _. passed H as [parts rest] Hgraph.
  required H as Hlength%Nat.eqb_eq. passed H as bounds Hbounds. injection H as <- <-.
  eauto using dependency_graph_solved, groups_solved.
Qed.

Lemma nothing_counted_solved P : existsb is_counted (adps P) = false -> solved P.
Proof using.
  unfold solved. intros H. destruct (is_innermost st); [| now apply nothing_counted_full].
  destruct (asks P); simpl;
    auto using nothing_counted_cost, nothing_counted_almost_sure, nothing_counted_certain.
Qed.

Lemma adp_steps_solve solve : solves solve -> solves (adp_steps solve st).
Proof using.
  intros Hsolve P steps. revert P. induction steps as [|s steps IH]; simpl; intros P b H Hwithin.
  - required H as Hnone%negb_true_iff. now apply nothing_counted_solved.
  - passed H as [P' first] Hstep. passed H as rest Hrest. injection H as <-.
    apply bound_max_within in Hwithin as [Hfirst Hothers]. eauto using adp_step_solved.
Qed.

Lemma solve_within_solves depth : solves (solve_within depth st).
Proof using. induction depth; [easy | now apply adp_steps_solve]. Qed.
End Subproblems.

(** * Systems *)

Lemma system_step_sound st q s st' b :
  system_step st q s = Ok (st', b) -> sound_step st q st' (question_after q s) b.
Proof.
  destruct s; try discriminate; simpl.
  - apply reachability_sound.
  - apply to_innermost_sound.
  - apply eager_data_sound.
  - apply to_basic_sound.
  - apply inlining_sound.
  - apply direct_interpretation_sound.
  - apply rule_removal_sound.
  - apply coin_removal_sound.
Qed.

Lemma entry_step_sound st q s P b C : entry_step st q s = Some (Ok (P, b)) -> q <> Certain ->
  wf_state st -> bound_le b C = true -> solved st C P -> system_goal st q C.
Proof.
  unfold solved. destruct s; try discriminate; intros [= H] Hquestion Hwf Hwithin.
  - rewrite (canonical_adps_asks _ _ _ _ H). destruct (canonical_adps_ok _ _ _ _ H) as [-> _].
    destruct q; simpl; [eauto using canonical_adps_cost | eauto using canonical_adps_almost_sure | easy].
  - apply at_no_cost_ok in H. pose proof H as Hconditions.
    required Hconditions as ->%negb_true_iff. required Hconditions as Hcost.
    destruct q; try easy. simpl. eauto using dependency_pairs_sound.
Qed.

Lemma free_rules_cost_nothing R : wf_system R -> forallb is_free (rules R) = true ->
  forall n t, worst_cost R unit_price n t <= 0.
Proof.
  rewrite forallb_forall. intros Hwf Hfree. induction n as [|n IH]; intros t; [easy |].
  apply best_move_le; [easy |]. intros i d Hmove. cbn [fst snd].
  pose proof (expect_le d _ (fun _ => 0) (move_dist R Hwf t i d Hmove) (fun _ u _ => IH u)) as Hrest.
  rewrite (expect_const d 0 (move_dist R Hwf t i d Hmove)) in Hrest. unfold unit_price at 1.
  rewrite (Hfree _ (nth_error_In _ _ (move_rule R t i d Hmove))). now rewrite Qplus_0_l.
Qed.

Lemma free_rules_meet_goal st q C : wf_state st -> forallb is_free (rules st) = true ->
  system_goal st q C.
Proof.
  intros [Hwf _ _] Hfree.
  assert (Hcost : cost_goal st C) by (apply bounded_zero; auto using free_rules_cost_nothing).
  destruct q; simpl; eauto using cost_goal_ends.
Qed.

Theorem replay_sound steps : forall st q b C, replay st q steps = Ok b -> q <> Certain ->
  wf_state st -> bound_le b C = true -> system_goal st q C.
Proof.
  induction steps as [|s steps IH]; cbn [replay]; intros st q b C H Hquestion Hwf Hwithin.
  { required H as Hfree. now apply free_rules_meet_goal. }
  destruct (entry_step st q s) as [entered |] eqn:Hentry.
  - passed H as [P first] ->. passed H as rest Hrest. injection H as <-.
    apply bound_max_within in Hwithin as [Hfirst Hothers].
    apply (entry_step_sound st q s P first); try assumption.
    exact (solve_within_solves st C _ P steps rest Hrest Hothers).
  - passed H as [st' first] Hstep%system_step_sound. passed H as rest Hrest. injection H as <-.
    apply bound_max_within in Hwithin as [Hfirst Hothers]. destruct (Hstep Hwf) as [Hwf' Hback].
    apply Hback; [assumption |]. apply (IH _ _ rest); try assumption. now destruct s.
Qed.
