//! Finds interpretations: templates, the constraints that rules put on them, and the way back from
//! a solution to the certificate's form.

mod algebra;
mod encoding;
mod form;
mod measures;
mod scope;
mod search;
mod solved;

pub use measures::Measure;
pub use scope::Scope;
pub use search::by_sat::{Coordinate, Family};
pub use search::{by_lp, by_sat, direct};

/// A way to search for an interpretation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Technique {
    /// Linear programming for polynomials of this degree, over constructors fixed by a measure.
    Lp(Measure, u32),
    /// Bit-blasting, in which the constructors are unknown too.
    Sat(Family),
}

impl Technique {
    /// The bound that it aims for from basic terms.
    pub fn aim(self) -> surely_schema::Bound {
        match self {
            Self::Lp(Measure::Powers { .. } | Measure::Scaled { .. }, _) => {
                surely_schema::Bound::Exponential
            }
            Self::Lp(_, degree) => surely_schema::Bound::Polynomial(degree),
            Self::Sat(family) => family.aim(),
        }
    }
}
