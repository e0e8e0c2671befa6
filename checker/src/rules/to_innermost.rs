//! `to-innermost`: in a system that copies and compares only normal forms, and has no choice below
//! a call, innermost rewriting is the worst strategy.

use std::collections::HashSet;

use surely_schema::{Start, Strategy, SymbolId, VariableId, proof::Slot};

use crate::rewriting::system::{Rule, System, root};
use crate::rewriting::term::{Term, nodes, repeated};
use crate::rewriting::unify::Unifier;
use crate::verdict::Check;

pub fn check(system: &mut System, active: &[Slot], choosing: &[SymbolId]) -> Check {
    require!(system.is_full(), "the strategy is innermost already");
    let is_basic = system.setting.start == Start::Basic;
    require!(is_basic || choosing.is_empty(), "a start term may have a choice below a call");
    let choosing = HashSet::from_iter(choosing.iter().copied());
    let activity = Activity { system, listed: active.iter().copied().collect() };
    for (number, rule) in system.rules.iter().enumerate() {
        let shown = || system.show_rule(rule);
        let may_choose = choosing.contains(&root(&rule.lhs));
        does_not_overlap(system, number, may_choose)?;
        let mut unevaluated = HashSet::new();
        activity.collect(&rule.lhs, &mut unevaluated);
        let compares_calls = repeated(&rule.lhs).iter().any(|x| unevaluated.contains(x));
        require!(!compares_calls, "the rule {} is not left-linear in what may be a call", shown());
        for (_, branch) in &rule.branches {
            let spare = !repeated(branch).iter().any(|x| unevaluated.contains(x));
            require!(spare, "the rule {} may copy a term that is not a normal form", shown());
            activity.may_hold_call(branch, &unevaluated)?;
            let leads_to_choice = holds_choice(system, branch, &choosing)?;
            require!(may_choose || !leads_to_choice, "the rule {} leads to a choice", shown());
        }
    }
    system.setting.strategy = Strategy::Innermost;
    // An endless free evaluation of an argument would hide the cost of the steps above it.
    system.rules.iter_mut().for_each(Rule::count);
    Ok(())
}

fn does_not_overlap(system: &System, number: usize, may_choose: bool) -> Check {
    let own = &system.rules[number].lhs;
    let calls = nodes(own).enumerate().filter(|(_, term)| system.is_call(term));
    for (place, term) in calls.skip(usize::from(may_choose)) {
        for other in system.candidates(term)? {
            let lhs = &system.rules[other].lhs;
            let apart =
                (place, other) == (0, number) || Unifier::of(term, lhs, system.work)?.is_none();
            require!(apart, "{} overlaps with {}", system.show(own), system.show(lhs));
        }
    }
    Ok(())
}

/// Whether part of a right side holds a choosing symbol. None may stand below a call.
fn holds_choice(system: &System, term: &Term, choosing: &HashSet<SymbolId>) -> Check<bool> {
    let mut below = false;
    for argument in &term.arguments {
        below |= holds_choice(system, argument, choosing)?;
    }
    require!(!(below && system.is_call(term)), "{} has a choice below it", system.show(term));
    Ok(below || term.symbol().is_some_and(|symbol| choosing.contains(&symbol)))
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
                let is_active = self.is_active(term, i);
                require!(is_active, "slot {i} of {} may hold a call, but is not active", name());
                holds = true;
            }
        }
        Ok(holds)
    }
}
