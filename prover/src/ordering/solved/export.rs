//! From a solved interpretation to the certificate.

use std::collections::BTreeSet;

use surely_schema::{Factor, Monomial, Number, Polynomial, SymbolId, proof};

use crate::ordering::algebra::{Algebra, Joint};
use crate::ordering::atoms::{Atoms, Comparison};
use crate::ordering::form::Form;
use crate::ordering::scope::Scope;

impl Algebra {
    /// The interpretation of a reduction pair.
    pub fn export(&self, scope: &Scope) -> proof::Interpretation {
        let symbols =
            self.sorted_symbols().into_iter().filter_map(|f| self.export_meaning(scope, f));
        let mut symbols: Vec<_> = symbols.collect();
        // Only an atom reads a least value.
        if self.joints.is_empty() && symbols.iter().all(|meaning| meaning.atoms.is_empty()) {
            symbols.iter_mut().for_each(|meaning| meaning.least_at.clear());
        }
        let plain = Writer::default();
        let mut cases = Vec::from_iter(self.analyses.values().cloned());
        cases.sort_by_key(|cases| cases.of);
        proof::Interpretation {
            dimension: self.dimension.max(1),
            shapes: self.shapes.iter().map(|shape| plain.vector(shape)).collect(),
            symbols,
            joints: self.joints.iter().map(|joint| self.export_joint(joint)).collect(),
            cases,
        }
    }

    /// Nothing, if the defaults say the same.
    fn export_meaning(&self, scope: &Scope, symbol: SymbolId) -> Option<proof::Meaning> {
        let meaning = self.of(symbol);
        let writer = Writer::new(&self.atoms, meaning.forms());
        let bounded = (0..self.dimension).filter(|&j| meaning.result[j].is_some());
        let bounded = Vec::from_iter(bounded.filter(|_| scope.system.is_defined(symbol)));
        let mut exported = only_data(symbol, vec![]);
        if meaning.data.iter().any(|form| !form.is_zero()) {
            exported.data = writer.vector(&meaning.data);
            exported.least_at = meaning.least_at.clone();
        }
        if !bounded.is_empty() {
            let results = meaning.result.iter();
            exported.result = results.map(|form| Some(writer.polynomial(form.as_ref()?))).collect();
            exported.sure = bounded.iter().all(|&j| meaning.is_sure(j));
            exported.sure_at = if exported.sure { vec![] } else { meaning.sure_at.clone() };
        }
        if !meaning.annotated.is_zero() {
            exported.annotated = Some(writer.polynomial(&meaning.annotated));
        }
        exported.atoms = writer.atoms(&self.atoms);
        (exported != only_data(symbol, vec![])).then_some(exported)
    }

    fn export_joint(&self, joint: &Joint) -> proof::Joint {
        let writer = Writer::new(&self.atoms, [&joint.bound].into_iter());
        proof::Joint {
            symbols: joint.symbols,
            shared: joint.shared.clone(),
            coordinate: joint.coordinate as u32,
            atoms: writer.atoms(&self.atoms),
            bound: writer.polynomial(&joint.bound),
        }
    }

    /// A direct interpretation, which lists the data of every symbol.
    pub fn export_direct(&self) -> proof::Interpretation {
        let symbols = self.sorted_symbols().into_iter();
        let symbols = symbols.map(|f| only_data(f, Writer::default().vector(&self.of(f).data)));
        proof::Interpretation {
            dimension: self.dimension,
            shapes: vec![],
            symbols: symbols.collect(),
            joints: vec![],
            cases: vec![],
        }
    }

    fn sorted_symbols(&self) -> BTreeSet<SymbolId> {
        self.meanings.keys().copied().collect()
    }
}

fn only_data(symbol: SymbolId, data: Vec<Polynomial>) -> proof::Meaning {
    let (atoms, result, sure_at, least_at) = Default::default();
    proof::Meaning { symbol, atoms, data, result, sure: false, sure_at, least_at, annotated: None }
}

/// Writes the forms of one meaning, whose atoms it numbers from 0.
#[derive(Default)]
struct Writer {
    used: Vec<usize>,
}

impl Writer {
    fn new<'a>(atoms: &Atoms, forms: impl Iterator<Item = &'a Form>) -> Self {
        let used = atoms.closure(forms.flat_map(Form::factors)).into_iter();
        Self { used: used.filter_map(Factor::atom).collect() }
    }

    fn atoms(&self, atoms: &Atoms) -> Vec<proof::Atom> {
        let written = self.used.iter().map(|&number| {
            let atom = atoms.get(number);
            let (plus, minus) = (self.polynomial(&atom.plus), self.polynomial(&atom.minus));
            match atom.comparison {
                Comparison::Excess => proof::Atom::Excess(plus, minus),
                Comparison::Test => proof::Atom::Test(plus, minus),
            }
        });
        written.collect()
    }

    fn vector(&self, forms: &[Form]) -> Vec<Polynomial> {
        forms.iter().map(|form| self.polynomial(form)).collect()
    }

    fn polynomial(&self, form: &Form) -> Polynomial {
        let local = |x: &Factor| match x.atom() {
            Some(number) => Factor::of_atom(self.used.partition_point(|&used| used < number)),
            None => *x,
        };
        let mut monomials: Vec<_> = form.constants().collect();
        monomials.sort_by_key(|(factors, _)| std::cmp::Reverse(factors.len()));
        let monomials = monomials.into_iter().map(|(factors, by)| Monomial {
            coefficient: Number(by.to_big()),
            factors: factors.iter().map(local).collect(),
        });
        Polynomial(monomials.collect())
    }
}
