//! The value of an atom in a case, and which sign a case leaves open.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use surely_schema::{Factor, SymbolId};

use super::case::Undecided;
use super::encoder::{Encoder, Value, View};
use crate::number::Q;
use crate::ordering::atoms::Comparison;
use crate::ordering::form::{Form, Monomial};
use crate::rewriting::Term;

/// What a case makes of a factor.
#[derive(Clone)]
enum Status {
    /// An atom that is 0, and so makes its monomials 0.
    Off,
    /// An atom that is 1.
    On,
    Open(Rc<Form>),
    Other,
}

impl Encoder<'_> {
    pub(super) fn atom(&mut self, factor: Factor, term: &Term, view: View) -> Option<Rc<Value>> {
        let key = (term.clone(), factor, view);
        if let Some(known) = self.known.get(&key) {
            return Some(known.clone());
        }
        let atom = self.algebra.atoms.get(factor.atom()?);
        let plus = self.apply(&atom.plus, term, view)?;
        let minus = self.apply(&atom.minus, term, view.opposite())?;
        let value = self.compare(atom.comparison, plus, minus, view.is_upper);
        Some(self.known.entry(key).or_insert(Rc::new(value)).clone())
    }

    /// As the checker compares. Where a side has unknowns, the checker can only do better.
    fn compare(&self, comparison: Comparison, plus: Value, minus: Value, is_upper: bool) -> Value {
        if plus.open.is_some() || minus.open.is_some() {
            return Value { open: plus.open.or(minus.open), ..Value::default() };
        }
        let holding = |excess: Value| match comparison {
            Comparison::Test => Value::of(Form::constant(Q::ONE)),
            Comparison::Excess => excess,
        };
        if !plus.is_certain() || !minus.is_certain() {
            return if is_upper { holding(plus) } else { Value::default() };
        }
        let difference = plus.form.minus(&minus.form);
        let (above, below) = difference.by_sign();
        if below.is_zero() {
            return holding(Value::of(difference));
        }
        let may_be_equal = comparison == Comparison::Test && below.offset().is_zero();
        if above.is_zero() && !may_be_equal {
            return Value::default();
        }
        match self.case.undecided {
            Undecided::Split if difference.is_linear() => {
                Value { open: Some(Rc::new(difference)), ..Value::default() }
            }
            Undecided::Keep => {
                Value::of(Form::sum([self.algebra.atoms.factor(comparison, &difference)], 0))
            }
            _ if is_upper => holding(Value::of(above)),
            _ => Value::default(),
        }
    }

    fn statuses(
        &mut self,
        form: &Form,
        term: &Term,
        view: View,
    ) -> Option<FxHashMap<Factor, Status>> {
        let mut statuses = FxHashMap::default();
        for factor in form.factors() {
            self.constraints.circuit.work += 1;
            if statuses.contains_key(&factor) {
                continue;
            }
            let value = self.read(factor, term, view)?;
            let is_settled = factor.atom().is_some() && value.is_certain();
            let status = match &value.open {
                Some(open) => Status::Open(open.clone()),
                None if is_settled && value.form.is_zero() => Status::Off,
                None if is_settled && value.form.is_one() => Status::On,
                None => Status::Other,
            };
            statuses.insert(factor, status);
        }
        Some(statuses)
    }

    /// A form whose sign the value depends on, and the case does not fix. The shortest comes first,
    /// as it tends to be a flag that switches the others off.
    pub(super) fn open_sign(
        &mut self,
        form: &Form,
        term: &Term,
        view: View,
    ) -> Option<Option<Rc<Form>>> {
        let statuses = self.statuses(form, term, view)?;
        if !statuses.values().any(|status| matches!(status, Status::Open(_))) {
            return Some(None);
        }
        let is_live =
            |monomial: &&Monomial| !monomial.iter().any(|x| matches!(statuses[x], Status::Off));
        let open = form.0.keys().filter(is_live).flatten().filter_map(|x| match &statuses[x] {
            Status::Open(open) => Some(open),
            _ => None,
        });
        Some(open.min_by_key(|open| open.0.len()).cloned())
    }

    /// The form without the atoms that are 1 and the monomials that are 0, which leaves far fewer
    /// products to multiply out.
    pub(super) fn without_settled_atoms(
        &mut self,
        form: &Form,
        term: &Term,
        view: View,
    ) -> Option<Form> {
        let (statuses, mut reduced) = (self.statuses(form, term, view)?, Form::default());
        for (monomial, coefficient) in &form.0 {
            if !monomial.iter().any(|x| matches!(statuses[x], Status::Off)) {
                let rest = monomial.iter().copied().filter(|x| !matches!(statuses[x], Status::On));
                reduced.add_monomial(rest.collect(), coefficient, &Q::ONE);
            }
        }
        Some(reduced)
    }

    pub(super) fn share_an_argument(&self, x: Factor, y: Factor) -> bool {
        if x.atom().is_none() && y.atom().is_none() {
            return x.argument == y.argument;
        }
        let [first, second] = [x, y].map(|factor| self.algebra.atoms.reads([factor]));
        first.iter().any(|x| second.iter().any(|y| x.argument == y.argument))
    }

    /// An upper bound without atoms on a form of a symbol, as the checker takes it.
    pub fn majorant(&mut self, form: &Form, symbol: SymbolId) -> Option<Form> {
        self.without_atoms(form, symbol, View::LEFT.opposite())
    }

    /// The same from below.
    pub(super) fn minorant(&mut self, form: &Form, symbol: SymbolId) -> Option<Form> {
        self.without_atoms(form, symbol, View::LEFT)
    }

    fn without_atoms(&mut self, form: &Form, symbol: SymbolId, view: View) -> Option<Form> {
        if !self.algebra.is_guarded {
            return Some(form.clone());
        }
        let variables = (0..self.scope.system.arity(symbol) as u32).map(Term::var);
        Some(self.apply(form, &Term::apply(symbol, variables.collect()), view)?.form)
    }
}
