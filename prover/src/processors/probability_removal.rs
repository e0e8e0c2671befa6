//! `probability-removal`: without probabilities, the ADPs are dependency tuples.

use surely_schema::proof::Step;

use crate::rewriting::{Question, State, Subproblem, System};

pub fn apply(system: &System, problem: &mut Subproblem) -> Option<Step> {
    let mut rules = problem.adps.iter().map(|adp| &adp.rule).chain(problem.usable.iter());
    if problem.tuples || rules.any(|&rule| system.rules[rule].is_probabilistic()) {
        return None;
    }
    problem.tuples = true;
    if problem.question == Question::AlmostSure {
        problem.adps.retain(|adp| adp.state == State::Counted);
        problem.split_into_pairs();
    }
    Some(Step::ProbabilityRemoval {})
}
