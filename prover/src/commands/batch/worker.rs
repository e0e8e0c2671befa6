//! The child process that proves one problem. It writes no file.
//!
//! Standard input has the problem's length in eight bytes, then the problem, and stays open for as
//! long as the parent lives. Standard output gets a [`Message`] in JSON on each line. A proof goes
//! out as soon as it is certified, so the parent has it however this process ends.

use std::io::{self, Read};
use std::process::{self, ExitCode};
use std::{thread, time::Instant};

use serde::{Deserialize, Serialize};
use surely_schema::{Answer, Entries, Setting, read};

use crate::budget::End;
use crate::commands::prove::SearchFlags;
use crate::{output, session};

#[derive(Serialize, Deserialize)]
pub enum Message {
    /// A proof that is better than those before it.
    Found { setting: Setting, entries: Entries, answer: Answer, certificate: String },
    /// The search has used its effort or its time.
    Ended { setting: Setting, entries: Entries, timed_out: bool },
    /// Why the search did not start, or was cut short.
    Failed(String),
}

pub fn run(flags: &SearchFlags, mebibytes: u32) -> Result<ExitCode, String> {
    let deadline = session::deadline(flags.timeout);
    let problem = receive().map_err(|error| format!("cannot read from the parent: {error}"))?;
    end_with_parent()?;
    send(&prove(&problem, flags, deadline, mebibytes).unwrap_or_else(Message::Failed));
    Ok(ExitCode::SUCCESS)
}

fn receive() -> io::Result<Vec<u8>> {
    let (mut length, mut problem) = ([0; 8], Vec::new());
    io::stdin().read_exact(&mut length)?;
    io::stdin().take(u64::from_le_bytes(length)).read_to_end(&mut problem)?;
    Ok(problem)
}

fn end_with_parent() -> Result<(), String> {
    let watcher = thread::Builder::new().spawn(|| {
        let _ = io::stdin().read_exact(&mut [0]);
        process::exit(1)
    });
    watcher.map(drop).map_err(|error| format!("cannot start a thread: {error}"))
}

fn prove(
    problem: &[u8],
    flags: &SearchFlags,
    deadline: Instant,
    mebibytes: u32,
) -> Result<Message, String> {
    let file = read::problem(problem).map_err(|error| format!("line {error}"))?;
    let request = flags.request(&file, deadline, mebibytes)?;
    let (setting, entries) = (request.subject.setting, request.subject.entries.clone());
    let outcome = session::run(request, |best| {
        let (answer, certificate) = (best.certificate.claim, best.json.clone());
        send(&Message::Found { setting, entries: entries.clone(), answer, certificate });
    })?;
    match outcome.end {
        End::Finished => Ok(Message::Ended { setting, entries, timed_out: false }),
        End::Timeout => Ok(Message::Ended { setting, entries, timed_out: true }),
        End::Memory => Err(format!("memory exceeds the limit of {mebibytes} MiB")),
        End::Interrupt => Err(INTERRUPTED.into()),
        End::Crash => Err("the prover crashed: its search panicked".into()),
    }
}

/// The cause in the row of a search that a signal has cut short.
pub const INTERRUPTED: &str = "a signal ended the search";

fn send(message: &Message) {
    let sent =
        serde_json::to_string(message).is_ok_and(|json| output::print(&(json + "\n")).is_ok());
    if !sent {
        process::exit(1);
    }
}
