//! Immutable, shared terms.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashSet, FxHasher};
use surely_schema::{Node, Symbol, SymbolId, VariableId};

/// The root of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Symbol(SymbolId),
    Variable(VariableId),
    /// Any term at all, a different one at each occurrence.
    Hole,
}

/// A term. Cloning and hashing take constant time.
#[derive(Clone, Debug)]
pub struct Term(Arc<Data>);

#[derive(Debug)]
struct Data {
    head: Head,
    arguments: Box<[Term]>,
    hash: u64,
    size: usize,
    has_variable: bool,
    has_hole: bool,
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        Arc::ptr_eq(a, b) || (a.hash == b.hash && a.head == b.head && a.arguments == b.arguments)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Term {
    pub fn new(head: Head, arguments: Vec<Term>) -> Self {
        let mut hasher = FxHasher::default();
        (head, &arguments).hash(&mut hasher);
        Self(Arc::new(Data {
            head,
            hash: hasher.finish(),
            size: arguments.iter().fold(1, |size, argument| argument.size().saturating_add(size)),
            has_variable: matches!(head, Head::Variable(_))
                || arguments.iter().any(Self::has_variable),
            has_hole: head == Head::Hole || arguments.iter().any(Self::has_hole),
            arguments: arguments.into(),
        }))
    }

    pub fn apply(symbol: SymbolId, arguments: Vec<Term>) -> Self {
        Self::new(Head::Symbol(symbol), arguments)
    }

    pub fn var(number: u32) -> Self {
        Self::new(Head::Variable(VariableId(number)), vec![])
    }

    pub fn hole() -> Self {
        Self::new(Head::Hole, vec![])
    }

    /// Builds a term from well-formed nodes in prefix order.
    pub fn from_flat(flat: &surely_schema::Term, symbols: &[Symbol]) -> Self {
        let mut stack = Vec::new();
        for node in flat.0.iter().rev() {
            let term = match *node {
                Node::Variable(x) => Self::var(x.0),
                Node::Symbol(f) => {
                    let first = stack.len() - symbols[f.index()].arity;
                    Self::apply(f, stack.drain(first..).rev().collect())
                }
            };
            stack.push(term);
        }
        stack.pop().expect("a well-formed term has a root")
    }

    /// The nodes in prefix order. The term must have no hole.
    pub fn to_flat(&self) -> surely_schema::Term {
        let node =
            |term: &Term| term.variable().map_or_else(|| Node::Symbol(term.root()), Node::Variable);
        surely_schema::Term(self.subterms().map(node).collect())
    }

    pub fn head(&self) -> Head {
        self.0.head
    }

    pub fn arguments(&self) -> &[Term] {
        &self.0.arguments
    }

    pub fn size(&self) -> usize {
        self.0.size
    }

    pub fn has_variable(&self) -> bool {
        self.0.has_variable
    }

    pub fn has_hole(&self) -> bool {
        self.0.has_hole
    }

    pub fn symbol(&self) -> Option<SymbolId> {
        if let Head::Symbol(f) = self.head() { Some(f) } else { None }
    }

    /// The root symbol, which the term must have.
    pub fn root(&self) -> SymbolId {
        self.symbol().expect("the term has a root symbol")
    }

    pub fn variable(&self) -> Option<VariableId> {
        if let Head::Variable(x) = self.head() { Some(x) } else { None }
    }

    /// The term and its subterms in prefix order.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            stack.pop().inspect(|&term| stack.extend(term.arguments().iter().rev()))
        })
    }

    /// The variables from left to right, with repetitions.
    pub fn variables(&self) -> impl Iterator<Item = VariableId> {
        self.subterms().filter_map(Self::variable)
    }

    /// The variables at their second and later occurrences.
    pub fn repeated_variables(&self) -> impl Iterator<Item = VariableId> {
        let mut seen = FxHashSet::default();
        self.variables().filter(move |&x| !seen.insert(x))
    }

    /// The same root over other arguments.
    pub fn map(&self, change: impl FnMut(&Term) -> Term) -> Self {
        Self::new(self.head(), self.arguments().iter().map(change).collect())
    }

    /// Replaces each occurrence of a variable, from left to right.
    pub fn map_variables(&self, change: &mut impl FnMut(VariableId) -> Term) -> Self {
        match self.variable() {
            Some(x) => change(x),
            None if self.has_variable() => self.map(|argument| argument.map_variables(change)),
            None => self.clone(),
        }
    }

    /// The term over variables that no rule, ADP or call has.
    pub fn apart(&self) -> Self {
        self.map_variables(&mut |x| Self::var(x.0 | 1 << 31))
    }

    /// The subterms with their positions, each after those below it.
    pub fn positions(&self) -> Vec<(Vec<usize>, &Term)> {
        let (mut found, mut open) = (Vec::new(), vec![(vec![], self)]);
        while let Some((position, term)) = open.pop() {
            let below = term.arguments().iter().enumerate();
            open.extend(below.map(|(i, argument)| ([&position[..], &[i]].concat(), argument)));
            found.push((position, term));
        }
        found.reverse();
        found
    }

    /// The subterm at a position, if there is one.
    pub fn at(&self, position: &[usize]) -> Option<&Term> {
        position.iter().try_fold(self, |term, &i| term.arguments().get(i))
    }

    pub fn replace(&self, position: &[usize], by: Term) -> Self {
        let Some((&first, rest)) = position.split_first() else { return by };
        let mut arguments = self.arguments().to_vec();
        arguments[first] = arguments[first].replace(rest, by);
        Self::new(self.head(), arguments)
    }
}

/// Each subterm of `terms` once. Nested calls share their subterms, so this is linear in the rule.
pub fn distinct_subterms<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<&'a Term> {
    let (mut open, mut seen) = (Vec::from_iter(terms), FxHashSet::default());
    let mut found = Vec::new();
    while let Some(term) = open.pop() {
        if seen.insert(Arc::as_ptr(&term.0)) {
            found.push(term);
            open.extend(term.arguments());
        }
    }
    found
}
