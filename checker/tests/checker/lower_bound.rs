use serde_json::{Value, json};
use surely_schema::Certificate;

use crate::support::*;

const COUNTDOWN: &str = "f(s(x)) -> f(x)";
const LINEAR: &str = "
    growth from 0(n)
    level 0: f(s^[n](o)) | weight n | splits n . .
        leaf
        rule 0; copy 0(n); leaf";

const CLIMB: &str = "
    up(x, y) -> if(lt(x, y), x, y)
    if(true, x, y) -> up(s(x), y)
    lt(o, s(y)) -> true
    lt(s(x), s(y)) -> lt(x, y)";
const CLIMBING: &str = "
    growth from 1(0, n)
    level 0: lt(s^[n](o), s^[n+m+1](o)) -> true | weight n + 1 | splits n . .
        rule 2; leaf
        rule 3; copy 0(n, m); leaf
    level 1: up(s^[n](o), s^[n+m](o)) | weight n*m + 1/2*m*m | splits m . .
        leaf
        rule 0; copy 0(n, m) at 0; rule 1; copy 1(n + 1, m); leaf";

const DOUBLE: &str = "d(o) -> o  d(s(x)) -> s(s(d(x)))";
/// The lemma for `DOUBLE`, if those are the first rules.
const DOUBLING: &str = "
    level 0: d(s^[n](o)) -> s^[2*n](o) | weight n + 1 | splits n . .
        rule 0; leaf
        rule 1; copy 0(n) at 0.0; leaf";

/// For `FAIR` and `RISING`.
const WALK: &str = "
    mean from 0(n)
    level 0: f(s^[n](o)) | weight n | splits n . .
        leaf
        rule 0; copy 0(n); leaf; copy 0(n + 2); leaf";

const TWO_WALKS: &str = "f(s(x), s(y)) ->
    1/4 : f(x, s(y)) || 1/4 : f(s(s(x)), s(y)) || 1/4 : f(s(x), y) || 1/4 : f(s(x), s(s(y)))";
const QUADRANT: &str = "
    square from 0(1, 1)
    level 0: f(s^[n](o), s^[m](o)) | weight n*m | ceiling n + m | splits n . m . .
        leaf
        leaf
        rule 0; copy 0(n,m+1); leaf; copy 0(n+2,m+1); leaf; copy 0(n+1,m); leaf; copy 0(n+1,m+2); leaf";

/// Round `n` is the last if a fair coin shows heads `n` times.
const FADING: &str = "
    f(x) -> g(x, x)
    g(s(x), y) -> 1/2 : g(x, y) || 1/2 : f(s(y))";
const ESCAPE: &str = "
    escape from 0(2)
    level 0: f(s^[n](o)) | weight 1 - 2*1/2^n | ceiling 0
        rule 0; copy 1(n, 0); leaf
    level 0: g(s^[n](o), s^[n+m](o)) | weight 1 - 1/2^n - 1/2^n*1/2^m | ceiling 0 | splits n . .
        leaf
        rule 1; copy 1(n, m + 1); leaf; copy 0(n + m + 2); leaf";

fn with_zero(rules: &str) -> System {
    system(rules).with("(o 0)")
}

/// The certificate for `COUNTDOWN`, with another value in its lower bound.
fn linear_with(pointer: &str, value: Value) -> Value {
    let honest = with_zero(COUNTDOWN).at_least("Omega(n^1)", LINEAR);
    edited(&honest, &format!("/lower_bound{pointer}"), value)
}

/// A single state without counters, whose one round never lets it end.
fn endless(term: &str, round: &str) -> String {
    format!("escape from 0 | level 0: {term} | weight 1 | {round}")
}

// What the rule can show.

#[test]
fn a_loop_is_linear_in_every_setting() {
    let countdown = || with_zero(COUNTDOWN);
    for system in [countdown(), countdown().full(), countdown().all(), countdown().full().all()] {
        system.is_slow("Omega(n^1)", LINEAR);
    }
}

#[test]
fn a_climbing_counter_is_quadratic() {
    system(CLIMB).is_slow("Omega(n^2)", CLIMBING);
    assert_accepted(&system(CLIMB).at_least("Omega(n^1)", CLIMBING));
}

#[test]
fn the_example_in_the_manual() {
    let page = include_str!("../../../docs/rules/lower-bound.md");
    let example = page.split("```json").nth(1).and_then(|rest| rest.split("```").next());
    let nested = system(
        "outer(s(x)) -> pair(inner(x), outer(x))
         inner(s(x)) -> 1/2 : inner(x) || 1/2 : inner(s(x))",
    );
    let mut certificate = nested.at_least("Omega(n^2)", "");
    certificate["lower_bound"] = example.unwrap().parse().unwrap();
    assert_accepted(&certificate);
}

#[test]
fn two_calls_are_not_polynomial() {
    let system = with_zero("f(s(x)) -> c(f(x), f(x))");
    let text = "
        growth from 0(n)
        level 0: f(s^[n](o)) | weight 2^n - 1 | splits n . .
            leaf
            rule 0; copy 0(n) at 0; copy 0(n) at 1; leaf";
    system.is_slow("NON_POLY", text);
    assert_accepted(&system.at_least("Omega(n^4294967295)", text));
    system.not_slow(&forged(text, "2^n", "3^n"), &rounds_of(0), "the weight is not kept...");
}

#[test]
fn a_height_may_be_a_power() {
    let system = system(&format!("{DOUBLE}  e(o) -> s(o)  e(s(x)) -> d(e(x))"));
    let text = format!(
        "growth from 1(n) {DOUBLING}
        level 1: e(s^[n](o)) -> s^[2^n](o) | weight 2^n | splits n . .
            rule 2; leaf
            rule 3; copy 1(n) at 0; copy 0(2^n); leaf"
    );
    system.is_slow("NON_POLY", &text);
}

#[test]
fn pumping_makes_the_cost_infinite() {
    let with = |again: &str, stop: &str| {
        system(&format!("{DOUBLE}  f(x) -> {again} : f(d(x)) || {stop} : o"))
    };
    let text = format!(
        "mean from 1(1) {DOUBLING}
        level 1: f(s^[n](o)) | weight 1/2*n
            rule 2; copy 0(n) at 0; copy 1(2*n); leaf; leaf"
    );
    with("1/2", "1/2").is_slow("Non-SAST", &text);
    assert_accepted(&with("1/2", "1/2").at_least("INF", &text));
    with("1/3", "2/3").not_slow(
        &text,
        &rounds_of(1),
        "the weight is not kept: 1/3*n >= 1/2*n fails",
    );
}

#[test]
fn a_walk_on_two_counters() {
    with_zero(TWO_WALKS).is_slow("Non-SAST", QUADRANT);
}

#[test]
fn a_walk_behind_a_guard() {
    let system = system(
        "f(x) -> if(pos(x), x)
         pos(s(x)) -> true
         if(true, s(x)) -> 1/3 : f(x) || 2/3 : f(s(s(x)))",
    );
    let text = "
        drift from 0(1) | constant o
        level 0: f(s^[n](o)) | weight n | splits n . .
            leaf
            rule 0; rule 1 at 0; rule 2; copy 0(n); leaf; copy 0(n + 2); leaf";
    system.is_slow("Non-AST", text);
}

#[test]
fn an_escape() {
    with_zero(FADING).is_slow("Non-AST", ESCAPE);
}

#[test]
fn copies_may_overlap() {
    // Each `g` is the root of a redex, but for the innermost.
    let system = with_zero("g(g(x)) -> 1/2 : g(x) || 1/2 : g(g(g(x)))").full().all();
    let text = "
        mean from 0(1)
        level 0: g^[n+1](o) | weight n | splits n . .
            leaf
            rule 0 at 0; copy 0(n); leaf; copy 0(n + 2); leaf";
    system.is_slow("Non-SAST", text);
}

#[test]
fn a_tower_of_calls_is_rewritten_at_its_bottom() {
    let text = "
        growth from 0(n)
        level 0: g^[n](o) | weight n | splits n . .
            leaf
            rule 0 at 0; copy 0(n); leaf";
    system("g(o) -> o").all().is_slow("Omega(n^1)", text);
    system("g(o) -> o").not_slow(text, START_TERMS, "g^n(o) is not a basic start term");
}

#[test]
fn a_pattern_may_repeat_a_variable() {
    let system = with_zero("f(s(x), s(x)) -> f(x, x)");
    let text = forged(LINEAR, "f(s^[n](o))", "f(s^[n](o), s^[n](o))");
    system.is_slow("Omega(n^1)", &text);
    let unequal = forged(LINEAR, "f(s^[n](o))", "f(s^[n](o), s^[2*n](o))");
    system.not_slow(&unequal, &rounds_of(0), "rule 0 does not match...");
}

#[test]
fn a_layer_may_be_a_term() {
    let system = with_zero("len(cons(x, y)) -> s(len(y))");
    let text = "
        growth from 0(n) | layer list: cons(o, x)
        level 0: len(list^[n](x)) | weight n | splits n . .
            leaf
            rule 0; copy 0(n) at 0; leaf";
    system.is_slow("Omega(n^1)", text);
}

#[test]
fn towers_of_one_layer_merge() {
    let system = system("add(o, y) -> y  add(s(x), y) -> add(x, s(y))");
    let text = "
        growth from 0(n, n)
        level 0: add(s^[n](o), s^[m](o)) -> s^[n](s^[m](o)) | weight n | splits n . .
            rule 0; leaf
            rule 1; copy 0(n, m + 1); leaf";
    system.is_slow("Omega(n^1)", text);
}

#[test]
fn free_steps_are_taken_but_cost_nothing() {
    let text = forged(LINEAR, "rule 0;", "rule 0; rule 1;");
    let twice = forged(&text, "weight n", "weight 2*n");
    with_zero("f(s(x)) -> g(x)  g(x) -> f(x)").is_slow("Omega(n^1)", &twice);
    let relative = with_zero("f(s(x)) -> g(x)  g(x) ->= f(x)");
    relative.is_slow("Omega(n^1)", &text);
    relative.not_slow(&twice, &rounds_of(0), "the weight is not kept: 2*n + 1 >= 2*n + 2 fails");
    system("a -> b  b ->= a").is_slow("Non-AST", &endless("a", "rule 0; rule 1; copy 0; leaf"));
}

// The claim.

#[test]
fn one_certificate_has_both_sides() {
    let linear = [adps(), pair("s = x + 1; f# = x", &[0])];
    let countdown = with_zero(COUNTDOWN);
    assert_accepted(&countdown.between("Omega(n^1)", LINEAR, "O(n^1)", &linear));
    assert_accepted(&with_zero(FAIR).between("Non-SAST", WALK, "AST", &linear));
    let too_low = countdown.between("Omega(n^1)", LINEAR, "O(1)", &linear);
    assert_rejected(&too_low, CLAIM, "the proof gives O(n^1), not O(1)");
    let too_high = countdown.between("NON_POLY", LINEAR, "O(n^1)", &linear);
    assert_rejected(&too_high, CLAIM, "the lower bound gives Omega(n^1), not NON_POLY");
}

#[test]
fn the_fresh_constant_is_not_part_of_the_upper_side() {
    let text = format!("constant o {LINEAR}");
    let proof = [adps(), pair("s = x + 1; f# = x; @2 = 0", &[0])];
    let certificate = system(COUNTDOWN).between("Omega(n^1)", &text, "O(n^1)", &proof);
    assert_rejected(&certificate, "proof[1] (reduction-pair)", "there is no symbol 2");
}

#[test]
fn a_finite_lower_bound_answers_complexity_only() {
    for lower in ["Omega(n^1)", "NON_POLY"] {
        let certificate = with_zero(COUNTDOWN).termination().at_least(lower, LINEAR);
        let reason = format!("WORST_CASE({lower},?) is no claim for the goal termination");
        assert_rejected(&certificate, CLAIM, &reason);
    }
}

#[test]
fn the_lower_side_has_one_piece_of_evidence() {
    let fair = with_zero(FAIR);
    let mut both = fair.at_least("INF", WALK);
    both["disproof"] = fair.disproved("INF", &walk())["disproof"].clone();
    assert_rejected(&both, CLAIM, "there is a disproof and a lower bound");
    assert_rejected(&fair.between("?", WALK, "EXP", &[]), CLAIM, "the disproof supports no claim");
    assert_accepted(&fair.disproved("NON_POLY", &walk()));
}

#[test]
fn version_1_has_no_lower_bound() {
    let old = edited(&with_zero(FAIR).at_least("INF", WALK), "/version", json!(1));
    let cause = Certificate::from_json(old.to_string().as_bytes()).unwrap_err();
    assert_eq!(cause, "the certificate says version 1, but needs version 2");
}

// The signature and the states.

#[test]
fn the_constant_is_fresh() {
    let text = format!("constant o {LINEAR}");
    system(COUNTDOWN).is_slow("Omega(n^1)", &text);
    with_zero(COUNTDOWN).not_slow(&text, LOWER_BOUND, "the symbol o is not fresh");
}

#[test]
fn a_base_is_positive() {
    for base in ["0", "-2"] {
        assert_rejected(
            &linear_with("/bases", json!([base])),
            LOWER_BOUND,
            "a base is not positive",
        );
    }
}

#[test]
fn a_layer_wraps_x0_and_nothing_else() {
    let system = with_zero(COUNTDOWN).with("(c 2)");
    for (layer, shown) in
        [("x", "x0"), ("s(o)", "s(o)"), ("s(y)", "s(x1)"), ("c(x, y)", "c(x0, x1)")]
    {
        let reason = format!("the layer {shown} is no symbol around x0 alone");
        system.not_slow(&format!("layer L: {layer} {LINEAR}"), LOWER_BOUND, &reason);
    }
    // Symbol 3 is the first tower.
    assert_rejected(&linear_with("/layers/0", json!("f3 x0")), LOWER_BOUND, "there is no symbol 3");
}

#[test]
fn wildcards_are_distinct_and_cover_the_result() {
    let system = system("f(x, x) -> f(x, x)");
    let with = |term: &str| endless(term, "rule 0; copy 0; leaf");
    system.not_slow(&with("f(x, x)"), LOWER_BOUND, "state 0: the term repeats a variable");
    system.not_slow(
        &with("f(x, y) -> z"),
        LOWER_BOUND,
        "state 0: the result has an extra variable",
    );
}

#[test]
fn heights_and_counters_are_natural() {
    let system = with_zero(COUNTDOWN);
    for (value, shown) in [("n-1", "n - 1"), ("1/2*n", "1/2*n"), ("3/2^n", "3/2^n")] {
        let reason = format!("{shown} is no natural number");
        let height = forged(LINEAR, "[n]", &format!("[{value}]"));
        system.not_slow(&height, LOWER_BOUND, &format!("state 0: {reason}"));
        let start = forged(LINEAR, "from 0(n)", &format!("from 0({value})"));
        system.not_slow(&start, START_TERMS, &reason);
        let copy = forged(LINEAR, "copy 0(n)", &format!("copy 0({value})"));
        system.not_slow(&copy, &rounds_of(0), &reason);
    }
}

#[test]
fn every_factor_names_a_counter_and_a_base() {
    let reason = "a factor has an unknown counter or base";
    for polynomial in ["1*x1.0", "1*x0.1", "1*a0"] {
        let with = |pointer| linear_with(pointer, json!(polynomial));
        for pointer in ["/states/0/weight", "/states/0/ceiling", "/states/0/towers/0/height"] {
            assert_rejected(&with(pointer), LOWER_BOUND, &format!("state 0: {reason}"));
        }
        assert_rejected(&with("/start/counters/0"), START_TERMS, reason);
        assert_rejected(&with("/states/0/rounds/1/1/copy/of/counters/0"), &rounds_of(0), reason);
    }
}

#[test]
fn every_index_names_something() {
    let (rounds, counters) = (&rounds_of(0)[..], "state 0 has another number of counters");
    for (pointer, value, place, reason) in [
        ("/start/state", json!(1), START_TERMS, "there is no state 1"),
        ("/states", json!([]), START_TERMS, "there is no state 0"),
        ("/start/counters", json!([]), START_TERMS, counters),
        ("/states/0/towers/0/layer", json!(1), LOWER_BOUND, "state 0: there is no layer 1"),
        ("/states/0/towers", json!([]), LOWER_BOUND, "state 0: there is no symbol 3"),
        ("/states/0/rounds/1/0/step/rule", json!(1), rounds, "there is no rule 1"),
        ("/states/0/rounds/1/0/step/position", json!([1]), rounds, "there is no argument 1"),
        ("/states/0/rounds/1/1/copy/position", json!([0, 1]), rounds, "there is no argument 1"),
        ("/states/0/rounds/1/1/copy/of/state", json!(1), rounds, "there is no state 1"),
        ("/states/0/rounds/1/1/copy/of/counters", json!(["0", "0"]), rounds, counters),
    ] {
        assert_rejected(&linear_with(pointer, value), place, reason);
    }
    let borrowed = format!("{LINEAR} | level 0: f(@3(o)) | weight 0 | leaf");
    with_zero(COUNTDOWN).not_slow(&borrowed, &rounds_of(1), "there is no tower 0");
}

// The start terms.

#[test]
fn the_start_terms_are_basic() {
    let defined = with_zero("f(s(x)) -> f(x)  s(a) -> a").full();
    defined.not_slow(LINEAR, START_TERMS, "f(s^n(o)) is not a basic start term");
    let stuck = with_zero("f(s(x)) -> f(x)  g(a) -> a");
    let text = forged(LINEAR, "(o)", "(g(o))");
    stuck.not_slow(&text, START_TERMS, "f(s^n(g(o))) is not a basic start term");
    stuck.all().is_slow("Omega(n^1)", &text);
}

#[test]
fn a_call_deep_in_a_layer_is_not_basic() {
    let system = with_zero("f(c(y, x)) -> f(x)  a -> o").full();
    let text = format!("layer s: c(a, x) {LINEAR}");
    system.not_slow(&text, START_TERMS, "f(c^n(o)) is not a basic start term");
    system.all().is_slow("Omega(n^1)", &text);
}

#[test]
fn the_start_terms_have_linear_size() {
    for (start, term) in [("n*n", "f(s^{n*n}(o))"), ("2^n", "f(s^{2^n}(o))")] {
        let text = forged(LINEAR, "from 0(n)", &format!("from 0({start})"));
        let reason = format!("the size of {term} is not linear");
        with_zero(COUNTDOWN).not_slow(&text, START_TERMS, &reason);
    }
    let tree = format!("layer s: c(x, x) {LINEAR}");
    let reason = "the size of f(c^n(o)) is not linear";
    with_zero("f(c(x, y)) -> f(x)").not_slow(&tree, START_TERMS, reason);
    with_zero(FAIR).is_slow("Non-SAST", &forged(WALK, "from 0(n)", "from 0(n*n)"));
}

#[test]
fn the_leading_term_of_the_weight_decides() {
    let system = with_zero(COUNTDOWN);
    let with =
        |weight: &str| forged(LINEAR, "weight n", &format!("weight {weight} | ceiling n + 1"));
    for weight in ["0", "9*n - n*n", "n*n - 2^n", "2^n*2^n - 4^n - n"] {
        system.not_slow(
            &with(weight),
            START_TERMS,
            "the weight of the start terms is not positive",
        );
    }
    for weight in ["1", "n*1/2^n", "1 - 1/2^n", "2^n*1/2^n"] {
        system.not_slow(&with(weight), START_TERMS, "the weight of the start terms does not grow");
    }
    system.is_slow("Omega(n^1)", &with("1/2*n - 7"));
    let at_zero = forged(WALK, "from 0(n)", "from 0(0)");
    with_zero(FAIR).not_slow(
        &at_zero,
        START_TERMS,
        "the weight of the start terms is not positive",
    );
}

#[test]
fn an_exponent_is_linear() {
    for (start, shown) in [("n*n", "n*n"), ("2^n", "2^n")] {
        let text = forged(ESCAPE, "from 0(2)", &format!("from 0({start})"));
        let reason = format!("the exponent {shown} is not linear");
        with_zero(FADING).not_slow(&text, START_TERMS, &reason);
    }
    with_zero(FADING).is_slow("Non-AST", &forged(ESCAPE, "from 0(2)", "from 0(2*n + 3)"));
}

// The cases.

#[test]
fn the_splits_form_one_tree_with_a_round_for_each_case() {
    let not_one = "a split is not of one counter, or of two different ones";
    for (splits, reason) in [
        ("n .", "the tree lacks a branch"),
        ("n . . .", "the tree has too many nodes"),
        (".", "there is not one round for each case"),
        ("n . n . .", "there is not one round for each case"),
        ("m . .", "a split is not of counters"),
        ("2^n . .", "a split is not of counters"),
        ("n/n . .", not_one),
        ("n/n/n . .", not_one),
    ] {
        with_zero(COUNTDOWN).not_slow(&forged(LINEAR, "n . .", splits), &rounds_of(0), reason);
    }
}

#[test]
fn a_split_of_two_counters_has_the_equal_ones_on_its_first_side() {
    let system = system("ge(x, o) -> o  ge(o, s(y)) -> o  ge(s(x), s(y)) -> ge(x, y)");
    let text = "
        growth from 0(n, 0)
        level 0: ge(s^[n+m](o), s^[n](o)) | weight n | splits n . .
            rule 0; leaf
            rule 2; copy 0(n, m); leaf
        level 0: ge(s^[n](o), s^[n+m+1](o)) | weight n | splits n . .
            rule 1; leaf
            rule 2; copy 1(n, m); leaf
        level 1: ge(s^[n](o), s^[m](o)) | weight 0 | splits n/m . .
            copy 0(m, n); leaf
            copy 1(n, m); leaf";
    system.is_slow("Omega(n^1)", text);
    let swapped = forged(text, "copy 0(m, n)", "copy 1(m, n)");
    let reason = "ge(s^{n+m}(o), s^m(o)) is no copy of ge(s^m(o), s(s^{n+m}(o)))";
    system.not_slow(&swapped, &rounds_of(2), reason);
}

// The trees.

#[test]
fn the_nodes_form_one_tree() {
    for (round, reason) in [
        ("rule 0; copy 0(n)", "the tree lacks a branch"),
        ("rule 0", "the tree lacks a branch"),
        ("rule 0; copy 0(n); leaf; leaf", "the tree has too many nodes"),
    ] {
        let text = forged(LINEAR, "rule 0; copy 0(n); leaf", round);
        with_zero(COUNTDOWN).not_slow(&text, &rounds_of(0), reason);
    }
    let empty = linear_with("/states/0/rounds/0", json!([]));
    assert_rejected(&empty, &rounds_of(0), "the tree lacks a branch");
}

#[test]
fn a_tower_may_be_empty_so_no_rule_sees_its_layer() {
    let text = "growth from 0(n) | level 0: f(s^[n](o)) | weight n | rule 0; leaf";
    with_zero(COUNTDOWN).not_slow(text, &rounds_of(0), "rule 0 does not match f(s^n(o))");
}

#[test]
fn a_copy_has_the_counters_that_it_says() {
    let text = forged(LINEAR, "copy 0(n)", "copy 0(n + 1)");
    with_zero(COUNTDOWN).not_slow(&text, &rounds_of(0), "f(s^n(o)) is no copy of f(s(s^n(o)))");
}

#[test]
fn a_copy_is_played_once() {
    let text = forged(LINEAR, "copy 0(n);", "copy 0(n); copy 0(n);");
    with_zero(COUNTDOWN).not_slow(&text, &rounds_of(0), "_ is no copy of f(s^n(o))");
}

#[test]
fn a_step_is_innermost() {
    let system = system("f(s(x)) -> f(x)  h(x) -> x  g(s(o)) -> o  e(x, x) -> o");
    let with = |term: &str| format!("{LINEAR} | level 1: h({term}) | weight 1 | rule 1; leaf");
    for stuck in ["g(o)", "g(s(s(s^[n](o))))", "e(o, s(x))", "s^[n](g(o))"] {
        system.is_slow("Omega(n^1)", &with(stuck));
    }
    for (argument, shown) in [
        ("g(s(o))", "g(s(o))"),
        ("s(g(x))", "s(g(x0))"),
        ("g(s^[n](o))", "g(s^n(o))"),
        ("s^[n](g(s(o)))", "s^n(g(s(o)))"),
        ("e(s^[n](o), s^[m](o))", "e(s^n(o), s^m(o))"),
        ("g^[n](s(o))", "g^n(s(o))"),
    ] {
        let reason = format!("the step is not innermost: {shown} may hold a redex");
        system.not_slow(&with(argument), &rounds_of(1), &reason);
        system.clone().full().is_slow("Omega(n^1)", &with(argument));
    }
}

#[test]
fn no_step_depends_on_a_copy_without_a_result() {
    let system = with_zero("f(s(x)) -> g(f(x))  g(x) -> x");
    let text = forged(LINEAR, "copy 0(n);", "copy 0(n) at 0; rule 1;");
    for system in [system.clone(), system.full()] {
        system.not_slow(&text, &rounds_of(0), "g(_) holds a copy without a result");
    }
}

#[test]
fn every_leaf_of_a_lemma_is_its_result() {
    let wrong = forged(CLIMBING, "-> true", "-> o");
    system(CLIMB).not_slow(&wrong, &rounds_of(0), "true is not the result o");
    let stop = forged(CLIMBING, "rule 2; leaf", "leaf");
    system(CLIMB).not_slow(&stop, &rounds_of(0), "lt(o, s(s^m(o))) is not the result true");
    let coin = system(&forged(CLIMB, "-> true", "-> 1/2 : true || 1/2 : o"));
    let both = forged(CLIMBING, "rule 2; leaf", "rule 2; leaf; leaf");
    coin.not_slow(&both, &rounds_of(0), "o is not the result true");
}

#[test]
fn a_lemma_that_never_ends_may_have_any_result() {
    let text = "
        escape from 1
        level 0: a -> b | weight 0 | rule 0; copy 0; leaf
        level 1: b | weight 1 | rule 1; copy 0; copy 1; leaf";
    system("a -> a  b -> a").is_slow("Non-AST", text);
    let reason = "no counted step comes before the copy of state 0";
    system("a ->= a  b -> a").not_slow(text, &rounds_of(0), reason);
}

#[test]
fn a_counted_step_comes_before_each_child() {
    let reason = "no counted step comes before the copy of state 0";
    with_zero("f(s(x)) ->= f(x)").not_slow(LINEAR, &rounds_of(0), reason);
    system("a -> b").not_slow(&endless("a", "copy 0; leaf"), &rounds_of(0), reason);
    let too_late = endless("a", "rule 0; copy 0 at 0; rule 1 at 1; leaf");
    system("a ->= c(a, b)  b -> o").not_slow(&too_late, &rounds_of(0), reason);
}

#[test]
fn levels_do_not_rise() {
    let text = "
        escape from 0
        level 0: a | weight 1 | rule 0; copy 1; leaf
        level 1: b | weight 1 | copy 0; leaf";
    system("a -> b").not_slow(text, &rounds_of(0), "state 1 has a higher level");
}

#[test]
fn the_wildcards_of_a_lemma_are_normal() {
    // Innermost rewriting evaluates `a` before `id` can return it.
    let system = system("id(x) -> x  a -> o  f -> id(a)");
    let text = "
        escape from 1
        level 0: id(x) -> x | weight 0 | rule 0; leaf
        level 1: f | weight 1 | rule 2; copy 0; leaf";
    system.not_slow(text, &rounds_of(1), "a wildcard of id(a) may hold a redex");
    system.full().not_slow(text, &rounds_of(1), "the weight is not kept: 0 >= 1 fails");
}

#[test]
fn wildcards_are_evaluated_only_without_free_rules() {
    let text = endless("f(x)", "rule 0; copy 0; leaf");
    system("f(x) -> f(a)  a -> a").is_slow("Non-AST", &text);
    let relative = system("f(x) -> f(a)  a ->= a");
    relative.not_slow(&text, &rounds_of(0), "a wildcard of f(a) may hold a redex");
    relative.full().is_slow("Non-AST", &text);
}

#[test]
fn a_wildcard_may_hold_a_copy_that_was_played() {
    let text = "mean from 0 | level 0: f(x) | weight 1 | rule 0; copy 0 at 0; copy 0; leaf; leaf";
    system("f(x) -> 1/2 : f(f(x)) || 1/2 : x").is_slow("Non-SAST", text);
}

#[test]
fn the_wildcards_in_a_layer_that_repeats_x0_are_normal() {
    // The two `a` agree only half of the time, so a run has two rounds on average.
    let system = system("f(c(x, x)) -> f(c(a, a))  a -> 1/2 : b || 1/2 : d");
    let text = format!("layer L: c(x, x) | {}", endless("f(L^[1](x))", "rule 0; copy 0; leaf"));
    system.not_slow(&text, &rounds_of(0), "a wildcard of f(c(a, a)) may hold a redex");
    system.full().is_slow("Non-AST", &text);
}

#[test]
fn no_position_leads_into_a_layer_that_repeats_x0() {
    let system = with_zero("f(s(x)) -> f(x)  a -> 1/2 : b || 1/2 : d").with("(c 2)");
    let with = |layer: &str, round: &str| {
        format!(
            "layer L: {layer} {LINEAR}
            level 0: a | weight 0 | leaf
            level 1: L^[n](a) | weight 0 | {round}"
        )
    };
    let reason = "the position is inside a tower whose layer repeats x0";
    for round in ["rule 1 at 0; leaf; leaf", "copy 1 at 0; leaf"] {
        system.is_slow("Omega(n^1)", &with("c(o, x)", round));
        system.not_slow(&with("c(x, x)", round), &rounds_of(2), reason);
        system.clone().full().not_slow(&with("c(x, x)", round), &rounds_of(2), reason);
    }
}

// The weights.

#[test]
fn a_round_loses_no_more_weight_than_it_costs() {
    let with = |weight: &str| forged(LINEAR, "weight n", &format!("weight {weight}"));
    let (countdown, place) = (with_zero(COUNTDOWN), &rounds_of(0));
    countdown.not_slow(
        &with("n*n"),
        place,
        "the weight is not kept: n*n + 1 >= n*n + 2*n + 1 fails",
    );
    countdown.not_slow(&with("n + 1"), place, "the weight is not kept: 0 >= 1 fails");
    let halting = with_zero("f(s(x)) -> 99/100 : f(x) || 1/100 : o");
    halting.not_slow(&format!("{LINEAR}; leaf"), place, "the weight is not kept...");
    let cubic = forged(CLIMBING, "1/2*m*m", "m*m*m");
    system(CLIMB).not_slow(&cubic, &rounds_of(1), "the weight is not kept...");
}

#[test]
fn cost_keeps_no_weight_but_for_growth() {
    for argument in ["mean", "square", "drift"] {
        let text = forged(LINEAR, "growth", argument);
        let text = forged(&text, "weight n", "weight n | ceiling n + 1");
        with_zero(COUNTDOWN).not_slow(
            &text,
            &rounds_of(0),
            "the weight is not kept: n >= n + 1 fails",
        );
    }
    let once = endless("a", "rule 0; leaf");
    system("a -> b").not_slow(&once, &rounds_of(0), "the weight is not kept: 0 >= 1 fails");
}

#[test]
fn a_lower_level_is_cost_and_no_child() {
    let text = "
        mean from 1
        level 0: b | weight 1 | rule 1; leaf
        level 1: a | weight 1 | rule 0; copy 0; leaf";
    system("a -> b  b -> o").not_slow(text, &rounds_of(1), "the weight is not kept: 0 >= 1 fails");
}

#[test]
fn the_other_levels_are_checked_for_growth() {
    let with = |weight: &str| format!("{WALK} | level 1: a | weight {weight} | rule 1; leaf");
    let system = system(&format!("{FAIR}  a -> o"));
    system.is_slow("Non-SAST", &with("1"));
    system.not_slow(&with("2"), &rounds_of(1), "the weight is not kept: 1 >= 2 fails");
}

#[test]
fn the_ceiling_is_above_the_weight_and_above_zero() {
    let with = |ceiling: &str| forged(WALK, "weight n", &format!("weight n | ceiling {ceiling}"));
    for argument in ["growth", "mean"] {
        let with = |ceiling| with(ceiling).replace("mean", argument);
        let (fair, place) = (with_zero(FAIR), &rounds_of(0));
        fair.not_slow(&with("5"), place, "the weight is too large: 5 >= n fails");
        fair.not_slow(&with("n - 1"), place, "the ceiling is negative: n - 1 >= 0 fails");
    }
}

#[test]
fn a_counter_that_is_doubled_or_lost_has_no_ceiling() {
    // It keeps its mean, but a run has two rounds on average.
    let system = with_zero("f(x, y) -> 1/2 : f(c(x, x), y) || 1/2 : o");
    let with = |argument: &str| {
        format!(
            "{argument} from 0(n) | layer L: c(x, x)
            level 0: f(L^[n](o), o) | weight 2^n
                rule 0; copy 0(n + 1); leaf; leaf"
        )
    };
    for (argument, reason) in [
        ("mean", "the ceiling rises by more than the cost: 1 >= 2^n fails"),
        ("square", "the change is not bounded: 1 >= 2^n fails"),
        ("drift", "the change is not bounded: 1 >= 2^n fails"),
        ("escape", "the weight is too large: 1 >= 2^n fails"),
    ] {
        system.not_slow(&with(argument), &rounds_of(0), reason);
    }
    let unary = with_zero("f(x, y) -> 1/2 : f(s(x), y) || 1/2 : o");
    let growth = forged(&with("growth"), "c(x, x)", "s(x)");
    unary.not_slow(&growth, &rounds_of(0), "the ceiling rises by more than the cost...");
}

#[test]
fn a_negative_weight_does_not_hide_a_rise() {
    // The weight keeps its mean, but a run has two rounds on average.
    let system = with_zero("f(x) -> 1/2 : c(f(s(x)), g(x)) || 1/2 : o");
    let with = |ceiling: &str| {
        format!(
            "mean from 0(n)
            level 0: f(s^[n](o)) | weight 4^n
                rule 0; copy 0(n + 1) at 0; copy 1(n) at 1; leaf; leaf
            level 0: g(s^[n](o)) | weight -2*4^n | ceiling {ceiling}
                leaf"
        )
    };
    system.not_slow(&with("0"), &rounds_of(0), "the ceiling rises by more than the cost...");
    system.not_slow(&with("-3*4^n"), &rounds_of(1), "the ceiling is negative...");
}

#[test]
fn a_square_needs_one_walk_that_does_not_rise() {
    let (place, square) = (&rounds_of(0), forged(WALK, "mean", "square"));
    let square = forged(&square, "weight n", "weight n | ceiling n + 1");
    with_zero(FAIR).is_slow("Non-SAST", &square);
    with_zero(RISING).not_slow(
        &square,
        place,
        "the ceiling rises in the mean: n + 2 >= n + 7/3 fails",
    );
    let with = |honest, forgery| forged(QUADRANT, honest, forgery);
    let walks = with_zero(TWO_WALKS);
    walks.not_slow(&with("n + m |", "n |"), place, "the weight is too large: n*n >= n*m fails");
    walks.not_slow(&with("n + m |", "2*n + m |"), place, "the change is not bounded: 1 >= 2 fails");
    let process = "square from 0 | level 0: a | weight 1 | rule 0; copy 0 at 0; copy 0 at 1; leaf";
    system("a -> c(a, a)").not_slow(process, place, "a leaf does not have exactly one copy");
}

#[test]
fn a_drift_gains_by_bounded_steps() {
    let (place, drift) = (&rounds_of(0), forged(WALK, "mean", "drift"));
    with_zero(RISING).is_slow("Non-AST", &drift);
    with_zero(FAIR).not_slow(&drift, place, "the gain 0 is not positive");
    let steep = forged(&drift, "weight n", "weight 2*n");
    with_zero(RISING).not_slow(&steep, place, "the change is not bounded: 1 >= 2 fails");
}

#[test]
fn a_drift_neither_crashes_nor_fades() {
    let crashing = with_zero("f(x) -> 1/2 : o || 1/2 : f(s(x))");
    let text = "
        drift from 0(1)
        level 0: f(s^[n](o)) | weight 3^n
            rule 0; leaf; copy 0(n + 1); leaf";
    crashing.not_slow(text, &rounds_of(0), "the change is not bounded: 1 >= 3^n fails");
    let text = "
        drift from 0(1)
        level 0: f(s^[n](o)) | weight 1 - 1/2^n
            rule 0; copy 0(n + 1); leaf";
    let reason = "the gain 1/2*1/2^n is not positive";
    with_zero("f(x) -> f(s(x))").not_slow(text, &rounds_of(0), reason);
}

#[test]
fn an_escape_has_one_copy_of_weight_at_most_1() {
    let place = &rounds_of(0);
    let critical = endless("a", "rule 0; copy 0 at 0; copy 0 at 1; leaf; leaf");
    system("a -> 1/2 : c(a, a) || 1/2 : o").not_slow(&critical, place, "a leaf has several copies");
    let walk = forged(WALK, "mean", "escape");
    with_zero(FAIR).not_slow(&walk, place, "the weight is too large: 1 >= n fails");
    let bolder = forged(ESCAPE, "1 - 2*1/2^n", "1 - 1/2^n");
    with_zero(FADING).not_slow(&bolder, place, "the weight is not kept...");
}

#[test]
fn powers_are_compared_for_all_values() {
    let is_below = |small: &str, large: &str| {
        let state = format!("level 1: f(s^[n+m](o)) | weight 0 | ceiling {large} - {small} | leaf");
        let certificate =
            with_zero(COUNTDOWN).at_least("Omega(n^1)", &format!("{LINEAR} | {state}"));
        let verdict = with_certificate(&certificate, |read| surely_check::check(&read));
        verdict.inspect_err(|no| assert!(no.reason.starts_with("the ceiling is negative"))).is_ok()
    };
    for (small, large) in
        [("n", "2^n - 1"), ("1/2^n", "1"), ("1/2^n*1/2^m", "1/2^m"), ("1^n", "1^n")]
    {
        assert!(is_below(small, large), "{small} <= {large}");
    }
    for (small, large) in [
        ("2", "2^n"),
        ("n", "3/2^n - 1"),
        ("n*n", "2^n"),
        ("2^n", "1000*n + 1000"),
        ("1/1000", "1/2^n"),
        ("1/2^n", "1/2^m"),
        ("1/2^n", "1/2^n*1/2^n"),
        ("1/2^n", "99/100"),
        ("n", "1^n"),
    ] {
        assert!(!is_below(small, large), "{small} <= {large}");
    }
}

#[test]
fn the_trace_shows_the_slow_inputs_and_the_rounds() {
    let certificate = system(CLIMB).at_least("Omega(n^2)", CLIMBING);
    let trees = with_certificate(&certificate, |read| surely_check::explain(&read)).unwrap().trees;
    assert_eq!(trees.len(), 3);
    assert!(trees[0].title.contains("up(o, s^n(o))"), "{}", trees[0].title);
    assert!(trees[1].title.contains("lt(s^n(o), s(s^{n+m}(o)))"), "{}", trees[1].title);
    assert!(trees[2].lines.iter().any(|line| line.contains("up(s(s^n(o)), s(s^{n+m}(o)))")));
}
