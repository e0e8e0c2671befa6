//! The mean and the quantiles of costs, in exact arithmetic.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_traits::Zero;

/// How many runs had each cost.
#[derive(Default)]
pub struct Costs(BTreeMap<BigUint, u64>);

/// Plain decimals, rounded to the place at which the error has two digits.
pub struct Mean {
    pub value: String,
    /// The standard error. It is 0 if all costs are equal, as for a single run.
    pub error: String,
}

impl Mean {
    /// The value and the error, unless they are beyond a double.
    pub fn as_floats(&self) -> Option<(f64, f64)> {
        let float = |digits: &str| digits.parse().ok().filter(|number: &f64| number.is_finite());
        float(&self.value).zip(float(&self.error))
    }
}

impl Costs {
    pub fn add(&mut self, cost: BigUint) {
        *self.0.entry(cost).or_default() += 1;
    }

    pub fn runs(&self) -> u64 {
        self.0.values().sum()
    }

    /// The least cost that this share of the runs, and at least one, does not exceed.
    pub fn quantile(&self, percent: u64) -> Option<&BigUint> {
        let (wanted, mut seen) = ((self.runs() * percent).div_ceil(100), 0);
        for (cost, runs) in &self.0 {
            seen += runs;
            if seen >= wanted {
                return Some(cost);
            }
        }
        None
    }

    /// There must be a run.
    pub fn mean(&self) -> Mean {
        let runs = self.runs();
        let sum: BigUint = self.0.iter().map(|(cost, &runs)| cost * runs).sum();
        let squares: BigUint = self.0.iter().map(|(cost, &runs)| cost * cost * runs).sum();
        // The square of the standard error is `spread / (runs² (runs − 1))`.
        let spread = squares * runs - &sum * &sum;
        if spread.is_zero() {
            return Mean { value: (sum / runs).to_string(), error: "0".into() };
        }
        let (mut places, mut scale) = (0, BigUint::from(1_u8));
        loop {
            let twice_error = (&spread * &scale * &scale * 4_u8 / runs / runs / (runs - 1)).sqrt();
            let error = (twice_error + 1_u8) / 2_u8;
            if error >= BigUint::from(10_u8) {
                let value = (sum * scale * 2_u8 / runs + 1_u8) / 2_u8;
                return Mean { value: decimal(&value, places), error: decimal(&error, places) };
            }
            (places, scale) = (places + 1, scale * 10_u8);
        }
    }
}

/// `units / 10^places`.
fn decimal(units: &BigUint, places: usize) -> String {
    let mut digits = format!("{units:0>width$}", width = places + 1);
    if places > 0 {
        digits.insert(digits.len() - places, '.');
    }
    digits
}
