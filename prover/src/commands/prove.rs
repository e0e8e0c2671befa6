//! `surely prove`: one problem in, an answer and its certificate out.

use std::{num::NonZeroU32, path::PathBuf, process::ExitCode, str::FromStr, time::Duration};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use surely_schema::{Goal, PartialSetting, Setting, Start, Strategy, Upper, read};

use super::destination::{Destination, Document};
use crate::session::{self, Outcome, Request};
use crate::{output, present};

pub const HIGHEST_EFFORT: u32 = 12;
pub const STRATEGIES: [&str; 2] = ["innermost", "full"];
pub const STARTS: [&str; 2] = ["basic", "all"];
const GOALS: [&str; 2] = ["complexity", "termination"];

const EXAMPLES: &str = "\
Exit codes: 0 any answer, 1 less than --require, 2 unusable input.

Examples:
  surely prove walk.ptrs
  surely prove walk.ptrs --require 'O(n^1)' --certificate walk.json
  surely prove walk.ptrs --certificate - | surely-check - --problem walk.ptrs
  surely prove walk.ari --strategy full --start all --goal termination
  surely prove hard.ptrs --effort 4 --timeout 600";

/// What to prove, and how hard to try.
#[derive(Args, Clone)]
pub struct SearchFlags {
    /// Where a step may happen [default: as in the file, else innermost]
    #[arg(long, value_name = "innermost|full", hide_possible_values = true)]
    #[arg(value_parser = one_of::<Strategy>(STRATEGIES))]
    pub strategy: Option<Strategy>,
    /// Which terms a run starts from [default: as in the file, else basic]
    #[arg(long, value_name = "basic|all", hide_possible_values = true)]
    #[arg(value_parser = one_of::<Start>(STARTS))]
    pub start: Option<Start>,
    /// The question to answer [default: as in the file, else complexity]
    #[arg(long, value_name = "complexity|termination", hide_possible_values = true)]
    #[arg(value_parser = one_of::<Goal>(GOALS))]
    pub goal: Option<Goal>,
    /// Stop at the first proof that is this good, and exit 1 without one: O(1), O(n^K), EXP, 2-EXP,
    /// FINITE, SAST or AST
    #[arg(long, value_name = "BOUND")]
    pub require: Option<Upper>,
    /// Give the best certified answer after this long, if the search has not ended by itself
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub timeout: Duration,
    /// How hard to search: 0 is linear programming alone, and each level takes about 4 times longer
    #[arg(long, value_name = "LEVEL", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(HIGHEST_EFFORT)))]
    pub effort: u32,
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
}

/// Lists the words, so that a shell can complete them.
fn one_of<T>(words: [&'static str; 2]) -> impl TypedValueParser<Value = T>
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
        let SearchFlags { strategy, start, goal, require, timeout, effort } = self.search;
        let deadline = session::deadline(timeout);
        let destination = match &self.certificate {
            Some(out) => Some(Destination::new(out, Document::Certificate, &self.file)?),
            None => None,
        };
        let file = read::file(&self.file)?;
        let setting =
            PartialSetting { strategy, start, goal }.or(file.setting.or(Setting::default()));
        let outcome = session::run(Request {
            problem: file.problem,
            setting,
            require,
            effort,
            deadline,
            mebibytes: self.memory.get(),
        })?;
        let written = match (&outcome.best, &destination) {
            (Some(best), Some(destination)) => destination.write(&best.json),
            _ => Ok(()),
        };
        // A proof whose certificate cannot be written is still worth reading.
        let text = report(&outcome, setting, effort);
        match destination {
            Some(Destination::StandardOutput) => output::print_aside(&text),
            _ => output::print(&text)?,
        }
        written?;
        let proved = outcome.best.and_then(|best| best.certificate.claim.upper);
        match require.filter(|&required| !proved.is_some_and(|upper| upper.implies(required))) {
            Some(required) => {
                eprintln!("{}", shortfall(required, setting.goal));
                Ok(ExitCode::FAILURE)
            }
            None => Ok(ExitCode::SUCCESS),
        }
    }
}

/// The answer line, the setting, and the proof or what stayed open.
pub fn report(outcome: &Outcome, setting: Setting, effort: u32) -> String {
    match &outcome.best {
        Some(best) => present::text(&best.certificate, &best.trace),
        None => present::maybe(setting, effort, &outcome.open, outcome.end),
    }
}

fn shortfall(required: Upper, goal: Goal) -> String {
    let hint = match goal {
        Goal::Termination if !Upper::Sast.implies(required) => ", which needs --goal complexity",
        Goal::Complexity if required == Upper::Ast => "; --goal termination searches for it",
        _ => "",
    };
    format!("not proved: the required {required}{hint}")
}
