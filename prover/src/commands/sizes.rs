//! The values of a size parameter, as `--sizes` lists them.

use std::{collections::BTreeSet, str::FromStr};

const MOST_SIZES: usize = 200;
/// A range without a step is cut into at most this many parts.
const PARTS: usize = 10;

/// In ascending order, and at least one.
#[derive(Clone)]
pub struct Sizes(pub Vec<usize>);

impl Default for Sizes {
    fn default() -> Self {
        Self((0..=20).step_by(2).collect())
    }
}

impl FromStr for Sizes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut sizes = BTreeSet::new();
        for item in text.split(',') {
            let (first, rest) = item.split_once("..").unwrap_or((item, item));
            let (last, step) = rest.split_once(':').map_or((rest, None), |(a, b)| (a, Some(b)));
            let (first, last) = (number(first)?, number(last)?);
            let Some(span) = last.checked_sub(first) else {
                return Err(format!("the range from {first} to {last} is empty"));
            };
            let step = step.map_or(Ok(span.div_ceil(PARTS).max(1)), number)?;
            if step == 0 {
                return Err("the step of a range must be positive".into());
            }
            sizes.extend((first..last).step_by(step).take(MOST_SIZES).chain([last]));
            if sizes.len() > MOST_SIZES {
                return Err(format!("the number of sizes exceeds the limit of {MOST_SIZES}"));
            }
        }
        Ok(Self(sizes.into_iter().collect()))
    }
}

fn number(text: &str) -> Result<usize, String> {
    let expected = "expected numbers and ranges, as in 1,2,4 or 0..100 or 0..100:5";
    text.trim().parse().map_err(|_| format!("{expected}, found {text:?}"))
}
