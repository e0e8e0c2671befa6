use serde_json::{Value, json};

use crate::support::*;

const AT: &str = "proof[0] (eager-data)";

/// A loop that tests a copy of its counter, and then tosses a coin.
const LOOP: &str = "loop(x) -> if(zero(x), x)  zero(o) -> yes  zero(s(x)) -> no
                    if(no, x) -> 1/2 : loop(s(x)) || 1/2 : done";
const CONTROL: &[&str] = &["loop", "if", "done"];

fn eager(control: &[&str]) -> Value {
    json!({ "eager-data": { "control": control } })
}

fn anywhere(rules: &str) -> System {
    system(rules).full().all().termination()
}

/// Asserts that the step is accepted, and so that the rules are left to be bounded.
#[track_caller]
fn moves(system: &System, upper: &str, control: &[&str]) {
    system.rejects(upper, &[eager(control)], END, "... is still counted");
}

#[track_caller]
fn stays(system: &System, upper: &str, control: &[&str], reason: &str) {
    system.rejects(upper, &[eager(control)], AT, &format!("...{reason}"));
}

#[test]
fn the_bound_is_finite() {
    let proof = [eager(CONTROL), adps(), pair("loop# = 6; if# = 4; zero# = 1", &[0, 1, 2, 3])];
    system(LOOP).full().all().proves("FINITE", &proof);
}

#[test]
fn the_strategy_is_full() {
    stays(&system(LOOP), "FINITE", CONTROL, "the strategy is innermost already");
}

#[test]
fn free_rules_become_counted_and_runs_start_anywhere() {
    moves(&system("spin ->= next  next ->= spin").full(), "FINITE", &[]);
    let dead = [eager(&[]), reachability(&[0], &[])];
    system("f(g(a)) -> a  g(b) -> b").full().rejects(
        "FINITE",
        &dead,
        "proof[1] (reachability)",
        "an arbitrary start term can match any rule",
    );
}

#[test]
fn no_rule_overlaps_below_a_root() {
    moves(&anywhere("f(g(a)) -> a  g(b) -> b"), "AST", &[]);
    stays(&anywhere("f(a) -> f(s(a))  a -> b"), "AST", &[], "f(a) overlaps below its root");
    stays(&anywhere("f(f(x)) -> x"), "AST", &[], "f(f(x0)) overlaps below its root");
}

#[test]
fn a_data_rule_has_one_result() {
    moves(&anywhere("t(x) -> 1/3 : t(x) || 1/3 : c(x, x) || 1/3 : t(x)"), "SAST", &[]);
    for rule in ["t -> 1/2 : a || 1/2 : b", "t -> t", "t(x, y) -> 1/2 : t(y, x) || 1/2 : x"] {
        stays(&anywhere(rule), "AST", &[], "has no single result");
    }
}

#[test]
fn data_rules_for_one_redex_agree() {
    for rules in [
        "m(x, o) -> x  m(o, y) -> o",
        "m(x, x) -> o  m(s(x), s(y)) -> m(x, y)",
        "add(x, o) -> x  add(s(x), y) -> s(add(x, y))",
    ] {
        moves(&anywhere(rules), "SAST", &[]);
    }
    for rules in [
        "or(x, y) -> x  or(x, y) -> y",
        "t -> c(a, a)  t -> c(b, b)  a -> b",
        "t -> c(a)  t -> d(b)  a -> b",
        "t -> c(a)  t -> c(e)  a -> b",
    ] {
        stays(&anywhere(rules), "AST", &[], "disagree");
    }
}

#[test]
fn control_is_never_data() {
    let toss = "t -> 1/2 : a || 1/2 : b";
    let with = |rules: &str| anywhere(&format!("{toss}  {rules}"));
    moves(&with("f(x) -> c(x, x)"), "AST", &["t", "a", "b"]);
    stays(
        &with("f(x) -> c(x, t)"),
        "AST",
        &["t", "a", "b"],
        "the data rule f(x0) -> c(x0, t) yields control",
    );
    let copies = system("g -> 3/4 : d(g) || 1/4 : o  d(x) -> c(x, x)").full().termination();
    stays(&copies, "AST", &["g"], "d(g) nests control");
    stays(&copies, "AST", &["g", "d"], "d(g) nests control");
}

#[test]
fn control_in_a_start_term_cannot_steer_its_host() {
    // From `f(t, t, t)` each copy of `t` tosses its own coin.
    let rules = "t -> 1/2 : a || 1/2 : b  f(a, b, x) -> c(f(x, x, x), f(x, x, x), f(x, x, x), f(x, x, x), f(x, x, x))";
    stays(&anywhere(rules), "AST", &["t"], "the control rule t -> 1/2 : a || 1/2 : b yields data");
    stays(&anywhere(rules), "AST", &["t", "a", "b", "f", "c"], "matches control");
    stays(&anywhere("t(x) -> 1/2 : x || 1/2 : t(s(x))"), "AST", &["t"], "yields data");
    moves(&system(rules).full().termination(), "AST", &["t"]);
}

#[test]
fn a_finite_cost_needs_copies_that_do_not_pile_up() {
    let toss = "1/2 : o || 1/2";
    for (rules, reason) in [
        (
            "f(x) -> 1/4 : o || 3/4 : f(c(x, x))".into(),
            "c(x0, x0) is neither thin nor consumed, and c(x0, x0) is no selection",
        ),
        (
            format!("f(x, y) -> {toss} : f(c(x, y), c(x, y))"),
            "c(x0, x1) is neither thin nor consumed, and c(x0, x1) is no selection",
        ),
        (format!("f(x) -> {toss} : f(p(x))  p(s(x)) -> s(s(x))"), "and p(x0) is no selection"),
        (format!("f(x) -> {toss} : f(p(x, x))  p(x, y) -> x"), "and p(x0, x0) is no selection"),
        (format!("f(x) -> {toss} : f(p(s(x)))  p(s(x)) -> x"), "and s(x0) is no selection"),
        (
            format!("f(x, y) -> {toss} : f(p(x), s(y))  p(s(x)) -> x"),
            "p(x0) is neither thin nor consumed, and s(x1) is no selection",
        ),
        (
            format!("f(x) -> {toss} : f(p(x))  p(s(x)) -> x  g(p(a)) -> a"),
            "and a left side matches a call",
        ),
        (
            format!("f(x) -> {toss} : f(s(x))  d(x) -> c(x, x)"),
            "the data rule d(x0) -> c(x0, x0) copies",
        ),
        (format!("f(x, x) -> {toss} : f(x, x)"), "is not left-linear"),
        (
            format!("f(x, y) -> {toss} : f(x, x)  f(x, y) -> {toss} : f(y, y)"),
            "overlaps at its root",
        ),
    ] {
        moves(&anywhere(&rules), "AST", &["f", "o"]);
        stays(&anywhere(&rules), "SAST", &["f", "o"], reason);
    }
    let keeps_its_test = anywhere(&format!("{LOOP}  if(maybe(y), x) -> loop(y)"));
    stays(
        &keeps_its_test,
        "SAST",
        CONTROL,
        "zero(x0) is neither thin nor consumed, and zero(x0) is no selection",
    );
}

#[test]
fn selectors_may_pile_up() {
    let rules = "f(x, y) -> 1/2 : o || 1/2 : f(p(p(y)), s(0))  p(s(x)) -> x  p(0) -> 0";
    moves(&anywhere(rules), "SAST", &["f", "o"]);
}
