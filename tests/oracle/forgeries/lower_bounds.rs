//! Forged lower bounds.

use serde_json::{Value, json};

use crate::claim::Claim;
use crate::notation::Notation;
use crate::properties::{Property, compare, examine};
use crate::tally::Tally;

const N: &str = "1*x0.0";
const COUNTDOWN: &str = "w(s(x)) -> w(x)";

fn step() -> Value {
    json!({"step": {"position": [], "rule": 0}})
}

fn leaf() -> Value {
    json!({"leaf": {}})
}

fn child(counter: &str) -> Value {
    json!({"copy": {"position": [], "of": {"state": 0, "counters": [counter]}}})
}

/// A lower bound whose one state weighs `n`, and stops at 0. In its term, `T` is the tower `sⁿ`.
struct Forgery(Value);

impl Forgery {
    fn new(rules: &str, term: &str, tree: &[Value]) -> Self {
        let mut notation = Notation::default();
        let mut certificate = notation.problem(rules, "innermost basic");
        let state = json!({
            "level": 0, "counters": 1, "towers": [{"layer": 0, "height": N}],
            "term": notation.term(term), "result": null, "weight": N, "ceiling": N,
            "splits": [["x0.0"], [], []], "rounds": [[leaf()], tree],
        });
        certificate["claim"] = "WORST_CASE(Omega(n^1),?)".into();
        certificate["lower_bound"] = json!({
            "layers": [notation.term("s(x)")], "argument": "growth",
            "start": {"state": 0, "counters": [N]}, "states": [state],
        });
        Self(certificate)
    }

    fn countdown(rules: &str) -> Self {
        Self::new(rules, "w(T(x))", &[step(), child(N), leaf()])
    }

    fn walk(down: &str, up: &str) -> Self {
        let rules = format!("w(s(x)) -> {down} : w(x) || {up} : w(s(s(x)))");
        Self::new(&rules, "w(T(x))", &[step(), child(N), leaf(), child("1*x0.0 + 2"), leaf()])
    }

    fn with(mut self, pointer: &str, value: &str) -> Self {
        *self.0.pointer_mut(pointer).expect("a field") = value.into();
        self
    }

    fn by(self, argument: &str, lower: &str) -> Self {
        let claim = format!("WORST_CASE({lower},?)");
        self.with("/lower_bound/argument", argument).with("/claim", &claim)
    }

    fn broken(&self) -> Option<Property> {
        examine(&self.0, &mut Tally::default()).err().map(|violation| violation.property)
    }
}

#[test]
fn a_weight_above_the_cost() {
    assert_eq!(Forgery::countdown(COUNTDOWN).broken(), None);
    let heavy = Forgery::countdown(COUNTDOWN).with("/lower_bound/states/0/weight", "9*x0.0");
    assert_eq!(heavy.broken(), Some(Property::Cost));
    assert_eq!(Forgery::countdown("w(s(x)) ->= w(x)").broken(), Some(Property::Cost));
}

#[test]
fn a_claim_above_the_weight() {
    for lower in ["Omega(n^2)", "NON_POLY", "INF"] {
        let forgery = Forgery::countdown(COUNTDOWN).by("growth", lower);
        assert_eq!(forgery.broken(), Some(Property::Rate));
    }
    let forgery = Forgery::countdown(COUNTDOWN).by("mean", "INF");
    assert_eq!(forgery.broken(), Some(Property::Survives));
}

#[test]
fn start_terms_that_grow_too_fast() {
    let forgery = Forgery::countdown(COUNTDOWN).by("growth", "Omega(n^2)");
    let forgery = forgery.with("/lower_bound/start/counters/0", "1*x0.0*x0.0");
    assert_eq!(forgery.broken(), Some(Property::Start));
}

#[test]
fn a_lemma_with_a_wrong_result() {
    let forgery = Forgery::countdown(COUNTDOWN).with("/lower_bound/states/0/result", "x0");
    assert_eq!(forgery.broken(), Some(Property::Reached));
}

#[test]
fn a_step_above_a_redex() {
    let rules = "w(s(x), a) -> w(x, a) \n a -> 0";
    let forgery = Forgery::new(rules, "w(T(x), a)", &[step(), child(N), leaf()]);
    let forgery = forgery.with("/setting/start", "all");
    assert_eq!(forgery.broken(), Some(Property::Replay));
    assert_eq!(forgery.with("/setting/strategy", "full").broken(), None);
}

#[test]
fn a_wildcard_whose_evaluation_is_free_and_endless() {
    let rules = "w(s(x), y) -> w(x, a) \n a ->= a";
    let forgery = Forgery::new(rules, "w(T(x), y)", &[step(), child(N), leaf()]);
    assert_eq!(forgery.broken(), Some(Property::Replay));
    assert_eq!(forgery.with("/setting/strategy", "full").broken(), None);
}

#[test]
fn a_walk_under_too_strong_an_argument() {
    let fair = || Forgery::walk("1/2", "1/2");
    assert_eq!(fair().by("mean", "INF").broken(), None);
    assert_eq!(fair().by("mean", "Non-AST").broken(), Some(Property::Rate));
    assert_eq!(fair().by("drift", "Non-AST").broken(), Some(Property::Gain));
    assert_eq!(fair().by("escape", "Non-AST").broken(), Some(Property::Survives));
    assert_eq!(Forgery::walk("1/3", "2/3").by("drift", "Non-AST").broken(), None);
    assert_eq!(Forgery::walk("2/3", "1/3").by("mean", "INF").broken(), Some(Property::Weight));
}

#[test]
fn a_ceiling_that_rises_faster_than_the_cost() {
    let forgery = Forgery::walk("1/2", "1/2").with("/lower_bound/states/0/ceiling", "2*x0.0");
    assert_eq!(forgery.broken(), Some(Property::Ceiling));
}

#[test]
fn a_lower_bound_above_an_upper_bound() {
    for (sides, consistent) in [
        ("Omega(n^2),O(n^2)", true),
        ("Omega(n^2),O(n^1)", false),
        ("NON_POLY,O(n^3)", false),
        ("NON_POLY,EXP", true),
    ] {
        let forgery = Forgery::countdown(COUNTDOWN).with("/claim", &format!("WORST_CASE({sides})"));
        let verdict = compare(&[Claim::of(&forgery.0)], &mut Tally::default());
        assert_eq!(verdict.is_ok(), consistent, "{sides}");
    }
}
