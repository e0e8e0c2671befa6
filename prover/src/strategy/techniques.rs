//! The interpretations that the strategy tries, in order.

use crate::ordering::Coordinate::{Copy, Scale, Square, Sum};
use crate::ordering::Measure::{
    Counts, Fading, Patterns, Powers, Roots, Scaled, Sizes, SizesOfStuckCalls,
};
use crate::ordering::Technique::{self, Guarded, Lp, Sat};
use crate::ordering::{Family, Guards};

const CONSTANT: u32 = 0;
const LINEAR: u32 = 1;
const QUADRATIC: u32 = 2;
const CUBIC: u32 = 3;

/// Reduction pairs from small linear programs, roughly cheapest bound first.
pub const QUICK: &[Technique] = &[
    Lp { measure: Sizes, degree: CONSTANT },
    Lp { measure: Roots, degree: CONSTANT },
    Lp { measure: Sizes, degree: LINEAR },
    Lp { measure: SizesOfStuckCalls, degree: LINEAR },
    Lp { measure: Sizes, degree: QUADRATIC },
    Lp { measure: Roots, degree: LINEAR },
    Lp { measure: Sizes, degree: CUBIC },
];

/// The other reduction pairs, roughly by what they cost.
pub const SLOW: &[Technique] = &[
    Lp { measure: Patterns, degree: CONSTANT },
    Lp { measure: Counts, degree: LINEAR },
    Guarded(Guards::of_degree(CONSTANT)),
    Guarded(Guards::of_degree(LINEAR)),
    Guarded(Guards::of_degree(QUADRATIC)),
    Guarded(Guards::of_degree(LINEAR).with_moments()),
    Guarded(Guards::of_degree(LINEAR).with_joints()),
    Guarded(Guards::of_degree(QUADRATIC).with_joints()),
    Guarded(Guards::of_degree(QUADRATIC).with_moments()),
    Sat(Family { coordinates: &[Sum], degree: LINEAR, bits: 2 }),
    Guarded(Guards::of_degree(CUBIC)),
    Lp { measure: Patterns, degree: LINEAR },
    Lp { measure: SizesOfStuckCalls, degree: QUADRATIC },
    Sat(Family { coordinates: &[Sum], degree: QUADRATIC, bits: 1 }),
    Sat(Family { coordinates: &[Sum, Copy], degree: LINEAR, bits: 1 }),
    Sat(Family { coordinates: &[Copy, Sum], degree: LINEAR, bits: 1 }),
    Lp { measure: Roots, degree: QUADRATIC },
    Sat(Family { coordinates: &[Sum, Sum], degree: LINEAR, bits: 1 }),
    Guarded(Guards::of_degree(CUBIC).with_joints()),
    Guarded(Guards::of_degree(4)),
    Lp { measure: Sizes, degree: 5 },
    Lp { measure: Scaled { unary_only: true }, degree: LINEAR },
    Lp { measure: Scaled { unary_only: false }, degree: LINEAR },
    Lp { measure: Powers { eighths: 9, squares: false }, degree: LINEAR },
    Lp { measure: Powers { eighths: 32, squares: false }, degree: LINEAR },
    Sat(Family { coordinates: &[Scale], degree: LINEAR, bits: 3 }),
    Lp { measure: Powers { eighths: 9, squares: true }, degree: LINEAR },
    Sat(Family { coordinates: &[Scale, Scale], degree: LINEAR, bits: 2 }),
    Sat(Family { coordinates: &[Square], degree: QUADRATIC, bits: 2 }),
];

/// Reduction pairs for full rewriting, where an argument need not be a normal form.
pub const WITHOUT_SHAPES: &[Technique] = &[
    Lp { measure: SizesOfStuckCalls, degree: LINEAR },
    Lp { measure: Sizes, degree: LINEAR },
    Lp { measure: Fading, degree: LINEAR },
    Sat(Family { coordinates: &[Sum], degree: LINEAR, bits: 2 }),
    Sat(Family { coordinates: &[Sum, Sum], degree: LINEAR, bits: 1 }),
];

/// Direct interpretations: polynomials as in POLO, and matrices as in NaTT.
pub const DIRECT: &[Technique] = &[
    Lp { measure: Sizes, degree: LINEAR },
    Sat(Family { coordinates: &[Sum], degree: LINEAR, bits: 4 }),
    Sat(Family { coordinates: &[Copy, Sum], degree: LINEAR, bits: 2 }),
    Sat(Family { coordinates: &[Sum, Sum], degree: LINEAR, bits: 2 }),
    Sat(Family { coordinates: &[Sum], degree: QUADRATIC, bits: 2 }),
    Lp { measure: Scaled { unary_only: true }, degree: LINEAR },
    Lp { measure: Scaled { unary_only: false }, degree: LINEAR },
    Sat(Family { coordinates: &[Scale], degree: LINEAR, bits: 4 }),
    Sat(Family { coordinates: &[Scale, Scale], degree: LINEAR, bits: 2 }),
    Sat(Family { coordinates: &[Square], degree: QUADRATIC, bits: 2 }),
];
