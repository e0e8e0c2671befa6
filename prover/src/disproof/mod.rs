//! Disproofs of SAST and AST, by branching processes and random walks that the system embeds.

mod branching;
mod guesses;
mod process;
mod start;
mod tree;
mod walk;

use surely_schema::{Goal, Lower, Node, Strategy, disproof::Disproof};

use crate::budget::Budget;
use crate::rewriting::System;
pub use start::{fresh_constant, with_fresh_constant};

/// A disproof, and whether it refutes AST or only SAST.
pub struct Found {
    pub disproof: Disproof,
    pub lower: Lower,
}

/// Systems with more rules are not searched.
pub const MOST_RULES: usize = 400;

/// The strongest disproof that the goal has a use for.
pub fn find(system: &System, budget: &Budget) -> Option<Found> {
    if system.rules.len() > MOST_RULES || system.rules.iter().any(|rule| rule.free) {
        return None;
    }
    let mut system = start::with_fresh_constant(system);
    let found = search(&system, budget);
    if found.is_some() || system.setting.strategy == Strategy::Innermost {
        return found;
    }
    // An innermost disproof holds for full rewriting too, and has fewer steps to choose from.
    system.setting.strategy = Strategy::Innermost;
    search(&system, budget)
}

fn search(system: &System, budget: &Budget) -> Option<Found> {
    let mut best = None;
    // Small states come first, as they make the shorter disproof.
    let small = || branching::find(system, 4, budget);
    let large = || branching::find(system, 20, budget);
    let attempts: [&dyn Fn() -> Option<Found>; 3] =
        [&small, &|| walk::find(system, budget), &large];
    for attempt in attempts {
        let Some(mut found) = attempt() else { continue };
        declare_constant(system, &mut found.disproof);
        if found.lower == Lower::NotAst || system.setting.goal == Goal::Complexity {
            return Some(found);
        }
        best = best.or(Some(found));
    }
    best
}

/// Names the fresh constant in a disproof that uses it.
fn declare_constant(system: &System, disproof: &mut Disproof) {
    let (fresh, states) =
        (start::fresh_constant(system), disproof.states.iter().map(|state| &state.term));
    let is_used = states.chain([&disproof.start]).any(|term| term.0.contains(&Node::Symbol(fresh)));
    disproof.constant = is_used.then(|| system.symbols[fresh.index()].name.clone());
}
