//! Bounds on the value of a term, from above and from below.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use surely_schema::{Factor, limits::TERM_DEPTH};

use super::cases::Case;
use super::{Atom, Interpretation};
use crate::polynomial::Polynomial;
use crate::rewriting::system::root;
use crate::rewriting::term::{Term, Tree};
use crate::verdict::Check;

/// The side from which a value is bounded.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum End {
    Upper,
    /// Such a bound always exists, and holds for every outcome.
    Lower,
}

/// A bound on a coordinate of what a term evaluates to, or on a polynomial in such coordinates.
#[derive(Clone, Default)]
pub struct Value {
    pub polynomial: Polynomial,
    /// Empty unless it holds in expectation only. For a polynomial, the arguments that cause that.
    random: BTreeSet<u32>,
    /// Why there is no bound, if there is none.
    missing: Option<String>,
}

impl Value {
    fn sure(polynomial: Polynomial) -> Self {
        Self { polynomial, ..Self::default() }
    }

    /// The lack of a bound is no failure until the value is `needed`.
    fn missing(reason: String) -> Check<Self> {
        Ok(Self { missing: Some(reason), ..Self::default() })
    }

    /// Whether it exists, and holds for every outcome.
    pub fn is_sure(&self) -> bool {
        self.random.is_empty() && self.missing.is_none()
    }

    /// The value, which a condition cannot do without.
    pub fn needed(self) -> Check<Self> {
        self.missing.clone().map_or(Ok(self), Err)
    }
}

/// A polynomial and the atoms that it may use.
pub type Formula<'a> = (&'a Polynomial, &'a [Atom]);

/// The values of the factors that have been read at one term.
type Known = BTreeMap<(Factor, bool), Value>;

/// Computes the values of the subterms of one side of a rule in one case, each at most once.
pub struct Evaluator<'a> {
    interpretation: &'a Interpretation<'a>,
    case: &'a Case,
    /// Whether the subterms are normal forms, which take `data` in place of `result`.
    normal: bool,
    known: HashMap<(*const Tree, u32, End), Value>,
    depth: usize,
}

impl<'a> Evaluator<'a> {
    /// For the arguments of a left side.
    pub fn of_normal_forms(interpretation: &'a Interpretation, case: &'a Case) -> Self {
        Self { interpretation, case, normal: true, known: HashMap::new(), depth: 0 }
    }

    /// For right sides and calls.
    pub fn of_results(interpretation: &'a Interpretation, case: &'a Case) -> Self {
        Self { normal: false, ..Self::of_normal_forms(interpretation, case) }
    }

    /// One coordinate of the value of a term.
    pub fn value(&mut self, term: &'a Term, coordinate: u32, end: End) -> Check<Value> {
        let system = self.interpretation.system;
        if let Some(x) = term.variable() {
            return Ok(Value::sure(self.case.of_variable(x, coordinate)));
        }
        if let Some(known) = self.known.get(&(Term::as_ptr(term), coordinate, end)) {
            return Ok(known.clone());
        }
        let (meaning, j) = (self.interpretation.of(root(term)), coordinate as usize);
        let by_data = self.normal || (end == End::Lower && meaning.least[j]);
        let value = if by_data {
            self.apply(&meaning.data[j], term, end)?
        } else if end == End::Lower {
            Value::default()
        } else if let Some(name) = self.case.name_of(term, coordinate, system.work)? {
            Value::sure(name)
        } else {
            self.result(term, j)?
        };
        self.known.insert((Term::as_ptr(term), coordinate, end), value.clone());
        Ok(value)
    }

    /// The upper bound that the root's `result` gives.
    pub fn result(&mut self, term: &'a Term, j: usize) -> Check<Value> {
        let (system, meaning) = (self.interpretation.system, self.interpretation.of(root(term)));
        let Some(result) = &meaning.result[j] else {
            let term = system.show(term);
            system.work.spend(4 * term.len(), "polynomial expansion")?;
            return Value::missing(format!("coordinate {j} of {term} is read, but has no bound"));
        };
        let mut value = self.apply(result, term, End::Upper)?;
        if !meaning.sure[j] {
            value.random.insert(0);
        }
        Ok(value)
    }

    /// The value of a polynomial of the root's meaning at the arguments of a term.
    pub fn apply(&mut self, polynomial: &Polynomial, term: &'a Term, end: End) -> Check<Value> {
        self.formula((polynomial, &self.interpretation.of(root(term)).atoms), term, end)
    }

    /// The value of a formula at the arguments of a term.
    pub fn formula(&mut self, formula: Formula, term: &'a Term, end: End) -> Check<Value> {
        self.sum(formula, term, end, &mut Known::new())
    }

    fn sum(&mut self, of: Formula, term: &'a Term, end: End, known: &mut Known) -> Check<Value> {
        let ((polynomial, atoms), system) = (of, self.interpretation.system);
        system.work.spend(2 * polynomial.size(), "polynomial expansion")?;
        require!(self.depth <= TERM_DEPTH, "the depth of atoms exceeds the limit");
        self.depth += 1;
        let key = |factor: Factor| (factor, end == End::Upper);
        for factor in polynomial.factors() {
            if !known.contains_key(&key(factor)) {
                let value = match factor.atom() {
                    Some(index) => self.atom(&atoms[index], atoms, term, end, known)?,
                    None => self.argument(factor, term, end)?,
                };
                let reason = value.missing.as_ref().map_or(0, String::len);
                let size = value.polynomial.size() + value.random.len() + reason;
                system.work.spend(size, "polynomial expansion")?;
                known.insert(key(factor), value);
            }
        }
        self.depth -= 1;
        // An atom that is 0 for every outcome makes its monomial 0, whatever else that reads.
        let is_off = |x: &Factor| {
            let value = &known[&key(*x)];
            x.atom().is_some() && value.is_sure() && value.polynomial.0.is_empty()
        };
        let (mut live, mut random) = (polynomial.clone(), BTreeSet::new());
        live.0.retain(|factors, _| !factors.iter().any(is_off));
        for factors in live.0.keys() {
            let mut read = BTreeSet::new();
            for value in factors.iter().map(|&x| &known[&key(x)]) {
                if value.missing.is_some() {
                    return Ok(value.clone());
                }
                system.work.spend(value.random.len() / 2, "polynomial expansion")?;
                if !value.random.iter().all(|&argument| read.insert(argument)) {
                    let term = system.show(term);
                    return Value::missing(format!("{term} is not linear in a random argument"));
                }
            }
            random.extend(read);
        }
        let polynomial = live.compose(system.work, |x| Ok(known[&key(x)].polynomial.clone()))?;
        Ok(Value { polynomial, random, missing: None })
    }

    fn argument(&mut self, factor: Factor, term: &'a Term, end: End) -> Check<Value> {
        let argument = &term.arguments[factor.argument as usize];
        let mut value = self.value(argument, factor.coordinate, end)?;
        if !value.random.is_empty() {
            value.random = BTreeSet::from([factor.argument]);
        }
        Ok(value)
    }

    /// An atom grows with `plus` and falls with `minus`. Where the sign of their difference is not
    /// known, a bound takes the worse side.
    fn atom(
        &mut self,
        atom: &Atom,
        atoms: &[Atom],
        term: &'a Term,
        end: End,
        known: &mut Known,
    ) -> Check<Value> {
        let work = self.interpretation.system.work;
        work.spend(400, "polynomial expansion")?;
        let opposite = if end == End::Upper { End::Lower } else { End::Upper };
        let plus = self.sum((&atom.plus, atoms), term, end, known)?;
        let minus = self.sum((&atom.minus, atoms), term, opposite, known)?;
        let (zero, one) = (Value::default(), Value::sure(Polynomial::one()));
        if !plus.is_sure() {
            return Ok(if atom.is_test { one } else { plus });
        }
        if !minus.is_sure() {
            return Ok(zero);
        }
        let difference = plus.polynomial.minus(&minus.polynomial, work)?;
        let may_hold = end == End::Upper && !difference.is_negative();
        Ok(match (difference.is_non_negative() || may_hold, atom.is_test) {
            (false, _) => zero,
            (true, true) => one,
            (true, false) => Value::sure(difference.positive_part()),
        })
    }
}
