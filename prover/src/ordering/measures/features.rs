//! Interpreted constructors, in which each coordinate is one feature of a value.

use std::collections::BTreeMap;

use surely_schema::{Factor, SymbolId};

use crate::ordering::algebra::{Algebra, Meaning};
use crate::ordering::form::{Form, factor};
use crate::ordering::scope::Scope;
use crate::rewriting::Sort;

/// The checker's limit on the dimension.
pub const MOST_COORDINATES: usize = 64;

/// What a coordinate measures.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// 1 if the value matches a pattern, else 0.
    Indicator,
    Size,
    /// The size of one argument of one constructor.
    Child,
    /// Something exponential in the size.
    Power,
    /// The number of the root among the constructors of its sort.
    Tag,
    /// 1 for an odd number, else 0.
    Parity,
    /// The sum of the squares of the sizes of a tuple's parts.
    Squares,
}

impl Kind {
    /// What a factor of this kind counts for in the degree of a template. Those that count for
    /// nothing are bounded first, and by each other alone.
    pub fn degree(self) -> u32 {
        match self {
            Self::Size | Self::Child => 1,
            Self::Squares => 2,
            Self::Indicator | Self::Power | Self::Tag | Self::Parity => 0,
        }
    }
}

/// Interpreted constructors, and what their coordinates are about.
#[derive(Clone)]
pub struct Features {
    pub algebra: Algebra,
    pub kinds: Vec<Kind>,
    /// The coordinates that tell something about the values of each sort, in ascending order.
    pub of_sort: BTreeMap<Sort, Vec<usize>>,
    /// The symbols that build the values of each sort.
    pub constructors: BTreeMap<Sort, Vec<SymbolId>>,
    /// Whether a template should rather grow with its arguments than have a constant term.
    pub avoids_constants: bool,
}

impl Features {
    pub(super) fn blank(scope: &Scope, stuck: bool) -> Self {
        let (mut algebra, mut constructors) = (Algebra::default(), BTreeMap::<_, Vec<_>>::new());
        for &symbol in &scope.symbols {
            algebra.meanings.insert(symbol, Meaning::default());
            if !scope.system.is_defined(symbol) || (stuck && scope.nested.contains(&symbol)) {
                constructors.entry(scope.result_sort(symbol)).or_default().push(symbol);
            }
        }
        Self {
            algebra,
            kinds: vec![],
            of_sort: BTreeMap::new(),
            constructors,
            avoids_constants: false,
        }
    }

    /// Turns the data into meanings, once all features have been added.
    pub(super) fn finished(mut self, scope: &Scope) -> Self {
        for (&symbol, meaning) in &mut self.algebra.meanings {
            let data = std::mem::take(&mut meaning.data);
            *meaning = match scope.system.is_defined(symbol) {
                true => Meaning::defined(data, !scope.random.contains(&symbol)),
                false => Meaning::constructor(data),
            };
        }
        self
    }

    /// Adds a coordinate that is zero for every symbol.
    pub fn add(&mut self, kind: Kind, sorts: impl IntoIterator<Item = Sort>) -> usize {
        let coordinate = self.kinds.len();
        self.kinds.push(kind);
        self.algebra.dimension += 1;
        self.algebra.meanings.values_mut().for_each(|meaning| meaning.data.push(Form::default()));
        sorts.into_iter().for_each(|sort| self.of_sort.entry(sort).or_default().push(coordinate));
        coordinate
    }

    pub fn coordinates(&self, sort: Sort) -> &[usize] {
        self.of_sort.get(&sort).map_or(&[], Vec::as_slice)
    }

    /// What a symbol can read of its arguments.
    pub fn readable(&self, scope: &Scope, symbol: SymbolId) -> Vec<(Factor, Kind)> {
        let all = scope.argument_sorts(symbol).enumerate().flat_map(|(argument, sort)| {
            self.coordinates(sort).iter().map(move |&j| (factor(argument, j), self.kinds[j]))
        });
        all.collect()
    }

    /// The factors for one coordinate of those arguments of a symbol whose sort has it.
    pub fn read(&self, scope: &Scope, symbol: SymbolId, coordinate: usize) -> Vec<Factor> {
        let sorts = scope.argument_sorts(symbol).enumerate();
        let having = sorts.filter(|&(_, sort)| self.coordinates(sort).contains(&coordinate));
        having.map(|(argument, _)| factor(argument, coordinate)).collect()
    }

    /// The constructors with arguments, and their sorts.
    pub(super) fn builders(&self, scope: &Scope) -> Vec<(Sort, SymbolId)> {
        let all = self
            .constructors
            .iter()
            .flat_map(|(&sort, symbols)| symbols.iter().map(move |&c| (sort, c)));
        all.filter(|&(_, symbol)| scope.system.arity(symbol) > 0).collect()
    }

    pub(super) fn sized_sorts(&self, scope: &Scope) -> Vec<Sort> {
        let mut sorts: Vec<Sort> = self.builders(scope).into_iter().map(|(sort, _)| sort).collect();
        sorts.dedup();
        sorts
    }
}
