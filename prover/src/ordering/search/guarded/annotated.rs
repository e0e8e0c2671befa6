//! The annotated values: a template for each loop, and a formula for what lies between the loops.

use super::Search;
use super::basis::{Basis, pattern_conditions, weight};
use super::clause::Clause;
use super::condition::Condition;
use super::flow::{Flow, Node};
use crate::number::Q;
use crate::ordering::encoding::template::with_unknowns;
use crate::ordering::encoding::{Encoder, View};
use crate::ordering::form::{Form, Monomial};
use crate::rewriting::{Question, State};
use crate::solvers::{Constraints, Expression, Row, cases};

/// A derived value with more monomials is given up.
const LARGEST_DERIVED: usize = 6_000;

impl Search<'_> {
    pub(super) fn flow_of_adps(&self) -> Option<Flow> {
        let (scope, problem) = (self.scope, self.scope.problem);
        let matters = |n: &usize| {
            problem.question == Question::Cost || problem.adps[*n].state == State::Counted
        };
        let clauses = (0..problem.adps.len())
            .filter(matters)
            .map(|n| Clause::of_adp(n, scope, &self.features));
        let may_derive = |clauses: &[Clause], is_exact: bool| {
            let calling = Vec::from_iter(clauses.iter().filter(|clause| !clause.calls.is_empty()));
            // Where a test is only estimated, the values of all clauses would add up.
            calling.len() < 2 || is_exact && super::are_exclusive(calling.into_iter())
        };
        Flow::new(clauses.collect::<Option<_>>()?, scope, &self.features, may_derive)
    }

    /// The conditions at which the value of a loop may jump.
    fn tests(&self, node: &Node) -> Vec<Condition> {
        if !node.relevant.is_empty() {
            return node.tested.iter().cloned().collect();
        }
        // Two counters that run down together take as long as the smaller.
        let suggested = pattern_conditions(&node.clauses, &self.features).into_iter();
        suggested.filter(|condition| condition.slopes.len() > 1).take(1).collect()
    }

    pub(super) fn has_tests(&self, flow: &Flow) -> bool {
        flow.nodes
            .iter()
            .any(|(&symbol, node)| !flow.is_derived(symbol) && !self.tests(node).is_empty())
    }

    /// Finds the annotated values, and returns the strict ADPs.
    pub(super) fn annotate(&mut self, flow: &Flow, has_tests: bool) -> Option<Vec<usize>> {
        let mut constraints = Constraints::default();
        for (&symbol, node) in flow.nodes.iter().filter(|(symbol, _)| !flow.is_derived(**symbol)) {
            let features = &self.features;
            let mut basis = Basis::new(symbol, &node.clauses, self.scope, features)
                .with_distances(&node.relevant, features);
            if has_tests {
                basis = basis.with_tests(&self.tests(node), features);
            }
            let monomials = basis.monomials(self.options.degree);
            let template =
                with_unknowns(monomials, &mut constraints.circuit, |m| weight(m, features).isqrt());
            self.features.algebra.of_mut(symbol).annotated = template;
        }
        for &symbol in &flow.derived {
            let value = self.derive_annotated(&flow.nodes[&symbol], &mut constraints)?;
            self.features.algebra.of_mut(symbol).annotated = value;
        }
        let mut encoder = Encoder::new(self.scope, &self.features.algebra, &mut constraints);
        let mut clauses = flow.nodes.values().flat_map(|node| &node.clauses);
        let encoded = clauses.try_for_each(|clause| {
            let holds_as_derived = flow.is_derived(clause.root()) && !self.is_by_branch(clause);
            if holds_as_derived { Some(()) } else { encoder.adp(clause.number) }
        });
        let encoded = encoded.and_then(|()| encoder.price());
        let analyses = encoder.analyses;
        self.allowance.pay_for_encoding(&constraints);
        let solution = encoded.and_then(|()| cases::solve(&mut constraints, self.allowance))?;
        for &symbol in flow.nodes.keys() {
            let annotated = &mut self.features.algebra.of_mut(symbol).annotated;
            *annotated = annotated.solved(&solution.values);
        }
        self.features.algebra.analyses.extend(analyses);
        (!solution.owners.is_empty() || self.scope.is_priced()).then_some(solution.owners)
    }

    /// Whether a single branch makes the ADP strict, so that its mean does not tell.
    fn is_by_branch(&self, clause: &Clause) -> bool {
        let rule = &self.scope.system.rules[self.scope.problem.adps[clause.number].rule];
        self.scope.problem.question == Question::AlmostSure && rule.is_probabilistic()
    }

    /// The sum over the ADPs of their calls and a gap, each switched on by its patterns.
    fn derive_annotated(&self, node: &Node, constraints: &mut Constraints) -> Option<Form> {
        let (algebra, mut sum) = (&self.features.algebra, Form::default());
        for clause in &node.clauses {
            let adp = &self.scope.problem.adps[clause.number];
            let mut value = self.gap(clause, node, constraints);
            let mut encoder = Encoder::new(self.scope, algebra, constraints);
            encoder.enter(clause.over_arguments());
            for call in &adp.calls {
                let called = encoder.apply(
                    &algebra.of(call.term.root()).annotated,
                    &call.term,
                    View::RIGHT,
                )?;
                encoder.forbid(&called.invalid, None);
                let probability = match self.scope.problem.question {
                    Question::Certain => &Q::ONE,
                    _ => &self.scope.system.rules[adp.rule].branches[call.branch].0,
                };
                value.add(&called.form, probability);
            }
            let switch = Form::of_product(clause.tests(self.scope, &self.features, |_| true));
            sum.add(&switch.multiply(&value, &mut constraints.circuit), &Q::ONE);
        }
        (sum.0.len() <= LARGEST_DERIVED).then_some(sum)
    }

    /// What a derived ADP has beyond its calls.
    fn gap(&self, clause: &Clause, node: &Node, constraints: &mut Constraints) -> Form {
        if self.scope.is_priced() {
            let rule = self.scope.problem.adps[clause.number].rule;
            return Form::constant(self.scope.system.rules[rule].cost.clone());
        }
        if self.is_by_branch(clause) {
            // A branch has to drop also where the callers' guards fail, and all values are flat.
            let tests = Basis::of_factors([]).with_tests(&node.relevant, &self.features);
            return with_unknowns(tests.monomials(0), &mut constraints.circuit, |_| 1);
        }
        if self.scope.problem.adps[clause.number].state != State::Counted {
            return Form::default();
        }
        let (gap, candidate) = (
            Expression::from(constraints.circuit.unknown(1)),
            constraints.candidate(clause.number),
        );
        constraints.push(Row::new(gap.clone(), Some(candidate)));
        Form::monomial(Monomial::new(), gap)
    }
}
