//! Disproofs: each copy of a state rewrites to copies whose weight is no smaller in expectation,
//! and the weight changes by bounded steps. It then cannot reach 0 in finite expected time.

mod counter;
mod tree;

use num_traits::{Signed, Zero};
use surely_schema::{Lower, disproof::Disproof};

use crate::polynomial::{Rational, cost};
use crate::rewriting::system::System;
use crate::rewriting::term::Term;
use crate::trace::{Facts, Rewriting};
use crate::verdict::{Check, Rejection};
use counter::{COUNT, Counter, linear};
use tree::Walker;

/// A state. If `slope` is not 0, its `x0` is a counter with value `n >= floor`.
struct State {
    term: Term,
    slope: Rational,
    offset: Rational,
    floor: usize,
}

/// What a disproof has been checked against so far.
struct Process<'a> {
    system: &'a System<'a>,
    counter: Option<Counter>,
    states: Vec<State>,
}

/// Returns `Non-AST` if that follows, else `Non-SAST`. Adds each tree to `trace`.
pub fn check(
    system: &mut System,
    given: &Disproof,
    mut trace: Option<&mut Vec<Rewriting>>,
) -> Result<Lower, Rejection> {
    fn at(path: &str) -> impl FnOnce(String) -> Rejection {
        Rejection::at(path, "disproof")
    }
    let process = Process::read(system, given).map_err(at("disproof"))?;
    let mut facts = Facts::new(trace.is_some());
    process.starts(given, &mut facts).map_err(at("disproof.start"))?;
    if let Some(trace) = &mut trace {
        let title = "The start term reaches a state:".into();
        trace.push(Rewriting { title, lines: facts.take() });
    }
    let (mut grows, mut closed) = (true, true);
    for (number, state) in given.states.iter().enumerate() {
        let found = process.sustains(number, &state.tree, &mut facts);
        let (gains, survives) = found.map_err(at(&format!("disproof.states[{number}]")))?;
        (grows, closed) = (grows && gains, closed && survives);
        if let Some(trace) = &mut trace {
            trace.push(Rewriting { title: process.describe(number), lines: facts.take() });
        }
    }
    Ok(if grows || closed { Lower::NotAst } else { Lower::NotSast })
}

impl<'a> Process<'a> {
    fn read(system: &'a mut System, given: &Disproof) -> Check<Self> {
        require!(system.rules.iter().all(|rule| !rule.free), "the system has a free rule");
        // A variable of the start term acts like a constant that no rule mentions.
        let fresh = given
            .constant
            .iter()
            .map(|name| surely_schema::Symbol { name: name.clone(), arity: 0 });
        system.declare(fresh.collect())?;
        let counter =
            given.counter.as_ref().map(|given| Counter::read(system, given)).transpose()?;
        let states = given.states.iter().enumerate().map(|(number, state)| {
            let term = linear(system, &state.term)?;
            let slope = state.slope.as_ref().map(|slope| slope.0.clone()).unwrap_or_default();
            let state = State { term, slope, offset: state.offset.0.clone(), floor: state.floor };
            system.work.spend(8 * (cost(&state.slope) + cost(&state.offset)), "number size")?;
            state
                .is_well_formed(counter.is_some())
                .map_err(|reason| format!("state {number}: {reason}"))?;
            Ok(state)
        });
        Ok(Self { system, states: states.collect::<Check<_>>()?, counter })
    }

    /// Some outcome of the start term holds a copy with a positive weight.
    fn starts(&self, given: &Disproof, facts: &mut Facts) -> Check {
        let start = self.system.read(&given.start)?;
        require!(
            self.system.is_start(&start),
            "{} is not a basic start term",
            self.system.show(&start)
        );
        let leaves = Walker { process: self, counting: false, facts }.leaves(start, &given.tree)?;
        require!(
            leaves.iter().any(|leaf| leaf.survives),
            "no leaf holds a copy with a positive weight"
        );
        Ok(())
    }

    /// Checks that the tree of a state keeps its weight in expectation. Returns whether it gains
    /// weight, and whether every leaf holds a copy with a positive weight.
    fn sustains(
        &self,
        number: usize,
        tree: &[surely_schema::disproof::Node],
        facts: &mut Facts,
    ) -> Check<(bool, bool)> {
        let state = &self.states[number];
        require!(tree.len() > 1, "the tree has no step");
        let counter = self.counter.as_ref().filter(|_| !state.slope.is_zero());
        let root = match counter {
            Some(counter) => counter.instantiate(self.system, &state.term, state.floor)?,
            None => state.term.clone(),
        };
        let leaves =
            Walker { process: self, counting: counter.is_some(), facts }.leaves(root, tree)?;
        let mut expected = Rational::zero();
        for leaf in &leaves {
            let (before, after) = (&state.slope, &leaf.slope);
            require!(before == after, "a leaf has the slope {after}, not {before}");
            expected += &leaf.probability * &leaf.offset;
            self.system.work.spend(2 * cost(&expected), "number size")?;
        }
        let weight = state.weight(state.floor);
        require!(expected >= weight, "the expected weight {expected} is less than {weight}");
        facts.add(|| format!("Expected weight: {expected} >= {weight}"));
        Ok((expected > weight, leaves.iter().all(|leaf| leaf.survives)))
    }

    fn describe(&self, number: usize) -> String {
        let (State { term, slope, offset, floor }, system) = (&self.states[number], self.system);
        let state = format!("State {number} is {}", system.show(term));
        let Some(counter) = self.counter.as_ref().filter(|_| !slope.is_zero()) else {
            return format!("{state}, with weight {offset}:");
        };
        let (layer, base) = (system.show(&counter.layer), system.show(&counter.base));
        let weight = format!("{slope}*n + {offset}").replace("+ -", "- ");
        format!(
            "{state}, where x0 is n >= {floor} layers {layer} around {base}, with weight {weight}:"
        )
    }
}

impl State {
    fn weight(&self, count: usize) -> Rational {
        &self.slope * Rational::from_integer(count.into()) + &self.offset
    }

    /// The weight is positive exactly for the counts that the state's tree covers.
    fn is_well_formed(&self, has_counter: bool) -> Check {
        require!(self.term.symbol().is_some(), "the term is a variable");
        require!(!self.slope.is_negative(), "the slope is negative");
        let counts =
            has_counter && crate::rewriting::term::variables(&self.term).any(|x| x == COUNT);
        require!(self.slope.is_zero() || counts, "it has a slope, but no counter");
        require!(self.weight(self.floor).is_positive(), "the weight at the floor is not positive");
        let covered = self.floor == 0 || !self.weight(self.floor - 1).is_positive();
        require!(covered, "the weight below the floor is positive");
        Ok(())
    }
}
