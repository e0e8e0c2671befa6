(** Walks through a proof and hands each step to its rule, as in "Replay" of docs/certificate.md. *)
From Surely Require Import Prelude Rules.Checks.

Definition constant_bound := PolyBound 0.

Definition at_no_cost {A} (r : result A) : result (A * bound) := do a <- r; Ok (a, constant_bound).

(** * Subproblems *)

(** Under full rewriting, the steps that do without normal forms. *)
Definition applies (st : state) (s : proof_step) : bool := is_innermost st || admits s.

(** [solve] checks the proof of a group, and returns its bound. *)
Definition adp_step (solve : subproblem -> list proof_step -> result bound)
    (st : state) (P : subproblem) (s : proof_step) : result (subproblem * bound) :=
  require applies st s otherwise "the step relies on innermost rewriting";
  match s with
  | UsableRules kept => at_no_cost (check_usable_rules st P kept)
  | DependencyGraph edges groups leaves =>
      do (parts, rest) <- check_dependency_graph st P edges (map fst groups) leaves;
      require length parts =? length groups otherwise "a group has no proof";
      do bounds <- map_all (fun '(part, group) => solve part (snd group)) (combine parts groups);
      Ok (rest, fold_right bound_max constant_bound bounds)
  | ReductionPair given strict => check_reduction_pair st P given strict
  | KnowledgePropagation listed => at_no_cost (check_knowledge_propagation st P listed)
  | RuleOverlapInstantiation a instances captured capped =>
      at_no_cost (check_rule_overlap_instantiation st P a instances captured capped)
  | ProbabilityRemoval => at_no_cost (check_probability_removal st P)
  | Narrowing a c position => at_no_cost (check_narrowing st P a c position)
  | CertainTermination => check_certain_termination st P
  | SubtermCriterion projection strict => at_no_cost (check_subterm_criterion st P projection strict)
  | _ => Rejected "the rule applies to a rewrite system, not to ADPs"
  end.

Fixpoint adp_steps solve (st : state) (P : subproblem) (steps : list proof_step) : result bound :=
  match steps with
  | [] => require negb (existsb is_counted (adps P)) otherwise "an ADP is still counted";
          Ok constant_bound
  | s :: rest =>
      do (P', b) <- adp_step solve st P s;
      do b' <- adp_steps solve st P' rest;
      Ok (bound_max b b')
  end.

Fixpoint solve_within (depth : nat) (st : state) (P : subproblem) (steps : list proof_step) :=
  match depth with
  | O => Rejected "the proof is nested too deeply"
  | S depth' => adp_steps (solve_within depth' st) st P steps
  end.
Definition deepest_proof := 400%nat.

(** * Systems *)

Definition system_step (st : state) (q : question) (s : proof_step) : result (state * bound) :=
  match s with
  | Reachability dead flows => check_reachability st q dead flows
  | ToInnermost active choosing => check_to_innermost st q active choosing
  | EagerData control => check_eager_data st q control
  | ToBasic fresh => check_to_basic st q fresh
  | Inlining r b position => check_inlining st q r b position
  | DirectInterpretation given => check_direct_interpretation st q given
  | RuleRemoval given strict => check_rule_removal st q given strict
  | CoinRemoval => check_coin_removal st q
  | _ => Rejected "the rule applies to ADPs, so canonical-adps must come first"
  end.

Definition question_after (q : question) (s : proof_step) : question :=
  match s with CoinRemoval => AlmostSure | _ => q end.

(** The check of a step that leads from a system to a subproblem, if it is one. *)
Definition entry_step (st : state) (q : question) (s : proof_step) :=
  match s with
  | CanonicalAdps => Some (check_canonical_adps st q)
  | DependencyPairs => Some (at_no_cost (check_dependency_pairs st q))
  | _ => None
  end.

(** The largest bound of any step of a proof that solves the system. *)
Fixpoint replay (st : state) (q : question) (steps : list proof_step) : result bound :=
  match steps with
  | [] => require forallb is_free (rules st) otherwise "a rule is still counted"; Ok constant_bound
  | s :: rest =>
      match entry_step st q s with
      | Some entered =>
          do (P, b) <- entered;
          do b' <- solve_within deepest_proof st P rest;
          Ok (bound_max b b')
      | None =>
          do (st', b) <- system_step st q s;
          do b' <- replay st' (question_after q s) rest;
          Ok (bound_max b b')
      end
  end.
