//! Turns what the search finds into certificates, and lets only those pass that the checker accepts.

use std::sync::mpsc::Sender;

use surely_check::Trace;
use surely_schema::{Answer, Certificate, Goal, Lower, Problem, Setting, Upper};
use surely_schema::{disproof::Disproof, limits::FaultKind, proof::Step};

use crate::rewriting::{Subproblem, System};
use crate::strategy::{Listener, Proof};
use crate::{disproof, present};

/// A certificate that the checker has accepted, in the form in which it read it.
pub struct Certified {
    pub certificate: Certificate,
    pub json: String,
    pub trace: Trace,
}

/// News from the search.
pub enum Event {
    Certified(Box<Certified>),
    Open(Vec<String>),
}

/// Passes on what the checker accepts.
pub struct Certifier<'a> {
    problem: &'a Problem,
    setting: Setting,
    events: Sender<Event>,
    /// The disproof so far, which a later proof of AST joins.
    lower: Option<(Lower, Disproof)>,
}

impl<'a> Certifier<'a> {
    pub fn new(problem: &'a Problem, setting: Setting, events: Sender<Event>) -> Self {
        Self { problem, setting, events, lower: None }
    }

    fn submit(&self, upper: Option<Upper>, steps: Vec<Step>) -> bool {
        let (lower, disproof) = self.lower.clone().unzip();
        let claim = Answer { lower, upper };
        let mut certificate = Certificate::new(self.problem.clone(), self.setting, claim, steps);
        certificate.disproof = disproof;
        match certify(certificate) {
            Ok(certified) => {
                return self.events.send(Event::Certified(Box::new(certified))).is_ok();
            }
            Err(Fault { kind: FaultKind::TooLarge, reason }) => {
                eprintln!("warning: a proof of {claim} is too large for the checker: {reason}");
            }
            Err(Fault { kind: FaultKind::Invalid, reason }) => {
                eprintln!("bug: the checker rejects the prover's proof of {claim}: {reason}")
            }
        }
        false
    }
}

impl Listener for Certifier<'_> {
    fn bounded(&mut self, proof: Proof) -> bool {
        let is_about_cost = self.setting.goal == Goal::Complexity;
        self.submit(
            Some(if is_about_cost { Upper::Bound(proof.bound) } else { Upper::Sast }),
            proof.steps,
        )
    }

    fn terminates_almost_surely(&mut self, steps: Vec<Step>) -> bool {
        self.submit(Some(Upper::Ast), steps)
    }

    fn refuted(&mut self, found: disproof::Found) -> bool {
        let is_about_cost = self.setting.goal == Goal::Complexity;
        self.lower =
            Some((if is_about_cost { Lower::Infinite } else { found.lower }, found.disproof));
        let holds = self.submit(None, vec![]);
        self.lower.take_if(|_| !holds);
        holds
    }

    fn stuck(&mut self, system: &System, open: &Subproblem) {
        // The receiver is gone only after the deadline.
        let _ = self.events.send(Event::Open(present::open_adps(system, open)));
    }
}

/// Why a proof did not pass.
struct Fault {
    kind: FaultKind,
    reason: String,
}

/// Checks the very bytes that a user will get.
fn certify(draft: Certificate) -> Result<Certified, Fault> {
    let json = draft.to_json();
    drop(draft);
    let certificate = Certificate::from_json(json.as_bytes())
        .map_err(|reason| Fault { kind: FaultKind::of(&reason), reason })?;
    let trace = surely_check::explain(&certificate)
        .map_err(|rejection| Fault { kind: rejection.kind(), reason: rejection.to_string() })?;
    Ok(Certified { certificate, json, trace })
}
