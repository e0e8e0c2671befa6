//! The bounds and cases of `docs/guards.md`, as polynomials.
//!
//! They only say what a step with guards asserts: its gap, and the value of an arbitrary start term.
//! Whether that is true is left to the interpreter.

use num_traits::Signed;
use serde_json::{Value, json};

use crate::Number;
use crate::interpretation::{Atom, Interpretation, Joint};
use crate::json::{expect_only, index, indices, list, text};
use crate::polynomial::{Factor, Polynomial};
use crate::subproblem::Adp;
use crate::term::{Root, Term};

#[derive(Clone)]
struct Bounds {
    lower: Polynomial,
    upper: Option<Polynomial>,
    /// Whether the upper bound holds for every outcome.
    sure: bool,
}

impl Bounds {
    fn exact(value: Polynomial) -> Self {
        Self { lower: value.clone(), upper: Some(value), sure: true }
    }

    fn sure_upper(&self) -> Option<&Polynomial> {
        self.upper.as_ref().filter(|_| self.sure)
    }

    fn of_atom(atom: &Atom, plus: Self, minus: Self) -> Self {
        let value = |difference: Polynomial| match atom.is_test {
            true => Polynomial::one(),
            false => difference.filter(|_, coefficient| coefficient.is_positive()),
        };
        let least_difference = minus.sure_upper().map(|minus| plus.lower.minus(minus));
        let lower = least_difference.filter(Polynomial::is_non_negative).map(value);
        let lower = lower.unwrap_or_default();
        let upper = match plus.sure_upper() {
            None if atom.is_test => Polynomial::one(),
            None => return Self { lower, ..plus },
            Some(plus) if minus.lower.minus(plus).is_positive() => Polynomial::default(),
            Some(plus) => value(plus.minus(&minus.lower)),
        };
        Self { lower, upper: Some(upper), sure: true }
    }
}

/// The bounds of the factors that the formulas of one meaning may read.
struct Factors {
    arguments: Vec<Vec<Bounds>>,
    atoms: Vec<Bounds>,
}

impl Factors {
    fn new(arguments: Vec<Vec<Bounds>>, atoms: &[Atom]) -> Self {
        let mut factors = Self { arguments, atoms: Vec::new() };
        for atom in atoms {
            let (plus, minus) = (factors.bound(&atom.plus), factors.bound(&atom.minus));
            factors.atoms.push(Bounds::of_atom(atom, plus, minus));
        }
        factors
    }

    fn of(&self, factor: Factor) -> &Bounds {
        match factor {
            Factor::Coordinate(argument, j) => &self.arguments[argument][j],
            Factor::Atom(atom) => &self.atoms[atom],
        }
    }

    fn bound(&self, formula: &Polynomial) -> Bounds {
        let is_off = |&x: &Factor| {
            matches!(x, Factor::Atom(_)) && self.of(x).sure_upper().is_some_and(Polynomial::is_zero)
        };
        let live = formula.filter(|factors, _| !factors.iter().any(is_off));
        let exists = live.factors().all(|x| self.of(x).upper.is_some());
        let upper = || live.compose(|x| self.of(x).upper.clone().unwrap_or_default());
        let sure = live.factors().all(|x| self.of(x).sure);
        let lower = formula.compose(|x| self.of(x).lower.clone());
        Bounds { lower, upper: exists.then(upper), sure }
    }
}

/// `Q⁺`, for a formula over this many arguments and coordinates.
pub fn without_atoms(
    formula: &Polynomial,
    atoms: &[Atom],
    (arity, d): (usize, usize),
) -> Polynomial {
    let itself = |i, j| Bounds::exact(Polynomial::of(Factor::Coordinate(i, j)));
    let arguments = (0..arity).map(|i| (0..d).map(|j| itself(i, j)).collect()).collect();
    Factors::new(arguments, atoms).bound(formula).upper.expect("a bound on every factor")
}

/// The replacements on the path to a leaf of a tree of splits.
type Path = Vec<(Factor, Polynomial)>;

/// Reads one subtree, and lists the paths to its leaves.
fn leaves<'a>(nodes: &mut impl Iterator<Item = &'a Value>, path: Path) -> Vec<Path> {
    let node = list(nodes.next().expect("a node of the splits"));
    let factors: Vec<Factor> = node.iter().map(|factor| Factor::read(text(factor))).collect();
    let sum = factors.iter().fold(Polynomial::default(), |sum, &x| sum.plus(&Polynomial::of(x)));
    let more = sum.clone().plus(&Polynomial::one());
    let replacements = match factors[..] {
        [] => return vec![path],
        [x] => [(x, Polynomial::default()), (x, more)],
        [x, y] => [(x, sum), (y, more)],
        _ => panic!("the oracle does not know a split of three factors"),
    };
    let mut all = Vec::new();
    for replacement in replacements {
        all.extend(leaves(nodes, [&path[..], &[replacement]].concat()));
    }
    all
}

/// One leaf of the case analysis of an ADP.
struct Case<'a> {
    interpretation: &'a Interpretation,
    /// The variables of the left side, in the order of their first occurrence.
    variables: &'a [usize],
    named: &'a [(&'a Joint, [&'a Term; 2])],
    path: Path,
}

impl Case<'_> {
    fn variable(&self, number: usize, j: usize) -> Polynomial {
        let mut value = Polynomial::of(Factor::Coordinate(number, j));
        for (old, new) in &self.path {
            value = value.compose(|x| if x == *old { new.clone() } else { Polynomial::of(x) });
        }
        value
    }

    fn name(&self, term: &Term, j: usize) -> Option<Polynomial> {
        let mut names =
            self.named.iter().flat_map(|(joint, terms)| terms.map(|t| (t, joint.coordinate)));
        let place = names.position(|name| name == (term, j))?;
        Some(self.variable(self.variables.len() + place, j))
    }

    /// What the root's formulas read. The arguments of a left side are `normal` forms.
    fn factors(&self, term: &Term, normal: bool) -> Factors {
        let arguments = term.arguments().iter().map(|argument| self.bounds(argument, normal));
        Factors::new(arguments.collect(), &self.interpretation.meaning(term).atoms)
    }

    /// The bounds at each coordinate.
    fn bounds(&self, term: &Term, normal: bool) -> Vec<Bounds> {
        let coordinates = 0..self.interpretation.dimension;
        if let Root::Variable(x) = term.root() {
            let number = self.variables.iter().position(|&y| x == y).expect("a known variable");
            return coordinates.map(|j| Bounds::exact(self.variable(number, j))).collect();
        }
        let (meaning, factors) = (self.interpretation.meaning(term), self.factors(term, normal));
        let at = |j: usize| {
            let data = factors.bound(&meaning.data[j]);
            if normal {
                return data;
            }
            let lower = if meaning.least[j] { data.lower } else { Polynomial::default() };
            if let Some(name) = self.name(term, j) {
                return Bounds { lower, upper: Some(name), sure: true };
            }
            let Some(result) = &meaning.result[j] else {
                return Bounds { lower, upper: None, sure: false };
            };
            let Bounds { upper, sure, .. } = factors.bound(result);
            Bounds { lower, upper, sure: sure && meaning.sure[j] }
        };
        coordinates.map(at).collect()
    }

    fn is_excluded_by(&self, joint: &Joint, terms: [&Term; 2]) -> bool {
        let j = joint.coordinate;
        let arguments = terms.iter().flat_map(|term| term.arguments());
        let arguments = arguments.map(|argument| self.bounds(argument, false)).collect();
        let mut limits = vec![Factors::new(arguments, &joint.atoms).bound(&joint.bound).upper];
        let mut sum = Polynomial::default();
        for term in terms {
            sum = sum.plus(&self.name(term, j).expect("a named term"));
            let result = self.interpretation.meaning(term).result[j].as_ref();
            limits.push(result.and_then(|result| self.factors(term, false).bound(result).upper));
        }
        limits.into_iter().all(|limit| limit.is_some_and(|limit| sum.minus(&limit).is_positive()))
    }

    fn annotated(&self, term: &Term, normal: bool) -> Bounds {
        self.factors(term, normal).bound(&self.interpretation.meaning(term).annotated)
    }

    /// The constant term of the decrease, unless a call has no bound.
    fn gap(&self, adp: &Adp) -> Option<Number> {
        let mut gap = self.annotated(&adp.lhs, true).lower.constant();
        for call in &adp.calls {
            gap -= &call.probability * self.annotated(&call.term, false).upper?.constant();
        }
        Some(gap)
    }
}

/// The gap of the ADP with this number in each of its cases, unless a call has no bound.
pub fn gaps(interpretation: &Interpretation, number: usize, adp: &Adp) -> Option<Vec<Number>> {
    let identity = json!({"splits": [[]]});
    let analysis = interpretation.cases.iter().find(|analysis| analysis["of"]["adp"] == number);
    let analysis = analysis.unwrap_or(&identity);
    let places: Vec<&Term> = adp.calls.iter().flat_map(|call| call.term.subterms()).collect();
    let mut named = Vec::new();
    for pair in list(&analysis["named"]) {
        expect_only(pair, &["joint", "places"]);
        let chosen = indices(&pair["places"]);
        let joint = &interpretation.joints[index(&pair["joint"])];
        named.push((joint, [places[chosen[0]], places[chosen[1]]]));
    }
    let mut variables = Vec::new();
    for term in adp.lhs.subterms() {
        match term.root() {
            Root::Variable(x) if !variables.contains(&x) => variables.push(x),
            _ => {}
        }
    }
    let mut gaps = Vec::new();
    for path in leaves(&mut list(&analysis["splits"]).iter(), Vec::new()) {
        let case = Case { interpretation, variables: &variables, named: &named, path };
        if !named.iter().any(|&(joint, terms)| case.is_excluded_by(joint, terms)) {
            gaps.push(case.gap(adp)?);
        }
    }
    Some(gaps)
}
