//! The subcommands, one to a file, and what they share.

pub mod batch;
pub mod competition;
pub mod completions;
mod destination;
pub mod merge;
pub mod prove;
mod requirement;
pub mod show;
