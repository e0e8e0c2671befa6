//! Short searches for an upper bound, on questions near the user's own.

use surely_schema::Upper;

use crate::budget::End;
use crate::session::{self, Outcome, Request};
use crate::subject::Subject;

/// How hard a probe searches. It never has more effort than the user gave.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// Effort 0.
    Quick,
    /// Effort 1, without instantiation and narrowing.
    Thorough,
}

pub struct Prober<'a> {
    request: &'a Request,
    is_enabled: bool,
    pub is_cut_short: bool,
}

impl<'a> Prober<'a> {
    /// The probes share the deadline and the memory limit of the request.
    pub fn new(request: &'a Request, is_enabled: bool) -> Self {
        Self { request, is_enabled, is_cut_short: false }
    }

    /// What a search found that ran to its end. It stops at a proof of `enough`. After one that
    /// did not end, there are no more.
    pub fn run(
        &mut self,
        subject: Subject,
        enough: Option<Upper>,
        depth: Depth,
    ) -> Option<Outcome> {
        if !self.is_enabled || self.is_cut_short {
            return None;
        }
        let effort = self.request.effort.min(u32::from(depth == Depth::Thorough));
        let request = Request { subject, require: enough, tight: false, effort, ..*self.request };
        let outcome = session::probe(request).ok().filter(|outcome| outcome.end == End::Finished);
        self.is_cut_short = outcome.is_none();
        outcome
    }
}
