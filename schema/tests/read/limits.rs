//! Input at and beyond each limit.

use surely_schema::limits::{
    ARITY, BRANCHES, NODES, NUMBER_DIGITS, PROBLEM_BYTES, SYMBOLS, TERM_DEPTH,
};
use surely_schema::read;

use crate::support::{ARI, assert_refused_at_mark, problem};

#[test]
fn branches_and_symbols_are_limited() {
    let rules = |count: usize| format!("(RULES {})", "a -> a ".repeat(count));
    let branches = |count: usize| format!("(RULES a -> {} 1 : a)", "1 : a || ".repeat(count - 1));
    let symbols = |count: usize| {
        (0..count).fold("(format TRS)".to_owned(), |text, n| text + &format!("(fun c{n} 0)"))
    };
    for (at, past, cause) in [
        (rules(BRANCHES), rules(BRANCHES + 1), "branches"),
        (branches(BRANCHES), branches(BRANCHES + 1), "branches"),
        (symbols(SYMBOLS), symbols(SYMBOLS + 1), "symbols"),
    ] {
        problem(at);
        let found = read::problem(past.as_bytes()).unwrap_err().cause;
        assert_eq!(found, format!("the number of {cause} exceeds the limit of 100000"));
    }
}

#[test]
fn the_nodes_of_all_terms_are_limited() {
    let rules = format!("a -> f({}a) ", "a,".repeat(997)).repeat(NODES / 1_000 - 1);
    let ending = |arity: usize| format!("(RULES {rules} a -> §g({}a))", "a,".repeat(arity - 1));
    problem(ending(998).replace('§', ""));
    assert_refused_at_mark(&ending(999), "nodes in all terms exceeds the limit of 1000000");
}

#[test]
fn limits_are_exact() {
    let trs_depth = |n| format!("(RULES {}§c{} -> c)", "g(".repeat(n - 1), ")".repeat(n - 1));
    let ari_depth = |n| format!("{ARI}(rule {}§a{} a)", "(g ".repeat(n - 1), ")".repeat(n - 1));
    let used = |n| format!("(RULES §g({}) -> c)", vec!["c"; n].join(","));
    let declared = |n| format!("(format TRS) (fun g §{n})");
    let written = |n| format!("(RULES c -> §{} : c)", "9".repeat(n));
    let normalised = |n| format!("(RULES c §-> {} : c || 1 : d)", "9".repeat(n - 1));
    let size = |n| format!("§(RULES){}", " ".repeat(n - 7));
    let cases: [(&dyn Fn(usize) -> String, _, _); 7] = [
        (&trs_depth, TERM_DEPTH, "term depth"),
        (&ari_depth, TERM_DEPTH, "term depth"),
        (&used, ARITY, "arity"),
        (&declared, ARITY, "arity"),
        (&written, NUMBER_DIGITS, "number size"),
        (&normalised, NUMBER_DIGITS, "number size"),
        (&size, PROBLEM_BYTES, "file size"),
    ];
    for (text, limit, name) in cases {
        problem(text(limit).replace('§', ""));
        assert_refused_at_mark(&text(limit + 1), &format!("{name} exceeds the limit of {limit}"));
    }
}

#[test]
fn normalising_takes_bounded_work() {
    let coprime: String = (2..5_000).map(|n| format!("1/{n} : c || ")).collect();
    assert_refused_at_mark(&format!("(RULES c §-> {coprime} 1 : c)"), "the common denominator");
    let (huge, small) = ("1".repeat(NUMBER_DIGITS), "|| 1 : c".repeat(20_000));
    let text = format!("(RULES c §-> {huge} : c {small})");
    assert_refused_at_mark(&text, "total size of the probabilities exceeds the limit");
}
