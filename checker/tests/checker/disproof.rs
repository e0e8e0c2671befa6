use serde_json::{Value, json};

use crate::support::*;

/// A disproof that starts at its one state.
fn from(term: &str, tree: &str) -> Value {
    disproof(term, "leaf 0", &[state(term, "1", tree)])
}

/// The same with a counter of `s` around `o`, whose state `f(x)` weighs its value.
fn counter(tree: &str) -> Value {
    over("s(x)", "o", disproof("f(s(o))", "leaf 0", &[counting("f(x)", ("1", "0"), 1, tree)]))
}

fn with_zero(rules: &str) -> System {
    system(rules).with("(o 0)")
}

#[test]
fn the_mean_number_of_copies_decides() {
    let with = |two: &str, none: &str| system(&format!("a -> {two} : c(a, a) || {none} : b"));
    let process = from("a", "rule 0; leaf 0 at 0, 0 at 1; leaf");
    with("2/3", "1/3").refuted("Non-AST", &process);
    with("1/2", "1/2").refuted("Non-SAST", &process);
    with("1/3", "2/3").not_refuted(&process, STATE, "the expected weight 2/3 is less than 1");
}

#[test]
fn probabilities_multiply_along_a_path() {
    let tree = |last: &str| from("a", &format!("rule 0; rule 1; leaf {last}; leaf; leaf"));
    let system = system("a -> 1/2 : b || 1/2 : o  b -> 1/2 : c(a, a, a, a) || 1/2 : o");
    system.refuted("Non-SAST", &tree("0 at 0, 0 at 1, 0 at 2, 0 at 3"));
    let reason = "the expected weight 3/4 is less than 1";
    system.not_refuted(&tree("0 at 0, 0 at 1, 0 at 2"), STATE, reason);
}

#[test]
fn a_copy_in_every_leaf_disproves_ast() {
    let system = system("a -> 1/2 : s(a) || 1/2 : a");
    system.refuted("Non-AST", &from("a", "rule 0; leaf 0 at 0; leaf 0"));
}

#[test]
fn for_non_ast_all_states_gain_or_all_survive() {
    // `a` gains and survives, but only starts a critical process.
    let critical = system("a -> c(b, b)  b -> 1/2 : c(b, b) || 1/2 : o");
    let a = |b: usize| state("a", "1", &format!("rule 0; leaf {b} at 0, {b} at 1"));
    let b = |b: usize| state("b", "1", &format!("rule 1; leaf {b} at 0, {b} at 1; leaf"));
    critical.refuted("Non-SAST", &disproof("a", "leaf 0", &[a(1), b(1)]));
    critical.refuted("Non-SAST", &disproof("a", "leaf 1", &[b(0), a(0)]));
    let with = |weight: &str| {
        let b = state("b", weight, "rule 1; leaf 0 at 0, 0 at 1, 0 at 2; leaf");
        disproof("a", "leaf 0", &[state("a", "1", "rule 0; leaf 1"), b])
    };
    let growing = system("a -> b  b -> 1/2 : c(a, a, a) || 1/2 : o");
    growing.refuted("Non-AST", &with("5/4"));
    growing.refuted("Non-SAST", &with("1"));
    let reason = "the expected weight 3/2 is less than 2";
    growing.not_refuted(&with("2"), "disproof.states[1] (disproof)", reason);
}

#[test]
fn the_drift_of_a_walk_decides() {
    with_zero(RISING).refuted("Non-AST", &walk());
    with_zero(FAIR).refuted("Non-SAST", &walk());
    let falling = with_zero("f(s(x)) -> 2/3 : f(x) || 1/3 : f(s(s(x)))");
    falling.not_refuted(&walk(), STATE, "the expected weight 2/3 is less than 1");
}

#[test]
fn no_rule_is_free() {
    let endless = from("a", "rule 0; leaf 0");
    system("a -> a").refuted("Non-AST", &endless);
    for rules in ["a ->= a", "a -> a  b ->= c"] {
        system(rules).not_refuted(&endless, DISPROOF, "the system has a free rule");
    }
}

#[test]
fn the_start_term_is_basic() {
    let stuck = system("f(g(a)) -> f(g(a))  g(b) -> b");
    let endless = from("f(g(a))", "rule 0; leaf 0");
    stuck.not_refuted(&endless, START, "f(g(a)) is not a basic start term");
    stuck.all().refuted("Non-AST", &endless);
    let below = |start| disproof(start, "leaf 0 at 0", &[state("a", "1", "rule 0; leaf 0 at 0")]);
    system("a -> s(a)").not_refuted(&below("s(a)"), START, "s(a) is not a basic start term");
}

#[test]
fn the_start_term_reaches_a_copy_with_a_positive_weight() {
    let (reason, states) =
        ("no leaf holds a copy with a positive weight", [state("a", "1", "rule 1; leaf 0")]);
    let system = system("go -> 1/100 : a || 99/100 : o  a -> a");
    system.refuted("Non-AST", &disproof("go", "rule 0; leaf 0; leaf", &states));
    system.not_refuted(&disproof("go", "rule 0; leaf; leaf", &states), START, reason);
    system.not_refuted(&disproof("go", "leaf", &[]), START, reason);
    system.not_refuted(&disproof("go", "leaf 0", &states), START, "go is no copy of a");
    with_zero(RISING).not_refuted(&edited(&walk(), "/start", json!("f(o)")), START, reason);
}

#[test]
fn the_constant_is_fresh_and_stays_out_of_the_proof() {
    let with = |name: &str| {
        let mut disproof = from(&format!("f(g({name}))"), "rule 0; leaf 0");
        disproof["constant"] = json!(name);
        disproof
    };
    let stuck = system("f(g(x)) -> f(g(x))  g(a) -> a").all();
    stuck.refuted("Non-AST", &with("v"));
    stuck.not_refuted(&with("a"), DISPROOF, "the symbol a is not fresh");
    let mut from_a_variable = walk();
    from_a_variable["constant"] = json!("o");
    let proof = [remove_rules("f = x; s = x + 1", &[0])];
    assert_accepted(&system(FAIR).termination().with_both(
        "Non-SAST",
        &from_a_variable,
        "AST",
        &proof,
    ));
}

#[test]
fn a_tree_has_a_step_and_a_subtree_for_each_branch() {
    let system = system("a -> 1/2 : c(a, a) || 1/2 : b");
    for (tree, reason) in [
        ("", "the tree has no step"),
        ("leaf 0", "the tree has no step"),
        ("leaf 0; leaf 0", "the tree has too many nodes"),
        ("rule 0; leaf 0 at 0, 0 at 1", "the tree lacks a branch"),
        ("rule 0; leaf 0 at 0, 0 at 1; leaf; leaf", "the tree has too many nodes"),
        ("rule 0; leaf; leaf 0 at 0, 0 at 1", "there is no argument 0"),
        ("rule 1; leaf; leaf", "there is no rule 1"),
        ("rule 0 at 0; leaf; leaf", "there is no argument 0"),
        ("rule 0; leaf 1 at 0; leaf", "there is no state 1"),
        ("rule 0; leaf 0 at 0; rule 0; leaf; leaf", "rule 0 does not match b"),
    ] {
        system.not_refuted(&from("a", tree), STATE, reason);
    }
    system.not_refuted(&disproof("a", "", &[]), START, "the tree lacks a branch");
}

#[test]
fn a_step_matches_every_instance() {
    let with = |term: &str| disproof("f(a, a)", "leaf 0", &[state(term, "1", "rule 0; leaf 0")]);
    system("f(x, y) -> f(y, a)").refuted("Non-AST", &with("f(x, y)"));
    for rules in ["f(a, y) -> f(b, y)", "f(x, x) -> f(a, b)"] {
        system(rules).not_refuted(&with("f(x, y)"), STATE, "rule 0 does not match f(x0, x1)");
    }
}

#[test]
fn a_state_is_linear_and_no_variable() {
    // The two arguments of a copy need not reach the same normal form.
    let system = system("f(x, x) -> f(toss, toss)  toss -> 1/2 : a || 1/2 : b");
    let with = |term: &str| disproof("f(a, a)", "leaf 0", &[state(term, "1", "rule 0; leaf 0")]);
    system.not_refuted(&with("f(x, x)"), DISPROOF, "state 0: f(x0, x0) repeats a variable");
    system.not_refuted(&with("x"), DISPROOF, "state 0: the term is a variable");
}

#[test]
fn a_step_is_innermost_in_every_instance() {
    for (rules, term, redex) in [
        ("f(g(o)) -> f(g(o))  g(o) -> o", "f(g(o))", "g(o)"),
        ("f(g(x)) -> f(g(s(x)))  g(s(s(x))) -> o", "f(g(x))", "g(x0)"),
        ("f(s(g(x))) -> f(s(g(s(x))))  g(s(x)) -> o", "f(s(g(x)))", "s(g(x0))"),
    ] {
        let states = [state(term, "1", "rule 0; leaf 0")];
        let endless = disproof(&term.replace('x', "o"), "leaf 0", &states);
        let reason = format!("the step is not innermost: {redex} may hold a redex");
        system(rules).all().not_refuted(&endless, STATE, &reason);
        system(rules).all().full().refuted("Non-AST", &endless);
    }
}

#[test]
fn a_counter_is_its_base_or_a_layer_and_a_wildcard_is_anything() {
    let with = |lhs: &str| system(&format!("f(g(x)) -> f(g(s(x)))  {lhs} -> o")).all();
    let of = |state| over("s(x)", "o", disproof("f(g(o))", "leaf 0", &[state]));
    let counted = of(counting("f(g(x))", ("1", "1"), 0, "rule 0; leaf 0"));
    let reason = "the step is not innermost: g(x0) may hold a redex";
    with("g(a)").refuted("Non-AST", &counted);
    with("g(a)").not_refuted(&of(state("f(g(x))", "1", "rule 0; leaf 0")), STATE, reason);
    for lhs in ["g(o)", "g(s(s(x)))"] {
        with(lhs).not_refuted(&counted, STATE, reason);
    }
}

#[test]
fn copies_are_neither_repeated_nor_overlapping() {
    let geometric = system("a -> 1/2 : s(a) || 1/2 : b");
    let twice = from("a", "rule 0; leaf 0 at 0, 0 at 0; leaf");
    geometric.not_refuted(&twice, STATE, "_ is no copy of a");
    // The three `f` hold two redexes, but one step destroys both.
    let with = |term: &str, copies: &str| {
        let states = [state(term, "1", &format!("rule 0; leaf {copies}; leaf"))];
        disproof("f(f(o))", "leaf 0", &states)
    };
    let shared = system("f(f(x)) -> 1/2 : f(f(f(o))) || 1/2 : o").all().full();
    shared.not_refuted(&with("f(f(x))", "0 at 0, 0"), STATE, "f(_) is no copy of f(f(x0))");
    shared.not_refuted(&with("f(f(x))", "0, 0 at 0"), STATE, "there is no argument 0");
    let nested = system("f(x) -> 1/2 : f(f(o)) || 1/2 : o").all();
    nested.refuted("Non-SAST", &with("f(x)", "0 at 0, 0"));
}

#[test]
fn the_weight_is_positive_from_the_floor_on_and_not_below() {
    let with = |weight, floor| {
        let state = counting("f(x)", weight, floor, "rule 0; leaf 0; leaf 0");
        edited(&walk(), "/states/0", state)
    };
    with_zero(FAIR).refuted("Non-SAST", &with(("3", "-2"), 1));
    for (weight, floor, reason) in [
        // Every leaf would survive.
        (("1", "1"), 1, "the weight below the floor is positive"),
        (("1", "0"), 2, "the weight below the floor is positive"),
        (("0", "1"), 1, "the weight below the floor is positive"),
        (("1", "-1"), 1, "the weight at the floor is not positive"),
        (("0", "0"), 0, "the weight at the floor is not positive"),
        (("0", "-1"), 0, "the weight at the floor is not positive"),
        (("-1", "2"), 0, "the slope is negative"),
    ] {
        with_zero(FAIR).not_refuted(&with(weight, floor), DISPROOF, &format!("state 0: {reason}"));
    }
    with_zero(FAIR).not_refuted(&with(("1", "1"), 0), STATE, "rule 0 does not match f(x0)");
}

#[test]
fn a_slope_needs_a_counter() {
    let reason = "state 0: it has a slope, but no counter";
    let mut without = walk();
    without.as_object_mut().unwrap().remove("counter");
    with_zero(FAIR).not_refuted(&without, DISPROOF, reason);
    with_zero(FAIR).not_refuted(
        &edited(&walk(), "/states/0/term", json!("f(y)")),
        DISPROOF,
        reason,
    );
}

#[test]
fn a_counter_is_neither_doubled_nor_lost() {
    // The weight would gain in each, yet the first is AST and the second is SAST.
    let doubled = system("f(s(x)) -> 1/2 : c(f(s(s(x))), f(s(s(x)))) || 1/2 : o");
    let reason = "a leaf has the slope 2, not 1";
    doubled.not_refuted(&counter("rule 0; leaf 0 at 0, 0 at 1; leaf"), STATE, reason);
    let lost = system("f(s(x)) -> 1/2 : f(s(s(s(x)))) || 1/2 : o");
    let reason = "a leaf has the slope 0, not 1";
    lost.not_refuted(&counter("rule 0; leaf 0; leaf"), STATE, reason);
    let reset = system("f(s(x)) -> 1/2 : f(s(s(x))) || 1/2 : f(o)");
    reset.not_refuted(&counter("rule 0; leaf 0; leaf 0"), STATE, reason);
    let spawning = system("f(s(x)) -> c(f(x), f(s(o)))");
    spawning.refuted("Non-AST", &counter("rule 0; leaf 0 at 0, 0 at 1"));
}

#[test]
fn a_copy_holds_a_counter() {
    let states = [counting("f(x, y)", ("1", "0"), 1, "rule 0; leaf 0")];
    let from = |start: &str| over("s(x)", "o", disproof(start, "leaf 0", &states));
    let with = |call: &str| with_zero(&format!("f(s(x), y) -> {call}"));
    with("f(s(x), a)").refuted("Non-AST", &from("f(s(o), o)"));
    for (call, held) in
        [("f(s(y), x)", "s(x1)"), ("f(s(a), x)", "s(a)"), ("f(p(s(x)), y)", "p(s(x0))")]
    {
        with(call).not_refuted(&from("f(s(o), o)"), STATE, &format!("{held} is no counter"));
    }
    with("f(s(x), a)").not_refuted(&from("f(s(x), o)"), START, "s(x0) is no counter");
}

#[test]
fn the_wildcards_of_two_layers_are_apart() {
    let states = [counting("f(x, y)", ("1", "-1"), 2, "rule 0; leaf 0")];
    let endless = over("c(y, x)", "o", disproof("f(c(o, c(o, o)), o)", "leaf 0", &states));
    let with = |lhs: &str| with_zero(&format!("f({lhs}) -> f(c(o, c(o, x)), o)"));
    with("c(y, c(z, x)), o").not_refuted(&endless, STATE, "rule 0 does not match...");
    with_zero("f(c(y, x), z) -> f(c(z, x), y)").refuted("Non-AST", &endless);
    for lhs in ["c(y, c(y, x)), z", "c(y, c(z, x)), y", "c(y, c(z, x)), z", "c(y, c(x, x)), z"] {
        with(lhs).not_refuted(&endless, STATE, "rule 0 does not match f(c(x2, c(x3, x0)), x1)");
    }
}

#[test]
fn a_layer_is_a_linear_term_around_its_variable() {
    let system = system(RISING).with("(o 0) (c 2)");
    for (layer, base, reason) in [
        ("x", "o", "the layer is no symbol around x0"),
        ("s(y)", "o", "the layer is no symbol around x0"),
        ("c(x, x)", "o", "c(x0, x0) repeats a variable"),
        ("s(x)", "c(y, y)", "c(x1, x1) repeats a variable"),
    ] {
        system.not_refuted(&over(layer, base, walk()), DISPROOF, reason);
    }
}

#[test]
fn an_innermost_counter_is_a_normal_form() {
    let with = |rule: &str| system(&format!("{RISING}  {rule}")).all();
    with("s(a) -> o").refuted("Non-AST", &walk());
    for (rule, redex) in [("s(s(s(x))) -> o", "s(x0)"), ("s(o) -> o", "s(x0)"), ("o -> a", "o")] {
        with(rule).not_refuted(
            &walk(),
            DISPROOF,
            &format!("the counter's {redex} may hold a redex"),
        );
        with(rule).full().refuted("Non-AST", &walk());
    }
    // In a base, `x` is a wildcard like any other.
    let reason = "the counter's g(x0) may hold a redex";
    with("g(a) -> o").not_refuted(&over("s(x)", "g(x)", walk()), DISPROOF, reason);
}
