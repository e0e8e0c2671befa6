//! Start terms, and the way from one to a state.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use surely_schema::disproof::{Copy, Node};
use surely_schema::{Start, Symbol, SymbolId};

use super::tree::{may_be_redex, moves};
use crate::rewriting::{Substitution, System, Term};

const MOST_CONSTANTS: usize = 4;
const MOST_TERMS: usize = 2_000;

/// The system with one more constant, which stands for a variable of the start term.
pub fn with_fresh_constant(system: &System) -> System {
    let mut name = String::from("z");
    while system.symbols.iter().any(|symbol| symbol.name == name) {
        name.push('\'');
    }
    let mut extended = system.clone();
    extended.symbols.push(Symbol { name, arity: 0 });
    extended.with_rules(system.rules.clone())
}

/// The constant that `with_fresh_constant` has added.
pub fn fresh_constant(system: &System) -> SymbolId {
    SymbolId(system.symbols.len() as u32 - 1)
}

/// Start terms worth a look: left sides, also with a constant for their variables, and for
/// arbitrary start terms the calls of right sides.
pub fn seeds(system: &System) -> Vec<Term> {
    let is_constant = |&f: &_| system.arity(f) == 0 && !system.is_defined(f);
    let constants =
        system.signature().filter(is_constant).take(MOST_CONSTANTS).chain([fresh_constant(system)]);
    let mut seeds: Vec<Term> = system.rules.iter().map(|rule| rule.lhs.clone()).collect();
    for constant in constants.map(|f| Term::apply(f, vec![])) {
        seeds.extend(
            system.rules.iter().map(|rule| rule.lhs.map_variables(&mut |_| constant.clone())),
        );
    }
    match system.setting.start {
        Start::Basic => seeds.retain(|term| system.is_start(term)),
        Start::All => {
            let subterms =
                system.rules.iter().flat_map(|rule| rule.right_sides()).flat_map(Term::subterms);
            seeds.extend(subterms.filter(|term| system.is_call(term)).cloned());
        }
    }
    seeds.retain(|term| term.size() <= super::tree::LARGEST_TERM);
    seeds
}

/// A start term, and a tree from it with a copy of one of the states in a leaf.
pub fn reach(system: &System, states: &[Term]) -> Option<(Term, Vec<Node>)> {
    let allowed = states.iter().filter(|state| system.is_start(state));
    let starts = allowed.cloned().chain(seeds(system));
    // A path is the nodes of its tree before its last term, and the number of leaves after it.
    let mut open: VecDeque<_> = starts.map(|start| (start.clone(), start, Vec::new(), 0)).collect();
    let (mut seen, empty) = (FxHashSet::default(), || Node::Leaf { copies: vec![] });
    while let Some((start, term, mut before, after)) = open.pop_front() {
        if seen.len() >= MOST_TERMS {
            return None;
        }
        if term.size() > super::tree::LARGEST_TERM || !seen.insert(term.clone()) {
            continue;
        }
        let copy = term.positions().into_iter().find_map(|(position, below)| {
            let state =
                states.iter().position(|state| Substitution::matching(state, below).is_some())?;
            Some(Copy { position, state })
        });
        if let Some(copy) = copy {
            before.push(Node::Leaf { copies: vec![copy] });
            before.extend((0..after).map(|_| empty()));
            return Some((start, before));
        }
        let room = (10 * MOST_TERMS).saturating_sub(open.len());
        for step in moves(system, &term, |below| may_be_redex(system, below)).into_iter().take(room)
        {
            for (branch, (_, next)) in step.outcomes.iter().enumerate().take(room) {
                let nodes =
                    before.iter().chain([&step.node]).cloned().chain((0..branch).map(|_| empty()));
                open.push_back((
                    start.clone(),
                    next.clone(),
                    nodes.collect(),
                    after + step.outcomes.len() - 1 - branch,
                ));
            }
        }
    }
    None
}
