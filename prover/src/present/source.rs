//! The rules of a problem file, with its names and its lines.

use std::collections::BTreeSet;

use num_traits::One;
use surely_schema::show::{self, Names, Shown};
use surely_schema::{Node, Symbol, SymbolId, VariableId};

use crate::rewriting::Term;
use crate::subject::Subject;

pub struct Source<'a> {
    pub subject: &'a Subject,
    /// The line of each rule.
    pub lines: &'a [usize],
}

impl Source<'_> {
    pub fn name(&self, symbol: SymbolId) -> String {
        show::name(&self.subject.problem.symbols[symbol.index()])
    }

    pub fn variable(&self, rule: usize, x: VariableId) -> String {
        self.names(rule).variable(x)
    }

    /// A term over the variables of a rule.
    pub fn term(&self, rule: usize, term: &Term) -> String {
        show::term(&self.names(rule), term)
    }

    /// A rule in the `.ptrs` notation.
    pub fn rule(&self, number: usize) -> String {
        let Subject { problem, costs, .. } = self.subject;
        let rule = &problem.rules[number];
        let side = |flat| self.term(number, &Term::from_flat(flat, &problem.symbols));
        let branches =
            rule.branches.iter().map(|branch| (&branch.probability.0, side(&branch.term)));
        let (left, right) = (side(&rule.lhs), show::branches(branches));
        let cost = problem.cost_of(number, costs).0;
        if rule.free {
            format!("{left} ->= {right}")
        } else if cost.is_one() {
            format!("{left} -> {right}")
        } else {
            format!("{left} -> {right} [cost {cost}]")
        }
    }

    /// The lines of some rules in ascending order, each once.
    pub fn lines_of(&self, rules: &[usize]) -> Vec<usize> {
        let lines: BTreeSet<usize> = rules.iter().map(|&rule| self.lines[rule]).collect();
        lines.into_iter().collect()
    }

    fn names(&self, rule: usize) -> RuleNames<'_> {
        let problem = &self.subject.problem;
        RuleNames { symbols: &problem.symbols, variables: &problem.rules[rule].variables }
    }
}

struct RuleNames<'a> {
    symbols: &'a [Symbol],
    variables: &'a [String],
}

impl Names for RuleNames<'_> {
    fn symbols(&self) -> &[Symbol] {
        self.symbols
    }

    fn variable(&self, x: VariableId) -> String {
        match self.variables.get(x.0 as usize) {
            Some(name) => show::join(name.chars().map(String::from), "", show::WIDTH),
            None => self.symbols.variable(x),
        }
    }
}

impl Shown for Term {
    fn node(&self) -> Option<Node> {
        self.symbol().map(Node::Symbol).or(self.variable().map(Node::Variable))
    }

    fn below(&self) -> impl Iterator<Item = &Self> {
        self.arguments().iter()
    }
}
