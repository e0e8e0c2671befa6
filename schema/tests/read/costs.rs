//! `:cost K` and `[cost K]`, and the line of each rule.

use surely_schema::read;

use crate::support::{ARI, assert_refused_at_mark, rules};

/// The field `costs`, with spaces between.
fn costs(text: &str) -> String {
    let file = read::problem(text.as_bytes()).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(file.warnings, [], "{text}");
    Vec::from_iter(file.costs.iter().map(ToString::to_string)).join(" ")
}

#[test]
fn each_rule_has_its_cost() {
    for (text, expected) in [
        ("(RULES a -> b [cost 3]  b -> c  c ->= d  d -> e [cost 0])", "3 1 0 0"),
        ("(RULES a -> 1/2 : a || 1/2 : b [cost 25])", "25"),
        ("(VAR x) (RULES f(x) -> g(x)[cost 2] ; a remark\n g(x) -> x [ COST 007 ])", "2 7"),
        ("(RULES a -> b [cost 123456789012345678901234567890])", "123456789012345678901234567890"),
        (&format!("{ARI} (rule a b :cost 3) (rule (g x) x) (prule b ((b)) :cost 0)"), "3 1 0"),
    ] {
        assert_eq!(costs(text), expected, "{text}");
    }
}

#[test]
fn the_costs_0_and_1_need_no_list() {
    let text = "(RULES a -> b [cost 1]  b -> c [cost 0])";
    assert_eq!((costs(text), rules(text)), ("".into(), "a -> [1] b; b ->= [1] c".into()));
}

#[test]
fn a_symbol_may_be_named_like_a_cost() {
    assert_eq!(rules("(RULES a -> b  [cost -> b)"), "a -> [1] b; [cost -> [1] b");
    assert_eq!(rules("(RULES a -> b  [cost(b) -> b)"), "a -> [1] b; [cost b -> [1] b");
    assert_eq!(rules("(RULES a -> 1 : cost 3 -> a)"), "a -> [1] cost; 3 -> [1] a");
}

#[test]
fn another_notation_or_place_gets_the_right_one() {
    for rule in [
        "f(x) -> x §:cost 3",
        "f(x) -> g(x) §:cost 3",
        "f(x) -> 1/2 : x || 1/2 : a §:cost 3",
        "f(x) -> g(x) §(cost 3)",
        "f(x) -> x §(cost 3)",
        "f(x) -> x §cost 3",
        "f(x) -> x §{cost 3}",
        "f(x) -> x §[cost: 3]",
        "f(x) -> x §[cost=3]",
        "f(x) -> x §[cost = 3]",
        "f(x) -> x§[cost 3]",
        "§[cost 3] f(x) -> x",
        "f(x) §[cost 3] -> x",
        "f(x) -> §[cost 3] x",
        "a -> b [cost 2] §[cost 3]",
    ] {
        for next in ["", "\ng(x) -> x [cost 2]"] {
            let text = format!("(VAR x) (RULES {rule}{next})");
            assert_refused_at_mark(&text, "as in `f(x) -> x [cost 3]`");
        }
    }
}

#[test]
fn refused_costs() {
    for (text, cause) in [
        ("(RULES a -> b\n§[cost 3] b -> c)", "on the line where that rule ends"),
        ("(RULES a ->= b §[cost 3])", "`->=` makes a rule free"),
        ("(RULES a -> 1 : a §[cost 3] || 1 : b)", "put it after the last branch"),
        ("(RULES a -> b [cost §-1])", "a cost is a whole number"),
        ("(RULES a -> b [cost §1/2])", "a cost is a whole number"),
        ("(RULES a -> b [cost §0.5])", "a cost is a whole number"),
        ("(RULES a -> b [cost §])", "a cost is a whole number"),
        ("(RULES a -> b [cost 3 §b -> c)", "expected `]`"),
        ("(RULES a -> 1 : b || §c [cost 3])", "needs a weight"),
        ("(RULES a -> b [cost 3]  b §c)", "expected `->`"),
        (&format!("{ARI} (rule a b :cost §x)"), "a cost is a whole number"),
        (&format!("{ARI} (rule a b :cost 2 §:cost 3)"), "given twice"),
        (&format!("{ARI} (rule a b §[cost 3])"), "written `:cost 3`"),
        (&format!("{ARI} (prule a ((b :prob 1 §:cost 3)))"), "belongs to the whole rule"),
    ] {
        assert_refused_at_mark(text, cause);
    }
}

#[test]
fn a_rule_has_the_line_on_which_it_starts() {
    let text = "; größe\n(RULES a -> b  b ->\n c\n\n c -> d)\n(RULES d -> e)";
    for line_end in ["\n", "\r\n", "\r"] {
        let file = read::problem(text.replace('\n', line_end).as_bytes()).unwrap();
        assert_eq!(file.lines, [2, 2, 5, 6], "{line_end:?}");
    }
}
