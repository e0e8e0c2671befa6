//! Solvers for polynomial constraints over non-negative unknowns. They know nothing of rewriting.

mod bits;
pub mod cases;
mod constraints;
pub mod elimination;
mod expression;
pub mod lp;
pub mod newton;
pub mod sat;

pub use constraints::{Constraints, Demand, Row, Solution};
pub use expression::{Circuit, Expression, Gate, Wire};
