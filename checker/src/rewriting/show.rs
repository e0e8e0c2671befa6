//! Terms, rules and polynomials as text, clipped so that no message grows with the input.

use surely_schema::show::{self, Names, Shown, WIDTH, join};
use surely_schema::{Factor, Node, SymbolId};

use crate::polynomial::Polynomial;
use crate::rewriting::adp::{Adp, State};
use crate::rewriting::system::{Rule, System};
use crate::rewriting::term::{Head, Term, Tree};

impl Shown for Tree {
    fn node(&self) -> Option<Node> {
        match self.head {
            Head::Symbol(f) => Some(Node::Symbol(f)),
            Head::Variable(x) => Some(Node::Variable(x)),
            Head::Unknown => None,
        }
    }

    fn below(&self) -> impl Iterator<Item = &Self> {
        self.arguments.iter().map(Term::as_ref)
    }
}

impl System<'_> {
    /// The name of a symbol, between bars if it could be taken for a variable or for syntax.
    pub fn name(&self, symbol: SymbolId) -> String {
        show::name(&self.symbols[symbol.index()])
    }

    /// A term. Variables are `x0`, `x1`, …, and `_` is an unknown.
    pub fn show(&self, term: &Term) -> String {
        show::term(&self.symbols, term.as_ref())
    }

    /// A term with its root annotated.
    pub fn show_call(&self, term: &Term) -> String {
        show::call(&self.symbols, term.as_ref())
    }

    /// A rule in the notation of `.ptrs` files.
    pub fn show_rule(&self, rule: &Rule) -> String {
        rule.show(&self.symbols)
    }
}

impl Rule {
    /// The rule in the notation of `.ptrs` files.
    pub fn show(&self, names: &impl Names) -> String {
        let show = |term: &Term| show::term(names, term.as_ref());
        let right = show::branches(self.branches.iter().map(|(p, term)| (p, show(term))));
        format!("{} {} {right}", show(&self.lhs), if self.free { "->=" } else { "->" })
    }
}

impl Adp {
    /// Its annotated left side and the calls of each branch. It stems from one of `rules`.
    pub fn show(&self, rules: &[Rule], names: &impl Names) -> String {
        let probabilities = rules[self.rule].branches.iter().map(|branch| &branch.0);
        let calls = self.calls.iter().map(|call| (call.branch, call.term.as_ref()));
        let remark = match self.state {
            State::Counted => None,
            State::Bounded => Some("bounded"),
            State::Free => Some("free"),
        };
        show::adp(names, self.lhs.as_ref(), probabilities, calls, remark)
    }
}

/// A polynomial, highest degree first. In dimension 1 the coordinates are left out.
pub fn polynomial(polynomial: &Polynomial, dimension: usize) -> String {
    with_names(polynomial, |Factor { argument, coordinate }| match dimension {
        1 => format!("x{argument}"),
        _ => format!("x{argument}.{coordinate}"),
    })
}

/// A polynomial whose factors have these names.
pub fn with_names(polynomial: &Polynomial, factor: impl Fn(&Factor) -> String + Copy) -> String {
    let mut monomials: Vec<_> = polynomial.0.iter().collect();
    monomials.sort_by_key(|(factors, _)| std::cmp::Reverse(factors.len()));
    let monomials = monomials.into_iter().map(|(factors, coefficient)| {
        let coefficient = Some(coefficient.to_string()).filter(|c| c != "1" || factors.is_empty());
        join(coefficient.into_iter().chain(factors.iter().map(factor)), "*", WIDTH)
    });
    if polynomial.0.is_empty() { "0".into() } else { join(monomials, " + ", WIDTH) }
}
