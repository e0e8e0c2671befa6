//! Many runs from one term, and the trace of the first.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};
use rustc_hash::FxHashMap;
use surely_schema::{Strategy, Term};

use super::heap::{Address, Heap};
use super::machine::{Machine, Scheduler, Step, Stop};
use super::notation::Notation;
use super::program::Program;
use super::statistics::{Costs, Mean};
use super::{innermost, outermost};
use crate::subject::Subject;

const DEFAULT_RUNS: u64 = 1000;
const DEFAULT_STEP_LIMIT: u64 = 10_000_000;
/// Unless their number is given, no run starts after this effort, in steps.
const BUDGET: u64 = 120_000_000;
/// Fewer runs have no standard error.
const LEAST_RUNS: u64 = 2;
/// Unless it is given, the step limit falls once unfinished runs have taken this effort. There is
/// no mean by then, and the other runs only tell how common such runs are.
const PATIENCE: u64 = 40_000_000;
const LEAST_LOWERED_LIMIT: u64 = 1000;
/// A result that first appears after this many others is not counted.
const MOST_RESULTS: usize = 10_000;

/// How to run. What is not given is chosen so that the answer comes in seconds.
#[derive(Clone, Copy)]
pub struct Plan {
    pub runs: Option<u64>,
    pub step_limit: Option<u64>,
    pub seed: u64,
    pub scheduler: Scheduler,
    pub mebibytes: u32,
    /// The number of measurements that share the budget and the patience.
    pub shares: u64,
}

impl Plan {
    pub fn most_runs(&self) -> u64 {
        self.runs.unwrap_or(DEFAULT_RUNS)
    }

    pub fn first_step_limit(&self) -> u64 {
        self.step_limit.unwrap_or(DEFAULT_STEP_LIMIT)
    }
}

/// What the runs from one term did.
#[derive(Default)]
pub struct Measurement {
    /// The runs that were begun: at least one.
    pub runs: u64,
    /// The costs of those that finished.
    pub costs: Costs,
    /// How many of the others ended for each reason.
    pub stops: BTreeMap<Stop, u64>,
    /// The lowest step limit of an unfinished run, if that is below the plan's.
    pub lowered_limit: Option<u64>,
    /// The steps of all runs, free ones included.
    pub steps: u64,
    /// The steps at which several rules matched.
    pub choices: u64,
    /// The runs whose result holds a stuck call.
    pub stuck: u64,
    /// How often each clipped normal form was reached, and whether it holds a stuck call.
    results: FxHashMap<(String, bool), u64>,
}

/// A normal form that runs have reached.
pub struct Reached<'a> {
    pub term: &'a str,
    pub is_stuck: bool,
    pub runs: u64,
}

impl Measurement {
    pub fn unfinished(&self) -> u64 {
        self.stops.values().sum()
    }

    pub fn stopped_by(&self, stop: Stop) -> u64 {
        self.stops.get(&stop).copied().unwrap_or(0)
    }

    /// Nothing if a run is unfinished: the mean of the others would be too low.
    pub fn mean(&self) -> Option<Mean> {
        self.stops.is_empty().then(|| self.costs.mean())
    }

    /// The commonest first.
    pub fn results(&self) -> Vec<Reached<'_>> {
        let mut results = Vec::new();
        for ((term, is_stuck), &runs) in &self.results {
            results.push(Reached { term, is_stuck: *is_stuck, runs });
        }
        results.sort_by_key(|r| (std::cmp::Reverse(r.runs), r.term.len(), r.term, r.is_stuck));
        results
    }

    fn add_finished(&mut self, machine: &Machine, result: Address) {
        let is_stuck = machine.heap.has_call(result);
        self.costs.add(machine.cost());
        self.stuck += u64::from(is_stuck);
        let key = (machine.notation.text(&machine.heap, result), is_stuck);
        if self.results.len() < MOST_RESULTS || self.results.contains_key(&key) {
            *self.results.entry(key).or_default() += 1;
        }
    }
}

/// The beginning and the end of one run.
pub struct Trace {
    pub start: String,
    /// The first steps, each with the term after it.
    pub first_steps: Vec<(Step, String)>,
    pub steps: u64,
    pub cost: BigUint,
    pub result: Result<String, Stop>,
}

/// Runs from a term without variables, and calls `on_run` after each run. A signal ends it early.
pub fn measure(subject: &Subject, term: &Term, plan: Plan, on_run: impl Fn()) -> Measurement {
    with_machine(subject, term, plan, |machine| {
        let mut seeds = SplitMix64::seed_from_u64(plan.seed);
        let mut measurement = Measurement::default();
        let (mut effort, mut wasted, mut longest) = (0, 0, 0);
        let patience = PATIENCE / plan.shares;
        while measurement.runs < plan.most_runs() {
            let is_spent = effort > BUDGET / plan.shares && measurement.runs >= LEAST_RUNS;
            if is_spent && plan.runs.is_none() {
                break;
            }
            let mut limit = plan.first_step_limit();
            if plan.step_limit.is_none() && wasted > patience {
                let share = (patience / plan.most_runs()).max(LEAST_LOWERED_LIMIT);
                limit = limit.min(share.max(4 * longest));
            }
            machine.reset(seeds.next_u64(), limit);
            let end = run(machine, subject);
            measurement.runs += 1;
            measurement.steps += machine.steps;
            measurement.choices += machine.choices;
            // The start term is evaluated and may be printed, even if it takes no step.
            effort += machine.effort() + term.0.len() as u64 / 8;
            match end {
                Ok(result) => {
                    longest = longest.max(machine.steps);
                    measurement.add_finished(machine, result);
                }
                Err(stop) => {
                    wasted += machine.effort();
                    *measurement.stops.entry(stop).or_default() += 1;
                    if limit < plan.first_step_limit() {
                        measurement.lowered_limit.get_or_insert(limit);
                    }
                }
            }
            on_run();
            if end == Err(Stop::Signal) {
                break;
            }
        }
        measurement
    })
}

/// Repeats the first run of [`measure`], and records up to `most_steps` steps.
pub fn trace(subject: &Subject, term: &Term, plan: Plan, most_steps: u64) -> Trace {
    with_machine(subject, term, plan, |machine| {
        machine.reset(SplitMix64::seed_from_u64(plan.seed).next_u64(), plan.first_step_limit());
        machine.traced_steps = most_steps;
        let start = machine.text_of(|machine| machine.instantiate(machine.program.start, 0));
        let result = run(machine, subject).map(|term| machine.notation.text(&machine.heap, term));
        let first_steps = std::mem::take(&mut machine.trace);
        Trace { start, first_steps, steps: machine.steps, cost: machine.cost(), result }
    })
}

fn with_machine<T>(
    subject: &Subject,
    term: &Term,
    plan: Plan,
    task: impl FnOnce(&mut Machine) -> T,
) -> T {
    let mut heap = Heap::new(&subject.problem);
    let program = Program::new(subject, term, &mut heap);
    let notation = Notation::new(&subject.problem.symbols);
    task(&mut Machine::new(&program, heap, &notation, plan.scheduler, plan.mebibytes))
}

fn run(machine: &mut Machine, subject: &Subject) -> Result<Address, Stop> {
    match subject.setting.strategy {
        Strategy::Innermost => innermost::run(machine),
        Strategy::Full => outermost::run(machine),
    }
}
