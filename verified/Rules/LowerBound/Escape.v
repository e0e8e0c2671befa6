(** The argument [escape] of a lower bound. *)
From Surely Require Import Prelude Rules.LowerBound.Program.

Theorem escape_sound R P width (k : copy P) t : wf_system R -> sustained P Escape (level k) width ->
  plays R P k t -> 0 < weight k -> start_term R t -> holds R NonAST.
Admitted.
