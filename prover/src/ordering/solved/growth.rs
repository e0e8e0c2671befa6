//! The bound that a solved interpretation gives.

use std::{borrow::Cow, collections::BTreeSet};

use surely_schema::{Bound, Factor, SymbolId};

use crate::ordering::algebra::Algebra;
use crate::ordering::encoding::{Encoder, View};
use crate::ordering::form::{Form, factor, is_multilinear};
use crate::ordering::scope::Scope;

use crate::solvers::Constraints;

impl Algebra {
    /// The growth of the sum of the annotated values in a start term.
    pub fn annotated_growth(&self, scope: &Scope) -> Option<Bound> {
        let plain = self.without_atoms(scope)?;
        let growth = plain.growth(scope);
        if scope.starts_anywhere() {
            if self.is_guarded && !plain.covers_all_terms() {
                return None;
            }
            let each =
                plain.meanings.values().map(|meaning| of_form(&growth, &meaning.annotated)).max();
            return Some(product(each?, scope.system.calls_at_start()));
        }
        let mut bound = Bound::CONSTANT;
        for adp in scope.problem.adps.iter().filter(|adp| scope.system.is_start(&adp.lhs)) {
            let annotated = &self.of(adp.lhs.root()).annotated;
            let left = Encoder::new(scope, self, &mut Constraints::default()).apply(
                annotated,
                &adp.lhs,
                View::LEFT.opposite(),
            )?;
            bound = bound.max(of_form(&growth, &left.form));
        }
        Some(bound)
    }

    /// The meanings with upper bounds in place of their results and annotated values.
    fn without_atoms(&self, scope: &Scope) -> Option<Cow<'_, Self>> {
        if !self.is_guarded {
            return Some(Cow::Borrowed(self));
        }
        let (mut plain, mut constraints) = (self.clone(), Constraints::default());
        let mut encoder = Encoder::new(scope, self, &mut constraints);
        for (&symbol, meaning) in &mut plain.meanings {
            for form in meaning.result.iter_mut().flatten().chain([&mut meaning.annotated]) {
                *form = encoder.majorant(form, symbol)?;
            }
        }
        Some(Cow::Owned(plain))
    }

    /// Whether the annotated values have a bound, whatever symbols their arguments hold.
    fn covers_all_terms(&self) -> bool {
        let mut open = Vec::from_iter(self.meanings.values().map(|meaning| &meaning.annotated));
        let (mut read, mut is_sure, mut is_linear) = (BTreeSet::new(), true, true);
        while let Some(form) = open.pop() {
            is_linear &= form.0.keys().all(|monomial| is_multilinear(monomial));
            for j in form.factors().map(|x| x.coordinate as usize) {
                if !read.insert(j) {
                    continue;
                }
                for meaning in self.meanings.values() {
                    let Some(result) = &meaning.result[j] else { return false };
                    is_sure &= meaning.is_sure(j);
                    open.push(result);
                }
            }
        }
        is_sure || is_linear
    }

    /// The growth of coordinate 0 of a start term.
    pub fn direct_growth(&self, scope: &Scope) -> Bound {
        let growth = self.growth(scope);
        if scope.starts_anywhere() {
            return of_form(&growth, &Form::sum([factor(0, 0)], 0));
        }
        let is_root = |f: SymbolId| scope.system.is_defined(f) && scope.system.is_entry(f);
        let roots = self.meanings.iter().filter(|(f, _)| is_root(**f));
        roots
            .map(|(_, meaning)| of_form(&growth, &meaning.data[0]))
            .fold(Bound::CONSTANT, Bound::max)
    }

    /// The growth of each coordinate over the arguments of start terms.
    fn growth(&self, scope: &Scope) -> Vec<Bound> {
        let occurs = |symbol: SymbolId| scope.starts_anywhere() || !scope.system.is_defined(symbol);
        let monomials = |j: usize| {
            let meanings = self.meanings.iter().filter(|(symbol, _)| occurs(**symbol));
            meanings.flat_map(move |(_, meaning)| &meaning.result[j]).flat_map(Form::constants)
        };
        let multilinear =
            (0..self.dimension).flat_map(monomials).all(|(monomial, _)| is_multilinear(monomial));
        let worst = if multilinear { Bound::Exponential } else { Bound::DoublyExponential };
        let fixed = |j: usize| {
            let constant = |shape: &Vec<Form>| shape[j].factors().next().is_none();
            !scope.starts_anywhere() && !self.shapes.is_empty() && self.shapes.iter().all(constant)
        };
        let mut growth: Vec<_> =
            (0..self.dimension).map(|j| if fixed(j) { Bound::CONSTANT } else { worst }).collect();
        loop {
            let refined = (0..self.dimension).map(|j| {
                let (own, other): (Vec<_>, Vec<_>) =
                    monomials(j).partition(|&(monomial, coefficient)| {
                        let at_most_one = !(coefficient - &crate::number::Q::ONE).is_positive();
                        monomial.len() == 1 && monomial[0].coordinate as usize == j && at_most_one
                    });
                let added = other.iter().map(|(monomial, _)| of_monomial(&growth, monomial)).max();
                let levels = Bound::Polynomial(u32::from(!own.is_empty()));
                growth[j].min(product(added.unwrap_or(Bound::CONSTANT), levels))
            });
            let refined: Vec<_> = refined.collect();
            if refined == growth {
                return growth;
            }
            growth = refined;
        }
    }
}

fn of_form(growth: &[Bound], form: &Form) -> Bound {
    form.0.keys().map(|monomial| of_monomial(growth, monomial)).max().unwrap_or(Bound::CONSTANT)
}

fn of_monomial(growth: &[Bound], monomial: &[Factor]) -> Bound {
    monomial
        .iter()
        .fold(Bound::CONSTANT, |so_far, x| product(so_far, growth[x.coordinate as usize]))
}

fn product(a: Bound, b: Bound) -> Bound {
    if let (Bound::Polynomial(a), Bound::Polynomial(b)) = (a, b) {
        return Bound::Polynomial(a.saturating_add(b));
    }
    a.max(b)
}
