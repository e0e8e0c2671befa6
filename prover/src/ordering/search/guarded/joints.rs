//! Joint bounds for two calls that divide one value between them.

use surely_schema::proof::Inequality;

use super::Search;
use super::basis::{Basis, weight};
use super::clause::Clause;
use crate::ordering::algebra::Joint;
use crate::ordering::encoding::template::with_unknowns;
use crate::ordering::encoding::{Encoder, Terms, sibling_calls};
use crate::ordering::form::{Form, Monomial, factor};
use crate::ordering::measures::Kind;
use crate::rewriting::Term;
use crate::solvers::{Constraints, newton};

const MOST_JOINTS: usize = 8;
const MOST_PAIRS_OF_RULES: usize = 36;

impl Search<'_> {
    /// Tries the bound of one call alone as a bound on both, for the siblings in a right side.
    pub(super) fn find_joints(&mut self, right: &[Term]) {
        if !self.options.has_joints {
            return;
        }
        for mut joint in self.candidates(right) {
            let before = self.features.algebra.joints.len();
            let result =
                self.features.algebra.of(joint.symbols[0]).result[joint.coordinate].clone();
            joint.bound = result.unwrap_or_default();
            let reads = self.features.algebra.atoms.reads(joint.bound.factors());
            let is_shared =
                reads.iter().all(|x| joint.shared.iter().any(|at| at[0] == x.argument as usize));
            if reads.is_empty() || !is_shared || self.is_known(&joint) {
                continue;
            }
            self.features.algebra.joints.push(joint);
            if self
                .find_inner_joints(before)
                .and_then(|()| self.solve_joint(before, Constraints::default()))
                .is_none()
            {
                self.features.algebra.joints.truncate(before);
            }
        }
    }

    /// Siblings whose sizes are surely bounded, but not known exactly. Their bound is still 0.
    fn candidates(&self, right: &[Term]) -> Vec<Joint> {
        let (algebra, mut candidates) = (&self.features.algebra, Vec::new());
        for siblings in sibling_calls(self.scope.system, right) {
            let symbols = siblings.calls.each_ref().map(Term::root);
            let is_nested = siblings.calls[0].subterms().any(|below| *below == siblings.calls[1])
                || siblings.calls[1].subterms().any(|below| *below == siblings.calls[0]);
            if is_nested || self.scope.pairs_of_rules(symbols).len() > MOST_PAIRS_OF_RULES {
                continue;
            }
            for coordinate in
                (0..algebra.dimension).filter(|&j| self.features.kinds[j] == Kind::Size)
            {
                let fits = symbols.iter().map(|&symbol| algebra.of(symbol)).all(|meaning| {
                    let is_bounded =
                        meaning.result[coordinate].as_ref().is_some_and(|result| !result.is_zero());
                    is_bounded && meaning.is_sure(coordinate) && meaning.data[coordinate].is_zero()
                });
                if fits {
                    candidates.push(Joint {
                        symbols,
                        shared: siblings.shared.clone(),
                        coordinate,
                        bound: Form::default(),
                    });
                }
            }
        }
        candidates
    }

    /// Whether there is a joint bound for these symbols in either order, or no room for one.
    fn is_known(&self, joint: &Joint) -> bool {
        let ([f, g], known) = (joint.symbols, &self.features.algebra.joints);
        let is_same = |other: &Joint| {
            other.coordinate == joint.coordinate && [[f, g], [g, f]].contains(&other.symbols)
        };
        known.len() >= MOST_JOINTS || known.iter().any(is_same)
    }

    /// The rules of two filters often hand over to two helpers that branch on a flag each. Their
    /// joint bound depends on the flags, and may assume the outer one.
    fn find_inner_joints(&mut self, outer: usize) -> Option<()> {
        let Joint { symbols, coordinate, .. } = self.features.algebra.joints[outer];
        for [a, b] in self.scope.pairs_of_rules(symbols) {
            let Some(terms) =
                Terms::of(Inequality::Joint(outer, a, b), self.scope, &self.features.algebra)
            else {
                continue;
            };
            for mut joint in self.candidates(&terms.right) {
                if joint.coordinate != coordinate || self.is_known(&joint) {
                    continue;
                }
                let (number, mut constraints) =
                    (self.features.algebra.joints.len(), Constraints::default());
                let monomials = self.joint_basis(&joint)?.monomials(1);
                joint.bound = with_unknowns(monomials, &mut constraints.circuit, |m| {
                    weight(m, &self.features)
                });
                self.features.algebra.joints.push(joint);
                if self.solve_joint(number, constraints).is_none() {
                    self.features.algebra.joints.truncate(number);
                }
            }
        }
        Some(())
    }

    /// The sizes of the first call's arguments, switched by the tags of a rule for each call.
    fn joint_basis(&self, joint: &Joint) -> Option<Basis> {
        let (scope, features, atoms) = (self.scope, &self.features, &self.features.algebra.atoms);
        let (shift, mut switches) = (scope.system.arity(joint.symbols[0]), Vec::new());
        for pair in scope.pairs_of_rules(joint.symbols) {
            let [first, second] = pair.map(|rule| Clause::of_rule(rule, scope, features));
            let (first, mut second) = (first?, second?);
            let mut switch: Monomial = first.tests(scope, features, |kind| kind == Kind::Tag);
            second.ranges.retain(|x, _| features.kinds[x.coordinate as usize] == Kind::Tag);
            for test in second.tests(scope, features, |_| true) {
                let atom = atoms.get(test.atom()?);
                let shifted =
                    atom.plus.minus(&atom.minus).0.into_iter().map(|(monomial, coefficient)| {
                        let moved = monomial
                            .iter()
                            .map(|x| factor(x.argument as usize + shift, x.coordinate as usize));
                        (moved.collect(), coefficient)
                    });
                switch.push(atoms.factor(atom.comparison, &Form(shifted.collect())));
            }
            switches.push(switch);
        }
        let readable = features.readable(scope, joint.symbols[0]).into_iter();
        let sizes = readable.filter(|(_, kind)| *kind == Kind::Size).map(|(x, _)| x);
        Some(Basis::of_factors(sizes).with_switches(&switches))
    }

    /// Solves for the unknowns of a joint bound, if it has any, so that all its rules keep it.
    fn solve_joint(&mut self, number: usize, mut constraints: Constraints) -> Option<()> {
        let mut encoder = Encoder::new(self.scope, &self.features.algebra, &mut constraints);
        let pairs = self.scope.pairs_of_rules(self.features.algebra.joints[number].symbols);
        let encoded = pairs.into_iter().try_for_each(|rules| encoder.joint(number, rules));
        let analyses = encoder.analyses;
        self.allowance.pay_for_encoding(&constraints);
        let solution = encoded.and_then(|()| newton::solve(&constraints, self.allowance))?;
        let joint = &mut self.features.algebra.joints[number];
        joint.bound = joint.bound.solved(&solution.values);
        self.features.algebra.analyses.extend(analyses);
        Some(())
    }
}
