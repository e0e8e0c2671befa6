//! Rational solutions of constraints that nested calls make non-linear.
//!
//! Newton's method, with a linear program for each step, approaches the least solution from below.
//! The unknowns inside products are then fixed to nearby fractions, which leaves a linear program.

use std::collections::BTreeMap;

use super::lp::{self, Allowance, Linear};
use super::{Constraints, Expression, Gate, Solution, Wire};
use crate::number::Q;

const MOST_STEPS: usize = 14;
/// Deeper products than this make gradients and exact values too large.
const MOST_GATES: usize = 6_000;

pub fn solve(constraints: &Constraints, allowance: &Allowance) -> Option<Solution> {
    let gates = &constraints.circuit.gates;
    let nested = inside_products(constraints);
    if !nested.contains(&true) {
        return with_fixed(constraints, &vec![None; gates.len()], allowance);
    }
    if gates.len() > MOST_GATES {
        return None;
    }
    // The least solution is tried first. It may be irrational, so then one with some room.
    for excess in [1.0, 1.02] {
        let point = iterate(constraints, excess, allowance)?;
        for tolerance in [2e-2, 1e-4] {
            let fixed = point
                .iter()
                .zip(&nested)
                .map(|(&x, &nested)| nested.then(|| Q::near(x, tolerance)));
            if let Some(solution) = with_fixed(constraints, &fixed.collect::<Vec<_>>(), allowance) {
                return Some(solution);
            }
        }
    }
    None
}

/// Which wires are unknowns that a product in some row depends on.
fn inside_products(constraints: &Constraints) -> Vec<bool> {
    let gates = &constraints.circuit.gates;
    let mut inside = vec![false; gates.len()];
    for (wire, _) in constraints.rows.iter().flat_map(|row| &row.value.0) {
        inside[wire.0] = matches!(gates[wire.0], Gate::Product(..));
    }
    for (place, gate) in gates.iter().enumerate().rev() {
        match gate {
            Gate::Product(a, b) if inside[place] => (inside[a.0], inside[b.0]) = (true, true),
            Gate::Sum(sum) if inside[place] => {
                sum.0.iter().for_each(|(wire, _)| inside[wire.0] = true)
            }
            _ => {}
        }
        inside[place] &= matches!(gate, Gate::Unknown(_));
    }
    inside
}

/// `fixed` must give a value to every unknown inside a product.
fn with_fixed(
    constraints: &Constraints,
    fixed: &[Option<Q>],
    allowance: &Allowance,
) -> Option<Solution> {
    let known = constraints.circuit.evaluate(|wire| fixed[wire.0].clone().unwrap_or(Q::ZERO));
    let rows = constraints.rows.iter().map(|row| {
        let mut linear = Expression::default();
        for (wire, coefficient) in &row.value.0 {
            match (&constraints.circuit.gates[wire.0], &fixed[wire.0]) {
                (Gate::Unknown(_), None) => linear.add_wire(*wire, coefficient.clone()),
                _ => linear.add_wire(Wire::ONE, coefficient * &known[wire.0]),
            }
        }
        linear
    });
    lp::solve(constraints, &rows.collect::<Vec<_>>(), fixed, allowance)
}

/// Solves the constraints approximately, with each subtracted product taken `excess` times.
fn iterate(constraints: &Constraints, excess: f64, allowance: &Allowance) -> Option<Vec<f64>> {
    let gates = &constraints.circuit.gates;
    let mut point = vec![0.0; gates.len()];
    for _ in 0..MOST_STEPS {
        let tangents = tangents(gates, &point);
        let rows = constraints.rows.iter().map(|row| {
            let terms = row.value.0.iter().map(|(wire, coefficient)| {
                let inflated =
                    coefficient.is_negative() && matches!(gates[wire.0], Gate::Product(..));
                (&tangents[wire.0], coefficient.to_f64() * if inflated { excess } else { 1.0 })
            });
            Linear::new(
                combine(terms).into_iter().filter(|entry| entry.1.abs() > 1e-12).collect(),
                row.demand.gap,
            )
        });
        let next = lp::optimum(constraints, &rows.collect::<Vec<_>>(), allowance)?.0;
        let settled = next.iter().zip(&point).all(|(new, old)| (new - old).abs() < 1e-6);
        let is_bounded = next.iter().all(|&x| x < 1e6);
        if !is_bounded {
            return None;
        }
        point = next;
        if settled {
            break;
        }
    }
    Some(point)
}

/// An affine function of the unknowns.
type Tangent = BTreeMap<Wire, f64>;

fn combine<'a>(terms: impl IntoIterator<Item = (&'a Tangent, f64)>) -> Tangent {
    let mut sum = Tangent::new();
    for (tangent, scale) in terms.into_iter().filter(|term| term.1 != 0.0) {
        tangent.iter().for_each(|(&wire, slope)| *sum.entry(wire).or_default() += scale * slope);
    }
    sum
}

/// The tangent of each wire at a point.
fn tangents(gates: &[Gate], point: &[f64]) -> Vec<Tangent> {
    let (mut values, mut tangents) = (Vec::<f64>::new(), Vec::<Tangent>::new());
    for (place, gate) in gates.iter().enumerate() {
        let (value, tangent) = match gate {
            Gate::One => (1.0, Tangent::from([(Wire::ONE, 1.0)])),
            Gate::Unknown(_) => (point[place], Tangent::from([(Wire(place), 1.0)])),
            Gate::Product(Wire(a), Wire(b)) => {
                let (x, y) = (values[*a], values[*b]);
                (x * y, combine([(&tangents[*a], y), (&tangents[*b], x), (&tangents[0], -x * y)]))
            }
            Gate::Sum(sum) => (
                sum.0.iter().map(|(wire, c)| c.to_f64() * values[wire.0]).sum(),
                combine(sum.0.iter().map(|(wire, c)| (&tangents[wire.0], c.to_f64()))),
            ),
        };
        values.push(value);
        tangents.push(tangent);
    }
    tangents
}
