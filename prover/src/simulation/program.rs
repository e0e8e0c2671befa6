//! Rules and a start term, compiled for a stack machine.
//!
//! A call has a *frame* on the stack. It begins with the arguments, and matching a left side adds
//! the arguments of each symbol that it finds, so every variable ends up in a known *slot*.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;
use surely_schema::{Node, Rule, SymbolId, Term, VariableId};

use super::heap::{Address, Heap};
use crate::subject::Subject;

/// One part of a right side, in postfix order.
#[derive(Clone, Copy, PartialEq)]
pub enum Instruction {
    /// Pushes a slot of the frame.
    Slot(u32),
    /// Pushes a term without variables and calls, which was built in advance.
    Data(Address),
    /// Applies a constructor to the top of the stack.
    Build(SymbolId),
    /// Applies a defined symbol to the top of the stack.
    Call(SymbolId),
    Return,
}

/// One part of a left side.
#[derive(Clone, Copy)]
pub enum Test {
    /// The slot has this root. Its arguments become the next slots.
    Root(u32, SymbolId),
    /// Two slots hold the same term.
    Equal(u32, u32),
}

pub struct Branch {
    /// The probability of the earlier branches, in units of 2^-64.
    pub from: u64,
    /// Where its code begins.
    pub entry: u32,
    pub length: u32,
}

pub struct CompiledRule {
    pub tests: Vec<Test>,
    pub branches: Vec<Branch>,
    /// The place of its cost in [`Program::prices`].
    pub price: usize,
}

/// The rules of a symbol, indexed by the root of one argument.
#[derive(Clone, Default)]
pub struct Function {
    pub key: usize,
    /// The rules with a symbol at the argument `key`, sorted by that symbol.
    pub keyed: Vec<(SymbolId, usize)>,
    pub others: Vec<usize>,
    /// How far below the root a change can turn a call into a redex.
    pub reach: u32,
}

#[derive(Default)]
pub struct Program {
    pub code: Vec<Instruction>,
    pub rules: Vec<CompiledRule>,
    /// One for each symbol.
    pub functions: Vec<Function>,
    /// The different costs that rules have.
    pub prices: Vec<BigUint>,
    /// Where the code of the start term begins.
    pub start: u32,
}

/// A compiled left side.
#[derive(Default)]
struct Pattern {
    tests: Vec<Test>,
    slots: FxHashMap<VariableId, u32>,
    reach: u32,
}

impl Program {
    /// The problem must be well formed, as the readers leave it, and `start` has no variables.
    pub fn new(subject: &Subject, start: &Term, heap: &mut Heap) -> Self {
        let problem = &subject.problem;
        let functions = vec![Function::default(); problem.symbols.len()];
        let mut program = Self { functions, ..Self::default() };
        let mut places = BTreeMap::new();
        for (number, rule) in problem.rules.iter().enumerate() {
            let cost = problem.cost_of(number, &subject.costs).0.numer().magnitude().clone();
            let price = *places.entry(cost).or_insert_with_key(|cost| {
                program.prices.push(cost.clone());
                program.prices.len() - 1
            });
            program.add_rule(rule, price, heap);
        }
        for (symbol, function) in problem.symbols.iter().zip(&mut program.functions) {
            function.index(symbol.arity, &program.rules);
        }
        program.start = program.add_code(start, &FxHashMap::default(), heap);
        heap.make_permanent();
        program
    }

    fn add_rule(&mut self, rule: &Rule, price: usize, heap: &mut Heap) {
        let Node::Symbol(root) = rule.lhs.0[0] else { unreachable!("a left side is no variable") };
        let Pattern { tests, slots, reach } = Pattern::new(root, &rule.lhs.0[1..], heap);
        let function = &mut self.functions[root.index()];
        function.others.push(self.rules.len());
        function.reach = function.reach.max(reach);
        // In units of 2^-96, so that the roundings of all branches stay below one unit of `from`.
        let mut earlier: u128 = 0;
        let mut branches = Vec::new();
        for branch in &rule.branches {
            let entry = self.add_code(&branch.term, &slots, heap);
            let (from, length) = ((earlier >> 32) as u64, self.code.len() as u32 - entry);
            branches.push(Branch { from, entry, length });
            let probability = &branch.probability.0;
            let units = (probability.numer() << 96_u32) / probability.denom();
            earlier += units.to_u128().expect("a probability is at most 1");
        }
        self.rules.push(CompiledRule { tests, branches, price });
    }

    /// Returns where the code begins.
    fn add_code(
        &mut self,
        term: &Term,
        slots: &FxHashMap<VariableId, u32>,
        heap: &mut Heap,
    ) -> u32 {
        let entry = self.code.len() as u32;
        // The symbols above the current node, each with the number of arguments that it lacks.
        let mut open: Vec<(SymbolId, u32)> = Vec::new();
        for &node in &term.0 {
            if let Some((_, lacking)) = open.last_mut() {
                *lacking -= 1;
            }
            match node {
                Node::Variable(x) => self.code.push(Instruction::Slot(slots[&x])),
                Node::Symbol(symbol) => open.push((symbol, heap.arity(symbol) as u32)),
            }
            while let Some((symbol, _)) = open.pop_if(|(_, lacking)| *lacking == 0) {
                self.add_symbol(symbol, heap);
            }
        }
        self.code.push(Instruction::Return);
        entry
    }

    fn add_symbol(&mut self, symbol: SymbolId, heap: &mut Heap) {
        if heap.is_defined(symbol) {
            return self.code.push(Instruction::Call(symbol));
        }
        let first = self.code.len() - heap.arity(symbol);
        let data = self.code[first..].iter().map(|instruction| match instruction {
            Instruction::Data(term) => Some(*term),
            _ => None,
        });
        let Some(mut stack) = data.collect::<Option<Vec<_>>>() else {
            return self.code.push(Instruction::Build(symbol));
        };
        heap.apply(symbol, &mut stack);
        self.code.truncate(first);
        self.code.push(Instruction::Data(stack[0]));
    }
}

impl Function {
    /// Picks the argument at which the most rules have a symbol, and moves those out of `others`.
    fn index(&mut self, arity: usize, rules: &[CompiledRule]) {
        let roots = |rule: usize| {
            rules[rule].tests.iter().filter_map(move |test| match *test {
                Test::Root(slot, root) if (slot as usize) < arity => Some((slot as usize, root)),
                _ => None,
            })
        };
        let mut counts = vec![0; arity];
        for (argument, _) in self.others.iter().flat_map(|&rule| roots(rule)) {
            counts[argument] += 1;
        }
        self.key = (0..arity).max_by_key(|&argument| counts[argument]).unwrap_or(0);
        for rule in std::mem::take(&mut self.others) {
            match roots(rule).find(|(argument, _)| *argument == self.key) {
                Some((_, root)) => self.keyed.push((root, rule)),
                None => self.others.push(rule),
            }
        }
        self.keyed.sort_unstable();
    }
}

impl Pattern {
    fn new(root: SymbolId, below: &[Node], heap: &Heap) -> Self {
        let (mut pattern, mut comparisons) = (Self::default(), Vec::new());
        let mut frame = heap.arity(root) as u32;
        // The slot and the depth of each position that is yet to come, the next one last.
        let mut positions: Vec<(u32, u32)> = (0..frame).rev().map(|slot| (slot, 1)).collect();
        for &node in below {
            let (slot, depth) = positions.pop().expect("a well-formed left side");
            match node {
                Node::Symbol(symbol) => {
                    pattern.tests.push(Test::Root(slot, symbol));
                    pattern.reach = pattern.reach.max(depth);
                    let arguments = frame..frame + heap.arity(symbol) as u32;
                    frame = arguments.end;
                    positions.extend(arguments.rev().map(|slot| (slot, depth + 1)));
                }
                Node::Variable(x) => {
                    let first = *pattern.slots.entry(x).or_insert(slot);
                    if first != slot {
                        comparisons.push(Test::Equal(first, slot));
                        pattern.reach = u32::MAX;
                    }
                }
            }
        }
        // They may be slow, so they come last.
        pattern.tests.extend(comparisons);
        pattern
    }
}
