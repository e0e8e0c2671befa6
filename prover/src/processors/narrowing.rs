//! `narrowing`: rewrite a subterm of a call that is an innermost redex in every instance.

use surely_schema::proof::Step;

use crate::rewriting::{Adp, Estimate, Question, Subproblem, System, Term};

/// Calls beyond this size are left alone.
const LARGEST_CALL: usize = 60;

/// Narrows the first such redex of an ADP.
pub fn apply(system: &System, problem: &mut Subproblem, number: usize) -> Option<Step> {
    if problem.question == Question::AlmostSure {
        return None;
    }
    let adp = problem.adps.get(number)?;
    let small = adp.calls.iter().enumerate().filter(|(_, call)| call.term.size() <= LARGEST_CALL);
    let mut places =
        small.flat_map(|(call, c)| c.term.positions().into_iter().map(move |at| (call, at)));
    let (call, position, mut narrowed) = places.find_map(|(call, (position, redex))| {
        let narrowed = narrow(system, problem, adp, (call, &position), redex)?;
        Some((call, position, narrowed))
    })?;
    problem.adps[number] = narrowed.remove(0);
    problem.adps.extend(narrowed);
    Some(Step::Narrowing { adp: number, call, position })
}

fn narrow(
    system: &System,
    problem: &Subproblem,
    adp: &Adp,
    (call, position): (usize, &[usize]),
    redex: &Term,
) -> Option<Vec<Adp>> {
    if position.is_empty() {
        return None;
    }
    let matching: Vec<usize> = system.matches(redex).map(|(rule, _)| rule).collect();
    let mut estimate = Estimate::new(system, problem, &adp.lhs);
    if matching.is_empty() || estimate.cap_arguments(redex).has_hole() {
        return None;
    }
    let overlaps = estimate.rules_at_root(redex);
    let certain = overlaps.iter().any(|(rule, _)| matching.contains(rule));
    let random = overlaps.iter().any(|&(rule, _)| system.rules[rule].is_probabilistic());
    let is_partial = overlaps.iter().any(|(_, unifier)| unifier.is_partial());
    if !certain || random || is_partial || (overlaps.len() > 1 && !problem.tuples) {
        return None;
    }
    let narrowed = overlaps.into_iter().map(|(rule, unifier)| {
        let mut instance = adp.map(|term| unifier.apply(term));
        let result = unifier.apply(&system.rules[rule].branches[0].1.apart());
        instance.calls[call].term = instance.calls[call].term.replace(position, result);
        instance.renumbered()
    });
    Some(narrowed.collect())
}
