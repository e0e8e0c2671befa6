//! `dependency-pairs`: the calls of a system without coins, for full rewriting.

use surely_schema::proof::Step;

use super::canonical_adps;
use crate::rewriting::{Question, Rule, Subproblem, System, Term};

/// The strategy must be full rewriting, and the goal `AST`.
pub fn apply(system: &System) -> Option<(Step, Subproblem)> {
    if system.rules.iter().any(Rule::is_probabilistic) {
        return None;
    }
    let (_, mut problem) = canonical_adps::apply(system, Question::AlmostSure);
    problem.split_into_pairs();
    Some((Step::DependencyPairs {}, problem))
}

/// Keeps the rules of the symbols that an interpretation may have to bound. That takes no step: a
/// symbol without a `result` has no rule to orient.
pub fn keep_relevant_rules(system: &System, problem: &mut Subproblem) {
    let arguments = problem.adps.iter().flat_map(|adp| adp.call_arguments());
    let symbols = arguments.flat_map(Term::subterms).filter_map(Term::symbol);
    problem.usable = system.rules_below(symbols).into();
}
