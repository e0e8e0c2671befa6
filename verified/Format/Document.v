(** Reads a whole certificate. Nothing here has to be trusted: the checker's theorem is about the
    system and the claim that it returns, however they were read. *)
From Surely Require Import Prelude Format.Text Format.Json Format.Evidence Rules.DependencyPairs.Check.
Local Open Scope string_scope.

Definition a_symbol := with_fields ["name"; "arity"] (fun o =>
  do called <- field o "name" name; do arity <- field o "arity" integer; Ok (called, arity)).

Definition a_rule := with_fields ["lhs"; "branches"; "free"; "variables"] (fun o =>
  do l <- field o "lhs" a_term; do rs <- field o "branches" (list_of a_branch);
  do is_free <- field_or false o "free" boolean; do _ <- list_field o "variables" name;
  Ok {| given_lhs := l; given_branches := rs; free := is_free |}).

Definition a_problem := with_fields ["symbols"; "rules"] (fun o =>
  do symbols <- field o "symbols" (list_of a_symbol); do rs <- field o "rules" (list_of a_rule);
  Ok (symbols, rs)).

Definition a_setting := with_fields ["strategy"; "start"; "goal"] (fun o =>
  do how <- field o "strategy" (one_of [("innermost", Innermost); ("full", Full)]);
  do basic <- field o "start" (one_of [("basic", true); ("all", false)]);
  do about_cost <- field o "goal" (one_of [("complexity", true); ("termination", false)]);
  Ok (how, basic, about_cost)).

Fixpoint step_fits_version_1 (s : proof_step) : bool :=
  match s with
  | Inlining _ _ _ | EagerData _ | CoinRemoval | DependencyPairs => false
  | RuleOverlapInstantiation _ _ _ capped => negb capped
  | ToInnermost _ choosing => is_empty choosing
  | DirectInterpretation given | RuleRemoval given _ | ReductionPair given _ => has_no_guards given
  | DependencyGraph _ groups _ => forallb (fun g => forallb step_fits_version_1 (snd g)) groups
  | _ => true
  end.

Definition fits_version_1 (c : certificate) : bool :=
  match given_costs c, given_entries c, given_lower_bound c, given_cost_bound c with
  | [], [], None, None => forallb step_fits_version_1 (given_proof c)
  | _, _, _, _ => false
  end.

Definition read_certificate : reader certificate := with_fields
  ["format"; "version"; "problem"; "costs"; "setting"; "entries"; "claim"; "proof"; "disproof";
   "lower_bound"; "cost_bound"] (fun o =>
  do _ <- field o "format" (one_of [("surely-certificate", tt)]);
  do version <- field o "version" integer;
  require mem version [1; 2]%nat otherwise "unknown version: this release reads versions 1 and 2";
  do (symbols, rs) <- field o "problem" a_problem;
  do costs <- list_field o "costs" a_number;
  do (how, basic, about_cost) <- field o "setting" a_setting;
  do entries <- list_field o "entries" name;
  do (low, high) <- field o "claim" (written answer);
  do steps <- list_field o "proof" a_step;
  do disproof <- optional_field o "disproof" a_disproof;
  do lower_bound <- optional_field o "lower_bound" a_lower_bound;
  do cost_bound <- optional_field o "cost_bound" a_cost_bound;
  let c := Build_certificate symbols rs costs how basic about_cost entries low high steps
                             disproof lower_bound cost_bound in
  require Nat.eqb version 2 || fits_version_1 c
    otherwise "the certificate says version 1, but needs version 2";
  Ok c).
