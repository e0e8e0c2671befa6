//! Rational solutions of constraints with conditional rows, one case at a time.

use std::collections::BTreeSet;

use super::lp::Allowance;
use super::{Constraints, Expression, Row, Solution, newton};

const MOST_CASES: usize = 40;

/// Tries without any candidate that has conditional rows, and then with each of them.
pub fn solve(constraints: &mut Constraints, allowance: &Allowance) -> Option<Solution> {
    constraints.merge_candidates();
    let conditional: BTreeSet<usize> =
        constraints.rows.iter().filter_map(|row| row.demand.when).collect();
    if conditional.is_empty() {
        return newton::solve(constraints, allowance);
    }
    let all = std::mem::take(&mut constraints.rows);
    let plain = (conditional.len() < constraints.owners.len()).then_some(None);
    let found = plain
        .into_iter()
        .chain(conditional.iter().copied().map(Some))
        .take(MOST_CASES)
        .find_map(|case| {
            let applying =
                all.iter().filter(|row| row.demand.when.is_none() || row.demand.when == case);
            let others = conditional.iter().filter(|&&candidate| Some(candidate) != case);
            let never = others.map(|&candidate| Row::new(Expression::default(), Some(candidate)));
            constraints.rows = applying
                .map(|row| Row::new(row.value.clone(), row.demand.gap))
                .chain(never)
                .collect();
            newton::solve(constraints, allowance)
        });
    constraints.rows = all;
    found.and_then(|found| constraints.verify(|wire| found.values[wire.0].clone()))
}
