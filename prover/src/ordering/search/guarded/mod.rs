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
mod models;
mod results;

use crate::budget::Budget;
use crate::ordering::algebra::Algebra;
use crate::ordering::encoding::sibling_calls;
use crate::ordering::measures::Features;
use crate::ordering::scope::Scope;
use crate::rewriting::{Question, Term};
use crate::solvers::lp::Allowance;
use clause::Clause;
use models::Model;
pub use models::Models;

/// Larger subproblems are left to the plain templates.
const MOST_SYMBOLS: usize = 80;
const LARGEST_RULE: usize = 400;
/// What the results may cost.
const ALLOWANCE_FOR_RESULTS: usize = 12_000_000;
/// What the annotated values may cost, for each unit of effort.
const ALLOWANCE: usize = 36_000_000;

/// What a search with guards looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Guards {
    degree: u32,
    /// Whether the size of a random result is bounded in every outcome, where it can be.
    is_sure: bool,
    has_joints: bool,
    has_moments: bool,
    /// Whether the values of loops may jump at their conditions from the start.
    has_jumps: bool,
    /// Whether every symbol has a template, even if its rules spell out its value.
    has_only_templates: bool,
}

impl Guards {
    pub const fn of_degree(degree: u32) -> Self {
        Self {
            degree,
            is_sure: false,
            has_joints: false,
            has_moments: false,
            has_jumps: false,
            has_only_templates: false,
        }
    }

    /// For divide and conquer: sure sizes, and bounds on the sum of two.
    pub const fn with_joints(self) -> Self {
        Self { is_sure: true, has_joints: true, ..self }
    }

    /// For random halves: the probabilities of constants, and the mean squares of parts.
    pub const fn with_moments(self) -> Self {
        Self { has_moments: true, ..self }
    }

    /// For a close bound in numbers: a value of its own on each side of a guard.
    pub const fn with_jumps(self) -> Self {
        Self { has_jumps: true, ..self }
    }

    /// For the same where a test is random, so that its cases should not be added up.
    pub const fn with_only_templates(self) -> Self {
        Self { has_only_templates: true, ..self }
    }

    pub fn degree(self) -> u32 {
        self.degree
    }

    fn degree_of_results(self) -> u32 {
        self.degree.clamp(1, 3)
    }
}

struct Search<'a> {
    scope: &'a Scope<'a>,
    allowance: &'a Allowance<'a>,
    options: Guards,
    features: Features,
    is_complete: bool,
}

/// A reduction pair, and the ADPs that decrease strictly under it.
pub fn reduction_pair(
    scope: &Scope,
    mut options: Guards,
    models: &Models,
    effort: usize,
    budget: &Budget,
) -> Option<(Algebra, Vec<usize>)> {
    options.has_joints &= scope.problem.question != Question::AlmostSure;
    if !is_small(scope) || !may_help(scope, options) {
        return None;
    }
    let Model { features, is_complete } = model(scope, options, models, budget)?;
    let allowance = &Allowance::new(effort.saturating_mul(ALLOWANCE), budget);
    let mut search = Search { scope, allowance, options, features, is_complete };
    for adp in &scope.problem.adps {
        search.find_joints(&Vec::from_iter(adp.calls.iter().map(|call| call.term.clone())));
    }
    let has_joints = !search.features.algebra.joints.is_empty();
    if options.is_sure && !has_joints && !search.has_sure_bound_on_random_size() {
        return None;
    }
    let mut flow = search.flow_of_adps()?;
    // The plain templates of a high degree do all that these would, if no condition is known.
    let has_conditions = flow.nodes.values().any(|node| !node.relevant.is_empty());
    if options.degree > 2 && !has_conditions && !has_joints {
        return None;
    }
    if has_joints || options.has_only_templates {
        // A derived value would be the sum of two bounds, and not their joint bound.
        flow.derived.clear();
    }
    let mut strict = search.annotate(&flow, options.has_jumps);
    if strict.is_none() && search.has_tests(&flow) && !scope.is_priced() {
        strict = search.annotate(&flow, true);
    }
    Some((search.features.algebra, strict?))
}

/// The results at the lowest degree that bounds all sizes, or else at that of the options.
fn model(scope: &Scope, options: Guards, models: &Models, budget: &Budget) -> Option<Model> {
    let mut found = None;
    for degree in 1..=options.degree_of_results() {
        let options = Guards { degree, has_jumps: false, has_only_templates: false, ..options };
        let model = models
            .get(scope, options, || (find_model(scope, options, budget), !budget.is_over()))?;
        if found.insert(model).is_complete {
            break;
        }
    }
    found
}

fn find_model(scope: &Scope, options: Guards, budget: &Budget) -> Option<Model> {
    let features = Features::exact(scope, options.has_moments)?;
    let allowance = &Allowance::new(ALLOWANCE_FOR_RESULTS, budget);
    let mut search = Search { scope, allowance, options, features, is_complete: true };
    for recursion in &scope.evaluated {
        search.bound_results(recursion)?;
    }
    Some(Model { features: search.features, is_complete: search.is_complete })
}

impl Search<'_> {
    /// Whether a size that would be bounded in the mean is bounded surely instead.
    fn has_sure_bound_on_random_size(&self) -> bool {
        let mut meanings = self.scope.random.iter().map(|&symbol| self.features.algebra.of(symbol));
        meanings.any(|meaning| {
            meaning.sure_at.iter().any(|&j| meaning.result[j].as_ref() != Some(&meaning.data[j]))
        })
    }
}

fn is_small(scope: &Scope) -> bool {
    let terms = right_sides(scope).concat();
    scope.symbols.len() <= MOST_SYMBOLS
        && scope.problem.adps.len() + scope.problem.usable.len() <= 3 * MOST_SYMBOLS
        && terms.iter().chain(scope.left_sides()).all(|term| term.size() <= LARGEST_RULE)
}

/// The calls of each ADP, and the branches of each usable rule.
fn right_sides(scope: &Scope) -> Vec<Vec<Term>> {
    let rules = scope.problem.usable.iter().map(|&number| &scope.system.rules[number]);
    let calls = scope
        .problem
        .adps
        .iter()
        .map(|adp| adp.calls.iter().map(|call| call.term.clone()).collect());
    calls.chain(rules.map(|rule| rule.right_sides().cloned().collect())).collect()
}

/// Whether the subproblem has what the options are for. A guard is always a call in an argument.
fn may_help(scope: &Scope, options: Guards) -> bool {
    let (system, is_random) = (scope.system, !scope.random.is_empty());
    let has_siblings =
        || right_sides(scope).iter().any(|right| !sibling_calls(system, right).is_empty());
    // A constant cost needs a counter that is compared with a constant.
    let has_limit = || {
        let below =
            scope.problem.adps.iter().flat_map(|adp| adp.call_arguments()).flat_map(Term::subterms);
        let is_numeral = |term: &Term| !term.has_variable() && term.size() > 1;
        below
            .filter(|term| system.is_call(term))
            .any(|call| call.arguments().iter().any(is_numeral))
    };
    // Left sides that mostly match calls belong to an encoding of a strategy, and not to a program.
    let is_program = 2 * scope.nested.len() <= scope.evaluated.concat().len();
    (!scope.evaluated.is_empty() || options.has_jumps)
        && is_program
        && (options.degree > 0 || has_limit())
        && (!options.has_moments || is_random)
        && (!options.is_sure || is_random || has_siblings())
}

/// Whether no two clauses apply to arguments of the same values.
fn are_exclusive<'a>(clauses: impl Iterator<Item = &'a Clause>) -> bool {
    let clauses: Vec<&Clause> = clauses.collect();
    (0..clauses.len()).all(|i| clauses[..i].iter().all(|other| other.excludes(clauses[i])))
}
