//! Terms and ADPs as text, for both binaries. It is clipped, so that no line grows with the input.

use std::fmt::Display;

use crate::{Node, Symbol, VariableId};

/// The length in bytes after which a name or a term is clipped.
pub const WIDTH: usize = 300;

/// A term, however it is stored.
pub trait Shown {
    /// What stands at the root, or nothing for an unknown term.
    fn node(&self) -> Option<Node>;

    /// The terms directly below the root.
    fn below(&self) -> impl Iterator<Item = &Self>;
}

/// What symbols and variables are called. A signature alone calls its variables `x0`, `x1`, ….
pub trait Names {
    /// The signature.
    fn symbols(&self) -> &[Symbol];

    /// The name of a variable, which must not read as a symbol.
    fn variable(&self, x: VariableId) -> String {
        format!("x{}", x.0)
    }
}

impl<T: AsRef<[Symbol]> + ?Sized> Names for T {
    fn symbols(&self) -> &[Symbol] {
        self.as_ref()
    }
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

/// A term, in which `_` is an unknown.
pub fn term(names: &(impl Names + ?Sized), term: &impl Shown) -> String {
    let mut text = String::new();
    write(names, term, "", &mut text);
    text
}

/// A term with its root annotated.
pub fn call(names: &(impl Names + ?Sized), term: &impl Shown) -> String {
    let mut text = String::new();
    write(names, term, "#", &mut text);
    text
}

fn write(names: &(impl Names + ?Sized), term: &impl Shown, mark: &str, text: &mut String) {
    *text += &match term.node() {
        Some(Node::Symbol(f)) => name(&names.symbols()[f.index()]) + mark,
        Some(Node::Variable(x)) => names.variable(x),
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
        write(names, argument, "", text);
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
    names: &(impl Names + ?Sized),
    lhs: &T,
    probabilities: impl ExactSizeIterator<Item = impl Display>,
    calls: impl Iterator<Item = (usize, &'a T)> + Clone,
    remark: Option<&str>,
) -> String {
    let right = branches(probabilities.enumerate().map(|(number, probability)| {
        let own = calls.clone().filter(|(branch, _)| *branch == number);
        let own = join(own.map(|(_, term)| call(names, term)), ", ", 2 * WIDTH);
        (probability, format!("[{own}]"))
    }));
    let remark = remark.map(|remark| format!("  ({remark})")).unwrap_or_default();
    format!("{} -> {right}{remark}", call(names, lhs))
}
