//! A value that bounds a cost grows no faster than the claim, on towers of one symbol.

use num_traits::Zero;

use super::{Examiner, Property, Verdict};
use crate::Number;
use crate::claim::Upper;
use crate::system::System;
use crate::term::{Substitution, Term};

/// Each height divides the next, so a flag that cycles with a short period is the same in all.
const HEIGHTS: [usize; 5] = [6, 12, 24, 48, 96];
/// No polynomial of a small system gets this long. The test stops a runaway value early.
const BITS: u64 = 500;

/// The variables after these hold a tower in every start term.
const VARIED: usize = 5;

/// Which variables of a pattern get a tower.
#[derive(Clone, Copy)]
pub(super) enum Towers {
    InAll,
    /// Each subset in turn, for a value that may fall as an argument grows.
    InSome,
}

impl Towers {
    fn fill(self, pattern: &Term, tower: &Term, leaf: &Term) -> Vec<Term> {
        let variables = pattern.variables();
        let mut fillings: Vec<Substitution> =
            vec![variables.iter().map(|&x| (x, tower.clone())).collect()];
        if let Self::InSome = self {
            for &x in variables.iter().take(VARIED) {
                for mut filling in fillings.clone() {
                    filling.insert(x, leaf.clone());
                    fillings.push(filling);
                }
            }
        }
        fillings.iter().map(|filling| pattern.under(filling)).collect()
    }
}

/// Towers of each height in [`HEIGHTS`], which nest `symbol` in one argument.
fn towers(system: &System, symbol: usize, argument: usize, leaf: &Term) -> Vec<Term> {
    let floor = system.general(symbol).map_variables(&|_| leaf.clone());
    let grow = |below: &Term| Some(floor.replace(&[argument], below.clone()));
    let all: Vec<Term> =
        std::iter::successors(Some(leaf.clone()), grow).take(HEIGHTS[4] + 1).collect();
    HEIGHTS.iter().map(|&height| all[height].clone()).collect()
}

impl Examiner<'_> {
    /// Puts towers into the variables of the basic `patterns`, or below any symbol if all terms are
    /// start terms. Twice the height multiplies a value of degree `k` by about `2^k`, and one of a
    /// higher degree by at least twice that. The test allows `3/2 · 2^k`.
    pub(super) fn growth(
        &mut self,
        system: &System,
        (patterns, places): (&[Term], Towers),
        value: impl Fn(&Term) -> Verdict<Number>,
    ) -> Verdict {
        let Upper::Degree(degree) = self.upper else { return Ok(()) };
        let allowed =
            Number::new(3.into(), 2.into()) * Number::from_integer(2.into()).pow(degree as i32);
        let (symbols, patterns) = match system.basic {
            true => (system.constructors(), patterns.to_vec()),
            false => ((0..system.symbols.len()).collect(), vec![Term::variable(0)]),
        };
        let constant = symbols.iter().find(|&&f| system.symbols[f].arity == 0);
        let leaf = constant.map_or(Term::variable(0), |&c| system.general(c));
        let mut exercised = false;
        for &symbol in &symbols {
            for argument in 0..system.symbols[symbol].arity {
                let towers = towers(system, symbol, argument, &leaf);
                for pattern in &patterns {
                    let witness = || {
                        let (pattern, name) = (system.show(pattern), &system.symbols[symbol].name);
                        format!(
                            "the value of {pattern} on towers of {name} outgrows degree {degree}"
                        )
                    };
                    let (mut half, mut whole) = (Number::zero(), Number::zero());
                    for tower in &towers {
                        let starts = places.fill(pattern, tower, &leaf);
                        let values = starts.iter().map(&value).collect::<Verdict<Vec<_>>>()?;
                        (half, whole) = (whole, values.into_iter().max().unwrap_or_default());
                        Property::Growth.require(whole.to_integer().bits() <= BITS, witness)?;
                    }
                    Property::Growth.require(whole <= &allowed * &half, witness)?;
                    exercised |= whole > half;
                }
            }
        }
        self.tally.note_if(exercised, "growth");
        Ok(())
    }
}
