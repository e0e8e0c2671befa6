//! Looks for slips in a file that has been read. Nothing here changes the problem.
//!
//! Each check takes time in proportion to the file, and must stay quiet on ordinary files.

mod comments;
mod dead_rules;
mod misspelt;
mod patterns;
mod swallowed;
mod usage;
mod variables;

use super::draft::Draft;
use super::error::Doubts;
use super::tokens::Dialect;
use crate::{Problem, Strategy};
use usage::File;

/// Requires that `problem` is what `draft` resolves to.
pub fn all(
    text: &str,
    dialect: Dialect,
    draft: &Draft,
    problem: &Problem,
    strategy: Option<Strategy>,
    doubts: &mut Doubts,
) {
    let file = File::new(text, dialect, draft, problem);
    swallowed::review(&file, doubts);
    comments::review(&file, doubts);
    variables::review(&file, doubts);
    misspelt::review(&file, doubts);
    dead_rules::review(&file, strategy, doubts);
}
