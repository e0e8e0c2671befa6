//! The audit for CI, on the archives that `surely batch` writes as a folder of models changes.

use std::fs;

use crate::support::{Folder, Run, WALK};

/// A folder `models` with a walk, proved into `proofs`.
fn proved_walk() -> Folder {
    let folder = Folder::new("");
    fs::create_dir(folder.path("models")).unwrap();
    folder.write("models/walk.ptrs", WALK);
    prove_and_audit(&folder).prints("CERTIFIED 1 of 1, 0 unproved");
    folder
}

fn audit(folder: &Folder) -> Run {
    folder.check("proofs --problems models --strict")
}

fn prove_and_audit(folder: &Folder) -> Run {
    folder.surely("batch models --out proofs --prune --timeout 3600");
    audit(folder)
}

#[track_caller]
fn assert_fails(run: &Run, reason: &str) {
    assert!(run.code == Some(1) && run.stdout.contains(reason), "{run}");
}

#[test]
fn a_changed_setting_fails_until_it_is_proved() {
    let folder = proved_walk();
    for text in [&format!("(STRATEGY FULL) {WALK}"), WALK] {
        folder.write("models/walk.ptrs", text);
        assert_fails(&audit(&folder), "the certificate is about another setting");
        prove_and_audit(&folder).prints("CERTIFIED 1 of 1, 0 unproved");
    }
}

#[test]
fn a_loop_fails_before_and_after_the_search() {
    let folder = proved_walk();
    for (rule, reason) in [("a -> a", "is a disproof"), ("a ->= a", "has free rules")] {
        folder.write("models/Loop.PTRS", format!("(RULES {rule})"));
        assert_fails(&audit(&folder), "\"Loop.PTRS\": the archive lacks it");
        assert_fails(&prove_and_audit(&folder), reason);
        fs::remove_file(folder.path("models/Loop.PTRS")).unwrap();
        prove_and_audit(&folder).prints("CERTIFIED 1 of 1, 0 unproved");
    }
}
