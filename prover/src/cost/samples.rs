//! Typical calls of each function, on which a formula without a term is made least.

use surely_schema::SymbolId;

use crate::ordering::Scope;
use crate::rewriting::{Sort, Term};

/// The sizes of the even and of the odd arguments of each sample. The large ones settle the
/// leading coefficients, and the small ones the constants.
const SIZES: [[usize; 2]; 6] = [[100, 100], [40, 100], [100, 40], [0, 100], [100, 0], [1, 2]];
/// The size of a value within another, such as a number in a list.
const INNER_SIZE: usize = 20;
const DEEPEST_NESTING: usize = 3;

pub fn of(scope: &Scope, functions: &[SymbolId]) -> Vec<Term> {
    let mut samples = Vec::new();
    for (variant, sizes) in SIZES.into_iter().enumerate() {
        for &function in functions {
            let arguments = scope.argument_sorts(function).enumerate().map(|(place, sort)| {
                Sampler { scope, variant: variant >> (place % 2) }.value(sort, sizes[place % 2], 0)
            });
            samples.push(Term::apply(function, arguments.collect()));
        }
    }
    samples
}

struct Sampler<'a> {
    scope: &'a Scope<'a>,
    /// Picks among the constructors that would do.
    variant: usize,
}

impl Sampler<'_> {
    /// A value whose spine has `size` constructors, if its sort is recursive.
    fn value(&self, sort: Sort, size: usize, nesting: usize) -> Term {
        if nesting > DEEPEST_NESTING {
            return self.opaque();
        }
        let scope = self.scope;
        let constructors = scope.symbols.iter().copied();
        let constructors =
            constructors.filter(|&c| !scope.system.is_defined(c) && scope.result_sort(c) == sort);
        let (layers, bases): (Vec<SymbolId>, Vec<SymbolId>) =
            constructors.partition(|&c| scope.argument_sorts(c).any(|below| below == sort));
        let inner = |below| self.value(below, size.min(INNER_SIZE), nesting + 1);
        let base = match self.pick(&bases) {
            Some(c) => Term::apply(c, scope.argument_sorts(c).map(inner).collect()),
            None => self.opaque(),
        };
        let Some(layer) = self.pick(&layers) else { return base };
        let sorts = Vec::from_iter(scope.argument_sorts(layer));
        let part = |&below: &Sort| if below == sort { base.clone() } else { inner(below) };
        let mut arguments = Vec::from_iter(sorts.iter().map(part));
        let recursive = Vec::from_iter((0..sorts.len()).filter(|&place| sorts[place] == sort));
        let mut value = base;
        for height in 0..size {
            let place = recursive[height % recursive.len()];
            let beside = std::mem::replace(&mut arguments[place], value);
            value = Term::apply(layer, arguments.clone());
            arguments[place] = beside;
        }
        value
    }

    fn pick(&self, symbols: &[SymbolId]) -> Option<SymbolId> {
        symbols.get(self.variant % symbols.len().max(1)).copied()
    }

    /// A constant that no rule knows.
    fn opaque(&self) -> Term {
        Term::apply(SymbolId(self.scope.system.symbols.len() as u32), vec![])
    }
}
