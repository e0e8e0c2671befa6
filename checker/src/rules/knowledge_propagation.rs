//! `knowledge-propagation`: an ADP whose predecessors are all bounded is bounded.

use crate::rewriting::adp::{State, Subproblem};
use crate::rewriting::system::System;
use crate::verdict::{Check, pick};

pub fn check(system: &System, problem: &mut Subproblem, adps: &[usize]) -> Check {
    let graph =
        problem.predecessors.as_ref().ok_or("no dependency graph is known for these ADPs")?;
    for &number in adps {
        for &from in pick(graph, number, "ADP")? {
            system.work.spend(1, "the number of steps")?;
            let state = problem.adps[from].state;
            require!(state != State::Counted, "ADP {number} has the counted predecessor {from}");
            require!(state != State::Free, "ADP {number} has the free predecessor {from}");
        }
        problem.adps[number].state = State::Bounded;
    }
    Ok(())
}
