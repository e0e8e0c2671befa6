//! Terms, rules and polynomials as text, clipped so that no message grows with the input.

use surely_schema::{Factor, SymbolId};

use crate::polynomial::Polynomial;
use crate::rewriting::adp::{Adp, State};
use crate::rewriting::system::{Rule, System, root};
use crate::rewriting::term::{Head, Term};

/// The length in bytes after which text is clipped.
const WIDTH: usize = 300;

/// Joins parts until the text is too long.
fn join(parts: impl Iterator<Item = String>, between: &str, width: usize) -> String {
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

impl System<'_> {
    /// The name of a symbol, between bars if it could be taken for a variable or for syntax.
    pub fn name(&self, symbol: SymbolId) -> String {
        let name = join(self.symbols[symbol.index()].name.chars().map(String::from), "", WIDTH);
        let is_variable = name.strip_prefix('x').is_some_and(|rest| rest.parse::<u32>().is_ok());
        if is_variable || name.contains([' ', '(', ')', ',', '#']) {
            format!("|{name}|")
        } else {
            name
        }
    }

    /// A term. Variables are `x0`, `x1`, …, and `_` is an unknown.
    pub fn show(&self, term: &Term) -> String {
        let mut text = String::new();
        self.write(term, "", &mut text);
        text
    }

    /// A term with its root annotated.
    pub fn show_call(&self, term: &Term) -> String {
        let mut text = String::new();
        self.write(term, "#", &mut text);
        text
    }

    fn write(&self, term: &Term, mark: &str, text: &mut String) {
        *text += &match term.head {
            Head::Symbol(_) => self.name(root(term)) + mark,
            Head::Variable(x) => format!("x{}", x.0),
            Head::Unknown => "_".into(),
        };
        for (place, argument) in term.arguments.iter().enumerate() {
            *text += if place == 0 { "(" } else { ", " };
            if text.len() > WIDTH {
                *text += "…";
                break;
            }
            self.write(argument, "", text);
        }
        *text += if term.arguments.is_empty() { "" } else { ")" };
    }

    /// A rule in the notation of `.ptrs` files.
    pub fn show_rule(&self, rule: &Rule) -> String {
        let branches = rule.branches.iter().map(|(probability, term)| match rule.branches.len() {
            1 => self.show(term),
            _ => format!("{probability} : {}", self.show(term)),
        });
        let arrow = if rule.free { "->=" } else { "->" };
        format!("{} {arrow} {}", self.show(&rule.lhs), join(branches, " || ", 4 * WIDTH))
    }

    /// An ADP as its annotated left side and the calls of each branch.
    pub fn show_adp(&self, adp: &Adp) -> String {
        let all = &self.rules[adp.rule].branches;
        let branches = all.iter().enumerate().map(|(number, (probability, _))| {
            let calls = adp.calls.iter().filter(|call| call.branch == number);
            let calls = join(calls.map(|call| self.show_call(&call.term)), ", ", 2 * WIDTH);
            if all.len() == 1 { format!("[{calls}]") } else { format!("{probability} : [{calls}]") }
        });
        let state = match adp.state {
            State::Counted => "",
            State::Bounded => "  (bounded)",
            State::Free => "  (free)",
        };
        format!("{} -> {}{state}", self.show_call(&adp.lhs), join(branches, " || ", 4 * WIDTH))
    }
}

/// A polynomial, highest degree first. In dimension 1 the coordinates are left out.
pub fn polynomial(polynomial: &Polynomial, dimension: usize) -> String {
    let factor = |Factor { argument, coordinate }: &Factor| match dimension {
        1 => format!("x{argument}"),
        _ => format!("x{argument}.{coordinate}"),
    };
    let mut monomials: Vec<_> = polynomial.0.iter().collect();
    monomials.sort_by_key(|(factors, _)| std::cmp::Reverse(factors.len()));
    let monomials = monomials.into_iter().map(|(factors, coefficient)| {
        let coefficient = Some(coefficient.to_string()).filter(|c| c != "1" || factors.is_empty());
        join(coefficient.into_iter().chain(factors.iter().map(factor)), "*", WIDTH)
    });
    if polynomial.0.is_empty() { "0".into() } else { join(monomials, " + ", WIDTH) }
}
