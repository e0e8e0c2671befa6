//! The prover uses every proof rule, and the checker accepts each use.

use std::collections::BTreeSet;

use surely_schema::proof::Step;

use crate::support::{Folder, certified, names_in, repository, system};

/// Systems with flags and a tight bound. The comments say what each is meant to need.
const SYSTEMS: &[(&str, &str, &str)] = &[
    // reachability and lower-bound: no run from a basic term puts `down` below `spin`.
    ("spin(down(x)) -> spin(down(x))   down(s(x)) -> down(x)", "--tight", "O(n^1)"),
    // to-innermost: `twice` copies data only.
    ("twice(x) -> pair(x, x)   toss -> 1/2 : toss || 1/2 : heads", "--strategy full", "O(1)"),
    // eager-data: `loop` copies its counter, which may be unevaluated.
    (
        "loop(x) -> if(even(x), x)   if(true, x) -> 1/2 : loop(x) || 1/2 : loop(s(x))
         even(0) -> true   even(s(0)) -> false   even(s(s(x))) -> even(x)",
        "--strategy full --start all",
        "FINITE",
    ),
    // to-basic: with no binary symbol, a start term holds one redex at most.
    ("wait(job) -> wait(job)   job -> done", "--start all", "O(1)"),
    // direct-interpretation: the rules overlap, so ADPs do not apply.
    (
        "down(s(x)) -> down(x)   down(x) -> 1/2 : x || 1/2 : down(x)",
        "--strategy full --start all",
        "O(n^1)",
    ),
    // coin-removal: the rules overlap, and each doubles the work of the one before.
    (
        "a(b(x)) -> 1/2 : a(b(x)) || 1/2 : b(b(a(x)))   b(c(x)) -> c(c(b(x)))   c(d(x)) -> d(d(c(x)))",
        "--strategy full --start all",
        "FINITE",
    ),
    // usable-rules and reduction-pair: `burn` needs the expected size of what `grow` returns.
    (
        "main(x) -> burn(grow(x))   grow(x) -> 1/2 : x || 1/2 : grow(s(x))   burn(s(x)) -> burn(x)",
        "",
        "O(n^1)",
    ),
    // knowledge-propagation: `main` runs once, and nothing else calls `copy`.
    ("main -> copy(toss)   copy(x) -> pair(x, x)   toss -> 1/2 : toss || 1/2 : heads", "", "O(1)"),
    // probability-removal: nothing is random.
    ("tree(s(x)) -> node(tree(x), tree(x))", "", "EXP"),
    // rule-overlap-instantiation: at most one of the two branches goes on.
    ("ask(x, y) -> 1/2 : same(x, y) || 1/2 : same(x, s(y))   same(x, x) -> ask(x, x)", "", "O(1)"),
    // narrowing: only the value of `id(x)` shows that `same` is stuck.
    (
        "ask(x) -> 1/2 : same(id(x), s(x)) || 1/2 : ask(x)
         id(x) -> x
         same(x, x) -> pair(ask(x), ask(x))",
        "",
        "O(1)",
    ),
    // inlining: the guard must know each outcome of `step`, and not only their mean.
    (
        "climb(x, y) -> if(lt(x, y), x, y)   if(true, x, y) -> climb(step(x), y)
         step(x) -> 1/2 : x || 1/2 : s(x)
         lt(x, 0) -> false   lt(0, s(y)) -> true   lt(s(x), s(y)) -> lt(x, y)",
        "",
        "O(n^2)",
    ),
    // certain-termination and subterm-criterion: Ackermann's function outgrows every other bound.
    (
        "ack(0, y) -> s(y)   ack(s(x), 0) -> ack(x, s(0))   ack(s(x), s(y)) -> ack(x, ack(s(x), y))",
        "",
        "FINITE",
    ),
    // coin-removal and dependency-pairs: the loop copies its counter, which may be a random call.
    (
        "loop(x, y) -> if(positive(x), x, y)   if(false, x, y) -> y
         if(true, x, y) -> loop(p(x), add(y))   add(y) -> 1/2 : s(y) || 1/2 : s(s(y))
         positive(0) -> false   positive(s(x)) -> true   p(0) -> 0   p(s(x)) -> x",
        "--strategy full --start all",
        "FINITE",
    ),
    // eager-data: a loop that copies a chain of selectors.
    (
        "down(x) -> if(empty(x), x)   if(true, x) -> stop
         if(false, x) -> 1/3 : down(x) || 1/3 : down(left(x)) || 1/3 : down(right(x))
         empty(tip) -> true   empty(node(x, y)) -> false
         left(node(x, y)) -> x   right(node(x, y)) -> y",
        "--strategy full",
        "FINITE",
    ),
    // rule-removal and disproof: a fair walk whose rules overlap, so ADPs do not apply.
    (
        "walk(s(x)) -> 1/2 : walk(x) || 1/2 : walk(s(s(x)))   s(s(x)) -> s(x)",
        "--strategy full --start all --goal termination",
        "AST",
    ),
];

fn collect(proof: &[Step], names: &mut BTreeSet<&'static str>) {
    for step in proof {
        names.insert(step.name());
        if let Step::DependencyGraph { groups, .. } = step {
            groups.iter().for_each(|group| collect(&group.proof, names));
        }
    }
}

#[test]
fn every_documented_rule_is_in_some_certified_proof() {
    let mut used = BTreeSet::new();
    for &(rules, flags, bound) in SYSTEMS {
        let folder = Folder::new(system(rules));
        folder.certified(flags).proves(bound);
        let certificate = folder.certificate();
        collect(&certificate.proof, &mut used);
        used.extend(certificate.disproof.map(|_| "disproof"));
        used.extend(certificate.lower_bound.map(|_| "lower-bound"));
    }
    let pages = names_in(&repository().join("docs/rules"));
    let documented = pages.iter().filter_map(|page| page.strip_suffix(".md"));
    assert_eq!(used, documented.filter(|name| !["README", "cost-bound"].contains(name)).collect());
}

/// `left` does reach the dead rule, and only `right` never arrives.
#[test]
fn a_dead_rule_may_wait_for_several_calls() {
    let rules = "main(x) -> meet(left(x), x)   meet(left(x), right(y)) -> meet(left(x), right(y))
                 left(a) -> a   right(a) -> a";
    certified(system(rules), "").proves("O(1)");
}

#[test]
fn a_free_rule_costs_nothing_but_its_calls_count() {
    certified(system("idle(x) ->= idle(x)"), "").proves("O(1)");
    certified(system("down(s(x)) ->= down(x)   tick -> done"), "").proves("O(1)");
    certified(system("down(s(x)) ->= pair(tick, down(x))   tick -> done"), "").proves("O(n^1)");
    certified(system("down(s(x)) -> down(x)   down(x) ->= down(x)"), "").proves("O(n^1)");
}

#[test]
fn the_probabilities_decide_the_bound() {
    let tree = |split: u32, stop: u32| {
        system(&format!("tree(s(x)) -> {split} : node(tree(x), tree(x)) || {stop} : leaf"))
    };
    certified(tree(1, 2), "").proves("O(1)");
    certified(tree(1, 1), "").proves("O(n^1)");
    certified(tree(2, 1), "").proves("EXP");
}

#[test]
fn full_rewriting_gets_a_bound_where_a_call_is_copied() {
    let rules = "main -> copy(toss)   copy(x) -> pair(x, x)   toss -> 1/2 : toss || 1/2 : heads";
    certified(system(rules), "--strategy full").proves_at_least("O(n^1)");
}

#[test]
fn full_rewriting_keeps_the_bound_of_a_choice_that_no_call_waits_for() {
    let rules = "work(s(x)) -> pair(burn(x), work(x))   work(s(x)) -> 1/2 : work(x) || 1/2 : done
                 burn(s(x)) -> burn(x)";
    certified(system(rules), "--strategy full").proves_at_least("O(n^2)");
}

#[test]
fn a_rule_that_compares_its_own_results_is_unfolded() {
    let rules = "duel(x, x) -> 1/3 : left || 1/3 : right || 1/3 : duel(duel(x, x), duel(x, x))";
    certified(system(rules), "").proves("O(1)");
}
