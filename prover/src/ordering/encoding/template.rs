//! Which monomials a polynomial with unknown coefficients has.

use surely_schema::Factor;

use crate::ordering::form::{Form, Monomial};
use crate::solvers::Circuit;

/// Beyond this many monomials, those with the most factors are left out.
const MOST_MONOMIALS: usize = 160;

/// What a template may multiply.
#[derive(Clone, Copy)]
pub struct Limits {
    /// The most that the degrees of the factors add up to.
    pub degree: u32,
    pub factors: usize,
    /// Whether two factors of the same degree may come from one argument.
    pub squares: bool,
    /// The most factors of degree 0.
    pub guards: usize,
}

impl Limits {
    /// For polynomials whose factors all have degree 1.
    pub fn of_degree(degree: u32, squares: bool) -> Self {
        Self { degree, factors: degree as usize, squares, guards: 0 }
    }
}

/// The products of some factors, each of degree 0 or 1. The factors must be sorted.
pub fn monomials(factors: &[(Factor, u32)], limits: Limits) -> Vec<Monomial> {
    let mut all = vec![Monomial::new()];
    let mut level = vec![(Monomial::new(), 0, None::<usize>)];
    for length in 1..=limits.factors {
        let mut next = Vec::new();
        for (monomial, degree, last) in &level {
            for (place, &(x, more)) in factors.iter().enumerate().skip(last.unwrap_or(0)) {
                let clashes = last.map(|last| factors[last]).is_some_and(|(y, its)| {
                    x.argument == y.argument && !(limits.squares && more == its)
                });

                let guards = monomial.len() - *degree as usize + usize::from(more == 0);
                if !clashes && degree + more <= limits.degree && guards <= limits.guards {
                    next.push((
                        monomial.iter().copied().chain([x]).collect(),
                        degree + more,
                        Some(place),
                    ));
                }
            }
            if length > 1 && all.len() + next.len() > MOST_MONOMIALS {
                return all;
            }
        }
        all.extend(next.iter().map(|entry: &(Monomial, _, _)| entry.0.clone()));
        level = next;
    }
    all
}

/// The sum of the monomials, each times a fresh unknown of the given size.
pub fn with_unknowns(
    monomials: Vec<Monomial>,
    circuit: &mut Circuit,
    size: impl Fn(&Monomial) -> u32,
) -> Form {
    let sized = monomials.into_iter().map(|monomial| (size(&monomial), monomial));
    Form(sized.map(|(size, monomial)| (monomial, circuit.unknown(size).into())).collect())
}
