//! Flags that are worth another run.

use std::time::Duration;

use surely_schema::{Start, Upper};

use super::{Cause, Function};
use crate::rewriting::System;
use crate::session::Request;
use crate::strategy::HIGHEST_EFFORT;

/// A timeout is never advised below the default.
const LEAST_SECONDS: u64 = 60;

pub struct Advice {
    pub changes: Vec<Change>,
    /// What a certified search proved with these changes. Nothing, if they were not tried.
    pub proves: Option<Upper>,
}

/// A flag with its value.
#[derive(Clone, PartialEq, Eq)]
pub enum Change {
    Innermost,
    BasicStart,
    Termination,
    Entry(String),
    Effort(u32),
    TimeoutSeconds(u64),
    Mebibytes(u32),
}

/// The entry that covers the most rules among those that were proved.
pub fn entry(system: &System, functions: &[Function]) -> Option<Advice> {
    let proved = functions.iter().filter(|function| function.bound.is_some());
    let largest =
        proved.rev().max_by_key(|function| system.rules_below([function.symbol]).len())?;
    let mut changes = Vec::new();
    if system.setting.start == Start::All {
        changes.push(Change::BasicStart);
    }
    changes.push(Change::Entry(system.symbols[largest.symbol.index()].name.clone()));
    Some(Advice { changes, proves: largest.bound })
}

/// More of what ran out, if anything did.
pub fn more_resources(request: &Request, timeout: Duration, causes: &[Cause]) -> Option<Advice> {
    let change = match causes.first()? {
        Cause::Timeout => {
            Change::TimeoutSeconds(timeout.saturating_mul(4).as_secs().max(LEAST_SECONDS))
        }
        Cause::Memory => Change::Mebibytes(request.mebibytes.saturating_mul(2)),
        _ if effort_may_help(request.effort, causes) => Change::Effort(request.effort + 1),
        _ => return None,
    };
    Some(Advice { changes: vec![change], proves: None })
}

/// Effort 1 adds techniques. Each further level gives the same techniques more work, which can find
/// a decrease, but lifts no cap and makes no other rule apply.
fn effort_may_help(effort: u32, causes: &[Cause]) -> bool {
    let is_fixed = |cause: &Cause| matches!(cause, Cause::Cap { .. } | Cause::ProofTooLarge);
    let lacks_decrease = |cause: &Cause| {
        matches!(cause, Cause::NoDecrease { .. } | Cause::Restarts { .. } | Cause::StuckCall { .. })
    };
    match effort {
        0 => !causes.iter().any(is_fixed),
        HIGHEST_EFFORT.. => false,
        _ => causes.iter().all(lacks_decrease),
    }
}
