//! What `--strict` asks beyond a valid certificate. An error is the reason to reject.

use surely_schema::read::ProblemFile;
use surely_schema::{Answer, Entries, Goal, Lower, PartialSetting, Setting, Upper};

/// The one setting that a certificate may have: that of the file, else of the flags, else the
/// default. Both goals can prove termination, so the certificate's `goal` stands in for a default.
pub fn setting(
    flags: PartialSetting,
    entries: &Entries,
    file: &ProblemFile,
    goal: Goal,
) -> Result<Setting, String> {
    let written = file.setting.or(flags.or(Setting { goal, ..Setting::default() }));
    if !file.entries.is_empty() && *entries != file.entries {
        return Err("the flags contradict the file's entries".into());
    }
    if let Some(flag) = flags.strategy.filter(|&flag| flag != written.strategy) {
        return Err(format!("--strategy {flag} contradicts the file's {}", written.strategy));
    }
    if let Some(flag) = flags.start.filter(|&flag| flag != written.start) {
        return Err(format!("--start {flag} contradicts the file's {}", written.start));
    }
    Ok(written)
}

/// The claim has an upper side. A disproof of SAST beside it passes only where AST is `required`.
pub fn terminates(claim: Answer, required: Option<Upper>) -> Result<(), String> {
    if claim.upper.is_none() {
        let kind = if claim.is_only_lower_bound() { "only a lower bound" } else { "a disproof" };
        return Err(format!("the certificate is {kind}: {claim}"));
    }
    if claim.lower == Some(Lower::NotSast) && required != Some(Upper::Ast) {
        return Err(format!("the certificate has a disproof: {claim}; (REQUIRE AST) accepts it"));
    }
    Ok(())
}

/// A claim says nothing of a run that takes only free steps.
pub fn counts_every_step(free_rules: usize, are_allowed: bool) -> Result<(), String> {
    if free_rules > 0 && !are_allowed {
        return Err("the problem has free rules, which may loop; see --allow-free-rules".into());
    }
    Ok(())
}

/// A file with a warning may not be the system that its author meant.
pub fn has_no_warning(file: &ProblemFile) -> Result<(), String> {
    let Some(first) = file.warnings.first() else { return Ok(()) };
    Err(format!("the problem file has a warning at {}:{}", first.line, first.column))
}
