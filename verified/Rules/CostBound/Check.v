(** [cost-bound]: if the value of each call pays for its step and for the calls that the step makes,
    then it bounds the expected cost. *)
From Surely Require Import Prelude Base.Polynomials.
From Surely Require Import Interpretation.Meaning Interpretation.Bounds Interpretation.Validity.
From Surely Require Import Interpretation.Decrease Rules.ToInnermost.Check Rules.Inlining.Check.
From Surely Require Import Rules.CostBound.Table.

Definition preliminary_step (st : state) (s : proof_step) : result state :=
  do (st', _) <- match s with
    | ToInnermost active choosing => check_to_innermost st Cost active choosing
    | Inlining r b position => check_inlining st Cost r b position
    | _ => Rejected "a step may lower a cost"
    end;
  Ok st'.

Definition is_covered (functions : list nat) (t : term) : bool :=
  match t with Fun f _ => mem f functions | Var _ => false end.

Definition covered_subproblem (st : state) (functions : list nat) : subproblem :=
  let all := canonical_subproblem st Cost in
  with_adps all (filter (fun a => is_covered functions (pattern a)) (adps all)).

Definition check_formulas (st : state) (functions : list nat) (given : Given.interpretation)
    : result interpretation :=
  require forallb (fun f => f <? length (arities st)) functions otherwise "an index names nothing";
  require is_innermost st otherwise "ADPs need innermost rewriting";
  let P := covered_subproblem st functions in
  do M <- check_valid st P given;
  do _ <- check_all (fun '(k, a) =>
    require forallb (fun c => is_covered functions (callee c)) (calls a)
      otherwise "a call has no formula";
    check_decrease st P M (GapOf (cost (rule_at st (origin a)))) k a) (enumerate (adps P));
  Ok M.

(** The sum of the formulas at the calls of [t]. Without variables, the point plays no part. *)
Definition sum_of_formulas (st : state) (functions : list nat) (I : interpretation) (t : term) :
  result Q :=
  do values <- map_all (fun c =>
    require is_covered functions c otherwise "a call has no formula";
    do U <- need_upper (annotated_bounds I everywhere RightSide c);
    Ok (eval (with_atoms (fun _ => blank I) []) (fst U))) (calls_in st t);
  Ok (add_up values).

Definition least_of (x y : result Q) : result Q :=
  match x, y with
  | Ok p, Ok q => Ok (if Qle_bool p q then p else q)
  | Ok q, _ | _, Ok q => Ok q
  | _, _ => Rejected "nothing bounds the cost of the term"
  end.

(** A term whose cost the steps do not lower. *)
Definition check_argument (st : state) (t : term) : result unit :=
  require is_empty (variables t) otherwise "the term has a variable";
  require is_innermost st || is_start st t otherwise "the term is not a basic start term";
  Ok tt.

(** Checks the evidence, and returns the least bound that it gives on the cost of the argument. *)
Definition check_cost_bound (st : state) (given : GivenCostBound.cost_bound) (argument :
  option term)
    : result (option Q) :=
  do _ <- match argument with Some t => check_argument st t | None => Ok tt end;
  do st' <- fold_all preliminary_step (GivenCostBound.steps given) st;
  let functions := GivenCostBound.functions given in
  do M <- check_formulas st' functions (GivenCostBound.interpretation given);
  do table <- check_table st' (GivenCostBound.table given);
  match argument with
  | None => Ok None
  | Some t => do q <- least_of (sum_of_formulas st' functions M t) (cost_of st' table Var t);
    Ok (Some q)
  end.
