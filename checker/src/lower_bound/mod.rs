//! Lower bounds: the copies of some states rewrite to further copies, and a round loses no more
//! weight than it costs. The weight of a start term then bounds its cost from below.

mod counters;
mod round;
mod towers;
pub mod tree;
mod weights;

use std::collections::HashSet;

use num_traits::One;
use surely_schema::lower_bound::{self as given, Argument, Instance, LowerBound};
use surely_schema::{Factor, Lower, Start};

use crate::polynomial::{Polynomial, Rational};
use crate::rewriting::system::{System, root};
use crate::rewriting::term::{Term, build, nodes, variables};
use crate::trace::{Facts, Rewriting};
use crate::verdict::{Check, Rejection, pick};
use counters::{identity, is_linear};
use towers::Towers;
use tree::{Trees, read_each, walk};
use weights::{Round, is_below_ceiling};

const RULE: &str = "lower-bound";

/// The most counters that a state may have.
const COUNTERS: usize = 64;

/// A natural polynomial for each counter of a state.
type Values = [Polynomial];

/// A state, with its terms and polynomials read.
struct State<'a> {
    given: &'a given::State,
    heights: Vec<Polynomial>,
    term: Term,
    result: Option<Term>,
    weight: Polynomial,
    ceiling: Polynomial,
    /// Evaluating them would change a result, might never end by free steps, and might give the
    /// occurrences in a layer that repeats `x0` different values.
    may_evaluate_wildcards: bool,
}

struct Program<'a> {
    towers: Towers<'a>,
    states: &'a [State<'a>],
    facts: Facts,
}

/// Returns the strongest claim that follows. Adds the start terms and each state to `trace`.
pub fn check(system: System, given: &LowerBound, trace: Trees) -> Result<Lower, Rejection> {
    let is_relative = system.rules.iter().any(|rule| rule.free);
    let towers = Towers::read(system, given).map_err(Rejection::at("lower_bound", RULE))?;
    let states = read_each(&given.states, |state| read_state(&towers, state, is_relative));
    let states = &states.map_err(Rejection::at("lower_bound", RULE))?;
    let mut program = Program { towers, states, facts: Facts::new(trace.is_some()) };
    let (lower, words) = program.starts(given).map_err(Rejection::at("lower_bound.start", RULE))?;
    let title = format!("The slow inputs are {words}.");
    let mut shown = vec![Rewriting { title, lines: program.facts.take() }];
    let top = given.states[given.start.state].level;
    for (number, state) in states.iter().enumerate() {
        let argument = if state.given.level == top { given.argument } else { Argument::Growth };
        let place = format!("lower_bound.states[{number}]");
        let words = program.sustains(state, argument).map_err(Rejection::at(&place, RULE))?;
        let title = format!("State {number} is {words}:");
        shown.push(Rewriting { title, lines: program.facts.take() });
    }
    trace.into_iter().for_each(|trace| trace.append(&mut shown));
    Ok(lower)
}

/// A system is relative if it has a free rule.
fn read_state<'a>(towers: &Towers, given: &'a given::State, is_relative: bool) -> Check<State<'a>> {
    let (Towers { system, counters, repeats, .. }, count) = (towers, given.counters);
    require!(count <= COUNTERS, "the number of counters exceeds the limit of {COUNTERS}");
    let (term, mut wildcards) = (system.read(&given.term)?, HashSet::new());
    require!(variables(&term).all(|x| wildcards.insert(x)), "the term repeats a variable");
    let result = given.result.as_ref().map(|result| system.read(result)).transpose()?;
    let is_closed = result.iter().flat_map(variables).all(|x| wildcards.contains(&x));
    require!(is_closed, "the result has an extra variable");
    let (mut heights, mut may_evaluate_wildcards) = (Vec::new(), result.is_none() && !is_relative);
    for tower in &given.towers {
        may_evaluate_wildcards &= !pick(repeats, tower.layer, "layer")?;
        heights.push(counters.natural(&tower.height, count)?);
    }
    let weight = counters.read(&given.weight, count)?;
    let ceiling = counters.read(&given.ceiling, count)?;
    Ok(State { given, heights, term, result, weight, ceiling, may_evaluate_wildcards })
}

impl<'a> Program<'a> {
    /// A state, and values for its counters in terms of this many others.
    fn instance(&self, of: &Instance, count: usize) -> Check<(&'a State<'a>, Vec<Polynomial>)> {
        let state = pick(self.states, of.state, "state")?;
        let fits = of.counters.len() == state.given.counters;
        require!(fits, "state {} has another number of counters", of.state);
        let values = of.counters.iter().map(|value| self.towers.counters.natural(value, count));
        Ok((state, values.collect::<Check<_>>()?))
    }

    /// The term or result of a state, at values for its counters.
    fn instantiate(&mut self, state: &State, term: &Term, values: &Values) -> Check<Term> {
        let built = self.with_towers(state, term, values)?;
        self.towers.merged(&built)
    }

    /// The same, but not yet merged.
    fn with_towers(&mut self, state: &State, term: &Term, values: &Values) -> Check<Term> {
        let arguments = term.arguments.iter().map(|below| self.with_towers(state, below, values));
        let mut arguments = arguments.collect::<Check<Vec<_>>>()?;
        let tower = term.symbol().and_then(|f| f.index().checked_sub(self.towers.first));
        let Some(tower) = tower else {
            return build(term.head, arguments, self.towers.system.work);
        };
        let height = self.towers.counters.at(pick(&state.heights, tower, "tower")?, values)?;
        self.towers.tower(state.given.towers[tower].layer, height, arguments.remove(0))
    }

    /// The start terms are allowed, and of linear size if their growth matters. Returns the claim
    /// that follows, and the terms in words.
    fn starts(&mut self, given: &LowerBound) -> Check<(Lower, String)> {
        let (state, values) = self.instance(&given.start, 1)?;
        let term = self.instantiate(state, &state.term, &values)?;
        let Towers { system, counters, layers, repeats, .. } = &self.towers;
        let (mut is_basic, mut is_small) = (system.is_start(&term), true);
        for (layer, height) in nodes(&term).filter_map(|below| self.towers.of(below)) {
            system.work.spend(layers[*layer].size + height.size(), "the towers")?;
            is_basic &= !nodes(&layers[*layer]).any(|below| system.is_call(below));
            is_small &= is_linear(height) && !repeats[*layer];
        }
        let (term, is_start) = (system.show(&term), is_basic || system.setting.start == Start::All);
        require!(is_start, "{term} is not a basic start term");
        let weight = counters.at(&state.weight, &values)?;
        let lower = match (given.argument, counters.growth(&weight)?) {
            (Argument::Growth, growth) => {
                require!(is_small, "the size of {term} is not linear");
                growth.ok_or("the weight of the start terms does not grow")?
            }
            (Argument::Mean | Argument::Square, _) => Lower::NotSast,
            (Argument::Drift | Argument::Escape, _) => Lower::NotAst,
        };
        for layer in layers.iter().filter(|layer| layer.size > 2) {
            let name = system.name(root(layer));
            self.facts.add(|| format!("{name}^n wraps {} around x0, n times", system.show(layer)));
        }
        let (number, weight) = (given.start.state, counters.show(&weight));
        Ok((lower, format!("{term}, in state {number} with the weight {weight}")))
    }

    /// Checks the round of each case of a state, and returns the state in words.
    fn sustains(&mut self, state: &State, argument: Argument) -> Check<String> {
        let counters = self.towers.counters;
        is_below_ceiling(state, argument, counters)?;
        let cases = self.cases(state.given)?;
        require!(cases.len() == state.given.rounds.len(), "there is not one round for each case");
        for (values, tree) in cases.iter().zip(&state.given.rounds) {
            let root = self.with_towers(state, &state.term, values)?;
            let weight = counters.at(&state.weight, values)?;
            self.facts.add(|| format!("With the weight {}:", counters.show(&weight)));
            let leaves = self.leaves(state, root, tree)?;
            if let Some(result) = &state.result {
                let result = self.instantiate(state, result, values)?;
                let show = |term| self.towers.system.show(term);
                for term in leaves.iter().map(|(path, _)| &path.term) {
                    require!(*term == result, "{} is not the result {}", show(term), show(&result));
                }
            }
            let ceiling = counters.at(&state.ceiling, values)?;
            Round { weight, ceiling, leaves, counters }.check(argument, tree.len() == 1)?;
        }
        let (mut shown, all) = (Vec::new(), identity(state.given.counters));
        for term in std::iter::once(&state.term).chain(&state.result) {
            let term = self.instantiate(state, term, &all)?;
            shown.push(self.towers.system.show(&term));
        }
        let terms = shown.join(", which reaches ");
        Ok(format!("{terms}, with the weight {}", counters.show(&state.weight)))
    }

    /// The values of the counters in each case. Together they cover all natural numbers.
    fn cases(&self, state: &given::State) -> Check<Vec<Vec<Polynomial>>> {
        let (counters, count) = (self.towers.counters, state.counters);
        walk(identity(count), &state.splits, &mut |values, split| {
            counters.work.spend(600 * (1 + count), "the cases")?;
            let is_counter = |x: &Factor| (x.argument as usize) < count && x.coordinate == 0;
            require!(split.iter().all(is_counter), "a split is not of counters");
            let mut sum = Polynomial::default();
            split.iter().try_for_each(|&x| sum.add_monomial(vec![x], One::one(), counters.work))?;
            let with = |x: Factor, new: Polynomial| -> Check<Vec<_>> {
                let mut step = identity(count);
                step[x.argument as usize] = new;
                values.iter().map(|value| counters.at(value, &step)).collect()
            };
            let (first, last) = match split[..] {
                [] => return Ok(vec![]),
                [x] => (with(x, Polynomial::default())?, x),
                [x, y] if x != y => (with(x, sum.clone())?, y),
                _ => return Err("a split is not of one counter, or of two different ones".into()),
            };
            sum.add(&Polynomial::one(), &Rational::one(), counters.work)?;
            Ok(vec![first, with(last, sum)?])
        })
    }
}
