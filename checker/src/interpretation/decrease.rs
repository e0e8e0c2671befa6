//! The inequalities between the two sides of a rule.

use surely_schema::proof::Inequality;

use super::Interpretation;
use super::cases::Case;
use super::value::{End, Evaluator};
use crate::polynomial::Polynomial;
use crate::rewriting::show;
use crate::rewriting::system::root;
use crate::rewriting::term::Term;
use crate::trace::{Fact, Subject};
use crate::verdict::Check;

/// A bound on one coordinate of the left side of a rule, and one on that of each branch.
pub type Sides = (Polynomial, Vec<Polynomial>);

/// What an inequality is about, and in which case.
type Place<'a> = (&'a Subject, &'a Case);

impl Interpretation<'_> {
    /// Checks `left >= right`, or a positive gap if `strict`, for all values of normal forms.
    pub fn compare(&self, [left, right]: [&Polynomial; 2], strict: bool, place: Place) -> Check {
        let work = self.system.work;
        let sign = if strict { Polynomial::is_positive } else { Polynomial::is_non_negative };
        let holds =
            self.shapes.always(vec![left.minus(right, work)?], &|x| Ok(sign(&x[0])), work)?;
        let (relation, kind) = if strict { (">", "strictly") } else { (">=", "weakly") };
        let inequality = || format!("{} {relation} {}", self.show(left), self.show(right));
        self.conclude(holds, place, &format!("does not decrease {kind}"), inequality)
    }

    /// Fails with the fault unless an inequality holds, and else logs it.
    fn conclude(&self, holds: bool, place: Place, fault: &str, text: impl Fn() -> String) -> Check {
        let ((subject, case), log) = (place, &self.system.log);
        let when = || case.describe(self.dimension);
        require!(holds, "{}{} {fault}: {} fails", self.describe(subject), when(), text());
        if log.fits(128 + 16 * case.named.len()) {
            let (subject, named) = (subject.clone(), case.named.clone());
            let fact = Fact { subject, named, case: when(), inequality: text() };
            log.fits(fact.case.len() + fact.inequality.len());
            log.facts.borrow_mut().push(fact);
        }
        Ok(())
    }

    fn show(&self, polynomial: &Polynomial) -> String {
        show::polynomial(polynomial, self.dimension)
    }

    fn describe(&self, subject: &Subject) -> String {
        let rule = |number: usize| self.system.show_rule(&self.system.rules[number]);
        match *subject {
            Subject::Adp(number) => format!("ADP {number}"),
            Subject::Rule(number, _) if self.dimension == 1 => format!("the rule {}", rule(number)),
            Subject::Rule(number, j) => format!("coordinate {j} of the rule {}", rule(number)),
            Subject::Least(number, j) => {
                format!("the least value in {}", self.describe(&Subject::Rule(number, j)))
            }
            Subject::Joint(k, [a, b], _) => format!("joint bound {k} on the rules {a} and {b}"),
            Subject::Stuck(symbol) => format!("a stuck call of {}", self.system.name(symbol)),
        }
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
                    *qualifies &= self.shapes.always(difference, &weakly, work)?;
                }
            }
        }
        Ok(qualifies)
    }

    /// Checks that under each assignment of shapes, a qualifying branch leaves a positive gap.
    pub fn some_branch_decreases(&self, qualifies: &[bool], sides: &Sides, place: Place) -> Check {
        let ((left, branches), work) = (sides, self.system.work);
        // The gap and the result of each branch take a kilobyte each.
        work.spend(400 * branches.len(), "polynomial expansion")?;
        let qualifying = branches.iter().zip(qualifies).filter(|(_, qualifies)| **qualifies);
        let gaps = qualifying.map(|(branch, _)| left.minus(branch, work)).collect::<Check<_>>()?;
        let strictly = |case: &[Polynomial]| Ok(case.iter().any(Polynomial::is_positive));
        let inequality = || {
            let values = Vec::from_iter(branches.iter().take(8).map(|value| self.show(value)));
            format!("{} > one of {}", self.show(left), values.join(" || "))
        };
        let fault = "has no branch that decreases strictly and raises no result";
        self.conclude(self.shapes.always(gaps, &strictly, work)?, place, fault, inequality)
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
            let is_as_sure = value.is_sure() || !meaning.sure[coordinate];
            let lhs = || self.system.show(&rule.lhs);
            require!(is_as_sure, "{} is called sure, but has a random result", lhs());
            Ok(value.polynomial)
        });
        Ok(Some((left.polynomial, branches.collect::<Check<_>>()?)))
    }

    /// Checks that a rule decreases in each coordinate that its root has a bound for: in each
    /// branch if that is sure, else in expectation. `strict` asks for a gap in coordinate 0.
    pub fn orient(&self, number: usize, strict: bool) -> Check {
        let rule = &self.system.rules[number];
        for coordinate in 0..self.dimension {
            let subject = Subject::Rule(number, coordinate);
            for case in self.cases_of_rule(number, coordinate)? {
                self.keeps_least_value(number, coordinate, &case)?;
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
                    self.compare([&left, right], strict, (&subject, &case))?;
                }
            }
        }
        Ok(())
    }

    /// If `data` bounds the outcomes from below, no branch falls short of it.
    fn keeps_least_value(&self, number: usize, coordinate: usize, case: &Case) -> Check {
        let rule = &self.system.rules[number];
        let meaning = self.of(root(&rule.lhs));
        if !meaning.least[coordinate] {
            return Ok(());
        }
        let data = &meaning.data[coordinate];
        let least = Evaluator::of_normal_forms(self, case).apply(data, &rule.lhs, End::Upper)?;
        let subject = Subject::Least(number, coordinate);
        for (_, term) in &rule.branches {
            let mut evaluator = Evaluator::of_results(self, case);
            let value = evaluator.value(term, coordinate as u32, End::Lower)?;
            self.compare([&value.polynomial, &least.polynomial], false, (&subject, case))?;
        }
        Ok(())
    }
}
