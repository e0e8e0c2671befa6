//! The order of steps, the end of a proof, and the trace of an accepted one.

use surely_schema::Bound;

use crate::support::*;

#[test]
fn a_proof_leaves_nothing_counted() {
    system("").proves("O(1)", &[]);
    system("a ->= a").proves("O(1)", &[]);
    system("a ->= a").proves("O(1)", &[adps()]);
    let endless = system("a ->= b  f(x, y) -> 1/3 : f(y, a) || 2/3 : c(a)");
    let rule = "f(x0, x1) -> 1/3 : f(x1, a) || 2/3 : c(a) is still counted";
    endless.rejects("O(1)", &[], END, rule);
    let adp = "f#(x0, x1) -> 1/3 : [f#(x1, a), a#] || 2/3 : [a#] is still counted";
    endless.rejects("O(1)", &[adps()], END, adp);
}

#[test]
fn steps_on_adps_need_adps() {
    for (step, rule) in [
        (usable(&[]), "usable-rules"),
        (graph("[[]]", &[], &[0]), "dependency-graph"),
        (pair("a# = 1", &[0]), "reduction-pair"),
        (propagate(&[0]), "knowledge-propagation"),
        (instantiate(0, &[], &[]), "rule-overlap-instantiation"),
        (remove_probabilities(), "probability-removal"),
        (narrow(0, 0, &[0]), "narrowing"),
        (certain(), "certain-termination"),
        (subterm(&[], &[]), "subterm-criterion"),
    ] {
        let reason = "the rule applies to ADPs, so canonical-adps must come first";
        system("a -> b").rejects("O(1)", &[step], &format!("proof[0] ({rule})"), reason);
    }
}

#[test]
fn steps_on_a_system_do_not_apply_to_adps() {
    for (step, rule) in [
        (reachability(&[], &[]), "reachability"),
        (to_innermost(&[]), "to-innermost"),
        (to_basic(&["dec", "a'"]), "to-basic"),
        (direct("a = 1; b = 0"), "direct-interpretation"),
        (remove_rules("a = 1; b = 0", &[0]), "rule-removal"),
        (adps(), "canonical-adps"),
    ] {
        let reason = "the rule applies to a rewrite system, not to ADPs";
        system("a -> b").rejects("O(1)", &[adps(), step], &format!("proof[1] ({rule})"), reason);
    }
}

#[test]
fn steps_after_the_last_needed_one_are_checked() {
    let proof = [adps(), pair("a# = 1", &[0]), pair("", &[0])];
    let reason = "ADP 0 does not decrease strictly: 0 > 0 fails";
    system("a -> b").proves("O(1)", &proof[..2]);
    system("a -> b").rejects("O(1)", &proof, "proof[2] (reduction-pair)", reason);
}

fn facts(trace: &surely_check::Trace, step: usize) -> Vec<String> {
    let facts = trace.entries[step].facts.iter();
    facts.map(|fact| format!("{:?}{}: {}", fact.subject, fact.case, fact.inequality)).collect()
}

#[test]
fn the_trace_has_what_each_step_saw_checked_and_added() {
    let system = system("f(s(x)) -> f(g(x))  g(x) ->= x");
    let inner = [usable(&[1]), pair("s = x + 1; g <= x; f# = 2*x", &[0]), propagate(&[0])];
    let proof = [adps(), graph("[[[0], [1]], []]", &[group(&[0], &inner)], &[])];
    let certificate = system.certificate("O(n^1)", &proof);
    let trace = with_certificate(&certificate, |read| surely_check::explain(&read)).unwrap();
    let names: Vec<_> = trace.symbols.iter().map(|symbol| &symbol.name).collect();
    assert_eq!(names, ["f", "s", "g"]);
    let inequalities = "Rule(1, 0): x0 >= x0; Adp(0): 2*x0 + 2 > 2*x0";
    let expected = [
        ("f(s(x0)) -> f(g(x0)); g(x0) ->= x0", "", 0),
        ("f#(s(x0)) -> [f#(g(x0)), g#(x0)]; g#(x0) -> []  (free)", "", 0),
        ("f#(s(x0)) -> [f#(g(x0))]", "", 0),
        ("f#(s(x0)) -> [f#(g(x0))]", inequalities, 1),
        ("f#(s(x0)) -> [f#(g(x0))]  (bounded)", "", 0),
    ];
    assert_eq!(trace.entries.len(), expected.len());
    for (step, (saw, checked, degree)) in expected.into_iter().enumerate() {
        assert_eq!(items(&trace, step).join("; "), saw);
        assert_eq!(facts(&trace, step).join("; "), checked);
        assert_eq!(trace.entries[step].bound, Bound::Polynomial(degree));
    }
}

#[test]
fn a_forgery_has_no_trace() {
    let forged = system("f(s(x)) -> f(x)").certificate("O(1)", &[direct("f = x; s = x + 1")]);
    let rejection = with_certificate(&forged, |read| surely_check::explain(&read)).unwrap_err();
    assert_eq!(rejection.to_string(), "at claim (claim): the proof gives O(n^1), not O(1)");
}

#[test]
fn the_trace_has_the_branches_of_a_strict_step_for_ast() {
    let certificate =
        system(FAIR).termination().certificate("AST", &[adps(), pair("s = x + 1; f# = x", &[0])]);
    let trace = with_certificate(&certificate, |read| surely_check::explain(&read)).unwrap();
    let expected = ["Adp(0): x0 + 1 >= x0 + 1", "Adp(0): x0 + 1 > one of x0 || x0 + 2"];
    assert_eq!(facts(&trace, 1), expected);
}

#[test]
fn the_trace_has_each_tree_of_a_disproof() {
    let system = system("f(s(x)) -> 1/2 : f(x) || 1/2 : f(s(s(x)))  a -> 1/2 : o || 1/2 : c(a, a)");
    let states = [
        counting("f(x)", ("2", "-1"), 1, "rule 0; leaf 0; leaf 0"),
        state("a", "3", "rule 1; leaf; leaf 1 at 0, 1 at 1"),
    ];
    let certificate = system.disproved("INF", &over("s(x)", "o", disproof("a", "leaf 1", &states)));
    let trace = with_certificate(&certificate, |read| surely_check::explain(&read)).unwrap();
    assert_eq!(
        trace.rules[1].show(&with_certificate(&certificate, |read| read.problem.symbols)),
        "a -> 1/2 : o || 1/2 : c(a, a)"
    );
    let trees = trace.trees.iter().map(|tree| format!("{}\n{}", tree.title, tree.lines.join("\n")));
    let expected = "\
The start term reaches a state:
1 : a  holds the states [1]
State 0 is f(x0), where x0 is n >= 1 layers s(x0) around o, with weight 2*n - 1:
1 : f(s(x0))  rewrites by rule 0
  1/2 : f(x0)  holds the states [0]
  1/2 : f(s(s(x0)))  holds the states [0]
Expected weight: 1 >= 1
State 1 is a, with weight 3:
1 : a  rewrites by rule 1
  1/2 : o
  1/2 : c(a, a)  holds the states [1, 1]
Expected weight: 3 >= 3";
    assert_eq!(Vec::from_iter(trees).join("\n"), expected);
}

#[test]
fn a_name_cannot_pass_for_a_variable_or_for_syntax() {
    let open = system("a -> b").certificate("O(1)", &[]);
    for (name, shown) in [("x0", "|x0|"), ("f(a)", "|f(a)|"), ("f#", "|f#|"), ("xs", "xs")] {
        let renamed = edited(&open, "/problem/symbols/0/name", name.into());
        assert_rejected(&renamed, END, &format!("{shown} -> b is still counted"));
    }
}
