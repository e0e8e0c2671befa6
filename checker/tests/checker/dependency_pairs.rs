use serde_json::{Value, json};

use crate::support::*;

fn pairs() -> Value {
    json!({ "dependency-pairs": {} })
}

fn anywhere(rules: &str) -> System {
    system(rules).full().all().termination()
}

/// Toyama's system. It ends under innermost rewriting only.
const CHOICE: &str = "f(a, b, x) -> f(x, x, x)  g(x, y) -> x  g(x, y) -> y";

#[test]
fn a_copying_system_with_a_choice_ends_by_its_pairs() {
    let copies = anywhere("f(s(x), y) -> f(x, c(y, y))  g(x, y) -> x  g(x, y) -> y");
    copies.proves("AST", &[pairs(), subterm(&[("f", 0)], &[0])]);
    copies.proves("AST", &[pairs(), pair("s = x + 1; f# = x", &[0])]);
}

#[test]
fn the_system_has_no_coin_and_no_cost_is_asked() {
    let at = "proof[0] (dependency-pairs)";
    let reason = "the rule f(s(x0)) -> 1/2 : f(x0) || 1/2 : f(s(s(x0))) is probabilistic";
    anywhere(FAIR).rejects("AST", &[pairs()], at, reason);
    anywhere("a -> b").rejects("SAST", &[pairs()], at, "dependency pairs bound no cost");
    let innermost = system("a -> b").termination();
    innermost.rejects("AST", &[pairs()], at, "the strategy is innermost already");
}

#[test]
fn the_copies_of_a_variable_may_become_different_terms() {
    let proof = [pairs(), graph("[[[]]]", &[], &[0])];
    let reason = "the edge from the call f#(x0, x0, x0) to ADP 0...";
    anywhere(CHOICE).rejects("AST", &proof, "proof[1] (dependency-graph)", reason);
}

#[test]
fn a_left_side_may_match_a_redex() {
    let proof = [pairs(), graph("[[[]], [[]]]", &[], &[0, 1])];
    let reason = "the edge from the call f#(a) to ADP 0...";
    anywhere("f(a) -> f(a)  a -> b").rejects("AST", &proof, "proof[1] (dependency-graph)", reason);
}

#[test]
fn every_call_may_wait_unevaluated() {
    let proof = [pairs(), pair("a = 1; a <=! 0; f# = x + 1", &[0, 1])];
    let reason = "a stuck call of a does not decrease weakly...";
    anywhere("f(a) -> f(a)  a -> b").rejects("AST", &proof, "proof[1] (reduction-pair)", reason);
}

#[test]
fn no_step_relies_on_normal_forms() {
    let reason = "the step relies on innermost rewriting";
    for (step, name) in [
        (pair("shape 0; shape 1; a = 1", &[]), "reduction-pair"),
        (pair("f# = [x >= y + 1]", &[]), "reduction-pair"),
        (usable(&[]), "usable-rules"),
        (instantiate(0, &[], &[0]), "rule-overlap-instantiation"),
        (narrow(0, 0, &[0]), "narrowing"),
    ] {
        anywhere(CHOICE).rejects("AST", &[pairs(), step], &format!("proof[1] ({name})"), reason);
    }
}
