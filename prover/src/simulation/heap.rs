//! Terms without variables, in one array. They share subterms, and a copying collector frees them.

use rustc_hash::FxHashSet;
use surely_schema::{Node, Problem, SymbolId, limits};

/// The place of a term in the heap: a header, followed by the address of each argument.
pub type Address = u32;

/// A header has the symbol in its low bits, then a fingerprint of the whole term, then flags.
const SYMBOL_BITS: u32 = 17;
const SYMBOL_MASK: u32 = (1 << SYMBOL_BITS) - 1;
const FINGERPRINT_MASK: u32 = (1 << 12) - 1;
/// A defined symbol occurs in the term.
const HAS_CALL: u32 = 1 << 29;
/// All calls in the term are known to be stuck.
const IS_STUCK: u32 = 1 << 30;
/// During a collection: the rest of the header is the term's new address.
const HAS_MOVED: u32 = 1 << 31;

const _: () = assert!(limits::SYMBOLS <= 1 << SYMBOL_BITS);

/// A limit on live cells under which every address stays clear of `HAS_MOVED`.
pub const MOST_CELLS: usize = 1 << 30;

/// A comparison remembers these pairs of subterms, by their turn. A short one allocates nothing,
/// and a long one not much.
const REMEMBERED_PAIRS: std::ops::Range<u64> = 64..4_000_000;

pub struct Heap {
    cells: Vec<u32>,
    /// The terms below this address belong to the program, and never move.
    permanent: usize,
    /// For each symbol, its arity and the flags that it gives to a term.
    signature: Vec<(usize, u32)>,
    /// The pairs that a comparison has yet to look at.
    pending: Vec<(Address, Address)>,
}

impl Heap {
    pub fn new(problem: &Problem) -> Self {
        let mut signature: Vec<_> = problem.symbols.iter().map(|f| (f.arity, 0)).collect();
        for rule in &problem.rules {
            if let Node::Symbol(root) = rule.lhs.0[0] {
                signature[root.index()].1 = HAS_CALL;
            }
        }
        Self { cells: Vec::new(), permanent: 0, signature, pending: Vec::new() }
    }

    pub fn arity(&self, symbol: SymbolId) -> usize {
        self.signature[symbol.index()].0
    }

    pub fn is_defined(&self, symbol: SymbolId) -> bool {
        self.signature[symbol.index()].1 == HAS_CALL
    }

    pub fn symbol(&self, term: Address) -> SymbolId {
        SymbolId(self.cells[term as usize] & SYMBOL_MASK)
    }

    pub fn arguments(&self, term: Address) -> &[Address] {
        &self.cells[term as usize + 1..][..self.arity(self.symbol(term))]
    }

    pub fn has_call(&self, term: Address) -> bool {
        self.cells[term as usize] & HAS_CALL != 0
    }

    /// Whether the term has no call, or was marked as stuck.
    pub fn is_known_normal(&self, term: Address) -> bool {
        self.cells[term as usize] & (HAS_CALL | IS_STUCK) != HAS_CALL
    }

    pub fn mark_stuck(&mut self, term: Address) {
        self.cells[term as usize] |= IS_STUCK;
    }

    /// Replaces the arguments on top of a stack by the symbol applied to them.
    pub fn apply(&mut self, symbol: SymbolId, stack: &mut Vec<Address>) {
        let (arity, mut flags) = self.signature[symbol.index()];
        let (term, first) = (self.cells.len(), stack.len() - arity);
        let mut fingerprint = 2 * symbol.0 + 1;
        self.cells.push(0);
        for &argument in &stack[first..] {
            let header = self.cells[argument as usize];
            flags |= header & HAS_CALL;
            fingerprint = (31 * fingerprint + 5 * (header >> SYMBOL_BITS)) & FINGERPRINT_MASK;
            self.cells.push(argument);
        }
        self.cells[term] = flags | (fingerprint & FINGERPRINT_MASK) << SYMBOL_BITS | symbol.0;
        stack.truncate(first);
        stack.push(term as Address);
    }

    /// Compares two terms, and takes the pairs that it looks at from `allowance`. Once that is 0,
    /// the answer means nothing.
    pub fn are_equal(&mut self, left: Address, right: Address, allowance: &mut u64) -> bool {
        // Shared subterms can make a term exponentially larger than its cells.
        let (mut seen, mut turn) = (FxHashSet::default(), 0);
        self.pending.clear();
        self.pending.push((left, right));
        while let Some((left, right)) = self.pending.pop() {
            let (a, b) = (left as usize, right as usize);
            if *allowance == 0 || (self.cells[a] ^ self.cells[b]) & !IS_STUCK != 0 {
                return false;
            }
            *allowance -= 1;
            let arity = self.arity(self.symbol(left));
            if left == right || seen.contains(&(left, right)) {
                continue;
            }
            if arity > 1 {
                turn += 1;
                if REMEMBERED_PAIRS.contains(&turn) {
                    seen.insert((left, right));
                }
            }
            self.pending.extend((1..=arity).map(|k| (self.cells[a + k], self.cells[b + k])));
        }
        true
    }

    /// Keeps the terms so far for all runs.
    pub fn make_permanent(&mut self) {
        self.permanent = self.cells.len();
    }

    /// The cells that a run holds, in use or not.
    pub fn size(&self) -> usize {
        self.cells.len() - self.permanent
    }

    /// Forgets the terms that were made since the heap had this size.
    pub fn truncate(&mut self, size: usize) {
        self.cells.truncate(self.permanent + size);
    }

    /// Frees what the roots do not reach, and updates them (Cheney's algorithm).
    pub fn collect(&mut self, roots: &mut [Address]) {
        let mut kept = Vec::new();
        for root in roots {
            *root = self.keep(*root, &mut kept);
        }
        let mut next = 0;
        while let Some(header) = kept.get(next) {
            let arity = self.arity(SymbolId(header & SYMBOL_MASK));
            for place in next + 1..=next + arity {
                kept[place] = self.keep(kept[place], &mut kept);
            }
            next += 1 + arity;
        }
        self.truncate(0);
        self.cells.extend(kept);
    }

    /// Copies the root of a term once, and returns its address after the collection.
    fn keep(&mut self, term: Address, kept: &mut Vec<u32>) -> Address {
        let place = term as usize;
        if place < self.permanent {
            return term;
        }
        if self.cells[place] & HAS_MOVED == 0 {
            let moved = (self.permanent + kept.len()) as Address;
            kept.extend_from_slice(&self.cells[place..=place + self.arity(self.symbol(term))]);
            self.cells[place] = HAS_MOVED | moved;
        }
        self.cells[place] & !HAS_MOVED
    }
}
