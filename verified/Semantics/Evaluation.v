(** What the arguments of a call evaluate to, under innermost rewriting: N and E of docs/semantics.md. *)
From Coq Require Import List QArith.
From Surely Require Import Spec Base.Numbers Semantics.Moves.

Section Evaluation.
Variable R : system.

(** The largest expected [phi] of the first term with [stops], among those reached in [n] steps. *)
Fixpoint value_at (stops : term -> bool) (phi : term -> Q) (n : nat) (t : term) : Q :=
  if stops t then phi t else
  match n with
  | O => 0
  | S n' => maximum (fun m => expect (snd m) (value_at stops phi n')) (moves R t)
  end.

(** [N] *)
Definition of_outcome := value_at (is_normal R).
(** [E] *)
Definition of_result := value_at (is_anf R).
End Evaluation.
