//! Replays a finite rewrite tree, and weighs the copies in its leaves.

use num_traits::{One, Signed, Zero};
use surely_schema::Strategy;
use surely_schema::disproof::{Copy, Node};

use super::Process;
use super::counter::{COUNT, may_be_redex};
use crate::polynomial::{Rational, cost};
use crate::rewriting::term::{
    Head, Term, build, matcher, replace, substitute, subterm_at, subterms,
};
use crate::trace::Facts;
use crate::verdict::{Check, pick};

/// A leaf. Its copies weigh `slope * m + offset` in all, where `x0` has `m` layers.
#[derive(Default)]
pub struct Leaf {
    pub probability: Rational,
    pub slope: Rational,
    pub offset: Rational,
    /// Whether it holds a copy whose weight is positive for every `m`.
    pub survives: bool,
}

pub struct Walker<'a> {
    pub process: &'a Process<'a>,
    /// Whether `x0` is a counter. Every other variable stands for any normal form.
    pub counting: bool,
    pub facts: &'a mut Facts,
}

impl Walker<'_> {
    /// The leaves of the tree that `nodes` describe in prefix order.
    pub fn leaves(&mut self, root: Term, nodes: &[Node]) -> Check<Vec<Leaf>> {
        let system = self.process.system;
        let (mut open, mut leaves) = (vec![(Rational::one(), root, 0)], Vec::new());
        for node in nodes {
            let (probability, term, depth) = open.pop().ok_or("the tree has too many nodes")?;
            system.work.spend(100 + term.size, "term size")?;
            let line =
                || format!("{}{probability} : {}", "  ".repeat(depth.min(20)), system.show(&term));
            match node {
                Node::Step { position, rule } => {
                    self.facts.add(|| format!("{}  rewrites by rule {rule}", line()));
                    for (chance, next) in self.step(&term, position, *rule)?.into_iter().rev() {
                        system.work.spend(cost(&probability) + cost(&chance), "number size")?;
                        open.push((&probability * chance, next, depth + 1));
                    }
                }
                Node::Leaf { copies } => {
                    let states =
                        || copies.iter().take(20).map(|copy| copy.state).collect::<Vec<_>>();
                    self.facts.add(|| {
                        if copies.is_empty() {
                            line()
                        } else {
                            format!("{}  holds the states {:?}", line(), states())
                        }
                    });
                    leaves.push(Leaf { probability, ..self.weigh(term, copies)? });
                }
            }
        }
        require!(open.is_empty(), "the tree lacks a branch");
        Ok(leaves)
    }

    /// The outcomes of a step that is legal in every instance.
    fn step(&self, term: &Term, position: &[usize], number: usize) -> Check<Vec<(Rational, Term)>> {
        let (system, work) = (self.process.system, self.process.system.work);
        let (rule, redex) = (pick(&system.rules, number, "rule")?, subterm_at(term, position)?);
        let unmatched = || format!("rule {number} does not match {}", system.show(redex));
        let matched = matcher(&rule.lhs, redex, work)?.ok_or_else(unmatched)?;
        if system.setting.strategy == Strategy::Innermost {
            let counter = self.process.counter.as_ref().filter(|_| self.counting);
            for below in subterms(&redex.arguments) {
                let normal = !may_be_redex(system, below, counter)?;
                require!(
                    normal,
                    "the step is not innermost: {} may be a redex",
                    system.show(below)
                );
            }
        }
        let outcomes = rule.branches.iter().map(|(probability, branch)| {
            Ok((
                probability.clone(),
                replace(term, position, substitute(branch, &matched, work)?, work)?,
            ))
        });
        outcomes.collect()
    }

    /// Each copy is cut out, so a later one can hold it only in a wildcard.
    fn weigh(&self, mut term: Term, copies: &[Copy]) -> Check<Leaf> {
        let (system, mut leaf) = (self.process.system, Leaf::default());
        for Copy { position, state: number } in copies {
            let (state, copy) =
                (pick(&self.process.states, *number, "state")?, subterm_at(&term, position)?);
            let unmatched = || format!("{} is no copy of state {number}", system.show(copy));
            let matched = matcher(&state.term, copy, system.work)?.ok_or_else(unmatched)?;
            let (layers, is_open) =
                match self.process.counter.as_ref().filter(|_| !state.slope.is_zero()) {
                    Some(counter) => counter.count(system, &matched[&COUNT], self.counting)?,
                    None => (0, false),
                };
            let weight = state.weight(layers);
            leaf.survives |= weight.is_positive();
            leaf.offset += weight;
            leaf.slope += if is_open { state.slope.clone() } else { Rational::zero() };
            let numbers = [&leaf.offset, &leaf.slope, &state.offset, &state.slope];
            system.work.spend(2 * numbers.into_iter().map(cost).sum::<usize>(), "number size")?;
            term =
                replace(&term, position, build(Head::Unknown, vec![], system.work)?, system.work)?;
        }
        Ok(leaf)
    }
}
