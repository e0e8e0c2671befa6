//! `surely cost`, and the checker's value at a term.

use serde_json::Value;

use crate::support::{COLLATZ, FAIR_WALK, Folder, Run, system};

const WALK: &str = "walk(s(x)) -> 2/3 : walk(x) || 1/3 : walk(s(s(x)))   walk(0) -> done";

/// Runs `surely cost` at a term, and asserts that the checker gives the same number.
#[track_caller]
fn cost(folder: &Folder, term: &str, flags: &str) -> Run {
    let arguments = format!("cost problem --term {term} --certificate proof.json --timeout 3600");
    let run = folder.surely(&format!("{arguments} {flags}"));
    assert_eq!((run.code, run.stderr.as_str()), (Some(0), ""), "{run}");
    if run.line(0) != "MAYBE" {
        let check = folder.check(&format!("proof.json --problem problem --term {term}"));
        assert_eq!(check.line(0), format!("CERTIFIED {}", run.line(0)), "{check}");
    }
    run
}

#[track_caller]
fn costs(rules: &str, term: &str, flags: &str, number: &str) {
    let run = cost(&Folder::new(system(rules)), term, flags);
    assert_eq!(run.line(0), format!("COST <= {number}"), "{run}");
}

#[test]
fn the_formula_has_the_names_of_the_user_and_defines_its_measures() {
    let folder = Folder::new(
        "(VAR rest) (RULES drain(s(rest)) -> 1/2 : drain(rest) || 1/2 : drain(s(rest)))",
    );
    let run = folder.surely("cost problem --certificate proof.json");
    assert_eq!(run.line(0), "COST");
    run.prints("drain(rest) <= 2*size(rest)\n");
    run.prints("size(s(rest)) = size(rest) + 1\n");
    assert_eq!(folder.check("proof.json --problem problem").line(0), "CERTIFIED COST");
    assert_eq!(folder.surely("show proof.json").stdout, run.stdout);
    folder.surely("show proof.json --html").prints("drain(rest) &lt;= 2*size(rest)");
}

#[test]
fn the_certificate_holds_for_every_term() {
    let folder = Folder::new(system(WALK));
    assert_eq!(cost(&folder, "walk(3)", "").line(0), "COST <= 10");
    assert_eq!(folder.check("proof.json --term walk(5000)").line(0), "CERTIFIED COST <= 15001");
    assert_eq!(folder.check("proof.json --term walk(3) --at-most 10").code, Some(0));
    folder.check("proof.json --term walk(3) --at-most 99/10").is_rejected("the bound is 10");
    folder.check("proof.json --term wakl(3)").is_unusable("did you mean `walk`");
    folder.check("proof.json --require FINITE").is_rejected("a bound in numbers");
    folder.check("proof.json --problem problem --strict").is_rejected("a bound in numbers");
    folder.check("proof.json --at-most 3").is_unusable("--at-most needs --term");
}

#[test]
fn a_finite_chain_gets_its_exact_cost() {
    // Two heads in a row take 6 tosses.
    costs("a -> 1/2 : a || 1/2 : b   b -> 1/2 : a || 1/2 : won", "a", "", "6");
    let tries = "try(0) -> failed   try(s(x)) -> 1/2 : ok || 1/2 : try(x)";
    costs(tries, "try(3)", "", "15/8");
    costs(tries, "try(3)", "--formula-only", "2");
    let pairs = "go -> if(both(coin, coin))   coin -> 1/3 : t || 2/3 : f   both(t, x) -> x
                 both(f, x) -> f   if(f) -> go   if(t) -> done";
    costs(pairs, "go", "", "45");
}

#[test]
fn the_scheduler_is_the_worst() {
    costs("a -> done   a -> 1/2 : a || 1/2 : b   b -> done", "a", "", "3");
}

#[test]
fn rules_cost_what_they_say() {
    let send = "send(cons(x, y)) -> 3/4 : send(y) || 1/4 : wait(cons(x, y)) [cost 3]
                wait(x) -> send(x) [cost 20]   send(nil) ->= sent(s(0))";
    costs(send, "send([0;30])", "", "320");
}

#[test]
fn a_guard_gives_a_distance() {
    let climb = "up(x, y) -> if(lt(x, y), x, y) [cost 1]   if(false, x, y) ->= x
                 if(true, x, y) ->= 1/2 : up(s(x), y) || 1/2 : up(x, y)
                 lt(x, 0) ->= false   lt(0, s(y)) ->= true   lt(s(x), s(y)) ->= lt(x, y)";
    costs(climb, "up(990,1000)", "--formula-only", "21");
}

#[test]
fn a_term_may_nest_calls() {
    costs(&format!("{WALK}   geo(x) -> 1/2 : x || 1/2 : s(geo(x))"), "walk(geo(2))", "", "12");
}

#[test]
fn a_table_can_do_without_a_formula() {
    let folder = Folder::new(COLLATZ);
    let run = cost(&folder, "collatz(4)", "--effort 0");
    assert_eq!(run.line(0), "COST <= 10");
    run.prints("It says nothing of other terms.");
    folder.check("proof.json --term collatz(7)").is_rejected("nothing bounds the cost");
}

#[test]
fn a_function_without_a_bound_is_named_and_spoils_no_other() {
    let folder = Folder::new(system(&format!("{WALK}\nspin(x) -> spin(x)")));
    let run = folder.surely("cost problem --certificate proof.json");
    assert_eq!((run.code, run.line(0)), (Some(0), "MAYBE"));
    run.prints("spin (line 4)");
    run.prints("walk(x) <= 3*size(x) + 1");
    assert_eq!(folder.names(), ["problem"]);
    assert_eq!(folder.surely("cost problem --entry walk").line(0), "COST");
    assert_eq!(cost(&folder, "walk(1)", "").line(0), "COST <= 4");
    assert_eq!(cost(&folder, "spin(1)", "").line(0), "MAYBE");
}

#[test]
fn an_infinite_cost_gets_no_number() {
    let folder = Folder::new(format!("{FAIR_WALK} (SIG (0 0))"));
    assert_eq!(cost(&folder, "walk(2)", "").line(0), "MAYBE");
}

#[test]
fn full_rewriting_gets_a_number_only_where_innermost_is_the_worst() {
    costs(WALK, "walk(2)", "--strategy full", "7");
    let folder = Folder::new(system("f(x) -> d(g(x))   d(x) -> c(x, x)   g(0) -> 0"));
    let run = cost(&folder, "f(0)", "--strategy full");
    assert_eq!(run.line(0), "MAYBE");
    run.prints("--strategy innermost");
}

#[test]
fn a_term_that_is_too_deep_is_refused() {
    Folder::new(system(WALK)).surely("cost problem --term walk(1000000)").is_unusable("depth");
}

#[test]
fn json_has_the_fraction_and_the_decimal() {
    let folder = Folder::new(system("a -> 1/4 : a || 3/4 : b"));
    let object: Value =
        serde_json::from_str(&folder.surely("cost problem --term a --json").stdout).unwrap();
    assert_eq!(object["answer"], "COST <= 4/3");
    assert_eq!(object["bound"], serde_json::json!({ "exact": "4/3", "decimal": "1.333334" }));
    assert_eq!(object["formulas"][0], serde_json::json!({ "call": "a", "bound": "4/3" }));
}
