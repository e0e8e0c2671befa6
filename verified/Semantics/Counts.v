(** The question [Cost]: how often ADPs fire in expectation. See "ADPs" in docs/semantics.md. *)
From Coq Require Import List QArith.
From Surely Require Import Spec Certificate Base.Lists Base.Numbers Base.Terms.
From Surely Require Import Semantics.Moves Semantics.State Semantics.Subproblem Semantics.Evaluation.
Import ListNotations.

Section Counts.
Variable st : state.

(** What the calls of an ADP add, if each has [m] steps to evaluate its arguments. *)
Definition value_of_calls (V : term -> Q) (m : nat) (a : adp) (s : nat -> term) : Q :=
  sum (fun c => probability st a c * of_result st V m (subst s (callee c))) (calls a).

(** [V_X] to the depth [n], where the ADP [a] at position [i] weighs [weight i a]. It is read at
    terms in ANF only. *)
Fixpoint count (l : list adp) (weight : nat -> adp -> Q) (m n : nat) (u : term) : Q :=
  match n with
  | O => 0
  | S n' => maximum (fun '(i, a) =>
      match matcher (pattern a) u with
      | Some s => weight i a + value_of_calls (count l weight m n') m a s
      | None => 0
      end) (enumerate l)
  end.

(** [#X], at a pair of horizons. *)
Definition total l weight (horizons : nat * nat) (s : term) : Q :=
  let (m, n) := horizons in sum (of_result st (count l weight m n) m) (calls_in st s).

Definition those (test : adp -> bool) : nat -> adp -> Q := fun _ a => indicator (test a).

(** [live] has each ADP that a start term leads to. *)
Record closed (l : list adp) (live : nat -> Prop) : Prop := {
  closed_start : forall t c u j b s, start st t -> In c (calls_in st t) -> result_of st c u ->
    nth_error l j = Some b -> matches st b s u -> live j;
  closed_follows : forall i a j b, live i -> nth_error l i = Some a -> nth_error l j = Some b ->
    follows st a b -> live j }.

Record cost_invariant (C : bound) (P : subproblem) : Prop := {
  cost_common : common_invariant st P;
  start_tame : forall t c, start st t -> In c (calls_in st t) -> tame_arguments st (usable P) c;
  bounded_within : bounded_on (start st) C (total (adps P) (those is_bounded));
  graph_closed : forall graph, predecessors P = Some graph -> exists live, closed (adps P) live /\
    forall i a j b, live i -> nth_error (adps P) i = Some a -> nth_error (adps P) j = Some b ->
      follows st a b -> In i (nth j graph []);
  tuples_certain : tuples P = true ->
    forall i, In i (usable P) -> (length (branches (rule_at st i)) <= 1)%nat;
  start_calls_within :
    bounded_on (start st) C (fun (_ : unit) t => Q_of_nat (length (calls_in st t))) }.

(** A proof rule is sound if this carries over from what it leaves to what it was applied to. *)
Definition cost_solved (C : bound) (P : subproblem) : Prop :=
  cost_invariant C P -> bounded_on (start st) C (total (adps P) (those is_counted)).
End Counts.
