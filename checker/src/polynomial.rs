//! Polynomials with exact rational coefficients.

use std::collections::BTreeMap;

use num_traits::{One, Signed, Zero};
use surely_schema::Factor;

use crate::verdict::{Check, Work};

pub type Rational = num_rational::BigRational;

const EXPANSION: &str = "polynomial expansion";

/// The work of one operation with a number. Reducing a fraction takes quadratic time.
pub fn cost(number: &Rational) -> usize {
    let bits = (number.numer().bits() + number.denom().bits()) as usize;
    20 + bits + bits * bits / 1_000
}

/// The non-zero coefficient of each sorted product. A factor's argument may also be a variable.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polynomial(pub BTreeMap<Vec<Factor>, Rational>);

impl Polynomial {
    /// One coordinate of a variable.
    pub fn variable(argument: u32, coordinate: u32) -> Self {
        Self(BTreeMap::from([(vec![Factor { argument, coordinate }], Rational::one())]))
    }

    /// The constant 1.
    pub fn one() -> Self {
        Self(BTreeMap::from([(vec![], Rational::one())]))
    }

    /// Adds a monomial.
    pub fn add_monomial(&mut self, mut factors: Vec<Factor>, by: Rational, work: &Work) -> Check {
        work.spend(cost(&by) + 4 * factors.len(), EXPANSION)?;
        factors.sort_unstable();
        let sum = match self.0.remove(&factors) {
            Some(old) => work.spend(cost(&old), EXPANSION).map(|()| old + by)?,
            None => by,
        };
        if !sum.is_zero() {
            self.0.insert(factors, sum);
        }
        Ok(())
    }

    /// Adds `scale` times `other`.
    pub fn add(&mut self, other: &Self, scale: &Rational, work: &Work) -> Check {
        self.add_product(other, &[], scale, work)
    }

    fn add_product(
        &mut self,
        other: &Self,
        with: &[Factor],
        scale: &Rational,
        work: &Work,
    ) -> Check {
        for (factors, coefficient) in &other.0 {
            work.spend(cost(coefficient) + cost(scale), EXPANSION)?;
            let product = if scale.is_one() { coefficient.clone() } else { coefficient * scale };
            self.add_monomial([with, factors].concat(), product, work)?;
        }
        Ok(())
    }

    /// The difference.
    pub fn minus(&self, other: &Self, work: &Work) -> Check<Self> {
        let mut difference = Self::default();
        difference.add(self, &Rational::one(), work)?;
        difference.add(other, &-Rational::one(), work)?;
        Ok(difference)
    }

    /// Replaces each factor by a polynomial.
    pub fn compose(
        &self,
        work: &Work,
        mut value: impl FnMut(Factor) -> Check<Self>,
    ) -> Check<Self> {
        work.spend(100, EXPANSION)?;
        let mut sum = Self::default();
        for (factors, coefficient) in &self.0 {
            let mut product = Self(BTreeMap::from([(vec![], coefficient.clone())]));
            for &factor in factors {
                let (value, mut next) = (value(factor)?, Self::default());
                work.spend(6 + value.size(), EXPANSION)?;
                value
                    .0
                    .iter()
                    .try_for_each(|(with, c)| next.add_product(&product, with, c, work))?;
                product = next;
            }
            product.0.into_iter().try_for_each(|(with, c)| sum.add_monomial(with, c, work))?;
        }
        Ok(sum)
    }

    /// The constant term.
    pub fn constant(&self) -> Rational {
        self.0.get(&vec![]).cloned().unwrap_or_default()
    }

    /// The monomials with a positive coefficient.
    pub fn positive_part(mut self) -> Self {
        self.0.retain(|_, coefficient| coefficient.is_positive());
        self
    }

    /// The work of copying it, or of one pass over it.
    pub fn size(&self) -> usize {
        let words = |c: &Rational| (c.numer().bits() + c.denom().bits()) as usize / 64;
        self.0.iter().map(|(factors, c)| 4 + factors.len() + words(c)).sum()
    }

    /// Every factor of every monomial.
    pub fn factors(&self) -> impl Iterator<Item = Factor> {
        self.0.keys().flatten().copied()
    }

    /// Whether no monomial has two factors from one argument.
    pub fn is_multilinear(&self) -> bool {
        self.0.keys().all(|factors| factors.is_sorted_by(|a, b| a.argument < b.argument))
    }

    /// Whether no coefficient is negative.
    pub fn is_non_negative(&self) -> bool {
        !self.0.values().any(Signed::is_negative)
    }

    /// Whether it is at most a negative constant, by the signs of its coefficients.
    pub fn is_negative(&self) -> bool {
        self.0.values().all(Signed::is_negative) && self.0.contains_key(&vec![])
    }

    /// Whether it is at least a positive constant, by the signs of its coefficients.
    pub fn is_positive(&self) -> bool {
        self.is_non_negative() && self.0.contains_key(&vec![])
    }
}
