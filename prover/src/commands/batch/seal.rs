//! The last line of a page in an archive. It says what the page was made from, and tells a page
//! that a run may replace from a file of the user's.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use surely_schema::archive::sha256;
use surely_schema::folder;

const OPENING: &str = "<!-- surely-archive-page ";
const CLOSING: &str = " -->";

/// A larger file is taken for the user's.
const PAGE_BYTES: usize = 1 << 30;

/// What the content of a page depends on, apart from its name.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct Origin {
    /// The version of Surely.
    pub tool: String,
    /// The digest of the certificate.
    pub certificate: Option<String>,
    /// The line of each rule in the problem file.
    pub lines: Option<Vec<usize>>,
}

/// It has digests in place of names, so nothing in it can end the comment.
#[derive(Serialize, Deserialize)]
struct Seal {
    origin: Origin,
    /// The digest of the page's path below the archive. A copy under another name is the user's.
    name: String,
    /// The digest of all that comes before the seal.
    content: String,
}

/// What stands at the place of a page.
pub enum Found {
    Nothing,
    Intact(Origin),
    Edited,
    /// A file, folder or link of the user's, there or at a folder above it.
    Foreign(PathBuf),
}

/// The page with its seal, for the place `name` below the archive.
pub fn sealed(page: String, name: &str, origin: Origin) -> Result<String, String> {
    let seal = Seal { origin, name: sha256(name.as_bytes()), content: sha256(page.as_bytes()) };
    let json = serde_json::to_string(&seal).map_err(|error| error.to_string())?;
    Ok(format!("{page}{OPENING}{json}{CLOSING}\n"))
}

/// Looks at `name` below the archive at `root`, and follows no link on the way.
pub fn inspect(root: &Path, name: &str) -> Found {
    let mut path = root.to_path_buf();
    for part in name.split('/') {
        if !path.is_dir() {
            return Found::Foreign(path);
        }
        path.push(part);
        if path.is_symlink() {
            return Found::Foreign(path);
        }
        if !path.exists() {
            return Found::Nothing;
        }
    }
    let bytes = folder::read_regular(&path, PAGE_BYTES).unwrap_or_default();
    own(&String::from_utf8_lossy(&bytes), name).unwrap_or(Found::Foreign(path))
}

/// The state of a page, if it was sealed for this place.
fn own(text: &str, name: &str) -> Option<Found> {
    let (page, rest) = text.rsplit_once(OPENING)?;
    let (json, after) = rest.split_once(CLOSING)?;
    let seal: Seal = serde_json::from_str(json).ok()?;
    if seal.name != sha256(name.as_bytes()) {
        return None;
    }
    let is_intact = after == "\n" && seal.content == sha256(page.as_bytes());
    Some(if is_intact { Found::Intact(seal.origin) } else { Found::Edited })
}
