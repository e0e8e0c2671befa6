//! A rewrite system in a setting.

use surely_schema::{Bound, Entries, Setting, Start, Strategy, Symbol, SymbolId};

use super::{Index, Substitution, Term};
use crate::number::Q;
use crate::subject::Subject;

/// A probabilistic rule.
#[derive(Clone)]
pub struct Rule {
    pub lhs: Term,
    pub branches: Vec<(Q, Term)>,
    pub free: bool,
    /// What a step costs in expectation. Only a bound in numbers reads it.
    pub cost: Q,
}

impl Rule {
    pub fn right_sides(&self) -> impl Iterator<Item = &Term> {
        self.branches.iter().map(|(_, term)| term)
    }

    /// Makes the steps of a free rule count.
    pub fn count(&mut self) {
        if self.free {
            (self.free, self.cost) = (false, Q::ONE);
        }
    }

    pub fn is_probabilistic(&self) -> bool {
        self.branches.len() > 1
    }
}

/// Rules, their signature, and the runs in question.
#[derive(Clone)]
pub struct System {
    pub symbols: Vec<Symbol>,
    pub rules: Vec<Rule>,
    pub setting: Setting,
    /// The names that the root of a basic start term may have. Empty if any will do.
    pub entries: Entries,
    defined: Vec<bool>,
    index: Index,
}

impl System {
    /// The problem must be well formed, as the readers leave it.
    pub fn new(subject: &Subject) -> Self {
        let Subject { problem, costs, setting, entries } = subject;
        let term = |flat| Term::from_flat(flat, &problem.symbols);
        let rules = problem.rules.iter().enumerate().map(|(number, rule)| Rule {
            lhs: term(&rule.lhs),
            branches: rule
                .branches
                .iter()
                .map(|b| (b.probability.0.clone().into(), term(&b.term)))
                .collect(),
            free: rule.free,
            cost: problem.cost_of(number, costs).0.into(),
        });
        let (symbols, index) = (problem.symbols.clone(), Index::default());
        let (setting, entries) = (*setting, entries.clone());
        Self { symbols, rules: vec![], setting, entries, defined: vec![], index }
            .with_rules(rules.collect())
    }

    /// The system with other rules. A symbol that was defined stays so.
    pub fn with_rules(mut self, rules: Vec<Rule>) -> Self {
        self.defined.resize(self.symbols.len(), false);
        rules.iter().for_each(|rule| self.defined[rule.lhs.root().index()] = true);
        self.index = Index::new(rules.iter().map(|rule| &rule.lhs));
        Self { rules, ..self }
    }

    /// Whether a step may happen at any redex.
    pub fn is_full(&self) -> bool {
        self.setting.strategy == Strategy::Full
    }

    pub fn signature(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.symbols.len() as u32).map(SymbolId)
    }

    pub fn arity(&self, symbol: SymbolId) -> usize {
        self.symbols[symbol.index()].arity
    }

    /// A symbol beyond the signature, such as a tower of a lower bound, is not.
    pub fn is_defined(&self, symbol: SymbolId) -> bool {
        self.defined.get(symbol.index()) == Some(&true)
    }

    pub fn is_call(&self, term: &Term) -> bool {
        term.symbol().is_some_and(|symbol| self.is_defined(symbol))
    }

    pub fn is_basic(&self, term: &Term) -> bool {
        self.is_call(term) && !term.subterms().skip(1).any(|below| self.is_call(below))
    }

    /// Whether a basic start term may have this root.
    pub fn is_entry(&self, symbol: SymbolId) -> bool {
        self.entries.is_empty() || self.entries.contains(&self.symbols[symbol.index()].name)
    }

    /// Whether runs may start from a term.
    pub fn is_start(&self, term: &Term) -> bool {
        self.setting.start == Start::All || (self.is_basic(term) && self.is_entry(term.root()))
    }

    /// The rules of some symbols, and of all that these call, in ascending order.
    pub fn rules_below(&self, symbols: impl IntoIterator<Item = SymbolId>) -> Vec<usize> {
        let (mut open, mut seen) = (Vec::from_iter(symbols), vec![false; self.symbols.len()]);
        let mut found = Vec::new();
        while let Some(symbol) = open.pop() {
            if self.is_defined(symbol) && !std::mem::replace(&mut seen[symbol.index()], true) {
                for &number in self.rules_of(symbol) {
                    let branches = self.rules[number].right_sides();
                    open.extend(branches.flat_map(Term::subterms).filter_map(Term::symbol));
                    found.push(number);
                }
            }
        }
        found.sort_unstable();
        found
    }

    pub fn rules_of(&self, symbol: SymbolId) -> &[usize] {
        self.index.with_root(symbol)
    }

    /// The rules whose left side may unify with a term.
    pub fn candidates(&self, term: &Term) -> Vec<usize> {
        if self.is_call(term) { self.index.candidates(term) } else { vec![] }
    }

    /// The rules that rewrite a term at its root.
    pub fn matches(&self, term: &Term) -> impl Iterator<Item = (usize, Substitution)> {
        let matching = |n: usize| Some((n, Substitution::matching(&self.rules[n].lhs, term)?));
        self.candidates(term).into_iter().filter_map(matching)
    }

    /// Whether every instance of a term has a redex below its root.
    pub fn has_reducible_argument(&self, term: &Term) -> bool {
        term.subterms().skip(1).any(|below| self.matches(below).next().is_some())
    }

    /// How many calls a start term can hold.
    pub fn calls_at_start(&self) -> Bound {
        let nests = self.setting.start == Start::All && self.symbols.iter().any(|f| f.arity > 0);
        Bound::Polynomial(u32::from(nests))
    }

    /// Whether some rule rewrites every call of a symbol.
    pub fn is_total(&self, symbol: SymbolId) -> bool {
        self.rules_of(symbol).iter().map(|&number| &self.rules[number].lhs).any(|lhs| {
            lhs.arguments().iter().all(|t| t.variable().is_some())
                && lhs.repeated_variables().next().is_none()
        })
    }
}
