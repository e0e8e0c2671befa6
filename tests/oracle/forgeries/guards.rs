//! Forged proofs with atoms, least values, joint bounds and inlining.

use serde_json::{Value, json};

use super::{COIN, adps_break, breaks, pair, successor};
use crate::properties::Property;

const CLIMB: &str = "f(x, y) -> i(lt(x, y), x, y)
    i(1, x, y) -> 1/2 : f(s(x), y) || 1/2 : f(x, y)
    lt(x, 0) -> no \n lt(0, s(y)) -> 1 \n lt(s(x), s(y)) -> lt(x, y)";

/// The meanings that bound `CLIMB`, with these atoms for `f` and `i`.
fn distance(of_f: Value, of_i: Value) -> Value {
    let less = json!([{"test": ["1*x1.0", "1*x0.0 + 1"]}]);
    json!([
        {"symbol": "f", "atoms": [{"excess": of_f}], "annotated": "4*a0 + 1"},
        {"symbol": "i", "atoms": [{"excess": of_i}], "annotated": "4*x0.0*a0 + 4*x0.0"},
        {"symbol": "lt", "atoms": less, "result": ["1*a0"], "sure_at": [0]},
        {"symbol": "1", "data": ["1"]},
        successor(),
    ])
}

fn with(mut step: Value, field: &str, value: Value) -> Value {
    step["reduction-pair"]["interpretation"][field] = value;
    step
}

fn climbing_pair() -> Value {
    let symbols = distance(json!(["1*x1.0", "1*x0.0"]), json!(["1*x2.0", "1*x1.0 + 1"]));
    let cases = [0, 1].map(|adp| json!({"of": {"adp": adp}, "splits": [["x0.0", "x1.0"], [], []]}));
    with(pair(&[0, 1], symbols), "cases", json!(cases))
}

fn inlining(rule: usize, position: &[usize]) -> Value {
    json!([{"inlining": {"rule": rule, "branch": 0, "position": position}}])
}

#[test]
fn a_distance_that_a_branch_may_widen() {
    let rules = CLIMB.replace("1/2 : f(x, y)", "1/2 : f(x, s(y))");
    adps_break(Property::Gap, &rules, &[climbing_pair()]);
    let rules = CLIMB.replace("1/2 : f(x, y)", "1/2 : f(x, s(s(s(y))))");
    let proof = json!([{"canonical-adps": {}}, climbing_pair()]);
    breaks(Property::Decrease, &rules, "innermost basic", "AST", proof);
}

#[test]
fn a_distance_under_a_constant_claim() {
    let proof = json!([{"canonical-adps": {}}, climbing_pair()]);
    breaks(Property::Growth, CLIMB, "innermost basic", "O(1)", proof);
}

#[test]
fn a_guard_that_is_assumed_inside_its_branch() {
    let mut symbols = distance(json!(["1*x1.0", "1*x0.0"]), json!(["1*x2.0", "1*x1.0"]));
    symbols[1]["annotated"] = "4*a0".into();
    adps_break(Property::Decrease, CLIMB, &[pair(&[], symbols)]);
}

#[test]
fn a_test_that_is_off_by_one() {
    let rules = CLIMB.replace("lt(x, 0) -> no", "lt(x, 0) -> no \n lt(x, x) -> 1");
    adps_break(Property::Result, &rules, &[climbing_pair()]);
}

#[test]
fn a_random_result_called_sure_at_its_coordinate() {
    let symbols = json!([{"symbol": "g", "result": ["1"], "sure_at": [0]}, successor()]);
    adps_break(Property::Result, COIN, &[pair(&[], symbols)]);
}

#[test]
fn an_upper_bound_called_least() {
    let symbols = json!([{"symbol": "g", "data": ["2"], "least_at": [0]}, successor()]);
    adps_break(Property::Least, COIN, &[pair(&[], symbols)]);
}

#[test]
fn an_expectation_inside_an_atom() {
    let symbols = json!([
        {"symbol": "g", "result": ["1"]},
        {"symbol": "d", "atoms": [{"excess": ["1*x0.0", "1"]}], "annotated": "1*a0"},
        successor(),
    ]);
    adps_break(Property::Decrease, COIN, &[pair(&[], symbols)]);
}

#[test]
fn a_split_of_a_fraction() {
    let symbols = json!([
        {"symbol": "d", "annotated": "1*x0.0*x0.0"},
        {"symbol": "e", "annotated": "1*x0.0"},
        {"symbol": "s", "data": ["1*x0.0 + 1/2"]},
    ]);
    let cases = json!([{"of": {"adp": 0}, "splits": [["x0.0"], [], []]}]);
    let step = with(pair(&[], symbols), "cases", cases);
    adps_break(Property::Decrease, "d(x) -> e(x) \n e(s(x)) -> 0", &[step]);
}

#[test]
fn a_joint_bound_for_calls_that_toss_on_their_own() {
    let rules = "l(s(x)) -> 1/2 : s(l(x)) || 1/2 : l(x) \n h(s(x)) -> 1/2 : h(x) || 1/2 : s(h(x))";
    let joints =
        json!([{"symbols": [0, 2], "shared": [[0, 0]], "coordinate": 0, "bound": "1*x0.0"}]);
    adps_break(Property::Joint, rules, &[with(pair(&[], json!([successor()])), "joints", joints)]);
}

#[test]
fn an_inlining_that_tosses_one_coin_twice() {
    let rules = "f -> d(g) \n d(x) -> e(x, x) \n g -> 1/2 : a || 1/2 : b \n e(x, x) -> f";
    breaks(Property::Inlined, rules, "innermost basic", "FINITE", inlining(0, &[]));
}

#[test]
fn an_inlining_that_picks_a_rule() {
    let rules = "f -> h(c) \n c -> a \n c -> b \n h(b) -> f";
    breaks(Property::Inlined, rules, "innermost basic", "FINITE", inlining(0, &[0]));
    let harmless = "f -> h(c) \n c -> a \n c -> b";
    breaks(Property::Redex, harmless, "innermost basic", "FINITE", inlining(0, &[0]));
}

#[test]
fn an_inlining_of_a_call_that_may_be_stuck() {
    let rules = "f(x) -> h(p(x)) \n p(s(x)) -> a \n h(p(x)) -> f(x)";
    breaks(Property::Redex, rules, "innermost basic", "FINITE", inlining(0, &[0]));
}

#[test]
fn an_inlining_of_a_redex_that_is_copied_first() {
    let rules = "f -> d(g) \n d(x) -> e(x, x) \n g -> 1/2 : a || 1/2 : b \n e(a, b) -> f";
    breaks(Property::Inlined, rules, "full basic", "FINITE", inlining(0, &[0]));
}

#[test]
fn a_counted_step_that_is_inlined_into_a_free_rule() {
    let mut proof = inlining(0, &[]);
    let symbols = json!([{"symbol": "c", "annotated": "1"}]);
    let steps = proof.as_array_mut().expect("a list");
    steps.extend([json!({"canonical-adps": {}}), pair(&[1], symbols)]);
    breaks(Property::Solved, "f ->= c \n c -> f", "innermost basic", "FINITE", proof);
}
