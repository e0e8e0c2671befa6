//! The steps of a proof. Each has a page in `docs/rules/` under the same name.
//!
//! A step names an ADP by its position in the current subproblem, a call by its position in its
//! ADP, and a rule by its position in the current system. All positions count from 0.

use serde::{Deserialize, Serialize};

pub use crate::interpretation::{
    Atom, Cases, Inequality, Interpretation, Joint, Meaning, NamedPair,
};
use crate::{SymbolId, Term};

/// One step. Those up to `dependency-pairs` apply to a rewrite system, the others to ADPs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub enum Step {
    /// Removes rules that no run from a basic term can apply.
    Reachability { dead: Vec<usize>, flows: Vec<Flow> },
    /// Moves from full to innermost rewriting. `active` has the slots that may hold a call, and
    /// `choosing` the symbols whose evaluation may have a choice of rules.
    ToInnermost {
        active: Vec<Slot>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        choosing: Vec<SymbolId>,
    },
    /// Moves from full to innermost rewriting. Only the `control` symbols toss or choose.
    EagerData { control: Vec<SymbolId> },
    /// Moves from all start terms to basic ones. `names` has those of the fresh symbols.
    ToBasic { names: Vec<String> },
    /// Takes a step in a branch of a rule ahead of time.
    Inlining { rule: usize, branch: usize, position: Vec<usize> },
    /// Bounds all rules by a monotone interpretation under which they decrease.
    DirectInterpretation { interpretation: Interpretation },
    /// Removes rules that almost surely fire finitely often.
    RuleRemoval { interpretation: Interpretation, strict: Vec<usize> },
    /// Asks whether the system ends whatever its coins show, which makes the cost finite.
    CoinRemoval {},
    /// Moves from the rules to their annotated dependency pairs.
    CanonicalAdps {},
    /// Moves from a system without coins to its dependency pairs for full rewriting.
    DependencyPairs {},
    /// Keeps the flag of these rules only.
    UsableRules { usable: Vec<usize> },
    /// Bounds ADPs in groups, each with a proof of its own.
    DependencyGraph {
        /// For each ADP and each of its calls, the ADPs that may rewrite the call.
        edges: Vec<Vec<Vec<usize>>>,
        groups: Vec<Group>,
        /// ADPs that are bounded by their predecessors once the groups are solved, in this order.
        leaves: Vec<usize>,
    },
    /// Bounds the strictly decreasing ADPs.
    ReductionPair { interpretation: Interpretation, strict: Vec<usize> },
    /// Bounds these ADPs, in this order, by their predecessors.
    KnowledgePropagation { adps: Vec<usize> },
    /// Adds instances of an ADP, which loses the calls that they capture.
    RuleOverlapInstantiation {
        adp: usize,
        instances: Vec<Term>,
        captured: Vec<usize>,
        /// Whether the instances follow from what a call's arguments can become.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        capped: bool,
    },
    /// Moves to dependency tuples.
    ProbabilityRemoval {},
    /// Rewrites a redex in an argument of a call.
    Narrowing { adp: usize, call: usize, position: Vec<usize> },
    /// Moves from cost to the absence of infinite chains, for the bound `FINITE`.
    CertainTermination {},
    /// Bounds the ADPs that shrink the argument which `projection` names for each symbol.
    SubtermCriterion { projection: Vec<Slot>, strict: Vec<usize> },
}

impl Step {
    /// The name of the step's rule, as in JSON and in the docs.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Reachability { .. } => "reachability",
            Self::ToInnermost { .. } => "to-innermost",
            Self::EagerData { .. } => "eager-data",
            Self::ToBasic { .. } => "to-basic",
            Self::Inlining { .. } => "inlining",
            Self::DirectInterpretation { .. } => "direct-interpretation",
            Self::CoinRemoval {} => "coin-removal",
            Self::CanonicalAdps {} => "canonical-adps",
            Self::DependencyPairs {} => "dependency-pairs",
            Self::UsableRules { .. } => "usable-rules",
            Self::DependencyGraph { .. } => "dependency-graph",
            Self::ReductionPair { .. } => "reduction-pair",
            Self::KnowledgePropagation { .. } => "knowledge-propagation",
            Self::RuleOverlapInstantiation { .. } => "rule-overlap-instantiation",
            Self::ProbabilityRemoval {} => "probability-removal",
            Self::Narrowing { .. } => "narrowing",
            Self::RuleRemoval { .. } => "rule-removal",
            Self::CertainTermination {} => "certain-termination",
            Self::SubtermCriterion { .. } => "subterm-criterion",
        }
    }

    /// Whether version 1 of the format can express the step.
    pub(crate) fn fits_version_1(&self) -> bool {
        match self {
            Self::Inlining { .. } | Self::EagerData { .. } => false,
            Self::CoinRemoval {} | Self::DependencyPairs {} => false,
            Self::RuleOverlapInstantiation { capped, .. } => !capped,
            Self::ToInnermost { choosing, .. } => choosing.is_empty(),
            Self::DirectInterpretation { interpretation }
            | Self::RuleRemoval { interpretation, .. }
            | Self::ReductionPair { interpretation, .. } => interpretation.fits_version_1(),
            Self::DependencyGraph { groups, .. } => {
                groups.iter().flat_map(|group| &group.proof).all(Self::fits_version_1)
            }
            _ => true,
        }
    }
}

/// A symbol and one of its argument positions. The position after the last stands for its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
pub struct Slot(pub SymbolId, pub usize);

/// The defined symbols that may stand at the root of what a slot holds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Flow {
    pub slot: Slot,
    pub symbols: Vec<SymbolId>,
}

/// A subproblem and its proof. The subproblem numbers its ADPs in the order of `adps`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Group {
    pub adps: Vec<usize>,
    pub proof: Vec<Step>,
}
