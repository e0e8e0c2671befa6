//! Changes to lower bounds.

use serde_json::Value;

use super::{
    Mutation, change_coefficient, change_factor, change_index, change_pattern, change_position,
    narrow,
};
use crate::claim;
use crate::json::{list, text};
use crate::random::Random;
use crate::system::System;

pub const LOWER_BOUNDS: [Mutation; 12] = [
    ("raise the claim", &["claim"], raise_claim),
    ("change the argument", &[""], change_argument),
    ("narrow the setting", &[""], narrow),
    ("raise a weight with its ceiling", &["lower_bound/states/#"], raise_weight),
    ("change a weight or a ceiling", &["weight", "ceiling", "bases/#"], change_coefficient),
    ("change a counter", &["height", "counters/#"], change_coefficient),
    ("change a degree", &["height", "counters/#", "weight"], change_factor),
    ("change a level", &["level"], change_index),
    ("change a node of a round", &["step/rule", "of/state", "start/state"], change_index),
    ("move a node of a round", &["step/position", "copy/position"], change_position),
    ("change a term", &["states/#/term", "states/#/result", "layers/#"], change_term),
    ("repeat a child", &["rounds/#"], repeat_copy),
];

const CLAIMS: [&str; 5] = ["Omega(n^1)", "Omega(n^2)", "Omega(n^3)", "NON_POLY", "INF"];

fn raise_claim(claim: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    let higher = match claim::sides(text(claim))?.0 {
        "Non-SAST" => "Non-AST",
        lower => *CLAIMS.iter().skip_while(|claim| **claim != lower).nth(1 + random.below(2))?,
    };
    *claim = format!("WORST_CASE({higher},?)").into();
    Some(())
}

/// Offers the states for another argument, with the claim that it would give.
fn change_argument(certificate: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    let (argument, lower) = random.pick(&[
        ("mean", "Non-SAST"),
        ("square", "Non-SAST"),
        ("drift", "Non-AST"),
        ("escape", "Non-AST"),
    ]);
    certificate.get_mut("lower_bound")?["argument"] = argument.into();
    certificate["setting"]["goal"] = "termination".into();
    certificate["claim"] = format!("WORST_CASE({lower},?)").into();
    Some(())
}

fn raise_weight(state: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    let more = random.pick(&["1/10", "1", "1/10*x0.0", "1*x0.0", "1*x0.0*x0.0"]);
    for field in ["weight", "ceiling"] {
        state[field] = format!("{} + {more}", text(&state[field])).into();
    }
    Some(())
}

fn change_term(term: &mut Value, system: &System, random: &mut Random) -> Option<()> {
    term.as_str()?;
    change_pattern(term, system, random)
}

fn repeat_copy(tree: &mut Value, _: &System, random: &mut Random) -> Option<()> {
    let nodes = list(tree);
    let copies: Vec<usize> = (0..nodes.len()).filter(|&i| nodes[i].get("copy").is_some()).collect();
    let chosen = (!copies.is_empty()).then(|| random.pick(&copies))?;
    let copy = nodes[chosen].clone();
    tree.as_array_mut()?.insert(chosen, copy);
    Some(())
}
