//! Writing to files and to standard output without losing or tearing anything.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use surely_schema::folder::one_line;
use tempfile::NamedTempFile;

/// As many symbolic links in a row as Linux follows.
const MOST_LINKS: usize = 40;

/// Replaces a file in one step, so that a crash leaves the old content or the new.
pub fn write_file(path: &Path, content: &[u8]) -> Result<(), String> {
    replace(path, content).map_err(|error| cannot_write(path, &error))
}

/// Fails if [`write_file`] is bound to. Leaves nothing behind.
pub fn probe(path: &Path) -> Result<(), String> {
    let trial = if path.is_dir() {
        Err(io::ErrorKind::IsADirectory.into())
    } else if is_special(path) {
        Ok(())
    } else {
        behind_links(path).and_then(|path| draft_beside(&path)).map(drop)
    };
    trial.map_err(|error| cannot_write(path, &error))
}

fn cannot_write(path: &Path, error: &io::Error) -> String {
    one_line(&format!("cannot write {}: {error}", path.display()))
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    if is_special(path) {
        return fs::write(path, content);
    }
    let path = behind_links(path)?;
    let mut draft = draft_beside(&path)?;
    if let Ok(existing) = fs::metadata(&path) {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.write_all(content)?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}

/// A device or a pipe, such as /dev/stdout, must not be renamed over.
fn is_special(path: &Path) -> bool {
    path.exists() && !path.is_file()
}

/// Nor must a symbolic link, even if what it names does not exist yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = folder_of(&path).join(target);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| fs::File::create_new(path);
    tempfile::Builder::new().prefix(".surely-").suffix(".tmp").make_in(folder_of(path), create)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Prints text. A reader that has gone, as after `| head -1`, is no error.
pub fn print(text: &str) -> Result<(), String> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot print: {error}"))
        }
        _ => Ok(()),
    }
}

/// Prints text on standard error, which may be on the disk that is full, or a terminal that is gone.
pub fn print_aside(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Prints one line on standard error.
pub fn note(text: &str) {
    print_aside(&(one_line(text) + "\n"));
}

pub fn warn(text: &str) {
    note(&format!("warning: {text}"));
}
