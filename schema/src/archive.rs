//! The index of an archive: a folder with a certificate for each problem that was proved.
//! `docs/archives.md` describes the format.

use std::collections::BTreeSet;
use std::path::{Component, Path};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{Answer, Entries, Goal, Setting, Start, Strategy, folder};

/// The name of the index in an archive.
pub const INDEX: &str = "index.json";
/// The name of the folder of certificates in an archive.
pub const CERTIFICATES: &str = "certificates";
/// The limit on bytes in an index.
pub const INDEX_BYTES: usize = 128 << 20;

const FORMAT: &str = "surely-archive";
const VERSION: u64 = 1;

/// The content of `index.json`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Index {
    /// Always `surely-archive`.
    pub format: String,
    /// The format's version, 1.
    pub version: u64,
    /// False from a run's first change to the archive until its last.
    pub finished: bool,
    pub shards: Shards,
    /// Sorted by problem.
    pub entries: Vec<Entry>,
}

/// Which part of a folder of problems an archive covers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shards {
    /// Into how many shards the folder is split.
    pub count: u32,
    /// The shards in this archive, from 1 to `count`.
    pub present: BTreeSet<u32>,
    /// The digest of the names of all problems in the folder, on which shards must agree.
    pub names_sha256: String,
}

/// The outcome for one problem file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    /// The path below the folder of problems, with `/` between its parts.
    pub problem: String,
    /// Absent if the file could not be opened.
    pub problem_sha256: Option<String>,
    /// Absent if the run ended without an answer.
    pub setting: Option<Setting>,
    /// The entries that limit the start terms, from the flags or the file. Left out when empty.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub entries: Entries,
    /// `MAYBE` without a proof.
    pub answer: Answer,
    /// The path of the certificate below the archive, if there is a proof.
    pub certificate: Option<String>,
    pub certificate_sha256: Option<String>,
    /// Why the search did not start or was cut short. It may still have found a proof.
    pub error: Option<String>,
    pub milliseconds: u64,
    /// Whether the timeout ended the search.
    pub timed_out: bool,
    /// The search that gave this outcome.
    pub search: Search,
    /// The latest search, if it found less than `search` did.
    pub later_search: Option<Search>,
}

/// The prover and its flags. A flag that was not given is absent.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Search {
    /// As `surely --version` prints it.
    pub tool: String,
    pub strategy: Option<Strategy>,
    pub start: Option<Start>,
    pub goal: Option<Goal>,
    pub require: Option<String>,
    /// Left out when false, as a release without `--tight` refuses the field.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub tight: bool,
    /// Left out when empty, for the same reason.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub entries: Entries,
    pub effort: u32,
    pub timeout_milliseconds: u64,
}

/// The fields that every version has.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

impl Index {
    /// An index in the current format.
    pub fn new(finished: bool, shards: Shards, entries: Vec<Entry>) -> Self {
        Self { format: FORMAT.into(), version: VERSION, finished, shards, entries }
    }

    /// Reads the index of the archive at `root`.
    pub fn read(root: &Path) -> Result<Self, String> {
        let bytes = folder::read_inside(root, INDEX, INDEX_BYTES)?;
        let located = |cause| folder::one_line(&format!("{}: {cause}", root.join(INDEX).display()));
        Self::from_json(&bytes).map_err(located)
    }

    fn from_json(bytes: &[u8]) -> Result<Self, String> {
        let Header { format, version } =
            serde_json::from_slice(bytes).map_err(|error| error.to_string())?;
        if format != FORMAT {
            return Err(format!("the format is {format:?}, not {FORMAT:?}"));
        }
        if version != VERSION {
            return Err(format!("unknown version {version}: this release reads version {VERSION}"));
        }
        let index: Self = serde_json::from_slice(bytes).map_err(|error| error.to_string())?;
        let Shards { count, present, .. } = &index.shards;
        if present.is_empty() || present.iter().any(|shard| !(1..=*count).contains(shard)) {
            return Err(format!("the shards are not among 1 to {count}"));
        }
        if let Some(pair) = index.entries.windows(2).find(|two| two[0].problem >= two[1].problem) {
            return Err(format!("the row of {:?} is repeated or out of order", pair[1].problem));
        }
        index.entries.iter().try_for_each(Entry::validate)?;
        Ok(index)
    }

    /// Why the archive is not the whole result of a run, if it is not.
    pub fn gap(&self) -> Option<String> {
        let Shards { count, present, .. } = &self.shards;
        if !self.finished {
            return Some("the run that writes the archive has not finished".into());
        }
        let first = (1..=*count).find(|shard| !present.contains(shard))?;
        Some(match *count as usize - present.len() - 1 {
            0 => format!("shard {first}/{count} is missing"),
            more => format!("shard {first}/{count} and {more} more are missing"),
        })
    }
}

impl Entry {
    /// Refuses a row whose paths lead elsewhere than into the problems and the certificates.
    pub fn validate(&self) -> Result<(), String> {
        let descends = |path: &str| {
            Path::new(path).components().all(|part| matches!(part, Component::Normal(_)))
        };
        if !descends(&self.problem) {
            return Err(format!("the path {:?} leaves the folder of problems", self.problem));
        }
        match &self.certificate {
            Some(path) if !descends(path) || !path.starts_with(&format!("{CERTIFICATES}/")) => {
                Err(format!("the path {path:?} leaves the folder of certificates"))
            }
            _ => Ok(()),
        }
    }
}

/// The SHA-256 digest, as `sha256sum` prints it.
pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
