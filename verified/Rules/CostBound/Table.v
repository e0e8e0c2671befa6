(** The table of [cost-bound]: calls, each with bounds on its cost and on its outcomes. *)
From Surely Require Import Prelude Rules.CostBound.TermMap.

Record row := { listed_cost : Q; listed_outcomes : option dist }.

Definition has_no_negative (d : dist) : bool := forallb (fun b => Qle_bool 0 (fst b)) d.

(** Each way to take one term from each list, with the product of the weights. *)
Fixpoint combinations (ds : list dist) : list (Q * list term) :=
  match ds with
  | [] => [(1, [])]
  | d :: rest =>
      let tails := combinations rest in
      flat_map (fun b => map (fun tail => (fst b * fst tail, snd b :: snd tail)) tails) d
  end.
Definition candidates (f : nat) (ds : list dist) : dist :=
  map (fun c => (fst c, Fun f (snd c))) (combinations ds).

(** Keeps the weights, and applies a check to the terms. *)
Definition for_each {A} (check : term -> result A) (d : dist) : result (list (Q * A)) :=
  map_all (fun b => do a <- check (snd b); Ok (fst b, a)) d.

Definition add_up : list Q -> Q := fold_right add_weights 0.
Definition weighted_sum (l : list (Q * Q)) : Q := add_up (map (fun b => fst b * snd b) l).

Section Table.
Variables (st : state) (table : term_map row).

(** [c(w)] *)
Definition cost_of_call (w : term) : result Q :=
  if is_redex st w then
    do found <- need (find_term w table) "the table lacks a call"; Ok (listed_cost found)
  else Ok 0.

(** [d(w, .)] *)
Definition outcomes_of_call (w : term) : result dist :=
  if is_redex st w then
    do found <- need (find_term w table) "the table lacks a call";
    need (listed_outcomes found) "the table lacks the outcomes of a call"
  else Ok [(1, w)].

(** [D(t, .)], where [s] has a normal form for each variable. *)
Fixpoint outcomes_of (s : nat -> term) (t : term) : result dist :=
  match t with
  | Var x => Ok [(1, s x)]
  | Fun f ts =>
      do below <- map_all (outcomes_of s) ts;
      if mem f (callable st)
      then do parts <- for_each outcomes_of_call (candidates f below); Ok (mixture parts)
      else Ok (candidates f below)
  end.

(** [C(t)] *)
Fixpoint cost_of (s : nat -> term) (t : term) : result Q :=
  match t with
  | Var _ => Ok 0
  | Fun f ts =>
      do costs <- map_all (cost_of s) ts;
      if mem f (callable st) then
        do below <- map_all (outcomes_of s) ts;
        do parts <- for_each cost_of_call (candidates f below);
        Ok (add_up (weighted_sum parts :: costs))
      else Ok (add_up costs)
  end.

(** What is left of the listed outcomes has no other term, and no negative weight. *)
Definition check_outcomes (listed : dist) (r : rule) (s : nat -> term) : result unit :=
  do parts <- for_each (outcomes_of s) (branches r);
  let spare := mixture [(1, listed); (-1, mixture parts)] in
  require (length spare =? length listed) && has_no_negative spare
    otherwise "a rule exceeds the outcomes of a row";
  Ok tt.

Definition check_step (u : term) (found : row) (r : rule) : result unit :=
  match matcher (lhs r) u with
  | None => Ok tt
  | Some s =>
      do costs <- for_each (cost_of s) (branches r);
      require Qle_bool (cost r + weighted_sum costs) (listed_cost found)
        otherwise "a rule exceeds the cost of a row";
      match listed_outcomes found with Some listed => check_outcomes listed r s | None => Ok tt end
  end.

Definition check_rows : result unit :=
  check_all (fun e => check_all (check_step (snd e) (fst e)) (rules st)) (entries table).
End Table.

Definition read_outcomes (st : state) (given : list (Q * flat_term)) : result dist :=
  do all <- map_all (fun b => do v <- read_term (arities st) (snd b); Ok (fst b, v)) given;
  let counting := entries (latest all) in
  require has_no_negative counting otherwise "the table has a negative number";
  Ok counting.

Definition read_row (st : state) (given : GivenCostBound.row) : result (row * term) :=
  require Qle_bool 0 (GivenCostBound.row_cost given) otherwise "the table has a negative number";
  do ends <- match GivenCostBound.outcomes given with
             | Some l => do d <- read_outcomes st l; Ok (Some d)
             | None => Ok None
             end;
  do u <- read_term (arities st) (GivenCostBound.call given);
  Ok ({| listed_cost := GivenCostBound.row_cost given; listed_outcomes := ends |}, u).

Definition check_table (st : state) (given : list GivenCostBound.row) : result (term_map row) :=
  do rows <- map_all (read_row st) given;
  let table := latest rows in
  do _ <- check_rows st table;
  Ok table.
