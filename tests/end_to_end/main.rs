//! Runs `surely` and `surely-check` as a user does.
//!
//! A test names an exact bound only where that bound is tight, so a stronger prover passes too.

mod archive;
mod browser;
mod certificates;
mod command_line;
mod competition;
mod costly;
mod costs;
mod entries;
mod examples;
mod guards;
mod input;
mod json;
mod maybe;
mod numbers;
mod pages;
mod refusals;
mod requirements;
mod rules;
mod run;
mod settings;
mod shell;
mod show;
mod signals;
mod strict_audit;
mod support;
mod termination;
mod tight;
mod unbounded;
mod user_terms;
mod warnings;
