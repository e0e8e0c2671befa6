//! Drops the parts of a solved interpretation that nothing reads.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use surely_schema::{Factor, SymbolId};

use crate::ordering::algebra::Algebra;
use crate::ordering::form::{Form, factor};
use crate::ordering::scope::Scope;
use crate::rewriting::{Term, distinct_subterms};

impl Algebra {
    /// Drops the results that no annotated value depends on, and the joint bounds about them.
    pub fn prune_results(&mut self, scope: &Scope) {
        if scope.starts_anywhere() {
            return;
        }
        let needed = self.needed_results(scope);
        for (&symbol, meaning) in
            self.meanings.iter_mut().filter(|(f, _)| scope.system.is_defined(**f))
        {
            for j in (0..self.dimension).filter(|&j| !needed.contains(&(symbol, j))) {
                if meaning.least_at.contains(&j) && !scope.nested.contains(&symbol) {
                    meaning.data[j] = Form::default();
                }
                meaning.forget(j);
            }
        }
    }

    /// The defined symbols and coordinates that the value of some call or a joint bound reads.
    fn needed_results(&self, scope: &Scope) -> FxHashSet<(SymbolId, usize)> {
        let read = |form: &Form, term: &Term| -> Vec<(Term, usize)> {
            let reads = self.atoms.reads(form.factors()).into_iter();
            reads
                .map(|x| (term.arguments()[x.argument as usize].clone(), x.coordinate as usize))
                .collect()
        };
        let calls = scope.problem.adps.iter().flat_map(|adp| &adp.calls).map(|call| &call.term);
        let priced = distinct_subterms(scope.priced_at.iter().flatten());
        let calls = calls.chain(priced.into_iter().filter(|term| scope.system.is_call(term)));
        let mut open: Vec<_> =
            calls.flat_map(|call| read(&self.of(call.root()).annotated, call)).collect();
        let (mut seen, mut needed) = (FxHashSet::default(), FxHashSet::default());
        while let Some((term, j)) = open.pop() {
            let Some(symbol) = term.symbol().filter(|f| self.meanings.contains_key(f)) else {
                continue;
            };
            if !seen.insert((term.clone(), j)) {
                continue;
            }
            let meaning = self.of(symbol);
            let least = meaning.least_at.contains(&j).then(|| &meaning.data[j]);
            open.extend(meaning.result[j].iter().chain(least).flat_map(|form| read(form, &term)));
            if needed.insert((symbol, j)) {
                for rule in scope.problem.usable_rules_of(scope.system, symbol) {
                    let branches = scope.system.rules[rule].right_sides();
                    open.extend(branches.map(|term| (term.clone(), j)));
                }
            }
        }
        // Naming a pair of calls reads them both, and their arguments.
        if !self.joints.is_empty() {
            let all = scope.evaluated.iter().flatten();
            needed.extend(all.flat_map(|&symbol| (0..self.dimension).map(move |j| (symbol, j))));
        }
        needed
    }

    /// Drops the coordinates that no annotated value, joint bound or split depends on.
    pub fn prune_coordinates(&mut self) {
        let annotated = self.meanings.values().flat_map(|meaning| meaning.annotated.factors());
        let mut open = self.atoms.reads(annotated);
        for joint in &self.joints {
            open.extend(
                self.atoms.reads(joint.bound.factors().chain([factor(0, joint.coordinate)])),
            );
        }
        open.extend(self.analyses.values().flat_map(|cases| cases.splits.iter().flatten()));
        let mut kept = BTreeSet::new();
        while let Some(Factor { coordinate, .. }) = open.pop() {
            let j = coordinate as usize;
            if kept.insert(j) {
                let forms =
                    self.meanings.values().flat_map(|m| m.result[j].iter().chain([&m.data[j]]));
                let forms = forms.chain(self.shapes.iter().map(|shape| &shape[j]));
                open.extend(self.atoms.reads(forms.flat_map(Form::factors)));
            }
        }
        self.project(&Vec::from_iter(kept));
    }

    /// Keeps these coordinates, which must read no others.
    fn project(&mut self, kept: &[usize]) {
        let place = |j: usize| kept.binary_search(&j).ok();
        let moved = |x: &Factor| match (x.atom(), place(x.coordinate as usize)) {
            (None, Some(j)) => factor(x.argument as usize, j),
            _ => *x,
        };
        let rename = |form: &Form| {
            let monomials = form
                .0
                .iter()
                .map(|(monomial, c)| (monomial.iter().map(moved).collect(), c.clone()));
            Form(monomials.collect())
        };
        for meaning in self.meanings.values_mut() {
            meaning.data = kept.iter().map(|&j| rename(&meaning.data[j])).collect();
            meaning.result = kept.iter().map(|&j| meaning.result[j].as_ref().map(rename)).collect();
            meaning.annotated = rename(&meaning.annotated);
            for grade in [&mut meaning.sure_at, &mut meaning.least_at] {
                *grade = grade.iter().copied().filter_map(place).collect();
            }
        }
        self.atoms.rename(rename);
        for joint in &mut self.joints {
            joint.coordinate = place(joint.coordinate).unwrap_or_default();
            joint.bound = rename(&joint.bound);
        }
        self.project_analyses(place, moved);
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
}
