(** [rule-overlap-instantiation] changes no count. *)
From Coq Require Import Classical_Prop.
From Surely Require Import Prelude Semantics.Evaluation Semantics.EvaluationFacts.
From Surely Require Import Semantics.Counts Semantics.CountFacts Rewriting.Exchange.
From Surely Require Import Rules.RuleOverlapInstantiation.Check.

Lemma sum_over_kept {A} (f : A -> Q) (keep : nat * A -> bool) (l : list A) :
  (forall k a, In (k, a) (enumerate l) -> keep (k, a) = false -> f a <= 0) ->
  sum f l <= sum f (map snd (filter keep (enumerate l))).
Proof.
  unfold enumerate. generalize O. induction l as [| a l IH]; simpl; intros first H; [lra |].
  assert (Hrest : sum f l <= sum f (map snd (filter keep (enumerate_from (S first) l)))) by eauto 6.
  destruct (keep (first, a)) eqn:E; simpl; [lra |]. apply H in E; [lra | auto].
Qed.

Lemma sum_of_kept {A} (f : A -> Q) (keep : nat * A -> bool) (l : list A) :
  (forall a, 0 <= f a) -> sum f (map snd (filter keep (enumerate l))) <= sum f l.
Proof.
  intros H. unfold enumerate. generalize O. induction l as [| a l IH]; simpl; intros first; [lra |].
  specialize (IH (S first)). specialize (H a). destruct (keep (first, a)); simpl; lra.
Qed.

Lemma value_of_instance st V m a theta s :
  value_of_calls st V m (adp_instance a theta) s ==
  value_of_calls st V m a (fun x => subst s (theta x)).
Proof.
  unfold value_of_calls. simpl. rewrite sum_map. apply sum_ext. intros c _. simpl.
  now rewrite subst_subst.
Qed.

Section Cost.
Variables (st : state) (P : subproblem) (number : nat) (a : adp).
Variables (thetas : list (nat -> term)) (captured : list nat).
Hypotheses (HP : common_invariant st P) (Ha : nth_error (adps P) number = Some a).
Let new := adps (instantiated P number a thetas captured).

Lemma new_below_old : dominated st new (adps P).
Proof using HP Ha.
  pose proof (wf_rules _ (state_wf _ _ HP)) as Hwf. apply nth_error_In in Ha as Hin.
  intros b s V m [Hb | [-> | (theta & _ & ->)]]%in_instantiated Hanf [HV _].
  - exists b, s. auto using stands_in_itself, calls_value_horizon.
  - exists a, s. split; [easy |]. eapply Qle_trans; [| now apply calls_value_horizon].
    apply sum_of_kept. intros c.
    apply Qmult_le_0_compat; [now apply probability_nonneg | now apply value_at_nonneg].
  - exists a, (fun x => subst s (theta x)). split; [repeat split; [easy | apply subst_subst] |].
    rewrite value_of_instance. now apply calls_value_horizon.
Qed.

Lemma new_pattern_is_old b s : In b new ->
  exists old s', In old (adps P) /\ subst s (pattern b) = subst s' (pattern old).
Proof using Ha.
  apply nth_error_In in Ha as Hin. intros [Hb | [-> | (theta & _ & ->)]]%in_instantiated; [eauto | |].
  - now exists a, s.
  - exists a. eexists. split; [assumption | apply subst_subst].
Qed.

Lemma old_below_new : captures st P a thetas captured -> dominated st (adps P) new.
Proof using HP Ha.
  pose proof (wf_rules _ (state_wf _ _ HP)) as Hwf.
  pose proof (adps_wf _ _ HP a (nth_error_In _ _ Ha)) as Hformed.
  intros Hcaptures b s V m Hb Hanf [HV Hzero].
  destruct (set_nth_keeps _ _ _ (without_calls a captured) _ Ha Hb) as [-> | Hkept].
  2: { exists b, s.
       split; [apply stands_in_itself, in_or_app; auto | now apply calls_value_horizon]. }
  destruct (classic (exists theta rest, In theta thetas /\
    subst s (pattern a) = subst rest (pattern (adp_instance a theta))))
    as [(theta & rest & Htheta & E) | Hnone].
  - exists (adp_instance a theta), rest. split.
    { repeat split; [| assumption]. apply in_or_app. auto using in_map. }
    eapply Qle_trans; [| now apply calls_value_horizon]. rewrite value_of_instance.
    simpl in E. rewrite subst_subst in E. apply sum_le. intros c Hc.
    rewrite (subst_agree_below _ _ _ _ E) by now apply Hformed. apply Qle_refl.
  - exists (without_calls a captured), s. split.
    { repeat split. apply in_or_app. left. eapply nth_error_In, set_nth_same, Ha. }
    eapply Qle_trans; [| now apply calls_value_horizon]. apply sum_over_kept.
    intros k c Hc%in_enumerate Hk%negb_false_iff%mem_in.
    enough (H : of_result st V m (subst s (callee c)) <= 0).
    { change (probability st a c * of_result st V m (subst s (callee c)) <= 0).
      pose proof (probability_nonneg st a c Hwf). nra. }
    apply of_result_at_most; [assumption | apply HP | | apply Qle_refl |].
    { eapply call_not_variable, is_call_subst, Hformed, nth_error_In, Hc. }
    intros u Hu. apply Hzero. intros next s' Hnext E. apply Hnone.
    destruct (new_pattern_is_old next s' Hnext) as (old & s'' & Hold & E').
    apply (Hcaptures k c s u old s''); auto. split; [congruence | eauto using result_anf].
Qed.
End Cost.

Theorem rule_overlap_instantiation_cost st C P number instances captured capped P' :
  check_rule_overlap_instantiation st P number instances captured capped = Ok P' ->
  asks P = Cost -> cost_solved st C P' -> cost_solved st C P.
Proof.
  intros (a & thetas & Ha & -> & Hcaptures)%rule_overlap_instantiation_ok _. apply exchange_cost.
  intros HP%cost_common. split; [now apply instantiated_common |].
  split; [apply old_below_new; auto | now apply new_below_old].
Qed.
