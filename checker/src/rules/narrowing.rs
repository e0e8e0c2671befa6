//! `narrowing`: a subterm of a call that is an innermost redex in every instance is rewritten.

use crate::rewriting::adp::{Question, Subproblem};
use crate::rewriting::estimate::Estimate;
use crate::rewriting::system::System;
use crate::rewriting::term::{matcher, replace, subterm_at};
use crate::rewriting::unify::Side;
use crate::verdict::{Check, pick};

pub fn check(
    system: &System,
    problem: &mut Subproblem,
    (number, call): (usize, usize),
    position: &[usize],
) -> Check {
    require!(problem.question != Question::AlmostSure, "narrowing does not keep the real chains");
    let (adp, work) = (pick(&problem.adps, number, "ADP")?, system.work);
    let redex = subterm_at(&pick(&adp.calls, call, "call")?.term, position)?;
    require!(!position.is_empty(), "the position is the root of the call");
    let shown = system.show(redex);
    let mut estimate = Estimate::new(system, &problem.usable, &adp.lhs);
    let overlaps = estimate.rules_at_redex(redex, problem.tuples)?;
    let (mut narrowed, mut certain) = (Vec::new(), false);
    for (rule, mut unifier) in overlaps {
        let rule = &system.rules[rule];
        require!(rule.branches.len() == 1, "the rule for {shown} is probabilistic");
        certain |= matcher(&rule.lhs, redex, work)?.is_some();
        let lhs = unifier.apply(Side::Left, &adp.lhs, work)?;
        let mut instance = adp.instance(lhs, |term| unifier.apply(Side::Left, term, work))?;
        let result = unifier.apply(Side::Right, &rule.branches[0].1, work)?;
        instance.calls[call].term = replace(&instance.calls[call].term, position, result, work)?;
        narrowed.push(instance);
    }
    require!(certain, "{shown} may be stuck");
    problem.adps[number] = narrowed.remove(0);
    problem.adps.extend(narrowed);
    problem.predecessors = None;
    Ok(())
}
