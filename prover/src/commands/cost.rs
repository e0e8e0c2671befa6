//! `surely cost`: one problem in, a formula or a number and its certificate out.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;
use surely_schema::{Goal, read};

use super::destination::{Destination, Document};
use super::prove::{self, HIGHEST_EFFORT, RunFlags};
use crate::cost::{self, Request};
use crate::present::{cost::Report, json};
use crate::{output, session};

const EXAMPLES: &str = "\
Exit codes: 0 any answer, 2 unusable input.

Examples:
  surely cost walk.ptrs
  surely cost walk.ptrs --term 'walk(30)' --certificate cost.json
  surely-check cost.json --problem walk.ptrs --term 'walk(30)' --at-most 100
  surely cost sort.ptrs --term 'sort([3, 1, 2])'
  surely cost sort.ptrs --term 'sort([0; 1000])' --json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Cost {
    /// A problem in ARI or in the .ptrs/.trs notation, or - for standard input
    file: PathBuf,
    /// Make the bound least at this term, and print its value. 30, [1, 2] and [0; 30] abbreviate
    /// numbers and lists
    #[arg(long, value_name = "TERM")]
    term: Option<String>,
    /// Give the value of the formula, even if a table of the term's calls would be closer
    #[arg(long, requires = "term")]
    formula_only: bool,
    #[command(flatten)]
    runs: RunFlags,
    /// Give the best certified answer after this long, if the search has not ended by itself
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = prove::seconds)]
    timeout: Duration,
    /// How hard to search: 0 does without guards, and each level allows 4 times larger programs
    #[arg(long, value_name = "LEVEL", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(HIGHEST_EFFORT)))]
    effort: u32,
    /// Write the certificate here, if there is a bound. Replaces nothing but a certificate. With -,
    /// it goes to standard output, and the answer to standard error
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    /// Print one JSON object in place of the text
    #[arg(long)]
    json: bool,
}

impl Cost {
    pub fn run(self) -> Result<ExitCode, String> {
        let deadline = session::deadline(self.timeout);
        let destination = match &self.certificate {
            Some(out) => Some(Destination::new(out, Document::Certificate, &self.file)?),
            None => None,
        };
        let file = prove::load(&self.file)?;
        let subject = &self.runs.subject(&file, Some(Goal::Complexity))?;
        let read = |text: &String| read::term(text, &subject.problem.symbols, None);
        let term = self.term.as_ref().map(read).transpose()?;
        let (wants_table, effort) = (!self.formula_only, self.effort);
        let request = Request { subject, term: term.as_ref(), wants_table, effort, deadline };
        let outcome = cost::search(&request)?;
        let mut report = Report::new(&request, &outcome, &file.lines);
        report.warnings = json::warnings(&self.file, &file);
        let text = if self.json { json::line(&report)? } else { report.text() };
        let written = match (&outcome.found, &destination) {
            (Some(found), Some(destination)) if report.is_bound() => destination.write(&found.json),
            _ => Ok(()),
        };
        match destination {
            Some(Destination::StandardOutput) => output::print_aside(&text),
            _ => output::print(&text)?,
        }
        written.map(|()| ExitCode::SUCCESS)
    }
}
