//! Entry points, as a file and a command line name them together.

use super::error::quoted;
use super::{ProblemFile, spelling};
use crate::{Entries, Problem, Start};

/// Fails unless some rule defines the name.
pub fn exists(name: &str, problem: &Problem) -> Result<(), String> {
    if problem.defines(name) {
        return Ok(());
    }
    let names = problem.symbols.iter().map(|symbol| symbol.name.as_str());
    let mut near = names.filter(|known| spelling::edit(known, name).is_some());
    let advice = match near.find(|known| problem.defines(known)) {
        Some(meant) => format!(": did you mean {}?", quoted(meant)),
        None => String::new(),
    };
    Err(format!("no rule defines the entry {}{advice}", quoted(name)))
}

impl ProblemFile {
    /// The entries under the flags `--entry` and `--start`, which override the file.
    pub fn entries_under(&self, flags: &Entries, start: Option<Start>) -> Result<Entries, String> {
        flags.iter().try_for_each(|name| exists(name, &self.problem))?;
        match (flags.is_empty(), start) {
            (false, Some(Start::All)) => {
                Err("--entry limits basic start terms, so it excludes --start all".into())
            }
            (true, Some(Start::All)) => Ok(Entries::new()),
            (true, _) => Ok(self.entries.clone()),
            (false, _) => Ok(flags.clone()),
        }
    }
}
