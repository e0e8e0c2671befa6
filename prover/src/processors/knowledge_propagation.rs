//! `knowledge-propagation`: an ADP whose predecessors are all bounded is bounded.

use surely_schema::proof::Step;

use crate::graph::reverse;
use crate::rewriting::{State, Subproblem};

pub fn apply(predecessors: &[Vec<usize>], problem: &mut Subproblem) -> Option<Step> {
    let adps = propagate(predecessors, problem);
    (!adps.is_empty()).then_some(Step::KnowledgePropagation { adps })
}

/// Bounds all ADPs that can be, and returns them in the order in which they follow.
pub fn propagate(predecessors: &[Vec<usize>], problem: &mut Subproblem) -> Vec<usize> {
    let is_open = |n: usize| problem.adps[n].state != State::Bounded;
    let waiting = predecessors.iter().map(|before| before.iter().filter(|&&n| is_open(n)).count());
    let (mut waiting, successors) = (Vec::from_iter(waiting), reverse(predecessors));
    let mut order: Vec<usize> =
        (0..waiting.len()).filter(|&n| is_open(n) && waiting[n] == 0).collect();
    let mut done = 0;
    while let Some(&from) = order.get(done) {
        done += 1;
        for &to in &successors[from] {
            waiting[to] -= 1;
            if waiting[to] == 0 && is_open(to) {
                order.push(to);
            }
        }
    }
    problem.mark_bounded(&order);
    order
}
