//! `direct-interpretation`: a strictly monotone interpretation under which every rule decreases
//! bounds the cost in every setting.

use crate::rewriting::Question;
use surely_schema::{Bound, proof::Step};

use super::reduction_pair::Found;
use crate::budget::Budget;
use crate::ordering::{Scope, Technique, by_lp, direct};

/// The scope must have no ADPs, and every rule usable. If it is not about cost, the step is a
/// `rule-removal`.
pub fn find(scope: &Scope, technique: Technique, effort: usize, budget: &Budget) -> Option<Found> {
    let (algebra, strict) = match technique {
        Technique::Lp { measure, .. } => {
            direct::by_lp(scope, measure, &by_lp::allowance(scope, effort, budget))?
        }
        Technique::Guarded(_) => return None,
        Technique::Sat(family) => direct::by_sat(scope, family, effort, budget)?,
    };
    let interpretation = algebra.export_direct();
    let (step, bound) = match scope.problem.question {
        Question::Cost => {
            (Step::DirectInterpretation { interpretation }, algebra.direct_growth(scope))
        }
        _ => (Step::RuleRemoval { interpretation, strict: strict.clone() }, Bound::CONSTANT),
    };
    Some(Found { step, strict, bound })
}
