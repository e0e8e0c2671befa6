//! A file under review, and how it uses each symbol.

use std::collections::HashSet;

use crate::read::decode::is_space;
use crate::read::draft::Draft;
use crate::read::tokens::Dialect;
use crate::{Node, Problem, Rule, SymbolId};

/// The rules and terms of `draft` and `problem` correspond, node by node.
pub struct File<'a> {
    pub text: &'a str,
    pub dialect: Dialect,
    pub draft: &'a Draft<'a>,
    pub problem: &'a Problem,
    usages: Vec<Usage>,
    names: HashSet<&'a str>,
}

#[derive(Clone, Default)]
pub struct Usage {
    /// The rules that define the symbol.
    pub definition: Vec<usize>,
    /// The first rule that has it, and the offset there.
    pub first: Option<(usize, usize)>,
    /// The number of rules that have it.
    pub rules: usize,
    last_rule: Option<usize>,
    /// Whether a left side has it below the root.
    pub is_matched: bool,
    pub is_on_right: bool,
    /// Whether a rule has it on the right only.
    pub is_created: bool,
    /// Whether it is ever written with parentheses, as `c()` is.
    pub is_applied: bool,
    pub is_declared: bool,
}

impl<'a> File<'a> {
    pub fn new(text: &'a str, dialect: Dialect, draft: &'a Draft, problem: &'a Problem) -> Self {
        let mut usages = vec![Usage::default(); problem.symbols.len()];
        let declared: HashSet<&str> = draft.symbols.iter().map(|(name, _)| name.text).collect();
        for (usage, symbol) in usages.iter_mut().zip(&problem.symbols) {
            usage.is_declared = declared.contains(symbol.name.as_str());
        }
        for (number, (rule, written)) in problem.rules.iter().zip(&draft.rules).enumerate() {
            let nodes = rule.lhs.0.iter().chain(rule.branches.iter().flat_map(|b| &b.term.0));
            for (place, (node, occurrence)) in nodes.zip(written.occurrences()).enumerate() {
                let Node::Symbol(id) = node else { continue };
                let usage = &mut usages[id.index()];
                let is_new = usage.last_rule.replace(number) != Some(number);
                usage.first.get_or_insert((number, occurrence.at));
                usage.rules += usize::from(is_new);
                usage.is_applied |= occurrence.applied;
                if place == 0 {
                    usage.definition.push(number);
                } else if place < rule.lhs.0.len() {
                    usage.is_matched = true;
                } else {
                    usage.is_on_right = true;
                    usage.is_created |= is_new;
                }
            }
        }
        let names = problem.symbols.iter().map(|symbol| symbol.name.as_str()).collect();
        Self { text, dialect, draft, problem, usages, names }
    }

    pub fn symbols(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.usages.len() as u32).map(SymbolId)
    }

    pub fn usage(&self, symbol: SymbolId) -> &Usage {
        &self.usages[symbol.index()]
    }

    pub fn name(&self, symbol: SymbolId) -> &'a str {
        &self.problem.symbols[symbol.index()].name
    }

    pub fn arity(&self, symbol: SymbolId) -> usize {
        self.problem.symbols[symbol.index()].arity
    }

    pub fn is_defined(&self, symbol: SymbolId) -> bool {
        !self.usage(symbol).definition.is_empty()
    }

    pub fn definition(&self, symbol: SymbolId) -> impl Iterator<Item = &'a Rule> {
        self.usage(symbol).definition.iter().map(|&number| &self.problem.rules[number])
    }

    /// Whether this is a symbol, or in `(VAR …)`.
    pub fn has_name(&self, name: &str) -> bool {
        self.names.contains(name) || self.draft.variables.contains(name)
    }

    /// The number of bytes before `at` on its line, if they are all spaces.
    pub fn indentation(&self, at: usize) -> Option<usize> {
        let before = self.text[..at].trim_end_matches(|c| c != '\n' && is_space(c));
        (before.is_empty() || before.ends_with('\n')).then_some(at - before.len())
    }
}
