//! `canonical-adps`: each rule becomes an ADP in which every defined symbol is annotated.

use std::rc::Rc;

use surely_schema::{Bound, Start};

use crate::rewriting::adp::{Adp, Call, Question, State, Subproblem};
use crate::rewriting::system::System;
use crate::rewriting::term::nodes;
use crate::verdict::Check;

pub fn check(system: &System, question: Question) -> Check<Subproblem> {
    require!(!system.is_full(), "ADPs need innermost rewriting");
    Ok(all(system, question))
}

/// The canonical ADPs of all rules.
pub fn all(system: &System, question: Question) -> Subproblem {
    let mut adps: Vec<Adp> = (0..system.rules.len()).map(|rule| canonical(system, rule)).collect();
    if question != Question::Cost {
        // An endless chain of free steps could start counted ones for ever.
        adps.iter_mut().for_each(|adp| adp.state = State::Counted);
    }
    let usable = Rc::new((0..system.rules.len()).collect());
    Subproblem { adps, usable, predecessors: None, tuples: false, question }
}

/// The canonical ADP of a rule. Its calls go branch by branch, each in prefix order.
pub fn canonical(system: &System, number: usize) -> Adp {
    let rule = &system.rules[number];
    let calls = rule.branches.iter().enumerate().flat_map(|(branch, (_, term))| {
        let annotated = nodes(term).filter(|node| system.is_call(node));
        annotated.map(move |term| Call { branch, term: term.clone() })
    });
    let state = if rule.free { State::Free } else { State::Counted };
    Adp { rule: number, lhs: rule.lhs.clone(), calls: calls.collect(), state }
}

/// How many calls a start term can hold.
pub fn calls_at_start(system: &System) -> Bound {
    let many = system.setting.start == Start::All && system.signature().any(|(_, arity)| arity > 0);
    Bound::Polynomial(many.into())
}
