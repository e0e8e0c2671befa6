//! The search for ever better bounds. A round tries each route for a proof within a limit, and each
//! proof lowers the limit for the next.

use surely_schema::{Bound, Lower};

use super::routes::{Route, routes};
use super::{Listener, Plan, Proof, Round};
use crate::rewriting::System;

/// A limit that admits every polynomial bound and nothing else.
pub const ANY_POLYNOMIAL: Bound = Bound::Polynomial(1_000);

pub struct Bounds<'a> {
    routes: Vec<Route>,
    plan: &'a Plan,
    pub best: Option<Bound>,
}

impl<'a> Bounds<'a> {
    pub fn new(system: &System, plan: &'a Plan) -> Self {
        Self { routes: routes(system), plan, best: None }
    }

    /// Runs rounds within a limit until one fails, the bound is good enough or it meets `lower`.
    pub fn improve(&mut self, first: Round, lower: Option<Lower>, listener: &mut dyn Listener) {
        let is_enough = |best: Option<Bound>| best.is_some_and(|best| self.plan.is_met_by(best));
        while !is_enough(self.best) && !self.plan.budget.is_over() {
            let limit = self.best.map_or(first.limit, |best| first.limit.min(below(best)));
            if lower.is_some_and(|lower| rules_out(lower, limit)) {
                return;
            }
            let round = Round { limit, ..first.clone() };
            let accepted = |proof: Proof| Some(proof.bound).filter(|_| listener.bounded(proof));
            match self
                .routes
                .iter_mut()
                .filter_map(|route| route.attempt(&round))
                .find_map(accepted)
            {
                Some(bound) => self.best = Some(bound),
                None => break,
            }
        }
        let stuck =
            self.routes.iter().find_map(|route| Some((&route.system, route.open.as_ref()?)));
        // Past the deadline a round stops anywhere, so what it leaves says nothing.
        if let Some((system, open)) = stuck
            && self.best.is_none()
            && !self.plan.budget.is_over()
        {
            listener.stuck(system, open);
        }
    }
}

fn rules_out(lower: Lower, bound: Bound) -> bool {
    match bound {
        Bound::Polynomial(degree) => lower.implies(Lower::Polynomial(degree + 1)),
        _ => lower.is_disproof(),
    }
}

/// The next better bound. A constant has none, and ends the search before this is asked.
fn below(bound: Bound) -> Bound {
    match bound {
        Bound::Polynomial(degree) => Bound::Polynomial(degree.saturating_sub(1)),
        Bound::Exponential => ANY_POLYNOMIAL,
        Bound::DoublyExponential => Bound::Exponential,
        Bound::Finite => Bound::DoublyExponential,
    }
}
