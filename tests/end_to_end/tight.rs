//! Lower bounds with `--tight`, and the disproofs that rest on the same rule.

use std::fs;

use surely_schema::archive::Index;

use crate::support::{COLLATZ, FAIR_WALK, Folder, Run, SETTINGS, WALK, certified, system};

const COUNTDOWN: &str = "down(s(x)) -> down(x)";

/// Each round compares the counter with its limit, in linear time.
const CLIMB: &str = "
    climb(x, y)       -> test(less(x, y), x, y)
    test(true, x, y)  -> 1/2 : climb(s(x), y) || 1/2 : climb(x, y)
    less(0, s(y))     -> true
    less(x, 0)        -> false
    less(s(x), s(y))  -> less(x, y)";

const TREE: &str = "tree(s(x)) -> node(tree(x), tree(x))";

const COIN: &str = "flip -> 1/2 : flip || 1/2 : done";

const DOUBLE: &str = "double(0) -> 0   double(s(x)) -> s(s(double(x)))";

#[track_caller]
fn is_between(rules: &str, sides: &str) {
    certified(system(rules), "--tight").answers(sides);
}

#[track_caller]
fn is_infinite(rules: &str, flags: &str) {
    certified(system(rules), flags).answers("INF,?");
}

/// A folder `in` with a linear, a constant, an infinite and an open problem.
fn problems() -> Folder {
    let folder = Folder::new("");
    fs::create_dir(folder.path("in")).unwrap();
    folder.write("in/walk.ptrs", WALK);
    folder.write("in/coin.ptrs", system(COIN));
    folder.write("in/fair.ptrs", FAIR_WALK);
    folder.write("in/open.ptrs", COLLATZ);
    folder
}

#[track_caller]
fn batch(folder: &Folder, flags: &str) -> Run {
    let run = folder.surely(&format!("batch in --effort 0 --timeout 3600 {flags}"));
    assert_eq!(run.code, Some(0), "{run}");
    run
}

fn answers(folder: &Folder, archive: &str) -> Vec<String> {
    let rows = Index::read(&folder.path(archive)).unwrap().entries;
    rows.iter().map(|row| row.answer.to_string()).collect()
}

#[test]
fn a_linear_loop_is_tight() {
    is_between(COUNTDOWN, "Omega(n^1),O(n^1)");
    certified(WALK, "--tight").answers("Omega(n^1),O(n^1)");
}

#[test]
fn a_climbing_counter_is_quadratic() {
    is_between(CLIMB, "Omega(n^2),O(n^2)");
}

#[test]
fn a_tree_of_calls_is_not_polynomial() {
    is_between(TREE, "NON_POLY,EXP");
}

#[test]
fn a_constant_bound_has_no_lower_side() {
    is_between(COIN, "?,O(1)");
    is_between("down(s(x)) -> 1/2 : down(x) || 1/2 : done", "?,O(1)");
}

#[test]
fn without_the_flag_the_lower_side_stays_open() {
    for (rules, sides) in [(COUNTDOWN, "?,O(n^1)"), (CLIMB, "?,O(n^2)"), (TREE, "?,EXP")] {
        certified(system(rules), "").answers(sides);
    }
}

#[test]
fn the_flag_changes_neither_a_disproof_nor_the_goal_termination() {
    certified(FAIR_WALK, "--tight").answers("INF,?");
    certified(WALK, "--tight --goal termination").answers("?,SAST");
    certified(FAIR_WALK, "--tight --goal termination").answers("Non-SAST,AST");
}

#[test]
fn every_setting_has_lower_bounds() {
    for setting in SETTINGS {
        certified(WALK, &format!("--tight {setting}")).answers("Omega(n^1),O(n^1)");
    }
}

#[test]
fn only_counted_steps_make_a_lower_bound() {
    is_between("down(s(x)) ->= down(x)   tick -> done", "?,O(1)");
    is_between("down(s(x)) -> next(x)   next(x) ->= down(x)", "Omega(n^1),O(n^1)");
    is_between("down(s(x)) ->= pair(tick, down(x))   tick -> done", "Omega(n^1),O(n^1)");
}

#[test]
fn a_requirement_judges_the_upper_side() {
    let folder = Folder::new(system(CLIMB));
    folder.certified("--tight --require O(n^2)").proves("O(n^2)");
    for (problem, required) in [(system(CLIMB), "O(n^1)"), (COLLATZ.into(), "FINITE")] {
        let run =
            Folder::new(problem).prove(&format!("problem --tight --effort 0 --require {required}"));
        assert!(run.code == Some(1) && run.stderr.contains("not proved"), "{run}");
    }
}

#[test]
fn the_proof_begins_with_the_slow_inputs() {
    let folder = Folder::new(system(CLIMB));
    let run = folder.certified("--tight");
    assert_eq!(run.line(3), "Lower bound", "{run}");
    assert!(run.line(4).contains("The slow inputs are") && run.line(4).contains("s^"), "{run}");
    run.prints("s^n(t) is t inside n layers of s");
    run.prints("the bound is tight");
    assert_eq!(folder.surely("show proof.json --problem problem").stdout, run.stdout);
    let page = folder.surely("show --html proof.json");
    for text in ["Lower bound", "The slow inputs are", "at least quadratic", "the bound is tight"] {
        page.prints(text);
    }
}

#[test]
fn a_name_in_a_slow_input_stays_text_on_the_page() {
    let folder =
        Folder::new("(format TRS) (fun |<b>| 1) (fun |<i>| 1) (rule (|<b>| (|<i>| x)) (|<b>| x))");
    folder.certified("--tight").answers("Omega(n^1),O(n^1)");
    let page = folder.surely("show --html proof.json");
    page.prints("&lt;i&gt;");
    assert!(!page.stdout.contains("<b>") && !page.stdout.contains("<i>"), "{page}");
}

#[test]
fn a_lower_bound_alone_shows_what_stayed_open() {
    let run = certified(COLLATZ, "--tight --effort 0");
    assert!(run.answer().is_only_lower_bound(), "{run}");
    run.prints("No upper bound");
    run.prints("stayed open");
    assert!(!run.stdout.contains("Disproof") && !run.stdout.contains("is tight"), "{run}");
}

#[test]
fn a_strict_audit_asks_only_for_the_upper_side() {
    let strict = "proof.json --problem problem --strict";
    for problem in [WALK.into(), system(TREE)] {
        let folder = Folder::new(problem);
        let answer = folder.certified("--tight").answer();
        assert_eq!(folder.check(strict).line(0), format!("CERTIFIED {answer}"));
    }
    let folder = Folder::new(COLLATZ);
    folder.certified("--tight --effort 0");
    folder.check(strict).is_rejected("is only a lower bound");
}

#[test]
fn a_batch_tells_tight_bounds_from_lower_bounds_and_disproofs() {
    let folder = problems();
    let run = batch(&folder, "--out out --tight");
    run.prints("4 of 4 proved, 0 unproved, 0 failed; 1 tight; 1 with only a lower bound\n");
    folder.check("out --problems in").prints("CERTIFIED 4 of 4");
    folder.check("out --problems in --strict").is_rejected("2 of 4 failed");
    let page = folder.read("out/index.html");
    for class in ["tight", "lower", "disproved"] {
        assert_eq!(page.matches(&format!("class=\"badge {class}\"")).count(), 1, "{class}");
    }
    assert!(page.contains(">Θ(n^1)<"));
    let table = folder.read("out/index.csv");
    assert!(table.contains(",\"tight\"\n") && table.contains("\"WORST_CASE(Omega(n^1),O(n^1))\""));
    let again = batch(&folder, "--out out --tight");
    again.prints("4 up to date");
    assert_eq!(again.stderr, "");
}

#[test]
fn the_flag_renews_an_archive_and_its_absence_loses_nothing() {
    let folder = problems();
    batch(&folder, "--out out");
    for index in ["out/index.json", "out/index.csv"] {
        assert!(!folder.read(index).contains("tight"), "{index}");
    }
    let renewed = batch(&folder, "--out out --tight");
    assert!(!renewed.stdout.contains("up to date") && renewed.stderr.is_empty(), "{renewed}");
    let tight = answers(&folder, "out");
    assert!(tight.contains(&"WORST_CASE(Omega(n^1),O(n^1))".into()), "{tight:?}");
    let plain = batch(&folder, "--out out");
    assert!(plain.stderr.contains("\"walk.ptrs\" keeps its older proof"), "{plain}");
    assert_eq!(answers(&folder, "out"), tight);
    folder.check("out --problems in").prints("CERTIFIED 4 of 4");
}

#[test]
fn a_merge_keeps_lower_bounds() {
    let folder = problems();
    batch(&folder, "--out whole --tight");
    batch(&folder, "--out first --shard 1/2 --tight");
    batch(&folder, "--out second --shard 2/2 --tight");
    folder.surely("merge first second --out merged").prints("1 tight");
    assert_eq!(answers(&folder, "merged"), answers(&folder, "whole"));
    folder.check("merged --problems in").prints("CERTIFIED 4 of 4");
}

#[test]
fn the_complexity_categories_have_lower_bounds() {
    let folder = Folder::new(WALK);
    for (category, sides) in [
        ("Runtime_Complexity_Innermost_Rewriting", "Omega(n^1),O(n^1)"),
        ("Runtime_Complexity_Full_Rewriting", "Omega(n^1),O(n^1)"),
        ("Derivational_Complexity_Innermost_Rewriting", "Omega(n^1),O(n^1)"),
        ("Derivational_Complexity_Full_Rewriting", "Omega(n^1),O(n^1)"),
        ("PTRS_Innermost", "?,SAST"),
    ] {
        let run = folder
            .surely(&format!("competition --timeout=3600 --category={category} --cert problem"));
        run.answers(sides);
        folder.write("proof.json", run.stdout.split_once('\n').unwrap().1);
        let check = folder.check("proof.json --problem problem");
        assert_eq!(check.line(0), format!("CERTIFIED {}", run.line(0)), "{check}");
    }
}

#[test]
fn a_cost_that_doubles_as_its_probability_halves_is_infinite() {
    let rules =
        format!("bet(x) -> 1/2 : pay(x) || 1/2 : bet(double(x))   pay(s(x)) -> pay(x)   {DOUBLE}");
    let run = certified(system(&rules), "");
    run.answers("INF,?");
    assert_eq!(run.line(3), "Disproof", "{run}");
    run.prints("The slow inputs are");
}

#[test]
fn a_fair_walk_on_two_counters_is_infinite() {
    is_infinite(
        "walk(s(x), s(y)) -> 1/4 : walk(x, s(y)) || 1/4 : walk(s(s(x)), s(y))
                          || 1/4 : walk(s(x), y) || 1/4 : walk(s(x), s(s(y)))",
        "",
    );
}

#[test]
fn a_fair_walk_behind_a_guard_is_infinite() {
    is_infinite(
        "walk(x)          -> test(valid(x), x)
         test(true, s(x)) -> 1/2 : walk(x) || 1/2 : walk(s(s(x)))
         valid(0)         -> true
         valid(s(x))      -> valid(x)",
        "",
    );
}

/// A round stops only if each of its coins shows heads, and the next round has one coin more.
#[test]
fn a_run_may_escape_its_chances_to_stop() {
    let rules = "round(x)      -> toss(x, x)
                 toss(s(x), y) -> 1/2 : toss(x, y) || 1/2 : round(s(y))";
    certified(system(rules), "--goal termination").answers("Non-AST,?");
}

#[test]
fn copies_that_overlap_are_counted() {
    is_infinite("a(a(x)) -> 1/2 : a(x) || 1/2 : a(a(a(x)))", "--start all");
}

#[test]
fn a_disproof_may_pass_through_free_rules() {
    is_infinite("walk(s(x)) -> 1/2 : next(x) || 1/2 : next(s(s(x)))   next(x) ->= walk(x)", "");
}

#[test]
fn a_loop_is_found_in_a_large_system() {
    let padding: String = (0..450).map(|number| format!("pad{number}(x) -> x\n")).collect();
    is_infinite(&format!("{padding} ping(x) -> pong(s(x))   pong(x) -> ping(x)"), "");
    is_between(&format!("{padding} {COUNTDOWN}"), "Omega(n^1),O(n^1)");
}

#[test]
fn a_fair_walk_is_found_in_a_large_system() {
    let padding: String = (0..450).map(|number| format!("pad{number}(x) -> x\n")).collect();
    is_infinite(&format!("{padding} walk(s(x)) -> 1/2 : walk(x) || 1/2 : walk(s(s(x)))"), "");
}

#[test]
fn a_fair_walk_may_keep_two_counters_equal() {
    is_infinite("same(s(x), s(x)) -> 1/2 : same(x, x) || 1/2 : same(s(s(x)), s(s(x)))", "");
}

#[test]
fn a_lazy_consumer_may_copy_its_generator_for_ever() {
    let rules = "fan(more(x)) -> pair(fan(x), fan(x))   stream -> 2/3 : more(stream) || 1/3 : end";
    let flags = "--goal termination --start all --strategy full";
    certified(system(rules), flags).answers("Non-AST,?");
}

#[test]
fn a_walk_may_count_in_two_alternating_constructors() {
    let rules = "walk(tick(x)) -> 1/3 : back(x) || 2/3 : back(tock(tick(x)))
                 back(tock(x)) -> 1/3 : walk(x) || 2/3 : walk(tick(tock(x)))";
    certified(system(rules), "--goal termination").answers("Non-AST,?");
}
