//! The inequalities between the two sides of a rule.

use crate::interpretation::{Evaluator, Interpretation};
use crate::polynomial::Polynomial;
use crate::rewriting::show;
use crate::rewriting::system::{Rule, root};
use crate::trace::Facts;
use crate::verdict::Check;

impl Interpretation<'_> {
    /// Checks `left >= right`, or a positive gap if `strict`, for all values of normal forms.
    pub fn compare(
        &self,
        (left, right): (&Polynomial, &Polynomial),
        strict: bool,
        subject: impl Fn() -> String,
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

    /// Checks that under each assignment of shapes, some branch leaves a positive gap to `left`. A
    /// branch does not qualify if it increases `rule`, as that could raise the values above it.
    pub fn some_branch_decreases(
        &self,
        rule: Option<&Rule>,
        (left, branches): (&Polynomial, &[Polynomial]),
        subject: impl Fn() -> String,
        facts: &mut Facts,
    ) -> Check {
        let work = self.system.work;
        // The gap and the result of each branch take a kilobyte each.
        work.spend(400 * branches.len(), "polynomial expansion")?;
        let gaps = branches.iter().map(|branch| left.minus(branch, work).map(Some));
        let mut gaps = gaps.collect::<Check<Vec<_>>>()?;
        for coordinate in 0..self.dimension {
            let sides = rule.map(|rule| self.sides(rule, coordinate)).transpose()?;
            let (result, values) = sides.flatten().unwrap_or_default();
            for (gap, value) in gaps.iter_mut().zip(values) {
                let weakly = |case: &[Polynomial]| Ok(case[0].is_non_negative());
                if self.shapes.failure(vec![result.minus(&value, work)?], &weakly, work)?.is_some()
                {
                    *gap = None;
                }
            }
        }
        let strictly = |case: &[Polynomial]| Ok(case.iter().any(Polynomial::is_positive));
        let failure = self.shapes.failure(gaps.into_iter().flatten().collect(), &strictly, work)?;
        let inequality = || {
            let values =
                branches.iter().take(8).map(|value| show::polynomial(value, self.dimension));
            format!(
                "{} > one of {}",
                show::polynomial(left, self.dimension),
                Vec::from_iter(values).join(" || ")
            )
        };
        require!(
            failure.is_none(),
            "{} has no branch that decreases strictly and raises no result: {} fails",
            subject(),
            inequality()
        );
        facts.add(|| format!("{}:  {}", subject(), inequality()));
        Ok(())
    }

    /// One coordinate of the left side of a rule and of each branch, if the root has a bound there.
    pub fn sides(
        &self,
        rule: &Rule,
        coordinate: usize,
    ) -> Check<Option<(Polynomial, Vec<Polynomial>)>> {
        let meaning = self.of(root(&rule.lhs));
        let Some(result) = &meaning.result[coordinate] else { return Ok(None) };
        let left = Evaluator::of_normal_forms(self).apply(result, &rule.lhs)?.polynomial;
        let branches = rule.branches.iter().map(|(_, term)| {
            let value = Evaluator::of_results(self).value(term, coordinate as u32)?;
            let sure = !(meaning.sure && value.random);
            require!(
                sure,
                "{} is called sure, but has a random result",
                self.system.show(&rule.lhs)
            );
            Ok(value.polynomial)
        });
        Ok(Some((left, branches.collect::<Check<_>>()?)))
    }

    /// Checks that a rule decreases in each coordinate that its root has a bound for: in each
    /// branch if the root is sure, else in expectation. `strict` asks for a gap in coordinate 0.
    pub fn orient(&self, rule: &Rule, strict: bool, facts: &mut Facts) -> Check {
        for coordinate in 0..self.dimension {
            let Some((left, mut right)) = self.sides(rule, coordinate)? else { continue };
            if !self.of(root(&rule.lhs)).sure {
                let mut expected = Polynomial::default();
                for (value, (probability, _)) in right.iter().zip(&rule.branches) {
                    expected.add(value, probability, self.system.work)?;
                }
                right = vec![expected];
            }
            let subject = || match self.dimension {
                1 => format!("the rule {}", self.system.show_rule(rule)),
                _ => format!("coordinate {coordinate} of the rule {}", self.system.show_rule(rule)),
            };
            for right in &right {
                self.compare((&left, right), strict && coordinate == 0, subject, facts)?;
            }
        }
        Ok(())
    }
}
