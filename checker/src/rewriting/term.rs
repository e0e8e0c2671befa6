//! Terms as shared trees, with matching and replacement.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use surely_schema::{Node, Symbol, SymbolId, VariableId, limits::TERM_DEPTH};

use crate::verdict::{Check, Work, pick};

/// The root of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Head {
    Symbol(SymbolId),
    Variable(VariableId),
    /// Stands for an unknown term. Two occurrences need not stand for the same.
    Unknown,
}

/// A term. Cloning shares it, also with the thread that reads a trace.
pub type Term = Arc<Tree>;

/// What a term consists of.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tree {
    pub head: Head,
    pub size: usize,
    depth: usize,
    pub has_unknown: bool,
    pub arguments: Vec<Term>,
}

/// Builds a term. Its size as a tree and its depth stay within the limits.
pub fn build(head: Head, arguments: Vec<Term>, work: &Work) -> Check<Term> {
    work.spend(24 + 2 * arguments.len(), "term size")?;
    let size = arguments.iter().fold(1, |size, argument| argument.size.saturating_add(size));
    let depth = 1 + arguments.iter().map(|argument| argument.depth).max().unwrap_or(0);
    require!(depth <= TERM_DEPTH, "term depth exceeds the limit of {TERM_DEPTH}");
    let has_unknown = head == Head::Unknown || arguments.iter().any(|term| term.has_unknown);
    Ok(Arc::new(Tree { head, size, depth, has_unknown, arguments }))
}

/// A symbol applied to `x0`, `x1`, ….
pub fn generic(symbol: SymbolId, arity: usize, work: &Work) -> Check<Term> {
    let variable = |x: usize| build(Head::Variable(VariableId(x as u32)), vec![], work);
    build(Head::Symbol(symbol), (0..arity).map(variable).collect::<Check<_>>()?, work)
}

/// Reads a term of the certificate.
pub fn read(flat: &surely_schema::Term, symbols: &[Symbol], work: &Work) -> Check<Term> {
    let mut stack: Vec<Term> = Vec::new();
    for node in flat.0.iter().rev() {
        let (head, arity) = match *node {
            Node::Variable(x) => (Head::Variable(x), 0),
            Node::Symbol(f) => (Head::Symbol(f), pick(symbols, f.index(), "symbol")?.arity),
        };
        require!(arity <= stack.len(), "a term has too few arguments");
        let arguments = stack.drain(stack.len() - arity..).rev().collect();
        stack.push(build(head, arguments, work)?);
    }
    require!(stack.len() == 1, "a term has too many arguments");
    Ok(stack.remove(0))
}

impl Tree {
    /// The root symbol, if there is one.
    pub fn symbol(&self) -> Option<SymbolId> {
        if let Head::Symbol(f) = self.head { Some(f) } else { None }
    }

    /// The variable that this term is, if it is one.
    pub fn variable(&self) -> Option<VariableId> {
        if let Head::Variable(x) = self.head { Some(x) } else { None }
    }
}

/// The subterms of `terms` in prefix order, with repetitions.
pub fn subterms(terms: &[Term]) -> impl Iterator<Item = &Term> {
    let mut stack: Vec<&Term> = terms.iter().rev().collect();
    std::iter::from_fn(move || {
        stack.pop().inspect(|&term| stack.extend(term.arguments.iter().rev()))
    })
}

/// The term itself and all its subterms, in prefix order.
pub fn nodes(term: &Term) -> impl Iterator<Item = &Term> {
    subterms(std::slice::from_ref(term))
}

/// The variables of a term from left to right, with repetitions.
pub fn variables(term: &Term) -> impl Iterator<Item = VariableId> {
    nodes(term).filter_map(|node| node.variable())
}

/// The occurrences of variables in a term, but for the first of each.
pub fn repeated(term: &Term) -> Vec<VariableId> {
    let mut seen = HashSet::new();
    variables(term).filter(|&x| !seen.insert(x)).collect()
}

/// A map from variables to terms.
pub type Substitution = HashMap<VariableId, Term>;

/// The substitution that turns `pattern` into `term`, whatever its unknowns stand for.
pub fn matcher(pattern: &Term, term: &Term, work: &Work) -> Check<Option<Substitution>> {
    let mut found = Substitution::new();
    let mut open = vec![(pattern, term)];
    while let Some((pattern, term)) = open.pop() {
        work.spend(2 + pattern.arguments.len(), "matching")?;
        let fits = match pattern.variable().map(|x| found.insert(x, term.clone())) {
            Some(None) => true,
            Some(Some(earlier)) => {
                work.spend(term.size, "matching")?;
                !term.has_unknown && earlier == *term
            }
            None => {
                open.extend(pattern.arguments.iter().zip(&term.arguments));
                pattern.head == term.head
            }
        };
        if !fits {
            return Ok(None);
        }
    }
    Ok(Some(found))
}

/// Applies a substitution.
pub fn substitute(term: &Term, by: &Substitution, work: &Work) -> Check<Term> {
    if let Some(value) = term.variable().and_then(|x| by.get(&x)) {
        work.spend(value.size, "term size")?;
        return Ok(value.clone());
    }
    let arguments = term.arguments.iter().map(|argument| substitute(argument, by, work));
    build(term.head, arguments.collect::<Check<_>>()?, work)
}

/// The subterm at a position.
pub fn subterm_at<'a>(term: &'a Term, position: &[usize]) -> Check<&'a Term> {
    position.iter().try_fold(term, |term, &i| pick(&term.arguments, i, "argument"))
}

/// Replaces the subterm at a position, which must exist.
pub fn replace(term: &Term, position: &[usize], by: Term, work: &Work) -> Check<Term> {
    let Some((&first, rest)) = position.split_first() else { return Ok(by) };
    let mut arguments = term.arguments.clone();
    arguments[first] = replace(&arguments[first], rest, by, work)?;
    build(term.head, arguments, work)
}
