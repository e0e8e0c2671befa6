//! The searches for the lower side of an answer. None of them runs twice.

use surely_schema::{Bound, Goal, Lower};

use super::{Listener, Plan};
use crate::disproof;
use crate::lower_bound::{self, Found};
use crate::rewriting::System;

pub struct LowerSide<'a> {
    system: &'a System,
    plan: &'a Plan,
    pub best: Option<Lower>,
    has_tried_infinite: bool,
    has_explored: bool,
}

impl<'a> LowerSide<'a> {
    pub fn new(system: &'a System, plan: &'a Plan) -> Self {
        Self { system, plan, best: None, has_tried_infinite: false, has_explored: false }
    }

    fn offer(&mut self, found: Option<Found>, listener: &mut dyn Listener) {
        if let Some(found) = found {
            let lower = found.lower;
            if listener.bounded_below(found) {
                self.best = Some(lower);
            }
        }
    }

    fn has(&self, lower: Lower) -> bool {
        self.best.is_some_and(|best| best.implies(lower))
    }

    /// The disproofs that version 1 of the format can express.
    pub fn try_disproof(&mut self, listener: &mut dyn Listener) {
        self.offer(disproof::find(self.system, &self.plan.budget).map(Found::from), listener);
    }

    /// The other disproofs.
    pub fn try_infinite(&mut self, listener: &mut dyn Listener) {
        let is_about_cost = self.system.setting.goal == Goal::Complexity;
        let is_settled = self.has(if is_about_cost { Lower::Infinite } else { Lower::NotAst });
        if !std::mem::replace(&mut self.has_tried_infinite, true) && !is_settled {
            self.offer(lower_bound::infinite(self.system, self.best, &self.plan.budget), listener);
        }
    }

    /// A growth up to that of the upper bound, if the plan asks for one.
    pub fn try_growth(
        &mut self,
        upper: Option<Bound>,
        thorough: bool,
        listener: &mut dyn Listener,
    ) {
        let limit = match upper {
            Some(Bound::CONSTANT) => return,
            Some(Bound::Polynomial(degree)) => Lower::Polynomial(degree),
            _ => Lower::NotPolynomial,
        };
        let is_wanted = self.plan.tight && self.system.setting.goal == Goal::Complexity;
        if is_wanted && !self.has_explored && !self.has(limit) {
            self.offer(
                lower_bound::growth(self.system, self.best, limit, thorough, &self.plan.budget),
                listener,
            );
            self.has_explored = thorough || self.best.is_none();
        }
    }
}
