//! The number of start calls is within the claim.

use super::growth::Towers;
use super::{Examiner, Verdict};
use crate::Number;
use crate::claim::Upper;
use crate::subproblem::{Question, Subproblem};
use crate::system::System;

impl Examiner<'_> {
    pub(super) fn canonical_adps(&mut self, system: System) -> Verdict<Subproblem> {
        assert!(system.innermost, "ADPs for full rewriting");
        if !system.basic {
            self.growth(&system, (&[], Towers::InAll), |t| {
                Ok(Number::from_integer(system.calls(t).len().into()))
            })?;
        }
        let question = if self.upper == Upper::Ast { Question::AlmostSure } else { Question::Cost };
        Ok(Subproblem::canonical(system, question))
    }
}
