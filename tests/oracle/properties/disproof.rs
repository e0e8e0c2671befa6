//! The trees of a disproof replay on instances of its states, and keep the weight.
//!
//! Nothing here is symbolic. Wildcards and counters are filled in before the first step, and the
//! weight of a copy is read off the term.

use num_traits::{One, Signed, Zero};
use serde_json::Value;

use super::{Property, Verdict};
use crate::Number;
use crate::claim::Lower;
use crate::interpreter::Interpreter;
use crate::json::{expect_only, index, indices, list, number, text};
use crate::random::Random;
use crate::samples;
use crate::system::System;
use crate::tally::Tally;
use crate::term::{Substitution, Term};

/// How many ways to fill the wildcards of a state are tried.
const FILLINGS: usize = 16;
/// How many layers beyond a state's floor are tried.
const LAYERS: usize = 4;
/// The variables from here on are the holes that copies leave.
const HOLES: usize = 1 << 20;

struct Counter {
    layer: Term,
    base: Term,
}

impl Counter {
    /// The largest number of layers around an instance of the base.
    fn layers(&self, term: &Term) -> Option<usize> {
        let rest = self.layer.matches(term).and_then(|mut matcher| matcher.remove(&0));
        let inner = rest.filter(|rest| rest.size() < term.size()).and_then(|t| self.layers(&t));
        inner.map(|n| n + 1).or_else(|| self.base.matches(term).map(|_| 0))
    }

    /// Whether each term has at most one number of layers.
    fn is_unambiguous(&self) -> bool {
        self.layer.unify(&self.base.map_variables(&|x| Term::variable(x + HOLES))).is_none()
    }
}

struct State<'a> {
    term: Term,
    slope: Number,
    offset: Number,
    floor: usize,
    tree: &'a Value,
}

impl State<'_> {
    fn weight(&self, layers: usize) -> Number {
        &self.slope * Number::from_integer(layers.into()) + &self.offset
    }
}

struct Leaf {
    probability: Number,
    /// The weight of each copy.
    weights: Vec<Number>,
}

impl Leaf {
    /// A copy without a positive weight is given up.
    fn weight(&self) -> Number {
        self.weights.iter().filter(|weight| weight.is_positive()).sum()
    }
}

/// What held in every round that was played.
struct Rounds {
    gain: bool,
    survive: bool,
}

struct Process<'a> {
    system: &'a System,
    counter: Option<Counter>,
    states: Vec<State<'a>>,
    /// What a wildcard may hold when a round begins.
    fillers: Vec<Term>,
}

pub fn examine(system: System, lower: Lower, disproof: &Value, tally: &mut Tally) -> Verdict {
    expect_only(disproof, &["constant", "counter", "start", "tree", "states"]);
    let interpreter = Interpreter::new(system.with_constant(&disproof["constant"]));
    let system = &interpreter.system;
    let process = Process::read(system, disproof);

    let start = system.read(&disproof["start"]);
    let leaves = process.play(&start, &disproof["tree"])?;
    let alive = leaves.iter().filter(|leaf| leaf.weight().is_positive());
    let entered: Number = alive.map(|leaf| &leaf.probability).sum();
    Property::Start
        .require(entered.is_positive() && (!system.basic || system.is_basic(&start)), || {
            format!("{} is no start term, or reaches no copy", system.show(&start))
        })?;

    let mut rounds = Rounds { gain: true, survive: true };
    for state in &process.states {
        process.rounds(state, &mut rounds)?;
    }
    Property::Gain.require(lower != Lower::NotAst || rounds.gain || rounds.survive, || {
        "some round gains no weight, and some leaf has none".into()
    })?;

    // Samples can miss a leaf that dies, so only a claim of Non-AST is held to the sharper test.
    let closed = lower == Lower::NotAst && !rounds.gain;
    let mut survival = interpreter.survival();
    for horizon in [3, 6, 12] {
        let Some(found) = survival.within(&start, horizon) else { break };
        Property::Survives.require(found.is_positive() && (!closed || found >= entered), || {
            let start = system.show(&start);
            format!("{start} takes {horizon} steps with probability at most {found}")
        })?;
    }

    tally.note("disproof");
    tally.note_if(process.counter.is_some(), "disproof with a counter");
    tally.note_if(process.states.len() > 1, "disproof with several states");
    tally.note_if(!system.innermost, "disproof for full rewriting");
    tally.note_if(!rounds.gain && !rounds.survive, "disproof of SAST alone");
    tally.note_if(lower == Lower::NotAst && !rounds.survive, "disproof of AST by gain");
    tally.note_if(closed, "disproof of AST by survival");
    Ok(())
}

impl<'a> Process<'a> {
    fn read(system: &'a System, disproof: &'a Value) -> Self {
        let counter = Some(&disproof["counter"]).filter(|counter| !counter.is_null());
        let counter = counter.map(|counter| {
            expect_only(counter, &["layer", "base"]);
            Counter { layer: system.read(&counter["layer"]), base: system.read(&counter["base"]) }
        });
        let state = |state: &'a Value| {
            expect_only(state, &["term", "slope", "offset", "floor", "tree"]);
            State {
                term: system.read(&state["term"]),
                slope: state["slope"].as_str().map_or_else(Number::zero, number),
                offset: number(text(&state["offset"])),
                floor: state.get("floor").map_or(0, index),
                tree: &state["tree"],
            }
        };
        let fillers =
            if system.innermost { samples::normal_forms(system) } else { samples::terms(system) };
        let states = list(&disproof["states"]).iter().map(state).collect();
        Self { system, counter, states, fillers }
    }

    fn counter(&self, state: &State) -> Option<&Counter> {
        (!state.slope.is_zero()).then(|| self.counter.as_ref().expect("a counter"))
    }

    /// The copies of a state with 0, 1, 2, … layers, and with the same wildcards. The first fillings
    /// have one filler everywhere, as non-linear left sides need.
    fn copies(&self, state: &State, filling: usize) -> Vec<Term> {
        let mut random = Random::new(filling as u64);
        let uniform = self.fillers.get(filling).filter(|_| filling < FILLINGS / 2);
        let mut fill = |pattern: &Term| -> Substitution {
            let mut filler = || uniform.cloned().unwrap_or_else(|| random.pick(&self.fillers));
            pattern.variables().into_iter().map(|x| (x, filler())).collect()
        };
        let wildcards = fill(&state.term);
        let Some(Counter { layer, base }) = self.counter(state) else {
            return vec![state.term.under(&wildcards)];
        };
        let around = |pattern: &Term, mut wildcards: Substitution, inner: &Term| {
            wildcards.insert(0, inner.clone());
            pattern.under(&wildcards)
        };
        let base = base.under(&fill(base));
        std::iter::successors(Some(base), |inner| Some(around(layer, fill(layer), inner)))
            .take(state.floor + LAYERS)
            .map(|counter| around(&state.term, wildcards.clone(), &counter))
            .collect()
    }

    /// The weight of a term as a copy of the state, if it is one.
    fn weigh(&self, state: &State, term: &Term) -> Option<Number> {
        let matcher = state.term.matches(term)?;
        let layers = self.counter(state).map_or(Some(0), |c| c.layers(matcher.get(&0)?))?;
        Some(state.weight(layers))
    }

    fn rounds(&self, state: &State, rounds: &mut Rounds) -> Verdict {
        let has_step = list(state.tree).iter().any(|node| node.get("step").is_some());
        Property::Replay.require(has_step, || "a round has no step".into())?;
        for filling in 0..FILLINGS {
            let mut first_changes = None;
            for copy in self.copies(state, filling) {
                let Some(before) = self.weigh(state, &copy).filter(Number::is_positive) else {
                    continue;
                };
                let shown = || self.system.show(&copy);
                let leaves = self.play(&copy, state.tree)?;
                let after: Number = leaves.iter().map(|l| &l.probability * l.weight()).sum();
                Property::Weight.require(after >= before, || {
                    format!("{} weighs {before}, and {after} after its round", shown())
                })?;
                rounds.gain &= after > before;
                rounds.survive &= leaves.iter().all(|leaf| leaf.weight().is_positive());

                let change = |leaf: &Leaf| leaf.weights.iter().sum::<Number>() - &before;
                let changes: Vec<Number> = leaves.iter().map(change).collect();
                let same = *first_changes.get_or_insert_with(|| changes.clone()) == changes;
                Property::Increment.require(
                    same || !self.counter.as_ref().is_some_and(Counter::is_unambiguous),
                    || format!("the change of the weight of {} depends on its counter", shown()),
                )?;
            }
        }
        Ok(())
    }

    fn play(&self, root: &Term, tree: &Value) -> Verdict<Vec<Leaf>> {
        let (mut pending, mut leaves) = (vec![(Number::one(), root.clone())], Vec::new());
        for node in list(tree) {
            expect_only(node, &["step", "leaf"]);
            let (probability, term) = pending.pop().expect("one tree");
            if let Some(step) = node.get("step") {
                let branches = self.step(&term, step)?.into_iter().rev();
                pending.extend(branches.map(|(p, reduct)| (p * &probability, reduct)));
            } else {
                leaves.push(Leaf { probability, weights: self.leaf(term, &node["leaf"])? });
            }
        }
        assert!(pending.is_empty(), "a tree lacks a node");
        Ok(leaves)
    }

    fn step(&self, term: &Term, step: &Value) -> Verdict<Vec<(Number, Term)>> {
        expect_only(step, &["position", "rule"]);
        let (position, number) = (indices(&step["position"]), index(&step["rule"]));
        let (system, rule) = (self.system, &self.system.rules[number]);
        let legal = |redex: &&Term| !rule.free && (!system.innermost || system.is_anf(redex));
        let matcher = term.get(&position).filter(legal).and_then(|redex| rule.lhs.matches(redex));
        let matcher = matcher.ok_or_else(|| {
            let term = system.show(term);
            Property::Replay
                .violated(format!("rule {number} is no counted step at {position:?} in {term}"))
        })?;
        let branch =
            |(p, r): &(Number, Term)| (p.clone(), term.replace(&position, r.under(&matcher)));
        Ok(rule.branches.iter().map(branch).collect())
    }

    /// Each copy is cut out once it is weighed, so that no symbol serves two copies.
    fn leaf(&self, mut term: Term, leaf: &Value) -> Verdict<Vec<Number>> {
        expect_only(leaf, &["copies"]);
        let mut weights = Vec::new();
        for (hole, copy) in (HOLES..).zip(list(&leaf["copies"])) {
            expect_only(copy, &["position", "state"]);
            let (position, state) = (indices(&copy["position"]), index(&copy["state"]));
            let weight = term.get(&position).and_then(|t| self.weigh(&self.states[state], t));
            weights.push(weight.ok_or_else(|| {
                let term = self.system.show(&term);
                Property::Replay.violated(format!("{term} has no state {state} at {position:?}"))
            })?);
            term = term.replace(&position, Term::variable(hole));
        }
        Ok(weights)
    }
}
