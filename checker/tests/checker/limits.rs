//! A small certificate cannot make the checker work, recurse or print without end.

use serde_json::{Value, json};
use surely_schema::Certificate;
use surely_schema::limits::{CERTIFICATE_ITEMS, FaultKind};

use crate::support::*;

const PROBLEM: &str = "problem (problem)";

/// Asserts that `rule` runs out of work at some step of the top-level proof.
#[track_caller]
fn assert_exhausted(certificate: &Value, rule: &str) {
    let found = with_certificate(certificate, |read| surely_check::check(&read)).unwrap_err();
    let fits = found.path.starts_with("proof[") && found.rule == rule;
    assert!(fits && found.reason.ends_with(" exceeds the limit on work"), "{found}");
}

#[test]
fn a_limit_is_another_kind_of_fault_than_a_failed_condition() {
    let kind = |certificate: &Value| {
        with_certificate(certificate, |read| surely_check::check(&read)).unwrap_err().kind()
    };
    let unproved = system("f(x) -> x").certificate("O(1)", &[]);
    let deep = edited(&unproved, "/problem/rules/0/lhs", json!("f0 ".repeat(20_000) + "x0"));
    assert_eq!((kind(&unproved), kind(&deep)), (FaultKind::Invalid, FaultKind::TooLarge));
}

#[test]
fn the_depth_of_a_term() {
    let honest = system("f(x) ->= x").certificate("O(1)", &[]);
    let of_depth = |depth: usize| {
        edited(&honest, "/problem/rules/0/lhs", json!("f0 ".repeat(depth - 1) + "x0"))
    };
    assert_accepted(&of_depth(20_000));
    assert_rejected(&of_depth(20_001), PROBLEM, "rule 0: term depth exceeds the limit of 20000");
}

#[test]
fn the_depth_of_an_instance() {
    // The edge needs the left side `f(s^10000(x))` with `x` as `s^height(a)`.
    let with = |height: usize| {
        let (outer, inner) = (tower("s", 10_000, "x"), tower("s", height, "a"));
        system(&format!("f({outer}) ->= g(x)  g({inner}) ->= a"))
    };
    let proof = [adps(), graph("[[[]], []]", &[], &[])];
    let at = "proof[1] (dependency-graph)";
    with(9_998).rejects("O(1)", &proof, at, "the edge from the call g#(x0) to ADP 1...");
    with(9_999).rejects("O(1)", &proof, at, "term depth exceeds the limit in an instance");
}

#[test]
fn the_size_of_the_signature() {
    let with = |count: usize| {
        let symbols = (0..count).map(|n| json!({ "name": n.to_string(), "arity": 1000 }));
        edited(&system("").certificate("O(1)", &[]), "/problem/symbols", symbols.collect())
    };
    assert_accepted(&with(10_000));
    assert_rejected(&with(20_000), PROBLEM, "the signature exceeds the limit on work");
}

#[test]
fn the_size_of_a_sum_of_probabilities() {
    let branch = |n: u32| json!({ "probability": format!("1/1{n:0900}"), "term": "f0" });
    let honest = system("a ->= a").certificate("O(1)", &[]);
    let forged = edited(&honest, "/problem/rules/0/branches", (0..100).map(branch).collect());
    assert_rejected(&forged, PROBLEM, "rule 0: number size exceeds the limit on work");
}

#[test]
fn the_expansion_of_a_polynomial() {
    let squares = |height: usize| system(&format!("f({}) -> x", tower("s", height, "x")));
    let proof = [adps(), pair("s = x*x + 1; f# = x", &[0])];
    squares(4).proves("2-EXP", &proof);
    let reason = "polynomial expansion exceeds the limit on work";
    squares(40).rejects("2-EXP", &proof, "proof[1] (reduction-pair)", reason);
}

/// A certificate for one rule and one reduction pair, whose symbols are numbered as they occur.
fn interpreted(rule: &str, dimension: usize, symbols: Value) -> Value {
    let interpretation = json!({ "dimension": dimension, "symbols": symbols });
    let step = json!({ "reduction-pair": { "interpretation": interpretation, "strict": [] } });
    edited(&system(rule).certificate("FINITE", &[]), "/proof", json!([adps(), step]))
}

#[test]
fn a_long_polynomial_at_each_level_of_a_term() {
    // `a` is 0, so nothing is left to expand.
    let with = |height: usize| {
        let power = format!("1{}", "*x0.0".repeat(10_000));
        let symbols =
            json!([{ "symbol": 0, "annotated": "1*x0.0" }, { "symbol": 1, "data": [power] }]);
        interpreted(&format!("f({}) ->= a", tower("s", height, "a")), 1, symbols)
    };
    assert_accepted(&with(10));
    assert_exhausted(&with(10_000), "reduction-pair");
}

#[test]
fn a_long_polynomial_times_zero() {
    let with = |exponent: usize| {
        let long: Vec<_> = (0..100).map(|n| format!("1{}", "*x0.0".repeat(n))).collect();
        let symbols = json!([
            { "symbol": 0, "annotated": format!("1*x0.0{}", "*x1.0".repeat(exponent)) },
            { "symbol": 2, "data": [long.join(" + ")] },
        ]);
        interpreted("f(a, s(x)) ->= a", 1, symbols)
    };
    assert_accepted(&with(10));
    assert_exhausted(&with(10_000), "reduction-pair");
}

#[test]
fn the_size_of_an_interpretation() {
    let with = |count: usize| {
        let rules: String = (0..count).map(|n| format!("c{n} ->= c{n} ")).collect();
        let symbols = (0..count).map(|n| json!({ "symbol": n, "data": vec!["1"; 64] }));
        interpreted(&rules, 64, symbols.collect())
    };
    assert_accepted(&with(100));
    assert_exhausted(&with(1_000), "reduction-pair");
}

#[test]
fn the_size_of_a_unifier() {
    // Each variable is bound to a pair of the one before.
    let with = |count: usize| {
        let list = |item: fn(usize) -> String| Vec::from_iter((0..count).map(item)).join(", ");
        let variables: String = (0..=count).map(|n| format!(" v{n}")).collect();
        let twice = list(|n| format!("v{n}, v{n}"));
        let pairs = list(|n| format!("v{}, c(v{n}, v{n})", n + 1));
        let lhs = list(|n| format!("v{n}"));
        system(&format!("g({lhs}, v{count}) ->= f({pairs})  f({twice}) ->= a) (VAR{variables}"))
    };
    let proof = [adps(), graph("[[[]], []]", &[], &[])];
    let at = "proof[1] (dependency-graph)";
    with(4).rejects("O(1)", &proof, at, "the edge from the call...");
    assert_exhausted(&with(60).certificate("O(1)", &proof), "dependency-graph");
}

#[test]
fn the_number_of_items() {
    let too_many = |text: String| {
        let cause = Certificate::from_json(text.as_bytes()).unwrap_err();
        cause == "the number of items exceeds the limit of 1000000"
    };
    for item in ["[]", "{}", r#""1""#, "+", r"\u002B"] {
        assert!(!too_many(item.repeat(CERTIFICATE_ITEMS)), "{item}");
        assert!(too_many(item.repeat(CERTIFICATE_ITEMS + 1)), "{item}");
    }
}

#[test]
fn the_length_of_a_reading_error() {
    let honest = system("a ->= a").certificate("O(1)", &[]);
    for (pointer, value) in [
        ("/format", json!("\u{1b}".repeat(5_000))),
        ("/claim", json!("n".repeat(5_000))),
        ("/setting", json!({ "\u{1b}[2J\nCERTIFIED": 0 })),
    ] {
        let text = edited(&honest, pointer, value).to_string();
        let cause = Certificate::from_json(text.as_bytes()).unwrap_err();
        assert!(cause.len() < 700 && !cause.contains(char::is_control), "{cause:?}");
    }
}

#[test]
fn the_number_of_assignments_of_shapes() {
    let with = |count: usize| {
        let list = (0..count).fold("o".into(), |rest: String, n| format!("c(v{n}, {rest})"));
        let variables: String = (0..count).map(|n| format!(" v{n}")).collect();
        let system = system(&format!("f({list}) -> g({list})  g(x) ->= o) (VAR{variables}"));
        // The sum of the bits in binary is below 2^count.
        let sizes = format!("c = 0, x + 2*y.1; g# = x.1; f# = {}", 1_u64 << count);
        let step = pair(&format!("shape 0, x.1; shape 1, x.1; {sizes}"), &[0]);
        system.certificate("EXP", &[adps(), step])
    };
    assert_accepted(&with(6));
    assert_exhausted(&with(40), "reduction-pair");
}

#[test]
fn the_size_of_a_narrowed_call() {
    let with = |height: usize| {
        let system = system(&format!("f(x) ->= f({})  d(x) ->= c(x, x)", tower("d", height, "x")));
        let steps = (1..=height).rev().map(|depth| narrow(0, 0, &vec![0; depth]));
        system.certificate("O(1)", &Vec::from_iter([adps()].into_iter().chain(steps)))
    };
    assert_accepted(&with(8));
    assert_exhausted(&with(40), "narrowing");
}

#[test]
fn the_number_of_steps() {
    let large = system(&format!("f({}) ->= x", tower("s", 5_000, "x")));
    let on_rules = |count: usize| large.certificate("O(1)", &vec![reachability(&[], &[]); count]);
    assert_accepted(&on_rules(100));
    assert_exhausted(&on_rules(1_000), "reachability");
    let on_adps = |count: usize| {
        large.certificate("O(1)", &[vec![adps()], vec![remove_probabilities(); count]].concat())
    };
    assert_accepted(&on_adps(1_000));
    assert_exhausted(&on_adps(10_000), "probability-removal");
}

#[test]
fn the_number_of_groups() {
    let with = |count: usize| {
        let edges = format!("[[[{}0]]]", "0, ".repeat(10_000));
        system("a ->= a")
            .certificate("O(1)", &[adps(), graph(&edges, &vec![group(&[0], &[]); count], &[])])
    };
    assert_accepted(&with(100));
    let reason = "the number of groups exceeds the limit on work";
    assert_rejected(&with(1_000), "proof[1] (dependency-graph)", reason);
}

#[test]
fn the_length_of_a_reason() {
    let name = |length: usize| "n".repeat(length);
    let open = |rule: &str, shown: &str| {
        system(rule).rejects("O(1)", &[], END, &format!("{shown} is still counted"));
    };
    open(&format!("{} -> a", name(300)), &format!("{} -> a", name(300)));
    open(&format!("{} -> a", name(5_000)), &format!("{}… -> a", name(301)));
    let fits = format!("a -> {}", tower("s", 150, "b"));
    open(&fits, &fits);
    open(&format!("a -> {}", tower("s", 5_000, "b")), &format!("a -> {}", tower("s", 151, "…")));
}

#[test]
fn the_length_of_the_calls_in_a_reason() {
    let with = |count: usize| system(&format!("a -> c({})", vec!["a"; count].join(", ")));
    let reason = |calls: String| format!("a# -> [{calls}] is still counted");
    with(151).rejects("O(1)", &[adps()], END, &reason("a#, ".repeat(150) + "a#"));
    with(500).rejects("O(1)", &[adps()], END, &reason("a#, ".repeat(151) + "…"));
}

#[test]
fn a_larger_problem_has_a_larger_allowance() {
    let with = |height: usize| {
        let small = system(&format!("f({}) ->= x", tower("s", height, "x")));
        let mut certificate = small.certificate("O(1)", &[]);
        let symbols = (0..13_000).map(|n| json!({ "name": n.to_string(), "arity": 1000 }));
        certificate["problem"]["symbols"].as_array_mut().unwrap().extend(symbols);
        certificate
    };
    assert_accepted(&with(2_000));
    assert_rejected(&with(1_000), PROBLEM, "the signature exceeds the limit on work");
}

#[test]
fn the_size_of_a_projected_argument() {
    let with = |calls: usize| {
        let (left, right) = (tower("s", 10_000, "x"), vec!["f(x)"; calls].join(", "));
        let system = system(&format!("f({left}) -> c({right})")).termination();
        let step = subterm(&[("f", 0)], &[]);
        system.certificate("AST", &[adps(), step.clone(), step, subterm(&[("f", 0)], &[0])])
    };
    assert_accepted(&with(10));
    assert_exhausted(&with(500), "subterm-criterion");
}

#[test]
fn the_number_of_pairs() {
    // Each group makes a pair of each call in each usable rule.
    let with = |groups: usize| {
        let system = system(&format!("f(x) ->= {}", tower("g", 1_000, "x") + "  g(x) ->= x"));
        let each = group(&[], &[certain(), pair("f# = 1", &Vec::from_iter(0..1_000))]);
        let edges = format!("[[{}], []]", vec!["[1]"; 1_000].join(", "));
        system.certificate("FINITE", &[adps(), graph(&edges, &vec![each; groups], &[])])
    };
    assert_accepted(&with(2));
    let found = with_certificate(&with(100), |read| surely_check::check(&read)).unwrap_err();
    assert!(found.reason.ends_with(" exceeds the limit on work"), "{found}");
}

/// A rule for `a` with `count` branches to `b`.
fn many_branches(count: usize) -> String {
    format!("a -> {}", vec![format!("1/{count} : b"); count].join(" || "))
}

#[test]
fn the_number_of_branches_that_may_be_strict() {
    let with = |steps: usize| {
        let again =
            [instantiate(0, &vec!["a"; steps], &[]), pair("a# = 1", &Vec::from_iter(0..=steps))];
        system(&many_branches(1_000))
            .termination()
            .certificate("AST", &[&[adps()], &again[..]].concat())
    };
    assert_accepted(&with(10));
    assert_exhausted(&with(50), "reduction-pair");
}

#[test]
fn the_number_of_branches_times_that_of_shapes() {
    // Only the last branch falls, and it takes the shapes to see that.
    let with = |count: usize| {
        let rare = "1/4000 : g || ".repeat(1_000);
        let system = system(&format!("f(x) -> {rare} 3/4 : h(x)  g -> o  h(x) -> x"));
        let shapes: String = (0..count).map(|n| format!("shape {n}/{count}; ")).collect();
        let first = pair(&format!("{shapes} f# = 3; g# = 4; h# = x"), &[0]);
        system.termination().certificate("AST", &[adps(), first, pair("g# = 1; h# = 1", &[1, 2])])
    };
    assert_accepted(&with(5));
    assert_exhausted(&with(70), "reduction-pair");
}

#[test]
fn version_2_has_a_larger_allowance() {
    let with = |count: usize, version: u64| {
        let symbols = (0..count).map(|n| json!({ "name": n.to_string(), "arity": 1000 }));
        let empty = edited(&system("").certificate("O(1)", &[]), "/version", json!(version));
        edited(&empty, "/problem/symbols", symbols.collect())
    };
    let reason = "the signature exceeds the limit on work";
    assert_rejected(&with(20_000, 1), PROBLEM, reason);
    assert_accepted(&with(20_000, 2));
    assert_rejected(&with(50_000, 2), PROBLEM, reason);
}

/// A certificate whose annotated value is the last of `count` atoms. Each reads the one before.
fn nested_atoms(count: usize, atom: fn(&str) -> Value) -> Value {
    let before = |n: usize| if n == 0 { "1*x0.0".into() } else { format!("1*a{}", n - 1) };
    let atoms = Value::from_iter((0..count).map(|n| atom(&before(n))));
    let symbols = json!([{ "symbol": 0, "atoms": atoms, "annotated": before(count) }]);
    edited(&interpreted("f(x) ->= x", 1, symbols), "/version", json!(2))
}

const PAIR: &str = "proof[1] (reduction-pair)";

#[test]
fn the_depth_of_atoms() {
    let with = |count: usize| nested_atoms(count, |before| json!({ "excess": [before, "0"] }));
    assert_accepted(&with(20_000));
    assert_rejected(&with(20_001), PAIR, "the depth of atoms exceeds the limit");
}

#[test]
fn the_depth_of_atoms_at_each_level_of_a_term() {
    let with = |height: usize| {
        let system = system(&format!("f({}) ->= x", tower("s", height, "x")));
        system.certificate("FINITE", &[adps(), pair("s = (x over 0); f# = x", &[])])
    };
    assert_accepted(&with(10_000));
    assert_rejected(&with(10_001), PAIR, "the depth of atoms exceeds the limit");
}

#[test]
fn an_atom_that_is_read_twice_is_bounded_once() {
    assert_accepted(&nested_atoms(1_000, |before| json!({ "excess": [before, before] })));
}

#[test]
fn the_expansion_of_atoms() {
    let square = |before: &str| json!({ "excess": [format!("1 + {before}{}", &before[1..]), "0"] });
    assert_accepted(&nested_atoms(4, square));
    assert_exhausted(&nested_atoms(40, square), "reduction-pair");
}

/// Splits `count` times in a row, each time in the second case of the split before.
fn splits(split: &str, count: usize) -> String {
    format!("{split} . ").repeat(count) + "."
}

#[test]
fn the_number_of_splits() {
    let with = |count: usize| {
        let step = pair(&format!("cases adp 0: {}", splits("x", count)), &[]);
        system("f(x) ->= x").certificate("O(1)", &[adps(), step])
    };
    assert_accepted(&with(1_000));
    assert_exhausted(&with(100_000), "reduction-pair");
}

#[test]
fn the_number_of_variables_that_splits_replace() {
    let with = |count: usize| {
        let splits: String = (0..count).map(|n| format!("x{n}.0 . ")).collect();
        let step = pair(&format!("cases adp 0: {splits} ."), &[]);
        system("f(x) ->= x").certificate("O(1)", &[adps(), step])
    };
    assert_accepted(&with(100));
    assert_exhausted(&with(10_000), "reduction-pair");
}

#[test]
fn the_number_of_cases_times_that_of_branches() {
    // Every value is 0, so no polynomial is expanded.
    let with = |count: usize| {
        let step = pair(&format!("a least 0; cases rule 0 0: {}", splits("x", count)), &[]);
        system(&many_branches(5_000).replace("->", "->=")).certificate("O(1)", &[adps(), step])
    };
    assert_accepted(&with(10));
    assert_rejected(&with(5_000), PAIR, "the cases exceeds the limit on work");
}

#[test]
fn the_number_of_pairs_of_branches() {
    let with = |count: usize| {
        let step = pair("joint a a at 0 sharing: 0", &[]);
        system(&many_branches(count).replace("->", "->=")).certificate("O(1)", &[adps(), step])
    };
    assert_accepted(&with(100));
    assert_rejected(&with(5_000), PAIR, "the joint bounds exceeds the limit on work");
}

#[test]
fn the_number_of_pairs_of_rules() {
    let with = |count: usize| {
        let rules: String = (0..count).map(|n| format!("f(c{n}) ->= o ")).collect();
        system(&rules).certificate("O(1)", &[adps(), pair("joint f f at 0 sharing 0 0: 0", &[])])
    };
    assert_accepted(&with(50));
    assert_exhausted(&with(1_000), "reduction-pair");
    assert_rejected(&with(5_000), PAIR, "the joint bounds exceeds the limit on work");
}

#[test]
fn the_number_of_named_pairs_times_that_of_cases() {
    let with = |count: usize| {
        let (named, splits) = ("0 0 0 ".repeat(count), splits("x", count));
        let text =
            format!("f <=! 0; joint f f at 0 sharing: 0; cases adp 0 naming {named}: {splits}");
        system("f(x) ->= f(x)").certificate("O(1)", &[adps(), pair(&text, &[])])
    };
    assert_accepted(&with(10));
    assert_exhausted(&with(1_000), "reduction-pair");
}

#[test]
fn the_size_of_an_inlined_rule() {
    // Each step squares the number of leaves.
    let with = |steps: usize| {
        system("f(x) ->= f(c(x, x))").certificate("O(1)", &vec![inline(0, 0, &[]); steps])
    };
    assert_accepted(&with(3));
    assert_exhausted(&with(10), "inlining");
}

#[test]
fn the_number_of_inlined_branches() {
    // Each step doubles the branches, and the digits of their probabilities.
    let with = |steps: usize| {
        system("a ->= 1/3 : a || 2/3 : a").certificate("O(1)", &vec![inline(0, 0, &[]); steps])
    };
    assert_accepted(&with(5));
    assert_exhausted(&with(40), "inlining");
}

#[test]
fn the_floor_of_a_counter() {
    let with = |floor: usize| {
        let offset = format!("-{}", floor - 1);
        let states = [
            counting("f(x)", ("1", &offset), floor, "rule 0; leaf 0"),
            state("a", "1", "rule 1; leaf 1"),
        ];
        let system = system("f(x) -> f(x)  a -> a").with("(s 1) (o 0)");
        system.disproved("INF", &over("s(x)", "o", disproof("a", "leaf 1", &states)))
    };
    assert_accepted(&with(100));
    for floor in [2_000, usize::MAX] {
        assert_rejected(&with(floor), STATE, "term size exceeds the limit on work");
    }
}

/// A disproof whose start tree is `tree`, for these rules and a last one that loops at `a`.
fn before_a_loop(rules: &[&str], start: &str, tree: &str) -> Value {
    let states = [state("a", "1", &format!("rule {}; leaf 0", rules.len()))];
    system(&format!("{}  a -> a", rules.join("  ")))
        .all()
        .disproved("INF", &disproof(start, tree, &states))
}

#[test]
fn the_depth_of_the_positions_in_a_tree() {
    let with = |steps: usize| {
        let (start, position) = (tower("s", 10_000, "a"), vec!["0"; 10_000].join("."));
        let tree = format!("rule 1 at {position}; ").repeat(steps) + "leaf 0 at " + &position;
        before_a_loop(&["s(o) -> o"], &start, &tree)
    };
    assert_accepted(&with(2));
    assert_rejected(&with(50), START, "term size exceeds the limit on work");
}

#[test]
fn the_size_of_a_term_in_a_tree() {
    let with = |steps: usize| {
        let tree = "rule 0 at 0; ".repeat(steps) + "leaf 0 at 1";
        before_a_loop(&["f(x) -> f(c(x, x))"], "c(f(x), a)", &tree)
    };
    assert_accepted(&with(10));
    assert_rejected(&with(100), START, "term size exceeds the limit on work");
}

#[test]
fn the_number_of_open_branches() {
    let with = |steps: usize| {
        let rule = many_branches(1_000).replace(['a', 'b'], "g");
        before_a_loop(&[&rule], "g", &vec!["rule 0"; steps].join("; "))
    };
    assert_rejected(&with(5), START, "the tree lacks a branch");
    assert_rejected(&with(1_000), START, "number size exceeds the limit on work");
}

#[test]
fn the_size_of_a_probability_in_a_tree() {
    let with = |steps: usize| {
        let rule = format!("g -> 1 : g || 1{} : a", "0".repeat(900));
        before_a_loop(
            &[&rule],
            "g",
            &("rule 0; ".repeat(steps) + "leaf" + &"; leaf 0".repeat(steps)),
        )
    };
    assert_accepted(&with(2));
    assert_rejected(&with(100), START, "number size exceeds the limit on work");
}

#[test]
fn the_number_of_copies_and_the_size_of_their_weight() {
    let with = |count: usize, weight: &str| {
        let rule = format!("a -> c({})", vec!["a"; count].join(", "));
        let copies = Vec::from_iter((0..count).map(|place| format!("0 at {place}"))).join(", ");
        let states = [state("a", weight, &format!("rule 0; leaf {copies}"))];
        system(&rule).disproved("INF", &disproof("a", "leaf 0", &states))
    };
    let large = "9".repeat(1_000);
    assert_accepted(&with(1_000, "1"));
    assert_accepted(&with(10, &large));
    assert_rejected(&with(1_000, &large), STATE, "number size exceeds the limit on work");
}

#[test]
fn the_size_of_the_weights_of_all_states() {
    let with = |count: usize| {
        let states = vec![state("a", &"9".repeat(1_000), "rule 0; leaf 0"); count];
        system("a -> a").disproved("INF", &disproof("a", "leaf 0", &states))
    };
    assert_accepted(&with(10));
    assert_rejected(&with(200), DISPROOF, "...number size exceeds the limit on work");
}

#[test]
fn the_length_of_a_trace() {
    // The trace holds each of the 30 rules with its long probabilities, at each of the steps.
    let with = |steps: usize| {
        let system = system(&format!("a ->= 1 : b || 1{} : b  ", "0".repeat(99)).repeat(30));
        let step = reachability(&[], &[]);
        let certificate = system.certificate("O(1)", &vec![step; steps]);
        with_certificate(&certificate, |read| surely_check::explain(&read)).unwrap().entries.len()
    };
    assert_eq!(with(100), 100);
    assert!((500..2_000).contains(&with(2_000)));
}
