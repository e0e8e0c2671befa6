//! Systems that tempt a prover into a false proof, with that proof.

use serde_json::Value;

use crate::support::*;

const PAIR: &str = "proof[1] (reduction-pair)";
const GRAPH: &str = "proof[1] (dependency-graph)";
const DIRECT: &str = "proof[0] (direct-interpretation)";
const INNERMOST: &str = "proof[0] (to-innermost)";
const NARROWING: &str = "proof[1] (narrowing)";
const INSTANTIATION: &str = "proof[1] (rule-overlap-instantiation)";

/// Asserts that an ADP is refused as strict, because this inequality fails.
#[track_caller]
fn assert_not_strict(system: &System, interpretation: &str, adp: usize, inequality: &str) {
    let reason = format!("ADP {adp} does not decrease strictly: {inequality} fails");
    system.rejects("FINITE", &[adps(), pair(interpretation, &[adp])], PAIR, &reason);
}

#[test]
fn a_process_is_critical_or_not_by_exact_arithmetic() {
    let third = 10_u128.pow(25);
    let cell = |split: u128| {
        system(&format!("cell -> {split} : three(cell, cell, cell) || {} : dead", 2 * third))
    };
    let proof = [adps(), pair("cell# = 1", &[0])];
    cell(third - 1).proves("O(1)", &proof);
    assert_not_strict(&cell(third), "cell# = 1", 0, "1 > 1");
    let mean = format!("1 > {}/{}", 3 * third + 3, 3 * third + 1);
    assert_not_strict(&cell(third + 1), "cell# = 1", 0, &mean);
}

#[test]
fn a_rare_exit_is_an_exit_but_a_vanishing_one_is_not() {
    let proof = [adps(), pair("wait# = 1", &[0])];
    system(&format!("wait -> 1 : done || {} : wait", "7".repeat(60))).proves("O(1)", &proof);
    // Level k is left with probability 3^-k.
    let levels = system(
        "level(x) -> climb(x, up(x))  climb(up(x), y) -> 2/3 : level(y) || 1/3 : climb(x, y)
         climb(top, y) -> top",
    );
    assert_not_strict(&levels, "level# = 1; climb# = 1", 1, "1 > 1");
    let forged = [adps(), pair("up = x + 1; level# = x; climb# = x", &[1])];
    let reason = "ADP 1 does not decrease strictly: x0 + 1 > 1/3*x0 + 2/3*x1 fails";
    levels.rejects("FINITE", &forged, PAIR, reason);
}

#[test]
fn equal_calls_branches_and_rules_all_count() {
    let calls = system("fork(n(x)) -> three(fork(x), fork(x), fork(x))");
    assert_not_strict(&calls, "n = x + 1; fork# = x", 0, "x0 + 1 > 3*x0");
    calls.proves("EXP", &[adps(), pair("n = 3*x + 1; fork# = x", &[0])]);
    calls.proves("EXP", &[adps(), pair("n = x + x + x + 1; fork# = x", &[0])]);

    let branches = system("bud -> 1 : two(bud, bud) || 1 : two(bud, bud) || 1 : leaf");
    assert_not_strict(&branches, "bud# = 1", 0, "1 > 4/3");
    let reason = "the rule bud -> 1/3 : two(bud, bud) || 1/3 : two(bud, bud) || 1/3 : leaf \
                  does not decrease strictly: 1 > 4/3 fails";
    branches.rejects("FINITE", &[direct("bud = 1; leaf = 0; two = x + y")], DIRECT, reason);

    let rules = system(&"try -> 2/3 : try || 1/3 : ok  ".repeat(2));
    rules.proves("O(1)", &[adps(), pair("try# = 1", &[0, 1])]);
    let reason = "try# -> 2/3 : [try#] || 1/3 : [] is still counted";
    rules.rejects("O(1)", &[adps(), pair("try# = 1", &[0])], END, reason);
}

#[test]
fn a_choice_of_rules_is_no_coin() {
    let system = system("poll -> poll  poll -> 1/5 : poll || 4/5 : idle");
    assert_not_strict(&system, "poll# = 1", 0, "1 > 1");
    let forged = [adps(), pair("poll# = 1", &[1])];
    system.rejects("O(1)", &forged, END, "poll# -> [poll#] is still counted");
    let forged = [adps(), pair("poll# = 1", &[1]), graph("[[[1]], [[0, 1]]]", &[], &[0])];
    let reason = "the edge from the call poll# to ADP 0, poll#, is missing";
    system.rejects("O(1)", &forged, "proof[2] (dependency-graph)", reason);
}

/// `boost(s(o))` has the mean 2 and no second moment. `row(n)` takes n steps.
fn boosted(rules: &str, interpretation: &str, boost: &str) -> (System, [Value; 2]) {
    let system = system(&format!(
        "{rules}  row(s(x)) -> row(x)  boost(x) -> 2/3 : x || 1/3 : boost(twice(x))
         twice(o) -> o  twice(s(x)) -> s(s(twice(x)))"
    ));
    let interpretation = format!(
        "{interpretation}; s = x + 1; go# = 11; row# = x; boost {boost} 2*x; boost# = x + 1;
         twice <=! 2*x; twice# = x + 1"
    );
    let strict = Vec::from_iter(0..rules.matches("->").count() + 4);
    (system, [adps(), pair(&interpretation, &strict)])
}

#[test]
fn a_finite_mean_does_not_bound_a_square() {
    let with = |call: &str, boost: &str| {
        let rules = format!("go -> {call}(boost(s(o)))  area(s(x)) -> two(area(x), row(x))");
        boosted(&rules, "area# = x*x", boost)
    };
    let (system, proof) = with("row", "<=");
    system.proves("O(n^2)", &proof);
    let (system, proof) = with("area", "<=");
    system.rejects("FINITE", &proof, PAIR, "area(boost(s(o))) is not linear in a random argument");
    let (system, proof) = with("area", "<=!");
    let reason = "the rule boost(x0) -> 2/3 : x0 || 1/3 : boost(twice(x0)) does not decrease \
                  weakly: 2*x0 >= 4*x0 fails";
    system.rejects("FINITE", &proof, PAIR, reason);
}

#[test]
fn a_copied_random_value_is_not_two_independent_ones() {
    let with = |call: &str, own: &str| {
        let rules =
            format!("go -> {call}  own(x) -> grid(x, x)  grid(s(x), y) -> two(row(y), grid(x, y))");
        boosted(&rules, &format!("grid# = x*y + x; own# = {own}"), "<=")
    };
    let (system, proof) = with("grid(boost(s(o)), boost(s(o)))", "x*x + x + 1");
    system.proves("O(n^2)", &proof);
    let (system, proof) = with("own(boost(s(o)))", "x*x + x + 1");
    system.rejects("FINITE", &proof, PAIR, "own(boost(s(o))) is not linear in a random argument");
    let inlined = [adps(), narrow(0, 0, &[0])];
    system.rejects("FINITE", &inlined, NARROWING, "the rule for boost(s(o)) is probabilistic");
    let (system, proof) = with("own(boost(s(o)))", "3*x + 1");
    let reason = "ADP 1 does not decrease strictly: 3*x0 + 1 > x0*x0 + x0 fails";
    system.rejects("FINITE", &proof, PAIR, reason);
}

#[test]
fn one_child_in_expectation_is_not_constant() {
    let system = system("dig(fork(x, y, z)) -> 1/3 : all(dig(x), dig(y), dig(z)) || 2/3 : rest");
    assert_not_strict(&system, "dig# = 1", 0, "1 > 1");
    system.proves("O(n^1)", &[adps(), pair("fork = 1/3*x + 1/3*y + 1/3*z + 1; dig# = x", &[0])]);
}

#[test]
fn a_cycle_that_calls_a_cycle_multiplies() {
    let system = system("scan(n(x)) -> scan(x)  each(n(x)) -> two(each(x), scan(n(x)))");
    let proof = |members: &[usize], inner: &str| {
        let outer = group(&[1], &[pair("n = x + 1; each# = x", &[0])]);
        let inner = group(members, &[pair(&format!("n = x + 1; scan# = x; {inner}"), &[0])]);
        [adps(), graph("[[[0]], [[1], [0]]]", &[outer, inner], &[])]
    };
    system.proves("O(n^2)", &proof(&[0, 1], "each# = x*x"));
    system.rejects("O(n^1)", &proof(&[0], ""), GRAPH, "the group of ADP 0 lacks its predecessor 1");
    let at = "proof[1].groups[1].proof[0] (reduction-pair)";
    let reason = "ADP 1 does not decrease weakly: x0 + 1 >= 2*x0 + 1 fails";
    system.rejects("O(n^1)", &proof(&[0, 1], "each# = x"), at, reason);
}

#[test]
fn a_size_reaches_the_next_cycle() {
    let system = system(
        "go(x) -> drain(blow(x))  drain(n(x)) -> drain(x)
         blow(n(x)) ->= thrice(n(blow(x)))  thrice(n(x)) ->= n(n(n(thrice(x))))",
    );
    let proof = |results: &str| {
        [adps(), pair(&format!("n = x + 1; drain# = x; go# = x + 1; {results}"), &[0, 1])]
    };
    for (results, reason) in [
        ("", "coordinate 0 of blow(x0) is read, but has no bound"),
        ("blow <= x", "coordinate 0 of thrice(n(blow(x0))) is read, but has no bound"),
        ("blow <= x; thrice <= x", "the rule thrice(n(x0)) ->= n(n(n(thrice(x0)))) does not ..."),
        ("blow <= x; thrice <= 3*x", "the rule blow(n(x0)) ->= thrice(n(blow(x0))) does not ..."),
    ] {
        system.rejects("O(n^1)", &proof(results), PAIR, reason);
    }
    let edges = "[[[1], [2]], [[1]], [[3], [2]], [[3]]]";
    let alone = [adps(), graph(edges, &[group(&[1], &[])], &[0])];
    system.rejects("O(n^1)", &alone, GRAPH, "the group of ADP 1 lacks its predecessor 0");
}

#[test]
fn nested_calls_compound() {
    let rules = "thrice(n(x)) -> n(n(n(thrice(x))))";
    let proof = |result: &str| [adps(), pair(&format!("n = x + 1; thrice# = x; {result}"), &[0])];
    system(rules).proves("O(n^1)", &proof(""));
    let reason = "start terms may hold thrice, whose coordinate 0 has no bound";
    system(rules).all().rejects("O(n^2)", &proof(""), PAIR, reason);
    system(rules).all().proves("EXP", &proof("thrice <= 3*x"));
    system(rules).full().all().proves("EXP", &[direct("n = x + 1; thrice = 4*x")]);
}

#[test]
fn an_unused_symbol_holds_many_redexes() {
    let system = || system("on -> 1/2 : on || 1/2 : off").with("(row 3)");
    let proof = [adps(), pair("on# = 1", &[0])];
    system().proves("O(1)", &proof);
    system().all().proves("O(n^1)", &proof);
    system().all().full().proves("O(n^1)", &[direct("on = 1; off = 0; row = x + y + z")]);
    let forged = [direct("on = 1; off = 0; row = 0")];
    system().all().rejects("O(1)", &forged, DIRECT, "row is not strictly monotone in argument 0");
}

#[test]
fn a_free_predecessor_may_run_often() {
    let system = system("tree(tip) -> done  tree(n(x)) ->= three(tree(x), tree(x), tree(x))");
    let edges = "[[], [[0, 1], [0, 1], [0, 1]]]";
    let reason = "ADP 0 has the free predecessor 1";
    system.rejects("O(1)", &[adps(), graph(edges, &[], &[0])], GRAPH, reason);
    let reason = "ADP 1 does not decrease weakly: 1 >= 3 fails";
    system.rejects("O(1)", &[adps(), pair("tree# = 1", &[0])], PAIR, reason);
    system.proves("EXP", &[adps(), pair("tip = 1; n = 3*x; tree# = x", &[0])]);
}

#[test]
fn a_free_rule_may_refill_a_counter() {
    let system = system("burn(fuel(x)) -> burn(x)  burn(empty) ->= burn(fuel(fuel(empty)))");
    let size = pair("fuel = x + 1; burn# = x", &[0]);
    let reason = "ADP 1 does not decrease weakly: 0 >= 2 fails";
    system.rejects("O(n^1)", &[adps(), size.clone()], PAIR, reason);
    let alone = [adps(), graph("[[[0, 1]], [[0]]]", &[group(&[0], &[size])], &[])];
    system.rejects("O(n^1)", &alone, GRAPH, "the group of ADP 0 lacks its predecessor 1");
}

#[test]
fn an_edge_may_need_the_evaluation_of_arguments() {
    let one = system("knock(s(open)) -> knock(s(key))  key -> open");
    let reason = "the edge from the call knock#(s(key)) to ADP 0, knock#(s(open)), is missing";
    one.rejects("O(1)", &[adps(), graph("[[[], [1]], []]", &[], &[0, 1])], GRAPH, reason);
    let equal = system("tie(x, s(x)) -> tie(home, s(away))  home -> nil  away -> nil");
    let forged = [adps(), graph("[[[], [1], [2]], [], []]", &[], &[0, 1, 2])];
    let reason = "the edge from the call tie#(home, s(away)) to ADP 0, tie#(x0, s(x0)), is missing";
    equal.rejects("O(1)", &forged, GRAPH, reason);
    // Equal arguments may also evaluate to different values.
    let apart = system("odd(l, r) -> odd(any, any)  any -> l  any -> r");
    let forged = [adps(), graph("[[[], [1, 2], [1, 2]], [], []]", &[], &[0, 1, 2])];
    let reason = "the edge from the call odd#(any, any) to ADP 0, odd#(l, r), is missing";
    apart.rejects("O(1)", &forged, GRAPH, reason);
}

#[test]
fn the_scheduler_chooses_after_the_toss() {
    let system = system(
        "bet(red, red) -> bet(pick, wheel)  bet(black, black) -> bet(pick, wheel)
         pick -> red  pick -> black  wheel -> 1/2 : red || 1/2 : black",
    );
    let reason = "the scheduler has a choice of rules for pick";
    system.rejects("O(1)", &[adps(), narrow(0, 0, &[0])], NARROWING, reason);
    let reason = "the rule wheel -> 1/2 : red || 1/2 : black is probabilistic";
    let forged = [adps(), remove_probabilities(), narrow(0, 0, &[0])];
    system.rejects("O(1)", &forged, "proof[1] (probability-removal)", reason);
    let guess = "red = 1, 0; black = 0, 1; wheel <= 1/2, 1/2; bet# = x*y + x.1*y.1";
    let forged = [adps(), pair(&format!("{guess}; pick <= 1/2, 1/2"), &[0, 1])];
    let reason = "coordinate 0 of the rule pick -> red does not decrease weakly: 1/2 >= 1 fails";
    system.rejects("O(1)", &forged, PAIR, reason);
    assert_not_strict(&system, &format!("{guess}; pick <= 1, 1"), 0, "1 > 1");
}

#[test]
fn inlining_does_not_toss_one_coin_twice() {
    let system = system(
        "run(two(x, x)) -> run(both(flip))  both(x) -> two(x, x)  flip -> 1/2 : l || 1/2 : r",
    );
    let reason = "an argument of both(flip) may be reducible";
    system.rejects("O(1)", &[adps(), narrow(0, 0, &[0])], NARROWING, reason);
}

#[test]
fn a_stuck_call_is_a_normal_form_that_a_left_side_matches() {
    let system = system("go(x) -> hold(pop(x))  hold(pop(y)) -> go(y)  pop(push(x)) -> x");
    let reason = "pop flows into slot 0 of hold, but is not listed";
    system.rejects("O(1)", &[reachability(&[1], &[])], "proof[0] (reachability)", reason);
    let forged = [adps(), graph("[[[], [2]], [[0]], []]", &[], &[0, 2])];
    let reason = "the edge from the call hold#(pop(x0)) to ADP 1, hold#(pop(x0)), is missing";
    system.rejects("O(1)", &forged, GRAPH, reason);
    let forged = "push = x; pop = x + 2; pop <= x; hold# = x; go# = x + 1";
    let reason = "a stuck call of pop does not decrease weakly: x0 >= x0 + 2 fails";
    system.rejects("FINITE", &[adps(), pair(forged, &[0, 1])], PAIR, reason);
}

#[test]
fn a_stuck_call_is_passed_on() {
    let system =
        system("go(x) -> keep(test(x))  keep(y) -> keep(y)  test(yes) -> yes").with("(no 0)");
    system.rejects("O(1)", &[adps(), narrow(0, 0, &[0])], NARROWING, "test(x0) may be stuck");
    let reason = "keep#(test(x0)) is not captured: the instance go(x0) is missing";
    system.rejects("O(1)", &[adps(), instantiate(0, &["go(yes)"], &[0])], INSTANTIATION, reason);
    let forged = "shape 1; yes = 1; no = 1; go = 1; keep = 1; test <= 1";
    let reason = "a normal form with root test has no shape";
    system.rejects("O(1)", &[adps(), pair(forged, &[])], PAIR, reason);
}

#[test]
fn an_instance_for_one_call_does_not_capture_another() {
    let system = system("go(n(x)) -> two(go(stop(x)), go(more(x)))  stop(l) -> l  more(r) -> n(r)");
    let reason = "go#(more(x0)) is not captured: the instance go(n(r)) is missing";
    let forged = [adps(), instantiate(0, &["go(n(l))"], &[0, 1, 2, 3])];
    system.rejects("O(1)", &forged, INSTANTIATION, reason);
    let reason = "go#(n(x0)) -> [go#(more(x0)), more#(x0)] is still counted";
    system.rejects("O(1)", &[adps(), instantiate(0, &["go(n(l))"], &[0, 1])], END, reason);
}

#[test]
fn full_rewriting_copies_a_redex() {
    let rules = "seed -> 1/2 : clone(seed) || 1/2 : dust  clone(x) -> three(x, x, x)";
    let innermost = [adps(), pair("seed# = 2; clone# = 1", &[0, 1])];
    system(rules).proves("O(1)", &innermost);
    system(rules).all().proves("O(n^1)", &innermost);
    let proof = |active: &[(&str, usize)]| [&[to_innermost(active)], &innermost[..]].concat();
    let reason = "slot 0 of clone may hold a call, but is not active";
    system(rules).full().rejects("O(1)", &proof(&[]), INNERMOST, reason);
    let reason =
        "the rule clone(x0) -> three(x0, x0, x0) may copy a term that is not a normal form";
    system(rules).full().rejects("O(1)", &proof(&[("clone", 0)]), INNERMOST, reason);
    system(rules).full().all().rejects("O(n^1)", &proof(&[]), INNERMOST, reason);
}

#[test]
fn a_copy_is_spare_from_basic_terms_only() {
    let system = system("echo(x) -> join(x, x)  join(n(x), y) -> n(join(x, y))").full();
    let size = pair("n = x + 1; join# = x; echo# = x + 1", &[0, 1]);
    let proof = [to_innermost(&[("n", 0)]), adps(), size];
    system.proves("O(n^1)", &proof);
    let reason = "the rule echo(x0) -> join(x0, x0) may copy a term that is not a normal form";
    system.all().rejects("O(n^2)", &proof, INNERMOST, reason);
}

#[test]
fn full_rewriting_matches_before_it_evaluates() {
    let overlap = system("go -> guard(s(fuse))  guard(s(fuse)) -> go  fuse -> ash");
    let proof = [adps(), graph("[[[], [2]], [[0]], []]", &[], &[0, 2])];
    overlap.proves("O(1)", &proof);
    let proof = [&[to_innermost(&[("s", 0), ("guard", 0)])], &proof[..]].concat();
    overlap.full().rejects("O(1)", &proof, INNERMOST, "guard(s(fuse)) overlaps with fuse");

    let equal = system("pair(x, x) -> pair(die, die)  die -> 1 : one || 1 : two || 1 : three");
    let reason = "the rule pair(x0, x0) -> pair(die, die) is not left-linear in what may be a call";
    let forged = [to_innermost(&[("pair", 0), ("pair", 1)])];
    equal.full().rejects("O(1)", &forged, INNERMOST, reason);
}
