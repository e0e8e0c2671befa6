//! What a certificate claims, and whether two claims can both hold.

use serde_json::Value;

use crate::json::text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lower {
    Degree(u32),
    NotPolynomial,
    NotSast,
    NotAst,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Upper {
    Degree(u32),
    /// `EXP` or `2-EXP`.
    Exponential,
    /// `FINITE` or `SAST`.
    Finite,
    Ast,
}

#[derive(Clone, Copy, Debug)]
pub struct Claim {
    pub lower: Option<Lower>,
    pub upper: Option<Upper>,
    innermost: bool,
    basic: bool,
}

/// The two sides of an answer, as written.
pub fn sides(answer: &str) -> Option<(&str, &str)> {
    answer.strip_prefix("WORST_CASE(")?.strip_suffix(')')?.split_once(',')
}

fn parse(answer: &str) -> Option<(Option<Lower>, Option<Upper>)> {
    let (lower, upper) = sides(answer)?;
    let lower = match lower {
        "?" => None,
        "INF" | "Non-SAST" => Some(Lower::NotSast),
        "Non-AST" => Some(Lower::NotAst),
        "NON_POLY" => Some(Lower::NotPolynomial),
        _ => Some(Lower::Degree(lower.strip_prefix("Omega(n^")?.strip_suffix(')')?.parse().ok()?)),
    };
    let upper = match upper {
        "?" => None,
        "O(1)" => Some(Upper::Degree(0)),
        "EXP" | "2-EXP" => Some(Upper::Exponential),
        "FINITE" | "SAST" => Some(Upper::Finite),
        "AST" => Some(Upper::Ast),
        _ => Some(Upper::Degree(upper.strip_prefix("O(n^")?.strip_suffix(')')?.parse().ok()?)),
    };
    Some((lower, upper))
}

impl Claim {
    /// Panics on a claim that the oracle does not know.
    pub fn of(certificate: &Value) -> Self {
        let (answer, setting) = (text(&certificate["claim"]), &certificate["setting"]);
        let (lower, upper) =
            parse(answer).unwrap_or_else(|| panic!("the oracle does not know `{answer}`"));
        let (innermost, basic) = (setting["strategy"] == "innermost", setting["start"] == "basic");
        Self { lower, upper, innermost, basic }
    }

    /// Whether the lower side of this claim denies the upper side of `other`, for the same rules.
    pub fn refutes(&self, other: &Self) -> bool {
        let wider = (self.innermost || !other.innermost) && (self.basic || !other.basic);
        let Some(sides) = self.lower.zip(other.upper) else { return false };
        let denies = match sides {
            (Lower::Degree(lower), Upper::Degree(upper)) => lower > upper,
            (Lower::NotPolynomial, Upper::Degree(_)) | (Lower::NotAst, _) => true,
            (Lower::Degree(_) | Lower::NotPolynomial, _) => false,
            (Lower::NotSast, upper) => upper != Upper::Ast,
        };
        wider && denies
    }
}
