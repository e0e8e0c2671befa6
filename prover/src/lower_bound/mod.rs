//! Lower bounds, and the disproofs that need their rule.
//!
//! Running a call with towers for its values gives a program on counters. A linear program then
//! finds weights for its states.

mod counters;
mod explorer;
mod growth;
mod infinite;
mod lemmas;
mod loops;
mod program;
mod rounds;
mod seeds;
mod shapes;
mod survey;
mod towers;
mod weights;

use surely_schema::{Lower, disproof::Disproof, lower_bound::LowerBound};

use crate::budget::Budget;
use crate::disproof::{self, fresh_constant, with_fresh_constant};
use crate::rewriting::{System, Term};
use growth::Growth;

/// Larger systems are searched for decreasing loops only.
const MOST_RULES_TO_EXPLORE: usize = 4_000;

/// What supports the lower side of a claim.
#[derive(Clone)]
pub enum Evidence {
    Disproof(Disproof),
    LowerBound(LowerBound),
}

#[derive(Clone)]
pub struct Found {
    pub lower: Lower,
    pub evidence: Evidence,
}

impl From<disproof::Found> for Found {
    fn from(found: disproof::Found) -> Self {
        Self { lower: found.lower, evidence: Evidence::Disproof(found.disproof) }
    }
}

/// A growth above the known one and within a limit. A search that is not `thorough` explores no
/// states once the growth is linear.
pub fn growth(
    system: &System,
    known: Option<Lower>,
    limit: Lower,
    thorough: bool,
    budget: &Budget,
) -> Option<Found> {
    let (system, fresh) = extended(system);
    let mut search = Growth::new(&system, known, limit, budget);
    if known.is_none() {
        search.try_loops(fresh.clone());
    }
    if thorough || !search.is_linear_at_least() {
        search.try_states(fresh);
    }
    search.found()
}

/// A disproof that is stronger than the known lower side.
pub fn infinite(system: &System, known: Option<Lower>, budget: &Budget) -> Option<Found> {
    let (system, fresh) = extended(system);
    infinite::find(&system, fresh, known, budget)
}

fn extended(system: &System) -> (System, Term) {
    let system = with_fresh_constant(system);
    let fresh = Term::apply(fresh_constant(&system), vec![]);
    (system, fresh)
}
