//! No term rewrites to a term that holds it. This tests the step and the rest of its proof at once.

use super::certain_termination::Search;
use super::{Examiner, Property, Verdict};
use crate::claim::Upper;
use crate::interpreter::Interpreter;
use crate::samples::start_terms;
use crate::system::System;
use crate::term::Term;

impl Examiner<'_> {
    pub(super) fn dependency_pairs(&mut self, system: System) -> Verdict {
        let applies = self.upper == Upper::Ast && !system.innermost;
        Property::Question
            .require(applies, || "the step is for AST under full rewriting".into())?;
        let anywhere = Interpreter::new(System { basic: false, ..system });
        let next = |term: &Term| [anywhere.successors(term), term.arguments().to_vec()].concat();
        for start in start_terms(&anywhere.system) {
            if let Some(term) = Search::new(next).cycle_from(&start) {
                let term = anywhere.system.show(&term);
                return Err(Property::Ends.violated(format!("{term} comes back for ever")));
            }
        }
        self.tally.note("dependency pairs");
        Ok(())
    }
}
