(** Case analysis over shapes, their closure, and the comparison of polynomials.
    See docs/interpretations.md. *)
From Surely Require Import Prelude Base.Polynomials Interpretation.Meaning.

Definition argument_of (y : factor) : nat := match y with Coordinate i _ => i | Atom _ => O end.

(** Gives argument 0 of a shape the coordinates [v]. *)
Definition apply_shape (v : nat -> polynomial) (p : polynomial) : polynomial :=
  compose (fun y => match y with Coordinate _ j => v j | Atom _ => [] end) p.

(** Replaces the variable [x] by [S(x)]. *)
Definition assign (x : nat) (S : list polynomial) (p : polynomial) : polynomial :=
  compose (fun y => match y with
    | Coordinate i j =>
        if i =? x then apply_shape (fun k => variable (Coordinate x k)) (nth j S []) else variable y
    | Atom _ => variable y
    end) p.

Section Shapes.
Variable I : interpretation.

Fixpoint by_cases (holds : list polynomial -> bool) (open : list nat) (ps : list polynomial)
    : bool :=
  if holds ps then true else
  match open with
  | [] => false
  | x :: rest =>
      if existsb (fun y => argument_of y =? x) (flat_map factors ps)
      then forallb (fun S => by_cases holds rest (map (assign x S) ps)) (shapes I)
      else by_cases holds rest ps
  end.

(** Whether a condition holds of some polynomials under each assignment of shapes to variables. *)
Definition always (holds : list polynomial -> bool) (ps : list polynomial) : bool :=
  if holds ps then true else
  if is_empty (shapes I) then false else
  by_cases holds (nodup Nat.eq_dec (map argument_of (flat_map factors ps))) ps.

Definition at_least (p q : polynomial) : bool := always (forallb is_nonneg) [subtract p q].
(** In each case [p] exceeds one of the [qs] by a constant. *)
Definition exceeds_one (p : polynomial) (qs : list polynomial) : bool :=
  always (existsb is_positive) (map (subtract p) qs).

(** Whether one shape has the vector for all values of its variables. *)
Definition is_shaped (v : list polynomial) : bool :=
  existsb (fun S => forallb (fun j =>
    polynomial_eqb (apply_shape (fun k => nth k v []) (nth j S [])) (nth j v []))
    (seq 0 (dimension I))) (shapes I).

Definition check_shapes : result unit :=
  if is_empty (shapes I) then Ok tt else
  require is_shaped (map (apply_shape (fun _ => [])) (hd [] (shapes I)))
    otherwise "variables have no shape";
  require (length (listed I) =? length (signature I)) || is_shaped []
    otherwise "zero, the value of the symbols that are not listed, has no shape";
  require forallb (fun f => always is_shaped (data (meaning_of I f))) (listed I)
    otherwise "a normal form has no shape";
  Ok tt.

Definition shape_point (v : nat -> Q) (y : factor) : Q :=
  match y with Coordinate _ j => v j | Atom _ => 0 end.
(** Without shapes, every vector counts as having one. *)
Definition has_shape (v : nat -> Q) : Prop :=
  shapes I = [] \/ exists S, In S (shapes I) /\ forall j, v j == eval (shape_point v) (nth j S []).

(** The points at which comparisons hold. *)
Record admissible (point : factor -> Q) : Prop := {
  point_nonneg : forall y, 0 <= point y;
  point_shaped : forall x, has_shape (fun j => point (Coordinate x j)) }.
End Shapes.
