//! Changes an archive in steps, after each of which a run can resume.
//!
//! The first change marks the index as unfinished. Each new row then becomes a file in the journal,
//! after its certificate is in place. Finishing writes the index and drops the journal.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use surely_schema::archive::{CERTIFICATES, Entry, INDEX, INDEX_BYTES, Index, Shards, sha256};
use surely_schema::{Answer, Lower, folder, limits::CERTIFICATE_BYTES};

use super::guard::{cannot, existing_index, lock, refuse_links, sweep};
use super::layout::{CSV, HTML, JOURNAL, SUPERSEDED};
use super::table;
use crate::commands::destination::Document;
use crate::output;
use crate::present::{self, PageNames};

/// An archive that this process alone writes.
pub struct Store {
    root: PathBuf,
    shards: Shards,
    rows: BTreeMap<String, Entry>,
    /// Whether the index on disk says that it is unfinished.
    marked: bool,
    /// The system releases it however the process ends.
    _lock: File,
}

impl Store {
    /// Opens or starts an archive that is to cover `shards`, which must include what it covers now.
    pub fn open(root: &Path, shards: Shards) -> Result<Self, String> {
        // Look before the lock file is made, so that a folder of the user's stays untouched.
        existing_index(root)?;
        fs::create_dir_all(root).map_err(cannot("create", root))?;
        let _lock = lock(root)?;
        let mut store =
            Self { root: root.into(), shards, rows: BTreeMap::new(), marked: false, _lock };
        for part in [INDEX, CSV, HTML, CERTIFICATES, JOURNAL, SUPERSEDED] {
            refuse_links(&root.join(part))?;
        }
        let index = existing_index(root)?;
        if let Some(index) = &index {
            store.require_covered(&index.shards)?;
        }
        sweep(root)?;
        match index {
            Some(index) => store.load(index)?,
            None => store.mark()?,
        }
        Ok(store)
    }

    fn require_covered(&self, old: &Shards) -> Result<(), String> {
        let new = &self.shards;
        let is_whole = new.present.len() == new.count as usize;
        if is_whole || (new.count == old.count && new.present.is_superset(&old.present)) {
            return Ok(());
        }
        Err(format!("{} holds other shards; give each shard its own --out", self.root.display()))
    }

    fn load(&mut self, index: Index) -> Result<(), String> {
        self.marked = !index.finished;
        self.rows = index.entries.into_iter().map(|row| (row.problem.clone(), row)).collect();
        for path in &self.journal()? {
            let row = serde_json::from_slice::<Entry>(&folder::read_regular(path, INDEX_BYTES)?);
            // A problem whose row is damaged is run again.
            if let Some(row) = row.ok().filter(|row| row.validate().is_ok()) {
                self.rows.insert(row.problem.clone(), row);
            }
        }
        Ok(())
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn rows(&self) -> impl Iterator<Item = &Entry> {
        self.rows.values()
    }

    pub fn names(&self) -> Vec<String> {
        self.rows.keys().cloned().collect()
    }

    pub fn row(&self, name: &str) -> Option<&Entry> {
        self.rows.get(name)
    }

    /// See [`certificate`].
    pub fn certificate(&self, row: &Entry) -> Result<Option<Vec<u8>>, String> {
        certificate(&self.root, row)
    }

    /// Adds or replaces a row with its certificate. An older certificate is set aside, unless it is
    /// `obsolete`: the new one proves at least as much about the same question.
    pub fn put(&mut self, row: Entry, proof: Option<&[u8]>, obsolete: bool) -> Result<(), String> {
        let name = certificate_name(&row.problem);
        let certificate = proof.map(|_| name.clone());
        let row = Entry { certificate, certificate_sha256: proof.map(sha256), ..row };
        let is_the_older =
            self.row(&row.problem).is_some_and(|old| old.certificate == row.certificate);
        if let Some(proof) = proof
            && self.certificate(&row).is_err()
        {
            self.mark()?;
            if !(obsolete && is_the_older) && self.root.join(&name).is_file() {
                self.set_aside(&name, "is out of date")?;
            }
            self.write(&name, proof)?;
        }
        self.amend(row)
    }

    /// Adds or replaces a row whose certificate is in place.
    pub fn amend(&mut self, row: Entry) -> Result<(), String> {
        // Meeting the same error again leaves an archive under version control as it was.
        let repeats = |old: &Entry| {
            let milliseconds = old.error.as_ref().map_or(row.milliseconds, |_| old.milliseconds);
            *old == Entry { milliseconds, ..row.clone() }
        };
        if !self.row(&row.problem).is_some_and(repeats) {
            self.mark()?;
            let json = serde_json::to_vec(&row).map_err(|error| error.to_string())?;
            self.write(&journal_name(&row.problem), &json)?;
            self.rows.insert(row.problem.clone(), row);
        }
        Ok(())
    }

    pub fn remove(&mut self, name: &str) -> Result<(), String> {
        self.mark()?;
        self.rows.remove(name);
        Ok(())
    }

    /// Drops rows with their certificates. Requires that each has been put under another name.
    pub fn remove_copied(&mut self, names: &[&str]) -> Result<(), String> {
        if names.is_empty() {
            return Ok(());
        }
        self.mark()?;
        let mut files = Vec::new();
        for name in names {
            files.extend(self.rows.remove(*name).and_then(|row| row.certificate));
            files.push(journal_name(name));
        }
        self.pause()?;
        let named: BTreeSet<_> = self.rows.values().flat_map(|row| &row.certificate).collect();
        for file in files.iter().filter(|file| !named.contains(file)) {
            let path = self.root.join(file);
            if path.is_file() {
                fs::remove_file(&path).map_err(cannot("remove", &path))?;
            }
        }
        Ok(())
    }

    /// Sets aside the certificates that no row names, and writes the index in all its forms.
    pub fn finish(self, pages: &PageNames) -> Result<Index, String> {
        let named: BTreeSet<_> = self.rows.values().flat_map(|row| &row.certificate).collect();
        for name in self.files_in(CERTIFICATES)?.keys() {
            let name = format!("{CERTIFICATES}/{name}");
            if !named.contains(&name) {
                self.set_aside(&name, "is out of date")?;
            }
        }
        self.set_aside_unless(CSV, table::is_table)?;
        self.set_aside_unless(HTML, |path| Document::Page.may_replace(path))?;
        let index = self.index(true);
        self.write(CSV, &table::csv(&index)?)?;
        self.write(HTML, present::batch_page(&index, pages).as_bytes())?;
        self.write_index(&index)?;
        for path in &self.journal()? {
            fs::remove_file(path).map_err(cannot("remove", path))?;
        }
        let _ = fs::remove_dir(self.root.join(JOURNAL));
        Ok(index)
    }

    /// Writes the rows so far into the index, which stays unfinished.
    pub fn pause(&self) -> Result<(), String> {
        self.write_index(&self.index(false))
    }

    /// Marks the index as unfinished, so that no audit passes from now until [`Self::finish`].
    pub fn mark(&mut self) -> Result<(), String> {
        if !self.marked {
            self.write_index(&self.index(false))?;
            self.marked = true;
        }
        Ok(())
    }

    fn index(&self, finished: bool) -> Index {
        Index::new(finished, self.shards.clone(), self.rows.values().cloned().collect())
    }

    fn write_index(&self, index: &Index) -> Result<(), String> {
        let json = serde_json::to_string_pretty(index).map_err(|error| error.to_string())? + "\n";
        if json.len() > INDEX_BYTES {
            return Err(format!("the index exceeds the limit of {INDEX_BYTES} bytes"));
        }
        self.write(INDEX, json.as_bytes())
    }

    pub fn write(&self, name: &str, content: &[u8]) -> Result<(), String> {
        let written = self.place(name).and_then(|path| output::write_file(&path, content));
        written.map_err(|cause| folder::one_line(&cause) + "\nThe same command resumes the run.")
    }

    /// The path of a file to be, with the folders above it made.
    fn place(&self, name: &str) -> Result<PathBuf, String> {
        let path = self.root.join(name);
        let folder = path.parent().unwrap_or(&self.root);
        fs::create_dir_all(folder).map_err(cannot("create", folder))?;
        Ok(path)
    }

    /// Makes room for a file that each run writes anew, if a file of the user's has its name.
    fn set_aside_unless(
        &self,
        name: &str,
        is_own: fn(&Path) -> io::Result<bool>,
    ) -> Result<(), String> {
        let path = self.root.join(name);
        if path.is_file() && !is_own(&path).map_err(cannot("read", &path))? {
            self.set_aside(name, "is not what Surely wrote")?;
        }
        Ok(())
    }

    /// Moves a file to a place named by its content, so that it displaces no other.
    pub fn set_aside(&self, name: &str, reason: &str) -> Result<(), String> {
        let path = self.root.join(name);
        let digest = sha256(&fs::read(&path).map_err(cannot("read", &path))?);
        let below = name.strip_prefix(&format!("{CERTIFICATES}/")).unwrap_or(name);
        let aside = self.place(&format!("{SUPERSEDED}/{}/{below}", &digest[..16]))?;
        fs::rename(&path, &aside).map_err(cannot("move", &path))?;
        output::warn(&format!("{name:?} {reason}, and has moved to {}", aside.display()));
        Ok(())
    }

    /// The files that [`Self::amend`] wrote. Any other file in their folder is the user's.
    fn journal(&self) -> Result<Vec<PathBuf>, String> {
        let is_digest =
            |stem: &str| stem.len() == 64 && stem.chars().all(|c| c.is_ascii_hexdigit());
        let mut files = self.files_in(JOURNAL)?;
        files.retain(|name, _| name.strip_suffix(".json").is_some_and(is_digest));
        Ok(files.into_values().collect())
    }

    fn files_in(&self, part: &str) -> Result<folder::Files, String> {
        let path = self.root.join(part);
        if path.exists() { folder::documents(&path) } else { Ok(folder::Files::new()) }
    }
}

/// The certificate of a row, if it has a proof. It is an error if the file is lost or altered.
pub fn certificate(root: &Path, row: &Entry) -> Result<Option<Vec<u8>>, String> {
    let read = |name: &String| folder::read_inside(root, name, CERTIFICATE_BYTES);
    let bytes = row.certificate.as_ref().map(read).transpose()?;
    let is_intact = bytes.as_deref().map(sha256) == row.certificate_sha256
        && bytes.is_some() == (row.answer != Answer::default());
    let altered = || format!("{}: the certificate of {:?} is altered", root.display(), row.problem);
    is_intact.then_some(bytes).ok_or_else(altered)
}

/// Whether an answer says all that another says.
pub fn is_as_good(new: Answer, old: Answer) -> bool {
    let keeps_lower = old.lower.is_none_or(|old| new.lower.is_some_and(|new| new.implies(old)));
    keeps_lower && keeps_upper(new, old)
}

/// Whether an answer should take the place of another. Where each has one better side, the upper
/// side outweighs a finite lower bound, as requirements and audits judge it alone.
pub fn replaces(new: Answer, old: Answer) -> bool {
    let has_better_upper = !keeps_upper(old, new);
    is_as_good(new, old) || (has_better_upper && !old.lower.is_some_and(Lower::is_disproof))
}

fn keeps_upper(new: Answer, old: Answer) -> bool {
    old.upper.is_none_or(|old| new.upper.is_some_and(|new| new.implies(old)))
}

fn journal_name(problem: &str) -> String {
    format!("{JOURNAL}/{}.json", sha256(problem.as_bytes()))
}

/// Mirrors the problem's name, unless that could be too long or collide with another's folder.
fn certificate_name(problem: &str) -> String {
    if problem.split('/').any(|part| part.len() > 250 || part.ends_with(".json")) {
        return format!("{CERTIFICATES}/{}.json", sha256(problem.as_bytes()));
    }
    format!("{CERTIFICATES}/{problem}.json")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn answer(sides: &str) -> Answer {
        format!("WORST_CASE({sides})").parse().unwrap()
    }

    #[test]
    fn an_answer_that_says_more_on_one_side_replaces_the_other() {
        for (better, worse) in [
            ("Omega(n^1),O(n^2)", "?,O(n^2)"),
            ("Omega(n^2),O(n^2)", "Omega(n^1),O(n^2)"),
            ("Omega(n^1),O(n^1)", "Omega(n^1),EXP"),
            ("NON_POLY,?", "Omega(n^9),?"),
            ("INF,?", "NON_POLY,?"),
            ("Non-AST,?", "Non-SAST,?"),
        ] {
            let (better, worse) = (answer(better), answer(worse));
            assert!(is_as_good(better, worse) && replaces(better, worse), "{better}");
            assert!(!is_as_good(worse, better) && !replaces(worse, better), "{worse}");
        }
    }

    #[test]
    fn an_upper_bound_outweighs_a_lower_bound_but_no_disproof() {
        for other in ["Omega(n^2),EXP", "Omega(n^2),?"].map(answer) {
            let upper = answer("?,O(n^2)");
            assert!(replaces(upper, other) && !is_as_good(upper, other), "{other}");
            assert!(!replaces(other, upper), "{other}");
        }
        assert!(!replaces(answer("?,AST"), answer("Non-SAST,?")));
    }
}
