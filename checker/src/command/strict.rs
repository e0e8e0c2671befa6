//! What `--strict` asks beyond a valid certificate. An error is the reason to reject.

use surely_schema::read::ProblemFile;
use surely_schema::{Answer, Entries, Lower, PartialSetting, Setting, Upper};

use crate::{Check, require};

/// The one setting that a certificate may have: that of the file, else of the flags, else the
/// default.
pub fn setting(flags: PartialSetting, entries: &Entries, file: &ProblemFile) -> Check<Setting> {
    let written = file.setting.or(flags.or(Setting::default()));
    let agrees = file.entries.is_empty() || *entries == file.entries;
    require(agrees, "the flags contradict the file's entries")?;
    if let Some(flag) = flags.strategy.filter(|&flag| flag != written.strategy) {
        return Err(format!("--strategy {flag} contradicts the file's {}", written.strategy));
    }
    if let Some(flag) = flags.start.filter(|&flag| flag != written.start) {
        return Err(format!("--start {flag} contradicts the file's {}", written.start));
    }
    Ok(written)
}

/// The claim has an upper side. A disproof of SAST beside it passes only where AST is `required`.
pub fn terminates(claim: Answer, required: Option<Upper>) -> Check {
    let kind = if claim.is_only_lower_bound() { "only a lower bound" } else { "a disproof" };
    require(claim.upper.is_some(), format!("the certificate is {kind}: {claim}"))?;
    let passes = claim.lower != Some(Lower::NotSast) || required == Some(Upper::Ast);
    require(passes, format!("the certificate has a disproof: {claim}; (REQUIRE AST) accepts it"))
}

/// A claim says nothing of a run that takes only free steps, and a file with a warning may not be
/// the system that its author meant.
pub fn has_no_doubt(file: &ProblemFile, free_rules: usize, are_allowed: bool) -> Check {
    let passes = free_rules == 0 || are_allowed;
    require(passes, "the problem has free rules, which may loop; see --allow-free-rules")?;
    let Some(first) = file.warnings.first() else { return Ok(()) };
    Err(format!("the problem file has a warning at {}:{}", first.line, first.column))
}
