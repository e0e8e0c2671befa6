//! Interpretations with atoms, for loops behind guards.
//!
//! The functions in guards get exact results. The conditions that they compute say where the
//! values of loops may bend, and linear programming does the rest.

mod annotated;
mod basis;
mod clause;
mod condition;
mod flow;
mod joints;
mod results;

use crate::budget::Budget;
use crate::ordering::algebra::Algebra;
use crate::ordering::measures::Features;
use crate::ordering::scope::Scope;
use crate::rewriting::{Question, Term};
use crate::solvers::lp::Allowance;
use clause::Clause;

/// Larger subproblems are left to the plain templates.
const MOST_SYMBOLS: usize = 80;
const LARGEST_RULE: usize = 400;

/// What a search with guards looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Guards {
    degree: u32,
    /// Whether the size of a random result is bounded in every outcome, where it can be.
    is_sure: bool,
    has_joints: bool,
    has_moments: bool,
}

impl Guards {
    pub const fn of_degree(degree: u32) -> Self {
        Self { degree, is_sure: false, has_joints: false, has_moments: false }
    }

    /// For divide and conquer: sure sizes, and bounds on the sum of two.
    pub const fn with_joints(self) -> Self {
        Self { is_sure: true, has_joints: true, ..self }
    }

    /// For random halves: the probabilities of constants, and the mean squares of parts.
    pub const fn with_moments(self) -> Self {
        Self { has_moments: true, ..self }
    }

    pub fn degree(self) -> u32 {
        self.degree
    }
}

struct Search<'a> {
    scope: &'a Scope<'a>,
    allowance: &'a Allowance<'a>,
    options: Guards,
    features: Features,
}

/// A reduction pair, and the ADPs that decrease strictly under it.
pub fn reduction_pair(
    scope: &Scope,
    mut options: Guards,
    effort: usize,
    budget: &Budget,
) -> Option<(Algebra, Vec<usize>)> {
    options.has_joints &= scope.problem.question != Question::AlmostSure;
    if !applies(scope, options) {
        return None;
    }
    let allowance = &Allowance::new(effort.saturating_mul(60_000_000), budget);
    let mut search = Search {
        scope,
        allowance,
        options,
        features: Features::exact(scope, options.has_moments)?,
    };
    for recursion in &scope.evaluated {
        search.bound_results(recursion)?;
        if allowance.is_spent() {
            return None;
        }
    }
    for adp in &scope.problem.adps {
        search.find_joints(&Vec::from_iter(adp.calls.iter().map(|call| call.term.clone())));
    }
    let has_joints = !search.features.algebra.joints.is_empty();
    if options.is_sure && !has_joints && scope.random.is_empty() {
        return None;
    }
    let mut flow = search.flow_of_adps()?;
    if has_joints {
        // A derived value would be the sum of two bounds, and not their joint bound.
        flow.derived.clear();
    }
    let strict = search.annotate(&flow, false).or_else(|| search.annotate(&flow, true))?;
    Some((search.features.algebra, strict))
}

/// Without a call in an argument, nothing is computed that a guard could test.
fn applies(scope: &Scope, options: Guards) -> bool {
    let rules = scope.problem.usable.iter().map(|&number| &scope.system.rules[number]);
    let mut terms = rules.flat_map(|rule| rule.right_sides()).chain(scope.left_sides());
    let calls = scope.problem.adps.iter().flat_map(|adp| &adp.calls).map(|call| &call.term);
    let is_small = |term: &Term| term.size() <= LARGEST_RULE;
    let needs_coin = options.has_moments;
    !scope.evaluated.is_empty()
        && scope.symbols.len() <= MOST_SYMBOLS
        && scope.problem.adps.len() + scope.problem.usable.len() <= 3 * MOST_SYMBOLS
        && terms.all(is_small)
        && calls.into_iter().all(is_small)
        && !(needs_coin && scope.random.is_empty())
}

/// Whether no two clauses apply to arguments of the same values.
fn are_exclusive<'a>(clauses: impl Iterator<Item = &'a Clause>) -> bool {
    let clauses: Vec<&Clause> = clauses.collect();
    (0..clauses.len()).all(|i| clauses[..i].iter().all(|other| other.excludes(clauses[i])))
}
