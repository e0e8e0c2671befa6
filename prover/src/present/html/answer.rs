//! What an answer says in words, and how answers are ordered.

use surely_schema::{Answer, Bound, Lower, Upper};

/// The answer without `WORST_CASE` and its unknown side.
pub fn short(answer: Answer) -> String {
    match (answer.lower, answer.upper) {
        (None, None) => answer.to_string(),
        (None, Some(upper)) => upper.to_string(),
        (Some(lower), None) => lower.to_string(),
        (Some(lower), Some(upper)) => format!("{upper}, {lower}"),
    }
}

/// A sentence for each known side of the answer.
pub fn meaning(answer: Answer) -> String {
    let upper = answer.upper.map(|upper| {
        let growth = match upper {
            Upper::Ast => return "Runs end with probability 1.".into(),
            Upper::Bound(Bound::CONSTANT) => {
                return "The expected number of steps is bounded by a constant.".into();
            }
            Upper::Sast | Upper::Bound(Bound::Finite) => "finite for each",
            Upper::Bound(Bound::Polynomial(1)) => "at most linear in the",
            Upper::Bound(Bound::Polynomial(2)) => "at most quadratic in the",
            Upper::Bound(Bound::Polynomial(degree)) => {
                &format!("at most a polynomial of degree {degree} in the")
            }
            Upper::Bound(Bound::Exponential) => "at most exponential in the",
            Upper::Bound(Bound::DoublyExponential) => "at most doubly exponential in the",
        };
        format!("The expected number of steps is {growth} size of the start term.")
    });
    let lower = answer.lower.map(|lower| match lower {
        Lower::Polynomial(_) | Lower::NotPolynomial => {
            "Some inputs are at least as slow as the lower bound says."
        }
        Lower::NotAst => "From some start term, a run goes on forever with positive probability.",
        Lower::NotSast | Lower::Infinite => {
            "From some start term, the expected number of steps has no finite bound."
        }
    });
    upper.as_deref().into_iter().chain(lower).collect::<Vec<_>>().join(" ")
}

/// Sorts upper sides from the strongest to the weakest, then disproofs, then `MAYBE`.
pub fn strength(answer: Answer) -> (u8, Bound, u8) {
    let (upper, bound) = match answer.upper {
        Some(Upper::Bound(bound)) => (0, bound),
        Some(Upper::Sast) => (1, Bound::Finite),
        Some(Upper::Ast) => (2, Bound::Finite),
        None => (3, Bound::Finite),
    };
    let lower = match answer.lower {
        Some(Lower::Polynomial(_) | Lower::NotPolynomial) => 3,
        Some(Lower::NotAst) => 0,
        Some(Lower::NotSast) => 1,
        Some(Lower::Infinite) => 2,
        None => 3,
    };
    (upper, bound, lower)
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
}
