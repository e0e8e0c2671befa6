(** Reads the parts of a certificate: interpretations, steps, disproofs and bounds. *)
From Surely Require Import Prelude Base.Polynomials Format.Text Format.Json.
Local Open Scope string_scope.

Definition a_number := written number.
Definition a_term := written term_nodes.
Definition a_polynomial := written one_polynomial.
Definition indices := list_of integer.
Definition a_slot : reader slot := pair_of integer.
Definition some_splits := list_of (list_of (written one_factor)).

Definition a_branch : reader (Q * flat_term) := fun j =>
  do o <- object ["probability"; "term"] j;
  do p <- field o "probability" a_number; do t <- field o "term" a_term; Ok (p, t).

(** * Interpretations *)

Definition an_atom : reader Given.atom := variant [
  ("excess", fun j => do (p, q) <- pair_of a_polynomial j; Ok (Given.Excess p q));
  ("test", fun j => do (p, q) <- pair_of a_polynomial j; Ok (Given.Test p q))].

Definition a_meaning : reader Given.meaning := fun j =>
  do o <- object ["symbol"; "atoms"; "data"; "result"; "sure"; "sure_at"; "least_at"; "annotated"] j;
  do symbol <- field o "symbol" integer;
  do atoms <- list_field o "atoms" an_atom;
  do data <- list_field o "data" a_polynomial;
  do results <- list_field o "result" (or_null a_polynomial);
  do sure <- field_or false o "sure" boolean;
  do sure_at <- list_field o "sure_at" integer;
  do least_at <- list_field o "least_at" integer;
  do annotated <- optional_field o "annotated" a_polynomial;
  Ok (Given.Build_meaning symbol atoms data results sure sure_at least_at annotated).

Definition a_joint : reader Given.joint := fun j =>
  do o <- object ["symbols"; "shared"; "coordinate"; "atoms"; "bound"] j;
  do symbols <- field o "symbols" (pair_of integer);
  do shared <- field o "shared" (list_of (pair_of integer));
  do coordinate <- field o "coordinate" integer;
  do atoms <- list_field o "atoms" an_atom;
  do most <- field o "bound" a_polynomial;
  Ok (Given.Build_joint symbols shared coordinate atoms most).

Definition an_inequality : reader Given.inequality := variant [
  ("adp", fun j => do a <- integer j; Ok (Given.OfAdp a));
  ("rule", fun j => do (r, coordinate) <- pair_of integer j; Ok (Given.OfRule r coordinate));
  ("joint", fun j => do all <- indices j;
     match all with [k; a; b] => Ok (Given.OfJoint k a b) | _ => Rejected "expected three indices" end)].

Definition a_named_pair : reader Given.named_pair := fun j =>
  do o <- object ["joint"; "places"] j;
  do joint <- field o "joint" integer; do places <- field o "places" (pair_of integer);
  Ok (Given.Build_named_pair joint places).

Definition an_analysis : reader Given.analysis := fun j =>
  do o <- object ["of"; "named"; "splits"] j;
  do subject <- field o "of" an_inequality;
  do named <- list_field o "named" a_named_pair;
  do splits <- field o "splits" some_splits;
  Ok (Given.Build_analysis subject named splits).

Definition an_interpretation : reader Given.interpretation := fun j =>
  do o <- object ["dimension"; "shapes"; "symbols"; "joints"; "cases"] j;
  do dimension <- field o "dimension" integer;
  do shapes <- list_field o "shapes" (list_of a_polynomial);
  do symbols <- field o "symbols" (list_of a_meaning);
  do joints <- list_field o "joints" a_joint;
  do cases <- list_field o "cases" an_analysis;
  Ok (Given.Build_interpretation dimension shapes symbols joints cases).

(** * Steps *)

Definition a_flow : reader (slot * list nat) := fun j =>
  do o <- object ["slot"; "symbols"] j;
  do s <- field o "slot" a_slot; do symbols <- field o "symbols" indices; Ok (s, symbols).

Definition a_group (a_step : reader proof_step) : reader (list nat * list proof_step) := fun j =>
  do o <- object ["adps"; "proof"] j;
  do members <- field o "adps" indices; do steps <- field o "proof" (list_of a_step);
  Ok (members, steps).

Definition with_fields {A} (known : list string) (read : fields -> result A) : reader A :=
  fun j => do o <- object known j; read o.

Definition steps_on_systems : list (string * reader proof_step) := [
  ("reachability", with_fields ["dead"; "flows"] (fun o =>
     do dead <- field o "dead" indices; do flows <- field o "flows" (list_of a_flow);
     Ok (Reachability dead flows)));
  ("to-innermost", with_fields ["active"; "choosing"] (fun o =>
     do active <- field o "active" (list_of a_slot); do choosing <- list_field o "choosing" integer;
     Ok (ToInnermost active choosing)));
  ("eager-data", with_fields ["control"] (fun o =>
     do control <- field o "control" indices; Ok (EagerData control)));
  ("to-basic", with_fields ["names"] (fun o =>
     do fresh <- field o "names" (list_of name); Ok (ToBasic fresh)));
  ("inlining", with_fields ["rule"; "branch"; "position"] (fun o =>
     do r <- field o "rule" integer; do b <- field o "branch" integer;
     do position <- field o "position" indices; Ok (Inlining r b position)));
  ("direct-interpretation", with_fields ["interpretation"] (fun o =>
     do given <- field o "interpretation" an_interpretation; Ok (DirectInterpretation given)));
  ("rule-removal", with_fields ["interpretation"; "strict"] (fun o =>
     do given <- field o "interpretation" an_interpretation; do strict <- field o "strict" indices;
     Ok (RuleRemoval given strict)));
  ("coin-removal", with_fields [] (fun _ => Ok CoinRemoval));
  ("canonical-adps", with_fields [] (fun _ => Ok CanonicalAdps));
  ("dependency-pairs", with_fields [] (fun _ => Ok DependencyPairs))].

Definition steps_on_subproblems (a_step : reader proof_step) : list (string * reader proof_step) := [
  ("usable-rules", with_fields ["usable"] (fun o =>
     do kept <- field o "usable" indices; Ok (UsableRules kept)));
  ("dependency-graph", with_fields ["edges"; "groups"; "leaves"] (fun o =>
     do edges <- field o "edges" (list_of (list_of indices));
     do groups <- field o "groups" (list_of (a_group a_step));
     do leaves <- field o "leaves" indices; Ok (DependencyGraph edges groups leaves)));
  ("reduction-pair", with_fields ["interpretation"; "strict"] (fun o =>
     do given <- field o "interpretation" an_interpretation; do strict <- field o "strict" indices;
     Ok (ReductionPair given strict)));
  ("knowledge-propagation", with_fields ["adps"] (fun o =>
     do listed <- field o "adps" indices; Ok (KnowledgePropagation listed)));
  ("rule-overlap-instantiation", with_fields ["adp"; "instances"; "captured"; "capped"] (fun o =>
     do a <- field o "adp" integer; do instances <- field o "instances" (list_of a_term);
     do captured <- field o "captured" indices; do capped <- field_or false o "capped" boolean;
     Ok (RuleOverlapInstantiation a instances captured capped)));
  ("probability-removal", with_fields [] (fun _ => Ok ProbabilityRemoval));
  ("narrowing", with_fields ["adp"; "call"; "position"] (fun o =>
     do a <- field o "adp" integer; do c <- field o "call" integer;
     do position <- field o "position" indices; Ok (Narrowing a c position)));
  ("certain-termination", with_fields [] (fun _ => Ok CertainTermination));
  ("subterm-criterion", with_fields ["projection"; "strict"] (fun o =>
     do projection <- field o "projection" (list_of a_slot); do strict <- field o "strict" indices;
     Ok (SubtermCriterion projection strict)))].

Fixpoint a_step_within (depth : nat) (j : json) : result proof_step :=
  match depth with
  | O => Rejected "the proof is nested too deeply"
  | S depth' => variant (steps_on_systems ++ steps_on_subproblems (a_step_within depth')) j
  end.
Definition a_step : reader proof_step := a_step_within 400.

(** * Disproofs *)

Definition a_rewrite_step {A} (make : list nat -> nat -> A) : reader A :=
  with_fields ["position"; "rule"] (fun o =>
    do position <- field o "position" indices; do r <- field o "rule" integer; Ok (make position r)).

Definition a_copy : reader (list nat * nat) := with_fields ["position"; "state"] (fun o =>
  do position <- field o "position" indices; do s <- field o "state" integer; Ok (position, s)).

Definition a_disproof_tree := list_of (variant [
  ("step", a_rewrite_step GivenDisproof.Step);
  ("leaf", with_fields ["copies"] (fun o =>
     do copies <- field o "copies" (list_of a_copy); Ok (GivenDisproof.Leaf copies)))]).

Definition a_disproof_state := with_fields ["term"; "slope"; "offset"; "floor"; "tree"] (fun o =>
  do t <- field o "term" a_term; do slope <- optional_field o "slope" a_number;
  do offset <- field o "offset" a_number; do floor <- field_or O o "floor" integer;
  do tree <- field o "tree" a_disproof_tree;
  Ok (GivenDisproof.Build_state t slope offset floor tree)).

Definition a_counter := with_fields ["layer"; "base"] (fun o =>
  do layer <- field o "layer" a_term; do base <- field o "base" a_term; Ok (layer, base)).

Definition a_disproof := with_fields ["constant"; "counter"; "start"; "tree"; "states"] (fun o =>
  do fresh <- optional_field o "constant" name; do counter <- optional_field o "counter" a_counter;
  do first <- field o "start" a_term; do tree <- field o "tree" a_disproof_tree;
  do states <- field o "states" (list_of a_disproof_state);
  Ok (GivenDisproof.Build_disproof fresh counter first tree states)).

(** * Lower bounds *)

Definition an_instance := with_fields ["state"; "counters"] (fun o =>
  do s <- field o "state" integer; do values <- field o "counters" (list_of a_polynomial);
  Ok (GivenLowerBound.Build_instance s values)).

Definition a_round := list_of (variant [
  ("step", a_rewrite_step GivenLowerBound.Step);
  ("copy", with_fields ["position"; "of"] (fun o =>
     do position <- field o "position" indices; do copied <- field o "of" an_instance;
     Ok (GivenLowerBound.Copy position copied)));
  ("leaf", with_fields [] (fun _ => Ok GivenLowerBound.Leaf))]).

Definition a_tower := with_fields ["layer"; "height"] (fun o =>
  do layer <- field o "layer" integer; do height <- field o "height" a_polynomial; Ok (layer, height)).

Definition a_counter_state := with_fields
  ["level"; "counters"; "towers"; "term"; "result"; "weight"; "ceiling"; "splits"; "rounds"] (fun o =>
  do level <- field o "level" integer; do counters <- field o "counters" integer;
  do towers <- list_field o "towers" a_tower; do t <- field o "term" a_term;
  do last <- optional_field o "result" a_term; do weight <- field o "weight" a_polynomial;
  do ceiling <- field o "ceiling" a_polynomial; do splits <- field o "splits" some_splits;
  do rounds <- field o "rounds" (list_of a_round);
  Ok (GivenLowerBound.Build_state level counters towers t last weight ceiling splits rounds)).

Definition an_argument := one_of [
  ("growth", GivenLowerBound.Growth); ("mean", GivenLowerBound.Mean);
  ("square", GivenLowerBound.Square); ("drift", GivenLowerBound.Drift);
  ("escape", GivenLowerBound.Escape)].

Definition a_lower_bound :=
  with_fields ["constant"; "layers"; "bases"; "argument"; "start"; "states"] (fun o =>
  do fresh <- optional_field o "constant" name; do layers <- field o "layers" (list_of a_term);
  do bases <- list_field o "bases" a_number; do argument <- field o "argument" an_argument;
  do first <- field o "start" an_instance; do states <- field o "states" (list_of a_counter_state);
  Ok (GivenLowerBound.Build_lower_bound fresh layers bases argument first states)).

(** * Bounds in numbers *)

Definition a_row := with_fields ["call"; "cost"; "outcomes"] (fun o =>
  do t <- field o "call" a_term; do most <- field o "cost" a_number;
  do outcomes <- optional_field o "outcomes" (list_of a_branch);
  Ok (GivenCostBound.Build_row t most outcomes)).

Definition a_cost_bound := with_fields ["steps"; "functions"; "interpretation"; "table"] (fun o =>
  do steps <- list_field o "steps" a_step; do functions <- field o "functions" indices;
  do given <- field o "interpretation" an_interpretation; do table <- list_field o "table" a_row;
  Ok (GivenCostBound.Build_cost_bound steps functions given table)).
