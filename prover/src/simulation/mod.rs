//! Runs a system many times with seeded coins. `docs/simulation.md` describes what is measured.
//!
//! Nothing here recurses on the depth of a term, and nothing that is reported depends on the clock
//! or on floating point.

mod experiment;
mod heap;
mod innermost;
mod machine;
mod notation;
mod outermost;
mod program;
mod statistics;

pub use experiment::{Measurement, Plan, Reached, Trace, measure, trace};
pub use machine::{Scheduler, Stop};
pub use statistics::Mean;
