//! `surely prove`: one problem in, an answer and its certificate out.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{num::NonZeroU32, process::ExitCode, str::FromStr};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use surely_schema::read::{self, ProblemFile};
use surely_schema::{Goal, PartialSetting, Start, Strategy, Upper};

use super::destination::{Destination, Document};
use super::requirement;
use crate::present::{Account, Verdict, json};
use crate::session::{self, Outcome, Request};
pub use crate::strategy::HIGHEST_EFFORT;
use crate::subject::Subject;
use crate::{diagnosis, interrupt, output, present};

pub const STRATEGIES: [&str; 2] = ["innermost", "full"];
pub const STARTS: [&str; 2] = ["basic", "all"];
const GOALS: [&str; 2] = ["complexity", "termination"];

const EXAMPLES: &str = "\
Exit codes: 0 any answer, 1 less than --require, 2 unusable input.
Ctrl-C ends the search with its best answer so far.

Examples:
  surely prove walk.ptrs
  surely prove walk.ptrs --tight
  surely prove server.ptrs --entry main
  surely prove walk.ptrs --json
  surely prove walk.ptrs --require 'O(n^1)' --certificate walk.json
  surely prove walk.ptrs --certificate - | surely-check - --problem walk.ptrs
  surely prove walk.ari --strategy full --start all --goal termination
  surely prove hard.ptrs --effort 4 --timeout 600";

/// Which runs a question is about.
#[derive(Args, Clone)]
pub struct RunFlags {
    /// Where a step may happen [default: as in the file, else innermost]
    #[arg(long, value_name = "innermost|full", hide_possible_values = true)]
    #[arg(value_parser = one_of::<Strategy>(STRATEGIES))]
    pub strategy: Option<Strategy>,
    /// Which terms a run starts from [default: as in the file, else basic]
    #[arg(long, value_name = "basic|all", hide_possible_values = true)]
    #[arg(value_parser = one_of::<Start>(STARTS))]
    pub start: Option<Start>,
    /// Start only from calls of this function. May be repeated [default: as in the file, else any]
    #[arg(long, value_name = "NAME")]
    pub entry: Vec<String>,
}

impl RunFlags {
    /// What the flags and a file ask about together.
    pub fn subject(&self, file: &ProblemFile, goal: Option<Goal>) -> Result<Subject, String> {
        let setting = PartialSetting { strategy: self.strategy, start: self.start, goal };
        Subject::new(file, setting, &self.entry.iter().cloned().collect())
    }
}

/// What to prove, and how hard to try.
#[derive(Args, Clone)]
pub struct SearchFlags {
    #[command(flatten)]
    pub runs: RunFlags,
    /// The question to answer [default: as in the file, else complexity]
    #[arg(long, value_name = "complexity|termination", hide_possible_values = true)]
    #[arg(value_parser = one_of::<Goal>(GOALS))]
    pub goal: Option<Goal>,
    /// Stop at the first proof that is this good, and exit 1 without one: O(1), O(n^K), EXP, 2-EXP,
    /// FINITE, SAST or AST. A stricter (REQUIRE …) in the file holds instead
    #[arg(long, value_name = "BOUND")]
    pub require: Option<Upper>,
    /// Also search for a lower bound, Omega(n^K) or NON_POLY, if the goal is complexity
    #[arg(long)]
    pub tight: bool,
    /// Give the best certified answer after this long, if the search has not ended by itself
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub timeout: Duration,
    /// How hard to search: 0 is linear programming alone, and each level takes about 4 times longer
    #[arg(long, value_name = "LEVEL", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(HIGHEST_EFFORT)))]
    pub effort: u32,
    /// Print each better answer on standard error as soon as it is certified
    #[arg(long)]
    pub progress: bool,
}

impl SearchFlags {
    /// The question that the flags and a file ask together.
    pub fn request(
        &self,
        file: &ProblemFile,
        deadline: Instant,
        mebibytes: u32,
    ) -> Result<Request, String> {
        let Self { goal, require, tight, effort, .. } = *self;
        let (subject, require) =
            (self.runs.subject(file, goal)?, requirement::stricter(require, file.require));
        Ok(Request { subject, require, tight, effort, deadline, mebibytes })
    }
}

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Prove {
    /// A problem in ARI or in the .ptrs/.trs notation, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    search: SearchFlags,
    /// Give the best certified answer once the search takes more resident memory, in MiB (on Linux)
    #[arg(long, value_name = "MIB", default_value = "900")]
    memory: NonZeroU32,
    /// Write the certificate here, if there is a proof. Replaces nothing but a certificate. With -,
    /// it goes to standard output, and the answer to standard error
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    /// Print one JSON object in place of the text: the answer, the setting, the warnings, and for
    /// MAYBE the open rules, the causes and the advice
    #[arg(long)]
    json: bool,
}

/// Lists the words, so that a shell can complete them.
pub fn one_of<T>(words: [&'static str; 2]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(words).try_map(|word| word.parse())
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or("expected a positive number of seconds".into())
}

impl Prove {
    pub fn run(self) -> Result<ExitCode, String> {
        let deadline = session::deadline(self.search.timeout);
        let destination = match &self.certificate {
            Some(out) => Some(Destination::new(out, Document::Certificate, &self.file)?),
            None => None,
        };
        if self.json && matches!(destination, Some(Destination::StandardOutput)) {
            let remedy = "name a file for the certificate";
            return Err(format!("--json and --certificate - both need standard output; {remedy}"));
        }
        let file = load(&self.file)?;
        let request = self.search.request(&file, deadline, self.memory.get())?;
        let (subject, require) = (&request.subject, request.require);
        let outcome = search(request.clone(), self.search.progress)?;
        let written = match (&outcome.best, &destination) {
            (Some(best), Some(destination)) => destination.write(&best.json),
            _ => Ok(()),
        };
        let account = diagnosis::is_due(&outcome).then(|| {
            let diagnosis = diagnosis::with_advice(&request, &outcome, self.search.timeout);
            Account::new(&diagnosis, subject, &file.lines)
        });
        // A proof whose certificate cannot be written is still worth reading.
        let text = if self.json {
            json::line(&Verdict::new(&self.file, &file, &request, &outcome, account))?
        } else {
            report(&outcome, account, subject, &file.lines)
        };
        match destination {
            Some(Destination::StandardOutput) => output::print_aside(&text),
            _ => output::print(&text)?,
        }
        written?;
        let shortfall = requirement::shortfall(require, outcome.answer(), subject.setting.goal);
        if let Some(shortfall) = &shortfall {
            output::note(shortfall);
        }
        interrupt::obey();
        Ok(ExitCode::from(u8::from(shortfall.is_some())))
    }
}

/// Reads a problem, and prints the warnings about it.
pub fn load(path: &Path) -> Result<ProblemFile, String> {
    let file = read::file(path)?;
    for warning in &file.warnings {
        output::note(&warning.in_file(path));
    }
    Ok(file)
}

/// Runs a search that a signal ends with its best answer.
pub fn search(request: Request, shows_progress: bool) -> Result<Outcome, String> {
    interrupt::catch()?;
    session::run(request, |best| {
        if shows_progress {
            output::note(&format!("so far: {}", best.certificate.claim));
        }
    })
}

/// The answer line, the setting, and the proof, or what stayed open, or both.
pub fn report(
    outcome: &Outcome,
    account: Option<Account>,
    subject: &Subject,
    lines: &[usize],
) -> String {
    let Some(best) = &outcome.best else {
        return account.unwrap_or_default().maybe(subject, outcome.end);
    };
    let mut text = present::text(&best.certificate, &best.trace, Some(lines));
    if let Some(account) = account {
        text += &account.no_upper_bound(subject, outcome.end);
    }
    text
}
