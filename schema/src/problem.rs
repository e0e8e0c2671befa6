//! Probabilistic term rewrite systems.

use num_rational::BigRational;
use serde::{Deserialize, Serialize};

use crate::{Node, Number, SymbolId, Term};

/// A signature and its rules.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Problem {
    /// Every declared symbol, used or not. One name at two arities is two symbols.
    pub symbols: Vec<Symbol>,
    pub rules: Vec<Rule>,
}

impl Problem {
    /// The cost of a step with a rule, under the `costs` of a file or a certificate.
    pub fn cost_of(&self, rule: usize, costs: &[Number]) -> Number {
        let plain = || Number(BigRational::from_integer(u8::from(!self.rules[rule].free).into()));
        costs.get(rule).cloned().unwrap_or_else(plain)
    }

    /// Whether some rule defines a symbol of this name.
    pub fn defines(&self, name: &str) -> bool {
        let is_named = |f: &SymbolId| self.symbols.get(f.index()).is_some_and(|f| f.name == name);
        let mut roots = self.rules.iter().map(|rule| rule.lhs.0.first());
        roots.any(|root| matches!(root, Some(Node::Symbol(f)) if is_named(f)))
    }
}

/// A function symbol.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Symbol {
    pub name: String,
    pub arity: usize,
}

/// A rule `lhs -> {p1: r1, …, pk: rk}`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Rule {
    pub lhs: Term,
    /// A multiset whose probabilities are positive and sum to 1.
    pub branches: Vec<Branch>,
    /// A step with a free rule costs 0, and any other 1 unless the `costs` say more.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub free: bool,
    /// The names of `x0`, `x1`, …, for display only.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub variables: Vec<String>,
}

/// One outcome of a rule.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Branch {
    pub probability: Number,
    pub term: Term,
}
