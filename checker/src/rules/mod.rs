//! The proof rules, one to a file. `docs/rules/` states each one and proves it sound.

pub mod canonical_adps;
pub mod certain_termination;
pub mod coin_removal;
pub mod dependency_graph;
pub mod dependency_pairs;
pub mod direct_interpretation;
pub mod eager_data;
pub mod inlining;
pub mod knowledge_propagation;
pub mod narrowing;
pub mod probability_removal;
pub mod reachability;
pub mod reduction_pair;
pub mod rule_overlap_instantiation;
pub mod rule_removal;
pub mod subterm_criterion;
pub mod to_basic;
pub mod to_innermost;
pub mod usable_rules;
