//! `surely run`: a problem and a term in, the measured cost out.

use std::path::PathBuf;
use std::time::Duration;
use std::{num::NonZeroU32, process::ExitCode};

use clap::{Args, value_parser};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use surely_schema::{Certificate, Entries, Goal, PartialSetting, Strategy, Term, read};

use super::destination::{Destination, Document};
use super::prove::{HIGHEST_EFFORT, STRATEGIES, load, one_of, seconds};
use super::sizes::Sizes;
use crate::cost::{self, Obstacle};
use crate::present::run::{Experiment, Point};
use crate::simulation::{self, Plan, Scheduler, Stop};
use crate::subject::Subject;
use crate::{interrupt, output, present, session};

const MOST_RUNS: u64 = 10_000_000;
const MOST_TRACED_STEPS: u64 = 100_000;

const EXAMPLES: &str = "\
Exit codes: 0 MEAN or UNFINISHED, 2 unusable input.
Ctrl-C ends the experiment with the runs so far.

Examples:
  surely run walk.ptrs --term 'walk(30)'
  surely run walk.ptrs --term 'walk(3)' --runs 1 --trace
  surely run sort.ptrs --term 'sort([2, 0, 1])' --runs 100000 --seed 7 --json
  surely run walk.ptrs --term 'walk(n)' --sizes 0..100 --page walk.html";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Run {
    /// A problem in ARI or in the .ptrs/.trs notation, or - for standard input
    file: PathBuf,
    /// The term to start from. 30, [1, 2] and [0; 30] abbreviate numerals and lists. With n in place
    /// of a number, the cost is measured against n
    #[arg(long, allow_hyphen_values = true)]
    term: String,
    /// How many runs to make [default: 1000, or fewer if they are long]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..=MOST_RUNS))]
    runs: Option<u64>,
    /// Decides every coin: the same seed gives the same output
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Give up a run after this many steps, free ones included [default: 10000000, and fewer once
    /// several runs are unfinished]
    #[arg(long, value_name = "LIMIT", value_parser = value_parser!(u64).range(1..))]
    steps: Option<u64>,
    /// Give up a run whose term would take more memory, in MiB
    #[arg(long, value_name = "MIB", default_value = "900")]
    memory: NonZeroU32,
    /// Rewrite the leftmost innermost redex, or under full the leftmost outermost [default: as in
    /// the file, else innermost]
    #[arg(long, value_name = "innermost|full", hide_possible_values = true)]
    #[arg(value_parser = one_of::<Strategy>(STRATEGIES))]
    strategy: Option<Strategy>,
    /// Which rule fires where several match
    #[arg(long, value_name = "random|first|last", hide_possible_values = true)]
    #[arg(default_value = "random")]
    scheduler: Scheduler,
    /// Also print the first run step by step
    #[arg(long)]
    trace: bool,
    /// Clip the trace after this many steps
    #[arg(long, value_name = "N", default_value_t = 100, requires = "trace")]
    #[arg(value_parser = value_parser!(u64).range(..=MOST_TRACED_STEPS))]
    trace_steps: u64,
    /// Print one JSON object in place of the text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    series: SeriesFlags,
}

#[derive(Args)]
#[command(next_help_heading = "For a term with a size parameter")]
struct SeriesFlags {
    /// The values of the parameter, as in 1,2,4,8 or 0..100 or 0..100:5 [default: 0..20]
    #[arg(long, value_name = "LIST")]
    sizes: Option<Sizes>,
    /// The name of the parameter
    #[arg(long, value_name = "NAME", default_value = "n", value_parser = parameter_name)]
    parameter: String,
    /// Draw the cost and its bound on a web page. Replaces nothing but a page that Surely wrote.
    /// With -, it goes to standard output, and the answer to standard error
    #[arg(long, value_name = "OUT")]
    page: Option<PathBuf>,
    /// How hard to search for the certified bound
    #[arg(long, value_name = "LEVEL", default_value_t = 1)]
    #[arg(value_parser = value_parser!(u32).range(..=i64::from(HIGHEST_EFFORT)))]
    effort: u32,
    /// End the search for the certified bound after this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
}

fn parameter_name(text: &str) -> Result<String, String> {
    if text.starts_with(char::is_alphabetic) && text.chars().all(char::is_alphanumeric) {
        return Ok(text.into());
    }
    Err("expected a letter, and then letters or digits".into())
}

impl Run {
    pub fn run(self) -> Result<ExitCode, String> {
        let page = match &self.series.page {
            Some(out) => Some(Destination::new(out, Document::Page, &self.file)?),
            None => None,
        };
        let file = load(&self.file)?;
        let goal = Some(Goal::Complexity);
        let flags = PartialSetting { strategy: self.strategy, start: None, goal };
        let subject = Subject::new(&file, flags, &Entries::new())?;
        let sizes = self.sizes(&subject)?;
        let plan = Plan {
            runs: self.runs,
            step_limit: self.steps,
            seed: self.seed,
            scheduler: self.scheduler,
            mebibytes: self.memory.get(),
            shares: sizes.len() as u64,
        };

        let progress = progress_bar(plan.most_runs() * plan.shares);
        progress.set_message("searching for a bound");
        let certificate = self.certificate(&subject, &sizes);
        progress.set_message("running");
        interrupt::catch()?;
        let (mut points, mut trace) = (Vec::new(), None);
        for (&size, done) in sizes.iter().zip(1..) {
            let term = self.term_at(&subject, size)?;
            let measurement = simulation::measure(&subject, &term, plan, || progress.inc(1));
            let bound = certificate.as_ref().ok().and_then(|it| surely_check::cost(it, &term).ok());
            let is_interrupted = measurement.stopped_by(Stop::Signal) > 0;
            points.push(Point { size, measurement, bound });
            progress.set_position(done * plan.most_runs());
            if is_interrupted {
                break;
            }
            if self.trace && done == plan.shares {
                trace = Some(simulation::trace(&subject, &term, plan, self.trace_steps));
            }
        }
        drop(progress);

        let experiment = Experiment {
            path: &self.file,
            file: &file,
            subject: &subject,
            term: &self.term,
            parameter: sizes[0].map(|_| self.series.parameter.as_str()),
            plan,
            points,
            why_no_bound: certificate.err().flatten(),
            trace,
        };
        self.report(&experiment, page.as_ref())?;
        interrupt::obey();
        Ok(ExitCode::SUCCESS)
    }

    /// The values of the parameter in ascending order, or one `None` if the term does not have it.
    fn sizes(&self, subject: &Subject) -> Result<Vec<Option<usize>>, String> {
        let SeriesFlags { sizes, parameter, page, .. } = &self.series;
        if self.term_at(subject, None).is_err() {
            let sizes = sizes.clone().unwrap_or_default();
            self.term_at(subject, sizes.0.last().copied())?;
            return Ok(sizes.0.into_iter().map(Some).collect());
        }
        if sizes.is_none() && page.is_none() {
            return Ok(vec![None]);
        }
        let is_taken = subject.problem.symbols.iter().any(|symbol| symbol.name == *parameter);
        let advice = if is_taken {
            format!("the problem has a symbol {parameter}, so name another with --parameter")
        } else {
            format!("write {parameter} in place of a number, as in 'f({parameter})'")
        };
        Err(format!("--sizes and --page need a term with a size parameter: {advice}"))
    }

    fn term_at(&self, subject: &Subject, size: Option<usize>) -> Result<Term, String> {
        let parameter = size.map(|size| (self.series.parameter.as_str(), size));
        read::term(&self.term, &subject.problem.symbols, parameter)
    }

    /// A checked formula that is least at the largest size that the checker can read, or why there
    /// is none. A term without a parameter gets neither.
    fn certificate(
        &self,
        subject: &Subject,
        sizes: &[Option<usize>],
    ) -> Result<Certificate, Option<&'static str>> {
        let (effort, deadline) = (self.series.effort, session::deadline(self.series.timeout));
        let search = |&size: &usize| {
            let term = self.term_at(subject, Some(size)).ok()?;
            let term = Some(&term);
            cost::search(&cost::Request { subject, term, wants_table: false, effort, deadline })
                .ok()
        };
        let Some(outcome) = sizes.iter().flatten().rev().find_map(search) else {
            return Err(sizes[0].map(|_| "the terms are too deep for the checker"));
        };
        let cause = match outcome.obstacle {
            Obstacle::FullRewriting | Obstacle::NestedCalls => {
                "under full rewriting, another order may cost more than the innermost one"
            }
            Obstacle::Timeout => "the search ran out of time, which --timeout raises",
            Obstacle::NoFormula => "the search found no formula",
        };
        outcome.found.map(|found| found.certificate).ok_or(Some(cause))
    }

    fn report(&self, experiment: &Experiment, page: Option<&Destination>) -> Result<(), String> {
        let written = page.map_or(Ok(()), |page| page.write(&present::plot_page(experiment)));
        // Measurements whose page cannot be written are still worth reading.
        let text = if self.json {
            present::run::json(experiment)?
        } else {
            present::run::text(experiment)
        };
        match page {
            Some(Destination::StandardOutput) => output::print_aside(&text),
            _ => output::print(&text)?,
        }
        written
    }
}

/// It shows only where standard error is a terminal.
fn progress_bar(runs: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len} runs, {elapsed}");
    let bar = ProgressBar::new(runs)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(250));
    }
    bar
}
