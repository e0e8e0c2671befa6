//! Exact rationals that stay in machine words while they fit.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

/// A rational in lowest terms. It is `Big` only if it does not fit `Small`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Q {
    Small(i64, i64),
    Big(Box<BigRational>),
}

impl Q {
    pub const ZERO: Self = Self::Small(0, 1);
    pub const ONE: Self = Self::Small(1, 1);

    /// `below` must not be zero.
    #[inline]
    pub fn new(above: i128, below: i128) -> Self {
        match (i64::try_from(above), i64::try_from(below)) {
            (Ok(n), Ok(1)) if n != i64::MIN => Self::Small(n, 1),
            (Ok(n), Ok(d)) if n != i64::MIN && d != i64::MIN => {
                let common = n.gcd(&d) * d.signum();
                Self::Small(n / common, d / common)
            }
            _ => BigRational::new(above.into(), below.into()).into(),
        }
    }

    /// The first convergent of the continued fraction of `value` that is within `tolerance` of it.
    /// A negative value counts as 0.
    pub fn near(value: f64, tolerance: f64) -> Self {
        let (mut previous, mut current, mut rest) =
            ((0, 1), (1_i128, 0_i128), value.clamp(0.0, 1e18));
        loop {
            let whole = rest.floor() as i128;
            (previous, current) =
                (current, (whole * current.0 + previous.0, whole * current.1 + previous.1));
            let close = (current.0 as f64 / current.1 as f64 - value).abs() <= tolerance;
            if close || current.1 > 1 << 24 || rest.fract() < 1e-12 || rest.is_nan() {
                return Self::new(current.0, current.1.max(1));
            }
            rest = rest.fract().recip();
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0, _))
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Self::Small(n, _) => *n < 0,
            Self::Big(big) => big.is_negative(),
        }
    }

    pub fn is_positive(&self) -> bool {
        !self.is_zero() && !self.is_negative()
    }

    /// The bits of numerator and denominator beyond what machine words hold.
    pub fn excess_bits(&self) -> usize {
        match self {
            Self::Small(..) => 0,
            Self::Big(big) => (big.numer().bits() + big.denom().bits()) as usize,
        }
    }

    pub fn to_big(&self) -> BigRational {
        match self {
            Self::Small(n, d) => BigRational::new_raw((*n).into(), (*d).into()),
            Self::Big(big) => (**big).clone(),
        }
    }

    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Small(n, d) => *n as f64 / *d as f64,
            Self::Big(big) => big.to_f64().unwrap_or(f64::MAX),
        }
    }
}

impl From<BigRational> for Q {
    fn from(big: BigRational) -> Self {
        match (big.numer().to_i64(), big.denom().to_i64()) {
            (Some(n), Some(d)) if n != i64::MIN => Self::Small(n, d),
            _ => Self::Big(Box::new(big)),
        }
    }
}

impl From<usize> for Q {
    fn from(value: usize) -> Self {
        Self::new(value as i128, 1)
    }
}

macro_rules! operation {
    ($name:ident, $method:ident, |$a:ident, $b:ident, $c:ident, $d:ident| $small:expr) => {
        #[allow(clippy::suspicious_arithmetic_impl, reason = "fractions mix the operators")]
        impl $name for &Q {
            type Output = Q;

            #[inline]
            fn $method(self, other: Self) -> Q {
                let (&Q::Small(a, b), &Q::Small(c, d)) = (self, other) else {
                    return self.to_big().$method(other.to_big()).into();
                };
                let [$a, $b, $c, $d] = [a, b, c, d].map(i128::from);
                $small
            }
        }
    };
}

operation!(Add, add, |a, b, c, d| Q::new(a * d + c * b, b * d));
operation!(Sub, sub, |a, b, c, d| Q::new(a * d - c * b, b * d));
operation!(Mul, mul, |a, b, c, d| Q::new(a * c, b * d));
operation!(Div, div, |a, b, c, d| Q::new(a * d, b * c));

impl Neg for &Q {
    type Output = Q;

    fn neg(self) -> Q {
        &Q::ZERO - self
    }
}

#[cfg(test)]
mod tests {
    use super::Q;

    #[test]
    fn overflow_goes_to_big_numbers_and_back() {
        let large = Q::new(i64::MAX.into(), 3);
        let square = &large * &large;
        assert!(matches!(square, Q::Big(_)));
        assert_eq!(&square / &large, large);
        assert_eq!(&Q::new(1, 2) / &Q::new(-3, 4), Q::Small(-2, 3));
    }

    #[test]
    fn rounding_finds_the_simple_fraction() {
        assert_eq!(Q::near(0.333_333_333_4, 1e-9), Q::new(1, 3));
        assert_eq!(Q::near(6.999_999_999_9, 1e-9), Q::new(7, 1));
        assert_eq!(Q::near(-1e-13, 1e-9), Q::ZERO);
    }
}
