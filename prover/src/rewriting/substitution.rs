//! Matching and unification.

use rustc_hash::FxHashMap;
use surely_schema::VariableId;

use super::{Head, Term};

/// A unifier's terms may exceed the size of the two terms by this much.
const MOST_GROWTH: usize = 2_000;

/// A map from variables to terms.
#[derive(Clone, Default)]
pub struct Substitution {
    values: FxHashMap<VariableId, Term>,
    /// Whether unification has left an equation unsolved, as its solution was too large.
    is_partial: bool,
}

impl Substitution {
    /// What turns `pattern` into `term`, whatever fills its holes.
    pub fn matching(pattern: &Term, term: &Term) -> Option<Self> {
        let mut found = Self::default();
        found.extend_match(pattern, term).then_some(found)
    }

    fn extend_match(&mut self, pattern: &Term, term: &Term) -> bool {
        match pattern.variable() {
            Some(x) => {
                let earlier = self.values.insert(x, term.clone());
                earlier.is_none_or(|old| old == *term && !term.has_hole())
            }
            None => {
                let mut pairs = pattern.arguments().iter().zip(term.arguments());
                pattern.head() == term.head() && pairs.all(|(p, t)| self.extend_match(p, t))
            }
        }
    }

    /// A most general unifier. A hole fits anything and is bound to nothing, so with holes the
    /// result depends on the order: last arguments first, as the specification fixes it.
    ///
    /// A unifier can be exponentially large. The result is then [partial](Self::is_partial): the
    /// terms are taken to unify, which is the safe answer for an estimate.
    pub fn unifying(left: &Term, right: &Term) -> Option<Self> {
        let largest = left.size().saturating_add(right.size()).saturating_add(MOST_GROWTH);
        let mut found = Self::default();
        found.unify(left, right, largest).then_some(found)
    }

    /// Whether this is only more general than the unifier, if there is one at all.
    pub fn is_partial(&self) -> bool {
        self.is_partial
    }

    fn unify(&mut self, left: &Term, right: &Term, largest: usize) -> bool {
        if self.is_partial {
            return true;
        }
        let (left, right) = (self.peek(left), self.peek(right));
        match (left.head(), right.head()) {
            (Head::Hole, _) | (_, Head::Hole) => true,
            (Head::Variable(x), Head::Variable(y)) if x == y => true,
            (Head::Variable(x), _) => self.bind(x, &right, largest),
            (_, Head::Variable(x)) => self.bind(x, &left, largest),
            (f, g) => {
                let mut pairs = right.arguments().iter().zip(left.arguments()).rev();
                f == g && pairs.all(|(a, b)| self.unify(a, b, largest))
            }
        }
    }

    fn peek(&self, term: &Term) -> Term {
        term.variable().and_then(|x| self.values.get(&x)).unwrap_or(term).clone()
    }

    /// Binds a variable, and keeps every bound variable out of every value.
    fn bind(&mut self, x: VariableId, term: &Term, largest: usize) -> bool {
        let value = self.apply(term);
        if value.size() > largest {
            self.is_partial = true;
            return true;
        }
        if value.variables().any(|y| x == y) {
            return false;
        }
        let single = Self::single(x, value.clone());
        let affected = self.values.iter().filter(|(_, old)| old.variables().any(|y| x == y));
        let updated: Vec<_> = affected.map(|(&y, old)| (y, single.apply(old))).collect();
        if updated.iter().any(|(_, new)| new.size() > largest) {
            self.is_partial = true;
        } else {
            self.values.extend(updated);
            self.values.insert(x, value);
        }
        true
    }

    pub fn single(x: VariableId, value: Term) -> Self {
        Self { values: FxHashMap::from_iter([(x, value)]), is_partial: false }
    }

    /// The renaming that numbers the variables of a term from 0, from left to right.
    pub fn numbering(term: &Term) -> Self {
        let mut names = FxHashMap::default();
        for x in term.variables() {
            let next = names.len() as u32;
            names.entry(x).or_insert_with(|| Term::var(next));
        }
        Self { values: names, is_partial: false }
    }

    pub fn apply(&self, term: &Term) -> Term {
        term.map_variables(&mut |x| self.values.get(&x).cloned().unwrap_or_else(|| Term::var(x.0)))
    }
}
