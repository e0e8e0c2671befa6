//! Tries the weaker questions that a flag asks.

use surely_schema::{Goal, Setting, Start, Strategy, Upper};

use super::advice::{Advice, Change};
use super::probe::{Depth, Prober};
use crate::certifier::Stuck;
use crate::subject::Subject;

#[derive(Default)]
pub struct Weaker {
    /// The changes of the setting that gave a proof.
    pub advice: Vec<Advice>,
    /// What stayed open even under innermost rewriting from basic terms.
    pub stuck: Option<Box<Stuck>>,
}

pub fn try_weaker(subject: &Subject, prober: &mut Prober) -> Weaker {
    let mut changes = Vec::new();
    if subject.setting.strategy == Strategy::Full {
        changes.push(Change::Innermost);
    }
    if subject.setting.start == Start::All {
        changes.push(Change::BasicStart);
    }
    let mut weaker = Weaker::default();
    // If all changes together do not help, no single one is tried.
    if !changes.is_empty() {
        weaker.attempt(subject, changes.clone(), prober);
    }
    if changes.len() > 1 && !weaker.advice.is_empty() {
        let mut singly = Weaker::default();
        for change in changes {
            singly.attempt(subject, vec![change], prober);
        }
        if !singly.advice.is_empty() {
            weaker.advice = singly.advice;
        }
    }
    if subject.setting.goal == Goal::Complexity {
        let mut ending = Weaker::default();
        ending.attempt(subject, vec![Change::Termination], prober);
        weaker.advice.extend(ending.advice);
    }
    weaker
}

impl Weaker {
    fn attempt(&mut self, subject: &Subject, changes: Vec<Change>, prober: &mut Prober) {
        let Setting { mut strategy, mut start, mut goal } = subject.setting;
        let mut enough = None;
        if changes.contains(&Change::Innermost) {
            strategy = Strategy::Innermost;
        }
        if changes.contains(&Change::BasicStart) {
            start = Start::Basic;
        }
        if changes.contains(&Change::Termination) {
            // SAST is a finite bound, which the search has just failed to find.
            (goal, enough) = (Goal::Termination, Some(Upper::Ast));
        }
        let subject = Subject { setting: Setting { strategy, start, goal }, ..subject.clone() };
        let Some(outcome) = prober.run(subject, enough, Depth::Thorough) else { return };
        match outcome.answer().upper {
            Some(upper) => self.advice.push(Advice { changes, proves: Some(upper) }),
            None => self.stuck = outcome.stuck,
        }
    }
}
