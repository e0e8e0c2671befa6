//! Slips that get a warning, and their ordinary neighbours that get none.

use surely_schema::limits::SYMBOLS;
use surely_schema::read::{self, Warning};

use crate::support::{ARI, place_of_mark};

fn warnings(text: &str) -> Vec<Warning> {
    read::problem(text.as_bytes()).unwrap_or_else(|error| panic!("{text:.200}: {error}")).warnings
}

/// Asserts one warning, at the `§`.
#[track_caller]
fn assert_warns(marked: &str, advice: &str) {
    let found = warnings(&marked.replace('§', ""));
    let [Warning { line, column, message }] = &found[..] else { panic!("{marked}\n{found:?}") };
    assert_eq!(format!("{line}:{column}"), place_of_mark(marked), "{marked}\n{message}");
    assert!(message.contains(advice), "{marked}\n{message}");
}

#[track_caller]
fn assert_quiet(text: &str) {
    assert_eq!(warnings(text), [], "{text}");
}

fn system(rules: &str) -> String {
    format!("(VAR x y count)\n(RULES\n{rules}\n)")
}

#[test]
fn a_misspelt_call() {
    for typo in ["drian", "dran", "rain", "drainn", "draim", "Drain", "dra_in", "dr\u{430}in"] {
        assert_warns(&system(&format!("drain(s(x)) -> §{typo}(x)")), "did you mean `drain`?");
    }
    assert_warns(&system("toss -> 1 : §tsos || 1 : heads"), "`toss`");
    assert_warns(&format!("{ARI}(fun run 1) (fun rnu 1) (rule (run y) (§rnu y))"), "`run`");
}

#[test]
fn a_misspelt_rule_pattern_or_variable() {
    for (rules, advice) in [
        ("drain(0) -> 0  §drian(s(x)) -> drain(x)", "`drain`"),
        ("f(cons(x, y)) -> f(§cosn(y, x))", "`cons`"),
        ("f(x) -> g(true)  g(true) -> a  g(false) -> b  h(§ture) -> a", "`true`"),
        ("f(0) -> a  f(s(x)) -> f(§O)", "`0`"),
        ("f(s(count)) -> f(§cuont)", "the variable `count`"),
        ("f(x) -> f(§x-1)", "prefix form"),
        ("f(x) -> §1+f(x)", "prefix form"),
    ] {
        assert_warns(&system(rules), advice);
    }
}

#[test]
fn similar_names_are_ordinary() {
    for rules in [
        "send(x) -> sent(x)  serve(x) -> served(x)  get(x) -> got(x)",
        "toss(x) -> loss(x)  one -> done  f(x) -> F(x)",
        "step1(x) -> step2(x)  walk(x) -> walk'(x)",
        "f(left) -> lift  f(right) -> night",
        "sort(s(x)) -> sort(x)  sorts(x) -> sort(x)",
        "empty(x) -> not-empty(x)  half -> 1/2",
    ] {
        assert_quiet(&system(rules));
    }
    assert_quiet(&(system("drain(s(x)) -> drian(x)") + "(SIG (drian 1))"));
}

#[test]
fn an_undeclared_variable() {
    for rules in [
        "len(cons(x, §xs)) -> s(len(xs))",
        "head(cons(x, §xs)) -> x  head(cons(x, nil)) -> x",
        "down(0) -> 0  down(s(§n)) -> down(n)",
        "len(cons(x, §rest)) -> s(len(rest))",
        "add(0, §acc) -> acc  add(s(x), acc) -> s(add(x, acc))",
        "main(§input) -> down(input)  down(s(x)) -> down(x)",
        "f(x) -> f(§x1)",
    ] {
        assert_warns(&system(rules), "is not in `(VAR …)`");
    }
    assert_warns("(RULES add(s(§n), m) -> add(n, s(m)))", "add `(VAR n m)`");
    assert_warns("(VAR) (RULES down(s(§a)) -> down(a))", "add `(VAR a)`");
    assert_warns(&format!("{ARI}(rule (g §0) a) (rule (h 0 0) a)"), "add `(fun 0 0)`");
}

#[test]
fn constants_are_ordinary() {
    for rules in [
        "len(cons(x, xs())) -> len(xs)",
        "double(z) -> z  double(s(x)) -> s(s(double(x)))",
        "f(a, x) -> g(a)",
        "move(l, x) -> x  move(r, x) -> s(x)",
        "light(red) -> show(red)  light(green) -> show(green)",
        "poll(idle) -> 1 : poll(idle) || 1 : log(idle)",
        "rev(nil) -> box(nil)",
    ] {
        assert_quiet(&system(rules));
    }
    assert_quiet("(RULES p -> 1 : q || 1 : r  f(a) -> g(a))");
}

#[test]
fn a_rule_that_can_never_fire() {
    let law = "f(0) -> 0  f(§g(s(x))) -> x  g(s(x)) -> x";
    let innermost = |rules: &str| system(rules) + "(STRATEGY INNERMOST)";
    assert_warns(&system(law), "can never fire");
    assert_warns(&innermost("f(§g(x)) -> x  g(x) -> x"), "rewrites `g` first");
    assert_warns(&innermost("f(0) -> 0  f(§coin) -> 0  coin -> 0"), "rewrites `coin` first");
    assert_quiet(&innermost(&law.replace('§', "")));
    assert_quiet(&(system("f(g(x)) -> x  g(x) -> x") + "(STRATEGY FULL)"));
    assert_quiet(&system("f(g(x)) -> x  g(0) -> 0  f(h(x, y)) -> x  h(x, x) -> x"));
}

#[test]
fn goals_that_mean_something_else_elsewhere() {
    let coin = "(RULES a -> 1 : a || 1 : b)";
    assert_warns(&format!("(GOAL §AST) {coin}"), "no strategy");
    assert_warns(&format!("(GOAL §TERMINATION) (STRATEGY FULL) {coin}"), "probability 1");
    assert_quiet(&format!("(GOAL AST) {coin} (STRATEGY INNERMOST)"));
    assert_quiet("(GOAL TERMINATION) (STRATEGY FULL) (RULES a -> b)");
}

#[test]
fn a_semicolon_that_may_be_no_comment() {
    for (rules, advice) in [
        ("§; (x, y) -> x", "the symbol `;`"),
        ("; (a note)\n§; (a, b) -> ; (b, a)", "the symbol `;`"),
        ("§; -> ;", "the symbol `;`"),
        ("a -> 1 : b §; || 9 : c", "the branch"),
        ("a -> 1 : b §;; 9 : c", "the branch"),
        ("a -> 1 : b §; | 9 : c", "the branch"),
        ("a -> 1 : b §; d || 9 : c", "the branch"),
    ] {
        assert_warns(&system(rules), advice);
    }
    assert_warns(&format!("{ARI}(rule a b)§; (rule b a)"), "the rule");
    assert_warns(&format!("{ARI}(prule a ((b) §; (a :prob 9)\n))"), "the branch");
    assert_warns("(RULES a -> b) §; (RULES b -> a)", "the rule");
    assert_quiet(&system("; (Nat, Nat) -> Nat\n; f(x) -> x\n; (1) maps x -> y\nf(x) -> x"));
    assert_quiet(&system("a -> 1 : b ; true || false\n ; || 9 : c"));
    assert_quiet(&format!("{ARI}; (rule b a)\n(fun |; (rule b a)| 0) ; (rule of thumb)"));
}

#[test]
fn an_arrow_that_touches_a_name() {
    assert_warns(&system("f(x)§->==(x, x)"), "the free rule `->= =`, not as `-> ==`");
    assert_warns(&system("=(x, y) -> x  ==(x, y)§->==(y, x)"), "put a space");
    assert_warns(&system("§a-->a"), "`a-` is read as one name");
    assert_warns(&system("a->§>a"), "`>a` is read as one name");
    assert_quiet(&system("f(x)->=g(x)  ==(x, y)->==(y, x)  g(x)->>(x, x)"));
}

#[test]
fn a_section_inside_a_comment() {
    for text in [
        "(COMMENT :( )\n§(RULES a -> a)\n(COMMENT :) )\n(RULES)",
        "(RULES) (COMMENT :( ) §(STRATEGY FULL) (COMMENT :) )",
        "(RULES) (COMMENT open §(RULES a -> a) (COMMENT :) )",
        "(RULES) (COMMENT \"5) §(RULES a -> a) (COMMENT 6\")",
        "(COMMENT open\n§(RULES a -> a))\n(RULES)",
        "(format TRS) (fun a 0) (COMMENT open\n §(rule a a)\n; case 1)",
        "(format TRS) (fun a 0) (meta-info (comment \"(\n\" x)) §(rule a a)\n; case 1)",
    ] {
        assert_warns(text, "lies inside a comment");
    }
    for text in [
        "(RULES) (COMMENT it was (RULES a -> a) (see (rules 1 to 3)))",
        "(RULES)\n(COMMENT\n(RULES a -> a)\n)",
        "(format TRS) (fun a 0) (meta-info (comment \"without (rule a a)\"))",
        "(format TRS) (meta-info (comment \"it was\n(VAR x)\n(RULES f(x) -> x)\"))",
    ] {
        assert_quiet(text);
    }
}

#[test]
fn an_ignored_section() {
    assert_warns("(RULES) (§DATATYPES N = < 0 >)", "well-typed or not");
    assert_warns("(RULES) (§SIGNATURES f :: N -> N)", "well-typed or not");
    assert_warns("(RULES) (§MODEL f(x) = 1)", "is ignored");
    assert_warns("(§Taken from a lecture) (RULES)", "a remark");
    assert_quiet("(from a lecture) (RULES)");
}

#[test]
fn warnings_are_in_order_and_capped() {
    let rules: String = (0..SYMBOLS / 3).map(|n| format!("go{n}(x{n}) -> og{n}(x{n})\n")).collect();
    let found = warnings(&system(&rules));
    assert_eq!(found.len(), 21);
    assert!(found.is_sorted_by_key(|warning| (warning.line, warning.column)));
    assert!(found[20].message.contains("more warnings"));
}
