//! When a search has to stop, and how two cores share a list of attempts.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::{thread, time::Instant};

use serde::Serialize;
use surely_schema::limits::STACK_BYTES;

/// Why a search ended.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum End {
    /// It tried all that its effort allows, or found what was asked.
    #[default]
    Finished,
    Timeout,
    Memory,
    /// A signal asked the process to end.
    Interrupt,
    /// The search panicked, which is a bug.
    Crash,
}

/// Tells an attempt that its result is no longer wanted.
#[derive(Clone)]
pub struct Budget {
    deadline: Instant,
    /// The place of this attempt in its list, and the first place at which one has succeeded.
    race: Option<(usize, Arc<AtomicUsize>)>,
}

impl Budget {
    pub fn until(deadline: Instant) -> Self {
        Self { deadline, race: None }
    }

    pub fn is_over(&self) -> bool {
        self.race.as_ref().is_some_and(|(place, winner)| winner.load(Relaxed) < *place)
            || Instant::now() >= self.deadline
    }

    /// Runs attempts on two threads, and returns the results up to the first success in the order
    /// of the list. Later attempts are cut off and dropped, so timing does not affect the result.
    /// `run` says whether an attempt is a success, and what it found.
    pub fn race<A: Sync, T: Send>(
        &self,
        attempts: &[A],
        run: impl Fn(&A, &Budget) -> (bool, Option<T>) + Sync,
    ) -> Vec<Option<T>> {
        let (next, winner) = (AtomicUsize::new(0), Arc::new(AtomicUsize::new(usize::MAX)));
        let results = Mutex::new(Vec::from_iter(attempts.iter().map(|_| None)));
        let work = || {
            loop {
                let place = next.fetch_add(1, Relaxed);
                let budget = Self { deadline: self.deadline, race: Some((place, winner.clone())) };
                let Some(attempt) = attempts.get(place).filter(|_| !budget.is_over()) else {
                    break;
                };
                let (success, found) = run(attempt, &budget);
                if success {
                    winner.fetch_min(place, Relaxed);
                }
                results.lock().unwrap_or_else(PoisonError::into_inner)[place] = found;
            }
        };
        thread::scope(|scope| {
            if attempts.len() > 1 {
                // If no second thread is to be had, the first does all the work.
                let _ = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
            }
            work();
        });
        let mut results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
        results.truncate(winner.load(Relaxed).saturating_add(1));
        results
    }
}
