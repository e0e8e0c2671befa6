//! Why a search found no upper bound, and what the user can do about it.
//!
//! Nothing here changes an answer. Each bound that it reports has passed the checker, and each cause
//! is a guess.

mod advice;
mod cause;
mod full_rewriting;
mod functions;
mod loops;
mod missing_case;
mod open;
mod probe;
mod result_size;
mod settings;

use std::time::Duration;

use surely_schema::Start;

use crate::budget::End;
use crate::certifier::Stuck;
use crate::ordering::{Scope, by_sat};
use crate::processors::reachability;
use crate::rewriting::{Rule, System, Term};
use crate::session::{Outcome, Request};
use crate::strategy::MOST_ADPS;
pub use advice::{Advice, Change};
pub use cause::Cause;
pub use functions::Function;
use open::Origins;
use probe::Prober;

/// A larger system gets its open rules and the limits that it met, but no analysis.
const MOST_RULES: usize = 1_000;
const MOST_NODES: usize = 20_000;

/// Rules are numbered as in the problem file.
#[derive(Default)]
pub struct Diagnosis {
    /// The rules that stayed open, in ascending order.
    pub open: Vec<usize>,
    /// The functions that were tried on their own, callees first.
    pub functions: Vec<Function>,
    pub causes: Vec<Cause>,
    pub advice: Vec<Advice>,
    /// Whether the timeout, the memory limit or a signal ended the further searches.
    pub is_cut_short: bool,
}

/// Whether an outcome leaves termination open, and so has a diagnosis.
pub fn is_due(outcome: &Outcome) -> bool {
    outcome.best.is_none() || outcome.answer().is_only_lower_bound()
}

/// The open rules, and the causes that need no further search. It has no advice.
pub fn without_searching(request: &Request, outcome: &Outcome) -> Diagnosis {
    let system = System::new(&request.subject);
    let stuck = outcome.stuck.as_deref();
    examine(&system, request, outcome, stuck, false, &mut Prober::new(request, false))
}

/// The whole diagnosis, from short searches that end by the request's deadline.
pub fn with_advice(request: &Request, outcome: &Outcome, timeout: Duration) -> Diagnosis {
    let system = System::new(&request.subject);
    let mut prober = Prober::new(request, outcome.end == End::Finished && is_small(&system));
    let weaker = settings::try_weaker(&request.subject, &mut prober);
    // Where ADPs do not apply, what is open even under innermost rewriting says the most.
    let stuck = outcome.stuck.as_deref().or(weaker.stuck.as_deref());
    let basic_start_helps = weaker.advice.iter().any(|one| one.changes == [Change::BasicStart]);
    let mut diagnosis = examine(&system, request, outcome, stuck, basic_start_helps, &mut prober);
    diagnosis.advice = weaker.advice;
    if !basic_start_helps {
        diagnosis.advice.extend(advice::entry(&system, &diagnosis.functions));
    }
    diagnosis.advice.extend(advice::more_resources(request, timeout, &diagnosis.causes));
    diagnosis
}

fn examine(
    system: &System,
    request: &Request,
    outcome: &Outcome,
    stuck: Option<&Stuck>,
    basic_start_helps: bool,
    prober: &mut Prober,
) -> Diagnosis {
    let origins = Origins::new(system);
    let mut open = stuck.map_or(vec![], |stuck| origins.of_counted(stuck));
    let open_from_basic_terms = if basic_start_helps { &[][..] } else { &open };
    let functions = functions::try_each(system, &request.subject, open_from_basic_terms, prober);
    let mut causes = limits(request, outcome);
    let is_whole_system_open = stuck.is_none() && outcome.end == End::Finished;
    if is_small(system) {
        let live = reachability::apply(system).map_or_else(|| system.clone(), |(_, live)| live);
        if system.is_full() && outcome.stuck.is_none() {
            causes.extend(full_rewriting::obstacles(&live, &origins));
        }
        if let Some(stuck) = stuck {
            causes.extend(loops::causes(stuck, &origins, &functions, &request.subject, prober));
        }
        if is_whole_system_open {
            open = origins.of_rules(&live, 0..live.rules.len());
        }
    } else if is_whole_system_open {
        open = (0..system.rules.len()).collect();
    }
    if is_whole_system_open && system.setting.start == Start::Basic {
        let unproved = open.iter().copied().filter(|&rule| {
            functions::bound_of(&functions, system.rules[rule].lhs.root()).is_none()
        });
        open = unproved.collect();
    }
    Diagnosis { open, functions, causes, advice: vec![], is_cut_short: prober.is_cut_short }
}

fn is_small(system: &System) -> bool {
    let nodes = |rule: &Rule| rule.lhs.size() + rule.right_sides().map(Term::size).sum::<usize>();
    system.rules.len() <= MOST_RULES && system.rules.iter().map(nodes).sum::<usize>() <= MOST_NODES
}

/// The limits that the search met.
fn limits(request: &Request, outcome: &Outcome) -> Vec<Cause> {
    let mut causes = Vec::new();
    match outcome.end {
        End::Timeout => causes.push(Cause::Timeout),
        End::Memory => causes.push(Cause::Memory),
        End::Finished if request.effort == 0 => causes.push(Cause::LowEffort),
        End::Finished | End::Interrupt | End::Crash => {}
    }
    if outcome.had_too_large_proof {
        causes.push(Cause::ProofTooLarge);
    }
    let (adps, symbols) = match outcome.stuck.as_deref() {
        Some(Stuck { system, problem }) => {
            (problem.adps.len(), Scope::new(system, problem).symbols.len())
        }
        None => (0, request.subject.problem.symbols.len()),
    };
    if adps >= MOST_ADPS {
        causes.push(Cause::Cap { counted: "rules", count: adps, cap: MOST_ADPS });
    } else if symbols > by_sat::MOST_SYMBOLS {
        causes.push(Cause::Cap { counted: "symbols", count: symbols, cap: by_sat::MOST_SYMBOLS });
    }
    causes
}
