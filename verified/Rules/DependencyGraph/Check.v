(** [dependency-graph]: each group, closed under predecessors, is bounded on its own, and the leaves
    by their predecessors. *)
From Surely Require Import Prelude Rewriting.Estimate Rules.KnowledgePropagation.Check.

Section Check.
Variables (st : state) (edges : list (list (list nat))).

(** * Edges *)

Definition call_has_edges (P : subproblem) (numbered : list (nat * adp)) (a : adp) (c : call)
    (given : list nat) : bool :=
  let capped := cap_arguments st (usable P) (pattern a) (callee c) in
  forallb (fun '(j, b) =>
    clashes capped (pattern b) || mem j given || negb (overlaps st (pattern a) capped (pattern b)))
    numbered.

Definition check_edges (P : subproblem) : result unit :=
  let n := length (adps P) in
  let numbered := enumerate (adps P) in
  require (length edges =? n) &&
          forallb (fun '(i, a) => length (nth i edges []) =? length (calls a)) numbered
    otherwise "the edges do not have one list for each call of each ADP";
  require forallb (forallb (forallb (fun j => j <? n))) edges otherwise "an edge leads to no ADP";
  require forallb (fun '(i, a) => let given := nth i edges [] in
      forallb (fun '(k, c) => call_has_edges P numbered a c (nth k given [])) (enumerate (calls a)))
    numbered otherwise "an edge is missing";
  Ok tt.

(** * Reached ADPs and their predecessors *)

Definition successors (i : nat) : list nat := concat (nth i edges []).

(** A depth-first search. [with_graph] tests what it finds, so it needs no proof. *)
Fixpoint explore (depth : nat) (seen : list nat) (i : nat) : list nat :=
  match depth with
  | O => seen
  | S depth' => if mem i seen then seen else fold_left (explore depth') (successors i) (i :: seen)
  end.

Definition with_predecessors (P : subproblem) (reached : list nat) : subproblem :=
  let sources := map (fun i => (i, successors i)) reached in {|
  adps := adps P; usable := usable P; tuples := tuples P; asks := asks P;
  predecessors := Some (map (fun j => map fst (filter (fun source => mem j (snd source)) sources))
                            (seq 0 (length (adps P)))) |}.

Definition with_graph (P : subproblem) : result subproblem :=
  let all := seq 0 (length (adps P)) in
  if negb (is_cost (asks P)) then Ok (with_predecessors P all) else
  let entries := filter (holds_at (fun a => is_start st (pattern a)) P) all in
  let reached := fold_left (explore (length (adps P))) entries [] in
  require forallb (fun j => mem j reached) (entries ++ flat_map successors reached)
    otherwise "the search for the reached ADPs is incomplete";
  Ok (mark_bounded (with_predecessors P reached) (filter (fun i => negb (mem i reached)) all)).

(** * Groups *)

(** The ADP at position [j], with those of its calls that have an edge into the group. *)
Definition restrict (group : list nat) (j : nat) (a : adp) : adp :=
  let given := nth j edges [] in {|
  origin := origin a; pattern := pattern a; status := status a;
  calls := map snd (filter
    (fun numbered => existsb (fun i => mem i group) (nth (fst numbered) given []))
    (enumerate (calls a))) |}.

Definition predecessors_of (P : subproblem) (j : nat) : list nat :=
  match predecessors P with Some graph => nth j graph [] | None => [] end.

(** The positions in the group of the predecessors of [j]. *)
Definition local_predecessors (P : subproblem) (group : list nat) (j : nat) : list nat :=
  let before := predecessors_of P j in
  map fst (filter (fun member => mem (snd member) before) (enumerate group)).

(** A chain leaves the bounded ADPs behind, but their number and arguments shape a cost. *)
Definition matters (P : subproblem) (i : nat) : bool := is_cost (asks P) || holds_at is_counted P i.

Definition group_subproblem (P : subproblem) (group : list nat) : result subproblem :=
  require distinct group otherwise "a group lists an ADP twice";
  do members <- map_all (fun j => do a <- pick_at (adps P) j; Ok (restrict group j a)) group;
  require forallb (fun i => mem i group || negb (matters P i)) (flat_map (predecessors_of P) group)
    otherwise "a group lacks a predecessor of one of its ADPs";
  Ok {| adps := members; usable := usable P; tuples := tuples P; asks := asks P;
        predecessors := Some (map (local_predecessors P group) group) |}.

Definition after_group (P : subproblem) (group : list nat) : subproblem :=
  mark_bounded P (filter (holds_at is_counted P) group).

Fixpoint split_groups (P : subproblem) (groups : list (list nat))
    : result (list subproblem * subproblem) :=
  match groups with
  | [] => Ok ([], P)
  | group :: later =>
      do part <- group_subproblem P group;
      do (parts, rest) <- split_groups (after_group P group) later;
      Ok (part :: parts, rest)
  end.
End Check.

(** The subproblem of each group, and what is left once all of them are solved. *)
Definition check_dependency_graph (st : state) (P : subproblem) (edges : list (list (list nat)))
    (groups : list (list nat)) (leaves : list nat) : result (list subproblem * subproblem) :=
  do _ <- check_edges st edges P;
  do entered <- with_graph st edges P;
  do (parts, rest) <- split_groups edges entered groups;
  do last <- check_knowledge_propagation st rest leaves;
  Ok (parts, last).
