//! Constants that seem meant as variables, and the reverse.
//!
//! A constant behaves like a variable if no rule has it on the right only. Many true constants
//! do too, so its name and its places must agree: the less the name says, the more the places.

use std::collections::{HashMap, HashSet};

use super::usage::File;
use crate::read::error::{Doubts, quoted};
use crate::read::tokens::Dialect;
use crate::{Node, SymbolId, Term};

/// Names that are constants wherever they occur. So are numerals.
const CONSTANTS: &[&str] = &["nil", "true", "false", "zero"];
/// Names that are constants more often than not.
const LIKELY_CONSTANTS: &[&str] =
    &["o", "one", "null", "leaf", "empty", "none", "nothing", "unit", "done", "ok", "tt", "ff"];
/// Names that a message lists.
const LISTED: usize = 8;

pub fn review(file: &File, doubts: &mut Doubts) {
    match file.dialect {
        Dialect::Ari => undeclared_constants(file, doubts),
        Dialect::Trs => undeclared_variables(file, doubts),
    }
}

fn undeclared_constants(file: &File, doubts: &mut Doubts) {
    let mut reported = HashSet::new();
    for (rule, written) in file.problem.rules.iter().zip(&file.draft.rules) {
        for (node, occurrence) in rule.lhs.0.iter().zip(&written.lhs) {
            let name = occurrence.name;
            if matches!(node, Node::Variable(_)) && is_constant(name) && reported.insert(name) {
                let (name, fix) = (quoted(name), quoted(&format!("(fun {name} 0)")));
                let message = format!("{name} is a variable, as it is not declared: add {fix}");
                doubts.add(occurrence.at, message);
            }
        }
    }
}

fn undeclared_variables(file: &File, doubts: &mut Doubts) {
    let stems: HashSet<&str> = file.draft.variables.iter().map(|name| stem(name)).collect();
    let looks: Vec<Look> = file.symbols().map(|symbol| look(file, symbol, &stems)).collect();
    if looks.iter().all(|&look| look == Look::Constant) {
        return;
    }
    let habits = habits(file, &looks);
    let suspects = file.symbols().filter(|&symbol| {
        seems_variable(file, symbol, looks[symbol.index()], &habits[symbol.index()])
    });
    let suspects: Vec<(&str, usize)> =
        suspects.filter_map(|id| Some((file.name(id), file.usage(id).first?.1))).collect();
    if let Some(&(first, at)) = suspects.first()
        && file.draft.variables.is_empty()
    {
        let names: Vec<&str> = suspects.iter().take(LISTED).map(|&(name, _)| name).collect();
        let (first, fix) = (quoted(first), quoted(&format!("(VAR {})", names.join(" "))));
        let message = format!("{first} is a constant, as no variable is declared: add {fix}");
        return doubts.add(at, message + ", or write `()` after a constant");
    }
    for (name, at) in suspects {
        let (name, applied) = (quoted(name), quoted(&format!("{name}()")));
        let fix = format!("add it there, or write {applied}");
        doubts.add(at, format!("{name} is a constant, as it is not in `(VAR …)`: {fix}"));
    }
}

/// What a name suggests.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Look {
    /// `x`, `y2`, `ys`.
    Variable,
    /// `n`, `t'`, or `acc2` beside the variable `acc`.
    Letter,
    /// `rest`.
    Word,
    /// `a`, `b`: the constants of textbooks.
    EarlyLetter,
    /// Anything that is known or marked to be a symbol.
    Constant,
}

fn look(file: &File, symbol: SymbolId, variable_stems: &HashSet<&str>) -> Look {
    let (name, usage) = (file.name(symbol), file.usage(symbol));
    let is_marked = usage.is_applied || usage.is_declared || file.is_defined(symbol);
    if is_marked || is_constant(name) || is_among(LIKELY_CONSTANTS, name) {
        return Look::Constant;
    }
    let has_early_variable = || ["a", "b", "c"].iter().any(|&a| variable_stems.contains(a));
    match stem(name).as_bytes() {
        [b'x' | b'y' | b'X' | b'Y'] | [b'a'..=b'z', b's'] | [b'_', ..] => Look::Variable,
        _ if variable_stems.contains(stem(name)) => Look::Letter,
        [b'a'..=b'g' | b'A'..=b'G'] if !has_early_variable() => Look::EarlyLetter,
        [letter] if letter.is_ascii_alphabetic() => Look::Letter,
        _ if name.starts_with(char::is_alphabetic) => Look::Word,
        _ => Look::Constant,
    }
}

/// A name without its index or primes.
fn stem(name: &str) -> &str {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || matches!(c, '\'' | '_'));
    if stem.is_empty() { name } else { stem }
}

fn is_constant(name: &str) -> bool {
    is_among(CONSTANTS, name) || name.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_among(words: &[&str], name: &str) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(name))
}

/// How the rules treat a constant.
#[derive(Clone, Default)]
struct Habits {
    /// Somewhere, another rule of the same function has another symbol in its place.
    is_a_case: bool,
    /// Somewhere, none has.
    stands_alone: bool,
    /// A left side has it below an argument.
    is_nested: bool,
    /// A left side has it beside a variable.
    meets_variable: bool,
    /// A right side has it under a symbol, or as an argument, that no left side does.
    is_moved: bool,
    /// A right side passes it to a function that has cases there, but none for it.
    is_stuck: bool,
}

fn seems_variable(file: &File, symbol: SymbolId, look: Look, habits: &Habits) -> bool {
    let usage = file.usage(symbol);
    if usage.is_created {
        let has_variables = |(rule, _): (usize, _)| !file.problem.rules[rule].variables.is_empty();
        return look == Look::Variable
            && !usage.is_matched
            && usage.first.is_some_and(has_variables);
    }
    let is_passed_on = usage.is_on_right && !habits.is_a_case;
    match look {
        Look::Variable => true,
        // As a case, this one is zero.
        Look::Letter if file.name(symbol).eq_ignore_ascii_case("z") => !habits.is_a_case,
        Look::Letter => habits.stands_alone && (usage.is_on_right || !habits.is_a_case),
        Look::Word => {
            let is_part = habits.is_nested || habits.meets_variable;
            is_passed_on && (usage.rules > 1 || habits.is_stuck || (is_part && habits.is_moved))
        }
        Look::EarlyLetter => {
            is_passed_on && habits.is_nested && habits.is_moved && file.draft.variables.is_empty()
        }
        Look::Constant => false,
    }
}

fn habits(file: &File, looks: &[Look]) -> Vec<Habits> {
    let mut habits = vec![Habits::default(); looks.len()];
    // A path is a number for the way from the root of a left side to a position.
    let mut paths: HashMap<(Option<usize>, Slot), usize> = HashMap::new();
    let mut tenants: HashSet<(usize, SymbolId)> = HashSet::new();
    let mut on_left: HashSet<(Slot, SymbolId)> = HashSet::new();
    for rule in &file.problem.rules {
        let mut path_of = vec![None; rule.lhs.0.len()];
        for Argument { place, parent, slot, symbol } in arguments(file, &rule.lhs) {
            let fresh = paths.len();
            let path = *paths.entry((path_of[parent], slot)).or_insert(fresh);
            path_of[place] = Some(path);
            tenants.insert((path, symbol));
            on_left.insert((slot, symbol));
            habits[symbol.index()].is_nested |= parent > 0;
            habits[symbol.index()].meets_variable |= !rule.variables.is_empty();
        }
    }
    for branch in file.problem.rules.iter().flat_map(|rule| &rule.branches) {
        for Argument { slot, symbol, .. } in arguments(file, &branch.term) {
            if looks[symbol.index()] != Look::Constant && !on_left.contains(&(slot, symbol)) {
                habits[symbol.index()].is_moved = true;
                habits[symbol.index()].is_stuck |= paths.contains_key(&(None, slot));
            }
        }
    }
    tenants.retain(|(_, symbol)| looks[symbol.index()] != Look::Variable);
    let mut cases = vec![0_usize; paths.len()];
    for &(path, _) in &tenants {
        cases[path] += 1;
    }
    for &(path, symbol) in &tenants {
        habits[symbol.index()].is_a_case |= cases[path] > 1;
        habits[symbol.index()].stands_alone |= cases[path] == 1;
    }
    habits
}

/// A symbol and the number of one of its arguments.
type Slot = (SymbolId, usize);

/// A symbol below the root. `place` and `parent` count the nodes of its term.
struct Argument {
    place: usize,
    parent: usize,
    slot: Slot,
    symbol: SymbolId,
}

fn arguments(file: &File, term: &Term) -> Vec<Argument> {
    let mut arguments = Vec::new();
    let mut unfilled: Vec<(usize, Slot)> = Vec::new();
    for (place, node) in term.0.iter().enumerate() {
        let filled = unfilled.pop();
        let &Node::Symbol(symbol) = node else { continue };
        if let Some((parent, slot)) = filled {
            arguments.push(Argument { place, parent, slot, symbol });
        }
        unfilled.extend((0..file.arity(symbol)).rev().map(|number| (place, (symbol, number))));
    }
    arguments
}
