//! The search for a `cost-bound`: a formula for each function, and a table of the calls of a term.

mod formula;
mod samples;
mod table;

use std::collections::BTreeSet;
use std::time::Instant;

use surely_check::Trace;
use surely_schema::cost::{CostBound, Row};
use surely_schema::limits::{FaultKind, TERM_DEPTH};
use surely_schema::{Answer, Certificate, Number, SymbolId, proof::Step};

use crate::budget::Budget;
use crate::graph::components;
use crate::processors::to_innermost;
use crate::rewriting::{System, Term};
use crate::subject::Subject;
use formula::{Finder, Formula};

/// A question about a cost in numbers.
pub struct Request<'a> {
    /// Its goal must be complexity.
    pub subject: &'a Subject,
    /// Where the bound is to be least. Without a term, that is on large arguments.
    pub term: Option<&'a surely_schema::Term>,
    /// Whether to tabulate the calls of the term, if they are few.
    pub wants_table: bool,
    pub effort: u32,
    pub deadline: Instant,
}

/// A certificate that the checker has accepted, in the form in which it read it.
pub struct Found {
    pub certificate: Certificate,
    pub json: String,
    pub trace: Trace,
    /// The checker's bound at the term.
    pub value: Option<Number>,
    /// The bound of the formula alone, if it covers the term.
    pub by_formula: Option<Number>,
}

/// Why there is no formula for some function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    /// Innermost rewriting is not known to be the worst strategy.
    FullRewriting,
    /// The same, as the term is no start term.
    NestedCalls,
    Timeout,
    NoFormula,
}

/// What a search found.
pub struct Outcome {
    /// Without a term, it may cover only some of the functions.
    pub found: Option<Found>,
    /// The functions that were asked for and have no formula, callees first.
    pub open: Vec<SymbolId>,
    pub obstacle: Obstacle,
}

/// Searches until the techniques or the time run out. An error means that the term is too deep.
pub fn search(request: &Request) -> Result<Outcome, String> {
    let given = System::new(request.subject);
    let term = request.term.map(|flat| checked_term(flat, &given)).transpose()?;
    let asked = match &term {
        Some(term) => Vec::from_iter(term.subterms().filter_map(Term::symbol)),
        None => given.signature().filter(|&f| given.is_entry(f)).collect(),
    };
    let needed = recursions(&given, asked);
    let blocked = |obstacle| Ok(Outcome { found: None, open: needed.concat(), obstacle });
    let (steps, system) = match given.is_full().then(|| to_innermost::apply(&given)) {
        None => (vec![], given),
        Some(None) => return blocked(Obstacle::FullRewriting),
        Some(_) if term.as_ref().is_some_and(|term| !given.is_start(term)) => {
            return blocked(Obstacle::NestedCalls);
        }
        Some(Some((step, innermost))) => (vec![step], innermost),
    };
    let budget = Budget::until(request.deadline);
    let finder = Finder::new(&system, request.effort, &budget);
    let search = Search { request, steps, finder };
    let found = match &term {
        Some(term) => search.at_term(&system, term, &needed.concat(), &budget),
        None => search.for_functions(&needed),
    };
    let bound = found.as_ref().and_then(|found| found.certificate.cost_bound.as_ref());
    let mut open = needed.concat();
    open.retain(|f| bound.is_none_or(|bound| !bound.functions.contains(f)));
    let obstacle = if budget.is_over() { Obstacle::Timeout } else { Obstacle::NoFormula };
    Ok(Outcome { found, open, obstacle })
}

/// The term, if the checker can read it.
fn checked_term(flat: &surely_schema::Term, system: &System) -> Result<Term, String> {
    let mut depths: Vec<usize> = Vec::new();
    for node in flat.0.iter().rev() {
        let arity = if let surely_schema::Node::Symbol(f) = node { system.arity(*f) } else { 0 };
        let depth = 1 + depths.drain(depths.len() - arity..).max().unwrap_or(0);
        if depth > TERM_DEPTH {
            return Err(format!(
                "the term's depth exceeds the limit of {TERM_DEPTH}: without --term, the formula \
                 holds for every size"
            ));
        }
        depths.push(depth);
    }
    Ok(Term::from_flat(flat, &system.symbols))
}

/// The functions that some symbols are or call, in groups of mutual recursion, callees first.
fn recursions(system: &System, symbols: Vec<SymbolId>) -> Vec<Vec<SymbolId>> {
    let (mut callees, mut reached) = (vec![Vec::new(); system.symbols.len()], BTreeSet::new());
    for rule in system.rules_below(symbols).into_iter().map(|number| &system.rules[number]) {
        let called = rule.right_sides().flat_map(Term::subterms).filter_map(Term::symbol);
        callees[rule.lhs.root().index()].extend(called.map(SymbolId::index));
        reached.insert(rule.lhs.root().index());
    }
    let groups = components(&callees).into_iter().filter(|group| reached.contains(&group[0]));
    groups.map(|group| group.into_iter().map(|f| SymbolId(f as u32)).collect()).collect()
}

struct Search<'a> {
    request: &'a Request<'a>,
    /// The steps that lead to innermost rewriting.
    steps: Vec<Step>,
    finder: Finder<'a>,
}

impl Search<'_> {
    /// The least bound at a term. The formula covers the other functions too, where that is easy.
    fn at_term(
        &self,
        system: &System,
        term: &Term,
        needed: &[SymbolId],
        budget: &Budget,
    ) -> Option<Found> {
        let rows = self.request.wants_table.then(|| table::of(system, term, budget)).flatten();
        let mut formulas = self.finder.all(needed, Some(term));
        let every = Vec::from_iter(system.signature().filter(|&f| system.is_defined(f)));
        if let Some(best) = formulas.first().filter(|_| every.len() > needed.len()) {
            formulas.splice(..0, self.finder.extended(best, &every, term));
        }
        let (formula, alone) = match self.first_accepted(formulas) {
            Some((formula, found)) => (formula, Some(found)),
            None => (Formula::default(), None),
        };
        // Inlining changes what a call in the table leads to.
        let rows = match formula.unfolded() {
            Some(unfolded) => rows.and_then(|_| table::of(unfolded, term, budget)),
            None => rows,
        };
        let Some(tabulated) = rows.and_then(|rows| self.certify(&formula, rows)) else {
            return alone;
        };
        match alone {
            Some(alone) if alone.value <= tabulated.value => Some(alone),
            _ => Some(Found { by_formula: alone.and_then(|alone| alone.value), ..tabulated }),
        }
    }

    /// A formula for all the functions, or else for as many as can be had, callees first.
    fn for_functions(&self, recursions: &[Vec<SymbolId>]) -> Option<Found> {
        let attempt =
            |functions: &[SymbolId]| self.first_accepted(self.finder.all(functions, None));
        if let Some((_, found)) = attempt(&recursions.concat()) {
            return Some(found);
        }
        let (mut covered, mut best) = (Vec::new(), None);
        for recursion in recursions {
            let more = [&covered[..], recursion].concat();
            let is_new = more.len() < recursions.concat().len();
            if is_new
                && self.finder.is_closed(&more)
                && let Some((_, found)) = attempt(&more)
            {
                (covered, best) = (more, Some(found));
            }
        }
        best
    }

    fn first_accepted(&self, formulas: Vec<Formula>) -> Option<(Formula, Found)> {
        formulas.into_iter().find_map(|formula| {
            let found = self.certify(&formula, vec![])?;
            Some((formula, found))
        })
    }

    /// Checks the very bytes that a user will get.
    fn certify(&self, formula: &Formula, table: Vec<Row>) -> Option<Found> {
        let mut draft = self.request.subject.certificate(Answer::default(), vec![]);
        draft.cost_bound = Some(CostBound {
            steps: [&self.steps[..], formula.steps()].concat(),
            functions: formula.functions.clone(),
            interpretation: formula.interpretation.clone(),
            table,
        });
        let json = draft.in_oldest_version().to_json();
        let checked = Certificate::from_json(json.as_bytes()).and_then(|certificate| {
            let trace = surely_check::explain(&certificate).map_err(|why| why.to_string())?;
            let value = self.request.term.map(|term| surely_check::cost(&certificate, term));
            let value = value.transpose().map_err(|why| why.to_string())?;
            Ok(Found { certificate, json, trace, by_formula: value.clone(), value })
        });
        match checked {
            Ok(found) => Some(found),
            Err(reason) if FaultKind::of(&reason) == FaultKind::TooLarge => None,
            Err(reason) => {
                eprintln!("bug: the checker rejects the prover's bound in numbers: {reason}");
                None
            }
        }
    }
}
