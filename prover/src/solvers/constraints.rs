//! What a solver is asked, and the exact test of what it answers.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Circuit, Expression, Wire};
use crate::number::Q;

/// When a row applies, and what it has to do with the candidates.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Demand {
    /// The candidate that is strict only if the row's value is positive.
    pub gap: Option<usize>,
    /// The candidate without which the row need not hold.
    pub when: Option<usize>,
    /// An unknown that lifts the row if it is not zero. Only the SAT solver takes these.
    pub unless: Option<Wire>,
}

/// `value >= 0`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Row {
    pub value: Expression,
    pub demand: Demand,
}

impl Row {
    /// A row that always applies.
    pub fn new(value: Expression, gap: Option<usize>) -> Self {
        Self { value, demand: Demand { gap, ..Demand::default() } }
    }
}

/// Inequalities over a circuit. If there are candidates, as many as possible are to be strict.
#[derive(Default)]
pub struct Constraints {
    pub circuit: Circuit,
    pub rows: Vec<Row>,
    /// For each candidate, the caller's numbers for what it stands for.
    pub owners: Vec<Vec<usize>>,
    /// Whether a solution needs every candidate strict. Otherwise it needs one.
    pub all_strict: bool,
    /// What a linear program minimises. The weights of the unknowns then only break ties.
    pub objective: Option<Expression>,
    seen: FxHashSet<Row>,
}

/// Values under which every row holds.
pub struct Solution {
    /// By wire.
    pub values: Vec<Q>,
    /// By candidate.
    pub strict: Vec<bool>,
    /// Those of the strict candidates, in ascending order.
    pub owners: Vec<usize>,
}

impl Constraints {
    /// Adds a candidate, which needs at least one row with its gap.
    pub fn candidate(&mut self, owner: usize) -> usize {
        self.owners.push(vec![owner]);
        self.owners.len() - 1
    }

    pub fn push(&mut self, row: Row) {
        let trivial = row.demand.gap.is_none() && !row.value.0.iter().any(|(_, c)| c.is_negative());
        self.circuit.work += row.value.0.len();
        if !trivial && self.seen.insert(row.clone()) {
            self.rows.push(row);
        }
    }

    /// Makes one candidate of those that have the same rows.
    pub fn merge_candidates(&mut self) {
        let mut rows_of = vec![Vec::new(); self.owners.len()];
        for row in std::mem::take(&mut self.rows) {
            let Demand { gap, when, .. } = row.demand;
            match gap.or(when) {
                Some(candidate) => {
                    rows_of[candidate].push((row.value, gap.is_some(), when.is_some()))
                }
                None => self.rows.push(row),
            }
        }
        let mut numbers = FxHashMap::default();
        for (rows, owners) in rows_of.into_iter().zip(std::mem::take(&mut self.owners)) {
            let number =
                *numbers.entry(rows).or_insert_with_key(|rows: &Vec<(Expression, bool, bool)>| {
                    let number = self.owners.len();
                    self.rows.extend(rows.iter().cloned().map(|(value, gap, when)| Row {
                        value,
                        demand: Demand {
                            gap: gap.then_some(number),
                            when: when.then_some(number),
                            unless: None,
                        },
                    }));
                    self.owners.push(vec![]);
                    number
                });
            self.owners[number].extend(owners);
        }
    }

    /// Asks for no strict row any more.
    pub fn drop_candidates(&mut self) {
        self.owners.clear();
        self.rows.retain(|row| row.demand.when.is_none());
        self.rows.iter_mut().for_each(|row| row.demand.gap = None);
    }

    /// The solution with these values for the unknowns, if it is one.
    pub fn verify(&self, unknown: impl FnMut(Wire) -> Q) -> Option<Solution> {
        let (values, mut strict) = (self.circuit.evaluate(unknown), vec![true; self.owners.len()]);
        if values.iter().any(Q::is_negative) {
            return None;
        }
        for Row { value, demand } in &self.rows {
            if demand.unless.is_none_or(|off| values[off.0].is_zero()) {
                let value = value.value(&values);
                if value.is_negative() {
                    strict[demand.when?] = false;
                }
                demand
                    .gap
                    .into_iter()
                    .for_each(|candidate| strict[candidate] &= value.is_positive());
            }
        }
        let enough = !strict.contains(&false) || (!self.all_strict && strict.contains(&true));
        let owners = self
            .owners
            .iter()
            .zip(&strict)
            .filter(|(_, strict)| **strict)
            .flat_map(|(owners, _)| owners);
        let owners = Vec::from_iter(BTreeSet::from_iter(owners.copied()));
        enough.then_some(Solution { values, strict, owners })
    }
}
