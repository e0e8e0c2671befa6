(** [dependency-pairs]: a system without coins ends under full rewriting if no chain of calls with
    terminating arguments is infinite. *)
From Surely Require Import Prelude.

Definition check_dependency_pairs (st : state) (q : question) : result subproblem :=
  require negb (is_innermost st) otherwise "the strategy is innermost already";
  require negb (is_cost q) otherwise "dependency pairs bound no cost";
  require forallb (fun r => length (branches r) =? 1) (rules st) otherwise "a rule is probabilistic";
  let P := canonical_subproblem st AlmostSure in
  Ok (split_into_pairs P (adps P)).

Definition has_no_guards (given : Given.interpretation) : bool :=
  is_empty (Given.joints given) && is_empty (Given.cases given) &&
  forallb (fun m => is_empty (Given.atoms m) && is_empty (Given.sure_at m) &&
                    is_empty (Given.least_at m)) (Given.symbols given).

(** Whether a step on ADPs does without knowing that variables stand for normal forms. *)
Definition admits (s : proof_step) : bool :=
  match s with
  | ReductionPair given _ => is_empty (Given.shapes given) && has_no_guards given
  | DependencyGraph _ _ _ | KnowledgePropagation _ | SubtermCriterion _ _ => true
  | _ => false
  end.
