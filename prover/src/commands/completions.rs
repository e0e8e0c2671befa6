//! `surely completions`: shell completion for both binaries.

use std::{path::PathBuf, process::ExitCode};

use clap::builder::PossibleValuesParser;
use clap::{Args, CommandFactory, Parser, ValueEnum, ValueHint};
use clap_complete::aot;

use super::competition::category_names;
use super::prove::{STARTS, STRATEGIES};
use crate::output;

const EXAMPLES: &str = "\
Examples:
  source <(surely completions bash)
  surely completions fish > ~/.config/fish/conf.d/surely.fish
  surely completions zsh --only surely-check > ~/.zfunc/_surely-check";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Completions {
    shell: Shell,
    /// Complete one program, for a shell that loads a file for each [default: both]
    #[arg(long, value_name = "PROGRAM", value_parser = ["surely", "surely-check"])]
    only: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Shell {
    Bash,
    Fish,
    Zsh,
}

// The checker's command line, described here so that the checker needs no code for completion.
// A test compares it with the checker's help.
#[derive(Parser)]
#[command(name = "surely-check", version)]
struct Checker {
    /// A certificate or an archive
    target: PathBuf,
    /// Reject a certificate about another problem
    #[arg(long, value_name = "FILE")]
    problem: Option<PathBuf>,
    /// Compare an archive with the problems in this folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    problems: Option<PathBuf>,
    /// Reject a certificate about another strategy
    #[arg(long, value_parser = STRATEGIES)]
    strategy: Option<String>,
    /// Reject a certificate about other start terms
    #[arg(long, value_parser = STARTS)]
    start: Option<String>,
    /// Reject a certificate about other entries
    #[arg(long, value_name = "NAME")]
    entry: Vec<String>,
    /// Print the bound on the cost of this term
    #[arg(long, value_name = "TERM")]
    term: Option<String>,
    /// Reject a certificate whose bound at the term is larger
    #[arg(long, value_name = "NUMBER")]
    at_most: Option<String>,
    /// Reject a certificate that proves less
    #[arg(long, value_name = "BOUND")]
    require: Option<String>,
    /// Pass only if each problem file, as it is written now, is proved to terminate
    #[arg(long)]
    strict: bool,
    /// Let --strict accept free rules
    #[arg(long)]
    allow_free_rules: bool,
    /// Print the verdicts as JSON
    #[arg(long)]
    json: bool,
}

impl Completions {
    /// `prover` describes the command line of `surely`.
    pub fn run(self, prover: clap::Command) -> Result<ExitCode, String> {
        let shell = match self.shell {
            Shell::Bash => aot::Shell::Bash,
            Shell::Fish => aot::Shell::Fish,
            Shell::Zsh => aot::Shell::Zsh,
        };
        let mut script = Vec::new();
        for mut program in [with_categories(prover), Checker::command()] {
            let name = program.get_name().to_owned();
            if self.only.as_ref().is_none_or(|only| *only == name) {
                aot::generate(shell, &mut program, name, &mut script);
            }
        }
        output::print(&String::from_utf8_lossy(&script)).map(|()| ExitCode::SUCCESS)
    }
}

/// The parser takes any category, as an unknown one gets `MAYBE`. A shell offers the known ones.
fn with_categories(prover: clap::Command) -> clap::Command {
    let known = PossibleValuesParser::new(category_names());
    prover.mut_subcommand("competition", |competition| {
        competition.mut_arg("category", |category| category.value_parser(known))
    })
}
