//! Rewrite trees whose steps are legal in every instance. Disproofs are made of them too.

use num_traits::One;
use surely_schema::Symbol;

use crate::polynomial::{Rational, cost};
use crate::rewriting::system::System;
use crate::rewriting::term::{Substitution, Term, matcher, replace, substitute, subterm_at};
use crate::rewriting::unify::Unifier;
use crate::trace::Rewriting;
use crate::verdict::{Check, pick};

/// Where the trees are shown, if anyone asked for them.
pub type Trees<'a> = Option<&'a mut Vec<Rewriting>>;

/// From what is known of a node, derives the same for each of its children.
type Below<'a, N, T> = &'a mut dyn FnMut(&mut T, &N) -> Check<Vec<T>>;

/// What is derived for the leaves of a tree that lists its nodes in prefix order.
pub fn walk<N, T>(root: T, nodes: &[N], below: Below<N, T>) -> Check<Vec<T>> {
    let (mut open, mut leaves) = (vec![root], Vec::new());
    for node in nodes {
        let mut derived = open.pop().ok_or("the tree has too many nodes")?;
        let children = below(&mut derived, node)?;
        leaves.extend(children.is_empty().then_some(derived));
        open.extend(children.into_iter().rev());
    }
    require!(open.is_empty(), "the tree lacks a branch");
    Ok(leaves)
}

/// The way from the root of a rewrite tree to one of its nodes.
#[derive(Clone)]
pub struct Path {
    pub probability: Rational,
    pub term: Term,
    /// The number of random steps, by which its line is indented.
    depth: usize,
}

impl Path {
    pub fn root(term: Term) -> Self {
        Self { probability: Rational::one(), term, depth: 0 }
    }

    pub fn show(&self, system: &System) -> String {
        let indent = "  ".repeat(self.depth.min(20));
        format!("{indent}{} : {}", self.probability, system.show(&self.term))
    }

    /// The outcomes of a step. `is_normal` says whether every instance of a term is a normal form.
    pub fn step(
        &self,
        system: &System,
        position: &[usize],
        number: usize,
        is_normal: impl Fn(&Term) -> Check<bool>,
    ) -> Check<Vec<Self>> {
        let (rule, work) = (pick(&system.rules, number, "rule")?, system.work);
        let (redex, show) = (subterm_at(&self.term, position)?, |term| system.show(term));
        let unmatched = || format!("rule {number} does not match {}", show(redex));
        let matched = matcher(&rule.lhs, redex, work)?.ok_or_else(unmatched)?;
        require!(!redex.has_unknown, "{} holds a copy without a result", show(redex));
        for argument in &redex.arguments {
            let is_legal = system.is_full() || is_normal(argument)?;
            require!(is_legal, "the step is not innermost: {} may hold a redex", show(argument));
        }
        let depth = self.depth + usize::from(rule.branches.len() > 1);
        let outcomes = rule.branches.iter().map(|(chance, branch)| {
            work.spend(cost(&self.probability) + cost(chance), "number size")?;
            let term = replace(&self.term, position, substitute(branch, &matched, work)?, work)?;
            Ok(Self { probability: &self.probability * chance, term, depth })
        });
        outcomes.collect()
    }
}

/// What the variables of a state's term stand for in a copy of it.
pub fn fillings(system: &System, state: &Term, copy: &Term) -> Check<Substitution> {
    let unmatched = || format!("{} is no copy of {}", system.show(copy), system.show(state));
    matcher(state, copy, system.work)?.ok_or_else(unmatched)
}

/// Whether an instance of a term may be a redex.
pub fn may_be_redex(system: &System, term: &Term) -> Check<bool> {
    for number in system.candidates(term)? {
        if Unifier::of(term, &system.rules[number].lhs, system.work)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Reads each state, and names the one that is at fault.
pub fn read_each<'a, S, T>(states: &'a [S], read: impl Fn(&'a S) -> Check<T>) -> Check<Vec<T>> {
    let named = |(number, state)| read(state).map_err(|why| format!("state {number}: {why}"));
    states.iter().enumerate().map(named).collect()
}

/// A variable of the start term acts like a constant that no rule mentions.
pub fn declare_constant(system: &mut System, name: Option<String>) -> Check {
    system.declare(Vec::from_iter(name.map(|name| Symbol { name, arity: 0 })))
}
