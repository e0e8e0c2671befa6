use crate::support::*;

const AT: &str = "proof[0] (reachability)";
/// A loop for a stuck call of `g` below `f`.
const LOOP: &str = "f(g(x)) -> f(g(x))  g(a) ->= a";

#[test]
fn a_dead_rule_is_removed() {
    system(LOOP).proves("O(1)", &[reachability(&[0], &[])]);
    system(LOOP).full().proves("O(1)", &[reachability(&[0], &[])]);
    let reason = "f(g(x0)) -> f(g(x0)) is still counted";
    system(LOOP).rejects("O(1)", &[reachability(&[], &[("f", 0, "g")])], END, reason);
    let live = system(&format!("{LOOP}  b -> b"));
    live.rejects("O(1)", &[reachability(&[0], &[])], END, "b -> b is still counted");
}

#[test]
fn start_terms_are_basic() {
    let reason = "an arbitrary start term can match any rule";
    system(LOOP).all().rejects("FINITE", &[reachability(&[0], &[])], AT, reason);
}

#[test]
fn a_dead_rule_has_a_defined_symbol_where_none_flows() {
    system(LOOP).rejects("O(1)", &[reachability(&[0, 2], &[])], AT, "there is no rule 2");
    for (rules, flows, rule) in [
        ("f(s(x)) -> f(s(x))", &[][..], "f(s(x0)) -> f(s(x0))"),
        ("a -> a", &[], "a -> a"),
        (LOOP, &[("f", 0, "g")], "f(g(x0)) -> f(g(x0))"),
        (LOOP, &[("f", 0, "g"), ("f", 0, "f")], "f(g(x0)) -> f(g(x0))"),
    ] {
        let reason = format!("the rule {rule} may fire");
        system(rules).rejects("FINITE", &[reachability(&[0], flows)], AT, &reason);
    }
    let two = system("f(g(x), s(g(y))) -> o  g(a) ->= a");
    two.proves("O(1)", &[reachability(&[0], &[("f", 0, "g"), ("f", 1, "g")])]);
    two.proves("O(1)", &[reachability(&[0], &[("s", 0, "g")])]);
    let both = [reachability(&[0], &[("f", 0, "g"), ("s", 0, "g")])];
    two.rejects("O(1)", &both, AT, "the rule f(g(x0), s(g(x1))) -> o may fire");
}

#[test]
fn no_flow_is_dropped() {
    // The stuck call passes these slots in turn, and then reaches `LAST`.
    for (rules, slots) in [
        ("go ->= LAST(g(b))", &[][..]),
        ("go ->= 1/2 : a || 1/2 : s(LAST(g(b)))", &[]),
        ("go ->= k(a, g(b))  k(x, y) ->= LAST(y)", &[("k", 1)]),
        ("go ->= k(s(g(b)))  k(s(x)) ->= LAST(x)", &[("s", 0)]),
        ("go ->= LAST(h)  h ->= g(b)", &[("h", 0)]),
        ("go ->= LAST(h)  h ->= k(g(b))  k(x) ->= x", &[("k", 0), ("k", 1), ("h", 0)]),
    ] {
        let ending = |at: &str| system(&format!("{LOOP}  {}", rules.replace("LAST", at)));
        let unlisted =
            |(owner, slot)| format!("g flows into slot {slot} of {owner}, but is not listed");
        let flows: Vec<_> = slots.iter().map(|&(owner, slot)| (owner, slot, "g")).collect();
        ending("f").rejects("FINITE", &[reachability(&[0], &flows)], AT, &unlisted(("f", 0)));
        let complete = [&flows[..], &[("box", 0, "g")]].concat();
        ending("box").proves("O(1)", &[reachability(&[0], &complete)]);
        for (place, &dropped) in slots.iter().enumerate() {
            let proof = [reachability(&[0], &flows[..place])];
            ending("f").rejects("FINITE", &proof, AT, &unlisted(dropped));
        }
    }
}

#[test]
fn only_the_flow_of_an_absent_symbol_matters() {
    system(&format!("{LOOP}  go ->= f(go)")).proves("O(1)", &[reachability(&[0], &[])]);
}

#[test]
fn a_symbol_stays_defined_when_its_rules_are_dead() {
    // With `f` as a constructor, the last left side would be basic.
    let system = system("f(g(x)) -> o  g(a) ->= a  k(f(x)) -> k(f(x))");
    system.proves("O(1)", &[reachability(&[0], &[]), adps(), graph("[[], [[1], []]]", &[], &[])]);
}

#[test]
fn a_rule_is_dead_if_it_is_no_entry_and_no_live_rule_calls_it() {
    let cycle = "a -> b  b -> a";
    let with = |main: &str| system(&format!("{cycle}  main ->= {main}"));
    let both = [reachability(&[0, 1], &[])];
    with("o").entering(&["main"]).proves("O(1)", &both);
    with("o").entering(&["main"]).full().proves("O(1)", &both);
    let reason = "the rule a -> b may fire";
    with("o").rejects("O(1)", &both, AT, reason);
    with("o").entering(&["a", "main"]).rejects("O(1)", &both, AT, reason);
    with("o").entering(&["main"]).rejects("O(1)", &[reachability(&[0], &[])], AT, reason);
    for call in ["a", "s(s(a))", "1/2 : o || 1/2 : a"] {
        with(call).entering(&["main"]).rejects("O(1)", &both, AT, reason);
    }
}

#[test]
fn both_kinds_of_dead_rules_go_in_one_step() {
    let system = system("f(g(x)) -> b  g(a) ->= a  b -> b").entering(&["f", "g"]);
    system.proves("O(1)", &[reachability(&[0, 2], &[])]);
    system.rejects("O(1)", &[reachability(&[2], &[])], AT, "the rule b -> b may fire");
}
