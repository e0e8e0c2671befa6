//! What an answer says in words, and how answers are ordered.

use std::cmp::Reverse;

use surely_schema::{Answer, Bound, Lower, Upper};

/// The answer without `WORST_CASE` and its unknown side. Two sides that meet are one `Θ`.
pub fn short(answer: Answer) -> String {
    match (answer.lower, answer.upper) {
        (None, None) => answer.to_string(),
        (Some(Lower::Polynomial(degree)), _) if answer.is_tight() => format!("Θ(n^{degree})"),
        (None, Some(upper)) => upper.to_string(),
        (Some(lower), None) => lower.to_string(),
        (Some(lower), Some(upper)) => format!("{upper}, {lower}"),
    }
}

/// A sentence for each known side of the answer, and one if they meet.
pub fn meaning(answer: Answer) -> String {
    let upper = answer.upper.map(|upper| {
        let growth = match upper {
            Upper::Ast => return "Runs end with probability 1.".into(),
            Upper::Bound(Bound::CONSTANT) => {
                return "The expected number of steps is bounded by a constant.".into();
            }
            Upper::Sast | Upper::Bound(Bound::Finite) => "finite for each",
            Upper::Bound(Bound::Polynomial(degree)) => {
                &format!("at most {} in the", polynomial(degree))
            }
            Upper::Bound(Bound::Exponential) => "at most exponential in the",
            Upper::Bound(Bound::DoublyExponential) => "at most doubly exponential in the",
        };
        format!("The expected number of steps is {growth} size of the start term.")
    });
    let lower = answer.lower.map(|lower| match lower {
        Lower::Polynomial(degree) => format!(
            "From some start terms, the expected number of steps is at least {} in their size.",
            polynomial(degree)
        ),
        Lower::NotPolynomial => "No polynomial bounds the expected number of steps.".into(),
        Lower::NotAst => {
            "From some start term, a run goes on forever with positive probability.".into()
        }
        Lower::NotSast | Lower::Infinite => {
            "From some start term, the expected number of steps has no finite bound.".into()
        }
    });
    let tight = answer.is_tight().then(|| "So the bound is tight.".into());
    [upper, lower, tight].into_iter().flatten().collect::<Vec<String>>().join(" ")
}

fn polynomial(degree: u32) -> String {
    match degree {
        1 => "linear".into(),
        2 => "quadratic".into(),
        _ => format!("a polynomial of degree {degree}"),
    }
}

/// The rank of the upper side and its bound, then the rank of the lower side and its degree.
pub type Strength = (u8, Bound, u8, Reverse<u32>);

/// Sorts by the upper side and then by the lower side, each from the strongest to the unknown.
pub fn strength(answer: Answer) -> Strength {
    let (upper, bound) = match answer.upper {
        Some(Upper::Bound(bound)) => (0, bound),
        Some(Upper::Sast) => (1, Bound::Finite),
        Some(Upper::Ast) => (2, Bound::Finite),
        None => (3, Bound::Finite),
    };
    let (lower, degree) = match answer.lower {
        Some(Lower::NotAst) => (0, 0),
        Some(Lower::NotSast) => (1, 0),
        Some(Lower::Infinite) => (2, 0),
        Some(Lower::NotPolynomial) => (3, 0),
        Some(Lower::Polynomial(degree)) => (4, degree),
        None => (5, 0),
    };
    (upper, bound, lower, Reverse(degree))
}

#[cfg(test)]
mod tests {
    #[test]
    fn stronger_answers_come_first() {
        let uppers = ["O(1)", "O(n^2)", "O(n^10)", "EXP", "2-EXP", "FINITE", "SAST", "AST"];
        let uppers = uppers.map(|upper| format!("WORST_CASE(?,{upper})"));
        let answers = uppers.iter().map(String::as_str).chain(["WORST_CASE(INF,?)", "MAYBE"]);
        let keys = answers.map(|answer| super::strength(answer.parse().unwrap()));
        assert!(keys.is_sorted_by(|a, b| a < b));
    }

    #[test]
    fn the_lower_side_breaks_ties() {
        let sides = [
            "Omega(n^2),O(n^2)",
            "Omega(n^1),O(n^2)",
            "?,O(n^2)",
            "INF,?",
            "NON_POLY,?",
            "Omega(n^10),?",
            "Omega(n^2),?",
        ];
        let answers = sides.map(|sides| format!("WORST_CASE({sides})").parse().unwrap());
        let keys = answers.into_iter().chain([Default::default()]).map(super::strength);
        assert!(keys.is_sorted_by(|a, b| a < b));
    }
}
