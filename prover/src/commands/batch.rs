//! `surely batch`: a folder of problems in, an archive of certificates out.

mod child;
mod guard;
mod layout;
pub mod pages;
mod renames;
pub mod report;
mod seal;
mod shard;
pub mod store;
mod survey;
mod table;
mod worker;

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{process::ExitCode, sync::mpsc, thread};

use clap::Args;
use surely_schema::archive::{Entry, Search, sha256};
use surely_schema::folder::{self, Files};
use surely_schema::limits::PROBLEM_BYTES;
use surely_schema::{Certificate, PartialSetting, read};

use super::prove::{RunFlags, SearchFlags};
use super::requirement;
use crate::subject::Subject;
use crate::{interrupt, output};
use child::{Finding, Launcher};
use report::Progress;
use shard::Shard;
use store::Store;
use survey::Requirements;

/// So many rows fit into an index that the checker reads.
const MOST_PROBLEMS: usize = 100_000;

const EXAMPLES: &str = "\
Run the same command again to resume, or to redo what has changed.

Examples:
  surely batch examples --out archive
  surely batch examples --out archive --tight
  surely batch problems --out archive --timeout 300 --jobs 8 --memory 2048
  surely batch problems --out shard-2 --shard 2/16";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Batch {
    /// A folder with .ari, .ptrs and .trs files at any depth
    #[arg(value_name = "DIR")]
    problems: PathBuf,
    /// A new or empty folder, or an archive to bring up to date
    #[arg(long, value_name = "ARCHIVE")]
    out: PathBuf,
    #[command(flatten)]
    search: SearchFlags,
    /// How many problems to run at once. Each uses two threads [default: half of the cores]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Give the best certified answer once a search takes more resident memory, in MiB (on Linux)
    #[arg(long, value_name = "MIB", default_value = "4096")]
    memory: NonZeroU32,
    /// Run only part I of N, counted from 1. `surely merge` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Drop the rows of problems that are no longer in DIR
    #[arg(long)]
    prune: bool,
    /// Be the child process for one problem.
    #[arg(long, hide = true)]
    worker: bool,
}

impl Batch {
    pub fn run(self) -> Result<ExitCode, String> {
        if self.worker {
            return worker::run(&self.search, self.memory.get());
        }
        let (mut files, shard) = (self.files()?, self.shard.unwrap_or(Shard::WHOLE));
        let shards = shard.of(&files);
        files.retain(|name, _| shard.holds(name));
        let mut store = Store::open(&self.out, shards)?;
        renames::follow(&mut store, &files)?;
        self.sort_out_absent(&mut store, &files)?;
        let survey = survey::read(&files);
        let search = self.recorded_search();
        let total = files.len();
        files.retain(|name, path| !is_up_to_date(&store, name, path, &search));
        let up_to_date = total - files.len();
        if !files.is_empty() {
            store.mark()?;
            interrupt::catch()?;
            self.prove_all(&mut store, files, &search)?;
        }
        let pages = pages::update(&store, &|row| survey.lines_of(row))?;
        if interrupt::received().is_some() {
            store.pause()?;
            output::warn("the run stopped at a signal; the same command resumes it");
            interrupt::obey();
        }
        let index = store.finish(&pages)?;
        report::summary(&index, &self.out, up_to_date)?;
        Ok(ExitCode::from(u8::from(self.falls_short(&index.entries, &survey.requirements))))
    }

    /// Says which requirements the rows do not meet, and whether there is one.
    fn falls_short(&self, rows: &[Entry], of_files: &Requirements) -> bool {
        let mut notes = Vec::new();
        for row in rows {
            let required = of_files.get(&row.problem).copied();
            let goal = row.setting.unwrap_or_default().goal;
            if let Some(shortfall) = requirement::shortfall(required, row.answer, goal) {
                notes.push(format!("{shortfall} (in {:?})", row.problem));
            }
        }
        if let Some(least) = self.search.require {
            let short = rows.iter().filter(|row| !requirement::is_met(least, row.answer)).count();
            if short > 0 {
                notes.push(format!("{least} is required, and not proved for {short} of them"));
            }
        }
        notes.iter().for_each(|note| output::note(note));
        !notes.is_empty()
    }

    fn files(&self) -> Result<Files, String> {
        let (files, root) = (folder::problems(&self.problems)?, &self.problems);
        match files.len() {
            0 => Err(format!("{} has no .ari, .ptrs or .trs file", root.display())),
            1..=MOST_PROBLEMS => Ok(files),
            _ => Err(format!("the number of problems exceeds the limit of {MOST_PROBLEMS}")),
        }
    }

    fn recorded_search(&self) -> Search {
        let SearchFlags { goal, require, tight, timeout, effort, .. } = self.search;
        let RunFlags { strategy, start, ref entry } = self.search.runs;
        Search {
            tool: concat!("surely ", env!("CARGO_PKG_VERSION")).into(),
            strategy,
            start,
            goal,
            require: require.map(|least| least.to_string()),
            tight,
            entries: entry.iter().cloned().collect(),
            effort,
            timeout_milliseconds: timeout.as_millis().try_into().unwrap_or(u64::MAX),
        }
    }

    /// A row outlives its problem file unless the user says otherwise: DIR may be a slip.
    fn sort_out_absent(&self, store: &mut Store, files: &Files) -> Result<(), String> {
        for name in store.names().into_iter().filter(|name| !files.contains_key(name)) {
            if self.prune {
                store.remove(&name)?;
            } else {
                output::warn(&format!("{name:?} is gone, and keeps its row; --prune drops it"));
            }
        }
        Ok(())
    }

    /// Runs the problems in parallel. Only this thread writes to the archive.
    fn prove_all(&self, store: &mut Store, files: Files, search: &Search) -> Result<(), String> {
        let launcher = Launcher::new(self.search.timeout)?;
        let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let jobs = self.jobs.map_or((cores / 2).max(1), NonZeroUsize::get);
        let (files, next) = (Vec::from_iter(files), AtomicUsize::new(0));
        let progress = &Progress::new(files.len());
        thread::scope(|scope| {
            // Without a buffer, no more results wait in memory than there are jobs.
            let (sender, findings) = mpsc::sync_channel(0);
            let started = (0..jobs.min(files.len())).try_for_each(|_| {
                let (sender, files, next, launcher) = (sender.clone(), &files, &next, &launcher);
                let job = thread::Builder::new().spawn_scoped(scope, move || {
                    while !launcher.is_cancelled()
                        && let Some((name, path)) = files.get(next.fetch_add(1, Relaxed))
                    {
                        let on_proof = |answer| {
                            if self.search.progress {
                                progress.note(&format!("so far: {answer} (in {name:?})"));
                            }
                        };
                        let finding = launcher.prove(name, path, search, &on_proof);
                        // A search that was stopped before it had anything is as if never begun.
                        if launcher.is_cancelled() && finding.row.setting.is_none() {
                            break;
                        }
                        if sender.send((path, finding)).is_err() {
                            break;
                        }
                    }
                });
                job.map(drop).map_err(|error| format!("cannot start a job: {error}"))
            });
            drop(sender);
            let outcome = started.and_then(|()| {
                findings
                    .into_iter()
                    .try_for_each(|(path, finding)| progress.step(|| record(store, path, finding)))
            });
            launcher.cancel();
            outcome
        })
    }
}

/// An error may have had a passing cause, so its row is never up to date.
fn is_up_to_date(store: &Store, name: &str, path: &Path, search: &Search) -> bool {
    store.row(name).is_some_and(|row| {
        let digest = folder::read_regular(path, PROBLEM_BYTES).map(|bytes| sha256(&bytes));
        row.error.is_none()
            && row.later_search.as_ref().unwrap_or(&row.search) == search
            && row.problem_sha256 == digest.ok()
            && store.certificate(row).is_ok()
    })
}

/// Stores a finding, unless the archive has a better proof for the same question.
fn record(store: &mut Store, path: &Path, finding: Finding) -> Result<(), String> {
    let Finding { row, certificate, messages } = finding;
    let name = &row.problem;
    messages.lines().for_each(|line| output::note(&format!("{line} (in {name:?})")));
    let older = store.row(name).filter(|old| still_applies(store, old, path, &row.search));
    let Some(old) = older.filter(|old| !store::replaces(row.answer, old.answer)).cloned() else {
        let line = report::line(&row);
        let is_obsolete = older.is_some_and(|old| store::is_as_good(row.answer, old.answer));
        store.put(row, certificate.as_deref().map(str::as_bytes), is_obsolete)?;
        return output::print(&line);
    };
    let found = row.error.clone().unwrap_or_else(|| row.answer.to_string());
    output::warn(&format!("{name:?} keeps its older proof, as this run gave only: {found}"));
    let kept = match row.error {
        Some(_) => old,
        None => Entry {
            problem_sha256: row.problem_sha256,
            later_search: Some(row.search),
            error: None,
            ..old
        },
    };
    let line = report::line(&kept);
    store.amend(kept)?;
    output::print(&line)
}

/// Whether a row has a valid proof for what the file and the flags now ask.
fn still_applies(store: &Store, row: &Entry, path: &Path, search: &Search) -> bool {
    let applies = || {
        let certificate = Certificate::from_json(&store.certificate(row).ok()??).ok()?;
        let file = read::problem(&folder::read_regular(path, PROBLEM_BYTES).ok()?).ok()?;
        let Search { strategy, start, goal, .. } = *search;
        let asked = Subject::new(&file, PartialSetting { strategy, start, goal }, &search.entries);
        let same = Subject::of(&certificate) == asked.ok()?;
        Some(same && certificate.claim == row.answer && surely_check::check(&certificate).is_ok())
    };
    applies().unwrap_or(false)
}
