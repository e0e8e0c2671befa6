//! Which files of `--problems DIR` an audit sees. None that looks like a problem escapes it.

use crate::audit::Sample;

const AUDIT: &str = "proofs --problems models";
const STRICT: &str = "proofs --problems models --strict";
const LOOP: &str = "(RULES a -> a)";

/// A proved walk under this name, and its certificate in a plain folder as `walk.json`.
fn walk_in(name: &str) -> Sample {
    let sample = Sample::new();
    let problem = sample.read("problems/walk.ptrs");
    let certificate = sample.read("archive/certificates/walk.ptrs.json");
    sample.write(&format!("models/{name}"), &problem).write("proofs/walk.json", &certificate)
}

#[test]
fn an_added_problem_fails_in_any_case_and_at_any_depth() {
    for name in ["loop.ptrs", "Loop.PTRS", "loop.Ari", "a.b/c/LOOP.TRS"] {
        let outcome = walk_in("walk.ptrs").write(&format!("models/{name}"), LOOP).audit(STRICT);
        outcome.is_rejected("1 of 2 unproved");
        outcome.has_line(&format!("unproved  {name:?}: the archive lacks it"));
    }
}

#[test]
fn other_files_are_no_problems() {
    let mut sample = walk_in("walk.ptrs");
    for name in ["README.md", "trs", "walk.ptrs.orig", ".gitignore", ".git/HEAD", "a.trs/notes"] {
        sample = sample.write(&format!("models/{name}"), "text");
    }
    sample.audit(STRICT).answers(0, "CERTIFIED 1 of 1, 0 unproved");
}

#[test]
fn a_certificate_finds_a_problem_with_an_upper_case_extension() {
    walk_in("walk.PTRS").audit(STRICT).answers(0, "CERTIFIED 1 of 1, 0 unproved");
    let outcome = walk_in("walk.ptrs").write("models/walk.ARI", LOOP).audit(AUDIT);
    outcome.has_line(r#"certified "walk.ptrs""#);
    walk_in("walk.old.PTRS").audit(AUDIT).is_rejected("1 of 2 failed the check");
}

#[test]
fn a_dot_hides_no_problem_from_a_strict_audit() {
    for name in [".loop.ptrs", ".old/loop.ptrs", ".ptrs"] {
        let sample = walk_in("walk.ptrs").write(&format!("models/{name}"), LOOP);
        sample.audit(AUDIT).answers(0, "CERTIFIED 1 of 1, 0 unproved");
        let outcome = sample.audit(STRICT);
        outcome.is_rejected("1 of 2 unproved");
        outcome.has_line(&format!("unproved  {name:?}: the archive lacks it, as a leading dot"));
    }
}

#[cfg(unix)]
#[test]
fn a_link_that_leads_nowhere_is_unproved() {
    for (name, target) in [("loop.ptrs", "absent"), ("more", "../absent"), ("itself", "itself")] {
        let sample = walk_in("walk.ptrs");
        std::os::unix::fs::symlink(target, sample.0.join("models").join(name)).unwrap();
        sample.audit(AUDIT).answers(0, "CERTIFIED 1 of 2, 1 unproved");
        let outcome = sample.audit(STRICT);
        outcome.is_rejected("1 of 2 unproved");
        outcome.has_line(&format!("unproved  {name:?}: the problem file is gone: its link leads"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_that_is_not_utf8_displaces_no_other() {
    use std::{ffi::OsStr, fs, os::unix::ffi::OsStrExt};
    let sample = walk_in("walk.ptrs");
    let path = |name: &[u8]| sample.0.join(OsStr::from_bytes(name));
    fs::rename(path(b"models/walk.ptrs"), path(b"models/\xff.ptrs")).unwrap();
    fs::rename(path(b"proofs/walk.json"), path(b"proofs/\xff.json")).unwrap();
    sample.audit(STRICT).answers(0, "CERTIFIED 1 of 1, 0 unproved");

    fs::rename(path(b"models/\xff.ptrs"), path(br"models/\xff.ptrs")).unwrap();
    for name in [&b"models/\xff.ptrs"[..], b"models/\xfe.ptrs", br"models/\\xff.ptrs"] {
        fs::write(path(name), LOOP).unwrap();
    }
    let outcome = sample.audit(STRICT);
    outcome.is_rejected("3 of 4 unproved");
    outcome.has_line(r#"certified "\\xff.ptrs""#);
}
