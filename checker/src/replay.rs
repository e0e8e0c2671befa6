//! Walks through a proof, hands each step to its rule, and adds the place to a failure.

use surely_schema::{Bound, proof::Step};

use crate::polynomial::cost;
use crate::rewriting::adp::{Question, State, Subproblem};
use crate::rewriting::system::System;
use crate::rules::{self, dependency_graph::Graph};
use crate::trace::{Entry, Trace};
use crate::verdict::{Check, Rejection};

/// The state of a replay.
pub struct Replay<'a> {
    pub system: System<'a>,
    /// The largest bound of any step so far.
    pub bound: Bound,
    /// What is asked of the system.
    pub question: Question,
    pub trace: Option<&'a mut Trace>,
}

impl Replay<'_> {
    /// Checks that `steps` solve a subproblem or, without one, the system.
    pub fn solve(
        &mut self,
        mut problem: Option<Subproblem>,
        steps: &[Step],
        path: &str,
    ) -> Result<(), Rejection> {
        for (number, step) in steps.iter().enumerate() {
            let path = format!("{path}[{number}]");
            let here = || Rejection::at(&path, step.name());
            self.system.work.spend(path.len(), "proof depth").map_err(here())?;
            let entry = self.entry(problem.as_ref());
            let bound = match &mut problem {
                Some(problem) => self.adp_step(problem, step),
                None => self.system_step(&mut problem, step),
            };
            let bound = bound.map_err(here())?;
            self.bound = self.bound.max(bound);
            if let (Some(trace), Some(entry)) = (&mut self.trace, entry) {
                let (log, facts) = (&self.system.log, self.system.log.facts.take());
                trace.entries.extend(log.fits(0).then_some(Entry { facts, bound, ..entry }));
            }
            if let (Step::DependencyGraph { edges, groups, leaves }, Some(problem)) =
                (step, &mut problem)
            {
                let graph = Graph::check(&self.system, problem, edges).map_err(here())?;
                for (number, group) in groups.iter().enumerate() {
                    let part =
                        graph.split_off(&self.system, problem, &group.adps).map_err(here())?;
                    let path = format!("{path}.groups[{number}].proof");
                    self.solve(Some(part), &group.proof, &path)?;
                }
                graph.finish(&self.system, problem, leaves).map_err(here())?;
            }
        }
        self.solved(problem.as_ref()).map_err(Rejection::at(path, "end of proof"))
    }

    fn system_step(&mut self, next: &mut Option<Subproblem>, step: &Step) -> Check<Bound> {
        let system = &mut self.system;
        system.pay_for_pass()?;
        match step {
            Step::Reachability { dead, flows } => rules::reachability::check(system, dead, flows)?,
            Step::ToInnermost { active, choosing } => {
                rules::to_innermost::check(system, active, choosing)?;
            }
            Step::EagerData { control } => {
                return rules::eager_data::check(system, self.question, control);
            }
            Step::ToBasic { names } => rules::to_basic::check(system, names)?,
            Step::Inlining { rule, branch, position } => {
                rules::inlining::check(system, (*rule, *branch), position)?;
            }
            Step::DirectInterpretation { interpretation } => {
                return rules::direct_interpretation::check(system, interpretation);
            }
            Step::RuleRemoval { interpretation, strict } => {
                rules::rule_removal::check(system, self.question, interpretation, strict)?;
            }
            Step::CoinRemoval {} => {
                rules::coin_removal::check(system)?;
                self.question = Question::AlmostSure;
                return Ok(Bound::Finite);
            }
            Step::CanonicalAdps {} => {
                *next = Some(rules::canonical_adps::check(system, self.question)?);
                return Ok(rules::canonical_adps::calls_at_start(system));
            }
            Step::DependencyPairs {} => {
                *next = Some(rules::dependency_pairs::check(system, self.question)?);
            }
            _ => return Err("the rule applies to ADPs, so canonical-adps must come first".into()),
        }
        Ok(Bound::CONSTANT)
    }

    fn adp_step(&self, problem: &mut Subproblem, step: &Step) -> Check<Bound> {
        let system = &self.system;
        problem.pay_for_pass(system)?;
        let applies = !system.is_full() || rules::dependency_pairs::admits(step);
        require!(applies, "the step relies on innermost rewriting");
        match step {
            Step::UsableRules { usable } => rules::usable_rules::check(system, problem, usable)?,
            // Its groups have proofs of their own, so `solve` checks it.
            Step::DependencyGraph { .. } => {}
            Step::ReductionPair { interpretation, strict } => {
                return rules::reduction_pair::check(system, problem, interpretation, strict);
            }
            Step::KnowledgePropagation { adps } => {
                rules::knowledge_propagation::check(system, problem, adps)?;
            }
            Step::RuleOverlapInstantiation { adp, instances, captured, capped } => {
                let calls = (&captured[..], *capped);
                rules::rule_overlap_instantiation::check(system, problem, *adp, instances, calls)?;
            }
            Step::CertainTermination {} => {
                return rules::certain_termination::check(system, problem);
            }
            Step::SubtermCriterion { projection, strict } => {
                rules::subterm_criterion::check(system, problem, projection, strict)?;
            }
            Step::ProbabilityRemoval {} => rules::probability_removal::check(system, problem)?,
            Step::Narrowing { adp, call, position } => {
                rules::narrowing::check(system, problem, (*adp, *call), position)?;
            }
            _ => return Err("the rule applies to a rewrite system, not to ADPs".into()),
        }
        Ok(Bound::CONSTANT)
    }

    fn solved(&self, problem: Option<&Subproblem>) -> Check {
        let system = &self.system;
        let open = match problem {
            Some(problem) => {
                let mut counted = problem.adps.iter().filter(|adp| adp.state == State::Counted);
                counted.next().map(|adp| adp.show(&system.rules, &system.symbols))
            }
            None => system.rules.iter().find(|rule| !rule.free).map(|rule| system.show_rule(rule)),
        };
        open.map_or(Ok(()), |open| Err(format!("{open} is still counted")))
    }

    /// What a step applies to, if the trace has room for it.
    fn entry(&self, problem: Option<&Subproblem>) -> Option<Entry> {
        let rules = if problem.is_none() { &self.system.rules[..] } else { &[] };
        let bytes = rules.iter().flat_map(|rule| &rule.branches).map(|(p, _)| 256 + cost(p));
        self.system.log.fits(bytes.sum()).then(|| {
            let adps = problem.map_or(vec![], |problem| problem.adps.clone());
            Entry { rules: rules.to_vec(), adps, facts: vec![], bound: Bound::CONSTANT }
        })
    }
}
