//! Reads problem files. `docs/problem-files.md` describes the formats.
//!
//! Bytes are decoded, split into tokens and parsed into a draft. The draft's names are resolved
//! last, so that a declaration may follow its use, and the result is reviewed for slips. Nothing
//! here recurses.

mod ari;
mod arrows;
mod cost;
mod decode;
mod draft;
mod entry;
mod error;
mod free_text;
mod keywords;
mod resolve;
mod review;
mod sections;
mod settings;
mod spelling;
mod term;
mod tokens;
mod trs;
mod weights;

use std::{fs::File, io, io::Read, path::Path};

pub use decode::is_control;
pub(crate) use decode::require_utf8;
pub(crate) use error::escaped;
pub use error::{ReadError, Warning};
pub use term::{Parameter, term};

use crate::limits::PROBLEM_BYTES;
use crate::{Entries, Number, PartialSetting, Problem, Upper};

/// What a problem file says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProblemFile {
    pub problem: Problem,
    /// The cost of a step with each rule. Empty if that is 0 for a free rule, and else 1.
    pub costs: Vec<Number>,
    /// The line on which each rule starts, from 1.
    pub lines: Vec<usize>,
    pub setting: PartialSetting,
    /// The names in `(ENTRY …)`.
    pub entries: Entries,
    /// The least answer that the file asks for with `(REQUIRE …)`.
    pub require: Option<Upper>,
    /// What is legal, but probably not what the author meant, in the order of the text.
    pub warnings: Vec<Warning>,
}

/// Reads a problem in either format. The content tells the format and the encoding.
pub fn problem(bytes: &[u8]) -> Result<ProblemFile, ReadError> {
    if bytes.len() > PROBLEM_BYTES {
        return Err(ReadError { line: 1, column: 1, cause: too_large(PROBLEM_BYTES) });
    }
    let text = decode::text(bytes)?;
    sections::file(&text).map_err(|fault| fault.locate(&text))
}

/// Reads the problem at `path`, or from standard input if that is `-`.
///
/// A fault in the text is reported as `PATH:LINE:COLUMN: cause` above an excerpt of the line.
pub fn file(path: &Path) -> Result<ProblemFile, String> {
    let bytes = bytes(path, PROBLEM_BYTES)?;
    problem(&bytes).map_err(|error| {
        let text = decode::text(&bytes).unwrap_or_default();
        format!("{}:{error}{}", shown(path), error.excerpt(&text))
    })
}

/// Reads the file at `path`, or standard input if that is `-`, and stops one byte past `limit`.
pub fn bytes(path: &Path, limit: usize) -> Result<Vec<u8>, String> {
    let (mut bytes, most) = (Vec::new(), (limit as u64).saturating_add(1));
    let count = if path == Path::new("-") {
        io::stdin().take(most).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes))
    };
    match count {
        Ok(count) if count <= limit => Ok(bytes),
        Ok(_) => Err(format!("{}: {}", shown(path), too_large(limit))),
        Err(error) => Err(format!("{}: {error}", shown(path))),
    }
}

fn too_large(limit: usize) -> String {
    format!("file size exceeds the limit of {limit} bytes")
}

fn shown(path: &Path) -> String {
    error::escaped(path.to_string_lossy().chars())
}
