use serde_json::{Value, json};

use crate::support::*;

fn remove_coins() -> Value {
    json!({ "coin-removal": {} })
}

#[test]
fn a_retry_is_no_step_and_the_bound_is_finite() {
    let walk = system("f(s(x)) -> 1/2 : f(s(x)) || 1/4 : f(x) || 1/4 : x").full().all();
    walk.proves("FINITE", &[remove_coins(), remove_rules("f = x; s = x + 1", &[0, 1])]);
}

#[test]
fn each_branch_has_to_end() {
    let proof = [remove_coins(), remove_rules("f = x; s = x + 1", &[0])];
    let reason = "the rule f(s(x0)) -> f(s(s(x0))) does not decrease...";
    let at = "proof[1] (rule-removal)";
    system(FAIR).rejects("FINITE", &proof, at, reason);
    let removes_one = [remove_coins(), remove_rules("a = 1; b = 0", &[0])];
    system("a -> 1/2 : b || 1/2 : b").rejects(
        "FINITE",
        &removes_one,
        END,
        "a -> b is still counted",
    );
}

#[test]
fn free_rules_become_counted() {
    system("a ->= s(a)").rejects("FINITE", &[remove_coins()], END, "a -> s(a) is still counted");
}

#[test]
fn a_rule_does_more_than_retry() {
    let (at, reason) = ("proof[0] (coin-removal)", "the rule a -> a only retries");
    system("a -> a").rejects("FINITE", &[remove_coins()], at, reason);
}
