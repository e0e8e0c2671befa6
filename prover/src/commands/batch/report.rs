//! What a run tells its user.

use std::{path::Path, time::Duration};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use surely_schema::archive::{Entry, Index};
use surely_schema::{Answer, folder::one_line};

use crate::output;

/// A bar on standard error, which draws itself only on a terminal.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(problems: usize) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} problems, {elapsed}");
        let bar = ProgressBar::new(problems as u64)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(500));
        }
        Self(bar)
    }

    /// Prints a line on standard error, above the bar.
    pub fn note(&self, text: &str) {
        self.0.suspend(|| output::note(text));
    }

    /// Counts a problem, and has the bar out of the way while `conclude` prints.
    pub fn step<T>(&self, conclude: impl FnOnce() -> T) -> T {
        self.0.inc(1);
        self.0.suspend(conclude)
    }
}

/// The line for a problem that has been run.
pub fn line(row: &Entry) -> String {
    let (answer, cause) = match &row.error {
        Some(cause) if row.answer != Answer::default() => {
            (row.answer.to_string(), format!(" ({})", one_line(cause)))
        }
        Some(cause) => ("ERROR".into(), format!(": {}", one_line(cause))),
        None => (row.answer.to_string(), if row.timed_out { " (timeout)" } else { "" }.into()),
    };
    let seconds = Duration::from_millis(row.milliseconds).as_secs_f64();
    // The column has room for two polynomials only where the search may find them.
    let width = if row.later_search.as_ref().unwrap_or(&row.search).tight { 29 } else { 24 };
    let entries = match Vec::from_iter(row.entries.iter().map(|name| one_line(name))) {
        names if names.is_empty() => String::new(),
        names => format!(" from {}", names.join(" and ")),
    };
    format!("{answer:<width$} {seconds:>7.2} s  {:?}{entries}{cause}\n", row.problem)
}

/// Prints the last line of a run.
pub fn summary(index: &Index, archive: &Path, up_to_date: usize) -> Result<(), String> {
    let rows = &index.entries;
    let proved = rows.iter().filter(|row| row.certificate.is_some()).count();
    let failed = rows.iter().filter(|row| row.error.is_some() && row.certificate.is_none()).count();
    let (total, archive) = (rows.len(), one_line(&archive.to_string_lossy()));
    let unproved = total.saturating_sub(proved + failed);
    let tight = rows.iter().filter(|row| row.answer.is_tight()).count();
    let only_lower = rows.iter().filter(|row| row.answer.is_only_lower_bound()).count();
    let mut remarks = String::new();
    for (number, what) in
        [(tight, "tight"), (only_lower, "with only a lower bound"), (up_to_date, "up to date")]
    {
        if number > 0 {
            remarks += &format!("; {number} {what}");
        }
    }
    output::print(&format!(
        "{archive}: {proved} of {total} proved, {unproved} unproved, {failed} failed{remarks}\n"
    ))
}
