//! Runs a system, under the worst scheduler, to a finite horizon.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::rc::Rc;

use num_traits::{One, Zero};

use crate::Number;
use crate::system::System;
use crate::term::Term;

/// The most states that one question may add to a [`Memo`].
const STATES: usize = 200;
/// The most terms that [`Interpreter::reducts`] lists.
const REDUCTS: usize = 40;
/// No larger term is rewritten.
pub const SIZE: usize = 60;

/// One rewrite step: its rule, and the whole term after each branch.
pub struct Move {
    pub rule: usize,
    pub branches: Vec<(Number, Term)>,
}

pub struct Interpreter {
    pub system: System,
    moves: RefCell<HashMap<Term, Rc<[Move]>>>,
}

impl Interpreter {
    pub fn new(system: System) -> Self {
        Self { system, moves: RefCell::default() }
    }

    /// Every step that the strategy allows.
    pub fn moves(&self, term: &Term) -> Rc<[Move]> {
        if let Some(known) = self.moves.borrow().get(term) {
            return known.clone();
        }
        let mut moves = Vec::new();
        for (position, argument) in term.arguments().iter().enumerate() {
            for inner in self.moves(argument).iter() {
                let lift =
                    |(p, t): &(Number, Term)| (p.clone(), term.replace(&[position], t.clone()));
                let branches = inner.branches.iter().map(lift).collect();
                moves.push(Move { rule: inner.rule, branches });
            }
        }
        if moves.is_empty() || !self.system.innermost {
            for (index, rule) in self.system.rules.iter().enumerate() {
                let Some(matcher) = rule.lhs.matches(term) else { continue };
                let branches = rule.branches.iter().map(|(p, r)| (p.clone(), r.under(&matcher)));
                moves.push(Move { rule: index, branches: branches.collect() });
            }
        }
        let moves: Rc<[Move]> = moves.into();
        self.moves.borrow_mut().insert(term.clone(), moves.clone());
        moves
    }

    /// The term after each branch of each step.
    pub fn successors(&self, term: &Term) -> Vec<Term> {
        self.moves(term).iter().flat_map(|step| &step.branches).map(|(_, t)| t.clone()).collect()
    }

    /// The term and its nearest reducts, breadth first. No term that is `last` is rewritten.
    pub fn reducts(&self, term: &Term, last: impl Fn(&Term) -> bool) -> Vec<Term> {
        let (mut found, mut seen) = (vec![term.clone()], HashSet::from([term.clone()]));
        let mut next = 0;
        while next < found.len() && found.len() < REDUCTS {
            if found[next].size() <= SIZE && !last(&found[next]) {
                let reducts = self.successors(&found[next]).into_iter();
                found.extend(reducts.filter(|t| seen.insert(t.clone())));
            }
            next += 1;
        }
        found.truncate(REDUCTS);
        found
    }

    /// All the reducts, if the search for them is exhaustive.
    pub fn all_reducts(&self, term: &Term) -> Option<Vec<Term>> {
        let reducts = self.reducts(term, |_| false);
        is_exhaustive(&reducts).then_some(reducts)
    }

    /// Some of the terms that innermost rewriting of the arguments ends in.
    pub fn results(&self, term: &Term) -> Vec<Term> {
        let mut results = self.reducts(term, |t| self.system.is_anf(t));
        results.retain(|t| self.system.is_anf(t));
        results
    }

    /// All the results, if the search for them is exhaustive.
    pub fn all_results(&self, term: &Term) -> Option<Vec<Term>> {
        let reducts = self.reducts(term, |t| self.system.is_anf(t));
        let exhaustive = is_exhaustive(&reducts);
        exhaustive.then(|| reducts.into_iter().filter(|t| self.system.is_anf(t)).collect())
    }

    /// The probability that a run lasts until the horizon.
    pub fn survival(&self) -> Expectation<'_> {
        Expectation { at_horizon: Number::one(), ..Expectation::new(self, |_| Some(0), |_| None) }
    }

    /// `costⁿ`, where a step costs 1 if its rule is `counted`.
    pub fn cost(&self, counted: Vec<bool>) -> Expectation<'_> {
        Expectation::new(self, move |rule| Some(usize::from(counted[rule])), |_| None)
    }

    /// `Eⁿ[value]`: the expected value of the result, under innermost rewriting.
    pub fn of_result<'a>(&'a self, value: impl Fn(&Term) -> Number + 'a) -> Expectation<'a> {
        Expectation::new(self, |_| Some(0), move |t| self.system.is_anf(t).then(|| value(t)))
    }

    /// `Nⁿ[value]`: the expected value of the normal form, over the runs with `usable` rules only.
    pub fn of_outcome<'a>(
        &'a self,
        usable: &'a [bool],
        value: impl Fn(&Term) -> Number + 'a,
    ) -> Expectation<'a> {
        let payoff = move |t: &Term| self.system.is_normal(t).then(|| value(t));
        Expectation::new(self, |rule| usable[rule].then_some(0), payoff)
    }
}

fn is_exhaustive(reducts: &[Term]) -> bool {
    reducts.len() < REDUCTS && reducts.iter().all(|t| t.size() <= SIZE)
}

type Payoff<'a> = dyn Fn(&Term) -> Option<Number> + 'a;

/// The largest expected gain of a scheduler that has a limited number of steps.
pub struct Expectation<'a> {
    interpreter: &'a Interpreter,
    /// The gain of a step with this rule, if the rule may be used.
    gain: Box<dyn Fn(usize) -> Option<usize> + 'a>,
    /// The gain of reaching this term, if it ends the run.
    payoff: Box<Payoff<'a>>,
    /// The gain of a run that has taken all its steps.
    at_horizon: Number,
    memo: Memo<(Term, usize)>,
}

impl<'a> Expectation<'a> {
    fn new(
        interpreter: &'a Interpreter,
        gain: impl Fn(usize) -> Option<usize> + 'a,
        payoff: impl Fn(&Term) -> Option<Number> + 'a,
    ) -> Self {
        Self {
            interpreter,
            gain: Box::new(gain),
            payoff: Box::new(payoff),
            at_horizon: Number::zero(),
            memo: Memo::new(),
        }
    }

    /// The exact value at this horizon, unless it takes too many states or too large a term.
    pub fn within(&mut self, term: &Term, horizon: usize) -> Option<Number> {
        self.memo.refill();
        self.value(term, horizon)
    }

    /// The value at the farthest horizon in reach, which is a lower bound on the limit.
    pub fn at_least(&mut self, term: &Term) -> Number {
        let values = [2, 5, 12].into_iter().map_while(|horizon| self.within(term, horizon));
        values.last().unwrap_or_default()
    }

    fn value(&mut self, term: &Term, horizon: usize) -> Option<Number> {
        let state = (term.clone(), horizon);
        if let Some(known) = self.memo.get(&state) {
            return Some(known);
        }
        self.memo.admit(term)?;
        let mut best = Number::zero();
        if let Some(payoff) = (self.payoff)(term) {
            best = payoff;
        } else if horizon == 0 {
            best = self.at_horizon.clone();
        } else {
            for step in self.interpreter.moves(term).iter() {
                let Some(gain) = (self.gain)(step.rule) else { continue };
                let mut sum = Number::from_integer(gain.into());
                for (probability, reduct) in &step.branches {
                    add(&mut sum, probability, self.value(reduct, horizon - 1)?);
                }
                best = best.max(sum);
            }
        }
        Some(self.memo.keep(state, best))
    }
}

/// Adds a weighted value. Most values are 0, and rational arithmetic is slow.
pub fn add(sum: &mut Number, probability: &Number, value: Number) {
    if !value.is_zero() {
        *sum += probability * value;
    }
}

/// Known values, with a cap on how many states one question may add.
pub struct Memo<State> {
    values: HashMap<State, Number>,
    room: usize,
}

impl<State: Hash + Eq> Memo<State> {
    pub fn new() -> Self {
        Self { values: HashMap::new(), room: 0 }
    }

    pub fn refill(&mut self) {
        self.room = STATES;
    }

    pub fn get(&self, state: &State) -> Option<Number> {
        self.values.get(state).cloned()
    }

    /// Makes room for a state with this term, if the caps allow it.
    pub fn admit(&mut self, term: &Term) -> Option<()> {
        self.room = self.room.checked_sub(1)?;
        (term.size() <= SIZE).then_some(())
    }

    pub fn keep(&mut self, state: State, value: Number) -> Number {
        self.values.insert(state, value.clone());
        value
    }
}
