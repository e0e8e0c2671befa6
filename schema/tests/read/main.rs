//! The problem file readers: what each input means, or why and where it is refused.

mod encodings;
mod limits;
mod meaning;
mod refusals;
mod support;
mod warnings;
