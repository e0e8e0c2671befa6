//! Solves `x = max(…)` for linear alternatives, exactly, by policy iteration.

use crate::number::Q;
use crate::solvers::{Expression, Wire, elimination};

const MOST_POLICIES: usize = 50;

/// Values, by wire, at which unknown `i + 1` is the largest of `choices[i]`. Nothing, if a choice
/// makes one infinite, or the elimination is too long.
pub fn largest(choices: &[Vec<Expression>]) -> Option<Vec<Q>> {
    let mut policy = vec![0; choices.len()];
    for _ in 0..MOST_POLICIES {
        let equations = (1..).zip(choices).zip(&policy).map(|((wire, choices), &chosen)| {
            let mut equation = choices[chosen].clone();
            equation.add_wire(Wire(wire), -&Q::ONE);
            equation
        });
        let mut values = vec![Q::ONE; 1 + choices.len()];
        elimination::solve(equations, &mut values)?;
        let mut is_settled = true;
        for ((value, choices), chosen) in values[1..].iter().zip(choices).zip(&mut policy) {
            if value.is_negative() || choices[*chosen].value(&values) != *value {
                return None;
            }
            let is_better = |choice: &Expression| (&choice.value(&values) - value).is_positive();
            if let Some(better) = choices.iter().position(is_better) {
                (*chosen, is_settled) = (better, false);
            }
        }
        if is_settled {
            return Some(values);
        }
    }
    None
}
