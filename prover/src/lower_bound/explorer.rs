//! Finds the states that a call leads to, by running it with towers for its values.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use surely_schema::Factor;

use super::counters::{identity, split};
use super::lemmas::Regions;
use super::program::{Program, Round, State};
use super::survey::{Generators, Survey};
use super::towers::Towers;
use crate::ordering::Form;
use crate::rewriting::{Sort, Term};

const MOST_STATES: usize = 70;
const MOST_CASES: usize = 90;
const DEEPEST_SPLIT: usize = 12;

/// How calls are generalised to states.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    /// A random argument is cut off, and a height that varies is a counter.
    Counting,
    /// A random argument stays in the state, so that what it draws reaches its caller.
    Nested,
    /// The same, and the outermost redex comes first, so that a random argument is copied.
    Lazy,
    /// Small heights stay as they are, and larger ones end the run.
    Concrete,
}

impl View {
    /// Whether a random argument stays in the state.
    pub fn nests(self) -> bool {
        matches!(self, Self::Nested | Self::Lazy)
    }
}

/// Why a round could not be played to its end.
pub enum Halt {
    Split(Vec<Factor>),
    Failed,
}

pub struct Explorer<'a> {
    pub survey: &'a Survey<'a>,
    pub program: Program<'a>,
    pub view: View,
    pub layer_of: BTreeMap<Sort, usize>,
    /// The states without a result, by their term.
    pub numbers: FxHashMap<Term, usize>,
    pub lemmas: FxHashMap<Term, Regions>,
    /// The constant heights that each tower of each shape has had.
    pub constants: FxHashMap<(Term, usize), BTreeSet<i64>>,
    /// How many more nodes may be played, and steps be sampled.
    pub fuel: usize,
}

impl<'a> Explorer<'a> {
    /// `nesting` is a layer that is a call, whose towers are states of their own.
    pub fn new(
        survey: &'a Survey,
        generators: &Generators,
        nesting: Option<Term>,
        view: View,
        fuel: usize,
    ) -> Self {
        let towers =
            Towers::new(survey.system, generators.values().cloned().chain(nesting).collect());
        let (numbers, lemmas, constants) = Default::default();
        let layer_of = generators.keys().copied().zip(0..).collect();
        Self {
            survey,
            program: Program { towers, states: vec![] },
            view,
            layer_of,
            numbers,
            lemmas,
            constants,
            fuel,
        }
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.fuel = self.fuel.saturating_sub(work);
        if self.fuel == 0 { Err(Halt::Failed) } else { Ok(()) }
    }

    /// Explores the state of a call and all that it reaches, and returns its number.
    pub fn explore(&mut self, seed: &Term) -> Option<usize> {
        let start = self.state_for(seed)?.state;
        let (mut open, mut explored) = (std::collections::VecDeque::from([start]), 0);
        while let Some(number) = open.pop_front() {
            if !self.program.states[number].rounds.is_empty() {
                continue;
            }
            explored += 1;
            if explored > MOST_STATES
                || self.is_too_high(number)
                || self.find_rounds(number).is_none()
            {
                let state = &mut self.program.states[number];
                (state.splits, state.rounds) =
                    (vec![vec![]], vec![Round::stop(identity(state.counters))]);
            }
            open.extend(self.program.states[number].copies().map(|copy| copy.state));
        }
        Some(start)
    }

    fn is_too_high(&self, number: usize) -> bool {
        self.view == View::Concrete && self.program.states[number].counters > 0
    }

    /// Splits a state into cases until each has a round. A lemma fails if one has none.
    pub fn find_rounds(&mut self, number: usize) -> Option<()> {
        let State { term, counters, result, .. } = self.program.states[number].clone();
        let (mut open, mut splits, mut rounds) =
            (vec![(identity(counters), 0)], Vec::new(), Vec::new());
        while let Some((values, depth)) = open.pop() {
            match self.round(&term, result.as_ref(), &values) {
                Ok(round) => rounds.push(round),
                Err(Halt::Split(of)) if depth < DEEPEST_SPLIT && splits.len() < 2 * MOST_CASES => {
                    let cases: [Vec<Form>; 2] = split(&values, counters, &of)?;
                    open.extend(cases.into_iter().rev().map(|case| (case, depth + 1)));
                    splits.push(of);
                    continue;
                }
                Err(_) if result.is_some() => return None,
                Err(_) => rounds.push(Round::stop(values)),
            }
            splits.push(vec![]);
        }
        let state = &mut self.program.states[number];
        (state.splits, state.rounds) = (splits, rounds);
        Some(())
    }
}
