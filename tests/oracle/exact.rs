//! The exact cost of a term that reaches few others, under a scheduler that is worst or nearly so.

use std::collections::HashMap;

use num_traits::{One, ToPrimitive, Zero};

use crate::Number;
use crate::interpreter::{Interpreter, SIZE};
use crate::term::Term;

const MOST_TERMS: usize = 90;
const ROUNDS: usize = 400;

/// A step: its cost, and the probability of each next term.
type Step = (Number, Vec<(Number, usize)>);

pub enum Cost {
    Finite(Number),
    Infinite,
}

/// The cost under one scheduler, which no certified bound may be below. Nothing, if the term
/// reaches too many others. `costs` has the cost of each rule.
pub fn cost(interpreter: &Interpreter, costs: &[Number], start: &Term) -> Option<Cost> {
    let steps = explore(interpreter, costs, start)?;
    let chosen = worst_choices(&steps);
    let paying = reaching(&chosen, |term| chosen[term].is_some_and(|step| !step.0.is_zero()));
    // A run that reaches no cost any more is as good as over.
    let ending = reaching(&chosen, |term| !paying[term]);
    let doomed = reaching(&chosen, |term| !ending[term]);
    if doomed[0] {
        return Some(Cost::Infinite);
    }
    let live = chosen.iter().enumerate().map(|(n, step)| step.filter(|_| paying[n] && !doomed[n]));
    Some(Cost::Finite(solve(&Vec::from_iter(live))))
}

/// The steps of each reachable term. The start term comes first.
fn explore(interpreter: &Interpreter, costs: &[Number], start: &Term) -> Option<Vec<Vec<Step>>> {
    let (mut terms, mut numbers) = (vec![start.clone()], HashMap::from([(start.clone(), 0)]));
    let mut steps = Vec::new();
    while let Some(term) = terms.get(steps.len()).cloned() {
        if terms.len() > MOST_TERMS || term.size() > SIZE {
            return None;
        }
        let mut own = Vec::new();
        for step in interpreter.moves(&term).iter() {
            let mut branches = Vec::new();
            for (probability, next) in &step.branches {
                let number = *numbers.entry(next.clone()).or_insert_with(|| {
                    terms.push(next.clone());
                    terms.len() - 1
                });
                branches.push((probability.clone(), number));
            }
            own.push((costs[step.rule].clone(), branches));
        }
        steps.push(own);
    }
    Some(steps)
}

/// Value iteration in floating point. It only picks the scheduler.
fn worst_choices(steps: &[Vec<Step>]) -> Vec<Option<&Step>> {
    let (mut values, mut chosen) =
        (vec![0.0; steps.len()], Vec::from_iter(steps.iter().map(|own| own.first())));
    let float = |number: &Number| number.to_f64().expect("a small number");
    for _ in 0..ROUNDS {
        for (term, own) in steps.iter().enumerate().rev() {
            for step in own {
                let rest: f64 = step.1.iter().map(|(p, next)| float(p) * values[*next]).sum();
                if float(&step.0) + rest > values[term] + 1e-12 {
                    (values[term], chosen[term]) = (float(&step.0) + rest, Some(step));
                }
            }
        }
    }
    chosen
}

/// The terms that can reach a `goal`.
fn reaching(chosen: &[Option<&Step>], goal: impl Fn(usize) -> bool) -> Vec<bool> {
    let mut found = Vec::from_iter((0..chosen.len()).map(goal));
    for _ in 0..chosen.len() {
        for (term, step) in chosen.iter().enumerate() {
            found[term] |= step.is_some_and(|step| step.1.iter().any(|(_, next)| found[*next]));
        }
    }
    found
}

/// Eliminates the terms from the last to the first, and returns the cost of the first.
fn solve(chosen: &[Option<&Step>]) -> Number {
    let count = chosen.len();
    let mut rows = vec![vec![Number::zero(); count + 1]; count];
    for (row, step) in rows.iter_mut().zip(chosen) {
        if let Some((cost, branches)) = step {
            row[count] = cost.clone();
            branches.iter().for_each(|(probability, next)| row[*next] += probability);
        }
    }
    loop {
        let mut last = rows.pop().expect("the row of the start term");
        let term = rows.len();
        let leaving = Number::one() - std::mem::take(&mut last[term]);
        last.iter_mut().filter(|entry| !entry.is_zero()).for_each(|entry| *entry /= &leaving);
        if term == 0 {
            return last.swap_remove(count);
        }
        for row in rows.iter_mut().filter(|row| !row[term].is_zero()) {
            let share = std::mem::take(&mut row[term]);
            let nonzero = row.iter_mut().zip(&last).filter(|(_, entry)| !entry.is_zero());
            nonzero.for_each(|(sum, entry)| *sum += &share * entry);
        }
    }
}
