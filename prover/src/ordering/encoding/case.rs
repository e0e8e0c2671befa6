//! What the variables of an inequality stand for.

use std::collections::BTreeMap;

use surely_schema::Factor;

use crate::number::Q;
use crate::ordering::form::{Form, Monomial};
use crate::rewriting::Term;

/// What becomes of an atom whose sign the case does not fix.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Undecided {
    /// It is bounded by its worse side.
    #[default]
    Bound,
    /// The case has to be split.
    Split,
    /// It stays an atom, now over the case's forms.
    Keep,
}

/// A substitution for the coordinates of the variables. The default leaves all as they are.
#[derive(Clone, Default)]
pub struct Case {
    replaced: BTreeMap<Factor, Form>,
    /// Calls at a coordinate, and the variables that stand for their largest values.
    named: Vec<(Term, Factor)>,
    pub(super) undecided: Undecided,
}

impl Case {
    /// The root of a tree of splits.
    pub(super) fn to_split(named: Vec<(Term, Factor)>) -> Self {
        Self { named, undecided: Undecided::Split, ..Self::default() }
    }

    /// Values as formulas in the arguments of a left side. What is not listed has no bound.
    pub fn symbolic(replaced: BTreeMap<Factor, Form>) -> Self {
        Self { replaced, named: vec![], undecided: Undecided::Keep }
    }

    pub(super) fn of(&self, factor: Factor) -> Option<Form> {
        match self.replaced.get(&factor) {
            None if self.undecided != Undecided::Keep => Some(Form::sum([factor], 0)),
            listed => listed.cloned(),
        }
    }

    pub(super) fn name_of(&self, term: &Term, coordinate: u32) -> Option<Form> {
        let mut named = self.named.iter();
        let (_, name) =
            named.find(|(named, name)| named == term && name.coordinate == coordinate)?;
        self.of(*name)
    }

    /// `x = 0` and `x > 0`, or `x >= y` and `y > x`.
    pub(super) fn split(&self, factors: &[Factor]) -> [Self; 2] {
        let sum = |constant| Form::sum(factors.iter().copied(), constant);
        let first = if factors.len() == 1 { Form::default() } else { sum(0) };
        [self.replace(factors[0], first), self.replace(factors[factors.len() - 1], sum(1))]
    }

    fn replace(&self, old: Factor, new: Form) -> Self {
        let mut case = self.clone();
        for value in case.replaced.values_mut() {
            if let Some(coefficient) = value.0.remove(&Monomial::from_slice(&[old])) {
                value.add(&new, coefficient.as_constant().unwrap_or(&Q::ZERO));
            }
        }
        case.replaced.entry(old).or_insert(new);
        case
    }
}

/// A split that brings a linear form closer to one sign: its largest factor against its smallest,
/// as in Euclid's algorithm, or else one factor against 0.
pub(super) fn split_for(form: &Form) -> Vec<Factor> {
    let slopes =
        form.constants().filter_map(|(monomial, slope)| Some((*monomial.first()?, slope.to_f64())));
    let mut slopes: Vec<(Factor, f64)> = slopes.collect();
    slopes.sort_by(|a, b| b.1.total_cmp(&a.1));
    let ((x, most), (y, least)) = (slopes[0], slopes[slopes.len() - 1]);
    if most > 0.0 && least < 0.0 { vec![x, y] } else { vec![x] }
}
