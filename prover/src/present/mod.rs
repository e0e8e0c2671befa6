//! Proofs and open problems for people to read.

mod advice;
mod causes;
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
mod source;
mod text;
mod verdict;

pub use html::{
    PageNames, Surroundings, archived_page, batch_page, cost_page, plot_page, proof_page,
};
pub use maybe::Account;
pub use text::text;
pub use verdict::Verdict;
