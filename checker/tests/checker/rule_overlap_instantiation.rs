use crate::support::*;

const AT: &str = "proof[1] (rule-overlap-instantiation)";
/// The estimated graph has a cycle that no run follows.
const BOUNCE: &str = "f(x) -> k(x)  k(a) -> f(b)";

#[test]
fn a_captured_call_stays_in_the_instances_only() {
    let edges = || graph("[[], [[0]], [[1]]]", &[], &[2, 1, 0]);
    system(BOUNCE).proves("O(1)", &[adps(), instantiate(0, &["f(a)"], &[0]), edges()]);
    let uncaptured = [adps(), instantiate(0, &["f(a)"], &[])];
    system(BOUNCE).rejects("O(1)", &uncaptured, END, "f#(x0) -> [k#(x0)] is still counted");
}

#[test]
fn a_capped_call_needs_the_instances_for_all_that_its_arguments_can_become() {
    let capped = |instances: &[&str]| {
        let mut step = instantiate(0, instances, &[0]);
        step["rule-overlap-instantiation"]["capped"] = true.into();
        [adps(), step]
    };
    let system = system("f(x, y) -> k(x, t(y))  k(a, yes) -> o  t(o) -> yes");
    system.rejects("O(1)", &capped(&["f(a, y)"]), END, "... is still counted");
    let missing = "k#(x0, t(x1)) is not captured: the instance f(a, x0) is missing";
    system.rejects("O(1)", &capped(&["f(x, o)"]), AT, missing);
    system.rejects("O(1)", &capped(&[]), AT, missing);

    // The two calls of `g` may yield different values.
    let rules = "f(x, z) -> k(x, s(g), z, s(g))  k(y, y, z, z) -> o  g -> a  g -> b";
    let system = crate::support::system(rules);
    system.rejects("O(1)", &capped(&["f(s(x), s(y))"]), END, "... is still counted");
    system.rejects("O(1)", &capped(&["f(x, x)"]), AT, "...the instance f(s(_), s(_)) is missing");
}

#[test]
fn the_adp_and_its_instances_stay_counted() {
    for (strict, open) in [(2, "f#(x0) -> []"), (0, "f#(a) -> [k#(a)]")] {
        let proof = [adps(), instantiate(0, &["f(a)"], &[0]), pair("f# = 1", &[strict])];
        let system = system("f(x) -> k(x)  k(a) ->= o");
        system.rejects("O(1)", &proof, END, &format!("{open} is still counted"));
    }
}

#[test]
fn the_step_names_an_adp_its_calls_and_its_instances() {
    for (step, reason) in [
        (instantiate(2, &[], &[]), "there is no ADP 2"),
        (instantiate(0, &["f(a)"], &[0, 1]), "there is no call 1"),
        (instantiate(0, &["k(a)"], &[]), "k(a) is no instance of the left side"),
        (instantiate(0, &["x"], &[]), "x0 is no instance of the left side"),
        (instantiate(1, &["k(a)", "k(b)"], &[]), "k(b) is no instance of the left side"),
        (instantiate(1, &["k(y)"], &[]), "k(x1) is no instance of the left side"),
        (instantiate(0, &["f"], &[]), "a term has too few arguments"),
        (instantiate(0, &["f(a, a)"], &[]), "a term has too many arguments"),
        (instantiate(0, &["f(@4)"], &[]), "there is no symbol 4"),
    ] {
        system(BOUNCE).rejects("O(1)", &[adps(), step], AT, reason);
    }
    let equal = system("e(x, x) ->= c(a, b)");
    equal.proves("O(1)", &[adps(), instantiate(0, &["e(c(y, a), c(y, a))"], &[])]);
    let reason = "e(c(x1, a), c(x1, b)) is no instance of the left side";
    equal.rejects("O(1)", &[adps(), instantiate(0, &["e(c(y, a), c(y, b))"], &[])], AT, reason);
}

#[test]
fn no_instance_in_which_a_call_goes_on_is_dropped() {
    for (rules, given, call, missing) in [
        ("f(x) -> k(x)  k(a) -> f(a)", &[][..], "k#(x0)", "f(a)"),
        ("f(x) -> k(x)  k(a) -> o  k(b) -> f(b)", &["f(a)"], "k#(x0)", "f(b)"),
        (
            "f(x) -> k(x)  k(s(y)) -> f(y)  k(a) -> f(s(b))",
            &["f(a)", "f(s(a))"],
            "k#(x0)",
            "f(s(x0))",
        ),
        ("f(x, y) -> k(x)  k(x) -> f(a, b)", &["f(x, x)"], "k#(x0)", "f(x0, x1)"),
        ("f(x) -> f(x)", &[], "f#(x0)", "f(x0)"),
        ("f(x) -> k(g(x))  k(a) -> f(b)  g(b) -> a", &["f(a)"], "k#(g(x0))", "f(b)"),
        ("f(x) -> k(s(g(x)))  k(s(a)) -> f(b)  g(b) -> a", &[], "k#(s(g(x0)))", "f(b)"),
    ] {
        let reason = format!("{call} is not captured: the instance {missing} is missing");
        system(rules).rejects("FINITE", &[adps(), instantiate(0, given, &[0])], AT, &reason);
        // The twin costs nothing, and has the instance.
        let missing = missing.replace("x0", "x").replace("x1", "y");
        let complete = instantiate(0, &[given, &[&missing]].concat(), &[0]);
        system(&rules.replace("->", "->=")).proves("O(1)", &[adps(), complete]);
    }
}

#[test]
fn an_instance_with_a_reducible_argument_is_not_needed() {
    let proof = [adps(), instantiate(0, &[], &[0])];
    system("f(h(x)) ->= k(x)  k(a) ->= o  h(a) ->= o").proves("O(1)", &proof);
    let reason = "k#(x0) is not captured: the instance f(h(a)) is missing";
    system("f(h(x)) ->= k(x)  k(a) ->= o  h(b) ->= o").rejects("O(1)", &proof, AT, reason);
}
