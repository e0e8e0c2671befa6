//! Exact Gaussian elimination, which repairs a vertex that floating point only came close to.

use rustc_hash::FxHashMap;

use super::{Expression, Wire};
use crate::number::Q;

/// The elimination gives up beyond this much arithmetic.
const MOST_WORK: usize = 2_000_000;

/// Changes `values` so that each linear equation is zero, as far as they are consistent. Wires
/// whose value is zero keep it.
pub fn solve(equations: impl Iterator<Item = Expression>, values: &mut [Q]) -> Option<()> {
    let (mut pivots, mut place_of) =
        (Vec::<(Wire, Expression)>::new(), FxHashMap::<Wire, usize>::default());
    let mut work = 0;
    for mut equation in equations {
        equation.0.retain(|(wire, _)| !values[wire.0].is_zero());
        let earliest = |equation: &Expression| {
            let known =
                equation.0.iter().filter_map(|(wire, c)| Some((*place_of.get(wire)?, c.clone())));
            known.min_by_key(|(place, _)| *place)
        };
        while let Some((place, coefficient)) = earliest(&equation) {
            let (pivot, definition) = &pivots[place];
            work += (equation.0.len() + definition.0.len()) * (1 + coefficient.excess_bits());
            if work >= MOST_WORK {
                return None;
            }
            equation.add_wire(*pivot, -&coefficient);
            equation.add(definition, &coefficient);
        }
        let Some((pivot, coefficient)) = equation.0.pop() else { continue };
        if pivot != Wire::ONE {
            let mut definition = Expression::default();
            definition.add(&equation, &(&-&Q::ONE / &coefficient));
            place_of.insert(pivot, pivots.len());
            pivots.push((pivot, definition));
        }
    }
    for (pivot, definition) in pivots.iter().rev() {
        values[pivot.0] = definition.value(values);
    }
    Some(())
}
