//! The inlined subterm is always a redex of one rule, and the old system is at most twice as slow.
//!
//! Each step of an old run is one of the new run, or removes a mark that such a step has set. So the
//! inequalities hold at every horizon, and not only in the limit.

use num_traits::Signed;
use serde_json::Value;

use super::{Examiner, Property, Verdict};
use crate::Number;
use crate::interpreter::Interpreter;
use crate::json::{index, indices};
use crate::samples;
use crate::system::System;
use crate::term::Term;

/// In each instance of the host, the only step of the subterm is one of `inlined` at its root.
fn is_always_a_redex(old: &Interpreter, lhs: &Term, subterm: &Term, inlined: usize) -> Verdict {
    let system = &old.system;
    let fillers = match system.innermost {
        true => samples::normal_forms(system),
        false => samples::terms(system),
    };
    for redex in samples::instances(lhs, &fillers) {
        if system.innermost && !system.is_anf(&redex) {
            continue;
        }
        let term = subterm.under(&lhs.matches(&redex).expect("an instance"));
        let has_no_choice = matches!(&old.moves(&term)[..], [step] if step.rule == inlined);
        Property::Redex.require(system.is_anf(&term) && has_no_choice, || {
            format!("{} has another step than one of rule {inlined}", system.show(&term))
        })?;
    }
    Ok(())
}

/// Tells whether a start term had a cost.
fn is_at_most_twice_as_slow(old: &Interpreter, new: &Interpreter) -> Verdict<bool> {
    let (mut old_cost, mut new_cost) =
        (old.cost(old.system.counted()), new.cost(new.system.counted()));
    let (mut old_survival, mut new_survival) = (old.survival(), new.survival());
    let mut exercised = false;
    for start in samples::start_terms(&old.system) {
        let shown = || old.system.show(&start);
        for horizon in [4, 12] {
            let costs = old_cost.within(&start, horizon).zip(new_cost.within(&start, horizon));
            let Some((before, after)) = costs else { break };
            Property::Inlined.require(before <= &after * Number::from_integer(2.into()), || {
                format!("in {horizon} steps {} costs {before}, but then only {after}", shown())
            })?;
            exercised |= before.is_positive();

            let Some(before) = old_survival.within(&start, horizon) else { break };
            let Some(after) = new_survival.within(&start, horizon / 2) else { break };
            Property::Inlined.require(before <= after, || {
                format!("{} lasts {horizon} steps with {before}, then half with {after}", shown())
            })?;
        }
    }
    Ok(exercised)
}

impl Examiner<'_> {
    pub(super) fn inlining(&mut self, old: System, fields: &Value) -> Verdict<System> {
        let (host, branch) = (index(&fields["rule"]), index(&fields["branch"]));
        let position = indices(&fields["position"]);
        let (probability, right) = &old.rules[host].branches[branch];
        let subterm = right.at(&position);
        let mut rules = old.rules.iter().enumerate();
        let matching = rules.find_map(|(number, rule)| Some((number, rule.lhs.matches(subterm)?)));
        let stuck = || Property::Redex.violated(format!("no rule matches {}", old.show(subterm)));
        let (inlined, matcher) = matching.ok_or_else(stuck)?;

        let mut new = old.clone();
        let outcomes = old.rules[inlined].branches.iter().map(|(chance, reduct)| {
            (probability * chance, right.replace(&position, reduct.under(&matcher)))
        });
        new.rules[host].branches.splice(branch..=branch, outcomes);
        new.rules[host].free &= old.rules[inlined].free;

        let (before, after) = (Interpreter::new(old.clone()), Interpreter::new(new.clone()));
        let exercised = is_at_most_twice_as_slow(&before, &after)?;
        is_always_a_redex(&before, &old.rules[host].lhs, subterm, inlined)?;
        self.tally.note_if(exercised, "inlining");
        let is_random = old.rules[inlined].branches.len() > 1;
        self.tally.note_if(exercised && is_random, "inlining of a random rule");
        Ok(new)
    }
}
