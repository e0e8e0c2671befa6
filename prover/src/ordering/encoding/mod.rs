//! The constraints that the proof rules put on the unknowns of a template.

mod conditions;
mod encoder;
pub mod template;

pub use encoder::{Encoder, Side};
