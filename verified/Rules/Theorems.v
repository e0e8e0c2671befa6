(** The theorems of each rule. *)
From Surely.Rules Require Export
  CanonicalAdps.Cost CanonicalAdps.AlmostSure
  CertainTermination
  CoinRemoval
  CostBound.Sound
  DependencyGraph.Cost DependencyGraph.AlmostSure DependencyGraph.Certain DependencyGraph.Facts
  DependencyPairs.Sound DependencyPairs.Chains DependencyPairs.Graph DependencyPairs.Subterm
  DependencyPairs.ReductionPair
  DirectInterpretation.Sound
  Disproof.Sound
  EagerData.Sound
  Inlining.Sound
  KnowledgePropagation.Cost KnowledgePropagation.AlmostSure KnowledgePropagation.Certain
  LowerBound.Sound
  Narrowing.Cost Narrowing.AlmostSure Narrowing.Certain
  ProbabilityRemoval.Cost ProbabilityRemoval.AlmostSure ProbabilityRemoval.Certain
  Reachability.Sound
  ReductionPair.Cost ReductionPair.AlmostSure ReductionPair.Certain
  RuleOverlapInstantiation.Cost RuleOverlapInstantiation.AlmostSure
  RuleOverlapInstantiation.Certain
  RuleRemoval.Sound
  SubtermCriterion.Cost SubtermCriterion.AlmostSure SubtermCriterion.Certain
  ToBasic.Sound
  ToInnermost.Sound
  UsableRules.Cost UsableRules.AlmostSure UsableRules.Certain.
