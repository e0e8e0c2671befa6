(** [direct-interpretation]: if every counted step, in every context, decreases coordinate 0 by a
    constant in expectation, then its value at the start bounds the cost. *)
From Surely Require Import Prelude Base.Polynomials Interpretation.Meaning Interpretation.Read.
From Surely Require Import Interpretation.Growth Interpretation.Polynomial.

Section Direct.
Variables (st : state) (I : interpretation).

Definition data_of (f j : nat) : polynomial := data_at (meaning_of I f) j.
Definition declared : list nat := seq 0 (length (arities st)).
Definition is_certain : bool := forallb (fun r => length (branches r) =? 1) (rules st).

Definition passes_gap (p : polynomial) (i : nat) : bool :=
  existsb (fun b => match b with
                    | ([y], c) => factor_eqb y (Coordinate i 0) && Qle_bool 1 c
                    | _ => false
                    end) p.

(** The coordinates of the value of a term, as polynomials in those of its variables. *)
Fixpoint vector_of (t : term) : list polynomial :=
  match t with
  | Var x => map (fun j => variable (Coordinate x j)) (seq 0 (dimension I))
  | Fun f ts =>
      let below := map vector_of ts in
      map (compose (fun y => match y with
                             | Coordinate i j => nth j (nth i below []) [] | Atom _ => [] end))
          (data (meaning_of I f))
  end.

(** Whether [l] is at least the mean of [d] in each coordinate. [strict] asks for a gap in the
    first. *)
Definition is_oriented (strict : bool) (l : term) (d : dist) : bool :=
  let left := vector_of l in
  let right := map (fun b => (fst b, vector_of (snd b))) d in
  forallb (fun j =>
    let gap := subtract (nth j left [])
      (add_all (map (fun b => scale (fst b) (nth j (snd b) [])) right)) in
    if strict && (j =? 0) then is_positive gap else is_nonneg gap) (seq 0 (dimension I)).

Definition growth_over (symbols : list nat) : growth :=
  compute_growth (family_of (dimension I) (fun j => map (fun f => data_of f j) symbols))
                 (fun _ => false).

Definition direct_bound : bound :=
  if starts_anywhere st then nth 0 (growth_over declared) (PolyBound 0) else
  let g := growth_over (filter (fun f => negb (mem f (callable st))) declared) in
  largest (fun f => growth_of g (data_of f 0)) (filter (is_entry st) (callable st)).
End Direct.

(** Reads an interpretation under which a context passes on expectations, and gaps in
    coordinate 0. *)
Definition read_monotone (st : state) (given : Given.interpretation) : result interpretation :=
  require is_empty (Given.shapes given) otherwise "a direct interpretation has no shapes";
  require is_empty (Given.joints given) && is_empty (Given.cases given) &&
          forallb (fun m => has_only_data m && is_empty (Given.atoms m)) (Given.symbols given)
    otherwise "a direct interpretation has only data";
  do M <- read_interpretation st given;
  require forallb (fun f => mem f (listed M)) (declared st) otherwise "a symbol is not interpreted";
  require is_certain st ||
    forallb (fun f => forallb multilinear (data (meaning_of M f))) (declared st)
    otherwise "a symbol is not multilinear, and the system is random";
  require forallb (fun f => forallb (passes_gap (data_of M f 0)) (seq 0 (arity_of st f)))
    (declared st)
    otherwise "a symbol is not strictly monotone in an argument";
  Ok M.

Definition freed (r : rule) : rule := {| lhs := lhs r; branches := branches r; cost := 0 |}.

Definition check_direct_interpretation (st : state) (q : question) (given : Given.interpretation)
    : result (state * bound) :=
  do M <- read_monotone st given;
  require forallb (fun r => is_oriented M (negb (is_free r)) (lhs r) (branches r)) (rules st)
    otherwise "a rule does not decrease";
  Ok (with_rules st (map freed (rules st)), direct_bound st M).
