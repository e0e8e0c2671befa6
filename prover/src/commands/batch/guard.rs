//! Makes sure that a folder is safe to write an archive to.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use surely_schema::archive::{CERTIFICATES, INDEX, Index};
use surely_schema::folder;

use super::layout::{JOURNAL, LOCK, PAGES};
use crate::output;

/// The index at `root`, or none if an archive may be started there.
pub fn existing_index(root: &Path) -> Result<Option<Index>, String> {
    if root == Path::new("-") {
        return Err("an archive is a folder, and cannot go to standard output".into());
    }
    let refuse = |cause| format!("{} is no archive, and stays as it is: {cause}", root.display());
    let parts = if root.exists() { parts(root)? } else { Vec::new() };
    if parts.iter().any(|path| path.ends_with(INDEX)) {
        return Index::read(root).map(Some).map_err(refuse);
    }
    let is_own = |path: &PathBuf| is_draft(path) || path.ends_with(LOCK);
    if parts.iter().all(|path| is_own(path) || path.ends_with("lost+found")) {
        return Ok(None);
    }
    Err(refuse(format!("it has files, but no {INDEX}")))
}

pub fn lock(root: &Path) -> Result<File, String> {
    let path = root.join(LOCK);
    refuse_links(&path)?;
    let file = File::options().create(true).append(true).open(&path);
    let file = file.map_err(cannot("open", &path))?;
    match fs4::fs_std::FileExt::try_lock_exclusive(&file) {
        Ok(true) => {}
        Ok(false) => return Err(format!("another run is writing {}", root.display())),
        // Some cluster file systems are mounted without locks.
        Err(error) if error.kind() == ErrorKind::Unsupported => {
            output::warn(&format!("{} cannot be locked: start no second run", root.display()));
        }
        Err(error) => return Err(cannot("lock", &path)(error)),
    }
    Ok(file)
}

/// Writing through a link would change a file outside the archive.
pub fn refuse_links(path: &Path) -> Result<(), String> {
    if path.is_symlink() {
        return Err(format!("{path:?} is a symbolic link, which an archive must not have"));
    }
    if path.is_dir() { parts(path)?.iter().try_for_each(|part| refuse_links(part)) } else { Ok(()) }
}

/// Removes the drafts that a killed run left.
pub fn sweep(root: &Path) -> Result<(), String> {
    let mut open = vec![root.to_path_buf()];
    while let Some(folder) = open.pop() {
        for path in parts(&folder)? {
            let is_part = [CERTIFICATES, JOURNAL, PAGES].iter().any(|part| path.ends_with(part));
            let is_own = (folder != root || is_part) && !path.is_symlink();
            if is_draft(&path) {
                fs::remove_file(&path).map_err(cannot("remove", &path))?;
            } else if is_own && path.is_dir() {
                open.push(path);
            }
        }
    }
    Ok(())
}

/// Whether this is a temporary file of [`output::write_file`].
fn is_draft(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with(".surely-") && name.ends_with(".tmp")
}

pub fn parts(folder: &Path) -> Result<Vec<PathBuf>, String> {
    let paths = fs::read_dir(folder).and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
    paths.map_err(cannot("read", folder))
}

pub fn cannot<'a>(verb: &'a str, path: &'a Path) -> impl FnOnce(io::Error) -> String + 'a {
    move |error| folder::one_line(&format!("cannot {verb} {}: {error}", path.display()))
}
