//! What `surely run` measured, and the words that its text, its JSON and its page share.

mod json;
mod text;

use std::path::Path;

use num_bigint::BigInt;
use num_rational::BigRational;
use surely_schema::folder::one_line;
use surely_schema::read::ProblemFile;
use surely_schema::{Number, Strategy, show};

pub use json::json;
pub use text::text;

use crate::simulation::{Mean, Measurement, Plan, Scheduler, Stop, Trace};
use crate::subject::Subject;

/// The quantiles that are shown, in percent, with their headings.
const QUANTILES: [(u64, &str); 8] = [
    (0, "least"),
    (5, "5%"),
    (25, "25%"),
    (50, "median"),
    (75, "75%"),
    (95, "95%"),
    (99, "99%"),
    (100, "most"),
];
const SHOWN_RESULTS: usize = 10;

pub struct Experiment<'a> {
    pub path: &'a Path,
    pub file: &'a ProblemFile,
    pub subject: &'a Subject,
    /// As the user wrote it.
    pub term: &'a str,
    /// The name of the size parameter, if the term has it.
    pub parameter: Option<&'a str>,
    pub plan: Plan,
    /// In ascending order of size, and at least one.
    pub points: Vec<Point>,
    pub why_no_bound: Option<&'a str>,
    /// Of the first run at the last point.
    pub trace: Option<Trace>,
}

/// The runs from one term.
pub struct Point {
    pub size: Option<usize>,
    pub measurement: Measurement,
    /// The checker's bound on the expected cost.
    pub bound: Option<Number>,
}

impl Experiment<'_> {
    fn last(&self) -> &Point {
        &self.points[self.points.len() - 1]
    }

    fn total(&self, count: impl Fn(&Measurement) -> u64) -> u64 {
        self.points.iter().map(|point| count(&point.measurement)).sum()
    }

    /// The first line. With a parameter, the mean is that at the largest size.
    pub fn answer(&self) -> String {
        let unfinished = self.total(Measurement::unfinished);
        match self.last().measurement.mean().filter(|_| unfinished == 0) {
            Some(Mean { value, error }) => format!("MEAN {value} +- {error}"),
            None => format!("UNFINISHED {unfinished} of {}", self.total(|m| m.runs)),
        }
    }

    pub fn clipped_term(&self) -> String {
        one_line(&show::join(self.term.chars().map(String::from), "", show::WIDTH))
    }

    fn order(&self) -> &'static str {
        match self.subject.setting.strategy {
            Strategy::Innermost => "leftmost innermost",
            Strategy::Full => "leftmost outermost",
        }
    }

    /// How the runs were made, a line each.
    pub fn conditions(&self) -> Vec<String> {
        let (runs, steps) = (self.total(|m| m.runs), self.total(|m| m.steps));
        let rule = match self.plan.scheduler {
            Scheduler::Random => "a random one of the matching rules",
            Scheduler::First => "the first matching rule",
            Scheduler::Last => "the last matching rule",
        };
        vec![
            format!(
                "{} of {} with seed {}, {} in all",
                counted(runs, "run"),
                self.clipped_term(),
                self.plan.seed,
                counted(steps, "step")
            ),
            format!(
                "Scheduler: {} rewriting, at the {} redex, with {rule}",
                self.subject.setting.strategy,
                self.order()
            ),
        ]
    }

    /// What a reader must know to judge the numbers, a line each.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = self.notes_on_limits();
        let (choices, stuck) = (self.total(|m| m.choices), self.total(|m| m.stuck));
        if choices > 0 {
            notes.push(format!(
                "Rules overlap: several matched at {}. A certified bound is for the worst choice \
                 among them, which may cost more.",
                counted(choices, "step")
            ));
        }
        if self.subject.setting.strategy == Strategy::Full {
            let note = "Full rewriting allows any redex. A certified bound is for the worst order, \
                        which may cost more. --strategy innermost tries another.";
            notes.push(note.into());
        }
        if stuck > 0 {
            let runs = counted(stuck, "run");
            notes.push(format!("{runs} ended with a stuck call: one that no rule matches."));
        }
        notes.extend(self.why_no_bound.map(|cause| format!("No certified bound: {cause}.")));
        notes
    }

    fn notes_on_limits(&self) -> Vec<String> {
        let mut notes = Vec::new();
        let lowered = self.points.iter().filter_map(|point| point.measurement.lowered_limit).min();
        for stop in Stop::ALL {
            let runs = self.total(|m| m.stopped_by(stop));
            let cause = match lowered {
                Some(lowest) if stop == Stop::Steps => format!(
                    "hit the step limit, which fell from {} to {lowest} to save time (--steps \
                     keeps it fixed)",
                    self.plan.first_step_limit()
                ),
                _ => self.cause(stop),
            };
            if runs > 0 {
                notes.push(format!("{} {cause}.", counted(runs, "run")));
            }
        }
        let wanted = self.plan.most_runs();
        let is_cut = |m: &Measurement| m.runs < wanted && m.stopped_by(Stop::Signal) == 0;
        if self.points.iter().any(|point| is_cut(&point.measurement)) {
            notes.push(format!(
                "To save time, there were fewer than {wanted} runs. --runs asks for more."
            ));
        }
        if wanted == 1 && self.total(Measurement::unfinished) == 0 {
            notes.push("One run cannot tell the standard error.".into());
        }
        notes
    }

    /// Completes a sentence about runs.
    fn cause(&self, stop: Stop) -> String {
        let Plan { mebibytes, .. } = self.plan;
        match stop {
            Stop::Steps => {
                format!("hit the step limit of {} (--steps)", self.plan.first_step_limit())
            }
            Stop::Memory => format!("hit the memory limit of {mebibytes} MiB (--memory)"),
            Stop::Search => "took too long to compare terms or find redexes (--steps)".into(),
            Stop::Signal => "ended early, on a signal".into(),
        }
    }

    /// The cost against the parameter. The first row has the headings.
    pub fn table(&self) -> Vec<Vec<String>> {
        let has_bound = self.points.iter().any(|point| point.bound.is_some());
        let has_unfinished = self.total(Measurement::unfinished) > 0;
        let mut headings = vec![self.parameter.unwrap_or_default(), "mean", "error"];
        headings.extend(has_bound.then_some("bound"));
        headings.push("runs");
        headings.extend(has_unfinished.then_some("unfinished"));
        let mut rows = vec![headings.into_iter().map(String::from).collect()];
        for Point { size, measurement, bound } in &self.points {
            let none = || String::from("-");
            let Mean { value, error } =
                measurement.mean().unwrap_or_else(|| Mean { value: none(), error: none() });
            let mut row = vec![size.unwrap_or_default().to_string(), value, error];
            row.extend(has_bound.then(|| bound.as_ref().map_or_else(none, rounded_up)));
            row.push(measurement.runs.to_string());
            row.extend(has_unfinished.then(|| measurement.unfinished().to_string()));
            rows.push(row);
        }
        rows
    }
}

fn counted(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// To two places, so that it is still a bound.
pub fn rounded_up(Number(bound): &Number) -> String {
    let hundred = BigInt::from(100);
    let hundredths = (bound * BigRational::from(hundred.clone())).ceil().to_integer();
    let text = format!("{}.{:02}", &hundredths / &hundred, &hundredths % &hundred);
    text.trim_end_matches('0').trim_end_matches('.').into()
}
