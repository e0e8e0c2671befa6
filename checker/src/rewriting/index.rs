//! A discrimination tree: finds the left sides that might unify with a term.

use std::collections::BTreeMap;

use surely_schema::SymbolId;

use crate::rewriting::term::{Term, nodes};
use crate::verdict::{Check, Work};

/// How many nodes of a left side tell it from the others.
const PREFIX: usize = 24;

/// The left sides that begin alike, by their next symbol (none for a variable) and its arity.
#[derive(Default)]
pub struct Index {
    ending: Vec<usize>,
    next: BTreeMap<(Option<SymbolId>, usize), Index>,
}

impl Index {
    /// Indexes terms by their position in `terms`.
    pub fn new<'a>(terms: impl Iterator<Item = &'a Term>, work: &Work) -> Check<Self> {
        let mut root = Self::default();
        for (position, term) in terms.enumerate() {
            work.spend(term.size + 150 * term.size.min(PREFIX), "indexing")?;
            let keys = nodes(term).take(PREFIX).map(|node| (node.symbol(), node.arguments.len()));
            keys.fold(&mut root, |at, key| at.next.entry(key).or_default()).ending.push(position);
        }
        Ok(root)
    }

    /// In ascending order, a superset of the terms that unify with `term`.
    pub fn candidates(&self, term: &Term, work: &Work) -> Check<Vec<usize>> {
        let mut found = Vec::new();
        // `None` stands for a subterm about which the query says nothing.
        let mut open = vec![(self, vec![Some(term)])];
        while let Some((at, mut rest)) = open.pop() {
            work.spend(at.ending.len(), "indexing")?;
            found.extend(&at.ending);
            let query = rest.pop().flatten().filter(|term| term.symbol().is_some());
            let mut descend = |next, arguments: Vec<_>| {
                open.push((next, [&rest[..], &arguments].concat()));
                work.spend(8 + 2 * (rest.len() + arguments.len()), "indexing")
            };
            let Some(term) = query else {
                at.next.iter().try_for_each(|(key, next)| descend(next, vec![None; key.1]))?;
                continue;
            };
            if let Some(next) = at.next.get(&(None, 0)) {
                descend(next, vec![])?;
            }
            if let Some(next) = at.next.get(&(term.symbol(), term.arguments.len())) {
                descend(next, term.arguments.iter().rev().map(Some).collect())?;
            }
        }
        found.sort_unstable();
        Ok(found)
    }
}
