//! Errors, warnings and their places.

use std::{fmt, path::Path};

use super::decode::is_control;

/// Characters that a message shows of a name, and on each side of a place.
const SHOWN: usize = 60;
/// Warnings about one file.
const WARNINGS: usize = 20;

/// Why a file is not a problem, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    /// Counts from 1.
    pub line: usize,
    /// Counts characters, from 1.
    pub column: usize,
    pub cause: String,
}

impl ReadError {
    /// The line of `text` and a caret, each after a line break. Empty if there is no such line.
    pub(super) fn excerpt(&self, text: &str) -> String {
        let Some(line) = text.lines().nth(self.line - 1) else { return String::new() };
        let skipped = (self.column - 1).saturating_sub(SHOWN);
        let mut rest = line.chars().skip(skipped).map(|c| if c == '\t' { ' ' } else { c });
        let before = escaped(rest.by_ref().take(self.column - 1 - skipped));
        let before = if skipped > 0 { format!("…{before}") } else { before };
        let indent = " ".repeat(before.chars().count());
        format!("\n  {before}{}\n  {indent}^", clipped(rest))
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line, self.column, self.cause)
    }
}

impl std::error::Error for ReadError {}

/// A place where a file is legal, but probably not what its author meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// Counts from 1.
    pub line: usize,
    /// Counts characters, from 1.
    pub column: usize,
    /// What is suspect, and the likely fix.
    pub message: String,
}

impl Warning {
    /// The line that both binaries print: `FILE:LINE:COLUMN: warning: …`.
    pub fn in_file(&self, path: &Path) -> String {
        let file = escaped(path.to_string_lossy().chars());
        format!("{file}:{}:{}: warning: {}", self.line, self.column, self.message)
    }
}

/// An error at a byte offset of the decoded text.
pub struct Fault {
    pub at: usize,
    cause: String,
}

pub type Parsed<T> = Result<T, Fault>;

impl Fault {
    /// Adds what probably lies behind the fault.
    pub fn because(self, reason: &str) -> Self {
        Self { at: self.at, cause: format!("{}: {reason}", self.cause) }
    }

    /// Requires the text that the offset points into.
    pub fn locate(self, text: &str) -> ReadError {
        let (line, column) = place(text, self.at);
        ReadError { line, column, cause: self.cause }
    }
}

/// Warnings at byte offsets of the decoded text.
#[derive(Default)]
pub struct Doubts(Vec<(usize, String)>);

impl Doubts {
    /// Drops the warning if there are too many already.
    pub fn add(&mut self, at: usize, message: impl Into<String>) {
        if self.0.len() <= WARNINGS {
            self.0.push((at, message.into()));
        }
    }

    /// Requires the text that the offsets point into.
    pub fn locate(mut self, text: &str) -> Vec<Warning> {
        self.0.sort();
        if let Some((_, message)) = self.0.get_mut(WARNINGS) {
            *message = format!("there are more warnings than these {WARNINGS}: mend them first");
        }
        let warnings = self.0.into_iter().map(|(at, message)| {
            let (line, column) = place(text, at);
            Warning { line, column, message }
        });
        warnings.collect()
    }
}

/// The line and the column of a byte offset.
fn place(text: &str, at: usize) -> (usize, usize) {
    let before = &text[..at];
    let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
    (before.matches('\n').count() + 1, column)
}

/// Fails at the byte offset `at`.
pub fn refuse<T>(at: usize, cause: impl Into<String>) -> Parsed<T> {
    Err(Fault { at, cause: cause.into() })
}

/// A piece of the file, made fit for a message.
pub fn quoted(text: &str) -> String {
    format!("`{}`", clipped(text.chars()))
}

fn clipped(mut chars: impl Iterator<Item = char>) -> String {
    escaped(chars.by_ref().take(SHOWN)) + if chars.next().is_some() { "…" } else { "" }
}

/// Spells out control characters, so that a file cannot steer the terminal.
pub fn escaped(chars: impl Iterator<Item = char>) -> String {
    chars.map(|c| if is_control(c) { c.escape_unicode().to_string() } else { c.into() }).collect()
}
