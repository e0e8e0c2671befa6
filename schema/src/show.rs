//! Terms and ADPs as text, for both binaries. It is clipped, so that no line grows with the input.

use std::fmt::Display;

use crate::{Node, Symbol};

/// The length in bytes after which a name or a term is clipped.
pub const WIDTH: usize = 300;

/// A term, however it is stored.
pub trait Shown {
    /// What stands at the root, or nothing for an unknown term.
    fn node(&self) -> Option<Node>;

    /// The terms directly below the root.
    fn below(&self) -> impl Iterator<Item = &Self>;
}

/// Joins parts until the text is too long.
pub fn join(parts: impl Iterator<Item = String>, between: &str, width: usize) -> String {
    let mut text = String::new();
    for (place, part) in parts.enumerate() {
        text += if place > 0 { between } else { "" };
        if text.len() > width {
            return text + "…";
        }
        text += &part;
    }
    text
}

/// The name of a symbol, between bars if it could be taken for a variable or for syntax.
pub fn name(symbol: &Symbol) -> String {
    let name = join(symbol.name.chars().map(String::from), "", WIDTH);
    let is_variable = name.strip_prefix('x').is_some_and(|rest| rest.parse::<u32>().is_ok());
    if is_variable || name.contains([' ', '(', ')', ',', '#']) { format!("|{name}|") } else { name }
}

/// A term. Variables are `x0`, `x1`, …, and `_` is an unknown.
pub fn term(symbols: &[Symbol], term: &impl Shown) -> String {
    let mut text = String::new();
    write(symbols, term, "", &mut text);
    text
}

/// A term with its root annotated.
pub fn call(symbols: &[Symbol], term: &impl Shown) -> String {
    let mut text = String::new();
    write(symbols, term, "#", &mut text);
    text
}

fn write(symbols: &[Symbol], term: &impl Shown, mark: &str, text: &mut String) {
    *text += &match term.node() {
        Some(Node::Symbol(f)) => name(&symbols[f.index()]) + mark,
        Some(Node::Variable(x)) => format!("x{}", x.0),
        None => "_".into(),
    };
    let mut closing = "";
    for (place, argument) in term.below().enumerate() {
        *text += if place == 0 { "(" } else { ", " };
        closing = ")";
        if text.len() > WIDTH {
            *text += "…";
            break;
        }
        write(symbols, argument, "", text);
    }
    *text += closing;
}

/// The right side of a rule or an ADP. A single branch goes without its probability.
pub fn branches(all: impl ExactSizeIterator<Item = (impl Display, String)>) -> String {
    let is_single = all.len() == 1;
    let branches = all.map(
        |(probability, branch)| {
            if is_single { branch } else { format!("{probability} : {branch}") }
        },
    );
    join(branches, " || ", 4 * WIDTH)
}

/// An ADP as its annotated left side and the calls of each branch. A call comes with the number of
/// its branch, and the remark follows in parentheses.
pub fn adp<'a, T: Shown + 'a>(
    symbols: &[Symbol],
    lhs: &T,
    probabilities: impl ExactSizeIterator<Item = impl Display>,
    calls: impl Iterator<Item = (usize, &'a T)> + Clone,
    remark: Option<&str>,
) -> String {
    let right = branches(probabilities.enumerate().map(|(number, probability)| {
        let own = calls.clone().filter(|(branch, _)| *branch == number);
        let own = join(own.map(|(_, term)| call(symbols, term)), ", ", 2 * WIDTH);
        (probability, format!("[{own}]"))
    }));
    let remark = remark.map(|remark| format!("  ({remark})")).unwrap_or_default();
    format!("{} -> {right}{remark}", call(symbols, lhs))
}
