//! The strategy for almost-sure termination: ADPs if the strategy is or may become innermost, else
//! dependency pairs if there is no coin, and where that fails, the removal of rules.

use surely_schema::proof::Step;

use super::adps::Search;
use super::orderings::Orderings;
use super::{Listener, Round};
use crate::processors::{
    canonical_adps, coin_removal, dependency_pairs, eager_data, inlining, reachability,
    rule_removal, to_innermost,
};
use crate::rewriting::{Question, Subproblem, System};

/// Returns whether it has found a proof that the listener accepts.
pub fn prove(system: &System, round: &Round, listener: &mut dyn Listener) -> bool {
    let steps = find(system, round, &mut |system, open| listener.stuck(system, open));
    steps.is_some_and(|steps| listener.terminates_almost_surely(steps))
}

/// A proof that the system ends whatever its coins show, which makes its cost finite.
pub fn without_coins(system: &System, round: &Round) -> Option<Vec<Step>> {
    let (step, certain) = coin_removal::apply(system)?;
    Some([vec![step], find(&certain, round, &mut |_, _| {})?].concat())
}

fn find(
    system: &System,
    round: &Round,
    stuck: &mut dyn FnMut(&System, &Subproblem),
) -> Option<Vec<Step>> {
    let (mut steps, mut system) = match reachability::apply(system) {
        Some((step, live)) => (vec![step], live),
        None => (vec![], system.clone()),
    };
    while system.rules.iter().any(|rule| !rule.free) {
        let mut next = None;
        if system.is_full() {
            next = to_innermost::apply(&system)
                .or_else(|| eager_data::apply(&system, Question::AlmostSure));
            if next.is_none()
                && !round.is_quick()
                && let Some(rest) = by_pairs(&system, round)
            {
                return Some([steps, rest].concat());
            }
        } else {
            match by_adps(&system, round) {
                Ok(rest) => return Some([steps, rest].concat()),
                Err(_) if round.budget.is_over() => return None,
                Err(open) => stuck(&system, &open),
            }
            if !round.is_quick()
                && let Some((unfolding, unfolded)) = inlining::apply(&system)
                && let Ok(rest) = by_adps(&unfolded, round)
            {
                return Some([steps, unfolding, rest].concat());
            }
        }
        let (step, rest) = next.or_else(|| remove_rules(&system, round))?;
        steps.push(step);
        system = rest;
    }
    Some(steps)
}

fn by_adps(system: &System, round: &Round) -> Result<Vec<Step>, Subproblem> {
    let (step, problem) = canonical_adps::apply(system, Question::AlmostSure);
    let proof = Search { system, orderings: &mut Orderings::default(), round }.solve(problem)?;
    Ok([vec![step], proof.steps].concat())
}

fn by_pairs(system: &System, round: &Round) -> Option<Vec<Step>> {
    let (step, problem) = dependency_pairs::apply(system)?;
    let proof = Search { system, orderings: &mut Orderings::default(), round }.solve(problem);
    Some([vec![step], proof.ok()?.steps].concat())
}

fn remove_rules(system: &System, round: &Round) -> Option<(Step, System)> {
    let found = Orderings::default().direct(system, Question::AlmostSure, round)?;
    Some((found.step, rule_removal::apply(system, &found.strict)))
}
