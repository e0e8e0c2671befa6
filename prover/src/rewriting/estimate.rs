//! What the arguments of a call can evaluate to, as far as unification tells.

use rustc_hash::FxHashMap;

use super::{Subproblem, Substitution, System, Term};

/// An estimate for the terms under one left side. Under innermost rewriting its variables stand for
/// normal forms.
pub struct Estimate<'a> {
    system: &'a System,
    problem: &'a Subproblem,
    lhs: &'a Term,
    capped: FxHashMap<Term, Term>,
    /// The usable rules that may fire in the terms capped so far, with repetitions.
    pub fired: Vec<usize>,
}

impl<'a> Estimate<'a> {
    pub fn new(system: &'a System, problem: &'a Subproblem, lhs: &'a Term) -> Self {
        Self { system, problem, lhs, capped: FxHashMap::default(), fired: vec![] }
    }

    /// The term with a hole wherever a usable rule may rewrite it.
    pub fn cap(&mut self, term: &Term) -> Term {
        if term.variable().is_some() && self.system.is_full() {
            return Term::hole();
        }
        if term.arguments().is_empty() && !self.system.is_call(term) {
            return term.clone();
        }
        if let Some(known) = self.capped.get(term) {
            return known.clone();
        }
        let below = self.cap_arguments(term);
        let rules = self.rules_at_root(&below);
        let capped = if rules.is_empty() { below } else { Term::hole() };
        self.fired.extend(rules.iter().map(|(rule, _)| rule));
        self.capped.insert(term.clone(), capped.clone());
        capped
    }

    pub fn cap_arguments(&mut self, term: &Term) -> Term {
        term.map(|argument| self.cap(argument))
    }

    /// The usable rules that overlap with a term, each with the unifier for its `apart` variant.
    pub fn rules_at_root(&self, term: &Term) -> Vec<(usize, Substitution)> {
        let usable =
            self.system.candidates(term).into_iter().filter(|&n| self.problem.is_usable(n));
        usable.filter_map(|n| Some((n, self.overlap(term, &self.system.rules[n].lhs)?))).collect()
    }

    /// The unifier of a term and a left side, if the strategy allows steps at both left sides.
    pub fn overlap(&self, term: &Term, other: &Term) -> Option<Substitution> {
        let other = other.apart();
        let unifier = Substitution::unifying(term, &other)?;
        let reducible = |lhs: &Term| self.system.has_reducible_argument(&unifier.apply(lhs));
        let is_possible = self.system.is_full() || (!reducible(self.lhs) && !reducible(&other));
        is_possible.then_some(unifier)
    }
}
