//! Estimates what the calls of a rule can turn into.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::rewriting::system::System;
use crate::rewriting::term::{Head, Term, Tree, build};
use crate::rewriting::unify::{Side, Unifier};
use crate::verdict::Check;

/// Reasons about terms whose variables come from one left side. Under innermost rewriting they
/// stand for normal forms.
pub struct Estimate<'a> {
    system: &'a System<'a>,
    usable: &'a HashSet<usize>,
    lhs: &'a Term,
    capped: HashMap<*const Tree, Term>,
    /// The usable rules that may fire at a position of a term that was capped.
    pub fired: BTreeSet<usize>,
}

impl<'a> Estimate<'a> {
    pub fn new(system: &'a System, usable: &'a HashSet<usize>, lhs: &'a Term) -> Self {
        Self { system, usable, lhs, capped: HashMap::new(), fired: BTreeSet::new() }
    }

    /// The term with an unknown for each subterm whose root a usable rule may rewrite.
    pub fn cap(&mut self, term: &'a Term) -> Check<Term> {
        if let Some(known) = self.capped.get(&Term::as_ptr(term)) {
            return Ok(known.clone());
        }
        let mut capped = self.cap_arguments(term)?;
        let rules = self.rules_at_root(&capped)?;
        if !rules.is_empty() || (self.system.is_full() && term.variable().is_some()) {
            capped = build(Head::Unknown, vec![], self.system.work)?;
        }
        self.fired.extend(rules.into_iter().map(|(number, _)| number));
        self.capped.insert(Term::as_ptr(term), capped.clone());
        Ok(capped)
    }

    /// The term with its arguments capped.
    pub fn cap_arguments(&mut self, term: &'a Term) -> Check<Term> {
        let arguments = term.arguments.iter().map(|argument| self.cap(argument));
        build(term.head, arguments.collect::<Check<_>>()?, self.system.work)
    }

    /// The usable rules that overlap with `term` at its root.
    pub fn rules_at_root(&self, term: &Term) -> Check<Vec<(usize, Unifier)>> {
        let mut found = Vec::new();
        if self.system.is_call(term) {
            for number in self.system.candidates(term)? {
                if self.usable.contains(&number) {
                    let overlap = self.overlap(term, &self.system.rules[number].lhs)?;
                    found.extend(overlap.map(|unifier| (number, unifier)));
                }
            }
        }
        Ok(found)
    }

    /// The usable rules that may rewrite a term whose arguments are normal in every instance.
    pub fn rules_at_redex(&mut self, redex: &'a Term, many: bool) -> Check<Vec<(usize, Unifier)>> {
        let (shown, capped) = (self.system.show(redex), self.cap_arguments(redex)?);
        require!(!capped.has_unknown, "an argument of {shown} may be reducible");
        let rules = self.rules_at_root(redex)?;
        require!(many || rules.len() < 2, "the scheduler has a choice of rules for {shown}");
        Ok(rules)
    }

    /// The unifier of `term` and another left side, unless rewriting is innermost and it makes an
    /// argument of either left side reducible.
    pub fn overlap(&self, term: &Term, other: &Term) -> Check<Option<Unifier>> {
        let work = self.system.work;
        let Some(mut unifier) = Unifier::of(term, other, work)? else { return Ok(None) };
        for (side, lhs) in [(Side::Left, self.lhs), (Side::Right, other)] {
            if !self.system.is_full()
                && self.system.has_reducible_argument(&unifier.apply(side, lhs, work)?)?
            {
                return Ok(None);
            }
        }
        Ok(Some(unifier))
    }
}
