//! Problems that are small to write, and costly to treat naively.

use crate::support::{Folder, certified, system};

/// The size of the certificate, which must prove a linear bound.
fn certificate_bytes(rules: impl Iterator<Item = String>) -> usize {
    let folder = Folder::new(system(&rules.collect::<Vec<_>>().join("\n")));
    folder.certified("").proves("O(n^1)");
    folder.read("proof.json").len()
}

#[track_caller]
fn grows_linearly(rules_for_case: impl Fn(usize) -> String) {
    let [small, large] =
        [300, 3_000].map(|cases| certificate_bytes((0..cases).map(&rules_for_case)));
    assert!(large <= 12 * small, "from {small} to {large} bytes");
}

#[test]
fn a_function_whose_cases_all_follow_each_other() {
    grows_linearly(|i| format!("strip(wrap{i}(x)) -> strip(x)"));
}

#[test]
fn a_machine_that_retries_each_of_many_instructions() {
    grows_linearly(|i| {
        let retry = format!("step(then(do{i}, x), y)");
        format!("{retry} -> 3 : step(x, log{i}(y)) || 1 : {retry}")
    });
}

#[test]
fn a_function_with_many_cases_that_is_called_in_an_argument() {
    grows_linearly(|i| match i {
        0 => "main(x) -> burn(depth(x))   burn(s(x)) -> burn(x)".into(),
        _ => format!("depth(wrap{i}(x)) -> s(depth(x))"),
    });
}

#[test]
fn a_unifier_of_exponential_size() {
    let names =
        |name: char, from: usize| Vec::from_iter((from..from + 60).map(|i| format!("{name}{i}")));
    let doubled = Vec::from_iter(names('a', 0).iter().map(|a| format!("two({a}, {a})")));
    let problem = format!(
        "(VAR a0 {} {}) (RULES ask(a0, {later}) -> same({later}, {}) same({each}, {each}) -> b0)",
        names('a', 1).join(" "),
        names('b', 0).join(" "),
        doubled.join(", "),
        later = names('a', 1).join(", "),
        each = names('b', 0).join(", "),
    );
    certified(problem, "").proves("O(1)");
}
