//! Polynomials over coordinates and atoms.

use std::collections::BTreeMap;

use num_traits::{One, Signed, Zero};
use serde_json::Value;

use crate::Number;
use crate::json::{number, text};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Factor {
    /// An argument or a variable, and one of its coordinates.
    Coordinate(usize, usize),
    Atom(usize),
}

impl Factor {
    pub fn read(text: &str) -> Self {
        let index = |digits: &str| digits.parse().expect("an index");
        if let Some(digits) = text.strip_prefix('a') {
            return Self::Atom(index(digits));
        }
        let parts = text.strip_prefix('x').and_then(|rest| rest.split_once('.'));
        let (argument, coordinate) = parts.expect("a factor");
        Self::Coordinate(index(argument), index(coordinate))
    }
}

/// The coefficient of each sorted product, unless it is 0.
#[derive(Clone, Default, PartialEq)]
pub struct Polynomial(BTreeMap<Vec<Factor>, Number>);

impl Polynomial {
    pub fn read(value: &Value) -> Self {
        let mut sum = Self::default();
        for monomial in text(value).split(" + ") {
            let mut parts = monomial.split('*');
            let coefficient = number(parts.next().expect("a coefficient"));
            sum.add_monomial(parts.map(Factor::read).collect(), coefficient);
        }
        sum
    }

    pub fn one() -> Self {
        Self(BTreeMap::from([(vec![], Number::one())]))
    }

    pub fn number(value: Number) -> Self {
        let mut constant = Self::default();
        constant.add_monomial(Vec::new(), value);
        constant
    }

    pub fn of(factor: Factor) -> Self {
        Self(BTreeMap::from([(vec![factor], Number::one())]))
    }

    fn add_monomial(&mut self, mut factors: Vec<Factor>, coefficient: Number) {
        factors.sort();
        let sum = self.0.remove(&factors).unwrap_or_default() + coefficient;
        if !sum.is_zero() {
            self.0.insert(factors, sum);
        }
    }

    pub fn plus(mut self, other: &Self) -> Self {
        for (factors, coefficient) in &other.0 {
            self.add_monomial(factors.clone(), coefficient.clone());
        }
        self
    }

    pub fn minus(&self, other: &Self) -> Self {
        let negated = other.0.iter().map(|(factors, c)| (factors.clone(), -c));
        Self(negated.collect()).plus(self)
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for (first, a) in &self.0 {
            for (second, b) in &other.0 {
                product.add_monomial([&first[..], second].concat(), a * b);
            }
        }
        product
    }

    /// The value, unless a factor has none.
    pub fn at(&self, factor: impl Fn(Factor) -> Option<Number>) -> Option<Number> {
        let monomial = |(factors, coefficient): (&Vec<Factor>, &Number)| {
            factors.iter().try_fold(coefficient.clone(), |product, &x| Some(product * factor(x)?))
        };
        self.0.iter().map(monomial).sum()
    }

    /// Replaces each factor by a polynomial.
    pub fn compose(&self, factor: impl Fn(Factor) -> Self) -> Self {
        let mut sum = Self::default();
        for (factors, coefficient) in &self.0 {
            let constant = Self(BTreeMap::from([(vec![], coefficient.clone())]));
            sum = sum.plus(&factors.iter().fold(constant, |product, &x| product.times(&factor(x))));
        }
        sum
    }

    /// The monomials whose factors and coefficient pass the test.
    pub fn filter(&self, keep: impl Fn(&[Factor], &Number) -> bool) -> Self {
        let mut kept = self.clone();
        kept.0.retain(|factors, coefficient| keep(factors, coefficient));
        kept
    }

    pub fn monomials(&self) -> impl Iterator<Item = (&[Factor], &Number)> {
        self.0.iter().map(|(factors, coefficient)| (&factors[..], coefficient))
    }

    pub fn factors(&self) -> impl Iterator<Item = Factor> {
        self.0.keys().flatten().copied()
    }

    pub fn constant(&self) -> Number {
        self.0.get(&vec![]).cloned().unwrap_or_default()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether no coefficient is negative.
    pub fn is_non_negative(&self) -> bool {
        self.0.values().all(Signed::is_positive)
    }

    /// Whether no coefficient is negative, and the constant is positive.
    pub fn is_positive(&self) -> bool {
        self.is_non_negative() && self.constant().is_positive()
    }
}
