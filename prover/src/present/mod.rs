//! Proofs and open problems for people to read.

pub mod cost;
mod formulas;
mod html;
pub mod json;
mod listing;
mod lower_bound;
mod maybe;
mod names;
mod numbering;
mod outline;
mod paragraph;
mod polynomials;
pub mod run;
mod text;

pub use html::{PageNames, Surroundings, archived_page, batch_page, plot_page, proof_page};
pub use maybe::{Attempt, maybe, no_upper_bound, open_adps};
pub use text::text;
