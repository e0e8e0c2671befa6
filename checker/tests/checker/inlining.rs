//! The rule `inlining`, and systems that look AST once a call is inlined. Each of those has a
//! disproof, so every proof is false.

use serde_json::Value;

use crate::support::*;

const TOSS: &str = "toss -> 1/2 : heads || 1/2 : tails";
const FIRST: &str = "proof[0] (inlining)";
const THREE: &str = "leaf 0 at 0, 0 at 1, 0 at 2";

/// Asserts that `tree` from `term` disproves AST, and that the subterm at `position` in the first
/// call of the last rule cannot be inlined: not for AST, and not by way of SAST for `reason`.
#[track_caller]
fn assert_trap(rules: &[&str], (term, tree): (&str, &str), position: &[usize], reason: &str) {
    let system = system(&rules.join("  ")).all().termination();
    system.refuted("Non-AST", &disproof(term, "leaf 0", &[state(term, "1", tree)]));
    let (proof, at) = ([adps(), narrow(rules.len() - 1, 0, position)], "proof[1] (narrowing)");
    system.rejects("AST", &proof, at, "narrowing does not keep the real chains");
    system.rejects("SAST", &proof, at, reason);
    let (proof, at) = ([adps(), remove_probabilities()], "proof[1] (probability-removal)");
    system.rejects("AST", &proof, at, &format!("the rule {TOSS} is probabilistic"));
}

/// Asserts that `inlining` refuses a position in the first branch of the last rule.
#[track_caller]
fn assert_not_inlined(rules: &[&str], position: &[usize], reason: &str) {
    let system = system(&rules.join("  ")).termination();
    for claim in ["AST", "SAST"] {
        system.rejects(claim, &[inline(rules.len() - 1, 0, position)], FIRST, reason);
    }
}

/// Asserts which rule is the first counted one after some steps.
#[track_caller]
fn assert_leaves(rules: &str, proof: &[Value], rule: &str) {
    system(rules).rejects("O(1)", proof, END, &format!("{rule} is still counted"));
}

#[test]
fn a_branch_gives_way_to_one_for_each_outcome() {
    let rules = "f(x) -> 1/4 : a || 1/2 : c(g(s(x)), x) || 1/4 : b  g(y) -> 1/3 : y || 2/3 : s(y)";
    let new = "f(x0) -> 1/4 : a || 1/6 : c(s(x0), x0) || 1/3 : c(s(s(x0)), x0) || 1/4 : b";
    assert_leaves(rules, &[inline(0, 1, &[0])], new);
}

#[test]
fn the_whole_branch_may_be_inlined() {
    assert_leaves("f(x) -> g(x, a)  g(x, y) -> c(y, x)", &[inline(0, 0, &[])], "f(x0) -> c(a, x0)");
}

#[test]
fn a_rule_may_be_inlined_into_itself() {
    let rule = "f(x) -> 1/2 : f(s(x)) || 1/2 : x";
    let new = "f(x0) -> 1/4 : f(s(s(x0))) || 1/4 : s(x0) || 1/2 : x0";
    assert_leaves(rule, &[inline(0, 0, &[])], new);
    system(rule).proves("O(1)", &[inline(0, 0, &[]), adps(), pair("f# = 2", &[0])]);
}

#[test]
fn the_host_is_free_only_if_both_rules_are() {
    assert_leaves("f ->= g  g -> f", &[inline(0, 0, &[])], "f -> f");
    assert_leaves("f -> g  g ->= f", &[inline(0, 0, &[])], "f -> f");
    system("f ->= g  g ->= f").proves("O(1)", &[inline(0, 0, &[])]);
}

#[test]
fn a_counted_step_does_not_vanish_in_a_free_loop() {
    let proof = [inline(0, 0, &[]), adps(), pair("g# = 1", &[1])];
    system("f ->= g  g -> f").rejects("O(1)", &proof, END, "f# -> [f#] is still counted");
}

#[test]
fn a_coin_in_an_argument_becomes_two_branches() {
    let rules = "f(s(x)) -> f(move(x))  move(x) -> 1/2 : x || 1/2 : s(s(x))";
    let proof = [inline(0, 0, &[0]), adps(), pair("s = x + 1; f# = x; move# = 1", &[0, 1])];
    system(rules).termination().proves("AST", &proof);
    system(rules).termination().all().proves("AST", &proof);
    let rising = system(&rules.replace("1/2 : x || 1/2", "1/3 : x || 2/3")).termination();
    let reason = "ADP 0 does not decrease weakly: x0 + 1 >= x0 + 4/3 fails";
    rising.rejects("AST", &proof, "proof[2] (reduction-pair)", reason);
}

#[test]
fn rewriting_is_innermost() {
    let (system, proof) = (system("f ->= d(g)  d(x) ->= c(x, x)  g ->= a"), [inline(0, 0, &[0])]);
    system.proves("O(1)", &proof);
    system.full().rejects("O(1)", &proof, FIRST, "inlining needs innermost rewriting");
}

#[test]
fn the_state_is_a_system() {
    let reason = "the rule applies to a rewrite system, not to ADPs";
    let proof = [adps(), inline(0, 0, &[])];
    system("f ->= f").rejects("O(1)", &proof, "proof[1] (inlining)", reason);
}

#[test]
fn the_subterm_exists() {
    let system = system("f(x) ->= s(f(x))");
    system.proves("O(1)", &[inline(0, 0, &[0])]);
    system.rejects("O(1)", &[inline(1, 0, &[0])], FIRST, "there is no rule 1");
    system.rejects("O(1)", &[inline(0, 1, &[0])], FIRST, "there is no branch 1");
    system.rejects("O(1)", &[inline(0, 0, &[1])], FIRST, "there is no argument 1");
}

#[test]
fn the_subterm_is_a_redex_in_every_instance() {
    let rules = |argument| format!("f(x, y) ->= c(p({argument}))  p(d(x, x)) ->= a");
    system(&rules("d(y, y)")).proves("O(1)", &[inline(0, 0, &[0])]);
    for (argument, position, reason) in [
        ("x", &[0][..], "p(x0) may be stuck"),
        ("d(x, y)", &[0], "p(d(x0, x1)) may be stuck"),
        ("a", &[0], "p(a) may be stuck"),
        ("x", &[], "an argument of c(p(x0)) may be reducible"),
        ("x", &[0, 0], "x0 may be stuck"),
    ] {
        system(&rules(argument)).rejects("O(1)", &[inline(0, 0, position)], FIRST, reason);
    }
}

#[test]
fn a_rule_for_only_some_instances_is_a_choice() {
    let rules = |argument| format!("f(x) ->= p({argument})  p(x) ->= a  p(o) ->= b");
    let proof = [inline(0, 0, &[])];
    system(&rules("s(x)")).proves("O(1)", &proof);
    let reason = "the scheduler has a choice of rules for p(x0)";
    system(&rules("x")).rejects("O(1)", &proof, FIRST, reason);
}

#[test]
fn a_copied_coin_is_tossed_once() {
    // Two tosses would go on with probability 1/4.
    let call = "f(copy(toss))";
    let last = format!("f(p(heads, heads)) -> c({call}, {call}, {call})");
    let tree = format!("rule 0 at 0.0; rule 1 at 0; rule 2; {THREE}; leaf");
    let reason = "an argument of copy(toss) may be reducible";
    let rules = [TOSS, "copy(x) -> p(x, x)", &last];
    assert_trap(&rules, (call, &tree), &[0], reason);
    assert_not_inlined(&rules, &[0, 0], reason);
}

#[test]
fn equal_calls_have_unequal_results() {
    // `same(toss, toss)` matches its rule, but gets stuck half of the time.
    let call = "f(same(toss, toss))";
    let last = format!("f(same(x, y)) -> c({call}, {call}, {call})");
    let tree = format!(
        "rule 0 at 0.0; rule 0 at 0.1; leaf; rule 2; {THREE}; rule 0 at 0.1; rule 2; {THREE}; leaf"
    );
    let reason = "an argument of same(toss, toss) may be reducible";
    let rules = [TOSS, "same(x, x) -> yes", &last];
    assert_trap(&rules, (call, &tree), &[0], reason);
    assert_not_inlined(&rules, &[0, 0], reason);
}

const GUESS: [&str; 5] = [
    TOSS,
    "guess -> heads",
    "guess -> tails",
    "f(heads, heads) -> f(toss, guess)",
    "f(tails, tails) -> f(toss, guess)",
];
const RIGHT: (&str, &str) =
    ("f(toss, guess)", "rule 0 at 0; rule 1 at 1; rule 3; leaf 0; rule 2 at 1; rule 4; leaf 0");

#[test]
fn the_scheduler_guesses_after_the_toss() {
    assert_trap(&GUESS, RIGHT, &[1], "the scheduler has a choice of rules for guess");
    assert_trap(&GUESS, RIGHT, &[0], "the rule for toss is probabilistic");
    assert_not_inlined(&GUESS, &[1], "the scheduler has a choice of rules for guess");
}

#[test]
fn one_of_two_rules_is_not_inlined_alone() {
    let system = system(&GUESS.join("  ")).termination();
    let proof = [adps(), usable(&[0, 1]), narrow(4, 0, &[1])];
    for claim in ["AST", "SAST"] {
        system.rejects(
            claim,
            &proof,
            "proof[1] (usable-rules)",
            "rule 2, guess -> tails, is usable...",
        );
    }
}
