//! Replays the tree of one round, and collects what each leaf has cost and left to do.

use num_traits::One;
use surely_schema::Strategy;
use surely_schema::lower_bound::{Instance, Node};

use super::{Program, State};
use crate::polynomial::{Polynomial, Rational, cost};
use crate::rewriting::term::{Head, Term, build, matcher, replace, substitute};
use crate::trace::Facts;
use crate::verdict::{Check, pick};

/// The way from the root of a round to one of its nodes.
#[derive(Clone)]
pub struct Path {
    pub probability: Rational,
    pub term: Term,
    /// The counted steps, and the weights of the copies from lower levels.
    pub cost: Polynomial,
    has_counted_step: bool,
    /// How many copies are from the round's own level, and their weights and ceilings in all.
    pub copies: usize,
    pub weight: Polynomial,
    pub ceiling: Polynomial,
    depth: usize,
}

impl Program<'_> {
    /// The leaves of the tree that `nodes` describe in prefix order.
    pub fn leaves(
        &mut self,
        state: &State,
        root: Term,
        nodes: &[Node],
        facts: &mut Facts,
    ) -> Check<Vec<Path>> {
        let (cost, weight, ceiling) = Default::default();
        let (probability, has_counted_step) = (Rational::one(), false);
        let first = Path {
            probability,
            term: root,
            cost,
            has_counted_step,
            copies: 0,
            weight,
            ceiling,
            depth: 0,
        };
        let (mut open, mut leaves) = (vec![first], Vec::new());
        for node in nodes {
            let path = open.pop().ok_or("the tree has too many nodes")?;
            let system = &self.towers.system;
            system.work.spend(100 + path.term.size, "term size")?;
            facts.add(|| {
                let remark = match node {
                    Node::Step { rule, .. } => format!("  rewrites by rule {rule}"),
                    Node::Copy { of, .. } => format!("  holds state {}", of.state),
                    Node::Leaf {} => String::new(),
                };
                let indent = "  ".repeat(1 + path.depth.min(20));
                format!("{indent}{} : {}{remark}", path.probability, system.show(&path.term))
            });
            match node {
                Node::Step { position, rule } => {
                    open.extend(self.step(&path, position, *rule)?.into_iter().rev())
                }
                Node::Copy { position, of } => open.push(self.copy(path, state, position, of)?),
                Node::Leaf {} => leaves.push(path),
            }
        }
        require!(open.is_empty(), "the tree lacks a branch");
        Ok(leaves)
    }

    /// The outcomes of a step that is legal in every instance.
    fn step(&mut self, path: &Path, position: &[usize], number: usize) -> Check<Vec<Path>> {
        let (system, work) = (&self.towers.system, self.towers.system.work);
        let rule = pick(&system.rules, number, "rule")?.clone();
        let redex = self.towers.subterm_at(&path.term, position)?;
        let unmatched = || format!("rule {number} does not match {}", system.show(redex));
        let matched = matcher(&rule.lhs, redex, work)?.ok_or_else(unmatched)?;
        require!(!redex.has_unknown, "{} holds a copy without a result", system.show(redex));
        if system.setting.strategy == Strategy::Innermost {
            for argument in &redex.arguments {
                let is_normal = self.towers.is_normal(argument)?;
                require!(
                    is_normal,
                    "the step is not innermost: {} may hold a redex",
                    system.show(argument)
                );
            }
        }
        let mut outcomes = Vec::new();
        for (chance, branch) in &rule.branches {
            let sizes = path.cost.size() + path.weight.size() + path.ceiling.size();
            work.spend(600 + 8 * sizes + cost(&path.probability) + cost(chance), "term size")?;
            let term = replace(&path.term, position, substitute(branch, &matched, work)?, work)?;
            let mut next = Path { term: self.towers.merged(&term)?, ..path.clone() };
            next.probability *= chance;
            next.depth += usize::from(rule.branches.len() > 1);
            if !rule.free {
                next.has_counted_step = true;
                next.cost.add(&Polynomial::one(), &Rational::one(), work)?;
            }
            outcomes.push(next);
        }
        Ok(outcomes)
    }

    /// Takes a copy for its result or, if its state has none, for an unknown term.
    fn copy(
        &mut self,
        mut path: Path,
        within: &State,
        position: &[usize],
        of: &Instance,
    ) -> Check<Path> {
        let (state, values) = self.instance(of, within.given.counters)?;
        let (pattern, work) =
            (self.instantiate(&state, &state.term, &values)?, self.towers.system.work);
        let (system, copy) = (&self.towers.system, self.towers.subterm_at(&path.term, position)?);
        let unmatched = || format!("{} is no copy of {}", system.show(copy), system.show(&pattern));
        let wildcards = matcher(&pattern, copy, work)?.ok_or_else(unmatched)?;
        if system.setting.strategy == Strategy::Innermost && !state.may_evaluate_wildcards {
            for filling in wildcards.values() {
                require!(
                    self.towers.is_normal(filling)?,
                    "a wildcard of {} may hold a redex",
                    system.show(copy)
                );
            }
        }
        let (weight, one) = (self.towers.counters.at(&state.weight, &values)?, Rational::one());
        require!(state.given.level <= within.given.level, "state {} has a higher level", of.state);
        if state.given.level < within.given.level {
            path.cost.add(&weight, &one, work)?;
        } else {
            require!(
                path.has_counted_step,
                "no counted step comes before the copy of state {}",
                of.state
            );
            path.copies += 1;
            path.weight.add(&weight, &one, work)?;
            path.ceiling.add(&self.towers.counters.at(&state.ceiling, &values)?, &one, work)?;
        }
        let result = match &state.result {
            Some(result) => {
                substitute(&self.instantiate(&state, result, &values)?, &wildcards, work)?
            }
            None => build(Head::Unknown, vec![], work)?,
        };
        Ok(Path {
            term: self.towers.merged(&replace(&path.term, position, result, work)?)?,
            ..path
        })
    }
}
