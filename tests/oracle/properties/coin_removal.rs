//! Each outcome of an old step is a new step, or the term itself. No term becomes a normal form.

use super::{Examiner, Property, Verdict};
use crate::claim::Upper;
use crate::interpreter::Interpreter;
use crate::samples::start_terms;
use crate::system::{Rule, System};

impl Examiner<'_> {
    pub(super) fn coin_removal(&mut self, old: System) -> Verdict<System> {
        let mut new = System { rules: vec![], ..old.clone() };
        for Rule { lhs, branches, .. } in &old.rules {
            for (_, term) in branches.iter().filter(|(_, term)| term != lhs) {
                let branches = vec![(num_traits::one(), term.clone())];
                new.rules.push(Rule { lhs: lhs.clone(), branches, free: false });
            }
        }
        let (random, certain) = (Interpreter::new(old.clone()), Interpreter::new(new.clone()));
        for start in start_terms(&old) {
            let steps = certain.successors(&start);
            for step in random.moves(&start).iter() {
                let mut moved = step.branches.iter().filter(|(_, term)| *term != start).peekable();
                let is_kept = moved.peek().is_some() && moved.all(|(_, term)| steps.contains(term));
                Property::Follows.require(is_kept, || {
                    format!("rule {} at {} has no step without coins", step.rule, old.show(&start))
                })?;
            }
        }
        self.upper = Upper::Ast;
        self.tally.note("coin removal");
        Ok(new)
    }
}
