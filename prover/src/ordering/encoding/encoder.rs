//! Evaluates terms under a template, and turns inequalities into constraints on its unknowns.
//!
//! A method returns `None` if the encoding grows too large.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use surely_schema::Factor;

use super::case::Case;
use crate::number::Q;
use crate::ordering::algebra::{Algebra, Analyses};
use crate::ordering::form::{Form, Monomial};
use crate::ordering::scope::Scope;
use crate::rewriting::Term;
use crate::solvers::{Constraints, Demand, Expression, Row, Wire};

/// The arithmetic that one encoding may take.
pub(super) const MOST_WORK: usize = 1_500_000;
/// The same with cases, most of whose rows turn out equal.
const MOST_WORK_WITH_CASES: usize = 4_000_000;

/// A bound on one coordinate of the value of a term. The expressions count only as zero or not.
#[derive(Default)]
pub struct Value {
    pub form: Form,
    /// It reads a result without a bound, or a random one non-linearly.
    pub invalid: Expression,
    /// It holds in expectation only.
    pub random: Expression,
    /// A linear form whose sign has to be known first. The other fields then mean nothing.
    pub open: Option<Rc<Form>>,
}

impl Value {
    pub(super) fn of(form: Form) -> Self {
        Self { form, ..Self::default() }
    }

    fn without_bound() -> Self {
        Self { invalid: Expression::constant(Q::ONE), ..Self::default() }
    }

    /// Whether it has no unknown, and holds for every outcome.
    pub fn is_certain(&self) -> bool {
        self.open.is_none()
            && self.invalid.is_zero()
            && self.random.is_zero()
            && self.form.is_known()
    }
}

/// Which bound is asked for, and of what kind of term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct View {
    /// Whether subterms are normal forms, as in a left side, or still to be evaluated.
    pub is_normal: bool,
    pub is_upper: bool,
}

impl View {
    pub const LEFT: Self = Self { is_normal: true, is_upper: false };
    pub const RIGHT: Self = Self { is_normal: false, is_upper: true };

    /// The bound from the other side.
    pub fn opposite(self) -> Self {
        Self { is_upper: !self.is_upper, ..self }
    }
}

pub struct Encoder<'a> {
    pub scope: &'a Scope<'a>,
    pub algebra: &'a Algebra,
    pub constraints: &'a mut Constraints,
    /// How the inequalities so far were split.
    pub analyses: Analyses,
    /// Splits to begin with, where there are any for an inequality.
    pub guides: Analyses,
    pub(super) case: Case,
    /// The values of coordinates of terms, and of atoms at terms.
    pub(super) known: FxHashMap<(Term, Factor, View), Rc<Value>>,
}

impl<'a> Encoder<'a> {
    pub fn new(scope: &'a Scope, algebra: &'a Algebra, constraints: &'a mut Constraints) -> Self {
        let (analyses, guides, case, known) = Default::default();
        Self { scope, algebra, constraints, analyses, guides, case, known }
    }

    /// Evaluates in another case from now on.
    pub fn enter(&mut self, case: Case) {
        self.case = case;
        self.known.clear();
    }

    /// A lower bound on a form at the arguments of a left side.
    pub fn left_side(&mut self, form: &Form, lhs: &Term) -> Option<Form> {
        Some(self.apply(form, lhs, View::LEFT)?.form)
    }

    pub fn value(&mut self, term: &Term, coordinate: u32, view: View) -> Option<Rc<Value>> {
        let key = (term.clone(), Factor { argument: 0, coordinate }, view);
        if let Some(known) = self.known.get(&key) {
            return Some(known.clone());
        }
        let value = self.evaluate(term, coordinate, view)?;
        Some(self.known.entry(key).or_insert(Rc::new(value)).clone())
    }

    fn evaluate(&mut self, term: &Term, coordinate: u32, view: View) -> Option<Value> {
        if let Some(x) = term.variable() {
            return Some(match self.case.of(Factor { argument: x.0, coordinate }) {
                Some(form) => Value::of(form),
                None if view.is_upper => Value::without_bound(),
                None => Value::default(),
            });
        }
        // A start term may have a constructor that no rule reads. The certificate makes it 0.
        let Some(meaning) = self.algebra.meanings.get(&term.root()) else {
            return Some(Value::default());
        };
        let j = coordinate as usize;
        let has_least = || !self.scope.system.is_call(term) || meaning.least_at.contains(&j);
        if view.is_normal || (!view.is_upper && has_least()) {
            self.apply(&meaning.data[j], term, view)
        } else if !view.is_upper {
            Some(Value::default())
        } else if let Some(name) = self.case.name_of(term, coordinate) {
            Some(Value::of(name))
        } else {
            self.by_result(term, j)
        }
    }

    /// The upper bound that the root's result gives.
    pub(super) fn by_result(&mut self, term: &Term, coordinate: usize) -> Option<Value> {
        let meaning = self.algebra.of(term.root());
        let mut value = match &meaning.result[coordinate] {
            Some(result) => self.apply(result, term, View::RIGHT)?,
            None => Value::without_bound(),
        };
        meaning.withdrawn.into_iter().for_each(|wire| value.invalid.add_wire(wire, Q::ONE));
        if !meaning.is_sure(coordinate) {
            value.random = Expression::constant(Q::ONE);
        }
        Some(value)
    }

    /// The value of a factor at the arguments of a term.
    pub(super) fn read(&mut self, x: Factor, term: &Term, view: View) -> Option<Rc<Value>> {
        match x.atom() {
            Some(_) => self.atom(x, term, view),
            None => self.value(&term.arguments()[x.argument as usize], x.coordinate, view),
        }
    }

    pub fn apply(&mut self, form: &Form, term: &Term, view: View) -> Option<Value> {
        if !self.algebra.is_guarded {
            return self.expand(form, term, view);
        }
        match self.open_sign(form, term, view)? {
            Some(open) => Some(Value { open: Some(open), ..Value::default() }),
            None => {
                let reduced = self.without_settled_atoms(form, term, view)?;
                self.expand(&reduced, term, view)
            }
        }
    }

    pub(super) fn has_room_for(&self, work: usize) -> bool {
        let most = if self.algebra.is_guarded { MOST_WORK_WITH_CASES } else { MOST_WORK };
        self.constraints.circuit.work + work < most
    }

    fn expand(&mut self, form: &Form, term: &Term, view: View) -> Option<Value> {
        let mut sum = Value::default();
        for (monomial, coefficient) in &form.0 {
            let read = monomial.iter().map(|&x| self.read(x, term, view));
            let read = read.collect::<Option<SmallVec<[_; 3]>>>()?;
            let mut product = Form::constant(Q::ONE);
            let (mut invalid, mut random) = (Expression::default(), Expression::default());
            for value in &read {
                if !self.has_room_for(product.0.len() * value.form.0.len()) {
                    return None;
                }
                product = product.multiply(&value.form, &mut self.constraints.circuit);
                invalid.add(&value.invalid, &Q::ONE);
                random.add(&value.random, &Q::ONE);
            }
            if !random.is_zero() {
                for (i, j) in (0..read.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
                    if self.share_an_argument(monomial[i], monomial[j]) {
                        let circuit = &mut self.constraints.circuit;
                        invalid.add(&circuit.multiply(&read[i].random, &read[j].random), &Q::ONE);
                    }
                }
            }
            let circuit = &mut self.constraints.circuit;
            for (factors, by) in &product.0 {
                circuit.work += factors.len();
                match by.as_constant() {
                    Some(by) => {
                        circuit.work += 2 + coefficient.0.len() + by.excess_bits();
                        sum.form.add_monomial(factors.clone(), coefficient, by);
                    }
                    None => sum.form.add_monomial(
                        factors.clone(),
                        &circuit.multiply(by, coefficient),
                        &Q::ONE,
                    ),
                }
            }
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
        for mut case in self.by_shapes(difference)? {
            let constant = case.0.remove(&Monomial::new()).unwrap_or_default();
            self.constraints.push(Row { value: constant, demand });
            let demand = Demand { gap: None, ..demand };
            case.0.into_iter().for_each(|(_, value)| self.constraints.push(Row { value, demand }));
        }
        Some(())
    }
}
