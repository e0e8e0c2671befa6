//! Features for programs whose guards are computed exactly.

use surely_schema::SymbolId;

use super::features::{Features, Kind};
use crate::number::Q;
use crate::ordering::atoms::Comparison;
use crate::ordering::form::{Form, factor};
use crate::ordering::scope::Scope;
use crate::rewriting::{Sort, Term};

/// Sorts with more constructors get no tag.
const MOST_TAGS: usize = 12;

impl Features {
    /// Sizes and tags, and parity where left sides count in twos. With `moments`, also what it
    /// takes to follow a random value in the mean. Nothing, if that adds no feature.
    pub fn exact(scope: &Scope, moments: bool) -> Option<Self> {
        let mut features = Self::blank(scope, false);
        features.algebra.is_guarded = true;
        features.add_sizes(scope, scope.starts_anywhere());
        features.add_tags(scope);
        features.add_parity(scope);
        if moments {
            let before = features.kinds.len();
            features.add_moments(scope);
            if features.kinds.len() == before {
                return None;
            }
        }
        Some(features.finished(scope))
    }

    /// The last size of a sort: the spine of a container, and otherwise the whole size.
    pub fn length(&self, sort: Sort) -> Option<usize> {
        self.coordinates(sort).iter().copied().rfind(|&j| self.kinds[j] == Kind::Size)
    }

    /// Numbers the constructors of each sort in which the size does not tell them apart.
    fn add_tags(&mut self, scope: &Scope) {
        let needs_tag = |symbols: &Vec<SymbolId>| {
            let constants = symbols.iter().filter(|&&c| scope.system.arity(c) == 0).count();
            symbols.len() <= MOST_TAGS && (constants > 1 || symbols.len() - constants > 1)
        };
        let mut tagged = self.constructors.clone();
        tagged.retain(|_, symbols| needs_tag(symbols));
        if tagged.is_empty() {
            return;
        }
        let tag = self.add(Kind::Tag, tagged.keys().copied());
        for mut symbols in tagged.into_values() {
            // By name, so that `false` is 0 and `true` is 1.
            symbols.sort_by_key(|symbol| &scope.system.symbols[symbol.index()].name);
            for (number, symbol) in symbols.into_iter().enumerate() {
                self.algebra.of_mut(symbol).data[tag] = Form::constant(number.into());
            }
        }
    }

    /// 1 for an odd number of successors, if a function with a tag as its result strips two at once.
    fn add_parity(&mut self, scope: &Scope) {
        let is_double = |term: &&Term| match term.arguments() {
            [below] => below.head() == term.head() && below.arguments()[0].variable().is_some(),
            _ => false,
        };
        let usable = scope.problem.usable.iter().map(|&number| &scope.system.rules[number].lhs);
        let sized = self.sized_sorts(scope);
        let testing = usable.filter(|lhs| !sized.contains(&scope.result_sort(lhs.root())));
        let doubled = testing.flat_map(Term::arguments).find(is_double).map(Term::root);
        let Some(successor) = doubled.filter(|&symbol| !scope.system.is_defined(symbol)) else {
            return;
        };
        let parity = self.add(Kind::Parity, [scope.result_sort(successor)]);
        let negated = Form::default().minus(&Form::sum([factor(0, parity)], 0));
        let was_even = self.algebra.atoms.factor(Comparison::Test, &negated);
        self.algebra.of_mut(successor).data[parity] = Form::sum([was_even], 0);
    }

    /// For each sort that a coin decides on: an indicator of each constant, whose mean is its
    /// probability, and for a tuple the sum of the squares of its parts.
    fn add_moments(&mut self, scope: &Scope) {
        for (sort, symbols) in self.constructors.clone() {
            if !scope.random.iter().any(|&symbol| scope.result_sort(symbol) == sort) {
                continue;
            }
            let constants = Vec::from_iter(symbols.iter().filter(|&&c| scope.system.arity(c) == 0));
            if (2..=4).contains(&symbols.len()) {
                for &constant in constants {
                    let indicator = self.add(Kind::Indicator, [sort]);
                    self.algebra.of_mut(constant).data[indicator] = Form::constant(Q::ONE);
                }
            }
            if let [tuple] = symbols[..]
                && scope.argument_sorts(tuple).all(|part| part != sort)
            {
                self.add_squares(scope, sort, tuple);
            }
        }
    }

    fn add_squares(&mut self, scope: &Scope, sort: Sort, tuple: SymbolId) {
        for size in self.coordinates(sort).to_vec() {
            let parts = self.read(scope, tuple, size);
            if self.kinds[size] == Kind::Size && parts.len() > 1 {
                let squares = self.add(Kind::Squares, [sort]);
                for part in parts {
                    let square = Form::of_product([part, part].into_iter().collect());
                    self.algebra.of_mut(tuple).data[squares].add(&square, &Q::ONE);
                }
            }
        }
    }
}
