use crate::support::*;

const AT: &str = "proof[1] (certain-termination)";

#[test]
fn the_bound_is_finite_and_no_better() {
    let ackermann = system(
        "ack(o, y) -> s(y)  ack(s(x), o) -> ack(x, s(o))  \
         ack(s(x), s(y)) -> 1/2 : ack(x, ack(s(x), y)) || 1/2 : y",
    );
    let (first, second) = (subterm(&[("ack", 0)], &[0, 1, 3, 4]), subterm(&[("ack", 1)], &[2, 5]));
    let proof = [adps(), certain(), first, second];
    ackermann.proves("FINITE", &proof);
    assert_accepted(&ackermann.all().termination().certificate("SAST", &proof));
}

#[test]
fn the_subproblem_is_about_cost() {
    let reason = "the subproblem is not about cost";
    system("a -> b").proves("FINITE", &[adps(), certain()]);
    system("a -> b").termination().rejects("AST", &[adps(), certain()], AT, reason);
    let twice = [adps(), certain(), certain()];
    system("a -> b").rejects("FINITE", &twice, "proof[2] (certain-termination)", reason);
}

#[test]
fn each_call_is_a_pair_and_those_of_the_usable_rules_follow_in_order() {
    let system = system("f(x) -> 1/2 : g(h) || 1/2 : x  g(x) -> k  h -> k  k -> o");
    let step = pair("f# = 2; g# = 1; h# = 1", &[0, 1, 2, 3, 4, 5, 6, 7]);
    let certificate = system.certificate("FINITE", &[adps(), certain(), step]);
    let trace = with_certificate(&certificate, |read| surely_check::explain(&read)).unwrap();
    let pairs = [
        "f#(x0) -> 1/2 : [g#(h)] || 1/2 : []",
        "f#(x0) -> 1/2 : [h#] || 1/2 : []",
        "g#(x0) -> [k#]",
        "h# -> [k#]",
    ];
    assert_eq!(items(&trace, 2), [pairs, pairs].concat());
}

#[test]
fn the_usable_rules_terminate_certainly_too() {
    // With `n` below `twice`, the expected size of the argument of `down` is infinite.
    let with = |inner: &str| {
        system(&format!(
            "go -> down(n)  down(s(x)) -> down(x)  n ->= 1/2 : s(o) || 1/2 : twice({inner})  \
             twice(s(x)) ->= s(s(twice(x)))  twice(o) ->= o  one ->= s(o)"
        ))
    };
    let steps = [
        usable(&[2, 3, 4, 5]),
        certain(),
        pair("go# = 1; n# = 1", &[0, 2, 3]),
        subterm(&[("down", 0), ("twice", 0)], &[1, 4]),
    ];
    let edges = "[[[1], [2]], [[1]], [[3, 4], [2, 5]], [[3, 4]], [], []]";
    let proof = [adps(), graph(edges, &[group(&[0, 1], &steps)], &[])];
    with("one").proves("FINITE", &proof);
    let at = "proof[1].groups[0].proof[2] (reduction-pair)";
    with("n").rejects("FINITE", &proof, at, "ADP 3 does not decrease strictly: 1 > 1 fails");
}

#[test]
fn free_and_bounded_adps_are_counted_again() {
    // A loop that is free, or short on average, can still build a large argument.
    let reason = "a# -> 1/2 : [a#] || 1/2 : [] is still counted";
    let free = [adps(), usable(&[]), certain()];
    system("a ->= 1/2 : a || 1/2 : b").rejects("FINITE", &free, END, reason);
    let bounded = [adps(), usable(&[]), pair("a# = 2", &[0]), certain()];
    system("a -> 1/2 : a || 1/2 : b").proves("O(1)", &bounded[..3]);
    system("a -> 1/2 : a || 1/2 : b").rejects("FINITE", &bounded, END, reason);
}

#[test]
fn the_graph_of_the_adps_is_not_that_of_the_pairs() {
    // ADP 0 has no predecessor, but pair 0 is the loop.
    let before = [adps(), usable(&[]), graph("[[], [[1]]]", &[], &[])];
    let proof = [&before[..], &[certain(), propagate(&[0])]].concat();
    let reason = "no dependency graph is known for these ADPs";
    system("b -> c  a -> a").rejects("FINITE", &proof, "proof[4] (knowledge-propagation)", reason);
}
