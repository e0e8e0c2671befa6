//! Linear programming with minilp. Its floating-point answer is a hint that is rounded, repaired
//! and verified exactly.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

use minilp::{ComparisonOp, LinearExpr, OptimizationDirection, Problem};
use rustc_hash::FxHashSet;

use super::{Constraints, Expression, Gate, Solution, Wire, elimination};
use crate::budget::Budget;
use crate::number::Q;

/// What the weight of an unknown counts for beside an objective.
const TIE_BREAK: f64 = 1e-6;

/// The linear programs that one attempt may still solve. minilp cannot be interrupted, so each is
/// paid for in advance, by its entries times its likely number of pivots.
pub struct Allowance<'a> {
    left: Cell<usize>,
    budget: &'a Budget,
}

impl<'a> Allowance<'a> {
    pub fn new(work: usize, budget: &'a Budget) -> Self {
        Self { left: Cell::new(work), budget }
    }

    /// Pays for work ahead, if there is enough left.
    fn pay(&self, work: usize) -> Option<()> {
        self.left.set(self.left.get().checked_sub(work)?);
        (!self.is_spent()).then_some(())
    }

    /// Pays for an encoding that has been made, or given up.
    pub fn pay_for_encoding(&self, constraints: &Constraints) {
        self.pay_for_work(8 * constraints.circuit.work);
    }

    /// Pays for other work that has been done.
    pub fn pay_for_work(&self, work: usize) {
        self.left.set(self.left.get().saturating_sub(work));
    }

    pub fn is_spent(&self) -> bool {
        self.left.get() == 0 || self.budget.is_over()
    }
}

thread_local! {
    static RUNNING: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread is inside minilp, so that a panic will be caught.
pub fn is_running() -> bool {
    RUNNING.get()
}

/// A linear row: the coefficient of each wire, in which `Wire::ONE` has the constant.
pub struct Linear {
    pub entries: Vec<(Wire, f64)>,
    pub gap: Option<usize>,
}

impl Linear {
    /// Scales the row so that its largest coefficient is 1. A gap is 1 in these units.
    pub fn new(mut entries: Vec<(Wire, f64)>, gap: Option<usize>) -> Self {
        let scale = scale(entries.iter().copied());
        entries.iter_mut().for_each(|entry| entry.1 /= scale);
        Self { entries, gap }
    }

    fn exact(value: &Expression, gap: Option<usize>) -> Self {
        Self::new(value.0.iter().map(|(wire, c)| (*wire, c.to_f64())).collect(), gap)
    }

    fn value(&self, point: &[f64]) -> f64 {
        self.entries.iter().map(|(wire, coefficient)| coefficient * point[wire.0]).sum()
    }
}

fn scale(entries: impl Iterator<Item = (Wire, f64)>) -> f64 {
    let largest =
        entries.filter(|entry| entry.0 != Wire::ONE).fold(0.0, |max, entry| entry.1.abs().max(max));
    if largest > 0.0 { largest } else { 1.0 }
}

/// Solves `constraints` through `values`, which are its rows made linear by fixing some unknowns.
pub fn solve(
    constraints: &Constraints,
    values: &[Expression],
    fixed: &[Option<Q>],
    allowance: &Allowance,
) -> Option<Solution> {
    let rows = values
        .iter()
        .zip(&constraints.rows)
        .map(|(value, row)| Linear::exact(value, row.demand.gap));
    let rows: Vec<_> = rows.collect();
    let (point, strict) = optimum(constraints, &rows, allowance)?;
    let mut rounded: Vec<Q> = point.iter().map(|&x| Q::near(x, 1e-8 * x.max(1.0))).collect();
    let verify = |found: &[Q]| {
        constraints.verify(|wire| fixed[wire.0].as_ref().unwrap_or(&found[wire.0]).clone())
    };
    verify(&rounded).or_else(|| {
        let largest = point.iter().fold(1.0, |max, x| x.max(max));
        let is_weak = |row: &Linear| !row.gap.is_some_and(|candidate| strict[candidate]);
        let tight = rows
            .iter()
            .zip(values)
            .filter(|(row, _)| is_weak(row) && row.value(&point) < 1e-9 * largest);
        elimination::solve(tight.map(|(_, value)| value.clone()), &mut rounded)?;
        verify(&rounded)
    })
}

/// The cheapest point among those with the most strict candidates, and these candidates.
pub fn optimum(
    constraints: &Constraints,
    rows: &[Linear],
    allowance: &Allowance,
) -> Option<(Vec<f64>, Vec<bool>)> {
    let zero = forced_to_zero(constraints.circuit.gates.len(), rows);
    let live = rows.iter().flat_map(|row| &row.entries).filter(|entry| !zero[entry.0.0]);
    let unknowns = live.clone().map(|entry| entry.0).collect::<FxHashSet<_>>().len();
    allowance.pay(live.count() * (10 + unknowns.min(rows.len())))?;
    let mut strict = vec![true; constraints.owners.len()];
    if !constraints.all_strict && strict.len() > 1 {
        let gaps = run(constraints, rows, &zero, None)?.1;
        strict = gaps.iter().map(|&gap| gap > 1e-3).collect();
        if !strict.contains(&true) {
            return None;
        }
    }
    let point = run(constraints, rows, &zero, Some(&strict))?.0;
    Some((point, strict))
}

/// The unknowns that a row without a positive entry leaves no other value.
fn forced_to_zero(wires: usize, rows: &[Linear]) -> Vec<bool> {
    let mut zero = vec![false; wires];
    for _ in 0..4 {
        for row in rows {
            if row.entries.iter().all(|&(wire, coefficient)| coefficient < 0.0 || zero[wire.0]) {
                row.entries.iter().for_each(|&(wire, _)| zero[wire.0] = wire != Wire::ONE);
            }
        }
    }
    zero
}

/// With `strict`, minimises the weighted unknowns. Without, maximises the gaps up to 1 each.
fn run(
    constraints: &Constraints,
    rows: &[Linear],
    zero: &[bool],
    strict: Option<&[bool]>,
) -> Option<(Vec<f64>, Vec<f64>)> {
    let mut program = Problem::new(OptimizationDirection::Minimize);
    let open = if strict.is_none() { constraints.owners.len() } else { 0 };
    let gaps: Vec<_> = (0..open).map(|_| program.add_var(-1.0, (0.0, 1.0))).collect();
    let mut variables = vec![None; zero.len()];
    let objective = constraints.objective.as_ref().map(|objective| {
        let mut by_wire = vec![0.0; zero.len()];
        objective.0.iter().for_each(|(wire, slope)| by_wire[wire.0] = slope.to_f64());
        by_wire
    });
    for row in rows {
        let (mut sum, mut least) = (Vec::new(), 0.0);
        for &(wire, coefficient) in row.entries.iter().filter(|entry| !zero[entry.0.0]) {
            if !coefficient.is_finite() {
                return None;
            }
            let Gate::Unknown(weight) = constraints.circuit.gates[wire.0] else {
                least -= coefficient;
                continue;
            };
            let weight = match (strict, &objective) {
                (None, _) => 0.0,
                (_, None) => f64::from(weight),
                (_, Some(objective)) => objective[wire.0] + TIE_BREAK * f64::from(weight),
            };
            let variable = variables[wire.0]
                .get_or_insert_with(|| program.add_var(weight, (0.0, f64::INFINITY)));
            sum.push((*variable, coefficient));
        }
        match (row.gap, strict) {
            (Some(candidate), None) => sum.push((gaps[candidate], -1.0)),
            (Some(candidate), Some(strict)) if strict[candidate] && !sum.is_empty() => least += 1.0,
            _ => {}
        }

        if sum.is_empty() {
            if least > 1e-9 {
                return None;
            }
        } else {
            program.add_constraint(LinearExpr::from_iter(sum), ComparisonOp::Ge, least);
        }
    }

    // minilp panics on some badly scaled programs.
    RUNNING.set(true);
    let solution = panic::catch_unwind(AssertUnwindSafe(|| program.solve()));
    RUNNING.set(false);
    let solution = solution.ok()?.ok()?;
    let mut point: Vec<f64> =
        variables.iter().map(|x| x.map_or(0.0, |x| solution[x].max(0.0))).collect();
    point[Wire::ONE.0] = 1.0;
    Some((point, gaps.iter().map(|&gap| solution[gap]).collect()))
}
