//! Costs other than 0 and 1. They change no class of bounds, but they are part of the problem.

use std::fs;

use crate::support::{Folder, SETTINGS, certified, system};

fn walk(down: &str, up: &str, cost: u32) -> String {
    system(&format!("walk(s(x)) -> {down} : walk(x) || {up} : walk(s(s(x))) [cost {cost}]"))
}

#[test]
fn a_positive_cost_changes_no_answer() {
    for setting in SETTINGS {
        certified(walk("3", "1", 40), &format!("{setting} --tight")).answers("Omega(n^1),O(n^1)");
    }
    certified(walk("1", "1", 40), "").answers("INF,?");
    certified(walk("1", "1", 40), "--goal termination").answers("Non-SAST,AST");
    certified(walk("1", "2", 40), "--goal termination").answers("Non-AST,?");
    let ari = "(format TRS) (fun f 1) (fun s 1) (rule (f (s x)) (f x) :cost 7)";
    certified(ari, "--tight").answers("Omega(n^1),O(n^1)");
}

#[test]
fn the_costs_0_and_1_keep_version_1() {
    for (cost, bound, version) in [(0, "O(1)", 1), (1, "O(n^1)", 1), (2, "O(n^1)", 2)] {
        let folder = Folder::new(walk("3", "1", cost));
        folder.certified("").proves(bound);
        assert_eq!(folder.certificate().version(), version);
    }
}

#[test]
fn a_certificate_is_about_the_costs_of_its_file() {
    let folder = Folder::new(system("a -> b [cost 2]  b -> c [cost 3]"));
    folder.certified("");
    folder.write("same", system("b -> c [cost 3]  a -> b [cost 2]"));
    folder.check("proof.json --problem same --strict").prints("CERTIFIED");
    for rules in ["a -> b [cost 3]  b -> c [cost 2]", "a -> b  b -> c"] {
        folder.write("other", system(rules));
        folder.check("proof.json --problem other").is_rejected("about another problem");
    }
}

#[test]
fn an_archive_follows_a_change_of_cost() {
    let folder = Folder::new("");
    fs::create_dir(folder.path("in")).unwrap();
    folder.write("in/walk.ptrs", walk("3", "1", 2));
    folder.surely("batch in --out out --timeout 3600");
    folder.write("in/walk.ptrs", walk("3", "1", 5));
    folder.check("out --problems in").is_rejected("about another problem");
    folder.surely("batch in --out out --timeout 3600");
    folder.check("out --problems in --strict").prints("CERTIFIED 1 of 1");
}
