//! Files that are ill-formed or ask for what Surely does not do: exit code 2, a place and a cause.

use crate::support::Folder;

/// `‸` marks the place that the error must name, and is not written to the file.
#[track_caller]
fn is_refused(marked: &str, cause: &str) {
    let (before, after) = marked.split_once('‸').expect("a mark");
    let lines: Vec<&str> = before.split('\n').collect();
    let column = lines[lines.len() - 1].chars().count() + 1;
    let folder = Folder::new(format!("{before}{after}"));
    let run = folder.prove("problem --certificate proof.json");
    run.is_unusable(&format!("problem:{}:{column}: ", lines.len()));
    run.is_unusable(cause);
    assert_eq!(folder.names(), ["problem"]);
}

#[test]
fn a_variable_as_the_left_side() {
    is_refused("(VAR x)\n(RULES ‸x -> done)", "variable `x`");
    is_refused("(format TRS)\n(fun done 0)\n(rule ‸main done)", "variable `main`");
}

#[test]
fn a_variable_on_the_right_only() {
    is_refused("(VAR x y)\n(RULES f(x) -> 1/2 : x || 1/2 : ‸y)", "variable `y`");
    is_refused("(format TRS)\n(fun f 1)\n(rule (f x) ‸zero)", "variable `zero`");
}

#[test]
fn a_wrong_number_of_arguments() {
    is_refused("(format TRS)\n(fun pair 2)\n(rule (pair x y) (‸pair x))", "`pair` has arity 2");
    is_refused("(VAR x)\n(RULES f(x) -> ‸f(x, x))", "arity");
}

#[test]
fn unbalanced_parentheses() {
    is_refused("(format TRS)\n(fun a 0)\n(rule a a)‸)", "`)`");
    is_refused("(VAR x)\n(RULES f(x ‸-> x)", "`->`");
}

#[test]
fn probabilities_that_are_no_distribution() {
    is_refused("(RULES\n  a ‸-> 1/2 : b || 1/4 : c)", "sum to 3/4");
    is_refused("(RULES\n  a ‸-> 0.6 : b || 0.6 : c)", "sum to 6/5");
    is_refused("(RULES\n  a -> 1 : b || ‸0 : c)", "positive");
    is_refused("(format PTRS)\n(fun toss 0)\n(prule toss ‸())", "at least one branch");
}

#[test]
fn an_unsupported_feature_is_named() {
    is_refused("(RULES a -> b)\n(STRATEGY ‸OUTERMOST)", "outermost");
    is_refused("(RULES a -> b)\n(‸THEORY (C max))", "theory");
    is_refused("(VAR x)\n(RULES f(x) -> x ‸| x == a)", "condition");
    is_refused("(format ‸CTRS join)", "conditional");
    is_refused("(format ‸CSTRS)", "CSTRS");
    is_refused("(format TRS)\n(fun a 0)\n(rule a a :cost ‸-2)", "cost");
    is_refused("‸<?xml version=\"1.0\"?>\n<problem/>", "XML");
}

#[test]
fn a_column_counts_characters_and_a_line_any_line_end() {
    let text = "(VAR ξ η)\n(RULES\n größe(ξ) -> η)";
    for end in ["\n", "\r\n", "\r"] {
        let text = format!("\u{feff}{}", text.replace('\n', end));
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), &utf16] {
            let run = Folder::new(bytes).prove("problem");
            run.is_unusable("problem:3:14: the variable `η`");
            assert!(run.stderr.contains("größe(ξ) -> η"), "{run}");
        }
    }
}

#[test]
fn invalid_bytes_outside_a_comment() {
    Folder::new(b"(RULES\n caf\xe9 -> done)").prove("problem").is_unusable("problem:2:5: ");
}

#[test]
fn a_file_without_a_problem() {
    for text in ["", "; only a comment\n", "(VAR x)"] {
        Folder::new(text).prove("problem").is_unusable("RULES");
    }
}
