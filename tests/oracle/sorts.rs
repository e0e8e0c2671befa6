//! Instances that give a number where the rules expect a number, and a list for a list.
//!
//! A guard only decides on such terms, and few of the other samples are of this kind.

use std::collections::BTreeMap;

use crate::random::Random;
use crate::system::System;
use crate::term::{Root, Substitution, Term};

const PER_PATTERN: usize = 16;
/// The most constructors above a constant.
const HEIGHT: usize = 4;

/// A symbol and one of its arguments, or `None` for its own value.
type Slot = (usize, Option<usize>);

/// Slots have one sort if a rule passes a term from one to the other.
pub struct Sorts<'a> {
    system: &'a System,
    /// Leads towards the slot that stands for the sort.
    links: BTreeMap<Slot, Slot>,
}

/// Each occurrence in a term, with the slot that it fills.
fn occurrences(term: &Term, slot: Slot) -> Vec<(Root, Slot)> {
    let mut all = vec![(term.root(), slot)];
    if let Some(symbol) = term.symbol() {
        for (position, argument) in term.arguments().iter().enumerate() {
            all.extend(occurrences(argument, (symbol, Some(position))));
        }
    }
    all
}

impl<'a> Sorts<'a> {
    pub fn of(system: &'a System) -> Self {
        let mut sorts = Self { system, links: BTreeMap::new() };
        for rule in &system.rules {
            let value = (rule.lhs.symbol().expect("a root"), None);
            let sides = rule.branches.iter().map(|(_, right)| right).chain([&rule.lhs]);
            let mut variables = BTreeMap::new();
            for (root, slot) in sides.flat_map(|side| occurrences(side, value)) {
                let source = match root {
                    Root::Symbol(symbol) => (symbol, None),
                    Root::Variable(x) => *variables.entry(x).or_insert(slot),
                };
                let (from, to) = (sorts.sort(source), sorts.sort(slot));
                if from != to {
                    sorts.links.insert(from, to);
                }
            }
        }
        sorts
    }

    fn sort(&self, slot: Slot) -> Slot {
        self.links.get(&slot).map_or(slot, |&next| self.sort(next))
    }

    /// A constructor term for the slot. A variable stands in for a constant that the sort lacks.
    fn term(&self, slot: Slot, height: usize, random: &mut Random) -> Term {
        let mut fitting = self.system.constructors();
        fitting.retain(|&symbol| self.sort((symbol, None)) == self.sort(slot));
        let (constants, others): (Vec<usize>, Vec<usize>) =
            fitting.into_iter().partition(|&symbol| self.system.symbols[symbol].arity == 0);
        let choices = if height == 0 || others.is_empty() { constants } else { others };
        if choices.is_empty() {
            return Term::variable(0);
        }
        let symbol = random.pick(&choices);
        let arity = self.system.symbols[symbol].arity;
        let argument = |position: usize| {
            // The last argument is the tail of a list.
            let below = if position + 1 == arity { height - 1 } else { random.below(height) };
            self.term((symbol, Some(position)), below, random)
        };
        Term::apply(symbol, (0..arity).map(argument).collect())
    }

    pub fn instances(&self, pattern: &Term) -> Vec<Term> {
        let slots = occurrences(pattern, (pattern.symbol().expect("a root"), None));
        let random = &mut Random::new(pattern.size() as u64);
        let mut instances = Vec::new();
        for _ in 0..PER_PATTERN {
            let mut images = Substitution::new();
            for &(root, slot) in &slots {
                if let Root::Variable(x) = root {
                    images.insert(x, self.term(slot, random.below(HEIGHT + 1), random));
                }
            }
            instances.push(pattern.under(&images));
        }
        crate::samples::distinct(instances)
    }
}
