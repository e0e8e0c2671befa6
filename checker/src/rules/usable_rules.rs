//! `usable-rules`: only the listed rules can fire in an argument of a call.

use std::{collections::BTreeSet, rc::Rc};

use surely_schema::Start;

use crate::rewriting::adp::{Question, Subproblem};
use crate::rewriting::estimate::Estimate;
use crate::rewriting::system::System;
use crate::rewriting::term::Term;
use crate::verdict::Check;

pub fn check(system: &System, problem: &mut Subproblem, usable: &[usize]) -> Check {
    let nests = system.setting.start == Start::All && problem.question == Question::Cost;
    require!(!nests, "any rule can fire in an arbitrary start term");
    let listed: BTreeSet<usize> = usable.iter().copied().collect();
    let closed = |lhs: &Term, terms: Vec<&Term>| {
        let mut estimate = Estimate::new(system, &problem.usable, lhs);
        terms.into_iter().try_for_each(|term| estimate.cap(term).map(drop))?;
        let Some(&missing) = estimate.fired.iter().find(|rule| !listed.contains(rule)) else {
            return Ok(());
        };
        let (rule, lhs) = (system.show_rule(&system.rules[missing]), system.show(lhs));
        Err(format!("rule {missing}, {rule}, is usable after a step at {lhs}, but not listed"))
    };
    for adp in &problem.adps {
        let arguments: Vec<_> = adp.calls.iter().flat_map(|call| &call.term.arguments).collect();
        system.work.spend(arguments.len(), "the number of steps")?;
        closed(&adp.lhs, arguments)?;
    }
    for &number in &listed {
        require!(problem.usable.contains(&number), "rule {number} has no flag to keep");
        let rule = &system.rules[number];
        closed(&rule.lhs, rule.terms().skip(1).collect())?;
    }
    problem.usable = Rc::new(listed.into_iter().collect());
    Ok(())
}
