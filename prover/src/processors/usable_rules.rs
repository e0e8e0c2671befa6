//! `usable-rules`: keep the flag of the rules that can fire in an argument of a call.

use std::collections::BTreeSet;

use surely_schema::proof::Step;

use super::dependency_pairs;
use crate::rewriting::{Estimate, Subproblem, System, Term};

/// The estimate compares each call with each rule that may fire at it, and so does the checker.
/// Beyond this many such pairs, and some more for each ADP and rule, all rules stay usable.
const MOST_PAIRS: usize = 30_000;
const PAIRS_EACH: usize = 10;

pub fn apply(system: &System, problem: &mut Subproblem) -> Option<Step> {
    if system.is_full() {
        dependency_pairs::keep_relevant_rules(system, problem);
        return None;
    }
    if problem.has_arbitrary_arguments(system) {
        return None;
    }
    let mut room = MOST_PAIRS + PAIRS_EACH * (problem.adps.len() + problem.usable.len());
    let mut fired = |lhs: &Term, terms: &mut dyn Iterator<Item = &Term>| {
        let mut estimate = Estimate::new(system, problem, lhs);
        terms.for_each(|term| drop(estimate.cap(term)));
        room = room.checked_sub(estimate.fired.len())?;
        Some(estimate.fired)
    };
    let (mut open, mut usable) = (Vec::new(), BTreeSet::new());
    for adp in &problem.adps {
        open.extend(fired(&adp.lhs, &mut adp.call_arguments())?);
    }
    while let Some(number) = open.pop() {
        if usable.insert(number) {
            let rule = &system.rules[number];
            open.extend(fired(&rule.lhs, &mut rule.right_sides())?);
        }
    }
    if usable.len() >= problem.usable.len() {
        return None;
    }
    problem.usable = usable.iter().copied().collect();
    Some(Step::UsableRules { usable: usable.into_iter().collect() })
}
