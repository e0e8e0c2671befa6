//! Terms, rules and ADPs, and what unification tells about them.

pub mod adp;
pub mod estimate;
pub mod index;
pub mod show;
pub mod system;
pub mod term;
pub mod unify;
