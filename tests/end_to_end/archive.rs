//! `surely batch` and `surely merge`, and the audit of what they write.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use surely_schema::archive::{Entry, Index, sha256};

use crate::support::{
    COLLATZ, FAIR_WALK, Folder, HALTING_COLLATZ, RISING_WALK, Run, WALK, binary, names_in,
};

const COIN: &str = "(RULES flip -> 1/2 : flip || 1/2 : done)";
const CERTIFICATE: &str = "out/certificates/walk.ptrs.json";

/// A folder `in` with `walk.ptrs` and these problems.
fn problems(more: &[(&str, &str)]) -> Folder {
    let folder = Folder::new("");
    for (name, text) in [("walk.ptrs", WALK)].iter().chain(more) {
        let name = format!("in/{name}");
        fs::create_dir_all(folder.path(&name).parent().unwrap()).unwrap();
        folder.write(&name, text);
    }
    folder
}

/// Every file below a path, with its content.
fn contents(path: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    if path.is_file() {
        return [(path.into(), fs::read(path).unwrap())].into();
    }
    names_in(path).iter().flat_map(|name| contents(&path.join(name))).collect()
}

impl Folder {
    fn try_batch(&self, flags: &str) -> Run {
        self.surely(&format!("batch in --effort 0 --timeout 3600 {flags}"))
    }

    #[track_caller]
    fn batch(&self, flags: &str) -> Run {
        let run = self.try_batch(flags);
        assert_eq!(run.code, Some(0), "{run}");
        run
    }

    #[track_caller]
    fn passes(&self, archive: &str, verdict: &str) {
        let run = self.check(&format!("{archive} --problems in"));
        assert_eq!((run.code, run.line(0)), (Some(0), &*format!("CERTIFIED {verdict}")), "{run}");
    }

    fn row(&self, name: &str) -> Entry {
        let rows = Index::read(&self.path("out")).unwrap().entries;
        rows.into_iter().find(|row| row.problem == name).unwrap()
    }

    fn has_set_aside(&self, content: &str) -> bool {
        contents(&self.path("out/superseded")).values().any(|file| file == content.as_bytes())
    }
}

impl Run {
    /// The problems that a batch ran, sorted.
    fn ran(&self) -> Vec<&str> {
        let mut names: Vec<_> = self.stdout.lines().filter_map(|l| l.split('"').nth(1)).collect();
        names.sort();
        names
    }

    #[track_caller]
    fn warns(&self, text: &str) {
        assert!(self.stderr.contains(text), "expected {text:?}\n{self}");
    }
}

#[test]
fn a_batch_has_a_row_for_each_problem_and_passes_the_audit() {
    let long = format!("{}.trs", "n".repeat(250));
    let folder = problems(&[
        ("a/b/coin.trs", COIN),
        (&long, COIN),
        ("open.trs", COLLATZ),
        ("bad.ari", "(format"),
        ("notes.txt", ""),
        (".git/hidden.trs", ""),
    ]);
    let run = folder.batch("--out out --jobs 3");
    run.prints("out: 3 of 5 proved, 1 unproved, 1 failed\n");
    assert_eq!(run.stderr, "");
    let parts = [".lock", "certificates", "index.csv", "index.html", "index.json", "pages"];
    assert_eq!(names_in(&folder.path("out")), parts);
    folder.passes("out", "3 of 5, 2 unproved");
    assert!(folder.row("bad.ari").error.is_some_and(|error| error.starts_with("line 1:")));

    let row = folder.row("walk.ptrs");
    folder.prove("in/walk.ptrs --effort 0 --certificate alone.json");
    assert_eq!(folder.read(CERTIFICATE), folder.read("alone.json"));
    assert_eq!(row.certificate_sha256, Some(sha256(folder.read(CERTIFICATE).as_bytes())));
    assert_eq!(row.problem_sha256, Some(sha256(WALK.as_bytes())));
    assert_eq!(row.search.tool, folder.surely("--version").line(0));
    assert_eq!(folder.read("out/index.csv").lines().count(), 6);
}

#[test]
fn the_flags_of_prove_reach_each_problem() {
    let folder = problems(&[("coin.trs", COIN)]);
    folder.batch("--out out --strategy full --start all --goal termination --require SAST");
    let audit = folder.check("out --strategy full --start all --require SAST");
    audit.prints("CERTIFIED 2 of 2");
    audit.prints("goal termination");
    let run = folder.try_batch("--out other --require O(1)");
    assert_eq!(run.code, Some(1), "{run}");
    run.warns("O(1) is required, and not proved for 1");
}

#[test]
fn a_disproof_is_certified_and_meets_no_requirement() {
    let folder = problems(&[("fair.ptrs", FAIR_WALK), ("rising.ptrs", RISING_WALK)]);
    folder.batch("--out out --goal termination").prints("3 of 3 proved");
    folder.passes("out", "3 of 3, 0 unproved");
    let audit = folder.check("out");
    for (name, sides) in [("fair.ptrs", "Non-SAST,AST"), ("rising.ptrs", "Non-AST,?")] {
        let answer = format!("WORST_CASE({sides})");
        audit.prints(&format!("certified \"{name}\": {answer}"));
        for index in ["out/index.json", "out/index.csv", "out/index.html"] {
            assert!(folder.read(index).contains(&answer), "{index} lacks {answer}");
        }
    }
    folder.check("out --require AST").is_rejected("1 of 3 failed");
    folder.check("out --require SAST").is_rejected("2 of 3 failed");
    let run = folder.try_batch("--out out --goal termination --require AST");
    assert_eq!(run.code, Some(1), "{run}");
    run.warns("AST is required, and not proved for 1");
}

#[test]
fn a_second_run_redoes_only_what_changed_or_failed() {
    let folder = problems(&[("coin.trs", COIN), ("open.trs", COLLATZ), ("bad.ari", "(")]);
    folder.batch("--out out");
    let before = contents(&folder.path("out"));
    assert_eq!(folder.batch("--out out --jobs 2 --memory 2000").ran(), ["bad.ari"]);
    assert_eq!(contents(&folder.path("out")), before);

    folder.write("in/bad.ari", COIN);
    folder.write("in/new.trs", COIN);
    folder.write("in/open.trs", format!("{COLLATZ}\n"));
    fs::remove_file(folder.path("out/certificates/coin.trs.json")).unwrap();
    assert_eq!(folder.batch("--out out").ran(), ["bad.ari", "coin.trs", "new.trs", "open.trs"]);
    folder.write(CERTIFICATE, "edited");
    assert_eq!(folder.batch("--out out").ran(), ["walk.ptrs"]);
    assert!(folder.has_set_aside("edited"));
    assert_eq!(folder.batch("--out out --start all").ran().len(), 5);
    folder.passes("out", "4 of 5, 1 unproved");
}

#[test]
fn a_run_that_cannot_write_fails_the_audit_and_resumes() {
    let folder = problems(&[("a.trs", COIN), ("b.trs", COIN)]);
    folder.batch("--out out");
    ["c.trs", "x.trs", "y.trs"].iter().for_each(|name| folder.write(&format!("in/{name}"), COIN));
    let obstacle = folder.path("out/certificates/x.trs.json");
    fs::create_dir(&obstacle).unwrap();
    let run = folder.try_batch("--out out --jobs 1");
    assert_eq!((run.code, run.ran()), (Some(2), vec!["c.trs"]), "{run}");
    folder.check("out").is_rejected("has not finished");
    folder.surely("merge out --out merged").is_unusable("unfinished");

    fs::remove_dir(obstacle).unwrap();
    folder.write("out/certificates/.surely-killed.tmp", "{");
    assert_eq!(folder.batch("--out out").ran(), ["x.trs", "y.trs"]);
    assert_eq!(names_in(&folder.path("out/certificates")).len(), 6);
    folder.passes("out", "6 of 6, 0 unproved");
}

#[test]
fn a_killed_run_fails_the_audit_and_resumes() {
    // At this effort, the search on the second problem does not end before the kill.
    let command = "batch in --out out --jobs 1 --effort 12 --timeout 3600 --goal termination";
    let folder = problems(&[("x.trs", COLLATZ)]);
    let mut run = Command::new(binary("surely"));
    run.args(command.split(' ')).current_dir(folder.path("")).stdout(Stdio::piped());
    let mut run = run.spawn().unwrap();
    let first = BufReader::new(run.stdout.as_mut().unwrap()).lines().next();
    run.kill().unwrap();
    run.wait().unwrap();
    assert!(first.unwrap().unwrap().ends_with("\"walk.ptrs\""));
    folder.check("out").is_rejected("has not finished");
    folder.write("in/x.trs", COIN);
    assert_eq!(folder.surely(command).ran(), ["x.trs"]);
    folder.passes("out", "2 of 2, 0 unproved");
}

#[cfg(target_os = "linux")]
#[test]
fn the_memory_limit_keeps_the_proof_that_prove_keeps() {
    let folder = problems(&[("halting.trs", HALTING_COLLATZ)]);
    let flags = "--goal termination --effort 12 --timeout 3600 --memory 40";
    let alone = folder.surely(&format!("prove in/halting.trs {flags} --certificate alone.json"));
    alone.warns("the memory limit of 40 MiB");
    assert_eq!(alone.line(0), "WORST_CASE(?,AST)");

    let command = format!("batch in --out out {flags}");
    let run = folder.surely(&command);
    run.prints("\"halting.trs\" (memory exceeds the limit of 40 MiB)\n");
    run.prints("out: 2 of 2 proved, 0 unproved, 0 failed\n");
    assert_eq!(folder.read("out/certificates/halting.trs.json"), folder.read("alone.json"));

    // The next run tries again, as it may have more memory. This one has less, which loses nothing.
    folder.write("in/open.trs", COLLATZ);
    let again = folder.surely(&command.replace("--memory 40", "--memory 1"));
    assert_eq!(again.ran(), ["halting.trs", "open.trs"]);
    again.prints("\"open.trs\": memory exceeds the limit of 1 MiB\n");
    folder.passes("out", "2 of 3, 1 unproved");
}

#[test]
fn a_hastier_search_keeps_the_older_proof() {
    let folder = problems(&[]);
    folder.batch("--out out");
    let proof = folder.read(CERTIFICATE);
    folder.write("in/walk.ptrs", format!("(COMMENT reworded) {WALK}"));
    let hasty = "batch in --out out --timeout 0.000000001";
    folder.surely(hasty);
    assert_eq!(folder.read(CERTIFICATE), proof);
    folder.passes("out", "1 of 1, 0 unproved");
}

#[test]
fn a_renamed_problem_keeps_its_row_without_a_search() {
    let folder = problems(&[("open.trs", COLLATZ), ("old/a.trs", COIN), ("old/b.trs", COIN)]);
    folder.batch("--out out");
    folder.surely("merge out --out merged");
    let proof = folder.read(CERTIFICATE);
    for (old, new) in [("walk.ptrs", "drift.ptrs"), ("open.trs", "hard.trs"), ("old", "new")] {
        fs::rename(folder.path(&format!("in/{old}")), folder.path(&format!("in/{new}"))).unwrap();
    }
    let run = folder.batch("--out out");
    run.prints("out: 3 of 4 proved, 1 unproved, 0 failed; 4 up to date\n");
    run.warns("\"walk.ptrs\" is now \"drift.ptrs\"");
    assert_eq!(folder.read("out/certificates/drift.ptrs.json"), proof);
    assert!(!folder.path("out/superseded").exists());
    folder.passes("out", "3 of 4, 1 unproved");
    assert_eq!(folder.surely("merge out --out merged").code, Some(0));
    folder.passes("merged", "3 of 4, 1 unproved");
}

#[test]
fn a_proof_follows_a_problem_that_is_reworded_or_swapped() {
    let folder = problems(&[("a.trs", COIN), ("b.trs", FAIR_WALK)]);
    folder.batch("--out out");
    let answers = ["walk.ptrs", "a.trs", "b.trs"].map(|name| folder.row(name).answer);
    fs::remove_file(folder.path("in/walk.ptrs")).unwrap();
    folder.write("in/drift.ptrs", format!("(COMMENT reworded) {WALK}"));
    folder.write("in/a.trs", FAIR_WALK);
    folder.write("in/b.trs", COIN);
    folder.surely("batch in --out out --prune --timeout 0.000000001");
    assert_eq!(["drift.ptrs", "b.trs", "a.trs"].map(|name| folder.row(name).answer), answers);
    folder.passes("out", "3 of 3, 0 unproved");
}

#[test]
fn a_proof_that_no_longer_applies_is_set_aside() {
    let folder = problems(&[("coin.trs", COIN), ("stays.trs", COIN)]);
    folder.batch("--out out");
    let proofs = [CERTIFICATE, "out/certificates/coin.trs.json"].map(|name| folder.read(name));
    folder.write("in/walk.ptrs", COLLATZ);
    fs::remove_file(folder.path("in/coin.trs")).unwrap();
    let run = folder.batch("--out out");
    run.warns("\"certificates/walk.ptrs.json\" is out of date");
    run.warns("\"coin.trs\" is gone");
    folder.check("out --problems in").is_rejected("the problem file is gone");
    folder.batch("--out out --prune");
    assert!(proofs.iter().all(|proof| folder.has_set_aside(proof)));
    folder.passes("out", "1 of 2, 1 unproved");
}

#[test]
fn what_is_no_archive_stays_untouched() {
    let folder = problems(&[("site/index.json", "{}")]);
    folder.batch("--out out");
    let before = contents(&folder.path("in"));
    for out in ["in", "in/site"] {
        folder.try_batch(&format!("--out {out}")).is_unusable("is no archive");
        folder.surely(&format!("merge out --out {out}")).is_unusable("is no archive");
    }
    folder.try_batch("--out in/walk.ptrs").is_unusable("in/walk.ptrs");
    assert_eq!(contents(&folder.path("in")), before);
    folder.surely("batch in/site --out new").is_unusable("has no .ari, .ptrs or .trs file");
    for shard in ["0/2", "3/2", "1", "1/0"] {
        folder.try_batch(&format!("--out new --shard {shard}")).is_unusable("expected I/N");
    }
    assert!(!folder.path("new").exists());
}

#[test]
fn a_dash_is_no_archive() {
    let folder = problems(&[]);
    folder.batch("--out out");
    folder.try_batch("--out -").is_unusable("cannot go to standard output");
    folder.surely("merge out --out -").is_unusable("cannot go to standard output");
    assert!(!folder.path("-").exists());
}

#[test]
fn a_users_file_in_an_archive_is_never_lost() {
    let folder = problems(&[]);
    folder.batch("--out shard");
    for command in ["merge shard --out out", "batch in --out out --effort 0"] {
        assert_eq!(folder.surely(command).code, Some(0));
        let table = format!("\"remarks on {command}\",{}", folder.read("out/index.csv"));
        let page = format!("<!DOCTYPE html>\n<p>My page on {command}");
        fs::create_dir_all(folder.path("out/journal")).unwrap();
        folder.write("out/journal/monday.json", "{}");
        folder.write("out/index.csv", &table);
        folder.write("out/index.html", &page);
        folder.surely(command).warns("\"index.html\" is not what Surely wrote");
        assert!(folder.has_set_aside(&table) && folder.has_set_aside(&page));
        assert_eq!(folder.read("out/journal/monday.json"), "{}");
        assert_eq!(folder.surely(command).stderr, "");
    }
}

const PAGE: &str = "out/pages/walk.ptrs.html";

#[test]
fn each_proof_has_a_page_for_as_long_as_it_is_there() {
    let folder = problems(&[("a/b/coin.trs", COIN), ("open.trs", COLLATZ)]);
    folder.batch("--out out");
    assert_eq!(names_in(&folder.path("out/pages")), ["a", "walk.ptrs.html"]);
    assert!(folder.read("out/index.html").contains("href=\"./pages/a/b/coin.trs.html\""));
    let page = folder.read("out/pages/a/b/coin.trs.html");
    assert!(page.contains("href=\"./../../../index.html\"") && page.contains("O(1)"), "{page}");

    fs::rename(folder.path("in/a/b/coin.trs"), folder.path("in/coin.trs")).unwrap();
    folder.write("in/walk.ptrs", FAIR_WALK);
    folder.batch("--out out");
    assert_eq!(names_in(&folder.path("out/pages")), ["coin.trs.html", "walk.ptrs.html"]);
    assert!(folder.read(PAGE).contains("<h1>WORST_CASE(INF,?)</h1>"));

    folder.write("in/walk.ptrs", COLLATZ);
    fs::remove_file(folder.path("in/coin.trs")).unwrap();
    folder.batch("--out out --prune");
    assert!(!folder.path("out/pages").exists());
    assert!(!folder.read("out/index.html").contains("./pages/"));
}

#[test]
fn an_archive_without_pages_gains_them_and_a_merge_has_the_same() {
    let folder = problems(&[("a.trs", COIN), ("a.trs.html/b.trs", COIN)]);
    folder.batch("--out out");
    let before = contents(&folder.path("out"));
    folder.surely("merge out --out merged");
    let pages = |archive: &str| Vec::from_iter(contents(&folder.path(archive)).into_values());
    assert_eq!(pages("merged/pages"), pages("out/pages"));

    fs::remove_dir_all(folder.path("out/pages")).unwrap();
    folder.surely("merge out --out bare");
    assert_eq!(pages("bare/pages").len(), 3);
    folder.batch("--out out").prints("3 up to date");
    assert_eq!(contents(&folder.path("out")), before);
}

#[test]
fn a_users_file_among_the_pages_is_never_lost() {
    let folder = problems(&[("coin.trs", COIN)]);
    folder.batch("--out out");
    let page = folder.read(PAGE);
    let annotated = page.replace("<main>", "<main>My remark");
    folder.write(PAGE, &annotated);
    folder.write("out/pages/copy.html", &page);
    folder.write("out/pages/coin.trs.html", "Mine");
    folder.surely(&format!("show {CERTIFICATE} --html out/pages/shown.html"));
    let run = folder.batch("--out out");
    run.warns("\"pages/walk.ptrs.html\" was edited");
    run.warns("\"coin.trs\" has no page");
    assert!(folder.has_set_aside(&annotated));
    assert_eq!([PAGE, "out/pages/copy.html"].map(|name| folder.read(name)), [&page[..]; 2]);
    assert_eq!(folder.read("out/pages/coin.trs.html"), "Mine");
    assert!(folder.path("out/pages/shown.html").exists());
    assert!(!folder.read("out/index.html").contains("coin.trs.html"));
}

#[cfg(unix)]
#[test]
fn no_page_is_written_through_a_link() {
    let folder = problems(&[]);
    folder.batch("--out out");
    fs::rename(folder.path("out/pages"), folder.path("site")).unwrap();
    std::os::unix::fs::symlink("../site", folder.path("out/pages")).unwrap();
    let before = contents(&folder.path("site"));
    folder.write("in/walk.ptrs", COIN);
    folder.batch("--out out").warns("is in the way");
    assert_eq!(contents(&folder.path("site")), before);
}

#[test]
fn a_rejected_certificate_gets_no_page() {
    let folder = problems(&[]);
    folder.batch("--out out");
    let honest = folder.read(CERTIFICATE);
    let forged = honest.replace("O(n^1)", "O(1)");
    let digests = [&honest, &forged].map(|text| sha256(text.as_bytes()));
    folder.write(CERTIFICATE, forged);
    folder.write("out/index.json", folder.read("out/index.json").replace(&digests[0], &digests[1]));
    folder.surely("merge out --out merged").warns("its certificate is rejected");
    assert!(!folder.path("merged/pages").exists());
}

#[test]
fn two_runs_cannot_write_one_archive() {
    let folder = problems(&[]);
    folder.batch("--out out");
    let lock = fs::File::options().append(true).open(folder.path("out/.lock")).unwrap();
    fs4::fs_std::FileExt::lock_exclusive(&lock).unwrap();
    folder.try_batch("--out out").is_unusable("another run is writing out");
}

#[cfg(unix)]
#[test]
fn links_are_followed_among_problems_and_refused_in_an_archive() {
    use std::os::unix::fs::symlink;
    let folder = problems(&[]);
    for (target, link) in [(".", "loop"), ("walk.ptrs", "same.trs"), ("absent", "dangling.trs")] {
        symlink(target, folder.path(&format!("in/{link}"))).unwrap();
    }
    folder.batch("--out out").prints("2 of 3 proved, 0 unproved, 1 failed");
    fs::remove_file(folder.path(CERTIFICATE)).unwrap();
    symlink("../../in/walk.ptrs", folder.path(CERTIFICATE)).unwrap();
    folder.try_batch("--out out").is_unusable("symbolic link");
    assert_eq!(folder.read("in/walk.ptrs"), WALK);
}

#[cfg(unix)]
#[test]
fn names_stay_text() {
    let names = ["=1+1.trs", " @SUM(1).trs", "-2,\"x\".trs", "a\nCERTIFIED.trs", "<script>.trs"];
    let folder = problems(&names.map(|name| (name, COIN)));
    assert_eq!(folder.batch("--out out").stdout.lines().count(), 7);
    assert_eq!(folder.check("out --problems in").stdout.lines().count(), 7);
    folder.passes("out", "6 of 6, 0 unproved");
    let table = folder.read("out/index.csv");
    assert_eq!(table.lines().count(), 7);
    for cell in [r#""'=1+1.trs","#, r#""' @SUM(1).trs","#, r#""'-2,""x"".trs","#] {
        assert!(table.lines().any(|line| line.starts_with(cell)), "{table}");
    }
    assert!(!folder.read("out/index.html").contains("<script>.trs"));
}

/// Six problems, and the archives `1`, `2` and `3` of their shards.
fn sharded() -> Folder {
    let folder =
        problems(&["a.trs", "b.trs", "c.trs", "d/e.trs", "f.trs"].map(|name| (name, COIN)));
    let runs = ["1", "2", "3"].map(|i| folder.batch(&format!("--out {i} --shard {i}/3")));
    assert_eq!(runs.iter().map(|run| run.ran().len()).sum::<usize>(), 6);
    folder
}

#[test]
fn shards_merge_into_the_archive_of_one_run() {
    let folder = sharded();
    folder.check("1").is_rejected("shard 2/3 and 1 more are missing");
    assert_eq!(folder.surely("merge 1 3 --out part").code, Some(1));
    folder.check("part").is_rejected("shard 2/3 is missing");
    for merge in ["merge part 2 1 --out out", "merge 1 2 3 --out out", "merge 1 2 3 --out part"] {
        assert_eq!(folder.surely(merge).code, Some(0));
    }
    folder.passes("out", "6 of 6, 0 unproved");
    assert_eq!(folder.read("out/index.json"), folder.read("part/index.json"));
    folder.batch("--out out").prints("6 up to date");
}

#[test]
fn a_merge_refuses_conflicts() {
    let folder = sharded();
    let refuses = |shards: &str, cause| {
        folder.surely(&format!("merge {shards} --out out")).is_unusable(cause);
        assert!(!folder.path("out").exists());
    };
    folder.try_batch("--out 1 --shard 2/3").is_unusable("holds other shards");
    folder.surely("merge 1 2 3 --out 1").is_unusable("both a shard and --out");
    refuses("1 absent", "absent");
    folder.batch("--out halves --shard 1/2");
    refuses("1 halves", "shards of 3 and of 2");
    folder.batch("--out basic");
    folder.batch("--out all --start all");
    refuses("basic all", "they differ in --strategy, --start or --goal");
    folder.write("in/a.trs", WALK);
    folder.batch("--out edited");
    refuses("basic edited", "they differ on \"a.trs\"");
    folder.write("in/g.trs", COIN);
    folder.batch("--out more");
    refuses("edited more", "different sets of problems");
    folder.surely("merge basic --out more").is_unusable("which no shard has");
    folder.write("basic/certificates/a.trs.json", "{}");
    refuses("basic", "the certificate of \"a.trs\" is altered");
}
