//! Checks a certificate file against what the user expects it to be about.

use std::path::Path;

use surely_schema::limits::CERTIFICATE_BYTES;
use surely_schema::{Answer, Certificate, PartialSetting, Upper, read};

use crate::identity;

/// What the command line asks of a certificate.
#[derive(Clone, Copy, Default)]
pub struct Expectation {
    pub setting: PartialSetting,
    pub require: Option<Upper>,
}

/// Why there is no certified answer.
pub enum Failure {
    /// A file could not be read as what it should be.
    Unreadable(String),
    Rejected(String),
}

/// Reads a certificate file.
pub fn load(path: &Path) -> Result<Certificate, Failure> {
    let bytes = read::bytes(path, CERTIFICATE_BYTES).map_err(Failure::Unreadable)?;
    let unreadable = |cause| Failure::Unreadable(format!("{}: {cause}", path.display()));
    Certificate::from_json(&bytes).map_err(unreadable)
}

impl Expectation {
    /// Checks the certificate, and that it is about `problem` if one is given. A setting that no
    /// flag names must be that of the problem file, if the file names it.
    pub fn verify(
        self,
        certificate: &Certificate,
        problem: Option<&Path>,
    ) -> Result<Answer, Failure> {
        let problem = problem.map(read::file).transpose().map_err(Failure::Unreadable)?;
        let reject = |reason: String| Err(Failure::Rejected(reason));
        surely_check::check(certificate).map_err(|why| Failure::Rejected(why.to_string()))?;
        let mut wanted = certificate.setting;
        if let Some(file) = problem {
            if let Some(difference) = identity::difference(&certificate.problem, &file.problem) {
                return reject(format!("the certificate is about another problem: {difference}"));
            }
            wanted = PartialSetting { goal: None, ..file.setting }.or(wanted);
        }
        let (actual, wanted, claim) =
            (certificate.setting, self.setting.or(wanted), certificate.claim);
        if actual != wanted {
            return reject(format!(
                "the certificate is about another setting: {actual}, not {wanted}"
            ));
        }
        match self.require.filter(|&least| !claim.upper.is_some_and(|upper| upper.implies(least))) {
            Some(least) => {
                reject(format!("the certificate proves {claim}, but {least} is required"))
            }
            None => Ok(claim),
        }
    }
}
