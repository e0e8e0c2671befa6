//! Keeps a web page in an archive for each of its certificates.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use surely_schema::Certificate;
use surely_schema::archive::{Entry, sha256};

use super::guard::{cannot, parts};
use super::layout::{HTML, PAGES};
use super::seal::{self, Found, Origin};
use super::store::Store;
use crate::present::{self, PageNames, Surroundings};
use crate::{interrupt, output};

/// The line of each rule in a row's problem file, if that is known.
pub type LinesOf<'a> = &'a dyn Fn(&Entry) -> Option<Vec<usize>>;

/// Writes the pages that are missing or out of date, and removes those whose proof is gone. A
/// signal leaves the rest to the next run.
pub fn update(store: &Store, lines_of: LinesOf) -> Result<PageNames, String> {
    let proved = || store.rows().filter(|row| row.certificate.is_some());
    let wanted = proved().map(|row| page_name(&row.problem)).collect();
    remove_others(store, PAGES, &wanted)?;
    let mut names = PageNames::new();
    for row in proved() {
        if interrupt::received().is_some() {
            break;
        }
        let name = page_name(&row.problem);
        match update_one(store, row, &name, lines_of(row))? {
            Outcome::InPlace => _ = names.insert(row.problem.clone(), name),
            Outcome::Lacking(cause) => {
                output::warn(&format!("{:?} has no page: {cause}", row.problem));
            }
        }
    }
    Ok(names)
}

/// The lines that the page of a row has in the archive at `root`.
pub fn recorded_lines(root: &Path, row: &Entry) -> Option<Vec<usize>> {
    match seal::inspect(root, &page_name(&row.problem)) {
        Found::Intact(origin) if origin.certificate == row.certificate_sha256 => origin.lines,
        _ => None,
    }
}

enum Outcome {
    InPlace,
    Lacking(String),
}

fn update_one(
    store: &Store,
    row: &Entry,
    name: &str,
    lines: Option<Vec<usize>>,
) -> Result<Outcome, String> {
    let origin = Origin {
        tool: env!("CARGO_PKG_VERSION").into(),
        certificate: row.certificate_sha256.clone(),
        lines: lines.or_else(|| recorded_lines(store.root(), row)),
    };
    match seal::inspect(store.root(), name) {
        Found::Intact(old) if old == origin => return Ok(Outcome::InPlace),
        Found::Foreign(path) => return Ok(Outcome::Lacking(format!("{path:?} is in the way"))),
        Found::Edited => store.set_aside(name, "was edited")?,
        Found::Intact(_) => remove(store, name)?,
        Found::Nothing => {}
    }
    match render(store, row, name, origin.lines.as_deref()) {
        Ok(page) => store.write(name, seal::sealed(page, name, origin)?.as_bytes())?,
        Err(cause) => return Ok(Outcome::Lacking(cause)),
    }
    Ok(Outcome::InPlace)
}

/// Replays the certificate, so that a page shows only what the checker has accepted.
fn render(
    store: &Store,
    row: &Entry,
    name: &str,
    lines: Option<&[usize]>,
) -> Result<String, String> {
    let certificate = Certificate::from_json(&store.certificate(row)?.unwrap_or_default())?;
    let trace = surely_check::explain(&certificate)
        .map_err(|rejection| format!("its certificate is rejected {rejection}"))?;
    let lines = lines.filter(|lines| lines.len() == certificate.problem.rules.len());
    let to_root = "../".repeat(name.matches('/').count());
    let surroundings = Surroundings {
        problem: &row.problem,
        index: format!("{to_root}{HTML}"),
        certificate: format!("{to_root}{}", row.certificate.as_deref().unwrap_or_default()),
    };
    Ok(present::archived_page(&certificate, &trace, &surroundings, lines))
}

/// Removes the pages below `folder` that are not wanted. Any other file there is the user's.
fn remove_others(store: &Store, folder: &str, wanted: &BTreeSet<String>) -> Result<(), String> {
    let path = store.root().join(folder);
    if path.is_symlink() || !path.is_dir() {
        return Ok(());
    }
    let mut paths = parts(&path)?;
    paths.sort();
    for part in paths.iter().filter_map(|path| path.file_name()?.to_str()) {
        let name = format!("{folder}/{part}");
        remove_others(store, &name, wanted)?;
        if name.ends_with(".html") && !wanted.contains(&name) {
            match seal::inspect(store.root(), &name) {
                Found::Intact(_) => remove(store, &name)?,
                Found::Edited => store.set_aside(&name, "was edited, is out of date")?,
                Found::Foreign(_) | Found::Nothing => {}
            }
        }
    }
    Ok(())
}

/// Removes a page, and the folders that this leaves empty.
fn remove(store: &Store, name: &str) -> Result<(), String> {
    let path = store.root().join(name);
    fs::remove_file(&path).map_err(cannot("remove", &path))?;
    for folder in path.ancestors().skip(1).take(name.matches('/').count()) {
        if fs::remove_dir(folder).is_err() {
            break;
        }
    }
    Ok(())
}

/// Mirrors the problem's name, unless that could be too long or collide with another's.
fn page_name(problem: &str) -> String {
    let is_unfit =
        |part: &str| part.len() > 250 || part.ends_with(".html") || matches!(part, "" | ".");
    if problem.split('/').any(is_unfit) {
        return format!("{PAGES}/{}.html", sha256(problem.as_bytes()));
    }
    format!("{PAGES}/{problem}.html")
}
