//! `to-innermost`: a system that copies and compares only normal forms, and has no choice below a
//! call, is at its worst under innermost rewriting.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use surely_schema::proof::{Slot, Step};
use surely_schema::{Start, Strategy, SymbolId, VariableId};

use crate::graph::explore;
use crate::rewriting::{Rule, Substitution, System, Term};

/// The strategy must be full rewriting.
pub fn apply(system: &System) -> Option<(Step, System)> {
    let mut patterns = system.rules.iter().flat_map(|rule| rule.lhs.subterms().skip(1));
    if patterns.any(|pattern| unifying_rules(system, pattern).next().is_some()) {
        return None;
    }
    let choosing = choosing_symbols(system)?;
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
    innermost.rules.iter_mut().for_each(Rule::count);
    Some((Step::ToInnermost { active: active.into_iter().collect(), choosing }, innermost))
}

/// The variables that a rule copies or compares.
pub fn copied(rule: &Rule) -> impl Iterator<Item = VariableId> {
    rule.right_sides().chain([&rule.lhs]).flat_map(Term::repeated_variables)
}

pub fn unifying_rules<'a>(system: &'a System, term: &'a Term) -> impl Iterator<Item = usize> {
    let unifies =
        |&number: &usize| Substitution::unifying(term, &system.rules[number].lhs.apart()).is_some();
    system.candidates(term).into_iter().filter(unifies)
}

/// The symbols whose rules overlap, and their callers. Nothing, if one may stand below a call.
pub fn choosing_symbols(system: &System) -> Option<Vec<SymbolId>> {
    let (mut callers, mut overlapping) = (vec![Vec::new(); system.symbols.len()], Vec::new());
    for rule in &system.rules {
        let caller = rule.lhs.root().index();
        for symbol in rule.right_sides().flat_map(Term::subterms).filter_map(Term::symbol) {
            callers[symbol.index()].push(caller);
        }
        overlapping.extend(unifying_rules(system, &rule.lhs).nth(1).map(|_| caller));
    }
    if overlapping.is_empty() {
        return Some(vec![]);
    }
    let mut is_choosing = vec![false; callers.len()];
    explore(&callers, overlapping, &mut is_choosing);
    let chooses = |symbol: &SymbolId| is_choosing[symbol.index()];
    let terms = system.rules.iter().flat_map(Rule::right_sides).flat_map(Term::subterms);
    let below_calls = terms.filter(|term| system.is_call(term)).flat_map(Term::arguments);
    let is_nested =
        below_calls.flat_map(Term::subterms).filter_map(Term::symbol).any(|f| chooses(&f));
    (system.setting.start == Start::Basic && !is_nested)
        .then(|| system.signature().filter(chooses).collect())
}

/// The slots in which a run from a basic term may put a defined symbol.
pub fn active_slots(system: &System) -> BTreeSet<Slot> {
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
pub fn unevaluated(lhs: &Term, active: &BTreeSet<Slot>) -> FxHashSet<VariableId> {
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
