//! Arithmetic over unknowns: linear combinations of wires, where equal products are one wire.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::number::Q;

/// The output of a gate. A gate's inputs come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire(pub usize);

impl Wire {
    pub const ONE: Self = Self(0);
}

/// How a wire gets its value, which is never negative.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Gate {
    One,
    /// For the SAT solver, an integer of this many bits. For linear programming, a rational with
    /// this weight in the objective.
    Unknown(u32),
    Product(Wire, Wire),
    Sum(Expression),
}

/// A linear combination, sorted by wire and without zero coefficients.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Expression(pub SmallVec<[(Wire, Q); 1]>);

impl Expression {
    pub fn constant(value: Q) -> Self {
        if value.is_zero() { Self::default() } else { Self(smallvec![(Wire::ONE, value)]) }
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_constant(&self) -> Option<&Q> {
        match &self.0[..] {
            [] => Some(&Q::ZERO),
            [(Wire::ONE, value)] => Some(value),
            _ => None,
        }
    }

    pub fn add_wire(&mut self, wire: Wire, coefficient: Q) {
        match self.0.binary_search_by_key(&wire, |entry| entry.0) {
            Ok(place) => {
                self.0[place].1 = &self.0[place].1 + &coefficient;
                if self.0[place].1.is_zero() {
                    self.0.remove(place);
                }
            }
            Err(_) if coefficient.is_zero() => {}
            Err(place) => self.0.insert(place, (wire, coefficient)),
        }
    }

    /// `scale` must not be zero.
    pub fn times(&self, scale: &Q) -> Self {
        Self(self.0.iter().map(|(wire, coefficient)| (*wire, coefficient * scale)).collect())
    }

    /// Adds `scale` times `other`.
    pub fn add(&mut self, other: &Self, scale: &Q) {
        other.0.iter().for_each(|(wire, coefficient)| self.add_wire(*wire, coefficient * scale));
    }

    /// The value, given that of each wire.
    pub fn value(&self, wires: &[Q]) -> Q {
        self.0
            .iter()
            .fold(Q::ZERO, |sum, (wire, coefficient)| &sum + &(coefficient * &wires[wire.0]))
    }
}

impl From<Wire> for Expression {
    fn from(wire: Wire) -> Self {
        Self(smallvec![(wire, Q::ONE)])
    }
}

/// The gates of all wires.
pub struct Circuit {
    pub gates: Vec<Gate>,
    shared: FxHashMap<Gate, Wire>,
    /// The arithmetic done so far, by which an encoding is given up as too large.
    pub work: usize,
}

impl Default for Circuit {
    fn default() -> Self {
        Self { gates: vec![Gate::One], shared: FxHashMap::default(), work: 0 }
    }
}

impl Circuit {
    pub fn unknown(&mut self, size: u32) -> Wire {
        self.gates.push(Gate::Unknown(size));
        Wire(self.gates.len() - 1)
    }

    fn share(&mut self, gate: Gate) -> Wire {
        *self.shared.entry(gate).or_insert_with_key(|gate| {
            self.gates.push(gate.clone());
            Wire(self.gates.len() - 1)
        })
    }

    /// The product of two expressions without negative coefficients. Small ones are multiplied
    /// out, so that equal parts of the two sides of an inequality cancel.
    pub fn multiply(&mut self, a: &Expression, b: &Expression) -> Expression {
        let bits =
            a.0.iter().chain(&b.0).map(|(_, coefficient)| coefficient.excess_bits()).sum::<usize>();
        self.work += 1 + a.0.len() + b.0.len() + bits;
        let mut product = Expression::default();
        if a.as_constant().is_none() && b.as_constant().is_none() && a.0.len() * b.0.len() > 2 {
            let ((x, p), (y, q)) = (self.as_wire(a), self.as_wire(b));
            product.add_wire(self.multiply_wires(x, y), &p * &q);
            return product;
        }
        for (x, p) in &a.0 {
            b.0.iter().for_each(|(y, q)| product.add_wire(self.multiply_wires(*x, *y), p * q));
        }
        product
    }

    fn as_wire(&mut self, expression: &Expression) -> (Wire, Q) {
        match &expression.0[..] {
            [single] => single.clone(),
            _ => (self.share(Gate::Sum(expression.clone())), Q::ONE),
        }
    }

    fn multiply_wires(&mut self, a: Wire, b: Wire) -> Wire {
        if a.min(b) == Wire::ONE { a.max(b) } else { self.share(Gate::Product(a.min(b), a.max(b))) }
    }

    /// The value of every wire, given those of the unknowns.
    pub fn evaluate(&self, mut unknown: impl FnMut(Wire) -> Q) -> Vec<Q> {
        let mut values: Vec<Q> = Vec::with_capacity(self.gates.len());
        for gate in &self.gates {
            values.push(match gate {
                Gate::One => Q::ONE,
                Gate::Unknown(_) => unknown(Wire(values.len())),
                Gate::Product(a, b) => &values[a.0] * &values[b.0],
                Gate::Sum(sum) => sum.value(&values),
            });
        }
        values
    }
}
