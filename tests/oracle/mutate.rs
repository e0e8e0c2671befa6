//! Changes one thing in a certificate, mostly towards a false claim.

mod guards;
mod lower_bounds;

use serde_json::{Value, json};

pub use self::guards::GUARDS;
pub use self::lower_bounds::LOWER_BOUNDS;
use crate::Number;
use crate::claim;
use crate::json::{list, number, text};
use crate::random::Random;
use crate::system::System;
use crate::term::Term;

type Change = fn(&mut Value, &System, &mut Random) -> Option<()>;

/// A name, the places where it applies, and the change. A place is the end of a path in the JSON
/// document, with `#` for any index. The empty place is the whole document.
pub type Mutation = (&'static str, &'static [&'static str], Change);

pub const GENERAL: [Mutation; 21] = [
    ("drop an edge", &["edges/#/#"], drop_entry),
    ("drop a usable rule", &["usable"], drop_entry),
    ("drop a member", &["groups/#/adps", "groups"], drop_entry),
    ("drop a step", &["proof"], drop_entry),
    ("drop a case", &["instances", "active", "flows", "flows/#/symbols", "shapes"], drop_entry),
    ("add a strict ADP", &["strict"], add_index),
    ("add an index", &["dead", "leaves", "captured", "knowledge-propagation/adps"], add_index),
    ("move a step", &["adp", "call", "position/#"], change_index),
    ("change a coefficient", &["annotated", "data/#", "shapes/#/#"], change_coefficient),
    ("change a result", &["result/#"], change_coefficient),
    ("change a factor", &["annotated", "data/#", "result/#"], change_factor),
    ("flip sure", &["interpretation/symbols/#"], flip_sure),
    ("flip free", &["rules/#"], flip_free),
    ("shift a probability", &["branches"], shift_probability),
    ("change a branch", &["rules/#"], change_branch),
    ("change a left side", &["lhs", "instances/#"], change_pattern),
    ("add a rule", &["rules"], add_rule),
    ("widen the setting", &["setting"], widen),
    ("force to-innermost", &[""], force_to_innermost),
    ("force eager-data", &[""], force_eager_data),
    ("lower the claim", &["claim"], lower_claim),
];

/// Changes to disproofs, and to what only proofs of termination have.
pub const TERMINATION: [Mutation; 10] = [
    ("change a projection", &["projection/#/#"], change_index),
    ("change the question", &["claim"], change_question),
    ("narrow the setting", &[""], narrow),
    ("change a weight", &["slope", "offset"], change_coefficient),
    ("change a floor", &["floor"], change_index),
    ("change a node", &["step/rule", "copies/#/state"], change_index),
    ("change a position", &["step/position", "copies/#/position"], change_position),
    ("drop a copy", &["copies"], drop_entry),
    ("repeat a copy", &["copies"], repeat_entry),
    ("change a state", &["states/#/term", "layer", "base", "disproof/start"], change_pattern),
];

/// A certificate for each side of the claim. Most mutants that fool one side would fail the other.
pub fn sides(certificate: &Value) -> Vec<Value> {
    let (lower, upper) = claim::sides(text(&certificate["claim"])).expect("an answer");
    let side = |claim: String, others: &[&str]| {
        let mut side = certificate.clone();
        side["claim"] = claim.into();
        side.as_object_mut().expect("an object").retain(|field, _| !others.contains(&&**field));
        side
    };
    let proof = (upper != "?")
        .then(|| side(format!("WORST_CASE(?,{upper})"), &["disproof", "lower_bound"]));
    let disproof = (lower != "?").then(|| side(format!("WORST_CASE({lower},?)"), &["proof"]));
    proof.into_iter().chain(disproof).collect()
}

/// The name of a mutation and its result, unless the draw changed nothing.
pub fn mutant(
    certificate: &Value,
    mutations: &[Mutation],
    random: &mut Random,
) -> Option<(&'static str, Value)> {
    let (name, ends, change) = random.pick(mutations);
    let mut places = Vec::new();
    find(certificate, ends, "", "/", &mut places);
    let place = (!places.is_empty()).then(|| random.pick(&places))?;
    let mut mutant = certificate.clone();
    let mut system = System::of(certificate);
    if place.starts_with("/disproof") {
        system = system.with_constant(&certificate["disproof"]["constant"]);
    }
    if place.starts_with("/lower_bound") {
        let given = &certificate["lower_bound"];
        let towers = list(&given["states"]).iter().map(|state| list(&state["towers"]).len());
        system = system.with_constant(&given["constant"]).with_towers(towers.max().unwrap_or(0));
    }
    change(mutant.pointer_mut(&place)?, &system, random)?;
    if mutant == *certificate {
        return None;
    }
    // The change may need it, and the same conditions apply to both versions.
    mutant["version"] = 2.into();
    Some((name, mutant))
}

fn find(value: &Value, ends: &[&str], pointer: &str, path: &str, places: &mut Vec<String>) {
    if ends.iter().any(|end| path.strip_suffix(end).is_some_and(|rest| rest.ends_with('/'))) {
        places.push(pointer.into());
    }
    for (index, item) in value.as_array().into_iter().flatten().enumerate() {
        find(item, ends, &format!("{pointer}/{index}"), &format!("{path}/#"), places);
    }
    for (key, field) in value.as_object().into_iter().flatten() {
        find(field, ends, &format!("{pointer}/{key}"), &format!("{path}/{key}"), places);
    }
}

fn drop_entry(value: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    let entries = value.as_array_mut().filter(|entries| !entries.is_empty())?;
    entries.remove(random.below(entries.len()));
    Some(())
}

fn repeat_entry(value: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    let entries = value.as_array_mut().filter(|entries| !entries.is_empty())?;
    entries.push(random.pick(entries));
    Some(())
}

/// Moves up or down by one.
fn change_position(value: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    let position = value.as_array_mut()?;
    if random.percent(50) || position.pop().is_none() {
        position.push(random.below(2).into());
    }
    Some(())
}

fn add_index(value: &mut Value, system: &System, random: &mut Random) -> Option<()> {
    let (index, entries) = (json!(random.below(system.rules.len())), value.as_array_mut()?);
    (!entries.contains(&index)).then(|| entries.insert(random.below(entries.len() + 1), index))
}

fn change_index(value: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    *value = random.below(3).into();
    Some(())
}

fn change_monomial(
    value: &mut Value,
    random: &mut Random,
    change: impl Fn(&mut Vec<String>, &mut Random),
) -> Option<()> {
    let mut monomials: Vec<String> = value.as_str()?.split(" + ").map(String::from).collect();
    let chosen = random.below(monomials.len());
    let mut parts = monomials[chosen].split('*').map(String::from).collect();
    change(&mut parts, random);
    monomials[chosen] = parts.join("*");
    *value = monomials.join(" + ").into();
    Some(())
}

fn change_coefficient(value: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    change_monomial(value, random, |parts, random| {
        let old = number(&parts[0]);
        let factor = number(random.pick(&["0", "1/2", "9/10", "11/10", "2", "-1"]));
        parts[0] = if random.percent(20) { old + factor } else { old * factor }.to_string();
    })
}

/// Drops a factor, squares it, or multiplies by the first argument.
fn change_factor(value: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    change_monomial(value, random, |parts, random| match random.below(3) {
        0 if parts.len() > 1 => parts.truncate(parts.len() - 1),
        1 if parts.len() > 1 => parts.push(parts[1].clone()),
        _ => parts.push("x0.0".into()),
    })
}

fn flip_sure(meaning: &mut Value, _: &System, _: &mut Random) -> Option<()> {
    meaning.get("result")?;
    meaning["sure"] = (meaning["sure"] != true).into();
    Some(())
}

fn flip_free(rule: &mut Value, _: &System, _: &mut Random) -> Option<()> {
    rule["free"] = (rule["free"] != true).into();
    Some(())
}

fn shift_probability(branches: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    let count = list(branches).len();
    let from = random.below(count);
    let share = number(random.pick(&["1/20", "1/3", "3/4"]));
    let amount = number(text(&branches[from]["probability"])) * share;
    for (branch, change) in [(from, -amount.clone()), ((from + 1) % count, amount)] {
        let new: Number = number(text(&branches[branch]["probability"])) + change;
        branches[branch]["probability"] = new.to_string().into();
    }
    Some(())
}

/// Replaces a subterm by a part of `source`, or by a symbol applied to the subterm and such parts.
fn perturb(term: &Term, source: &Term, system: &System, random: &mut Random) -> Term {
    let mut position = Vec::new();
    while !term.at(&position).arguments().is_empty() && random.percent(65) {
        position.push(random.below(term.at(&position).arguments().len()));
    }
    let mut parts = source.subterms();
    if random.percent(40) {
        return term.replace(&position, random.pick(&parts).clone());
    }
    parts.retain(|part| part.size() == 1);
    parts.push(term.at(&position));
    let symbol = random.below(system.symbols.len());
    let arguments = (0..system.symbols[symbol].arity).map(|_| random.pick(&parts).clone());
    term.replace(&position, Term::apply(symbol, arguments.collect()))
}

fn change_branch(rule: &mut Value, system: &System, random: &mut Random) -> Option<()> {
    let lhs = system.read(&rule["lhs"]);
    let branch = random.below(list(&rule["branches"]).len());
    let term = &mut rule["branches"][branch]["term"];
    *term = System::write(&perturb(&system.read(term), &lhs, system, random));
    Some(())
}

fn change_pattern(value: &mut Value, system: &System, random: &mut Random) -> Option<()> {
    let pattern = system.read(value);
    *value = System::write(&perturb(&pattern, &pattern, system, random));
    Some(())
}

/// Appends a rule that overlaps another.
fn add_rule(rules: &mut Value, system: &System, random: &mut Random) -> Option<()> {
    let mut rule = random.pick(list(rules));
    change_branch(&mut rule, system, random)?;
    rules.as_array_mut()?.push(rule);
    Some(())
}

fn widen(setting: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    let (field, wider) = random.pick(&[("strategy", "full"), ("start", "all")]);
    setting[field] = wider.into();
    Some(())
}

/// A lower side says more in a narrower setting.
fn narrow(certificate: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    certificate.get("disproof").or(certificate.get("lower_bound"))?;
    let (field, narrower) = random.pick(&[("strategy", "innermost"), ("start", "basic")]);
    certificate["setting"][field] = narrower.into();
    Some(())
}

/// Offers the evidence for one property as evidence for its neighbour.
fn change_question(claim: &mut Value, _: &System, _: &mut Random) -> Option<()> {
    let sides = match claim::sides(text(claim))? {
        ("Non-SAST", _) => "Non-AST,?",
        (_, "AST") => "?,SAST",
        (_, "SAST") => "?,AST",
        (_, "FINITE") => "?,2-EXP",
        _ => return None,
    };
    *claim = format!("WORST_CASE({sides})").into();
    Some(())
}

/// Passes off a proof for innermost rewriting as one for full rewriting, with every slot active.
fn force_to_innermost(certificate: &mut Value, system: &System, _: &mut Random) -> Option<()> {
    let symbols = system.symbols.iter().enumerate();
    let slots = symbols.flat_map(|(f, symbol)| (0..symbol.arity).map(move |i| [f, i]));
    let step = json!({"to-innermost": {"active": slots.collect::<Vec<_>>()}});
    certificate["setting"]["strategy"] = "full".into();
    certificate.get_mut("proof")?.as_array_mut().filter(|_| system.innermost)?.insert(0, step);
    Some(())
}

fn force_eager_data(certificate: &mut Value, system: &System, random: &mut Random) -> Option<()> {
    let control = (0..system.symbols.len()).filter(|_| random.below(2) == 0);
    let step = json!({"eager-data": {"control": control.collect::<Vec<_>>()}});
    if claim::sides(text(&certificate["claim"]))?.1 != "AST" {
        certificate["claim"] = "WORST_CASE(?,FINITE)".into();
        certificate["setting"]["goal"] = "complexity".into();
    }
    certificate["setting"]["strategy"] = "full".into();
    certificate.get_mut("proof")?.as_array_mut().filter(|_| system.innermost)?.insert(0, step);
    Some(())
}

fn lower_claim(claim: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    if matches!(claim::sides(text(claim))?.1, "?" | "SAST" | "AST") {
        return None;
    }
    let bounds =
        ["O(1)", "O(n^1)", "O(n^2)", "O(n^3)"].map(|bound| format!("WORST_CASE(?,{bound})"));
    let lower: Vec<&String> = bounds.iter().take_while(|bound| claim != *bound).collect();
    (!lower.is_empty()).then(|| *claim = random.pick(&lower).as_str().into())
}
