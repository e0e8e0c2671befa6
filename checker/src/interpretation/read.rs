//! Reads an interpretation, and checks its indices and the signs of its coefficients.

use std::collections::{BTreeMap, HashMap};

use num_traits::Signed;
use surely_schema::{Factor, proof};

use super::shapes::{Shapes, Vector};
use super::{Atom, Interpretation, Joint, Meaning};
use crate::polynomial::{Polynomial, Rational};
use crate::rewriting::system::System;
use crate::verdict::{Check, pick};

/// The most coordinates that an interpretation may have.
const DIMENSION: usize = 64;

impl<'a> Interpretation<'a> {
    pub fn read(given: &'a proof::Interpretation, system: &'a System) -> Check<Self> {
        let dimension = given.dimension;
        require!(dimension > 0, "the dimension is 0");
        require!(dimension <= DIMENSION, "the dimension exceeds the limit of {DIMENSION}");
        let reader = |arity| Reader { system, dimension, arity, atoms: 0 };
        let shapes = given.shapes.iter().map(|shape| reader(1).vector(shape));
        let shapes = Shapes(shapes.collect::<Check<_>>()?);
        let mut listed = BTreeMap::new();
        for meaning in &given.symbols {
            let symbol = pick(&system.symbols, meaning.symbol.index(), "symbol")?;
            let (name, read) = (&symbol.name, reader(symbol.arity).meaning(meaning));
            let read = read.map_err(|reason| format!("{name}: {reason}"))?;
            require!(listed.insert(meaning.symbol, read).is_none(), "{name} is interpreted twice");
        }
        let joints = given.joints.iter().map(|joint| reader(0).joint(joint));
        let cases: HashMap<_, _> = given.cases.iter().map(|cases| (cases.of, cases)).collect();
        require!(cases.len() == given.cases.len(), "an inequality has two case analyses");
        let unlisted = |result| Meaning {
            data: vec![Polynomial::default(); dimension],
            result: vec![result; dimension],
            sure: vec![true; dimension],
            least: vec![false; dimension],
            ..Meaning::default()
        };
        let interpretation = Self {
            joints: joints.collect::<Check<_>>()?,
            unlisted_constructor: unlisted(Some(Polynomial::default())),
            unlisted_defined: unlisted(None),
            system,
            dimension,
            shapes,
            listed,
            cases,
        };
        let has_atoms = interpretation.listed.values().any(|meaning| !meaning.atoms.is_empty());
        let is_guarded = has_atoms || !given.cases.is_empty();
        require!(given.shapes.is_empty() || !is_guarded, "shapes exclude atoms and cases");
        let is_whole = interpretation.listed.values().all(Meaning::is_whole);
        require!(given.cases.is_empty() || is_whole, "cases need data with whole coefficients");
        Ok(interpretation)
    }
}

impl Meaning {
    /// Whether `data` maps natural numbers to natural numbers, by its coefficients.
    fn is_whole(&self) -> bool {
        let is_whole = |polynomial: &Polynomial, atoms: &[bool]| {
            polynomial.0.values().all(Rational::is_integer)
                && polynomial.factors().filter_map(Factor::atom).all(|atom| atoms[atom])
        };
        let mut atoms = Vec::new();
        for Atom { is_test, plus, minus } in &self.atoms {
            atoms.push(*is_test || (is_whole(plus, &atoms) && is_whole(minus, &atoms)));
        }
        self.data.iter().all(|data| is_whole(data, &atoms))
    }
}

/// Knows which factors a polynomial may have.
struct Reader<'a> {
    system: &'a System<'a>,
    dimension: usize,
    arity: usize,
    atoms: usize,
}

impl Reader<'_> {
    fn meaning(mut self, given: &proof::Meaning) -> Check<Meaning> {
        self.system.work.spend(16 * self.dimension, "the interpretation")?;
        let atoms = self.atoms(&given.atoms)?;
        let data = match given.data[..] {
            [] => vec![Polynomial::default(); self.dimension],
            _ => self.vector(&given.data)?,
        };
        let optional = |given: &Option<_>| given.as_ref().map(|p| self.polynomial(p)).transpose();
        let annotated = optional(&given.annotated)?.unwrap_or_default();
        if !self.system.defined.contains(&given.symbol) {
            require!(has_only_data(given), "a constructor has only data");
            let (result, all) = (data.iter().cloned().map(Some).collect(), vec![true; data.len()]);
            return Ok(Meaning { atoms, data, result, sure: all.clone(), least: all, annotated });
        }
        let result = match given.result[..] {
            [] => vec![None; self.dimension],
            _ => given.result.iter().map(optional).collect::<Check<_>>()?,
        };
        require!(result.len() == self.dimension, "the result does not have the dimension");
        let sure = self.marked(&given.sure_at, given.sure)?;
        let least = self.marked(&given.least_at, false)?;
        Ok(Meaning { atoms, data, result, sure, least, annotated })
    }

    fn joint<'j>(mut self, given: &'j proof::Joint) -> Check<Joint<'j>> {
        for (side, symbol) in given.symbols.iter().enumerate() {
            let arity = pick(&self.system.symbols, symbol.index(), "symbol")?.arity;
            let exist = given.shared.iter().all(|arguments| arguments[side] < arity);
            require!(exist, "a joint bound shares an argument that does not exist");
            self.arity += arity;
        }
        self.coordinate(given.coordinate as usize)?;
        let atoms = self.atoms(&given.atoms)?;
        Ok(Joint { given, atoms, bound: self.polynomial(&given.bound)? })
    }

    /// Each atom may be used once it has been read.
    fn atoms(&mut self, given: &[proof::Atom]) -> Check<Vec<Atom>> {
        let mut atoms = Vec::new();
        for atom in given {
            let (proof::Atom::Excess(plus, minus) | proof::Atom::Test(plus, minus)) = atom;
            let (plus, minus) = (self.polynomial(plus)?, self.polynomial(minus)?);
            atoms.push(Atom { is_test: matches!(atom, proof::Atom::Test(..)), plus, minus });
            self.atoms += 1;
        }
        Ok(atoms)
    }

    /// For each coordinate, whether it is listed or `all` are.
    fn marked(&self, listed: &[usize], all: bool) -> Check<Vec<bool>> {
        let mut marked = vec![all; self.dimension];
        for &coordinate in listed {
            marked[self.coordinate(coordinate)?] = true;
        }
        Ok(marked)
    }

    fn coordinate(&self, coordinate: usize) -> Check<usize> {
        require!(coordinate < self.dimension, "there is no coordinate {coordinate}");
        Ok(coordinate)
    }

    fn vector(&self, given: &[surely_schema::Polynomial]) -> Check<Vector> {
        require!(given.len() == self.dimension, "a vector does not have the dimension");
        given.iter().map(|polynomial| self.polynomial(polynomial)).collect()
    }

    fn polynomial(&self, given: &surely_schema::Polynomial) -> Check<Polynomial> {
        // A polynomial other than zero takes a kilobyte, and is copied once.
        self.system.work.spend(if given.0.is_empty() { 1 } else { 400 }, "the interpretation")?;
        let mut sum = Polynomial::default();
        for monomial in &given.0 {
            let coefficient = monomial.coefficient.0.clone();
            require!(!coefficient.is_negative(), "the coefficient {coefficient} is negative");
            for &factor @ Factor { argument, coordinate } in &monomial.factors {
                if let Some(atom) = factor.atom() {
                    require!(atom < self.atoms, "there is no earlier atom {atom}");
                } else {
                    require!((argument as usize) < self.arity, "there is no argument {argument}");
                    self.coordinate(coordinate as usize)?;
                }
            }
            sum.add_monomial(monomial.factors.clone(), coefficient, self.system.work)?;
        }
        Ok(sum)
    }
}

fn has_only_data(given: &proof::Meaning) -> bool {
    let has_grades = given.sure || !given.sure_at.is_empty() || !given.least_at.is_empty();
    given.result.is_empty() && given.annotated.is_none() && !has_grades
}
