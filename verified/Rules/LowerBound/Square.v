(** The argument [square] of a lower bound. It comes with growth, from one lemma on potentials
    (Potential.v, under way): Drift.v and Escape.v are the ones that need a scheduler. *)
From Surely Require Import Prelude Rules.LowerBound.Program.

Theorem square_sound R P width (k : copy P) t : wf_system R -> sustained P Square (level k) width ->
  plays R P k t -> 0 < weight k -> forall q, exists n, q <= worst_cost R unit_price n t.
Admitted.
