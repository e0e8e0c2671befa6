//! The terms that an inequality is about, and the calls among them that a joint bound relates.

use rustc_hash::FxHashSet;
use surely_schema::proof::{Inequality, NamedPair};

use crate::ordering::algebra::{Algebra, Joint};
use crate::ordering::scope::Scope;
use crate::rewriting::{Substitution, System, Term};

/// Larger right sides are not searched for pairs of calls.
const LARGEST_RIGHT_SIDE: usize = 300;

/// A left side with its calls or branches. Its variables are numbered from left to right.
pub struct Terms {
    pub lhs: Term,
    pub right: Vec<Term>,
}

impl Terms {
    /// Nothing, for two rules of a joint bound that never apply together.
    pub fn of(inequality: Inequality, scope: &Scope, algebra: &Algebra) -> Option<Self> {
        let rules = &scope.system.rules;
        match inequality {
            Inequality::Adp(number) => {
                let adp = &scope.problem.adps[number];
                let right = adp.calls.iter().map(|call| call.term.clone()).collect();
                Some(Self { lhs: adp.lhs.clone(), right })
            }
            Inequality::Rule(number, _) => {
                let right = rules[number].right_sides().cloned().collect();
                Some(Self { lhs: rules[number].lhs.clone(), right })
            }
            Inequality::Joint(joint, a, b) => {
                let joint = &algebra.joints[joint];
                let lhs = [rules[a].lhs.clone(), rules[b].lhs.apart()];
                let shared = |side: usize| {
                    let arguments =
                        joint.shared.iter().map(|at| lhs[side].arguments()[at[side]].clone());
                    Term::apply(joint.symbols[0], arguments.collect())
                };
                let unifier = Substitution::unifying(&shared(0), &shared(1))?;
                let lhs = unifier.apply(&both_arguments([&lhs[0], &lhs[1]]));
                let numbering = Substitution::numbering(&lhs);
                let right =
                    rules[a].right_sides().cloned().chain(rules[b].right_sides().map(Term::apart));
                let right = right.map(|term| numbering.apply(&unifier.apply(&term))).collect();
                Some(Self { lhs: numbering.apply(&lhs), right })
            }
        }
    }

    /// The pairs of calls that joint bounds apply to. No call is in two at one coordinate.
    pub(super) fn named_pairs(
        &self,
        system: &System,
        joints: &[Joint],
    ) -> Vec<(NamedPair, [Term; 2])> {
        let (mut pairs, mut taken) = (Vec::new(), FxHashSet::default());
        let siblings = if joints.is_empty() { vec![] } else { sibling_calls(system, &self.right) };
        for (number, joint) in joints.iter().enumerate() {
            for Siblings { places, calls, shared } in &siblings {
                let keys = calls.clone().map(|call| (call, joint.coordinate));
                let applies = calls.each_ref().map(Term::root) == joint.symbols
                    && joint.shared.iter().all(|arguments| shared.contains(arguments));
                if applies && keys.iter().all(|key| !taken.contains(key)) {
                    taken.extend(keys);
                    pairs.push((NamedPair { joint: number, places: *places }, calls.clone()));
                }
            }
        }
        pairs
    }
}

/// A term that holds the arguments of two calls. Its root means nothing.
pub(super) fn both_arguments([first, second]: [&Term; 2]) -> Term {
    Term::apply(first.root(), [first.arguments(), second.arguments()].concat())
}

/// Two different calls that have an argument without calls in common.
pub struct Siblings {
    places: [usize; 2],
    pub calls: [Term; 2],
    pub shared: Vec<[usize; 2]>,
}

/// All siblings among the subterms of a right side, each pair in both orders.
pub fn sibling_calls(system: &System, right: &[Term]) -> Vec<Siblings> {
    if right.iter().map(Term::size).sum::<usize>() > LARGEST_RIGHT_SIDE {
        return vec![];
    }
    let mut seen = FxHashSet::default();
    let subterms = right.iter().flat_map(Term::subterms).enumerate();
    let calls =
        Vec::from_iter(subterms.filter(|(_, term)| system.is_call(term) && seen.insert(*term)));
    let is_data = |term: &Term| term.has_variable() && !term.subterms().any(|t| system.is_call(t));
    let mut siblings = Vec::new();
    for &(first_place, first) in &calls {
        for &(second_place, second) in calls.iter().filter(|(place, _)| *place != first_place) {
            let shared = first.arguments().iter().enumerate().filter_map(|(i, argument)| {
                let k = second.arguments().iter().position(|other| other == argument)?;
                is_data(argument).then_some([i, k])
            });
            let shared: Vec<_> = shared.collect();
            if !shared.is_empty() {
                let calls = [first.clone(), second.clone()];
                siblings.push(Siblings { places: [first_place, second_place], calls, shared });
            }
        }
    }
    siblings
}
