//! Evidence that a family of start terms is slow. `docs/rules/lower-bound.md` explains it.
//!
//! In a polynomial, `xI.0` is counter `I`, and `xI.J` is base `J - 1` to the power of counter `I`.

use serde::{Deserialize, Serialize};

use crate::{Factor, Number, Polynomial, Term};

/// A program on counters that the system can carry out, with a weight below its cost.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct LowerBound {
    /// The name of a fresh constant, which follows the problem's symbols and stands for a variable
    /// of the start term.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub constant: Option<String>,
    /// Terms that wrap their `x0`, and have no other variable.
    pub layers: Vec<Term>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bases: Vec<Number>,
    pub argument: Argument,
    /// The state of the start terms, with counters that are linear in the size parameter `x0.0`.
    pub start: Instance,
    pub states: Vec<State>,
}

/// Why the weights of the start state's level say something about its runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Argument {
    /// A round loses no more weight than it costs, so the weight bounds the cost.
    Growth,
    /// A round loses no weight in the mean, so the cost is infinite.
    Mean,
    /// The same, for a weight below the square of a fair walk.
    Square,
    /// A round gains weight in the mean, by bounded steps, so a run may never end.
    Drift,
    /// The weight is at most 1 and keeps its mean, so it bounds the chance never to end.
    Escape,
}

/// A family of terms, one for each value of some counters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct State {
    /// A round may hold copies of the states up to its own level.
    pub level: usize,
    pub counters: usize,
    /// Unary symbols of `term` and `result`, numbered on from the fresh constant.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub towers: Vec<Tower>,
    pub term: Term,
    /// What every finished round leaves, if the state is a lemma.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub result: Option<Term>,
    pub weight: Polynomial,
    /// A bound on the weight that rises no faster than cost is paid.
    pub ceiling: Polynomial,
    /// In prefix order: `[]` is a case, `[x]` splits `x` against 0, and `[x, y]` against `y`.
    pub splits: Vec<Vec<Factor>>,
    /// A tree for each case.
    pub rounds: Vec<Vec<Node>>,
}

/// A layer, repeated.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Tower {
    pub layer: usize,
    pub height: Polynomial,
}

/// A state with values for its counters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Instance {
    pub state: usize,
    pub counters: Vec<Polynomial>,
}

/// A node of a round's tree. A tree lists its nodes in prefix order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub enum Node {
    /// Applies a rule. A subtree for each of its branches follows.
    Step {
        position: Vec<usize>,
        rule: usize,
    },
    /// Plays a copy of a state to its end. One subtree follows.
    Copy {
        position: Vec<usize>,
        of: Instance,
    },
    Leaf {},
}
