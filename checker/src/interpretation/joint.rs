//! Joint bounds: two calls that share arguments cannot both have a large result.

use num_traits::One;
use surely_schema::proof::Inequality;

use super::cases::Case;
use super::value::{End, Evaluator};
use super::{Interpretation, Joint};
use crate::polynomial::{Polynomial, Rational};
use crate::rewriting::adp::Subproblem;
use crate::rewriting::term::{Head, Term, build, nodes};
use crate::rewriting::unify::{Side, Unifier};
use crate::trace::Subject;
use crate::verdict::Check;

impl Interpretation<'_> {
    /// Checks each joint bound on each pair of usable rules for its symbols.
    pub fn joint_bounds_hold(&self, problem: &Subproblem) -> Check {
        let system = self.system;
        for (number, Joint { given, .. }) in self.joints.iter().enumerate() {
            let [first, second] = given.symbols.map(|symbol| system.rules_of(symbol));
            system.work.spend(4 * (1 + first.len()) * (1 + second.len()), "the joint bounds")?;
            for symbol in given.symbols {
                let is_zero = self.of(symbol).data[given.coordinate as usize].0.is_empty();
                require!(is_zero, "{} has a joint bound, but also data", system.name(symbol));
            }
            for &a in first.iter().filter(|rule| problem.usable.contains(rule)) {
                for &b in second.iter().filter(|rule| problem.usable.contains(rule)) {
                    self.rules_keep(number, [a, b])?;
                }
            }
        }
        Ok(())
    }

    /// Where both rules apply to the shared arguments, any two branches stay within the bound.
    fn rules_keep(&self, number: usize, [a, b]: [usize; 2]) -> Check {
        let (joint, work) = (&self.joints[number], self.system.work);
        let rules = [&self.system.rules[a], &self.system.rules[b]];
        let shared = |side: usize| {
            let arguments =
                joint.given.shared.iter().map(|at| &rules[side].lhs.arguments[at[side]]);
            self.tuple(arguments.cloned().collect(), joint)
        };
        let Some(mut unifier) = Unifier::of(&shared(0)?, &shared(1)?, work)? else { return Ok(()) };
        let (mut arguments, mut right) = (Vec::new(), Vec::new());
        for (side, rule) in [Side::Left, Side::Right].into_iter().zip(rules) {
            arguments.extend(unifier.apply(side, &rule.lhs, work)?.arguments.iter().cloned());
            for (_, branch) in &rule.branches {
                right.push(unifier.apply(side, branch, work)?);
            }
        }
        let lhs = self.tuple(arguments, joint)?;
        for case in self.cases(Inequality::Joint(number, a, b), &lhs, &right)? {
            let bound = (&joint.bound, &joint.atoms[..]);
            let left = Evaluator::of_normal_forms(self, &case).formula(bound, &lhs, End::Lower)?;
            let (mut evaluator, mut values) = (Evaluator::of_results(self, &case), Vec::new());
            for term in &right {
                let value = evaluator.value(term, joint.given.coordinate, End::Upper)?.needed()?;
                require!(value.is_sure(), "joint bound {number} reads a random value");
                values.push(value.polynomial);
            }
            let (firsts, seconds) = values.split_at(rules[0].branches.len());
            let subject = Subject::Joint(number, [a, b], lhs.clone());
            for (first, second) in firsts.iter().flat_map(|x| seconds.iter().map(move |y| (x, y))) {
                work.spend(20 + first.size(), "the joint bounds")?;
                let mut sum = first.clone();
                sum.add(second, &Rational::one(), work)?;
                self.compare([&left.polynomial, &sum], false, (&subject, &case))?;
            }
        }
        Ok(())
    }

    /// Checks that two terms are calls that a joint bound is about.
    pub(super) fn applies(&self, joint: &Joint, terms: [&Term; 2]) -> Check {
        let system = self.system;
        let shown = || terms.map(|term| system.show(term)).join(" and ");
        let has_roots = terms.map(|term| term.symbol()) == joint.given.symbols.map(Some);
        require!(has_roots, "{} are not the calls of their joint bound", shown());
        for &[i, k] in &joint.given.shared {
            let (first, second) = (&terms[0].arguments[i], &terms[1].arguments[k]);
            system.work.spend(2 * first.size, "the joint bounds")?;
            require!(first == second, "{} differ in a shared argument", shown());
            let is_normal = !nodes(first).any(|below| system.is_call(below));
            require!(is_normal, "{} share an argument with a call", shown());
        }
        Ok(())
    }

    /// Whether the named values of two calls add up to more than they can, in all of a case. One
    /// call may have no positive outcome, so the sum must exceed the bound of each alone too.
    pub(super) fn excludes(&self, joint: &Joint, terms: [&Term; 2], case: &Case) -> Check<bool> {
        let (work, coordinate) = (self.system.work, joint.given.coordinate);
        let both = self.tuple([&terms[0].arguments[..], &terms[1].arguments].concat(), joint)?;
        let (mut evaluator, mut sum) = (Evaluator::of_results(self, case), Polynomial::default());
        let mut bounds =
            vec![evaluator.formula((&joint.bound, &joint.atoms), &both, End::Upper)?];
        for term in terms {
            let value = evaluator.value(term, coordinate, End::Upper)?;
            sum.add(&value.polynomial, &Rational::one(), work)?;
            bounds.push(evaluator.result(term, coordinate as usize)?);
        }
        let mut exceeds_all = true;
        for bound in bounds {
            require!(bound.is_sure(), "a named call has no sure bound");
            exceeds_all &= sum.minus(&bound.polynomial, work)?.is_positive();
        }
        Ok(exceeds_all)
    }

    /// A term that only holds arguments. Its root is never read.
    fn tuple(&self, arguments: Vec<Term>, joint: &Joint) -> Check<Term> {
        build(Head::Symbol(joint.given.symbols[0]), arguments, self.system.work)
    }
}
