//! Unification of two terms whose variables are kept apart.

use std::collections::HashMap;

use surely_schema::VariableId;

use crate::rewriting::term::{Head, Term, build};
use crate::verdict::{Check, Work};

/// Which of the two terms a variable belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

/// A most general unifier. An unknown unifies with anything, and binds nothing.
#[derive(Default)]
pub struct Unifier {
    bound: HashMap<(Side, VariableId), (Side, Term)>,
    /// The new number of each variable that `apply` has met.
    renamed: HashMap<(Side, VariableId), VariableId>,
}

impl Unifier {
    /// The unifier of `left` and `right`, if there is one.
    pub fn of(left: &Term, right: &Term, work: &Work) -> Check<Option<Self>> {
        let mut unifier = Self::default();
        let mut open = vec![((Side::Left, left.clone()), (Side::Right, right.clone()))];
        while let Some((a, b)) = open.pop() {
            let (a, b) = (unifier.resolve(a, work)?, unifier.resolve(b, work)?);
            let (a, b) = if a.1.variable().is_some() { (a, b) } else { (b, a) };
            match (a.1.head, b.1.head) {
                (Head::Unknown, _) | (_, Head::Unknown) => {}
                (Head::Variable(x), Head::Variable(y)) if (a.0, x) == (b.0, y) => {}
                (Head::Variable(x), _) if !unifier.occurs((a.0, x), &b, work)? => {
                    unifier.bound.insert((a.0, x), b);
                }
                (Head::Symbol(f), Head::Symbol(g)) if f == g => {
                    let pairs = a.1.arguments.iter().zip(&b.1.arguments);
                    open.extend(pairs.map(|(s, t)| ((a.0, s.clone()), (b.0, t.clone()))));
                }
                _ => return Ok(None),
            }
        }
        Ok(Some(unifier))
    }

    /// Follows bindings until the root is no bound variable.
    fn resolve(&self, mut term: (Side, Term), work: &Work) -> Check<(Side, Term)> {
        while let Some(value) = term.1.variable().and_then(|x| self.bound.get(&(term.0, x))) {
            work.spend(1, "unification")?;
            term = value.clone();
        }
        work.spend(1 + 4 * term.1.arguments.len(), "unification")?;
        Ok(term)
    }

    fn occurs(
        &self,
        variable: (Side, VariableId),
        term: &(Side, Term),
        work: &Work,
    ) -> Check<bool> {
        let mut open = vec![term.clone()];
        while let Some(term) = open.pop() {
            let (side, term) = self.resolve(term, work)?;
            if term.variable().map(|x| (side, x)) == Some(variable) {
                return Ok(true);
            }
            open.extend(term.arguments.iter().map(|argument| (side, argument.clone())));
        }
        Ok(false)
    }

    /// The instance of a term. Variables are numbered in the order in which calls meet them.
    pub fn apply(&mut self, side: Side, term: &Term, work: &Work) -> Check<Term> {
        self.apply_below(side, term, surely_schema::limits::TERM_DEPTH, work)
    }

    fn apply_below(&mut self, side: Side, term: &Term, room: usize, work: &Work) -> Check<Term> {
        require!(room > 0, "term depth exceeds the limit in an instance");
        let (side, term) = self.resolve((side, term.clone()), work)?;
        if let Some(x) = term.variable() {
            let next = VariableId(self.renamed.len() as u32);
            let name = *self.renamed.entry((side, x)).or_insert(next);
            return build(Head::Variable(name), vec![], work);
        }
        let arguments = term.arguments.iter().map(|t| self.apply_below(side, t, room - 1, work));
        build(term.head, arguments.collect::<Check<_>>()?, work)
    }
}
