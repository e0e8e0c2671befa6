//! The problem file readers: what each input means, or why and where it is refused.

use std::{fs, path::Path};

use surely_schema::limits::{
    ARITY, BRANCHES, NODES, NUMBER_DIGITS, PROBLEM_BYTES, SYMBOLS, TERM_DEPTH,
};
use surely_schema::{Goal, Node, PartialSetting, Problem, Start, Strategy, Term, read};

const ARI: &str = "(format PTRS) (fun a 0) (fun b 0) (fun g 1) (fun h 2)\n";

fn problem(text: impl AsRef<[u8]>) -> Problem {
    let shown = String::from_utf8_lossy(text.as_ref());
    read::problem(text.as_ref()).unwrap_or_else(|error| panic!("{shown:.200}: {error}")).problem
}

/// The rules in prefix order, with `?` before each variable.
fn rules(text: &str) -> String {
    let Problem { symbols, rules } = problem(text);
    let rules = rules.iter().map(|rule| {
        let name = |node: &Node| match node {
            Node::Symbol(id) => symbols[id.index()].name.clone(),
            Node::Variable(id) => format!("?{}", rule.variables[id.0 as usize]),
        };
        let term = |term: &Term| term.0.iter().map(name).collect::<Vec<_>>().join(" ");
        let branches =
            rule.branches.iter().map(|b| format!("[{}] {}", b.probability, term(&b.term)));
        let arrow = if rule.free { "->=" } else { "->" };
        format!("{} {arrow} {}", term(&rule.lhs), branches.collect::<Vec<_>>().join(" "))
    });
    rules.collect::<Vec<_>>().join("; ")
}

#[track_caller]
fn assert_refused(text: impl AsRef<[u8]>, place: &str, cause: &str) {
    let shown = String::from_utf8_lossy(text.as_ref());
    let Err(error) = read::problem(text.as_ref()) else { panic!("accepted {shown:.200}") };
    let right = error.to_string().starts_with(&format!("{place}: ")) && error.cause.contains(cause);
    assert!(right, "{shown:.200}\nexpected {place}: {cause}\nfound {error}");
}

/// Requires one `§` in `marked`, just before the place of the fault.
#[track_caller]
fn assert_refused_at_mark(marked: &str, cause: &str) {
    let lines: Vec<_> = marked.split_once('§').unwrap().0.split('\n').collect();
    let place = format!("{}:{}", lines.len(), lines.last().unwrap().chars().count() + 1);
    assert_refused(marked.replace('§', ""), &place, cause);
}

#[test]
fn ari_rules() {
    for (text, expected) in [
        ("", ""),
        ("(prule (g y) ((y :prob 3) ((h y a))))", "g ?y -> [3/4] ?y [1/4] h ?y a"),
        ("(prule a ((b) (b) (a :prob 2)))", "a -> [1/4] b [1/4] b [1/2] a"),
        ("(prule a ((b :prob 1/4) (a :prob 0.75)))", "a -> [1/4] b [3/4] a"),
        ("(prule a ((b :prob 99999999999999999999999)) :cost 0)", "a ->= [1] b"),
        ("(rule a b :cost 1) (rule a b) (rule b a :cost 0)", "a -> [1] b; a -> [1] b; b ->= [1] a"),
        ("(rule (|g| |y|) (g y))", "g ?y -> [1] g ?y"),
        ("(fun |:prob| 0) (fun |p; (q| 1) (rule (|p; (q| y) |:prob|)", "p; (q ?y -> [1] :prob"),
        ("(fun :: 2) (rule (:: y z) z)", ":: ?y ?z -> [1] ?z"),
        ("(rule (g late) (a)) (fun late 0)", "g late -> [1] a"),
        ("(rule a; -> (\n b) ; (rule b a)", "a -> [1] b"),
        ("(meta-info (comment \"fine :)\")) (RULE a b :COST 0)", "a ->= [1] b"),
    ] {
        assert_eq!(rules(&format!("{ARI}{text}")), expected, "{text}");
    }
}

#[test]
fn trs_rules() {
    for (text, expected) in [
        ("", ""),
        ("g(y)->h(y,c())", "g ?y -> [1] h ?y c"),
        ("g (y) -> c  c() ->= d", "g ?y -> [1] c; c ->= [1] d"),
        ("c -> 6 : c || 2 : d", "c -> [3/4] c [1/4] d"),
        ("c->1/2:d||2/4:d", "c -> [1/2] d [1/2] d"),
        ("c -> 1 / 3 :d || 1/ 3: d || 1 /3\n: d", "c -> [1/3] d [1/3] d [1/3] d"),
        ("c ->= 0.7 : c || .1 : d || 0.20 : e", "c ->= [7/10] c [1/10] d [1/5] e"),
        ("c -> 5 : d  c -> 1.0 : d", "c -> [1] d; c -> [1] d"),
        ("-(y,0)->+(y,1) 1->1:0||1:1", "- ?y 0 -> [1] + ?y 1; 1 -> [1/2] 0 [1/2] 1"),
        ("c -> 1 :(y,z) -> 1::(z,y)", "c -> [1] 1; : ?y ?z -> [1] : ?z ?y"),
        ("c -> 1 ::(y,z) -> 1 : ::(z,y)", "c -> [1] 1; :: ?y ?z -> [1] :: ?z ?y"),
        ("c -> 1 /(y,z) -> -(y)", "c -> [1] 1; / ?y ?z -> [1] - ?y"),
        ("g(y)->=(y,y) >=(y,z)->=y", "g ?y -> [1] = ?y ?y; >= ?y ?z ->= [1] ?y"),
        (";(y,z) -> y ; left\n ; c -> d\n", "; ?y ?z -> [1] ?y"),
        ("größe(y)\u{A0}->\u{3000}零'\u{200B}", "größe ?y -> [1] 零'"),
    ] {
        assert_eq!(rules(&format!("(VAR y z) (RULES {text})")), expected, "{text}");
    }
}

#[test]
fn trs_sections() {
    for text in [
        "(RULES g(y, z) -> y) (VAR z y)",
        "(var y, z) (rules g(y, z) -> y)",
        "(VAR y) (RULES) (VAR) (VAR z y) (RULES g(y, z) -> y)",
        "(COMMENT (see (1)) \"a :) b\" it's; |) (VAR y z) (RULES g(y, z) -> y)",
        "(COMMENT 5\") (VAR y z) (RULES g(y, z) -> y) (COMMENT 6\")",
        "(COMMENT \"open)\n(VAR y z) (RULES g(y, z) -> y) (COMMENT \"shut\")",
        ";(RULES c -> d)\n(VAR y z) (SIG (g 2)) (RULES g(y, z) -> y) ; c -> d",
    ] {
        assert_eq!(rules(text), "g ?y ?z -> [1] ?y", "{text}");
    }
}

#[test]
fn symbols_are_numbered_in_order() {
    for (text, expected) in [
        ("(format TRS) (fun u 3) (fun g 1) (fun |g| 1) (fun g 2)", "u/3 g/1 g/2"),
        ("(RULES h(g(c), d) -> e(c))", "h/2 g/1 c/0 d/0 e/1"),
        ("(RULES g(c) -> g) (SIG (u 3) (g 0) (g 1))", "u/3 g/0 g/1 c/0"),
    ] {
        let symbols = problem(text).symbols.into_iter().map(|s| format!("{}/{}", s.name, s.arity));
        assert_eq!(symbols.collect::<Vec<_>>().join(" "), expected);
    }
}

#[test]
fn arity_picks_the_symbol_and_the_left_side_numbers_the_variables() {
    let text = "(format TRS) (fun g 1) (fun g 2) (rule (g z (g y)) (g (g y z)))";
    let rule = &problem(text).rules[0];
    assert_eq!(rule.lhs.to_string(), "f1 x0 f0 x1");
    assert_eq!(rule.branches[0].term.to_string(), "f0 f1 x1 x0");
    assert_eq!(rule.variables, ["z", "y"]);
}

#[test]
fn settings() {
    let strategy = |choice| PartialSetting { strategy: Some(choice), ..Default::default() };
    let start = |choice| PartialSetting { start: Some(choice), ..Default::default() };
    let goal = |choice| PartialSetting { goal: Some(choice), ..Default::default() };
    for (text, expected) in [
        ("", PartialSetting::default()),
        ("(STRATEGY INNERMOST)", strategy(Strategy::Innermost)),
        ("(strategy full)", strategy(Strategy::Full)),
        ("(STARTTERM BASIC) (STARTTERM CONSTRUCTOR-BASED)", start(Start::Basic)),
        ("(STARTTERM ALL) (STARTTERM FULL)", start(Start::All)),
        ("(GOAL COMPLEXITY)", goal(Goal::Complexity)),
        ("(GOAL SAST) (GOAL PAST) (GOAL AST) (GOAL TERMINATION)", goal(Goal::Termination)),
    ] {
        for file in [format!("{text} {ARI}"), format!("(RULES) {text}")] {
            assert_eq!(read::problem(file.as_bytes()).unwrap().setting, expected, "{file}");
        }
    }
}

#[test]
fn the_strictest_requirement_holds() {
    for (text, expected) in [
        ("", None),
        ("(REQUIRE O(n^2))", Some("O(n^2)")),
        ("(require o( N ^ 12 ) ; enough\n)", Some("O(n^12)")),
        ("(REQUIRE WORST_CASE(?, 2-EXP))", Some("2-EXP")),
        ("(REQUIRE AST) (REQUIRE O(n)) (REQUIRE SAST)", Some("O(n^1)")),
    ] {
        for file in [format!("{text} {ARI}"), format!("(RULES) {text}")] {
            let require = read::problem(file.as_bytes()).unwrap().require;
            assert_eq!(require.map(|upper| upper.to_string()).as_deref(), expected, "{file}");
        }
    }
    for (text, cause) in [
        ("(REQUIRE§)", "expected O(1), O(n^K), EXP"),
        ("(REQUIRE §O(n log n))", "found `O(n log n)`"),
        ("(REQUIRE §O(n^1 2))", "found `O(n^1 2)`"),
        ("(REQUIRE §O(n^2) (RULES)", "never closed"),
    ] {
        assert_refused_at_mark(text, cause);
    }
}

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
        ("(format TRS §:number 2)", "attribute `:number`"),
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
        ("(rule a b :cost §2)", "unsupported :cost `2`"),
        ("(rule a b :cost 0 §:cost 1)", "given twice"),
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
fn encodings_and_line_ends() {
    let text = "; é\n(VAR y)\n(RULES 𝔤(y) -> y)\n";
    for mark in ["", "\u{FEFF}"] {
        for end in ["\n", "\r\n", "\r", "\u{2028}"] {
            let encodings = |text: &str| {
                let text = format!("{mark}{}", text.replace('\n', end));
                let utf16 = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
                [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), text.clone().into_bytes()]
            };
            for bytes in encodings(text) {
                assert_eq!(problem(bytes), problem(text));
            }
            for bytes in encodings(&text.replace("-> y", "y")) {
                assert_refused(bytes, "3:13", "expected `->`");
            }
        }
    }
    assert_eq!(problem(b"; \xE9\n(COMMENT \xFF\0) (RULES c -> d)\x1A"), problem("(RULES c -> d)"));
    assert_refused(b"(RULES c -> d\xE9)", "1:14", "invalid encoding");
    assert_refused(b"\xFF\xFE(\0R", "1:2", "invalid encoding");
    assert_refused(b"\xFF\xFE\0\0(\0\0\0", "1:1", "UTF-32");
}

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
