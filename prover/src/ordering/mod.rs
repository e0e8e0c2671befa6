//! Finds interpretations: templates, the constraints that rules put on them, and the way back from
//! a solution to the certificate's form.

mod algebra;
mod atoms;
mod encoding;
mod form;
mod measures;
mod scope;
mod search;
mod solved;

pub use algebra::Algebra;
pub use encoding::Encoder;
pub use form::{Form, Monomial, factor};
pub use measures::Measure;
pub use scope::Scope;
pub use search::by_sat::{Coordinate, Family};
pub use search::guarded::{Guards, Models};
pub use search::{by_lp, by_sat, direct, guarded};

/// A way to search for an interpretation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Technique {
    /// Linear programming over constructors that a measure fixes.
    Lp { measure: Measure, degree: u32 },
    /// The same with exact results and atoms.
    Guarded(Guards),
    /// Bit-blasting, in which the constructors are unknown too.
    Sat(Family),
}

impl Technique {
    /// The bound that it aims for from basic terms.
    pub fn aim(self) -> surely_schema::Bound {
        match self {
            Self::Lp { measure: Measure::Powers { .. } | Measure::Scaled { .. }, .. } => {
                surely_schema::Bound::Exponential
            }
            Self::Lp { degree, .. } => surely_schema::Bound::Polynomial(degree),
            Self::Guarded(guards) => surely_schema::Bound::Polynomial(guards.degree()),
            Self::Sat(family) => family.aim(),
        }
    }
}
