//! How fast the value of a term grows with its size.

use num_traits::One;
use surely_schema::{Bound, Factor, SymbolId};

use super::Interpretation;
use super::cases::Case;
use super::value::{End, Evaluator};
use crate::polynomial::{Polynomial, Rational};
use crate::rewriting::term::generic;
use crate::verdict::Check;

/// The growth of each coordinate over the terms built from some symbols.
pub struct Growth(Vec<Bound>);

impl Growth {
    /// `symbols[j]` has coordinate `j` of every symbol, and `bounded` the coordinates that are
    /// known to stay below a constant.
    pub fn new(symbols: &[Vec<Polynomial>], bounded: impl Fn(usize) -> bool) -> Self {
        let multilinear = symbols.iter().flatten().all(|polynomial| polynomial.is_multilinear());
        let worst = if multilinear { Bound::Exponential } else { Bound::DoublyExponential };
        let first = (0..symbols.len()).map(|j| if bounded(j) { Bound::CONSTANT } else { worst });
        let mut growth = Self(first.collect());
        // Each pass may settle a coordinate that reads one that the pass before has settled.
        for _ in 0..symbols.len() {
            let refined = symbols.iter().enumerate().map(|(j, all)| growth.refine(j, all));
            let refined: Vec<_> = refined.collect();
            if refined == growth.0 {
                break;
            }
            growth.0 = refined;
        }
        growth
    }

    /// A coordinate that adds up its own values gains a degree on what it adds at each node.
    fn refine(&self, j: usize, polynomials: &[Polynomial]) -> Bound {
        let (mut sums, mut added) = (false, Bound::CONSTANT);
        for (factors, coefficient) in polynomials.iter().flat_map(|polynomial| &polynomial.0) {
            match factors[..] {
                [x] if x.coordinate as usize == j && *coefficient <= Rational::one() => sums = true,
                _ => added = added.max(self.of_product(factors)),
            }
        }
        self.0[j].min(if sums { times(added, Bound::Polynomial(1)) } else { added })
    }

    fn of_product(&self, factors: &[Factor]) -> Bound {
        factors.iter().map(|x| self.0[x.coordinate as usize]).fold(Bound::CONSTANT, times)
    }

    /// The growth of a polynomial in the coordinates of such terms.
    pub fn of(&self, polynomial: &Polynomial) -> Bound {
        let products = polynomial.0.keys().map(|factors| self.of_product(factors));
        products.fold(Bound::CONSTANT, Bound::max)
    }
}

/// The growth of a product.
pub fn times(a: Bound, b: Bound) -> Bound {
    match (a, b) {
        (Bound::Polynomial(a), Bound::Polynomial(b)) => {
            a.checked_add(b).map_or(Bound::Exponential, Bound::Polynomial)
        }
        _ => a.max(b),
    }
}

impl Interpretation<'_> {
    /// The growth over the arguments of basic terms.
    pub fn growth_of_constructor_terms(&self) -> Check<Growth> {
        let mut symbols = vec![Vec::new(); self.dimension];
        for (&symbol, meaning) in &self.listed {
            if !self.system.defined.contains(&symbol) {
                for (all, data) in symbols.iter_mut().zip(&meaning.data) {
                    all.push(self.without_atoms(symbol, data, End::Upper)?);
                }
            }
        }
        Ok(Growth::new(&symbols, |j| self.shapes.bound(j)))
    }

    /// A bound without atoms on a polynomial of a symbol's meaning, for all arguments.
    pub fn without_atoms(&self, symbol: SymbolId, of: &Polynomial, end: End) -> Check<Polynomial> {
        if self.of(symbol).atoms.is_empty() {
            return Ok(of.clone());
        }
        let term = generic(symbol, self.system.symbols[symbol.index()].arity, self.system.work)?;
        let case = Case::of_all(&term);
        Ok(Evaluator::of_normal_forms(self, &case).apply(of, &term, end)?.polynomial)
    }
}
