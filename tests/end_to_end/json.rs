//! `prove --json`.

use std::collections::BTreeSet;
use std::fs;

use serde_json::{Value, json};

use crate::support::{COLLATZ, Folder, RISING_WALK, Run, WALK, repository};

/// Standard output, which must be one object on one line.
#[track_caller]
pub fn object(run: &Run) -> Value {
    assert_eq!(run.stdout.lines().count(), 1, "{run}");
    serde_json::from_str(&run.stdout).unwrap_or_else(|error| panic!("{error}\n{run}"))
}

#[test]
fn a_proof_has_its_answer_and_setting_and_still_writes_the_certificate() {
    let folder = Folder::new(WALK);
    let run = folder.prove("problem --json --entry walk --certificate proof.json");
    let expected = json!({
        "answer": "WORST_CASE(?,O(n^1))", "lower": null, "upper": "O(n^1)", "file": "problem",
        "setting":
            {"strategy": "innermost", "start": "basic", "goal": "complexity", "entries": ["walk"]},
        "requirement": null, "end": "finished", "warnings": [],
        "open_rules": [], "functions": [], "causes": [], "advice": [], "diagnosis_cut_short": false,
    });
    assert_eq!((run.code, object(&run)), (Some(0), expected));
    assert_eq!(folder.check("proof.json").line(0), "CERTIFIED WORST_CASE(?,O(n^1))");
}

#[test]
fn a_disproof_has_a_lower_side_and_no_diagnosis() {
    let verdict = object(&Folder::new(RISING_WALK).prove("problem --json --goal termination"));
    assert_eq!((&verdict["lower"], &verdict["upper"]), (&json!("Non-AST"), &Value::Null));
    assert_eq!((&verdict["open_rules"], &verdict["advice"]), (&json!([]), &json!([])));
}

#[test]
fn a_lower_bound_alone_has_its_open_rules() {
    let verdict = object(&Folder::new(COLLATZ).prove("problem --json --tight --effort 0"));
    assert!(verdict["lower"].is_string() && verdict["upper"].is_null(), "{verdict:#}");
    assert_eq!(verdict["open_rules"][0]["line"], 2);
}

#[test]
fn the_fields_of_maybe_are_those_of_the_schema_and_of_the_manual() {
    let verdict = object(&Folder::new(COLLATZ).prove("problem --json --effort 0"));
    assert_eq!(verdict["answer"], "MAYBE");
    let read = |name| fs::read_to_string(repository().join("docs").join(name)).expect("a page");
    let schema: Value = serde_json::from_str(&read("prove.schema.json")).expect("JSON");
    let keys = |value: &Value| BTreeSet::from_iter(value.as_object().unwrap().keys().cloned());
    assert_eq!(keys(&verdict), keys(&schema["properties"]));
    let (fields, causes) = (read("json.md"), read("maybe.md"));
    for key in keys(&verdict) {
        assert!(fields.contains(&format!("| `{key}` |")), "{key}");
    }
    for kind in schema["$defs"]["Kind"]["enum"].as_array().expect("the kinds of causes") {
        assert!(causes.contains(&format!("| `{}` |", kind.as_str().unwrap())), "{kind}");
    }
}

#[test]
fn a_requirement_sets_the_exit_code_as_without_the_flag() {
    for (bound, met, code) in [("O(n^1)", true, 0), ("O(1)", false, 1)] {
        let run = Folder::new(WALK).prove(&format!("problem --json --require {bound}"));
        assert_eq!(object(&run)["requirement"], json!({"bound": bound, "met": met}));
        assert_eq!(run.code, Some(code), "{run}");
    }
}

#[test]
fn a_warning_has_the_place_that_standard_error_gives() {
    let run = Folder::new("(VAR x)\n(RULES\nwalk(s(x)) -> wakl(x)\nwalk(0) -> 0)")
        .prove("problem --json");
    let Value::Object(warning) = &object(&run)["warnings"][0] else { panic!("no warning\n{run}") };
    let text = |key: &str| warning[key].as_str().expect("text");
    let place = format!("{}:{}:{}", text("file"), warning["line"], warning["column"]);
    assert_eq!(place, "problem:3:15");
    assert!(run.stderr.starts_with(&format!("{place}: warning: {}\n", text("message"))), "{run}");
}

#[test]
fn a_name_stays_text() {
    let problem = COLLATZ.replace("half", r"h\n</b>é");
    let verdict = object(&Folder::new(problem).prove("problem --json --effort 0"));
    let functions = verdict["functions"].as_array().expect("a list");
    assert!(functions.contains(&json!({"name": r"h\n</b>é", "bound": "O(n^1)"})), "{verdict:#}");
}

#[test]
fn unusable_input_prints_no_object() {
    Folder::new("(RULES f(").prove("problem --json").is_unusable("problem:1:");
    Folder::new(WALK).prove("problem --json --entry run").is_unusable("run");
    Folder::new(WALK)
        .prove("problem --json --certificate -")
        .is_unusable("both need standard output");
}
