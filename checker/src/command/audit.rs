//! Checks every certificate of an archive, or of a plain folder. The index is a list of claims to
//! test: no verdict rests on it.

use std::path::Path;

use serde::Serialize;
use surely_schema::archive::{CERTIFICATES, Entry, INDEX, Index, sha256};
use surely_schema::folder::{self, Files, PROBLEMS, one_line};
use surely_schema::read::ProblemFile;
use surely_schema::{Answer, Certificate, Entries, Setting, limits::CERTIFICATE_BYTES};

use crate::expectation::{self, Expectation};
use crate::{Check, require};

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
    #[serde(skip_serializing_if = "Entries::is_empty")]
    entries: Entries,
    free_rules: Option<usize>,
    reason: Option<String>,
    /// Whether the problem is unproved although its file has a `(REQUIRE …)`.
    #[serde(skip)]
    is_owed: bool,
}

struct Audit<'a> {
    root: &'a Path,
    expectation: &'a Expectation,
    /// The problem files, if they are to be compared.
    problems: Option<Files>,
}

/// Audits the folder at `root`. An error means that it or `problems` cannot be read at all.
pub fn run(root: &Path, problems: Option<&Path>, wanted: &Expectation) -> Check<Report> {
    let list = if wanted.strict { folder::problems_even_if_hidden } else { folder::problems };
    let problems = problems.map(list).transpose()?;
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
        for (name, path) in &files {
            let place = path.strip_prefix(root).unwrap_or(path);
            results.push(audit.line(audit.problem_for(name), name, place, None));
        }
    }
    let mut unseen = audit.problems.clone().unwrap_or_default();
    results.iter().flat_map(|line| &line.problem).for_each(|name| _ = unseen.remove(name));
    for name in unseen.keys() {
        let hint = if folder::is_hidden(name) { ", as a leading dot hides it" } else { "" };
        results.push(audit.unproved(name, &format!("the archive lacks it{hint}")));
    }

    let [good, bad, open] = ["certified", "rejected", "unproved"].map(|s| count(&results, s));
    let total = results.len();
    reasons.extend((good + bad == 0).then(|| "there is no certificate".into()));
    reasons.extend((bad > 0).then(|| format!("{bad} of {total} failed the check")));
    let owed = results.iter().filter(|line| line.is_owed).count();
    if let Some(least) = wanted.require.filter(|_| open > 0) {
        reasons.push(format!("{open} of {total} unproved, but {least} is required"));
    } else if wanted.strict && open > 0 {
        reasons.push(format!("{open} of {total} unproved"));
    } else if owed > 0 {
        reasons.push(format!("{owed} of {total} unproved in spite of a REQUIRE section"));
    }
    Ok(Report { passed: reasons.is_empty(), reasons, results })
}

impl Audit<'_> {
    fn row(&self, row: &Entry) -> Line {
        let problem = Some(row.problem.clone());
        match &row.certificate {
            Some(name) => self.line(problem, name, Path::new(name), Some(row)),
            None if row.answer == Answer::default() && row.certificate_sha256.is_none() => {
                self.unproved(&row.problem, row.error.as_deref().unwrap_or("MAYBE"))
            }
            None => Line { problem, ..rejected("the index has a proof, but no certificate") },
        }
    }

    /// Without an index, `a.json` and `a.ari.json` are both about `a.ari`, or else about `a.ARI`.
    fn problem_for(&self, certificate: &str) -> Option<String> {
        let (problems, stem) = (self.problems.as_ref()?, certificate.strip_suffix(".json")?);
        let names = PROBLEMS.map(|extension| format!("{stem}.{extension}"));
        let exact = [stem.into()].into_iter().chain(names).find(|name| problems.contains_key(name));
        // A slash is the character after a dot, so these are the names that go on with a dot.
        let mut longer = problems.range(format!("{stem}.")..format!("{stem}/")).map(|file| file.0);
        exact.or_else(|| longer.find(|name| !name[stem.len() + 1..].contains(['.', '/'])).cloned())
    }

    /// Reads the problem of this name, if problems are compared. A pipe could block for ever.
    fn problem_file(&self, name: Option<&str>) -> Check<Option<ProblemFile>> {
        let Some(problems) = &self.problems else { return Ok(None) };
        let path = name.and_then(|name| problems.get(name)).ok_or("the problem file is gone")?;
        require(path.exists(), "the problem file is gone: its link leads nowhere")?;
        require(path.is_file(), "the problem is not a regular file")?;
        // A result has one line, so the excerpt below the cause is left out.
        expectation::load_problem(path).map(Some).map_err(|error| error.lines().take(1).collect())
    }

    fn unproved(&self, problem: &str, reason: &str) -> Line {
        let file = self.problem_file(Some(problem));
        let required = file.as_ref().ok().and_then(|file| file.as_ref()?.require);
        let reason = match (file, required) {
            (Err(cause), _) if self.expectation.strict => cause,
            (_, Some(least)) => format!("{reason}, but {least} is required"),
            _ => reason.into(),
        };
        let (problem, is_owed) = (Some(problem.into()), required.is_some());
        Line { status: "unproved", problem, is_owed, ..rejected(&reason) }
    }

    /// The outcome for the certificate called `name`, which lies at `place` below the root.
    fn line(&self, problem: Option<String>, name: &str, place: &Path, row: Option<&Entry>) -> Line {
        let line = self.verify(problem.as_deref(), place, row).unwrap_or_else(|why| rejected(&why));
        Line { problem, certificate: Some(name.into()), ..line }
    }

    fn verify(&self, problem: Option<&str>, place: &Path, row: Option<&Entry>) -> Check<Line> {
        // The file is read first, so that its warnings appear whatever is wrong with the proof.
        let file = self.problem_file(problem);
        let bytes = folder::read_inside(self.root, place, CERTIFICATE_BYTES)
            .map_err(|cause| format!("the certificate is missing or unreadable: {cause}"))?;
        let is_intact = row.is_none_or(|row| row.certificate_sha256 == Some(sha256(&bytes)));
        require(is_intact, "the certificate is altered: its digest is not that in the index")?;
        let certificate = Certificate::from_json(&bytes)?;
        self.expectation.verify(&certificate, file?.as_ref())?;
        let free_rules = Some(expectation::free_rules(&certificate));
        let Certificate { claim, setting, entries, cost_bound, .. } = certificate;
        require(cost_bound.is_none(), "a bound in numbers is checked on its own, with --term")?;
        let facts = (claim, Some(setting), &entries);
        let agrees = row.is_none_or(|row| (row.answer, row.setting, &row.entries) == facts);
        let proved = format!("{claim} for {}", setting.text(&entries));
        require(agrees, format!("the index disagrees: the certificate proves {proved}"))?;
        let (answer, setting) = (Some(claim), Some(setting));
        Ok(Line { status: "certified", answer, setting, entries, free_rules, ..Line::default() })
    }
}

fn rejected(reason: &str) -> Line {
    Line { status: "rejected", reason: Some(reason.into()), ..Line::default() }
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
                Some((answer, setting)) => format!("{answer} for {}", setting.text(&line.entries)),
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
