//! An interpretation in the making.

use rustc_hash::FxHashMap;
use surely_schema::SymbolId;
use surely_schema::proof::{Cases, Inequality};

use super::atoms::Atoms;
use super::form::Form;
use crate::number::Q;
use crate::solvers::Wire;

/// The interpretation of one symbol, as in the certificate.
#[derive(Clone, Default)]
pub struct Meaning {
    pub data: Vec<Form>,
    /// For a constructor this is `data`.
    pub result: Vec<Option<Form>>,
    pub sure: bool,
    pub sure_at: Vec<usize>,
    pub least_at: Vec<usize>,
    pub annotated: Form,
    /// An unknown that, unless it is zero, withdraws the result, so that the symbol's rules need
    /// not be oriented.
    pub withdrawn: Option<Wire>,
}

impl Meaning {
    pub fn constructor(data: Vec<Form>) -> Self {
        Self {
            result: data.iter().cloned().map(Some).collect(),
            data,
            sure: true,
            ..Self::default()
        }
    }

    /// A defined symbol about whose result nothing is known yet.
    pub fn defined(data: Vec<Form>, sure: bool) -> Self {
        Self { result: vec![None; data.len()], data, sure, ..Self::default() }
    }

    pub fn is_sure(&self, coordinate: usize) -> bool {
        self.sure || self.sure_at.contains(&coordinate)
    }

    /// Every form of the meaning.
    pub fn forms(&self) -> impl Iterator<Item = &Form> {
        self.data.iter().chain(self.result.iter().flatten()).chain([&self.annotated])
    }

    /// Says nothing any more about the outcomes at a coordinate.
    pub fn forget(&mut self, coordinate: usize) {
        self.result[coordinate] = None;
        self.sure_at.retain(|&j| j != coordinate);
        self.least_at.retain(|&j| j != coordinate);
    }

    /// Puts in values for the unknowns.
    pub fn solve(&mut self, values: &[Q]) {
        if self.withdrawn.take().is_some_and(|wire| !values[wire.0].is_zero()) {
            self.result.fill(None);
        }
        let forms = self.data.iter_mut().chain(self.result.iter_mut().flatten());
        forms.chain([&mut self.annotated]).for_each(|form| *form = form.solved(values));
    }
}

/// A bound on the sum of the results of two calls, as in the certificate.
#[derive(Clone, PartialEq)]
pub struct Joint {
    pub symbols: [SymbolId; 2],
    pub shared: Vec<[usize; 2]>,
    pub coordinate: usize,
    pub bound: Form,
}

/// How each inequality is split.
pub type Analyses = FxHashMap<Inequality, Cases>;

/// A meaning for each symbol in scope.
#[derive(Clone, Default)]
pub struct Algebra {
    pub dimension: usize,
    /// For each shape and coordinate, a linear form over the coordinates of argument 0.
    pub shapes: Vec<Vec<Form>>,
    pub meanings: FxHashMap<SymbolId, Meaning>,
    /// Whether it may have atoms and joint bounds, so that inequalities are split into cases.
    pub is_guarded: bool,
    pub atoms: Atoms,
    pub joints: Vec<Joint>,
    pub analyses: Analyses,
}

impl Algebra {
    pub fn of(&self, symbol: SymbolId) -> &Meaning {
        &self.meanings[&symbol]
    }

    pub fn of_mut(&mut self, symbol: SymbolId) -> &mut Meaning {
        self.meanings.entry(symbol).or_default()
    }

    pub fn solve(&mut self, values: &[Q]) {
        self.meanings.values_mut().for_each(|meaning| meaning.solve(values));
    }
}
