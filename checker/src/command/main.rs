//! The `surely-check` command. This folder ties a certificate to the user's files and options.
//! Whether a certificate proves its claim is decided by the library alone.

mod audit;
mod expectation;
mod identity;
mod strict;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{process::ExitCode, thread};

use lexopt::prelude::*;
use surely_schema::{Certificate, Number, limits::STACK_BYTES, read};

use expectation::{Expectation, Failure};

const HELP: &str = "\
Checks a certificate of Surely, or a folder of them, step by step and with exact arithmetic.

Usage: surely-check CERTIFICATE [OPTIONS]
       surely-check ARCHIVE [--problems DIR] [--json] [OPTIONS]

Options:
      --problem FILE             Reject a certificate about another problem
      --problems DIR             The same for an archive, with the folder of its problems
      --strategy innermost|full  Reject a certificate about another strategy
      --start basic|all          Reject a certificate about other start terms
      --entry NAME               Reject a certificate about other entries. May be repeated
      --term TERM                Print the bound of `surely cost` on the cost of this term
      --at-most NUMBER           Reject it if that bound is larger, as in 50 or 101/2
      --require BOUND            Reject a certificate that proves less: O(1), O(n^K), EXP,
                                 2-EXP, FINITE, SAST or AST. An archive must have no unproved problem
      --strict                   Pass only if each problem file, as it is written now, is proved
                                 to terminate, and has no warning and no free rule. For CI
      --allow-free-rules         Let --strict accept free rules, whose steps are not counted
      --json                     Report on an archive in JSON
  -h, --help                     Print this help
  -V, --version                  Print the version

Exit codes: 0 certified, 1 rejected, 2 unusable input.

Examples:
  surely-check walk.json
  surely-check walk.json --problem walk.ptrs --require 'O(n^1)'
  surely-check cost.json --problem walk.ptrs --term 'walk(30)' --at-most 100
  surely-check proofs --problems models --strict
  surely-check proofs --problems models --strict --require SAST --json";

/// The command line.
#[derive(Default)]
struct Options {
    target: Option<PathBuf>,
    problem: Option<PathBuf>,
    problems: Option<PathBuf>,
    term: Option<String>,
    at_most: Option<Number>,
    json: bool,
    expectation: Expectation,
    /// Text to print in place of a check.
    message: Option<&'static str>,
}

fn options() -> Result<Options, lexopt::Error> {
    let (mut parser, mut options) = (lexopt::Parser::from_env(), Options::default());
    while let Some(argument) = parser.next()? {
        let expectation = &mut options.expectation;
        match argument {
            Long("problem") => once(&mut options.problem, parser.value()?.into())?,
            Long("problems") => once(&mut options.problems, parser.value()?.into())?,
            Long("json") => options.json = true,
            Long("strategy") => once(&mut expectation.setting.strategy, parser.value()?.parse()?)?,
            Long("start") => once(&mut expectation.setting.start, parser.value()?.parse()?)?,
            Long("entry") => _ = expectation.entries.insert(parser.value()?.string()?),
            Long("term") => once(&mut options.term, parser.value()?.string()?)?,
            Long("at-most") => once(&mut options.at_most, parser.value()?.parse()?)?,
            Long("require") => once(&mut expectation.require, parser.value()?.parse()?)?,
            Long("strict") => expectation.strict = true,
            Long("allow-free-rules") => expectation.allow_free_rules = true,
            Short('h') | Long("help") => options.message = Some(HELP),
            Short('V') | Long("version") => {
                options.message = Some(concat!("surely-check ", env!("CARGO_PKG_VERSION")));
            }
            Value(path) if options.target.is_none() => options.target = Some(path.into()),
            _ => return Err(argument.unexpected()),
        }
    }
    Ok(options)
}

/// A second value could silently weaken the first.
fn once<T>(slot: &mut Option<T>, value: T) -> Result<(), lexopt::Error> {
    slot.replace(value).map_or(Ok(()), |_| Err("an option is given twice".into()))
}

/// The exit code, and the text for standard output.
fn run() -> Result<(u8, String), Failure> {
    let usage = |cause: String| Failure::Unreadable(format!("{cause}; see surely-check --help"));
    let options = options().map_err(|error| usage(error.to_string()))?;
    if let Some(message) = options.message {
        return Ok((0, message.into()));
    }
    let target = options.target.as_deref().ok_or_else(|| usage("no certificate given".into()))?;
    if options.expectation.strict && options.problem.is_none() && options.problems.is_none() {
        return Err(usage("--strict needs --problem FILE or --problems DIR".into()));
    }
    if options.expectation.allow_free_rules && !options.expectation.strict {
        return Err(usage("--allow-free-rules needs --strict".into()));
    }
    if options.at_most.is_some() && options.term.is_none() {
        return Err(usage("--at-most needs --term".into()));
    }
    if target.is_dir() && target.as_os_str() != "-" {
        if options.problem.is_some() || options.term.is_some() {
            return Err(usage("an archive takes --problems, not --problem or --term".into()));
        }
        let report = audit::run(target, options.problems.as_deref(), &options.expectation);
        let report = report.map_err(Failure::Unreadable)?;
        let json = || serde_json::to_string_pretty(&report).expect("a report has no map");
        return Ok((u8::from(!report.passed), if options.json { json() } else { report.text() }));
    }
    if options.problems.is_some() || options.json {
        return Err(usage(format!("--problems and --json need a folder, and {target:?} is none")));
    }
    Ok((0, check_one(target, &options)?))
}

/// The text that certifies the certificate at `path`.
fn check_one(path: &Path, options: &Options) -> Result<String, Failure> {
    let (problem, wanted) = (options.problem.as_deref(), &options.expectation);
    let certificate = expectation::load(path)?;
    let unreadable = if wanted.strict { Failure::Rejected } else { Failure::Unreadable };
    let file = problem.map(expectation::load_problem).transpose().map_err(unreadable)?;
    wanted.verify(&certificate, file.as_ref()).map_err(Failure::Rejected)?;
    let note = match expectation::free_rules(&certificate) {
        0 => String::new(),
        free => format!("\nFree rules, whose steps the claim does not count: {free}"),
    };
    let claim = match &options.term {
        Some(term) => format!("COST <= {}", cost(&certificate, term, options.at_most.as_ref())?),
        None if certificate.cost_bound.is_some() => "COST".into(),
        None => certificate.claim.to_string(),
    };
    Ok(format!("CERTIFIED {claim}\nSetting: {}{note}", certificate.setting_text()))
}

/// The certificate's bound on the cost of a term.
fn cost(certificate: &Certificate, term: &str, most: Option<&Number>) -> Result<Number, Failure> {
    let term = read::term(term, &certificate.problem.symbols, None).map_err(Failure::Unreadable)?;
    match (surely_check::cost(certificate, &term), most) {
        (Err(why), _) => Err(Failure::Rejected(why.to_string())),
        (Ok(cost), Some(most)) if cost > *most => {
            Err(Failure::Rejected(format!("the bound is {cost}, but at most {most} is required")))
        }
        (Ok(cost), _) => Ok(cost),
    }
}

fn main() -> ExitCode {
    let checker = thread::Builder::new().stack_size(STACK_BYTES).spawn(run);
    let outcome = checker.ok().and_then(|checker| checker.join().ok());
    // A closed pipe loses the text, not the verdict.
    let (code, _) = match outcome.unwrap_or(Err(Failure::Unreadable("the check broke off".into())))
    {
        Ok((code, text)) => (code, writeln!(io::stdout(), "{text}")),
        Err(Failure::Rejected(reason)) => (1, writeln!(io::stdout(), "REJECTED {reason}")),
        Err(Failure::Unreadable(cause)) => (2, writeln!(io::stderr(), "error: {cause}")),
    };
    ExitCode::from(code)
}
