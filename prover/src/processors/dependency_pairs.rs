//! `dependency-pairs`: the calls of a system without coins, for full rewriting.

use std::collections::BTreeSet;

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
    let mut open = Vec::from_iter(problem.adps.iter().flat_map(|adp| adp.call_arguments()));
    let (mut seen, mut relevant) = (BTreeSet::new(), BTreeSet::new());
    while let Some(term) = open.pop() {
        for symbol in term.subterms().filter_map(Term::symbol) {
            if system.is_defined(symbol) && seen.insert(symbol) {
                let rules = system.rules_of(symbol);
                relevant.extend(rules);
                open.extend(rules.iter().flat_map(|&number| system.rules[number].right_sides()));
            }
        }
    }
    problem.usable = relevant.into_iter().collect();
}
