//! Walks a proof, and tests what each step asserts against the interpreter.
//!
//! A step's side conditions are never checked: the oracle derives the next state as the docs say,
//! and looks for a run that contradicts the step. Each proof rule has a file of its name.

mod canonical_adps;
mod certain_termination;
mod coin_removal;
mod consistency;
mod dependency_graph;
mod dependency_pairs;
mod direct_interpretation;
mod disproof;
mod eager_data;
mod growth;
mod inlining;
mod knowledge_propagation;
mod lower_bound;
mod narrowing;
mod probability_removal;
mod reachability;
mod reduction_pair;
mod results;
mod rule_overlap_instantiation;
mod rule_removal;
mod same_counts;
mod subterm_criterion;
mod to_basic;
mod to_innermost;
mod usable_rules;

use serde_json::Value;

pub use self::consistency::compare;
use crate::claim::{Claim, Upper};
use crate::json::{expect_only, list};
use crate::subproblem::Subproblem;
use crate::system::System;
use crate::tally::Tally;

/// `docs/oracle.md` states each of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    Solved,
    Growth,
    DeadRule,
    Innermost,
    Follows,
    Decoding,
    Redex,
    Inlined,
    Gap,
    Decrease,
    Bound,
    Result,
    Least,
    Joint,
    Usable,
    Edge,
    Unreached,
    Predecessor,
    SameCount,
    Certain,
    Question,
    Drop,
    Subterm,
    SameChains,
    Ends,
    Start,
    Replay,
    Weight,
    Increment,
    Gain,
    Survives,
    Cost,
    Reached,
    Ceiling,
    Rate,
    Consistent,
}

#[derive(Debug)]
pub struct Violation {
    pub property: Property,
    pub witness: String,
}

type Verdict<T = ()> = Result<T, Violation>;

impl Property {
    fn violated(self, witness: String) -> Violation {
        Violation { property: self, witness }
    }

    fn require(self, holds: bool, witness: impl FnOnce() -> String) -> Verdict {
        if holds { Ok(()) } else { Err(self.violated(witness())) }
    }
}

enum State {
    System(System),
    Subproblem(Subproblem),
}

struct Examiner<'a> {
    /// What the proof must show.
    upper: Upper,
    /// A step is noted only if it met a case that could have contradicted it.
    tally: &'a mut Tally,
}

/// Panics on a claim, a step or a field that the oracle does not know.
pub fn examine(certificate: &Value, tally: &mut Tally) -> Verdict {
    let fields =
        ["format", "version", "problem", "setting", "claim", "proof", "disproof", "lower_bound"];
    // A positive cost counts as 1 in every claim but a number.
    expect_only(certificate, &[&fields[..], &["costs", "entries"]].concat());
    let (claim, system) = (Claim::of(certificate), System::of(certificate));
    if let Some(lower) = claim.lower {
        match certificate.get("lower_bound") {
            Some(given) => lower_bound::examine(system.clone(), lower, given, tally)?,
            None => disproof::examine(system.clone(), lower, &certificate["disproof"], tally)?,
        }
    }
    let Some(upper) = claim.upper else { return Ok(()) };
    Examiner { upper, tally }.proof(State::System(system), &certificate["proof"])
}

impl Examiner<'_> {
    fn proof(&mut self, mut state: State, steps: &Value) -> Verdict {
        for step in list(steps) {
            let (name, fields) = step.as_object().and_then(|s| s.iter().next()).expect("a step");
            if let ("dependency-pairs", State::System(system)) = (name.as_str(), &state) {
                expect_only(fields, &[]);
                return self.dependency_pairs(system.clone());
            }
            state = self.step(state, name, fields).map_err(|Violation { property, witness }| {
                property.violated(format!("{name}: {witness}"))
            })?;
        }
        let open = match state {
            State::System(system) => system.counted().contains(&true),
            State::Subproblem(left) => left.counted().next().is_some(),
        };
        Property::Solved.require(!open, || "the proof ends with something counted".into())
    }

    fn step(&mut self, state: State, name: &str, fields: &Value) -> Verdict<State> {
        let only = |known: &[&str]| {
            expect_only(fields, known);
            fields
        };
        Ok(match state {
            State::System(system) if name == "canonical-adps" => {
                only(&[]);
                State::Subproblem(self.canonical_adps(system)?)
            }
            State::System(system) => State::System(match name {
                "reachability" => self.reachability(system, only(&["dead", "flows"]))?,
                "to-innermost" => self.move_to_innermost(system, only(&["active", "choosing"]))?,
                "eager-data" => self.eager_data(system, only(&["control"]))?,
                "coin-removal" => {
                    only(&[]);
                    self.coin_removal(system)?
                }
                "to-basic" => self.move_to_basic(system, only(&["names"]))?,
                "inlining" => self.inlining(system, only(&["rule", "branch", "position"]))?,
                "direct-interpretation" => {
                    self.direct_interpretation(system, only(&["interpretation"]))?
                }
                "rule-removal" => self.rule_removal(system, only(&["interpretation", "strict"]))?,
                _ => panic!("the oracle does not know the step `{name}` on a system"),
            }),
            State::Subproblem(old) => State::Subproblem(match name {
                "usable-rules" => self.usable_rules(old, only(&["usable"]))?,
                "dependency-graph" => {
                    self.dependency_graph(old, only(&["edges", "groups", "leaves"]))?
                }
                "reduction-pair" => {
                    self.reduction_pair(old, only(&["interpretation", "strict"]))?
                }
                "knowledge-propagation" => {
                    self.knowledge_propagation(old, &only(&["adps"])["adps"])?
                }
                "rule-overlap-instantiation" => self.rule_overlap_instantiation(
                    old,
                    only(&["adp", "instances", "captured", "capped"]),
                )?,
                "probability-removal" => {
                    only(&[]);
                    self.probability_removal(old)?
                }
                "certain-termination" => {
                    only(&[]);
                    self.certain_termination(old)?
                }
                "subterm-criterion" => {
                    self.subterm_criterion(old, only(&["projection", "strict"]))?
                }
                "narrowing" => self.narrowing(old, only(&["adp", "call", "position"]))?,
                _ => panic!("the oracle does not know the step `{name}` on a subproblem"),
            }),
        })
    }
}
