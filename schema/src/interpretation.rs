//! Interpretations, as `docs/interpretations.md` and `docs/guards.md` specify them.

use serde::{Deserialize, Serialize};

use crate::{Factor, Polynomial, SymbolId};

/// Maps terms to vectors of non-negative rationals.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Interpretation {
    /// The length of every vector.
    pub dimension: usize,
    /// Maps `E` over `x0` such that the value `v` of each normal form has `v = E(v)` for one of
    /// them. Without shapes, a normal form may have any value.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub shapes: Vec<Vec<Polynomial>>,
    pub symbols: Vec<Meaning>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub joints: Vec<Joint>,
    /// The inequalities that are not checked as they stand.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<Cases>,
}

impl Default for Interpretation {
    /// Zero everywhere, and no result.
    fn default() -> Self {
        Self { dimension: 1, shapes: vec![], symbols: vec![], joints: vec![], cases: vec![] }
    }
}

impl Interpretation {
    /// Whether it does without atoms, grades for single coordinates, joint bounds and cases.
    pub fn fits_version_1(&self) -> bool {
        let is_plain = |meaning: &Meaning| {
            meaning.atoms.is_empty() && meaning.sure_at.is_empty() && meaning.least_at.is_empty()
        };
        self.joints.is_empty() && self.cases.is_empty() && self.symbols.iter().all(is_plain)
    }
}

/// The interpretation of one symbol.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Meaning {
    pub symbol: SymbolId,
    /// What the factors `aN` of this meaning stand for. Each may use those before it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub atoms: Vec<Atom>,
    /// The value of a normal form with this root. Zero if absent.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub data: Vec<Polynomial>,
    /// For a defined symbol, a bound on the value of its result. Null or absent: no bound.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub result: Vec<Option<Polynomial>>,
    /// Whether `result` holds for every outcome, and not only in expectation.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub sure: bool,
    /// The coordinates at which it does so, if not all.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sure_at: Vec<usize>,
    /// The coordinates at which every outcome has at least the value `data`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub least_at: Vec<usize>,
    /// The value of the annotated symbol. Zero if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub annotated: Option<Polynomial>,
}

/// A factor that compares two polynomials.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub enum Atom {
    /// By how much the first exceeds the second, or 0.
    Excess(Polynomial, Polynomial),
    /// 1 if the first is at least the second, or 0.
    Test(Polynomial, Polynomial),
}

/// A bound on the sum of the results of two calls.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Joint {
    pub symbols: [SymbolId; 2],
    /// Pairs of an argument of the first call and one of the second that are the same term.
    pub shared: Vec<[usize; 2]>,
    pub coordinate: u32,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub atoms: Vec<Atom>,
    /// Over the arguments of the first call, followed by those of the second.
    pub bound: Polynomial,
}

/// The case analysis for one inequality.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Cases {
    pub of: Inequality,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub named: Vec<NamedPair>,
    /// In prefix order: `[]` is a leaf, `[x]` splits `x` against 0, and `[x, y]` against `y`.
    pub splits: Vec<Vec<Factor>>,
}

/// What a reduction pair has to compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub enum Inequality {
    Adp(usize),
    /// A rule and a coordinate.
    Rule(usize, usize),
    /// A joint bound, and a rule for each of its symbols.
    Joint(usize, usize, usize),
}

/// Two subterms of the right side whose values become variables, under a joint bound.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct NamedPair {
    pub joint: usize,
    /// Their places among all subterms of the right side, in prefix order.
    pub places: [usize; 2],
}
