//! Runs shell commands with both binaries on the path, and replays the transcripts of the docs.

use std::process::{Command, Stdio};
use std::{env, fs};

use crate::support::{Folder, binary, repository};

/// Lines that begin like this are fixed by the problem. The others depend on the proof that the
/// search happens to find, or on the machine.
const STABLE: [&str; 10] = [
    "WORST_CASE(",
    "COST",
    "MEAN",
    "MAYBE",
    "Setting:",
    "CERTIFIED",
    "REJECTED",
    "not proved:",
    "exit ",
    "Surely",
];

/// Runs a script that must succeed. Returns standard output with standard error mixed in.
#[track_caller]
pub fn shell(folder: &Folder, program: &str, script: &str) -> String {
    let binaries = binary("surely").parent().expect("a folder").to_owned();
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths([binaries].into_iter().chain(env::split_paths(&inherited)));
    let output = Command::new(program)
        .args(["-c", &format!("exec 2>&1\n{script}")])
        .current_dir(folder.path(""))
        .env_clear()
        .env("PATH", path.expect("a search path"))
        .stdin(Stdio::null())
        .output()
        .expect("the shell starts");
    let text = String::from_utf8(output.stdout).expect("UTF-8 output");
    assert!(output.status.success(), "$ {script}\n{text}{}", output.status);
    text
}

/// Follows a page in a folder that has the checkout's `examples` and `solver`. Runs each `sh` block,
/// and each command of a `console` block, whose stable lines must be those that the page shows.
pub fn replay(page: &str) {
    let text = fs::read_to_string(repository().join(page)).expect("a page");
    let folder = Folder::new("");
    shell(&folder, "sh", &format!("cp -R '{0}/examples' '{0}/solver' .", repository().display()));
    let mut commands = 0;
    for block in text.split("```").skip(1).step_by(2) {
        if let Some(script) = block.strip_prefix("sh\n") {
            shell(&folder, "sh", &format!("set -e\n{script}"));
        }
        let transcript = block.strip_prefix("console").unwrap_or_default().replace("\\\n", "");
        for exchange in transcript.split("\n$ ").skip(1) {
            let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
            let printed = shell(&folder, "sh", command);
            assert_eq!(stable(&printed), stable(shown), "{page}: $ {command}\n{printed}");
            commands += 1;
        }
    }
    assert!(commands > 0, "{page} has no transcript");
}

/// Of a table only the first column counts, as another holds times.
fn stable(output: &str) -> Vec<&str> {
    let lines = output.lines().filter(|line| STABLE.iter().any(|start| line.starts_with(start)));
    lines.filter_map(|line| line.split("  ").next()).collect()
}
