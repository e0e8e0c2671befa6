//! `surely merge`: the archives of shards in, one archive out.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, process::ExitCode};

use clap::Args;
use surely_schema::archive::{Entry, Index, Shards};

use super::batch::store::{self, Store};
use super::batch::{pages, report};
use crate::output;

const EXAMPLES: &str = "\
Exits with 1 if a shard is missing. No audit passes on such an archive.

Examples:
  surely merge shard-1 shard-2 --out archive
  surely merge run/shards/* --out run/archive";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Merge {
    /// What `surely batch --shard` or an earlier merge wrote. They stay as they are
    #[arg(value_name = "SHARD", required = true)]
    archives: Vec<PathBuf>,
    /// A new or empty folder, or an earlier merge to bring up to date
    #[arg(long, value_name = "ARCHIVE")]
    out: PathBuf,
}

/// Each problem's row, and the archive that has it.
type Rows<'a> = BTreeMap<&'a str, (&'a Entry, &'a Path)>;

impl Merge {
    pub fn run(self) -> Result<ExitCode, String> {
        let inputs = self.archives.iter().map(|root| Ok((self.read(root)?, root.as_path())));
        let inputs = inputs.collect::<Result<Vec<_>, String>>()?;
        let (shards, rows) = (shards(&inputs)?, rows(&inputs)?);
        rows.values().try_for_each(|(row, root)| store::certificate(root, row).map(drop))?;
        let mut store = Store::open(&self.out, shards)?;
        self.drop_renamed(&mut store, &rows)?;
        for (row, root) in rows.values().copied() {
            store.put(row.clone(), store::certificate(root, row)?.as_deref(), false)?;
        }
        let lines_of = |row: &Entry| pages::recorded_lines(rows.get(&row.problem[..])?.1, row);
        let pages = pages::update(&store, &lines_of)?;
        let index = store.finish(&pages)?;
        report::summary(&index, &self.out, 0)?;
        let Some(gap) = index.gap() else { return Ok(ExitCode::SUCCESS) };
        output::warn(&gap);
        Ok(ExitCode::from(1))
    }

    /// An earlier merge may have a row that the inputs lack only if they have it under a new name.
    fn drop_renamed(&self, store: &mut Store, rows: &Rows) -> Result<(), String> {
        let new_rows =
            rows.values().map(|(row, _)| row).filter(|row| store.row(&row.problem).is_none());
        let arrivals: BTreeSet<_> = new_rows.flat_map(|row| &row.problem_sha256).collect();
        let mut absent = store.names();
        absent.retain(|name| !rows.contains_key(name.as_str()));
        for name in &absent {
            let digest = store.row(name).and_then(|row| row.problem_sha256.as_ref());
            if !digest.is_some_and(|digest| arrivals.contains(digest)) {
                let out = self.out.display();
                return Err(format!(
                    "{out} has {name:?}, which no shard has; merge into a new folder"
                ));
            }
        }
        absent.iter().try_for_each(|name| store.remove(name))
    }

    fn read(&self, root: &Path) -> Result<Index, String> {
        let index = Index::read(root)?;
        if fs::canonicalize(root).ok() == fs::canonicalize(&self.out).ok() {
            return Err(format!("{} is both a shard and --out", root.display()));
        }
        if !index.finished {
            return Err(format!("{} is unfinished; resume its run first", root.display()));
        }
        Ok(index)
    }
}

/// The shards of all inputs, which must be parts of one run. Requires an input.
fn shards(inputs: &[(Index, &Path)]) -> Result<Shards, String> {
    let (mut all, first) = (inputs[0].0.shards.clone(), inputs[0].1);
    for (Index { shards, .. }, root) in inputs {
        if shards.count != all.count {
            let counts = format!("they are shards of {} and of {}", all.count, shards.count);
            return Err(conflict(first, root, &counts));
        }
        if shards.names_sha256 != all.names_sha256 {
            return Err(conflict(first, root, "they ran on different sets of problems"));
        }
        all.present.extend(&shards.present);
    }
    Ok(all)
}

/// The rows of all inputs. Shards may differ in how hard they tried, but not in what they asked.
fn rows<'a>(inputs: &'a [(Index, &Path)]) -> Result<Rows<'a>, String> {
    let (mut rows, mut first) = (Rows::new(), None);
    let outcome = |row: &Entry| Entry { milliseconds: 0, ..row.clone() };
    for (index, root) in inputs {
        for row in &index.entries {
            let search = row.later_search.as_ref().unwrap_or(&row.search);
            let asked = (search.strategy, search.start, search.goal);
            let (expected, entries, source) = *first.get_or_insert((asked, &search.entries, root));
            if search.entries != *entries {
                return Err(conflict(source, root, "they differ in --entry"));
            }
            if asked != expected {
                return Err(conflict(source, root, "they differ in --strategy, --start or --goal"));
            }
            let (other, source) = *rows.entry(&row.problem).or_insert((row, root));
            if outcome(row) != outcome(other) {
                return Err(conflict(source, root, &format!("they differ on {:?}", row.problem)));
            }
        }
    }
    Ok(rows)
}

fn conflict(one: &Path, other: &Path, cause: &str) -> String {
    format!("{} and {} conflict: {cause}", one.display(), other.display())
}
