//! The evidence for a cost in numbers, as `docs/rules/cost-bound.md` specifies it.

use serde::{Deserialize, Serialize};

use crate::proof::{Interpretation, Step};
use crate::{Branch, Number, SymbolId, Term};

/// Bounds the expected cost of calls: by a formula for all arguments, and by a table for some.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct CostBound {
    /// Steps on the system that lower no cost.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Step>,
    /// The symbols whose annotated value bounds their cost.
    pub functions: Vec<SymbolId>,
    pub interpretation: Interpretation,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub table: Vec<Row>,
}

/// What is known about one call without variables.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Row {
    pub call: Term,
    /// A bound on its expected cost.
    pub cost: Number,
    /// Every normal form that it can reach, with a bound on the probability.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outcomes: Option<Vec<Branch>>,
}
