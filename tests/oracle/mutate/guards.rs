//! Changes to atoms, grades, splits, joint bounds and inlining. Some bring these into a plain proof.

use serde_json::{Value, json};

use super::{
    Mutation, change_coefficient, change_factor, change_index, change_position, drop_entry,
};
use crate::json::{index, list};
use crate::random::Random;
use crate::system::System;

const MEANING: &[&str] = &["reduction-pair/interpretation/symbols/#"];
const INSIDE_AN_ATOM: &[&str] = &["excess/#", "test/#"];

pub const GUARDS: [Mutation; 19] = [
    ("change a coefficient of an atom", INSIDE_AN_ATOM, change_coefficient),
    ("change a factor of an atom", INSIDE_AN_ATOM, change_factor),
    ("shift an atom", INSIDE_AN_ATOM, add_one),
    ("swap the sides of an atom", &["excess", "test"], swap),
    ("change the kind of an atom", &["atoms/#"], change_kind),
    ("add an atom", MEANING, add_atom),
    ("flip a grade", MEANING, flip_grade),
    ("call a result exact", MEANING, call_exact),
    ("change a split", &["splits/#"], change_split),
    ("drop a split", &["splits"], drop_split),
    ("add a split", &["reduction-pair/interpretation"], add_split),
    ("drop an analysis", &["cases", "named"], drop_entry),
    ("move a named pair", &["places/#"], move_place),
    ("change a joint bound", &["bound"], change_coefficient),
    ("change what is shared", &["shared/#/#", "joints/#/symbols/#"], change_index),
    ("add a choice", &["rules"], add_choice),
    ("move an inlining", &["inlining"], move_inlining),
    ("repeat an inlining", &["proof"], repeat_inlining),
    ("force inlining", &[""], force_inlining),
];

fn add_one(polynomial: &mut Value, _: &System, _: &mut Random) -> Option<()> {
    *polynomial = format!("{} + 1", polynomial.as_str()?).into();
    Some(())
}

fn swap(sides: &mut Value, _: &System, _: &mut Random) -> Option<()> {
    sides.as_array_mut()?.reverse();
    Some(())
}

fn change_kind(atom: &mut Value, _: &System, _: &mut Random) -> Option<()> {
    *atom = match atom.get("test") {
        Some(sides) => json!({"excess": sides}),
        None => json!({"test": atom["excess"]}),
    };
    Some(())
}

/// The list in a field that may be absent.
fn entries<'a>(object: &'a mut Value, field: &str) -> Option<&'a mut Vec<Value>> {
    object.as_object_mut()?.entry(field).or_insert(json!([])).as_array_mut()
}

/// Compares an argument with another or with a constant, and lets one formula read that.
fn add_atom(meaning: &mut Value, system: &System, random: &mut Random) -> Option<()> {
    // A symbol that `to-basic` has declared is not in the problem.
    let arity = system.symbols.get(index(&meaning["symbol"]))?.arity;
    if arity == 0 {
        return None;
    }
    let (factor, other) = (format!("x{}.0", random.below(arity)), random.below(arity));
    let other = format!("1*x{other}.0");
    let mut sides = [format!("1*{factor}"), random.pick(&["0", "1/2", "1", "2", &other]).into()];
    if random.percent(25) {
        sides.reverse();
    }
    let (name, kind) =
        (format!("a{}", list(&meaning["atoms"]).len()), random.pick(&["excess", "test"]));
    entries(meaning, "atoms")?.push(json!({kind: sides}));

    let mut fields = vec!["/annotated", "/result/0", "/data/0"];
    fields.retain(|field| meaning.pointer(field).is_some_and(Value::is_string));
    let field = (!fields.is_empty()).then(|| random.pick(&fields))?;
    let formula = meaning.pointer_mut(field)?;
    let old = formula.as_str()?;
    let new = match random.below(3) {
        0 => old.replace(&format!("*{factor}"), &format!("*{name}")),
        1 => format!("{old}*{name}"),
        _ => format!("{old} + 1/10*{name}"),
    };
    *formula = new.into();
    Some(())
}

fn flip_grade(meaning: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    let j = json!(random.below(meaning.get("result")?.as_array()?.len().max(1)));
    let coordinates = entries(meaning, random.pick(&["sure_at", "least_at"]))?;
    match coordinates.iter().position(|listed| *listed == j) {
        Some(place) => drop(coordinates.remove(place)),
        None => coordinates.push(j),
    }
    Some(())
}

/// Passes off the upper bound at one coordinate as a lower bound too.
fn call_exact(meaning: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    let dimension = list(&meaning["result"]).len();
    let j = random.below(dimension.max(1));
    let result = meaning["result"].get(j).filter(|result| result.is_string())?.clone();
    let data = entries(meaning, "data")?;
    data.resize(dimension, "0".into());
    data[j] = result;
    entries(meaning, "least_at")?.push(j.into());
    Some(())
}

fn variable(random: &mut Random) -> Value {
    format!("x{}.0", random.below(4)).into()
}

fn change_split(node: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    let factors = node.as_array_mut().filter(|factors| !factors.is_empty())?;
    match (random.below(3), factors.len()) {
        (0, _) => factors[0] = variable(random),
        (_, 1) => factors.push(variable(random)),
        (1, _) => factors.reverse(),
        _ => factors.truncate(1),
    }
    Some(())
}

/// Turns a split with two leaves into a leaf.
fn drop_split(splits: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    let nodes = splits.as_array_mut()?;
    let is_leaf: Vec<bool> = nodes.iter().map(|node| list(node).is_empty()).collect();
    let mut lowest: Vec<usize> = (0..nodes.len()).collect();
    lowest.retain(|&place| is_leaf[place..].starts_with(&[false, true, true]));
    let place = (!lowest.is_empty()).then(|| random.pick(&lowest))?;
    nodes.drain(place..place + 2);
    Some(())
}

/// Splits a leaf of the analysis of an ADP, which may be a new analysis.
fn add_split(interpretation: &mut Value, system: &System, random: &mut Random) -> Option<()> {
    let of = json!({"adp": random.below(system.rules.len())});
    let cases = entries(interpretation, "cases")?;
    if cases.iter().all(|analysis| analysis["of"] != of) {
        cases.push(json!({"of": of, "splits": [[]]}));
    }
    let nodes = entries(cases.iter_mut().find(|analysis| analysis["of"] == of)?, "splits")?;
    let mut leaves: Vec<usize> = (0..nodes.len()).collect();
    leaves.retain(|&place| list(&nodes[place]).is_empty());
    let place = random.pick(&leaves);
    let split: Vec<Value> = (0..=random.below(2)).map(|_| variable(random)).collect();
    nodes.splice(place..place, [split.into(), json!([])]);
    Some(())
}

fn move_place(place: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    *place = random.below(2 * index(place) + 4).into();
    Some(())
}

/// Lets the scheduler pick one branch of a random rule. The new rule is free, so needs no bound.
fn add_choice(rules: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    let mut coins = list(rules).to_vec();
    coins.retain(|rule| list(&rule["branches"]).len() > 1);
    let coin = (!coins.is_empty()).then(|| random.pick(&coins))?;
    let branch = random.pick(list(&coin["branches"]));
    let branches = json!([{"probability": "1", "term": branch["term"]}]);
    rules.as_array_mut()?.push(json!({"lhs": coin["lhs"], "branches": branches, "free": true}));
    Some(())
}

fn move_inlining(fields: &mut Value, system: &System, random: &mut Random) -> Option<()> {
    match random.pick(&["rule", "branch", "position"]) {
        "position" => change_position(&mut fields["position"], system, random),
        field => change_index(&mut fields[field], system, random),
    }
}

/// The second step meets what the first has inlined, as in a recursion.
fn repeat_inlining(proof: &mut Value, _: &System, _: &mut Random) -> Option<()> {
    let steps = proof.as_array_mut()?;
    let place = steps.iter().position(|step| step.get("inlining").is_some())?;
    steps.insert(place, steps[place].clone());
    Some(())
}

/// Begins the proof by inlining a call.
fn force_inlining(certificate: &mut Value, system: &System, random: &mut Random) -> Option<()> {
    let rule = random.below(system.rules.len());
    let branch = random.below(system.rules[rule].branches.len());
    let right = &system.rules[rule].branches[branch].1;
    let calls = system.calls(right);
    let call = (!calls.is_empty()).then(|| random.pick(&calls))?;
    let mut position = Vec::new();
    while right.at(&position) != call {
        let arguments = right.at(&position).arguments();
        position.push(arguments.iter().position(|below| below.subterms().contains(&call))?);
    }
    let step = json!({"inlining": {"rule": rule, "branch": branch, "position": position}});
    certificate.get_mut("proof")?.as_array_mut()?.insert(0, step);
    Some(())
}
