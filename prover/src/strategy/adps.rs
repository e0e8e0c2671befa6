//! The strategy for ADP problems: split by the graph, then in each group keep the usable rules,
//! find an ordering, propagate, and start again. If there is none, transform the ADPs.

use surely_schema::Bound;
use surely_schema::proof::{Group, Step};

use super::orderings::Orderings;
use super::{Proof, Round};
use crate::processors::dependency_graph::{self, Graph};
use crate::processors::{
    certain_termination, knowledge_propagation, narrowing, probability_removal,
    rule_overlap_instantiation, subterm_criterion, usable_rules,
};
use crate::rewriting::{Question, State, Subproblem, System};

/// A proof nests no deeper than this, which the format's limit allows.
const DEEPEST: usize = 300;
/// Transformations stop at this many ADPs.
pub const MOST_ADPS: usize = 120;
const NARROWINGS_PER_ADP: usize = 12;
/// A certificate lists edges pair by pair. A graph with more than this many for each call is dense,
/// and a proof without it is tried first.
const EDGES_PER_CALL: usize = 100;
/// A dense graph with more edges than this is never built.
const MOST_EDGES: usize = 500_000;
/// Each ordering is a pass over all ADPs, which without a graph never become fewer.
const MOST_ORDERINGS_WITHOUT_GRAPH: usize = 20;

/// A proof, or the subproblem that stayed open.
pub type Outcome = Result<Proof, Subproblem>;

/// What a branch of the search may still do.
#[derive(Clone, Copy)]
struct Room {
    depth: usize,
    transformations: usize,
}

pub struct Search<'a> {
    pub system: &'a System,
    pub orderings: &'a mut Orderings,
    pub round: &'a Round,
}

impl Search<'_> {
    pub fn solve(&mut self, problem: Subproblem) -> Outcome {
        self.split(problem, Room { depth: DEEPEST, transformations: self.round.transformations })
    }

    fn split(&mut self, problem: Subproblem, room: Room) -> Outcome {
        if problem.is_solved() {
            return Ok(Proof::default());
        }
        if room.depth == 0 || self.round.budget.is_over() {
            return Err(problem);
        }
        let edges = dependency_graph::most_edges(self.system, &problem);
        let calls: usize = problem.adps.iter().map(|adp| adp.calls.len()).sum();
        if edges > EDGES_PER_CALL * calls {
            let outcome = self.without_graph(problem.clone());
            if outcome.is_ok() || edges > MOST_EDGES {
                return outcome;
            }
        }
        let graph = Graph::new(self.system, &problem);
        let split = graph.split(self.system, &problem);
        let (mut proof, mut groups) = (Proof::default(), Vec::new());
        for (adps, part) in split.groups {
            let predecessors = graph.predecessors_within(&adps);
            let found = self.group(part, &predecessors, Room { depth: room.depth - 1, ..room })?;
            proof.bound = proof.bound.max(found.bound);
            groups.push(Group { adps, proof: found.steps });
        }
        proof.steps.push(Step::DependencyGraph {
            edges: graph.edges,
            groups,
            leaves: split.leaves,
        });
        Ok(proof)
    }

    /// Bounds the ADPs by one ordering after the other, each of which has to cover them all.
    fn without_graph(&mut self, mut problem: Subproblem) -> Outcome {
        let mut proof = Proof::default();
        proof.steps.extend(usable_rules::apply(self.system, &mut problem));
        proof.steps.extend(probability_removal::apply(self.system, &mut problem));
        for _ in 0..MOST_ORDERINGS_WITHOUT_GRAPH {
            if problem.is_solved() {
                break;
            }
            let Some((step, bound)) = self.order(&mut problem) else { break };
            proof.push(step, bound);
        }
        if problem.is_solved() { Ok(proof) } else { Err(problem) }
    }

    fn group(
        &mut self,
        mut problem: Subproblem,
        predecessors: &[Vec<usize>],
        room: Room,
    ) -> Outcome {
        let (system, question, mut proof) = (self.system, problem.question, Proof::default());
        proof.steps.extend(knowledge_propagation::apply(predecessors, &mut problem));
        if problem.is_solved() {
            return Ok(proof);
        }
        proof.steps.extend(usable_rules::apply(system, &mut problem));
        proof.steps.extend(probability_removal::apply(system, &mut problem));
        // If the ADPs have become pairs, they need a graph of their own.
        if problem.question == question {
            let Some((step, bound)) = self.order(&mut problem) else {
                return Ok(proof.then(self.last_resorts(problem, room)?));
            };
            proof.push(step, bound);
            if !problem.is_solved() {
                proof.steps.extend(knowledge_propagation::apply(predecessors, &mut problem));
            }
        }
        Ok(proof.then(self.split(problem, room)?))
    }

    /// Bounds some ADPs by an ordering.
    fn order(&mut self, problem: &mut Subproblem) -> Option<(Step, Bound)> {
        if problem.question != Question::Cost
            && let Some(step) = subterm_criterion::apply(problem)
        {
            return Some((step, Bound::CONSTANT));
        }
        let found = self.orderings.reduction_pair(self.system, problem, self.round)?;
        problem.mark_bounded(&found.strict);
        Some((found.step, found.bound))
    }

    /// Transforms the ADPs or, if any finite bound will do, asks for certain termination.
    fn last_resorts(&mut self, problem: Subproblem, room: Room) -> Outcome {
        if self.system.is_full() {
            return Err(problem);
        }
        if let Some(transformations) = room.transformations.checked_sub(1) {
            let mut transformed = problem.clone();
            let steps = transform(self.system, &mut transformed);
            if !steps.is_empty()
                && let Ok(rest) = self.split(transformed, Room { transformations, ..room })
            {
                return Ok(Proof { steps, bound: Bound::CONSTANT }.then(rest));
            }
        }
        let is_first_try =
            room.transformations == self.round.transformations && !self.round.is_quick();
        if is_first_try && problem.question == Question::Cost && self.round.limit == Bound::Finite {
            let mut pairs = problem.clone();
            let steps = vec![certain_termination::apply(self.system, &mut pairs)];
            if let Ok(rest) = self.split(pairs, Room { transformations: 1, ..room }) {
                return Ok(Proof { steps, bound: Bound::Finite }.then(rest));
            }
        }
        Err(problem)
    }
}

/// Narrows each ADP as far as is certain, instantiates it, and narrows the instances.
fn transform(system: &System, problem: &mut Subproblem) -> Vec<Step> {
    let mut steps = Vec::new();
    let narrow = |problem: &mut Subproblem, steps: &mut Vec<Step>, number: usize| {
        let next = || {
            (problem.adps.len() < MOST_ADPS).then(|| narrowing::apply(system, problem, number))?
        };
        steps.extend(std::iter::from_fn(next).take(NARROWINGS_PER_ADP));
    };
    for number in 0..problem.adps.len() {
        narrow(problem, &mut steps, number);
        let (first, adp) = (problem.adps.len(), &problem.adps[number]);
        let is_small = adp.calls.len() <= 12 && adp.calls.iter().all(|call| call.term.size() <= 60);
        if first < MOST_ADPS && is_small && (adp.state != State::Free || adp.calls.len() > 1) {
            steps.extend(rule_overlap_instantiation::apply(system, problem, number));
            (first..problem.adps.len()).for_each(|instance| narrow(problem, &mut steps, instance));
        }
    }
    steps
}
