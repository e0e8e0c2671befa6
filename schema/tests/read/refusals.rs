//! Why and where an input is refused.

use std::{fs, path::Path};

use surely_schema::read;

use crate::support::{ARI, assert_refused_at_mark};

#[test]
fn refused_files() {
    for (text, cause) in [
        ("§", "the file is empty"),
        ("§; nothing\n", "the file is empty"),
        ("§(VAR y)", "neither `(format …)` nor `(RULES …)`"),
        ("§<?xml version=\"1.0\"?>", "XML format is not supported"),
        ("§c -> d", "expected a section"),
        ("(RULES c -> d)\n§)", "closes no parenthesis"),
        ("(RULES) (§RULEZ c -> d)", "unknown section `RULEZ`"),
        ("(RULES) §(COMMENT :( )", "never closed"),
        ("(§fun c 0)", "`(format TRS)` must come before"),
        ("(format TRS) (§format TRS)", "a second `format`"),
        ("(format TRS) (§VAR y)", "mixes ARI with the .trs notation"),
        ("(format TRS) (§prule c ((c)))", "needs `(format PTRS)`"),
        ("(format TRS :number §2)", "a file holds one rewrite system"),
        ("(format §SRS)", "string rewriting"),
        ("(format §higher-order)", "higher-order rewriting"),
        ("(§FUN map : (a -> b) -> l -> l)", "higher-order"),
        ("(VAR n : nat) (§FUN s : nat -> nat)", "higher-order"),
        ("(VAR F : a §-> a)", "higher-order"),
        ("(VAR F l) (RULES map §F l -> l)", "higher-order"),
        ("(RULES a §b -> b a)", "string rewriting"),
        ("(RULES a -> b c §, c -> a)", "string rewriting"),
        ("(RULES a -> §, b b -> a)", "string rewriting"),
        ("(§RULE c -> d)", "did you mean `RULES`?"),
        ("(RULES) (§RULE c -> d)", "did you mean `RULES`?"),
        ("(RULES) (§Rulse c to d)", "did you mean `RULES`?"),
        ("(RULES) (§variables x y z)", "did you mean `VAR`?"),
        ("(RULES) (§STRATGY FULL)", "did you mean `STRATEGY`?"),
        ("(RULES) (§start terms all)", "did you mean `STARTTERM`?"),
        ("(RULES) (§weak c -> d)", "unknown section `weak`"),
        ("(RULES) (§PAIRS c d e)", "unknown section `PAIRS`"),
        ("(RULES) (§outermost)", "unknown section `outermost`"),
        ("(format TRS) (§entrypoint c d)", "unknown section `entrypoint`"),
        ("(format §CTRS join)", "`CTRS` (conditional rewriting)"),
        ("(format §CSTRS)", "context-sensitive"),
        ("(format §ETRS)", "theory"),
        ("(format §MSTRS)", "sorts"),
        ("(§THEORY (C h))", "theory"),
        ("(§CONDITIONTYPE JOIN)", "conditional"),
        ("(STRATEGY §OUTERMOST)", "unsupported strategy `outermost`"),
        ("(STRATEGY §CONTEXTSENSITIVE (g 1))", "unsupported strategy `contextsensitive`"),
        ("(STRATEGY INNERMOST §LEFTMOST)", "found `LEFTMOST`"),
        ("(STARTTERM (§AUTOMATON q))", "unsupported start terms `automaton`"),
        ("(GOAL §CONFLUENCE)", "unsupported goal `confluence`"),
        ("(STRATEGY FULL)\n(STRATEGY §INNERMOST)", "conflicting strategy"),
        ("(GOAL AST) (GOAL §COMPLEXITY)", "conflicting goal"),
        ("(SIG (g §Nat -> Nat))", "sorts are not supported"),
        ("(VAR y) (SIG (§y 0)) (RULES)", "as a symbol and as a variable"),
        ("(RULES c -> d§\n\n", "found the end of the file"),
    ] {
        assert_refused_at_mark(text, cause);
    }
}

#[test]
fn refused_ari_sections() {
    for (text, cause) in [
        ("(rule §y a)", "variable `y` cannot be a left side"),
        ("(rule (g y) §z)", "variable `z` does not occur in the left side"),
        ("(rule (g (§y a)) a)", "variable `y` cannot be applied"),
        ("(rule (§h a) a)", "`h` has arity 2, but is used with arity 1"),
        ("(rule (g §g) a)", "`g` has arity 1, but is used with arity 0"),
        ("(rule a b §(= a b))", "conditional"),
        ("(rule a b §b)", "expected `)`"),
        ("(rule a b :cost §2.5)", "a cost is a whole number"),
        ("(rule a b :cost 0 §:cost 1)", "given twice"),
        ("(rule a b :index §2)", "a file holds one rewrite system"),
        ("(rule a b §:prob 1)", "attribute `:prob`"),
        ("(rule a (§))", "expected a function symbol"),
        ("(prule a §())", "at least one branch"),
        ("(prule a ((b) §:prob 1))", "expected a branch"),
        ("(prule a ((b :prob §0)))", "must be positive"),
        ("(prule a ((b :prob §-1)))", "must be positive"),
        ("(prule a ((b :prob§)))", "expected a number"),
        ("(prule a §((b :prob 1/2) (a)))", "sum to 3/2"),
        ("(fun k 2 §:theory AC)", ":theory"),
        ("(fun k 2 §:replacement-map (1))", "context-sensitive"),
        ("(fun k §(-> N N))", "sorts"),
        ("(§sort N)", "sorts"),
        ("(fun k §-1)", "expected an arity"),
        ("(fun §|k 1)\n(fun |l| 1)", "not closed"),
        ("(fun §|| 1)", "cannot be empty"),
        ("(fun |k§\t| 1)", "control character U+0009"),
    ] {
        assert_refused_at_mark(&format!("{ARI}{text}"), cause);
    }
}

#[test]
fn refused_trs_rules() {
    for (text, cause) in [
        ("§y -> c", "variable `y` cannot be a left side"),
        ("größe(y) -> §z", "variable `z` does not occur in the left side"),
        ("g(y) -> §y(c)", "variable `y` cannot be applied"),
        ("g(y) -> §g(y, y)", "`g` has arity 1, but is used with arity 2"),
        ("g(y) -> y §| y -> c", "conditional"),
        ("g(y) §== y", "equations"),
        ("g(y) §=> y", "expected `->`"),
        ("g(y §-> y", "expected `,` or `)`"),
        ("g(y,§) -> y", "expected a term"),
        ("g(y§:z) -> y", "expected `,` or `)`"),
        ("c -> d§; d -> c\n", "`;` separates nothing"),
        ("c -> 1 : d §; 1 : c\n", "`;` separates nothing"),
        ("c -> 1/2 : c §; 1/2 : d\n", "`;` separates nothing"),
        ("c -> 1/2 : c §| 1/2 : d", "expected `||` between two branches, found `|`"),
        ("c -> 1 : c §| | 2 : d", "expected `||`"),
        ("c -> .5 : c§, .5 : d", "expected `||`"),
        ("c -> 1/2 : c §+ 1/2 : d", "expected `||`"),
        ("c -> 1/2 : c\n §1/2 : d", "expected `||`"),
        ("c §-> 1/2 : c || 1/5 : d", "sum to 7/10"),
        ("c §-> 0.33 : c || 0.33 : d || 0.33 : e", "sum to 99/100"),
        ("c §-> 2/1 : c || 1 : d", "sum to 3,"),
        ("c -> §0.0 : c || 1 : d", "must be positive"),
        ("c -> §-1/2:c || 3/2:d", "must be positive"),
        ("c -> §1/0 : c", "divides by zero"),
        ("c -> §1e0:d", "expected a weight"),
        ("c -> §1_0 : d", "expected a weight"),
        ("c -> §p : d", "expected a weight"),
        ("c -> 0§,5 : c || 0,5 : d", "found `,`"),
        ("c -> §c || 1 : d", "needs a weight"),
        ("c -> 1 : c || §d", "needs a weight"),
        ("c -> 1 : c ||§", "expected a term"),
        ("c -> d§\u{1B}[0m", "control character U+001B"),
        ("c -> d§\u{202E}", "control character U+202E"),
    ] {
        assert_refused_at_mark(&format!("(VAR y z)\n(RULES {text})"), cause);
    }
}

#[test]
fn no_damage_to_a_file_panics() {
    let ari = format!("{ARI}(prule (g |é|) ((é :prob 2) (a)) :cost 0) ; end");
    let trs =
        "(COMMENT \"é)\") (VAR y) (SIG (c 0)) (RULES :(y, c()) ->= 1 / 2 : y || .5:é ; end\n)";
    for text in [ari.as_bytes(), trs.as_bytes()] {
        for place in 0..text.len() {
            let (before, after) = text.split_at(place);
            let _ = read::problem(before);
            for byte in b"()|;:,\"/.-0 \n\0\xFF" {
                let _ = read::problem(&[before, &[*byte], after].concat());
                let _ = read::problem(&[before, &[*byte], &after[1..]].concat());
            }
        }
    }
}

#[test]
fn messages_about_files() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("messages.ptrs");
    let message = |text: &str| {
        fs::write(&path, text).unwrap();
        read::file(&path).unwrap_err().replace(path.to_str().unwrap(), "PATH")
    };
    assert_eq!(
        message("(RULES\r\n\tc = d\u{1B})"),
        "PATH:2:4: expected `->` or `->=`, found `=`\n   c = d\\u{1b})\n     ^"
    );
    let long = message(&format!("(RULES {0} {0})", "c".repeat(10_000)));
    let lines: Vec<_> = long.lines().collect();
    assert!(lines[0].starts_with("PATH:1:10009: ") && long.len() < 500, "{long}");
    assert_eq!(lines[1].chars().nth(lines[2].len() - 2), Some(' '));

    fs::write(&path, "four").unwrap();
    assert_eq!(read::bytes(&path, 4).unwrap(), b"four");
    assert!(read::bytes(&path, 3).unwrap_err().ends_with("file size exceeds the limit of 3 bytes"));
    fs::remove_file(&path).unwrap();
    assert!(read::file(&path).unwrap_err().starts_with(path.to_str().unwrap()));
}
