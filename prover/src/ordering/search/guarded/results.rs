//! Bounds what the functions of one recursion return: exactly if possible, else from both sides.

use std::collections::BTreeSet;

use surely_schema::SymbolId;

use super::Search;
use super::basis::{Basis, pattern_conditions, weight};
use super::clause::Clause;
use super::condition::Condition;
use super::flow::{Flow, Node};
use crate::number::Q;
use crate::ordering::encoding::template::with_unknowns;
use crate::ordering::encoding::{Encoder, View};
use crate::ordering::form::{Form, Monomial, factor};
use crate::ordering::measures::Kind;
use crate::solvers::{Constraints, newton};

const SURCHARGE_ON_SIZES: u32 = 8;

/// What a result says about the outcomes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Grade {
    Exact,
    Sure,
    Mean,
}

/// One try at one coordinate.
#[derive(Clone, Copy)]
struct Attempt {
    coordinate: usize,
    grade: Grade,
    degree: u32,
    bends: Bends,
}

/// Where a template may bend. Each needs more cases than the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bends {
    Nowhere,
    /// It has the distances of all conditions of the rules.
    Distances,
    /// It has the distances and tests of those that compare two arguments.
    Comparisons,
    Everywhere,
}

impl Search<'_> {
    pub(super) fn bound_results(&mut self, symbols: &[SymbolId]) -> Option<()> {
        let (scope, dimension) = (self.scope, self.features.kinds.len());
        let rules = symbols.iter().flat_map(|&f| scope.problem.usable_rules_of(scope.system, f));
        let rules: Vec<usize> = rules.collect();
        for &rule in &rules {
            self.find_joints(&Vec::from_iter(scope.system.rules[rule].right_sides().cloned()));
        }
        let clauses = rules.iter().map(|&rule| Clause::of_rule(rule, scope, &self.features));
        let may_derive = |clauses: &[Clause], is_exact: bool| {
            let is_plain = |clause: &Clause| !scope.system.rules[clause.number].is_probabilistic();
            let has_choice = !super::are_exclusive(clauses.iter());
            let is_allowed = !self.options.is_sure || clauses.iter().all(is_plain);
            symbols.len() > 1 && is_exact && is_allowed && !has_choice && !scope.starts_anywhere()
        };
        let flow = Flow::new(clauses.collect::<Option<_>>()?, scope, &self.features, may_derive)?;
        // A length can tell about the size, and a parity about a tag, but not the other way round.
        for coordinate in (0..dimension).rev() {
            let is_own = |f: &SymbolId| {
                self.features.coordinates(scope.result_sort(*f)).contains(&coordinate)
            };
            let (own, foreign): (Vec<SymbolId>, Vec<SymbolId>) =
                symbols.iter().partition(|f| is_own(f));
            if !own.is_empty() {
                self.bound_coordinate(&own, &flow, coordinate);
            }
            if scope.starts_anywhere() && !foreign.is_empty() {
                self.pass_along(&foreign, coordinate);
            }
        }
        Some(())
    }

    fn bound_coordinate(&mut self, symbols: &[SymbolId], flow: &Flow, coordinate: usize) {
        let kind = self.features.kinds[coordinate];
        let attempt = |grade, degree, bends| Attempt { coordinate, grade, degree, bends };
        let (degree, stages): (u32, &[Bends]) = match kind {
            Kind::Size => (1, &[Bends::Nowhere, Bends::Distances, Bends::Comparisons]),
            Kind::Tag | Kind::Parity => (0, &[Bends::Comparisons, Bends::Everywhere]),
            _ => (0, &[]),
        };
        for &bends in stages {
            if self.try_results(symbols, flow, attempt(Grade::Exact, degree, bends)) {
                return;
            }
        }
        let is_random = symbols.iter().any(|symbol| self.scope.random.contains(symbol));
        let grades: &[Grade] = match (is_random, self.options.is_sure && kind == Kind::Size) {
            (false, _) => &[Grade::Sure],
            (true, true) => &[Grade::Sure, Grade::Mean],
            (true, false) => &[Grade::Mean],
        };
        let degrees = match kind {
            Kind::Size => 1..=self.options.degree_of_results(),
            Kind::Squares => 2..=2,
            Kind::Indicator => 0..=0,
            _ => return,
        };
        if kind == Kind::Size {
            self.guess_least_values(symbols, coordinate);
        }
        for &grade in grades {
            for degree in degrees.clone() {
                let is_product = degree > 1 && kind == Kind::Size;
                if is_product
                    && self.try_results(
                        symbols,
                        flow,
                        attempt(Grade::Exact, degree, Bends::Nowhere),
                    )
                {
                    return;
                }
                let bends = if degree == 0 { Bends::Everywhere } else { Bends::Distances };
                if self.try_results(symbols, flow, attempt(grade, degree, bends)) {
                    return;
                }
            }
        }
        self.is_complete &= kind != Kind::Size;
    }

    fn basis(&self, symbol: SymbolId, node: &Node, attempt: Attempt) -> Basis {
        let (scope, features) = (self.scope, &self.features);
        let mut basis = Basis::new(symbol, &node.clauses, scope, features);
        if self.features.kinds[attempt.coordinate] == Kind::Tag {
            basis = basis.with_tags(symbol, scope, features);
        }
        let mut conditions: BTreeSet<Condition> = pattern_conditions(&node.clauses, features);
        conditions.extend(node.relevant.iter().cloned());
        if attempt.grade != Grade::Exact && attempt.degree == 1 {
            conditions.extend(self.nonempty_conditions(symbol, node));
        }
        match attempt.bends {
            Bends::Nowhere => conditions.clear(),
            Bends::Comparisons => conditions.retain(|condition| condition.slopes.len() > 1),
            Bends::Distances | Bends::Everywhere => {}
        }
        if matches!(attempt.bends, Bends::Comparisons | Bends::Everywhere) {
            let tests: Vec<_> = conditions
                .iter()
                .map(|condition| condition.tests(&features.algebra.atoms))
                .collect();
            let mut switches =
                Vec::from_iter(tests.iter().flatten().map(|&test| Monomial::from_slice(&[test])));
            // A truth value is often a conjunction, as equality is.
            if attempt.degree == 0 && tests.len() <= 8 {
                for (place, first) in tests.iter().enumerate() {
                    for second in &tests[..place] {
                        switches.extend(
                            first
                                .iter()
                                .flat_map(|&a| second.map(|b| Monomial::from_slice(&[a, b]))),
                        );
                    }
                }
            }
            basis = basis.with_switches(&switches);
        }
        if attempt.degree == 0 || attempt.degree > 1 && node.relevant.is_empty() {
            return basis;
        }
        basis.with_distances(&conditions, features)
    }

    /// That the size of a matched container exceeds 1, so that a part of it can be smaller.
    fn nonempty_conditions(&self, symbol: SymbolId, node: &Node) -> Vec<Condition> {
        let is_matched = |argument: u32| {
            node.clauses.iter().any(|c| c.ranges.keys().any(|x| x.argument == argument))
        };
        let readable = self.features.readable(self.scope, symbol).into_iter();
        let sizes = readable.filter(|(x, kind)| *kind == Kind::Size && is_matched(x.argument));
        sizes.filter_map(|(x, _)| Condition::new([(x, 1)], -2)).collect()
    }

    /// Returns whether it has found the results. If not, the meanings are as they were.
    fn try_results(&mut self, symbols: &[SymbolId], flow: &Flow, attempt: Attempt) -> bool {
        let before =
            Vec::from_iter(symbols.iter().map(|&symbol| self.features.algebra.of(symbol).clone()));
        let is_found =
            !self.allowance.is_spent() && self.solve_results(symbols, flow, attempt).is_some();
        if !is_found {
            for (&symbol, meaning) in symbols.iter().zip(before) {
                *self.features.algebra.of_mut(symbol) = meaning;
            }
        }
        is_found
    }

    fn solve_results(&mut self, symbols: &[SymbolId], flow: &Flow, attempt: Attempt) -> Option<()> {
        let (j, mut constraints, no_rules) =
            (attempt.coordinate, Constraints::default(), Node::default());
        for &symbol in symbols.iter().filter(|&&symbol| !flow.is_derived(symbol)) {
            let basis = self.basis(symbol, flow.nodes.get(&symbol).unwrap_or(&no_rules), attempt);
            let cost = |monomial: &Monomial| match attempt.grade {
                Grade::Exact => {
                    1 + monomial.iter().map(|x| if x.atom().is_some() { 4 } else { 1 }).sum::<u32>()
                }
                _ => self.weight_in_bound(monomial, j),
            };
            let template =
                with_unknowns(basis.monomials(attempt.degree), &mut constraints.circuit, cost);
            self.set_result(symbol, template, attempt);
        }
        for &symbol in flow.derived.iter().filter(|symbol| symbols.contains(symbol)) {
            let result =
                self.derive_result(&flow.nodes[&symbol].clauses, attempt, &mut constraints)?;
            self.set_result(symbol, result, attempt);
        }
        self.solve_coordinate(symbols, j, constraints)?;
        let is_whole = |symbol: &SymbolId| {
            let data = &self.features.algebra.of(*symbol).data[j];
            data.constants().all(|(_, value)| matches!(value, Q::Small(_, 1)))
        };
        symbols.iter().all(is_whole).then_some(())
    }

    /// A joint bound on two lengths has to be a length. So where one is sought, a length is not
    /// bounded by a share of the whole size, even if that is smaller on average.
    fn weight_in_bound(&self, monomial: &Monomial, coordinate: usize) -> u32 {
        let plain = weight(monomial, &self.features);
        let is_length = coordinate > 0 && self.features.kinds[coordinate] == Kind::Size;
        let reads_size = monomial.iter().any(|x| x.atom().is_none() && x.coordinate == 0);
        if self.options.has_joints && is_length && reads_size {
            return plain.saturating_mul(SURCHARGE_ON_SIZES);
        }
        plain
    }

    fn set_result(
        &mut self,
        symbol: SymbolId,
        result: Form,
        Attempt { coordinate, grade, .. }: Attempt,
    ) {
        let meaning = self.features.algebra.of_mut(symbol);
        if grade == Grade::Exact {
            meaning.data[coordinate] = result.clone();
            meaning.least_at.retain(|&j| j != coordinate);
            meaning.least_at.push(coordinate);
        }
        if grade != Grade::Mean {
            meaning.sure_at.push(coordinate);
        }
        meaning.result[coordinate] = Some(result);
    }

    /// The sum over the rules of their right sides, each switched on by its patterns.
    fn derive_result(
        &self,
        clauses: &[Clause],
        attempt: Attempt,
        constraints: &mut Constraints,
    ) -> Option<Form> {
        let (mut encoder, mut result) =
            (Encoder::new(self.scope, &self.features.algebra, constraints), Form::default());
        for clause in clauses {
            encoder.enter(clause.over_arguments());
            let mut mean = Form::default();
            for (probability, term) in &self.scope.system.rules[clause.number].branches {
                mean.add(
                    &encoder.value(term, attempt.coordinate as u32, View::RIGHT)?.form,
                    probability,
                );
            }
            let switch = Form::of_product(clause.tests(self.scope, &self.features, |_| true));
            result.add(&switch.multiply(&mean, &mut encoder.constraints.circuit), &Q::ONE);
        }
        Some(result)
    }

    /// Solves for the unknowns in the meanings of some symbols at a coordinate.
    fn solve_coordinate(
        &mut self,
        symbols: &[SymbolId],
        j: usize,
        mut constraints: Constraints,
    ) -> Option<()> {
        let mut encoder = Encoder::new(self.scope, &self.features.algebra, &mut constraints);
        let encoded = symbols.iter().try_for_each(|&symbol| encoder.result(symbol, j));
        let analyses = encoder.analyses;
        self.allowance.pay_for_encoding(&constraints);
        let solution = encoded.and_then(|()| newton::solve(&constraints, self.allowance))?;
        for &symbol in symbols {
            let meaning = self.features.algebra.of_mut(symbol);
            meaning.data[j] = meaning.data[j].solved(&solution.values);
            meaning.result[j] =
                meaning.result[j].as_ref().map(|result| result.solved(&solution.values));
        }
        self.features.algebra.analyses.extend(analyses);
        Some(())
    }

    /// A function without an exact result may still never return less than an argument, or than 1.
    fn guess_least_values(&mut self, symbols: &[SymbolId], coordinate: usize) {
        let &[symbol] = symbols else { return };
        let reads = self.features.read(self.scope, symbol, coordinate);
        let mut guesses = Vec::new();
        for offset in [1, 0] {
            guesses.extend(reads.iter().map(|&x| Form::sum([x], offset)));
        }
        guesses.push(Form::constant(Q::ONE));
        for guess in guesses {
            let meaning = self.features.algebra.of_mut(symbol);
            meaning.data[coordinate] = guess;
            meaning.least_at.push(coordinate);
            if self.solve_coordinate(symbols, coordinate, Constraints::default()).is_some() {
                return;
            }
            let meaning = self.features.algebra.of_mut(symbol);
            meaning.data[coordinate] = Form::default();
            meaning.forget(coordinate);
        }
    }

    /// An ill-sorted start term only passes a feature of another sort along.
    fn pass_along(&mut self, symbols: &[SymbolId], coordinate: usize) {
        let mut constraints = Constraints::default();
        for &symbol in symbols {
            let mut passed = BTreeSet::new();
            for argument in 0..self.scope.system.arity(symbol) {
                passed.insert(factor(argument, coordinate));
                // An element of a list can be as long as the list is large.
                passed.extend(
                    (self.features.kinds[coordinate] == Kind::Size).then(|| factor(argument, 0)),
                );
            }
            let monomials = Basis::of_factors(passed).monomials(1);
            let template =
                with_unknowns(monomials, &mut constraints.circuit, |m| 1 + 20 * m.len() as u32);
            self.features.algebra.of_mut(symbol).result[coordinate] = Some(template);
        }
        if self.solve_coordinate(symbols, coordinate, constraints).is_none() {
            symbols
                .iter()
                .for_each(|&symbol| self.features.algebra.of_mut(symbol).forget(coordinate));
            return;
        }
        self.make_sure(symbols, coordinate);
    }

    /// Marks results as sure if they hold in every outcome, so that they may be multiplied.
    fn make_sure(&mut self, symbols: &[SymbolId], coordinate: usize) {
        for &symbol in symbols {
            self.features.algebra.of_mut(symbol).sure_at.push(coordinate);
        }
        if self.solve_coordinate(symbols, coordinate, Constraints::default()).is_none() {
            for &symbol in symbols {
                self.features.algebra.of_mut(symbol).sure_at.retain(|&j| j != coordinate);
            }
        }
    }
}
