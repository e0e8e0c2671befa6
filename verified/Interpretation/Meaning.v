(** An interpretation with every default filled in, and the values that it gives to normal forms.
    See docs/interpretations.md, and docs/guards.md for atoms. *)
From Surely Require Import Prelude Base.Polynomials.

Record atom := { is_test : bool; minuend : polynomial; subtrahend : polynomial }.
Record meaning := {
  atoms : list atom; data : list polynomial; results : list (option polynomial);
  is_sure_at : nat -> bool; is_least_at : nat -> bool; annotated : polynomial }.
Record joint := {
  first_symbol : nat; second_symbol : nat; shared : list (nat * nat); joint_coordinate : nat;
  joint_atoms : list atom; joint_bound : polynomial }.
Record interpretation := {
  signature : list nat; dimension : nat; shapes : list (list polynomial);
  listed : list nat; meaning_of : nat -> meaning;
  joints : list joint; analyses : list Given.analysis }.

Definition data_at (m : meaning) (j : nat) : polynomial := nth j (data m) [].
Definition result_at (m : meaning) (j : nat) : option polynomial := nth j (results m) None.
Definition root_meaning (I : interpretation) (t : term) : meaning :=
  meaning_of I (match t with Fun f _ => f | Var _ => O end).
Definition has_arity (I : interpretation) (f : nat) (ts : list term) : bool :=
  match nth_error (signature I) f with Some k => k =? length ts | None => false end.

(** * Values *)

(** Coordinate [j] of argument [i]. *)
Definition valuation := nat -> nat -> Q.

Definition with_atoms (x : valuation) (known : list Q) (y : factor) : Q :=
  match y with Coordinate i j => x i j | Atom n => nth n known 0 end.
Definition atom_value (point : factor -> Q) (a : atom) : Q :=
  let p := eval point (minuend a) in let q := eval point (subtrahend a) in
  if Qle_bool q p then if is_test a then 1 else p - q else 0.
Definition atom_values (x : valuation) (l : list atom) : list Q :=
  fold_left (fun known a => known ++ [atom_value (with_atoms x known) a]) l [].
Definition formula_value (l : list atom) (p : polynomial) (x : valuation) : Q :=
  eval (with_atoms x (atom_values x l)) p.

Section Values.
Variable I : interpretation.

(** The value of a variable of a start term. *)
Definition blank (j : nat) : Q := eval (fun _ => 0) (nth j (hd [] (shapes I)) []).

(** A term with an undeclared root, or with the wrong number of arguments, counts as a variable.
    So every term has a shape, and no lemma has to ask for well-formed substitutions. *)
Fixpoint val (t : term) : nat -> Q :=
  match t with
  | Var _ => blank
  | Fun f ts =>
      if has_arity I f ts then fun j =>
        formula_value (atoms (meaning_of I f)) (data_at (meaning_of I f) j)
          (fun i => nth i (map val ts) blank)
      else blank
  end.
Definition values_of (ts : list term) : valuation := fun i => nth i (map val ts) blank.

(** [Q(u)], for a formula of the root of [u]. *)
Definition at_arguments (p : polynomial) (u : term) : Q :=
  formula_value (atoms (root_meaning I u)) p (values_of (arguments u)).
(** [A(u)] *)
Definition annotated_value (u : term) : Q := at_arguments (annotated (root_meaning I u)) u.

Lemma values_of_nth ts i : values_of ts i = val (nth i ts (Var 0)).
Proof using. apply (map_nth val ts (Var 0)). Qed.

Lemma val_fun f ts j : has_arity I f ts = true ->
  val (Fun f ts) j = at_arguments (data_at (meaning_of I f) j) (Fun f ts).
Proof using. intros H. cbn [val]. now rewrite H. Qed.

Lemma has_arity_length f ts vs : length ts = length vs -> has_arity I f ts = has_arity I f vs.
Proof using. unfold has_arity. now intros ->. Qed.
End Values.

(** * Well-formed interpretations *)

Definition in_range (d arity atom_count : nat) (y : factor) : bool :=
  match y with Coordinate i j => (i <? arity) && (j <? d) | Atom n => n <? atom_count end.
Definition is_proper (d arity atom_count : nat) (p : polynomial) : bool :=
  is_nonneg p && forallb (in_range d arity atom_count) (factors p).

Definition wf_atoms (d arity : nat) (l : list atom) : Prop := forall n a, nth_error l n = Some a ->
  is_proper d arity n (minuend a) = true /\ is_proper d arity n (subtrahend a) = true.

Record wf_meaning (d arity : nat) (m : meaning) : Prop := {
  atoms_proper : wf_atoms d arity (atoms m);
  data_length : length (data m) = d;
  results_length : length (results m) = d;
  data_proper : forall j, is_proper d arity (length (atoms m)) (data_at m j) = true;
  result_proper : forall j p, result_at m j = Some p ->
    is_proper d arity (length (atoms m)) p = true;
  annotated_proper : is_proper d arity (length (atoms m)) (annotated m) = true }.

(** Whether a formula maps natural numbers to natural numbers, given which of its atoms do. *)
Definition is_whole_formula (whole : list bool) (p : polynomial) : bool :=
  forallb (fun '(_, c) => (Qnum c mod Zpos (Qden c) =? 0)%Z) p &&
  forallb (fun y => match y with Atom n => nth n whole false | _ => true end) (factors p).
Definition whole_atoms (l : list atom) : list bool :=
  fold_left (fun whole a => whole ++
    [is_test a || (is_whole_formula whole (minuend a) && is_whole_formula whole (subtrahend a))])
    l [].
Definition is_whole (m : meaning) : bool :=
  forallb (is_whole_formula (whole_atoms (atoms m))) (data m).

Definition constructor_meaning (l : list atom) (ps : list polynomial) : meaning := {|
  atoms := l; data := ps; results := map Some ps;
  is_sure_at := fun _ => true; is_least_at := fun _ => true; annotated := [] |}.
Definition unlisted_meaning (d : nat) (is_defined : bool) : meaning :=
  if is_defined then {|
    atoms := []; data := repeat [] d; results := repeat None d;
    is_sure_at := fun _ => true; is_least_at := fun _ => false; annotated := [] |}
  else constructor_meaning [] (repeat [] d).

Definition arity_of (R : system) (f : nat) : nat := nth f (arities R) O.

Record wf_joint (R : system) (d : nat) (k : joint) : Prop := {
  joint_atoms_proper :
    wf_atoms d (arity_of R (first_symbol k) + arity_of R (second_symbol k)) (joint_atoms k);
  joint_bound_nonneg : is_nonneg (joint_bound k) = true;
  joint_coordinate_exists : (joint_coordinate k < d)%nat }.

Record wf_interpretation (st : state) (I : interpretation) : Prop := {
  signature_is : signature I = arities st;
  dimension_positive : (0 < dimension I)%nat;
  shapes_proper : forall S, In S (shapes I) ->
    length S = dimension I /\ forall j, is_proper (dimension I) 1 0 (nth j S []) = true;
  meanings_wf : forall f, wf_meaning (dimension I) (arity_of st f) (meaning_of I f);
  constructors_plain : forall f, mem f (callable st) = false ->
    meaning_of I f = constructor_meaning (atoms (meaning_of I f)) (data (meaning_of I f));
  unlisted_default : forall f, ~ In f (listed I) ->
    meaning_of I f = unlisted_meaning (dimension I) (mem f (callable st));
  listed_declared : forall f, In f (listed I) -> (f < length (arities st))%nat;
  listed_once : NoDup (listed I);
  joints_wf : forall k, In k (joints I) -> wf_joint st (dimension I) k;
  shapes_unguarded : shapes I = [] \/ analyses I = [] /\ forall f, atoms (meaning_of I f) = [];
  data_whole : analyses I = [] \/ forall f, In f (listed I) -> is_whole (meaning_of I f) = true }.
