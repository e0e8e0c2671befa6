//! Terms with towers: layers that are repeated as often as a polynomial says.
//!
//! A tower is a fresh unary symbol for its layer and its height, which has no constant part.

use std::collections::{BTreeMap, HashSet};

use num_traits::{One, Signed, ToPrimitive};
use surely_schema::{Symbol, SymbolId, VariableId, lower_bound::LowerBound};

use super::counters::Counters;
use super::tree::{declare_constant, may_be_redex};
use crate::polynomial::{Polynomial, Rational};
use crate::rewriting::system::{System, root};
use crate::rewriting::term::{Head, Term, build, matcher, nodes, substitute, variables};
use crate::verdict::{Check, pick};

/// Where a layer has what it wraps.
const INSIDE: VariableId = VariableId(0);

pub struct Towers<'a> {
    pub system: System<'a>,
    pub counters: Counters<'a>,
    pub layers: Vec<Term>,
    /// Whether each layer has its `x0` more than once.
    pub repeats: Vec<bool>,
    /// The symbol that stands for the first tower of each state.
    pub first: usize,
    known: BTreeMap<SymbolId, (usize, Polynomial)>,
    symbols: BTreeMap<(usize, Polynomial), SymbolId>,
}

impl<'a> Towers<'a> {
    pub fn read(mut system: System<'a>, given: &'a LowerBound) -> Check<Self> {
        declare_constant(&mut system, given.constant.clone())?;
        require!(given.bases.iter().all(|base| base.0.is_positive()), "a base is not positive");
        let layers: Vec<_> = given.layers.iter().map(|t| system.read(t)).collect::<Check<_>>()?;
        for layer in &layers {
            let inside = HashSet::from_iter(variables(layer));
            let wraps = layer.symbol().is_some() && inside == HashSet::from([INSIDE]);
            require!(wraps, "the layer {} is no symbol around x0 alone", system.show(layer));
        }
        let repeats = layers.iter().map(|layer| variables(layer).count() > 1).collect();
        let first = system.symbols.len();
        let most = given.states.iter().map(|state| state.towers.len()).max().unwrap_or(0);
        system.symbols.extend(vec![Symbol { name: "tower".into(), arity: 1 }; most]);
        let counters = Counters { bases: &given.bases, work: system.work };
        Ok(Self { system, counters, layers, repeats, first, known: [].into(), symbols: [].into() })
    }

    /// A layer around a term, this many times. The constant part of the height goes outside, or
    /// inside if the layer is a call, as the innermost redex is then at the bottom.
    pub fn tower(&mut self, layer: usize, mut height: Polynomial, term: Term) -> Check<Term> {
        let (work, context) = (self.system.work, self.layers[layer].clone());
        let constant = height.0.remove(&vec![]).unwrap_or_default().to_integer().to_usize();
        let once = |term, _| substitute(&context, &[(INSIDE, term)].into(), work);
        let wrap = |term| (0..constant.unwrap_or(usize::MAX)).try_fold(term, once);
        let is_call = self.system.is_call(&context);
        let mut term = if is_call { wrap(term)? } else { term };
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
            let (mut height, mut rest) = (Polynomial::default(), term.clone());
            loop {
                if let Some((_, more)) = self.of(&rest).filter(|tower| tower.0 == layer) {
                    height.add(more, &Rational::one(), work)?;
                    rest = rest.arguments[0].clone();
                } else if let Some(matched) = matcher(&self.layers[layer], &rest, work)? {
                    height.add(&Polynomial::one(), &Rational::one(), work)?;
                    rest = matched[&INSIDE].clone();
                } else {
                    break;
                }
            }
            // Only a tower adds a counter to the height.
            if height.factors().next().is_some() {
                let rest = self.merged(&rest)?;
                return self.tower(layer, height, rest);
            }
        }
        let arguments = term.arguments.iter().map(|argument| self.merged(argument));
        build(term.head, arguments.collect::<Check<_>>()?, work)
    }

    /// The layer and the height, if the term is a tower.
    pub fn of(&self, term: &Term) -> Option<&(usize, Polynomial)> {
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
            let has_call = layer.into_iter().flat_map(nodes).any(|part| system.is_call(part));
            let is_opaque = has_call || below.head == Head::Unknown;
            let may_rewrite = || may_be_redex(system, &self.without_towers(below)?);
            if is_opaque || (system.is_call(below) && may_rewrite()?) {
                return Ok(false);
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
