//! No disproof or lower bound contradicts a proof for the same or a wider setting.

use super::{Property, Verdict};
use crate::claim::{Claim, Lower};
use crate::tally::Tally;

/// Compares the claims that were certified for one problem, in any setting and for either goal.
pub fn compare(claims: &[Claim], tally: &mut Tally) -> Verdict {
    let (mut exercised, mut has_both_bounds) = (false, false);
    for disproof in claims {
        for proof in claims {
            Property::Consistent
                .require(!disproof.refutes(proof), || format!("{disproof:?} against {proof:?}"))?;
            match disproof.lower.filter(|_| proof.upper.is_some()) {
                Some(Lower::NotSast | Lower::NotAst) => exercised = true,
                Some(Lower::Degree(_) | Lower::NotPolynomial) => has_both_bounds = true,
                None => {}
            }
        }
    }
    tally.note_if(exercised, "system with a proof and a disproof");
    tally.note_if(has_both_bounds, "system with a lower and an upper bound");
    Ok(())
}
