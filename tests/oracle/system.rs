//! A rewrite system with its setting.

use serde_json::Value;

use crate::Number;
use crate::json::{expect_only, index, list, number, text};
use crate::term::{Root, Term};

#[derive(Clone)]
pub struct Symbol {
    pub name: String,
    pub arity: usize,
    pub defined: bool,
}

#[derive(Clone)]
pub struct Rule {
    pub lhs: Term,
    pub branches: Vec<(Number, Term)>,
    pub free: bool,
}

#[derive(Clone)]
pub struct System {
    pub symbols: Vec<Symbol>,
    pub rules: Vec<Rule>,
    pub innermost: bool,
    pub basic: bool,
    /// The names that the root of a basic term may have. Empty if any will do.
    pub entries: Vec<String>,
}

impl System {
    pub fn of(certificate: &Value) -> Self {
        let (problem, setting) = (&certificate["problem"], &certificate["setting"]);
        let symbol = |symbol: &Value| Symbol {
            name: text(&symbol["name"]).into(),
            arity: index(&symbol["arity"]),
            defined: false,
        };
        let mut system = Self {
            symbols: list(&problem["symbols"]).iter().map(symbol).collect(),
            rules: Vec::new(),
            innermost: setting["strategy"] == "innermost",
            basic: setting["start"] == "basic",
            entries: list(&certificate["entries"]).iter().map(|name| text(name).into()).collect(),
        };
        for rule in list(&problem["rules"]) {
            expect_only(rule, &["lhs", "branches", "free", "variables"]);
            let branch = |b: &Value| (number(text(&b["probability"])), system.read(&b["term"]));
            let branches = list(&rule["branches"]).iter().map(branch).collect();
            let lhs = system.read(&rule["lhs"]);
            system.symbols[lhs.symbol().expect("a left side with a root")].defined = true;
            system.rules.push(Rule { lhs, branches, free: rule["free"] == true });
        }
        system
    }

    /// Declares the fresh constant of a disproof or a lower bound, unless `name` is null.
    pub fn with_constant(mut self, name: &Value) -> Self {
        let constant = |name: &str| Symbol { name: name.into(), arity: 0, defined: false };
        self.symbols.extend(name.as_str().map(constant));
        self
    }

    /// Declares the symbols that stand for the towers of a state.
    pub fn with_towers(mut self, count: usize) -> Self {
        let tower = Symbol { name: "tower".into(), arity: 1, defined: false };
        self.symbols.extend(vec![tower; count]);
        self
    }

    /// Removes these rules. Their roots stay defined.
    pub fn without(self, removed: &[usize]) -> Self {
        let rules = self.rules.into_iter().enumerate().filter(|(i, _)| !removed.contains(i));
        Self { rules: rules.map(|(_, rule)| rule).collect(), ..self }
    }

    /// Reads a term in the prefix notation of certificates.
    pub fn read(&self, term: &Value) -> Term {
        self.read_nodes(&mut text(term).split(' '))
    }

    fn read_nodes<'a>(&self, nodes: &mut impl Iterator<Item = &'a str>) -> Term {
        let (kind, digits) = nodes.next().expect("a node").split_at(1);
        let index: usize = digits.parse().expect("an index");
        if kind == "x" {
            return Term::variable(index);
        }
        Term::apply(index, (0..self.symbols[index].arity).map(|_| self.read_nodes(nodes)).collect())
    }

    /// The inverse of [`System::read`].
    pub fn write(term: &Term) -> Value {
        let node = |term: &Term| match term.root() {
            Root::Symbol(symbol) => format!("f{symbol}"),
            Root::Variable(variable) => format!("x{variable}"),
        };
        term.subterms().into_iter().map(node).collect::<Vec<_>>().join(" ").into()
    }

    pub fn show(&self, term: &Term) -> String {
        let arguments: Vec<String> = term.arguments().iter().map(|t| self.show(t)).collect();
        match term.root() {
            Root::Variable(variable) => format!("x{variable}"),
            Root::Symbol(f) if arguments.is_empty() => self.symbols[f].name.clone(),
            Root::Symbol(f) => format!("{}({})", self.symbols[f].name, arguments.join(", ")),
        }
    }

    /// The symbol applied to distinct variables.
    pub fn general(&self, symbol: usize) -> Term {
        Term::apply(symbol, (0..self.symbols[symbol].arity).map(Term::variable).collect())
    }

    pub fn defined(&self) -> Vec<usize> {
        (0..self.symbols.len()).filter(|&f| self.symbols[f].defined).collect()
    }

    pub fn constructors(&self) -> Vec<usize> {
        (0..self.symbols.len()).filter(|&f| !self.symbols[f].defined).collect()
    }

    /// The subterms with a defined root, in prefix order.
    pub fn calls<'a>(&self, term: &'a Term) -> Vec<&'a Term> {
        let mut calls = term.subterms();
        calls.retain(|t| t.symbol().is_some_and(|f| self.symbols[f].defined));
        calls
    }

    /// Whether a term is basic, and its root an entry.
    pub fn is_basic(&self, term: &Term) -> bool {
        let is_entry = |f: usize| self.entries.contains(&self.symbols[f].name);
        if !self.entries.is_empty() && !term.symbol().is_some_and(is_entry) {
            return false;
        }
        self.calls(term) == [term]
    }

    pub fn is_normal(&self, term: &Term) -> bool {
        self.is_anf(term) && self.rules.iter().all(|rule| rule.lhs.matches(term).is_none())
    }

    /// Whether every argument is a normal form.
    pub fn is_anf(&self, term: &Term) -> bool {
        term.arguments().iter().all(|argument| self.is_normal(argument))
    }

    /// For each rule, whether its steps cost 1.
    pub fn counted(&self) -> Vec<bool> {
        self.rules.iter().map(|rule| !rule.free).collect()
    }
}
