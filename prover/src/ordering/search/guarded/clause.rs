//! ADPs and usable rules in one form, and their left sides read as conditions on the arguments.

use std::collections::BTreeMap;

use surely_schema::{Factor, SymbolId};

use crate::number::Q;
use crate::ordering::atoms::Comparison;
use crate::ordering::encoding::{Case, Encoder, View};
use crate::ordering::form::{Form, Monomial, factor};
use crate::ordering::measures::{Features, Kind};
use crate::ordering::scope::Scope;
use crate::rewriting::Term;
use crate::solvers::Constraints;

/// A left side and the calls that it makes.
pub struct Clause {
    /// The number of the ADP or rule.
    pub number: usize,
    pub lhs: Term,
    pub calls: Vec<Term>,
    /// What the patterns demand of the lengths and tags of the arguments.
    pub ranges: BTreeMap<Factor, Range>,
    /// The coordinates of the variables, as far as the arguments determine them.
    inverse: BTreeMap<Factor, Form>,
    /// Whether they determine the sizes of all variables that the calls have.
    pub is_invertible: bool,
}

/// The values that a coordinate of an argument can have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Range {
    pub least: i64,
    pub most: Option<i64>,
}

impl Clause {
    pub fn of_adp(number: usize, scope: &Scope, features: &Features) -> Option<Self> {
        let adp = &scope.problem.adps[number];
        let calls = adp.calls.iter().map(|call| call.term.clone()).collect();
        let mut clause = Self::new(number, &adp.lhs, calls);
        let used: Vec<&Term> = adp.calls.iter().map(|call| &call.term).collect();
        clause.read_patterns(&used, scope, features)?;
        Some(clause)
    }

    pub fn of_rule(number: usize, scope: &Scope, features: &Features) -> Option<Self> {
        let rule = &scope.system.rules[number];
        let calls =
            rule.right_sides().flat_map(Term::subterms).filter(|term| scope.system.is_call(term));
        let mut clause = Self::new(number, &rule.lhs, calls.cloned().collect());
        clause.read_patterns(&Vec::from_iter(rule.right_sides()), scope, features)?;
        Some(clause)
    }

    fn new(number: usize, lhs: &Term, calls: Vec<Term>) -> Self {
        let (ranges, inverse) = Default::default();
        Self { number, lhs: lhs.clone(), calls, ranges, inverse, is_invertible: true }
    }

    fn read_patterns(&mut self, used: &[&Term], scope: &Scope, features: &Features) -> Option<()> {
        let mut constraints = Constraints::default();
        let mut encoder = Encoder::new(scope, &features.algebra, &mut constraints);
        let mut lost = Vec::new();
        for (argument, kind) in features.readable(scope, self.root()) {
            let pattern = &self.lhs.arguments()[argument.argument as usize];
            if kind == Kind::Parity {
                self.invert_parity(argument, features);
                continue;
            }
            let value = &encoder.value(pattern, argument.coordinate, View::LEFT)?.form;
            let sort = scope.sorts.of(self.root(), argument.argument as usize);
            let is_length = features.length(sort) == Some(argument.coordinate as usize);
            let (least, variables) =
                (value.offset().to_f64() as i64, Vec::from_iter(value.factors()));
            let is_stuck = pattern.subterms().any(|below| scope.system.is_call(below));
            if (is_length || kind == Kind::Tag) && pattern.symbol().is_some() && !is_stuck {
                self.ranges
                    .insert(argument, Range { least, most: variables.is_empty().then_some(least) });
            }
            match variables[..] {
                [x] if *value == Form::sum([x], least as usize) => {
                    let rest = Form::sum([argument], 0).minus(&Form::constant(value.offset()));
                    let excess =
                        || Form::sum([features.algebra.atoms.factor(Comparison::Excess, &rest)], 0);
                    self.inverse
                        .entry(x)
                        .or_insert_with(|| if least == 0 { rest.clone() } else { excess() });
                }
                _ if kind == Kind::Size => lost.extend(variables),
                _ => {}
            }
        }
        lost.retain(|x| !self.inverse.contains_key(x));
        let mut variables = used.iter().flat_map(|term| term.variables());
        self.is_invertible = !variables.any(|x| lost.iter().any(|lost| lost.argument == x.0));
        Some(())
    }

    /// A variable below some successors has the parity of the argument, flipped by each of them.
    fn invert_parity(&mut self, argument: Factor, features: &Features) {
        let coordinate = argument.coordinate as usize;
        let mut pattern = &self.lhs.arguments()[argument.argument as usize];
        let mut is_flipped = false;
        while let Some(symbol) = pattern.symbol() {
            let is_successor = !features.algebra.of(symbol).data[coordinate].is_zero();
            let ([below], true) = (pattern.arguments(), is_successor) else { return };
            pattern = below;
            is_flipped = !is_flipped;
        }
        let Some(variable) = pattern.variable() else { return };
        let mut parity = Form::sum([argument], 0);
        if is_flipped {
            let negated = Form::default().minus(&parity);
            parity = Form::sum([features.algebra.atoms.factor(Comparison::Test, &negated)], 0);
        }
        self.inverse.entry(factor(variable.0 as usize, coordinate)).or_insert(parity);
    }

    pub fn root(&self) -> SymbolId {
        self.lhs.root()
    }

    /// The case in which values are formulas in the arguments of the left side.
    pub fn over_arguments(&self) -> Case {
        Case::symbolic(self.inverse.clone())
    }

    /// Whether no arguments are within the ranges of both.
    pub fn excludes(&self, other: &Self) -> bool {
        let is_below = |a: &Range, b: &Range| a.most.is_some_and(|most| most < b.least);
        self.ranges.iter().any(|(x, ours)| {
            other
                .ranges
                .get(x)
                .is_some_and(|theirs| is_below(ours, theirs) || is_below(theirs, ours))
        })
    }

    /// The tests that the ranges of some kinds amount to. The last tag stands for all from it on.
    pub fn tests(
        &self,
        scope: &Scope,
        features: &Features,
        wanted: impl Fn(Kind) -> bool,
    ) -> Monomial {
        let mut tests = Monomial::new();
        for (&x, range) in &self.ranges {
            let kind = features.kinds[x.coordinate as usize];
            if !wanted(kind) {
                continue;
            }
            let sort = scope.sorts.of(self.root(), x.argument as usize);
            let is_last =
                kind == Kind::Tag && range.least as usize + 1 == features.constructors[&sort].len();
            let read = Form::sum([x], 0);
            let constant = |value: i64| Form::constant(Q::new(value.into(), 1));
            let test = |difference| features.algebra.atoms.factor(Comparison::Test, &difference);
            if range.least > 0 {
                tests.push(test(read.minus(&constant(range.least))));
            }
            if let Some(most) = range.most.filter(|_| !is_last) {
                tests.push(test(constant(most).minus(&read)));
            }
        }
        tests.sort_unstable();
        tests
    }
}
