(** [certain-termination]: without an infinite abstract chain, every count is finite. *)
From Surely Require Import Prelude.

Definition usable_adps (st : state) (P : subproblem) : list adp :=
  filter (fun a => mem (origin a) (usable P)) (map_indexed (canonical st) (rules st)).

Definition check_certain_termination (st : state) (P : subproblem) : result (subproblem * bound) :=
  require is_cost (asks P) otherwise "the subproblem is not about cost";
  Ok (split_into_pairs P (adps P ++ usable_adps st P), FiniteBound).
