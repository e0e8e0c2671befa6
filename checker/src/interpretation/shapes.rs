//! The values that normal forms can have, and case analysis over them.

use std::collections::BTreeSet;

use surely_schema::Factor;

use crate::polynomial::{Polynomial, cost};
use crate::verdict::{Check, Work};

/// A vector of polynomials.
pub type Vector = Vec<Polynomial>;

/// Maps `E` over one argument. Each stands for the vectors `v` with `v = E(v)`, and no map at all
/// for every vector.
pub struct Shapes(pub Vec<Vector>);

/// A condition on polynomials that, where it holds, holds for all values of their variables.
type Condition<'a> = &'a dyn Fn(&[Polynomial]) -> Check<bool>;

impl Shapes {
    /// Whether one shape has `vector` for all values of its variables.
    pub fn contain(&self, vector: &[Polynomial], work: &Work) -> Check<bool> {
        'shapes: for shape in &self.0 {
            for (map, value) in shape.iter().zip(vector) {
                if map.compose(work, |x| Ok(vector[x.coordinate as usize].clone()))? != *value {
                    continue 'shapes;
                }
            }
            return Ok(true);
        }
        Ok(self.0.is_empty())
    }

    /// Whether every shape fixes a coordinate to a constant.
    pub fn bound(&self, coordinate: usize) -> bool {
        !self.0.is_empty()
            && self.0.iter().all(|shape| shape[coordinate].factors().next().is_none())
    }

    /// Whether a condition holds of some polynomials under each assignment of shapes to variables.
    pub fn always(&self, of: Vector, holds: Condition, work: &Work) -> Check<bool> {
        // Variables below the number have been given a shape.
        let mut open = vec![(of, 0)];
        while let Some((case, assigned)) = open.pop() {
            if holds(&case)? {
                continue;
            }
            let variables = case.iter().flat_map(Polynomial::factors).map(|x| x.argument);
            let next = variables.filter(|&x| u64::from(x) >= assigned).min();
            let Some(next) = next.filter(|_| !self.0.is_empty()) else { return Ok(false) };
            // Each polynomial takes a kilobyte. Composing pays for that only if it has a variable.
            work.spend(120 * (case.len() - 1) * self.0.len(), "polynomial expansion")?;
            let cases = self.0.iter().map(|shape| {
                case.iter().map(|value| assign(value, next, shape, work)).collect::<Check<Vector>>()
            });
            let cases = cases.collect::<Check<BTreeSet<_>>>()?;
            open.extend(cases.into_iter().map(|case| (case, u64::from(next) + 1)));
        }
        Ok(true)
    }
}

/// Replaces a variable `x` by `shape(x)`.
fn assign(value: &Polynomial, variable: u32, shape: &Vector, work: &Work) -> Check<Polynomial> {
    value.compose(work, |Factor { argument, coordinate }| {
        if argument != variable {
            return Ok(Polynomial::variable(argument, coordinate));
        }
        let mut renamed = Polynomial::default();
        for (factors, coefficient) in &shape[coordinate as usize].0 {
            work.spend(cost(coefficient), "polynomial expansion")?;
            let factors = factors.iter().map(|&factor| Factor { argument, ..factor });
            renamed.0.insert(factors.collect(), coefficient.clone());
        }
        Ok(renamed)
    })
}
