//! Polynomials in natural counters and in powers of them.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::{One, Signed, ToPrimitive};
use surely_schema::{Factor, Lower, Monomial, Number};

use crate::polynomial::{Polynomial, Rational, cost};
use crate::rewriting::show;
use crate::verdict::{Check, Work};

/// Coordinate 0 of a factor is a counter, and coordinate `j + 1` is base `j` to its power.
#[derive(Clone, Copy)]
pub struct Counters<'a> {
    pub bases: &'a [Number],
    pub work: &'a Work,
}

impl Counters<'_> {
    /// Reads a polynomial in this many counters.
    pub fn read(&self, given: &surely_schema::Polynomial, count: usize) -> Check<Polynomial> {
        self.work.spend(400, "the counters")?;
        let mut sum = Polynomial::default();
        let exists =
            |x: &Factor| (x.argument as usize) < count && x.coordinate as usize <= self.bases.len();
        for Monomial { coefficient, factors } in &given.0 {
            require!(factors.iter().all(exists), "a factor has an unknown counter or base");
            sum.add_monomial(factors.clone(), coefficient.0.clone(), self.work)?;
        }
        Ok(sum)
    }

    /// Reads a polynomial whose values are natural numbers, by its coefficients and bases.
    pub fn natural(&self, given: &surely_schema::Polynomial, count: usize) -> Check<Polynomial> {
        let read = self.read(given, count)?;
        let is_whole = read.0.values().all(Rational::is_integer)
            && read.factors().all(|x| self.base(x).is_none_or(Rational::is_integer));
        require!(is_whole && read.is_non_negative(), "{} is no natural number", self.show(&read));
        Ok(read)
    }

    fn base(&self, x: Factor) -> Option<&Rational> {
        Some(&self.bases[(x.coordinate as usize).checked_sub(1)?].0)
    }

    /// Puts in natural values for the counters. An exponent must be linear.
    pub fn at(&self, polynomial: &Polynomial, values: &[Polynomial]) -> Check<Polynomial> {
        polynomial.compose(self.work, |x| {
            let value = &values[x.argument as usize];
            let Some(base) = self.base(x) else { return Ok(value.clone()) };
            require!(is_linear(value), "the exponent {} is not linear", self.show(value));
            let (mut factors, mut scale) = (Vec::new(), Rational::one());
            for (counter, times) in &value.0 {
                for _ in 0..times.to_integer().to_usize().unwrap_or(usize::MAX) {
                    self.work.spend(cost(&scale) + cost(base), "the counters")?;
                    match counter.first() {
                        Some(&counter) => factors.push(Factor { argument: counter.argument, ..x }),
                        None => scale *= base,
                    }
                }
            }
            let mut power = Polynomial::default();
            power.add_monomial(factors, scale, self.work).map(|()| power)
        })
    }

    /// Checks `large >= small` by coefficients, once each power is written by a new variable `t >= 0`:
    /// as `1 + (base - 1) * counter + t` if it grows, and else as `1 / (1 + t)`.
    pub fn compare(&self, large: &Polynomial, small: &Polynomial, what: &str) -> Check {
        let mut gap = large.minus(small, self.work)?;
        for power in BTreeSet::from_iter(gap.factors().filter(|x| x.coordinate > 0)) {
            let base = &self.bases[power.coordinate as usize - 1].0;
            let mut written = Polynomial::one();
            written.add_monomial(vec![power], Rational::one(), self.work)?;
            if *base >= Rational::one() {
                let counter = Factor { coordinate: 0, ..power };
                written.add_monomial(vec![counter], base - Rational::one(), self.work)?;
            } else {
                gap = self.reversed(&gap, power)?;
            }
            let unchanged = |x: Factor| Polynomial::variable(x.argument, x.coordinate);
            let rewritten = |x| Ok(if x == power { written.clone() } else { unchanged(x) });
            gap = gap.compose(self.work, rewritten)?;
        }
        let show = |polynomial| self.show(polynomial);
        require!(gap.is_non_negative(), "{what}: {} >= {} fails", show(large), show(small));
        Ok(())
    }

    /// The polynomial at the reciprocal of a factor, times the power of it that clears the fractions.
    fn reversed(&self, polynomial: &Polynomial, factor: Factor) -> Check<Polynomial> {
        let degree = |factors: &Vec<Factor>| factors.iter().filter(|&&x| x == factor).count();
        let (most, mut reversed) =
            (polynomial.0.keys().map(degree).max().unwrap_or(0), Polynomial::default());
        for (factors, coefficient) in &polynomial.0 {
            let others = factors.iter().copied().filter(|&x| x != factor);
            let factors = others.chain(vec![factor; most - degree(factors)]).collect();
            reversed.add_monomial(factors, coefficient.clone(), self.work)?;
        }
        Ok(reversed)
    }

    /// How a polynomial in one counter grows. It must be positive from some value on.
    pub fn growth(&self, polynomial: &Polynomial) -> Check<Option<Lower>> {
        let mut by_order = BTreeMap::<_, Rational>::new();
        for (factors, coefficient) in &polynomial.0 {
            let mut base = Rational::one();
            for factor in factors.iter().filter_map(|&x| self.base(x)) {
                self.work.spend(cost(&base) + cost(factor), "the counters")?;
                base *= factor;
            }
            let degree = factors.iter().filter(|x| x.coordinate == 0).count();
            let sum = by_order.entry((base, degree)).or_default();
            self.work.spend(cost(sum) + cost(coefficient), "the counters")?;
            *sum += coefficient;
        }
        let leading = by_order.pop_last().filter(|(_, coefficient)| coefficient.is_positive());
        let ((base, degree), _) = leading.ok_or("the weight of the start terms is not positive")?;
        if base > Rational::one() {
            return Ok(Some(Lower::NotPolynomial));
        }
        Ok((base.is_one() && degree > 0).then_some(Lower::Polynomial(degree as u32)))
    }

    /// The counters are `n`, `m`, `k`, and then `n3`, `n4`, ….
    pub fn show(&self, polynomial: &Polynomial) -> String {
        let text = show::with_names(polynomial, |&x| {
            let letter = ["n", "m", "k"].get(x.argument as usize);
            let counter = letter.map_or(format!("n{}", x.argument), |&letter| letter.into());
            self.base(x)
                .map_or(counter.clone(), |base| format!("{:.20}^{counter}", base.to_string()))
        });
        text.replace("+ -1*", "- ").replace("+ -", "- ")
    }
}

/// Whether it has neither products nor powers.
pub fn is_linear(polynomial: &Polynomial) -> bool {
    polynomial.0.keys().all(|factors| factors.len() < 2)
        && polynomial.factors().all(|x| x.coordinate == 0)
}

/// The counters as they stand.
pub fn identity(count: usize) -> Vec<Polynomial> {
    (0..count as u32).map(|counter| Polynomial::variable(counter, 0)).collect()
}
