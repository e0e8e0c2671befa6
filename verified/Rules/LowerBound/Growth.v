(** The argument [growth] of a lower bound: a copy costs at least its weight. *)
From Surely Require Import Prelude Rules.LowerBound.Program.

Theorem growth_sound R P width (k : copy P) t : wf_system R -> sustained P Growth (level k) width ->
  plays R P k t -> forall q, q < weight k -> exists n, q <= worst_cost R unit_price n t.
Admitted.
