//! `narrowing`: a subterm of a call that is an innermost redex in every instance is rewritten.

use crate::rewriting::adp::{Adp, Call, Question, Subproblem};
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
    require!(
        !estimate.cap_arguments(redex)?.has_unknown,
        "an argument of {shown} may be reducible"
    );
    let overlaps = estimate.rules_at_root(redex)?;
    require!(
        problem.tuples || overlaps.len() < 2,
        "the scheduler has a choice of rules for {shown}"
    );
    let (mut narrowed, mut certain) = (Vec::new(), false);
    for (rule, mut unifier) in overlaps {
        let rule = &system.rules[rule];
        require!(rule.branches.len() == 1, "the rule for {shown} is probabilistic");
        certain |= matcher(&rule.lhs, redex, work)?.is_some();
        let lhs = unifier.apply(Side::Left, &adp.lhs, work)?;
        let calls = adp
            .calls
            .iter()
            .map(|call| Ok(Call { term: unifier.apply(Side::Left, &call.term, work)?, ..*call }));
        let mut calls = calls.collect::<Check<Vec<_>>>()?;
        let result = unifier.apply(Side::Right, &rule.branches[0].1, work)?;
        calls[call].term = replace(&calls[call].term, position, result, work)?;
        narrowed.push(Adp { lhs, calls, ..*adp });
    }
    require!(certain, "{shown} may be stuck");
    problem.adps[number] = narrowed.remove(0);
    problem.adps.extend(narrowed);
    problem.predecessors = None;
    Ok(())
}
