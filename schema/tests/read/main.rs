//! The problem file readers: what each input means, or why and where it is refused.

mod costs;
mod encodings;
mod entries;
mod limits;
mod meaning;
mod refusals;
mod support;
mod terms;
mod warnings;
