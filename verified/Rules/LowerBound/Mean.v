(** The argument [mean] of a lower bound. *)
From Surely Require Import Prelude Rules.LowerBound.Program Rules.LowerBound.Stacks.
From Surely Require Import Rules.LowerBound.Costs Rules.LowerBound.Potential.
From Surely Require Import Rules.LowerBound.Fading Rules.LowerBound.Growth.

Theorem mean_sound R P width (k : copy P) t : wf_system R -> sustained P Mean (level k) width ->
  plays R P k t -> 0 < weight k -> forall q, exists n, q <= worst_cost R unit_price n t.
Proof.
  intros Hwf H Hplays Hweight q. pose proof (sustained_playable _ _ _ _ H) as HP.
  pose proof (fun j => sustained_at_top _ _ _ _ j H) as Hmeets.
  apply (plays_costs HP R k t q Hwf Hplays).
  apply (scales_cost _ _ _ HP Hmeets (lower_levels_cost _ _ _ _ H) 0); [easy.. | | lra].
  apply (fading_scales Mean _ _ HP Hmeets); auto.
Qed.
