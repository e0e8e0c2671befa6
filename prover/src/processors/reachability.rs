//! `reachability`: follow where defined symbols can flow from basic terms, and remove the rules
//! that wait for one in vain or that no entry leads to.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use surely_schema::proof::{Flow, Slot, Step};
use surely_schema::{Start, SymbolId};

use crate::rewriting::{Rule, System, Term};

/// The analysis gives up beyond this many facts.
const MOST_FACTS: usize = 200_000;

/// A symbol stands at the root of what a slot holds.
type Fact = (Slot, SymbolId);

pub fn apply(system: &System) -> Option<(Step, System)> {
    if system.setting.start == Start::All {
        return None;
    }
    let needs = system.rules.iter().map(|rule| {
        let nested = slots(&rule.lhs).filter(|(_, term)| system.is_call(term));
        nested.map(|(slot, term)| (slot, term.root())).collect::<BTreeSet<Fact>>()
    });
    let needs: Vec<_> = needs.collect();
    let called = system.rules_below(system.signature().filter(|&f| system.is_entry(f)));
    let facts = flow(system, &called, &needs);
    let is_live = |rule: &usize| {
        let is_served = facts.as_ref().is_none_or(|facts| needs[*rule].is_subset(facts));
        is_served && called.binary_search(rule).is_ok()
    };
    let (live, dead): (Vec<usize>, Vec<usize>) = (0..needs.len()).partition(is_live);
    if dead.is_empty() {
        return None;
    }
    // The checker takes whatever is not listed for absent. So a symbol that a dead rule needs is
    // listed wherever it flows, even if another is the one that never arrives.
    let needed = dead.iter().flat_map(|&rule| &needs[rule]);
    let needed: FxHashSet<SymbolId> = needed.map(|fact| fact.1).collect();
    let mut flows: BTreeMap<Slot, Vec<SymbolId>> = BTreeMap::new();
    for (slot, symbol) in facts.into_iter().flatten().filter(|fact| needed.contains(&fact.1)) {
        flows.entry(slot).or_default().push(symbol);
    }
    let flows = flows.into_iter().map(|(slot, symbols)| Flow { slot, symbols }).collect();
    let rules = live.into_iter().map(|rule| system.rules[rule].clone()).collect();
    Some((Step::Reachability { dead, flows }, system.clone().with_rules(rules)))
}

/// The least facts that are closed under the called rules whose needs they meet. There are none if
/// no such rule has a need, or if they are too many.
fn flow(system: &System, called: &[usize], needs: &[BTreeSet<Fact>]) -> Option<BTreeSet<Fact>> {
    let watched: FxHashSet<SymbolId> =
        called.iter().flat_map(|&rule| &needs[rule]).map(|fact| fact.1).collect();
    let mut waiting: FxHashMap<Fact, Vec<usize>> = FxHashMap::default();
    for &rule in called {
        needs[rule].iter().for_each(|&fact| waiting.entry(fact).or_default().push(rule));
    }
    let mut missing: Vec<usize> = needs.iter().map(BTreeSet::len).collect();
    let mut woken: Vec<usize> = called.iter().copied().filter(|&rule| missing[rule] == 0).collect();
    let (mut facts, mut open) = (BTreeSet::<Fact>::new(), Vec::new());
    let mut pipes: FxHashMap<Slot, Vec<Slot>> = FxHashMap::default();
    while !watched.is_empty() && facts.len() < MOST_FACTS {
        if let Some(rule) = woken.pop() {
            for (from, symbol, to) in moves(&system.rules[rule]) {
                let held = facts
                    .range((from, SymbolId(0))..=(from, SymbolId(u32::MAX)))
                    .map(|fact| fact.1);
                open.extend(held.chain(symbol.filter(|f| watched.contains(f))).map(|f| (to, f)));
                pipes.entry(from).or_default().push(to);
            }
        } else if let Some(fact) = open.pop() {
            if facts.insert(fact) {
                open.extend(pipes.get(&fact.0).into_iter().flatten().map(|&to| (to, fact.1)));
                for rule in waiting.remove(&fact).unwrap_or_default() {
                    missing[rule] -= 1;
                    if missing[rule] == 0 {
                        woken.push(rule);
                    }
                }
            }
        } else {
            return Some(facts);
        }
    }
    None
}

/// For each subterm of a right side: the slot that it inherits from, its root, and its own slot.
fn moves(rule: &Rule) -> Vec<(Slot, Option<SymbolId>, Slot)> {
    let result = |term: &Term| Slot(term.root(), term.arguments().len());
    let mut bound_at = FxHashMap::default();
    for (slot, x) in slots(&rule.lhs).filter_map(|(slot, term)| Some((slot, term.variable()?))) {
        bound_at.entry(x).or_insert(slot);
    }
    let placed = rule.right_sides().flat_map(|term| slots(term).chain([(result(&rule.lhs), term)]));
    let source = |term: &Term| term.variable().map_or_else(|| result(term), |x| bound_at[&x]);
    placed.map(|(slot, term)| (source(term), term.symbol(), slot)).collect()
}

/// Each proper subterm with the slot that it stands in.
fn slots(term: &Term) -> impl Iterator<Item = (Slot, &Term)> {
    term.subterms().flat_map(|above| {
        above.arguments().iter().enumerate().map(move |(i, below)| (Slot(above.root(), i), below))
    })
}
