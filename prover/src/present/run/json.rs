//! An experiment as the object of `--json`. `docs/run.schema.json` is generated from these types.

use clap::ValueEnum;
use serde::Serialize;
use surely_schema::Number;

use super::{Experiment, Point, QUANTILES, SHOWN_RESULTS};
use crate::present::json::{self as shared, Setting, Warning};
use crate::simulation::{self, Stop};

/// What `surely run --json` prints.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct RunReport<'a> {
    /// The first line of the text: `MEAN m +- e` or `UNFINISHED k of N`.
    answer: String,
    setting: Setting,
    warnings: Vec<Warning>,
    /// As on the command line.
    term: &'a str,
    /// The name of the size parameter, if the term has it.
    parameter: Option<&'a str>,
    seed: u64,
    /// `leftmost innermost` or `leftmost outermost`.
    order: &'a str,
    /// `random`, `first` or `last`.
    scheduler: String,
    step_limit: u64,
    /// One for each size, in ascending order, or just one without a parameter.
    measurements: Vec<Measurement<'a>>,
    /// The remarks of the text, for people to read.
    notes: Vec<String>,
    /// With `--trace`, the first run of the last measurement.
    trace: Option<Trace<'a>>,
}

/// The runs from one term.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Measurement<'a> {
    /// The value of the parameter.
    size: Option<usize>,
    /// The runs that were begun.
    runs: u64,
    /// Those that reached no normal form.
    unfinished: u64,
    /// How many of those ended for each reason that occurred.
    stops: Vec<Stopped>,
    /// The lowest step limit of an unfinished run, if that is below `step_limit`.
    lowered_step_limit: Option<u64>,
    /// The mean cost, rounded as in the text. Null if a run is unfinished, or beyond a double.
    mean: Option<f64>,
    /// Null where the mean is, and for a single run.
    standard_error: Option<f64>,
    /// The certified bound on the expected cost. Only a term with a parameter gets one.
    bound: Option<&'a Number>,
    /// Of the finished runs.
    quantiles: Vec<Quantile>,
    /// The commonest first, and at most 10.
    results: Vec<Reached<'a>>,
    /// The runs whose result holds a call that no rule matches.
    stuck: u64,
    /// The steps of all runs, free ones included.
    steps: u64,
    /// The steps at which several rules matched.
    choices: u64,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Stopped {
    reason: Stop,
    runs: u64,
}

/// The least cost that `percent` of the runs, and at least one, do not exceed.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Quantile {
    percent: u64,
    /// In decimal digits, as it may be of any size.
    cost: String,
}

/// A normal form.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Reached<'a> {
    /// Clipped with `…` if it is long.
    term: &'a str,
    runs: u64,
    stuck: bool,
}

/// One run. Its terms are clipped with `…` if they are long.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Trace<'a> {
    start: &'a str,
    /// At most `--trace-steps`.
    first_steps: Vec<Step<'a>>,
    steps: u64,
    /// In decimal digits, as it may be of any size.
    cost: String,
    /// The normal form, if the run reached one.
    result: Option<&'a str>,
    /// Why it did not.
    stop: Option<Stop>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Step<'a> {
    /// Where the rule starts in the file. Counts from 1.
    line: usize,
    /// Counts from 1.
    branch: usize,
    probability: &'a Number,
    /// The whole term after the step.
    term: &'a str,
}

pub fn json(experiment: &Experiment) -> Result<String, String> {
    let scheduler = experiment.plan.scheduler.to_possible_value().unwrap_or_default();
    shared::line(&RunReport {
        answer: experiment.answer(),
        setting: Setting::of(experiment.subject),
        warnings: shared::warnings(experiment.path, experiment.file),
        term: experiment.term,
        parameter: experiment.parameter,
        seed: experiment.plan.seed,
        order: experiment.order(),
        scheduler: scheduler.get_name().into(),
        step_limit: experiment.plan.first_step_limit(),
        measurements: experiment.points.iter().map(measurement).collect(),
        notes: experiment.notes(),
        trace: experiment.trace.as_ref().map(|run| trace(experiment, run)),
    })
}

fn measurement(point: &Point) -> Measurement<'_> {
    let Point { size, measurement: measured, bound } = point;
    let mean = measured.mean().and_then(|mean| mean.as_floats());
    let quantiles = QUANTILES.iter().filter_map(|&(percent, _)| {
        Some(Quantile { percent, cost: measured.costs.quantile(percent)?.to_string() })
    });
    let results = measured.results().into_iter().take(SHOWN_RESULTS);
    Measurement {
        size: *size,
        runs: measured.runs,
        unfinished: measured.unfinished(),
        stops: measured.stops.iter().map(|(&reason, &runs)| Stopped { reason, runs }).collect(),
        lowered_step_limit: measured.lowered_limit,
        mean: mean.map(|(value, _)| value),
        standard_error: mean.map(|(_, error)| error).filter(|_| measured.runs > 1),
        bound: bound.as_ref(),
        quantiles: quantiles.collect(),
        results: results
            .map(|r| Reached { term: r.term, runs: r.runs, stuck: r.is_stuck })
            .collect(),
        stuck: measured.stuck,
        steps: measured.steps,
        choices: measured.choices,
    }
}

fn trace<'a>(experiment: &'a Experiment, run: &'a simulation::Trace) -> Trace<'a> {
    let file = experiment.file;
    let first_steps = run.first_steps.iter().map(|(step, term)| Step {
        line: file.lines[step.rule],
        branch: step.branch + 1,
        probability: &file.problem.rules[step.rule].branches[step.branch].probability,
        term,
    });
    Trace {
        start: &run.start,
        first_steps: first_steps.collect(),
        steps: run.steps,
        cost: run.cost.to_string(),
        result: run.result.as_deref().ok(),
        stop: run.result.as_ref().err().copied(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_published_schema_of_run_is_current() {
        crate::present::json::assert_published::<super::RunReport>("run.schema.json");
    }
}
