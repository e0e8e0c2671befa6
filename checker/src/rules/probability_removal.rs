//! `probability-removal`: ADPs and usable rules with one branch each are a dependency tuple problem.

use crate::rewriting::adp::{Question, State, Subproblem};
use crate::rewriting::system::System;
use crate::verdict::Check;

pub fn check(system: &System, problem: &mut Subproblem) -> Check {
    system.work.spend(problem.usable.len(), "the number of steps")?;
    let rules = problem.adps.iter().map(|adp| adp.rule).chain(problem.usable.iter().copied());
    if let Some(number) = rules.filter(|&number| system.rules[number].branches.len() > 1).min() {
        let rule = system.show_rule(&system.rules[number]);
        return Err(format!("the rule {rule} is probabilistic"));
    }
    problem.tuples = true;
    if problem.question == Question::AlmostSure {
        problem.adps.retain(|adp| adp.state == State::Counted);
        problem.split_into_pairs(system)?;
    }
    Ok(())
}
