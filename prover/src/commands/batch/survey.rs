//! What the problem files say apart from their rules. It counts in each run, also for a problem
//! whose row is up to date.

use std::collections::BTreeMap;

use surely_schema::archive::{Entry, sha256};
use surely_schema::folder::{self, Files};
use surely_schema::{Upper, limits::PROBLEM_BYTES, read};

use crate::output;

/// The `(REQUIRE …)` of each problem that has one.
pub type Requirements = BTreeMap<String, Upper>;

/// What the files have said.
#[derive(Default)]
pub struct Survey {
    pub requirements: Requirements,
    /// The line of each rule, by the digest of the file.
    lines: BTreeMap<String, Vec<usize>>,
}

impl Survey {
    /// The line of each rule, if the file is still as the row has it.
    pub fn lines_of(&self, row: &Entry) -> Option<Vec<usize>> {
        self.lines.get(row.problem_sha256.as_ref()?).cloned()
    }
}

/// Prints the warnings about each file. A file that cannot be read is left to its row.
pub fn read(files: &Files) -> Survey {
    let mut survey = Survey::default();
    for (name, path) in files {
        let Ok(bytes) = folder::read_regular(path, PROBLEM_BYTES) else { continue };
        let Ok(file) = read::problem(&bytes) else { continue };
        for warning in &file.warnings {
            output::note(&warning.in_file(path));
        }
        if let Some(required) = file.require {
            survey.requirements.insert(name.clone(), required);
        }
        survey.lines.insert(sha256(&bytes), file.lines);
    }
    survey
}
