//! Features that add up over the constructors of a value.

use surely_schema::{Factor, SymbolId};

use super::features::{Features, Kind};
use crate::ordering::form::Form;
use crate::ordering::scope::Scope;
use crate::rewriting::Sort;

impl Features {
    /// The size of all sorts, and the spine of those that hold values of other sorts with a size.
    /// If `unsorted`, any position may hold a value with a size.
    pub(super) fn add_sizes(&mut self, scope: &Scope, unsorted: bool) {
        let (builders, mut sized) = (self.builders(scope), self.sized_sorts(scope));
        if unsorted {
            let sorts = scope
                .symbols
                .iter()
                .flat_map(|&f| scope.argument_sorts(f).chain([scope.result_sort(f)]));
            sized = Vec::from_iter(std::collections::BTreeSet::from_iter(sorts));
        }
        let size = self.add(Kind::Size, sized.clone());
        let is_container = |&&(sort, symbol): &&(Sort, SymbolId)| {
            scope
                .argument_sorts(symbol)
                .any(|inner| inner != sort && sized.binary_search(&inner).is_ok())
        };
        let mut containers: Vec<Sort> =
            builders.iter().filter(is_container).map(|builder| builder.0).collect();
        containers.dedup();
        let spine = (!containers.is_empty()).then(|| self.add(Kind::Size, containers.clone()));
        for (sort, symbol) in builders {
            self.algebra.of_mut(symbol).data[size] = Form::sum(self.read(scope, symbol, size), 1);
            let Some(spine) = spine.filter(|_| containers.binary_search(&sort).is_ok()) else {
                continue;
            };
            // A tuple has no spine of its own, and adds up those of its parts.
            let mut along = self.read(scope, symbol, spine);
            let is_own = |x: &Factor| scope.sorts.of(symbol, x.argument as usize) == sort;
            if along.iter().any(is_own) {
                along.retain(is_own);
            }
            self.algebra.of_mut(symbol).data[spine] = Form::sum(along, 1);
        }
    }

    pub(super) fn add_counts(&mut self, scope: &Scope) -> Option<()> {
        let all: Vec<SymbolId> = self.constructors.values().flatten().copied().collect();
        let counted = if all.len() <= 6 {
            all.clone()
        } else {
            self.builders(scope).iter().map(|b| b.1).collect()
        };
        if !(2..=8).contains(&counted.len()) {
            return None;
        }
        for counted in counted {
            let count = self.add(Kind::Size, Vec::from_iter(self.constructors.keys().copied()));
            for &symbol in &all {
                let sum =
                    Form::sum(self.read(scope, symbol, count), usize::from(symbol == counted));
                self.algebra.of_mut(symbol).data[count] = sum;
            }
        }
        Some(())
    }
}
