//! Checks every certificate of an archive, or of a plain folder. The index is a list of claims to
//! test: no verdict rests on it.

use std::path::{Path, PathBuf};

use serde::Serialize;
use surely_schema::archive::{CERTIFICATES, Entry, INDEX, Index, sha256};
use surely_schema::folder::{self, Files, PROBLEMS, one_line};
use surely_schema::{Answer, Certificate, Setting, limits::CERTIFICATE_BYTES};

use crate::expectation::{Expectation, Failure};

/// The outcome of an audit, which is also its form in JSON.
#[derive(Serialize)]
pub struct Report {
    pub passed: bool,
    /// Why the audit failed.
    reasons: Vec<String>,
    results: Vec<Line>,
}

/// The outcome for one problem or certificate.
#[derive(Default, Serialize)]
struct Line {
    /// `certified`, `rejected` or `unproved`.
    status: &'static str,
    problem: Option<String>,
    certificate: Option<String>,
    answer: Option<Answer>,
    setting: Option<Setting>,
    free_rules: Option<usize>,
    reason: Option<String>,
}

struct Audit<'a> {
    root: &'a Path,
    expectation: Expectation,
    /// The problem files, if they are to be compared.
    problems: Option<Files>,
}

/// Audits the folder at `root`. An error means that it or `problems` cannot be read at all.
pub fn run(root: &Path, problems: Option<&Path>, wanted: Expectation) -> Result<Report, String> {
    let problems = problems.map(folder::problems).transpose()?;
    let audit = Audit { root, expectation: wanted, problems };
    let mut files = folder::documents(root)?;
    let (mut reasons, mut results) = (Vec::new(), Vec::new());
    if files.contains_key(INDEX) {
        let index = Index::read(root)?;
        reasons.extend(index.gap());
        for row in &index.entries {
            results.push(audit.row(row));
            row.certificate.iter().for_each(|name| _ = files.remove(name));
        }
        // An unfinished run has certificates that are not yet in its index.
        files.retain(|name, _| index.finished && Path::new(name).starts_with(CERTIFICATES));
        let stray = |name| Line { certificate: Some(name), ..rejected("the index lacks it") };
        results.extend(files.into_keys().map(stray));
    } else {
        results.extend(files.keys().map(|name| audit.line(audit.problem_for(name), name, None)));
    }
    let mut unseen = audit.problems.unwrap_or_default();
    results.iter().flat_map(|line| &line.problem).for_each(|name| _ = unseen.remove(name));
    results.extend(unseen.keys().map(|name| unproved(name, "the archive lacks it")));

    let [good, bad, open] = ["certified", "rejected", "unproved"].map(|s| count(&results, s));
    let total = results.len();
    reasons.extend((good + bad == 0).then(|| "there is no certificate".into()));
    reasons.extend((bad > 0).then(|| format!("{bad} of {total} failed the check")));
    let least = wanted.require.filter(|_| open > 0);
    reasons
        .extend(least.map(|least| format!("{open} of {total} unproved, but {least} is required")));
    Ok(Report { passed: reasons.is_empty(), reasons, results })
}

impl Audit<'_> {
    fn row(&self, row: &Entry) -> Line {
        let problem = Some(row.problem.clone());
        match &row.certificate {
            Some(name) => self.line(problem, name, Some(row)),
            None if row.answer == Answer::default() && row.certificate_sha256.is_none() => {
                unproved(&row.problem, row.error.as_deref().unwrap_or("MAYBE"))
            }
            None => Line { problem, ..rejected("the index has a proof, but no certificate") },
        }
    }

    /// Without an index, `a.json` and `a.ari.json` are both about `a.ari`.
    fn problem_for(&self, certificate: &str) -> Option<String> {
        let (problems, stem) = (self.problems.as_ref()?, certificate.strip_suffix(".json")?);
        let names = PROBLEMS.map(|extension| format!("{stem}.{extension}"));
        [stem.into()].into_iter().chain(names).find(|name| problems.contains_key(name))
    }

    fn line(&self, problem: Option<String>, name: &str, row: Option<&Entry>) -> Line {
        let line = self.verify(problem.as_deref(), name, row).unwrap_or_else(|why| rejected(&why));
        Line { problem, certificate: Some(name.into()), ..line }
    }

    fn verify(
        &self,
        problem: Option<&str>,
        name: &str,
        row: Option<&Entry>,
    ) -> Result<Line, String> {
        let bytes = folder::read_inside(self.root, name, CERTIFICATE_BYTES)
            .map_err(|cause| format!("the certificate is missing or unreadable: {cause}"))?;
        if row.is_some_and(|row| row.certificate_sha256 != Some(sha256(&bytes))) {
            return Err("the certificate is altered: its digest is not that in the index".into());
        }
        let certificate = Certificate::from_json(&bytes)?;
        let file = self.problems.as_ref().map(|files| {
            let file = problem.and_then(|name| files.get(name)).filter(|path| path.is_file());
            file.map(PathBuf::as_path).ok_or("the problem file is gone")
        });
        let answer = Some(
            self.expectation
                .verify(&certificate, file.transpose()?)
                .map_err(|(Failure::Rejected(reason) | Failure::Unreadable(reason))| reason)?,
        );
        let setting = Some(certificate.setting);
        if row.is_some_and(|row| (Some(row.answer), row.setting) != (answer, setting)) {
            let Certificate { claim, setting, .. } = certificate;
            return Err(format!(
                "the index disagrees: the certificate proves {claim} for {setting}"
            ));
        }
        let free_rules = Some(certificate.problem.rules.iter().filter(|rule| rule.free).count());
        Ok(Line { status: "certified", answer, setting, free_rules, ..Line::default() })
    }
}

fn rejected(reason: &str) -> Line {
    Line { status: "rejected", reason: Some(reason.into()), ..Line::default() }
}

fn unproved(problem: &str, reason: &str) -> Line {
    Line { status: "unproved", problem: Some(problem.into()), ..rejected(reason) }
}

fn count(results: &[Line], status: &str) -> usize {
    results.iter().filter(|line| line.status == status).count()
}

impl Report {
    /// The verdict, then a line for each result. Names are quoted, and no text can break its line.
    pub fn text(&self) -> String {
        let (certified, total) = (count(&self.results, "certified"), self.results.len());
        let mut text = match self.passed {
            true => format!("CERTIFIED {certified} of {total}, {} unproved", total - certified),
            false => format!("REJECTED {}", self.reasons.join("; ")),
        };
        for line in &self.results {
            let name = line.problem.as_deref().or(line.certificate.as_deref()).unwrap_or_default();
            let detail = match line.answer.zip(line.setting) {
                Some((answer, setting)) => format!("{answer} for {setting}"),
                None => one_line(line.reason.as_deref().unwrap_or_default()),
            };
            text += &format!("\n{:<9} {name:?}: {detail}", line.status);
            if let Some(free @ 1..) = line.free_rules {
                text += &format!("; free rules: {free}");
            }
        }
        text
    }
}
