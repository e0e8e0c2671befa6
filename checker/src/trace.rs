//! What the checker derived at each step, for presenting a proof. No verdict depends on it.

use std::cell::{Cell, RefCell};

use surely_schema::{Bound, Symbol, SymbolId};

pub use crate::rewriting::adp::{Adp, Question, State};
pub use crate::rewriting::{system::Rule, term::Term};

/// The checker's view of a certificate that it accepted.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    /// The signature, with the symbols that the proof adds.
    pub symbols: Vec<Symbol>,
    /// One entry for each step, in the order of the certificate's text, until the log is full.
    pub entries: Vec<Entry>,
    /// The trees of the disproof: that of the start term, then that of each state.
    pub trees: Vec<Rewriting>,
    /// The rules that the trees, or a bound in numbers, refer to.
    pub rules: Vec<Rule>,
}

/// A rewrite tree, with a line for each node.
#[derive(Clone, Debug)]
pub struct Rewriting {
    pub title: String,
    pub lines: Vec<String>,
}

/// The checker's view of one step.
#[derive(Clone, Debug)]
pub struct Entry {
    /// What the step applies to, if it is one on rules.
    pub rules: Vec<Rule>,
    /// What it applies to otherwise. They stem from the rules of the last step on rules.
    pub adps: Vec<Adp>,
    /// The inequalities that were checked.
    pub facts: Vec<Fact>,
    /// What the step itself adds to the bound.
    pub bound: Bound,
}

/// What an inequality is about.
#[derive(Clone, Debug, PartialEq)]
pub enum Subject {
    Adp(usize),
    /// A rule and a coordinate.
    Rule(usize, usize),
    /// The least value of a rule's left side at a coordinate.
    Least(usize, usize),
    /// A joint bound, a rule for each of its symbols, and a term with the arguments of both calls.
    Joint(usize, [usize; 2], Term),
    /// A call that no rule rewrites.
    Stuck(SymbolId),
}

/// An inequality in one case. Its texts hold no symbol. In them `x0`, `x1`, … are the variables of
/// the subject's left side by first occurrence, and then the values of the `named` terms.
#[derive(Clone, Debug)]
pub struct Fact {
    pub subject: Subject,
    pub named: Vec<(Term, u32)>,
    pub case: String,
    pub inequality: String,
}

/// The inequalities of the step at hand, and the bytes that a trace may still take. By default that
/// is none.
#[derive(Default)]
pub struct Log {
    pub room: Cell<usize>,
    pub facts: RefCell<Vec<Fact>>,
}

impl Log {
    /// Whether anything is left after taking these bytes. The work of a step does not pay for them.
    pub fn fits(&self, bytes: usize) -> bool {
        self.room.set(self.room.get().saturating_sub(bytes));
        self.room.get() > 0
    }
}

/// The bytes that the entries of a trace may take, apart from ADPs, which each step pays for.
pub const ROOM: usize = 64 << 20;

/// The bytes of text after which each further line is `…`. The work of a step does not pay for text.
const TEXT: usize = 16 << 20;

/// Collects lines of text, if anyone asked for them.
pub struct Facts {
    wanted: bool,
    lines: Vec<String>,
    written: usize,
}

impl Facts {
    pub fn new(wanted: bool) -> Self {
        Self { wanted, lines: Vec::new(), written: 0 }
    }

    pub fn add(&mut self, line: impl FnOnce() -> String) {
        if self.wanted {
            let line = if self.written < TEXT { line() } else { "…".into() };
            self.written += line.len();
            self.lines.push(line);
        }
    }

    /// The lines since the last call.
    pub fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.lines)
    }
}
