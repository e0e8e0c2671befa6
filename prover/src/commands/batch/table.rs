//! The index as CSV.

use std::io::{self, Read};
use std::{fs::File, path::Path};

use csv::{QuoteStyle, WriterBuilder};
use surely_schema::archive::{Entry, Index};
use surely_schema::folder::one_line;

/// A heading, and how to fill its cell.
type Column = (&'static str, fn(&Entry) -> Option<String>);

const COLUMNS: [Column; 15] = [
    ("problem", |row| Some(row.problem.clone())),
    ("answer", |row| Some(row.answer.to_string())),
    ("milliseconds", |row| Some(row.milliseconds.to_string())),
    ("timed_out", |row| Some(row.timed_out.to_string())),
    ("error", |row| row.error.clone()),
    ("strategy", |row| Some(row.setting?.strategy.to_string())),
    ("start", |row| Some(row.setting?.start.to_string())),
    ("goal", |row| Some(row.setting?.goal.to_string())),
    ("certificate", |row| row.certificate.clone()),
    ("problem_sha256", |row| row.problem_sha256.clone()),
    ("certificate_sha256", |row| row.certificate_sha256.clone()),
    ("tool", |row| Some(row.search.tool.clone())),
    ("require", |row| row.search.require.clone()),
    ("effort", |row| Some(row.search.effort.to_string())),
    ("timeout_milliseconds", |row| Some(row.search.timeout_milliseconds.to_string())),
];

/// These two come last, and only if a row needs them, so that other archives keep their table.
const TIGHT: Column = ("tight", |row| Some(row.search.tight.to_string()));
const ENTRIES: Column =
    ("entries", |row| Some(Vec::from_iter(row.entries.iter().cloned()).join(" ")));

pub fn csv(index: &Index) -> Result<Vec<u8>, String> {
    let mut columns = COLUMNS.to_vec();
    if index.entries.iter().any(|row| row.search.tight) {
        columns.push(TIGHT);
    }
    if index.entries.iter().any(|row| !row.entries.is_empty()) {
        columns.push(ENTRIES);
    }
    // Quotes keep a cell whole in a spreadsheet that also splits at semicolons.
    let mut writer = WriterBuilder::new().quote_style(QuoteStyle::NonNumeric).from_writer(vec![]);
    let headings = Vec::from_iter(columns.iter().map(|(heading, _)| heading.to_string()));
    let cells =
        |row| columns.iter().map(|(_, cell)| as_text(&cell(row).unwrap_or_default())).collect();
    for record in [headings].into_iter().chain(index.entries.iter().map(cells)) {
        writer.write_record(record).map_err(|error| error.to_string())?;
    }
    writer.into_inner().map_err(|error| error.to_string())
}

/// Whether a file begins as [`csv`] begins. A table that a spreadsheet has saved does not.
pub fn is_table(path: &Path) -> io::Result<bool> {
    let headings = COLUMNS.map(|(heading, _)| format!("{heading:?}")).join(",");
    let (tight, entries) = (format!(",{:?}", TIGHT.0), format!(",{:?}", ENTRIES.0));
    let both = format!("{tight}{entries}");
    let mut head = Vec::new();
    File::open(path)?.take((headings.len() + both.len() + 1) as u64).read_to_end(&mut head)?;
    let begins_with = |last: &&str| head.starts_with(format!("{headings}{last}\n").as_bytes());
    Ok(["", &tight, &entries, &both].iter().any(begins_with))
}

/// An apostrophe keeps a spreadsheet from taking the cell for a formula.
fn as_text(cell: &str) -> String {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    format!("{}{}", if is_formula { "'" } else { "" }, one_line(cell))
}
