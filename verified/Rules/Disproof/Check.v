(** The conditions of docs/rules/disproof.md. *)
From Surely Require Import Prelude Base.Names Rewriting.Unify Semantics.Contexts.
Notation Step := GivenDisproof.Step.
Notation Leaf := GivenDisproof.Leaf.

(** The variable 0 stands for the counter in a state, and for the inside of a layer. *)
Record counter := { layer : term; base : term }.

(** A state of the disproof. *)
Record template := {
  shape : term; slope : Q; offset : Q; floor : nat; counts : bool;
  round : list GivenDisproof.tree_node }.

Definition weight (s : template) (n : nat) : Q := slope s * Q_of_nat n + offset s.

(** A leaf survives if the [largest] weight of a copy in it is positive. *)
Record leaf := { leaf_slope : Q; leaf_offset : Q; largest : Q }.

Definition survives (l : Q * leaf) : bool := Qlt_bool 0 (largest (snd l)).

Definition mean_offset (leaves : list (Q * leaf)) : Q :=
  fold_right (fun l total => reduce (fst l * leaf_offset (snd l) + total)) 0 leaves.

Definition gains (s : template) (leaves : list (Q * leaf)) : bool :=
  Qlt_bool (weight s (floor s)) (mean_offset leaves).

(** Puts [part] for the variable 0 of [t], and keeps their other variables apart. *)
Definition fill (t part : term) : term :=
  let apart := subst (fun y => Var (if y =? 0 then 0%nat else on_right y)) part in
  subst (fun x => if x =? 0 then apart else Var (on_left x)) t.

Section Trees.
Variables (st : state) (c : counter) (states : list template).

Definition may_be_redex (t : term) : bool := existsb (fun r => unifiable t (lhs r)) (rules st).

(** Whether every instance is a normal form, where the variables stand for normal forms. *)
Definition stays_normal (counting : bool) (t : term) : bool :=
  forallb (fun call => negb (
    if counting then may_be_redex (fill call (base c)) || may_be_redex (fill call (layer c))
    else may_be_redex call)) (calls_in st t).

Definition check_step (counting : bool) (t : term) (position : list nat) (i : nat) : result dist :=
  do r <- pick_at (rules st) i;
  do u <- need (subterm_at t position) "a position names nothing";
  do s <- need (matcher (lhs r) u) "the rule does not match";
  require negb (is_innermost st) || forallb (stays_normal counting) (arguments u)
    otherwise "the step is not innermost";
  Ok (map_dist (fun b => replace_at t position (subst s b)) (branches r)).

(** The number of layers that match, and what is inside them. *)
Fixpoint peel (fuel : nat) (t : term) : nat * term :=
  match fuel, matcher (layer c) t with
  | S fuel', Some s => let (k, inner) := peel fuel' (s 0%nat) in (S k, inner)
  | _, _ => (0%nat, t)
  end.

(** The number of layers of a counter, and whether it is open. *)
Definition count_layers (counting : bool) (t : term) : result (nat * bool) :=
  let (k, inner) := peel (size t) t in
  if counting && term_eqb inner (Var 0) then Ok (k, true) else
  do _ <- need (matcher (base c) inner) "a copy has no counter";
  Ok (k, false).

(** A hole is a new variable. *)
Fixpoint weigh (counting : bool) (t : term) (copies : list (list nat * nat)) : result leaf :=
  match copies with
  | [] => Ok {| leaf_slope := 0; leaf_offset := 0; largest := 0 |}
  | (position, number) :: others =>
      do s <- pick_at states number;
      do u <- need (subterm_at t position) "a position names nothing";
      do fillings <- need (matcher (shape s) u) "a term is no copy of its state";
      do (k, is_open) <-
        (if counts s then count_layers counting (fillings 0%nat) else Ok (0%nat, false));
      do rest <- weigh counting (replace_at t position (Var (unused_variable t))) others;
      Ok {| leaf_slope := reduce ((if is_open then slope s else 0) + leaf_slope rest);
            leaf_offset := reduce (weight s k + leaf_offset rest);
            largest := if Qle_bool (weight s k) (largest rest) then largest rest else weight s k |}
  end.

Definition scaled (p : Q) (d : dist) : dist := map (fun '(q, t) => (reduce (p * q), t)) d.

(** The leaves of a forest in prefix order, whose roots are the terms of [open]. *)
Fixpoint walk (counting : bool) (nodes : list GivenDisproof.tree_node) (open : dist)
    : result (list (Q * leaf)) :=
  match nodes, open with
  | [], [] => Ok []
  | [], _ => Rejected "the tree lacks a branch"
  | _, [] => Rejected "the tree has too many nodes"
  | Step position i :: rest, (p, t) :: others =>
      do d <- check_step counting t position i;
      walk counting rest (scaled p d ++ others)
  | Leaf copies :: rest, (p, t) :: others =>
      do l <- weigh counting t copies;
      do leaves <- walk counting rest others;
      Ok ((p, l) :: leaves)
  end.

Definition round_root (s : template) : term :=
  if counts s then Nat.iter (floor s) (fun t => fill t (layer c)) (shape s) else shape s.

Definition check_round (s : template) : result (list (Q * leaf)) :=
  require match round s with Step _ _ :: _ => true | _ => false end
    otherwise "the tree has no step";
  do leaves <- walk (counts s) (round s) [(1, round_root s)];
  require forallb (fun l => Qeq_bool (leaf_slope (snd l)) (slope s)) leaves
    otherwise "a leaf has another slope than its state";
  require Qle_bool (weight s (floor s)) (mean_offset leaves) otherwise "the expected weight falls";
  Ok leaves.
End Trees.

Section Reading.
Variables (st : state) (signature : list nat).

Definition read_linear (flat : flat_term) : result term :=
  do t <- read_term signature flat;
  require distinct (variables t) otherwise "a term repeats a variable";
  Ok t.

(** Without a counter no state counts, and nothing reads the one that is returned. *)
Definition read_counter (given : option (flat_term * flat_term)) : result counter :=
  match given with
  | None => Ok {| layer := Var 0; base := Var 0 |}
  | Some (given_layer, given_base) =>
      do l <- read_linear given_layer;
      do b <- read_linear given_base;
      let c := {| layer := l; base := b |} in
      require negb (is_variable l) && mem 0 (variables l)
        otherwise "the layer is no symbol around x0";
      require negb (is_innermost st) || stays_normal st c false b && stays_normal st c true l
        otherwise "the counter may hold a redex";
      Ok c
  end.

(** The limit on the depth of a term. The root of a round is deeper than its floor. *)
Definition highest_floor : nat := 200 * 100.

Definition read_state (has_counter : bool) (given : GivenDisproof.state) : result template :=
  do t <- read_linear (GivenDisproof.term given);
  let a := match GivenDisproof.slope given with Some a => a | None => 0 end in
  let s := {| shape := t; slope := a; offset := GivenDisproof.offset given;
              floor := GivenDisproof.floor given; counts := negb (Qeq_bool a 0);
              round := GivenDisproof.state_tree given |} in
  require negb (is_variable t) otherwise "the term of a state is a variable";
  require Qle_bool 0 a otherwise "the slope is negative";
  require implb (counts s) (has_counter && mem 0 (variables t))
    otherwise "a state has a slope, but no counter";
  require Qlt_bool 0 (weight s (floor s)) otherwise "the weight at the floor is not positive";
  require (floor s =? 0) || Qle_bool (weight s (floor s) - a) 0
    otherwise "the weight below the floor is positive";
  require floor s <=? highest_floor otherwise "the root of a round is too deep";
  Ok s.
End Reading.

Definition check_disproof (st : state) (given : GivenDisproof.disproof) : result lower_side :=
  require forallb (fun r => negb (is_free r)) (rules st) otherwise "the system has a free rule";
  let fresh := match GivenDisproof.constant given with Some name => [(name, O)] | None => [] end in
  do _ <- check_fresh (combine (names st) (arities st)) fresh;
  let signature := arities st ++ map snd fresh in
  do c <- read_counter st signature (GivenDisproof.counter given);
  let has_counter := if GivenDisproof.counter given then true else false in
  do states <- map_all (read_state signature has_counter) (GivenDisproof.states given);
  do t <- read_term signature (GivenDisproof.start given);
  require is_start st t otherwise "the start term is not basic";
  do first <- walk st c states false (GivenDisproof.tree given) [(1, t)];
  require existsb survives first otherwise "no leaf holds a copy with a positive weight";
  do rounds <- map_all (fun s => do leaves <- check_round st c states s; Ok (s, leaves)) states;
  Ok (if forallb (fun r => gains (fst r) (snd r)) rounds
         || forallb (fun r => forallb survives (snd r)) rounds then NotAst else NotSast).
