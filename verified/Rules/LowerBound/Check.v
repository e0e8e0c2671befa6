(** The conditions of docs/rules/lower-bound.md. *)
From Surely Require Import Prelude Base.Names Rules.LowerBound.Program Rules.LowerBound.Counters.
From Surely Require Import Rules.LowerBound.Towers Rules.LowerBound.States Rules.LowerBound.Copies.
From Surely Require Import Rules.LowerBound.Rounds Rules.LowerBound.Weights.
From Surely Require Import Rules.LowerBound.Leading Rules.LowerBound.Start.

Definition read_layer (arity : list nat) (flat : flat_term) : result term :=
  do t <- read_term arity flat;
  require negb (is_variable t) && negb (is_empty (variables t)) && forallb (Nat.eqb 0) (variables t)
    otherwise "a layer is no symbol around x0 alone";
  Ok t.

Definition read_setting (st : state) (given : GivenLowerBound.lower_bound) : result setting :=
  let fresh :=
    match GivenLowerBound.constant given with Some name => [(name, O)] | None => [] end in
  do _ <- check_fresh (combine (names st) (arities st)) fresh;
  require forallb (Qlt_bool 0) (GivenLowerBound.bases given) otherwise "a base is not positive";
  let arity := arities st ++ map snd fresh in
  do ls <- map_all (read_layer arity) (GivenLowerBound.layers given);
  Ok {| problem := st; signature := arity; bases := GivenLowerBound.bases given; layers := ls |}.

(** What follows from start terms of the shape [a], whose weight has the leading order [top]. *)
Definition side_shown (c : setting) (how : argument_kind) (a : shape) (top : order)
    : result lower_side :=
  match how with
  | Growth =>
      require is_small c a otherwise "the size of the start terms is not linear";
      if Qlt_bool 1 (fst top) then Ok NotPolynomial else
      require Qeq_bool (fst top) 1 && (0 <? snd top)
        otherwise "the weight of the start terms does not grow";
      Ok (OmegaOf (snd top))
  | Mean | Square => Ok NotSast
  | Drift | Escape => Ok NotAst
  end.

(** Each case of the state has a round that meets the conditions of [how]. *)
Definition check_sustained (c : setting) states (how : argument_kind) (s : template)
    : result unit :=
  require is_below_ceiling c how s otherwise "the ceiling is negative, or the weight is too large";
  let count := GivenLowerBound.counters s in
  do all <- cases (bases c) count (GivenLowerBound.splits s) [identity count];
  require length all =? length (GivenLowerBound.rounds s)
    otherwise "there is not one round for each case";
  check_all (fun '(values, given) =>
    do tr <- replay_round c states s values given; check_weights c states how s values tr)
    (combine all (GivenLowerBound.rounds s)).

Definition argument_for (how : argument_kind) (first s : template) : argument_kind :=
  if level_of s =? level_of first then how else Growth.

Definition check_lower_bound (st : state) (given : GivenLowerBound.lower_bound)
    : result lower_side :=
  let how := GivenLowerBound.argument given in
  do c <- read_setting st given;
  do states <- map_all (read_template c) (GivenLowerBound.states given);
  do (first, values) <- read_instance c states 1 (GivenLowerBound.start given);
  do a <- shape_at c first values (body first);
  require may_start c a otherwise "the start terms are not basic";
  do w <- put_in (bases c) values (state_weight first);
  do top <- leading_order (bases c) w;
  do shown <- side_shown c how a top;
  do _ <- check_all (fun s => check_sustained c states (argument_for how first s) s) states;
  Ok shown.
