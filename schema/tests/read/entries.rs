//! `(ENTRY …)`, and the flags that override it.

use surely_schema::{Entries, Start, read};

use crate::support::{ARI, assert_refused_at_mark};

const RULES: &str = "(VAR x) (RULES main(x) -> walk(x)  walk(s(x)) -> walk(x))";

fn names(names: &[&str]) -> Entries {
    names.iter().map(ToString::to_string).collect()
}

#[test]
fn entries_add_up_in_both_formats() {
    for (text, expected) in [
        (RULES.into(), &[][..]),
        (format!("(ENTRY main) {RULES}"), &["main"]),
        (format!("{RULES} (entry walk, main)"), &["main", "walk"]),
        (format!("(ENTRY main main) {RULES} (ENTRY walk)"), &["main", "walk"]),
        (format!("(ENTRY g) {ARI} (rule (g x) x)"), &["g"]),
        (format!("{ARI} (fun |a b| 0) (rule |a b| a) (ENTRY |a b|)"), &["a b"]),
    ] {
        let file = read::problem(text.as_bytes()).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(file.entries, names(expected), "{text}");
    }
}

#[test]
fn refused_entries() {
    for (section, cause) in [
        ("(ENTRY§)", "the name of a function"),
        ("(ENTRY §mian)", "no rule defines the entry `mian`: did you mean `main`?"),
        ("(ENTRY main §s)", "no rule defines the entry `s`"),
        ("(ENTRY §x)", "no rule defines the entry `x`"),
        ("(ENTRY main§(x))", "the name of a function"),
        ("(STARTTERM ALL) (ENTRY §main)", "an entry limits basic start terms"),
        ("(§ENTRYPOINT main)", "did you mean `ENTRY`?"),
    ] {
        assert_refused_at_mark(&format!("{section} {RULES}"), cause);
    }
}

#[test]
fn the_flags_override_the_file() {
    let file = read::problem(format!("(ENTRY main) {RULES}").as_bytes()).unwrap();
    let under = |flags: &[&str], start| file.entries_under(&names(flags), start);
    assert_eq!(under(&[], None), Ok(names(&["main"])));
    assert_eq!(under(&[], Some(Start::Basic)), Ok(names(&["main"])));
    assert_eq!(under(&[], Some(Start::All)), Ok(names(&[])));
    assert_eq!(under(&["walk"], None), Ok(names(&["walk"])));
    assert!(under(&["walk"], Some(Start::All)).unwrap_err().contains("excludes --start all"));
    assert!(under(&["s"], None).unwrap_err().contains("no rule defines"));
}
