//! The searches, one to a solver and kind of interpretation.

pub mod by_lp;
pub mod by_sat;
pub mod direct;
pub mod guarded;
