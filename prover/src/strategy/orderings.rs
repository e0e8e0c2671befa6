//! Tries interpretations on a subproblem, and remembers the outcome for later rounds.

use std::{env, sync::LazyLock, time::Instant};

use rustc_hash::FxHashMap;
use surely_schema::Bound;

use super::Round;
use super::techniques::{DIRECT, QUICK, SLOW, WITHOUT_SHAPES};
use crate::ordering::{Models, Scope, Technique};
use crate::processors::reduction_pair::Found;
use crate::processors::{direct_interpretation, reduction_pair};
use crate::rewriting::{Question, Subproblem, System};

/// Whether to log each attempt, with its microseconds, on standard error.
static TRACING: LazyLock<bool> = LazyLock::new(|| env::var_os("SURELY_TRACE").is_some());

/// The outcome of each attempt so far on the subproblems of one system.
#[derive(Default)]
pub struct Orderings {
    known: FxHashMap<Subproblem, FxHashMap<(Technique, u32), Option<Found>>>,
    models: Models,
}

/// Which kind of step an interpretation is for.
#[derive(Clone, Copy)]
enum Purpose {
    ReductionPair,
    Direct,
}

impl Orderings {
    /// The first reduction pair within the round's limit.
    pub fn reduction_pair(
        &mut self,
        system: &System,
        problem: &Subproblem,
        round: &Round,
    ) -> Option<Found> {
        let scope = Scope::new(system, problem);
        if system.is_full() {
            return self.first(&scope, WITHOUT_SHAPES, Purpose::ReductionPair, round);
        }
        let quick =
            QUICK.chunks(1).find_map(|one| self.first(&scope, one, Purpose::ReductionPair, round));
        if quick.is_some() || round.is_quick() {
            return quick;
        }
        let mut slow = SLOW.to_vec();
        slow.retain(|technique| !round.only_guards || matches!(technique, Technique::Guarded(_)));
        self.first(&scope, &slow, Purpose::ReductionPair, round)
    }

    /// The first direct interpretation within the round's limit.
    pub fn direct(&mut self, system: &System, question: Question, round: &Round) -> Option<Found> {
        let rules = Subproblem {
            adps: vec![],
            usable: (0..system.rules.len()).collect(),
            tuples: false,
            question,
        };
        let techniques = if round.is_quick() { &DIRECT[..1] } else { DIRECT };
        self.first(&Scope::new(system, &rules), techniques, Purpose::Direct, round)
    }

    fn first(
        &mut self,
        scope: &Scope,
        techniques: &[Technique],
        purpose: Purpose,
        round: &Round,
    ) -> Option<Found> {
        let known = self.known.entry(scope.problem.clone()).or_default();
        let level = round.effort.max(1);
        let key = |technique| (technique, level);
        let is_good = |found: &&Found| found.bound <= round.limit;
        // Each call of an arbitrary start term adds a degree.
        let extra = u32::from(scope.starts_anywhere() && !scope.problem.adps.is_empty());
        let in_reach = |technique: &Technique| match (technique.aim(), round.limit) {
            (Bound::Polynomial(aim @ 1..), Bound::Polynomial(limit)) => aim + extra <= limit,
            (aim, limit) => aim <= limit,
        };
        let techniques: Vec<Technique> = techniques.iter().copied().filter(in_reach).collect();
        let results = round.budget.race(&techniques, |&technique, budget| {
            let fresh = || {
                let started = Instant::now();
                let effort = 1 << (2 * (level - 1));
                let found = match purpose {
                    Purpose::ReductionPair => {
                        reduction_pair::find(scope, technique, &self.models, effort, budget)
                    }
                    Purpose::Direct => {
                        direct_interpretation::find(scope, technique, effort, budget)
                    }
                };
                if *TRACING {
                    let (adps, bound) =
                        (scope.problem.adps.len(), found.as_ref().map(|found| found.bound));
                    eprintln!(
                        "{}\t{adps} ADPs\t{technique:?}\t{bound:?}",
                        started.elapsed().as_micros()
                    );
                }
                found
            };
            let found = known.get(&key(technique)).cloned().unwrap_or_else(fresh);
            (found.as_ref().filter(is_good).is_some(), found)
        });
        known.extend(techniques.into_iter().map(key).zip(results.iter().cloned()));
        results.last()?.as_ref().filter(is_good).cloned()
    }
}
