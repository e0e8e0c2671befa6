//! The constraints that the proof rules put on the unknowns of a template.

mod atoms;
mod case;
mod conditions;
mod encoder;
mod inequality;
mod shapes;
mod splits;
pub mod template;

pub use case::Case;
pub use encoder::{Encoder, View};
pub use inequality::{Terms, sibling_calls};
