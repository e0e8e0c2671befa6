//! What the objects of `--json` have in common.
//!
//! A command's object derives `Serialize` and `#[cfg_attr(test, derive(schemars::JsonSchema))]`,
//! is printed through [`line`], and has a unit test that calls `assert_published`.

use std::path::Path;

use serde::Serialize;
use surely_schema::read::ProblemFile;
use surely_schema::{Goal, Start, Strategy};

use crate::subject::Subject;

/// Which runs the answer is about, and which question it answers.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Setting {
    pub strategy: Strategy,
    pub start: Start,
    pub goal: Goal,
    /// The functions that a run may start from, sorted. Empty if any will do.
    pub entries: Vec<String>,
}

impl Setting {
    pub fn of(subject: &Subject) -> Self {
        let surely_schema::Setting { strategy, start, goal } = subject.setting;
        Self { strategy, start, goal, entries: subject.entries.iter().cloned().collect() }
    }
}

/// A place where the file is legal, but probably not what its author meant.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Warning {
    /// As on the command line, so `-` for standard input.
    pub file: String,
    /// Counts from 1.
    pub line: usize,
    /// Counts characters, from 1.
    pub column: usize,
    pub message: String,
}

/// The warnings about a file that was read from `path`, in the order of its text.
pub fn warnings(path: &Path, file: &ProblemFile) -> Vec<Warning> {
    let placed = file.warnings.iter().map(|warning| Warning {
        file: path.to_string_lossy().into_owned(),
        line: warning.line,
        column: warning.column,
        message: warning.message.clone(),
    });
    placed.collect()
}

/// An object on one line, with its line break.
pub fn line(object: &impl Serialize) -> Result<String, String> {
    let text = serde_json::to_string(object).map_err(|error| format!("cannot write JSON: {error}"));
    Ok(text? + "\n")
}

/// Asserts that `docs/NAME` is the JSON Schema of what `T` writes. With `SURELY_WRITE_SCHEMA` set,
/// it first writes that file.
#[cfg(test)]
pub fn assert_published<T: schemars::JsonSchema>(name: &str) {
    use std::{env, fs};

    let generator = schemars::generate::SchemaSettings::default().for_serialize().into_generator();
    let schema = generator.into_root_schema_for::<T>();
    let generated = serde_json::to_string_pretty(&schema).unwrap() + "\n";
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs").join(name);
    if env::var_os("SURELY_WRITE_SCHEMA").is_some() {
        fs::write(&path, &generated).unwrap();
    }
    let published = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    assert!(published == generated, "run SURELY_WRITE_SCHEMA=1 cargo test --workspace published");
}
