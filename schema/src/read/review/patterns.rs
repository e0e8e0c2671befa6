//! Rough comparisons of terms, within a budget. They serve warnings only, never a proof.

use super::usage::File;
use crate::{Node, SymbolId};

/// Nodes that one check may visit. After that, every comparison fails.
const BUDGET: usize = 5_000_000;

pub struct Comparer<'a> {
    file: &'a File<'a>,
    budget: usize,
}

impl<'a> Comparer<'a> {
    pub fn new(file: &'a File<'a>) -> Self {
        Self { file, budget: BUDGET }
    }

    /// Whether a rule with distinct variables matches the term that starts `nodes`.
    pub fn is_redex(&mut self, nodes: &[Node]) -> bool {
        let Node::Symbol(root) = nodes[0] else { return false };
        for rule in self.file.definition(root) {
            if !self.spend(rule.lhs.0.len()) {
                return false;
            }
            let variables = rule.lhs.0.iter().filter(|node| matches!(node, Node::Variable(_)));
            if variables.count() == rule.variables.len() && self.matches(&rule.lhs.0, nodes) {
                return true;
            }
        }
        false
    }

    /// Whether these arguments clash with those of each rule of `symbol`.
    pub fn is_missing_case(&mut self, symbol: SymbolId, arguments: &[Node]) -> bool {
        self.file.definition(symbol).all(|rule| self.clash(&rule.lhs.0[1..], arguments))
    }

    fn matches(&mut self, pattern: &[Node], mut term: &[Node]) -> bool {
        for node in pattern {
            let rest = match node {
                Node::Variable(_) => self.after_term(term),
                Node::Symbol(_) => term.strip_prefix(&[*node]),
            };
            let Some(rest) = rest else { return false };
            term = rest;
        }
        true
    }

    /// Whether two lists of terms have different symbols at some position.
    fn clash(&mut self, mut left: &[Node], mut right: &[Node]) -> bool {
        while self.spend(1) {
            let rests = match (left.first(), right.first()) {
                (None, _) | (_, None) => None,
                (Some(Node::Symbol(a)), Some(Node::Symbol(b))) if a != b => return true,
                (Some(Node::Symbol(_)), Some(Node::Symbol(_))) => Some((&left[1..], &right[1..])),
                _ => self.after_term(left).zip(self.after_term(right)),
            };
            let Some(rests) = rests else { break };
            (left, right) = rests;
        }
        false
    }

    fn after_term<'n>(&mut self, nodes: &'n [Node]) -> Option<&'n [Node]> {
        let (mut length, mut missing) = (0, 1);
        while missing > 0 {
            if let Node::Symbol(symbol) = nodes[length] {
                missing += self.file.arity(symbol);
            }
            (length, missing) = (length + 1, missing - 1);
        }
        self.spend(length).then(|| &nodes[length..])
    }

    fn spend(&mut self, nodes: usize) -> bool {
        self.budget = self.budget.saturating_sub(nodes);
        self.budget > 0
    }
}
