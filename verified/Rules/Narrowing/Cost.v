(** [narrowing] changes no count: the best evaluation of a call may contract the redex first. *)
From Surely Require Import Prelude Semantics.Evaluation Semantics.EvaluationFacts.
From Surely Require Import Semantics.Counts Semantics.CountFacts.
From Surely Require Import Rewriting.Positions Rewriting.Exchange Rules.Narrowing.Check.

Lemma expect_single p t F : is_dist [(p, t)] -> expect [(p, t)] F == F t.
Proof. intros Hd. exact (expect_const _ (F t) Hd). Qed.

Section Values.
Variables (st : state) (V : term -> Q) (a : term) (position : list nat).
Hypotheses (Hwf : wf_system st) (HV : forall u, 0 <= V u) (Hposition : position <> []).
Notation value := (of_result st V).

Lemma value_after_contraction m t b : subterm_at t position = Some a -> contracts st a b ->
  value m (replace_at t position b) <= value (S m) t.
Proof using Hwf Hposition.
  intros Ht (i & p & H). apply (move_at _ _ _ _ _ _ Ht) in H as Hmove.
  rewrite <- (expect_single p _ (value m)) by apply (move_dist _ Hwf _ _ _ Hmove).
  eapply value_at_move; eauto using reducible_below, move_not_normal.
Qed.

Hypotheses (Hinnermost : is_innermost st = true) (Ha : is_normal st a = false).
Hypothesis Hcertain : forall i d, move st a i d -> exists p b, d = [(p, b)].

(** With one rule for the redex, its step commutes with each other step. *)
Lemma only_contraction_first b : (forall b', contracts st a b' -> b' = b) ->
  forall m t, subterm_at t position = Some a -> value m t <= value m (replace_at t position b).
Proof using Hwf HV Hposition Hinnermost Ha Hcertain.
  intros Honly. induction m as [| m IH]; intros t Ht; unfold of_result at 1; cbn [value_at];
    rewrite (reducible_below st a position t) by assumption; [now apply value_at_nonneg |].
  apply best_move_le; [now apply value_at_nonneg |]. intros i d Hmove. cbn [snd].
  pose proof (move_dist _ Hwf _ _ _ Hmove) as Hd.
  destruct (contracts_or_passes_by st Hinnermost a position t Ht Ha i d Hmove)
    as [(e & He & ->) | [Hstays Hsame]].
  - destruct (Hcertain i e He) as (p & b' & ->). apply expect_at_most; [assumption |].
    intros q u [[= _ <-] | []]. rewrite (Honly b') by now exists i, p. apply value_at_horizon; auto.
  - destruct (Hsame b) as [Hanf Hmove']. eapply Qle_trans; [| eapply value_at_move; eassumption].
    rewrite expect_map. apply expect_le; eauto.
Qed.

(** Without coins, the best run is known beforehand, and with it the rule for the redex. *)
Lemma best_contraction_first usable b0 : contracts st a b0 ->
  (forall i, In i usable -> (length (branches (rule_at st i)) <= 1)%nat) ->
  forall m t, subterm_at t position = Some a -> tame_arguments st usable t ->
  exists b, contracts st a b /\ value m t <= value m (replace_at t position b).
Proof using Hwf HV Hposition Hinnermost Ha Hcertain.
  intros Hb0 Husable.
  induction m as [| m IH]; intros t Ht Htame; unfold of_result at 1; cbn [value_at];
    pose proof (reducible_below st a position t Ht Hposition Ha) as Hreducible; rewrite Hreducible.
  { exists b0. split; [assumption | now apply value_at_nonneg]. }
  destruct (maximum_attained (fun move => expect (snd move) (value m)) (moves st t))
    as [E | ([i d] & Hmove%moves_move & E)]; setoid_rewrite E.
  { exists b0. split; [assumption | now apply value_at_nonneg]. }
  cbn [snd]. clear E. pose proof (move_dist _ Hwf _ _ _ Hmove) as Hd.
  destruct (contracts_or_passes_by st Hinnermost a position t Ht Ha i d Hmove)
    as [(e & He & ->) | [Hstays Hsame]].
  - destruct (Hcertain i e He) as (p & b & ->). exists b. split; [now exists i, p |].
    apply expect_at_most; [assumption |]. intros q u [[= _ <-] | []]. apply value_at_horizon; auto.
  - destruct (move_keeps_tame_arguments st usable t i d) as [Hlength%Husable Hnext]; auto.
    assert (exists p u, d = [(p, u)]) as (p & u & ->).
    { destruct (move_position _ _ _ _ Hmove) as (place & r & s & Hr & _ & _ & ->).
      rewrite (rule_at_nth _ _ _ Hr) in Hlength.
      destruct (branches r) as [| [p u] [|]]; simpl in *; [now destruct Hd | eauto | lia]. }
    destruct (IH u) as (b & Hb & Hle); [eapply Hstays; now left | eapply Hnext; now left |].
    exists b. split; [assumption |]. destruct (Hsame b) as [Hanf Hmove'].
    eapply Qle_trans; [| eapply value_at_move; eassumption].
    rewrite expect_map. apply expect_le; [assumption |]. now intros q v [[= _ <-] | []].
Qed.
End Values.

Section Calls.
Variables (st : state) (V : term -> Q) (a : adp) (k : nat) (c : call).
Hypotheses (Hwf : wf_system st) (HV : forall u, 0 <= V u) (Hc : nth_error (calls a) k = Some c).

(** The value of the calls of [a] under [s], with [t] in place of the instance of [c]. *)
Let value_with m s t := sum (fun c' => probability st a c' * of_result st V m (callee c'))
                            (calls_around a k s {| branch := branch c; callee := t |}).

Lemma value_of_old m s : value_of_calls st V m a s = value_with m s (subst s (callee c)).
Proof using Hc.
  unfold value_with, calls_around. fold (call_instance s c).
  now rewrite <- map_cons, <- map_app, <- (split_around _ _ _ Hc), sum_map.
Qed.

Lemma value_of_new m position new s' s b : narrows a k c position new s' s b ->
  value_of_calls st V m new s' = value_with m s (replace_at (subst s (callee c)) position b).
Proof using.
  intros [Horigin _ _ Hcalls]. unfold value_with. fold (rewritten c position s b).
  rewrite <- Hcalls, sum_map. unfold value_of_calls, probability. now rewrite Horigin.
Qed.

Lemma value_with_le m s t u :
  of_result st V m t <= of_result st V (S m) u -> value_with m s t <= value_with (S m) s u.
Proof using Hwf HV.
  intros H. unfold value_with, calls_around. rewrite !sum_app. cbn [sum callee].
  repeat apply Qplus_le_compat; try (apply sum_le; intros; now apply call_value_horizon).
  rewrite !(Qmult_comm (probability _ _ _)).
  apply Qmult_le_compat_r; [assumption | now apply (probability_nonneg st a c)].
Qed.
End Calls.

Theorem narrowing_cost st C P number k position P' :
  check_narrowing st P number k position = Ok P' ->
  asks P = Cost -> cost_solved st C P' -> cost_solved st C P.
Proof.
  intros (a & c & redex & news & l & -> & Ha & Hc & Hposition & Hredex & Hl & Hnews)%narrowing_ok _.
  apply exchange_cost. intros [HP _ _ _ Htuples _]. specialize (Hnews HP).
  split; [eauto using narrowing_common |]. destruct Hnews as [_ Hfrom Halways Hto].
  pose proof (wf_rules _ (state_wf _ _ HP)) as Hwf. pose proof (strategy_innermost _ _ HP) as Hin.
  pose proof (fun s => subterm_at_subst s _ _ _ Hredex) as Hat. split.
  - intros old s V m [-> | Hkept]%(others_kept _ _ _ _ Hl) Hanf [HV _].
    2: { exists old, s. auto using stands_in_itself, calls_value_horizon. }
    assert (exists b, contracts st (subst s redex) b /\ of_result st V m (subst s (callee c)) <=
      of_result st V m (replace_at (subst s (callee c)) position b)) as (b & (i & p & Hmove) & Hle).
    { destruct (Halways s Hanf) as (b & Hb & Honly).
      assert (Hreducible : is_normal st (subst s redex) = false)
        by (destruct Hb as (i & p & Hb); eauto using move_not_normal).
      assert (Hcertain : forall i d, move st (subst s redex) i d -> exists p b, d = [(p, b)])
        by (intros i d (p & b' & _ & _ & -> & _)%Hto; eauto).
      destruct (tuples P).
      - apply best_contraction_first with (usable P) b; auto.
        eapply calls_tame; eauto using nth_error_In.
      - exists b. split; [assumption |]. apply only_contraction_first with (subst s redex); auto. }
    destruct (Hto s _ _ Hanf Hmove) as (? & ? & new & s' & [= <- <-] & Hnew & Hnarrows).
    exists new, s'. split; [split; [now apply Hl | now destruct Hnarrows] |].
    rewrite (value_of_old st V a k c Hc), (value_of_new _ _ _ _ _ _ _ _ _ _ _ Hnarrows).
    apply value_with_le; auto. eapply Qle_trans; [exact Hle | apply value_at_horizon; auto].
  - intros new s' V m [Hold | Hnew]%(only_news_added _ _ _ _ Hl) Hanf [HV _].
    { exists new, s'. auto using stands_in_itself, calls_value_horizon. }
    destruct (Hfrom new s' Hnew Hanf) as (s & b & Hnarrows & Hb).
    exists a, s. split; [destruct Hnarrows; now repeat split |].
    rewrite (value_of_old st V a k c Hc), (value_of_new _ _ _ _ _ _ _ _ _ _ _ Hnarrows).
    apply value_with_le; eauto using value_after_contraction.
Qed.
