//! What both orders of redexes share: matching, the scheduler, the coins, and the limits of a run.

use clap::ValueEnum;
use num_bigint::BigUint;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};
use serde::Serialize;
use surely_schema::SymbolId;

use super::heap::{Address, Heap, MOST_CELLS};
use super::notation::Notation;
use super::program::{Instruction, Program, Test};
use crate::interrupt;

/// A run is not collected below this many cells.
const SMALL_HEAP: usize = 1 << 18;
/// A live cell has 4 bytes. Garbage, and the collector's copy, take up to three times as much.
const BYTES_PER_CELL: u64 = 16;
/// The subterms that a run may visit to compare terms and find redexes, for each step of its limit.
const VISITS_PER_STEP: u64 = 16;
/// So that a low step limit does not forbid one look at a large term.
const LEAST_VISITS: u64 = 1 << 22;
/// About this many visits or instructions take as long as a step.
const WORK_PER_STEP: u64 = 8;

/// Which rule fires where several match.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Scheduler {
    Random,
    First,
    Last,
}

/// Why a run ended before a normal form.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Stop {
    /// It hit the step limit.
    Steps,
    /// Its term outgrew the memory limit.
    Memory,
    /// It visited too many subterms to compare terms or to find redexes.
    Search,
    /// The user interrupted it.
    Signal,
}

impl Stop {
    pub const ALL: [Self; 4] = [Self::Steps, Self::Memory, Self::Search, Self::Signal];
}

/// A step that was taken.
#[derive(Clone, Copy)]
pub struct Step {
    pub rule: usize,
    pub branch: usize,
    /// Where the code of the branch begins.
    pub entry: u32,
}

pub struct Machine<'a> {
    pub program: &'a Program,
    pub notation: &'a Notation,
    pub heap: Heap,
    /// Every term that the run still needs is on it when a step is taken.
    pub stack: Vec<Address>,
    /// The steps of this run, free ones included.
    pub steps: u64,
    /// The steps of this run at which several rules matched.
    pub choices: u64,
    /// How many steps of a run to record.
    pub traced_steps: u64,
    /// Those steps, each with the whole term after it.
    pub trace: Vec<(Step, String)>,
    scheduler: Scheduler,
    coins: Xoshiro256PlusPlus,
    step_limit: u64,
    cell_limit: usize,
    next_collection: usize,
    visits_left: u64,
    instructions: u64,
    /// The number of steps at each price.
    paid: Vec<u64>,
    matching: Vec<usize>,
}

impl<'a> Machine<'a> {
    pub fn new(
        program: &'a Program,
        heap: Heap,
        notation: &'a Notation,
        scheduler: Scheduler,
        mebibytes: u32,
    ) -> Self {
        let cells = (u64::from(mebibytes) << 20) / BYTES_PER_CELL;
        Self {
            program,
            notation,
            heap,
            stack: Vec::new(),
            steps: 0,
            choices: 0,
            traced_steps: 0,
            trace: Vec::new(),
            scheduler,
            coins: Xoshiro256PlusPlus::seed_from_u64(0),
            step_limit: 0,
            cell_limit: cells.min(MOST_CELLS as u64) as usize,
            next_collection: 0,
            visits_left: 0,
            instructions: 0,
            paid: vec![0; program.prices.len()],
            matching: Vec::new(),
        }
    }

    /// Prepares a new run.
    pub fn reset(&mut self, seed: u64, step_limit: u64) {
        self.heap.truncate(0);
        self.stack.clear();
        self.paid.fill(0);
        self.coins = Xoshiro256PlusPlus::seed_from_u64(seed);
        (self.steps, self.choices, self.instructions) = (0, 0, 0);
        self.step_limit = step_limit;
        self.visits_left = self.visit_limit();
        self.next_collection = SMALL_HEAP.min(self.cell_limit);
    }

    fn visit_limit(&self) -> u64 {
        self.step_limit.saturating_mul(VISITS_PER_STEP).max(LEAST_VISITS)
    }

    /// The cost of this run so far.
    pub fn cost(&self) -> BigUint {
        let paid = self.program.prices.iter().zip(&self.paid).filter(|(_, steps)| **steps > 0);
        paid.map(|(price, &steps)| price * steps).sum()
    }

    /// Roughly how long this run has taken, in steps. It is the same on every machine.
    pub fn effort(&self) -> u64 {
        self.steps + (self.instructions + (self.visit_limit() - self.visits_left)) / WORK_PER_STEP
    }

    /// Pays for a visit to a subterm.
    pub fn visit(&mut self) -> Result<(), Stop> {
        self.visits_left = self.visits_left.checked_sub(1).ok_or(Stop::Search)?;
        Ok(())
    }

    /// Takes a step at a call whose arguments are on the stack from `frame` on, and leaves the slots
    /// of the rule there. If no rule matches, the stack stays as it was.
    ///
    /// A step may move every term. `held` is the cells that the caller holds beside the stack.
    pub fn step(
        &mut self,
        symbol: SymbolId,
        frame: usize,
        held: usize,
    ) -> Result<Option<Step>, Stop> {
        let Some(number) = self.choose_rule(symbol, frame)? else { return Ok(None) };
        if self.steps == self.step_limit {
            return Err(Stop::Steps);
        }
        if interrupt::received().is_some() {
            return Err(Stop::Signal);
        }
        if self.heap.size() + self.stack.len() + held > self.next_collection {
            self.collect(held)?;
        }
        let rule = &self.program.rules[number];
        let mut branch = 0;
        if rule.branches.len() > 1 {
            let coin = self.coins.next_u64();
            branch = rule.branches.partition_point(|branch| branch.from <= coin) - 1;
        }
        self.steps += 1;
        self.choices += u64::from(self.matching.len() > 1);
        self.paid[rule.price] += 1;
        self.instructions += u64::from(rule.branches[branch].length);
        Ok(Some(Step { rule: number, branch, entry: rule.branches[branch].entry }))
    }

    fn collect(&mut self, held: usize) -> Result<(), Stop> {
        self.heap.collect(&mut self.stack);
        let live = self.heap.size() + self.stack.len() + held;
        if live > self.cell_limit {
            return Err(Stop::Memory);
        }
        self.next_collection = (3 * live).max(SMALL_HEAP).min(self.cell_limit / 2 * 3);
        Ok(())
    }

    fn choose_rule(&mut self, symbol: SymbolId, frame: usize) -> Result<Option<usize>, Stop> {
        let function = &self.program.functions[symbol.index()];
        let arguments_end = self.stack.len();
        let mut keyed = &function.keyed[..];
        if !keyed.is_empty() {
            let root = self.heap.symbol(self.stack[frame + function.key]);
            keyed = &keyed[keyed.partition_point(|(key, _)| *key < root)..];
            keyed = &keyed[..keyed.iter().take_while(|(key, _)| *key == root).count()];
        }
        self.matching.clear();
        let mut last_tried = None;
        for &rule in keyed.iter().map(|(_, rule)| rule).chain(&function.others) {
            self.stack.truncate(arguments_end);
            last_tried = Some(rule);
            if self.matches(rule, frame)? {
                self.matching.push(rule);
            }
        }
        let chosen = self.schedule();
        if chosen != last_tried {
            self.stack.truncate(arguments_end);
            if let Some(rule) = chosen {
                self.matches(rule, frame)?;
            }
        }
        Ok(chosen)
    }

    fn schedule(&mut self) -> Option<usize> {
        if self.matching.len() < 2 {
            return self.matching.first().copied();
        }
        match self.scheduler {
            Scheduler::First => self.matching.iter().copied().min(),
            Scheduler::Last => self.matching.iter().copied().max(),
            Scheduler::Random => {
                let scaled = u128::from(self.coins.next_u64()) * self.matching.len() as u128;
                Some(self.matching[(scaled >> 64) as usize])
            }
        }
    }

    fn matches(&mut self, rule: usize, frame: usize) -> Result<bool, Stop> {
        self.instructions += 1;
        for &test in &self.program.rules[rule].tests {
            match test {
                Test::Root(slot, root) => {
                    let term = self.stack[frame + slot as usize];
                    if self.heap.symbol(term) != root {
                        return Ok(false);
                    }
                    self.push_arguments(term);
                }
                Test::Equal(a, b) => {
                    let (a, b) = (self.stack[frame + a as usize], self.stack[frame + b as usize]);
                    let are_equal = self.heap.are_equal(a, b, &mut self.visits_left);
                    self.visit()?;
                    if !are_equal {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }

    pub fn push_arguments(&mut self, term: Address) {
        // For so few, a loop is faster than a call to copy memory.
        for &argument in self.heap.arguments(term) {
            self.stack.push(argument);
        }
    }

    pub fn pop(&mut self) -> Address {
        self.stack.pop().expect("code leaves its term on the stack")
    }

    /// Runs code up to its `Return` without taking a step, and replaces the frame by the term.
    pub fn instantiate(&mut self, from: u32, frame: usize) {
        for &instruction in &self.program.code[from as usize..] {
            match instruction {
                Instruction::Slot(slot) => self.stack.push(self.stack[frame + slot as usize]),
                Instruction::Data(term) => self.stack.push(term),
                Instruction::Build(f) | Instruction::Call(f) => self.heap.apply(f, &mut self.stack),
                Instruction::Return => break,
            }
        }
        self.leave(frame);
    }

    /// Replaces a frame by the term on top of it.
    pub fn leave(&mut self, frame: usize) {
        let term = self.pop();
        self.stack.truncate(frame);
        self.stack.push(term);
    }

    /// Records a step, if it is to be traced. `assemble` puts the whole term on top of the stack,
    /// and is undone.
    pub fn record(&mut self, step: Step, assemble: impl FnOnce(&mut Self)) {
        if self.steps <= self.traced_steps {
            let text = self.text_of(assemble);
            self.trace.push((step, text));
        }
    }

    /// The text of the term that `assemble` puts on top of the stack. The run is left as it was.
    pub fn text_of(&mut self, assemble: impl FnOnce(&mut Self)) -> String {
        let (stack, size) = (self.stack.clone(), self.heap.size());
        assemble(self);
        let term = self.pop();
        let text = self.notation.text(&self.heap, term);
        self.stack = stack;
        self.heap.truncate(size);
        text
    }
}
