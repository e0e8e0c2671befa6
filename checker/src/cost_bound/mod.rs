//! `cost-bound`: if the value of each call pays for its step and for the calls that the step
//! makes, then it bounds the expected cost.

mod table;

use std::collections::HashSet;

use surely_schema::{cost::CostBound, proof::Step};

use crate::interpretation::cases::Case;
use crate::interpretation::value::{End, Evaluator};
use crate::polynomial::Rational;
use crate::rewriting::adp::Question;
use crate::rewriting::system::{System, root};
use crate::rewriting::term::{Term, nodes, variables};
use crate::rules::reduction_pair::{self, Gap};
use crate::rules::{canonical_adps, inlining, to_innermost};
use crate::verdict::{Check, pick};
use table::Table;

/// Checks the evidence, and returns the least bound that it gives on the cost of a term.
pub fn check(
    mut system: System,
    given: &CostBound,
    term: Option<&surely_schema::Term>,
) -> Check<Option<Rational>> {
    let term = term.map(|term| start(&system, term)).transpose()?;
    for step in &given.steps {
        system.pay_for_pass()?;
        match step {
            Step::ToInnermost { active, choosing } => {
                to_innermost::check(&mut system, active, choosing)?;
            }
            Step::Inlining { rule, branch, position } => {
                inlining::check(&mut system, (*rule, *branch), position)?;
            }
            _ => return Err(format!("{} may lower a cost", step.name())),
        }
    }
    given
        .functions
        .iter()
        .try_for_each(|f| pick(&system.symbols, f.index(), "symbol").map(drop))?;
    let is_covered = {
        let functions = HashSet::<_>::from_iter(&given.functions);
        move |call: &Term| functions.contains(&root(call))
    };
    let mut problem = canonical_adps::check(&system, Question::Cost)?;
    problem.adps.retain(|adp| is_covered(&adp.lhs));
    problem.pay_for_pass(&system)?;
    let interpretation = reduction_pair::valid(&system, &problem, &given.interpretation)?;
    for (number, adp) in problem.adps.iter().enumerate() {
        for call in &adp.calls {
            require!(is_covered(&call.term), "{} has no formula", system.show(&call.term));
        }
        let gap = Gap::Of(system.rules[adp.rule].cost.clone());
        reduction_pair::decreases(&interpretation, &problem, number, gap)?;
    }
    let table = Table::check(&system, &given.table)?;
    let Some(term) = &term else { return Ok(None) };
    let (ground, mut sum) = (Case::default(), Some(Rational::default()));
    let mut evaluator = Evaluator::of_results(&interpretation, &ground);
    for call in nodes(term).filter(|node| system.is_call(node)) {
        let value = evaluator.apply(&interpretation.of(root(call)).annotated, call, End::Upper)?;
        let value = value.needed().ok().filter(|_| is_covered(call));
        sum = sum.zip(value).map(|(sum, value)| sum + value.polynomial.constant());
    }
    let least = sum.into_iter().chain(table.cost(term).ok()).min();
    least.map(Some).ok_or_else(|| format!("nothing bounds the cost of {}", system.show(term)))
}

/// Reads a term that the steps keep the cost of.
fn start(system: &System, term: &surely_schema::Term) -> Check<Term> {
    let term = system.read(term)?;
    require!(variables(&term).next().is_none(), "the term has a variable");
    let is_covered = !system.is_full() || system.is_start(&term);
    require!(is_covered, "{} is not a basic start term", system.show(&term));
    Ok(term)
}
