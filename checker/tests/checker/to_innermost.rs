use serde_json::{Value, json};

use crate::support::*;

const AT: &str = "proof[0] (to-innermost)";

/// A proof for three rules that all decrease strictly.
fn shallow(active: &[(&str, usize)], interpretation: &str) -> [Value; 3] {
    [to_innermost(active), adps(), pair(interpretation, &[0, 1, 2])]
}

#[test]
fn the_strategy_is_full() {
    let proof = [to_innermost(&[]), adps(), pair("a# = 1", &[0])];
    system("a -> b").full().proves("O(1)", &proof);
    system("a -> b").rejects("O(1)", &proof, AT, "the strategy is innermost already");
    let twice = [to_innermost(&[]), to_innermost(&[])];
    let at = "proof[1] (to-innermost)";
    system("a -> b").full().rejects("O(1)", &twice, at, "the strategy is innermost already");
}

#[test]
fn no_rules_overlap() {
    let proof = [to_innermost(&[]), adps(), pair("f# = 1; g# = 1", &[0, 1])];
    system("f(s(g(a)), x) -> x  g(b) -> b").full().proves("O(1)", &proof);
    let deep = |last: &str| {
        format!("f({}) -> g(a)  f({}) -> g(a)", tower("s", 30, "a"), tower("s", 30, last))
    };
    system(&deep("b")).full().proves("O(1)", &[to_innermost(&[]), adps(), pair("f# = 1", &[0, 1])]);
    for (rules, reason) in [
        ("f(a, x) -> x  f(x, b) -> x", "f(a, x0) overlaps with f(x0, b)"),
        ("a -> b  a -> b", "a overlaps with a"),
        ("f(s(g(a)), x) -> x  g(x) -> b", "f(s(g(a)), x0) overlaps with g(x0)"),
        ("a -> b  f(a) -> f(a)", "f(a) overlaps with a"),
        ("f(f(x)) -> x", "f(f(x0)) overlaps with f(f(x0))"),
        (&deep("x"), "f(s(s(s(..."),
    ] {
        system(rules).full().rejects("FINITE", &[to_innermost(&[])], AT, reason);
    }
}

#[test]
fn a_choice_is_harmless_unless_it_stands_below_a_call() {
    let choosing = |symbols: &[&str]| {
        let step =
            json!({ "to-innermost": { "active": [["c", 0], ["f", 0]], "choosing": symbols } });
        [step, adps(), pair("go# = 3; f# = 1; pick# = 1", &[0, 1, 2, 3])]
    };
    let with = |rule: &str| system(&format!("{rule}  f(x) -> c(x)  pick -> a  pick -> b")).full();
    let (above, below) = ("go -> c(pick)", "go -> f(c(pick))");
    with(above).proves("O(1)", &choosing(&["go", "pick"]));
    for (system, symbols, reason) in [
        (with(above), &["go"][..], "pick overlaps with pick"),
        (with(above), &["pick"], "the rule go -> c(pick) leads to a choice"),
        (with(below), &["go", "pick"], "f(c(pick)) has a choice below it"),
        (with(above).all(), &["go", "pick"], "a start term may have a choice below a call"),
        (with("go(pick) -> a"), &["go", "pick"], "go(pick) overlaps with pick"),
    ] {
        system.rejects("FINITE", &choosing(symbols), AT, reason);
    }
}

#[test]
fn only_normal_forms_are_compared() {
    let compares = || system("go -> f(o, s(o))  f(x, s(x)) -> x  r -> o").full();
    let weights = "go# = 2; f# = 1; r# = 1";
    let reason = "the rule f(x0, s(x0)) -> x0 is not left-linear in what may be a call";
    compares().proves("O(1)", &shallow(&[("f", 1)], weights));
    compares().rejects("O(1)", &shallow(&[("f", 0)], weights), AT, reason);
    compares().rejects("O(1)", &shallow(&[("f", 1), ("s", 0)], weights), AT, reason);
    compares().all().rejects("O(n^1)", &shallow(&[], weights), AT, reason);
}

#[test]
fn only_normal_forms_are_copied() {
    let weights = "go# = 3; d# = 1; r# = 1";
    let with = |rules: &str| system(&format!("{rules}  r -> o")).full();
    let copies = |rule: &str| format!("the rule {rule} may copy a term that is not a normal form");
    let copy = "go -> d(o, r)  d(x, y) -> c(x, x, y)";
    with(copy).proves("O(1)", &shallow(&[("d", 1), ("c", 2)], weights));
    let reason = copies("d(x0, x1) -> c(x0, x0, x1)");
    let all_active = [("d", 0), ("d", 1), ("c", 0), ("c", 1), ("c", 2)];
    with(copy).rejects("O(1)", &shallow(&all_active, weights), AT, &reason);
    with(copy).all().rejects("O(n^1)", &shallow(&[("d", 1), ("c", 2)], weights), AT, &reason);

    // Each branch has one copy.
    let once = "go -> d(r)  d(x) -> 1/2 : x || 1/2 : x";
    with(once).proves("O(1)", &shallow(&[("d", 0)], weights));
    with(once).all().proves("O(n^1)", &shallow(&[], weights));
    let reason = copies("d(x0) -> 1/2 : x0 || 1/2 : c(x0, x0)");
    let second = with("go -> d(r)  d(x) -> 1/2 : x || 1/2 : c(x, x)");
    second.rejects("O(1)", &shallow(&[("d", 0), ("c", 0), ("c", 1)], weights), AT, &reason);

    // One slot that is not active shields all that is below it.
    let nested = with("go -> d(r)  d(s(x)) -> c(x, x)");
    nested.proves("O(1)", &shallow(&[("d", 0)], weights));
    let reason = copies("d(s(x0)) -> c(x0, x0)");
    nested.rejects("O(1)", &shallow(&[("d", 0), ("s", 0)], weights), AT, &reason);
    with("go -> s(r)  d(s(x)) -> c(x, x)").proves("O(1)", &shallow(&[("s", 0)], weights));
}

#[test]
fn every_slot_above_a_call_is_active() {
    for (rules, slots) in [
        ("go -> d(o, r)  d(x, y) -> o", &[("d", 1)][..]),
        ("go -> d(s(r))  d(x) -> o", &[("s", 0), ("d", 0)]),
        ("go -> 1/2 : o || 1/2 : d(c(r, o))  d(x) -> o", &[("c", 0), ("d", 0)]),
        ("go -> d(r)  d(x) -> s(t(x))", &[("d", 0), ("t", 0), ("s", 0)]),
    ] {
        let system = system(&format!("{rules}  r -> o")).full();
        let weights = "go# = 3; d# = 1; r# = 1";
        system.proves("O(1)", &shallow(slots, weights));
        for (place, (owner, slot)) in slots.iter().enumerate() {
            let reason = format!("slot {slot} of {owner} may hold a call, but is not active");
            system.rejects("O(1)", &shallow(&slots[..place], weights), AT, &reason);
        }
    }
}

#[test]
fn free_rules_become_counted() {
    // Innermost rewriting never leaves the free loop, but full rewriting pays for ever.
    let system = system("go ->= f(spin)  f(x) -> f(x)  spin ->= spin").full();
    let proof = [to_innermost(&[("f", 0)])];
    system.rejects("O(1)", &proof, END, "go -> f(spin) is still counted");
}
