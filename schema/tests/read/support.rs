//! Reads problems from text.

use surely_schema::{Node, Problem, Term, read};

pub const ARI: &str = "(format PTRS) (fun a 0) (fun b 0) (fun g 1) (fun h 2)\n";

pub fn problem(text: impl AsRef<[u8]>) -> Problem {
    let shown = String::from_utf8_lossy(text.as_ref());
    read::problem(text.as_ref()).unwrap_or_else(|error| panic!("{shown:.200}: {error}")).problem
}

/// The rules in prefix order, with `?` before each variable.
pub fn rules(text: &str) -> String {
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
pub fn assert_refused(text: impl AsRef<[u8]>, place: &str, cause: &str) {
    let shown = String::from_utf8_lossy(text.as_ref());
    let Err(error) = read::problem(text.as_ref()) else { panic!("accepted {shown:.200}") };
    let right = error.to_string().starts_with(&format!("{place}: ")) && error.cause.contains(cause);
    assert!(right, "{shown:.200}\nexpected {place}: {cause}\nfound {error}");
}

/// Requires one `§` in `marked`, just before the place of the fault.
#[track_caller]
pub fn assert_refused_at_mark(marked: &str, cause: &str) {
    assert_refused(marked.replace('§', ""), &place_of_mark(marked), cause);
}

/// `LINE:COLUMN` of the `§`.
pub fn place_of_mark(marked: &str) -> String {
    let lines: Vec<_> = marked.split_once('§').unwrap().0.split('\n').collect();
    format!("{}:{}", lines.len(), lines.last().unwrap().chars().count() + 1)
}
