//! Interpretations with small integer coefficients, in which the constructors are unknown too.

use surely_schema::{Bound, Factor};

use crate::budget::Budget;
use crate::ordering::algebra::{Algebra, Meaning};
use crate::ordering::encoding::Encoder;
use crate::ordering::encoding::template::{Limits, monomials, with_unknowns};
use crate::ordering::form::{Form, Monomial, factor};
use crate::ordering::scope::Scope;

use crate::solvers::{Circuit, Constraints, sat};

/// Problems with more symbols are left to linear programming.
pub const MOST_SYMBOLS: usize = 400;

/// What one coordinate of a constructor may do with those of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Coordinate {
    /// It reads only earlier coordinates.
    Copy,
    /// It may also add up its own.
    Sum,

    /// Any linear function.
    Scale,
    /// Any polynomial of degree 2.
    Square,
}

/// A set of interpretations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Family {
    pub coordinates: &'static [Coordinate],
    /// The degree of the polynomials of defined and annotated symbols.
    pub degree: u32,
    /// The bits of a coefficient.
    pub bits: u32,
}

impl Family {
    /// The worst bound that its interpretations give from basic terms.
    pub fn aim(self) -> Bound {
        let mut growth = 0;
        for coordinate in self.coordinates {
            match coordinate {
                Coordinate::Copy => {}

                Coordinate::Sum => growth += 1,
                Coordinate::Scale => return Bound::Exponential,
                Coordinate::Square => return Bound::DoublyExponential,
            }
        }
        Bound::Polynomial(growth * self.degree)
    }

    pub fn width(self) -> usize {
        self.bits as usize + 3
    }

    /// The template for one coordinate of a symbol that start terms can nest.
    pub fn data(self, arity: usize, j: usize, squares: bool, circuit: &mut Circuit) -> Form {
        let kind = self.coordinates[j];
        let read = match kind {
            Coordinate::Copy => 0..j,
            Coordinate::Sum => 0..j + 1,

            Coordinate::Scale | Coordinate::Square => 0..self.coordinates.len(),
        };
        let degree = if kind == Coordinate::Square { 2 } else { 1 };
        let monomials = monomials(&factors(arity, read), Limits::of_degree(degree, squares));
        let unbounded = matches!(kind, Coordinate::Scale | Coordinate::Square);
        with_unknowns(monomials, circuit, |m| if m.is_empty() || unbounded { self.bits } else { 1 })
    }

    /// The template for a result or an annotated value.
    pub fn function(self, arity: usize, squares: bool, circuit: &mut Circuit) -> Form {
        let limits = Limits::of_degree(self.degree, squares);
        let size = |m: &Monomial| self.bits + u32::from(m.is_empty() && self.bits == 1);
        with_unknowns(monomials(&factors(arity, 0..self.coordinates.len()), limits), circuit, size)
    }
}

fn factors(arity: usize, coordinates: std::ops::Range<usize>) -> Vec<(Factor, u32)> {
    (0..arity).flat_map(|i| coordinates.clone().map(move |j| (factor(i, j), 1))).collect()
}

/// A reduction pair, and the ADPs that decrease strictly under it.
pub fn reduction_pair(
    scope: &Scope,
    family: Family,
    effort: usize,
    budget: &Budget,
) -> Option<(Algebra, Vec<usize>)> {
    if scope.symbols.len() > MOST_SYMBOLS {
        return None;
    }
    let (system, dimension) = (scope.system, family.coordinates.len());
    let (mut algebra, mut constraints) =
        (Algebra { dimension, ..Algebra::default() }, Constraints::default());
    let (evaluated, circuit) = (scope.evaluated.concat(), &mut constraints.circuit);
    let squares = !scope.starts_anywhere() || scope.random.is_empty();
    for &symbol in &scope.symbols {
        let arity = system.arity(symbol);
        let mut data =
            || (0..dimension).map(|j| family.data(arity, j, squares, circuit)).collect::<Vec<_>>();
        if !system.is_defined(symbol) {
            algebra.meanings.insert(symbol, Meaning::constructor(data()));
            continue;
        }
        let is_nested = scope.nested.contains(&symbol);
        let stuck = if is_nested { data() } else { vec![Form::default(); dimension] };
        let mut meaning = Meaning::defined(stuck, !scope.random.contains(&symbol));
        if scope.starts_anywhere() {
            meaning.result = data().into_iter().map(Some).collect();
        } else if evaluated.contains(&symbol) {
            meaning.result =
                (0..dimension).map(|_| Some(family.function(arity, squares, circuit))).collect();
            meaning.withdrawn = Some(circuit.unknown(1));
        }
        algebra.meanings.insert(symbol, meaning);
    }
    for symbol in scope.annotated.concat() {
        algebra.of_mut(symbol).annotated = family.function(system.arity(symbol), squares, circuit);
    }
    let mut encoder = Encoder::new(scope, &algebra, &mut constraints);
    for symbol in evaluated {
        (0..dimension)
            .try_for_each(|j| encoder.result(symbol, j).filter(|()| !budget.is_over()))?;
    }
    (0..scope.problem.adps.len())
        .try_for_each(|n| encoder.adp(n).filter(|()| !budget.is_over()))?;
    let solution = sat::solve(&constraints, family.width(), effort, budget)?;
    algebra.solve(&solution.values);
    Some((algebra, solution.owners))
}
