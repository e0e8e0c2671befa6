//! The calls that a term can make, and the outcomes of those that another call reads.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::rewriting::{Substitution, System, Term};

const MOST_CALLS: usize = 5_000;
/// The symbols in all calls and outcomes, each of which the certificate spells out.
const MOST_NODES: usize = 250_000;
/// The results that the search may form, with repetitions.
const MOST_RESULTS: usize = 400_000;

/// A redex whose arguments are normal forms.
pub struct Call {
    pub term: Term,
    /// Whether its outcome matters to a later call. If not, none is listed.
    pub is_read: bool,
    pub outcomes: Vec<Term>,
    pub callees: BTreeSet<usize>,
    callers: BTreeSet<usize>,
}

pub struct Calls<'a> {
    system: &'a System,
    /// The start term is no call of its own, so it is not among these.
    pub all: Vec<Call>,
    pub numbers: FxHashMap<Term, usize>,
    /// The calls whose callees may have gained an outcome.
    open: BTreeSet<usize>,
    nodes: usize,
    results: usize,
}

impl<'a> Calls<'a> {
    /// Nothing, if they exceed a cap.
    pub fn of(system: &'a System, term: &Term, budget: &Budget) -> Option<Self> {
        let (all, numbers, open) = Default::default();
        let mut calls = Self { system, all, numbers, open, nodes: 0, results: 0 };
        loop {
            calls.outcomes(term, (None, &Substitution::default()), false)?;
            if calls.open.is_empty() {
                return Some(calls);
            }
            // Callees are newer than their callers, so they come first.
            while let Some(number) = calls.open.pop_last() {
                if budget.is_over() {
                    return None;
                }
                calls.visit(number)?;
            }
        }
    }

    fn visit(&mut self, number: usize) -> Option<()> {
        let (system, Call { term, is_read, outcomes, .. }) = (self.system, &self.all[number]);
        let (term, is_read, before) = (term.clone(), *is_read, outcomes.len());
        let mut known = FxHashSet::from_iter(outcomes.iter().cloned());
        for (rule, matched) in system.matches(&term) {
            for branch in system.rules[rule].right_sides() {
                for outcome in self.outcomes(branch, (Some(number), &matched), is_read)? {
                    if known.insert(outcome.clone()) {
                        self.pay_for(&outcome)?;
                        self.all[number].outcomes.push(outcome);
                    }
                }
            }
        }
        if known.len() > before {
            self.open.extend(&self.all[number].callers);
        }
        Some(())
    }

    /// Notes the calls in part of a branch, and returns the outcomes so far if they are read.
    fn outcomes(
        &mut self,
        term: &Term,
        (caller, matched): (Option<usize>, &Substitution),
        is_read: bool,
    ) -> Option<Vec<Term>> {
        if term.variable().is_some() {
            return Some(Vec::from_iter(is_read.then(|| matched.apply(term))));
        }
        let mut results = vec![Vec::new()];
        for argument in term.arguments() {
            let reads = is_read || self.system.is_call(term);
            let below = self.outcomes(argument, (caller, matched), reads)?;
            self.results += results.len() * below.len();
            if self.results > MOST_RESULTS {
                return None;
            }
            let longer = results.iter().flat_map(|before: &Vec<Term>| {
                below.iter().map(|outcome| before.iter().chain([outcome]).cloned().collect())
            });
            results = longer.collect();
        }
        let mut outcomes = Vec::new();
        for result in results.into_iter().map(|arguments| Term::apply(term.root(), arguments)) {
            if self.system.matches(&result).next().is_none() {
                outcomes.push(result);
                continue;
            }
            let callee = self.note(result, caller, is_read)?;
            outcomes.extend(self.all[callee].outcomes.iter().cloned());
        }
        let mut seen = FxHashSet::default();
        outcomes.retain(|outcome| is_read && seen.insert(outcome.clone()));
        Some(outcomes)
    }

    fn note(&mut self, term: Term, caller: Option<usize>, is_read: bool) -> Option<usize> {
        let number = *self.numbers.entry(term.clone()).or_insert(self.all.len());
        if number == self.all.len() {
            self.pay_for(&term)?;
            let (outcomes, callees, callers) = Default::default();
            self.all.push(Call { term, is_read, outcomes, callees, callers });
            self.open.insert(number);
        } else if is_read && !self.all[number].is_read {
            self.all[number].is_read = true;
            self.open.insert(number);
        }
        if let Some(caller) = caller {
            self.all[caller].callees.insert(number);
            self.all[number].callers.insert(caller);
        }
        Some(number)
    }

    fn pay_for(&mut self, term: &Term) -> Option<()> {
        self.nodes = self.nodes.saturating_add(term.size());
        (self.nodes <= MOST_NODES && self.all.len() < MOST_CALLS).then_some(())
    }
}
