//! What the prover's commands make of a file's `(REQUIRE …)` and of the warnings about it.

use std::fs;

use crate::support::{FAIR_WALK, Folder, HALTING_COLLATZ, WALK};

#[test]
fn of_the_files_and_the_flags_requirement_the_stricter_holds() {
    for (in_file, flags, unmet) in [
        ("O(n^1)", "", ""),
        ("O(1)", "", "not proved: the required O(1)\n"),
        ("O(1)", "--require EXP", "not proved: the required O(1)\n"),
        ("EXP", "--require O(1)", "not proved: the required O(1)\n"),
        ("EXP", "--require O(n^2)", ""),
    ] {
        let folder = Folder::new(format!("(REQUIRE {in_file}) {WALK}"));
        let run = folder.prove(&format!("problem --effort 0 {flags}"));
        let code = i32::from(!unmet.is_empty());
        assert_eq!((run.code, run.stderr.as_str()), (Some(code), unmet), "{run}");
    }
}

/// Without the requirement each of these searches goes on for an answer that nobody knows.
#[test]
fn a_files_requirement_ends_the_search() {
    let folder = Folder::new(format!("(REQUIRE AST) {HALTING_COLLATZ}"));
    folder.prove("problem --goal termination --effort 12").proves("AST");
    folder.surely("competition --category=PTRS_Innermost --timeout=3600 problem").proves("AST");
    fs::create_dir(folder.path("in")).unwrap();
    folder.write("in/a.ptrs", folder.read("problem"));
    let run = folder.surely("batch in --out out --goal termination --effort 12 --timeout 3600");
    assert_eq!(run.code, Some(0), "{run}");
}

#[test]
fn a_batch_holds_each_problem_to_its_own_requirement_in_every_run() {
    let folder = Folder::new("");
    fs::create_dir(folder.path("in")).unwrap();
    folder.write("in/met.ptrs", format!("(REQUIRE O(n^2)) {WALK}"));
    folder.write("in/none.ptrs", FAIR_WALK);
    folder.write("in/unmet.ptrs", format!("(REQUIRE O(1)) {WALK}"));
    for _ in 0..2 {
        let run = folder.surely("batch in --out out --effort 0 --timeout 3600");
        let unmet = "not proved: the required O(1) (in \"unmet.ptrs\")\n";
        assert_eq!((run.code, run.stderr.as_str()), (Some(1), unmet), "{run}");
    }
}

#[test]
fn the_competition_exits_0_whatever_is_required() {
    let folder = Folder::new(format!("(REQUIRE SAST) {FAIR_WALK}"));
    let run = folder.surely("competition --category=PTRS_Innermost --timeout=3600 problem");
    assert_eq!((run.code, run.line(0)), (Some(0), "WORST_CASE(Non-SAST,AST)"), "{run}");
    assert_eq!(run.stderr, "not proved: the required SAST\n");
}

#[test]
fn each_command_prints_a_warning_once_and_answers_as_usual() {
    let folder = Folder::new("");
    fs::create_dir(folder.path("in")).unwrap();
    folder.write("in/a.ptrs", format!("\n(GOAL AST) {WALK}"));
    for (command, printed) in [
        ("prove in/a.ptrs", "WORST_CASE(?,SAST)"),
        ("competition --category=PTRS_Innermost in/a.ptrs", "WORST_CASE(?,SAST)"),
        ("batch in --out out", "WORST_CASE(?,SAST)"),
        ("batch in --out out", "1 up to date"),
    ] {
        let run = folder.surely(&format!("{command} --timeout 3600"));
        run.prints(printed);
        assert_eq!((run.code, run.stderr.lines().count()), (Some(0), 1), "{run}");
        let (place, _) = run.stderr.split_once(": warning: ").expect("a warning");
        assert!(place.starts_with("in/a.ptrs:2:"), "{run}");
    }
}
