//! Lower bounds: the copies of some states rewrite to further copies, and a round loses no more
//! weight than it costs. The weight of a start term then bounds its cost from below.

mod counters;
mod round;
mod towers;
mod weights;

use std::{collections::HashSet, rc::Rc};

use num_traits::{One, Signed};
use surely_schema::lower_bound::{self as given, Argument, Instance, LowerBound};
use surely_schema::{Factor, Lower, Start, Symbol};

use crate::polynomial::{Polynomial, Rational};
use crate::rewriting::system::{System, root};
use crate::rewriting::term::{Term, build, nodes, variables};
use crate::trace::{Facts, Rewriting};
use crate::verdict::{Check, Rejection, pick};
use counters::{Counters, identity, is_linear};
use towers::{INSIDE, Towers};
use weights::{Round, is_below_ceiling};

/// The most counters that a state may have.
const COUNTERS: usize = 64;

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
    states: Vec<Rc<State<'a>>>,
    /// The symbol that stands for the first tower of each state.
    first_tower: usize,
    has_free_rules: bool,
}

/// Returns the strongest claim that follows. Adds the start terms and each state to `trace`.
pub fn check(
    system: System,
    given: &LowerBound,
    trace: Option<&mut Vec<Rewriting>>,
) -> Result<Lower, Rejection> {
    fn at(path: &str) -> impl FnOnce(String) -> Rejection {
        Rejection::at(path, "lower-bound")
    }
    let mut program = Program::read(system, given).map_err(at("lower_bound"))?;
    let (mut facts, mut shown) = (Facts::new(trace.is_some()), Vec::new());
    let (lower, title) = program.starts(given, &mut facts).map_err(at("lower_bound.start"))?;
    shown.push(Rewriting { title, lines: facts.take() });
    let top = given.states[given.start.state].level;
    for (number, state) in program.states.clone().iter().enumerate() {
        let argument = if state.given.level == top { given.argument } else { Argument::Growth };
        let title = program.sustains(state, argument, &mut facts);
        let title = title.map_err(at(&format!("lower_bound.states[{number}]")))?;
        shown.push(Rewriting { title: format!("State {number} is {title}:"), lines: facts.take() });
    }
    trace.into_iter().for_each(|trace| trace.append(&mut shown));
    Ok(lower)
}

impl<'a> Program<'a> {
    fn read(mut system: System<'a>, given: &'a LowerBound) -> Check<Self> {
        // A variable of the start term acts like a constant that no rule mentions.
        system.declare(
            given.constant.iter().map(|name| Symbol { name: name.clone(), arity: 0 }).collect(),
        )?;
        require!(given.bases.iter().all(|base| base.0.is_positive()), "a base is not positive");
        let layers =
            given.layers.iter().map(|layer| system.read(layer)).collect::<Check<Vec<_>>>()?;
        for layer in &layers {
            let wraps = layer.symbol().is_some()
                && HashSet::from_iter(variables(layer)) == HashSet::from([INSIDE]);
            require!(wraps, "the layer {} is no symbol around x0 alone", system.show(layer));
        }
        let (first_tower, has_free_rules) =
            (system.symbols.len(), system.rules.iter().any(|rule| rule.free));
        let most = given.states.iter().map(|state| state.towers.len()).max().unwrap_or(0);
        system.symbols.extend(vec![Symbol { name: "tower".into(), arity: 1 }; most]);
        let counters = Counters { bases: &given.bases, work: system.work };
        let repeats = layers.iter().map(|layer| variables(layer).count() > 1).collect();
        let towers =
            Towers { system, counters, layers, repeats, known: [].into(), symbols: [].into() };
        let mut program = Self { towers, states: vec![], first_tower, has_free_rules };
        for (number, state) in given.states.iter().enumerate() {
            let state =
                program.read_state(state).map_err(|reason| format!("state {number}: {reason}"))?;
            program.states.push(Rc::new(state));
        }
        Ok(program)
    }

    fn read_state(&self, given: &'a given::State) -> Check<State<'a>> {
        let Towers { system, counters, layers, repeats, .. } = &self.towers;
        require!(
            given.counters <= COUNTERS,
            "the number of counters exceeds the limit of {COUNTERS}"
        );
        let (term, mut wildcards) = (system.read(&given.term)?, HashSet::new());
        require!(variables(&term).all(|x| wildcards.insert(x)), "the term repeats a variable");
        let result = given.result.as_ref().map(|result| system.read(result)).transpose()?;
        require!(
            result.iter().flat_map(variables).all(|x| wildcards.contains(&x)),
            "the result has an extra variable"
        );
        let heights = given.towers.iter().map(|tower| {
            pick(layers, tower.layer, "layer")
                .and_then(|_| counters.natural(&tower.height, given.counters))
        });
        let heights = heights.collect::<Check<_>>()?;
        let weight = counters.read(&given.weight, given.counters)?;
        let ceiling = counters.read(&given.ceiling, given.counters)?;
        let may_evaluate_wildcards = result.is_none()
            && !self.has_free_rules
            && !given.towers.iter().any(|tower| repeats[tower.layer]);
        Ok(State { given, heights, term, result, weight, ceiling, may_evaluate_wildcards })
    }

    /// A state, and values for its counters in terms of this many others.
    fn instance(&self, of: &Instance, count: usize) -> Check<(Rc<State<'a>>, Vec<Polynomial>)> {
        let state = pick(&self.states, of.state, "state")?.clone();
        require!(
            of.counters.len() == state.given.counters,
            "state {} has another number of counters",
            of.state
        );
        let values = of.counters.iter().map(|value| self.towers.counters.natural(value, count));
        Ok((state, values.collect::<Check<_>>()?))
    }

    /// The term or result of a state, at values for its counters.
    fn instantiate(&mut self, state: &State, term: &Term, values: &[Polynomial]) -> Check<Term> {
        let built = self.with_towers(state, term, values)?;
        self.towers.merged(&built)
    }

    fn with_towers(&mut self, state: &State, term: &Term, values: &[Polynomial]) -> Check<Term> {
        let arguments = term.arguments.iter().map(|below| self.with_towers(state, below, values));
        let mut arguments = arguments.collect::<Check<Vec<_>>>()?;
        let Some(tower) = term.symbol().and_then(|f| f.index().checked_sub(self.first_tower))
        else {
            return build(term.head, arguments, self.towers.system.work);
        };
        let height = self.towers.counters.at(pick(&state.heights, tower, "tower")?, values)?;
        self.towers.tower(state.given.towers[tower].layer, height, arguments.remove(0))
    }

    /// The start terms are allowed, and of linear size if their growth matters.
    fn starts(&mut self, given: &LowerBound, facts: &mut Facts) -> Check<(Lower, String)> {
        let (state, values) = self.instance(&given.start, 1)?;
        let term = self.instantiate(&state, &state.term, &values)?;
        let Towers { system, counters, layers, repeats, known, .. } = &self.towers;
        let mut is_basic = system.is_start(&term);
        let mut is_small = true;
        for (layer, height) in nodes(&term).filter_map(|below| known.get(&below.symbol()?)) {
            system.work.spend(layers[*layer].size + height.size(), "the towers")?;
            is_basic &= !nodes(&layers[*layer]).any(|below| system.is_call(below));
            is_small &= is_linear(height) && !repeats[*layer];
        }
        require!(
            is_basic || system.setting.start == Start::All,
            "{} is not a basic start term",
            system.show(&term)
        );
        let weight = counters.at(&state.weight, &values)?;
        let lower = match (given.argument, counters.growth(&weight)?) {
            (Argument::Growth, growth) => {
                require!(is_small, "the size of {} is not linear", system.show(&term));
                growth.ok_or("the weight of the start terms does not grow")?
            }
            (Argument::Mean | Argument::Square, _) => Lower::NotSast,
            (Argument::Drift | Argument::Escape, _) => Lower::NotAst,
        };
        for layer in layers.iter().filter(|layer| layer.size > 2) {
            let name = system.name(root(layer));
            facts.add(|| format!("{name}^n wraps {} around x0, n times", system.show(layer)));
        }
        let (term, weight) = (system.show(&term), counters.show(&weight));
        Ok((
            lower,
            format!(
                "The slow inputs are {term}, in state {} with the weight {weight}.",
                given.start.state
            ),
        ))
    }

    /// Checks the round of each case of a state, and returns the state in words.
    fn sustains(&mut self, state: &State, argument: Argument, facts: &mut Facts) -> Check<String> {
        is_below_ceiling(&state.weight, &state.ceiling, argument, &self.towers.counters)?;
        let cases = self.cases(state.given)?;
        require!(cases.len() == state.given.rounds.len(), "there is not one round for each case");
        for (values, nodes) in cases.iter().zip(&state.given.rounds) {
            let root = self.instantiate(state, &state.term, values)?;
            let weight = self.towers.counters.at(&state.weight, values)?;
            facts.add(|| format!("With the weight {}:", self.towers.counters.show(&weight)));
            let leaves = self.leaves(state, root, nodes, facts)?;
            if let Some(result) = &state.result {
                let (result, system) =
                    (self.instantiate(state, result, values)?, &self.towers.system);
                for leaf in &leaves {
                    require!(
                        leaf.term == result,
                        "{} is not the result {}",
                        system.show(&leaf.term),
                        system.show(&result)
                    );
                }
            }
            let ceiling = self.towers.counters.at(&state.ceiling, values)?;
            Round { weight, ceiling, leaves: &leaves, is_stop: nodes.len() == 1 }
                .check(argument, &self.towers.counters)?;
        }
        let (mut shown, all) = (Vec::new(), identity(state.given.counters));
        for term in std::iter::once(&state.term).chain(&state.result) {
            let term = self.instantiate(state, term, &all)?;
            shown.push(self.towers.system.show(&term));
        }
        Ok(format!(
            "{}, with the weight {}",
            shown.join(", which reaches "),
            self.towers.counters.show(&state.weight)
        ))
    }

    /// The values of the counters in each case. Together they cover all natural numbers.
    fn cases(&self, state: &given::State) -> Check<Vec<Vec<Polynomial>>> {
        let (counters, mut open, mut cases) =
            (&self.towers.counters, vec![identity(state.counters)], Vec::new());
        for split in &state.splits {
            counters.work.spend(600 * (1 + state.counters), "the cases")?;
            let values = open.pop().ok_or("the splits have too many nodes")?;
            let is_counter =
                |x: &Factor| (x.argument as usize) < state.counters && x.coordinate == 0;
            require!(split.iter().all(is_counter), "a split is not of counters");
            let mut sum = Polynomial::default();
            split
                .iter()
                .try_for_each(|&x| sum.add_monomial(vec![x], Rational::one(), counters.work))?;
            let (first, second) = match split[..] {
                [] => {
                    cases.push(values);
                    continue;
                }
                [x] => ((x, Polynomial::default()), x),
                [x, y] if x != y => ((x, sum.clone()), y),
                _ => return Err("a split is not of one counter, or of two different ones".into()),
            };
            sum.add(&Polynomial::one(), &Rational::one(), counters.work)?;
            for (x, new) in [(second, sum), first] {
                let mut step = identity(state.counters);
                step[x.argument as usize] = new;
                open.push(
                    values.iter().map(|value| counters.at(value, &step)).collect::<Check<_>>()?,
                );
            }
        }
        require!(open.is_empty(), "the splits lack a case");
        Ok(cases)
    }
}
