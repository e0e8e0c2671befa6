//! `--entry` and `(ENTRY …)`, in each command.

use std::fs;

use surely_schema::proof::Step;

use crate::support::{Folder, certified, system};

/// Linear from `main`, and endless from `spin`.
const RULES: &str = "main(x) -> walk(x)  walk(s(x)) -> walk(x)  once(x) -> x  spin -> spin";
const FROM_MAIN: &str =
    "innermost rewriting, basic start terms with the entry main, goal complexity";

fn with_entry(name: &str) -> String {
    format!("(ENTRY {name}) {}", system(RULES))
}

#[test]
fn the_answer_is_about_the_entries_and_says_so() {
    certified(system(RULES), "").answers("INF,?");
    for run in [certified(system(RULES), "--entry main"), certified(with_entry("main"), "")] {
        run.proves("O(n^1)");
        assert_eq!(run.line(1), format!("Setting: {FROM_MAIN}"));
    }
    certified(with_entry("main"), "--entry once").proves("O(1)");
    certified(with_entry("main"), "--start all").answers("INF,?");
    certified(with_entry("main"), "--strategy full").proves("O(n^1)");
    let both = certified(system(RULES), "--entry once --entry main");
    both.proves("O(n^1)");
    both.prints("with the entries main and once,");
}

#[test]
fn rules_that_no_entry_leads_to_are_removed_for_each_goal() {
    for (goal, bound) in [("complexity", "O(n^1)"), ("termination", "SAST")] {
        let folder = Folder::new(with_entry("main"));
        folder.certified(&format!("--goal {goal}")).proves(bound);
        let certificate = folder.certificate();
        assert!(
            matches!(&certificate.proof[0], Step::Reachability { dead, .. } if *dead == [2, 3])
        );
        assert_eq!(certificate.version(), 2);
    }
}

#[test]
fn the_lower_side_is_found_behind_a_call() {
    for (rules, flags, sides) in [
        ("f(s(x)) -> f(x)", "--tight", "Omega(n^1),O(n^1)"),
        ("f(a(b(c(x)))) -> f(x)", "--tight", "Omega(n^1),O(n^1)"),
        ("f(s(x)) -> c(g(x), f(x))  g(s(x)) -> g(x)", "--tight", "Omega(n^2),O(n^2)"),
        ("f(x) -> f(s(x))", "", "INF,?"),
        ("f(s(x)) -> 1/2 : f(x) || 1/2 : f(s(s(x)))", "", "INF,?"),
        ("f(s(x)) -> 1/2 : f(x) || 1/2 : f(s(s(x)))", "--goal termination", "Non-SAST,AST"),
        ("f(s(x)) -> 1/3 : f(x) || 2/3 : f(s(s(x)))", "--goal termination", "Non-AST,?"),
    ] {
        let problem = system(&format!("main(x) -> f(x)  {rules}"));
        certified(problem, &format!("--entry main {flags}")).answers(sides);
    }
}

#[test]
fn a_loop_that_the_entry_cannot_feed_is_no_lower_bound() {
    let problem = system("main -> f(s(s(0)))  f(s(x)) -> f(x)  f(stuck) -> f(stuck)");
    let run = certified(problem, "--entry main --tight --effort 0");
    assert_eq!(run.answer().lower, None, "{run}");
}

#[test]
fn a_wrong_entry_is_refused() {
    let folder = Folder::new(system(RULES));
    folder.prove("problem --entry mian").is_unusable("did you mean `main`?");
    folder.prove("problem --entry s").is_unusable("no rule defines the entry `s`");
    folder.prove("problem --entry main --start all").is_unusable("excludes --start all");
}

#[test]
fn the_weaker_claim_passes_only_where_it_is_asked_for() {
    let folder = Folder::new(system(RULES));
    folder.certified("--entry main");
    folder.write("main.ptrs", with_entry("main"));
    folder.write("once.ptrs", with_entry("once"));
    for flags in [
        "",
        "--entry main",
        "--start basic --entry main",
        "--problem main.ptrs",
        "--problem main.ptrs --strict",
        "--problem problem --entry main --strict",
        "--problem once.ptrs --entry main",
    ] {
        let run = folder.check(&format!("proof.json {flags}"));
        assert_eq!((run.code, run.line(1)), (Some(0), &*format!("Setting: {FROM_MAIN}")), "{run}");
    }
    for flags in [
        "--start basic",
        "--start all",
        "--entry once",
        "--entry main --entry once",
        "--problem problem",
        "--problem problem --strict",
        "--problem once.ptrs",
        "--problem main.ptrs --start all",
    ] {
        folder.check(&format!("proof.json {flags}")).is_rejected("about another setting");
    }
    folder.check("proof.json --problem once.ptrs --entry main --strict").is_rejected("contradict");
    folder.surely("show proof.json").prints(FROM_MAIN);
    folder.surely("show proof.json --html").prints(FROM_MAIN);
}

#[test]
fn an_archive_names_the_entries_and_follows_their_changes() {
    let folder = Folder::new("");
    fs::create_dir(folder.path("in")).unwrap();
    let batch = |flags: &str| folder.surely(&format!("batch in --effort 0 --timeout 3600 {flags}"));
    folder.write("in/model.ptrs", with_entry("main"));
    batch("--out out").prints("\"model.ptrs\" from main\n");
    assert!(folder.read("out/index.csv").ends_with(",\"main\"\n"));
    assert!(folder.read("out/index.html").contains("from <bdi>main</bdi>"));
    assert!(folder.read("out/pages/model.ptrs.html").contains(FROM_MAIN));
    folder.check("out --problems in --strict").prints(FROM_MAIN);
    folder.check("out --json").prints("\"entries\"");
    assert_eq!(batch("--out out").stderr, "");

    let honest = folder.read("out/index.json");
    let mut index: serde_json::Value = honest.parse().unwrap();
    index["entries"][0].as_object_mut().unwrap().remove("entries").unwrap();
    folder.write("out/index.json", index.to_string());
    folder.check("out").is_rejected("the index disagrees");
    folder.write("out/index.json", honest);

    // The older proof is better, but it answers another question.
    folder.write("in/model.ptrs", system(RULES));
    folder.check("out --problems in").is_rejected("about another setting");
    batch("--out out").prints("WORST_CASE(INF,?)");
    assert!(!folder.read("out/index.csv").contains("entries"));
    batch("--out out --entry once").prints("WORST_CASE(?,O(1))");
    batch("--out out --entry main").prints("WORST_CASE(?,O(n^1))");
    folder.check("out --problems in --strict").is_rejected("about another setting");
    folder.check("out --problems in --strict --entry main").prints("CERTIFIED 1 of 1");
    batch("--out whole");
    folder.surely("merge out whole --out merged").is_unusable("they differ in --entry");
}

#[test]
fn a_competition_keeps_the_entries_only_for_basic_start_terms() {
    let folder = Folder::new(with_entry("main"));
    let run = |category| {
        folder.surely(&format!("competition problem --timeout 3600 --category {category}"))
    };
    let basic = run("Runtime_Complexity_Innermost_Rewriting");
    assert_eq!(basic.line(0), "WORST_CASE(Omega(n^1),O(n^1))", "{basic}");
    basic.prints(FROM_MAIN);
    assert_eq!(run("Derivational_Complexity_Innermost_Rewriting").line(0), "WORST_CASE(INF,?)");
}
