(** Where an innermost redex has only one move, the scheduler loses nothing by taking it first. *)
From Surely Require Import Prelude Semantics.Lasting Rewriting.Positions Rules.Inlining.Check.
From Surely Require Import Semantics.Deadlines.

Section Early.
Variable R : system.
Hypothesis Hwf : wf_system R.

Lemma worst_cost_step price n t : worst_cost R price (S n) t =
  maximum (fun m => price (rule_at R (fst m)) + expect (snd m) (worst_cost R price n)) (moves R t).
Proof using. reflexivity. Qed.

Hypothesis Hinnermost : is_innermost R = true.
Variables (a : term) (position : list nat) (j : nat) (e : dist).
Hypothesis Honly : only_move R a j e.

(** The mean of [F] after the step at [position]. *)
Let after (F : term -> Q) (t : term) : Q := expect e (fun b => F (replace_at t position b)).

(** A move is the one at [position], or can be taken after each outcome of that. *)
Lemma contracts_or_commutes t i d : subterm_at t position = Some a -> move R t i d ->
  (i = j /\ d = map_dist (replace_at t position) e) \/ passes_by R t position a i d.
Proof using Hinnermost Honly.
  intros Ht Hmove. destruct Honly as [Ha%move_not_normal Hunique].
  destruct (contracts_or_passes_by R Hinnermost a position t Ht Ha i d Hmove)
    as [(e' & [-> ->]%Hunique & ->) | H]; auto.
Qed.

Theorem early_step_costs_most price : 0 <= price (rule_at R j) ->
  forall n t, subterm_at t position = Some a ->
  worst_cost R price n t <= price (rule_at R j) + after (worst_cost R price n) t.
Proof using Hwf Hinnermost Honly.
  intros Hprice. pose proof (move_dist R Hwf _ _ _ (proj1 Honly)) as He.
  assert (Hnonneg : forall n t, 0 <= price (rule_at R j) + after (worst_cost R price n) t).
  { intros n t. enough (0 <= after (worst_cost R price n) t) by lra.
    apply expect_at_least; auto using worst_cost_nonneg. }
  induction n as [| n IH]; intros t Ht; [apply Hnonneg |].
  rewrite worst_cost_step. apply best_move_le; [apply Hnonneg |]. intros i d Hmove. cbn [fst snd].
  destruct (contracts_or_commutes t i d Ht Hmove) as [[-> ->] | [Hstays Hsame]].
  { rewrite expect_map. apply Qplus_le_r, expect_le; [assumption |].
    intros. apply (worst_cost_mono R Hwf price n (S n)). lia. }
  pose proof (move_dist R Hwf _ _ _ Hmove) as Hd.
  assert (Hfirst : expect d (worst_cost R price n) <=
                   expect d (fun u => price (rule_at R j) + after (worst_cost R price n) u))
    by (apply expect_le; eauto).
  assert (Hthen : expect e (fun b => price (rule_at R i) +
                    expect d (fun u => worst_cost R price n (replace_at u position b)))
                  <= after (worst_cost R price (S n)) t).
  { apply expect_le; [assumption |]. intros p b _.
    rewrite <- (expect_map (fun u => replace_at u position b)). now apply worst_cost_move, Hsame. }
  rewrite expect_plus, expect_const in Hfirst, Hthen by assumption.
  unfold after in Hfirst. rewrite expect_swap in Hfirst. lra.
Qed.

Theorem early_step_lasts_longest n : forall D t, rising D -> subterm_at t position = Some a ->
  in_time R D (S n) t <= after (in_time R (fun i => D (counts (rule_at R j) + i)%nat) n) t.
Proof using Hwf Hinnermost Honly.
  pose proof (move_dist R Hwf _ _ _ (proj1 Honly)) as He.
  induction n as [| n IH]; intros D t HD Ht.
  { apply expect_at_least; [assumption |]. intros. now apply in_time_le_one. }
  apply in_time_cases; [apply expect_at_least; auto using in_time_nonneg |]. intros i d Hopen Hmove.
  destruct (contracts_or_commutes t i d Ht Hmove) as [[-> ->] | [Hstays Hsame]].
  { rewrite expect_map. apply expect_le; [assumption |]. intros.
    apply in_time_relaxed; auto. intros k. apply Nat.le_sub_l. }
  eapply Qle_trans.
  { apply expect_le; [eauto using move_dist |]. intros p u Hu. apply IH; eauto using later_rising. }
  unfold after. rewrite expect_swap. apply expect_le; [assumption |]. intros p b _.
  eapply Qle_trans; [| apply (in_time_move R Hwf), Hsame].
  - rewrite expect_map. apply expect_le; [eauto using move_dist |]. intros.
    apply in_time_relaxed; auto. intros k. apply Nat.sub_le_mono_r, HD. lia.
  - specialize (HD O (counts (rule_at R j) + 0)%nat). lia.
Qed.
End Early.
