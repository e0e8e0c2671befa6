//! Forms in natural counters. Coordinate 0 of a factor is a counter, and the others are powers.

use surely_schema::{Factor, Monomial as Written, Number, Polynomial};

use crate::number::Q;
use crate::ordering::{Form, Monomial, factor};
use crate::solvers::{Circuit, Expression};

/// The coordinates for 2 and for 1/2 to the power of a counter.
pub const DOUBLING: usize = 1;
pub const HALVING: usize = 2;
pub const BASES: [Q; 2] = [Q::Small(2, 1), Q::Small(1, 2)];

const LARGEST_EXPONENT: i64 = 24;

pub fn counter(number: usize) -> Form {
    Form::sum([factor(number, 0)], 0)
}

pub fn constant(value: i64) -> Form {
    Form::constant(Q::new(value.into(), 1))
}

pub fn identity(count: usize) -> Vec<Form> {
    (0..count).map(counter).collect()
}

/// The value of a form without counters, if it is whole.
pub fn whole(form: &Form) -> Option<i64> {
    match form.offset() {
        Q::Small(value, 1) if form.factors().next().is_none() => Some(value),
        _ => None,
    }
}

/// Whether it has neither products nor powers.
pub fn is_linear(form: &Form) -> bool {
    form.is_linear() && form.factors().all(|x| x.coordinate == 0)
}

/// Puts in natural values for the counters. Nothing, if an exponent is not small and linear.
pub fn at(form: &Form, values: &[Form]) -> Option<Form> {
    let (mut sum, circuit) = (Form::default(), &mut Circuit::default());
    for (monomial, coefficient) in &form.0 {
        let mut product = constant(1);
        for x in monomial {
            let value = &values[x.argument as usize];
            product = match x.coordinate {
                0 => product.multiply(value, circuit),
                base => product.multiply(&power(base, value)?, circuit),
            };
        }
        product
            .constants()
            .for_each(|(factors, by)| sum.add_monomial(factors.clone(), coefficient, by));
    }
    Some(sum)
}

fn power(base: u32, exponent: &Form) -> Option<Form> {
    let (mut factors, mut scale) = (Monomial::new(), Q::ONE);
    if !is_linear(exponent) {
        return None;
    }
    for (monomial, times) in exponent.constants() {
        let Q::Small(times @ 0..=LARGEST_EXPONENT, 1) = *times else { return None };
        for _ in 0..times {
            match monomial.first() {
                Some(x) => factors.push(Factor { argument: x.argument, coordinate: base }),
                None => scale = &scale * &BASES[base as usize - 1],
            }
        }
    }
    Some(Form::monomial(factors, Expression::constant(scale)))
}

/// A form that is not negative if its coefficients are not, with each power written by a new
/// variable as the checker does.
pub fn without_powers(mut form: Form) -> Form {
    let mut powers = Vec::from_iter(form.factors().filter(|x| x.coordinate > 0));
    powers.sort_unstable();
    powers.dedup();
    for power in powers {
        let degree = |monomial: &Monomial| monomial.iter().filter(|&&x| x == power).count();
        let most = form.0.keys().map(degree).max().unwrap_or(0);
        let grows = power.coordinate as usize == DOUBLING;
        let exponent = grows.then_some(Factor { coordinate: 0, ..power });
        let (written, mut next) =
            (Form::sum(exponent.into_iter().chain([power]), 1), Form::default());
        for (monomial, coefficient) in &form.0 {
            let mut product =
                Form::of_product(monomial.iter().copied().filter(|&x| x != power).collect());
            for _ in 0..if grows { degree(monomial) } else { most - degree(monomial) } {
                product = product.multiply(&written, &mut Circuit::default());
            }
            product
                .constants()
                .for_each(|(factors, by)| next.add_monomial(factors.clone(), coefficient, by));
        }
        form = next;
    }
    form
}

/// The values in the two cases of a split: `x = 0` and `x > 0`, or `x >= y` and `y > x`.
pub fn split(values: &[Form], count: usize, of: &[Factor]) -> Option<[Vec<Form>; 2]> {
    let case = |old: Factor, new: Form| {
        let mut step = identity(count);
        step[old.argument as usize] = new;
        values.iter().map(|value| at(value, &step)).collect::<Option<Vec<_>>>()
    };
    let sum = |offset| Form::sum(of.iter().copied(), offset);
    let first = if of.len() == 1 { Form::default() } else { sum(0) };
    Some([case(of[0], first)?, case(of[of.len() - 1], sum(1))?])
}

/// The form as the certificate writes it. It must be known.
pub fn written(form: &Form) -> Polynomial {
    let monomials = form.constants().map(|(factors, by)| Written {
        coefficient: Number(by.to_big()),
        factors: factors.to_vec(),
    });
    Polynomial(monomials.collect())
}
