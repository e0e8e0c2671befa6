//! Compares what `surely-check` certifies with what a plain interpreter observes.
//!
//! The oracle follows `docs/` and uses no code of either binary. `docs/oracle.md` describes it.

mod acceptance;
mod binaries;
mod bounds;
mod campaign;
mod claim;
mod count;
mod exact;
mod forgeries;
mod generate;
mod interpretation;
mod interpreter;
mod json;
mod known_values;
mod mutate;
mod notation;
mod numbers;
mod polynomial;
mod properties;
mod random;
mod samples;
mod sorts;
mod subproblem;
#[allow(dead_code)]
#[path = "../end_to_end/support.rs"]
mod support;
mod system;
mod tally;
mod term;
mod towers;

type Number = num_rational::BigRational;
