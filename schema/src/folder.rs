//! Finds and reads the files in a folder of problems or certificates.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::read;

/// The extensions of problem files, which may be written in any case.
pub const PROBLEMS: [&str; 3] = ["ari", "ptrs", "trs"];

/// Files by name. A name is the path below a folder, with `/` between its parts.
pub type Files = BTreeMap<String, PathBuf>;

/// What a listing looks for.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Problems,
    ProblemsEvenIfHidden,
    Documents,
}

/// The problem files at any depth, also behind symbolic links. A link that leads nowhere is listed
/// whatever its name, as it may stand for a folder of problems. What starts with a dot is skipped.
pub fn problems(root: &Path) -> Result<Files, String> {
    files(root, Wanted::Problems)
}

/// As [`problems`], and also the problem files that a leading dot hides.
pub fn problems_even_if_hidden(root: &Path) -> Result<Files, String> {
    files(root, Wanted::ProblemsEvenIfHidden)
}

/// The JSON files at any depth. A link to a folder is listed as if it were one, and not entered.
/// What starts with a dot is skipped.
pub fn documents(root: &Path) -> Result<Files, String> {
    files(root, Wanted::Documents)
}

/// Whether a part of this name starts with a dot.
pub fn is_hidden(name: &str) -> bool {
    name.split('/').any(|part| part.starts_with('.'))
}

fn files(root: &Path, wanted: Wanted) -> Result<Files, String> {
    let follows_links = wanted != Wanted::Documents;
    let mut found = Files::new();
    let mut open = vec![(String::new(), root.to_path_buf(), Vec::new())];
    while let Some((prefix, folder, mut ancestors)) = open.pop() {
        let failed = |error: io::Error| one_line(&format!("{}: {error}", folder.display()));
        let real = fs::canonicalize(&folder).map_err(failed)?;
        if ancestors.contains(&real) {
            continue;
        }
        ancestors.push(real);
        for (part, path) in entries(&folder).map_err(failed)? {
            let name = format!("{prefix}{part}");
            if is_hidden(&name) && wanted != Wanted::ProblemsEvenIfHidden {
                continue;
            }
            if path.is_dir() && (follows_links || !path.is_symlink()) {
                open.push((format!("{name}/"), path, ancestors.clone()));
            } else if wanted.includes(&name, &path) {
                found.insert(name, path);
            }
        }
    }
    Ok(found)
}

impl Wanted {
    fn includes(self, name: &str, path: &Path) -> bool {
        let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
        if self == Self::Documents {
            return extension == "json" || path.is_dir();
        }
        let leads_nowhere = !path.exists() && !is_hidden(name);
        leads_nowhere || PROBLEMS.iter().any(|known| extension.eq_ignore_ascii_case(known))
    }
}

/// What is directly in a folder, each under a name of its own. A name that is not UTF-8 has its
/// bytes spelled as `\xNN`, and backslashes in front until no other entry has that spelling.
fn entries(folder: &Path) -> io::Result<Files> {
    let parts = fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name()));
    let mut parts: Vec<OsString> = parts.collect::<io::Result<_>>()?;
    // Names in UTF-8 come first, so that they stay as they are.
    parts.sort_by_cached_key(|part| (part.to_str().is_none(), part.clone()));
    let mut entries = Files::new();
    for part in parts {
        let spelled = || part.as_encoded_bytes().escape_ascii().to_string();
        let mut name = part.to_str().map_or_else(spelled, Into::into);
        while entries.contains_key(&name) {
            name.insert(0, '\\');
        }
        entries.insert(name, folder.join(part));
    }
    Ok(entries)
}

/// Reads a regular file. Opening a pipe or a device could block for ever.
pub fn read_regular(path: &Path, limit: usize) -> Result<Vec<u8>, String> {
    if path.exists() && !path.is_file() {
        return Err(one_line(&format!("{}: not a regular file", path.display())));
    }
    read::bytes(path, limit)
}

/// Reads a regular file below `root`, unless a symbolic link leads out of `root`.
pub fn read_inside(root: &Path, name: impl AsRef<Path>, limit: usize) -> Result<Vec<u8>, String> {
    let path = root.join(name);
    match (fs::canonicalize(root), fs::canonicalize(&path)) {
        (Ok(root), Ok(real)) if !real.starts_with(&root) => {
            Err(one_line(&format!("{}: a link leads out of the folder", path.display())))
        }
        _ => read_regular(&path, limit),
    }
}

/// Spells out line breaks and other control characters, so that a name cannot forge output.
pub fn one_line(text: &str) -> String {
    read::escaped(text.chars())
}
