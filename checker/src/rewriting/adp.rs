//! Annotated dependency pairs, and the subproblems made of them.

use std::{collections::HashSet, rc::Rc};

use crate::rewriting::system::System;
use crate::rewriting::term::Term;
use crate::verdict::Check;

/// What a subproblem asks about its counted ADPs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Question {
    /// How many steps they take in expectation.
    Cost,
    /// Whether they almost surely occur finitely often in every chain.
    AlmostSure,
    /// Whether they occur finitely often in every chain, whatever the coins show.
    Certain,
}

/// What is known and asked about the steps with an ADP.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// They have to be bounded.
    Counted,
    /// An earlier step of the proof has bounded them.
    Bounded,
    /// They cost nothing, and there may be any number of them.
    Free,
}

/// An annotated subterm, and the branch that it stands in.
#[derive(Clone, Debug)]
pub struct Call {
    pub branch: usize,
    pub term: Term,
}

/// A left side with the multiset of the annotated subterms of its right side.
#[derive(Clone, Debug)]
pub struct Adp {
    /// The rule that it stems from, which has the probabilities of the branches.
    pub rule: usize,
    pub lhs: Term,
    pub calls: Vec<Call>,
    pub state: State,
}

impl Adp {
    /// The ADP with another left side, and with each call mapped.
    pub fn instance(&self, lhs: Term, mut map: impl FnMut(&Term) -> Check<Term>) -> Check<Self> {
        let calls = self.calls.iter().map(|call| Ok(Call { term: map(&call.term)?, ..*call }));
        Ok(Self { lhs, calls: calls.collect::<Check<_>>()?, ..*self })
    }
}

/// An ADP problem.
#[derive(Clone)]
pub struct Subproblem {
    pub adps: Vec<Adp>,
    /// The rules with the flag true. No other rule can fire in an argument of a call.
    pub usable: Rc<HashSet<usize>>,
    /// For each ADP, those that may call it, if a dependency graph has shown that.
    pub predecessors: Option<Vec<Vec<usize>>>,
    /// Whether the probabilities have been removed.
    pub tuples: bool,
    pub question: Question,
}

impl Subproblem {
    /// Turns each call into a counted ADP of its own, and asks for certain termination.
    pub fn split_into_pairs(&mut self, system: &System) -> Check {
        let mut pairs = Vec::new();
        for Adp { rule, lhs, calls, .. } in self.adps.drain(..) {
            system.work.spend(40 * calls.len(), "the number of steps")?;
            let pair =
                |call| Adp { rule, lhs: lhs.clone(), calls: vec![call], state: State::Counted };
            pairs.extend(calls.into_iter().map(pair));
        }
        (self.adps, self.predecessors) = (pairs, None);
        (self.question, self.tuples) = (Question::Certain, true);
        Ok(())
    }

    /// Pays for one pass over the ADPs. Calls share their subterms, and pay where they are read.
    pub fn pay_for_pass(&self, system: &System) -> Check {
        let sizes = self.adps.iter().map(|adp| 16 + adp.lhs.size + 8 * adp.calls.len());
        system.work.spend(sizes.sum(), "the number of steps")
    }
}
