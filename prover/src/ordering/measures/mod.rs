//! What is measured: fixed interpretations of the constructors.

mod exact;
mod features;
mod patterns;
mod powers;
mod sizes;

pub use features::{Features, Kind};

use crate::number::Q;
use crate::ordering::scope::Scope;

/// A choice of features.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Measure {
    /// The size of a value and the length of its spine.
    Sizes,
    /// The same, where stuck calls that left sides match count like constructors.
    SizesOfStuckCalls,
    /// How often each constructor occurs.
    Counts,
    /// Sizes, the root constructor, and the sizes of the children.
    Roots,
    /// The same, and which patterns of the rules a value matches.
    Patterns,
    /// Sizes, and a base, given in eighths, to the power of the size. A template may square
    /// that power if `squares`.
    Powers { eighths: u8, squares: bool },
    /// Sizes, and a weight that each constructor, or each unary one, multiplies.
    Scaled { unary_only: bool },
    /// A weight that each constructor multiplies, and a flag for each constant of a finite sort.
    /// Results avoid constant terms, so a test on a small weight has a small flag. That needs no
    /// shapes.
    Fading,
}

impl Measure {
    /// What a constructor of this arity multiplies a weight by.
    pub fn scale(self, arity: usize) -> Q {
        let scales = match self {
            Self::Scaled { unary_only } => arity == 1 || !unary_only,
            other => other == Self::Fading,
        };
        Q::new(if scales { 4 } else { 1 }, 1)
    }
}

impl Features {
    /// Nothing, if the measure adds nothing to a simpler one or needs too many coordinates.
    pub fn new(scope: &Scope, measure: Measure, with_sizes: bool) -> Option<Self> {
        let stuck = !matches!(measure, Measure::Sizes | Measure::Roots | Measure::Patterns);
        let mut features = Self::blank(scope, stuck);
        match measure {
            Measure::SizesOfStuckCalls if scope.nested.is_empty() => return None,
            Measure::Counts => features.add_counts(scope)?,
            Measure::Fading => features.add_fading(scope),
            _ if with_sizes => features.add_sizes(scope, false),
            _ => {}
        }
        match measure {
            Measure::Roots | Measure::Patterns => {
                patterns::add(&mut features, scope, measure == Measure::Patterns)?
            }
            Measure::Powers { eighths, .. } => {
                features.add_power(scope, &Q::new(eighths.into(), 8))?
            }
            Measure::Scaled { .. } => features.add_scaled(scope, measure),
            _ => {}
        }
        Some(features.finished(scope))
    }
}
