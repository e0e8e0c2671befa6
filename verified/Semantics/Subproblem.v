(** ADPs and subproblems, and what all three questions know of them. See docs/semantics.md. *)
From Coq Require Import List Arith QArith Bool.
From Surely Require Import Spec Base.Lists Base.Terms Semantics.Moves Semantics.State.
Import ListNotations.

Inductive adp_status := Counted | Bounded | Free.
Record call := { branch : nat; callee : term }.
(** [origin] is the rule that has the probabilities of the branches. *)
Record adp := { origin : nat; pattern : term; calls : list call; status : adp_status }.
Record subproblem := {
  adps : list adp; usable : list nat; predecessors : option (list (list nat)); tuples : bool;
  asks : question }.

Definition is_counted (a : adp) : bool := match status a with Counted => true | _ => false end.
Definition is_bounded (a : adp) : bool := match status a with Bounded => true | _ => false end.
Definition is_cost (q : question) : bool := match q with Cost => true | _ => false end.
Definition with_status (s : adp_status) (a : adp) : adp :=
  {| origin := origin a; pattern := pattern a; calls := calls a; status := s |}.

(** Other ADPs, of whose predecessors nothing is known. *)
Definition with_adps (P : subproblem) (l : list adp) : subproblem :=
  {| adps := l; usable := usable P; predecessors := None; tuples := tuples P; asks := asks P |}.

Definition mark_bounded (P : subproblem) (marked : list nat) : subproblem := {|
  adps := map_indexed (fun i a => if mem i marked then with_status Bounded a else a) (adps P);
  usable := usable P; predecessors := predecessors P; tuples := tuples P; asks := asks P |}.

(** Turns each call into a counted ADP of its own, and asks for certain termination. *)
Definition split_into_pairs (P : subproblem) (l : list adp) : subproblem := {|
  adps := flat_map (fun a => map (fun c =>
    {| origin := origin a; pattern := pattern a; calls := [c]; status := Counted |}) (calls a)) l;
  usable := usable P; predecessors := None; tuples := true; asks := Certain |}.

Section Subproblem.
Variable st : state.

Definition probability (a : adp) (c : call) : Q :=
  fst (nth (branch c) (branches (rule_at st (origin a))) (0, Var 0)).

(** The canonical ADP of a rule. Its calls go branch by branch, each in prefix order. *)
Definition canonical (i : nat) (r : rule) : adp := {|
  origin := i; pattern := lhs r;
  calls := flat_map (fun '(b, (_, t)) => map (fun u => {| branch := b; callee := u |}) (calls_in st t))
                    (enumerate (branches r));
  status := if is_free r then Free else Counted |}.

Definition canonical_subproblem (q : question) : subproblem := {|
  adps := map (if is_cost q then fun a => a else with_status Counted) (map_indexed canonical (rules st));
  usable := seq 0 (length (rules st)); predecessors := None; tuples := false; asks := q |}.

Record wf_adp (a : adp) : Prop := {
  origin_exists : (origin a < length (rules st))%nat;
  pattern_is_instance : exists s, pattern a = subst s (lhs (rule_at st (origin a)));
  callee_is_call : forall c, In c (calls a) -> is_call st (callee c) = true;
  callee_variables : forall c, In c (calls a) -> incl (variables (callee c)) (variables (pattern a));
  branch_exists : forall c, In c (calls a) ->
    (branch c < length (branches (rule_at st (origin a))))%nat }.

(** * Innermost rewriting *)

Definition matches (a : adp) (s : nat -> term) (u : term) : Prop :=
  u = subst s (pattern a) /\ is_anf st u = true.

(** [u] is [t] with an outcome in place of each argument. *)
Definition result_of (t u : term) : Prop := exists f ts vs, t = Fun f ts /\ u = Fun f vs /\
  Forall2 (fun a v => reaches st a v /\ is_normal st v = true) ts vs.

(** [b] matches a result of an instance of the call [c] of [a]. *)
Definition follows_call (a : adp) (c : call) (b : adp) : Prop := exists s s' u,
  is_anf st (subst s (pattern a)) = true /\ result_of (subst s (callee c)) u /\ matches b s' u.
Definition follows (a b : adp) : Prop := exists c, In c (calls a) /\ follows_call a c b.

(** All runs from [t] apply usable rules only. *)
Definition tame (usable : list nat) (t : term) : Prop :=
  forall u i d, reaches st t u -> move st u i d -> In i usable.
Definition tame_arguments usable t : Prop := forall u, In u (arguments t) -> tame usable u.

Definition closed_rules (usable : list nat) : Prop := forall i r s p t,
  In i usable -> nth_error (rules st) i = Some r -> is_anf st (subst s (lhs r)) = true ->
  In (p, t) (branches r) -> tame usable (subst s t).

(** What holds of every subproblem under innermost rewriting: the invariant Usable, but for the start
    terms, and that all is well formed. *)
Record common_invariant (P : subproblem) : Prop := {
  state_wf : wf_state st;
  strategy_innermost : is_innermost st = true;
  adps_wf : forall a, In a (adps P) -> wf_adp a;
  calls_tame : forall a c s, In a (adps P) -> In c (calls a) ->
    is_anf st (subst s (pattern a)) = true -> tame_arguments (usable P) (subst s (callee c));
  rules_closed : closed_rules (usable P) }.

(** The invariant Graph of the questions about chains. *)
Definition lists_all_predecessors (P : subproblem) : Prop := forall graph i a j b,
  predecessors P = Some graph -> nth_error (adps P) i = Some a -> nth_error (adps P) j = Some b ->
  follows a b -> In i (nth j graph []).
End Subproblem.
