//! From a solved interpretation to the certificate, without the parts that nothing reads.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use surely_schema::{Factor, Monomial, Number, Polynomial, SymbolId, proof};

use crate::ordering::algebra::Algebra;
use crate::ordering::form::{Form, factor};
use crate::ordering::scope::Scope;
use crate::rewriting::Term;

impl Algebra {
    /// Drops the results and coordinates that no annotated value depends on.
    pub fn prune(&mut self, scope: &Scope) {
        if !scope.starts_anywhere() {
            let needed = self.needed_results(scope);
            for (&symbol, meaning) in
                self.meanings.iter_mut().filter(|(f, _)| scope.system.is_defined(**f))
            {
                let results = meaning.result.iter_mut().enumerate();
                results
                    .filter(|(j, _)| !needed.contains(&(symbol, *j)))
                    .for_each(|(_, result)| *result = None);
            }
        }
        let annotated = self.meanings.values().flat_map(|meaning| meaning.annotated.factors());
        let (mut open, mut kept) = (Vec::from_iter(annotated), BTreeSet::new());
        while let Some(Factor { coordinate, .. }) = open.pop() {
            let j = coordinate as usize;
            if kept.insert(j) {
                let forms =
                    self.meanings.values().flat_map(|m| m.result[j].iter().chain([&m.data[j]]));
                open.extend(
                    forms.chain(self.shapes.iter().map(|shape| &shape[j])).flat_map(Form::factors),
                );
            }
        }
        self.project(&Vec::from_iter(kept));
    }

    /// The defined symbols and coordinates that the value of some call reads.
    fn needed_results(&self, scope: &Scope) -> FxHashSet<(SymbolId, usize)> {
        let read = |form: &Form, term: &Term| -> Vec<(Term, usize)> {
            form.factors()
                .map(|x| (term.arguments()[x.argument as usize].clone(), x.coordinate as usize))
                .collect()
        };
        let calls = scope.problem.adps.iter().flat_map(|adp| &adp.calls).map(|call| &call.term);
        let mut open: Vec<_> =
            calls.flat_map(|call| read(&self.of(call.root()).annotated, call)).collect();
        let (mut seen, mut needed) = (FxHashSet::default(), FxHashSet::default());
        while let Some((term, j)) = open.pop() {
            let Some(symbol) = term.symbol().filter(|_| seen.insert((term.clone(), j))) else {
                continue;
            };
            open.extend(self.of(symbol).result[j].iter().flat_map(|form| read(form, &term)));
            if needed.insert((symbol, j)) {
                for rule in scope.problem.usable_rules_of(scope.system, symbol) {
                    open.extend(
                        scope.system.rules[rule].right_sides().map(|term| (term.clone(), j)),
                    );
                }
            }
        }
        needed
    }

    /// Keeps these coordinates, which must read no others.
    fn project(&mut self, kept: &[usize]) {
        let place = |x: &Factor| kept.partition_point(|&j| j < x.coordinate as usize);
        let rename = |form: &Form| {
            let monomials = form.0.iter().map(|(monomial, coefficient)| {
                (
                    monomial.iter().map(|x| factor(x.argument as usize, place(x))).collect(),
                    coefficient.clone(),
                )
            });
            Form(monomials.collect())
        };
        for meaning in self.meanings.values_mut() {
            meaning.data = kept.iter().map(|&j| rename(&meaning.data[j])).collect();
            meaning.result = kept.iter().map(|&j| meaning.result[j].as_ref().map(rename)).collect();
            meaning.annotated = rename(&meaning.annotated);
        }
        let shapes =
            self.shapes.iter().map(|shape| Vec::from_iter(kept.iter().map(|&j| rename(&shape[j]))));
        let mut seen = FxHashSet::default();
        self.shapes = shapes.filter(|shape| seen.insert(shape.clone())).collect();
        let identity = Vec::from_iter((0..kept.len()).map(|j| Form::sum([factor(0, j)], 0)));
        if self.shapes.contains(&identity) {
            self.shapes.clear();
        }
        self.dimension = kept.len();
    }

    /// The interpretation of a reduction pair.
    pub fn export(&self, scope: &Scope) -> proof::Interpretation {
        let symbols = self.sorted_symbols().into_iter().filter_map(|symbol| {
            let meaning = self.of(symbol);
            let has_data = meaning.data.iter().any(|form| !form.0.is_empty());
            let has_result =
                scope.system.is_defined(symbol) && meaning.result.iter().any(Option::is_some);
            let results = meaning.result.iter().map(|result| result.as_ref().map(polynomial));
            (has_data || has_result || !meaning.annotated.0.is_empty()).then(|| proof::Meaning {
                symbol,
                data: meaning.data.iter().filter(|_| has_data).map(polynomial).collect(),
                result: results.filter(|_| has_result).collect(),
                sure: meaning.sure && has_result,
                atoms: vec![],
                sure_at: vec![],
                least_at: vec![],
                annotated: (!meaning.annotated.0.is_empty())
                    .then(|| polynomial(&meaning.annotated)),
            })
        });
        let shapes =
            self.shapes.iter().map(|shape| shape.iter().map(polynomial).collect()).collect();
        proof::Interpretation {
            dimension: self.dimension.max(1),
            shapes,
            symbols: symbols.collect(),
            joints: vec![],
            cases: vec![],
        }
    }

    /// A direct interpretation, which lists the data of every symbol.
    pub fn export_direct(&self) -> proof::Interpretation {
        let symbols = self.sorted_symbols().into_iter().map(|symbol| {
            let data = self.of(symbol).data.iter().map(polynomial).collect();
            proof::Meaning {
                symbol,
                data,
                result: vec![],
                sure: false,
                annotated: None,
                atoms: vec![],
                sure_at: vec![],
                least_at: vec![],
            }
        });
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

fn polynomial(form: &Form) -> Polynomial {
    let mut monomials: Vec<_> = form.constants().collect();
    monomials.sort_by_key(|(factors, _)| std::cmp::Reverse(factors.len()));
    let monomial = |(factors, by): (&crate::ordering::form::Monomial, &crate::number::Q)| {
        Monomial { coefficient: Number(by.to_big()), factors: factors.to_vec() }
    };
    Polynomial(monomials.into_iter().map(monomial).collect())
}
