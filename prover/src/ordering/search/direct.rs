//! Strictly monotone interpretations of whole rules. Each search also returns the strict rules.

use surely_schema::{Bound, Factor, SymbolId};

use super::by_sat::{Family, MOST_SYMBOLS};
use crate::budget::Budget;
use crate::number::Q;
use crate::ordering::algebra::{Algebra, Meaning};
use crate::ordering::encoding::Encoder;
use crate::ordering::encoding::template::with_unknowns;
use crate::ordering::form::{Form, Monomial, factor};
use crate::ordering::measures::Measure;
use crate::ordering::scope::Scope;
use crate::solvers::{Circuit, Constraints, cases, lp::Allowance, sat};

/// A linear interpretation in which constructors add up their arguments, times the
/// measure's scale.
pub fn by_lp(
    scope: &Scope,
    measure: Measure,
    allowance: &Allowance,
) -> Option<(Algebra, Vec<usize>)> {
    let system = scope.system;
    [false, true].into_iter().find_map(|free_constants| {
        let (mut algebra, mut constraints) =
            (Algebra { dimension: 1, ..Algebra::default() }, Constraints::default());
        for symbol in system.signature() {
            let arguments = (0..system.arity(symbol)).map(|i| factor(i, 0));
            let mut unknown = vec![Monomial::new()];
            unknown.extend(
                arguments
                    .clone()
                    .filter(|_| system.is_defined(symbol))
                    .map(|x| Monomial::from_slice(&[x])),
            );
            let scale = if system.is_defined(symbol) {
                Q::ONE
            } else {
                measure.scale(system.arity(symbol))
            };
            let mut form = match system.is_defined(symbol) || free_constants {
                true => {
                    with_unknowns(unknown, &mut constraints.circuit, |m| 1 + 20 * m.len() as u32)
                }
                false => {
                    Form::constant(if system.arity(symbol) > 0 { &scale * &scale } else { Q::ONE })
                }
            };
            form.add(&Form::sum(arguments, 0), &scale);
            algebra
                .meanings
                .insert(symbol, Meaning { sure: false, ..Meaning::constructor(vec![form]) });
        }
        Encoder::new(scope, &algebra, &mut constraints).directly()?;
        let solution = cases::solve(&mut constraints, allowance)?;
        algebra.solve(&solution.values);
        Some((algebra, solution.owners))
    })
}

/// An interpretation from a family.
pub fn by_sat(
    scope: &Scope,
    family: Family,
    effort: usize,
    budget: &Budget,
) -> Option<(Algebra, Vec<usize>)> {
    let (system, dimension) = (scope.system, family.coordinates.len());
    if system.symbols.len() > MOST_SYMBOLS {
        return None;
    }
    let (mut algebra, mut constraints) =
        (Algebra { dimension, ..Algebra::default() }, Constraints::default());
    let certain = scope.random.is_empty();
    for symbol in system.signature() {
        let data = template(scope, family, symbol, certain, &mut constraints.circuit);
        algebra.meanings.insert(symbol, Meaning { sure: certain, ..Meaning::constructor(data) });
    }
    Encoder::new(scope, &algebra, &mut constraints).directly()?;
    let solution = sat::solve(&constraints, family.width(), effort, budget)?;
    algebra.solve(&solution.values);
    Some((algebra, solution.owners))
}

/// The family's coordinates in reverse, since the one that reads all others must be coordinate 0.
fn template(
    scope: &Scope,
    family: Family,
    symbol: SymbolId,
    squares: bool,
    circuit: &mut Circuit,
) -> Vec<Form> {
    let (arity, last) = (scope.system.arity(symbol), family.coordinates.len() - 1);
    let is_free = scope.system.is_defined(symbol) && !scope.starts_anywhere();
    let reversed = |form: Form| {
        let monomials = form.0.into_iter().map(|(monomial, coefficient)| {
            let mirror = |x: &Factor| factor(x.argument as usize, last - x.coordinate as usize);
            let mut monomial: Monomial = monomial.iter().map(mirror).collect();
            monomial.sort_unstable();
            (monomial, coefficient)
        });
        Form(monomials.collect())
    };
    let template = |j| {
        if is_free {
            family.function(arity, squares, circuit)
        } else {
            family.data(arity, j, squares, circuit)
        }
    };
    let mut data: Vec<Form> = (0..=last).rev().map(template).map(reversed).collect();
    if !is_free && family.aim() < Bound::Exponential {
        data[0].0.retain(|monomial, _| monomial.iter().all(|x| x.coordinate > 0));
    }
    data[0].add(&Form::sum((0..arity).map(|i| factor(i, 0)), 0), &Q::ONE);
    data
}
