//! The subcommands, one to a file, and what they share.

pub mod batch;
pub mod competition;
pub mod completions;
pub mod cost;
mod destination;
pub mod merge;
pub mod prove;
mod requirement;
pub mod run;
pub mod show;
mod sizes;
