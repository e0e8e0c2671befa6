//! What the leaves of a round must weigh, for each kind of argument.

use num_traits::One;
use surely_schema::lower_bound::Argument;

use super::round::{Paths, Tally};
use super::{State, counters::Counters};
use crate::polynomial::{Polynomial, Rational};
use crate::verdict::Check;

/// The weight and the ceiling at the root of a round, and its leaves.
pub struct Round<'a> {
    pub weight: Polynomial,
    pub ceiling: Polynomial,
    pub leaves: Paths,
    pub counters: Counters<'a>,
}

impl Round<'_> {
    /// A stop is a single leaf, so that the copy is left as it is.
    pub fn check(&self, argument: Argument, is_stop: bool) -> Check {
        let (one, counters, work) = (Polynomial::one(), self.counters, self.counters.work);
        let (cost, mut kept) = (self.mean(|leaf| &leaf.cost)?, self.mean(|leaf| &leaf.weight)?);
        if argument == Argument::Growth {
            kept.add(&cost, &Rational::one(), work)?;
        }
        counters.compare(&kept, &self.weight, "the weight is not kept")?;
        if is_stop {
            return Ok(());
        }
        let is_near = |first: &Polynomial, second: &Polynomial| {
            counters.compare(&one, &first.minus(second, work)?, "the change is not bounded")?;
            counters.compare(&one, &second.minus(first, work)?, "the change is not bounded")
        };
        for (_, leaf) in &self.leaves {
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
        if argument == Argument::Square {
            let after = self.mean(|leaf| &leaf.ceiling)?;
            counters.compare(&self.ceiling, &after, "the ceiling rises in the mean")?;
        } else if argument == Argument::Drift {
            let gain = kept.minus(&self.weight, work)?;
            require!(gain.is_positive(), "the gain {} is not positive", counters.show(&gain));
        }
        Ok(())
    }

    fn mean(&self, of: impl Fn(&Tally) -> &Polynomial) -> Check<Polynomial> {
        let mut mean = Polynomial::default();
        for (path, tally) in &self.leaves {
            mean.add(of(tally), &path.probability, self.counters.work)?;
        }
        Ok(mean)
    }
}

/// The ceiling bounds the weight, in the way that the argument needs.
pub fn is_below_ceiling(state: &State, argument: Argument, counters: Counters) -> Check {
    let State { weight, ceiling, .. } = state;
    counters.compare(ceiling, &Polynomial::default(), "the ceiling is negative")?;
    let square = Polynomial([(vec![Default::default(); 2], Rational::one())].into());
    let bound = match argument {
        Argument::Growth | Argument::Mean => ceiling.clone(),
        Argument::Square => square.compose(counters.work, |_| Ok(ceiling.clone()))?,
        Argument::Escape => Polynomial::one(),
        Argument::Drift => return Ok(()),
    };
    counters.compare(&bound, weight, "the weight is too large")
}
