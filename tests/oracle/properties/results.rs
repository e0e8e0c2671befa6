//! The outcomes of calls keep within their results, their least values and their joint bounds.

use num_traits::{Signed, Zero};

use super::reduction_pair::Pair;
use super::{Examiner, Property, Verdict};
use crate::Number;
use crate::interpretation::Joint;
use crate::term::Term;

impl Examiner<'_> {
    pub(super) fn results(&mut self, pair: &Pair) -> Verdict {
        let (mut result, mut sure, mut with_atoms, mut least) = (false, false, false, false);
        for symbol in pair.subproblem.system().defined() {
            let meaning = &pair.interpretation.meanings[symbol];
            for j in 0..pair.interpretation.dimension {
                let exercised = pair.keeps_result(symbol, j)?;
                result |= exercised;
                sure |= exercised && meaning.sure[j];
                with_atoms |= exercised && !meaning.atoms.is_empty();
                least |= meaning.least[j] && pair.keeps_least_value(symbol, j)?;
            }
        }
        self.tally.note_if(result, "result");
        self.tally.note_if(sure, "sure result");
        self.tally.note_if(with_atoms, "result with atoms");
        self.tally.note_if(least, "least value");
        for joint in &pair.interpretation.joints {
            self.tally.note_if(pair.keeps_joint_bound(joint)?, "joint bound");
        }
        Ok(())
    }
}

impl Pair<'_> {
    /// Tells whether the result was compared with a positive value.
    fn keeps_result(&self, symbol: usize, j: usize) -> Verdict<bool> {
        let meaning = &self.interpretation.meanings[symbol];
        let Some(result) = &meaning.result[j] else { return Ok(false) };
        let (interpreter, usable) = (&self.subproblem.interpreter, &self.subproblem.usable);
        let mut expected = interpreter.of_outcome(usable, |t| self.values.data(t, j));
        let mut exercised = false;
        for call in self.calls_of(symbol) {
            let mut found = expected.at_least(&call);
            if meaning.sure[j] {
                found = found.max(self.largest_outcome(&call, j));
            }
            let bound = self.values.on_data(result, &call);
            Property::Result.require(found <= bound, || {
                format!("coordinate {j} of {} reaches {found}, not {bound}", self.show(&call))
            })?;
            exercised |= found.is_positive();
        }
        Ok(exercised)
    }

    /// Tells whether a call with a positive least value was rewritten to an outcome.
    fn keeps_least_value(&self, symbol: usize, j: usize) -> Verdict<bool> {
        let mut exercised = false;
        for call in self.calls_of(symbol) {
            let least = self.values.data(&call, j);
            for outcome in self.outcomes(&call) {
                let found = self.values.data(&outcome, j);
                Property::Least.require(found >= least, || {
                    format!("coordinate {j} of {} falls to {found}, not {least}", self.show(&call))
                })?;
                exercised |= least.is_positive() && outcome != call;
            }
        }
        Ok(exercised)
    }

    /// The two calls choose and toss on their own. Tells whether both had a positive outcome.
    fn keeps_joint_bound(&self, joint: &Joint) -> Verdict<bool> {
        let (firsts, seconds) = (self.calls_of(joint.symbols[0]), self.calls_of(joint.symbols[1]));
        let mut exercised = false;
        for (first, other) in firsts.iter().zip(seconds.iter().cycle()) {
            let mut second = other.clone();
            for shared in &joint.shared {
                second = second.replace(&[shared[1]], first.arguments()[shared[0]].clone());
            }
            let is_shared = |at: &Vec<usize>| first.arguments()[at[0]] == second.arguments()[at[1]];
            let [u, v] = [first, &second].map(|call| self.largest_outcome(call, joint.coordinate));
            if u.is_zero() || v.is_zero() || !joint.shared.iter().all(is_shared) {
                continue;
            }
            let bound = self.values.joint(joint, [first, &second]);
            Property::Joint.require(&u + &v <= bound, || {
                let (first, second) = (self.show(first), self.show(&second));
                format!("{first} reaches {u} and {second} reaches {v}, not {bound} together")
            })?;
            exercised = true;
        }
        Ok(exercised)
    }

    /// Terms in ANF with this root: some for each of its rules, and some that may be stuck.
    fn calls_of(&self, symbol: usize) -> Vec<Term> {
        let system = self.subproblem.system();
        let general = system.general(symbol);
        let left_sides = system.rules.iter().map(|rule| &rule.lhs);
        let patterns = left_sides.filter(|lhs| lhs.root() == general.root()).chain([&general]);
        patterns.flat_map(|pattern| self.redexes(pattern)).collect()
    }

    /// Some normal forms that usable rules lead to.
    fn outcomes(&self, call: &Term) -> Vec<Term> {
        let (interpreter, usable) = (&self.subproblem.interpreter, &self.subproblem.usable);
        let wild = |term: &Term| interpreter.moves(term).iter().any(|step| !usable[step.rule]);
        let mut outcomes = interpreter.reducts(call, wild);
        outcomes.retain(|term| interpreter.system.is_normal(term));
        outcomes
    }

    fn largest_outcome(&self, call: &Term, j: usize) -> Number {
        self.outcomes(call).iter().map(|t| self.values.data(t, j)).max().unwrap_or_default()
    }
}
