//! Searches for a bound on each function, with that function as the only entry.

use std::collections::BTreeSet;

use surely_schema::{Setting, Start, SymbolId, Upper};

use super::probe::{Depth, Prober};
use crate::graph::{components, explore, reverse};
use crate::rewriting::{System, Term};
use crate::subject::Subject;

const MOST_FUNCTIONS: usize = 40;
/// A thorough search that fails is slow. After this many, the rest are quick.
const MOST_THOROUGH_FAILURES: usize = 2;

pub struct Function {
    pub symbol: SymbolId,
    /// What was certified for its basic terms, under the user's strategy and goal.
    pub bound: Option<Upper>,
}

pub fn bound_of(functions: &[Function], symbol: SymbolId) -> Option<Upper> {
    functions.iter().find(|function| function.symbol == symbol)?.bound
}

/// The functions that the entries reach, callees first. One that reaches an open rule, or a function
/// without a bound, gets only a quick search.
pub fn try_each(
    system: &System,
    subject: &Subject,
    open: &[usize],
    prober: &mut Prober,
) -> Vec<Function> {
    let callees = call_graph(system);
    let callers = reverse(&callees);
    let mut is_doubtful = vec![false; callees.len()];
    let open_roots = open.iter().map(|&rule| system.rules[rule].lhs.root().index());
    explore(&callers, open_roots, &mut is_doubtful);

    let (mut functions, mut failures) = (Vec::new(), 0);
    for symbol in reached(system, &callees).into_iter().take(MOST_FUNCTIONS) {
        let is_promising = !is_doubtful[symbol.index()] && failures < MOST_THOROUGH_FAILURES;
        let depth = if is_promising { Depth::Thorough } else { Depth::Quick };
        let alone = Subject {
            setting: Setting { start: Start::Basic, ..subject.setting },
            entries: [system.symbols[symbol.index()].name.clone()].into(),
            ..subject.clone()
        };
        let Some(outcome) = prober.run(alone, None, depth) else { break };
        let bound = outcome.answer().upper;
        if bound.is_none() {
            failures += usize::from(is_promising);
            explore(&callers, [symbol.index()], &mut is_doubtful);
        }
        functions.push(Function { symbol, bound });
    }
    functions
}

fn call_graph(system: &System) -> Vec<Vec<usize>> {
    let mut callees = vec![BTreeSet::new(); system.symbols.len()];
    for rule in &system.rules {
        let terms = rule.right_sides().flat_map(Term::subterms);
        let called = terms.filter(|term| system.is_call(term)).map(|call| call.root().index());
        callees[rule.lhs.root().index()].extend(called);
    }
    callees.into_iter().map(Vec::from_iter).collect()
}

/// The defined symbols that the entries reach, callees first.
fn reached(system: &System, callees: &[Vec<usize>]) -> Vec<SymbolId> {
    let entries = system.signature().filter(|&f| system.is_defined(f) && system.is_entry(f));
    let mut is_reached = vec![false; callees.len()];
    explore(callees, entries.map(SymbolId::index), &mut is_reached);
    let in_order = components(callees).concat().into_iter().filter(|&f| is_reached[f]);
    in_order.map(|f| SymbolId(f as u32)).collect()
}
