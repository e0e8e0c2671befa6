//! What may have kept a search from a proof.

use surely_schema::{SymbolId, VariableId};

use crate::rewriting::Term;

/// Rules are numbered as in the problem file.
pub enum Cause {
    Timeout,
    Memory,
    /// Effort 0 leaves most techniques out.
    LowEffort,
    /// The checker refused a proof for its size.
    ProofTooLarge,
    /// The open part is past a cap that no effort raises.
    Cap {
        counted: &'static str,
        count: usize,
        cap: usize,
    },
    /// The rules form a cycle of calls that no ordering fits.
    NoDecrease {
        functions: Vec<SymbolId>,
        rules: Vec<usize>,
    },
    /// No ordering fits the rules together with `restarts`, which are bounded and lead back to them.
    Restarts {
        rules: Vec<usize>,
        restarts: Vec<usize>,
    },
    /// A loop is bounded from a function's basic terms, but not from the calls in `callers`.
    LargeArguments {
        function: SymbolId,
        callers: Vec<usize>,
    },
    /// A loop is bounded from a function's basic terms, but not from every start term.
    OtherStarts {
        function: SymbolId,
        rules: Vec<usize>,
    },
    /// The rule hands a loop the result of a function, and no bound on its size was found.
    UnboundedSize {
        function: SymbolId,
        rule: usize,
    },
    /// No rule rewrites `call`, whose holes are any values. The rule hands such a call to a loop.
    StuckCall {
        call: Term,
        rule: usize,
    },
    /// Under full rewriting, two rules compete for a term. They may be the same.
    Overlap {
        rules: [usize; 2],
    },
    /// Under full rewriting, a rule copies or compares what may not be a normal form.
    Copy {
        rule: usize,
        variable: VariableId,
    },
}

impl Cause {
    /// The rules to look at.
    pub fn rules(&self) -> Vec<usize> {
        match self {
            Self::NoDecrease { rules, .. }
            | Self::OtherStarts { rules, .. }
            | Self::LargeArguments { callers: rules, .. } => rules.clone(),
            Self::UnboundedSize { rule, .. }
            | Self::StuckCall { rule, .. }
            | Self::Copy { rule, .. } => vec![*rule],
            Self::Restarts { rules, restarts } => [&rules[..], restarts].concat(),
            Self::Overlap { rules } => rules.to_vec(),
            Self::Timeout
            | Self::Memory
            | Self::LowEffort
            | Self::ProofTooLarge
            | Self::Cap { .. } => vec![],
        }
    }
}
