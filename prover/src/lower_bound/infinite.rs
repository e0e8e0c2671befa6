//! The search for a cycle of states whose cost is infinite, or that may never be left.

use surely_schema::lower_bound::Argument;
use surely_schema::{Goal, Lower, Start, Strategy};

use super::counters::{DOUBLING, HALVING};
use super::explorer::{Explorer, View};
use super::loops::Loops;
use super::program::Program;
use super::seeds::Filling;
use super::survey::Survey;
use super::weights::{self, Target};
use super::{Evidence, Found, MOST_RULES_TO_EXPLORE};
use crate::budget::Budget;
use crate::graph::{components, explore, reverse};
use crate::number::Q;
use crate::ordering::Form;
use crate::rewriting::{System, Term};
use crate::solvers::lp::Allowance;

const LONGER_LOOPS: usize = 150;
const MOST_LOOPS: usize = 200;
const FUEL: usize = 25_000;
const ALLOWANCE: usize = 16_000_000;

/// The arguments in the order in which they are tried.
const TARGETS: [Target; 7] = [
    Target { argument: Argument::Drift, degree: 1, power: None },
    Target { argument: Argument::Escape, degree: 0, power: Some(HALVING) },
    Target { argument: Argument::Mean, degree: 1, power: None },
    Target { argument: Argument::Mean, degree: 1, power: Some(DOUBLING) },
    Target { argument: Argument::Square, degree: 2, power: None },
    Target { argument: Argument::Mean, degree: 1, power: Some(HALVING) },
    Target { argument: Argument::Mean, degree: 2, power: None },
];

struct Search<'a> {
    known: Option<Lower>,
    enough: Lower,
    allowance: Allowance<'a>,
    best: Option<Found>,
}

/// A disproof that is stronger than the known one. The system must have its fresh constant.
pub fn find(system: &System, fresh: Term, known: Option<Lower>, budget: &Budget) -> Option<Found> {
    let enough =
        if system.setting.goal == Goal::Complexity { Lower::NotSast } else { Lower::NotAst };
    let mut search =
        Search { known, enough, allowance: Allowance::new(ALLOWANCE, budget), best: None };
    for program in Loops::new(system, fresh.clone(), LONGER_LOOPS).take(MOST_LOOPS) {
        if program.states[0].counters == 0 {
            search.try_cycles(&program);
        }
        if search.is_done() {
            return search.best;
        }
    }
    if system.rules.len() <= MOST_RULES_TO_EXPLORE {
        search.try_states(&Survey::new(system, fresh));
    }
    search.best
}

impl Search<'_> {
    fn is_done(&self) -> bool {
        self.known.is_some_and(|known| known.implies(self.enough)) || self.allowance.is_spent()
    }

    fn try_states(&mut self, survey: &Survey) {
        let is_random = !survey.random.is_empty();
        let mut explorations = vec![(View::Counting, Filling::Towers)];
        if is_random {
            explorations.extend([
                (View::Nested, Filling::Towers),
                (View::Concrete, Filling::Fresh),
                (View::Counting, Filling::Fresh),
                (View::Nested, Filling::Height(1)),
            ]);
        }
        if is_random && survey.system.setting.strategy == Strategy::Full {
            explorations.extend([(View::Lazy, Filling::Towers), (View::Lazy, Filling::Height(1))]);
        }
        let choices = survey.generators();
        for nesting in nesting_layers(survey.system) {
            self.try_explorer(
                Explorer::new(survey, &Default::default(), Some(nesting), View::Counting, FUEL),
                Filling::Towers,
            );
        }
        for (view, filling) in explorations {
            for generators in &choices {
                self.try_explorer(Explorer::new(survey, generators, None, view, FUEL), filling);
            }
        }
    }

    fn try_explorer(&mut self, mut explorer: Explorer, filling: Filling) {
        if self.is_done() {
            return;
        }
        for seed in explorer.seeds(filling) {
            explorer.explore(&seed);
        }
        self.allowance.pay_for_work(20 * (FUEL - explorer.fuel));
        self.try_cycles(&explorer.program);
    }

    fn try_cycles(&mut self, program: &Program) {
        let successors = program.successors();
        for cycle in components(&successors) {
            if is_finite(program, &cycle) {
                continue;
            }
            let Some((start, levels)) = levels_for(program, &successors, &cycle) else { continue };
            let has_counters = cycle.iter().any(|&number| program.states[number].counters > 0);
            for target in TARGETS.into_iter().take(if has_counters { TARGETS.len() } else { 3 }) {
                let ends = matches!(target.argument, Argument::Mean | Argument::Square);
                let lower = if ends { Lower::NotSast } else { Lower::NotAst };
                if self.is_done() || self.known.is_some_and(|known| known.implies(lower)) {
                    break;
                }
                if let Some(bound) = weights::find(program, start, &levels, target, &self.allowance)
                {
                    self.known = Some(lower);
                    self.best = Some(Found { lower, evidence: Evidence::LowerBound(bound) });
                }
            }
        }
    }
}

/// Unary functions that a left side applies twice, which an arbitrary start term can pile up.
fn nesting_layers(system: &System) -> Vec<Term> {
    let left_sides =
        system.rules.iter().map(|rule| &rule.lhs).filter(|_| system.setting.start == Start::All);
    let nested =
        left_sides.filter(|lhs| matches!(lhs.arguments(), [below] if below.head() == lhs.head()));
    let mut layers = Vec::from_iter(nested.map(|lhs| Term::apply(lhs.root(), vec![Term::var(0)])));
    layers.dedup();
    layers
}

/// Whether a group of states has a result, or each of its copies has a smaller sum of counters.
fn is_finite(program: &Program, cycle: &[usize]) -> bool {
    let sum = |values: &[Form]| {
        let mut sum = Form::default();
        values.iter().for_each(|value| sum.add(value, &Q::ONE));
        sum
    };
    cycle.iter().map(|&number| &program.states[number]).all(|state| {
        state.result.is_some()
            || state.rounds.iter().all(|round| {
                round.copies().filter(|copy| cycle.contains(&copy.state)).all(|copy| {
                    let (drop, rise) = sum(&round.values).minus(&sum(&copy.values)).by_sign();
                    rise.is_zero() && drop.offset().is_positive()
                })
            })
    })
}

/// The nearest start state, and the levels in which the way from it to a cycle is the last.
fn levels_for(
    program: &Program,
    successors: &[Vec<usize>],
    cycle: &[usize],
) -> Option<(usize, Vec<Vec<usize>>)> {
    let callers = reverse(successors);
    let (mut above, mut next) = (cycle.to_vec(), 0);
    while !program.may_start(*above.get(next)?) {
        let new = Vec::from_iter(
            callers[above[next]].iter().copied().filter(|number| !above.contains(number)),
        );
        above.extend(new);
        next += 1;
    }
    let (start, leading) =
        (above[next], explore(&callers, cycle.iter().copied(), &mut vec![false; callers.len()]));
    let (top, mut levels): (Vec<_>, Vec<_>) =
        program.levels_from(start).into_iter().partition(|level| leading.contains(&level[0]));
    levels.push(top.concat());
    Some((start, levels))
}
