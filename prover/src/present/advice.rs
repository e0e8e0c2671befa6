//! Advice as flags that a user can paste.

use serde::Serialize;
use surely_schema::Upper;

use crate::diagnosis::{self, Change};

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Advice {
    /// Arguments for another run. They replace those of the same name.
    flags: Vec<String>,
    /// What a certified search proved with them, such as `O(n^1)` or `AST`. Null if they were not
    /// tried.
    proves: Option<String>,
    message: String,
}

impl Advice {
    pub fn new(advice: &diagnosis::Advice) -> Self {
        let effects = Vec::from_iter(advice.changes.iter().map(effect)).join(" and ");
        let message = match advice.proves {
            Some(Upper::Ast) => format!("{effects}, and proves AST: runs end with probability 1"),
            Some(upper) => format!("{effects}, and proves {upper}"),
            None => format!("{effects}, and may or may not find a proof"),
        };
        let flags = advice.changes.iter().flat_map(arguments).collect();
        Self { flags, proves: advice.proves.map(|upper| upper.to_string()), message }
    }

    pub fn line(&self) -> String {
        let flags = Vec::from_iter(self.flags.iter().map(|flag| for_a_shell(flag)));
        format!("{}  {}", flags.join(" "), self.message)
    }
}

fn effect(change: &Change) -> &'static str {
    match change {
        Change::Innermost => "evaluates arguments first",
        Change::BasicStart => "starts from one call on values",
        Change::Termination => "asks only whether runs end",
        Change::Entry(_) => "asks only about this function",
        Change::Effort(_) => "searches harder",
        Change::TimeoutSeconds(_) => "searches longer",
        Change::Mebibytes(_) => "gives the search more memory",
    }
}

fn arguments(change: &Change) -> Vec<String> {
    let (flag, value) = match change {
        Change::Innermost => ("--strategy", "innermost".into()),
        Change::BasicStart => ("--start", "basic".into()),
        Change::Termination => ("--goal", "termination".into()),
        Change::Entry(name) => ("--entry", name.clone()),
        Change::Effort(level) => ("--effort", level.to_string()),
        Change::TimeoutSeconds(seconds) => ("--timeout", seconds.to_string()),
        Change::Mebibytes(mebibytes) => ("--memory", mebibytes.to_string()),
    };
    // On its own, such a value would be read as a flag.
    if value.starts_with('-') { vec![format!("{flag}={value}")] } else { vec![flag.into(), value] }
}

/// A name is the user's text, and must stay text when the line is pasted.
fn for_a_shell(argument: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_.".contains(letter);
    if argument.chars().all(is_plain) {
        argument.into()
    } else {
        format!("'{}'", argument.replace('\'', r"'\''"))
    }
}
