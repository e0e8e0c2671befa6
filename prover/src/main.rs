//! The `surely` command: searches for proofs about the expected runtime of rewrite systems.

mod budget;
mod certifier;
mod commands;
mod cost;
mod diagnosis;
mod disproof;
mod graph;
mod interrupt;
mod lower_bound;
mod memory;
mod number;
mod ordering;
mod output;
mod present;
mod processors;
mod rewriting;
mod session;
mod simulation;
mod solvers;
mod strategy;
mod subject;

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{panic, process::ExitCode, thread};

use clap::{CommandFactory, Parser};
use surely_schema::limits::STACK_BYTES;

/// How often the main thread looks for a signal.
const TICK: Duration = Duration::from_millis(100);

const EXAMPLES: &str = "\
Examples:
  surely prove walk.ptrs --certificate walk.json   Find a bound, and keep its certificate
  surely-check walk.json --problem walk.ptrs       Check it, without trusting the search
  surely cost walk.ptrs --term 'walk(30)'          Bound its cost in numbers
  surely show walk.json                            Read its proof
  surely batch models --out proofs                 Prove a folder of problems
  surely-check proofs --problems models --strict   Audit the archive";

/// Proves how long a probabilistic term rewrite system runs in expectation.
#[derive(Parser)]
#[command(name = "surely", version, after_help = EXAMPLES)]
enum Command {
    /// Bound the expected runtime of one problem, or prove or disprove its termination
    Prove(commands::prove::Prove),
    /// Bound the expected cost in numbers: a formula for each function, or its value at a term
    Cost(commands::cost::Cost),
    /// Run a problem from a term many times, and measure its cost
    Run(commands::run::Run),
    /// Check a certificate, and print its proof as text or as a web page
    Show(commands::show::Show),
    /// Prove every problem in a folder, and write an archive of certificates
    Batch(commands::batch::Batch),
    /// Join the archives of several shards into one
    Merge(commands::merge::Merge),
    /// Answer as an entry of the Termination and Complexity Competition
    Competition(commands::competition::Competition),
    /// Print a completion script for a shell
    Completions(commands::completions::Completions),
}

fn run() -> Result<ExitCode, String> {
    match Command::parse() {
        Command::Prove(prove) => prove.run(),
        Command::Cost(cost) => cost.run(),
        Command::Run(run) => run.run(),
        Command::Show(show) => show.run(),
        Command::Batch(batch) => batch.run(),
        Command::Merge(merge) => merge.run(),
        Command::Competition(competition) => competition.run(),
        Command::Completions(completions) => completions.run(Command::command()),
    }
}

fn main() -> ExitCode {
    // A panic of minilp is caught and means only that it found nothing.
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !solvers::lp::is_running() {
            report(info);
        }
    }));
    let (sender, result) = mpsc::channel();
    // A thread that does not start drops the sender, like one that panics.
    let _ = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || sender.send(run()));
    wait(&result).unwrap_or_else(|cause| {
        output::print_aside(&format!("error: {cause}\n"));
        ExitCode::from(2)
    })
}

/// Waits for the command, but not for ever once a signal has asked it to end.
fn wait(result: &Receiver<Result<ExitCode, String>>) -> Result<ExitCode, String> {
    let mut asked = None;
    loop {
        match result.recv_timeout(TICK) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Disconnected) => return Err("the command broke off".into()),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if interrupt::received().is_some() {
            let asked = asked.get_or_insert_with(Instant::now);
            if asked.elapsed() > interrupt::GRACE {
                interrupt::obey();
            }
        }
    }
}
