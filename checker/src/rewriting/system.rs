//! A well-formed rewrite system, and which of its terms are basic or reducible.

use std::collections::{BTreeSet, HashSet};

use num_traits::{One, Signed, Zero};
use surely_schema::{Certificate, Entries, Setting, Start, Strategy, Symbol, SymbolId};
use surely_schema::{limits::ARITY, read::is_control};

use crate::polynomial::{Rational, cost};
use crate::rewriting::index::Index;
use crate::rewriting::term::{self, Term, matcher, subterms, variables};
use crate::trace::Log;
use crate::verdict::{Check, Work};

/// A probabilistic rule.
#[derive(Clone, Debug)]
pub struct Rule {
    pub lhs: Term,
    pub branches: Vec<(Rational, Term)>,
    pub free: bool,
    /// What a step costs in expectation. Only a bound in numbers reads it.
    pub cost: Rational,
}

/// The rules, and the runs that the claim is about.
pub struct System<'a> {
    pub symbols: Vec<Symbol>,
    /// The symbols that no argument of a basic term has. They include the root of every rule.
    pub defined: HashSet<SymbolId>,
    /// Only `set_rules` may change the left sides.
    pub rules: Vec<Rule>,
    pub setting: Setting,
    /// The names that the root of a basic start term may have. Empty if any will do.
    pub entries: Entries,
    pub work: &'a Work,
    pub log: Log,
    index: Index,
    by_root: Vec<Vec<usize>>,
}

impl<'a> System<'a> {
    /// Reads a problem and checks that it is well formed.
    pub fn new(certificate: &Certificate, work: &'a Work) -> Check<Self> {
        let Certificate { problem, costs, setting, .. } = certificate;
        let (symbols, defined, rules, log, index, by_root) = Default::default();
        let (setting, entries) = (*setting, certificate.entries.clone());
        let mut system =
            Self { symbols, defined, rules, setting, entries, work, log, index, by_root };
        system.declare(problem.symbols.clone())?;
        require!([0, problem.rules.len()].contains(&costs.len()), "not each rule has one cost");
        let rules = problem.rules.iter().enumerate().map(|(number, rule)| {
            let read = system.read_rule(rule, problem.cost_of(number, costs).0);
            read.map_err(|reason| format!("rule {number}: {reason}"))
        });
        system.set_rules(rules.collect::<Check<_>>()?)?;
        for name in &system.entries {
            work.spend(problem.rules.len(), "the entries")?;
            require!(setting.start == Start::Basic, "only basic start terms have entries");
            require!(problem.defines(name), "no rule defines the entry {name:?}");
        }
        Ok(system)
    }

    /// Adds symbols to the signature.
    pub fn declare(&mut self, fresh: Vec<Symbol>) -> Check {
        self.symbols.extend(fresh);
        let mut seen = HashSet::new();
        for Symbol { name, arity } in &self.symbols {
            self.work.spend(20 + name.len() + arity, "the signature")?;
            require!(!name.contains(is_control), "the name {name:?} has a control character");
            require!(*arity <= ARITY, "the arity of {name} exceeds the limit of {ARITY}");
            require!(seen.insert((name, arity)), "the symbol {name} is not fresh");
        }
        Ok(())
    }

    fn read_rule(&self, rule: &surely_schema::Rule, price: Rational) -> Check<Rule> {
        let fits = if rule.free { price.is_zero() } else { price.is_positive() };
        require!(fits, "the cost {price} is negative, or disagrees with the field free");
        let lhs = self.read(&rule.lhs)?;
        require!(lhs.symbol().is_some(), "the left side is a variable");
        let known: HashSet<_> = variables(&lhs).collect();
        let (mut branches, mut total) = (Vec::new(), Rational::default());
        for branch in &rule.branches {
            let (probability, term) = (branch.probability.0.clone(), self.read(&branch.term)?);
            require!(probability.is_positive(), "the probability {probability} is not positive");
            let is_closed = variables(&term).all(|x| known.contains(&x));
            require!(is_closed, "a branch has an extra variable");
            total += &probability;
            self.work.spend(cost(&total) + cost(&probability), "number size")?;
            branches.push((probability, term));
        }
        require!(total.is_one(), "the probabilities sum to {total}, not 1");
        Ok(Rule { lhs, branches, free: rule.free, cost: price })
    }

    /// Reads a term over this signature.
    pub fn read(&self, flat: &surely_schema::Term) -> Check<Term> {
        term::read(flat, &self.symbols, self.work)
    }

    /// Replaces the rules. Symbols that were defined stay so.
    pub fn set_rules(&mut self, rules: Vec<Rule>) -> Check {
        self.index = Index::new(rules.iter().map(|rule| &rule.lhs), self.work)?;
        self.by_root = vec![vec![]; self.symbols.len()];
        for (number, rule) in rules.iter().enumerate() {
            self.defined.insert(root(&rule.lhs));
            self.by_root[root(&rule.lhs).index()].push(number);
        }
        self.rules = rules;
        Ok(())
    }

    /// The rules, but for those with these numbers.
    pub fn rules_without(&self, numbers: &BTreeSet<usize>) -> Vec<Rule> {
        let kept = (0..self.rules.len()).filter(|number| !numbers.contains(number));
        kept.map(|number| self.rules[number].clone()).collect()
    }

    /// Pays for one pass over the signature and all rules.
    pub fn pay_for_pass(&self) -> Check {
        let size = self.rules.iter().map(Rule::size).sum::<usize>();
        self.work.spend(8 * (self.symbols.len() + size), "the number of steps")
    }

    /// Whether a step may happen at any redex.
    pub fn is_full(&self) -> bool {
        self.setting.strategy == Strategy::Full
    }

    /// Every symbol with its arity.
    pub fn signature(&self) -> impl Iterator<Item = (SymbolId, usize)> {
        (0..).map(SymbolId).zip(self.symbols.iter().map(|symbol| symbol.arity))
    }

    /// The numbers of the rules for a symbol.
    pub fn rules_of(&self, symbol: SymbolId) -> &[usize] {
        &self.by_root[symbol.index()]
    }

    /// The numbers of the rules whose left side might unify with `term`.
    pub fn candidates(&self, term: &Term) -> Check<Vec<usize>> {
        self.index.candidates(term, self.work)
    }

    /// Whether the root of a term is a defined symbol.
    pub fn is_call(&self, term: &Term) -> bool {
        term.symbol().is_some_and(|f| self.defined.contains(&f))
    }

    /// Whether a term is a defined symbol applied to terms without one.
    pub fn is_basic(&self, term: &Term) -> bool {
        self.is_call(term) && !subterms(&term.arguments).any(|below| self.is_call(below))
    }

    /// Whether a basic start term may have this root.
    pub fn is_entry(&self, symbol: SymbolId) -> bool {
        self.entries.is_empty() || self.entries.contains(&self.symbols[symbol.index()].name)
    }

    /// Whether runs may start from a term.
    pub fn is_start(&self, term: &Term) -> bool {
        self.setting.start == Start::All || (self.is_basic(term) && self.is_entry(root(term)))
    }

    /// Whether an argument of `term` holds a redex, whatever its variables and unknowns stand for.
    pub fn has_reducible_argument(&self, term: &Term) -> Check<bool> {
        for below in subterms(&term.arguments).filter(|below| self.is_call(below)) {
            for number in self.candidates(below)? {
                if matcher(&self.rules[number].lhs, below, self.work)?.is_some() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

impl Rule {
    /// A rule with one branch, which costs 1 unless it is free.
    pub fn certain(lhs: Term, rhs: Term, free: bool) -> Self {
        let cost = Rational::from_integer(u8::from(!free).into());
        Self { lhs, branches: vec![(Rational::one(), rhs)], free, cost }
    }

    /// The size of all its terms.
    pub fn size(&self) -> usize {
        self.terms().map(|term| term.size).sum()
    }

    /// Makes the steps of a free rule count.
    pub fn count(&mut self) {
        if std::mem::take(&mut self.free) {
            self.cost = Rational::one();
        }
    }

    /// The left side, then the term of each branch.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        std::iter::once(&self.lhs).chain(self.branches.iter().map(|(_, term)| term))
    }
}

/// The root of a term that is known to be no variable.
pub fn root(term: &Term) -> SymbolId {
    term.symbol().expect("left sides and calls have a root symbol")
}
