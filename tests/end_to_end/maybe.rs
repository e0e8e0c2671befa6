//! What `prove` says when it has no upper bound.

use serde_json::{Value, json};

use crate::json::object;
use crate::support::{COLLATZ, Folder, certified, system};

/// A bounded loop that waits for a tower of twos. The first rule is on line 3.
const TOWER: &str = "main(x) -> wait(tower(x))
    tower(0) -> s(0)
    tower(s(x)) -> 1/2 : pow(tower(x)) || 1/2 : tower(s(x))
    pow(0) -> s(0)
    pow(s(x)) -> double(pow(x))
    double(0) -> 0
    double(s(x)) -> s(s(double(x)))
    wait(s(x)) -> 2/3 : wait(x) || 1/3 : wait(s(s(x)))";

/// A loop whose argument is chosen by two overlapping rules, and copied.
const PICK: &str = "run(s(x), y) -> 1/2 : run(x, pick(y, s(y))) || 1/2 : run(s(x), pick(y, 0))
    pick(x, y) -> x
    pick(x, y) -> y";

fn diagnosis(problem: &str, flags: &str) -> Value {
    let verdict = object(&Folder::new(problem).prove(&format!("problem --json {flags}")));
    assert_eq!(verdict["upper"], Value::Null, "{verdict:#}");
    verdict
}

fn each<'a>(verdict: &'a Value, list: &str) -> impl Iterator<Item = &'a Value> + use<'a> {
    verdict[list].as_array().expect("a list").iter()
}

/// The lines of each cause of a kind.
fn lines_of(verdict: &Value, kind: &str) -> Value {
    let causes = each(verdict, "causes").filter(|cause| cause["kind"] == kind);
    causes.map(|cause| cause["lines"].clone()).collect()
}

fn flags(advice: &Value) -> String {
    Vec::from_iter(each(advice, "flags").map(|flag| flag.as_str().expect("a word"))).join(" ")
}

fn advises(verdict: &Value, flag: &str) -> bool {
    each(verdict, "advice").any(|advice| flags(advice).contains(flag))
}

#[test]
fn the_text_has_the_open_rule_the_other_functions_the_cause_and_the_advice() {
    let run = certified(COLLATZ, "--effort 0");
    assert_eq!(run.line(0), "MAYBE");
    assert_eq!(run.line(1), "Setting: innermost rewriting, basic start terms, goal complexity");
    run.prints("stayed open:\n  line 2: collatz(s(s(x))) -> collatz(next(x, s(s(x))))\n\n");
    run.prints("  half: O(n^1)\n");
    run.prints("The calls of collatz on line 2 form a cycle");
    run.prints("  --entry next  ");
    run.prints("  --effort 1  ");
    assert!(!run.stdout.contains("--timeout") && !run.stdout.contains("--goal"), "{run}");
    assert_eq!(run.stdout, certified(COLLATZ, "--effort 0").stdout);
}

#[test]
fn an_open_rule_keeps_its_line_names_and_cost_when_rules_before_it_are_dead() {
    let dead = "(VAR x n rest) (RULES\nunused(half(0)) -> 0)\n";
    let rules = COLLATZ.replace("(VAR x n)", "").replace(
        "collatz(s(s(x)))  -> collatz(next(x, s(s(x))))",
        "collatz(s(s(rest))) -> collatz(next(rest, s(s(rest)))) [cost 7]",
    );
    let verdict = diagnosis(&format!("{dead}{rules}"), "--effort 0");
    let text = "collatz(s(s(rest))) -> collatz(next(rest, s(s(rest)))) [cost 7]";
    assert_eq!(verdict["open_rules"], json!([{"line": 4, "text": text}]));
}

#[test]
fn a_symbol_that_is_named_like_a_variable_is_quoted() {
    certified(COLLATZ.replace("collatz", "x0"), "--effort 0").prints("|x0|(s(s(x)))");
}

#[test]
fn a_result_without_a_size_is_named_and_more_effort_is_not_advised() {
    let verdict = diagnosis(&system(TOWER), "");
    assert_eq!(lines_of(&verdict, "unbounded-size"), json!([[3]]));
    assert_eq!(lines_of(&verdict, "large-arguments"), json!([[3]]));
    assert_eq!(lines_of(&verdict, "no-decrease"), json!([]));
    assert!(advises(&verdict, "--goal termination") && !advises(&verdict, "--effort"));
}

#[test]
fn a_result_with_a_size_is_not_blamed() {
    let verdict = diagnosis(COLLATZ, "--effort 0");
    assert_eq!(lines_of(&verdict, "no-decrease"), json!([[2]]));
    assert_eq!(lines_of(&verdict, "unbounded-size"), json!([]));
}

#[test]
fn a_loop_that_is_restarted_is_told_from_one_without_a_decrease() {
    let backoff = "send(x) -> 3/5 : done || 2/5 : pause(x, times(x, x))
        pause(s(x), y) -> pause(x, y)
        pause(0, y) -> send(half(y))
        half(0) -> 0  half(s(0)) -> 0  half(s(s(x))) -> s(half(x))
        times(0, y) -> 0  times(s(x), y) -> plus(y, times(x, y))
        plus(0, y) -> y  plus(s(x), y) -> s(plus(x, y))";
    let verdict = diagnosis(&system(backoff), "--effort 0");
    assert_eq!(lines_of(&verdict, "restarts"), json!([[3, 4, 5]]));
    assert_eq!(lines_of(&verdict, "no-decrease"), json!([]));
}

#[test]
fn a_missing_case_is_named_only_if_the_call_may_meet_it() {
    let with = |argument: &str| {
        let rules = format!("again({argument})\nagain(x) -> collatz(x)  pred(s(x)) -> x");
        COLLATZ.replace("collatz(next(x, s(s(x))))", &rules)
    };
    let run = certified(with("pred(next(x, s(s(x))))"), "--effort 0");
    run.prints("No rule rewrites pred(0). If the call on line 2");
    let verdict = diagnosis(&with("pred(s(next(x, s(s(x)))))"), "--effort 0");
    assert_eq!(lines_of(&verdict, "stuck-call"), json!([]));
}

#[test]
fn full_rewriting_names_the_rules_that_overlap_or_copy() {
    let verdict = diagnosis(&system(PICK), "--strategy full --start all");
    assert_eq!(lines_of(&verdict, "overlap"), json!([[4, 5]]));
    assert_eq!(lines_of(&verdict, "copy"), json!([[3]]));
    assert!(advises(&verdict, "--strategy innermost") && !advises(&verdict, "--effort"));
}

#[test]
fn nested_start_terms_are_blamed_if_basic_ones_have_a_bound() {
    let powers = "pow(0) -> s(0)  pow(s(x)) -> double(pow(x))
        double(0) -> 0  double(s(x)) -> s(s(double(x)))
        wait(s(x)) -> 2/3 : wait(x) || 1/3 : wait(s(s(x)))";
    let verdict = diagnosis(&system(powers), "--start all");
    assert_ne!(lines_of(&verdict, "other-starts"), json!([]));
    assert_eq!(lines_of(&verdict, "no-decrease"), json!([]));
    assert!(advises(&verdict, "--start basic") && !advises(&verdict, "--entry"), "{verdict:#}");
}

#[test]
fn a_weaker_setting_that_does_not_help_is_not_advised() {
    let overlapping = format!("{COLLATZ}\n(RULES half(half(0)) -> 0)");
    let verdict = diagnosis(&overlapping, "--strategy full --start all --effort 0");
    assert_eq!(lines_of(&verdict, "overlap"), json!([[6, 10]]));
    assert_eq!(lines_of(&verdict, "no-decrease"), json!([[2]]));
    assert!(!advises(&verdict, "--strategy") && !advises(&verdict, "--goal"), "{verdict:#}");
}

#[test]
fn advice_and_the_bounds_of_functions_hold_when_they_are_followed() {
    let cases = [(system(TOWER), ""), (system(PICK), "--strategy full"), (COLLATZ.into(), "")];
    for (problem, setting) in cases {
        let verdict = diagnosis(&problem, &format!("{setting} --effort 0"));
        let advice = each(&verdict, "advice").map(|advice| (flags(advice), &advice["proves"]));
        let functions = each(&verdict, "functions").map(|function| {
            (format!("--entry {}", function["name"].as_str().expect("a name")), &function["bound"])
        });
        let mut followed = 0;
        for (flags, bound) in advice.chain(functions) {
            let Some(bound) = bound.as_str() else { continue };
            let kept = if flags.contains("--strategy") { "" } else { setting };
            let run = Folder::new(&problem).prove(&format!("problem --effort 0 {kept} {flags}"));
            run.proves_at_least(bound);
            followed += 1;
        }
        assert!(followed > 0, "{verdict:#}");
    }
}

#[test]
fn an_entry_is_advised_as_text_for_a_shell() {
    certified(COLLATZ.replace("next", "$n'xt"), "--effort 0").prints(r"--entry '$n'\''xt'  ");
}

#[test]
fn only_the_functions_that_an_entry_reaches_are_tried() {
    let problem = format!("{COLLATZ} (RULES other(s(x)) -> other(x))");
    let verdict = diagnosis(&problem, "--effort 0 --entry collatz");
    let names = Vec::from_iter(each(&verdict, "functions").map(|function| &function["name"]));
    assert!(names.contains(&&json!("half")) && !names.contains(&&json!("other")), "{verdict:#}");
}

#[test]
fn a_fixed_cap_gets_no_advice_on_effort() {
    let callers = (0..130).map(|n| format!("call{n}(x) -> collatz(x)\n"));
    let problem = format!("{COLLATZ} (RULES {})", String::from_iter(callers));
    let verdict = diagnosis(&problem, "--effort 0");
    assert_eq!(lines_of(&verdict, "cap"), json!([[]]));
    assert!(!advises(&verdict, "--effort"), "{verdict:#}");
}

/// A nanosecond has passed on any machine by the time that the file is read.
#[test]
fn after_a_timeout_the_only_advice_is_more_time() {
    let verdict =
        object(&Folder::new(COLLATZ).surely("prove problem --json --timeout 0.000000001"));
    assert_eq!((&verdict["end"], &verdict["functions"]), (&json!("timeout"), &json!([])));
    assert_eq!(Vec::from_iter(each(&verdict, "advice").map(flags)), ["--timeout 60"]);
}
