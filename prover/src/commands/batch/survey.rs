//! What the problem files say apart from their rules. It counts in each run, also for a problem
//! whose row is up to date.

use std::collections::BTreeMap;

use surely_schema::folder::{self, Files};
use surely_schema::{Upper, limits::PROBLEM_BYTES, read};

use crate::output;

/// The `(REQUIRE …)` of each problem that has one.
pub type Requirements = BTreeMap<String, Upper>;

/// Prints the warnings about each file. A file that cannot be read is left to its row.
pub fn read(files: &Files) -> Requirements {
    let mut requirements = Requirements::new();
    for (name, path) in files {
        let Ok(bytes) = folder::read_regular(path, PROBLEM_BYTES) else { continue };
        let Ok(file) = read::problem(&bytes) else { continue };
        for warning in &file.warnings {
            output::note(&warning.in_file(path));
        }
        if let Some(required) = file.require {
            requirements.insert(name.clone(), required);
        }
    }
    requirements
}
