//! Evaluates an interpretation on terms, in numbers.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

use num_traits::{Signed, Zero};
use serde_json::Value;

use crate::Number;
use crate::bounds::without_atoms;
use crate::json::{expect_only, index, indices, list};
use crate::polynomial::{Factor, Polynomial};
use crate::system::System;
use crate::term::{Root, Term};

/// `max(0, plus − minus)`, or for a test `[plus ≥ minus]`.
#[derive(Clone)]
pub struct Atom {
    pub is_test: bool,
    pub plus: Polynomial,
    pub minus: Polynomial,
}

impl Atom {
    fn read(value: &Value) -> Self {
        expect_only(value, &["excess", "test"]);
        let is_test = value.get("test").is_some();
        let sides = &value[if is_test { "test" } else { "excess" }];
        Self { is_test, plus: Polynomial::read(&sides[0]), minus: Polynomial::read(&sides[1]) }
    }

    fn at(&self, difference: Number) -> Number {
        match (difference.is_negative(), self.is_test) {
            (true, _) => Number::zero(),
            (false, true) => num_traits::one(),
            (false, false) => difference,
        }
    }
}

#[derive(Clone)]
pub struct Meaning {
    pub atoms: Vec<Atom>,
    pub data: Vec<Polynomial>,
    pub result: Vec<Option<Polynomial>>,
    /// For each coordinate, whether `result` bounds every outcome.
    pub sure: Vec<bool>,
    /// For each coordinate, whether no outcome lies below `data`.
    pub least: Vec<bool>,
    pub annotated: Polynomial,
}

impl Meaning {
    /// `listed` is null for a symbol that is not listed.
    fn read(listed: &Value, defined: bool, dimension: usize) -> Self {
        let optional = |entry: &Value| (!entry.is_null()).then(|| Polynomial::read(entry));
        let vector = |field: &str| -> Vec<Option<Polynomial>> {
            (0..dimension).map(|j| optional(&listed[field][j])).collect()
        };
        let graded = |field: &str, everywhere: bool| -> Vec<bool> {
            (0..dimension).map(|j| everywhere || indices(&listed[field]).contains(&j)).collect()
        };
        let data: Vec<_> = vector("data").into_iter().map(Option::unwrap_or_default).collect();
        let result = match defined {
            true => vector("result"),
            false => data.iter().cloned().map(Some).collect(),
        };
        Self {
            atoms: list(&listed["atoms"]).iter().map(Atom::read).collect(),
            data,
            result,
            sure: graded("sure_at", !defined || listed["sure"] == true),
            least: graded("least_at", !defined),
            annotated: optional(&listed["annotated"]).unwrap_or_default(),
        }
    }
}

/// A bound on the sum of the positive outcomes of two calls.
#[derive(Clone)]
pub struct Joint {
    pub symbols: Vec<usize>,
    /// Pairs of an argument of the first call and one of the second.
    pub shared: Vec<Vec<usize>>,
    pub coordinate: usize,
    pub atoms: Vec<Atom>,
    pub bound: Polynomial,
}

impl Joint {
    fn read(value: &Value) -> Self {
        expect_only(value, &["symbols", "shared", "coordinate", "atoms", "bound"]);
        Self {
            symbols: indices(&value["symbols"]),
            shared: list(&value["shared"]).iter().map(indices).collect(),
            coordinate: index(&value["coordinate"]),
            atoms: list(&value["atoms"]).iter().map(Atom::read).collect(),
            bound: Polynomial::read(&value["bound"]),
        }
    }
}

#[derive(Clone)]
pub struct Interpretation {
    pub dimension: usize,
    pub has_shapes: bool,
    /// The least value of each shape, or the zero vector if there are no shapes.
    least: Vec<Vec<Number>>,
    pub meanings: Vec<Meaning>,
    pub joints: Vec<Joint>,
    /// The case analyses, as written.
    pub cases: Vec<Value>,
}

impl Interpretation {
    pub fn read(value: &Value, system: &System) -> Self {
        expect_only(value, &["dimension", "shapes", "symbols", "joints", "cases"]);
        let (dimension, listed) = (index(&value["dimension"]), list(&value["symbols"]));
        let fields =
            ["symbol", "atoms", "data", "result", "sure", "sure_at", "least_at", "annotated"];
        listed.iter().for_each(|meaning| expect_only(meaning, &fields));
        let meaning = |symbol: usize| {
            let entry = listed.iter().find(|entry| entry["symbol"] == symbol);
            Meaning::read(entry.unwrap_or(&Value::Null), system.symbols[symbol].defined, dimension)
        };
        let at_zero = |entry| Polynomial::read(entry).constant();
        let shapes = list(&value["shapes"]);
        let mut least: Vec<Vec<Number>> =
            shapes.iter().map(|shape| list(shape).iter().map(at_zero).collect()).collect();
        if shapes.is_empty() {
            least.push(vec![Number::zero(); dimension]);
        }
        let cases = list(&value["cases"]).to_vec();
        cases.iter().for_each(|analysis| expect_only(analysis, &["of", "named", "splits"]));
        Self {
            dimension,
            has_shapes: !shapes.is_empty(),
            least,
            meanings: (0..system.symbols.len()).map(meaning).collect(),
            joints: list(&value["joints"]).iter().map(Joint::read).collect(),
            cases,
        }
    }

    pub fn meaning(&self, term: &Term) -> &Meaning {
        &self.meanings[term.symbol().expect("a term with a root")]
    }

    pub fn has_atoms(&self) -> bool {
        self.meanings.iter().any(|meaning| !meaning.atoms.is_empty())
    }

    pub fn has_guards(&self) -> bool {
        self.has_atoms() || !self.cases.is_empty()
    }

    /// Takes `Q⁺` for each `result` and `annotated` formula, as arbitrary start terms need.
    pub fn for_all_terms(&self, system: &System) -> Self {
        let mut plain = self.clone();
        for (meaning, symbol) in plain.meanings.iter_mut().zip(&system.symbols) {
            for formula in meaning.result.iter_mut().flatten().chain([&mut meaning.annotated]) {
                *formula = without_atoms(formula, &meaning.atoms, (symbol.arity, self.dimension));
            }
        }
        plain
    }

    /// The values of terms whose variables are those of a start term.
    pub fn values(&self) -> Values<'_> {
        Values { interpretation: self, cases: BTreeMap::new(), memo: RefCell::default() }
    }

    /// One valuation for each way to give the variables of `pattern` the least value of a shape.
    /// A difference without negative coefficients has its minimum at one of these.
    pub fn least_values(&self, pattern: &Term) -> Vec<Values<'_>> {
        let mut all = vec![BTreeMap::new()];
        for variable in pattern.variables() {
            let extend = |cases: BTreeMap<usize, usize>| {
                (0..self.least.len()).map(move |shape| {
                    cases.clone().into_iter().chain([(variable, shape)]).collect()
                })
            };
            all = all.into_iter().flat_map(extend).collect();
        }
        all.into_iter().map(|cases| Values { cases, ..self.values() }).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Field {
    Data,
    Result,
}

pub struct Values<'a> {
    interpretation: &'a Interpretation,
    /// The shape of each variable. The default is the first.
    cases: BTreeMap<usize, usize>,
    memo: RefCell<HashMap<(Term, usize, Field), Option<Number>>>,
}

impl Values<'_> {
    /// `val(t)ⱼ`, or `I(t)ⱼ` for a direct interpretation.
    pub fn data(&self, term: &Term, coordinate: usize) -> Number {
        self.coordinate(term, coordinate, Field::Data).expect("data for every symbol")
    }

    /// A formula of the root's meaning, at the values of the arguments.
    pub fn on_data(&self, formula: &Polynomial, term: &Term) -> Number {
        self.apply(formula, term, Field::Data).expect("data for every symbol")
    }

    /// `A(u)`, for a term in ANF.
    pub fn annotated(&self, call: &Term) -> Number {
        self.on_data(&self.interpretation.meaning(call).annotated, call)
    }

    /// `A⟦t⟧`, unless it reads a result that is `null`. An atom takes no call as its argument here.
    pub fn annotated_bound(&self, call: &Term) -> Option<Number> {
        self.apply(&self.interpretation.meaning(call).annotated, call, Field::Result)
    }

    /// The joint bound of two calls in ANF.
    pub fn joint(&self, joint: &Joint, calls: [&Term; 2]) -> Number {
        let arguments = calls.map(Term::arguments).concat();
        let bound = self.formula(&joint.bound, &joint.atoms, &arguments, Field::Data);
        bound.expect("data for every symbol")
    }

    fn apply(&self, formula: &Polynomial, term: &Term, field: Field) -> Option<Number> {
        self.formula(formula, &self.interpretation.meaning(term).atoms, term.arguments(), field)
    }

    fn formula(
        &self,
        formula: &Polynomial,
        atoms: &[Atom],
        arguments: &[Term],
        field: Field,
    ) -> Option<Number> {
        formula.at(|factor| match factor {
            Factor::Coordinate(argument, j) => self.coordinate(&arguments[argument], j, field),
            Factor::Atom(number) => {
                let side = |side| self.formula(side, &atoms[..number], arguments, field);
                let atom = &atoms[number];
                Some(atom.at(side(&atom.plus)? - side(&atom.minus)?))
            }
        })
    }

    fn coordinate(&self, term: &Term, j: usize, field: Field) -> Option<Number> {
        if let Root::Variable(variable) = term.root() {
            let shape = self.cases.get(&variable).copied().unwrap_or(0);
            return Some(self.interpretation.least[shape][j].clone());
        }
        let key = (term.clone(), j, field);
        if let Some(known) = self.memo.borrow().get(&key) {
            return known.clone();
        }
        let meaning = self.interpretation.meaning(term);
        let formula = match field {
            Field::Data => &meaning.data[j],
            Field::Result => meaning.result[j].as_ref()?,
        };
        let value = self.apply(formula, term, field);
        self.memo.borrow_mut().insert(key, value.clone());
        value
    }
}
