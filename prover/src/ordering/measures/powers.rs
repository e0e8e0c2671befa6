//! Features that are exponential in the size of a value.

use super::Measure;
use super::features::{Features, Kind, MOST_COORDINATES};
use crate::number::Q;
use crate::ordering::form::{Form, factor};
use crate::ordering::scope::Scope;
use crate::solvers::Circuit;

impl Features {
    pub(super) fn add_scaled(&mut self, scope: &Scope, measure: Measure) {
        let weight = self.add_weight(scope, measure, Kind::Power);
        self.exceeds_size(scope, weight, &Q::ONE);
    }

    pub(super) fn add_fading(&mut self, scope: &Scope) {
        self.avoids_constants = true;
        self.add_weight(scope, Measure::Fading, Kind::Size);
        let sized = self.sized_sorts(scope);
        for (sort, constants) in self.constructors.clone() {
            if sized.contains(&sort) {
                continue;
            }
            for constant in constants.into_iter().take(MOST_COORDINATES - self.kinds.len()) {
                let flag = self.add(Kind::Size, [sort]);
                self.algebra.of_mut(constant).data[flag] = Form::constant(Q::ONE);
            }
        }
    }

    fn add_weight(&mut self, scope: &Scope, measure: Measure, kind: Kind) -> usize {
        let weight = self.add(kind, self.sized_sorts(scope));
        for (_, symbol) in self.builders(scope) {
            let scale = measure.scale(scope.system.arity(symbol));
            let sum = Form::sum(self.read(scope, symbol, weight), 1);
            self.algebra.of_mut(symbol).data[weight].add(&sum, &scale);
        }
        weight
    }

    /// One less than the power, so that the least value is 0.
    pub(super) fn add_power(&mut self, scope: &Scope, base: &Q) -> Option<()> {
        let power = self.add(Kind::Power, self.sized_sorts(scope));
        for (_, symbol) in self.builders(scope) {
            let read = Some(self.read(scope, symbol, power)).filter(|read| read.len() <= 4)?;
            let mut product = Form::constant(base.clone());
            for x in read {
                product = product.multiply(&Form::sum([x], 1), &mut Circuit::default());
            }
            product.add(&Form::constant(Q::ONE), &-&Q::ONE);
            self.algebra.of_mut(symbol).data[power] = product;
        }
        self.exceeds_size(scope, power, &(base - &Q::ONE));
        Some(())
    }

    /// Adds a coordinate for the excess of another over `slope` times the size, and the shape that
    /// says so. Comparing coefficients would not show that the one is at least the other.
    fn exceeds_size(&mut self, scope: &Scope, larger: usize, slope: &Q) {
        let excess = self.add(Kind::Power, []);
        for (_, symbol) in self.builders(scope) {
            let read = self.read(scope, symbol, larger);
            let data = &mut self.algebra.of_mut(symbol).data;
            data[excess] = Form::sum(read.iter().map(|x| factor(x.argument as usize, excess)), 0);
            let mut gained = data[larger].clone();
            gained.add(&Form::sum(read, 0), &-&Q::ONE);
            gained.add(&Form::constant(Q::ONE), &-slope);
            data[excess].add(&gained, &Q::ONE);
        }
        let mut shape: Vec<Form> = (0..=excess).map(|j| Form::sum([factor(0, j)], 0)).collect();
        shape[larger] = shape[excess].clone();
        shape[larger].add(&Form::sum([factor(0, 0)], 0), slope);
        self.algebra.shapes = vec![shape];
    }
}
