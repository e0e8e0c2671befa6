//! The field `costs`.

use serde_json::{Value, json};

use crate::support::*;

const AT: &str = "problem (problem)";

/// A certificate for a counted rule and a free one.
fn priced(upper: &str, costs: &[&str]) -> Value {
    let proof = [direct("f = x; g = x; s = x + 1")];
    let mut certificate = system("f(s(x)) -> g(x)  g(x) ->= f(x)").certificate(upper, &proof);
    (certificate["costs"], certificate["version"]) = (json!(costs), json!(2));
    certificate
}

#[test]
fn a_positive_cost_changes_no_claim() {
    for cost in ["1", "1000", "1/1000"] {
        assert_accepted(&priced("O(n^1)", &[cost, "0"]));
        assert_rejected(&priced("O(1)", &[cost, "0"]), CLAIM, "the proof gives O(n^1), not O(1)");
    }
}

#[test]
fn each_rule_has_one_cost() {
    assert_accepted(&priced("O(n^1)", &[]));
    for costs in [&["3"][..], &["3", "0", "1"]] {
        assert_rejected(&priced("O(n^1)", costs), AT, "not each rule has one cost");
    }
}

#[test]
fn exactly_the_free_rules_cost_0_and_none_less() {
    for (costs, rule) in [(["0", "0"], 0), (["-3", "0"], 0), (["3", "3"], 1), (["3", "-3"], 1)] {
        let cost = costs[rule];
        let reason =
            format!("rule {rule}: the cost {cost} is negative, or disagrees with the field free");
        assert_rejected(&priced("O(n^1)", &costs), AT, &reason);
    }
}

#[test]
fn version_1_has_no_costs() {
    let forged = edited(&priced("O(n^1)", &["3", "0"]), "/version", json!(1)).to_string();
    let cause = surely_schema::Certificate::from_json(forged.as_bytes()).unwrap_err();
    assert_eq!(cause, "the certificate says version 1, but needs version 2");
}
