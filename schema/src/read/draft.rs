//! A problem as it is written, before its names are resolved. Both parsers build one.

use std::collections::HashSet;

use num_traits::{One, Zero};

use super::error::{Parsed, quoted, refuse};
use super::free_text::FreeText;
use super::tokens::Token;
use crate::Number;
use crate::limits::{ARITY, BRANCHES, CERTIFICATE_BYTES, TERM_DEPTH};

#[derive(Default)]
pub struct Draft<'a> {
    /// The declared symbols with their arities, in order.
    pub symbols: Vec<(Token<'a>, usize)>,
    /// The names in `(VAR …)`.
    pub variables: HashSet<&'a str>,
    pub rules: Vec<DraftRule<'a>>,
    /// The offsets of the `;` comments.
    pub comments: Vec<usize>,
    pub free_texts: Vec<FreeText>,
    /// A lower bound on the digits of all probabilities so far.
    digits: u64,
    branches: usize,
}

impl Draft<'_> {
    /// Counts the branches of a rule.
    pub fn count_branches(&mut self, count: usize, at: usize) -> Parsed<()> {
        self.branches += count;
        within_branches(self.branches, at)
    }

    /// Counts a probability's digits. One huge weight lengthens all the others of its rule, so
    /// the size of the file does not bound them.
    pub fn count_digits(&mut self, Number(probability): &Number, at: usize) -> Parsed<()> {
        self.digits += (probability.numer().bits() + probability.denom().bits()) * 3 / 10;
        if self.digits > CERTIFICATE_BYTES as u64 {
            let limit = format!("the limit of {CERTIFICATE_BYTES} digits");
            return refuse(at, format!("total size of the probabilities exceeds {limit}"));
        }
        Ok(())
    }
}

pub struct DraftRule<'a> {
    pub lhs: DraftTerm<'a>,
    pub branches: Vec<(Number, DraftTerm<'a>)>,
    pub free: bool,
    /// The cost of a step, if it is neither 0 nor 1.
    pub cost: Option<Number>,
}

impl<'a> DraftRule<'a> {
    /// A rule with the cost that is written at it, or else with the cost 1.
    pub fn new(
        lhs: DraftTerm<'a>,
        branches: Vec<(Number, DraftTerm<'a>)>,
        cost: Option<Number>,
    ) -> Self {
        let free = cost.as_ref().is_some_and(|cost| cost.0.is_zero());
        Self { lhs, branches, free, cost: cost.filter(|cost| !free && !cost.0.is_one()) }
    }

    /// The names of the left side and then of each branch.
    pub fn occurrences(&self) -> impl Iterator<Item = &Occurrence<'a>> {
        self.lhs.iter().chain(self.branches.iter().flat_map(|(_, term)| term))
    }
}

/// The names of a term in prefix order. Never empty.
pub type DraftTerm<'a> = Vec<Occurrence<'a>>;

pub struct Occurrence<'a> {
    pub name: &'a str,
    pub at: usize,
    pub arguments: u32,
    /// Whether the name has parentheses, as `c()` has.
    pub applied: bool,
}

/// A term under construction, within the limits on depth and arity.
pub struct TermBuilder<'a> {
    term: DraftTerm<'a>,
    /// The positions in `term` of the applications that are not yet closed.
    open: Vec<usize>,
}

impl<'a> TermBuilder<'a> {
    pub fn new() -> Self {
        Self { term: Vec::with_capacity(1), open: Vec::new() }
    }

    /// Adds the root or the next argument. An `applied` name takes arguments until `close`.
    pub fn push(&mut self, name: Token<'a>, applied: bool) -> Parsed<()> {
        if self.open.len() >= TERM_DEPTH {
            return refuse(name.at, format!("term depth exceeds the limit of {TERM_DEPTH} levels"));
        }
        if let Some(&parent) = self.open.last() {
            let parent = &mut self.term[parent];
            parent.arguments += 1;
            within_arity(parent.arguments as usize, parent.at)?;
        }
        if applied {
            self.open.push(self.term.len());
        }
        self.term.push(Occurrence { name: name.text, at: name.at, arguments: 0, applied });
        Ok(())
    }

    /// Ends the innermost open application.
    pub fn close(&mut self) {
        self.open.pop();
    }

    pub fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// Requires a root, and no open application.
    pub fn finish(self) -> DraftTerm<'a> {
        self.term
    }
}

/// Reads a declared arity.
pub fn arity(token: Token) -> Parsed<usize> {
    if token.text.is_empty() || !token.text.bytes().all(|byte| byte.is_ascii_digit()) {
        return token.unexpected("an arity");
    }
    within_arity(token.text.parse().unwrap_or(usize::MAX), token.at)
}

/// Reads the cost of a rule.
pub fn cost(digits: &str, at: usize) -> Parsed<Number> {
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        let found = quoted(digits);
        return refuse(at, format!("a cost is a whole number such as 0, 1 or 25, found {found}"));
    }
    digits.parse().or_else(|cause: String| refuse(at, cause))
}

pub fn within_branches(count: usize, at: usize) -> Parsed<()> {
    if count > BRANCHES {
        return refuse(at, format!("the number of branches exceeds the limit of {BRANCHES}"));
    }
    Ok(())
}

fn within_arity(arity: usize, at: usize) -> Parsed<usize> {
    if arity > ARITY {
        return refuse(at, format!("arity exceeds the limit of {ARITY} arguments"));
    }
    Ok(arity)
}
