//! What the leaves of a round must weigh, for each kind of argument.

use num_traits::One;
use surely_schema::lower_bound::Argument;

use super::counters::Counters;
use super::round::Path;
use crate::polynomial::{Polynomial, Rational};
use crate::verdict::Check;

/// The weight and the ceiling at the root of a round, and its leaves.
pub struct Round<'a> {
    pub weight: Polynomial,
    pub ceiling: Polynomial,
    pub leaves: &'a [Path],
    /// Whether the tree is a single leaf, so that the copy is left as it is.
    pub is_stop: bool,
}

impl Round<'_> {
    pub fn check(&self, argument: Argument, counters: &Counters) -> Check {
        let (one, work) = (Polynomial::one(), counters.work);
        let (cost, mut kept) =
            (self.mean(|leaf| &leaf.cost, counters)?, self.mean(|leaf| &leaf.weight, counters)?);
        if argument == Argument::Growth {
            kept.add(&cost, &Rational::one(), work)?;
        }
        counters.compare(&kept, &self.weight, "the weight is not kept")?;
        if self.is_stop {
            return Ok(());
        }
        let is_near = |first: &Polynomial, second: &Polynomial| {
            counters.compare(&one, &first.minus(second, work)?, "the change is not bounded")?;
            counters.compare(&one, &second.minus(first, work)?, "the change is not bounded")
        };
        for leaf in self.leaves {
            match argument {
                Argument::Growth | Argument::Mean => {
                    let rise = leaf.ceiling.minus(&self.ceiling, work)?;
                    counters.compare(&cost, &rise, "the ceiling rises by more than the cost")?;
                }
                Argument::Square => {
                    require!(leaf.copies == 1, "a leaf does not have exactly one copy");
                    is_near(&leaf.ceiling, &self.ceiling)?;
                }
                Argument::Drift => is_near(&leaf.weight, &self.weight)?,
                Argument::Escape => require!(leaf.copies <= 1, "a leaf has several copies"),
            }
        }
        match argument {
            Argument::Square => {
                let after = self.mean(|leaf| &leaf.ceiling, counters)?;
                counters.compare(&self.ceiling, &after, "the ceiling rises in the mean")
            }
            Argument::Drift => {
                let gain = kept.minus(&self.weight, work)?;
                require!(gain.is_positive(), "the gain {} is not positive", counters.show(&gain));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn mean(&self, of: impl Fn(&Path) -> &Polynomial, counters: &Counters) -> Check<Polynomial> {
        let mut mean = Polynomial::default();
        self.leaves
            .iter()
            .try_for_each(|leaf| mean.add(of(leaf), &leaf.probability, counters.work))?;
        Ok(mean)
    }
}

/// The ceiling bounds the weight, in the way that the argument needs.
pub fn is_below_ceiling(
    weight: &Polynomial,
    ceiling: &Polynomial,
    argument: Argument,
    counters: &Counters,
) -> Check {
    counters.compare(ceiling, &Polynomial::default(), "the ceiling is negative")?;
    let mut square = Polynomial::default();
    square.add_monomial(vec![Default::default(); 2], Rational::one(), counters.work)?;
    let bound = match argument {
        Argument::Growth | Argument::Mean => ceiling.clone(),
        Argument::Square => square.compose(counters.work, |_| Ok(ceiling.clone()))?,
        Argument::Escape => Polynomial::one(),
        Argument::Drift => return Ok(()),
    };
    counters.compare(&bound, weight, "the weight is too large")
}
