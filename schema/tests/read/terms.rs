//! Terms on the command line, and their abbreviations.

use surely_schema::{Node, read};

use crate::support::problem;

const USUAL: &str = "(f 1) (g 2) (walk 1) (a 0) (0 0) (s 1) (nil 0) (cons 2)";

/// The names of a term in prefix order. `n` is a parameter with the value 2.
fn term(signature: &str, text: &str) -> Result<String, String> {
    let symbols = problem(format!("(SIG {signature}) (RULES)")).symbols;
    let name = |node: &Node| match node {
        Node::Symbol(f) => symbols[f.index()].name.as_str(),
        Node::Variable(_) => panic!("{text} has a variable"),
    };
    let term = read::term(text, &symbols, Some(("n", 2)))?;
    Ok(Vec::from_iter(term.0.iter().map(name)).join(" "))
}

#[test]
fn terms_and_abbreviations() {
    for (text, expected) in [
        ("g(f(a), a())", "g f a a"),
        (" g (\ta ,\n|a| ) ", "g a a"),
        ("f(3)", "f s s s 0"),
        ("g(0, s(01))", "g 0 s s 0"),
        ("f(n)", "f s s 0"),
        ("[]", "nil"),
        ("f([1,0])", "f cons s 0 cons 0 nil"),
        ("[[a], [ ]]", "cons cons a nil cons nil nil"),
        ("[a; 3]", "cons a cons a cons a nil"),
        ("[a; 0]", "nil"),
        ("[a, 0; n]", "cons a cons 0 cons a cons 0 nil"),
        ("g([[a;1];2], a)", "g cons cons a nil cons cons a nil nil a"),
    ] {
        assert_eq!(term(USUAL, text).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn a_name_of_the_problem_is_no_abbreviation() {
    let signature = format!("{USUAL} (1 0) ([] 0) (n 0) (f 2)");
    for (text, expected) in [("g(1, 2)", "g 1 s s 0"), ("f([])", "f []"), ("f(n, f(a))", "f n f a")]
    {
        assert_eq!(term(&signature, text).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn refused_terms() {
    for (text, column, cause) in [
        ("", 1, "expected a term, found the end"),
        ("f(a", 4, "expected `,` or `)`, found the end"),
        ("f(a))", 5, "expected the end of the term"),
        ("g(a,)", 5, "expected a term"),
        ("g(a)", 1, "`g` has arity 2, but is used with arity 1"),
        ("wakl(1)", 1, "did you mean `walk`?"),
        ("f(x)", 3, "the problem has no symbol `x`"),
        ("f(-1)", 3, "the problem has no symbol `-1`"),
        ("f(é\u{1b})", 3, "the problem has no symbol"),
        ("[a a]", 4, "expected `,` or `]`"),
        ("[a; a]", 5, "expected a length"),
        ("f(99999999999999999999999)", 3, "exceeds the limit"),
        ("[a; 99999999999999999999999]", 5, "exceeds the limit"),
        ("[[a; 9999]; 9999]", 13, "exceeds the limit"),
    ] {
        let error = term(USUAL, text).unwrap_err();
        let is_placed = error.starts_with(&format!("in the term, column {column}: "));
        assert!(is_placed && error.contains(cause), "{text}: {error}");
    }
    for (text, lacking) in [("f(1)", "`s` with arity 1"), ("[a]", "`cons` with arity 2")] {
        assert!(term("(f 1) (a 0)", text).unwrap_err().contains(lacking), "{text}");
    }
}

#[test]
fn a_deep_term_needs_no_stack() {
    let deep = format!("{}a{}", "f(".repeat(100_000), ")".repeat(100_000));
    assert_eq!(term(USUAL, &deep).unwrap().len(), 200_001);
}
