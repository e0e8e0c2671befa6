//! Leftmost outermost rewriting. The stack holds the path from the root down to the *focus*. No term
//! above the focus is a redex, and all to its left are normal.

use super::heap::Address;
use super::machine::{Machine, Stop};

/// How the path leaves a term above the focus.
#[derive(Clone, Copy)]
struct Descent {
    argument: u32,
    /// The greatest depth at which a step can turn this term, or one above it, into a redex.
    horizon: u32,
}

const CELLS_PER_DESCENT: usize = 2;

/// Rewrites the start term to a normal form.
pub fn run(machine: &mut Machine) -> Result<Address, Stop> {
    let mut path: Vec<Descent> = Vec::new();
    machine.instantiate(machine.program.start, 0);
    loop {
        let depth = path.len();
        let focus = machine.stack[depth];
        if machine.heap.is_known_normal(focus) {
            let Some(descent) = path.pop() else { return Ok(focus) };
            ascend(machine, descent);
            descend(machine, &mut path)?;
            continue;
        }
        let frame = depth + 1;
        machine.push_arguments(focus);
        let held = CELLS_PER_DESCENT * depth;
        let Some(step) = machine.step(machine.heap.symbol(focus), frame, held)? else {
            machine.stack.truncate(frame);
            descend(machine, &mut path)?;
            continue;
        };
        machine.instantiate(step.entry, frame);
        machine.leave(depth);
        machine.record(step, |machine| {
            path.iter().rev().for_each(|&descent| ascend(machine, descent));
        });
        while let Some(descent) = path.pop_if(|descent| descent.horizon as usize >= depth) {
            ascend(machine, descent);
        }
    }
}

/// Moves from a focus that is no redex to its first argument that may hold one. Without such an
/// argument, the focus is normal.
fn descend(machine: &mut Machine, path: &mut Vec<Descent>) -> Result<(), Stop> {
    machine.visit()?;
    let (heap, focus) = (&mut machine.heap, machine.stack[path.len()]);
    let arguments = heap.arguments(focus);
    let Some(argument) = arguments.iter().position(|&term| !heap.is_known_normal(term)) else {
        heap.mark_stuck(focus);
        return Ok(());
    };
    machine.stack.push(arguments[argument]);
    let reach = machine.program.functions[heap.symbol(focus).index()].reach;
    let inherited = path.last().map_or(0, |above| above.horizon);
    let horizon = reach.saturating_add(path.len() as u32).max(inherited);
    path.push(Descent { argument: argument as u32, horizon });
    Ok(())
}

/// Moves to the term above the focus. That may be shared, so it is copied if the focus has changed.
fn ascend(machine: &mut Machine, descent: Descent) {
    let focus = machine.pop();
    let (place, argument) = (machine.stack.len() - 1, descent.argument as usize);
    let above = machine.stack[place];
    if machine.heap.arguments(above)[argument] != focus {
        machine.stack.truncate(place);
        machine.push_arguments(above);
        machine.stack[place + argument] = focus;
        machine.heap.apply(machine.heap.symbol(above), &mut machine.stack);
    }
}
