//! Certificates of each version of the format, which every release must go on certifying. Add
//! samples, but never change or remove one.

use std::collections::BTreeSet;
use std::fs;

use serde_json::{Value, json};
use surely_schema::Certificate;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

const SAMPLES: [(&str, &str); 28] = [
    ("ackermann", "?,SAST"),
    ("almost-sure-pairs", "?,AST"),
    ("any-start", "?,O(1)"),
    ("branching", "Non-AST,?"),
    ("capped-calls", "Non-SAST,AST"),
    ("choice", "?,O(n^2)"),
    ("climbing-counter", "?,O(n^1)"),
    ("copied-data", "?,O(1)"),
    ("critical-process", "Non-SAST,AST"),
    ("dead-rule", "?,O(n^1)"),
    ("doubling", "?,EXP"),
    ("eager-data", "?,SAST"),
    ("entry-and-costs", "?,O(n^1)"),
    ("escape", "Non-AST,?"),
    ("fair-walk", "Non-SAST,AST"),
    ("full-pairs", "?,SAST"),
    ("guard", "?,O(n^1)"),
    ("infinite-cost", "INF,?"),
    ("instances", "?,O(1)"),
    ("narrowed-call", "?,O(1)"),
    ("no-coins", "?,SAST"),
    ("number", ""),
    ("overlapping-rules", "?,SAST"),
    ("product", "?,O(n^2)"),
    ("quicksort", "?,O(n^2)"),
    ("random-size", "?,O(n^1)"),
    ("tight", "Omega(n^2),O(n^2)"),
    ("two-walks", "Non-SAST,?"),
];

fn sample(name: &str) -> Vec<u8> {
    fs::read(format!("{ROOT}/tests/samples/{name}.json")).expect(name)
}

fn json(bytes: &[u8]) -> Value {
    serde_json::from_slice(bytes).unwrap()
}

/// Every value in a document, with its JSON pointer.
fn values(value: &Value, pointer: String) -> Vec<(String, &Value)> {
    let below: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(key, value)| (key.clone(), value)).collect(),
        Value::Array(items) => (0..).map(|n: usize| n.to_string()).zip(items).collect(),
        _ => vec![],
    };
    let below =
        below.into_iter().flat_map(|(key, value)| values(value, format!("{pointer}/{key}")));
    below.chain([(pointer.clone(), value)]).collect()
}

#[test]
fn each_sample_is_certified() {
    for (name, sides) in SAMPLES {
        let certificate = Certificate::from_json(&sample(name)).expect(name);
        assert_eq!(surely_check::check(&certificate), Ok(()), "{name}");
        let claim = if sides.is_empty() { "MAYBE".into() } else { format!("WORST_CASE({sides})") };
        assert_eq!(certificate.claim.to_string(), claim, "{name}");
    }
    assert_eq!(fs::read_dir(format!("{ROOT}/tests/samples")).unwrap().count(), SAMPLES.len());
}

#[test]
fn the_samples_use_every_rule_and_every_field() {
    let schema = json(&fs::read(format!("{ROOT}/../docs/certificate.schema.json")).unwrap());
    let objects = values(&schema, String::new());
    let fields = objects.iter().filter_map(|(_, value)| value.get("properties")?.as_object());
    let mut unused: BTreeSet<&str> = fields.flat_map(|f| f.keys().map(String::as_str)).collect();
    assert!(unused.contains("narrowing") && unused.contains("sure") && unused.contains("slope"));
    for (name, _) in SAMPLES {
        for (pointer, value) in values(&json(&sample(name)), String::new()) {
            if !value.as_array().is_some_and(Vec::is_empty) {
                unused.remove(pointer.rsplit('/').next().unwrap());
            }
        }
    }
    assert!(unused.is_empty(), "no sample has {unused:?}");
}

#[test]
fn each_sample_says_the_oldest_version_that_can_express_it() {
    for (name, _) in SAMPLES {
        let certificate = Certificate::from_json(&sample(name)).expect(name);
        assert_eq!(certificate.version(), certificate.clone().in_oldest_version().version());
        let is_new = [
            "capped-calls",
            "no-coins",
            "choice",
            "climbing-counter",
            "eager-data",
            "entry-and-costs",
            "escape",
            "full-pairs",
            "number",
            "quicksort",
            "tight",
            "two-walks",
        ]
        .contains(&name);
        assert_eq!(certificate.version(), if is_new { 2 } else { 1 }, "{name}");
    }
}

#[test]
fn version_1_has_no_field_of_version_2() {
    // The reduction pair of this sample stands in a group.
    let steps = "/proof/1/dependency-graph/groups/0/proof";
    let interpretation = format!("{steps}/1/reduction-pair/interpretation");
    let meaning = format!("{interpretation}/symbols/0");
    let joint = json!({ "symbols": [0, 0], "shared": [], "coordinate": 0, "bound": "0" });
    let inlining = json!({ "inlining": { "rule": 0, "branch": 0, "position": [] } });
    for (pointer, field, value) in [
        (&meaning[..], "atoms", json!([{ "test": ["1", "0"] }])),
        (&meaning, "sure_at", json!([0])),
        (&meaning, "least_at", json!([0])),
        (&interpretation, "joints", json!([joint])),
        (&interpretation, "cases", json!([{ "of": { "adp": 0 }, "splits": [[]] }])),
        ("", "proof", json!([inlining])),
        ("", "proof", json!([{ "eager-data": { "control": [] } }])),
    ] {
        let mut forged = json(&sample("guard"));
        forged.pointer_mut(pointer).expect(pointer)[field] = value;
        let cause = Certificate::from_json(forged.to_string().as_bytes()).unwrap_err();
        assert_eq!(cause, "the certificate says version 1, but needs version 2", "{field}");
        forged["version"] = json!(2);
        assert!(Certificate::from_json(forged.to_string().as_bytes()).is_ok(), "{field}");
    }
}

#[test]
fn no_object_may_be_written_as_an_array() {
    // serde would take an array of the fields in the order of their declaration.
    let honest = json(&sample("guard"));
    for (pointer, fields) in [
        ("", &["format", "version", "problem", "setting", "claim", "proof"][..]),
        ("/setting", &["strategy", "start", "goal"]),
        ("/problem/symbols/0", &["name", "arity"]),
        ("/problem/rules/0/branches/0", &["probability", "term"]),
        ("/proof/0/canonical-adps", &[]),
    ] {
        let mut forged = honest.clone();
        let object = forged.pointer_mut(pointer).expect(pointer);
        *object = fields.iter().map(|&field| object[field].clone()).collect();
        let cause = Certificate::from_json(forged.to_string().as_bytes()).unwrap_err();
        assert!(pointer.is_empty() || cause == "an array stands in place of an object", "{cause}");
    }
}
