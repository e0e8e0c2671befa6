//! `dependency-graph`: each group, closed under predecessors, is bounded on its own, and the
//! leaves by their predecessors.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::knowledge_propagation;
use crate::rewriting::adp::{Adp, Question, State, Subproblem};
use crate::rewriting::estimate::Estimate;
use crate::rewriting::index::Index;
use crate::rewriting::system::System;
use crate::verdict::{Check, pick};

/// A graph that has every possible edge.
pub struct Graph<'a> {
    edges: &'a [Vec<Vec<usize>>],
    /// The predecessors of each ADP that a start term can reach.
    predecessors: Vec<Vec<usize>>,
}

impl<'a> Graph<'a> {
    /// Checks that every absent edge is impossible, and bounds the ADPs that are never reached.
    pub fn check(
        system: &System,
        problem: &mut Subproblem,
        edges: &'a [Vec<Vec<usize>>],
    ) -> Check<Self> {
        let adps = &problem.adps;
        let fits = edges.iter().map(Vec::len).eq(adps.iter().map(|adp| adp.calls.len()));
        require!(fits, "the edges do not have one list for each call of each ADP");
        edges.iter().flatten().flatten().try_for_each(|&to| pick(adps, to, "ADP").map(drop))?;
        let index = Index::new(adps.iter().map(|adp| &adp.lhs), system.work)?;
        for (adp, edges) in adps.iter().zip(edges) {
            let mut estimate = Estimate::new(system, &problem.usable, &adp.lhs);
            for (call, given) in adp.calls.iter().zip(edges) {
                let capped = estimate.cap_arguments(&call.term)?;
                let given: HashSet<_> = given.iter().collect();
                for to in index.candidates(&capped, system.work)? {
                    require!(
                        given.contains(&to) || estimate.overlap(&capped, &adps[to].lhs)?.is_none(),
                        "the edge from the call {} to ADP {to}, {}, is missing",
                        system.show_call(&call.term),
                        system.show_call(&adps[to].lhs)
                    );
                }
            }
        }
        // The tail of a chain may begin anywhere.
        let starts =
            |&n: &usize| problem.question != Question::Cost || system.is_start(&adps[n].lhs);
        let mut open: Vec<usize> = (0..adps.len()).filter(starts).collect();
        let (mut reached, mut predecessors) = (vec![false; adps.len()], vec![vec![]; adps.len()]);
        while let Some(from) = open.pop() {
            if !std::mem::replace(&mut reached[from], true) {
                for &to in edges[from].iter().flatten().collect::<BTreeSet<_>>() {
                    predecessors[to].push(from);
                    open.push(to);
                }
            }
        }
        for (adp, _) in problem.adps.iter_mut().zip(reached).filter(|(_, reached)| !reached) {
            adp.state = State::Bounded;
        }
        Ok(Self { edges, predecessors })
    }

    /// The subproblem of a group. Its counted ADPs become bounded, so the caller must solve it.
    pub fn split_off(
        &self,
        system: &System,
        problem: &mut Subproblem,
        group: &[usize],
    ) -> Check<Subproblem> {
        let local: HashMap<usize, usize> = group.iter().copied().zip(0..).collect();
        require!(local.len() == group.len(), "a group lists an ADP twice");
        let (mut adps, mut predecessors) = (Vec::new(), Vec::new());
        for &number in group {
            let adp = pick(&problem.adps, number, "ADP")?;
            let (before, after) = (&self.predecessors[number], &self.edges[number]);
            let size = before.len() + after.iter().map(|to| 4 + to.len()).sum::<usize>();
            system.work.spend(24 + 2 * size, "the number of groups")?;
            // A chain leaves the bounded ADPs behind, but their number and arguments shape a cost.
            let matters = |from: &&usize| {
                problem.question == Question::Cost
                    || local.contains_key(from)
                    || problem.adps[**from].state == State::Counted
            };
            let before = before.iter().filter(matters).map(|from| {
                let missing = || format!("the group of ADP {number} lacks its predecessor {from}");
                local.get(from).copied().ok_or_else(missing)
            });
            predecessors.push(before.collect::<Check<_>>()?);
            let inside = |to: &[usize]| to.iter().any(|to| local.contains_key(to));
            let kept = adp.calls.iter().zip(after).filter(|(_, to)| inside(to));
            let calls = kept.map(|(call, _)| call.clone()).collect();
            adps.push(Adp { calls, lhs: adp.lhs.clone(), ..*adp });
            if adp.state == State::Counted {
                problem.adps[number].state = State::Bounded;
            }
        }
        let (usable, predecessors) = (problem.usable.clone(), Some(predecessors));
        Ok(Subproblem { adps, usable, predecessors, ..*problem })
    }

    /// Bounds the leaves, once all groups are solved.
    pub fn finish(self, system: &System, problem: &mut Subproblem, leaves: &[usize]) -> Check {
        problem.predecessors = Some(self.predecessors);
        knowledge_propagation::check(system, problem, leaves)
    }
}
