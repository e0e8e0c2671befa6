//! Leftmost innermost rewriting. That is call by value, so a right side runs as code, and only
//! normal forms are built.

use super::heap::Address;
use super::machine::{Machine, Stop};
use super::program::Instruction;

/// A right side under way.
#[derive(Clone, Copy)]
struct Activation {
    /// Its next instruction.
    next: u32,
    /// Where its slots begin on the stack.
    frame: u32,
}

const CELLS_PER_ACTIVATION: usize = 2;

/// Rewrites the start term to a normal form.
pub fn run(machine: &mut Machine) -> Result<Address, Stop> {
    let code = &machine.program.code;
    let mut current = Activation { next: machine.program.start, frame: 0 };
    let mut callers: Vec<Activation> = Vec::new();
    loop {
        let (instruction, frame) = (code[current.next as usize], current.frame as usize);
        current.next += 1;
        match instruction {
            Instruction::Slot(slot) => machine.stack.push(machine.stack[frame + slot as usize]),
            Instruction::Data(term) => machine.stack.push(term),
            Instruction::Build(symbol) => machine.heap.apply(symbol, &mut machine.stack),
            Instruction::Return => {
                machine.leave(frame);
                let Some(caller) = callers.pop() else { return Ok(machine.pop()) };
                current = caller;
            }
            Instruction::Call(symbol) => {
                let mut arguments = machine.stack.len() - machine.heap.arity(symbol);
                // A call at the root takes over the frame, so a loop runs in constant space.
                let is_tail_call = code[current.next as usize] == Instruction::Return;
                if is_tail_call {
                    machine.stack.drain(frame..arguments);
                    arguments = frame;
                }
                let held = CELLS_PER_ACTIVATION * callers.len();
                let Some(step) = machine.step(symbol, arguments, held)? else {
                    machine.heap.apply(symbol, &mut machine.stack);
                    continue;
                };
                if !is_tail_call {
                    callers.push(current);
                }
                current = Activation { next: step.entry, frame: arguments as u32 };
                machine.record(step, |machine| {
                    for activation in callers.iter().chain([&current]).rev() {
                        machine.instantiate(activation.next, activation.frame as usize);
                    }
                });
            }
        }
    }
}
