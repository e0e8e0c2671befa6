//! A small lower bound cannot make the checker work or recurse without end, or panic.

use serde_json::{Value, json};
use surely_schema::Certificate;

use crate::support::*;

const RULES: &str = "f(s(x)) -> f(x)  g(x) -> c(x, x)  h(x) -> h(x)";
const LINEAR: &str = "
    growth from 0(n)
    level 0: f(s^[n](o)) | weight n | splits n . .
        leaf
        rule 0; copy 0(n); leaf";
const HUGE: &str = "1000000000000000000000000";

/// An honest lower bound for these rules, with further states that its start does not need.
fn beside(rules: &str, states: &str) -> Value {
    system(rules).with("(o 0)").at_least("Omega(n^1)", &format!("{LINEAR} | {states}"))
}

fn repeated(item: &str, count: usize, between: &str) -> String {
    vec![item; count].join(between)
}

#[track_caller]
fn assert_exhausted(certificate: &Value) {
    let found = with_certificate(certificate, |read| surely_check::explain(&read)).unwrap_err();
    let fits = found.rule == "lower-bound" && found.reason.ends_with(" exceeds the limit on work");
    assert!(fits, "{found}");
}

#[test]
fn the_number_of_counters() {
    let honest = beside(RULES, "level 1: o | weight 0 | leaf");
    let with = |count: u64| edited(&honest, "/lower_bound/states/1/counters", json!(count));
    assert_accepted(&with(64));
    for count in [65, u32::MAX.into()] {
        let reason = "state 1: the number of counters exceeds the limit of 64";
        assert_rejected(&with(count), LOWER_BOUND, reason);
    }
}

#[test]
fn the_constant_part_of_a_height() {
    let with = |term: &str| beside(RULES, &format!("level 1: {term} | weight 0 | leaf"));
    let too_deep = "term depth exceeds the limit of 20000";
    assert_accepted(&with("s^[n+100](o)"));
    assert_exhausted(&with(&format!("s^[n+{HUGE}](o)")));
    let deep = format!("layer L: {}", tower("s", 5_000, "x"));
    let text = format!("{deep} {LINEAR} | level 1: L^[5](o) | weight 0 | leaf");
    system(RULES).with("(o 0)").not_slow(&text, &rounds_of(1), too_deep);
}

#[test]
fn the_size_of_a_layer_that_repeats_x0() {
    let with = |height: usize| {
        let text =
            format!("layer L: c(x, x) {LINEAR} | level 1: L^[{height}](o) | weight 0 | leaf");
        system(RULES).with("(o 0)").at_least("Omega(n^1)", &text)
    };
    assert_accepted(&with(5));
    assert_exhausted(&with(100));
}

#[test]
fn a_term_of_the_greatest_depth() {
    // Building, merging, the test for a normal form and the step each recurse to the bottom.
    let term = format!("h(f({}))", tower("u", 19_990, "s^[n](g(o))"));
    let position = repeated("0", 19_993, ".");
    let round = format!("rule 1 at {position}; rule 2; leaf");
    let state = format!("level 1: {term} | weight 0 | {round}");
    let certificate = beside(&format!("{RULES}  v(u(o)) -> o"), &state);
    assert!(with_certificate(&certificate, |read| surely_check::explain(&read)).is_ok());
}

#[test]
fn the_number_of_layers_times_the_size_of_a_term() {
    let state = format!("level 1: {} | weight 0 | leaf", tower("h", 5_000, "o"));
    let honest = beside(RULES, &state);
    let layer = &honest["lower_bound"]["layers"][0];
    let with = |count: usize| edited(&honest, "/lower_bound/layers", json!(vec![layer; count]));
    assert_accepted(&with(10));
    assert_exhausted(&with(50_000));
}

#[test]
fn a_long_run_of_layers_without_a_tower() {
    let with =
        |height| beside(RULES, &format!("level 1: {} | weight 0 | leaf", tower("s", height, "o")));
    assert_accepted(&with(100));
    assert_exhausted(&with(19_000));
}

#[test]
fn the_size_of_a_term_in_a_round() {
    let with = |count: usize| {
        let steps = repeated("rule 1", count, "; ");
        beside(
            "f(s(x)) -> f(x)  g(x) -> g(c(x, x))",
            &format!("level 1: g(o) | weight 0 | {steps}; leaf"),
        )
    };
    assert_accepted(&with(5));
    assert_exhausted(&with(100));
}

#[test]
fn nested_calls_in_the_test_for_a_normal_form() {
    let with = |height| {
        let term = format!("h({})", tower("f", height, "o"));
        beside(RULES, &format!("level 1: {term} | weight 0 | rule 2; leaf"))
    };
    assert_accepted(&with(100));
    assert_exhausted(&with(10_000));
}

#[test]
fn the_size_of_an_exponent() {
    let with = |base: &str, start: &str| {
        let text = format!(
            "mean from 0({start})
            level 0: h(s^[0*n](o)) | weight {base}^n | rule 2; copy 0(n); leaf"
        );
        system(RULES).with("(o 0)").at_least("INF", &text)
    };
    for base in ["1", "2", "1/2"] {
        assert_accepted(&with(base, "9*n + 9"));
        assert_exhausted(&with(base, HUGE));
        assert_exhausted(&with(base, &format!("{HUGE}*n")));
    }
}

#[test]
fn the_degree_of_a_weight() {
    let with = |factor: &str, degree: usize| {
        let ceiling = repeated(factor, degree, "*");
        let state = "level 1: s^[n+m](o) | weight 0";
        beside(RULES, &format!("{state} | ceiling {ceiling} | splits n/m . . | leaf | leaf"))
    };
    for factor in ["n", "2^n"] {
        assert_accepted(&with(factor, 5));
        assert_exhausted(&with(factor, 10_000));
    }
}

#[test]
fn the_number_of_powers_in_a_comparison() {
    let with = |count: usize| {
        let powers = Vec::from_iter((2..count).map(|base| format!("1/{base}^n"))).join(" + ");
        beside(RULES, &format!("level 1: s^[n](o) | weight 0 | ceiling {powers} | leaf"))
    };
    assert_accepted(&with(6));
    assert_exhausted(&with(100));
}

#[test]
fn the_number_of_cases() {
    let with = |count: usize| {
        let (splits, rounds) = (repeated("n/m .", count, " "), repeated("leaf", count + 1, " | "));
        let state = format!("level 1: h(s^[0*m](o)) | weight 0 | splits {splits} . | {rounds}");
        edited(&beside(RULES, &state), "/lower_bound/states/1/counters", json!(64))
    };
    assert_accepted(&with(10));
    assert_exhausted(&with(10_000));
}

#[test]
fn the_number_of_open_branches() {
    let rule = format!("a -> {}", repeated("1/1000 : a", 1_000, " || "));
    let state = format!("level 1: a | weight 0 | {}", repeated("rule 1", 1_000, "; "));
    assert_exhausted(&beside(&format!("f(s(x)) -> f(x)  {rule}"), &state));
}

#[test]
fn the_size_of_a_probability_in_a_round() {
    let nines = "9".repeat(900);
    let rule = format!("a -> {nines}/1{0} : a || 1/1{0} : a", "0".repeat(900));
    let state = format!("level 1: a | weight 0 | {}", repeated("rule 1", 1_000, "; "));
    assert_exhausted(&beside(&format!("f(s(x)) -> f(x)  {rule}"), &state));
}

#[test]
fn the_number_of_copies_times_the_size_of_a_weight() {
    let with = |count: usize| {
        let weight = Vec::from_iter((1..200).map(|degree| repeated("n", degree, "*"))).join(" - ");
        let lemma = format!("level 1: h(s^[0*n](o)) -> h(o) | weight -{weight} | ceiling 0 | leaf");
        let copies = repeated("copy 1(n)", count, "; ");
        beside(RULES, &format!("{lemma} | level 2: h(s^[0*n](o)) | weight 0 | {copies}; leaf"))
    };
    assert_rejected(&with(1), &rounds_of(2), "the weight is not kept...");
    assert_exhausted(&with(10_000));
}

/// The JSON pointer of every number and string in a document.
fn scalars(value: &Value, pointer: &str) -> Vec<String> {
    let below = |key: String, value| scalars(value, &format!("{pointer}/{key}"));
    match value {
        Value::Object(fields) => fields.iter().flat_map(|(k, v)| below(k.clone(), v)).collect(),
        Value::Array(items) => {
            items.iter().enumerate().flat_map(|(k, v)| below(k.to_string(), v)).collect()
        }
        _ => vec![pointer.into()],
    }
}

#[test]
fn no_value_in_any_field_makes_the_checker_panic() {
    let numbers = [0, 1, 2, 3, u64::MAX].map(Value::from);
    let terms = ["x0", "x4294967295", "f4294967295", "f7 x0", "f8 x0", "f9 f9 x1"].map(Value::from);
    let polynomials = ["0", "-1", "1*x0.1", "1*x1.1", "1*x0.9", "1*x9.0", "1*a0"].map(Value::from);
    let factors = ["x1.0", "x0.1", "x9.0", "a0"].map(Value::from);
    let values = [&numbers[..], &terms, &polynomials, &factors].concat();
    for sample in [include_str!("../samples/tight.json"), include_str!("../samples/escape.json")] {
        let honest: Value = sample.parse().unwrap();
        for pointer in scalars(&honest["lower_bound"], "/lower_bound") {
            for value in &values {
                let text = edited(&honest, &pointer, value.clone()).to_string();
                if let Ok(certificate) = Certificate::from_json(text.as_bytes()) {
                    surely_check::explain(&certificate).ok();
                }
            }
        }
    }
}
