//! Runs the two binaries: those of this workspace, or those in `SURELY_ORACLE_BINARIES`.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::support::Folder;

/// Only a cap. A search that it cuts off gives a weaker answer or none.
const TIMEOUT: &str = "--timeout 5";

/// The exit code, standard output and standard error.
fn run(folder: &Folder, binary: &str, arguments: &str) -> (Option<i32>, String, String) {
    let Some(binaries) = std::env::var_os("SURELY_ORACLE_BINARIES") else {
        let run =
            if binary == "surely" { folder.surely(arguments) } else { folder.check(arguments) };
        return (run.code, run.stdout, run.stderr);
    };
    let output = Command::new(Path::new(&binaries).join(binary))
        .current_dir(folder.path("."))
        .args(arguments.split_whitespace())
        .output()
        .expect("the binary starts");
    let text = |bytes| String::from_utf8(bytes).expect("UTF-8 output");
    (output.status.code(), text(output.stdout), text(output.stderr))
}

/// Whether a line has the form `problem:LINE:COLUMN: warning: …`.
fn is_warning_about_the_file(line: &str) -> bool {
    let Some((place, _)) = line.split_once(": warning: ") else { return false };
    let numbers = place.strip_prefix("problem:").and_then(|numbers| numbers.split_once(':'));
    numbers.is_some_and(|(row, column)| row.parse::<u32>().is_ok() && column.parse::<u32>().is_ok())
}

/// The certificate for the folder's problem, unless the answer is `MAYBE`.
///
/// Asserts that standard error has only warnings about the file, so that the checker rejected no
/// proof on the way, and that `surely-check` certifies the answer for this problem and setting.
pub fn prove(folder: &Folder, setting: &str, search: &str) -> Option<Value> {
    let flags = format!("{setting} {search} {TIMEOUT} --certificate proof.json");
    let (code, stdout, stderr) = run(folder, "surely", &format!("prove problem {flags}"));
    assert_eq!(code, Some(0), "{stdout}{stderr}");
    assert!(stderr.lines().all(is_warning_about_the_file), "{stdout}{stderr}");
    let answer = stdout.lines().next().filter(|answer| *answer != "MAYBE")?;
    let (_, verdict, stderr) =
        run(folder, "surely-check", &format!("proof.json --problem problem {setting}"));
    assert_eq!(verdict.lines().next(), Some(format!("CERTIFIED {answer}").as_str()), "{stderr}");
    Some(serde_json::from_str(&folder.read("proof.json")).expect("JSON"))
}

/// Asserts that the checker ends with one of its verdicts.
pub fn is_accepted(folder: &Folder, certificate: &Value) -> bool {
    folder.write("mutant.json", certificate.to_string());
    let (code, stdout, stderr) = run(folder, "surely-check", "mutant.json");
    assert!(matches!(code, Some(0..=2)), "exit code {code:?}\n{stdout}{stderr}");
    code == Some(0)
}
