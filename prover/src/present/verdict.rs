//! The object of `prove --json`.

use std::path::Path;

use serde::Serialize;
use surely_schema::Answer;
use surely_schema::read::ProblemFile;

use super::json::{self, Setting, Warning};
use super::maybe::Account;
use crate::budget::End;
use crate::session::{Outcome, Request};

/// What `surely prove --json` prints.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Verdict {
    /// The first line of the text.
    answer: Answer,
    /// The left side of the answer, such as `Omega(n^1)` or `Non-AST`. Null if it is unknown.
    lower: Option<String>,
    /// The right side of the answer, such as `O(n^2)` or `AST`. Null if it is unknown.
    upper: Option<String>,
    /// The problem as on the command line, so `-` for standard input. All lines are lines of it.
    file: String,
    setting: Setting,
    /// The stricter of `--require` and `(REQUIRE …)`. Null if there is neither.
    requirement: Option<Requirement>,
    /// Why the search ended.
    end: End,
    warnings: Vec<Warning>,
    #[serde(flatten)]
    account: Account,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Requirement {
    bound: String,
    /// If not, the exit code is 1.
    met: bool,
}

impl Verdict {
    pub fn new(
        path: &Path,
        file: &ProblemFile,
        request: &Request,
        outcome: &Outcome,
        account: Option<Account>,
    ) -> Self {
        let answer = outcome.answer();
        let requirement = request.require.map(|required| Requirement {
            bound: required.to_string(),
            met: answer.upper.is_some_and(|upper| upper.implies(required)),
        });
        Self {
            answer,
            lower: answer.lower.map(|lower| lower.to_string()),
            upper: answer.upper.map(|upper| upper.to_string()),
            file: path.to_string_lossy().into_owned(),
            setting: Setting::of(&request.subject),
            requirement,
            end: outcome.end,
            warnings: json::warnings(path, file),
            account: account.unwrap_or_default(),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_published_schema_is_current() {
        super::json::assert_published::<super::Verdict>("prove.schema.json");
    }
}
