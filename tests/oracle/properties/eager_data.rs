//! Data has one value, and an innermost run can follow each control step.
//!
//! The costs of the two strategies may differ by any factor, so they are not compared.

use serde_json::Value;

use super::{Examiner, Property, Verdict};
use crate::interpreter::{Interpreter, SIZE};
use crate::samples::start_terms;
use crate::system::System;
use crate::term::Term;

/// The most steps that one normalisation takes.
const STEPS: usize = 40;

struct Program {
    full: Interpreter,
    innermost: Interpreter,
    control: Vec<usize>,
}

impl Program {
    fn is_control(&self, term: &Term) -> bool {
        term.symbol().is_some_and(|symbol| self.control.contains(&symbol))
    }

    fn is_control_rule(&self, rule: usize) -> bool {
        self.is_control(&self.full.system.rules[rule].lhs)
    }

    fn has_guest(&self, term: &Term) -> bool {
        let mut below = term.arguments().iter().flat_map(Term::subterms);
        !self.full.system.basic && below.any(|term| self.is_control(term))
    }

    /// The term after innermost steps with data rules, or `None` if there are too many.
    fn normalised(&self, term: &Term) -> Option<Term> {
        let mut term = term.clone();
        for _ in 0..STEPS {
            let moves = self.innermost.moves(Some(&term).filter(|term| term.size() <= SIZE)?);
            let steps = moves.iter().filter(|step| !self.is_control_rule(step.rule));
            match steps.flat_map(|step| &step.branches).find(|(_, next)| *next != term) {
                Some((_, next)) => term = next.clone(),
                None => return Some(term),
            }
        }
        None
    }

    /// Whether the normalised term can follow every step, or `None` if some term is too large.
    fn follows(&self, term: &Term) -> Option<bool> {
        let normal = self.normalised(term)?;
        let outcomes = |branches: &[(_, Term)]| -> Option<Vec<Term>> {
            branches.iter().map(|(_, next)| self.normalised(next)).collect()
        };
        for step in self.full.moves(term).iter() {
            let reached = outcomes(&step.branches)?;
            let mut is_followed =
                !self.is_control_rule(step.rule) && reached.iter().all(|next| *next == normal);
            for same in self.innermost.moves(&normal).iter().filter(|same| same.rule == step.rule) {
                is_followed |= outcomes(&same.branches)? == reached;
            }
            if !is_followed {
                return Some(false);
            }
        }
        Some(true)
    }
}

impl Examiner<'_> {
    pub(super) fn eager_data(&mut self, old: System, fields: &Value) -> Verdict<System> {
        let mut new = System { innermost: true, basic: false, ..old.clone() };
        new.rules.iter_mut().for_each(|rule| rule.free = false);
        let program = Program {
            full: Interpreter::new(old.clone()),
            innermost: Interpreter::new(new.clone()),
            control: serde_json::from_value(fields["control"].clone()).expect("symbols"),
        };
        for start in start_terms(&old).iter().filter(|start| !program.has_guest(start)) {
            for term in program.full.reducts(start, |_| false) {
                Property::Follows.require(program.follows(&term) != Some(false), || {
                    format!("no innermost run follows the steps of {}", old.show(&term))
                })?;
                let stays_guest =
                    old.basic || program.is_control(&term) == program.is_control(start);
                Property::Follows.require(stays_guest, || {
                    format!("{} changes sides, to {}", old.show(start), old.show(&term))
                })?;
            }
        }
        self.tally.note("eager data");
        self.tally.note_if(!program.control.is_empty(), "eager data with control");
        Ok(new)
    }
}
