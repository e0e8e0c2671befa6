//! `dependency-graph`: one group for each cycle with all that reaches it. What reaches no cycle
//! is a leaf.

use rustc_hash::FxHashMap;
use surely_schema::Start;

use super::knowledge_propagation;
use crate::graph::{components, explore, reverse};
use crate::rewriting::{Adp, Estimate, Index, Question, State, Subproblem, System, Term};

/// The estimated graph of a subproblem.
pub struct Graph {
    /// For each call of each ADP, the ADPs that may rewrite it.
    pub edges: Vec<Vec<Vec<usize>>>,
    /// Without the edges from ADPs that no start term reaches.
    successors: Vec<Vec<usize>>,
    pub predecessors: Vec<Vec<usize>>,
    unreachable: Vec<usize>,
}

/// How a subproblem falls apart.
pub struct Split {
    /// The ADPs of each group, and its subproblem once all earlier groups are solved.
    pub groups: Vec<(Vec<usize>, Subproblem)>,
    pub leaves: Vec<usize>,
}

/// How many edges the graph may have, found without looking at each.
pub fn most_edges(system: &System, problem: &Subproblem) -> usize {
    let index = Index::new(problem.adps.iter().map(|adp| &adp.lhs));
    let mut capped = FxHashMap::default();
    let calls = problem.adps.iter().flat_map(|adp| &adp.calls);
    let targets = calls.map(|call| {
        index.count_candidates(&call.term.map(|below| without_calls(system, below, &mut capped)))
    });
    targets.sum()
}

/// The term with a hole for each call.
fn without_calls(system: &System, term: &Term, known: &mut FxHashMap<Term, Term>) -> Term {
    if system.is_call(term) {
        return Term::hole();
    }
    if let Some(capped) = known.get(term) {
        return capped.clone();
    }
    let capped = term.map(|below| without_calls(system, below, known));
    known.insert(term.clone(), capped.clone());
    capped
}

impl Graph {
    pub fn new(system: &System, problem: &Subproblem) -> Self {
        let adps = &problem.adps;
        let index = Index::new(adps.iter().map(|adp| &adp.lhs));
        let edges = adps.iter().map(|adp| {
            let mut estimate = Estimate::new(system, problem, &adp.lhs);
            let targets = adp.calls.iter().map(|call| {
                let capped = estimate.cap_arguments(&call.term);
                let mut targets = index.candidates(&capped);
                targets.retain(|&to| estimate.overlap(&capped, &adps[to].lhs).is_some());
                targets
            });
            targets.collect::<Vec<_>>()
        });
        let edges: Vec<_> = edges.collect();
        let mut successors: Vec<_> = edges.iter().map(|calls| calls.concat()).collect();
        let starts =
            |&n: &usize| problem.question != Question::Cost || system.is_start(&adps[n].lhs);
        let mut reached = vec![false; adps.len()];
        explore(&successors, (0..adps.len()).filter(starts), &mut reached);
        for (targets, &reached) in successors.iter_mut().zip(&reached) {
            if !reached {
                targets.clear();
            }
            targets.sort_unstable();
            targets.dedup();
        }
        let unreachable = (0..adps.len()).filter(|&n| !reached[n]).collect();
        Self { edges, predecessors: reverse(&successors), successors, unreachable }
    }

    pub fn split(&self, system: &System, problem: &Subproblem) -> Split {
        let mut rest = problem.clone();
        rest.mark_bounded(&self.unreachable);
        let groups = match problem.question {
            Question::Cost => self.groups_for_cost(system, &rest),
            Question::AlmostSure | Question::Certain => self.groups_for_chains(&rest),
        };
        let groups = groups.into_iter().map(|members| {
            let part = self.restrict(&rest, &members);
            let counted = members.iter().filter(|&&n| rest.adps[n].state == State::Counted);
            rest.mark_bounded(&counted.copied().collect::<Vec<_>>());
            (members, part)
        });
        let groups = groups.collect();
        Split { groups, leaves: knowledge_propagation::propagate(&self.predecessors, &mut rest) }
    }

    fn groups_for_cost(&self, system: &System, problem: &Subproblem) -> Vec<Vec<usize>> {
        let hard = self.hard_components(problem);
        // From arbitrary start terms each interpretation covers all rules, so one group is cheapest.
        if system.setting.start == Start::All {
            return self.merged_prefixes(system, &hard);
        }
        self.prefixes(&hard).unwrap_or_else(|| self.merged_prefixes(system, &hard))
    }

    /// Each cycle of counted ADPs alone, callers first. What lies before one is a group that
    /// knowledge propagation solves.
    fn groups_for_chains(&self, problem: &Subproblem) -> Vec<Vec<usize>> {
        let is_counted = |n: &usize| problem.adps[*n].state == State::Counted;
        let counted = self
            .predecessors
            .iter()
            .map(|before| Vec::from_iter(before.iter().copied().filter(is_counted)));
        let (before, mut groups, mut taken) =
            (Vec::from_iter(counted), Vec::new(), vec![false; self.edges.len()]);
        for cycle in
            components(&before).into_iter().filter(|c| c.len() > 1 || before[c[0]].contains(&c[0]))
        {
            cycle.iter().for_each(|&n| taken[n] = true);
            let between =
                explore(&before, cycle.iter().flat_map(|&n| before[n].iter().copied()), &mut taken);
            if !between.is_empty() {
                groups.push(between);
            }
            groups.push(cycle);
        }
        groups
    }

    /// The components that stay counted even if those before them are solved, callers first.
    fn hard_components(&self, problem: &Subproblem) -> Vec<Vec<usize>> {
        let mut states: Vec<State> = problem.adps.iter().map(|adp| adp.state).collect();
        let mut hard = Vec::new();
        for component in components(&self.predecessors) {
            let mut before = component.iter().flat_map(|&n| &self.predecessors[n]);
            let follows = before.all(|&from| states[from] == State::Bounded);
            if !follows && component.iter().any(|&n| states[n] == State::Counted) {
                hard.push(component.clone());
            }
            for number in component {
                if follows || states[number] == State::Counted {
                    states[number] = State::Bounded;
                }
            }
        }
        hard
    }

    /// Each component with all that reaches it, unless that repeats too much of the problem.
    fn prefixes(&self, hard: &[Vec<usize>]) -> Option<Vec<Vec<usize>>> {
        let (mut room, mut taken) = (1_000 + 2 * self.edges.len(), vec![false; self.edges.len()]);
        let mut prefixes = Vec::new();
        for component in hard {
            let prefix = explore(&self.predecessors, component.iter().copied(), &mut taken);
            prefix.iter().for_each(|&n| taken[n] = false);
            room = room.checked_sub(prefix.iter().map(|&n| self.edges[n].len().max(1)).sum())?;
            prefixes.push(prefix);
        }
        Some(prefixes)
    }

    /// The union of the prefixes: whole from arbitrary start terms, else in its connected parts.
    fn merged_prefixes(&self, system: &System, hard: &[Vec<usize>]) -> Vec<Vec<usize>> {
        let mut inside = vec![false; self.edges.len()];
        let all = explore(&self.predecessors, hard.concat(), &mut inside);
        let mut outside: Vec<bool> = inside.iter().map(|inside| !inside).collect();
        let both =
            self.successors.iter().zip(&self.predecessors).map(|(a, b)| [&a[..], b].concat());
        let both: Vec<_> = both.collect();
        let mut parts = match system.setting.start {
            Start::All => vec![all],
            Start::Basic => all.into_iter().map(|n| explore(&both, [n], &mut outside)).collect(),
        };
        parts.retain(|part| !part.is_empty());
        parts
    }

    fn restrict(&self, problem: &Subproblem, members: &[usize]) -> Subproblem {
        let adps = members.iter().map(|&number| {
            let adp = &problem.adps[number];
            let inside =
                |targets: &[usize]| targets.iter().any(|to| members.binary_search(to).is_ok());
            let kept = adp.calls.iter().zip(&self.edges[number]).filter(|(_, to)| inside(to));
            Adp {
                calls: kept.map(|(call, _)| call.clone()).collect(),
                lhs: adp.lhs.clone(),
                ..*adp
            }
        });
        Subproblem { adps: adps.collect(), usable: problem.usable.clone(), ..*problem }
    }

    /// The predecessors within a group, in the group's numbering.
    pub fn predecessors_within(&self, members: &[usize]) -> Vec<Vec<usize>> {
        let local: FxHashMap<usize, usize> = members.iter().copied().zip(0..).collect();
        let before = |n: &usize| {
            self.predecessors[*n].iter().filter_map(|from| local.get(from).copied()).collect()
        };
        members.iter().map(before).collect()
    }
}
