//! Evaluates terms under a template, and turns inequalities into constraints on its unknowns.
//!
//! A method returns `None` if the encoding grows too large.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use surely_schema::Factor;

use crate::number::Q;
use crate::ordering::algebra::Algebra;
use crate::ordering::form::{Form, Monomial, factor, is_multilinear};
use crate::ordering::scope::Scope;
use crate::rewriting::Term;
use crate::solvers::{Constraints, Demand, Expression, Row, Wire};

/// The arithmetic that one encoding may take.
const MOST_WORK: usize = 1_500_000;

/// One coordinate of the value of a term. The expressions count only as zero or not.
#[derive(Default)]
pub struct Value {
    pub form: Form,
    /// It reads a result without a bound, or a random one non-linearly.
    pub invalid: Expression,
    /// It holds in expectation only.
    pub random: Expression,
}

/// Whether subterms are normal forms, as in a left side, or still to be evaluated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

pub struct Encoder<'a> {
    pub scope: &'a Scope<'a>,
    pub algebra: &'a Algebra,
    pub constraints: &'a mut Constraints,
    known: FxHashMap<(Term, u32, Side), Rc<Value>>,
}

impl<'a> Encoder<'a> {
    pub fn new(scope: &'a Scope, algebra: &'a Algebra, constraints: &'a mut Constraints) -> Self {
        Self { scope, algebra, constraints, known: FxHashMap::default() }
    }

    /// The value of a form at the arguments of a left side.
    pub fn left_side(&mut self, form: &Form, lhs: &Term) -> Option<Form> {
        Some(self.apply(form, lhs, Side::Left)?.form)
    }

    pub fn value(&mut self, term: &Term, coordinate: u32, side: Side) -> Option<Rc<Value>> {
        let key = (term.clone(), coordinate, side);
        if let Some(known) = self.known.get(&key) {
            return Some(known.clone());
        }
        let one = || Expression::constant(Q::ONE);
        let value = match (term.variable(), side) {
            (Some(x), _) => Value {
                form: Form::sum([Factor { argument: x.0, coordinate }], 0),
                ..Value::default()
            },
            (None, Side::Left) => {
                self.apply(&self.algebra.of(term.root()).data[coordinate as usize], term, side)?
            }
            (None, Side::Right) => {
                let meaning = self.algebra.of(term.root());
                let mut value = match &meaning.result[coordinate as usize] {
                    Some(result) => self.apply(result, term, side)?,
                    None => Value { invalid: one(), ..Value::default() },
                };
                meaning.withdrawn.into_iter().for_each(|wire| value.invalid.add_wire(wire, Q::ONE));
                if !meaning.sure {
                    value.random = one();
                }
                value
            }
        };
        Some(self.known.entry(key).or_insert(Rc::new(value)).clone())
    }

    pub fn apply(&mut self, form: &Form, term: &Term, side: Side) -> Option<Value> {
        let mut sum = Value::default();
        for (monomial, coefficient) in &form.0 {
            let read = monomial
                .iter()
                .map(|x| self.value(&term.arguments()[x.argument as usize], x.coordinate, side));
            let read = read.collect::<Option<Vec<_>>>()?;
            let circuit = &mut self.constraints.circuit;
            let mut product = Form::constant(Q::ONE);
            let (mut invalid, mut random) = (Expression::default(), Expression::default());
            for value in &read {
                (circuit.work + product.0.len() * value.form.0.len() < MOST_WORK).then_some(())?;
                product = product.multiply(&value.form, circuit);
                invalid.add(&value.invalid, &Q::ONE);
                random.add(&value.random, &Q::ONE);
            }
            if !random.is_zero() && !is_multilinear(monomial) {
                for (i, j) in (0..read.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
                    if monomial[i].argument == monomial[j].argument {
                        invalid.add(&circuit.multiply(&read[i].random, &read[j].random), &Q::ONE);
                    }
                }
            }
            sum.form.add(
                &product.multiply(&Form::monomial(Monomial::new(), coefficient.clone()), circuit),
                &Q::ONE,
            );
            for (total, part) in [(&mut sum.invalid, invalid), (&mut sum.random, random)] {
                if !part.is_zero() {
                    total.add(&circuit.multiply(coefficient, &part), &Q::ONE);
                    total.0.iter_mut().for_each(|entry| entry.1 = Q::ONE);
                }
            }
        }
        Some(sum)
    }

    pub fn forbid(&mut self, expression: &Expression, unless: Option<Wire>) {
        let mut value = Expression::default();
        value.add(expression, &-&Q::ONE);
        self.constraints.push(Row { value, demand: Demand { unless, ..Demand::default() } });
    }

    /// Every coefficient is non-negative, under each assignment of shapes to the variables.
    pub fn non_negative(&mut self, difference: Form, demand: Demand) -> Option<()> {
        for mut case in self.cases(difference)? {
            let constant = case.0.remove(&Monomial::new()).unwrap_or_default();
            self.constraints.push(Row { value: constant, demand });
            let demand = Demand { gap: None, ..demand };
            case.0.into_values().for_each(|value| self.constraints.push(Row { value, demand }));
        }
        Some(())
    }

    /// The distinct forms that assignments of shapes to its variables turn a form into.
    fn cases(&mut self, form: Form) -> Option<Vec<Form>> {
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
                    (self.constraints.circuit.work < MOST_WORK).then_some(())?;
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
