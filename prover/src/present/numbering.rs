//! The numbers that rules and ADPs keep throughout a proof. A certificate names them by position.

use std::collections::HashSet;
use std::ops::RangeFrom;

use surely_check::Entry;
use surely_check::trace::{Question, State};
use surely_schema::proof::Step;

/// What a reader knows a rule by.
#[derive(Clone, Copy)]
pub struct Label {
    pub number: usize,
    /// The rule of the problem that it stems from, unless the proof has made it up.
    pub origin: Option<usize>,
}

/// The numbers of the rules and ADPs at hand, by position.
pub struct Numbering {
    pub rules: Vec<Label>,
    pub adps: Vec<usize>,
    unused_rules: RangeFrom<usize>,
    unused_adps: RangeFrom<usize>,
}

impl Numbering {
    /// For a problem with this many rules.
    pub fn new(rules: usize) -> Self {
        let labels = (0..rules).map(|number| Label { number, origin: Some(number) }).collect();
        Self { rules: labels, adps: vec![], unused_rules: rules.., unused_adps: 0.. }
    }

    /// Follows a step, which has turned the problem of one entry into that of the next.
    pub fn follow(&mut self, step: &Step, question: Question, before: &Entry, after: &Entry) {
        match step {
            Step::Reachability { dead: gone, .. } | Step::RuleRemoval { strict: gone, .. } => {
                let gone = HashSet::<_>::from_iter(gone);
                let kept = self.rules.iter().enumerate().filter(|(place, _)| !gone.contains(place));
                self.rules = kept.map(|(_, &label)| label).collect();
            }
            Step::ToBasic { .. } => {
                let added = self.unused_rules.by_ref().take(after.rules.len() - before.rules.len());
                self.rules.extend(added.map(|number| Label { number, origin: None }));
            }
            Step::CoinRemoval {} => self.split_rules(before),
            Step::CanonicalAdps {} => {
                self.adps = self.rules.iter().map(|label| label.number).collect();
                self.unused_adps = self.unused_rules.clone();
            }
            Step::CertainTermination {} => self.split_adps(before, |_| true),
            Step::ProbabilityRemoval {} if question == Question::AlmostSure => {
                self.split_adps(before, |state| state == State::Counted);
            }
            Step::Narrowing { adp, .. } => {
                self.adps.splice(*adp..=*adp, self.unused_adps.by_ref().take(1));
            }
            _ => {}
        }
        // Any other new ADP stands at the end.
        let added = after.adps.len().saturating_sub(self.adps.len());
        self.adps.extend(self.unused_adps.by_ref().take(added));
    }

    /// Each branch that is no retry becomes a rule.
    fn split_rules(&mut self, before: &Entry) {
        for (label, rule) in std::mem::take(&mut self.rules).into_iter().zip(&before.rules) {
            if rule.branches.len() == 1 {
                self.rules.push(label);
            } else {
                let count = rule.branches.iter().filter(|(_, term)| *term != rule.lhs).count();
                let numbers = self.unused_rules.by_ref().take(count);
                self.rules.extend(numbers.map(|number| Label { number, ..label }));
            }
        }
    }

    /// Each call of an ADP that stays becomes an ADP.
    fn split_adps(&mut self, before: &Entry, stays: impl Fn(State) -> bool) {
        let all = std::mem::take(&mut self.adps).into_iter().zip(&before.adps);
        for (number, adp) in all.filter(|(_, adp)| stays(adp.state)) {
            match adp.calls.len() {
                1 => self.adps.push(number),
                calls => self.adps.extend(self.unused_adps.by_ref().take(calls)),
            }
        }
    }
}
