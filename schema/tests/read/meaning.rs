//! What each input means.

use surely_schema::{Goal, PartialSetting, Start, Strategy, read};

use crate::support::{ARI, assert_refused_at_mark, problem, rules};

#[test]
fn ari_rules() {
    for (text, expected) in [
        ("", ""),
        ("(prule (g y) ((y :prob 3) ((h y a))))", "g ?y -> [3/4] ?y [1/4] h ?y a"),
        ("(prule a ((b) (b) (a :prob 2)))", "a -> [1/4] b [1/4] b [1/2] a"),
        ("(prule a ((b :prob 1/4) (a :prob 0.75)))", "a -> [1/4] b [3/4] a"),
        ("(prule a ((b :prob 99999999999999999999999)) :cost 0)", "a ->= [1] b"),
        ("(rule a b :cost 1) (rule a b) (rule b a :cost 0)", "a -> [1] b; a -> [1] b; b ->= [1] a"),
        ("(rule a b :index 1 :cost 0) (rule b a :cost 0 :index 1)", "a ->= [1] b; b ->= [1] a"),
        ("(meta-info (comment \"one (\ntwo\"))\n(rule a a)\n; case 1)", "a -> [1] a"),
        ("(meta-info (comment \"one :)\ntwo\"))\n(rule a a)", "a -> [1] a"),
        ("(meta-info (comment \"stray))\n(rule a a)\n(meta-info (size 5\"))", "a -> [1] a"),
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
        ("g(y) -> y\n ; (y, z) -> ; (z, y)\n", "g ?y -> [1] ?y; ; ?y ?z -> [1] ; ?z ?y"),
        ("g(; (y, z)) -> y", "g ; ?y ?z -> [1] ?y"),
        ("\n; (Nat) -> Nat\n g(y) -> y ; (as usual)\n", "g ?y -> [1] ?y"),
        ("==(y,z)->==(z,y)", "== ?y ?z -> [1] == ?z ?y"),
        ("g(y)->=<(y,y) =<(y,z)->y", "g ?y -> [1] =< ?y ?y; =< ?y ?z -> [1] ?y"),
        ("+(y,z)->=+(z,y)", "+ ?y ?z ->= [1] + ?z ?y"),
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
        "(from a book, p. 3) (VAR y z) (RULES g(y, z) -> y) (AUTHOR nobody)",
        "(VAR y z) (DATATYPES N = µX.< 0, s(X) >) (SIGNATURES g :: N x N -> N) (RULES g(y, z) -> y)",
        "(VAR y z) (RULES g(y, z) -> y) (MODEL g(y, z) = y) (Taken out of a lecture)",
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
        ("(STARTTERM CONSTRUCTORBASED)", start(Start::Basic)),
        ("(STARTTERM UNRESTRICTED)", start(Start::All)),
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
fn a_file_may_count_its_one_system() {
    assert_eq!(rules("(format TRS :number 1) (fun a 0) (rule a a :index 1)"), "a -> [1] a");
}
