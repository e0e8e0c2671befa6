//! The case analysis over the shapes of the variables.

use rustc_hash::FxHashSet;

use super::encoder::{Encoder, MOST_WORK};
use crate::number::Q;
use crate::ordering::form::{Form, Monomial, factor};
use crate::solvers::Expression;

impl Encoder<'_> {
    /// The distinct forms that assignments of shapes to its variables turn a form into.
    pub(super) fn by_shapes(&mut self, form: Form) -> Option<Vec<Form>> {
        let mut variables: Vec<u32> = form.factors().map(|x| x.argument).collect();
        variables.sort_unstable();
        variables.dedup();
        let mut cases = vec![form];
        for variable in variables.into_iter().filter(|_| !self.algebra.shapes.is_empty()) {
            let read = cases.iter().flat_map(Form::factors).filter(|x| x.argument == variable);
            let read = Vec::from_iter(FxHashSet::from_iter(read.map(|x| x.coordinate as usize)));
            let (mut seen, mut views, mut next) =
                (FxHashSet::default(), FxHashSet::default(), Vec::new());
            for shape in &self.algebra.shapes {
                if !views.insert(Vec::from_iter(read.iter().map(|&j| &shape[j]))) {
                    continue;
                }
                for case in &cases {
                    let cost = |(monomial, coefficient): (&Monomial, &Expression)| {
                        let own = monomial.iter().filter(|x| x.argument == variable);
                        let sizes = own.map(|x| shape[x.coordinate as usize].0.len().max(1));
                        sizes.fold(1 + coefficient.0.len(), usize::saturating_mul).min(MOST_WORK)
                    };
                    self.constraints.circuit.work += case.0.iter().map(cost).sum::<usize>();
                    if self.constraints.circuit.work >= MOST_WORK {
                        return None;
                    }
                    let assigned = assign(case, variable, shape);
                    next.extend(seen.insert(assigned.clone()).then_some(assigned));
                }
            }
            cases = next;
        }
        Some(cases)
    }
}

/// The form with a variable restricted to a shape.
fn assign(form: &Form, variable: u32, shape: &[Form]) -> Form {
    let mut assigned = Form::default();
    for (monomial, coefficient) in &form.0 {
        let (own, others): (Monomial, Monomial) =
            monomial.iter().copied().partition(|x| x.argument == variable);
        let mut products = vec![(others, Q::ONE)];
        for x in own {
            let extended = products.iter().flat_map(|(so_far, scale)| {
                shape[x.coordinate as usize].constants().map(move |(factors, by)| {
                    let renamed =
                        factors.iter().map(|y| factor(variable as usize, y.coordinate as usize));
                    (so_far.iter().copied().chain(renamed).collect(), scale * by)
                })
            });
            products = extended.collect();
        }
        for (mut monomial, scale) in products {
            monomial.sort_unstable();
            assigned.add_monomial(monomial, coefficient, &scale);
        }
    }
    assigned
}
