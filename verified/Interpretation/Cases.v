(** Splits the natural values of the variables of an inequality into cases, and leaves out those
    that a joint bound excludes. See docs/guards.md. *)
From Surely Require Import Prelude Base.Polynomials.
From Surely Require Import Interpretation.Meaning Interpretation.Read Interpretation.Bounds.

(** * Splits *)

Definition replacement := list (factor * polynomial).
Fixpoint replaced (r : replacement) (y : factor) : polynomial :=
  match r with
  | [] => variable y
  | (x, p) :: r' => if factor_eqb x y then p else replaced r' y
  end.

(** [r], and then [x := p]. *)
Definition then_replace (r : replacement) (x : factor) (p : polynomial) : replacement :=
  map (fun '(y, q) => (y, compose (replaced [(x, p)]) q)) r ++
  if existsb (fun e => factor_eqb (fst e) x) r then [] else [(x, p)].

Definition split_case (r : replacement) (node : list factor) : result (replacement * replacement) :=
  match node with
  | [x] => Ok (then_replace r x [], then_replace r x (add (variable x) (constant 1)))
  | [x; y] =>
      require negb (factor_eqb x y) otherwise "a split compares a factor with itself";
      let both := add (variable x) (variable y) in
      Ok (then_replace r x both, then_replace r y (add both (constant 1)))
  | _ => Rejected "a split has more than two factors"
  end.

(** The leaves of a forest in prefix order, whose roots have the replacements [open]. *)
Fixpoint leaves_of (nodes : list (list factor)) (open : list replacement)
    : result (list replacement) :=
  match nodes, open with
  | [], [] => Ok []
  | [], _ :: _ => Rejected "the splits lack a case"
  | _ :: _, [] => Rejected "the splits have too many nodes"
  | node :: nodes', r :: open' =>
      if is_empty node then do rest <- leaves_of nodes' open'; Ok (r :: rest)
      else do halves <- split_case r node; leaves_of nodes' (fst halves :: snd halves :: open')
  end.

(** * Named terms *)

Fixpoint position_where {A} (test : A -> bool) (l : list A) : option nat :=
  match l with
  | [] => None
  | a :: l' => if test a then Some O else option_map S (position_where test l')
  end.

(** The variables [xs] of the left side come first, then the names, and then all other variables. *)
Definition region_of (xs : list nat) (named : list (term * nat)) (r : replacement) : region := {|
  of_variable := fun x j => replaced r (Coordinate
    match position_where (Nat.eqb x) xs with
    | Some i => i | None => length xs + length named + x end j);
  name_of := fun t j =>
    option_map (fun i => replaced r (Coordinate (length xs + i) j))
      (position_where (fun e => (snd e =? j) && term_eqb (fst e) t) named) |}.

Record named_pair := { pair_joint : joint; first_call : term; second_call : term }.

Definition has_root (f : nat) (t : term) : bool :=
  match t with Fun g _ => g =? f | Var _ => false end.
Definition argument_at (t : term) (i : nat) : term := nth i (arguments t) (Fun 0 []).

Section Cases.
Variables (st : state) (I : interpretation).

Definition read_pair (places : list term) (given : Given.named_pair) : result named_pair :=
  do k <- pick_at (joints I) (Given.named_joint given);
  do s <- pick_at places (fst (Given.places given));
  do t <- pick_at places (snd (Given.places given));
  require has_root (first_symbol k) s && has_arity I (first_symbol k) (arguments s) &&
          has_root (second_symbol k) t && has_arity I (second_symbol k) (arguments t)
    otherwise "two named terms are not the calls of their joint bound";
  require forallb (fun '(i, j) =>
            term_eqb (argument_at s i) (argument_at t j) && negb (has_call st (argument_at s i)))
          (shared k)
    otherwise "two named terms differ in a shared argument, or share one with a call";
  Ok {| pair_joint := k; first_call := s; second_call := t |}.

Definition names_of (pairs : list named_pair) : list (term * nat) :=
  flat_map (fun p => let j := joint_coordinate (pair_joint p) in
                     [(first_call p, j); (second_call p, j)]) pairs.

(** The sure bound that the [result] of its root gives a named term. *)
Definition own_bound (c : region) (t : term) (j : nat) : result polynomial :=
  do p <- need (result_at (root_meaning I t) j) "a named call has no bound";
  require is_sure_at (root_meaning I t) j otherwise "a named call has no sure bound";
  need_sure (applied I c RightSide p t).

(** Whether the names of two calls add up to more than they can, in all of a case. *)
Definition excludes (c : region) (p : named_pair) : result bool :=
  let k := pair_joint p in let j := joint_coordinate k in
  do together <- need_sure (bounds_at I c RightSide (joint_atoms k) (joint_bound k)
                              (arguments (first_call p) ++ arguments (second_call p)));
  do first <- own_bound c (first_call p) j;
  do second <- own_bound c (second_call p) j;
  do x <- need (name_of c (first_call p) j) "a call has no name";
  do y <- need (name_of c (second_call p) j) "a call has no name";
  Ok (forallb (fun b => is_positive (subtract (add x y) b)) [together; first; second]).

Fixpoint unless_excluded (c : region) (pairs : list named_pair) : result (list region) :=
  match pairs with
  | [] => Ok [c]
  | p :: rest => do excluded <- excludes c p; if excluded then Ok [] else unless_excluded c rest
  end.

(** The cases of an inequality between the terms [left] and the terms [right]. *)
Definition cases_of (subject : Given.inequality) (left right : list term) : result (list region) :=
  match find (fun a => inequality_eqb (Given.subject a) subject) (analyses I) with
  | None => Ok [everywhere]
  | Some given =>
      let xs := rev (nodup Nat.eq_dec (rev (flat_map variables left))) in
      do pairs <- map_all (read_pair (flat_map subterms right)) (Given.named given);
      do leaves <- leaves_of (Given.splits given) [[]];
      do kept <- map_all (fun r => unless_excluded (region_of xs (names_of pairs) r) pairs) leaves;
      Ok (concat kept)
  end.
End Cases.
