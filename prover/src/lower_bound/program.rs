//! A program on counters that a system can carry out, and its form in the certificate.

use std::collections::BTreeMap;

use surely_schema::lower_bound::{self as written_as, Argument, LowerBound};
use surely_schema::{Factor, Number, Start, SymbolId};

use super::counters::{BASES, is_linear, written};
use super::towers::Towers;
use crate::graph::{components, explore};
use crate::number::Q;
use crate::ordering::Form;
use crate::rewriting::Term;

/// A state with values for its counters.
#[derive(Clone)]
pub struct Instance {
    pub state: usize,
    pub values: Vec<Form>,
}

#[derive(Clone)]
pub enum Node {
    Step { position: Vec<usize>, rule: usize },
    Copy { position: Vec<usize>, of: Instance },
    Leaf,
}

/// What has happened on the way to a leaf.
#[derive(Clone)]
pub struct Path {
    pub probability: Q,
    pub counted_steps: usize,
    /// Each with whether a counted step came before it.
    pub copies: Vec<(Instance, bool)>,
}

impl Path {
    pub const START: Self = Self { probability: Q::ONE, counted_steps: 0, copies: vec![] };
}

/// What a state does in one case.
#[derive(Clone)]
pub struct Round {
    pub values: Vec<Form>,
    pub nodes: Vec<Node>,
    pub leaves: Vec<Path>,
}

impl Round {
    /// The round that leaves its copy as it is.
    pub fn stop(values: Vec<Form>) -> Self {
        Self { values, nodes: vec![Node::Leaf], leaves: vec![Path::START] }
    }

    pub fn copies(&self) -> impl Iterator<Item = &Instance> {
        self.leaves.iter().flat_map(|leaf| &leaf.copies).map(|(copy, _)| copy)
    }
}

#[derive(Clone)]
pub struct State {
    pub term: Term,
    pub counters: usize,
    pub result: Option<Term>,
    pub splits: Vec<Vec<Factor>>,
    /// Empty until the state has been explored.
    pub rounds: Vec<Round>,
}

impl State {
    pub fn new(term: Term, counters: usize, result: Option<Term>) -> Self {
        Self { term, counters, result, splits: vec![], rounds: vec![] }
    }

    pub fn copies(&self) -> impl Iterator<Item = &Instance> {
        self.rounds.iter().flat_map(Round::copies)
    }
}

/// A state in a lower bound.
pub struct Weighed {
    pub state: State,
    pub level: usize,
    pub weight: Form,
    pub ceiling: Form,
}

pub struct Program<'a> {
    pub towers: Towers<'a>,
    pub states: Vec<State>,
}

impl Program<'_> {
    pub fn successors(&self) -> Vec<Vec<usize>> {
        self.states.iter().map(|state| state.copies().map(|copy| copy.state).collect()).collect()
    }

    /// The states that one reaches, in groups that reach each other. Callees come first.
    pub fn levels_from(&self, start: usize) -> Vec<Vec<usize>> {
        let successors = self.successors();
        let reached = explore(&successors, [start], &mut vec![false; successors.len()]);
        let mut levels = components(&successors);
        levels.retain(|level| reached.contains(&level[0]));
        levels
    }

    /// Whether the terms of a state are start terms.
    pub fn may_start(&self, state: usize) -> bool {
        let (system, term) = (self.towers.system, &self.states[state].term);
        let mut layers = term.subterms().filter_map(|below| self.towers.of(below));
        system.setting.start == Start::All
            || system.is_start(term) && !layers.any(|tower| self.towers.has_call(tower.0))
    }

    /// Whether the size of a state's terms is linear in its counters.
    pub fn is_small(&self, state: usize) -> bool {
        self.states[state].term.subterms().all(|below| {
            let height = self.towers.of(below).map(|(_, height)| height);
            height.is_none_or(is_linear) && !self.towers.forks(below)
        })
    }

    /// The lower bound with these states. One that has no weight and no result is cut short.
    pub fn export(
        &self,
        mut weighed: BTreeMap<usize, Weighed>,
        argument: Argument,
        start: &Instance,
    ) -> LowerBound {
        let mut successors = vec![Vec::new(); self.states.len()];
        for (&number, Weighed { state, weight, .. }) in &mut weighed {
            if weight.is_zero() && state.result.is_none() && argument == Argument::Growth {
                (state.splits, state.rounds) = (vec![vec![]], vec![Round::stop(vec![])]);
            }
            successors[number] = state.copies().map(|copy| copy.state).collect();
        }
        let kept = explore(&successors, [start.state], &mut vec![false; successors.len()]);
        let states =
            Vec::from_iter(kept.iter().map(|number| self.export_state(&weighed[number], &kept)));
        let polynomials = states.iter().flat_map(|state| {
            state.towers.iter().map(|tower| &tower.height).chain([&state.weight, &state.ceiling])
        });
        let factors =
            polynomials.flat_map(|polynomial| &polynomial.0).flat_map(|monomial| &monomial.factors);
        let bases = factors.map(|x| x.coordinate as usize).max().unwrap_or(0);
        LowerBound {
            constant: self.towers.system.symbols.last().map(|fresh| fresh.name.clone()),
            layers: self.towers.layers.iter().map(Term::to_flat).collect(),
            bases: BASES[..bases].iter().map(|base| Number(base.to_big())).collect(),
            argument,
            start: export_instance(start, &kept),
            states,
        }
    }

    fn export_state(
        &self,
        Weighed { state, level, weight, ceiling }: &Weighed,
        kept: &[usize],
    ) -> written_as::State {
        let mut towers = Vec::new();
        let node = |node: &Node| match node.clone() {
            Node::Step { position, rule } => written_as::Node::Step { position, rule },
            Node::Copy { position, of } => {
                written_as::Node::Copy { position, of: export_instance(&of, kept) }
            }
            Node::Leaf => written_as::Node::Leaf {},
        };
        written_as::State {
            level: *level,
            counters: state.counters,
            term: self.with_own_towers(&state.term, &mut towers).to_flat(),
            result: state
                .result
                .as_ref()
                .map(|result| self.with_own_towers(result, &mut towers).to_flat()),
            towers,
            weight: written(weight),
            ceiling: written(ceiling),
            splits: state.splits.clone(),
            rounds: state
                .rounds
                .iter()
                .map(|round| round.nodes.iter().map(node).collect())
                .collect(),
        }
    }

    /// Numbers the towers of a term from the first symbol after the signature, and lists them.
    fn with_own_towers(&self, term: &Term, towers: &mut Vec<written_as::Tower>) -> Term {
        let mapped = term.map(|below| self.with_own_towers(below, towers));
        let Some((layer, height)) = self.towers.of(term) else { return mapped };
        towers.push(written_as::Tower { layer: *layer, height: written(height) });
        let symbol = SymbolId((self.towers.system.symbols.len() + towers.len() - 1) as u32);
        Term::apply(symbol, mapped.arguments().to_vec())
    }
}

fn export_instance(instance: &Instance, kept: &[usize]) -> written_as::Instance {
    let state = kept.partition_point(|&number| number < instance.state);
    written_as::Instance { state, counters: instance.values.iter().map(written).collect() }
}
