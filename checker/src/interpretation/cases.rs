//! Splits the natural values of the variables of an inequality into cases.

use std::collections::{BTreeMap, HashMap};

use num_traits::One;
use surely_schema::proof::Inequality;
use surely_schema::{Factor, VariableId};

use super::Interpretation;
use crate::polynomial::{Polynomial, Rational};
use crate::rewriting::show;
use crate::rewriting::term::{Term, subterms, variables};
use crate::verdict::{Check, Work, pick};

/// A region of values, as a substitution whose variables range over all natural numbers.
#[derive(Clone, Default)]
pub struct Case {
    /// The variables of the left side, numbered from left to right.
    numbers: HashMap<VariableId, u32>,
    /// Terms whose largest value at a coordinate is the variable after those of the left side.
    pub named: Vec<(Term, u32)>,
    replaced: BTreeMap<Factor, Polynomial>,
}

impl Case {
    /// All values of the variables of a left side.
    pub fn of_all(lhs: &Term) -> Self {
        let mut numbers = HashMap::new();
        for x in variables(lhs) {
            let next = numbers.len() as u32;
            numbers.entry(x).or_insert(next);
        }
        Self { numbers, ..Self::default() }
    }

    fn of(&self, factor: Factor) -> Polynomial {
        let unchanged = || Polynomial::variable(factor.argument, factor.coordinate);
        self.replaced.get(&factor).cloned().unwrap_or_else(unchanged)
    }

    pub fn of_variable(&self, x: VariableId, coordinate: u32) -> Polynomial {
        self.of(Factor { argument: self.numbers[&x], coordinate })
    }

    /// The value of a term that has been named at this coordinate.
    pub fn name_of(&self, term: &Term, coordinate: u32, work: &Work) -> Check<Option<Polynomial>> {
        work.spend(self.named.len() * term.size, "matching")?;
        let place = self.named.iter().position(|(named, j)| (named, *j) == (term, coordinate));
        let argument = place.map(|place| (self.numbers.len() + place) as u32);
        Ok(argument.map(|argument| self.of(Factor { argument, coordinate })))
    }

    /// The two cases of a split: `x = 0` and `x > 0`, or `x >= y` and `y > x`.
    fn split(&self, factors: &[Factor], work: &Work) -> Check<[Self; 2]> {
        let (first, second) = match *factors {
            [x] => ((x, &[][..], false), (x, factors, true)),
            [x, y] if x != y => ((x, factors, false), (y, factors, true)),
            _ => return Err("a split is not of one factor, or of two different ones".into()),
        };
        Ok([self.replace(first, work)?, self.replace(second, work)?])
    }

    /// Replaces a factor by the sum of some factors, and perhaps of 1.
    fn replace(&self, (old, parts, more): (Factor, &[Factor], bool), work: &Work) -> Check<Self> {
        work.spend(200 + 10 * (self.numbers.len() + self.named.len()), "the cases")?;
        let mut new = if more { Polynomial::one() } else { Polynomial::default() };
        parts.iter().try_for_each(|&part| new.add_monomial(vec![part], Rational::one(), work))?;
        let step = Self { replaced: BTreeMap::from([(old, new.clone())]), ..Self::default() };
        let mut case = self.clone();
        for value in case.replaced.values_mut() {
            *value = value.compose(work, |factor| Ok(step.of(factor)))?;
        }
        case.replaced.entry(old).or_insert(new);
        Ok(case)
    }

    /// What a subject is followed by, as in `, for x0 := x0 + x1`.
    pub fn describe(&self, dimension: usize) -> String {
        let equations = self.replaced.iter().take(8).map(|(x, value)| {
            let x = Polynomial::variable(x.argument, x.coordinate);
            format!("{} := {}", show::polynomial(&x, dimension), show::polynomial(value, dimension))
        });
        let equations = Vec::from_iter(equations).join(", ");
        if equations.is_empty() { equations } else { format!(", for {equations}") }
    }
}

impl Interpretation<'_> {
    /// Cases that cover all values of the variables of `lhs`, and of the subterms of `right` that
    /// are named, but for those that a joint bound excludes.
    pub fn cases(&self, of: Inequality, lhs: &Term, right: &[Term]) -> Check<Vec<Case>> {
        let (mut all, work) = (Case::of_all(lhs), self.system.work);
        work.spend(lhs.size + right.len(), "the cases")?;
        let Some(given) = self.cases.get(&of) else { return Ok(vec![all]) };
        work.spend(2 * right.iter().map(|term| term.size).sum::<usize>(), "the cases")?;
        let (places, mut pairs) = (Vec::from_iter(subterms(right)), Vec::new());
        for pair in &given.named {
            let joint = pick(&self.joints, pair.joint, "joint bound")?;
            let [first, second] = pair.places.map(|place| pick(&places, place, "subterm").copied());
            let terms = [first?, second?];
            self.applies(joint, terms)?;
            all.named.extend(terms.map(|term| (term.clone(), joint.given.coordinate)));
            pairs.push((joint, terms));
        }
        let (mut open, mut leaves) = (vec![all], Vec::new());
        'nodes: for node in &given.splits {
            let case = open.pop().ok_or("the splits have too many nodes")?;
            if !node.is_empty() {
                open.extend(case.split(node, work)?.into_iter().rev());
                continue;
            }
            for &(joint, terms) in &pairs {
                if self.excludes(joint, terms, &case)? {
                    continue 'nodes;
                }
            }
            // Each term is compared in each case, even if its value is 0 and costs nothing.
            work.spend(20 * right.len(), "the cases")?;
            leaves.push(case);
        }
        require!(open.is_empty(), "the splits lack a case");
        Ok(leaves)
    }
}
