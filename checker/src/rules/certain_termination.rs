//! `certain-termination`: if the ADPs and the usable rules have no infinite chain when each branch
//! is read as a free choice, then each start term has a largest number of steps.

use surely_schema::Bound;

use super::canonical_adps::canonical;
use crate::rewriting::adp::{Question, Subproblem};
use crate::rewriting::system::System;
use crate::verdict::Check;

pub fn check(system: &System, problem: &mut Subproblem) -> Check<Bound> {
    require!(problem.question == Question::Cost, "the subproblem is not about cost");
    let mut usable: Vec<usize> = problem.usable.iter().copied().collect();
    usable.sort_unstable();
    for number in usable {
        system.work.spend(24 + 8 * system.rules[number].size(), "the number of steps")?;
        problem.adps.push(canonical(system, number));
    }
    problem.split_into_pairs(system)?;
    Ok(Bound::Finite)
}
