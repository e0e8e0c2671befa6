//! Narrows down the left sides that a term may unify with, by the symbols at their positions.

use rustc_hash::FxHashMap;
use surely_schema::SymbolId;

use super::Term;

/// How deep a left side is indexed.
const DEPTH: usize = 4;

/// The terms that have a subterm at one position.
#[derive(Clone, Default)]
pub struct Index {
    /// Those with a variable here.
    variables: Vec<usize>,
    /// Those with a symbol here, and the index of each of its arguments.
    symbols: FxHashMap<SymbolId, (Vec<usize>, Vec<Index>)>,
}

impl Index {
    pub fn new<'a>(terms: impl Iterator<Item = &'a Term>) -> Self {
        let mut index = Self::default();
        terms.enumerate().for_each(|(number, term)| index.insert(number, term, DEPTH));
        index
    }

    fn insert(&mut self, number: usize, term: &Term, depth: usize) {
        let Some(symbol) = term.symbol() else { return self.variables.push(number) };
        let (numbers, below) = self.symbols.entry(symbol).or_default();
        numbers.push(number);
        if depth > 1 {
            below.resize_with(term.arguments().len(), Self::default);
            below
                .iter_mut()
                .zip(term.arguments())
                .for_each(|(at, t)| at.insert(number, t, depth - 1));
        }
    }

    /// The terms with this root.
    pub fn with_root(&self, symbol: SymbolId) -> &[usize] {
        self.symbols.get(&symbol).map_or(&[], |(numbers, _)| numbers)
    }

    /// In ascending order, a superset of the terms that unify with `term`, which has a root symbol.
    pub fn candidates(&self, term: &Term) -> Vec<usize> {
        let mut found = self.narrowest(term).unwrap_or_default().concat();
        found.sort_unstable();
        found
    }

    /// How many candidates there are, without listing them.
    pub fn count_candidates(&self, term: &Term) -> usize {
        self.narrowest(term).unwrap_or_default().iter().map(|list| list.len()).sum()
    }

    /// The candidates by the position that leaves the fewest.
    fn narrowest(&self, term: &Term) -> Option<Vec<&[usize]>> {
        let mut lists = Vec::new();
        if let Some((numbers, below)) = self.symbols.get(&term.symbol()?) {
            let finer = below.iter().zip(term.arguments()).filter_map(|(at, t)| at.narrowest(t));
            let count = |lists: &Vec<&[usize]>| lists.iter().map(|list| list.len()).sum::<usize>();
            lists = finer.min_by_key(count).unwrap_or_else(|| vec![numbers]);
        }
        lists.push(&self.variables);
        Some(lists)
    }
}
