//! The inequalities between the two sides of a rule.

use surely_schema::proof::Inequality;

use super::Interpretation;
use super::cases::Case;
use super::value::{End, Evaluator};
use crate::polynomial::Polynomial;
use crate::rewriting::show;
use crate::rewriting::system::root;
use crate::rewriting::term::Term;
use crate::trace::Facts;
use crate::verdict::Check;

/// A bound on one coordinate of the left side of a rule, and one on that of each branch.
pub type Sides = (Polynomial, Vec<Polynomial>);

impl Interpretation<'_> {
    /// Checks `left >= right`, or a positive gap if `strict`, for all values of normal forms.
    pub fn compare(
        &self,
        (left, right): (&Polynomial, &Polynomial),
        strict: bool,
        (subject, case): (impl Fn() -> String, &Case),
        facts: &mut Facts,
    ) -> Check {
        let work = self.system.work;
        let holds = if strict { Polynomial::is_positive } else { Polynomial::is_non_negative };
        let difference = vec![left.minus(right, work)?];
        let failure = self.shapes.failure(difference, &|case| Ok(holds(&case[0])), work)?;
        let inequality = || {
            let [left, right] = [left, right].map(|side| show::polynomial(side, self.dimension));
            format!("{left} {} {right}", if strict { ">" } else { ">=" })
        };
        let subject = || subject() + &case.describe(self.dimension);
        let kind = if strict { "strictly" } else { "weakly" };
        require!(
            failure.is_none(),
            "{} does not decrease {kind}: {} fails",
            subject(),
            inequality()
        );
        facts.add(|| format!("{}:  {}", subject(), inequality()));
        Ok(())
    }

    /// For each branch of a rule, whether it raises no result, and so no value above it.
    pub fn qualifying_branches(&self, number: usize) -> Check<Vec<bool>> {
        let (rule, work) = (&self.system.rules[number], self.system.work);
        let mut qualifies = vec![true; rule.branches.len()];
        let weakly = |case: &[Polynomial]| Ok(case[0].is_non_negative());
        for coordinate in 0..self.dimension {
            for case in self.cases_of_rule(number, coordinate)? {
                let (result, values) = self.sides(number, coordinate, &case)?.unwrap_or_default();
                for (qualifies, value) in qualifies.iter_mut().zip(values) {
                    let difference = vec![result.minus(&value, work)?];
                    *qualifies &= self.shapes.failure(difference, &weakly, work)?.is_none();
                }
            }
        }
        Ok(qualifies)
    }

    /// Checks that under each assignment of shapes, a qualifying branch leaves a positive gap.
    pub fn some_branch_decreases(
        &self,
        qualifies: &[bool],
        (left, branches): &Sides,
        (subject, case): (impl Fn() -> String, &Case),
        facts: &mut Facts,
    ) -> Check {
        let work = self.system.work;
        // The gap and the result of each branch take a kilobyte each.
        work.spend(400 * branches.len(), "polynomial expansion")?;
        let qualifying = branches.iter().zip(qualifies).filter(|(_, qualifies)| **qualifies);
        let gaps = qualifying.map(|(branch, _)| left.minus(branch, work)).collect::<Check<_>>()?;
        let strictly = |case: &[Polynomial]| Ok(case.iter().any(Polynomial::is_positive));
        let failure = self.shapes.failure(gaps, &strictly, work)?;
        let inequality = || {
            let values =
                branches.iter().take(8).map(|value| show::polynomial(value, self.dimension));
            format!(
                "{} > one of {}",
                show::polynomial(left, self.dimension),
                Vec::from_iter(values).join(" || ")
            )
        };
        let subject = || subject() + &case.describe(self.dimension);
        require!(
            failure.is_none(),
            "{} has no branch that decreases strictly and raises no result: {} fails",
            subject(),
            inequality()
        );
        facts.add(|| format!("{}:  {}", subject(), inequality()));
        Ok(())
    }

    /// The cases of a rule at a coordinate. There is none if its root has no bound there.
    fn cases_of_rule(&self, number: usize, coordinate: usize) -> Check<Vec<Case>> {
        let rule = &self.system.rules[number];
        let meaning = self.of(root(&rule.lhs));
        if meaning.result[coordinate].is_none() && !meaning.least[coordinate] {
            return Ok(vec![]);
        }
        let branches: Vec<Term> = rule.terms().skip(1).cloned().collect();
        self.cases(Inequality::Rule(number, coordinate), &rule.lhs, &branches)
    }

    /// The sides of a rule, if its root has a `result` at the coordinate.
    pub fn sides(&self, number: usize, coordinate: usize, case: &Case) -> Check<Option<Sides>> {
        let rule = &self.system.rules[number];
        let meaning = self.of(root(&rule.lhs));
        let Some(result) = &meaning.result[coordinate] else { return Ok(None) };
        let left = Evaluator::of_normal_forms(self, case).apply(result, &rule.lhs, End::Lower)?;
        let branches = rule.branches.iter().map(|(_, term)| {
            let mut evaluator = Evaluator::of_results(self, case);
            let value = evaluator.value(term, coordinate as u32, End::Upper)?.needed()?;
            require!(
                value.is_sure() || !meaning.sure[coordinate],
                "{} is called sure, but has a random result",
                self.system.show(&rule.lhs)
            );
            Ok(value.polynomial)
        });
        Ok(Some((left.polynomial, branches.collect::<Check<_>>()?)))
    }

    /// Checks that a rule decreases in each coordinate that its root has a bound for: in each
    /// branch if that is sure, else in expectation. `strict` asks for a gap in coordinate 0.
    pub fn orient(&self, number: usize, strict: bool, facts: &mut Facts) -> Check {
        let rule = &self.system.rules[number];
        for coordinate in 0..self.dimension {
            let subject = || match self.dimension {
                1 => format!("the rule {}", self.system.show_rule(rule)),
                _ => format!("coordinate {coordinate} of the rule {}", self.system.show_rule(rule)),
            };
            for case in self.cases_of_rule(number, coordinate)? {
                self.keeps_least_value(number, coordinate, (subject, &case), facts)?;
                let Some((left, mut right)) = self.sides(number, coordinate, &case)? else {
                    continue;
                };
                if !self.of(root(&rule.lhs)).sure[coordinate] {
                    let mut expected = Polynomial::default();
                    for (value, (probability, _)) in right.iter().zip(&rule.branches) {
                        expected.add(value, probability, self.system.work)?;
                    }
                    right = vec![expected];
                }
                let strict = strict && coordinate == 0;
                for right in &right {
                    self.compare((&left, right), strict, (subject, &case), facts)?;
                }
            }
        }
        Ok(())
    }

    /// If `data` bounds the outcomes from below, no branch falls short of it.
    fn keeps_least_value(
        &self,
        number: usize,
        coordinate: usize,
        (subject, case): (impl Fn() -> String, &Case),
        facts: &mut Facts,
    ) -> Check {
        let rule = &self.system.rules[number];
        let meaning = self.of(root(&rule.lhs));
        if !meaning.least[coordinate] {
            return Ok(());
        }
        let data = &meaning.data[coordinate];
        let least = Evaluator::of_normal_forms(self, case).apply(data, &rule.lhs, End::Upper)?;
        let subject = || format!("the least value in {}", subject());
        for (_, term) in &rule.branches {
            let mut evaluator = Evaluator::of_results(self, case);
            let value = evaluator.value(term, coordinate as u32, End::Lower)?;
            self.compare((&value.polynomial, &least.polynomial), false, (subject, case), facts)?;
        }
        Ok(())
    }
}
