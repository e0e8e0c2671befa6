//! `--strict`, and what a problem file adds to a check: its warnings and its `(REQUIRE …)`. Each
//! case runs on one certificate, on a plain folder and on an archive.

use serde_json::{Value, json};
use surely_schema::archive::{Entry, Index, Shards, sha256};

use crate::audit::Sample;
use crate::support::*;

const WALK: &str = "f(s(x)) -> 2/3 : f(x) || 1/3 : f(s(s(x)))";
const FORMS: [&str; 3] = [
    "proofs/certificates/model.ptrs.json --problem models/model.ptrs",
    "proofs/certificates --problems models",
    "proofs --problems models",
];

/// A problem file and an archive with one certificate for it.
struct Model(Sample);

impl Model {
    fn new(certificate: &Value, sections: &str, rules: &str) -> Self {
        let text = certificate.to_string();
        let row = Entry {
            problem: "model.ptrs".into(),
            setting: serde_json::from_value(certificate["setting"].clone()).unwrap(),
            answer: serde_json::from_value(certificate["claim"].clone()).unwrap(),
            certificate: Some("certificates/model.ptrs.json".into()),
            certificate_sha256: Some(sha256(text.as_bytes())),
            ..Entry::default()
        };
        let shards = Shards { count: 1, present: [1].into(), names_sha256: String::new() };
        let sample = Sample::new()
            .write("models/model.ptrs", &format!("{sections} (VAR x) (RULES {rules})"))
            .write("proofs/certificates/model.ptrs.json", &text)
            .write("proofs/index.json", &json!(Index::new(true, shards, vec![row])).to_string());
        Self(sample)
    }

    fn walk(certified: System, sections: &str) -> Self {
        Self::new(&certified.certificate("O(n^1)", &[direct("f = x; s = x + 1")]), sections, WALK)
    }

    #[track_caller]
    fn passes(&self, flags: &str) {
        for form in FORMS {
            let outcome = self.0.audit(&format!("{form} {flags}"));
            assert!(outcome.code == Some(0) && outcome.output.starts_with("CERT"), "{outcome:?}");
        }
    }

    #[track_caller]
    fn fails(&self, flags: &str, reason: &str) {
        for form in FORMS {
            let outcome = self.0.audit(&format!("{form} {flags}"));
            assert!(outcome.code == Some(1) && outcome.output.starts_with("REJE"), "{outcome:?}");
            assert!(outcome.output.contains(reason), "{outcome:?}");
        }
    }
}

#[test]
fn the_setting_is_that_of_the_file_or_the_flags_or_the_default() {
    Model::walk(system(WALK), "").passes("--strict");
    Model::walk(system(WALK), "(STRATEGY INNERMOST)").passes("--strict --strategy innermost");
    Model::walk(system(WALK).full().all(), "(STRATEGY FULL) (STARTTERM ALL)").passes("--strict");
    Model::walk(system(WALK).full().all(), "(STARTTERM ALL)").passes("--strict --strategy full");
    Model::walk(system(WALK), "").fails("--strict --start all", "not innermost rewriting, all");
}

#[test]
fn an_edited_setting_fails_whatever_the_flags_say() {
    let flags = "--strategy innermost --start basic";
    for (section, wanted, contradiction) in [
        ("(STRATEGY FULL)", "not full", "--strategy innermost contradicts the file's full"),
        ("(STARTTERM ALL)", "not innermost rewriting, all", "--start basic contradicts the file's"),
    ] {
        let model = Model::walk(system(WALK), section);
        model.passes(flags);
        model.fails("--strict", wanted);
        model.fails(&format!("--strict {flags}"), contradiction);
    }
}

#[test]
fn a_deleted_setting_means_the_default() {
    for certified in [system(WALK).full(), system(WALK).all()] {
        let model = Model::walk(certified, "");
        model.passes("");
        model.fails("--strict", "not innermost rewriting, basic start terms");
    }
}

#[test]
fn either_goal_passes_unless_the_file_names_the_other() {
    let sast = system(WALK).termination().certificate("SAST", &[direct("f = x; s = x + 1")]);
    Model::new(&sast, "", WALK).passes("--strict");
    let model = Model::new(&sast, "(GOAL COMPLEXITY) (STRATEGY INNERMOST)", WALK);
    model.passes("");
    model.fails("--strict", "not innermost rewriting, basic start terms, goal complexity");
}

#[test]
fn a_disproof_fails() {
    let endless = disproof("a", "leaf 0", &[state("a", "1", "rule 0; leaf 0")]);
    let looping = || system("a -> a");
    for (system, lower) in [(looping(), "INF"), (looping().termination(), "Non-AST")] {
        let model = Model::new(&system.disproved(lower, &endless), "", "a -> a");
        model.passes("");
        model.fails("--strict", &format!("the certificate is a disproof: WORST_CASE({lower},?)"));
    }
}

#[test]
fn ast_passes_but_beside_a_disproof_only_where_it_is_required() {
    let fair = system(FAIR).with("(o 0)").termination();
    let proof = [adps(), pair("s = x + 1; f# = x", &[0])];
    Model::new(&fair.certificate("AST", &proof), "(SIG (o 0))", FAIR).passes("--strict");

    let certificate = fair.with_both("Non-SAST", &walk(), "AST", &proof);
    let model = Model::new(&certificate, "(SIG (o 0))", FAIR);
    model.fails("--strict", "has a disproof: WORST_CASE(Non-SAST,AST); (REQUIRE AST) accepts it");
    model.passes("--strict --require AST");
    Model::new(&certificate, "(SIG (o 0)) (REQUIRE AST)", FAIR).passes("--strict");
}

#[test]
fn free_rules_need_their_flag() {
    let certificate = system("a ->= a").certificate("O(1)", &[direct("a = 0")]);
    let model = Model::new(&certificate, "", "a ->= a");
    model.passes("");
    model.fails("--strict", "the problem has free rules");
    model.passes("--strict --allow-free-rules");
}

#[test]
fn an_unreadable_problem_is_a_failure_and_no_error() {
    Model::walk(system(WALK), "(RULE a -> a)").fails("--strict", "models/model.ptrs:1:");
}

#[test]
fn a_warning_is_printed_once_and_fails_only_a_strict_check() {
    let sast = system(WALK).termination().certificate("SAST", &[direct("f = x; s = x + 1")]);
    let model = Model::new(&sast, "(GOAL AST)", WALK);
    model.passes("");
    model.fails("--strict", "the problem file has a warning at 1:");
    let warned = |errors: &str, file: &str| {
        errors.lines().filter(|line| line.starts_with(file) && line.contains(": warning: ")).count()
    };
    for form in FORMS {
        assert_eq!(warned(&model.0.audit(form).errors, "models/model.ptrs:1:"), 1, "{form}");
    }
    let sample = model.0.write("models/unproved.ptrs", "(GOAL AST) (RULES a -> a)");
    assert_eq!(warned(&sample.audit(FORMS[2]).errors, "models/unproved.ptrs:1:"), 1);
}

#[test]
fn the_stricter_of_the_flag_and_the_file_is_required() {
    let short = "the certificate proves WORST_CASE(?,O(n^1)), but O(1) is required";
    let constant = Model::walk(system(WALK), "(REQUIRE O(1))");
    for flags in ["", "--require EXP", "--strict"] {
        constant.fails(flags, short);
    }
    let quadratic = Model::walk(system(WALK), "(REQUIRE O(n^2))");
    quadratic.passes("--strict");
    quadratic.passes("--require O(n)");
    quadratic.fails("--require O(1)", short);
}
