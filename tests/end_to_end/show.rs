//! `surely show`: what it prints, where it writes, and what it refuses.

use crate::support::{FAIR_WALK, Folder, RISING_WALK, WALK, system};

fn proved(problem: &str) -> Folder {
    let folder = Folder::new(problem);
    folder.certified("--effort 0");
    folder
}

#[test]
fn the_text_is_the_proof_that_the_prover_printed() {
    let folder = Folder::new(WALK);
    let proof = folder.certified("").stdout;
    folder.write("input", folder.read("proof.json"));
    for source in ["proof.json", "-"] {
        let run = folder.surely(&format!("show {source} --problem problem"));
        assert_eq!((run.code, &run.stdout), (Some(0), &proof), "{run}");
    }
}

#[test]
fn each_spelling_of_html_gives_the_same_page() {
    let folder = proved(WALK);
    let page = folder.surely("show proof.json --html").stdout;
    assert!(page.starts_with("<!DOCTYPE html>") && page.contains("sets the bound"), "{page}");
    for arguments in ["--html proof.json", "proof.json --html -"] {
        assert_eq!(folder.surely(&format!("show {arguments}")).stdout, page, "{arguments}");
    }
    for arguments in ["proof.json --html out", "--html out proof.json", "--html=out proof.json"] {
        folder.write("out", page.replace("sets the bound", "is old"));
        let run = folder.surely(&format!("show {arguments}"));
        assert_eq!((run.code, run.stdout.as_str()), (Some(0), ""), "{run}");
        assert_eq!(folder.read("out"), page, "{arguments}");
    }
    assert_eq!(folder.names(), ["out", "problem", "proof.json"]);
}

#[test]
fn a_disproof_is_shown_alone_or_beside_a_proof() {
    for (problem, has_proof) in [(RISING_WALK, false), (FAIR_WALK, true)] {
        let folder = Folder::new(problem.replace("walk", "<script>"));
        let run = folder.certified("--goal termination");
        assert_eq!(folder.surely("show proof.json --problem problem").stdout, run.stdout);
        let page = folder.surely("show proof.json --html");
        for part in [run.line(0), "Disproof", "Expected weight", "&lt;script&gt;(s(s("] {
            page.prints(part);
        }
        assert!(!page.stdout.contains("<script"), "{page}");
        assert_eq!(page.stdout.contains("Reduction pair"), has_proof, "{page}");
    }
}

#[test]
fn a_rejected_proof_is_not_shown() {
    let folder = proved(WALK);
    folder.write("forged", folder.read("proof.json").replace("O(n^1)", "O(1)"));
    for flags in ["", "--html", "--html out"] {
        let run = folder.surely(&format!("show forged {flags}"));
        run.is_rejected("not O(1)");
        assert_eq!(run.stdout, folder.check("forged").stdout);
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn unusable_input_is_exit_2() {
    let folder = proved(WALK);
    folder.surely("show absent").is_unusable("absent");
    folder.surely("show problem --html").is_unusable("problem");
    folder.surely("show").is_unusable("required");
    folder.surely("show --html").is_unusable("no certificate");
    folder.surely("show proof.json --html absent/out").is_unusable("cannot write");
}

#[test]
fn a_page_never_replaces_a_certificate() {
    let folder = proved(WALK);
    let certificate = folder.read("proof.json");
    folder.write("copy", &certificate);
    folder.surely("show copy --html ./copy").is_unusable("is the input");
    folder.surely("show --html proof.json copy").is_unusable("no name for a web page");
    assert_eq!([folder.read("copy"), folder.read("proof.json")], [certificate.as_str(); 2]);
}

#[test]
fn a_page_replaces_no_other_kind_of_file() {
    let folder = proved(WALK);
    for (name, content) in [
        ("b.ptrs", WALK),
        ("certificate", &folder.read("proof.json")),
        ("own.html", "<!DOCTYPE html>\n<p>My own page"),
    ] {
        folder.write(name, content);
        let run = folder.surely(&format!("show --html {name} proof.json"));
        run.is_unusable(&format!("{name} is no page that Surely wrote"));
        assert_eq!(folder.read(name), content);
    }
}

#[test]
fn a_name_is_never_markup() {
    let page = proved(&WALK.replace("walk", "<script>")).surely("show proof.json --html").stdout;
    assert!(page.contains("&lt;script&gt;") && !page.contains("<script"), "{page}");
}

#[test]
fn a_huge_graph_is_a_list() {
    let chain: String = (0..100).map(|n| format!("f{n}(x) -> f{}(x)\n", n + 1)).collect();
    let problem = system(&(chain + "f100(s(x)) -> 3/4 : f100(x) || 1/4 : f100(s(s(x)))"));
    let run = proved(&problem).surely("show proof.json --html");
    run.prints("too large for a picture");
    run.prints("99 -&gt; 100");
}

#[test]
fn a_proof_without_steps_has_a_page() {
    let run = proved(&system("f(x) ->= x")).surely("show proof.json --html");
    run.prints("does not count the steps of 1 free rule.");
}
