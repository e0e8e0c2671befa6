//! Answers, in the syntax of the Termination and Complexity Competition.

use std::{fmt, str::FromStr};

use crate::number::index;

/// An asymptotic bound on the expected cost. Smaller is stronger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Bound {
    /// `O(n^degree)`.
    Polynomial(u32),
    Exponential,
    DoublyExponential,
    Finite,
}

impl Bound {
    /// `O(1)`.
    pub const CONSTANT: Self = Self::Polynomial(0);
}

/// What is claimed to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Upper {
    Bound(Bound),
    Sast,
    Ast,
}

impl Upper {
    /// Whether this claim is at least as strong as `other`. `SAST` says the same as `FINITE`.
    pub fn implies(self, other: Self) -> bool {
        let rank = |upper| match upper {
            Self::Bound(bound) => (false, bound),
            Self::Sast => (false, Bound::Finite),
            Self::Ast => (true, Bound::Finite),
        };
        rank(self) <= rank(other)
    }
}

/// What is claimed to fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lower {
    /// `INF`: the complexity goal's word for `Non-SAST`.
    Infinite,
    NotSast,
    NotAst,
    /// `Omega(n^degree)`, for a degree of at least 1.
    Polynomial(u32),
    /// `NON_POLY`: the cost is within no polynomial bound.
    NotPolynomial,
}

impl Lower {
    /// Whether this claim is at least as strong as `other`. `INF` says the same as `Non-SAST`.
    pub fn implies(self, other: Self) -> bool {
        let rank = |lower| match lower {
            Self::Polynomial(degree) => (0, degree),
            Self::NotPolynomial => (1, 0),
            Self::Infinite | Self::NotSast => (2, 0),
            Self::NotAst => (3, 0),
        };
        rank(self) >= rank(other)
    }

    /// Whether it says that the cost is infinite.
    pub fn is_disproof(self) -> bool {
        self.implies(Self::Infinite)
    }
}

/// `WORST_CASE(lower,upper)`, or `MAYBE` if both are unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Answer {
    pub lower: Option<Lower>,
    pub upper: Option<Upper>,
}

impl Answer {
    /// Whether the two sides are polynomials of the same degree.
    pub fn is_tight(self) -> bool {
        match (self.lower, self.upper) {
            (Some(Lower::Polynomial(least)), Some(Upper::Bound(Bound::Polynomial(most)))) => {
                least == most
            }
            _ => false,
        }
    }

    /// Whether it has just a finite lower bound, and so leaves termination open.
    pub fn is_only_lower_bound(self) -> bool {
        self.upper.is_none() && self.lower.is_some_and(|lower| !lower.is_disproof())
    }
}

stored_as_text!(
    Answer,
    concat!(
        r"^(MAYBE|WORST_CASE\((\?|INF|Non-SAST|Non-AST|NON_POLY|Omega\(n\^[1-9][0-9]*\)),",
        r"(\?|O\(1\)|O\(n\^[1-9][0-9]*\)|EXP|2-EXP|FINITE|SAST|AST)\))$"
    )
);

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Polynomial(0) => f.write_str("O(1)"),
            Self::Polynomial(degree) => write!(f, "O(n^{degree})"),
            Self::Exponential => f.write_str("EXP"),
            Self::DoublyExponential => f.write_str("2-EXP"),
            Self::Finite => f.write_str("FINITE"),
        }
    }
}

impl fmt::Display for Upper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bound(bound) => bound.fmt(f),
            Self::Sast => f.write_str("SAST"),
            Self::Ast => f.write_str("AST"),
        }
    }
}

impl fmt::Display for Lower {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Infinite => "INF",
            Self::NotSast => "Non-SAST",
            Self::NotAst => "Non-AST",
            Self::Polynomial(degree) => return write!(f, "Omega(n^{degree})"),
            Self::NotPolynomial => "NON_POLY",
        })
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::default() {
            return f.write_str("MAYBE");
        }
        let lower = self.lower.map_or("?".into(), |lower| lower.to_string());
        let upper = self.upper.map_or("?".into(), |upper| upper.to_string());
        write!(f, "WORST_CASE({lower},{upper})")
    }
}

impl FromStr for Upper {
    type Err = String;

    /// Also takes `O(n)` and a whole answer such as `WORST_CASE(?,EXP)`, as people write them.
    fn from_str(text: &str) -> Result<Self, String> {
        let text = between(text, "WORST_CASE(?,", ")").unwrap_or(text);
        let bound = match text {
            "SAST" => return Ok(Self::Sast),
            "AST" => return Ok(Self::Ast),
            "O(1)" => Some(Bound::CONSTANT),
            "O(n)" => Some(Bound::Polynomial(1)),
            "EXP" => Some(Bound::Exponential),
            "2-EXP" => Some(Bound::DoublyExponential),
            "FINITE" => Some(Bound::Finite),
            _ => between(text, "O(n^", ")").and_then(index).map(Bound::Polynomial),
        };
        let expected = "O(1), O(n^K), EXP, 2-EXP, FINITE, SAST or AST";
        bound.map(Self::Bound).ok_or_else(|| format!("expected {expected}, found {text:?}"))
    }
}

impl FromStr for Answer {
    type Err = String;

    /// Takes exactly what `Display` writes.
    fn from_str(text: &str) -> Result<Self, String> {
        let sides = between(text, "WORST_CASE(", ")").and_then(|inner| inner.split_once(','));
        let (lower, upper) = sides.unwrap_or_default();
        let degree = between(lower, "Omega(n^", ")").and_then(index).filter(|&degree| degree > 0);
        let named = [Lower::Infinite, Lower::NotSast, Lower::NotAst, Lower::NotPolynomial];
        let mut lowers = named.into_iter().chain(degree.map(Lower::Polynomial));
        let lower = lowers.find(|known| known.to_string() == lower);
        let answer = Self { lower, upper: upper.parse().ok() };
        (answer.to_string() == text).then_some(answer).ok_or(format!("{text:?} is not an answer"))
    }
}

fn between<'a>(text: &'a str, before: &str, after: &str) -> Option<&'a str> {
    text.strip_prefix(before)?.strip_suffix(after)
}
