//! Remembers the results of the usable functions, which many attempts have in common.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use surely_schema::SymbolId;

use super::Guards;
use crate::ordering::measures::Features;
use crate::ordering::scope::Scope;
use crate::rewriting::Sort;

/// Features with the results of the usable functions.
#[derive(Clone)]
pub struct Model {
    pub features: Features,
    /// Whether each size has a bound, so that a higher degree would find nothing more.
    pub is_complete: bool,
}

/// All that a model depends on, within one system.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    options: Guards,
    usable: Arc<[usize]>,
    evaluated: Vec<Vec<SymbolId>>,
    /// Each symbol with its sorts, and whether it is random or nested.
    symbols: Vec<(SymbolId, Vec<Sort>, bool, bool)>,
    starts_anywhere: bool,
}

/// Empty until a search has ended in time. A search that finds nothing is remembered too.
type Slot = Arc<Mutex<Option<Option<Model>>>>;

#[derive(Default)]
pub struct Models(Mutex<FxHashMap<Key, Slot>>);

impl Models {
    /// The known model, or else what `find` finds. It also says whether it was left to finish.
    pub(super) fn get(
        &self,
        scope: &Scope,
        options: Guards,
        find: impl FnOnce() -> (Option<Model>, bool),
    ) -> Option<Model> {
        let symbols = scope.symbols.iter().map(|&symbol| {
            let sorts = scope.argument_sorts(symbol).chain([scope.result_sort(symbol)]).collect();
            (symbol, sorts, scope.random.contains(&symbol), scope.nested.contains(&symbol))
        });
        let key = Key {
            options,
            usable: scope.problem.usable.clone(),
            evaluated: scope.evaluated.clone(),
            symbols: symbols.collect(),
            starts_anywhere: scope.starts_anywhere(),
        };
        let slot =
            self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default().clone();
        let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = &*slot {
            return known.clone();
        }
        let (model, has_finished) = find();
        if has_finished {
            *slot = Some(model.clone());
        }
        model
    }
}
