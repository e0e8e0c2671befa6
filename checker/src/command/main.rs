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
use surely_schema::limits::{CERTIFICATE_BYTES, STACK_BYTES};
use surely_schema::{Certificate, Number, read};

use Failure::{Rejected, Unreadable};
use expectation::Expectation;

const VERSION: &str = concat!("surely-check ", env!("CARGO_PKG_VERSION"));

/// The error says which condition failed.
type Check<T = ()> = Result<T, String>;

fn require(condition: bool, reason: impl Into<String>) -> Check {
    if condition { Ok(()) } else { Err(reason.into()) }
}

/// Why there is no certified answer.
enum Failure {
    /// The command line or a file could not be read as what it should be.
    Unreadable(String),
    Rejected(String),
}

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
            Short('h') | Long("help") => {
                options.message = Some(include_str!("help.txt").trim_end())
            }
            Short('V') | Long("version") => options.message = Some(VERSION),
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

/// The options fit each other, and what is to be checked.
fn agree(options: &Options, target: &Path, is_archive: bool) -> Check {
    let Options { problem, problems, term, at_most, json, expectation: wanted, .. } = options;
    let has_problem = problem.is_some() || problems.is_some();
    require(has_problem || !wanted.strict, "--strict needs --problem FILE or --problems DIR")?;
    require(wanted.strict || !wanted.allow_free_rules, "--allow-free-rules needs --strict")?;
    require(term.is_some() || at_most.is_none(), "--at-most needs --term")?;
    let (for_one, for_many) = (problem.is_some() || term.is_some(), problems.is_some() || *json);
    require(!is_archive || !for_one, "an archive takes --problems, not --problem or --term")?;
    let no_folder = format!("--problems and --json need a folder, and {target:?} is none");
    require(is_archive || !for_many, no_folder)
}

/// The exit code, and the text for standard output.
fn run() -> Result<(u8, String), Failure> {
    let usage = |cause: String| Unreadable(format!("{cause}; see surely-check --help"));
    let options = options().map_err(|error| usage(error.to_string()))?;
    if let Some(message) = options.message {
        return Ok((0, message.into()));
    }
    let target = options.target.as_deref().ok_or_else(|| usage("no certificate given".into()))?;
    let is_archive = target.is_dir() && target.as_os_str() != "-";
    agree(&options, target, is_archive).map_err(usage)?;
    if !is_archive {
        return Ok((0, check_one(target, &options)?));
    }
    let report = audit::run(target, options.problems.as_deref(), &options.expectation);
    let report = report.map_err(Unreadable)?;
    let json = || serde_json::to_string_pretty(&report).expect("a report has no map");
    Ok((u8::from(!report.passed), if options.json { json() } else { report.text() }))
}

/// The text that certifies the certificate at `path`.
fn check_one(path: &Path, options: &Options) -> Result<String, Failure> {
    let (problem, wanted) = (options.problem.as_deref(), &options.expectation);
    let bytes = read::bytes(path, CERTIFICATE_BYTES).map_err(Unreadable)?;
    let malformed = |cause| Unreadable(format!("{}: {cause}", path.display()));
    let certificate = Certificate::from_json(&bytes).map_err(malformed)?;
    let unreadable = if wanted.strict { Rejected } else { Unreadable };
    let file = problem.map(expectation::load_problem).transpose().map_err(unreadable)?;
    wanted.verify(&certificate, file.as_ref()).map_err(Rejected)?;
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
    let term = read::term(term, &certificate.problem.symbols, None).map_err(Unreadable)?;
    let cost = surely_check::cost(certificate, &term).map_err(|why| Rejected(why.to_string()))?;
    match most.filter(|&most| cost > *most) {
        Some(most) => Err(Rejected(format!("the bound is {cost}, but at most {most} is required"))),
        None => Ok(cost),
    }
}

fn main() -> ExitCode {
    let checker = thread::Builder::new().stack_size(STACK_BYTES).spawn(run);
    let outcome = checker.ok().and_then(|checker| checker.join().ok());
    // A closed pipe loses the text, not the verdict.
    let (code, _) = match outcome.unwrap_or(Err(Unreadable("the check broke off".into()))) {
        Ok((code, text)) => (code, writeln!(io::stdout(), "{text}")),
        Err(Rejected(reason)) => (1, writeln!(io::stdout(), "REJECTED {reason}")),
        Err(Unreadable(cause)) => (2, writeln!(io::stderr(), "error: {cause}")),
    };
    ExitCode::from(code)
}
