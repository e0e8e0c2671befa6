//! `dependency-pairs`: a system without coins ends under full rewriting if no chain of calls with
//! terminating arguments is infinite.

use surely_schema::proof::Step;

use super::{canonical_adps, probability_removal};
use crate::rewriting::adp::{Question, Subproblem};
use crate::rewriting::system::System;
use crate::verdict::Check;

pub fn check(system: &System, question: Question) -> Check<Subproblem> {
    require!(system.is_full(), "the strategy is innermost already");
    require!(question == Question::AlmostSure, "dependency pairs bound no cost");
    let mut problem = canonical_adps::all(system, question);
    probability_removal::check(system, &mut problem)?;
    Ok(problem)
}

/// Whether a step on ADPs does without knowing that variables stand for normal forms.
pub fn admits(step: &Step) -> bool {
    match step {
        Step::ReductionPair { interpretation, .. } => {
            interpretation.shapes.is_empty() && interpretation.fits_version_1()
        }
        Step::DependencyGraph { .. } | Step::KnowledgePropagation { .. } => true,
        _ => matches!(step, Step::SubtermCriterion { .. }),
    }
}
