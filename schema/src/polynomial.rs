//! Polynomials over the coordinates of arguments, written as `2*x0.0*x1.0*a3 + 1/2`.

use std::{fmt, str::FromStr};

use crate::number::{Number, index};

/// One coordinate of one argument, written `xARGUMENT.COORDINATE`, or an atom of the symbol's
/// meaning, written `aINDEX`. All count from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Factor {
    pub argument: u32,
    pub coordinate: u32,
}

impl Factor {
    /// Stands in place of an argument. No symbol has this many, and atoms sort last.
    const ATOM: u32 = u32::MAX;

    /// The factor for an atom.
    pub fn of_atom(index: usize) -> Self {
        Self { argument: Self::ATOM, coordinate: index as u32 }
    }

    /// The index of the atom, if this factor is one.
    pub fn atom(self) -> Option<usize> {
        (self.argument == Self::ATOM).then_some(self.coordinate as usize)
    }
}

stored_as_text!(Factor, r"^(x[0-9]+\.[0-9]+|a[0-9]+)$");

impl FromStr for Factor {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let read = || {
            if let Some(digits) = text.strip_prefix('a') {
                return Some(Self::of_atom(index(digits)? as usize));
            }
            let (argument, coordinate) = text.strip_prefix('x')?.split_once('.')?;
            let factor = Self { argument: index(argument)?, coordinate: index(coordinate)? };
            factor.atom().is_none().then_some(factor)
        };
        read().ok_or_else(|| format!("{text:?} is no factor xI.J"))
    }
}

impl fmt::Display for Factor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.atom() {
            Some(index) => write!(f, "a{index}"),
            None => write!(f, "x{}.{}", self.argument, self.coordinate),
        }
    }
}

/// A coefficient times a product. A power repeats its factor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Monomial {
    pub coefficient: Number,
    pub factors: Vec<Factor>,
}

/// A sum of monomials. The empty sum is written `0`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(pub Vec<Monomial>);

stored_as_text!(
    Polynomial,
    r"^-?[0-9]+(/[0-9]+)?(\*(x[0-9]+\.|a)[0-9]+)*( \+ -?[0-9]+(/[0-9]+)?(\*(x[0-9]+\.|a)[0-9]+)*)*$"
);

fn monomial(text: &str) -> Result<Monomial, String> {
    let mut parts = text.split('*');
    let coefficient = parts.next().unwrap_or_default().parse()?;
    Ok(Monomial { coefficient, factors: parts.map(str::parse).collect::<Result<_, _>>()? })
}

impl FromStr for Polynomial {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text == "0" {
            return Ok(Self::default());
        }
        // Spare capacity would multiply the memory that short polynomials take.
        let mut sum = Vec::with_capacity(text.split(" + ").count());
        for part in text.split(" + ") {
            sum.push(monomial(part)?);
        }
        Ok(Self(sum))
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return f.write_str("0");
        }
        for (place, monomial) in self.0.iter().enumerate() {
            write!(f, "{}{}", if place == 0 { "" } else { " + " }, monomial.coefficient)?;
            for factor in &monomial.factors {
                write!(f, "*{factor}")?;
            }
        }
        Ok(())
    }
}
