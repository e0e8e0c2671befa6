//! Each step decreases the value, and the value at the start, over the gap, bounds the cost.

use num_traits::{One, Signed, Zero};
use serde_json::Value;

use super::growth::Towers;
use super::{Examiner, Property, Verdict};
use crate::Number;
use crate::interpretation::Interpretation;
use crate::interpreter::Interpreter;
use crate::samples::start_terms;
use crate::system::System;
use crate::term::Term;

impl Examiner<'_> {
    pub(super) fn direct_interpretation(
        &mut self,
        mut system: System,
        fields: &Value,
    ) -> Verdict<System> {
        let interpretation = Interpretation::read(&fields["interpretation"], &system);
        let values = interpretation.values();
        let decrease = |term: &Term, branches: &[(Number, Term)]| {
            let after: Number = branches.iter().map(|(p, t)| p * values.data(t, 0)).sum();
            values.data(term, 0) - after
        };
        let counted = system.rules.iter().filter(|rule| !rule.free);
        let gap = counted.map(|rule| decrease(&rule.lhs, &rule.branches)).min();
        let gap = gap.unwrap_or_else(Number::one);
        Property::Gap.require(gap.is_positive(), || format!("the gap is {gap}"))?;

        let interpreter = Interpreter::new(system.clone());
        let mut cost = interpreter.cost(system.counted());
        let mut exercised = false;
        for start in start_terms(&system) {
            let (cost, bound) = (cost.at_least(&start), values.data(&start, 0) / &gap);
            Property::Bound.require(cost <= bound, || {
                format!("{} costs at least {cost}, and its bound is {bound}", system.show(&start))
            })?;
            exercised |= cost.is_positive();
        }
        self.tally.note_if(exercised, "direct interpretation");

        // The conditions of the rule are those of the widest setting.
        let widest = Interpreter::new(System { innermost: false, basic: false, ..system.clone() });
        for term in start_terms(&widest.system) {
            for step in widest.moves(&term).iter() {
                let due = if system.rules[step.rule].free { Number::zero() } else { gap.clone() };
                let found = decrease(&term, &step.branches);
                Property::Decrease.require(found >= due, || {
                    let term = system.show(&term);
                    format!("rule {} decreases {term} by {found}, not by {due}", step.rule)
                })?;
            }
        }

        let patterns: Vec<Term> = system.defined().into_iter().map(|f| system.general(f)).collect();
        self.growth(&system, (&patterns, Towers::InAll), |term| Ok(values.data(term, 0)))?;
        system.rules.iter_mut().for_each(|rule| rule.free = true);
        Ok(system)
    }
}
