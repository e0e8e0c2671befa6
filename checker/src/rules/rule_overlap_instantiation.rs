//! `rule-overlap-instantiation`: a call that can only go on in some instances of its ADP is kept
//! in those instances only.

use std::collections::BTreeSet;

use crate::rewriting::adp::{Adp, Subproblem};
use crate::rewriting::estimate::Estimate;
use crate::rewriting::system::System;
use crate::rewriting::term::{Term, matcher, substitute, subterms};
use crate::rewriting::unify::Side;
use crate::verdict::{Check, pick};

pub fn check(
    system: &System,
    problem: &mut Subproblem,
    number: usize,
    instances: &[surely_schema::Term],
    (captured, capped): (&[usize], bool),
) -> Check {
    let (adp, work) = (pick(&problem.adps, number, "ADP")?, system.work);
    let mut added = Vec::new();
    for instance in instances {
        let lhs = system.read(instance)?;
        let unrelated = || format!("{} is no instance of the left side", system.show(&lhs));
        let by = matcher(&adp.lhs, &lhs, work)?.ok_or_else(unrelated)?;
        added.push(adp.instance(lhs, |term| substitute(term, &by, work))?);
    }
    let captured: BTreeSet<usize> = captured.iter().copied().collect();
    for &call in &captured {
        let call = &pick(&adp.calls, call, "call")?.term;
        'needed: for needed in narrowing_instances(system, problem, adp, (call, capped))? {
            for instance in &added {
                if matcher(&instance.lhs, &needed, work)?.is_some() {
                    continue 'needed;
                }
            }
            let (call, needed) = (system.show_call(call), system.show(&needed));
            return Err(format!("{call} is not captured: the instance {needed} is missing"));
        }
    }
    let kept = adp.calls.iter().enumerate().filter(|(call, _)| !captured.contains(call));
    problem.adps[number].calls = kept.map(|(_, call)| call.clone()).collect();
    problem.adps.extend(added);
    problem.predecessors = None;
    Ok(())
}

/// The left side under each narrowing substitution of a call.
fn narrowing_instances(
    system: &System,
    problem: &Subproblem,
    adp: &Adp,
    (call, capped): (&Term, bool),
) -> Check<Vec<Term>> {
    system.work.spend(call.size, "term size")?;
    let mut estimate = Estimate::new(system, &problem.usable, &adp.lhs);
    let call = &if capped { estimate.cap_arguments(call)? } else { call.clone() };
    let mut unifiers = Vec::new();
    for other in &problem.adps {
        unifiers.extend(estimate.overlap(call, &other.lhs)?);
    }
    for below in subterms(&call.arguments).filter(|_| !capped) {
        unifiers.extend(estimate.rules_at_root(below)?.into_iter().map(|(_, unifier)| unifier));
    }
    unifiers.iter_mut().map(|unifier| unifier.apply(Side::Left, &adp.lhs, system.work)).collect()
}
