//! The symbols that an interpretation for a subproblem has to cover, and their roles.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use surely_schema::SymbolId;

use crate::graph::{components, explore, reverse};
use crate::rewriting::{Question, Sort, Sorts, Subproblem, System, Term, distinct_subterms};

pub struct Scope<'a> {
    pub system: &'a System,
    pub problem: &'a Subproblem,
    pub symbols: Vec<SymbolId>,
    /// The annotated symbols in groups of mutual recursion, callees first.
    pub annotated: Vec<Vec<SymbolId>>,
    /// Likewise the defined symbols that may be evaluated in an argument of a call.
    pub evaluated: Vec<Vec<SymbolId>>,
    /// The defined symbols that a left side has below its root.
    pub nested: FxHashSet<SymbolId>,
    /// The defined symbols whose result is bounded in expectation only, as a coin may decide it.
    pub random: FxHashSet<SymbolId>,
    pub sorts: Sorts,
    /// If each ADP has to pay the cost of its rule: the terms whose value is to be least.
    pub priced_at: Option<Vec<Term>>,
}

impl<'a> Scope<'a> {
    pub fn new(system: &'a System, problem: &'a Subproblem) -> Self {
        let mut sorts = Sorts::default();
        let mut calls = Vec::new();
        for adp in &problem.adps {
            let terms: Vec<&Term> = adp.calls.iter().map(|call| &call.term).collect();
            sorts.constrain(&adp.lhs, &terms, &[]);
            calls.extend(terms.iter().chain([&&adp.lhs]).map(|term| (adp.lhs.root(), term.root())));
        }
        let arguments = distinct_subterms(problem.adps.iter().flat_map(|adp| adp.call_arguments()));
        let mut symbols: BTreeSet<SymbolId> =
            arguments.into_iter().filter_map(Term::symbol).collect();
        if problem.has_arbitrary_arguments(system) || problem.adps.is_empty() {
            symbols.extend(system.signature());
        }
        let mut uses: Vec<_> = symbols.iter().map(|&f| (f, f)).collect();
        let rules = || problem.usable.iter().map(|&number| &system.rules[number]);
        for rule in rules() {
            sorts.constrain(&rule.lhs, &[], &rule.right_sides().collect::<Vec<_>>());
            let used = rule.right_sides().flat_map(Term::subterms).filter_map(Term::symbol);
            uses.extend(used.chain([rule.lhs.root()]).map(|symbol| (rule.lhs.root(), symbol)));
        }
        let left_sides =
            problem.adps.iter().map(|adp| &adp.lhs).chain(rules().map(|rule| &rule.lhs));
        let matched: Vec<_> =
            left_sides.flat_map(|lhs| lhs.subterms().skip(1)).filter_map(Term::symbol).collect();
        symbols.extend(uses.iter().chain(&calls).map(|edge| edge.1).chain(matched.iter().copied()));
        uses.retain(|edge| system.is_defined(edge.1));
        let uses = CallGraph::new(&uses);
        let tossing = rules().filter(|rule| rule.is_probabilistic()).map(|rule| rule.lhs.root());
        Self {
            system,
            problem,
            symbols: symbols.into_iter().collect(),
            annotated: CallGraph::new(&calls).components(),
            evaluated: uses.components(),
            nested: matched.into_iter().filter(|&symbol| system.is_defined(symbol)).collect(),
            random: uses.callers_of(tossing.filter(|_| problem.question != Question::Certain)),
            sorts,
            priced_at: None,
        }
    }

    /// The left sides of the ADPs and of the usable rules.
    pub fn left_sides(&self) -> impl Iterator<Item = &'a Term> + use<'a> {
        let system = self.system;
        let rules = self.problem.usable.iter().map(move |&number| &system.rules[number].lhs);
        self.problem.adps.iter().map(|adp| &adp.lhs).chain(rules)
    }

    pub fn result_sort(&self, symbol: SymbolId) -> Sort {
        self.sorts.of(symbol, self.system.arity(symbol))
    }

    pub fn argument_sorts(&self, symbol: SymbolId) -> impl Iterator<Item = Sort> {
        (0..self.system.arity(symbol)).map(move |position| self.sorts.of(symbol, position))
    }

    /// Each usable rule for one symbol with each for another.
    pub fn pairs_of_rules(&self, symbols: [SymbolId; 2]) -> Vec<[usize; 2]> {
        let [first, second] = symbols.map(|f| self.problem.usable_rules_of(self.system, f));
        first.iter().flat_map(|&a| second.iter().map(move |&b| [a, b])).collect()
    }

    pub fn is_priced(&self) -> bool {
        self.priced_at.is_some()
    }

    pub fn starts_anywhere(&self) -> bool {
        self.problem.has_arbitrary_arguments(self.system)
    }
}

/// Which symbol calls which.
struct CallGraph {
    symbols: Vec<SymbolId>,
    number: FxHashMap<SymbolId, usize>,
    callees: Vec<Vec<usize>>,
}

impl CallGraph {
    fn new(edges: &[(SymbolId, SymbolId)]) -> Self {
        let symbols: BTreeSet<SymbolId> = edges.iter().flat_map(|&(from, to)| [from, to]).collect();
        let number: FxHashMap<SymbolId, usize> = symbols.iter().copied().zip(0..).collect();
        let mut callees = vec![Vec::new(); symbols.len()];
        edges.iter().for_each(|(from, to)| callees[number[from]].push(number[to]));
        Self { symbols: symbols.into_iter().collect(), number, callees }
    }

    fn components(&self) -> Vec<Vec<SymbolId>> {
        let named =
            |component: Vec<usize>| component.into_iter().map(|n| self.symbols[n]).collect();
        components(&self.callees).into_iter().map(named).collect()
    }

    fn callers_of(&self, symbols: impl Iterator<Item = SymbolId>) -> FxHashSet<SymbolId> {
        let starts = symbols.map(|symbol| self.number[&symbol]);
        let found = explore(&reverse(&self.callees), starts, &mut vec![false; self.symbols.len()]);
        found.into_iter().map(|n| self.symbols[n]).collect()
    }
}
