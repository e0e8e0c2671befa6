//! Interpretations: what they say about each symbol, and the inequalities that follow.

pub mod cases;
mod decrease;
pub mod growth;
mod joint;
mod read;
mod shapes;
pub mod value;

use std::collections::{BTreeMap, HashMap};

use surely_schema::SymbolId;
use surely_schema::proof::{self, Cases, Inequality};

use crate::polynomial::Polynomial;
use crate::rewriting::system::System;
use shapes::{Shapes, Vector};

/// `max(0, plus - minus)`, or for a test 1 if `plus >= minus` and else 0.
pub struct Atom {
    is_test: bool,
    plus: Polynomial,
    minus: Polynomial,
}

/// The interpretation of one symbol, with every default filled in.
#[derive(Default)]
pub struct Meaning {
    pub atoms: Vec<Atom>,
    pub data: Vector,
    /// For a constructor this is `data`.
    pub result: Vec<Option<Polynomial>>,
    /// For each coordinate, whether `result` bounds every outcome and not only their mean.
    pub sure: Vec<bool>,
    /// For each coordinate, whether `data` bounds every outcome from below.
    pub least: Vec<bool>,
    pub annotated: Polynomial,
}

/// A joint bound, with its polynomials read.
struct Joint<'a> {
    given: &'a proof::Joint,
    atoms: Vec<Atom>,
    bound: Polynomial,
}

/// A well-formed interpretation.
pub struct Interpretation<'a> {
    pub system: &'a System<'a>,
    pub dimension: usize,
    pub shapes: Shapes,
    pub listed: BTreeMap<SymbolId, Meaning>,
    joints: Vec<Joint<'a>>,
    cases: HashMap<Inequality, &'a Cases>,
    unlisted_constructor: Meaning,
    unlisted_defined: Meaning,
}

impl Interpretation<'_> {
    /// The meaning of a symbol.
    pub fn of(&self, symbol: SymbolId) -> &Meaning {
        let defined = self.system.defined.contains(&symbol);
        let default = if defined { &self.unlisted_defined } else { &self.unlisted_constructor };
        self.listed.get(&symbol).unwrap_or(default)
    }
}
