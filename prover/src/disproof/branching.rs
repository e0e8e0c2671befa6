//! Branching processes that are not subcritical. Value iteration picks the scheduler's choices, and
//! a linear program then finds exact weights for a component of the states.

use surely_schema::disproof::{Copy, Disproof, Node, State};
use surely_schema::{Lower, Number};

use super::process::{Action, Process};
use super::{Found, start};
use crate::budget::Budget;
use crate::graph::components;
use crate::number::Q;
use crate::rewriting::{System, Term};
use crate::solvers::lp::Allowance;
use crate::solvers::{Constraints, Expression, Row, newton};

const ITERATIONS: usize = 400;
const MOST_COMPONENTS: usize = 40;

/// The step chosen for a state, with the probability and the copies of each outcome.
struct Choice {
    node: Node,
    leaves: Vec<(Q, Vec<Copy>)>,
}

pub fn find(system: &System, largest_state: usize, budget: &Budget) -> Option<Found> {
    let process = Process::explore(system, largest_state, budget);
    let worst = |action: &Action, values: &[f64]| {
        action.outcomes.iter().map(|o| values[o.1]).fold(1.0, f64::min)
    };
    let closed = iterate(&process, worst, |old, new| old.min(new));
    let found = closed.and_then(|weights| {
        best_component(system, &choose(&process, &weights, worst), &process, budget)
    });
    found.or_else(|| {
        let mean = |action: &Action, values: &[f64]| {
            action.outcomes.iter().map(|(p, t)| p.to_f64() * values[*t]).sum()
        };
        // Averaging with the old weight stops periodic processes from swinging.
        let weights = iterate(&process, mean, |old, new| (old + new) / 2.0)?;
        best_component(system, &choose(&process, &weights, mean), &process, budget)
    })
}

/// The weights of the states after many rounds, scaled to at most 1, unless they die out.
fn iterate(
    process: &Process,
    score: impl Fn(&Action, &[f64]) -> f64,
    update: fn(f64, f64) -> f64,
) -> Option<Vec<f64>> {
    let mut weights = vec![0.0; process.states.len()];
    weights
        .iter_mut()
        .zip(&process.actions)
        .for_each(|(w, actions)| *w = f64::from(!actions.is_empty()));
    for _ in 0..ITERATIONS {
        let (values, before) = (process.values(&weights), weights.clone());
        for (weight, actions) in weights.iter_mut().zip(&process.actions) {
            *weight = update(
                *weight,
                actions.iter().map(|action| score(action, &values)).fold(0.0, f64::max),
            );
        }
        let largest = weights.iter().copied().fold(0.0, f64::max);
        if largest <= 1e-3 {
            return None;
        }
        weights.iter_mut().for_each(|weight| *weight /= largest.max(1.0));
        if weights.iter().zip(before).all(|(new, old)| (new - old).abs() < 1e-10) {
            break;
        }
    }
    Some(weights)
}

fn choose(
    process: &Process,
    weights: &[f64],
    score: impl Fn(&Action, &[f64]) -> f64,
) -> Vec<Option<Choice>> {
    let values = process.values(weights);
    let choices = process.actions.iter().zip(weights).map(|(actions, &weight)| {
        let best =
            actions.iter().rev().max_by(|a, b| score(a, &values).total_cmp(&score(b, &values)))?;
        let leaves = best
            .outcomes
            .iter()
            .map(|(p, term)| (p.clone(), process.copies(*term, weights, &values)));
        (weight > 0.0).then(|| Choice { node: best.node.clone(), leaves: leaves.collect() })
    });
    choices.collect()
}

/// The strongest disproof among the components of the chosen process, and the smallest of those.
fn best_component(
    system: &System,
    choices: &[Option<Choice>],
    process: &Process,
    budget: &Budget,
) -> Option<Found> {
    let successors = choices.iter().map(|choice| {
        let copies = choice.iter().flat_map(|choice| &choice.leaves).flat_map(|leaf| &leaf.1);
        copies.map(|copy| copy.state).collect::<Vec<_>>()
    });
    let successors: Vec<_> = successors.collect();
    let mut cycles = components(&successors);
    cycles.retain(|states| states.len() > 1 || successors[states[0]].contains(&states[0]));
    cycles.sort_by_key(Vec::len);
    let mut weighed = Vec::new();
    for members in cycles.iter().take(MOST_COMPONENTS) {
        let choices = members.iter().map(|&state| Some(choices[state].as_ref()?.within(members)));
        let Some(choices) = choices.collect::<Option<Vec<_>>>() else { continue };
        if let Some(verdict) = weigh(&choices, budget) {
            weighed.push((verdict, choices, members));
        }
    }
    weighed.sort_by_key(|((lower, _), ..)| *lower != Lower::NotAst);
    weighed.into_iter().take(3).find_map(|((lower, weights), choices, members)| {
        let terms: Vec<Term> = members.iter().map(|&state| process.states[state].clone()).collect();
        let (start, tree) = start::reach(system, &terms)?;
        let states = terms.iter().zip(choices).zip(weights).map(|((term, choice), weight)| {
            let leaves = choice.leaves.into_iter().map(|(_, copies)| Node::Leaf { copies });
            let tree = std::iter::once(choice.node).chain(leaves).collect();
            State {
                term: term.to_flat(),
                slope: None,
                offset: Number(weight.to_big()),
                floor: 0,
                tree,
            }
        });
        let disproof = Disproof {
            constant: None,
            counter: None,
            start: start.to_flat(),
            tree,
            states: states.collect(),
        };
        Some(Found { disproof, lower })
    })
}

impl Choice {
    /// With only the copies of `members`, numbered as there.
    fn within(&self, members: &[usize]) -> Self {
        let local = |copy: &Copy| {
            Some(Copy { state: members.binary_search(&copy.state).ok()?, ..copy.clone() })
        };
        let leaves = self
            .leaves
            .iter()
            .map(|(p, copies)| (p.clone(), copies.iter().filter_map(local).collect()));
        Self { node: self.node.clone(), leaves: leaves.collect() }
    }
}

/// Positive weights that no choice loses in expectation, and what they refute.
fn weigh(choices: &[Choice], budget: &Budget) -> Option<(Lower, Vec<Q>)> {
    if choices.iter().flat_map(|choice| &choice.leaves).all(|(_, copies)| !copies.is_empty()) {
        return Some((Lower::NotAst, vec![Q::ONE; choices.len()]));
    }
    [Lower::NotAst, Lower::NotSast].into_iter().find_map(|lower| {
        let mut constraints = Constraints::default();
        constraints.candidate(0);
        let weights: Vec<_> = choices.iter().map(|_| constraints.circuit.unknown(1)).collect();
        for (choice, &weight) in choices.iter().zip(&weights) {
            let mut gain = Expression::default();
            gain.add_wire(weight, -&Q::ONE);
            for (probability, copies) in &choice.leaves {
                copies
                    .iter()
                    .for_each(|copy| gain.add_wire(weights[copy.state], probability.clone()));
            }
            constraints.push(Row::new(gain, (lower == Lower::NotAst).then_some(0)));
            constraints.push(Row::new(weight.into(), Some(0)));
        }
        let solution = newton::solve(&constraints, &Allowance::new(4_000_000, budget))?;
        Some((lower, weights.iter().map(|weight| solution.values[weight.0].clone()).collect()))
    })
}
