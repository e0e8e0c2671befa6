//! What may be wrong with the cycles of an open subproblem.

use std::collections::BTreeSet;

use surely_schema::proof::Slot;
use surely_schema::{Start, SymbolId, VariableId};

use super::functions::{self, Function};
use super::open::Origins;
use super::probe::Prober;
use super::{Cause, missing_case, result_size};
use crate::certifier::Stuck;
use crate::graph::components;
use crate::processors::dependency_graph::{self, Graph};
use crate::rewriting::{Adp, Question, State, Term};
use crate::subject::Subject;

/// A graph that may have more edges is not looked at.
const MOST_EDGES: usize = 50_000;
const MOST_CYCLES: usize = 4;
/// Of the functions whose results the loops read, this many are looked at.
const MOST_RESULTS: usize = 8;

pub fn causes(
    stuck: &Stuck,
    origins: &Origins,
    functions: &[Function],
    subject: &Subject,
    prober: &mut Prober,
) -> Vec<Cause> {
    let cycles = cycles(stuck);
    let mut causes = Vec::new();
    for cycle in &cycles {
        causes.extend(of_cycle(stuck, cycle, origins, functions, subject.setting.start));
    }
    for ReadResult { call, rule, goes_on_if_stuck } in read_results(stuck, &cycles.concat()) {
        let Some(rule) = origins.of(&stuck.system, rule) else { continue };
        let function = call.root();
        // Termination needs no bound on what a loop starts with.
        let is_about_cost = stuck.problem.question == Question::Cost;
        if is_about_cost && result_size::is_unbounded(subject, function, prober) {
            causes.push(Cause::UnboundedSize { function, rule });
        }
        if goes_on_if_stuck && let Some(call) = missing_case::find(&stuck.system, &call) {
            causes.push(Cause::StuckCall { call, rule });
        }
    }
    causes
}

/// The components of the graph that have a cycle, and an ADP without a bound.
fn cycles(Stuck { system, problem }: &Stuck) -> Vec<Vec<usize>> {
    if dependency_graph::most_edges(system, problem) > MOST_EDGES {
        return vec![];
    }
    let before = Graph::new(system, problem).predecessors;
    let mut cycles = components(&before);
    cycles.retain(|members| members.len() > 1 || before[members[0]].contains(&members[0]));
    cycles.retain(|members| members.iter().any(|&n| problem.adps[n].state != State::Bounded));
    cycles.truncate(MOST_CYCLES);
    cycles
}

/// Blames the cycle itself, unless one of its functions has a bound on its own.
fn of_cycle(
    Stuck { system, problem }: &Stuck,
    cycle: &[usize],
    origins: &Origins,
    functions: &[Function],
    start: Start,
) -> Option<Cause> {
    let members = || cycle.iter().map(|&number| &problem.adps[number]);
    let unbounded = members().filter(|adp| adp.state != State::Bounded);
    let rules = origins.of_rules(system, unbounded.map(|adp| adp.rule));
    if rules.is_empty() {
        return None;
    }
    let roots: BTreeSet<SymbolId> = members().map(|adp| adp.lhs.root()).collect();
    let proved = roots.iter().copied().find(|&f| functions::bound_of(functions, f).is_some());
    let Some(function) = proved else {
        let mut restarts = origins.of_rules(system, members().map(|adp| adp.rule));
        restarts.retain(|rule| !rules.contains(rule));
        return Some(if restarts.is_empty() {
            Cause::NoDecrease { functions: roots.into_iter().collect(), rules }
        } else {
            Cause::Restarts { rules, restarts }
        });
    };
    let enters = |adp: &&Adp| {
        !roots.contains(&adp.lhs.root())
            && adp.calls.iter().any(|call| roots.contains(&call.term.root()))
    };
    let callers = origins.of_rules(system, problem.adps.iter().filter(enters).map(|adp| adp.rule));
    Some(if start == Start::Basic && !callers.is_empty() {
        Cause::LargeArguments { function, callers }
    } else {
        Cause::OtherStarts { function, rules }
    })
}

/// A call that a rule makes in an argument on which a loop depends.
struct ReadResult {
    call: Term,
    rule: usize,
    /// Whether the call lies on a cycle that takes any term in its place.
    goes_on_if_stuck: bool,
}

fn read_results(Stuck { system, problem }: &Stuck, looping: &[usize]) -> Vec<ReadResult> {
    let read = read_slots(&problem.adps, looping);
    let takes_any = |Slot(symbol, position): Slot| {
        let mut left_sides = looping.iter().map(|&number| &problem.adps[number].lhs);
        left_sides.any(|lhs| lhs.root() == symbol && lhs.arguments()[position].variable().is_some())
    };
    let mut results: Vec<ReadResult> = Vec::new();
    for (number, adp) in problem.adps.iter().enumerate() {
        let passed = adp.calls.iter().flat_map(|call| slots(&call.term));
        for (slot, argument) in passed.filter(|(slot, _)| read.contains(slot)) {
            for call in argument.subterms().filter(|term| system.is_call(term)) {
                let is_new = results.iter().all(|result| result.call.root() != call.root());
                if is_new && results.len() < MOST_RESULTS {
                    let goes_on_if_stuck =
                        call == argument && looping.contains(&number) && takes_any(slot);
                    results.push(ReadResult {
                        call: call.clone(),
                        rule: adp.rule,
                        goes_on_if_stuck,
                    });
                }
            }
        }
    }
    results
}

/// The arguments that a looping ADP matches or compares, and those that flow into one.
fn read_slots(adps: &[Adp], looping: &[usize]) -> BTreeSet<Slot> {
    let mut read = BTreeSet::new();
    for lhs in looping.iter().map(|&number| &adps[number].lhs) {
        let compared: BTreeSet<VariableId> = lhs.repeated_variables().collect();
        let is_tested = |pattern: &Term| pattern.variable().is_none_or(|x| compared.contains(&x));
        read.extend(slots(lhs).filter(|(_, pattern)| is_tested(pattern)).map(|(slot, _)| slot));
    }
    loop {
        let known = read.len();
        for adp in adps {
            let passed = adp.calls.iter().flat_map(|call| slots(&call.term));
            let needed = passed.filter(|(slot, _)| read.contains(slot));
            let needed: BTreeSet<_> = needed.flat_map(|(_, term)| term.variables()).collect();
            let sources = slots(&adp.lhs)
                .filter(|(_, pattern)| pattern.variables().any(|x| needed.contains(&x)));
            read.extend(sources.map(|(slot, _)| slot));
        }
        if read.len() == known {
            return read;
        }
    }
}

fn slots(call: &Term) -> impl Iterator<Item = (Slot, &Term)> {
    call.arguments().iter().enumerate().map(|(i, argument)| (Slot(call.root(), i), argument))
}
