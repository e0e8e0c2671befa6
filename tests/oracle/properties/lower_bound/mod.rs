//! The rounds of a lower bound replay on small copies of its states, and no copy weighs more than
//! it costs.

mod rounds;
mod weights;

use num_traits::Signed;
use serde_json::Value;

use super::{Property, Verdict};
use crate::Number;
use crate::claim::Lower;
use crate::interpreter::Interpreter;
use crate::json::{expect_only, index, list, text};
use crate::polynomial::{Factor, Polynomial};
use crate::random::Random;
use crate::samples;
use crate::system::System;
use crate::tally::Tally;
use crate::term::{Substitution, Term};
use crate::towers::{Tower, Towers};

/// How many copies are tried for each case of a state.
const COPIES: usize = 6;
/// The counters of a case stay below this.
const COUNTERS: usize = 3;
/// The cost of a copy is exact if all its runs end within this many steps.
const HORIZON: usize = 12;
/// The weight of the start terms is compared here and at twice this value.
const FAR: usize = 1024;
/// `NON_POLY` must show as a growth of at least this degree.
const HIGH_DEGREE: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Argument {
    Growth,
    Mean,
    Square,
    Drift,
    Escape,
}

impl Argument {
    fn read(value: &Value) -> Self {
        match text(value) {
            "growth" => Self::Growth,
            "mean" => Self::Mean,
            "square" => Self::Square,
            "drift" => Self::Drift,
            "escape" => Self::Escape,
            other => panic!("the oracle does not know the argument `{other}`"),
        }
    }
}

struct State<'a> {
    level: usize,
    counters: usize,
    towers: Vec<Tower>,
    term: Term,
    result: Option<Term>,
    weight: Polynomial,
    ceiling: Polynomial,
    splits: &'a [Value],
    rounds: &'a [Value],
}

impl<'a> State<'a> {
    fn read(system: &System, state: &'a Value) -> Self {
        let fields = "level counters towers term result weight ceiling splits rounds";
        expect_only(state, &fields.split(' ').collect::<Vec<_>>());
        let tower = |tower: &Value| {
            expect_only(tower, &["layer", "height"]);
            (index(&tower["layer"]), Polynomial::read(&tower["height"]))
        };
        let towers: Vec<Tower> = list(&state["towers"]).iter().map(tower).collect();
        let system = system.clone().with_towers(towers.len());
        Self {
            level: index(&state["level"]),
            counters: index(&state["counters"]),
            towers,
            term: system.read(&state["term"]),
            result: state["result"].is_string().then(|| system.read(&state["result"])),
            weight: Polynomial::read(&state["weight"]),
            ceiling: Polynomial::read(&state["ceiling"]),
            splits: list(&state["splits"]),
            rounds: list(&state["rounds"]),
        }
    }

    /// The values of the counters in each case.
    fn cases(&self) -> Vec<Vec<Polynomial>> {
        let counter = |counter| Polynomial::of(Factor::Coordinate(counter, 0));
        let mut pending: Vec<Vec<Polynomial>> = vec![(0..self.counters).map(counter).collect()];
        let mut cases = Vec::new();
        for split in self.splits {
            let values = pending.pop().expect("one tree");
            let factors: Vec<Factor> = list(split).iter().map(|x| Factor::read(text(x))).collect();
            let sum =
                factors.iter().fold(Polynomial::default(), |s, &x| s.plus(&Polynomial::of(x)));
            let above = sum.clone().plus(&Polynomial::one());
            let subtrees = match factors[..] {
                [] => {
                    cases.push(values);
                    continue;
                }
                [x] => [(x, Polynomial::default()), (x, above)],
                [x, y] => [(x, sum), (y, above)],
                _ => panic!("a split has at most two counters"),
            };
            for (replaced, new) in subtrees.into_iter().rev() {
                let image = |x| if x == replaced { new.clone() } else { Polynomial::of(x) };
                pending.push(values.iter().map(|value| value.compose(image)).collect());
            }
        }
        assert!(pending.is_empty() && cases.len() == self.rounds.len(), "a round for each case");
        cases
    }
}

/// A state at numbers for its counters, with its wildcards filled.
struct Sample {
    /// The new counters of the case.
    counters: Vec<Number>,
    term: Term,
    result: Option<Term>,
    weight: Number,
    ceiling: Number,
}

struct Program<'a> {
    interpreter: &'a Interpreter,
    system: &'a System,
    towers: Towers<'a>,
    states: &'a [State<'a>],
    /// What a wildcard may hold when a round begins.
    fillers: Vec<Term>,
    tally: &'a mut Tally,
}

pub fn examine(system: System, lower: Lower, given: &Value, tally: &mut Tally) -> Verdict {
    expect_only(given, &["constant", "layers", "bases", "argument", "start", "states"]);
    let interpreter = &Interpreter::new(system.with_constant(&given["constant"]));
    let system = &interpreter.system;
    let states: &Vec<State> =
        &list(&given["states"]).iter().map(|state| State::read(system, state)).collect();
    let fillers =
        if system.innermost { samples::normal_forms(system) } else { samples::terms(system) };
    let towers = Towers::new(system, given);
    let mut program = Program { interpreter, system, towers, states, fillers, tally };

    let argument = Argument::read(&given["argument"]);
    let (start, counters) = program.instance(&given["start"]);
    program.start_terms(start, &counters, argument)?;
    program.claim(start, &counters, argument, lower)?;
    for state in states {
        program
            .state(state, if state.level == start.level { argument } else { Argument::Growth })?;
    }

    let tally = program.tally;
    tally.note("lower bound");
    tally.note(format!("lower bound by {}", text(&given["argument"])));
    tally.note_if(matches!(lower, Lower::Degree(2..)), "lower bound above linear");
    tally.note_if(lower == Lower::NotPolynomial, "lower bound above polynomial");
    tally.note_if(states.iter().any(|s| s.level < start.level), "lower bound with levels");
    tally.note_if(!system.innermost, "lower bound for full rewriting");
    Ok(())
}

fn whole(value: usize) -> Number {
    Number::from_integer(value.into())
}

impl<'a> Program<'a> {
    fn instance(&self, instance: &Value) -> (&'a State<'a>, Vec<Polynomial>) {
        expect_only(instance, &["state", "counters"]);
        let counters = list(&instance["counters"]).iter().map(Polynomial::read).collect();
        (&self.states[index(&instance["state"])], counters)
    }

    fn start_terms(&self, start: &State, counters: &[Polynomial], argument: Argument) -> Verdict {
        let mut sizes = Vec::new();
        for n in 0..4 {
            let values = self.towers.values(counters, &[whole(n)]);
            let Some(term) = self.towers.written_out(&start.term, &start.towers, &values) else {
                break;
            };
            Property::Start.require(!self.system.basic || self.system.is_basic(&term), || {
                format!("{} is no start term", self.system.show(&term))
            })?;
            sizes.push(term.size());
        }
        let is_linear = sizes.windows(3).all(|sizes| sizes[0] + sizes[2] == 2 * sizes[1]);
        Property::Start.require(is_linear || argument != Argument::Growth, || {
            format!("the start terms have the sizes {sizes:?}")
        })
    }

    /// The weight of the start terms is positive, and grows as fast as is claimed.
    fn claim(
        &self,
        start: &State,
        counters: &[Polynomial],
        argument: Argument,
        lower: Lower,
    ) -> Verdict {
        let weight =
            |n| self.towers.value(&start.weight, &self.towers.values(counters, &[whole(n)]));
        let near = weight(FAR);
        Property::Start.require(near.is_positive(), || "the start terms have no weight".into())?;
        let has_degree = |degree: u32| whole(4) * weight(2 * FAR) >= whole(3 << degree) * &near;
        let follows = match (argument, lower) {
            (Argument::Growth, Lower::Degree(degree)) => has_degree(degree),
            (Argument::Growth, Lower::NotPolynomial) => has_degree(HIGH_DEGREE),
            (Argument::Growth, _) | (Argument::Mean | Argument::Square, Lower::NotAst) => false,
            _ => true,
        };
        Property::Rate.require(follows, || format!("{argument:?} does not give {lower:?}"))
    }

    fn state(&mut self, state: &State, argument: Argument) -> Verdict {
        for (case, tree) in state.cases().iter().zip(state.rounds) {
            let nodes = list(tree);
            let outlines = self.outlines(state, case, nodes)?;
            for sample in self.samples(state, case) {
                self.runs(&sample, argument)?;
                let Some(leaves) = self.play(state, &sample, nodes, &outlines)? else { continue };
                let round = weights::Round { sample: &sample, leaves, is_stop: nodes.len() == 1 };
                round.examine(argument).map_err(|violation| {
                    let term = self.system.show(&sample.term);
                    violation.property.violated(format!("{term}: {}", violation.witness))
                })?;
                self.tally.note_if(!round.is_stop, "round of a lower bound");
            }
        }
        Ok(())
    }

    /// The first samples have one value for all counters, and one filler for all wildcards.
    fn samples(&self, state: &State, case: &[Polynomial]) -> Vec<Sample> {
        let sample = |number: usize| {
            let (mut random, is_uniform) = (Random::new(number as u64), number < COUNTERS);
            let counter = |_| whole(if is_uniform { number } else { random.below(COUNTERS) });
            let counters: Vec<Number> = (0..state.counters).map(counter).collect();
            let uniform = self.fillers.get(number).filter(|_| is_uniform);
            let filler = |x| (x, uniform.cloned().unwrap_or_else(|| random.pick(&self.fillers)));
            let wildcards: Substitution = state.term.variables().into_iter().map(filler).collect();
            let values = self.towers.values(case, &counters);
            let filled = |term: &Term| {
                Some(self.towers.written_out(term, &state.towers, &values)?.under(&wildcards))
            };
            let result = match &state.result {
                Some(result) => Some(filled(result)?),
                None => None,
            };
            Some(Sample {
                term: filled(&state.term)?,
                result,
                weight: self.towers.value(&state.weight, &values),
                ceiling: self.towers.value(&state.ceiling, &values),
                counters,
            })
        };
        (0..COPIES).filter_map(sample).collect()
    }

    /// What the state asserts about a copy, whatever its rounds are.
    fn runs(&mut self, sample: &Sample, argument: Argument) -> Verdict {
        let Sample { term, weight, .. } = sample;
        let shown = || self.system.show(term);
        let Some(lasts) = self.interpreter.survival().within(term, HORIZON) else { return Ok(()) };
        if argument != Argument::Growth && weight.is_positive() {
            let survives =
                lasts.is_positive() && (argument != Argument::Escape || lasts >= *weight);
            Property::Survives.require(survives, || {
                format!("{} weighs {weight}, and lasts with probability {lasts}", shown())
            })?;
            self.tally.note("copy that survives");
        }
        if lasts.is_positive() {
            return Ok(());
        }
        let cost = self.interpreter.cost(self.system.counted()).within(term, HORIZON);
        if let Some(cost) = cost.filter(|_| weight.is_positive()) {
            Property::Cost.require(cost >= *weight, || {
                format!("{} weighs {weight}, and costs {cost}", shown())
            })?;
            self.tally.note("copy with an exact cost");
        }
        if let Some(result) = &sample.result
            && let Some(reducts) = self.interpreter.all_reducts(term)
        {
            Property::Reached.require(reducts.contains(result), || {
                format!("{} does not reach {}", shown(), self.system.show(result))
            })?;
            self.tally.note("result of a lemma");
        }
        Ok(())
    }
}
