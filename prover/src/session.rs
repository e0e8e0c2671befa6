//! Runs a search under a deadline, and keeps the best answer that the checker accepts.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use surely_schema::limits::STACK_BYTES;
use surely_schema::{Answer, Bound, Goal, Upper};

use crate::budget::{Budget, End};
use crate::certifier::{Certified, Certifier, Event, Stuck};
use crate::rewriting::{Question, System};
use crate::strategy::{self, Listener, Plan};
use crate::subject::Subject;
use crate::{interrupt, memory, output};

/// How often the memory and the signals are looked at.
const TICK: Duration = Duration::from_millis(20);

/// A question for the prover.
#[derive(Clone)]
pub struct Request {
    pub subject: Subject,
    /// Stops the search at the first proof that is this good.
    pub require: Option<Upper>,
    /// Whether to search for a finite lower bound too.
    pub tight: bool,
    pub effort: u32,
    pub deadline: Instant,
    /// The resident memory at which the search stops.
    pub mebibytes: u32,
}

/// What a search found.
#[derive(Default)]
pub struct Outcome {
    pub best: Option<Box<Certified>>,
    /// What stayed open, if the search got that far.
    pub stuck: Option<Box<Stuck>>,
    /// Whether the checker refused a proof for its size.
    pub had_too_large_proof: bool,
    pub end: End,
}

impl Outcome {
    pub fn answer(&self) -> Answer {
        self.best.as_ref().map_or(Answer::default(), |best| best.certificate.claim)
    }

    /// Keeps the latest, but what blocks a proof of termination says more than what blocks a bound.
    fn note(&mut self, stuck: Box<Stuck>) {
        let is_about_cost = |stuck: &Stuck| stuck.problem.question == Question::Cost;
        if !is_about_cost(&stuck) || self.stuck.as_deref().is_none_or(is_about_cost) {
            self.stuck = Some(stuck);
        }
    }
}

/// An order in which to try things.
type Strategy = fn(&System, &Plan, &mut dyn Listener);

/// Tells `on_proof` of each better proof, and returns by the deadline. The search's thread may still
/// be running then, so the caller should end the process.
pub fn run(request: Request, on_proof: impl FnMut(&Certified)) -> Result<Outcome, String> {
    watch(request, strategy::search, on_proof)
}

/// Like [`run`], with the short search of [`strategy::probe`].
pub fn probe(request: Request) -> Result<Outcome, String> {
    watch(request, strategy::probe, |_| {})
}

fn watch(
    request: Request,
    strategy: Strategy,
    mut on_proof: impl FnMut(&Certified),
) -> Result<Outcome, String> {
    let Request { deadline, mebibytes, .. } = request;
    let (sender, events) = mpsc::channel();
    let searcher = thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || search(&request, strategy, sender))
        .map_err(|error| format!("cannot start the search: {error}"))?;
    let mut outcome = Outcome::default();
    let mut take = |event| match event {
        Event::Certified(best) => {
            on_proof(&best);
            outcome.best = Some(best);
        }
        Event::Stuck(stuck) => outcome.note(stuck),
        Event::TooLarge => outcome.had_too_large_proof = true,
    };
    let end = loop {
        match events.recv_timeout(deadline.saturating_duration_since(Instant::now()).min(TICK)) {
            Ok(event) => take(event),
            Err(_) if Instant::now() >= deadline => break End::Timeout,
            Err(RecvTimeoutError::Disconnected) => {
                break searcher.join().map_or(End::Crash, |()| End::Finished);
            }
            Err(RecvTimeoutError::Timeout) if memory::exceeds(mebibytes) => {
                output::warn(&format!("the search stopped at the memory limit of {mebibytes} MiB"));
                break End::Memory;
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if interrupt::received().is_some() {
            output::warn("the search stopped at a signal");
            break End::Interrupt;
        }
    };
    events.try_iter().for_each(take);
    Ok(Outcome { end, ..outcome })
}

/// The deadline for a timeout that starts now.
pub fn deadline(timeout: Duration) -> Instant {
    Instant::now() + timeout.min(Duration::from_secs(u32::MAX.into()))
}

fn search(request: &Request, strategy: Strategy, events: Sender<Event>) {
    let enough = match (request.subject.setting.goal, request.require) {
        (Goal::Complexity, None) => Upper::Bound(Bound::CONSTANT),
        (Goal::Complexity, Some(required)) | (_, Some(required @ Upper::Ast)) => required,
        (Goal::Termination, _) => Upper::Sast,
    };
    let plan = Plan {
        enough,
        tight: request.tight,
        effort: request.effort,
        budget: Budget::until(request.deadline),
    };
    let system = System::new(&request.subject);
    strategy(&system, &plan, &mut Certifier::new(&request.subject, events));
}
