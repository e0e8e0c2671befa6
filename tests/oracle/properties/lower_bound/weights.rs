//! What each argument asserts about the numbers in one round.

use num_traits::{One, Signed};

use super::rounds::Path;
use super::{Argument, Sample};
use crate::Number;
use crate::properties::{Property, Verdict};

pub struct Round<'a> {
    pub sample: &'a Sample,
    pub leaves: Vec<Path>,
    pub is_stop: bool,
}

fn weight_of(leaf: &Path) -> Number {
    leaf.children.iter().map(|(weight, _)| weight).sum()
}

fn ceiling_of(leaf: &Path) -> Number {
    leaf.children.iter().map(|(_, ceiling)| ceiling).sum()
}

impl Round<'_> {
    fn mean(&self, of: impl Fn(&Path) -> Number) -> Number {
        self.leaves.iter().map(|leaf| &leaf.probability * of(leaf)).sum()
    }

    pub fn examine(&self, argument: Argument) -> Verdict {
        let Sample { weight, ceiling, .. } = self.sample;
        let (cost, after) = (self.mean(|leaf| leaf.cost.clone()), self.mean(weight_of));
        let kept = if argument == Argument::Growth { &cost + &after } else { after.clone() };
        Property::Weight.require(kept >= *weight, || format!("of {weight}, {kept} is kept"))?;

        let is_below = match argument {
            Argument::Growth | Argument::Mean => weight <= ceiling,
            Argument::Square => *weight <= ceiling * ceiling,
            Argument::Drift => true,
            Argument::Escape => *weight <= Number::one(),
        };
        Property::Ceiling.require(is_below && !ceiling.is_negative(), || {
            format!("the weight is {weight}, and the ceiling {ceiling}")
        })?;
        if self.is_stop {
            return Ok(());
        }

        let is_near = |new: Number, old: &Number| (new - old).abs() <= Number::one();
        let is_bounded = |leaf: &Path| match argument {
            Argument::Growth | Argument::Mean => ceiling_of(leaf) - ceiling <= cost,
            Argument::Square => leaf.children.len() == 1 && is_near(ceiling_of(leaf), ceiling),
            Argument::Drift => is_near(weight_of(leaf), weight),
            Argument::Escape => leaf.children.len() <= 1,
        };
        Property::Ceiling.require(self.leaves.iter().all(is_bounded), || {
            format!("a leaf changes more than {argument:?} allows")
        })?;
        let rises = argument == Argument::Square && self.mean(ceiling_of) > *ceiling;
        Property::Ceiling.require(!rises, || "the ceiling rises in the mean".into())?;
        Property::Gain.require(argument != Argument::Drift || after > *weight, || {
            "the round gains no weight".into()
        })
    }
}
