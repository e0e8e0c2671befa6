//! Atoms, least values and cases in a reduction pair.

use serde_json::Value;

use crate::support::*;

const PAIR: &str = "proof[1] (reduction-pair)";

/// Rules 0 to 2, which are free.
pub const LESS: &str = "lt(x, o) ->= no  lt(o, s(y)) ->= yes  lt(s(x), s(y)) ->= lt(x, y)";
/// Numbers, truth values and the exact result of `lt`.
pub const COMPARES: &str = "s = x + 1; yes = 1; lt == [y >= x + 1]; cases rule 2 0: x/y . .";

/// `while x < y`, with its body as rule 4.
fn looping(body: &str) -> String {
    format!("{LESS}  loop(x, y) -> if(lt(x, y), x, y)  {body}")
}

const CLIMB: &str = "if(yes, x, y) -> loop(s(x), y)";

/// Four steps for each unit of the distance.
const DISTANCE: &str = "loop# = 4*(y over x) + 1; if# = 4*x*(z over y + 1) + 4*x; \
                        cases adp 3: x/y . .; cases adp 4: x/y . .";

fn guarded(interpretation: &str, strict: &[usize]) -> [Value; 2] {
    [adps(), pair(&format!("{COMPARES}; {interpretation}"), strict)]
}

/// Asserts that a reduction pair with ADP 0 as its strict one is rejected.
#[track_caller]
fn assert_forged(rules: &str, interpretation: &str, reason: &str) {
    system(rules).rejects("FINITE", &[adps(), pair(interpretation, &[0])], PAIR, reason);
}

#[test]
fn a_counter_climbs_to_its_limit() {
    system(&looping(CLIMB)).proves("O(n^1)", &guarded(DISTANCE, &[3, 4]));
    let idle = system(&looping("if(yes, x, y) -> loop(x, y)"));
    let reason =
        "ADP 4, for x1 := x0 + x1 + 1 does not decrease strictly: 4*x1 + 4 > 4*x1 + 5 fails";
    idle.rejects("FINITE", &guarded(DISTANCE, &[3, 4]), PAIR, reason);
}

#[test]
fn a_counted_guard_costs_a_degree() {
    let costs = "lt# = y + 1; loop# = y*(y over x) + 3*(y over x) + y + 2; \
                 if# = x*z*(z over y + 1) + 3*x*(z over y + 1) + x*z + 3*x; \
                 cases adp 3: x/y . .; cases adp 4: x/y . .";
    let counted = system(&looping(CLIMB).replace("->=", "->"));
    counted.proves("O(n^2)", &guarded(costs, &[0, 1, 2, 3, 4]));
}

#[test]
fn a_counter_climbs_by_a_coin() {
    let body = |up, stay| format!("if(yes, x, y) -> {up} : loop(s(x), y) || {stay} : loop(x, y)");
    let proof = guarded(DISTANCE, &[3, 4]);
    system(&looping(&body("1/2", "1/2"))).proves("O(n^1)", &proof);
    let reason =
        "ADP 4, for x1 := x0 + x1 + 1 does not decrease strictly: 4*x1 + 4 > 4*x1 + 4 fails";
    system(&looping(&body("1/4", "3/4"))).rejects("FINITE", &proof, PAIR, reason);
}

#[test]
fn a_sampler_is_inlined_before_an_atom_reads_it() {
    let body = "if(yes, x, y) -> loop(up(x), y)  up(x) -> 1/2 : s(x) || 1/2 : x";
    let system = system(&looping(body));
    let [adps, pair] = guarded(&format!("{DISTANCE}; up# = 1/2; up = x; up least 0"), &[3, 4, 5]);
    system.proves("O(n^1)", &[inline(4, 0, &[0]), adps.clone(), pair.clone()]);
    system.rejects("FINITE", &[adps, pair], PAIR, "ADP 4, for x1 := x0 + x1 + 1 does not...");
}

#[test]
fn a_fair_walk_behind_a_guard_ends() {
    let walk = |up, down| {
        let body = format!("if(yes, s(x), y) -> {up} : loop(s(s(x)), y) || {down} : loop(x, y)");
        system(&looping(&body)).termination()
    };
    let distance = "loop# = (y over x); if# = x*(z over y + 1) + x; \
                    cases adp 3: x/y . .; cases adp 4: x/y . y . .";
    let [adps, first] = guarded(distance, &[4]);
    let proof = [adps, first, pair("s = x + 1; lt# = y + 1; loop# = y + 2", &[0, 1, 2, 3])];
    walk("1/2", "1/2").proves("AST", &proof);
    let reason = "ADP 4, for x1 := x0 + x1 + 2 does not decrease weakly: x1 + 1 >= x1 + 4/3 fails";
    walk("1/3", "2/3").rejects("AST", &proof, PAIR, reason);
    let reason = "ADP 4, for x1 := x0 + x1 + 2 does not decrease strictly: x1 + 1 > x1 + 1 fails";
    walk("1/2", "1/2").rejects("SAST", &proof, PAIR, reason);
}

#[test]
fn a_branch_drops_in_every_case() {
    let system = system("f(s(x)) -> f(x)").termination();
    let proof =
        |value| [adps(), pair(&format!("s = x + 1; f# = {value}; cases adp 0: x . ."), &[0])];
    system.proves("AST", &proof("(x over 0)"));
    let reason = "ADP 0, for x0 := 0 has no branch that decreases strictly and raises no result...";
    system.rejects("AST", &proof("(x over 1)"), PAIR, reason);
}

#[test]
fn a_dropping_branch_raises_no_result_in_any_case() {
    // Only the first branch drops. It stays within the result `1 + [x >= 1]` only where `x > 0`.
    let system = system("g(x) -> 1/2 : s(s(o)) || 1/2 : h(g(o))  h(x) -> o").termination();
    let proof = |result| {
        let text = format!("s = x + 1; g <= {result}; h <= 0; g# = 1; cases rule 0 0: x . .");
        [adps(), pair(&text, &[0]), pair("h# = 1", &[1])]
    };
    system.proves("AST", &proof("2 + [x >= 1]"));
    let reason = "ADP 0 has no branch that decreases strictly and raises no result...";
    system.rejects("AST", &proof("1 + [x >= 1]"), PAIR, reason);
}

#[test]
fn certain_termination_reads_atoms() {
    let [adps, pair] =
        guarded(&DISTANCE.replace("adp 3", "adp 1").replace("adp 4", "adp 3"), &[1, 3]);
    let rest = self::pair("s = x + 1; lt# = y + 1; loop# = y + 2", &[0, 2]);
    system(&looping(CLIMB))
        .termination()
        .proves("AST", &[adps, remove_probabilities(), pair, rest]);
}

#[test]
fn all_start_terms_are_bounded_without_atoms() {
    // The value of `if` is at most `4*x*z + 4*x`, and a term has linearly many calls.
    let system = system(&looping(CLIMB)).all();
    let proof = |results| guarded(&format!("{DISTANCE}; {results}"), &[3, 4]);
    system.proves("O(n^3)", &proof("loop <=! 0; if <=! 0"));
    let reason = "start terms may hold loop, whose coordinate 0 has no bound";
    system.rejects("FINITE", &guarded(DISTANCE, &[3, 4]), PAIR, reason);
}

#[test]
fn all_start_terms_are_read_linearly_inside_an_atom() {
    let system = system("f(x) -> o  g ->= o").all();
    let proof = |rest| [adps(), pair(&format!("f <=! 0; f# = x*(x over 1) + 1; {rest}"), &[0])];
    system.proves("O(n^1)", &proof("g <=! 1"));
    system.proves("O(n^1)", &proof("g <= 1; g sure 0"));
    let reason = "start terms may hold a random argument that is not read linearly";
    system.rejects("FINITE", &proof("g <= 1"), PAIR, reason);
}

#[test]
fn the_growth_of_an_atom_is_that_of_its_upper_bound() {
    let system = system("f(x, y) -> o").with("(s 1)");
    let proves = |bound, text| system.proves(bound, &[adps(), pair(text, &[0])]);
    proves("O(1)", "s = x + 1; f# = [x*x >= y] + 1");
    proves("O(n^1)", "s = x + 1; f# = (x over y*y) + 1");
    proves("O(n^2)", "s = x + 1; f# = (x*x over y) + 1");
    proves("O(n^2)", "s = x + 1; f# = (x*x over y) + 1; cases adp 0: x/y . .");
    proves("EXP", "s = (2*x + 2 over 1); f# = x + 1");
}

#[test]
fn an_upper_bound_is_not_subtracted() {
    let body = |result| format!("if(yes, x, y) -> loop(next(x), y)  next(x) ->= {result}");
    let proof = |next| guarded(&format!("{DISTANCE}; {next}"), &[3, 4]);
    system(&looping(&body("s(x)"))).proves("O(n^1)", &proof("next == x + 1"));
    let idle = system(&looping(&body("x")));
    let reason = "ADP 4, for x0 := x0 + x1 does not decrease strictly: 4 > 4*x1 + 1 fails";
    idle.rejects("FINITE", &proof("next = x + 1; next <=! x + 1"), PAIR, reason);
    let reason = "the least value in the rule next(x0) ->= x0 does not decrease weakly: \
                  x0 >= x0 + 1 fails";
    idle.rejects("FINITE", &proof("next == x + 1"), PAIR, reason);
}

#[test]
fn a_least_value_holds_in_each_branch_and_not_only_on_average() {
    let rule = "g ->= 1/2 : s(o) || 1/2 : s(s(s(o)))";
    let proof = |least| [adps(), pair(&format!("s = x + 1; g = {least}; g least 0"), &[])];
    system(rule).proves("O(1)", &proof(1));
    let reason =
        format!("the least value in the rule {rule} does not decrease weakly: 1 >= 2 fails");
    system(rule).rejects("O(1)", &proof(2), PAIR, &reason);
}

#[test]
fn a_least_value_takes_the_upper_bound_of_its_left_side() {
    let reason = "the least value in the rule g(x0) -> o does not decrease weakly: 0 >= 1 fails";
    assert_forged("g(x) -> o", "g = [x >= 1]; g least 0; g# = 1", reason);
}

#[test]
fn an_atom_does_not_read_an_expectation() {
    // Each call has three children with probability 1/2. At the mean of `g`, both atoms are 0.
    let rules = "f(s(s(x))) -> c(f(g), f(g), f(g))  g ->= 1/2 : o || 1/2 : s(s(o))";
    let with = |atom| format!("s = x + 1; g <= 1; f# = {atom}");
    assert_forged(rules, &with("(x over 1)"), "ADP 0 does not decrease strictly: x0 + 1 > 3 fails");
    assert_forged(rules, &with("[x >= 2]"), "ADP 0 does not decrease strictly: 1 > 3 fails");
    let rare = system("f(s(s(x))) -> f(g)  g ->= 3/4 : o || 1/4 : s(s(o))");
    rare.proves("O(n^1)", &[adps(), pair("s = x + 1; g <= 1/2; f# = (x over 1)", &[0])]);
}

#[test]
fn an_expectation_gives_no_lower_bound_on_an_atom() {
    // `not(g)` is 0 half of the time, although `g` has a mean below 2.
    let rules = "f -> h(not(g))  g ->= 1/2 : o || 1/2 : s(s(o))  not(x) ->= not(x)  h(x) ->= o";
    let with = |g| {
        format!(
            "s = x + 1; {g}; not == [1 >= x]; h# = (1 over x); f# = 1; cases rule 2 0: x . x . ."
        )
    };
    assert_forged(rules, &with("g <= 1"), "ADP 0 does not decrease strictly: 1 > 1 fails");
    let sure = system(&rules.replace("s(s(o))", "s(o)"));
    sure.proves("O(1)", &[adps(), pair(&with("g <=! 1"), &[0])]);
}

#[test]
fn a_random_argument_is_read_once_inside_and_outside_an_atom() {
    let rules = "f -> h(g, g)  g ->= 1/2 : o || 1/2 : s(s(o))  h(x, y) ->= o";
    let with = |value| format!("s = x + 1; g <= 1; f# = 2; h# = {value}");
    system(rules).proves("O(n^2)", &[adps(), pair(&with("y*(x over 1)"), &[0])]);
    for value in ["x*(x over 1)", "(x*x over 1)", "(x over 0)*(x + y over 0)"] {
        assert_forged(rules, &with(value), "h(g, g) is not linear in a random argument");
    }
}

#[test]
fn a_value_without_a_bound_is_needed_unless_an_atom_hides_it() {
    let rules = "f -> h(o, g)  g ->= o  h(x, y) ->= o";
    let with = |value| format!("f# = 2; h# = {value}");
    for value in ["[y >= 1]", "(1 over y)", "[x >= 1]*y"] {
        system(rules).proves("O(1)", &[adps(), pair(&with(value), &[0])]);
    }
    for value in ["(y over 1)", "[x >= 0]*y"] {
        assert_forged(rules, &with(value), "coordinate 0 of g is read, but has no bound");
    }
}

#[test]
fn a_stuck_call_has_the_value_of_its_data() {
    // `f(o)` loops by way of the stuck call `one(o)`.
    let rules = "f(x) -> g(one(x))  g(one(x)) -> f(x)  one(s(x)) ->= s(o)";
    let with =
        |one| [adps(), pair(&format!("s = x + 1; {one}; f# = 1; g# = 2*(1 over x)"), &[0, 1])];
    let rejects = |one, reason| system(rules).rejects("FINITE", &with(one), PAIR, reason);
    rejects("one <=! 1; one least 0", "ADP 0 does not decrease strictly: 1 > 2 fails");
    rejects("one == 1", "ADP 1 does not decrease strictly: 0 > 1 fails");
}

#[test]
fn a_result_with_atoms_covers_stuck_calls() {
    let proof = |text| [adps(), pair(text, &[])];
    let system = system("g(o) ->= o");
    system.proves("O(1)", &proof("g = [x >= 1]; g <= [x >= 1]"));
    system.proves("O(1)", &proof("g = [x >= 2]; g <= 1"));
    let reason = "a stuck call of g does not decrease weakly: 0 >= 1 fails";
    system.rejects("O(1)", &proof("g = [x >= 1]; g <= [x >= 2]"), PAIR, reason);
}

#[test]
fn a_fraction_is_not_split() {
    // `x*x >= x` holds for natural numbers, but not at 1/2.
    let costs = "f# = 8*x*x + 1; g# = 8*x; cases adp 0: x . .";
    let proof = |half| [adps(), pair(&format!("{costs}; h = {half}"), &[0, 1])];
    for whole in ["1", "[1/2 >= 1/3]", "(2 over 1)"] {
        system("f(x) -> g(x)  g(h) -> h").proves("O(1)", &proof(whole));
    }
    for half in ["1/2", "(1 over 1/2)", "(1/2 over 0)", "((1/2 over 0) over 0)"] {
        let reason = "cases need data with whole coefficients";
        system("f(x) -> g(x)  g(h) -> f(h)").rejects("FINITE", &proof(half), PAIR, reason);
    }
}

#[test]
fn the_data_of_a_defined_symbol_is_whole_too() {
    let reason = "cases need data with whole coefficients";
    assert_forged("f(o) -> o", "f = 1/2; f# = 1; cases adp 0: .", reason);
}

#[test]
fn a_guard_is_not_assumed_behind_its_flag() {
    let rule = "if(yes, x, y) -> if(yes, s(x), y)";
    let with = |splits| format!("s = x + 1; if# = (z over y); cases adp 0: {splits}");
    let reason = "ADP 0, for x0 := x0 + x1 does not decrease strictly: 0 > 0 fails";
    assert_forged(rule, &with("x/y . ."), reason);
    assert_forged(rule, &with("y/x ."), "the splits lack a case");
}

#[test]
fn an_atom_of_unknown_sign_takes_the_worse_side() {
    let rule = "f(x, y) -> f(x, y)";
    let fails = |sides| format!("ADP 0 does not decrease strictly: {sides} fails");
    assert_forged(rule, "f# = (x + 1 over y)", &fails("0 > x0 + 1"));
    assert_forged(rule, "f# = [x >= y]", &fails("0 > 1"));
    assert_forged(rule, "f# = [0 >= y]", &fails("0 > 1"));
    assert_forged(rule, "f# = (1 over [x >= y])", &fails("0 > 1"));
}

#[test]
fn the_cases_of_a_split_leave_out_no_value() {
    // Each value fails to decrease in one point or on one line.
    let fails = |value, splits, case| {
        let text = format!("f# = {value}; cases adp 0: {splits}");
        let reason = format!("ADP 0, for {case} does not decrease strictly: 0 > 0 fails");
        assert_forged("f(x, y) -> o", &text, &reason);
    };
    fails("x", "x . .", "x0 := 0");
    fails("[0 >= x] + [x >= 2]", "x . x . .", "x0 := 1");
    fails("(x over y) + (y over x)", "x/y x . . .", "x0 := x1");
    fails("[x >= y] + [y >= x + 2]", "x/y . y . .", "x1 := x0 + 1");
}

#[test]
fn the_splits_form_one_tree() {
    let forged = |splits, reason| {
        assert_forged("f(x, y) -> o", &format!("f# = 1; cases adp 0: {splits}"), reason);
    };
    forged("", "the splits lack a case");
    forged("x . . .", "the splits have too many nodes");
    for split in ["x/x . .", "x/y/z . ."] {
        forged(split, "a split is not of one factor, or of two different ones");
    }
    forged(".; cases adp 0: .", "an inequality has two case analyses");
}

#[test]
fn a_split_of_something_that_is_no_variable_does_no_harm() {
    let with = |value| format!("f# = {value}; cases adp 0: x/a0 x7.9 . . .; cases adp 9: x");
    system("f(x) -> o").proves("O(1)", &[adps(), pair(&with("1"), &[0])]);
    assert_forged("f(x) -> o", &with("x"), "ADP 0, for x0 := x0 + ...");
}

#[test]
fn a_result_is_sure_at_single_coordinates() {
    let rules = "f -> h(g)  g ->= 1/2 : o || 1/2 : a  h(x) ->= o";
    let with = |sure| format!("a = 1, 2; g <= 1, 1; g sure {sure}; f# = 2; h# = x*x*x.1");
    system(rules).proves("O(1)", &[adps(), pair(&with("0"), &[0])]);
    let reason = "coordinate 1 of the rule g ->= 1/2 : o || 1/2 : a does not decrease weakly: \
                  1 >= 2 fails";
    assert_forged(rules, &with("0 1"), reason);
    let squared = with("0").replace("x*x*x.1", "x.1*x.1");
    assert_forged(rules, &squared, "h(g) is not linear in a random argument");
    let text = "a = 1; g <= 1/2; f <= 1; f sure 0";
    assert_forged(
        "f -> g  g ->= 1/2 : o || 1/2 : a",
        text,
        "f is called sure, but has a random result",
    );
}

#[test]
fn the_new_fields_are_well_formed() {
    for (text, reason) in [
        ("f# = a0", "f: there is no earlier atom 0"),
        ("f# = (a0 over 0)", "f: there is no earlier atom 0"),
        ("f# = (y over 0)", "f: there is no argument 1"),
        ("f# = [0 >= x.1]", "f: there is no coordinate 1"),
        ("f# = (x over -1)", "f: the coefficient -1 is negative"),
        ("f# = -1*(x over 1)", "f: the coefficient -1 is negative"),
        ("f sure 1", "f: there is no coordinate 1"),
        ("f least 1", "f: there is no coordinate 1"),
        ("o sure 0", "o: a constructor has only data"),
        ("o least 0", "o: a constructor has only data"),
        ("shape a0", "there is no earlier atom 0"),
        ("shape 0; f# = [x >= 1]", "shapes exclude atoms and cases"),
        ("shape 0; cases adp 0: .", "shapes exclude atoms and cases"),
    ] {
        assert_forged("f(x) -> o", text, reason);
    }
}

#[test]
fn a_direct_interpretation_has_no_guards() {
    let (system, reason) =
        (system("f(x) -> x").termination(), "a direct interpretation has only data");
    system.proves("AST", &[direct("f = x + 1")]);
    for more in [
        "+ [x >= 1]",
        "; f sure 0",
        "; f least 0",
        "; cases rule 0 0: .",
        "; joint f f at 0 sharing: 0",
    ] {
        let text = format!("f = x + 1 {more}");
        system.rejects("AST", &[direct(&text)], "proof[0] (direct-interpretation)", reason);
        system.rejects("AST", &[remove_rules(&text, &[0])], "proof[0] (rule-removal)", reason);
    }
}
