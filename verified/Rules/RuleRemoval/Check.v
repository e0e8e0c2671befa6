(** [rule-removal]: if no rule increases a monotone interpretation in expectation, then a rule with
    a strictly decreasing branch almost surely fires finitely often. *)
From Surely Require Import Prelude Semantics.Subsystem Rules.DirectInterpretation.Check.

(** The last step with a removed rule may leave any term. *)
Definition after_removal (st : state) (removed : list nat) : state :=
  with_setting (with_rules st (rules_but removed (rules st))) (strategy st) AllTerms.

Definition check_rule_removal (st : state) (q : question) (given : Given.interpretation)
    (strict : list nat) : result (state * bound) :=
  require negb (is_cost q) otherwise "removing a rule bounds no cost";
  do M <- read_monotone st given;
  require forallb (fun r => is_oriented M false (lhs r) (branches r)) (rules st)
    otherwise "a rule does not decrease";
  require forallb (fun i => i <? length (rules st)) strict otherwise "an index names nothing";
  require forallb (fun '(i, r) => negb (mem i strict) ||
                     existsb (fun b => is_oriented M true (lhs r) [(1, snd b)]) (branches r))
                  (enumerate (rules st))
    otherwise "a removed rule has no branch that decreases strictly";
  Ok (after_removal st strict, PolyBound 0).
