//! `canonical-adps`: annotate every defined symbol of every right side.

use surely_schema::proof::Step;

use crate::rewriting::{Adp, Call, Question, State, Subproblem, System};

/// The strategy must be innermost.
pub fn apply(system: &System, question: Question) -> (Step, Subproblem) {
    let all = 0..system.rules.len();
    let mut adps: Vec<Adp> = all.clone().map(|rule| canonical(system, rule)).collect();
    if question != Question::Cost {
        for adp in &mut adps {
            adp.state = State::Counted;
        }
    }
    (Step::CanonicalAdps {}, Subproblem { adps, usable: all.collect(), tuples: false, question })
}

pub fn canonical(system: &System, number: usize) -> Adp {
    let (rule, mut calls) = (&system.rules[number], Vec::new());
    for (branch, term) in rule.right_sides().enumerate() {
        let annotated = term.subterms().filter(|term| system.is_call(term));
        calls.extend(annotated.map(|term| Call { branch, term: term.clone() }));
    }
    let state = if rule.free { State::Free } else { State::Counted };
    Adp { rule: number, lhs: rule.lhs.clone(), calls, state }
}
