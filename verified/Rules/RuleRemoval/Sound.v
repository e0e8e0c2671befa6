(** [rule-removal] is sound: coordinate 0 is a supermartingale that drops at the removed rules. *)
From Surely Require Import Prelude Base.Gaps Semantics.Subsystem Interpretation.Meaning.
From Surely Require Import Rules.DirectInterpretation.Check Rules.DirectInterpretation.Contexts.
From Surely Require Import Rules.RuleRemoval.Check Rules.RuleRemoval.Drops.

Section Sound.
Variables (st : state) (removed : list nat).
Hypothesis Hst : wf_state st.
Notation st' := (after_removal st removed).

Lemma after_removal_wf : wf_state st'.
Proof using Hst.
  destruct (fewer_rules_wf st _ (rules_but_incl removed _) Hst) as [Hrules Hcalls Hdeclared].
  now split.
Qed.

(** With fewer rules there are fewer redexes, so an innermost step stays innermost. *)
Lemma remaining_move t i d : move st t i d -> mem i removed = false ->
  exists i', move st' t i' d /\ rule_at st' i' = rule_at st i.
Proof using.
  intros Hm Hi. induction Hm as [i r s t Hr Ht Hanf | f ls t rs i d _ IH].
  - destruct (In_nth_error (rules st') r) as [i' Hr']; [apply in_rules_but; eauto |].
    exists i'. rewrite (rule_at_nth _ _ _ Hr), (rule_at_nth _ _ _ Hr'). split; [| reflexivity].
    apply move_root; [assumption.. |]. intros H%Hanf.
    exact (fewer_rules_anf st st' t (rules_but_incl removed _) H).
  - destruct (IH Hi) as (i' & Hm & E). exists i'. split; [now apply move_below | assumption].
Qed.

Lemma removed_steps_end I : monotone st I ->
  (forall r, In r (rules st) -> is_oriented I false (lhs r) (branches r) = true) ->
  (forall i r, nth_error (rules st) i = Some r -> mem i removed = true ->
     exists b, In b (branches r) /\ is_oriented I true (lhs r) [(1, snd b)] = true) ->
  forall t eps, wf_term st t -> 0 < eps ->
  exists k, forall n, marked_chance st (fun i => mem i removed) k n t <= eps.
Proof using Hst.
  intros HI Hweak Hstrict. pose proof (wf_rules st Hst) as Hwf.
  assert (Hsmall : if_small (fun delta => forall i, In i removed ->
    forall t d, wf_term st t -> move st t i d -> exists p u e, In (p, u) d /\ 0 <= e /\
      e + direct_value I u 0 <= direct_value I t 0 /\ delta <= p * (e * e))).
  { apply if_small_all. intros i Hi%mem_in. destruct (nth_error (rules st) i) as [r |] eqn:Hr.
    2: { apply if_small_always. intros x t d _ Hm%move_rule. congruence. }
    destruct (Hstrict i r Hr Hi)
      as ([p b] & Hb & (e & He & Hpositive & H)%(oriented_falls st I HI)).
    exists (p * (e * e)). split.
    - pose proof (proj1 (branches_dist st Hwf r (nth_error_In _ _ Hr)) p b Hb).
      repeat apply Qmult_lt_0_compat; auto.
    - intros x Hx t d Ht Hm. rewrite <- (rule_at_nth _ _ _ Hr) in Hb, H.
      destruct (falls_in_branch st I HI e t i d p b Hm Ht Hb H) as (u & Hu & _ & Hgap).
      exists p, u, e. unfold expect in Hgap. simpl in Hgap. repeat split; auto; lra. }
  apply if_small_gap in Hsmall as (delta & Hdelta & Hdrops).
  apply (marked_steps_end st _ Hwf (fun t => direct_value I t 0) delta); [| assumption |..].
  - intros t. now apply (direct_value_nonneg st).
  - intros t i d Ht Hm.
    destruct (oriented_falls st I HI _ _ _ (Hweak _ (nth_error_In _ _ (move_rule _ _ _ _ Hm))))
      as (e & _ & _ & H).
    apply (falls_in_expectation st I HI e t i d Hwf Hm Ht H).
  - intros t i d Ht Hm Hi. apply (Hdrops i); auto. now apply mem_in.
Qed.

Lemma removal_keeps_ast :
  (forall t eps, wf_term st t -> 0 < eps ->
     exists k, forall n, marked_chance st (fun i => mem i removed) k n t <= eps) ->
  ast_goal st' -> ast_goal st.
Proof using Hst.
  intros Hmarked Hrest t [Ht _] D eps HD Heps. assert (Hhalf : 0 < (1 # 2) * eps) by lra.
  destruct (Hmarked t _ Ht Hhalf) as [m Hm].
  destruct (long_runs_are_marked st (fun i => mem i removed) (wf_rules st Hst) st'
    (wf_rules _ after_removal_wf) remaining_move (fun u Hu => Hrest u (conj Hu eq_refl))
    m _ D t Hhalf HD Ht) as [n Hn].
  exists n. specialize (Hn n (le_n n)). specialize (Hm n). lra.
Qed.
End Sound.

Theorem rule_removal_sound st q given strict st' b :
  check_rule_removal st q given strict = Ok (st', b) -> sound_step st q st' q b.
Proof.
  unfold check_rule_removal. intros H Hst. required H as Hq. passed H as M HM%read_monotone_ok.
  required H as Hweak. required H as _. required H as Hstrict.
  injection H as <- <-.
  split; [now apply after_removal_wf |]. intros C _. rewrite forallb_forall in Hweak, Hstrict.
  enough (ast_goal (after_removal st strict) -> ast_goal st) by now destruct q.
  apply removal_keeps_ast; [assumption |]. apply (removed_steps_end st strict Hst M HM Hweak).
  intros i r Hr%in_enumerate%Hstrict Hi. rewrite Hi in Hr. now apply existsb_exists in Hr.
Qed.
