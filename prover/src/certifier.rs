//! Turns what the search finds into certificates, and lets only those pass that the checker accepts.

use std::sync::mpsc::Sender;

use surely_check::Trace;
use surely_schema::{Answer, Certificate, Goal, Lower, Upper};
use surely_schema::{limits::FaultKind, proof::Step};

use crate::lower_bound::{Evidence, Found};
use crate::rewriting::{Subproblem, System};
use crate::strategy::{Listener, Proof};
use crate::subject::Subject;

/// A certificate that the checker has accepted, in the form in which it read it.
pub struct Certified {
    pub certificate: Certificate,
    pub json: String,
    pub trace: Trace,
}

/// The subproblem at which a round stopped, and the system that its steps had led to.
pub struct Stuck {
    pub system: System,
    pub problem: Subproblem,
}

/// News from the search.
pub enum Event {
    Certified(Box<Certified>),
    Stuck(Box<Stuck>),
    /// A proof was past a limit of the checker.
    TooLarge,
}

/// Passes on what the checker accepts.
pub struct Certifier<'a> {
    subject: &'a Subject,
    events: Sender<Event>,
    /// The two sides so far. Each new certificate has the other side too.
    lower: Option<Found>,
    upper: Option<(Upper, Vec<Step>)>,
}

impl<'a> Certifier<'a> {
    pub fn new(subject: &'a Subject, events: Sender<Event>) -> Self {
        Self { subject, events, lower: None, upper: None }
    }

    fn offer_upper(&mut self, upper: Upper, steps: Vec<Step>) -> bool {
        let upper = Some((upper, steps));
        let holds = self.submit(self.lower.clone(), upper.clone());
        if holds {
            self.upper = upper;
        }
        holds
    }

    fn submit(&self, lower: Option<Found>, upper: Option<(Upper, Vec<Step>)>) -> bool {
        let (upper, steps) = upper.unzip();
        let claim = Answer { lower: lower.as_ref().map(|found| found.lower), upper };
        let mut certificate = self.subject.certificate(claim, steps.unwrap_or_default());
        match lower.map(|found| found.evidence) {
            Some(Evidence::Disproof(disproof)) => certificate.disproof = Some(disproof),
            Some(Evidence::LowerBound(bound)) => certificate.lower_bound = Some(bound),
            None => {}
        }
        match certify(certificate.in_oldest_version()) {
            Ok(certified) => {
                return self.events.send(Event::Certified(Box::new(certified))).is_ok();
            }
            Err(Fault { kind: FaultKind::TooLarge, reason }) => {
                eprintln!("warning: a proof of {claim} is too large for the checker: {reason}");
                let _ = self.events.send(Event::TooLarge);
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
        let is_about_cost = self.subject.setting.goal == Goal::Complexity;
        let upper = if is_about_cost { Upper::Bound(proof.bound) } else { Upper::Sast };
        self.offer_upper(upper, proof.steps)
    }

    fn terminates_almost_surely(&mut self, steps: Vec<Step>) -> bool {
        self.offer_upper(Upper::Ast, steps)
    }

    fn bounded_below(&mut self, mut found: Found) -> bool {
        if self.subject.setting.goal == Goal::Complexity && found.lower.is_disproof() {
            found.lower = Lower::Infinite;
        }
        let holds = self.submit(Some(found.clone()), self.upper.clone());
        if holds {
            self.lower = Some(found);
        }
        holds
    }

    fn stuck(&mut self, system: &System, open: &Subproblem) {
        let stuck = Stuck { system: system.clone(), problem: open.clone() };
        // The receiver is gone only after the deadline.
        let _ = self.events.send(Event::Stuck(Box::new(stuck)));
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
