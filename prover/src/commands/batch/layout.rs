//! The parts of an archive that only the prover knows. The checker reads none of them.

/// The rows as a table.
pub const CSV: &str = "index.csv";
/// The rows as a web page.
pub const HTML: &str = "index.html";
/// A web page for each certificate.
pub const PAGES: &str = "pages";
/// A file for each new row of an unfinished run.
pub const JOURNAL: &str = "journal";
/// Certificates that no row names any more, and files of the user's that were in the way.
pub const SUPERSEDED: &str = "superseded";
/// What a run locks.
pub const LOCK: &str = ".lock";
