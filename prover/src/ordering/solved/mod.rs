//! What is done with a solved interpretation: its bound, and its form in the certificate.

mod analyses;
mod export;
mod growth;
mod prune;
