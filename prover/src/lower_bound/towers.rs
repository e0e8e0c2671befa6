//! Terms with towers, kept in the same form as the checker keeps them.

use rustc_hash::FxHashMap;
use surely_schema::{SymbolId, VariableId};

use super::counters::{at, constant, whole};
use crate::number::Q;
use crate::ordering::Form;
use crate::rewriting::{Substitution, System, Term};

const INSIDE: VariableId = VariableId(0);
/// A constant height is spelled out up to this size of the term.
const LARGEST_TERM: usize = 600;

/// Numbers each tower, as a unary symbol after those of the system.
pub struct Towers<'a> {
    pub system: &'a System,
    pub layers: Vec<Term>,
    known: Vec<(usize, Form)>,
    numbers: FxHashMap<(usize, Form), usize>,
}

impl<'a> Towers<'a> {
    pub fn new(system: &'a System, layers: Vec<Term>) -> Self {
        Self { system, layers, known: vec![], numbers: FxHashMap::default() }
    }

    /// The layer and height, if the root is a tower.
    pub fn of(&self, term: &Term) -> Option<&(usize, Form)> {
        self.known.get(term.symbol()?.index().checked_sub(self.system.symbols.len())?)
    }

    pub fn has_call(&self, layer: usize) -> bool {
        self.layers[layer].subterms().any(|below| self.system.is_call(below))
    }

    /// Whether the root is a tower whose layer has its inside more than once.
    pub fn forks(&self, term: &Term) -> bool {
        self.of(term).is_some_and(|(layer, _)| self.layers[*layer].variables().count() > 1)
    }

    /// One symbol for the whole height, whatever that is.
    pub fn symbolic(&mut self, layer: usize, height: Form, term: Term) -> Term {
        let number = *self.numbers.entry((layer, height)).or_insert_with_key(|tower| {
            self.known.push(tower.clone());
            self.known.len() - 1
        });
        Term::apply(SymbolId((self.system.symbols.len() + number) as u32), vec![term])
    }

    /// The constant part of the height goes outside, or inside if the layer is a call.
    pub fn tower(&mut self, layer: usize, height: &Form, mut term: Term) -> Option<Term> {
        let (context, offset) =
            (self.layers[layer].clone(), whole(&Form::constant(height.offset()))?);
        let wrap = |mut term: Term| {
            for _ in 0..offset {
                term = Substitution::single(INSIDE, term).apply(&context);
                if term.size() > LARGEST_TERM {
                    return None;
                }
            }
            Some(term)
        };
        let (is_call, rest) = (self.system.is_call(&context), height.minus(&constant(offset)));
        if is_call {
            term = wrap(term)?;
        }
        if !rest.is_zero() {
            term = self.symbolic(layer, rest, term);
        }
        if is_call { Some(term) } else { wrap(term) }
    }

    /// The height of the run of a layer at the root, what lies below it, and whether it has a tower.
    pub fn strip(&self, layer: usize, term: &Term) -> (Form, Term, bool) {
        let (mut height, mut rest, mut has_tower, mut count) =
            (Form::default(), term.clone(), false, 0);
        loop {
            if let Some((_, more)) = self.of(&rest).filter(|tower| tower.0 == layer) {
                height.add(more, &Q::ONE);
                (rest, has_tower) = (rest.arguments()[0].clone(), true);
            } else if rest.head() == self.layers[layer].head()
                && let Some(matched) = Substitution::matching(&self.layers[layer], &rest)
            {
                (rest, count) = (matched.apply(&Term::var(0)), count + 1);
            } else {
                height.add(&constant(count), &Q::ONE);
                return (height, rest, has_tower);
            }
        }
    }

    pub fn has_tower(&self, term: &Term) -> bool {
        term.subterms().any(|below| self.of(below).is_some())
    }

    /// The same term, in which each run of one layer that has a tower is one tower.
    pub fn merged(&mut self, term: &Term) -> Option<Term> {
        if term.size() > LARGEST_TERM {
            return None;
        }
        if !self.has_tower(term) {
            return Some(term.clone());
        }
        for layer in 0..self.layers.len() {
            if let (height, rest, true) = self.strip(layer, term) {
                let rest = self.merged(&rest)?;
                return self.tower(layer, &height, rest);
            }
        }
        let arguments = term.arguments().iter().map(|argument| self.merged(argument));
        Some(Term::new(term.head(), arguments.collect::<Option<_>>()?))
    }

    /// The term at values for its counters.
    pub fn instantiate(&mut self, term: &Term, values: &[Form]) -> Option<Term> {
        let built = self.with_values(term, values)?;
        self.merged(&built)
    }

    fn with_values(&mut self, term: &Term, values: &[Form]) -> Option<Term> {
        let arguments = term.arguments().iter().map(|below| self.with_values(below, values));
        let mut arguments = arguments.collect::<Option<Vec<_>>>()?;
        match self.of(term).cloned() {
            Some((layer, height)) => self.tower(layer, &at(&height, values)?, arguments.remove(0)),
            None => Some(Term::new(term.head(), arguments)),
        }
    }

    /// Whether every instance is a normal form. A hole stands for any term.
    pub fn is_normal(&self, term: &Term) -> bool {
        let may_be_redex = |below: &Term| match self.of(below) {
            Some((layer, _)) => self.has_call(*layer),
            None if self.system.is_call(below) => {
                let call = self.without_towers(below);
                let unifies = |n: usize| {
                    Substitution::unifying(&call, &self.system.rules[n].lhs.apart()).is_some()
                };
                self.system.candidates(&call).into_iter().any(unifies)
            }
            None => false,
        };
        !term.has_hole() && !term.subterms().any(may_be_redex)
    }

    fn without_towers(&self, term: &Term) -> Term {
        if self.of(term).is_some() {
            Term::hole()
        } else {
            term.map(|below| self.without_towers(below))
        }
    }
}
