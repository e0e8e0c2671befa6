//! Asks whether the size of a function's result has a polynomial bound, as a question about cost:
//! all rules become free, and a new function walks over the result.

use std::collections::BTreeSet;

use surely_schema::{Bound, Branch, Number, Problem, Rule, Setting, Symbol, SymbolId, Upper};

use super::probe::{Depth, Prober};
use crate::number::Q;
use crate::rewriting::{System, Term};
use crate::subject::Subject;

/// Whether a search for such a bound ran, and found none.
pub fn is_unbounded(subject: &Subject, function: SymbolId, prober: &mut Prober) -> bool {
    let enough = Some(Upper::Bound(Bound::Finite));
    let outcome = prober.run(measuring(subject, function), enough, Depth::Quick);
    outcome.is_some_and(|outcome| outcome.best.is_none())
}

/// `measure(x…) -> walk(function(x…))`, and `walk(c(x…)) -> c(walk(x)…)` for each constructor that
/// the function may build.
fn measuring(subject: &Subject, function: SymbolId) -> Subject {
    let system = System::new(subject);
    let mut problem = subject.problem.clone();
    problem.rules.iter_mut().for_each(|rule| rule.free = true);
    let measure = declare(&mut problem, "measure", system.arity(function));
    let walk = declare(&mut problem, "walk", 1);
    let variables = |symbol| Vec::from_iter((0..system.arity(symbol) as u32).map(Term::var));
    let walked = |term: &Term| Term::apply(walk, vec![term.clone()]);

    let call = Term::apply(function, variables(function));
    problem.rules.push(rule(&Term::apply(measure, variables(function)), &walked(&call)));
    let rules = system.rules_below([function]).into_iter().map(|number| &system.rules[number]);
    let built = rules.flat_map(|rule| rule.right_sides()).flat_map(Term::subterms);
    let constructors: BTreeSet<SymbolId> =
        built.filter(|term| !system.is_call(term)).filter_map(Term::symbol).collect();
    for constructor in constructors {
        let value = Term::apply(constructor, variables(constructor));
        problem.rules.push(rule(&walked(&value), &value.map(walked)));
    }
    let entries = [problem.symbols[measure.index()].name.clone()].into();
    Subject { problem, costs: vec![], setting: Setting::default(), entries }
}

/// Adds a symbol with a name that no other has.
fn declare(problem: &mut Problem, stem: &str, arity: usize) -> SymbolId {
    let mut name = String::from(stem);
    while problem.symbols.iter().any(|symbol| symbol.name == name) {
        name.push('\'');
    }
    problem.symbols.push(Symbol { name, arity });
    SymbolId(problem.symbols.len() as u32 - 1)
}

fn rule(lhs: &Term, rhs: &Term) -> Rule {
    let branch = Branch { probability: Number(Q::ONE.to_big()), term: rhs.to_flat() };
    Rule { lhs: lhs.to_flat(), branches: vec![branch], free: false, variables: vec![] }
}
