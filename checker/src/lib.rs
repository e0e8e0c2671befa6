//! Replays a Surely certificate with exact arithmetic. It searches for nothing and believes no field.
//!
//! Call these functions on a stack of `surely_schema::limits::STACK_BYTES`.

#[macro_use]
mod verdict;

mod cost_bound;
mod disproof;
mod interpretation;
mod lower_bound;
mod polynomial;
mod replay;
mod rewriting;
mod rules;
#[doc(hidden)]
pub mod trace;

use surely_schema::{Answer, Bound, Certificate, Goal, Lower, Number, Term, Upper};

use replay::Replay;
use rewriting::adp::Question;
use rewriting::system::System;
#[doc(hidden)]
pub use trace::{Entry, Rewriting, Trace};
pub use verdict::Rejection;
use verdict::{Check, Work};

/// Checks that the certificate proves its claim about its problem.
pub fn check(certificate: &Certificate) -> Result<(), Rejection> {
    replay(certificate, None, None).map(drop)
}

/// Checks like [`check`], and returns the bound that the certificate gives on the expected cost of
/// a term without variables.
pub fn cost(certificate: &Certificate, term: &Term) -> Result<Number, Rejection> {
    let lacking = || Rejection::at("claim", "claim")("the certificate bounds no number".into());
    replay(certificate, Some(term), None)?.ok_or_else(lacking)
}

/// Checks like [`check`], and returns what was derived on the way.
#[doc(hidden)]
pub fn explain(certificate: &Certificate) -> Result<Trace, Rejection> {
    let mut trace = Trace::default();
    replay(certificate, None, Some(&mut trace)).map(|_| trace)
}

/// Returns the bound on the cost of `term`, if there is a term and a `cost_bound`.
fn replay(
    certificate: &Certificate,
    term: Option<&Term>,
    mut trace: Option<&mut Trace>,
) -> Result<Option<Number>, Rejection> {
    let Certificate { problem, claim, proof, disproof, lower_bound, .. } = certificate;
    let at_claim = || Rejection::at("claim", "claim");
    is_well_formed(certificate).map_err(at_claim())?;
    let branches = problem.rules.iter().flat_map(|rule| &rule.branches).map(|branch| &branch.term);
    let terms = problem.rules.iter().map(|rule| &rule.lhs).chain(branches);
    let work = Work::for_problem(terms.map(|term| term.0.len()).sum(), certificate.version());
    let system = || System::new(certificate, &work).map_err(Rejection::at("problem", "problem"));
    if let Some(given) = &certificate.cost_bound {
        let system = system()?;
        if let Some(trace) = trace {
            trace.rules = system.rules.clone();
        }
        let value = cost_bound::check(system, given, term);
        return Ok(value.map_err(Rejection::at("cost_bound", "cost-bound"))?.map(Number));
    }
    if let Some(claimed) = claim.lower {
        let mut system = system()?;
        if let Some(trace) = &mut trace {
            trace.rules = system.rules.clone();
        }
        let trees = trace.as_mut().map(|trace| &mut trace.trees);
        let (evidence, shown) = match (disproof, lower_bound) {
            (Some(given), None) => ("disproof", disproof::check(&mut system, given, trees)?),
            (None, Some(given)) => ("lower bound", lower_bound::check(system, given, trees)?),
            (None, None) => return Err(at_claim()("the lower side has no disproof".into())),
            _ => return Err(at_claim()("there is a disproof and a lower bound".into())),
        };
        if !shown.implies(claimed) {
            return Err(at_claim()(format!("the {evidence} gives {shown}, not {claimed}")));
        }
    }
    let Some(upper) = claim.upper else { return Ok(None) };
    let question = if upper == Upper::Ast { Question::AlmostSure } else { Question::Cost };
    let mut replay = Replay { system: system()?, bound: Bound::CONSTANT, question, trace };
    replay.system.log.room.set(if replay.trace.is_some() { trace::ROOM } else { 0 });
    replay.solve(None, proof, "proof")?;
    if let Some(trace) = replay.trace {
        trace.symbols = replay.system.symbols;
    }
    follows(upper, replay.bound).map(|()| None).map_err(at_claim())
}

/// The claim speaks the language of its goal, and there is evidence for just the sides it has.
fn is_well_formed(certificate: &Certificate) -> Check {
    let (claim, goal) = (certificate.claim, certificate.setting.goal);
    let fits = |is_about_cost: bool| is_about_cost == (goal == Goal::Complexity);
    let lower =
        claim.lower.is_none_or(|lower| fits(!matches!(lower, Lower::NotSast | Lower::NotAst)));
    let upper = claim.upper.is_none_or(|upper| fits(matches!(upper, Upper::Bound(_))));
    let is_empty = claim == Answer::default();
    let is_claim = if certificate.cost_bound.is_some() { fits(true) } else { !is_empty };
    require!(lower && upper && is_claim, "{claim} is no claim for the goal {goal}");
    require!(is_empty || certificate.cost_bound.is_none(), "a cost bound supports no {claim}");
    let has_evidence = certificate.disproof.is_some() || certificate.lower_bound.is_some();
    require!(claim.lower.is_some() || !has_evidence, "the disproof supports no claim");
    require!(claim.upper.is_some() || certificate.proof.is_empty(), "the proof supports no claim");
    Ok(())
}

fn follows(claimed: Upper, proved: Bound) -> Check {
    require!(Upper::Bound(proved).implies(claimed), "the proof gives {proved}, not {claimed}");
    Ok(())
}
