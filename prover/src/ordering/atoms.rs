//! Atoms: factors that compare two forms.

use std::{cell::RefCell, collections::BTreeSet, sync::Arc};

use rustc_hash::FxHashMap;
use surely_schema::Factor;

use super::form::Form;

/// What an atom makes of a difference.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// The difference, or 0 if that is negative.
    Excess,
    /// 1, or 0 if the difference is negative.
    Test,
}

/// Compares `plus` with `minus`. Both have known coefficients, and may use earlier atoms.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Atom {
    pub comparison: Comparison,
    pub plus: Form,
    pub minus: Form,
}

/// Numbers atoms, so that equal ones are one factor. Evaluating a term can add to them.
#[derive(Clone, Default)]
pub struct Atoms {
    listed: RefCell<Vec<Arc<Atom>>>,
    numbers: RefCell<FxHashMap<Arc<Atom>, usize>>,
}

impl Atoms {
    /// The factor that compares a difference with 0.
    pub fn factor(&self, comparison: Comparison, difference: &Form) -> Factor {
        let (plus, minus) = difference.by_sign();
        let atom = Arc::new(Atom { comparison, plus, minus });
        let (mut listed, mut numbers) = (self.listed.borrow_mut(), self.numbers.borrow_mut());
        let number = numbers.entry(atom.clone()).or_insert_with(|| {
            listed.push(atom);
            listed.len() - 1
        });
        Factor::of_atom(*number)
    }

    pub fn get(&self, number: usize) -> Arc<Atom> {
        self.listed.borrow()[number].clone()
    }

    /// Some factors, and those within their atoms at any depth. Atoms come last, and in order.
    pub fn closure(&self, factors: impl IntoIterator<Item = Factor>) -> BTreeSet<Factor> {
        let (mut open, mut found) = (Vec::from_iter(factors), BTreeSet::new());
        while let Some(factor) = open.pop() {
            if found.insert(factor)
                && let Some(number) = factor.atom()
            {
                let atom = self.get(number);
                open.extend(atom.plus.factors().chain(atom.minus.factors()));
            }
        }
        found
    }

    /// The coordinates of arguments that some factors read, also through atoms.
    pub fn reads(&self, factors: impl IntoIterator<Item = Factor>) -> Vec<Factor> {
        self.closure(factors).into_iter().filter(|factor| factor.atom().is_none()).collect()
    }

    /// Changes the forms of all atoms. None can be added afterwards.
    pub fn rename(&mut self, change: impl Fn(&Form) -> Form) {
        for atom in self.listed.get_mut() {
            *atom =
                Arc::new(Atom { plus: change(&atom.plus), minus: change(&atom.minus), ..**atom });
        }
        self.numbers.get_mut().clear();
    }
}
