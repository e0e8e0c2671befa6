//! `to-innermost`: in a system without overlaps that copies and compares only normal forms,
//! innermost rewriting is the worst strategy.

use std::collections::HashSet;

use surely_schema::{Start, Strategy, VariableId, proof::Slot};

use crate::rewriting::system::{Rule, System, root};
use crate::rewriting::term::{Term, nodes, repeated};
use crate::rewriting::unify::Unifier;
use crate::verdict::Check;

pub fn check(system: &mut System, active: &[Slot]) -> Check {
    require!(system.setting.strategy == Strategy::Full, "the strategy is innermost already");
    let activity = Activity { system, listed: active.iter().copied().collect() };
    for (number, rule) in system.rules.iter().enumerate() {
        let shown = || system.show_rule(rule);
        does_not_overlap(system, number, rule)?;
        let mut unevaluated = HashSet::new();
        activity.collect(&rule.lhs, &mut unevaluated);
        let compares_calls = repeated(&rule.lhs).iter().any(|x| unevaluated.contains(x));
        require!(!compares_calls, "the rule {} is not left-linear in what may be a call", shown());
        for (_, branch) in &rule.branches {
            let spare = !repeated(branch).iter().any(|x| unevaluated.contains(x));
            require!(spare, "the rule {} may copy a term that is not a normal form", shown());
            activity.may_hold_call(branch, &unevaluated)?;
        }
    }
    system.setting.strategy = Strategy::Innermost;
    // An endless free evaluation of an argument would hide the cost of the steps above it.
    system.rules.iter_mut().for_each(|rule| rule.free = false);
    Ok(())
}

fn does_not_overlap(system: &System, number: usize, rule: &Rule) -> Check {
    for (place, term) in nodes(&rule.lhs).enumerate().filter(|(_, term)| system.is_call(term)) {
        for other in system.candidates(term)? {
            let lhs = &system.rules[other].lhs;
            let apart =
                (place, other) == (0, number) || Unifier::of(term, lhs, system.work)?.is_none();
            require!(apart, "{} overlaps with {}", system.show(&rule.lhs), system.show(lhs));
        }
    }
    Ok(())
}

/// The slots whose term may hold a defined symbol.
struct Activity<'a> {
    system: &'a System<'a>,
    listed: HashSet<Slot>,
}

impl Activity<'_> {
    fn is_active(&self, term: &Term, argument: usize) -> bool {
        self.system.setting.start == Start::All || self.listed.contains(&Slot(root(term), argument))
    }

    /// Collects the variables of a left side that lie below active slots only.
    fn collect(&self, term: &Term, found: &mut HashSet<VariableId>) {
        found.extend(term.variable());
        for (i, argument) in term.arguments.iter().enumerate() {
            if self.is_active(term, i) {
                self.collect(argument, found);
            }
        }
    }

    /// Whether part of a right side may hold a defined symbol. Every slot above one must be active.
    fn may_hold_call(&self, term: &Term, unevaluated: &HashSet<VariableId>) -> Check<bool> {
        let mut holds =
            term.variable().map_or(self.system.is_call(term), |x| unevaluated.contains(&x));
        for (i, argument) in term.arguments.iter().enumerate() {
            if self.may_hold_call(argument, unevaluated)? {
                let name = || self.system.name(root(term));
                require!(
                    self.is_active(term, i),
                    "slot {i} of {} may hold a call, but is not active",
                    name()
                );
                holds = true;
            }
        }
        Ok(holds)
    }
}
