(** The check of each rule. *)
From Surely.Rules Require Export
  CanonicalAdps.Check
  CertainTermination
  CoinRemoval
  CostBound.Check
  DependencyGraph.Check
  DependencyPairs.Check
  DirectInterpretation.Check
  Disproof.Check
  EagerData.Check
  Inlining.Check
  KnowledgePropagation.Check
  LowerBound.Check
  Narrowing.Check
  ProbabilityRemoval.Check
  Reachability.Check
  ReductionPair.Check
  RuleOverlapInstantiation.Check
  RuleRemoval.Check
  SubtermCriterion.Check
  ToBasic.Check
  ToInnermost.Check
  UsableRules.Check.
