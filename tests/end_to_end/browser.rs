//! The web pages, as Chromium shows them. `docs/reading-proofs.md` says how to run these tests.
#![cfg(unix)]

mod chromium;

use std::{fs, path::PathBuf};

use serde_json::Value;

use crate::support::{COLLATZ, Folder, WALK, system};
use chromium::Browser;

/// Names that would run a script, break out of an attribute, or count as a formula.
const HOSTILE: [&str; 3] =
    ["</title></svg><script>ran=1</script>", "\"><img src=x onerror=ran=1>&amp;", "=1+1"];

/// ADP 0 calls the cycle of 1 and 2, and 3, which calls itself. The names are hostile.
fn two_loops() -> String {
    let [a, b, c] = HOSTILE.map(|name| format!("|{name}|"));
    format!(
        "(format PTRS) (fun start 1) (fun {a} 1) (fun {b} 1) (fun {c} 1) (fun s 1) (fun pair 2)
         (prule (start x) (((pair ({a} x) ({c} x)))))
         (prule ({a} (s x)) ((({b} x))))
         (prule ({b} x) ((({a} x))))
         (prule ({c} x) ((({c} x)) (x)))"
    )
}

fn proof_page(folder: &Folder, certificate: &str) -> Browser {
    folder.certified("");
    folder.write(certificate, folder.read("proof.json"));
    let run = folder.surely(&format!("show {certificate} --html page.html"));
    assert_eq!(run.code, Some(0), "{run}");
    Browser::open(&folder.path("page.html"))
}

/// Writes the archive `out` for problems given by name and content.
fn archive(problems: &[(&str, &str)]) -> Folder {
    let folder = Folder::new("");
    fs::create_dir(folder.path("in")).expect("a new folder");
    problems.iter().for_each(|(name, problem)| folder.write(&format!("in/{name}"), problem));
    folder.surely("batch in --out out --effort 0 --timeout 3600");
    folder
}

#[track_caller]
fn assert_inert(page: &mut Browser, scripts: usize) {
    assert_eq!(page.evaluate("typeof ran"), "undefined");
    assert_eq!(page.texts("script, img").len(), scripts);
    assert_eq!(page.requests(), 1);
}

#[test]
#[ignore = "needs Chromium"]
fn the_names_in_a_proof_stay_text() {
    let file = "<svg><script>ran=1&amp;";
    let mut page = proof_page(&Folder::new(two_loops()), file);
    assert_inert(&mut page, 0);
    for selector in [".formulas", ".node title"] {
        let text = page.texts(selector).concat();
        HOSTILE.iter().for_each(|name| assert!(text.contains(name), "{name} in {text}"));
    }
    assert_eq!(page.texts("header bdi"), [file]);
    assert_eq!(page.evaluate("document.title"), format!("{file}: WORST_CASE(?,O(n^1))"));
}

#[test]
#[ignore = "needs Chromium"]
fn a_proof_has_its_tree_and_its_pictures() {
    let mut page = proof_page(&Folder::new(two_loops()), "copy.json");
    assert_eq!(page.texts("nav .step"), page.texts("main .step h2"));
    let marked = page.texts("main .decisive h2");
    assert!(marked.len() == 1 && marked[0].ends_with("O(n^1) sets the bound"), "{marked:?}");
    page.click("nav .decisive a");
    assert_eq!(page.texts(".step:has(> :target) h2"), marked);

    assert_eq!(page.texts(".graph .node tspan"), ["0", "1", "2", "3"]);
    assert_eq!(page.texts(".graph .edge.acyclic"), ["0 -> 1", "0 -> 3"]);
    assert_eq!(page.texts(".graph .edge.cyclic"), ["1 <-> 2", "3 -> 3"]);
    let each_box_meets_only_itself = "{
        const boxes = [...document.querySelectorAll('.node rect')].map(r => r.getBoundingClientRect());
        const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
        boxes.every(a => boxes.every(b => meet(a, b) === (a === b)))
    }";
    assert_eq!(page.evaluate(each_box_meets_only_itself), true);
    page.click(".node[href]");
    assert_eq!(page.texts(".part > :target").len(), 1);
}

#[test]
#[ignore = "needs Chromium"]
fn the_names_in_an_archive_stay_text_and_the_links_work() {
    let names = ["\"><img src=x onerror=ran=1>.ptrs", "=1+1 #?%41&amp;é.ptrs"];
    let broken = "(format <script>ran=1</script>)";
    let folder = archive(&[(names[0], WALK), (names[1], WALK), ("broken.ari", broken)]);
    let mut page = Browser::open(&folder.path("out/index.html"));
    assert_inert(&mut page, 1);
    assert_eq!(page.texts("#problems .name"), [names[0], names[1], "broken.ari"]);
    assert!(page.texts(".cause").concat().contains("<script>"));
    assert_eq!(linked_files(&mut page, "a").len(), 6);

    let mut proof = Browser::open(&linked_files(&mut page, ".name a")[1]);
    assert_inert(&mut proof, 0);
    assert_eq!(proof.texts("header bdi"), [names[1]]);
    let certificate = format!("out/certificates/{}.json", names[1]);
    let around = ["out/index.html", &certificate].map(|name| folder.path(name));
    assert_eq!(linked_files(&mut proof, ".links a"), around);
}

/// The files that some links lead to, each of which must exist.
#[track_caller]
fn linked_files(page: &mut Browser, selector: &str) -> Vec<PathBuf> {
    let links = format!("[...document.querySelectorAll('{selector}')]");
    let paths = page.evaluate(&format!("{links}.map(link => decodeURIComponent(link.pathname))"));
    let paths: Vec<PathBuf> = serde_json::from_value(paths).expect("paths");
    paths.iter().for_each(|path| assert!(path.is_file(), "{path:?}"));
    paths
}

/// Eight walks whose names are wider than a phone.
fn many_walks() -> String {
    let walk = |n| {
        let f = format!("{}{}", "walk".repeat(12), ["a", "b", "c", "d", "e", "f", "g", "h"][n]);
        format!("{f}(s(x)) -> 3/4 : {f}(x) || 1/4 : {f}(s(s(x)))\n")
    };
    system(&String::from_iter((0..8).map(walk)))
}

#[test]
#[ignore = "needs Chromium"]
fn a_large_proof_folds_and_a_link_unfolds_its_step() {
    let mut small = proof_page(&Folder::new(WALK), "copy.json");
    assert_eq!(small.texts("main .step:not([open])").len(), 0);

    let mut page = proof_page(&Folder::new(many_walks()), "copy.json");
    assert_eq!(page.texts("main .step[open] h2"), page.texts("nav .decisive"));
    let is_shown = |id: &str| format!("document.querySelector('{id} p').checkVisibility()");
    assert_eq!(page.evaluate(&is_shown("main .decisive")), true);
    assert_eq!(page.evaluate(&is_shown("#step-12")), false);
    page.click("nav a[href='#step-12']");
    assert_eq!(page.evaluate(&is_shown("#step-12")), true);
}

#[test]
#[ignore = "needs Chromium"]
fn no_page_scrolls_sideways_on_a_phone() {
    let name = format!("{}.ptrs", "long".repeat(30));
    let entered = format!("(ENTRY {}a) {}", "walk".repeat(12), many_walks());
    let broken = format!("({})", "X".repeat(90));
    let folder = archive(&[(&name, &many_walks()), ("e.ptrs", &entered), ("x.ptrs", &broken)]);
    for file in ["out/index.html", &format!("out/pages/{name}.html")] {
        let mut page = Browser::open(&folder.path(file));
        page.narrow_to(375);
        page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)");
        // Only a picture may scroll, inside its frame.
        let wide = "[...document.querySelectorAll('html, .scroll:has(table)')]
            .filter(part => part.scrollWidth > part.clientWidth).length";
        assert_eq!(page.evaluate(wide), 0, "{file}");
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_click_on_a_heading_sorts_the_table() {
    let constant = system("f(x) -> x");
    let folder =
        archive(&[("a.ptrs", COLLATZ), ("b.ptrs", WALK), ("c.ptrs", "("), ("d.ptrs", &constant)]);
    // Times whose order as text is not their order as numbers. Merging writes the page anew.
    let mut index: Value = serde_json::from_str(&folder.read("out/index.json")).expect("JSON");
    for (row, milliseconds) in [10_000, 9_000, 100_000, 20].into_iter().enumerate() {
        index["entries"][row]["milliseconds"] = milliseconds.into();
    }
    folder.write("out/index.json", index.to_string());
    let merge = folder.surely("merge out --out merged");
    assert!(folder.path("merged/index.html").exists(), "{merge}");

    let mut page = Browser::open(&folder.path("merged/index.html"));
    assert_eq!(page.texts("h1"), ["2 of 4 problems proved"]);
    assert_eq!(page.texts(".cactus circle"), ["d.ptrs: 20 ms", "b.ptrs: 9000 ms"]);
    for (column, order) in [(2, "dbac"), (2, "cabd"), (1, "abcd"), (3, "dbac"), (3, "cabd")] {
        let heading = format!("#problems th:nth-child({column})");
        page.click(&heading);
        assert_eq!(page.each("#problems .name", "textContent[0]").concat(), order);
        assert_eq!(page.texts("th[aria-sort]"), page.texts(&heading));
    }
}
