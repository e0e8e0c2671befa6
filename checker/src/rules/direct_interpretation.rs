//! `direct-interpretation`: if every step in every context decreases coordinate 0 by a constant
//! in expectation, then its value at the start bounds the cost.

use num_traits::One;
use surely_schema::{Bound, Factor, Start, proof};

use crate::interpretation::Interpretation;
use crate::interpretation::growth::Growth;
use crate::polynomial::{Polynomial, Rational};
use crate::rewriting::system::System;
use crate::verdict::Check;

pub fn check(system: &mut System, given: &proof::Interpretation) -> Check<Bound> {
    let interpretation = monotone(system, given)?;
    for (number, rule) in system.rules.iter().enumerate() {
        interpretation.orient(number, !rule.free)?;
    }
    let coordinate = |j: usize| interpretation.listed.values().map(|m| m.data[j].clone()).collect();
    let symbols: Vec<Vec<_>> = (0..given.dimension).map(coordinate).collect();
    let bound = match system.setting.start {
        Start::All => Growth::new(&symbols, |_| false).of(&Polynomial::variable(0, 0)),
        Start::Basic => {
            let growth = interpretation.growth_of_constructor_terms()?;
            let roots = system.defined.iter().filter(|&&f| system.is_entry(f));
            let roots = roots.map(|&f| growth.of(&interpretation.of(f).data[0]));
            roots.fold(Bound::CONSTANT, Bound::max)
        }
    };
    system.rules.iter_mut().for_each(|rule| rule.free = true);
    Ok(bound)
}

/// Reads an interpretation under which a context passes on expectations, and gaps in coordinate 0.
pub fn monotone<'a>(
    system: &'a System,
    given: &'a proof::Interpretation,
) -> Check<Interpretation<'a>> {
    let only_data = |m: &proof::Meaning| m.result.is_empty() && m.annotated.is_none() && !m.sure;
    require!(given.shapes.is_empty(), "a direct interpretation has no shapes");
    let is_plain = given.fits_version_1() && given.symbols.iter().all(only_data);
    require!(is_plain, "a direct interpretation has only data");
    let mut interpretation = Interpretation::read(given, system)?;
    let certain = system.rules.iter().all(|rule| rule.branches.len() == 1);
    for meaning in interpretation.listed.values_mut() {
        meaning.result = meaning.data.iter().cloned().map(Some).collect();
        meaning.sure.iter_mut().for_each(|sure| *sure |= certain);
        meaning.least.fill(false);
    }
    for (symbol, arity) in system.signature() {
        let name = || system.name(symbol);
        let missing = || format!("{} is not interpreted", name());
        let meaning = interpretation.listed.get(&symbol).ok_or_else(missing)?;
        let multilinear = meaning.data.iter().all(Polynomial::is_multilinear);
        require!(certain || multilinear, "{} is not multilinear, and the system is random", name());
        for argument in 0..arity as u32 {
            let coefficient = meaning.data[0].0.get(&vec![Factor { argument, coordinate: 0 }]);
            let monotone = coefficient.is_some_and(|c| *c >= Rational::one());
            require!(monotone, "{} is not strictly monotone in argument {argument}", name());
        }
    }
    Ok(interpretation)
}
