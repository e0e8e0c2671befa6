//! Terms with towers: layers that are repeated as often as a polynomial says.
//!
//! A tower is a fresh unary symbol for its layer and its height, which has no constant part.

use std::collections::BTreeMap;

use num_traits::{One, ToPrimitive};
use surely_schema::{Symbol, SymbolId, VariableId};

use super::counters::Counters;
use crate::polynomial::{Polynomial, Rational};
use crate::rewriting::system::{System, root};
use crate::rewriting::term::{Head, Substitution, Term, build, matcher, nodes, substitute};
use crate::rewriting::unify::Unifier;
use crate::verdict::{Check, pick};

/// Where a layer has what it wraps.
pub const INSIDE: VariableId = VariableId(0);

pub struct Towers<'a> {
    pub system: System<'a>,
    pub counters: Counters<'a>,
    pub layers: Vec<Term>,
    /// Whether each layer has its `x0` more than once.
    pub repeats: Vec<bool>,
    pub known: BTreeMap<SymbolId, (usize, Polynomial)>,
    pub symbols: BTreeMap<(usize, Polynomial), SymbolId>,
}

impl Towers<'_> {
    /// A layer around a term, this many times. The constant part of the height goes outside, or
    /// inside if the layer is a call, as the innermost redex is then at the bottom.
    pub fn tower(&mut self, layer: usize, mut height: Polynomial, mut term: Term) -> Check<Term> {
        let (work, context) = (self.system.work, self.layers[layer].clone());
        let constant = height.0.remove(&vec![]).unwrap_or_default().to_integer().to_usize();
        let wrap = |term: Term| {
            let once = |term, _| substitute(&context, &Substitution::from([(INSIDE, term)]), work);
            (0..constant.unwrap_or(usize::MAX)).try_fold(term, once)
        };
        let is_call = self.system.is_call(&context);
        if is_call {
            term = wrap(term)?;
        }
        if !height.0.is_empty() {
            term = build(Head::Symbol(self.symbol(layer, height)?), vec![term], work)?;
        }
        if is_call { Ok(term) } else { wrap(term) }
    }

    fn symbol(&mut self, layer: usize, height: Polynomial) -> Check<SymbolId> {
        self.system.work.spend(800 + 4 * height.size(), "the towers")?;
        let key = (layer, height);
        if !self.symbols.contains_key(&key) {
            let symbol = SymbolId(self.system.symbols.len() as u32);
            let height = self.counters.show(&key.1).replace(' ', "");
            let height = if height.len() == 1 { height } else { format!("{{{height}}}") };
            let name = format!("{}^{height}", self.system.name(root(&self.layers[layer])));
            self.system.symbols.push(Symbol { name, arity: 1 });
            self.known.insert(symbol, key.clone());
            self.symbols.insert(key.clone(), symbol);
        }
        Ok(self.symbols[&key])
    }

    /// The same term, in which each run of one layer that has a tower is one tower.
    pub fn merged(&mut self, term: &Term) -> Check<Term> {
        let work = self.system.work;
        for layer in 0..self.layers.len() {
            let (mut height, mut rest, mut has_tower) =
                (Polynomial::default(), term.clone(), false);
            loop {
                if let Some((_, more)) = self.of(&rest).filter(|tower| tower.0 == layer) {
                    height.add(more, &Rational::one(), work)?;
                    (rest, has_tower) = (rest.arguments[0].clone(), true);
                } else if let Some(matched) = matcher(&self.layers[layer], &rest, work)? {
                    height.add(&Polynomial::one(), &Rational::one(), work)?;
                    rest = matched[&INSIDE].clone();
                } else {
                    break;
                }
            }
            if has_tower {
                let rest = self.merged(&rest)?;
                return self.tower(layer, height, rest);
            }
        }
        let arguments = term.arguments.iter().map(|argument| self.merged(argument));
        build(term.head, arguments.collect::<Check<_>>()?, work)
    }

    fn of(&self, term: &Term) -> Option<&(usize, Polynomial)> {
        self.known.get(&term.symbol()?)
    }

    /// The subterm at a position. It must occur just once, as its occurrences would not rewrite alike.
    pub fn subterm_at<'t>(&self, term: &'t Term, position: &[usize]) -> Check<&'t Term> {
        position.iter().try_fold(term, |term, &index| {
            let repeats = self.of(term).is_some_and(|tower| self.repeats[tower.0]);
            require!(!repeats, "the position is inside a tower whose layer repeats x0");
            pick(&term.arguments, index, "argument")
        })
    }

    /// Whether every instance is a normal form, where the variables stand for normal forms.
    pub fn is_normal(&self, term: &Term) -> Check<bool> {
        let system = &self.system;
        for below in nodes(term) {
            let layer = self.of(below).map(|tower| &self.layers[tower.0]);
            system.work.spend(2 + layer.map_or(0, |layer| layer.size), "the towers")?;
            if below.head == Head::Unknown
                || layer.into_iter().flat_map(nodes).any(|t| system.is_call(t))
            {
                return Ok(false);
            }
            if system.is_call(below) {
                let call = self.without_towers(below)?;
                for number in system.candidates(&call)? {
                    if Unifier::of(&call, &system.rules[number].lhs, system.work)?.is_some() {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }

    fn without_towers(&self, term: &Term) -> Check<Term> {
        if self.of(term).is_some() {
            return build(Head::Unknown, vec![], self.system.work);
        }
        let arguments = term.arguments.iter().map(|argument| self.without_towers(argument));
        build(term.head, arguments.collect::<Check<_>>()?, self.system.work)
    }
}
