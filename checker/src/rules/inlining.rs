//! `inlining`: a subterm of a branch that is an innermost redex of one rule in every instance is
//! rewritten at once. Tossing its coin early can only help the scheduler.

use std::collections::HashSet;

use crate::polynomial::cost;
use crate::rewriting::estimate::Estimate;
use crate::rewriting::system::System;
use crate::rewriting::term::{matcher, replace, substitute, subterm_at};
use crate::verdict::{Check, pick};

pub fn check(system: &mut System, (number, branch): (usize, usize), position: &[usize]) -> Check {
    require!(!system.is_full(), "inlining needs innermost rewriting");
    let (host, work) = (pick(&system.rules, number, "rule")?, system.work);
    let (probability, term) = pick(&host.branches, branch, "branch")?;
    let redex = subterm_at(term, position)?;
    let all = HashSet::from_iter(0..system.rules.len());
    let overlaps = Estimate::new(system, &all, &host.lhs).rules_at_redex(redex, false)?;
    let stuck = || format!("{} may be stuck", system.show(redex));
    let inlined = &system.rules[overlaps.first().ok_or_else(stuck)?.0];
    let matched = matcher(&inlined.lhs, redex, work)?.ok_or_else(stuck)?;
    let outcomes = inlined.branches.iter().map(|(chance, result)| {
        work.spend(term.size + 2 * (cost(probability) + cost(chance)), "term size")?;
        let result = substitute(result, &matched, work)?;
        Ok((probability * chance, replace(term, position, result, work)?))
    });
    let (outcomes, is_free) = (outcomes.collect::<Check<Vec<_>>>()?, inlined.free);
    work.spend(cost(&host.cost) + cost(&inlined.cost), "number size")?;
    let share = probability * &inlined.cost;
    let host = &mut system.rules[number];
    host.branches.splice(branch..=branch, outcomes);
    // The step that was inlined is paid for by that of its host.
    host.free &= is_free;
    host.cost += share;
    Ok(())
}
