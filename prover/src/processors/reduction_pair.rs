//! `reduction-pair`: under an interpretation by which no ADP or usable rule increases in
//! expectation, the strictly decreasing ADPs are bounded.

use surely_schema::{Bound, proof::Step};

use crate::budget::Budget;
use crate::ordering::{Algebra, Models, Scope, Technique, by_lp, by_sat, guarded};
use crate::rewriting::Question;

/// A step, the ADPs that it bounds, and their bound.
#[derive(Clone)]
pub struct Found {
    pub step: Step,
    pub strict: Vec<usize>,
    pub bound: Bound,
}

pub fn find(
    scope: &Scope,
    technique: Technique,
    models: &Models,
    effort: usize,
    budget: &Budget,
) -> Option<Found> {
    let (algebra, strict) = solve(scope, technique, models, effort, budget)?;
    let is_about_cost = scope.problem.question == Question::Cost;
    let bound = if is_about_cost { algebra.annotated_growth(scope)? } else { Bound::CONSTANT };
    let interpretation = algebra.export(scope);
    Some(Found {
        step: Step::ReductionPair { interpretation, strict: strict.clone() },
        strict,
        bound,
    })
}

/// An interpretation without what nothing reads, and the ADPs that decrease strictly under it.
pub fn solve(
    scope: &Scope,
    technique: Technique,
    models: &Models,
    effort: usize,
    budget: &Budget,
) -> Option<(Algebra, Vec<usize>)> {
    let (mut algebra, strict) = match technique {
        Technique::Lp { measure, degree } => {
            by_lp::reduction_pair(scope, measure, degree, &by_lp::allowance(scope, effort, budget))?
        }
        Technique::Guarded(guards) => {
            guarded::reduction_pair(scope, guards, models, effort, budget)?
        }
        Technique::Sat(family) => by_sat::reduction_pair(scope, family, effort, budget)?,
    };
    algebra.prune_results(scope);
    algebra.settle_analyses(scope, &strict)?;
    algebra.prune_coordinates();
    Some((algebra, strict))
}
