//! Replays the tree of one round, and collects what each leaf has cost and left to do.

use num_traits::One;
use surely_schema::lower_bound::{Instance, Node};

use super::tree::{Path, fillings, walk};
use super::{Program, State, Values};
use crate::polynomial::{Polynomial, Rational};
use crate::rewriting::term::{Head, Term, build, replace, substitute};
use crate::verdict::Check;

/// What has happened on a path.
#[derive(Clone, Default)]
pub struct Tally {
    /// The counted steps, and the weights of the copies from lower levels.
    pub cost: Polynomial,
    has_counted_step: bool,
    /// How many copies are from the round's own level, and their weights and ceilings in all.
    pub copies: usize,
    pub weight: Polynomial,
    pub ceiling: Polynomial,
}

pub type Paths = Vec<(Path, Tally)>;

impl Program<'_> {
    /// The leaves of a round of `state`. Each term is merged when its node is reached.
    pub fn leaves(&mut self, state: &State, root: Term, tree: &[Node]) -> Check<Paths> {
        walk((Path::root(root), Tally::default()), tree, &mut |(path, tally), node| {
            path.term = self.towers.merged(&path.term)?;
            self.towers.system.work.spend(100 + path.term.size, "term size")?;
            self.facts.add(|| format!("  {}{}", path.show(&self.towers.system), remark(node)));
            match node {
                Node::Step { position, rule } => self.step(path, tally, position, *rule),
                Node::Copy { position, of } => {
                    let (copy, values) = self.instance(of, state.given.counters)?;
                    path.term = self.play(&path.term, position, copy, &values)?;
                    self.record(tally, state, of, &values)?;
                    Ok(vec![(path.clone(), std::mem::take(tally))])
                }
                Node::Leaf {} => Ok(vec![]),
            }
        })
    }

    fn step(&self, path: &Path, tally: &mut Tally, at: &[usize], rule: usize) -> Check<Paths> {
        let system = &self.towers.system;
        // The position must name just one subterm of each instance.
        self.towers.subterm_at(&path.term, at)?;
        let outcomes = path.step(system, at, rule, |term| self.towers.is_normal(term))?;
        let sizes = tally.cost.size() + tally.weight.size() + tally.ceiling.size();
        system.work.spend(outcomes.len() * (600 + 8 * sizes), "term size")?;
        if !system.rules[rule].free {
            tally.has_counted_step = true;
            tally.cost.add(&Polynomial::one(), &Rational::one(), system.work)?;
        }
        Ok(outcomes.into_iter().map(|path| (path, tally.clone())).collect())
    }

    /// Takes a copy for its result or, if its state has none, for an unknown term.
    fn play(&mut self, term: &Term, at: &[usize], of: &State, values: &Values) -> Check<Term> {
        let (pattern, work) = (self.instantiate(of, &of.term, values)?, self.towers.system.work);
        let (system, copy) = (&self.towers.system, self.towers.subterm_at(term, at)?);
        let wildcards = fillings(system, &pattern, copy)?;
        let may_hold_redexes = system.is_full() || of.may_evaluate_wildcards;
        for filling in wildcards.values() {
            let is_legal = may_hold_redexes || self.towers.is_normal(filling)?;
            require!(is_legal, "a wildcard of {} may hold a redex", system.show(copy));
        }
        let result = match &of.result {
            Some(result) => substitute(&self.instantiate(of, result, values)?, &wildcards, work)?,
            None => build(Head::Unknown, vec![], work)?,
        };
        replace(term, at, result, work)
    }

    /// A copy from a lower level is a cost, and one from the round's own level a child.
    fn record(&self, tally: &mut Tally, own: &State, of: &Instance, values: &Values) -> Check {
        let (number, state, counters) = (of.state, &self.states[of.state], self.towers.counters);
        let (weight, one) = (counters.at(&state.weight, values)?, Rational::one());
        require!(state.given.level <= own.given.level, "state {number} has a higher level");
        if state.given.level < own.given.level {
            return tally.cost.add(&weight, &one, counters.work);
        }
        require!(tally.has_counted_step, "no counted step comes before the copy of state {number}");
        tally.copies += 1;
        tally.weight.add(&weight, &one, counters.work)?;
        tally.ceiling.add(&counters.at(&state.ceiling, values)?, &one, counters.work)
    }
}

/// What follows the term in the line of a node.
fn remark(node: &Node) -> String {
    match node {
        Node::Step { rule, .. } => format!("  rewrites by rule {rule}"),
        Node::Copy { of, .. } => format!("  holds state {}", of.state),
        Node::Leaf {} => String::new(),
    }
}
