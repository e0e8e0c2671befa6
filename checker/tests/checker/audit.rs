//! `surely-check ARCHIVE`, on copies of an archive of format version 1. Every release must go on
//! passing `tests/sample-archive`, so never change it.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, process};

use serde_json::{Value, json};
use surely_schema::archive::sha256;

use crate::command_line::Outcome;
use crate::support::*;

const INDEX: &str = "archive/index.json";
const WALK: &str = "archive/certificates/walk.ptrs.json";
const AUDIT: &str = "archive --problems problems";
const PASSED: &str = "CERTIFIED 2 of 4, 2 unproved";

/// A copy of the sample. Its rows are `broken.trs`, `fair.ptrs`, `more/coin.ptrs` and `walk.ptrs`.
pub struct Sample(pub PathBuf);

fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        return fs::copy(from, to).map(drop).unwrap();
    }
    fs::create_dir_all(to).unwrap();
    for name in from.read_dir().unwrap().map(|entry| entry.unwrap().file_name()) {
        copy(&from.join(&name), &to.join(&name));
    }
}

impl Sample {
    pub fn new() -> Self {
        static COPIES: AtomicUsize = AtomicUsize::new(0);
        let name = format!("audit-{}-{}", process::id(), COPIES.fetch_add(1, Ordering::Relaxed));
        let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/sample-archive"), &root);
        Self(root)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    pub fn write(self, name: &str, content: &str) -> Self {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn remove(self, name: &str) -> Self {
        fs::remove_file(self.0.join(name)).unwrap();
        self
    }

    fn edit(self, name: &str, pointer: &str, value: Value) -> Self {
        let document = serde_json::from_str(&self.read(name)).unwrap();
        self.write(name, &edited(&document, pointer, value).to_string())
    }

    /// Makes the index vouch for whatever the walk's certificate now is.
    fn resealed(self) -> Self {
        let digest = sha256(self.read(WALK).as_bytes());
        self.edit(INDEX, "/entries/3/certificate_sha256", json!(digest))
    }

    pub fn audit(&self, arguments: &str) -> Outcome {
        Outcome::of(&self.0, arguments, process::Stdio::null())
    }

    #[track_caller]
    fn rejects_the_walk(&self, reason: &str) {
        let outcome = self.audit(AUDIT);
        outcome.is_rejected("1 of 4 failed the check");
        let line = outcome.output.lines().last().unwrap();
        assert!(line.starts_with(r#"rejected  "walk.ptrs": "#) && line.contains(reason), "{line}");
    }
}

impl Drop for Sample {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

#[test]
fn the_sample_passes_with_a_line_for_each_problem() {
    let setting = "innermost rewriting, basic start terms, goal complexity";
    for arguments in ["archive", AUDIT, "archive --strategy innermost --start basic"] {
        let outcome = Sample::new().audit(arguments);
        outcome.answers(0, PASSED);
        let lines: Vec<&str> = outcome.output.lines().skip(1).collect();
        assert!(lines[0].starts_with(r#"unproved  "broken.trs": line "#), "{outcome:?}");
        let coin = format!(r#""more/coin.ptrs": WORST_CASE(?,O(1)) for {setting}; free rules: 1"#);
        let walk = format!(r#"certified "walk.ptrs": WORST_CASE(?,O(n^1)) for {setting}"#);
        assert_eq!(
            lines[1..],
            [r#"unproved  "fair.ptrs": MAYBE"#, &format!("certified {coin}"), &walk]
        );
    }
}

#[test]
fn json_has_the_verdict_and_each_result() {
    for (sample, code, status) in
        [(Sample::new(), 0, "certified"), (Sample::new().remove(WALK), 1, "rejected")]
    {
        let outcome = sample.audit("archive --json");
        let report: Value = serde_json::from_str(&outcome.output).unwrap();
        assert_eq!((outcome.code, &report["passed"]), (Some(code), &json!(code == 0)));
        assert_eq!(report["reasons"].as_array().unwrap().len(), code as usize);
        let walk = &report["results"][3];
        assert_eq!((&walk["status"], &walk["problem"]), (&json!(status), &json!("walk.ptrs")));
        assert_eq!(walk["answer"] == "WORST_CASE(?,O(n^1))", code == 0);
    }
}

#[test]
fn a_certificate_is_there_unaltered_and_valid() {
    Sample::new().remove(WALK).rejects_the_walk("missing");
    let forged = || Sample::new().edit(WALK, "/claim", json!("WORST_CASE(?,O(1))"));
    forged().rejects_the_walk("altered");
    let vouched = forged().edit(INDEX, "/entries/3/answer", json!("WORST_CASE(?,O(1))"));
    vouched.resealed().rejects_the_walk("at claim (claim): the proof gives O(n^1), not O(1)");
    Sample::new().write(WALK, "{").resealed().rejects_the_walk("EOF while parsing");
}

#[test]
fn a_row_agrees_with_its_certificate() {
    for (field, value, reason) in [
        ("answer", json!("WORST_CASE(?,O(1))"), "the index disagrees"),
        ("answer", json!("MAYBE"), "the index disagrees"),
        ("setting/strategy", json!("full"), "the index disagrees"),
        ("certificate_sha256", json!(null), "altered"),
    ] {
        Sample::new().edit(INDEX, &format!("/entries/3/{field}"), value).rejects_the_walk(reason);
    }
    let bare = Sample::new().remove(WALK).edit(INDEX, "/entries/3/certificate", json!(null));
    bare.rejects_the_walk("the index has a proof, but no certificate");
    let boast = Sample::new().edit(INDEX, "/entries/1/answer", json!("WORST_CASE(INF,?)"));
    boast.audit(AUDIT).is_rejected("1 of 4 failed the check");
    let stray = Sample::new().write("archive/certificates/stray.json", "{}");
    stray.audit(AUDIT).is_rejected("1 of 5 failed the check");
}

#[test]
fn a_problem_may_change_in_comments_and_layout_only() {
    let with = |old: &str, new: &str| {
        let text = Sample::new().read("problems/walk.ptrs").replace(old, new);
        Sample::new().write("problems/walk.ptrs", &text)
    };
    with("(RULES", "(COMMENT a walk)\n(RULES\n").audit(AUDIT).answers(0, PASSED);
    with("3/4 : walk(x)", "3/4 : walk(s(x))").rejects_the_walk("another problem");
    with("(RULES", "(STRATEGY FULL) (RULES").rejects_the_walk("another setting");
    with("->", "").rejects_the_walk("walk.ptrs:1:");
    Sample::new().remove("problems/walk.ptrs").rejects_the_walk("the problem file is gone");
}

#[test]
fn what_is_unproved_fails_only_under_require() {
    let sample = Sample::new().write("problems/new.trs", "(RULES a -> b)");
    let outcome = sample.audit(AUDIT);
    outcome.answers(0, "CERTIFIED 2 of 5, 3 unproved");
    assert!(outcome.output.ends_with("unproved  \"new.trs\": the archive lacks it\n"));
    let outcome = sample.audit(&format!("{AUDIT} --require SAST"));
    outcome.is_rejected("3 of 5 unproved, but SAST is required");
}

#[test]
fn a_strict_audit_fails_on_each_row_without_a_proof_of_termination() {
    let outcome = Sample::new().audit(&format!("{AUDIT} --strict"));
    outcome.is_rejected("1 of 4 failed the check; 2 of 4 unproved");
    outcome.has_line(r#"unproved  "broken.trs": problems/broken.trs:"#);
    assert!(outcome.output.contains("found the end of the file\n"), "{outcome:?}");
    outcome.has_line(r#"unproved  "fair.ptrs": MAYBE"#);
    outcome.has_line(r#"rejected  "more/coin.ptrs": the problem has free rules"#);
    outcome.has_line(r#"certified "walk.ptrs""#);
    let outcome = Sample::new().audit(&format!("{AUDIT} --strict --allow-free-rules --json"));
    let report: Value = serde_json::from_str(&outcome.output).unwrap();
    assert_eq!((outcome.code, &report["reasons"]), (Some(1), &json!(["2 of 4 unproved"])));
}

#[test]
fn a_file_that_requires_a_bound_must_not_be_unproved() {
    let fair = format!("(REQUIRE SAST) {}", Sample::new().read("problems/fair.ptrs"));
    let sample = Sample::new().write("problems/fair.ptrs", &fair);
    let outcome = sample.write("problems/new.trs", "(REQUIRE O(1)) (RULES a -> b)").audit(AUDIT);
    outcome.is_rejected("2 of 5 unproved in spite of a REQUIRE section");
    outcome.has_line(r#"unproved  "fair.ptrs": MAYBE, but SAST is required"#);
    outcome.has_line(r#"unproved  "new.trs": the archive lacks it, but O(1) is required"#);
}

#[test]
fn the_flags_apply_to_each_certificate() {
    let sample = Sample::new();
    sample.audit("archive --strategy full").is_rejected("2 of 4 failed the check");
    sample.audit("archive --start all").is_rejected("2 of 4 failed the check");
    sample.audit("archive/certificates --require O(1)").is_rejected("1 of 2 failed the check");
    sample.audit("archive/certificates --require O(n)").answers(0, "CERTIFIED 2 of 2, 0 unproved");
}

#[test]
fn nothing_partial_or_empty_passes() {
    for (pointer, value, reason) in [
        ("/finished", json!(false), "the run that writes the archive has not finished"),
        ("/shards/count", json!(2), "shard 2/2 is missing"),
        ("/shards/count", json!(u32::MAX), "shard 2/4294967295 and 4294967293 more are missing"),
    ] {
        Sample::new().edit(INDEX, pointer, value).audit(AUDIT).is_rejected(reason);
    }
    let sample = Sample::new().remove(WALK).remove("archive/certificates/more/coin.ptrs.json");
    let index: Value = serde_json::from_str(&sample.read(INDEX)).unwrap();
    let sample = sample.edit(INDEX, "/entries", json!([index["entries"][1]]));
    for arguments in [AUDIT, "archive/certificates/more", "problems --problems problems"] {
        sample.audit(arguments).is_rejected("there is no certificate");
    }
}

#[test]
fn a_plain_folder_is_matched_to_problems_by_name() {
    let arguments = "archive/certificates --problems problems";
    Sample::new().audit(arguments).answers(0, PASSED);
    let moved = |name: &str| {
        let path = format!("archive/certificates/{name}");
        Sample::new().write(&path, &Sample::new().read(WALK)).remove(WALK).audit(arguments)
    };
    moved("walk.json").answers(0, PASSED);
    moved("fair.json").is_rejected("1 of 4 failed the check");
    moved("other.json").is_rejected("1 of 5 failed the check");
}

#[test]
fn a_bad_index_or_command_line_is_unusable() {
    for (pointer, value, cause) in [
        ("/version", json!(2), "unknown version 2"),
        ("/format", json!("other"), r#"the format is "other""#),
        ("/shards/present", json!([2]), "the shards are not among 1 to 1"),
        ("/shards/present", json!([]), "the shards are not among 1 to 1"),
        ("/entries/0/problem", json!("fair.ptrs"), "repeated or out of order"),
        ("/entries/0/problem", json!("../broken.trs"), "leaves the folder"),
        ("/entries/3/certificate", json!("/walk.json"), "leaves the folder"),
        ("/entries/3/certificate", json!("certificates/../../walk.json"), "leaves the folder"),
    ] {
        Sample::new().edit(INDEX, pointer, value).audit(AUDIT).is_unusable(cause);
    }
    let sample = Sample::new();
    sample.audit("archive --problems absent").is_unusable("absent: ");
    sample.audit("archive --problem problems/walk.ptrs").is_unusable("takes --problems");
    sample.audit(&format!("{WALK} --problems problems")).is_unusable("need a folder");
    sample.audit(&format!("{WALK} --json")).is_unusable("need a folder");
}

#[cfg(unix)]
#[test]
fn a_link_cannot_lead_out_of_the_archive() {
    let sample = Sample::new().write("outside", &Sample::new().read(WALK)).remove(WALK);
    std::os::unix::fs::symlink("../../outside", sample.0.join(WALK)).unwrap();
    sample.rejects_the_walk("a link leads out");
}

#[test]
fn no_name_or_error_forges_a_line() {
    let forgery = json!("a\ncertified \u{1b}[2J\u{2028}\r");
    let sample = Sample::new().edit(INDEX, "/entries/0/problem", forgery.clone());
    let output = sample.edit(INDEX, "/entries/0/error", forgery).audit("archive").output;
    assert_eq!(output.lines().count(), 5, "{output}");
    assert!(!output.contains(['\u{1b}', '\u{2028}', '\r']), "{output}");
}

#[test]
fn ast_and_disproofs_pass_unless_more_is_required() {
    let fair = system("walk(s(x)) -> 1/2 : walk(x) || 1/2 : walk(s(s(x)))").termination();
    let ast = fair.certificate("AST", &[adps(), pair("s = x + 1; walk# = x", &[0])]);
    let endless = disproof("a", "leaf 0", &[state("a", "1", "rule 0; leaf 0")]);
    let not_ast = system("a -> a").termination().disproved("Non-AST", &endless);
    let mut sample = Sample::new().write("problems/broken.trs", "(RULES a -> a)");
    for (row, certificate) in [not_ast, ast].iter().enumerate() {
        let (name, text) = (format!("certificates/{row}.json"), certificate.to_string());
        sample = sample.write(&format!("archive/{name}"), &text);
        for (field, value) in [
            ("certificate", json!(name)),
            ("certificate_sha256", json!(sha256(text.as_bytes()))),
            ("answer", certificate["claim"].clone()),
            ("setting", certificate["setting"].clone()),
            ("error", json!(null)),
        ] {
            sample = sample.edit(INDEX, &format!("/entries/{row}/{field}"), value);
        }
    }
    sample.audit(AUDIT).answers(0, "CERTIFIED 4 of 4, 0 unproved");
    sample.audit(&format!("{AUDIT} --require AST")).is_rejected("1 of 4 failed the check");
    let outcome = sample.audit(&format!("{AUDIT} --require SAST"));
    outcome.is_rejected("2 of 4 failed the check");
    for claim in ["WORST_CASE(Non-AST,?)", "WORST_CASE(?,AST)"] {
        let reason = format!("the certificate proves {claim}, but SAST is required");
        assert!(outcome.output.contains(&reason), "{outcome:?}");
    }
}

#[test]
fn a_result_without_a_problem_has_the_name_of_its_certificate() {
    let sample = Sample::new().write("archive/certificates/stray.json", "{}");
    let output = sample.audit("archive").output;
    let stray = "rejected  \"certificates/stray.json\": the index lacks it\n";
    assert!(output.ends_with(stray), "{output}");
    let output = sample.audit("archive/certificates").output;
    assert!(output.contains("\ncertified \"walk.ptrs.json\": "), "{output}");
}
