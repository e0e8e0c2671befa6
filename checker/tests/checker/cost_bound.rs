use serde_json::{Value, json};
use surely_schema::read;

use crate::support::*;

const AT: &str = "cost_bound (cost-bound)";
const WALK: &str = "f(s(x)) -> 2/3 : f(x) || 1/3 : f(s(s(x)))  g(x) -> f(x)  h(o) -> h(o)";
/// The cost of `go` is 6.
const RETRY: &str = "go -> if(coin)  coin -> 1/2 : yes || 1/2 : no  if(no) -> go  if(yes) -> yes";

fn certificate(system: &System, evidence: Value) -> Value {
    let mut certificate = system.certificate("O(1)", &[evidence]);
    certificate["cost_bound"] = certificate["proof"][0].take();
    certificate["proof"] = json!([]);
    certificate["claim"] = json!("MAYBE");
    certificate["version"] = json!(2);
    certificate
}

fn formula(system: &System, functions: &[&str], interpretation: &str) -> Value {
    certificate(system, json!({ "functions": functions, "interpretation": interpretation }))
}

fn row(call: &str, cost: &str, outcomes: Option<&[(&str, &str)]>) -> Value {
    let outcome = |(p, term): &(&str, &str)| json!({ "probability": p, "term": term });
    match outcomes {
        Some(all) => {
            json!({ "call": call, "cost": cost, "outcomes": Value::from_iter(all.iter().map(outcome)) })
        }
        None => json!({ "call": call, "cost": cost }),
    }
}

fn table(rules: &str, rows: &[Value]) -> Value {
    certificate(&system(rules), json!({ "functions": [], "interpretation": "", "table": rows }))
}

fn retry_rows() -> [Value; 4] {
    [
        row("go", "6", None),
        row("coin", "1", Some(&[("1/2", "yes"), ("1/2", "no")])),
        row("if(no)", "7", None),
        row("if(yes)", "1", None),
    ]
}

/// The bound at a term, or the reason for the rejection.
fn at(certificate: &Value, term: &str) -> String {
    with_certificate(certificate, |read| {
        let term = read::term(term, &read.problem.symbols, None).unwrap();
        surely_check::cost(&read, &term).map_or_else(|why| why.reason, |cost| cost.to_string())
    })
}

#[test]
fn a_formula_is_evaluated_at_any_term_of_its_functions() {
    let walk = formula(&system(WALK), &["f", "g"], "s = x + 1; f# = 3*x; g# = 3*x + 1");
    assert_eq!(at(&walk, "f(s(s(o)))"), "6");
    assert_eq!(at(&walk, "s(g(s(o)))"), "4");
    assert_eq!(at(&walk, "h(o)"), "nothing bounds the cost of h(o)");
    assert_eq!(at(&walk, "f(g(o))"), "nothing bounds the cost of f(g(o))");
}

#[test]
fn a_call_in_an_argument_is_bounded_by_its_result() {
    let rules = system("f(s(x)) -> f(x)  geo(x) -> 1/2 : x || 1/2 : s(geo(x))").with("(o 0)");
    let with = |result| {
        formula(&rules, &["f", "geo"], &format!("s = x + 1; f# = x; geo# = 2; geo <= {result}"))
    };
    assert_eq!(at(&with("x + 1"), "f(geo(s(o)))"), "4");
    assert_rejected(&with("x + 1/2"), AT, "the rule geo...");
}

#[test]
fn each_step_pays_the_cost_of_its_rule() {
    let short = formula(&system(WALK), &["f"], "s = x + 1; f# = 29/10*x");
    assert_rejected(&short, AT, "ADP 0 does not decrease...");
    let mut dear = formula(&system("f(s(x)) -> f(x)").with("(o 0)"), &["f"], "s = x + 1; f# = 5*x");
    dear["costs"] = json!(["5"]);
    assert_eq!(at(&dear, "f(s(s(o)))"), "10");
    dear["costs"] = json!(["6"]);
    assert_rejected(&dear, AT, "ADP 0 does not decrease...");
}

#[test]
fn a_function_with_a_formula_calls_no_other() {
    assert_rejected(&formula(&system(WALK), &["g"], "g# = 1"), AT, "...has no formula");
    assert_rejected(&formula(&system(WALK), &["@9"], ""), AT, "there is no symbol 9");
}

#[test]
fn an_inlined_rule_is_paid_by_its_host() {
    let rules = system("a -> 1/2 : b || 1/2 : o  b -> o");
    let inlined = |value: &str| {
        let values = format!("a# = {value}");
        certificate(
            &rules,
            json!({ "steps": [inline(0, 0, &[])], "functions": ["a"], "interpretation": values }),
        )
    };
    assert_eq!(at(&inlined("3/2"), "a"), "3/2");
    assert_rejected(&inlined("7/5"), AT, "ADP 0 does not decrease...");
}

#[test]
fn full_rewriting_has_to_become_innermost_and_counts_free_rules() {
    let rules = system("f(x) -> f(o)  a ->= b").full();
    assert_rejected(&formula(&rules, &["a"], ""), AT, "ADPs need innermost rewriting");
    let moved = |values: &str| {
        certificate(
            &rules,
            json!({ "steps": [to_innermost(&[])], "functions": ["a"], "interpretation": values }),
        )
    };
    assert_eq!(at(&moved("a# = 1"), "a"), "1");
    assert_rejected(&moved(""), AT, "ADP ...");
    assert_eq!(at(&moved("a# = 1"), "f(a)"), "f(a) is not a basic start term");
}

#[test]
fn no_other_step_comes_first() {
    let evidence =
        json!({ "steps": [direct("a = 1; b = 0")], "functions": [], "interpretation": "" });
    let reason = "direct-interpretation may lower a cost";
    assert_rejected(&certificate(&system("a -> b"), evidence), AT, reason);
}

#[test]
fn it_supports_no_other_claim_or_goal() {
    let plain = formula(&system("a -> a"), &[], "");
    assert_accepted(&plain);
    let claiming = edited(&plain, "/claim", json!("WORST_CASE(?,O(1))"));
    assert_rejected(&claiming, CLAIM, "a cost bound supports no WORST_CASE(?,O(1))");
    let ending = edited(&plain, "/setting/goal", json!("termination"));
    assert_rejected(&ending, CLAIM, "MAYBE is no claim for the goal termination");
    let asymptotic = system("a -> b").certificate("O(1)", &[direct("a = 1; b = 0")]);
    assert_eq!(at(&asymptotic, "a"), "the certificate bounds no number");
}

#[test]
fn the_term_has_no_variable() {
    let reason = with_certificate(&formula(&system(WALK), &[], ""), |read| {
        surely_check::cost(&read, &"f0 x0".parse().unwrap()).unwrap_err().reason
    });
    assert_eq!(reason, "the term has a variable");
}

#[test]
fn a_table_gives_the_exact_cost() {
    let exact = table(RETRY, &retry_rows());
    assert_eq!(at(&exact, "go"), "6");
    assert_eq!(at(&exact, "if(coin)"), "5");
    assert_eq!(at(&exact, "if(go)"), "nothing bounds the cost of if(go)");
}

#[test]
fn no_step_exceeds_a_row() {
    let with = |place: usize, row: Value| {
        let mut rows = retry_rows();
        rows[place] = row;
        table(RETRY, &rows)
    };
    let exceeds = "rule 1 exceeds the row of coin";
    assert_rejected(&with(0, row("go", "59/10", None)), AT, "rule 0 exceeds the row of go");
    assert_rejected(
        &with(1, row("coin", "1", Some(&[("1/2", "yes"), ("1/3", "no")]))),
        AT,
        exceeds,
    );
    assert_rejected(&with(1, row("coin", "1", Some(&[("1", "yes")]))), AT, exceeds);
    let lacks = |call| format!("the table lacks {call}, or its outcomes");
    assert_rejected(&with(1, row("coin", "1", None)), AT, &lacks("coin"));
    assert_rejected(&with(3, row("go", "6", None)), AT, &lacks("if(yes)"));
}

#[test]
fn a_row_covers_every_choice_of_the_scheduler() {
    let rows = [row("a", "1", None), row("b", "1", None)];
    assert_rejected(&table("a -> o  a -> b  b -> o", &rows), AT, "rule 1 exceeds the row of a");
}

#[test]
fn a_negative_number_could_pay_for_an_endless_run() {
    let growing = table("a -> c(a, a)", &[row("a", "-1", None)]);
    assert_rejected(&growing, AT, "the table has a negative number");
}
