//! Runs a problem in a child process, so that whatever goes wrong there touches one row.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};
use std::{env, thread};

use surely_schema::archive::{Entry, Search, sha256};
use surely_schema::{Answer, folder, limits::PROBLEM_BYTES};

use super::worker::{INTERRUPTED, Message};
use crate::{interrupt, session};

/// How long after the timeout a child may take to end.
const GRACE: Duration = Duration::from_secs(5);

/// How often the clock and the signals are looked at.
const TICK: Duration = Duration::from_millis(20);

/// Characters of an error that a row keeps.
const ERROR_LENGTH: usize = 400;

/// What came of one problem.
pub struct Finding {
    /// Does not yet name a certificate.
    pub row: Entry,
    pub certificate: Option<String>,
    /// The child's standard error.
    pub messages: String,
}

/// Starts children of this binary, with this process's own command line.
pub struct Launcher {
    binary: PathBuf,
    timeout: Duration,
    cancelled: AtomicBool,
}

impl Launcher {
    pub fn new(timeout: Duration) -> Result<Self, String> {
        let binary = env::current_exe().map_err(|error| format!("cannot find surely: {error}"))?;
        Ok(Self { binary, timeout, cancelled: AtomicBool::new(false) })
    }

    /// Ends the children that are running.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed) || interrupt::received().is_some()
    }

    /// The child gets the very bytes whose digest is in the row. `on_proof` is told of each better
    /// answer. A search that is cut short gives a row with an error, and with its best proof.
    pub fn prove(
        &self,
        name: &str,
        path: &Path,
        search: &Search,
        on_proof: &dyn Fn(Answer),
    ) -> Finding {
        let started = Instant::now();
        let row = Entry { problem: name.into(), search: search.clone(), ..Entry::default() };
        let mut finding = Finding { row, certificate: None, messages: String::new() };
        let ended = folder::read_regular(path, PROBLEM_BYTES).and_then(|problem| {
            finding.row.problem_sha256 = Some(sha256(&problem));
            self.ask(&problem, &mut finding, on_proof)
        });
        finding.row.error = ended.err().map(|cause| cause.chars().take(ERROR_LENGTH).collect());
        finding.row.milliseconds = started.elapsed().as_millis().try_into().unwrap_or(u64::MAX);
        finding
    }

    fn ask(
        &self,
        problem: &[u8],
        finding: &mut Finding,
        on_proof: &dyn Fn(Answer),
    ) -> Result<(), String> {
        let cannot_run = |error: io::Error| format!("cannot run the prover: {error}");
        let mut child = Command::new(&self.binary)
            .args(["batch", "--worker"])
            .args(env::args_os().skip(2))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .map_err(cannot_run)?;
        let (Some(mut input), Some(output), Some(errors)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            unreachable!("all three are piped")
        };
        let (sender, messages) = mpsc::channel();
        thread::scope(|scope| {
            // Dropped before the scope waits for its threads, which ends them in any case.
            let mut child = Reaped(child);
            let errors =
                thread::Builder::new().spawn_scoped(scope, || drain(errors)).map_err(cannot_run)?;
            let input = &mut input;
            let talk = move || {
                let length = (problem.len() as u64).to_le_bytes();
                // A child that does not read has died, which its status tells.
                let _ = input.write_all(&length).and_then(|()| input.write_all(problem));
                forward(output, &sender);
            };
            thread::Builder::new().spawn_scoped(scope, talk).map_err(cannot_run)?;
            let ended = self.listen(&mut child.0, &messages, finding, on_proof);
            let status = child.0.wait().map_err(cannot_run)?;
            finding.messages = errors.join().unwrap_or_default();
            match ended {
                Some(ended) => ended,
                None if self.is_cancelled() => Err(INTERRUPTED.into()),
                None => {
                    Err(format!("the prover crashed: {status} {}", finding.messages).trim().into())
                }
            }
        })
    }

    /// Takes down all that the child says. Returns how its search ended, if that is known.
    fn listen(
        &self,
        child: &mut Child,
        messages: &Receiver<Message>,
        finding: &mut Finding,
        on_proof: &dyn Fn(Answer),
    ) -> Option<Result<(), String>> {
        // The child watches its own timeout. This is for one that is too stuck to do so.
        let deadline = session::deadline(self.timeout) + GRACE;
        let (row, mut ended) = (&mut finding.row, None);
        loop {
            match messages.recv_timeout(TICK) {
                Ok(Message::Found { setting, entries, answer, certificate }) => {
                    (row.setting, row.entries, row.answer) = (Some(setting), entries, answer);
                    finding.certificate = Some(certificate);
                    on_proof(answer);
                }
                Ok(Message::Ended { setting, entries, timed_out }) => {
                    (row.setting, row.entries, row.timed_out) = (Some(setting), entries, timed_out);
                    ended = Some(Ok(()));
                }
                Ok(Message::Failed(cause)) => ended = Some(Err(cause)),
                Err(RecvTimeoutError::Disconnected) => return ended,
                Err(RecvTimeoutError::Timeout) if self.is_cancelled() => _ = child.kill(),
                Err(RecvTimeoutError::Timeout) if Instant::now() >= deadline => {
                    let overdue = format!("no answer {} s after the timeout", GRACE.as_secs());
                    ended.get_or_insert(Err(overdue));
                    _ = child.kill();
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }
}

/// Passes on each whole message. The last line of a child that is killed may be torn.
fn forward(output: impl Read, to: &Sender<Message>) {
    for line in BufReader::new(output).lines().map_while(Result::ok) {
        if let Ok(message) = serde_json::from_str(&line) {
            let _ = to.send(message);
        }
    }
}

/// A child that does not outlive its handle.
struct Reaped(Child);

impl Drop for Reaped {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

fn drain(mut pipe: impl Read) -> String {
    let mut bytes = Vec::new();
    let _ = pipe.read_to_end(&mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}
