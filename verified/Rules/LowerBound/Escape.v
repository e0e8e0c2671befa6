(** The argument [escape] of a lower bound. The chance is the largest pending weight. *)
From Coq Require Import Qminmax.
From Surely Require Import Prelude Rules.LowerBound.Program.
From Surely Require Import Rules.LowerBound.Averages Rules.LowerBound.Stacks Rules.LowerBound.Chances.

Lemma only_child_le_stakes {P} (k : copy P) l rest : (length (children k l) <= 1)%nat ->
  weight_after k l <= maximum (stake (level k)) (copies l ++ rest).
Proof.
  unfold weight_after. intros Hone.
  destruct (children k l) as [|j [|]] eqn:E; [apply maximum_nonneg | | simpl in Hone; lia].
  assert (Hj : In j (children k l)) by (rewrite E; now left).
  apply filter_In in Hj as [Hj <-%Nat.eqb_eq].
  rewrite <- (le_maximum _ _ j), <- weight_le_stake by auto using in_or_app. simpl. lra.
Qed.

Theorem escape_sound R P width (k : copy P) t : wf_system R -> sustained P Escape (level k) width ->
  plays R P k t -> 0 < weight k -> start_term R t -> holds R NonAST.
Proof.
  intros Hwf H Hplays Hweight Hstart. pose proof (sustained_playable _ _ _ _ H) as HP.
  apply (odds_not_ast HP (maximum (stake (level k)))) with k t; try assumption.
  - intros ks. apply maximum_le; [easy |]. intros j _.
    destruct (stake_cases _ _ _ j H) as [-> | (Hj & -> & _)]; [easy.. |].
    exact (weight_below _ _ _ (sustained_at_top _ _ _ _ j H Hj)).
  - apply Qle_refl.
  - intros j rest. apply Q.max_lub.
    + destruct (stake_cases _ _ _ j H) as [-> | (<- & -> & _ & Hkept & Hone)]; [easy | |].
      * apply average_at_least; [apply HP |]. intros l _. apply maximum_nonneg.
      * apply (Qle_trans _ _ _ Hkept), average_le; [apply HP | auto using only_child_le_stakes].
    + apply average_at_least; [apply HP |]. intros l _. apply maximum_le; [apply maximum_nonneg |].
      auto using le_maximum, in_or_app.
  - apply (Qlt_le_trans _ _ _ Hweight), (Qle_trans _ _ _ (weight_le_stake k)), Q.le_max_l.
Qed.
