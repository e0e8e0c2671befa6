//! Interpretations: reading them, and the value of a term under one.

mod decrease;
pub mod growth;
mod shapes;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use num_traits::Signed;
use surely_schema::{Factor, SymbolId, proof};

use crate::interpretation::shapes::{Shapes, Vector};
use crate::polynomial::Polynomial;
use crate::rewriting::system::{System, root};
use crate::rewriting::term::{Term, Tree};
use crate::verdict::{Check, pick};

/// The most coordinates that an interpretation may have.
const DIMENSION: usize = 64;

/// The interpretation of one symbol, with every default filled in.
pub struct Meaning {
    pub data: Vector,
    /// For a constructor this is `data`.
    pub result: Vec<Option<Polynomial>>,
    pub sure: bool,
    pub annotated: Polynomial,
}

/// A well-formed interpretation.
pub struct Interpretation<'a> {
    pub system: &'a System<'a>,
    pub dimension: usize,
    pub shapes: Shapes,
    pub listed: BTreeMap<SymbolId, Meaning>,
    unlisted_constructor: Meaning,
    unlisted_defined: Meaning,
}

impl<'a> Interpretation<'a> {
    /// Reads an interpretation, and checks its indices and the signs of its coefficients.
    pub fn read(given: &proof::Interpretation, system: &'a System) -> Check<Self> {
        let dimension = given.dimension;
        require!(dimension > 0, "the dimension is 0");
        require!(dimension <= DIMENSION, "the dimension exceeds the limit of {DIMENSION}");
        let reader = Reader { system, dimension };
        let shapes = given.shapes.iter().map(|shape| reader.vector(shape, 1));
        let shapes = Shapes(shapes.collect::<Check<_>>()?);
        let mut listed = BTreeMap::new();
        for meaning in &given.symbols {
            let name = &pick(&system.symbols, meaning.symbol.index(), "symbol")?.name;
            let read = reader.meaning(meaning).map_err(|reason| format!("{name}: {reason}"))?;
            require!(listed.insert(meaning.symbol, read).is_none(), "{name} is interpreted twice");
        }
        let zero = Polynomial::default();
        let unlisted = |result| Meaning {
            data: vec![zero.clone(); dimension],
            result: vec![result; dimension],
            sure: true,
            annotated: zero.clone(),
        };
        let (unlisted_constructor, unlisted_defined) =
            (unlisted(Some(zero.clone())), unlisted(None));
        Ok(Self { system, dimension, shapes, listed, unlisted_constructor, unlisted_defined })
    }

    /// The meaning of a symbol.
    pub fn of(&self, symbol: SymbolId) -> &Meaning {
        let defined = self.system.defined.contains(&symbol);
        let default = if defined { &self.unlisted_defined } else { &self.unlisted_constructor };
        self.listed.get(&symbol).unwrap_or(default)
    }
}

struct Reader<'a> {
    system: &'a System<'a>,
    dimension: usize,
}

impl Reader<'_> {
    fn meaning(&self, given: &proof::Meaning) -> Check<Meaning> {
        self.system.work.spend(16 * self.dimension, "the interpretation")?;
        let arity = self.system.symbols[given.symbol.index()].arity;
        let data = match given.data[..] {
            [] => vec![Polynomial::default(); self.dimension],
            _ => self.vector(&given.data, arity)?,
        };
        let optional =
            |given: &Option<_>| given.as_ref().map(|p| self.polynomial(p, arity)).transpose();
        let annotated = optional(&given.annotated)?.unwrap_or_default();
        if !self.system.defined.contains(&given.symbol) {
            let plain = given.result.is_empty() && given.annotated.is_none() && !given.sure;
            require!(plain, "a constructor has only data");
            let result = data.iter().cloned().map(Some).collect();
            return Ok(Meaning { data, result, sure: true, annotated });
        }
        let result = match given.result[..] {
            [] => vec![None; self.dimension],
            _ => given.result.iter().map(optional).collect::<Check<_>>()?,
        };
        require!(result.len() == self.dimension, "the result does not have the dimension");
        Ok(Meaning { data, result, sure: given.sure, annotated })
    }

    fn vector(&self, given: &[surely_schema::Polynomial], arity: usize) -> Check<Vector> {
        require!(given.len() == self.dimension, "a vector does not have the dimension");
        given.iter().map(|polynomial| self.polynomial(polynomial, arity)).collect()
    }

    fn polynomial(&self, given: &surely_schema::Polynomial, arity: usize) -> Check<Polynomial> {
        // A polynomial other than zero takes a kilobyte, and is copied once.
        self.system.work.spend(if given.0.is_empty() { 1 } else { 400 }, "the interpretation")?;
        let mut sum = Polynomial::default();
        for monomial in &given.0 {
            let coefficient = monomial.coefficient.0.clone();
            require!(!coefficient.is_negative(), "the coefficient {coefficient} is negative");
            for &Factor { argument, coordinate } in &monomial.factors {
                require!((argument as usize) < arity, "there is no argument {argument}");
                require!(
                    (coordinate as usize) < self.dimension,
                    "there is no coordinate {coordinate}"
                );
            }
            sum.add_monomial(monomial.factors.clone(), coefficient, self.system.work)?;
        }
        Ok(sum)
    }
}

/// A bound on one coordinate of what a term evaluates to.
#[derive(Clone)]
pub struct Value {
    pub polynomial: Polynomial,
    /// Whether it holds in expectation only.
    pub random: bool,
}

/// Computes the values of the subterms of one side of a rule, each at most once.
pub struct Evaluator<'a> {
    interpretation: &'a Interpretation<'a>,
    /// Whether the subterms are normal forms, which take `data` in place of `result`.
    normal: bool,
    known: HashMap<(*const Tree, u32), Value>,
}

impl<'a> Evaluator<'a> {
    /// For the arguments of a left side.
    pub fn of_normal_forms(interpretation: &'a Interpretation) -> Self {
        Self { interpretation, normal: true, known: HashMap::new() }
    }

    /// For right sides and calls.
    pub fn of_results(interpretation: &'a Interpretation) -> Self {
        Self { interpretation, normal: false, known: HashMap::new() }
    }

    /// One coordinate of the value of a term.
    pub fn value(&mut self, term: &'a Term, coordinate: u32) -> Check<Value> {
        if let Some(x) = term.variable() {
            return Ok(Value { polynomial: Polynomial::variable(x.0, coordinate), random: false });
        }
        if let Some(known) = self.known.get(&(Rc::as_ptr(term), coordinate)) {
            return Ok(known.clone());
        }
        let meaning = self.interpretation.of(root(term));
        let polynomial = match (self.normal, &meaning.result[coordinate as usize]) {
            (true, _) => &meaning.data[coordinate as usize],
            (false, Some(result)) => result,
            (false, None) => {
                let term = self.interpretation.system.show(term);
                return Err(format!("coordinate {coordinate} of {term} is read, but has no bound"));
            }
        };
        let mut value = self.apply(polynomial, term)?;
        value.random |= !self.normal && !meaning.sure;
        self.known.insert((Rc::as_ptr(term), coordinate), value.clone());
        Ok(value)
    }

    /// The value of a polynomial at the arguments of a term.
    pub fn apply(&mut self, polynomial: &Polynomial, term: &'a Term) -> Check<Value> {
        let system = self.interpretation.system;
        system.work.spend(2 * polynomial.size(), "polynomial expansion")?;
        let mut read = |x: Factor| self.value(&term.arguments[x.argument as usize], x.coordinate);
        let mut random = BTreeSet::new();
        for x in polynomial.factors().collect::<BTreeSet<_>>() {
            let value = read(x)?;
            system.work.spend(value.polynomial.size(), "polynomial expansion")?;
            random.extend(value.random.then_some(x));
        }
        for factors in polynomial.0.keys() {
            let arguments = factors.iter().filter(|x| random.contains(x)).map(|x| x.argument);
            let linear = arguments.is_sorted_by(|a, b| a < b);
            require!(linear, "{} is not linear in a random argument", system.show(term));
        }
        let polynomial = polynomial.compose(system.work, |x| Ok(read(x)?.polynomial))?;
        Ok(Value { polynomial, random: !random.is_empty() })
    }
}
