//! Linear conditions on the arguments of a symbol, which say where its templates may bend.

use std::collections::BTreeMap;

use surely_schema::Factor;

use crate::number::Q;
use crate::ordering::atoms::{Atoms, Comparison};
use crate::ordering::form::Form;

const STEEPEST: i64 = 4;
const LARGEST_OFFSET: i64 = 40;

/// `offset + sum of slope * factor >= 0` over the natural numbers. A condition and its negation
/// are the same, so the first slope is positive.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Condition {
    pub slopes: Vec<(Factor, i64)>,
    offset: i64,
}

impl Condition {
    /// Nothing, if it always holds or never does, or if its numbers are too large.
    pub fn new(slopes: impl IntoIterator<Item = (Factor, i64)>, offset: i64) -> Option<Self> {
        let slopes: BTreeMap<Factor, i64> =
            slopes.into_iter().filter(|entry| entry.1 != 0).collect();
        let mut condition = Self { slopes: slopes.into_iter().collect(), offset };
        if condition.slopes.first()?.1 < 0 {
            condition = condition.negated();
        }
        let can_fail = condition.offset < 0 || condition.slopes.iter().any(|entry| entry.1 < 0);
        let is_small = offset.abs() <= LARGEST_OFFSET
            && condition.slopes.iter().all(|entry| entry.1.abs() <= STEEPEST);
        (can_fail && is_small).then_some(condition)
    }

    /// `difference >= least`, where an excess inside is taken for its difference.
    pub fn of(difference: &Form, least: i64, atoms: &Atoms) -> Option<Self> {
        let linear = flattened(difference, atoms)?;
        let whole = |value: &Q| match *value {
            Q::Small(value, 1) => Some(value),
            _ => None,
        };
        let slopes = linear.constants().filter(|(monomial, _)| !monomial.is_empty());
        let slopes = slopes.map(|(monomial, slope)| Some((monomial[0], whole(slope)?)));
        Self::new(slopes.collect::<Option<Vec<_>>>()?, whole(&linear.offset())?.checked_sub(least)?)
    }

    fn negated(&self) -> Self {
        Self {
            slopes: self.slopes.iter().map(|&(x, slope)| (x, -slope)).collect(),
            offset: -self.offset - 1,
        }
    }

    /// The left side of the condition, plus a constant.
    pub fn form(&self, more: i64) -> Form {
        let mut form = Form::constant(Q::new((self.offset + more).into(), 1));
        for &(x, slope) in &self.slopes {
            form.add(&Form::sum([x], 0), &Q::new(slope.into(), 1));
        }
        form
    }

    /// The condition and its negation.
    fn sides(&self) -> [Self; 2] {
        [self.clone(), self.negated()]
    }

    /// The atoms that are 1 where it holds, and where it fails.
    pub fn tests(&self, atoms: &Atoms) -> [Factor; 2] {
        self.sides().map(|side| atoms.factor(Comparison::Test, &side.form(0)))
    }

    /// How far it is from failing and from holding, each with its degree. A distance that is just
    /// a sum of arguments is left out.
    pub fn distances(&self, atoms: &Atoms) -> Vec<(Factor, u32)> {
        let mut distances = Vec::new();
        for side in self.sides() {
            let (plus, minus) = side.form(1).by_sign();
            if !minus.is_zero() {
                let degree = u32::from(plus.factors().next().is_some());
                distances.push((atoms.factor(Comparison::Excess, &side.form(1)), degree));
            }
        }
        distances
    }
}

/// A linear form without atoms.
fn flattened(form: &Form, atoms: &Atoms) -> Option<Form> {
    let mut linear = Form::default();
    for (monomial, scale) in form.constants() {
        match (monomial.len(), monomial.first().and_then(|x| x.atom())) {
            (0 | 1, None) => linear.add(&Form::of_product(monomial.clone()), scale),
            // A power is at least its base, so a bound on the one is a bound on the other.
            (_, None) if monomial.iter().all(|x| *x == monomial[0]) => {
                linear.add(&Form::sum([monomial[0]], 0), scale)
            }
            (1, Some(number)) if atoms.get(number).comparison == Comparison::Excess => {
                let atom = atoms.get(number);
                linear.add(&flattened(&atom.plus.minus(&atom.minus), atoms)?, scale);
            }
            _ => return None,
        }
    }
    Some(linear)
}
