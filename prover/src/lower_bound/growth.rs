//! The search for the fastest growth that a family of start terms can be shown to have.

use surely_schema::Lower;
use surely_schema::lower_bound::Argument;

use super::counters::DOUBLING;
use super::explorer::{Explorer, View};
use super::loops::Loops;
use super::program::Program;
use super::seeds::Filling;
use super::survey::Survey;
use super::weights::{self, Target};
use super::{Evidence, Found, MOST_RULES_TO_EXPLORE};
use crate::budget::Budget;
use crate::rewriting::{System, Term};
use crate::solvers::lp::Allowance;

const HIGHEST_DEGREE: u32 = 4;
const MOST_LOOPS: usize = 60;
const LONGER_LOOPS: usize = 400;
const FUEL: usize = 120_000;
const ALLOWANCE: usize = 30_000_000;

/// Improves on a known lower bound, up to a limit.
pub struct Growth<'a> {
    system: &'a System,
    known: Option<Lower>,
    limit: Lower,
    allowance: Allowance<'a>,
    best: Option<Found>,
}

impl<'a> Growth<'a> {
    /// The system must have its fresh constant.
    pub fn new(system: &'a System, known: Option<Lower>, limit: Lower, budget: &'a Budget) -> Self {
        Self { system, known, limit, allowance: Allowance::new(ALLOWANCE, budget), best: None }
    }

    pub fn found(self) -> Option<Found> {
        self.best
    }

    pub fn is_linear_at_least(&self) -> bool {
        self.known.is_some()
    }

    fn is_done(&self) -> bool {
        self.known.is_some_and(|known| known.implies(self.limit)) || self.allowance.is_spent()
    }

    /// A decreasing loop is linear, or exponential if it leaves two copies.
    pub fn try_loops(&mut self, fresh: Term) {
        let mut loops = Loops::new(self.system, fresh, LONGER_LOOPS);
        for _ in 0..MOST_LOOPS {
            let Some(program) = loops.next() else { break };
            let start = program.states.len() - 1;
            if program.states[0].counters > 0 && program.is_small(start) {
                if program.states[0].copies().count() > 1 {
                    self.try_for(&program, start, Lower::NotPolynomial);
                }
                self.try_for(&program, start, Lower::Polynomial(1));
            }
            if self.is_done() || self.known.is_some() && !self.limit.implies(Lower::NotPolynomial) {
                break;
            }
        }
    }

    /// Explores each function under each choice of generators.
    pub fn try_states(&mut self, fresh: Term) {
        if self.is_done() || self.system.rules.len() > MOST_RULES_TO_EXPLORE {
            return;
        }
        let survey = Survey::new(self.system, fresh);
        for generators in survey.generators() {
            let mut explorer = Explorer::new(&survey, &generators, None, View::Counting, FUEL);
            let mut tried = Vec::new();
            for seed in explorer.seeds(Filling::Towers) {
                let Some(start) = explorer.explore(&seed) else { continue };
                let program = &explorer.program;
                if !tried.contains(&start) && program.may_start(start) && program.is_small(start) {
                    tried.push(start);
                    self.try_state(program, start);
                }
                if self.is_done() {
                    return;
                }
            }
        }
    }

    /// Tries the degree of the limit first. Without one, it goes up until there are no weights.
    fn try_state(&mut self, program: &Program, start: usize) {
        let reached = program.levels_from(start).concat();
        let states = || reached.iter().map(|&number| &program.states[number]);
        let has_branching = states()
            .flat_map(|state| &state.rounds)
            .flat_map(|round| &round.leaves)
            .any(|leaf| leaf.copies.len() > 1);
        if has_branching && self.try_for(program, start, Lower::NotPolynomial) {
            return;
        }
        if let Lower::Polynomial(limit) = self.limit {
            for degree in (1..=limit.min(HIGHEST_DEGREE)).rev() {
                self.try_for(program, start, Lower::Polynomial(degree));
            }
            return;
        }
        for degree in 1..=HIGHEST_DEGREE {
            let is_known = self.known.is_some_and(|known| known.implies(Lower::Polynomial(degree)));
            // The time of a fair ruin is a product, though it has no linear weight.
            if !is_known && !self.try_for(program, start, Lower::Polynomial(degree)) && degree > 1 {
                return;
            }
        }
    }

    /// Returns whether it has found this bound, which must be new and within the limit.
    fn try_for(&mut self, program: &Program, start: usize, lower: Lower) -> bool {
        if self.known.is_some_and(|known| known.implies(lower)) || !self.limit.implies(lower) {
            return false;
        }
        let target = match lower {
            Lower::Polynomial(degree) => {
                Target { argument: Argument::Growth, degree: degree as usize, power: None }
            }
            _ => Target { argument: Argument::Growth, degree: 1, power: Some(DOUBLING) },
        };
        let Some(bound) =
            weights::find(program, start, &program.levels_from(start), target, &self.allowance)
        else {
            return false;
        };
        self.known = Some(lower);
        self.best = Some(Found { lower, evidence: Evidence::LowerBound(bound) });
        true
    }
}
