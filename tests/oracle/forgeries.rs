//! Forged certificates go straight to the oracle, and each breaks the property that is meant.

mod chains;
mod disproofs;
mod guards;
mod lower_bounds;

use serde_json::{Value, json};

use crate::notation::Notation;
use crate::properties::{Property, examine};
use crate::tally::Tally;

/// Replaces the name in each `symbol` field by its index.
fn number_symbols(value: &mut Value, notation: &Notation) {
    if let Some(name) = value["symbol"].as_str() {
        value["symbol"] = notation.symbol(name).expect("a symbol of the rules").into();
    }
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| number_symbols(item, notation)),
        Value::Object(fields) => fields.values_mut().for_each(|f| number_symbols(f, notation)),
        _ => {}
    }
}

#[track_caller]
fn breaks(property: Property, rules: &str, setting: &str, bound: &str, mut proof: Value) {
    let mut notation = Notation::default();
    let mut certificate = notation.problem(rules, setting);
    number_symbols(&mut proof, &notation);
    certificate["claim"] = format!("WORST_CASE(?,{bound})").into();
    certificate["proof"] = proof;
    let violation = examine(&certificate, &mut Tally::default()).expect_err("a violation");
    assert_eq!(violation.property, property, "{}", violation.witness);
}

/// The steps follow `canonical-adps`, in the narrowest setting and with the weakest claim.
#[track_caller]
fn adps_break(property: Property, rules: &str, steps: &[Value]) {
    let proof = [&[json!({"canonical-adps": {}})], steps].concat();
    breaks(property, rules, "innermost basic", "FINITE", proof.into());
}

fn direct(symbols: &[(&str, &str)]) -> Value {
    let symbols: Vec<Value> =
        symbols.iter().map(|(f, p)| json!({"symbol": f, "data": [p]})).collect();
    json!([{"direct-interpretation": {"interpretation": {"dimension": 1, "symbols": symbols}}}])
}

fn pair(strict: &[usize], symbols: Value) -> Value {
    let interpretation = json!({"dimension": 1, "symbols": symbols});
    json!({"reduction-pair": {"strict": strict, "interpretation": interpretation}})
}

fn graph(edges: Value, groups: Value, leaves: &[usize]) -> Value {
    json!({"dependency-graph": {"edges": edges, "groups": groups, "leaves": leaves}})
}

fn successor() -> Value {
    json!({"symbol": "s", "data": ["1*x0.0 + 1"]})
}

const DOWN: &str = "d(s(x)) -> d(x)";
const COIN: &str = "a -> d(g) \n g -> 1/2 : 0 || 1/2 : s(s(0)) \n d(s(x)) -> d(x)";

#[test]
fn a_proof_that_stops_early() {
    adps_break(Property::Solved, DOWN, &[]);
}

#[test]
fn a_weak_rule_called_strict() {
    let walk = "w(s(x)) -> 1/2 : w(x) || 1/2 : w(s(s(x)))";
    let proof = direct(&[("w", "1*x0.0"), ("s", "1*x0.0 + 1")]);
    breaks(Property::Gap, walk, "full all", "FINITE", proof);
    let symbols = json!([{"symbol": "w", "annotated": "1*x0.0"}, successor()]);
    adps_break(Property::Gap, walk, &[pair(&[0], symbols)]);
}

#[test]
fn a_context_that_hides_its_argument() {
    let proof = direct(&[("a", "1"), ("c", "0")]);
    breaks(Property::Bound, "a -> c(a)", "innermost basic", "FINITE", proof);
}

#[test]
fn a_copied_variable_that_only_large_values_show() {
    let proof = direct(&[("f", "1*x0.0 + 1"), ("c", "1*x0.0 + 1*x1.0")]);
    breaks(Property::Decrease, "f(x) -> c(x, x)", "innermost basic", "FINITE", proof);
}

#[test]
fn a_constructor_coefficient_of_2_under_a_polynomial_claim() {
    let proof = direct(&[("d", "1*x0.0"), ("s", "2*x0.0 + 1"), ("c", "1*x0.0 + 1*x1.0")]);
    breaks(Property::Growth, "d(s(x)) -> c(d(x), d(x))", "full basic", "O(n^3)", proof);
}

#[test]
fn a_degree_that_is_one_too_low() {
    let symbols = json!([{"symbol": "d", "annotated": "1*x0.0"}, successor()]);
    let proof = json!([{"canonical-adps": {}}, pair(&[0], symbols)]);
    breaks(Property::Growth, DOWN, "innermost basic", "O(1)", proof);
    let proof = json!([{"canonical-adps": {}}, graph(json!([[]]), json!([]), &[0])]);
    breaks(Property::Growth, "f(x) -> x", "innermost all", "O(1)", proof);
}

#[test]
fn a_result_below_the_expectation() {
    let symbols = json!([{"symbol": "g", "result": ["9/10"]}, successor()]);
    adps_break(Property::Result, COIN, &[pair(&[], symbols)]);
}

#[test]
fn a_random_result_called_sure() {
    let symbols = json!([{"symbol": "g", "result": ["1"], "sure": true}, successor()]);
    adps_break(Property::Result, COIN, &[pair(&[], symbols)]);
}

#[test]
fn a_result_that_forgets_stuck_calls() {
    let symbols = json!([{"symbol": "d", "data": ["1"], "result": ["0"]}]);
    adps_break(Property::Result, DOWN, &[pair(&[], symbols)]);
}

#[test]
fn a_square_above_a_random_argument() {
    let symbols = json!([
        {"symbol": "a", "annotated": "1"},
        {"symbol": "g", "result": ["1"]},
        {"symbol": "d", "annotated": "1*x0.0*x0.0"},
        successor(),
    ]);
    adps_break(Property::Decrease, COIN, &[pair(&[2], symbols)]);
}

#[test]
fn a_start_value_that_is_too_small_inside_a_group() {
    let symbols = json!([{"symbol": "d", "annotated": "1*x0.0"}, successor()]);
    let groups = json!([{"adps": [0, 2], "proof": [pair(&[1], symbols)]}]);
    let rules = "a -> d(s(0)) \n b -> 0 \n d(s(x)) -> d(x)";
    adps_break(Property::Bound, rules, &[graph(json!([[[2]], [], [[2]]]), groups, &[])]);
}

#[test]
fn a_dropped_edge_that_needs_evaluation() {
    let rules = "f(s(x)) -> f(g(x)) \n g(x) -> s(x)";
    adps_break(Property::Edge, rules, &[graph(json!([[[], [1]], []]), json!([]), &[0, 1])]);
}

#[test]
fn a_dropped_edge_that_needs_equal_arguments() {
    let rules = "f(x, y) -> e(x, y) \n e(x, x) -> f(x, x)";
    adps_break(Property::Edge, rules, &[graph(json!([[[]], [[0]]]), json!([]), &[1, 0])]);
}

#[test]
fn a_group_without_a_predecessor() {
    let groups = json!([{"adps": [2], "proof": []}]);
    adps_break(Property::Predecessor, COIN, &[graph(json!([[[2], [1]], [], [[2]]]), groups, &[])]);
}

#[test]
fn a_free_predecessor() {
    let rules = "a ->= c(a, b) \n b -> 0";
    adps_break(Property::Predecessor, rules, &[graph(json!([[[0], [1]], []]), json!([]), &[1])]);
}

#[test]
fn a_dropped_usable_rule_that_another_one_calls() {
    let rules = "a -> f(g) \n f(x) -> x \n g -> h \n h -> 0";
    adps_break(Property::Usable, rules, &[json!({"usable-rules": {"usable": [2]}})]);
}

#[test]
fn a_dead_rule_that_a_stuck_call_reaches() {
    let rules = "a -> f(g(0)) \n g(s(x)) -> x \n f(g(x)) -> a";
    let proof = json!([{"reachability": {"dead": [2], "flows": []}}]);
    breaks(Property::DeadRule, rules, "innermost basic", "FINITE", proof);
}

#[test]
fn a_move_to_innermost_with_a_copied_call_or_an_overlap() {
    for rules in ["a -> d(b) \n d(x) -> c(x, x) \n b -> 0", "a -> f(b) \n f(b) -> a \n b -> 0"] {
        let proof = json!([{"to-innermost": {"active": []}}]);
        breaks(Property::Innermost, rules, "full basic", "FINITE", proof);
    }
}

#[test]
fn data_that_tosses_or_chooses() {
    for rules in ["t -> 1/2 : a || 1/2 : b", "t -> a \n t -> b", "f(b) -> a \n b -> 0"] {
        let proof = json!([{"eager-data": {"control": []}}]);
        breaks(Property::Follows, rules, "full all", "FINITE", proof);
    }
}

#[test]
fn a_rule_that_only_retries() {
    breaks(Property::Follows, "a -> a", "full all", "FINITE", json!([{"coin-removal": {}}]));
    let by_pairs = json!([{"coin-removal": {}}, {"dependency-pairs": {}}]);
    breaks(Property::Ends, "f(a) -> g(f(a))\n a -> b", "full all", "FINITE", by_pairs);
}

#[test]
fn a_dropped_instantiation() {
    let step = json!({"rule-overlap-instantiation": {"adp": 0, "instances": [], "captured": [0]}});
    adps_break(Property::SameCount, "f(x) -> d(x) \n d(s(x)) -> f(x)", &[step]);
}

#[test]
fn a_narrowing_that_picks_a_rule_before_the_coin() {
    let rules = "a -> eq(pick, coin) \n pick -> h \n pick -> t
                 coin -> 1/2 : h || 1/2 : t \n eq(x, x) -> a";
    let step = json!({"narrowing": {"adp": 0, "call": 0, "position": [0]}});
    adps_break(Property::SameCount, rules, &[step]);
}

#[test]
fn a_removed_probability_that_is_still_there() {
    adps_break(Property::Certain, COIN, &[json!({"probability-removal": {}})]);
}

#[test]
#[should_panic(expected = "the oracle does not know the step `magic`")]
fn an_unknown_step() {
    adps_break(Property::Solved, DOWN, &[json!({"magic": {}})]);
}

#[test]
#[should_panic(expected = "the oracle does not know the field `magic`")]
fn an_unknown_field() {
    adps_break(Property::Solved, DOWN, &[json!({"usable-rules": {"usable": [], "magic": true}})]);
}

#[test]
#[should_panic(expected = "the oracle does not know `WORST_CASE(?,MAGIC)`")]
fn an_unknown_claim() {
    breaks(Property::Solved, DOWN, "full all", "MAGIC", json!([]));
}
