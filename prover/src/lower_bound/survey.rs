//! What the rules tell before any is run: sorts and their generators, loops, and coins.

use std::collections::{BTreeMap, BTreeSet};

use surely_schema::SymbolId;

use crate::graph::{components, explore, reverse};
use crate::rewriting::{Sort, Sorts, System, Term};

/// How many choices of generators are tried.
const MOST_CHOICES: usize = 5;
/// How many constructors of a sort are looked at.
const MOST_CONSTRUCTORS: usize = 24;

/// For each sort that can grow, the layer by which it does.
pub type Generators = BTreeMap<Sort, Term>;

pub struct Survey<'a> {
    pub system: &'a System,
    pub sorts: Sorts,
    /// The constant that stands for a variable of the start term.
    pub fresh: Term,
    constructors: BTreeMap<Sort, Vec<SymbolId>>,
    /// Symbols of which every recursion has one. Calls of the others are just unfolded.
    pub heads: BTreeSet<SymbolId>,
    /// The symbols that may reach a head, and those that may toss a coin.
    pub looping: BTreeSet<SymbolId>,
    pub random: BTreeSet<SymbolId>,
    /// The symbols with a left side that repeats a variable.
    pub comparing: BTreeSet<SymbolId>,
    /// The constructor terms of the rules that have three nodes, by their sort.
    small_terms: BTreeMap<Sort, Vec<Term>>,
    pub has_free_rules: bool,
    /// The rules of each symbol, those first that keep it going.
    pub rules: Vec<Vec<usize>>,
}

impl<'a> Survey<'a> {
    pub fn new(system: &'a System, fresh: Term) -> Self {
        let (mut sorts, mut callees) = (Sorts::default(), vec![Vec::new(); system.symbols.len()]);
        for rule in &system.rules {
            sorts.constrain(&rule.lhs, &[], &Vec::from_iter(rule.right_sides()));
            let calls =
                rule.right_sides().flat_map(Term::subterms).filter(|term| system.is_call(term));
            callees[rule.lhs.root().index()].extend(calls.map(|call| call.root().index()));
        }
        let mut constructors = BTreeMap::<_, Vec<_>>::new();
        for symbol in system.signature().filter(|&f| !system.is_defined(f) && f != fresh.root()) {
            constructors.entry(sorts.of(symbol, system.arity(symbol))).or_default().push(symbol);
        }
        let callers = reverse(&callees);
        let callers_of = |symbols: Vec<usize>| {
            let found = explore(&callers, symbols, &mut vec![false; callers.len()]);
            BTreeSet::from_iter(found.into_iter().map(|f| SymbolId(f as u32)))
        };
        let heads = heads(system, callees.clone());
        let tossing = system.rules.iter().filter(|rule| rule.is_probabilistic());
        let mut recursion = vec![0; callees.len()];
        for (number, component) in components(&callees).into_iter().enumerate() {
            component.into_iter().for_each(|f| recursion[f] = number);
        }
        let rules = system.signature().map(|symbol| {
            let mut rules = system.rules_of(symbol).to_vec();
            rules.sort_by_key(|&number| {
                let calls = system.rules[number]
                    .right_sides()
                    .flat_map(Term::subterms)
                    .filter(|t| system.is_call(t));
                let (own, other): (Vec<_>, Vec<_>) = calls
                    .partition(|call| recursion[call.root().index()] == recursion[symbol.index()]);
                std::cmp::Reverse((own.len(), other.len().min(1)))
            });
            rules
        });
        let left_sides = || system.rules.iter().map(|rule| &rule.lhs);
        let comparing = left_sides().filter(|lhs| lhs.repeated_variables().next().is_some());
        let terms = system.rules.iter().flat_map(|rule| rule.right_sides()).chain(left_sides());
        let mut small_terms = BTreeMap::<_, Vec<Term>>::new();
        for term in
            terms.flat_map(Term::subterms).filter(|term| term.size() == 3 && !system.is_call(term))
        {
            small_terms
                .entry(sorts.of(term.root(), term.arguments().len()))
                .or_default()
                .push(term.clone());
        }
        Self {
            comparing: comparing.map(Term::root).collect(),
            small_terms,
            looping: callers_of(heads.iter().map(|f| f.index()).collect()),
            random: callers_of(tossing.map(|rule| rule.lhs.root().index()).collect()),
            rules: rules.collect(),
            has_free_rules: system.rules.iter().any(|rule| rule.free),
            system,
            sorts,
            fresh,
            constructors,
            heads,
        }
    }

    pub fn result_sort(&self, symbol: SymbolId) -> Sort {
        self.sorts.of(symbol, self.system.arity(symbol))
    }

    fn constructors(&self, sort: Sort) -> impl Iterator<Item = SymbolId> {
        self.constructors.get(&sort).into_iter().flatten().copied().take(MOST_CONSTRUCTORS)
    }

    /// A least value of a sort: a constant, a tuple of least values, or the fresh constant.
    pub fn base(&self, sort: Sort) -> Term {
        self.small_values(sort, 2).into_iter().next().unwrap_or_else(|| self.fresh.clone())
    }

    /// The constants of a sort, and then its other constructors around least values.
    fn small_values(&self, sort: Sort, depth: usize) -> Vec<Term> {
        let (constants, builders): (Vec<_>, Vec<_>) =
            self.constructors(sort).partition(|&c| self.system.arity(c) == 0);
        let is_recursive =
            |c: SymbolId| (0..self.system.arity(c)).any(|i| self.sorts.of(c, i) == sort);
        let mut values = Vec::from_iter(constants.into_iter().map(|c| Term::apply(c, vec![])));
        if values.is_empty() && builders.iter().any(|&c| is_recursive(c)) {
            values.push(self.fresh.clone());
        }
        for symbol in builders.into_iter().filter(|_| depth > 0).take(2) {
            let least =
                |i| self.small_values(self.sorts.of(symbol, i), depth - 1).into_iter().next();
            let parts = (0..self.system.arity(symbol))
                .map(|i| least(i).unwrap_or_else(|| self.fresh.clone()));
            values.push(Term::apply(symbol, parts.collect()));
        }
        values
    }

    /// A few choices of a layer for each sort. The first has the plainest layers.
    pub fn generators(&self) -> Vec<Generators> {
        let mut layers =
            Vec::from_iter(self.constructors.keys().map(|&sort| (sort, self.layers(sort))));
        layers.retain(|(_, layers)| !layers.is_empty());
        let count =
            layers.iter().map(|(_, layers)| layers.len()).max().unwrap_or(1).min(MOST_CHOICES);
        let choice = |k: usize| {
            layers.iter().map(|(sort, layers)| (*sort, layers[k % layers.len()].clone())).collect()
        };
        (0..count).map(choice).collect()
    }

    /// Each constructor around each of its own positions, with least elements and then with the
    /// next ones. Then the layers that have their inside twice, or two symbols.
    fn layers(&self, sort: Sort) -> Vec<Term> {
        let (system, inside, mut layers) = (self.system, Term::var(0), Vec::new());
        for element in [0, 1] {
            for symbol in self.constructors(sort) {
                let own = Vec::from_iter(
                    (0..system.arity(symbol)).filter(|&i| self.sorts.of(symbol, i) == sort),
                );
                let filler = |i: usize| {
                    let part = self.sorts.of(symbol, i);
                    let value = self.small_values(part, 2).into_iter().nth(if part == sort {
                        0
                    } else {
                        element
                    });
                    value.unwrap_or_else(|| self.base(part))
                };
                for &hole in own.iter().rev() {
                    let parts = (0..system.arity(symbol))
                        .map(|i| if i == hole { inside.clone() } else { filler(i) });
                    layers.push(Term::apply(symbol, parts.collect()));
                }
            }
        }
        let holds_sort = |term: &Term| {
            matches!(term.arguments(), [below] if below.variable().is_some())
                && !system.is_call(term)
                && self.sorts.of(term.root(), 0) == sort
        };
        for term in self.small_terms.get(&sort).into_iter().flatten() {
            let is_wrapper = match term.arguments() {
                [first, second] => {
                    first == second
                        && first.variable().is_some()
                        && self.sorts.of(term.root(), 0) == sort
                }
                [below] => holds_sort(below) && below.head() != term.head(),
                _ => false,
            };
            if is_wrapper {
                let place = if term.arguments().len() == 2 { 0 } else { layers.len() };
                layers.insert(place, term.map_variables(&mut |_| inside.clone()));
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        layers.retain(|layer| seen.insert(layer.clone()));
        layers
    }
}

/// Takes symbols out of the call graph until it has no cycle: those that call themselves, and else
/// one that does not branch on a constant.
fn heads(system: &System, mut callees: Vec<Vec<usize>>) -> BTreeSet<SymbolId> {
    let mut heads = BTreeSet::new();
    let constants_matched = |f: usize| {
        let patterns = system
            .rules_of(SymbolId(f as u32))
            .iter()
            .flat_map(|&n| system.rules[n].lhs.arguments().first());
        patterns.filter(|pattern| !pattern.has_variable()).count()
    };
    loop {
        let cycles = components(&callees)
            .into_iter()
            .filter(|c| c.len() > 1 || callees[c[0]].contains(&c[0]));
        let chosen = cycles.filter_map(|cycle| {
            cycle.into_iter().min_by_key(|&f| (!callees[f].contains(&f), constants_matched(f)))
        });
        let chosen: Vec<usize> = chosen.collect();
        if chosen.is_empty() {
            return heads;
        }
        for symbol in chosen {
            callees[symbol].clear();
            heads.insert(SymbolId(symbol as u32));
        }
    }
}
