//! How a check fails, and the bound on the work that it may take.

use std::{cell::Cell, fmt};

use surely_schema::limits::FaultKind;

/// The result of checking a condition. The error says which one failed.
pub type Check<T = ()> = Result<T, String>;

/// Fails the enclosing check with a formatted reason unless the condition holds.
macro_rules! require {
    ($condition:expr, $($reason:tt)+) => {
        if !$condition {
            return Err(format!($($reason)+));
        }
    };
}

/// Why a certificate was rejected.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    /// The place in the certificate, such as `proof[1].groups[0].proof[2]`.
    pub path: String,
    /// The proof rule, or the part of the certificate that is at fault.
    pub rule: &'static str,
    /// The condition that failed.
    pub reason: String,
}

impl Rejection {
    /// Whether the certificate is wrong, or only too large to check.
    pub fn kind(&self) -> FaultKind {
        FaultKind::of(&self.reason)
    }

    pub(crate) fn at(path: &str, rule: &'static str) -> impl FnOnce(String) -> Self {
        move |reason| Self { path: path.into(), rule, reason }
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at {} ({}): {}", self.path, self.rule, self.reason)
    }
}

impl std::error::Error for Rejection {}

/// The work that a check may still do. A unit is up to 50 ns, or 5 bytes that stay allocated.
pub struct Work(Cell<usize>);

impl Work {
    /// The allowance for a problem whose rules have `nodes` symbols and variables in all. The case
    /// analyses of version 2 need more.
    pub fn for_problem(nodes: usize, version: u64) -> Self {
        let base = if version == 1 { 12_000_000 } else { 50_000_000 };
        Self(Cell::new((base + 1_000 * nodes).min(100_000_000)))
    }

    /// Pays for `units` of work on `what`.
    pub fn spend(&self, units: usize, what: &str) -> Check {
        require!(units <= self.0.get(), "{what} exceeds the limit on work");
        self.0.set(self.0.get() - units);
        Ok(())
    }
}

/// The item at a position that the certificate names.
pub fn pick<'a, T>(items: &'a [T], position: usize, what: &str) -> Check<&'a T> {
    items.get(position).ok_or_else(|| format!("there is no {what} {position}"))
}
