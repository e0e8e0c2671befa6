(** The question [Certain]: abstract chains, as in docs/chains.md. *)
From Coq Require Import List.
From Surely Require Import Spec Semantics.Moves Semantics.State Semantics.Subproblem.

Section Chains.
Variable st : state.

(** An infinite chain of counted ADPs. Link [k] has the position of its ADP, and its term. *)
Definition chain (P : subproblem) (index : nat -> nat) (redex : nat -> term) : Prop :=
  forall k, exists a s c,
    nth_error (adps P) (index k) = Some a /\ is_counted a = true /\ matches st a s (redex k) /\
    In c (calls a) /\ result_of st (subst s (callee c)) (redex (S k)).

(** No rule reads a bounded ADP here, so none needs to know why it is bounded. *)
Record certain_invariant (P : subproblem) : Prop := {
  certain_common : common_invariant st P;
  certain_graph : lists_all_predecessors st P }.

Definition certain_solved (P : subproblem) : Prop :=
  certain_invariant P -> forall index redex, ~ chain P index redex.
End Chains.
