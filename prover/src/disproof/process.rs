//! The system as a branching process with choices: a state is a call, and its outcomes fall apart
//! into further states.

use rustc_hash::FxHashMap;
use surely_schema::disproof::{Copy, Node};

use super::start::seeds;
use super::tree::{LARGEST_TERM, linear, may_be_redex, moves};
use crate::budget::Budget;
use crate::number::Q;
use crate::rewriting::{System, Term};

const MOST_STATES: usize = 300;
const MOST_ACTIONS: usize = 6;

/// A step from a state, with the probability and the entry in `Process::terms` of each outcome.
pub struct Action {
    pub node: Node,
    pub outcomes: Vec<(Q, usize)>,
}

/// One way to read a term: as a copy of a state or of none, with other terms at these positions.
struct Reading {
    state: Option<usize>,
    parts: Vec<(Vec<usize>, usize)>,
}

#[derive(Default)]
pub struct Process {
    /// Linear terms, whose variables stand for any normal form.
    pub states: Vec<Term>,
    /// The actions of the states that were explored.
    pub actions: Vec<Vec<Action>>,
    /// The readings of each term. Its parts come before it.
    terms: Vec<Vec<Reading>>,
    largest_state: usize,
    state_numbers: FxHashMap<Term, usize>,
    term_numbers: FxHashMap<Term, usize>,
}

impl Process {
    /// Explores the states that start terms reach, nearest first.
    pub fn explore(system: &System, largest_state: usize, budget: &Budget) -> Self {
        let mut process = Self { largest_state, ..Self::default() };
        for seed in seeds(system) {
            process.state(&seed);
        }
        while process.actions.len() < process.states.len().min(MOST_STATES) && !budget.is_over() {
            let state = process.states[process.actions.len()].clone();
            let steps = moves(system, &state, |below| may_be_redex(system, below)).into_iter();
            let actions = steps.take(MOST_ACTIONS).map(|step| {
                let outcomes =
                    step.outcomes.into_iter().map(|(p, term)| (p, process.term(system, &term)));
                Action { node: step.node, outcomes: outcomes.collect() }
            });
            let actions = actions.collect();
            process.actions.push(actions);
        }
        process
    }

    fn state(&mut self, term: &Term) -> Option<usize> {
        if term.size() > self.largest_state {
            return None;
        }
        let number = self.state_numbers.entry(linear(term, 0)).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() - 1
        });
        Some(*number)
    }

    /// A call is a state as it stands, or as far down as a left side looks, or no state at all.
    fn term(&mut self, system: &System, term: &Term) -> usize {
        if let Some(&known) = self.term_numbers.get(term) {
            return known;
        }
        let mut cuts = Vec::new();
        if term.size() <= 4 * LARGEST_TERM {
            let arguments = term.arguments().iter().enumerate().map(|(i, below)| (vec![i], below));
            cuts.push((None, arguments.collect()));
            if system.is_call(term) {
                cuts.push((self.state(term), vec![]));
                for &rule in system.rules_of(term.root()).iter().take(2 * MOST_ACTIONS) {
                    let mut parts = Vec::new();
                    let general = cut(term, &system.rules[rule].lhs, &mut vec![], &mut parts);
                    cuts.push((self.state(&general), parts));
                }
            }
        }
        let readings = cuts.into_iter().map(|(state, parts): (_, Vec<(Vec<usize>, &Term)>)| {
            let parts =
                parts.into_iter().filter(|(_, part)| part.subterms().any(|t| system.is_call(t)));
            Reading {
                state,
                parts: parts.map(|(position, part)| (position, self.term(system, part))).collect(),
            }
        });
        let readings = readings.collect();
        self.terms.push(readings);
        self.term_numbers.insert(term.clone(), self.terms.len() - 1);
        self.terms.len() - 1
    }

    /// The greatest total weight of the copies in each term.
    pub fn values(&self, weights: &[f64]) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.terms.len());
        for readings in &self.terms {
            values.push(
                readings.iter().map(|reading| reading.value(weights, &values)).fold(0.0, f64::max),
            );
        }
        values
    }

    /// The copies in the heaviest reading of a term, inner ones first.
    pub fn copies(&self, term: usize, weights: &[f64], values: &[f64]) -> Vec<Copy> {
        let is_best = |reading: &&Reading| {
            values[term] > 0.0 && reading.value(weights, values) >= values[term]
        };
        let Some(best) = self.terms[term].iter().rfind(is_best) else { return vec![] };
        let inner = best.parts.iter().flat_map(|(above, part)| {
            let copies = self.copies(*part, weights, values).into_iter();
            copies.map(|copy| Copy { position: [&above[..], &copy.position].concat(), ..copy })
        });
        let own = best
            .state
            .filter(|&state| weights[state] > 0.0)
            .map(|state| Copy { position: vec![], state });
        inner.chain(own).collect()
    }
}

impl Reading {
    fn value(&self, weights: &[f64], values: &[f64]) -> f64 {
        self.state.map_or(0.0, |state| weights[state])
            + self.parts.iter().map(|part| values[part.1]).sum::<f64>()
    }
}

/// The term with a variable wherever `lhs` has one. Collects what stood there.
fn cut<'a>(
    term: &'a Term,
    lhs: &Term,
    at: &mut Vec<usize>,
    parts: &mut Vec<(Vec<usize>, &'a Term)>,
) -> Term {
    if lhs.variable().is_some() {
        parts.push((at.clone(), term));
        return Term::var(0);
    }
    if term.head() != lhs.head() {
        return term.clone();
    }
    let arguments =
        term.arguments().iter().zip(lhs.arguments()).enumerate().map(|(i, (below, pattern))| {
            at.push(i);
            let general = cut(below, pattern, at, parts);
            at.pop();
            general
        });
    Term::new(term.head(), arguments.collect())
}
