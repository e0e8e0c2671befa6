//! Random walks without a downward drift: a call whose counter a rewrite tree moves up and down.

use rustc_hash::FxHashMap;
use surely_schema::disproof::{Copy, Counter, Disproof, Node, State};
use surely_schema::{Lower, Number, Strategy, VariableId};

use super::Found;
use super::guesses::{Guesses, Walk};
use super::tree::{Move, linear, may_be_redex, moves};
use crate::budget::Budget;
use crate::number::Q;
use crate::rewriting::{Substitution, System, Term};

const MOST_TERMS: usize = 150;
const DEEPEST: usize = 12;
const COUNT: VariableId = VariableId(0);

pub fn find(system: &System, budget: &Budget) -> Option<Found> {
    // A walk without coins is a loop, which the branching process finds.
    if !system.rules.iter().any(|rule| rule.is_probabilistic()) {
        return None;
    }
    let mut best: Option<Found> = None;
    for walk in Guesses::new(system).walks() {
        if budget.is_over() {
            break;
        }
        let Some(found) = walk.disproof() else { continue };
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
        if is_innermost && self.may_be_redex(&self.layer) {
            return None;
        }
        let root = (0..self.floor)
            .fold(self.state.clone(), |term, level| self.wrap(&term, 10 * (1 + level as u32)));
        let round = self.expand(&root, DEEPEST, &mut FxHashMap::default())?;
        let drift = &round.mean - &self.floor.into();
        if drift.is_negative() {
            return None;
        }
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
        let mut best: Option<Round> = None;
        for step in moves(self.system, term, |below| self.may_be_redex(below)) {
            let Some(round) = self.round_from(step, depth, known) else { continue };
            if best.as_ref().is_none_or(|best| (&round.mean - &best.mean).is_positive()) {
                best = Some(round);
            }
        }
        best
    }

    /// The round that begins with this step, if each of its outcomes leads back to the state.
    fn round_from(
        &self,
        step: Move,
        depth: usize,
        known: &mut FxHashMap<Term, Option<Round>>,
    ) -> Option<Round> {
        let mut round = Round { nodes: vec![step.node], mean: Q::ZERO, least: usize::MAX };
        for (probability, next) in &step.outcomes {
            let below = self.finish(next, depth - 1, known)?;
            round.mean = &round.mean + &(probability * &below.mean);
            round.least = round.least.min(below.least);
            round.nodes.extend(below.nodes);
        }
        (round.nodes.len() <= MOST_TERMS).then_some(round)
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
        if known.len() >= MOST_TERMS || term.size() > super::tree::LARGEST_TERM {
            return None;
        }
        if !term.variables().any(|x| x == COUNT) {
            return None;
        }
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
            None if depth > 0 => self.expand(term, depth, known),
            None => None,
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
