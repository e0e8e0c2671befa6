//! Where a document goes that the user has asked for, and what it may replace there.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use surely_schema::folder::one_line;
use surely_schema::limits::CERTIFICATE_BYTES;

use crate::output;

/// What a command writes.
#[derive(Clone, Copy)]
pub enum Document {
    Certificate,
    Page,
}

impl Document {
    /// Whether a file is such a document, of any release, or is empty.
    pub fn may_replace(self, path: &Path) -> io::Result<bool> {
        let mut head = Vec::new();
        File::open(path)?.take(CERTIFICATE_BYTES as u64).read_to_end(&mut head)?;
        let is_same_kind = match self {
            Self::Certificate => is_certificate(&head),
            Self::Page => is_page(&head),
        };
        Ok(is_same_kind || head.is_empty())
    }

    fn name(self) -> &'static str {
        match self {
            Self::Certificate => "certificate",
            Self::Page => "page that Surely wrote",
        }
    }
}

/// Also one that is cut short, or that another tool has laid out anew.
fn is_certificate(head: &[u8]) -> bool {
    #[derive(Deserialize)]
    struct Header {
        format: String,
    }

    let head = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head);
    let header = serde_json::from_slice::<Header>(head);
    head.starts_with(br#"{"format":"surely-certificate","#)
        || header.is_ok_and(|header| header.format == "surely-certificate")
}

/// A page of the user's own cannot be made again, so being HTML is not enough.
fn is_page(head: &[u8]) -> bool {
    let text = String::from_utf8_lossy(head);
    let policy = r#"<meta http-equiv="Content-Security-Policy" content="default-src 'none';"#;
    let is_signed = if head.len() < CERTIFICATE_BYTES {
        text.contains("<footer>Written by Surely ")
    } else {
        // The footer is beyond what was read.
        text.contains(policy)
    };
    text.starts_with("<!DOCTYPE html>") && is_signed
}

/// A place for a document.
pub enum Destination {
    StandardOutput,
    File(PathBuf, Document),
}

impl Destination {
    /// The file at `path`, or standard output for `-`. Fails now if writing would, so that no work
    /// is spent first.
    pub fn new(path: &Path, document: Document, input: &Path) -> Result<Self, String> {
        if path == Path::new("-") {
            return Ok(Self::StandardOutput);
        }
        keep_apart(input, path)?;
        keep_other_kinds(path, document)?;
        output::probe(path)?;
        Ok(Self::File(path.into(), document))
    }

    pub fn write(&self, content: &str) -> Result<(), String> {
        match self {
            Self::StandardOutput => output::print(content),
            Self::File(path, document) => {
                // A file may have appeared during a long search.
                keep_other_kinds(path, *document)?;
                output::write_file(path, content.as_bytes())
            }
        }
    }
}

/// Refuses to write over the file that is being read.
fn keep_apart(input: &Path, output: &Path) -> Result<(), String> {
    let input = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
    match (fs::canonicalize(input), fs::canonicalize(output)) {
        (Ok(a), Ok(b)) if a == b && a.is_file() => {
            Err(one_line(&format!("{} is the input, and would be overwritten", output.display())))
        }
        _ => Ok(()),
    }
}

fn keep_other_kinds(path: &Path, document: Document) -> Result<(), String> {
    if !path.is_file() {
        return Ok(());
    }
    let shown = one_line(&path.to_string_lossy());
    match document.may_replace(path) {
        Ok(true) => Ok(()),
        Ok(false) => Err(format!(
            "{shown} is no {}, and would be overwritten; name another file, or remove it first",
            document.name()
        )),
        Err(error) => Err(format!("cannot write {shown}, as it cannot be read first: {error}")),
    }
}
