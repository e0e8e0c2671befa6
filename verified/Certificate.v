(** A certificate, with the fields of docs/certificate.md. Numbers, terms and polynomials are parsed,
    but nothing else is known of them. *)
From Coq Require Import String List QArith.
From Surely Require Import Spec Base.Polynomials.

(** A term in prefix order. Its shape depends on the arities, which a proof may add to. *)
Inductive node := SymbolNode (f : nat) | VariableNode (x : nat).
Definition flat_term := list node.
Definition slot := (nat * nat)%type.

(** Every polynomial here is as written: not sorted, and perhaps with negative coefficients. *)
Module Given.
Inductive atom := Excess (plus minus : polynomial) | Test (plus minus : polynomial).
Record meaning := {
  symbol : nat; atoms : list atom; data : list polynomial; result : list (option polynomial);
  sure : bool; sure_at : list nat; least_at : list nat; annotated : option polynomial }.
Record joint := {
  joint_symbols : nat * nat; shared : list (nat * nat); coordinate : nat;
  joint_atoms : list atom; joint_bound : polynomial }.
Inductive inequality := OfAdp (a : nat) | OfRule (r j : nat) | OfJoint (k a b : nat).
Record named_pair := { named_joint : nat; places : nat * nat }.
Record analysis := { subject : inequality; named : list named_pair; splits : list (list factor) }.
Record interpretation := {
  dimension : nat; shapes : list (list polynomial); symbols : list meaning;
  joints : list joint; cases : list analysis }.
End Given.

Inductive proof_step :=
| Reachability (dead : list nat) (flows : list (slot * list nat))
| ToInnermost (active : list slot) (choosing : list nat)
| EagerData (control : list nat)
| ToBasic (names : list string)
| Inlining (rule branch : nat) (position : list nat)
| DirectInterpretation (given : Given.interpretation)
| RuleRemoval (given : Given.interpretation) (strict : list nat)
| CoinRemoval
| CanonicalAdps
| DependencyPairs
| UsableRules (usable : list nat)
| DependencyGraph (edges : list (list (list nat))) (groups : list (list nat * list proof_step))
    (leaves : list nat)
| ReductionPair (given : Given.interpretation) (strict : list nat)
| KnowledgePropagation (adps : list nat)
| RuleOverlapInstantiation (adp : nat) (instances : list flat_term) (captured : list nat)
    (capped : bool)
| ProbabilityRemoval
| Narrowing (adp call : nat) (position : list nat)
| CertainTermination
| SubtermCriterion (projection : list slot) (strict : list nat).

Module GivenDisproof.
Inductive tree_node :=
| Step (position : list nat) (rule : nat)
| Leaf (copies : list (list nat * nat)).
Record state :=
  { term : flat_term; slope : option Q; offset : Q; floor : nat; state_tree : list tree_node }.
(** The counter has a layer and a base, and a copy a position and a state. *)
Record disproof := {
  constant : option string; counter : option (flat_term * flat_term); start : flat_term;
  tree : list tree_node; states : list state }.
End GivenDisproof.

Module GivenLowerBound.
Inductive argument_kind := Growth | Mean | Square | Drift | Escape.
Record instance := { instance_state : nat; values : list polynomial }.
Inductive tree_node :=
| Step (position : list nat) (rule : nat)
| Copy (position : list nat) (of : instance)
| Leaf.
(** A tower has a layer and a height. *)
Record state := {
  level : nat; counters : nat; towers : list (nat * polynomial); term : flat_term;
  result : option flat_term; weight : polynomial; ceiling : polynomial;
  splits : list (list factor); rounds : list (list tree_node) }.
Record lower_bound := {
  constant : option string; layers : list flat_term; bases : list Q; argument : argument_kind;
  start : instance; states : list state }.
End GivenLowerBound.

Module GivenCostBound.
Record row := { call : flat_term; row_cost : Q; outcomes : option (list (Q * flat_term)) }.
Record cost_bound := {
  steps : list proof_step; functions : list nat; interpretation : Given.interpretation;
  table : list row }.
End GivenCostBound.

(** The upper side of a claim about cost, and the bound of a step. Smaller is stronger. *)
Inductive bound := PolyBound (degree : nat) | ExpBound | DoubleExpBound | FiniteBound.
Inductive upper_side := Bound (b : bound) | Sast | Ast.
Inductive lower_side := OmegaOf (degree : nat) | NotPolynomial | Infinite | NotSast | NotAst.

Record given_rule := { given_lhs : flat_term; given_branches : list (Q * flat_term); free : bool }.
Record certificate := {
  given_symbols : list (string * nat); given_rules : list given_rule; given_costs : list Q;
  given_strategy : strategy_kind; is_basic_start : bool; is_about_cost : bool;
  given_entries : list string;
  claimed_lower : option lower_side; claimed_upper : option upper_side;
  given_proof : list proof_step;
  given_disproof : option GivenDisproof.disproof;
  given_lower_bound : option GivenLowerBound.lower_bound;
  given_cost_bound : option GivenCostBound.cost_bound }.
