//! What is done with a solved interpretation: its bound, and its form in the certificate.

mod export;
mod growth;
