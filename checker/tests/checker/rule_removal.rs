use crate::support::*;

const AT: &str = "proof[0] (rule-removal)";
const SIZE: &str = "f = x; s = x + 1";

#[test]
fn it_bounds_no_cost() {
    let (fair, proof) = (system(FAIR).full().all(), [remove_rules(SIZE, &[0])]);
    let reason = "removing a rule bounds no cost";
    fair.rejects("FINITE", &proof, AT, reason);
    fair.clone().termination().rejects("SAST", &proof, AT, reason);
    fair.termination().proves("AST", &proof);
}

#[test]
fn no_rule_rises_in_expectation() {
    let reason = "the rule f(s(x0)) -> 1/3 : f(x0) || 2/3 : f(s(s(x0))) does not decrease weakly: \
                  x0 + 1 >= x0 + 4/3 fails";
    system(RISING).termination().rejects("AST", &[remove_rules(SIZE, &[0])], AT, reason);
    let proof = [
        remove_rules("f = x; g = x; s = x + 1", &[0]),
        remove_rules("f = x; g = x + 1; s = x", &[0]),
    ];
    system("f(s(x)) -> g(x)  g(x) -> f(x)").termination().proves("AST", &proof);
    for arrow in ["->", "->="] {
        let endless = system(&format!("f(s(x)) -> g(x)  g(x) {arrow} f(s(x))")).termination();
        let reason =
            format!("the rule g(x0) {arrow} f(s(x0)) does not decrease weakly: x0 >= x0 + 1 fails");
        endless.rejects("AST", &proof, AT, &reason);
    }
}

#[test]
fn a_removed_rule_has_a_strict_branch() {
    let endless = system("f(s(x)) -> f(x)  f(x) -> f(x)").termination();
    let reason = "the rule f(x0) -> f(x0) has no branch that decreases strictly and raises no \
                  result: x0 > one of x0 fails";
    endless.rejects("AST", &[remove_rules(SIZE, &[0, 1])], AT, reason);
    endless.rejects("AST", &[remove_rules(SIZE, &[0, 2])], AT, "there is no rule 2");
    endless.rejects("AST", &[remove_rules(SIZE, &[0, 0])], END, "f(x0) -> f(x0) is still counted");
}

#[test]
fn the_strict_branch_raises_no_other_coordinate() {
    // Under `f`, every term of this endless loop has the value 2.
    let rules = "a -> 1/2 : b || 1/2 : c";
    let sizes = |b: &str| format!("a = 1, 1; b = {b}; c = 2, 0; f = x + x.1, 0");
    let endless = system(&format!("{rules}  f(b) -> f(a)  f(c) -> f(a)")).termination();
    let reason = format!(
        "coordinate 0 of the rule {rules} has no branch that decreases strictly and raises no \
         result: 1 > one of 0 || 2 fails"
    );
    endless.rejects("AST", &[remove_rules(&sizes("0, 2"), &[0])], AT, &reason);
    system(rules).with("(f 1)").termination().proves("AST", &[remove_rules(&sizes("0, 1"), &[0])]);
}

#[test]
fn the_interpretation_is_that_of_a_direct_one() {
    let endless = system("a -> b  f(b) -> f(a)").termination();
    for (interpretation, reason) in [
        ("a = 1; b = 0; f = 0", "f is not strictly monotone in argument 0"),
        ("a = 1; b = 0", "f is not interpreted"),
        ("a = 1; b = 0; f = x; f <= 0", "a direct interpretation has only data"),
        ("shape 0; a = 1; b = 0; f = x", "a direct interpretation has no shapes"),
    ] {
        endless.rejects("AST", &[remove_rules(interpretation, &[0])], AT, reason);
    }
    let square = [remove_rules("f = x*x + x; s = x + 1", &[0])];
    system("f(s(x)) -> f(x)").termination().proves("AST", &square);
    let reason = "f is not multilinear, and the system is random";
    system("f(s(x)) -> 1/2 : f(x) || 1/2 : x").termination().rejects("AST", &square, AT, reason);
}

#[test]
fn what_is_left_may_start_from_any_term() {
    // Only the removed rule leads to the loop.
    let with = |argument: &str| {
        system(&format!("go -> f({argument})  f(g(x)) -> f(g(x))  g(b) -> b")).with("(a 0)")
    };
    let removal = |strict| remove_rules("go = 2; f = x; g = x + 1; a = 0; b = 0", strict);
    with("a").termination().proves("AST", &[reachability(&[1], &[]), removal(&[0, 1])]);
    let (proof, at) = ([removal(&[0, 2]), reachability(&[0], &[])], "proof[1] (reachability)");
    let reason = "an arbitrary start term can match any rule";
    with("g(a)").termination().rejects("AST", &proof, at, reason);
}

#[test]
fn free_and_counted_rules_may_both_remain() {
    let mixed = system("g(x) ->= g(x)  g(x) -> f(x)  f(s(x)) -> f(x)").termination();
    let remove = |sizes| remove_rules(sizes, &[1]);
    let proof = [remove("g = x + 1; f = x; s = x"), remove("g = x; f = x; s = x + 1")];
    mixed.proves("AST", &proof);
    mixed.rejects("AST", &proof[..1], END, "f(s(x0)) -> f(x0) is still counted");
}
