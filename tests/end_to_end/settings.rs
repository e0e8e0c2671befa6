//! Strategies, start terms and goals, and where they come from.

use surely_schema::Upper;

use crate::support::{Folder, SETTINGS, WALK, certified, system};

/// Nested `copy`s multiply the tosses, but only if they may copy a `toss` before it is made.
const COPY: &str = "copy(x) -> pair(x, x)   toss -> 1/2 : toss || 1/2 : heads";
/// `wait(job)` loops if the job may be put off.
const WAIT: &str = "main -> wait(job)   wait(job) -> wait(job)   job -> done";
/// Each nested `double` has twice the work of the one inside.
const DOUBLE: &str = "double(0) -> 0   double(s(x)) -> s(s(double(x)))";
/// A term can hold linearly many `retry`s.
const RETRY: &str = "retry(x) -> 1/2 : x || 1/2 : retry(x)";

#[test]
fn each_setting_has_its_own_bound() {
    for (rules, bounds) in [
        (COPY, ["O(1)", "O(n^1)", "O(1)", "EXP"]),
        (DOUBLE, ["O(n^1)", "EXP", "O(n^1)", "EXP"]),
        (RETRY, ["O(1)", "O(n^1)", "O(1)", "O(n^1)"]),
    ] {
        for (flags, bound) in SETTINGS.into_iter().zip(bounds) {
            certified(system(rules), flags).proves(bound);
        }
    }
}

#[test]
fn full_rewriting_may_loop_where_innermost_rewriting_ends() {
    certified(system(WAIT), "--strategy innermost").proves("O(1)");
    certified(system(WAIT), "--strategy full").proves_no_bound();
}

#[test]
fn an_arbitrary_term_may_loop_where_basic_terms_end() {
    let problem = system("spin(key(x)) -> spin(key(x))   key(0) -> 0");
    certified(&problem, "--start basic").proves("O(1)");
    certified(&problem, "--start all").proves_no_bound();
}

#[test]
fn a_wider_setting_never_has_a_better_bound() {
    let others = [
        "main -> copy(toss)   copy(x) -> pair(x, x)   toss -> 1/2 : toss || 1/2 : heads",
        "same(x, x) -> 1/2 : x || 1/2 : same(x, x)",
        "down(s(x)) -> down(x)   down(x) -> 1/2 : x || 1/2 : down(x)",
    ];
    for rules in [COPY, WAIT, DOUBLE, RETRY].into_iter().chain(others) {
        let bounds: [Option<Upper>; 4] =
            SETTINGS.map(|flags| certified(system(rules), flags).answer().upper);
        assert!(bounds[0].is_some(), "{rules}");
        for (narrow, wide) in [(0, 1), (0, 2), (1, 3), (2, 3)] {
            let holds = |wide: Upper| bounds[narrow].is_some_and(|narrow| narrow.implies(wide));
            assert!(bounds[wide].is_none_or(holds), "{rules}: {bounds:?}");
        }
    }
}

#[test]
fn the_termination_goal_answers_sast_from_any_finite_bound() {
    for flags in SETTINGS {
        for rules in [RETRY, DOUBLE] {
            let run = certified(system(rules), &format!("{flags} --goal termination"));
            assert_eq!(run.line(0), "WORST_CASE(?,SAST)", "{run}");
        }
    }
}

#[test]
fn a_flag_overrides_the_file_and_the_file_the_default() {
    let header = "(STRATEGY FULL) (STARTTERM ALL) (GOAL SAST)";
    for (header, flags, [strategy, start, goal]) in [
        ("", "", ["innermost", "basic", "complexity"]),
        ("(STRATEGY FULL)", "", ["full", "basic", "complexity"]),
        ("(STARTTERM FULL)", "", ["innermost", "all", "complexity"]),
        ("(GOAL AST) (STRATEGY INNERMOST)", "", ["innermost", "basic", "termination"]),
        ("(STARTTERM CONSTRUCTOR-BASED)", "--start all", ["innermost", "all", "complexity"]),
        (header, "", ["full", "all", "termination"]),
        (header, "--strategy innermost", ["innermost", "all", "termination"]),
        (header, "--start basic", ["full", "basic", "termination"]),
        (header, "--goal complexity", ["full", "all", "complexity"]),
    ] {
        let run = certified(format!("{header}\n{WALK}"), flags);
        run.proves(if goal == "complexity" { "O(n^1)" } else { "SAST" });
        let setting = format!("Setting: {strategy} rewriting, {start} start terms, goal {goal}");
        assert_eq!(run.line(1), setting, "{run}");
    }
}

#[test]
fn a_setting_on_top_of_an_ari_file_counts() {
    let problem = "(STARTTERM ALL)\n(format PTRS) (fun retry 1)
        (prule (retry x) ((x) ((retry x))))";
    certified(problem, "").proves("O(n^1)");
    certified(problem, "--start basic").proves("O(1)");
}

#[test]
fn a_certificate_does_not_pass_for_a_wider_setting() {
    let folder = Folder::new(system(RETRY));
    folder.certified("").proves("O(1)");
    folder.check("proof.json --start all").is_rejected("another setting");
    folder.check("proof.json --strategy full").is_rejected("another setting");
}
