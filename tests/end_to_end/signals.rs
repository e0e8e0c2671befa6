//! A search that a signal ends still hands over its best proof.

#![cfg(unix)]

use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, ChildStderr, Command, ExitStatus, Stdio};
use std::{fs, path::Path};

use surely_schema::archive::Index;

use crate::shell::shell;
use crate::support::{COLLATZ, Folder, HALTING_COLLATZ, WALK, binary, repository};

const AST: &str = "WORST_CASE(?,AST)";
const LONG_SEARCH: &str = "--goal termination --effort 12 --timeout 3600 --progress";
const ENTRY: &str = "--category=PTRS_Innermost --timeout=3600 --progress --cert";
const SIGINT: i32 = 2;
const SIGKILL: i32 = 9;
const SIGTERM: i32 = 15;

/// A command that is still running, in a process group of its own.
struct Running {
    child: Child,
    errors: BufReader<ChildStderr>,
}

impl Running {
    fn start(folder: &Folder, program: &Path, arguments: &str) -> Self {
        let mut child = Command::new(program)
            .args(arguments.split_whitespace())
            .current_dir(folder.path(""))
            .process_group(0)
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let errors = BufReader::new(child.stderr.take().unwrap());
        Self { child, errors }
    }

    /// Waits until a search has proved AST.
    fn until_ast(mut self) -> Self {
        let mut lines = self.errors.by_ref().lines().map(Result::unwrap);
        assert!(lines.any(|line| line.starts_with(&format!("so far: {AST}"))));
        self
    }

    fn id(&self) -> i64 {
        self.child.id().into()
    }

    /// The status and standard output, which ends only once every process that has it has ended.
    fn finish(mut self) -> (ExitStatus, String) {
        let mut output = String::new();
        self.child.stdout.take().unwrap().read_to_string(&mut output).unwrap();
        (self.child.wait().unwrap(), output)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// A negative target is a process group, as for Ctrl-C.
fn send(signal: i32, target: i64) {
    let kill = Command::new("bash").args(["-c", &format!("kill -{signal} -- {target}")]).status();
    assert!(kill.unwrap().success());
}

/// A folder with `solver` and the prover beside it.
fn entry() -> Folder {
    let folder = Folder::new(HALTING_COLLATZ);
    let (script, prover) = (repository().join("solver"), binary("surely"));
    shell(&folder, "sh", &format!("ln -s '{}' '{}' .", script.display(), prover.display()));
    folder
}

#[track_caller]
fn assert_certified_ast(folder: &Folder, output_of_entry: &str) {
    let (answer, certificate) = output_of_entry.split_once('\n').unwrap();
    folder.write("proof.json", certificate);
    assert_eq!(answer, AST);
    assert_eq!(folder.check("proof.json --problem problem").line(0), format!("CERTIFIED {AST}"));
}

#[test]
fn prove_prints_and_writes_its_best_proof_and_ends_by_the_signal() {
    for signal in [SIGINT, SIGTERM] {
        let folder = Folder::new(HALTING_COLLATZ);
        let arguments = format!("prove problem --certificate proof.json {LONG_SEARCH}");
        let run = Running::start(&folder, binary("surely"), &arguments).until_ast();
        send(signal, run.id());
        let (status, output) = run.finish();
        assert_eq!((status.signal(), output.lines().next()), (Some(signal), Some(AST)));
        assert_eq!(output, folder.surely("show proof.json --problem problem").stdout);
    }
}

#[test]
fn competition_answers_with_its_best_proof() {
    let folder = Folder::new(HALTING_COLLATZ);
    let arguments = format!("competition {ENTRY} problem");
    let run = Running::start(&folder, binary("surely"), &arguments).until_ast();
    send(SIGTERM, run.id());
    let (status, output) = run.finish();
    assert_eq!(status.code(), Some(0));
    assert_certified_ast(&folder, &output);
}

#[test]
fn the_script_passes_a_signal_on_and_answers_once() {
    let folder = entry();
    for (signal, is_for_group) in [(SIGTERM, false), (SIGINT, true), (SIGTERM, true)] {
        let run = Running::start(&folder, &folder.path("solver"), &format!("{ENTRY} problem"));
        let run = run.until_ast();
        send(signal, if is_for_group { -run.id() } else { run.id() });
        let (status, output) = run.finish();
        assert_eq!(status.code(), Some(0));
        assert_certified_ast(&folder, &output);
    }
}

#[test]
fn the_search_ends_with_the_script_even_if_that_is_killed() {
    let folder = entry();
    let run = Running::start(&folder, &folder.path("solver"), &format!("{ENTRY} problem"));
    let run = run.until_ast();
    send(SIGKILL, run.id());
    assert_certified_ast(&folder, &run.finish().1);
}

#[test]
fn the_script_passes_on_standard_input_or_does_without() {
    let folder = entry();
    folder.write("walk", WALK);
    for input in ["- <walk", "walk <&-"] {
        let output = shell(&folder, "sh", &format!("./solver --category=PTRS_Innermost {input}"));
        assert!(output.starts_with("WORST_CASE(?,SAST)\n"), "{output}");
    }
}

/// A batch that is at work on `a.ptrs`, and has not begun `b.ptrs`.
fn batch_at_work(second: &str) -> (Folder, Running) {
    let folder = Folder::new("");
    fs::create_dir(folder.path("in")).unwrap();
    folder.write("in/a.ptrs", HALTING_COLLATZ);
    folder.write("in/b.ptrs", second);
    let arguments = format!("batch in --out out --jobs 1 {LONG_SEARCH}");
    let run = Running::start(&folder, binary("surely"), &arguments).until_ast();
    (folder, run)
}

#[test]
fn a_batch_keeps_the_proofs_of_its_workers_and_resumes() {
    for (signal, is_for_group) in [(SIGTERM, false), (SIGINT, true)] {
        let (folder, run) = batch_at_work(COLLATZ);
        send(signal, if is_for_group { -run.id() } else { run.id() });
        let (status, output) = run.finish();
        assert_eq!(status.signal(), Some(signal));
        assert!(output.starts_with(AST), "{output}");
        let audit = folder.check("out");
        audit.is_rejected("has not finished");
        audit.prints(&format!("certified \"a.ptrs\": {AST}"));
        let rows = Index::read(&folder.path("out")).unwrap().entries;
        assert!(rows.len() == 1 && rows[0].error.is_some(), "{rows:?}");

        let resumed = folder.surely("batch in --out out --goal termination --timeout 0.000000001");
        resumed.prints("out: 1 of 2 proved, 1 unproved, 0 failed\n");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_worker_that_is_killed_leaves_its_proof_and_the_batch_goes_on() {
    let (folder, run) = batch_at_work(WALK);
    let is_worker = |id: &i64| {
        let status = fs::read_to_string(format!("/proc/{id}/status")).unwrap_or_default();
        status.contains(&format!("\nPPid:\t{}\n", run.id()))
    };
    let processes = crate::support::names_in(Path::new("/proc"));
    let worker = processes.iter().filter_map(|name| name.parse().ok()).find(is_worker);
    send(SIGKILL, worker.unwrap());
    let (status, output) = run.finish();
    assert!(status.success() && output.contains("signal: 9"), "{output}");
    assert!(output.ends_with("out: 2 of 2 proved, 0 unproved, 0 failed\n"), "{output}");
    assert_eq!(folder.check("out --problems in --require AST").code, Some(0));
}
