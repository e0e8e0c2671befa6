//! Checks a certificate file against what the user expects it to be about.

use std::io::{self, Write};
use std::path::Path;

use surely_schema::read::{self, ProblemFile};
use surely_schema::{Certificate, Entries, PartialSetting, Start, Upper};

use crate::{Check, identity, require, strict};

/// What the command line asks of a certificate.
#[derive(Clone, Default)]
pub struct Expectation {
    pub setting: PartialSetting,
    pub entries: Entries,
    pub require: Option<Upper>,
    pub strict: bool,
    pub allow_free_rules: bool,
}

/// Reads a problem file, and prints its warnings.
pub fn load_problem(path: &Path) -> Check<ProblemFile> {
    let file = read::file(path)?;
    for warning in &file.warnings {
        let _ = writeln!(io::stderr(), "{}", warning.in_file(path));
    }
    Ok(file)
}

/// The number of rules whose steps the claim does not count.
pub fn free_rules(certificate: &Certificate) -> usize {
    certificate.problem.rules.iter().filter(|rule| rule.free).count()
}

impl Expectation {
    /// Checks the certificate, and that it is about `file` if one is given. A setting that no flag
    /// names must be that of the file, if the file names it. An error is the reason to reject.
    pub fn verify(&self, certificate: &Certificate, file: Option<&ProblemFile>) -> Check {
        surely_check::check(certificate).map_err(|why| why.to_string())?;
        let Certificate { setting, claim, .. } = *certificate;
        let is_named = self.setting.start.is_some() || !self.entries.is_empty();
        let mut entries = if is_named { &self.entries } else { &certificate.entries }.clone();
        let start = self.setting.start.or((!self.entries.is_empty()).then_some(Start::Basic));
        // No flag names the goal, and the certificate may have either.
        let flags = PartialSetting { start, goal: Some(setting.goal), ..self.setting };
        let mut wanted = flags.or(setting);
        if let Some(file) = file {
            if let Some(difference) = identity::difference(certificate, file) {
                return Err(format!("the certificate is about another problem: {difference}"));
            }
            entries = file.entries_under(&self.entries, start)?;
            wanted = match self.strict {
                true => strict::setting(flags, &entries, file)?,
                false => flags.or(file.setting.or(setting)),
            };
        }
        if (setting, &certificate.entries) != (wanted, &entries) {
            let (has, wanted) = (certificate.setting_text(), wanted.text(&entries));
            return Err(format!("the certificate is about another setting: {has}, not {wanted}"));
        }
        if certificate.cost_bound.is_some() {
            let is_asked = self.strict || self.require.is_some();
            return require(!is_asked, "a bound in numbers meets neither --require nor --strict");
        }
        let bounds = self.require.into_iter().chain(file.and_then(|file| file.require));
        let required = bounds.reduce(|one, other| if one.implies(other) { one } else { other });
        if let Some(least) = required {
            let suffices = claim.upper.is_some_and(|upper| upper.implies(least));
            require(suffices, format!("the certificate proves {claim}, but {least} is required"))?;
        }
        if self.strict {
            strict::terminates(claim, required)?;
            let file = file.ok_or("--strict needs the problem file")?;
            strict::has_no_doubt(file, free_rules(certificate), self.allow_free_rules)?;
        }
        Ok(())
    }
}
