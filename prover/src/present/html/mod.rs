//! Web pages. Each is one file that loads nothing else.

mod answer;
mod batch;
mod cactus;
mod cost;
mod layers;
mod page;
mod picture;
mod placement;
mod plot;
mod proof;

pub use batch::{PageNames, batch_page};
pub use cost::cost_page;
pub use plot::plot_page;
pub use proof::{Surroundings, archived_page, proof_page};
