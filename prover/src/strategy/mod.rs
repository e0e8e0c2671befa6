//! The order in which processors are tried.

mod adps;
mod almost_sure;
mod bounds;
mod lower;
mod orderings;
mod routes;
mod techniques;

use surely_schema::{Bound, Goal, Lower, Upper, proof::Step};

use crate::budget::Budget;
use crate::lower_bound::Found;
use crate::rewriting::{Subproblem, System};
pub use adps::MOST_ADPS;
use bounds::{ANY_POLYNOMIAL, Bounds};
use lower::LowerSide;

pub const HIGHEST_EFFORT: u32 = 12;

/// Searches for the strongest answer: what is cheap first, and then at each level of effort.
pub fn search(system: &System, plan: &Plan, listener: &mut dyn Listener) {
    let (mut bounds, mut lower) = (Bounds::new(system, plan), LowerSide::new(system, plan));
    let is_about_cost = system.setting.goal == Goal::Complexity;
    bounds.improve(Round::new(Bound::Finite, 0, plan), None, listener);
    if bounds.best.is_none() {
        lower.try_disproof(listener);
        if !is_about_cost || plan.effort == 0 {
            lower.try_infinite(listener);
        }
    }
    lower.try_growth(bounds.best, bounds.best.is_some(), listener);
    let mut wants_ast = !is_about_cost && lower.best != Some(Lower::NotAst);
    for effort in 0..=plan.effort {
        if wants_ast && bounds.best.is_none() {
            let round = Round::new(Bound::Finite, effort, plan);
            wants_ast = !almost_sure::prove(system, &round, listener);
            if !wants_ast && plan.enough == Upper::Ast {
                return;
            }
        }
        // Transformations multiply the attempts, so any bound without them comes first.
        for transformations in [0, 1 + effort as usize].into_iter().filter(|_| effort > 0) {
            let round = |limit| Round { transformations, ..Round::new(limit, effort, plan) };
            if !plan.is_met_by(Bound::Finite) {
                bounds.improve(round(ANY_POLYNOMIAL), lower.best, listener);
            }
            // Most costs are polynomial, and those should not pay for this search.
            if bounds.best.is_none() {
                lower.try_infinite(listener);
            }
            bounds.improve(round(Bound::Finite), lower.best, listener);
        }
        if effort == plan.effort.min(1) {
            lower.try_growth(bounds.best, true, listener);
        }
    }
}

/// A part of [`search`] that is soon over: only the upper side, without transformations, and no
/// further level of effort once there is a proof. If AST is enough, it looks for no bound.
pub fn probe(system: &System, plan: &Plan, listener: &mut dyn Listener) {
    let mut bounds = Bounds::new(system, plan);
    for effort in 0..=plan.effort {
        let round = Round { transformations: 0, ..Round::new(Bound::Finite, effort, plan) };
        if plan.enough != Upper::Ast {
            bounds.improve(round.clone(), None, listener);
        }
        let wants_ast = system.setting.goal == Goal::Termination;
        if bounds.best.is_some() || (wants_ast && almost_sure::prove(system, &round, listener)) {
            return;
        }
    }
}

/// Steps, and the largest bound among them.
#[derive(Clone)]
pub struct Proof {
    pub steps: Vec<Step>,
    pub bound: Bound,
}

impl Default for Proof {
    fn default() -> Self {
        Self { steps: vec![], bound: Bound::CONSTANT }
    }
}

impl Proof {
    fn push(&mut self, step: Step, bound: Bound) {
        self.steps.push(step);
        self.bound = self.bound.max(bound);
    }

    fn then(mut self, rest: Self) -> Self {
        self.steps.extend(rest.steps);
        Self { steps: self.steps, bound: self.bound.max(rest.bound) }
    }
}

/// What one round may return and spend.
#[derive(Clone)]
pub struct Round {
    limit: Bound,
    /// At 0 the round is quick. Each further level gives a SAT call four times the budget.
    effort: u32,
    /// How often a branch of the search may transform its ADPs.
    transformations: usize,
    /// Whether to leave out the slow techniques but for those with guards.
    only_guards: bool,
    budget: Budget,
}

impl Round {
    fn new(limit: Bound, effort: u32, plan: &Plan) -> Self {
        let transformations = if effort == 0 { 0 } else { 1 + effort as usize };
        Self { limit, effort, transformations, only_guards: false, budget: plan.budget.clone() }
    }

    fn is_quick(&self) -> bool {
        self.effort == 0
    }
}

/// What the user asks of a search.
#[derive(Clone)]
pub struct Plan {
    /// The search stops at a proof of this or of something stronger.
    pub enough: Upper,
    /// Whether to search for a lower bound on a finite cost too.
    pub tight: bool,
    /// The last level of effort to try.
    pub effort: u32,
    pub budget: Budget,
}

impl Plan {
    fn is_met_by(&self, bound: Bound) -> bool {
        Upper::Bound(bound).implies(self.enough)
    }
}

/// Is told what a search finds, each time better than before, and answers whether it holds.
pub trait Listener {
    fn bounded(&mut self, proof: Proof) -> bool;

    fn terminates_almost_surely(&mut self, steps: Vec<Step>) -> bool;

    fn bounded_below(&mut self, found: Found) -> bool;

    /// Takes the subproblem at which a round without any proof stopped.
    fn stuck(&mut self, system: &System, open: &Subproblem);
}
