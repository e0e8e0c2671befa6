//! The small terms on which the properties are tested. They depend on the system alone.

use std::collections::HashSet;

use crate::random::Random;
use crate::system::System;
use crate::term::{Substitution, Term};

const LARGEST: usize = 5;
const PER_SIZE: usize = 8;
const PER_PATTERN: usize = 16;
const STARTS: usize = 20;

/// Terms over these symbols and one variable, by size. Each size is thinned to a few terms.
fn enumerate(system: &System, symbols: &[usize]) -> Vec<Term> {
    let mut random = Random::new(0);
    let mut terms = vec![Term::variable(0)];
    for size in 1..=LARGEST {
        let mut new = Vec::new();
        for &symbol in symbols {
            let mut lists: Vec<(usize, Vec<Term>)> = vec![(1, Vec::new())];
            for _ in 0..system.symbols[symbol].arity {
                let pairs = lists.iter().flat_map(|list| terms.iter().map(move |t| (list, t)));
                lists = pairs
                    .filter(|((used, _), t)| used + t.size() <= size)
                    .map(|((used, list), t)| {
                        (used + t.size(), [&list[..], std::slice::from_ref(t)].concat())
                    })
                    .collect();
            }
            let full = lists.into_iter().filter(|(used, _)| *used == size);
            new.extend(full.map(|(_, arguments)| Term::apply(symbol, arguments)));
        }
        terms.extend(random.thin(new, PER_SIZE));
    }
    terms
}

pub fn distinct(terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut seen = HashSet::new();
    terms.into_iter().filter(|term| seen.insert(term.clone())).collect()
}

/// What a variable may stand for: small terms, and the parts of left sides, which rules wait for.
fn fillers(system: &System, symbols: &[usize]) -> Vec<Term> {
    let arguments = system.rules.iter().flat_map(|rule| rule.lhs.arguments());
    let parts = arguments.flat_map(Term::subterms).filter(|part| {
        part.subterms().iter().all(|t| t.symbol().is_none_or(|f| symbols.contains(&f)))
    });
    let parts = parts.map(|part| part.map_variables(&|_| Term::variable(0)));
    distinct(parts.chain(enumerate(system, symbols)))
}

fn every_symbol(system: &System) -> Vec<usize> {
    (0..system.symbols.len()).collect()
}

/// Constructor terms first, and then terms with calls.
pub fn terms(system: &System) -> Vec<Term> {
    let mut terms = fillers(system, &system.constructors());
    terms.extend(fillers(system, &every_symbol(system)));
    distinct(terms)
}

/// Constructor terms and stuck calls.
pub fn normal_forms(system: &System) -> Vec<Term> {
    terms(system).into_iter().filter(|term| system.is_normal(term)).collect()
}

/// Half of the instances have one filler for all variables, as non-linear left sides need.
pub fn instances(pattern: &Term, fillers: &[Term]) -> Vec<Term> {
    let mut random = Random::new(pattern.size() as u64);
    let uniform = fillers.iter().take(PER_PATTERN / 2);
    let uniform = uniform.map(|filler| pattern.map_variables(&|_| filler.clone()));
    let mixed = (0..PER_PATTERN / 2).map(|_| {
        let images = pattern.variables().into_iter().map(|x| (x, random.pick(fillers)));
        pattern.under(&images.collect::<Substitution>())
    });
    distinct(uniform.chain(mixed))
}

/// Instances of each left side, and of each symbol that may be the root of a start term.
pub fn start_terms(system: &System) -> Vec<Term> {
    let (roots, below) = match system.basic {
        true => (system.defined(), system.constructors()),
        false => (every_symbol(system), every_symbol(system)),
    };
    let fillers = fillers(system, &below);
    let left_sides = system.rules.iter().map(|rule| rule.lhs.clone());
    let patterns = left_sides.chain(roots.into_iter().map(|f| system.general(f)));
    let patterns = distinct(patterns.filter(|pattern| !system.basic || system.is_basic(pattern)));
    let share = STARTS.div_ceil(patterns.len().max(1));
    let mut random = Random::new(0);
    distinct(patterns.iter().flat_map(|pattern| random.thin(instances(pattern, &fillers), share)))
}
