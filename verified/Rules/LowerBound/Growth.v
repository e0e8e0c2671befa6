(** The argument [growth] of a lower bound: a copy costs at least its weight. *)
From Surely Require Import Prelude Rules.LowerBound.Program Rules.LowerBound.Stacks.
From Surely Require Import Rules.LowerBound.Costs Rules.LowerBound.Potential Rules.LowerBound.Fading.

Lemma growth_costs P width top : playable P ->
  (forall k : copy P, (level k < top)%nat -> meets Growth width k) ->
  forall k : copy P, (level k < top)%nat -> costs_weight k.
Proof.
  intros HP H. induction k as [k IH] using (well_founded_ind (well_founded_ltof _ level)).
  intros Hk q Hq. unfold ltof in IH.
  assert (Hmeets : forall j : copy P, level j = level k -> meets Growth width j)
    by (intros j E; apply H; lia).
  apply (scales_cost _ _ _ HP Hmeets) with (base := 1); [| easy.. | | lra].
  - intros j Hj. apply IH; lia.
  - apply (fading_scales Growth _ _ HP Hmeets); auto.
Qed.

Lemma lower_levels_cost P a top width : sustained P a top width ->
  forall k : copy P, (level k < top)%nat -> costs_weight k.
Proof.
  intros H. apply (growth_costs P width top (sustained_playable _ _ _ _ H)). intros k Hk.
  specialize (H k). now destruct (Nat.eqb_spec (level k) top); [lia |].
Qed.

Theorem growth_sound R P width (k : copy P) t : wf_system R -> sustained P Growth (level k) width ->
  plays R P k t -> forall q, q < weight k -> exists n, q <= worst_cost R unit_price n t.
Proof.
  intros Hwf H Hplays q Hq. pose proof (sustained_playable _ _ _ _ H) as HP.
  apply (plays_costs HP R k t q Hwf Hplays), (growth_costs P width (S (level k))); auto.
  intros j _. specialize (H j). now destruct (level j =? level k).
Qed.
