//! Lets a row follow its problem to a new name.

use std::collections::{BTreeMap, VecDeque};
use std::path::Path;

use surely_schema::archive::{Entry, sha256};
use surely_schema::folder::{self, Files};
use surely_schema::{Certificate, Problem, limits::PROBLEM_BYTES, read};

use super::store::Store;
use crate::output;

/// A row and a file are about one problem if their keys are equal.
type KeyOfRow = fn(&Store, &Entry) -> Option<String>;
type KeyOfFile = fn(&[u8]) -> Option<String>;

/// A file's bytes tell first. Failing that the rules tell, as a move often comes with a new comment.
const KEYS: [(KeyOfRow, KeyOfFile); 2] = [
    (|_, row| row.problem_sha256.clone(), |bytes| Some(sha256(bytes))),
    (digest_of_certified, |bytes| digest(&read::problem(bytes).ok()?.problem)),
];

/// Gives each file that lacks its row the row of the same problem under another name, if that row
/// lacks its file. A row whose file has changed in other ways is then out of date as usual.
pub fn follow(store: &mut Store, files: &Files) -> Result<(), String> {
    let moves = pairs(store, files);
    // All are read first, as one row may take the place of another.
    let mut moved = Vec::new();
    for (old, new) in &moves {
        let Some(row) = store.row(old) else { continue };
        let Ok(certificate) = store.certificate(row) else { continue };
        moved.push((old, Entry { problem: new.clone(), ..row.clone() }, certificate));
    }
    let mut vacated = Vec::new();
    for (old, row, certificate) in moved {
        output::note(&format!("{old:?} is now {:?}, and keeps its row", row.problem));
        store.put(row, certificate.as_deref(), false)?;
        if !files.contains_key(old) {
            vacated.push(old.as_str());
        }
    }
    store.remove_copied(&vacated)
}

/// Old and new names. Each name is at most once on each side.
fn pairs(store: &Store, files: &Files) -> Vec<(String, String)> {
    let (mut rows, mut unserved) = (Vec::new(), Vec::new());
    // Rows whose file is gone come first, so that they are paired first.
    for name in store.names().iter().filter(|name| !files.contains_key(*name)) {
        rows.extend(store.row(name));
    }
    for (name, path) in files {
        let row = store.row(name);
        if !row.is_some_and(|row| is_about(store, row, path)) {
            rows.extend(row);
            unserved.push((name, path));
        }
    }
    let mut pairs = Vec::new();
    for (key_of_row, key_of_file) in KEYS {
        if rows.is_empty() || unserved.is_empty() {
            break;
        }
        let mut waiting: BTreeMap<Option<String>, VecDeque<&Entry>> = BTreeMap::new();
        for row in rows {
            waiting.entry(key_of_row(store, row)).or_default().push_back(row);
        }
        let mut left = Vec::new();
        for (name, path) in unserved {
            let key = bytes(path).and_then(|bytes| key_of_file(&bytes));
            match key.and_then(|key| waiting.get_mut(&Some(key))?.pop_front()) {
                Some(row) => pairs.push((row.problem.clone(), name.clone())),
                None => left.push((name, path)),
            }
        }
        (rows, unserved) = (waiting.into_values().flatten().collect(), left);
    }
    pairs
}

fn is_about(store: &Store, row: &Entry, path: &Path) -> bool {
    let Some(bytes) = bytes(path) else { return false };
    KEYS.iter().any(|(key_of_row, key_of_file)| {
        key_of_row(store, row).is_some_and(|key| Some(key) == key_of_file(&bytes))
    })
}

fn bytes(path: &Path) -> Option<Vec<u8>> {
    folder::read_regular(path, PROBLEM_BYTES).ok()
}

fn digest_of_certified(store: &Store, row: &Entry) -> Option<String> {
    let certificate = store.certificate(row).ok()??;
    digest(&Certificate::from_json(&certificate).ok()?.problem)
}

fn digest(problem: &Problem) -> Option<String> {
    serde_json::to_vec(problem).ok().map(|json| sha256(&json))
}
