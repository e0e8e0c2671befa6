//! The control flow of some clauses: which symbols only branch, and what each loop tests.

use std::collections::{BTreeMap, BTreeSet};

use surely_schema::{Factor, SymbolId};

use super::clause::Clause;
use super::condition::Condition;
use crate::ordering::atoms::Comparison;
use crate::ordering::encoding::{Encoder, View};
use crate::ordering::form::Form;
use crate::ordering::measures::{Features, Kind};
use crate::ordering::scope::Scope;
use crate::rewriting::Term;
use crate::solvers::Constraints;

const MOST_CONDITIONS: usize = 6;
/// How many calls far a condition is pulled back from a loop to its callers.
const ROUNDS: usize = 4;

/// What is known about one symbol.
#[derive(Default)]
pub struct Node {
    pub clauses: Vec<Clause>,
    /// The conditions that decide where its calls go.
    pub tested: BTreeSet<Condition>,
    /// Those, and the conditions of the loops that it calls.
    pub relevant: BTreeSet<Condition>,
}

pub struct Flow {
    pub nodes: BTreeMap<SymbolId, Node>,
    /// The symbols that need no template, as their clauses spell out their value. Callees first.
    pub derived: Vec<SymbolId>,
}

impl Flow {
    /// `may_derive` is asked about each symbol whose clauses could be told apart.
    pub fn new(
        clauses: Vec<Clause>,
        scope: &Scope,
        features: &Features,
        may_derive: impl Fn(&[Clause], bool) -> bool,
    ) -> Option<Self> {
        let mut flow = Self { nodes: BTreeMap::new(), derived: vec![] };
        for clause in clauses {
            flow.nodes.entry(clause.root()).or_default().clauses.push(clause);
        }
        let mut constraints = Constraints::default();
        let mut encoder = Encoder::new(scope, &features.algebra, &mut constraints);
        let inexact = flow.inexactly_tested(&mut encoder)?;
        flow.choose_derived(features, |symbol, clauses| {
            may_derive(clauses, !inexact.contains(&symbol))
        });
        flow.find_conditions(&mut encoder, features)?;
        Some(flow)
    }

    pub fn is_derived(&self, symbol: SymbolId) -> bool {
        self.derived.contains(&symbol)
    }

    /// The symbols that some call gives an argument whose tested value is only estimated.
    fn inexactly_tested(&self, encoder: &mut Encoder) -> Option<BTreeSet<SymbolId>> {
        let mut inexact = BTreeSet::new();
        for call in
            self.nodes.values().flat_map(|node| &node.clauses).flat_map(|clause| &clause.calls)
        {
            let Some(callee) = self.nodes.get(&call.root()) else { continue };
            let tested: BTreeSet<&Factor> =
                callee.clauses.iter().flat_map(|clause| clause.ranges.keys()).collect();
            for x in tested {
                if !is_exact(encoder, &call.arguments()[x.argument as usize], x.coordinate as usize)
                {
                    inexact.insert(call.root());
                }
            }
        }
        Some(inexact)
    }

    /// Derives as many symbols as leave a template in each cycle, those that branch on a tag first.
    fn choose_derived(
        &mut self,
        features: &Features,
        may_derive: impl Fn(SymbolId, &[Clause]) -> bool,
    ) {
        let reads_tag = |node: &Node| {
            let mut tested = node.clauses.iter().flat_map(|clause| clause.ranges.keys());
            tested.any(|x| features.kinds[x.coordinate as usize] == Kind::Tag)
        };
        let mut candidates: Vec<_> = self.nodes.iter().collect();
        candidates.retain(|(symbol, node)| {
            node.clauses.iter().all(|clause| clause.is_invertible)
                && may_derive(**symbol, &node.clauses)
        });
        candidates.sort_by_key(|(_, node)| !reads_tag(node));
        let mut chosen = BTreeSet::new();
        for (&symbol, _) in candidates {
            chosen.insert(symbol);
            let mut reached = Vec::new();
            self.callees(symbol).for_each(|callee| self.visit(callee, &chosen, &mut reached));
            if reached.contains(&symbol) {
                chosen.remove(&symbol);
            }
        }
        let mut order = Vec::new();
        chosen.iter().for_each(|&symbol| self.finish(symbol, &chosen, &mut order));
        self.derived = order;
    }

    fn callees(&self, symbol: SymbolId) -> impl Iterator<Item = SymbolId> {
        self.nodes[&symbol].clauses.iter().flat_map(|clause| &clause.calls).map(Term::root)
    }

    /// Collects what a symbol reaches within a set.
    fn visit(&self, symbol: SymbolId, within: &BTreeSet<SymbolId>, reached: &mut Vec<SymbolId>) {
        if within.contains(&symbol) && !reached.contains(&symbol) {
            reached.push(symbol);
            self.callees(symbol).for_each(|callee| self.visit(callee, within, reached));
        }
    }

    /// Lists a symbol after its callees. The set must have no cycle.
    fn finish(&self, symbol: SymbolId, within: &BTreeSet<SymbolId>, order: &mut Vec<SymbolId>) {
        if within.contains(&symbol) && !order.contains(&symbol) {
            self.callees(symbol).for_each(|callee| self.finish(callee, within, order));
            order.push(symbol);
        }
    }

    fn find_conditions(&mut self, encoder: &mut Encoder, features: &Features) -> Option<()> {
        let mut order = self.derived.clone();
        order.extend(self.nodes.keys().filter(|&&symbol| !self.is_derived(symbol)));
        for &symbol in &order {
            let (tested, others) = self.own_conditions(symbol, encoder, features)?;
            let node = self.nodes.get_mut(&symbol)?;
            node.tested = tested.into_iter().take(MOST_CONDITIONS).collect();
            node.relevant = node.tested.clone();
            node.admit(others);
        }
        for _ in 0..ROUNDS {
            let mut has_grown = false;
            for &symbol in &order {
                let mut pulled = Vec::new();
                for clause in &self.nodes[&symbol].clauses {
                    encoder.enter(clause.over_arguments());
                    for call in clause.calls.iter().filter(|call| call.root() != symbol) {
                        let Some(callee) = self.nodes.get(&call.root()) else { continue };
                        pulled.extend(pull_back(&callee.relevant, call, encoder)?);
                    }
                }
                has_grown |= self.nodes.get_mut(&symbol)?.admit(pulled);
            }
            if !has_grown {
                break;
            }
        }
        Some(())
    }

    /// The tests in the arguments of a symbol's calls and in the derived symbols that it calls, and
    /// the conditions under which a subtraction there is cut off.
    fn own_conditions(
        &self,
        symbol: SymbolId,
        encoder: &mut Encoder,
        features: &Features,
    ) -> Option<(BTreeSet<Condition>, Vec<Condition>)> {
        let (atoms, mut tested, mut others) =
            (&features.algebra.atoms, BTreeSet::new(), Vec::new());
        for clause in &self.nodes[&symbol].clauses {
            encoder.enter(clause.over_arguments());
            let mut factors = Vec::new();
            if self.is_derived(symbol) && !clause.calls.is_empty() {
                factors.extend(clause.tests(encoder.scope, features, |kind| kind == Kind::Size));
            }
            for call in &clause.calls {
                for (x, _) in features.readable(encoder.scope, call.root()) {
                    let argument = &call.arguments()[x.argument as usize];
                    factors
                        .extend(encoder.value(argument, x.coordinate, View::RIGHT)?.form.factors());
                }
                if self.is_derived(call.root()) {
                    tested.extend(pull_back(&self.nodes[&call.root()].tested, call, encoder)?);
                }
            }
            for atom in
                atoms.closure(factors).into_iter().filter_map(Factor::atom).map(|n| atoms.get(n))
            {
                let (difference, is_test) =
                    (atom.plus.minus(&atom.minus), atom.comparison == Comparison::Test);
                match Condition::of(&difference, i64::from(!is_test), atoms) {
                    Some(condition) if is_test => _ = tested.insert(condition),
                    Some(condition) if condition.slopes.len() > 1 => others.push(condition),
                    _ => {}
                }
            }
        }
        let is_about_sizes = |condition: &Condition| {
            condition
                .slopes
                .iter()
                .all(|(x, _)| features.kinds[x.coordinate as usize] == Kind::Size)
        };
        tested.retain(is_about_sizes);
        others.retain(is_about_sizes);
        Some((tested, others))
    }
}

impl Node {
    /// Adds conditions in directions that it does not test itself. Returns whether any was new.
    fn admit(&mut self, mut conditions: Vec<Condition>) -> bool {
        let before = self.relevant.len();
        conditions.sort_by_key(|condition| std::cmp::Reverse(condition.slopes.len().min(2)));
        for condition in conditions {
            let is_tested = self.tested.iter().any(|own| own.slopes == condition.slopes);
            if !is_tested && self.relevant.len() < MOST_CONDITIONS {
                self.relevant.insert(condition);
            }
        }
        self.relevant.len() > before
    }
}

/// The conditions of a callee, at the arguments of a call.
fn pull_back(
    conditions: &BTreeSet<Condition>,
    call: &Term,
    encoder: &mut Encoder,
) -> Option<Vec<Condition>> {
    let mut pulled = Vec::new();
    for condition in conditions {
        let (plus, minus) = condition.form(0).by_sign();
        let plus = encoder.apply(&plus, call, View::RIGHT)?;
        let minus = encoder.apply(&minus, call, View::RIGHT)?;
        if plus.invalid.is_zero() && minus.invalid.is_zero() {
            pulled.extend(Condition::of(&plus.form.minus(&minus.form), 0, &encoder.algebra.atoms));
        }
    }
    Some(pulled)
}

/// Whether the values of its variables determine a coordinate of the outcome of a term.
fn is_exact(encoder: &Encoder, term: &Term, coordinate: usize) -> bool {
    let Some(symbol) = term.symbol() else { return true };
    let meaning = encoder.algebra.of(symbol);
    let has_least =
        !encoder.scope.system.is_defined(symbol) || meaning.least_at.contains(&coordinate);
    let data: &Form = &meaning.data[coordinate];
    let mut reads = encoder.algebra.atoms.reads(data.factors()).into_iter();
    has_least
        && meaning.result[coordinate].as_ref() == Some(data)
        && reads.all(|x| {
            is_exact(encoder, &term.arguments()[x.argument as usize], x.coordinate as usize)
        })
}
