//! `surely run` measures what a system costs.

use serde_json::{Value, json};

use crate::support::{Folder, Run, system};

/// From height n it costs 2n in expectation, and ends in `done`.
const WALK: &str = "walk(s(x)) -> 3/4 : walk(x) || 1/4 : walk(s(s(x)))\nwalk(0) ->= done";
/// From height 1 it ends with probability 1/2.
const RISING_WALK: &str = "walk(s(x)) -> 1/3 : walk(x) || 2/3 : walk(s(s(x)))\nwalk(0) -> done";
const DOUBLE: &str = "double(0) -> 0\ndouble(s(x)) -> s(s(double(x)))";
const STRATEGIES: [&str; 2] = ["--strategy innermost", "--strategy full"];

#[track_caller]
fn run(rules: &str, flags: &str) -> Run {
    let run = Folder::new(system(rules)).surely(&format!("run problem --term {flags}"));
    assert_eq!(run.code, Some(0), "{run}");
    run
}

#[track_caller]
fn object(rules: &str, flags: &str) -> Value {
    serde_json::from_str(&run(rules, &format!("{flags} --json")).stdout).unwrap()
}

/// Asserts a mean within four standard errors of the cost, and an error that makes this telling.
#[track_caller]
fn measures(run: &Run, cost: f64) {
    let words: Vec<&str> = run.line(0).split(' ').collect();
    let ["MEAN", mean, "+-", error] = words[..] else { panic!("{run}") };
    let (mean, error): (f64, f64) = (mean.parse().unwrap(), error.parse().unwrap());
    assert!((mean - cost).abs() <= 4.0 * error && error < cost / 25.0, "{run}");
}

/// Asserts the cost and the result of a system without chance.
#[track_caller]
fn ends(rules: &str, flags: &str, cost: u64, result: &str) {
    let object = object(rules, &format!("{flags} --runs 2"));
    assert_eq!(object["answer"], format!("MEAN {cost} +- 0"), "{object}");
    assert_eq!(object["measurements"][0]["results"][0]["term"], result, "{object}");
}

#[test]
fn the_mean_is_near_the_expected_cost() {
    for strategy in STRATEGIES {
        measures(&run(WALK, &format!("walk(30) {strategy}")), 60.0);
    }
}

#[test]
fn a_seed_fixes_every_byte() {
    let first = run(WALK, "walk(30) --seed 1");
    assert_eq!(first.line(0), "MEAN 59.32 +- 0.43");
    assert_eq!(first.stdout, run(WALK, "walk(30) --seed 1").stdout);
    assert_ne!(first.line(0), run(WALK, "walk(30) --seed 2").line(0));
}

#[test]
fn the_statistics_are_those_of_the_runs() {
    let object = object("toss -> 1 : heads || 1 : again\nagain -> tails", "toss --runs 100");
    let measurement = &object["measurements"][0];
    let results = measurement["results"].as_array().unwrap();
    let tails = results.iter().find(|result| result["term"] == "tails").unwrap();
    let share = tails["runs"].as_f64().unwrap() / 100.0;
    let error = (share * (1.0 - share) / 99.0).sqrt();
    assert_eq!(object["answer"], format!("MEAN {:.3} +- {error:.3}", 1.0 + share));
    assert_eq!(measurement["quantiles"][2], json!({"percent": 25, "cost": "1"}));
    assert_eq!(measurement["quantiles"][4], json!({"percent": 75, "cost": "2"}));
}

#[test]
fn weights_and_costs_may_be_of_any_size() {
    let zeros = "0".repeat(400);
    let coin = format!("toss -> 1{zeros}1 : done || 3{zeros}7 : toss");
    measures(&run(&coin, "toss --runs 4000"), 4.0);
    let dear = format!("a -> b [cost 7{zeros}]\nb ->= c\nc -> d [cost 5]");
    assert_eq!(run(&dear, "a").line(0), format!("MEAN 7{}5 +- 0", &zeros[1..]));
}

#[test]
fn results_are_abbreviated_and_clipped() {
    let rules = "down(0) -> nil\ndown(s(x)) -> cons(x, down(x))";
    ends(rules, "down(3)", 4, "[2, 1, 0]");
    ends(rules, "s(s(s(s(down(0)))))", 1, "s^4([])");
    ends(&format!("{rules}\none -> 1"), "down(2)", 3, "[s(0), 0]");
    run(rules, "down(500)").prints(", 476, …]\n");
}

#[test]
fn a_stuck_call_is_a_result_that_a_pattern_can_match() {
    let rules = "pred(s(x)) -> x\nrescue(pred(0)) -> 0";
    let stuck = run(rules, "s(pred(pred(1)))");
    stuck.prints("1000 runs ended with a stuck call");
    stuck.prints("s(pred(0))  (stuck)");
    for strategy in STRATEGIES {
        ends(rules, &format!("rescue(pred(pred(1))) {strategy}"), 2, "0");
    }
    assert!(!run(rules, "pred(1)").stdout.contains("stuck"));
}

#[test]
fn a_repeated_variable_compares_terms() {
    let rules = format!("{DOUBLE}\nsame(x, x) -> yes\ntree(0) -> 0\ntree(s(x)) -> fork(tree(x))");
    let rules = rules + "\nfork(x) -> node(x, x)";
    for strategy in STRATEGIES {
        ends(&rules, &format!("same(double(5),10) {strategy}"), 7, "yes");
        // These two numerals have the same fingerprint.
        ends(&rules, &format!("same(4097,1) {strategy}"), 0, "same(4097, 1)");
    }
    // Each tree has 2^100 leaves.
    ends(&rules, "same(tree(100),tree(100))", 403, "yes");
}

#[test]
fn the_scheduler_picks_among_overlapping_rules() {
    let rules = "pick(x) -> x [cost 10]
        pick(s(x)) -> x [cost 20]
        pick(s(s(x))) -> x [cost 60]
        zero -> 0";
    let random = run(rules, "pick(5)");
    measures(&random, 30.0);
    random.prints("Rules overlap: several matched at 1000 steps");
    ends(rules, "pick(5) --scheduler first", 10, "5");
    ends(rules, "pick(5) --scheduler last", 60, "3");
    assert!(!run(rules, "pick(0)").stdout.contains("overlap"));
}

#[test]
fn full_rewriting_takes_the_outermost_redex() {
    let lazy = "from(x) -> cons(x, from(s(x)))\nsecond(cons(x, cons(y, z))) -> y\nzero -> 0";
    ends(lazy, "s(second(from(0))) --strategy full", 3, "2");
    assert_eq!(run(lazy, "second(from(0)) --steps 99").line(0), "UNFINISHED 1000 of 1000");
    // A call that is copied tosses its coins twice.
    let copying = "twice(x) -> pair(x, x)\ntoss -> 1 : toss || 1 : done";
    measures(&run(copying, "twice(toss)"), 3.0);
    let full = run(copying, "twice(toss) --strategy full");
    measures(&full, 5.0);
    full.prints("leftmost outermost");
}

#[test]
fn terms_may_be_a_million_deep() {
    for strategy in STRATEGIES {
        ends(DOUBLE, &format!("double(1000000) {strategy}"), 1_000_001, "2000000");
    }
}

#[test]
fn garbage_does_not_count_against_the_memory() {
    let rules = format!("{DOUBLE}\nloop(0, x, y) -> y\nloop(s(z), x, y) -> loop(z, x, double(x))");
    ends(&rules, "loop(1000,double(500),0) --memory 1", 501 + 1000 * 1002 + 1, "2000");
}

#[test]
fn a_run_that_hits_a_limit_leaves_no_mean() {
    assert_eq!(run(DOUBLE, "double(9) --steps 10").line(0), "MEAN 10 +- 0");
    assert_eq!(run(DOUBLE, "double(9) --steps 9 --runs 3").line(0), "UNFINISHED 3 of 3");
    assert_eq!(run("spin ->= spin", "spin --steps 50 --runs 3").line(0), "UNFINISHED 3 of 3");
    for strategy in STRATEGIES {
        let growing =
            run("grow -> pair(grow, grow)", &format!("grow --memory 1 --runs 2 {strategy}"));
        growing.prints("2 runs hit the memory limit of 1 MiB");
    }
    let deep = "same(x, x) -> 0\ngrow -> s(grow)";
    run(deep, "same(grow,s(0)) --strategy full --steps 9999 --runs 1").prints("took too long");
    let some = object("toss -> 1 : toss || 1 : done", "toss --steps 1");
    assert!((450..550).contains(&some["measurements"][0]["unfinished"].as_u64().unwrap()));
    assert_eq!(some["measurements"][0]["mean"], Value::Null);
}

#[test]
fn endless_runs_lower_the_default_step_limit() {
    let run = run(RISING_WALK, "walk(1)");
    let words: Vec<&str> = run.line(0).split(' ').collect();
    let ["UNFINISHED", endless, "of", "1000"] = words[..] else { panic!("{run}") };
    assert!((450..550).contains(&endless.parse::<u32>().unwrap()), "{run}");
    run.prints("which fell from 10000000 to 40000");
}

#[test]
fn a_trace_shows_the_whole_term_after_each_step() {
    let expected = "
  step  line  branch  term
     0                double(double(1))
     1     4          double(s(s(double(0))))
     2     3          double(2)
     3     4          s(s(double(1)))
  … 2 more steps (--trace-steps shows more)
After 5 steps at a cost of 5, it ended in 4
";
    run(DOUBLE, "double(double(1)) --trace --trace-steps 3").prints(expected);
    let outermost = object(DOUBLE, "double(double(1)) --trace --strategy full");
    assert_eq!(outermost["trace"]["first_steps"][1]["term"], "s(s(double(s(double(0)))))");
}

#[test]
fn the_trace_is_of_the_first_run() {
    let object = object(WALK, "walk(9) --runs 1 --trace");
    let cost = object["trace"]["cost"].as_str().unwrap();
    assert_eq!(object["answer"], format!("MEAN {cost} +- 0"));
    let step = &object["trace"]["first_steps"][0];
    let down = json!({"line": 3, "branch": 1, "probability": "3/4", "term": "walk(8)"});
    let up = json!({"line": 3, "branch": 2, "probability": "1/4", "term": "walk(10)"});
    assert!([down, up].contains(step), "{object}");
}

#[test]
fn the_object_has_the_setting_and_the_warnings() {
    let object = object("serve(job) -> done\njob -> done", "serve(job)");
    assert_eq!(object["setting"]["strategy"], "innermost");
    assert_eq!(object["warnings"][0]["line"], 3);
}

#[test]
fn a_parameter_gives_the_cost_beside_its_bound() {
    let object = object(DOUBLE, "double(n) --sizes 7,0..5:2");
    let measurements = object["measurements"].as_array().unwrap();
    assert_eq!(measurements.len(), 5);
    for (measurement, size) in measurements.iter().zip([0, 2, 4, 5, 7]) {
        assert_eq!(measurement["size"], size);
        assert_eq!(measurement["mean"], f64::from(size + 1));
        assert_eq!(measurement["bound"], (size + 1).to_string());
    }
    assert_eq!(object["answer"], "MEAN 8 +- 0");
}

#[test]
fn the_page_draws_the_measurements_and_keeps_names_as_text() {
    let folder = Folder::new(system("<b>(s(x)) -> <b>(x)\n<b>(0) -> 0"));
    let run = folder.surely("run problem --term <b>(n) --sizes 1..4 --steps 4 --page cost.html");
    assert_eq!(run.line(0), "UNFINISHED 1000 of 4000", "{run}");
    let page = folder.read("cost.html");
    assert!(page.contains("&lt;b&gt;(n)") && !page.contains("<b>"));
    for (class, dots) in [("measured", 3), ("bound", 4), ("unfinished", 1)] {
        assert_eq!(page.matches(&format!("<circle class=\"{class}\"")).count(), dots, "{page}");
    }
}

#[test]
fn without_a_bound_the_measurements_stand_alone() {
    let run = Folder::new(system(RISING_WALK))
        .surely("run problem --term walk(k) --parameter k --steps 9 --effort 0 --page -");
    run.prints("No certified bound: the search found no formula.");
    assert!(run.stderr.starts_with("UNFINISHED") && !run.stdout.contains("class=\"bound\""));
}

#[test]
fn bad_input_is_refused() {
    let folder = Folder::new(system(DOUBLE));
    folder.write("mine.html", "<p>mine</p>");
    for (flags, cause) in [
        ("duoble(3)", "did you mean `double`"),
        ("double(n", "column 9"),
        ("double(3) --runs 0", "--runs"),
        ("double(3) --page cost.html", "need a term with a size parameter"),
        ("double(n) --sizes 5..1", "is empty"),
        ("double(n) --sizes 0..9:0", "must be positive"),
        ("double(n) --sizes 0..999:1", "exceeds the limit of 200"),
        ("double(n) --sizes 99999999999", "term size exceeds the limit"),
        ("double(n) --page mine.html", "would be overwritten"),
    ] {
        folder.surely(&format!("run problem --term {flags}")).is_unusable(cause);
    }
}
