//! An exhaustive search finds no cycle among the pairs, or in the arguments of their calls.

use std::collections::HashMap;

use super::{Examiner, Property, Verdict};
use crate::claim::Upper;
use crate::interpreter::SIZE;
use crate::subproblem::{Adp, Question, Status, Subproblem};
use crate::term::Term;

/// The most terms that one search visits.
const TERMS: usize = 150;

/// A depth-first search for a term that leads to itself.
pub(super) struct Search<F> {
    successors: F,
    /// For each visited term, whether it is on the current path.
    on_path: HashMap<Term, bool>,
}

impl<F: Fn(&Term) -> Vec<Term>> Search<F> {
    pub(super) fn new(successors: F) -> Self {
        Self { successors, on_path: HashMap::new() }
    }

    pub(super) fn cycle_from(&mut self, term: &Term) -> Option<Term> {
        if let Some(on_path) = self.on_path.get(term) {
            return on_path.then(|| term.clone());
        }
        if self.on_path.len() >= TERMS || term.size() > SIZE {
            return None;
        }
        self.on_path.insert(term.clone(), true);
        let cycle = (self.successors)(term).iter().find_map(|next| self.cycle_from(next));
        self.on_path.insert(term.clone(), false);
        cycle
    }
}

impl Examiner<'_> {
    pub(super) fn certain_termination(&mut self, mut old: Subproblem) -> Verdict<Subproblem> {
        let applies = old.question == Question::Cost && self.upper == Upper::Finite;
        Property::Question.require(applies, || "the step gives no more than FINITE".into())?;
        let calls = old.adps.iter().flat_map(|adp| old.instances(adp)).flat_map(|adp| adp.calls);
        let arguments: Vec<Term> = calls.flat_map(|call| call.term.arguments().to_vec()).collect();
        let mut runs = Search::new(|term: &Term| old.interpreter.successors(term));
        if let Some(term) = arguments.iter().find_map(|argument| runs.cycle_from(argument)) {
            let term = old.system().show(&term);
            return Err(Property::Ends.violated(format!("the argument {term} rewrites to itself")));
        }

        let usable = (0..old.usable.len()).filter(|&rule| old.usable[rule]);
        let appended: Vec<Adp> = usable.map(|rule| Adp::canonical(old.system(), rule)).collect();
        old.adps.extend(appended);
        self.split_into_pairs(old, "certain termination")
    }

    /// An accepted proof goes on to show that the pairs have no infinite chain.
    pub(super) fn split_into_pairs(&mut self, old: Subproblem, event: &str) -> Verdict<Subproblem> {
        let pairs = old.adps.iter().flat_map(|adp| {
            let counted = Adp { status: Status::Counted, ..adp.clone() };
            adp.calls.iter().map(move |call| Adp { calls: vec![call.clone()], ..counted.clone() })
        });
        let new = Subproblem { adps: pairs.collect(), question: Question::Certain, ..old.clone() };

        let redexes: Vec<Term> = new.adps.iter().flat_map(|adp| new.redexes(&adp.lhs)).collect();
        let mut chains = Search::new(|term: &Term| new.successors(term));
        if let Some(term) = redexes.iter().find_map(|redex| chains.cycle_from(redex)) {
            let term = new.system().show(&term);
            return Err(Property::Ends.violated(format!("a chain leads from {term} to itself")));
        }
        self.tally.note_if(redexes.iter().any(|redex| !new.successors(redex).is_empty()), event);
        Ok(new)
    }
}
