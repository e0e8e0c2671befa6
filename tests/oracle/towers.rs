//! The terms of a lower bound, whose towers are unary symbols.
//!
//! The positions in a round refer to merged terms. So the oracle follows a round on such *outlines*,
//! but only to learn which subterm of an actual term is meant.

use num_traits::ToPrimitive;
use serde_json::Value;

use crate::Number;
use crate::json::{list, number, text};
use crate::polynomial::{Factor, Polynomial};
use crate::system::System;
use crate::term::{Root, Substitution, Term};

/// No larger term is written out.
const LARGEST: usize = 300;

/// A layer's index and a height.
pub type Tower = (usize, Polynomial);

pub struct Towers<'a> {
    system: &'a System,
    layers: Vec<Term>,
    bases: Vec<Number>,
    /// The towers in outlines. Their symbols follow those of the system.
    known: Vec<Tower>,
}

fn wrap(layer: &Term, inner: Term) -> Term {
    layer.under(&Substitution::from([(0, inner)]))
}

/// The position of the first `x0` in a layer.
fn inside(layer: &Term) -> Vec<usize> {
    let Some(argument) = layer.arguments().iter().position(|t| t.variables().contains(&0)) else {
        return Vec::new();
    };
    [vec![argument], inside(&layer.arguments()[argument])].concat()
}

fn small(value: &Number) -> Option<usize> {
    value.to_integer().to_usize().filter(|&value| value <= LARGEST)
}

impl<'a> Towers<'a> {
    pub fn new(system: &'a System, lower_bound: &Value) -> Self {
        let layers = list(&lower_bound["layers"]).iter().map(|layer| system.read(layer)).collect();
        let bases = list(&lower_bound["bases"]).iter().map(|base| number(text(base))).collect();
        Self { system, layers, bases, known: Vec::new() }
    }

    /// The value of a polynomial at natural numbers.
    pub fn value(&self, polynomial: &Polynomial, counters: &[Number]) -> Number {
        let factor = |factor| match factor {
            Factor::Coordinate(counter, 0) => Some(counters[counter].clone()),
            Factor::Coordinate(counter, base) => {
                Some(self.bases[base - 1].pow(counters[counter].to_integer().to_i32()?))
            }
            Factor::Atom(_) => None,
        };
        polynomial.at(factor).expect("counters and their powers")
    }

    pub fn values(&self, polynomials: &[Polynomial], counters: &[Number]) -> Vec<Number> {
        polynomials.iter().map(|polynomial| self.value(polynomial, counters)).collect()
    }

    /// Puts in polynomials for the counters. Those in an exponent are linear.
    pub fn compose(&self, polynomial: &Polynomial, counters: &[Polynomial]) -> Polynomial {
        polynomial.compose(|factor| match factor {
            Factor::Coordinate(counter, 0) => counters[counter].clone(),
            Factor::Coordinate(counter, base) => self.power(base, &counters[counter]),
            Factor::Atom(_) => panic!("a lower bound has no atoms"),
        })
    }

    fn power(&self, base: usize, exponent: &Polynomial) -> Polynomial {
        let mut power = Polynomial::one();
        for (factors, times) in exponent.monomials() {
            let once = match factors {
                [] => Polynomial::number(self.bases[base - 1].clone()),
                [Factor::Coordinate(counter, 0)] => {
                    Polynomial::of(Factor::Coordinate(*counter, base))
                }
                _ => panic!("an exponent is not linear"),
            };
            for _ in 0..small(times).expect("a small exponent") {
                power = power.times(&once);
            }
        }
        power
    }

    /// The number of the tower at the root of a term.
    fn number(&self, term: &Term) -> Option<usize> {
        term.symbol()?.checked_sub(self.system.symbols.len())
    }

    /// What a term with these towers stands for, unless that is too large.
    pub fn written_out(&self, term: &Term, towers: &[Tower], counters: &[Number]) -> Option<Term> {
        let Root::Symbol(symbol) = term.root() else { return Some(term.clone()) };
        let arguments = term.arguments().iter().map(|t| self.written_out(t, towers, counters));
        let mut arguments = arguments.collect::<Option<Vec<Term>>>()?;
        let Some(number) = self.number(term) else { return Some(Term::apply(symbol, arguments)) };
        let (layer, height) = &towers[number];
        let mut written = arguments.remove(0);
        for _ in 0..small(&self.value(height, counters))? {
            written = wrap(&self.layers[*layer], written);
            if written.size() > LARGEST {
                return None;
            }
        }
        Some(written)
    }

    /// The outline of a term with these towers, before it is merged.
    pub fn outline(&mut self, term: &Term, towers: &[Tower], counters: &[Polynomial]) -> Term {
        let Root::Symbol(symbol) = term.root() else { return term.clone() };
        let mut arguments: Vec<Term> =
            term.arguments().iter().map(|t| self.outline(t, towers, counters)).collect();
        let Some(number) = self.number(term) else { return Term::apply(symbol, arguments) };
        let (layer, height) = &towers[number];
        self.tower(*layer, &self.compose(height, counters), arguments.remove(0))
    }

    fn tower(&mut self, layer: usize, height: &Polynomial, inner: Term) -> Term {
        let context = self.layers[layer].clone();
        let constant = height.constant().to_integer().to_usize().expect("a natural height");
        let unfolded = |inner: Term| (0..constant).fold(inner, |inner, _| wrap(&context, inner));
        let rest = (layer, height.filter(|factors, _| !factors.is_empty()));
        if rest.1.is_zero() {
            return unfolded(inner);
        }
        let number = self.known.iter().position(|known| *known == rest).unwrap_or_else(|| {
            self.known.push(rest);
            self.known.len() - 1
        });
        let symbol = self.system.symbols.len() + number;
        if context.symbol().is_some_and(|root| self.system.symbols[root].defined) {
            Term::apply(symbol, vec![unfolded(inner)])
        } else {
            unfolded(Term::apply(symbol, vec![inner]))
        }
    }

    pub fn merged(&mut self, outline: &Term) -> Term {
        let Root::Symbol(symbol) = outline.root() else { return outline.clone() };
        for layer in 0..self.layers.len() {
            let (height, rest) = self.run(layer, outline);
            if height.factors().next().is_some() {
                let rest = self.merged(&rest);
                return self.tower(layer, &height, rest);
            }
        }
        Term::apply(symbol, outline.arguments().iter().map(|t| self.merged(t)).collect())
    }

    /// The height of the longest run of a layer from the root, and what it wraps.
    fn run(&self, layer: usize, outline: &Term) -> (Polynomial, Term) {
        let tower = self.number(outline).map(|number| &self.known[number]);
        let (height, inner) = if let Some((_, height)) = tower.filter(|tower| tower.0 == layer) {
            (height.clone(), outline.arguments()[0].clone())
        } else if let Some(matcher) = self.layers[layer].matches(outline) {
            (Polynomial::one(), matcher[&0].clone())
        } else {
            return (Polynomial::default(), outline.clone());
        };
        let (more, rest) = self.run(layer, &inner);
        (height.plus(&more), rest)
    }

    /// Where a position of an outline lies in the term that it stands for.
    pub fn locate(&self, outline: &Term, position: &[usize], counters: &[Number]) -> Vec<usize> {
        let Some((&argument, below)) = position.split_first() else { return Vec::new() };
        let first = match self.number(outline).map(|number| &self.known[number]) {
            Some((layer, height)) => {
                let height = self.value(height, counters).to_integer().to_usize();
                inside(&self.layers[*layer]).repeat(height.expect("a natural height"))
            }
            None => vec![argument],
        };
        [first, self.locate(&outline.arguments()[argument], below, counters)].concat()
    }
}
