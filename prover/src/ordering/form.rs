//! Polynomials over the coordinates of variables, whose coefficients may hold unknowns.

use litemap::LiteMap;
use smallvec::SmallVec;
use surely_schema::Factor;

use crate::number::Q;
use crate::solvers::{Circuit, Expression};

/// A sorted product of factors.
pub type Monomial = SmallVec<[Factor; 3]>;

/// The non-zero coefficient of each monomial. Most forms are short, so the map is a sorted list.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Form(pub LiteMap<Monomial, Expression>);

pub fn factor(argument: usize, coordinate: usize) -> Factor {
    Factor { argument: argument as u32, coordinate: coordinate as u32 }
}

impl Form {
    pub fn constant(value: Q) -> Self {
        Self::monomial(Monomial::new(), Expression::constant(value))
    }

    /// The sum of some factors and a constant.
    pub fn sum(factors: impl IntoIterator<Item = Factor>, constant: usize) -> Self {
        let mut sum = Self::constant(constant.into());
        for factor in factors {
            sum.add_monomial(
                Monomial::from_slice(&[factor]),
                &Expression::constant(Q::ONE),
                &Q::ONE,
            );
        }
        sum
    }

    pub fn monomial(monomial: Monomial, coefficient: Expression) -> Self {
        let mut form = Self(LiteMap::with_capacity(1));
        if !coefficient.is_zero() {
            form.0.insert(monomial, coefficient);
        }
        form
    }

    pub fn add_monomial(&mut self, monomial: Monomial, coefficient: &Expression, scale: &Q) {
        if let Some(sum) = self.0.get_mut(&monomial) {
            sum.add(coefficient, scale);
            if sum.is_zero() {
                self.0.remove(&monomial);
            }
        } else if !coefficient.is_zero() && !scale.is_zero() {
            self.0.insert(monomial, coefficient.times(scale));
        }
    }

    /// Adds `scale` times `other`.
    pub fn add(&mut self, other: &Self, scale: &Q) {
        other.0.iter().for_each(|(monomial, c)| self.add_monomial(monomial.clone(), c, scale));
    }

    pub fn multiply(&self, other: &Self, circuit: &mut Circuit) -> Self {
        let mut product = Self::default();
        for (x, a) in &self.0 {
            for (y, b) in &other.0 {
                let mut monomial: Monomial = x.iter().chain(y).copied().collect();
                monomial.sort_unstable();
                circuit.work += monomial.len();
                match b.as_constant() {
                    Some(scale @ Q::Small(..)) if a.0.len() == 1 => {
                        circuit.work += 3 + a.0[0].1.excess_bits();
                        product.add_monomial(monomial, a, scale);
                    }
                    _ => product.add_monomial(monomial, &circuit.multiply(a, b), &Q::ONE),
                }
            }
        }
        product
    }

    pub fn factors(&self) -> impl Iterator<Item = Factor> {
        self.0.keys().flatten().copied()
    }

    pub fn of_product(monomial: Monomial) -> Self {
        Self::monomial(monomial, Expression::constant(Q::ONE))
    }

    pub fn minus(&self, other: &Self) -> Self {
        let mut difference = self.clone();
        difference.add(other, &-&Q::ONE);
        difference
    }

    /// Whether no coefficient holds an unknown.
    pub fn is_known(&self) -> bool {
        self.0.values().all(|coefficient| coefficient.as_constant().is_some())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_one(&self) -> bool {
        self.0.len() == 1 && self.is_known() && self.offset() == Q::ONE
    }

    pub fn is_linear(&self) -> bool {
        self.0.keys().all(|monomial| monomial.len() < 2)
    }

    /// The constant term, which must be known.
    pub fn offset(&self) -> Q {
        let first = self.constants().next().filter(|(monomial, _)| monomial.is_empty());
        first.map_or(Q::ZERO, |(_, value)| value.clone())
    }

    /// Two forms without negative coefficients whose difference this is. It must be known.
    pub fn by_sign(&self) -> (Self, Self) {
        let (mut plus, mut minus) = (Self::default(), Self::default());
        for (monomial, value) in self.constants() {
            match value.is_negative() {
                true => minus.0.insert(monomial.clone(), Expression::constant(-value)),
                false => plus.0.insert(monomial.clone(), Expression::constant(value.clone())),
            };
        }
        (plus, minus)
    }

    /// The form with values for the wires.
    pub fn solved(&self, values: &[Q]) -> Self {
        let all = self
            .0
            .iter()
            .map(|(monomial, c)| (monomial.clone(), Expression::constant(c.value(values))));
        Self(all.filter(|(_, coefficient)| !coefficient.is_zero()).collect())
    }

    /// The monomials with their coefficients, which must be constants.
    pub fn constants(&self) -> impl Iterator<Item = (&Monomial, &Q)> {
        self.0.iter().map(|(monomial, c)| (monomial, c.as_constant().expect("the form is solved")))
    }
}

/// Whether no two factors belong to one argument.
pub fn is_multilinear(monomial: &[Factor]) -> bool {
    monomial.windows(2).all(|pair| pair[0].argument != pair[1].argument)
}
