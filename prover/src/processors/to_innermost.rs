//! `to-innermost`: a system without overlaps that copies and compares only normal forms is at its
//! worst under innermost rewriting.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use surely_schema::proof::{Slot, Step};
use surely_schema::{Start, Strategy, VariableId};

use crate::rewriting::{Rule, Substitution, System, Term};

/// The strategy must be full rewriting.
pub fn apply(system: &System) -> Option<(Step, System)> {
    if !(0..system.rules.len()).all(|rule| has_no_overlap(system, rule)) {
        return None;
    }
    let mut active = BTreeSet::new();
    let copies = system.rules.iter().any(|rule| copied(rule).next().is_some());
    if system.setting.start == Start::Basic {
        active = active_slots(system);
        let is_spare = |rule: &Rule| {
            let unevaluated = unevaluated(&rule.lhs, &active);
            copied(rule).all(|x| !unevaluated.contains(&x))
        };
        if !system.rules.iter().all(is_spare) {
            return None;
        }
    } else if copies {
        return None;
    }
    let mut innermost = system.clone();
    innermost.setting.strategy = Strategy::Innermost;
    innermost.rules.iter_mut().for_each(|rule| rule.free = false);
    Some((Step::ToInnermost { active: active.into_iter().collect() }, innermost))
}

/// The variables that a rule copies or compares.
fn copied(rule: &Rule) -> impl Iterator<Item = VariableId> {
    rule.right_sides().chain([&rule.lhs]).flat_map(Term::repeated_variables)
}

fn has_no_overlap(system: &System, number: usize) -> bool {
    let lhs = &system.rules[number].lhs;
    let overlaps = |(place, term): (usize, &Term)| {
        let mut others = system.candidates(term).into_iter().filter(|&n| place > 0 || n != number);
        others.any(|other| Substitution::unifying(term, &system.rules[other].lhs.apart()).is_some())
    };
    !lhs.subterms().enumerate().any(overlaps)
}

/// The slots in which a run from a basic term may put a defined symbol.
fn active_slots(system: &System) -> BTreeSet<Slot> {
    let (mut active, mut open) = (BTreeSet::new(), Vec::from_iter(0..system.rules.len()));
    let mut readers = vec![Vec::new(); system.symbols.len()];
    for (number, rule) in system.rules.iter().enumerate() {
        let symbols: BTreeSet<_> = rule.lhs.subterms().filter_map(Term::symbol).collect();
        symbols.into_iter().for_each(|symbol| readers[symbol.index()].push(number));
    }
    while let Some(number) = open.pop() {
        let (rule, mut found) = (&system.rules[number], Vec::new());
        let unevaluated = unevaluated(&rule.lhs, &active);
        for term in rule.right_sides() {
            holds_call(system, term, &unevaluated, &mut found);
        }
        for slot in found {
            if active.insert(slot) {
                open.extend(&readers[slot.0.index()]);
            }
        }
    }
    active
}

/// The variables of a left side with only active slots above them.
fn unevaluated(lhs: &Term, active: &BTreeSet<Slot>) -> FxHashSet<VariableId> {
    let (mut found, mut open) = (FxHashSet::default(), vec![lhs]);
    while let Some(term) = open.pop() {
        found.extend(term.variable());
        let below = term.arguments().iter().enumerate();
        open.extend(below.filter(|&(i, _)| active.contains(&Slot(term.root(), i))).map(|(_, t)| t));
    }
    found
}

/// Whether a term may hold a defined symbol. Collects the slots above those that it may hold.
fn holds_call(
    system: &System,
    term: &Term,
    unevaluated: &FxHashSet<VariableId>,
    slots: &mut Vec<Slot>,
) -> bool {
    let before = slots.len();
    for (i, argument) in term.arguments().iter().enumerate() {
        if holds_call(system, argument, unevaluated, slots) {
            slots.push(Slot(term.root(), i));
        }
    }
    slots.len() > before
        || system.is_call(term)
        || term.variable().is_some_and(|x| unevaluated.contains(&x))
}
