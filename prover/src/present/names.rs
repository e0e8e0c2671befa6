//! The names of variables in a proof: the user's where they are fit to show, and else fresh ones.

use std::collections::{HashMap, HashSet};

use surely_check::trace::{Rule, Term};
use surely_schema::show::{self, Names};
use surely_schema::{Symbol, SymbolId, VariableId};

/// A name with more characters is replaced.
const LONGEST_NAME: usize = 40;

/// The symbols of a proof, and a name for each of their arguments.
pub struct Vocabulary<'a> {
    pub symbols: &'a [Symbol],
    /// The symbols as they are shown, which no variable may look like.
    reserved: HashSet<String>,
    arguments: Vec<Vec<String>>,
}

/// A different name for each variable of one left side.
pub struct Scope<'a> {
    symbols: &'a [Symbol],
    names: HashMap<VariableId, String>,
}

impl Names for Scope<'_> {
    fn symbols(&self) -> &[Symbol] {
        self.symbols
    }

    fn variable(&self, x: VariableId) -> String {
        self.names[&x].clone()
    }
}

/// Where a rule suggests a name for an argument. The first is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Suggestion {
    OnTheLeft,
    /// The last variable of a pattern, as `xs` in `cons(x, xs)`.
    InAPattern,
    OnTheRight,
}

impl<'a> Vocabulary<'a> {
    /// Each rule comes with the names that a certificate gives to its variables.
    pub fn new(symbols: &'a [Symbol], rules: &[(&Rule, &[String])]) -> Self {
        let reserved = symbols.iter().map(show::name).collect();
        let mut suggestions = vec![Vec::new(); symbols.len()];
        for (rule, given) in rules {
            for (rank, symbol, place, x) in suggestions_of(rule) {
                let name = given.get(x.0 as usize);
                suggestions[symbol.index()].extend(name.map(|name| (rank, place, name)));
            }
        }
        let mut arguments = Vec::new();
        for (symbol, mut suggestions) in symbols.iter().zip(suggestions) {
            suggestions.sort_by_key(|&(rank, ..)| rank);
            let (mut namer, mut names) = (Namer::new(&reserved), vec![None; symbol.arity]);
            for (_, place, name) in suggestions {
                if names[place].is_none() {
                    names[place] = namer.given(name);
                }
            }
            let names = names.into_iter().enumerate();
            let names = names.map(|(place, name)| name.unwrap_or_else(|| namer.plain(place)));
            arguments.push(names.collect());
        }
        Self { symbols, reserved, arguments }
    }

    pub fn arguments(&self, symbol: SymbolId) -> &[String] {
        &self.arguments[symbol.index()]
    }

    /// These names, or variants of them that differ from each other and from the symbols.
    pub fn distinct<'n>(&self, wishes: impl IntoIterator<Item = &'n str>) -> Vec<String> {
        let mut namer = Namer::new(&self.reserved);
        wishes
            .into_iter()
            .map(|wish| namer.take(wish).unwrap_or_else(|| namer.primed(wish)))
            .collect()
    }

    /// The variables of a rule, under the names that a certificate gives to them.
    pub fn of_rule(&self, rule: &Rule, given: &[String]) -> Scope<'a> {
        let (mut namer, mut names) = (Namer::new(&self.reserved), HashMap::new());
        let all = variables(&rule.lhs);
        for &x in &all {
            let name = given.get(x.0 as usize).and_then(|name| namer.given(name));
            names.extend(name.map(|name| (x, name)));
        }
        for x in all {
            names.entry(x).or_insert_with(|| namer.plain(x.0 as usize));
        }
        Scope { symbols: self.symbols, names }
    }

    /// The variables of a term whose arguments are instances of those of some rules, in a row. One
    /// that replaces a variable takes over its name, and those inside a replacement get variants.
    pub fn of_instance(&self, term: &Term, rules: &[(&Rule, &[String])]) -> Scope<'a> {
        let (mut arguments, mut replacements) = (term.arguments.iter(), Vec::new());
        for (rule, given) in rules {
            let scope = self.of_rule(rule, given);
            let mut open = Vec::from_iter(rule.lhs.arguments.iter().zip(&mut arguments));
            open.reverse();
            while let Some((pattern, instance)) = open.pop() {
                replacements.extend(pattern.variable().map(|x| (scope.variable(x), instance)));
                open.extend(pattern.arguments.iter().zip(&instance.arguments).rev());
            }
        }
        let (mut namer, mut names) = (Namer::new(&self.reserved), HashMap::new());
        for (name, instance) in &replacements {
            if let Some(x) = instance.variable().filter(|x| !names.contains_key(x)) {
                names.extend(namer.take(name).map(|name| (x, name)));
            }
        }
        for (name, instance) in &replacements {
            let mut new = variables(instance);
            new.retain(|x| !names.contains_key(x));
            for &x in &new {
                names.insert(
                    x,
                    if new.len() == 1 { namer.primed(name) } else { namer.numbered(name) },
                );
            }
        }
        Scope { symbols: self.symbols, names }
    }
}

/// Hands out each name once.
struct Namer<'a> {
    reserved: &'a HashSet<String>,
    taken: HashSet<String>,
    /// The last number that was tried after each stem.
    counters: HashMap<String, usize>,
}

impl<'a> Namer<'a> {
    fn new(reserved: &'a HashSet<String>) -> Self {
        Self { reserved, taken: HashSet::new(), counters: HashMap::new() }
    }

    fn take(&mut self, name: &str) -> Option<String> {
        (!self.reserved.contains(name) && self.taken.insert(name.into())).then(|| name.into())
    }

    /// A name from a certificate, which may be any text.
    fn given(&mut self, name: &str) -> Option<String> {
        if is_word(name) { self.take(name) } else { None }
    }

    fn plain(&mut self, number: usize) -> String {
        self.take(&format!("x{number}")).unwrap_or_else(|| self.numbered("x"))
    }

    fn primed(&mut self, name: &str) -> String {
        self.take(&format!("{name}'")).unwrap_or_else(|| self.numbered(name))
    }

    fn numbered(&mut self, stem: &str) -> String {
        let gap = if stem.ends_with(char::is_numeric) { "_" } else { "" };
        loop {
            let counter = self.counters.entry(stem.into()).or_default();
            *counter += 1;
            let name = format!("{stem}{gap}{counter}");
            if let Some(name) = self.take(&name) {
                return name;
            }
        }
    }
}

/// Whether a name reads as one variable in a term and in a polynomial.
fn is_word(name: &str) -> bool {
    let fits = |c: char| c.is_alphanumeric() || "_'@$?-".contains(c);
    let is_like_a_number = name.starts_with(|c: char| c.is_numeric() || c == '-');
    name.chars().nth(LONGEST_NAME).is_none()
        && name.chars().all(fits)
        && name.contains(char::is_alphanumeric)
        && !is_like_a_number
}

/// The variables after which a rule suggests to name an argument of a symbol.
fn suggestions_of(rule: &Rule) -> Vec<(Suggestion, SymbolId, usize, VariableId)> {
    let mut found = Vec::new();
    let right = rule.branches.iter().map(|(_, term)| (Suggestion::OnTheRight, term));
    for (rank, term) in right.chain([(Suggestion::OnTheLeft, &rule.lhs)]) {
        for node in subterms(term) {
            for (place, argument) in node.arguments.iter().enumerate() {
                let direct = node.symbol().zip(argument.variable());
                found.extend(direct.map(|(symbol, x)| (rank, symbol, place, x)));
            }
        }
    }
    for (place, pattern) in rule.lhs.arguments.iter().enumerate() {
        let last = rule.lhs.symbol().zip(variables(pattern).pop());
        found.extend(last.map(|(symbol, x)| (Suggestion::InAPattern, symbol, place, x)));
    }
    found
}

/// In prefix order.
fn subterms(term: &Term) -> impl Iterator<Item = &Term> {
    let mut open = vec![term];
    std::iter::from_fn(move || {
        let next = open.pop()?;
        open.extend(next.arguments.iter().rev());
        Some(next)
    })
}

/// The variables of a term, by first occurrence.
pub fn variables(term: &Term) -> Vec<VariableId> {
    let mut seen = HashSet::new();
    let all = subterms(term).filter_map(|node| node.variable());
    all.filter(|&x| seen.insert(x)).collect()
}
