(** The argument [drift] of a lower bound. The chance is a concave function of the pending weight. *)
From Surely Require Import Prelude Semantics.Walks Rules.LowerBound.Program.
From Surely Require Import Rules.LowerBound.Averages Rules.LowerBound.Stacks Rules.LowerBound.Chances.

Lemma weight_after_le_stakes {P} (k : copy P) l :
  weight_after k l <= sum (stake (level k)) (copies l).
Proof.
  unfold weight_after, children, stake. induction (copies l) as [|j ks IH]; simpl; [lra |].
  pose proof (le_clip (weight j)). destruct (level j =? level k); simpl; lra.
Qed.

Theorem drift_sound R P width (k : copy P) t : wf_system R -> sustained P Drift (level k) width ->
  plays R P k t -> 0 < weight k -> start_term R t -> holds R NonAST.
Proof.
  intros Hwf H Hplays Hweight Hstart. pose proof (sustained_playable _ _ _ _ H) as HP.
  pose proof (Q_of_nat_nonneg width) as Hwidth.
  destruct (drifting_walk_potential 1 (Q_of_nat width + 1))
    as (f & Hlimit & Hnone & Hsome & Hmono & Hline); [lra.. |].
  assert (Hstakes : forall ks : list (copy P), 0 <= sum (stake (level k)) ks)
    by auto using sum_nonneg, stake_nonneg.
  apply (odds_not_ast HP (fun ks => f (sum (stake (level k)) ks))) with k t; auto using Qle_refl.
  2: { apply Hsome. pose proof (weight_le_stake k). simpl. lra. }
  intros j rest.
  destruct (stake_cases _ _ _ j H) as [E | (Hj & E & _ & Hkept & Hgain & Hnear)]; [easy | |].
  - apply average_at_least; [apply HP |]. intros l _. apply Hmono. rewrite sum_app.
    specialize (Hstakes (copies l)). simpl. lra.
  - destruct (Hline _ (Hstakes (j :: rest))) as (a & Ha & Habove).
    set (y := sum _ (j :: rest)) in *. set (rise := a * (Q_of_nat width + 1)) in *.
    rewrite <- (average_above_line _ (weight_after j) _ rise (f y - a - rise * weight j)).
    + apply (Qmult_le_compat_r _ _ a) in Hgain, Hkept; [unfold rise; lra | assumption..].
    + apply HP.
    + intros l [Hup Hdown]%Hnear. apply Qle_trans with (f (y + (weight_after j l - weight j))).
      * rewrite <- Habove; lra.
      * apply Hmono. pose proof (weight_after_le_stakes j l) as Hafter. rewrite Hj in Hafter.
        rewrite sum_app. unfold y. simpl. lra.
Qed.
