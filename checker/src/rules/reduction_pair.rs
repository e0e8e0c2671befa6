//! `reduction-pair`: if no step increases the expected sum of the values of all calls, then the
//! value at the start bounds the steps that decrease it by a constant.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use num_traits::{One, Zero};
use surely_schema::proof::{self, Inequality};
use surely_schema::{Bound, Start, SymbolId};

use super::canonical_adps::calls_at_start;
use crate::interpretation::Interpretation;
use crate::interpretation::cases::Case;
use crate::interpretation::growth::{Growth, times};
use crate::interpretation::value::{End, Evaluator};
use crate::polynomial::{Polynomial, Rational};
use crate::rewriting::adp::{Question, State, Subproblem};
use crate::rewriting::system::{System, root};
use crate::rewriting::term::Term;
use crate::trace::Subject;
use crate::verdict::{Check, pick};

pub fn check(
    system: &System,
    problem: &mut Subproblem,
    given: &proof::Interpretation,
    strict: &[usize],
) -> Check<Bound> {
    strict.iter().try_for_each(|&number| pick(&problem.adps, number, "ADP").map(drop))?;
    let strict: HashSet<_> = strict.iter().copied().collect();
    let interpretation = valid(system, problem, given)?;
    let (mut at_start, is_plain) = (Vec::new(), given.fits_version_1());
    for (number, adp) in problem.adps.iter().enumerate() {
        if problem.question == Question::Cost || adp.state == State::Counted {
            let gap =
                if strict.contains(&number) { Gap::Positive } else { Gap::Of(Rational::zero()) };
            let mut left = decreases(&interpretation, problem, number, gap)?;
            if !is_plain {
                // That was a lower bound, in one case.
                left = annotated(&interpretation, &adp.lhs, &Case::of_all(&adp.lhs), End::Upper)?;
            }
            at_start.extend(system.is_start(&adp.lhs).then_some(left));
        }
    }
    strict.into_iter().for_each(|number| problem.adps[number].state = State::Bounded);
    match system.setting.start {
        _ if problem.question != Question::Cost => Ok(Bound::CONSTANT),
        Start::Basic => from_basic_terms(&interpretation, &at_start),
        Start::All => from_all_terms(&interpretation),
    }
}

/// Reads an interpretation, and checks all that it says about the values of terms.
pub fn valid<'a>(
    system: &'a System,
    problem: &Subproblem,
    given: &'a proof::Interpretation,
) -> Check<Interpretation<'a>> {
    let interpretation = Interpretation::read(given, system)?;
    normal_forms_have_shapes(&interpretation)?;
    for &symbol in interpretation.listed.keys().filter(|symbol| system.defined.contains(symbol)) {
        system.work.spend(given.dimension * system.rules_of(symbol).len(), "the interpretation")?;
        result_covers_stuck_calls(&interpretation, symbol)?;
        for number in system.rules_of(symbol).iter().filter(|rule| problem.usable.contains(rule)) {
            interpretation.orient(*number, false)?;
        }
    }
    let is_about_runs = problem.question == Question::AlmostSure;
    require!(given.joints.is_empty() || !is_about_runs, "a joint bound says nothing during a run");
    interpretation.joint_bounds_hold(problem)?;
    Ok(interpretation)
}

/// Variables have a shape, and every symbol maps normal forms with shapes to one with a shape.
fn normal_forms_have_shapes(interpretation: &Interpretation) -> Check {
    let Interpretation { system, shapes, listed, dimension, .. } = interpretation;
    let Some(first) = shapes.0.first() else { return Ok(()) };
    let has_shape = |value: &[Polynomial]| shapes.contain(value, system.work);
    let variable = first.iter().map(|map| map.compose(system.work, |_| Ok(Polynomial::default())));
    require!(has_shape(&variable.collect::<Check<Vec<_>>>()?)?, "variables have no shape");
    require!(
        listed.len() == system.symbols.len()
            || has_shape(&vec![Polynomial::default(); *dimension])?,
        "zero, the value of the symbols that are not listed, has no shape"
    );
    for (&symbol, meaning) in listed {
        let keeps = shapes.always(meaning.data.clone(), &has_shape, system.work)?;
        require!(keeps, "a normal form with root {} has no shape", system.name(symbol));
    }
    Ok(())
}

/// A call that no rule rewrites is its own result. Under full rewriting, any call may wait.
fn result_covers_stuck_calls(interpretation: &Interpretation, symbol: SymbolId) -> Check {
    let (system, meaning) = (interpretation.system, interpretation.of(symbol));
    for &number in system.rules_of(symbol) {
        let arguments = &system.rules[number].lhs.arguments;
        system.work.spend(arguments.len(), "the interpretation")?;
        let variables: HashSet<_> = arguments.iter().filter_map(|term| term.variable()).collect();
        if variables.len() == arguments.len() && !system.is_full() {
            return Ok(());
        }
    }
    for (result, data) in meaning.result.iter().zip(&meaning.data) {
        if let Some(result) = result.as_ref().filter(|&result| !data.0.is_empty() && result != data)
        {
            let result = interpretation.without_atoms(symbol, result, End::Lower)?;
            let data = interpretation.without_atoms(symbol, data, End::Upper)?;
            let everywhere = (&Subject::Stuck(symbol), &Case::default());
            interpretation.compare([&result, &data], false, everywhere)?;
        }
    }
    Ok(())
}

/// A bound on the annotated value of a left side.
fn annotated(by: &Interpretation, lhs: &Term, case: &Case, end: End) -> Check<Polynomial> {
    let value = Evaluator::of_normal_forms(by, case).apply(&by.of(root(lhs)).annotated, lhs, end);
    Ok(value?.polynomial)
}

/// By how much an ADP has to decrease.
#[derive(PartialEq)]
pub enum Gap {
    Positive,
    Of(Rational),
}

/// Checks that an ADP decreases, and returns the value of its left side in the last case.
pub fn decreases(
    interpretation: &Interpretation,
    problem: &Subproblem,
    number: usize,
    gap: Gap,
) -> Check<Polynomial> {
    let (system, adp) = (interpretation.system, &problem.adps[number]);
    let (one, branches) = (Rational::one(), &system.rules[adp.rule].branches);
    let (strict, is_certain) = (gap == Gap::Positive, problem.question == Question::Certain);
    let by_branch = strict && problem.question == Question::AlmostSure;
    let qualifies = match by_branch {
        true if problem.usable.contains(&adp.rule) => {
            interpretation.qualifying_branches(adp.rule)?
        }
        true => vec![true; branches.len()],
        false => vec![],
    };
    let calls: Vec<Term> = adp.calls.iter().map(|call| call.term.clone()).collect();
    let mut left = Polynomial::default();
    for case in interpretation.cases(Inequality::Adp(number), &adp.lhs, &calls)? {
        left = annotated(interpretation, &adp.lhs, &case, End::Lower)?;
        let mut evaluator = Evaluator::of_results(interpretation, &case);
        let (mut right, mut sums) = (Polynomial::default(), BTreeMap::<_, Polynomial>::new());
        if let Gap::Of(cost) = &gap {
            right.add_monomial(vec![], cost.clone(), system.work)?;
        }
        for call in &adp.calls {
            let annotated = &interpretation.of(root(&call.term)).annotated;
            let value = evaluator.apply(annotated, &call.term, End::Upper)?.needed()?;
            let shown = || system.show_call(&call.term);
            require!(value.is_sure() || !is_certain, "{} has a random value", shown());
            let probability = if is_certain { &one } else { &branches[call.branch].0 };
            right.add(&value.polynomial, probability, system.work)?;
            if by_branch {
                sums.entry(call.branch).or_default().add(&value.polynomial, &one, system.work)?;
            }
        }
        let place = (&Subject::Adp(number), &case);
        interpretation.compare([&left, &right], strict && !by_branch, place)?;
        if by_branch {
            let sums = (0..branches.len()).map(|branch| sums.remove(&branch).unwrap_or_default());
            let sides = (left.clone(), sums.collect());
            interpretation.some_branch_decreases(&qualifies, &sides, place)?;
        }
    }
    Ok(left)
}

/// The growth of the left sides that a basic term can match.
fn from_basic_terms(interpretation: &Interpretation, left_sides: &[Polynomial]) -> Check<Bound> {
    let growth = interpretation.growth_of_constructor_terms()?;
    Ok(left_sides.iter().map(|left| growth.of(left)).fold(Bound::CONSTANT, Bound::max))
}

/// The growth of the sum over all calls of an arbitrary term, whose arguments hold any symbols.
fn from_all_terms(interpretation: &Interpretation) -> Check<Bound> {
    let system = interpretation.system;
    let plain = |symbol, of: &Polynomial| interpretation.without_atoms(symbol, of, End::Upper);
    let annotated = interpretation.listed.iter().map(|(&f, meaning)| plain(f, &meaning.annotated));
    let annotated = annotated.collect::<Check<Vec<_>>>()?;
    let mut symbols = vec![Vec::new(); interpretation.dimension];
    let coordinates = |polynomial: &Polynomial| -> BTreeSet<usize> {
        polynomial.factors().map(|x| x.coordinate as usize).collect()
    };
    let mut open: BTreeSet<usize> = annotated.iter().flat_map(coordinates).collect();
    let mut sure = true;
    while let Some(j) = open.pop_first() {
        system.work.spend(4 * system.symbols.len(), "the interpretation")?;
        for (symbol, _) in system.signature() {
            let meaning = interpretation.of(symbol);
            let name = || system.name(symbol);
            let unbounded =
                || format!("start terms may hold {}, whose coordinate {j} has no bound", name());
            let result = plain(symbol, meaning.result[j].as_ref().ok_or_else(unbounded)?)?;
            let read = coordinates(&result);
            symbols[j].push(result);
            open.extend(read.into_iter().filter(|&k| symbols[k].is_empty()));
            sure &= meaning.sure[j];
        }
    }
    let multilinear = symbols.iter().flatten().chain(&annotated).all(|p| p.is_multilinear());
    let keeps_means = sure || multilinear;
    require!(keeps_means, "start terms may hold a random argument that is not read linearly");
    let growth = Growth::new(&symbols, |_| false);
    let each = annotated.iter().map(|value| growth.of(value)).fold(Bound::CONSTANT, Bound::max);
    Ok(times(each, calls_at_start(system)))
}
