//! The field `entries`, and each place where it decides what a start term is.

use serde_json::json;

use crate::support::*;

const AT: &str = "problem (problem)";
/// `main` takes one step, and `f` linearly many.
const APART: &str = "main(x) -> x  f(s(x)) -> f(x)";

#[test]
fn an_entry_is_defined_and_start_terms_are_basic() {
    let proof = [direct("main = x + 1; f = x; s = x + 1")];
    system(APART).entering(&["f", "main"]).proves("O(n^1)", &proof);
    for name in ["s", "g"] {
        let reason = format!("no rule defines the entry {name:?}");
        system(APART).entering(&["main", name]).rejects("O(n^1)", &proof, AT, &reason);
    }
    let all = system(APART).entering(&["main"]).all();
    all.rejects("O(n^1)", &proof, AT, "only basic start terms have entries");
}

#[test]
fn version_1_has_no_entries() {
    let honest = system(APART).entering(&["main"]).certificate("O(1)", &[]);
    let forged = edited(&honest, "/version", json!(1)).to_string();
    let cause = surely_schema::Certificate::from_json(forged.as_bytes()).unwrap_err();
    assert_eq!(cause, "the certificate says version 1, but needs version 2");
}

#[test]
fn a_direct_interpretation_is_read_at_the_entries() {
    let system = system("main ->= a  f(s(x)) -> f(x)");
    let proof = [direct("main = 0; a = 0; f = x; s = x + 1")];
    system.clone().entering(&["main"]).proves("O(1)", &proof);
    system.clone().entering(&["f"]).proves("O(n^1)", &proof);
    system.entering(&["f", "main"]).proves("O(n^1)", &proof);
}

#[test]
fn a_reduction_pair_is_read_at_the_entries() {
    let proof = [adps(), pair("main# = 1; f# = x; s = x + 1", &[0, 1])];
    system(APART).entering(&["main"]).proves("O(1)", &proof);
    system(APART).entering(&["f"]).proves("O(n^1)", &proof);
    let calling = system("main(x) -> f(x)  f(s(x)) -> f(x)").entering(&["main"]);
    calling.proves("O(n^1)", &[adps(), pair("main# = x + 1; f# = x; s = x + 1", &[0, 1])]);
}

#[test]
fn an_entry_names_each_arity() {
    let system = system("f ->= a  f(s(x)) -> f(x)").with("(f 0) (f 1)").entering(&["f"]);
    let reason = "the rule f(s(x0)) -> f(x0) may fire";
    system.rejects("O(1)", &[reachability(&[1], &[])], "proof[0] (reachability)", reason);
}

#[test]
fn the_graph_is_entered_at_the_entries() {
    let proof = |edges| [adps(), graph(edges, &[], &[])];
    let apart = system("main(x) ->= x  f(x) -> f(x)");
    apart.clone().entering(&["main"]).proves("O(1)", &proof("[[], [[1]]]"));
    let reason = "f#(x0) -> [f#(x0)] is still counted";
    apart.entering(&["f"]).rejects("O(1)", &proof("[[], [[1]]]"), END, reason);
    let calling = system("main(x) ->= f(x)  f(x) -> f(x)").entering(&["main"]);
    calling.rejects("O(1)", &proof("[[[1]], [[1]]]"), END, reason);
}

/// The old entry would leave out `dec`, and so every start term that stands for a nested call.
#[test]
fn to_basic_drops_the_entries() {
    // `rule-removal` moves to all start terms.
    let system = system("main -> a  f(x) -> f(x)").termination().entering(&["main"]);
    let proof = [
        remove_rules("main = 1; a = 0; f = x", &[0]),
        to_basic(&["dec", "main'", "f'"]),
        reachability(&[0, 1, 2, 3], &[]),
    ];
    system.rejects("AST", &proof, "proof[2] (reachability)", "the rule f(x0) -> f(x0) may fire");
}

#[test]
fn a_disproof_starts_at_an_entry() {
    let system = || system("main -> a  a -> a").entering(&["main"]);
    let states = [state("a", "1", "rule 1; leaf 0")];
    system().refuted("Non-AST", &disproof("main", "rule 0; leaf 0", &states));
    system().not_refuted(&disproof("a", "leaf 0", &states), START, "a is not a basic start term");
}

#[test]
fn a_lower_bound_starts_at_an_entry() {
    let system = || system(APART).with("(o 0)");
    let linear = "
        growth from 0(n)
        level 0: f(s^[n](o)) | weight n | splits n . .
            leaf
            rule 1; copy 0(n); leaf";
    system().entering(&["f"]).is_slow("Omega(n^1)", linear);
    let reason = "f(s^n(o)) is not a basic start term";
    system().entering(&["main"]).not_slow(linear, START_TERMS, reason);
}
