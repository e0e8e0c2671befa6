//! The limits on input that both binaries enforce. `docs/limits.md` explains them.

/// Bytes in a problem file.
pub const PROBLEM_BYTES: usize = 8 << 20;
/// Bytes in a certificate.
pub const CERTIFICATE_BYTES: usize = 16 << 20;
/// Strings, arrays, objects and `+` signs in a certificate. Each takes up to 200 bytes when read.
pub const CERTIFICATE_ITEMS: usize = 1_000_000;
/// Branches of all rules of a problem file.
pub const BRANCHES: usize = 100_000;
/// Symbols of a problem file.
pub const SYMBOLS: usize = 100_000;
/// Occurrences of symbols and variables in the rules of a problem file.
pub const NODES: usize = 1_000_000;
/// Occurrences of symbols in a term on the command line, once its abbreviations are written out.
pub const TERM_NODES: usize = 20_000_000;
/// Nesting of a term.
pub const TERM_DEPTH: usize = 20_000;
/// Arguments of a symbol.
pub const ARITY: usize = 1_000;
/// Digits of a numerator or denominator, as written.
pub const NUMBER_DIGITS: usize = 1_000;
/// Nesting of arrays and objects in a certificate. A subproblem takes five levels.
pub const PROOF_DEPTH: usize = 2_000;
/// Stack size that suffices for recursion over terms and proofs within these limits.
pub const STACK_BYTES: usize = 128 << 20;

/// Why a certificate is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// It is beyond a limit, and may well be correct.
    TooLarge,
    /// It is malformed, or a condition fails.
    Invalid,
}

impl FaultKind {
    /// The kind of a reason from the reader or the checker. Reasons pass through serde as text, so
    /// every limit announces itself with the same words.
    pub fn of(reason: &str) -> Self {
        if reason.contains("exceeds the limit") { Self::TooLarge } else { Self::Invalid }
    }
}
