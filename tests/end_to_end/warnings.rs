//! A slip gets a warning with its place, and changes neither the answer nor the exit code.

use crate::support::{Folder, names_in, repository, system};

#[test]
fn a_certified_slip_is_pointed_out() {
    for (problem, warning) in [
        (system("spin(x) -> spni(x)"), "3:12: warning: no rule defines or matches `spni`"),
        (system("len(cons(x, xs)) -> len(xs)"), "3:13: warning: `xs` is a constant"),
        ("(RULES down(s(x)) -> down(x))".into(), "1:15: warning: `x` is a constant"),
        (system("a -> 1 : b ; || 9 : c(a, a)"), "3:12: warning: this `;`"),
        (
            "(COMMENT :( ) (RULES a -> a) (COMMENT :) ) (RULES)".into(),
            "1:15: warning: this `RULES`",
        ),
    ] {
        let folder = Folder::new(problem);
        let run = folder.certified("");
        run.proves("O(1)");
        assert!(run.stderr.starts_with(&format!("problem:{warning}")), "{run}");
        let check = folder.check("proof.json --problem problem");
        assert!(check.stderr.starts_with(&format!("problem:{warning}")), "{check}");
    }
}

#[test]
fn no_example_gets_a_warning() {
    let examples = repository().join("examples");
    for name in names_in(&examples) {
        let file = surely_schema::read::file(&examples.join(&name)).expect("a problem");
        assert_eq!(file.warnings, [], "{name}");
    }
}
