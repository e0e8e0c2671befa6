//! What `--certificate` writes, and what it leaves alone.

use std::fs;

use crate::support::{COLLATZ, Folder, WALK, repository};

#[test]
fn the_same_input_gives_the_same_bytes() {
    for name in ["broadcast.ptrs", "election.ptrs", "extinction.ptrs", "random-tree.ari"] {
        let problem = fs::read(repository().join("examples").join(name)).unwrap();
        let result = || {
            let folder = Folder::new(&problem);
            (folder.certified("").stdout, folder.read("proof.json"))
        };
        let first = result();
        for _ in 0..3 {
            assert_eq!(result(), first, "{name}");
        }
    }
}

#[test]
fn a_certificate_needs_no_other_file() {
    let folder = Folder::new(WALK);
    folder.certified("").proves("O(n^1)");
    fs::remove_file(folder.path("problem")).unwrap();
    let check = folder.check("proof.json --require O(n^1)");
    assert_eq!((check.code, check.line(0)), (Some(0), "CERTIFIED WORST_CASE(?,O(n^1))"));
}

#[test]
fn a_certificate_proves_nothing_else() {
    let folder = Folder::new(WALK);
    folder.certified("").proves("O(n^1)");
    folder.check("proof.json --require O(1)").is_rejected("O(1) is required");
    folder.write("other", WALK.replace("3/4", "1/2").replace("1/4", "1/2"));
    folder.check("proof.json --problem other").is_rejected("another problem");
}

#[test]
fn an_edited_certificate_is_rejected() {
    let folder = Folder::new(WALK);
    folder.certified("").proves("O(n^1)");
    let honest = folder.read("proof.json");
    folder.write("better.json", honest.replace("O(n^1)", "O(1)"));
    folder.check("better.json").is_rejected("O(n^1)");
    folder.write("fair.json", honest.replace("\"3/4\"", "\"1/2\"").replace("\"1/4\"", "\"1/2\""));
    folder.check("fair.json").is_rejected("reduction-pair");
    folder.write("cut.json", &honest[..honest.len() / 2]);
    folder.check("cut.json").is_unusable("cut.json");
}

#[test]
fn an_old_certificate_is_replaced_and_nothing_is_left_behind() {
    let folder = Folder::new(WALK);
    folder.certified("").proves("O(n^1)");
    let new = folder.read("proof.json");
    let laid_out = format!("\u{feff}{:#}", new.parse::<serde_json::Value>().unwrap());
    let of_a_later_release = new.replace("\"version\":1", "\"version\":99");
    for old in [&laid_out, &of_a_later_release, &new[..new.len() / 2], ""] {
        folder.write("proof.json", old);
        folder.certified("").proves("O(n^1)");
        assert_eq!(folder.read("proof.json"), new);
    }
    assert_eq!(folder.names(), ["problem", "proof.json"]);
}

#[test]
fn a_certificate_replaces_no_other_kind_of_file() {
    let folder = Folder::new(WALK);
    for (name, content) in [
        ("a.ptrs", WALK),
        ("problem.json", WALK),
        ("index.json", r#"{"format":"surely-archive","version":1}"#),
        ("notes", r#"It begins with {"format":"surely-certificate","#),
        ("page.html", "<!DOCTYPE html>"),
    ] {
        folder.write(name, content);
        let run = folder.prove(&format!("--certificate {name} problem"));
        run.is_unusable(&format!("{name} is no certificate, and would be overwritten"));
        assert_eq!(folder.read(name), content);
    }
}

#[test]
fn a_dash_is_standard_output_and_moves_the_answer_aside() {
    let folder = Folder::new(WALK);
    let run = folder.prove("problem --certificate -");
    assert_eq!(folder.names(), ["problem"]);
    assert_eq!((run.code, run.stderr), (Some(0), folder.certified("").stdout));
    assert_eq!(run.stdout, folder.read("proof.json"));

    let run = Folder::new(COLLATZ).prove("problem --effort 0 --certificate -");
    assert!(run.stdout.is_empty() && run.stderr.starts_with("MAYBE\n"), "{run}");
}

#[cfg(unix)]
#[test]
fn a_link_stays_and_is_judged_by_what_it_names() {
    let folder = Folder::new(WALK);
    folder.write("other", WALK);
    for (target, link) in [("other", "taken"), ("proof.json", "dangling"), ("loop", "loop")] {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    folder.prove("problem --certificate taken").is_unusable("is no certificate");
    folder.prove("problem --certificate loop").is_unusable("symbolic links");
    folder.prove("problem --certificate dangling").proves("O(n^1)");
    assert!(folder.path("dangling").is_symlink());
    assert_eq!(folder.check("proof.json --problem other").code, Some(0));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_does_not_cost_the_readable_proof() {
    let run = Folder::new(WALK).prove("problem --certificate /dev/full");
    assert_eq!((run.code, run.line(0)), (Some(2), "WORST_CASE(?,O(n^1))"), "{run}");
    assert!(run.stderr.starts_with("error: cannot write /dev/full"), "{run}");
}

#[test]
fn without_a_proof_nothing_is_written() {
    let folder = Folder::new(COLLATZ);
    let old = r#"{"format":"surely-certificate","version":1}"#;
    folder.write("old.json", old);
    for out in ["old.json", "new.json"] {
        folder.prove(&format!("problem --effort 0 --certificate {out}")).proves_no_bound();
    }
    assert_eq!(folder.names(), ["old.json", "problem"]);
    assert_eq!(folder.read("old.json"), old);
}

#[test]
fn the_input_is_never_overwritten() {
    let folder = Folder::new(WALK);
    fs::create_dir(folder.path("below")).unwrap();
    for out in ["problem", "./problem", "below/../problem"] {
        folder.prove(&format!("problem --certificate {out}")).is_unusable("is the input");
        assert_eq!(folder.read("problem"), WALK);
    }
}

#[cfg(unix)]
#[test]
fn the_input_is_never_overwritten_through_a_link() {
    let folder = Folder::new(WALK);
    std::os::unix::fs::symlink("problem", folder.path("soft")).unwrap();
    folder.prove("problem --certificate soft").is_unusable("is the input");
    folder.prove("soft --certificate problem").is_unusable("is the input");
    fs::hard_link(folder.path("problem"), folder.path("hard")).unwrap();
    // Refusing a hard link and replacing it are both safe.
    folder.prove("problem --certificate hard");
    assert_eq!(folder.read("problem"), WALK);
}

#[test]
fn an_unwritable_path_is_reported_before_the_search() {
    let folder = Folder::new(COLLATZ);
    fs::create_dir(folder.path("folder")).unwrap();
    for out in ["missing/proof.json", "problem/proof.json", "folder"] {
        let run = folder.prove(&format!("problem --certificate {out}"));
        run.is_unusable(&format!("cannot write {out}"));
    }
    assert_eq!(folder.names(), ["folder", "problem"]);
}
