//! Random walks without a downward drift: a call whose counter a rewrite tree moves up and down.

use rustc_hash::FxHashMap;
use surely_schema::disproof::{Copy, Counter, Disproof, Node, State};
use surely_schema::{Lower, Number, Strategy, VariableId};

use super::Found;
use super::guesses::{Guesses, Walk};
use super::tree::{linear, may_be_redex, moves};
use crate::budget::Budget;
use crate::number::Q;
use crate::rewriting::{Substitution, System, Term};

const MOST_TERMS: usize = 150;
const DEEPEST: usize = 12;
const COUNT: VariableId = VariableId(0);

pub fn find(system: &System, budget: &Budget) -> Option<Found> {
    // A walk without coins is a loop, which the branching process finds.
    system.rules.iter().any(|rule| rule.is_probabilistic()).then_some(())?;
    let candidates = Guesses::new(system).walks().into_iter().take_while(|_| !budget.is_over());
    let mut best: Option<Found> = None;
    for found in candidates.filter_map(|walk| walk.disproof()) {
        if found.lower == Lower::NotAst {
            return Some(found);
        }
        best = best.or(Some(found));
    }
    best
}

/// A tree whose every leaf holds the state, with the mean and the least number of layers there.
#[derive(Clone)]
struct Round {
    nodes: Vec<Node>,
    mean: Q,
    least: usize,
}

impl Walk<'_> {
    fn disproof(&self) -> Option<Found> {
        let is_innermost = self.system.setting.strategy == Strategy::Innermost;
        (!is_innermost || !self.may_be_redex(&self.layer)).then_some(())?;
        let root = (0..self.floor)
            .fold(self.state.clone(), |term, level| self.wrap(&term, 10 * (1 + level as u32)));
        let round = self.expand(&root, DEEPEST, &mut FxHashMap::default())?;
        let drift = &round.mean - &self.floor.into();
        (!drift.is_negative()).then_some(())?;
        let lower = if drift.is_positive() || round.least >= self.floor {
            Lower::NotAst
        } else {
            Lower::NotSast
        };
        let offset = Number((&Q::ONE - &self.floor.into()).to_big());
        let slope = Some(Number(Q::ONE.to_big()));
        let state = State {
            term: self.state.to_flat(),
            slope,
            offset,
            floor: self.floor,
            tree: round.nodes,
        };
        let disproof = Disproof {
            constant: None,
            counter: Some(Counter { layer: self.layer.to_flat(), base: self.base.to_flat() }),
            start: Substitution::single(COUNT, self.base.clone()).apply(&root).to_flat(),
            tree: vec![Node::Leaf { copies: vec![Copy { position: vec![], state: 0 }] }],
            states: vec![state],
        };
        Some(Found { disproof, lower })
    }

    /// The term with one more layer around the counter, whose wildcards are numbered from `first`.
    fn wrap(&self, term: &Term, first: u32) -> Term {
        let layer =
            self.layer.map_variables(&mut |x| Term::var(if x == COUNT { 0 } else { first + x.0 }));
        Substitution::single(COUNT, layer).apply(term)
    }

    fn may_be_redex(&self, term: &Term) -> bool {
        let case = |counter: &Term| Substitution::single(COUNT, linear(counter, 100)).apply(term);
        self.system.is_call(term)
            && [&self.base, &self.layer].iter().any(|c| may_be_redex(self.system, &case(c)))
    }

    /// The round with the highest mean that begins with a step from `term`.
    fn expand(
        &self,
        term: &Term,
        depth: usize,
        known: &mut FxHashMap<Term, Option<Round>>,
    ) -> Option<Round> {
        let rounds = moves(self.system, term, |below| self.may_be_redex(below))
            .into_iter()
            .filter_map(|step| {
                let mut round = Round { nodes: vec![step.node], mean: Q::ZERO, least: usize::MAX };
                for (probability, next) in &step.outcomes {
                    let below = self.finish(next, depth - 1, known)?;
                    (round.mean, round.least) =
                        (&round.mean + &(probability * &below.mean), round.least.min(below.least));
                    round.nodes.extend(below.nodes);
                }
                (round.nodes.len() <= MOST_TERMS).then_some(round)
            });
        rounds.reduce(
            |best, other| if (&other.mean - &best.mean).is_positive() { other } else { best },
        )
    }

    fn finish(
        &self,
        term: &Term,
        depth: usize,
        known: &mut FxHashMap<Term, Option<Round>>,
    ) -> Option<Round> {
        if let Some(round) = known.get(term) {
            return round.clone();
        }
        (known.len() < MOST_TERMS && term.size() <= super::tree::LARGEST_TERM).then_some(())?;
        term.variables().any(|x| x == COUNT).then_some(())?;
        known.insert(term.clone(), None);
        let copies = term
            .positions()
            .into_iter()
            .filter_map(|(position, below)| Some((self.layers(below)?, position)));
        let round = match copies.max() {
            Some((layers, position)) => {
                let nodes = vec![Node::Leaf { copies: vec![Copy { position, state: 0 }] }];
                Some(Round { nodes, mean: layers.into(), least: layers })
            }
            None => (depth > 0).then(|| self.expand(term, depth, known)).flatten(),
        };
        known.insert(term.clone(), round.clone());
        round
    }

    /// The layers around the counter, if the term is a copy of the state that still has it.
    fn layers(&self, term: &Term) -> Option<usize> {
        let inside = |pattern: &Term, term: &Term| {
            Some(Substitution::matching(pattern, term)?.apply(&Term::var(0)))
        };
        let peeled: Vec<Term> =
            std::iter::successors(inside(&self.state, term), |t| inside(&self.layer, t)).collect();
        (peeled.last()?.variable() == Some(COUNT)).then(|| peeled.len() - 1)
    }
}
