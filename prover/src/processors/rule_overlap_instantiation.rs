//! `rule-overlap-instantiation`: split an ADP by the instances in which one of its calls can go on.

use surely_schema::proof::Step;

use crate::rewriting::{Adp, Estimate, Question, Subproblem, Substitution, System, Term};

/// More instances than this cost more than they tell.
const MOST_INSTANCES: usize = 6;

/// Instantiates for the first call that goes on only in a few proper instances.
pub fn apply(system: &System, problem: &mut Subproblem, number: usize) -> Option<Step> {
    // Instances for the redexes in the arguments only prepare a narrowing, which `AST` lacks.
    let may_cap = problem.question == Question::AlmostSure;
    let capped = may_cap.then(|| instantiate(system, problem, number, true)).flatten();
    capped.or_else(|| instantiate(system, problem, number, false))
}

fn instantiate(
    system: &System,
    problem: &mut Subproblem,
    number: usize,
    capped: bool,
) -> Option<Step> {
    let adp = &problem.adps[number];
    let has_redex =
        |call: &Term| Estimate::new(system, problem, &adp.lhs).cap_arguments(call).has_hole();
    if capped && !adp.calls.iter().any(|call| has_redex(&call.term)) {
        return None;
    }
    let needed: Vec<_> = adp
        .calls
        .iter()
        .map(|call| needed_instances(system, problem, adp, &call.term, capped))
        .collect();
    let proper = |instances: &&Vec<Term>| {
        instances.len() <= MOST_INSTANCES
            && !instances.iter().any(Term::has_hole)
            && !covers(instances, &adp.lhs)
    };
    let instances = needed.iter().find(proper)?;
    let is_captured = |call: &usize| needed[*call].iter().all(|lhs| covers(instances, lhs));
    let captured: Vec<usize> = (0..needed.len()).filter(is_captured).collect();
    let added = instances.iter().filter_map(|lhs| Substitution::matching(&adp.lhs, lhs));
    let added: Vec<Adp> = added.map(|by| adp.map(|term| by.apply(term))).collect();
    for &call in captured.iter().rev() {
        problem.adps[number].calls.remove(call);
    }
    problem.adps.extend(added);
    let instances = instances.iter().map(Term::to_flat).collect();
    Some(Step::RuleOverlapInstantiation { adp: number, instances, captured, capped })
}

fn covers(instances: &[Term], lhs: &Term) -> bool {
    instances.iter().any(|general| Substitution::matching(general, lhs).is_some())
}

/// The most general left sides under the narrowing substitutions of a call.
fn needed_instances(
    system: &System,
    problem: &Subproblem,
    adp: &Adp,
    call: &Term,
    capped: bool,
) -> Vec<Term> {
    let mut estimate = Estimate::new(system, problem, &adp.lhs);
    let call = &if capped { estimate.cap_arguments(call) } else { call.clone() };
    let others = problem.adps.iter().filter(|other| other.lhs.head() == call.head());
    let at_root = others.filter_map(|other| estimate.overlap(call, &other.lhs));
    let below =
        call.subterms().skip(1).filter(|_| !capped).flat_map(|term| estimate.rules_at_root(term));
    let mut instances = Vec::new();
    for unifier in at_root.chain(below.map(|(_, unifier)| unifier)) {
        let lhs = unifier.apply(&adp.lhs);
        let lhs = Substitution::numbering(&lhs).apply(&lhs);
        if !covers(&instances, &lhs) {
            instances.retain(|old| Substitution::matching(&lhs, old).is_none());
            instances.push(lhs);
        }
    }
    instances
}
