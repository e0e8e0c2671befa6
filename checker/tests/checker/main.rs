//! Each side condition of the checker has a forgery that is rejected for that very reason, beside
//! an honest twin that is accepted. `support` explains the notation.

mod support;

mod audit;
mod claim;
mod command_line;
mod costs;
mod entries;
mod growth;
mod guards;
mod joint_bounds;
mod limits;
mod problem;
mod problem_folder;
mod replay;
mod samples;
mod size;
mod strict;
mod traps;

mod canonical_adps;
mod certain_termination;
mod coin_removal;
mod cost_bound;
mod dependency_graph;
mod dependency_pairs;
mod direct_interpretation;
mod disproof;
mod eager_data;
mod inlining;
mod knowledge_propagation;
mod lower_bound;
mod lower_bound_limits;
mod narrowing;
mod probability_removal;
mod reachability;
mod reduction_pair;
mod rule_overlap_instantiation;
mod rule_removal;
mod subterm_criterion;
mod to_basic;
mod to_innermost;
mod usable_rules;
