(** The bound of a [reduction-pair] under the question [Cost]: how fast the annotated values of the
    calls of a start term grow. *)
From Surely Require Import Prelude Base.Polynomials Semantics.Bounds Rules.CanonicalAdps.Check.
From Surely Require Import Interpretation.Meaning Interpretation.Bounds.
From Surely Require Import Interpretation.Growth Interpretation.Polynomial.

Definition coordinate_read (y : factor) : nat := match y with Coordinate _ j => j | Atom _ => O end.

Section Bound.
Variables (st : state) (I : interpretation).

(** An upper bound without atoms on a formula of the symbol [f]. *)
Definition plain (f : nat) (p : polynomial) : polynomial :=
  upper_polynomial (without_atoms (atoms (meaning_of I f)) p).

(** This holds of every formula that has been read. To test it spares a proof about [compose]. *)
Definition has_plain (f : nat) (p : polynomial) : bool :=
  match sure_upper (without_atoms (atoms (meaning_of I f)) p) with
  | Some q => is_proper (dimension I) (arity_of st f) 0 q
  | None => false
  end.

(** * Basic terms *)

Definition constructors : list nat := filter (fun f => negb (mem f (callable st))) (listed I).
Definition constructor_family : list (list polynomial) :=
  family_of (dimension I)
    (fun j => map (fun f => plain f (data_at (meaning_of I f) j)) constructors).

(** Whether every shape fixes a coordinate to a constant. *)
Definition is_fixed (j : nat) : bool :=
  negb (is_empty (shapes I)) && forallb (fun S => is_empty (factors (nth j S []))) (shapes I).

Definition growth_of_constructor_terms : result growth :=
  require forallb (fun f => forallb (has_plain f) (data (meaning_of I f))) constructors
    otherwise "the data of a constructor has no upper bound";
  Ok (compute_growth constructor_family is_fixed).

(** The growth of the left sides that a basic term can match. *)
Definition from_basic_terms (l : list adp) : result bound :=
  do g <- growth_of_constructor_terms;
  do left_sides <- map_all (fun a => need_sure (annotated_bounds I everywhere LeftSide (pattern a)))
                           (filter (fun a => is_start st (pattern a)) l);
  Ok (largest (growth_of g) left_sides).

(** * All terms *)

Definition all_symbols : list nat := seq 0 (length (arities st)).
Definition plain_annotated (f : nat) : polynomial := plain f (annotated (meaning_of I f)).
Definition plain_result (f j : nat) : polynomial :=
  match result_at (meaning_of I f) j with Some p => plain f p | None => [] end.

Definition coordinates_read (ps : list polynomial) : list nat :=
  let read := map coordinate_read (flat_map factors ps) in
  filter (fun j => mem j read) (seq 0 (dimension I)).

(** [J]: the coordinates that an annotated value reads, directly or through results. *)
Definition relevant : list nat :=
  let reads := map (fun j => coordinates_read (map (fun f => plain_result f j) all_symbols))
                   (seq 0 (dimension I)) in
  Nat.iter (dimension I)
    (fun J => let next := J ++ flat_map (fun j => nth j reads []) J in
              filter (fun k => mem k next) (seq 0 (dimension I)))
    (coordinates_read (map plain_annotated all_symbols)).

Definition result_family (J : list nat) : list (list polynomial) := family_of (dimension I)
  (fun j => if mem j J then map (fun f => plain_result f j) all_symbols else []).

(** Whether a test holds of the formulas of all symbols: [annotated], and [result] at [J]. *)
Definition all_formulas (J : list nat) (test : nat -> polynomial -> bool) : bool :=
  forallb (fun f => test f (annotated (meaning_of I f)) &&
    forallb (fun j => match result_at (meaning_of I f) j with
                      | Some p => test f p | None => false end) J)
    all_symbols.

Definition from_all_terms : result bound :=
  let J := relevant in
  require all_formulas J (fun f p => has_plain f p &&
                            forallb (fun y => mem (coordinate_read y) J) (factors (plain f p)))
    otherwise "start terms may hold a symbol that has no bound at a coordinate that is read";
  require forallb (fun f => forallb (is_sure_at (meaning_of I f)) J) all_symbols ||
          all_formulas J (fun f p => multilinear (plain f p))
    otherwise "start terms may hold a random argument that is not read linearly";
  let g := compute_growth (result_family J) (fun _ => false) in
  Ok (times (largest (fun f => growth_of g (plain_annotated f)) all_symbols) (calls_at_start st)).

(** The bound of the step, for the ADPs [l]. *)
Definition start_bound (l : list adp) : result bound :=
  if starts_anywhere st then from_all_terms else from_basic_terms l.
End Bound.
