//! Joint bounds and named values in a reduction pair.

use serde_json::Value;

use crate::guards::{COMPARES, LESS};
use crate::support::*;

const PAIR: &str = "proof[1] (reduction-pair)";

/// Rules 3 to 11, after those of `lt`.
const QUICKSORT: &str = "
    low(x, nil) -> nil   low(x, cons(y, z)) -> keep(lt(y, x), y, low(x, z))
    high(x, nil) -> nil  high(x, cons(y, z)) -> skip(lt(y, x), y, high(x, z))
    keep(yes, y, z) -> cons(y, z)  keep(no, y, z) -> z
    skip(yes, y, z) -> z           skip(no, y, z) -> cons(y, z)
    sort(cons(x, y)) -> node(sort(low(x, y)), x, sort(high(x, y)))";

fn sorting() -> [Value; 2] {
    let lengths = "z/x3.0 z/x4.0 . . .";
    let text = format!(
        "{COMPARES}; cons = y + 1; low <=! y; high <=! y;
         keep <=! z + [x >= 1]; skip <=! z + [0 >= x];
         joint low high at 0 sharing 0 0 1 1: y;
         cases joint 0 4 6 naming 0 5 13: y/x {lengths} {lengths};
         keep# = 1; skip# = 1; low# = 2*y + 1; high# = 2*y + 1; sort# = 3*x*x;
         cases adp 11 naming 0 1 8: y/z y/x3.0 . . ."
    );
    [adps(), pair(&text, &Vec::from_iter(3..=11))]
}

#[test]
fn quicksort_is_quadratic() {
    system(&format!("{LESS} {QUICKSORT}")).proves("O(n^2)", &sorting());
    // An element that equals the pivot goes to both sides.
    let both = QUICKSORT.replace("keep(lt(y, x)", "keep(lt(x, y)");
    let reason = "joint bound 0 on the rules 4 and 6, for ...";
    system(&format!("{LESS} {both}")).rejects("FINITE", &sorting(), PAIR, reason);
}

/// Deals a number out to two sides, and recurses on both.
const HALVES: &str = "left(s(x)) -> s(right(x))  right(s(x)) -> left(x)
                      f(s(x)) -> c(f(left(x)), f(right(x)))";
const DEALT: &str = "s = x + 1; left <=! x; right <=! x; left# = x; right# = x; f# = 3*x*x;
                     joint left right at 0 sharing 0 0: x;
                     cases joint 0 0 1 naming 0 3 1: x/y x/z . . .;
                     cases adp 2 naming 0 1 6: x/y x/z . . .";

fn dealing(interpretation: &str) -> [Value; 2] {
    [adps(), pair(interpretation, &[0, 1, 2])]
}

/// Asserts that the proof for `HALVES` fails once a part of its interpretation is replaced.
#[track_caller]
fn assert_forged(honest: &str, forged: &str, reason: &str) {
    assert!(DEALT.contains(honest), "{honest}");
    system(HALVES).rejects("FINITE", &dealing(&DEALT.replace(honest, forged)), PAIR, reason);
}

#[test]
fn two_halves_make_a_whole() {
    system(HALVES).proves("O(n^2)", &dealing(DEALT));
    let reason = "ADP 2 does not decrease strictly: 3*x0*x0 + 6*x0 + 3 > 6*x0*x0 + 2*x0 fails";
    assert_forged("cases adp 2 naming 0 1 6: x/y x/z . . .", "", reason);
}

#[test]
fn a_joint_bound_may_have_atoms() {
    let bound = |bound| DEALT.replace("0 0: x;", &format!("0 0: {bound};"));
    system(HALVES).proves("O(n^2)", &dealing(&bound("(x over 0)")));
    assert_forged("0 0: x;", "0 0: x*[x >= 2];", "joint bound 0 on the rules 0 and 1, for ...");
}

#[test]
fn the_two_calls_choose_their_rules_on_their_own() {
    // Rules 0 and 1 deal to the left, 3 and 4 to the right. Rules 0 and 4 deal to both sides.
    let rules = format!("{HALVES}  left(s(x)) -> right(x)  right(s(x)) -> s(left(x))");
    let cases = "cases joint 0 0 4 naming 0 4 1: x/y x/z . . .";
    let reason = "joint bound 0 on the rules 0 and 4, for x0 := x0 + x1 + x2 does not decrease \
                  weakly: x0 + x1 + x2 + 1 >= x1 + x2 + 2 fails";
    system(&rules).rejects("FINITE", &dealing(&format!("{DEALT}; {cases}")), PAIR, reason);
}

#[test]
fn the_two_calls_toss_their_coins_on_their_own() {
    let proof = [adps(), pair("a = 1; joint g h at 0 sharing: 1", &[])];
    let with = |last| system(&format!("g ->= 1/2 : a || 1/2 : o  h ->= 1/2 : o || 1/2 : {last}"));
    with("o").proves("O(1)", &proof);
    let reason = "joint bound 0 on the rules 0 and 1 does not decrease weakly: 1 >= 2 fails";
    with("a").rejects("O(1)", &proof, PAIR, reason);
}

#[test]
fn rules_are_paired_where_their_shared_arguments_unify() {
    let system = system("g(yes) ->= a  h(no) ->= a");
    let proof = |shared| [adps(), pair(&format!("a = 1; joint g h at 0 sharing {shared}: 1"), &[])];
    system.proves("O(1)", &proof("0 0"));
    let reason = "joint bound 0 on the rules 0 and 1 does not decrease weakly: 1 >= 2 fails";
    system.rejects("O(1)", &proof(""), PAIR, reason);
}

#[test]
fn arguments_that_are_not_shared_are_independent() {
    let system = system("g(x) ->= x");
    let proof = |bound| [adps(), pair(&format!("joint g g at 0 sharing: {bound}"), &[])];
    system.proves("O(1)", &proof("x + y"));
    let reason =
        "joint bound 0 on the rules 0 and 0 does not decrease weakly: 2*x0 >= x0 + x1 fails";
    system.rejects("O(1)", &proof("2*x"), PAIR, reason);
}

#[test]
fn a_stuck_call_adds_nothing() {
    assert_forged("left <=! x", "left <=! x; left = x", "left has a joint bound, but also data");
    assert_forged(
        "right <=! x",
        "right <=! x; right = x",
        "right has a joint bound, but also data",
    );
}

#[test]
fn a_joint_bound_says_nothing_if_one_call_is_stuck() {
    // No two rules unify, so the bound 0 holds. But `right(s(x))` is stuck, and `f` loops.
    let rules = "f(s(x)) -> c(f(left(s(x))), right(s(x)))  left(s(x)) ->= s(x)  right(o) ->= o";
    let text = "s = x + 1; left <=! x; right <=! 0; f# = x; joint left right at 0 sharing 0 0: 0;
                cases adp 0 naming 0 1 7: y . .";
    let reason = "ADP 0, for x1 := x1 + 1 does not decrease strictly: x0 + 1 > x1 + 1 fails";
    system(rules).rejects("FINITE", &[adps(), pair(text, &[0])], PAIR, reason);
}

#[test]
fn a_case_is_excluded_only_if_the_sum_exceeds_the_bound_in_all_of_it() {
    // In the first case of `y/x`, the left half may be all of `x`.
    let reason = "ADP 2, for x1 := x0 + x1 does not decrease strictly...";
    assert_forged("0 1 6: x/y x/z . . .", "0 1 6: y/x . .", reason);
}

#[test]
fn a_joint_bound_reads_sure_values() {
    let system = system("g ->= coin  coin ->= 1/2 : o || 1/2 : a");
    let proof = |coin| [adps(), pair(&format!("a = 1; {coin}; joint g g at 0 sharing: 2"), &[])];
    system.proves("O(1)", &proof("coin <=! 1"));
    system.rejects("O(1)", &proof("coin <= 1/2"), PAIR, "joint bound 0 reads a random value");
    system.rejects("O(1)", &proof(""), PAIR, "coordinate 0 of coin is read, but has no bound");
}

#[test]
fn a_named_call_has_sure_bounds() {
    let reason = "a named call has no sure bound";
    assert_forged("left <=! x; right <=! x", "left <= x; right <= x", reason);
    assert_forged("left <=! x; right <=! x", "", reason);
    // Here only the joint bound reads the random argument.
    let system = system("f ->= g(coin)  g(x) ->= o  coin ->= o");
    let proof = |coin| {
        let text =
            format!("{coin}; g <=! 0; joint g g at 0 sharing: x; cases adp 0 naming 0 0 0: .");
        [adps(), pair(&text, &[])]
    };
    system.proves("O(1)", &proof("coin <=! 0"));
    system.rejects("O(1)", &proof("coin <= 0"), PAIR, reason);
}

#[test]
fn the_named_terms_are_the_calls_of_the_bound() {
    let reason = |terms| format!("{terms} are not the calls of their joint bound");
    assert_forged("0 1 6", "0 6 1", &reason("right(x0) and left(x0)"));
    assert_forged("0 1 6", "0 1 2", &reason("left(x0) and x0"));
}

#[test]
fn the_shared_arguments_are_the_same_normal_form() {
    let rejects = |calls: &str, reason| {
        let rules =
            HALVES.replace("f(left(x)), f(right(x))", calls) + "  coin -> 1/2 : o || 1/2 : s(o)";
        system(&rules).rejects("FINITE", &dealing(&DEALT.replace("0 1 6", "0 1 7")), PAIR, reason);
    };
    rejects("f(left(o)), f(s(right(x)))", "left(o) and right(x0) differ in a shared argument");
    rejects(
        "f(left(coin)), f(right(coin))",
        "left(coin) and right(coin) share an argument with a call",
    );
}

#[test]
fn a_joint_bound_serves_certain_but_not_almost_sure_termination() {
    let system = system(HALVES).termination();
    system.rejects("AST", &dealing(DEALT), PAIR, "a joint bound says nothing during a run");
    let step = pair(
        "s = x + 1; left <=! x; right <=! x; joint left right at 0 sharing 0 0: 2*x;
                     left# = x; right# = x; f# = x",
        &[0, 1, 2, 3, 4, 5],
    );
    system.proves("AST", &[adps(), remove_probabilities(), step]);
}

#[test]
fn the_indices_exist() {
    assert_forged("naming 0 1 6", "naming 1 1 6", "there is no joint bound 1");
    assert_forged("naming 0 1 6", "naming 0 1 10", "there is no subterm 10");
    assert_forged("joint left right", "joint left @9", "there is no symbol 9");
    assert_forged("at 0", "at 1", "there is no coordinate 1");
    assert_forged("0 0: x;", "0 0: z;", "there is no argument 2");
    for shared in ["sharing 1 0", "sharing 0 1"] {
        assert_forged(
            "sharing 0 0",
            shared,
            "a joint bound shares an argument that does not exist",
        );
    }
}
