//! Finds the rules of a derived system in the problem file.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::certifier::Stuck;
use crate::rewriting::{Rule, State, System, Term};

/// Steps drop rules, add rules and unfold right sides, but none changes a left side.
pub struct Origins<'a> {
    by_sides: FxHashMap<Vec<&'a Term>, usize>,
    by_left_side: FxHashMap<&'a Term, usize>,
}

impl<'a> Origins<'a> {
    /// Of rules that differ only in their probabilities or costs, the first stands for all.
    pub fn new(file: &'a System) -> Self {
        let last_to_first = || file.rules.iter().enumerate().rev();
        Self {
            by_sides: last_to_first().map(|(number, rule)| (sides(rule), number)).collect(),
            by_left_side: last_to_first().map(|(number, rule)| (&rule.lhs, number)).collect(),
        }
    }

    /// Nothing for a rule that a step has added.
    pub fn of(&self, derived: &System, rule: usize) -> Option<usize> {
        let rule = &derived.rules[rule];
        let unchanged = self.by_sides.get(&sides(rule)).copied();
        unchanged.or_else(|| self.by_left_side.get(&rule.lhs).copied())
    }

    /// In ascending order, each once.
    pub fn of_rules(&self, derived: &System, rules: impl Iterator<Item = usize>) -> Vec<usize> {
        let origins: BTreeSet<usize> = rules.filter_map(|rule| self.of(derived, rule)).collect();
        origins.into_iter().collect()
    }

    /// The rules whose steps a subproblem has still to bound.
    pub fn of_counted(&self, stuck: &Stuck) -> Vec<usize> {
        let counted = stuck.problem.adps.iter().filter(|adp| adp.state == State::Counted);
        self.of_rules(&stuck.system, counted.map(|adp| adp.rule))
    }
}

fn sides(rule: &Rule) -> Vec<&Term> {
    [&rule.lhs].into_iter().chain(rule.right_sides()).collect()
}
