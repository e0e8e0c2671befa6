//! Terms in prefix order, written as `f2 f0 x0 x1`.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::number::index;

/// The position of a symbol in the problem's list of symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(transparent)]
pub struct SymbolId(pub u32);

impl SymbolId {
    /// The position as an index.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable. Its scope is the rule or the term that it occurs in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(pub u32);

/// What stands at one position of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Node {
    Symbol(SymbolId),
    Variable(VariableId),
}

/// A term as its nodes in prefix order. It is flat, so that no depth can overflow a stack here.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub Vec<Node>);

impl Term {
    /// Whether no variable occurs twice.
    pub(crate) fn is_linear(&self) -> bool {
        let mut seen = std::collections::HashSet::new();
        self.0.iter().all(|node| !matches!(node, Node::Variable(x) if !seen.insert(x)))
    }
}

stored_as_text!(Term, "^[fx][0-9]+( [fx][0-9]+)*$");

impl FromStr for Term {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let node = |word: &str| match word.split_at_checked(1)? {
            ("f", digits) => Some(Node::Symbol(SymbolId(index(digits)?))),
            ("x", digits) => Some(Node::Variable(VariableId(index(digits)?))),
            _ => None,
        };
        let nodes = text.split(' ').map(|word| {
            node(word).ok_or_else(|| format!("{word:?} is neither a symbol fN nor a variable xN"))
        });
        nodes.collect::<Result<_, _>>().map(Self)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (place, node) in self.0.iter().enumerate() {
            let gap = if place == 0 { "" } else { " " };
            match node {
                Node::Symbol(SymbolId(n)) => write!(f, "{gap}f{n}")?,
                Node::Variable(VariableId(n)) => write!(f, "{gap}x{n}")?,
            }
        }
        Ok(())
    }
}
