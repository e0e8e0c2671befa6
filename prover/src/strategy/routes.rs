//! The ways from a system in any setting to a proof.

use surely_schema::{Bound, Start, Strategy, proof::Step};

use super::adps::Search;
use super::orderings::Orderings;
use super::{Proof, Round, almost_sure};
use crate::processors::{
    canonical_adps, eager_data, inlining, reachability, to_basic, to_innermost,
};
use crate::rewriting::{Question, Subproblem, System};

/// Some steps on the system, and then either ADPs or a direct interpretation.
pub struct Route {
    steps: Vec<Step>,
    pub system: System,
    direct: bool,
    /// Whether there is no other route, as ADPs do not apply.
    is_alone: bool,
    /// Whether samplers have been inlined. That is worth only a few techniques.
    is_unfolded: bool,
    orderings: Orderings,
    /// The subproblem at which the last attempt stopped.
    pub open: Option<Subproblem>,
}

/// The routes for a system, the most promising first.
pub fn routes(system: &System) -> Vec<Route> {
    let route = |steps: &[Step], system: &System, direct| {
        let (steps, system) = (steps.to_vec(), system.clone());
        Route {
            steps,
            system,
            direct,
            is_alone: false,
            is_unfolded: false,
            orderings: Orderings::default(),
            open: None,
        }
    };
    let (mut steps, mut system) = match reachability::apply(system) {
        Some((step, live)) => (vec![step], live),
        None => (vec![], system.clone()),
    };
    let direct = route(&steps, &system, true);
    if system.setting.strategy == Strategy::Full {
        let moved =
            to_innermost::apply(&system).or_else(|| eager_data::apply(&system, Question::Cost));
        let Some((step, innermost)) = moved else {
            return vec![Route { is_alone: true, ..direct }];
        };
        steps.push(step);
        system = innermost;
    }
    let mut routes = vec![route(&steps, &system, false), direct];
    if let Some((unfolding, unfolded)) = inlining::apply(&system) {
        let steps = [steps.clone(), unfolding].concat();
        routes.push(Route { is_unfolded: true, ..route(&steps, &unfolded, false) });
    }
    if system.setting.start == Start::All {
        let (step, basic) = to_basic::apply(&system);
        steps.push(step);
        routes.push(route(&steps, &basic, false));
    }
    routes
}

impl Route {
    /// A proof within the round's limit.
    pub fn attempt(&mut self, round: &Round) -> Option<Proof> {
        let (system, orderings) = (&self.system, &mut self.orderings);
        let mut proof = Proof { steps: self.steps.clone(), ..Proof::default() };
        if self.steps.iter().any(|step| matches!(step, Step::EagerData { .. })) {
            proof.bound = Some(Bound::Finite).filter(|&bound| bound <= round.limit)?;
        }
        if system.rules.iter().all(|rule| rule.free) {
            return Some(proof);
        }
        if self.direct {
            if let Some(found) = orderings.direct(system, Question::Cost, round) {
                proof.push(found.step, found.bound);
                return Some(proof);
            }
            let is_last_resort =
                self.is_alone && round.limit == Bound::Finite && round.transformations > 0;
            let steps = is_last_resort.then(|| almost_sure::without_coins(system, round))??;
            return Some(proof.then(Proof { steps, bound: Bound::Finite }));
        }
        if self.is_unfolded && (round.is_quick() || round.transformations > 0) {
            return None;
        }
        let round = &Round { only_guards: self.is_unfolded, ..round.clone() };
        let (step, problem) = canonical_adps::apply(system, Question::Cost);
        proof.push(step, system.calls_at_start());
        if proof.bound > round.limit {
            return None;
        }
        let outcome = Search { system, orderings, round }.solve(problem);
        outcome.map(|rest| proof.then(rest)).map_err(|open| self.open = Some(open)).ok()
    }
}
