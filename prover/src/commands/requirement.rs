//! The least answer that `--require` and `(REQUIRE …)` ask for.

use surely_schema::{Answer, Goal, Upper};

/// What holds when the flag and the file may each ask for something.
pub fn stricter(flag: Option<Upper>, file: Option<Upper>) -> Option<Upper> {
    match (flag, file) {
        (Some(flag), Some(file)) if flag.implies(file) => Some(flag),
        _ => file.or(flag),
    }
}

pub fn is_met(required: Upper, answer: Answer) -> bool {
    answer.upper.is_some_and(|upper| upper.implies(required))
}

/// What to tell the user, if the answer falls short.
pub fn shortfall(required: Option<Upper>, answer: Answer, goal: Goal) -> Option<String> {
    let required = required.filter(|&required| !is_met(required, answer))?;
    let hint = match goal {
        Goal::Termination if !Upper::Sast.implies(required) => ", which needs --goal complexity",
        Goal::Complexity if required == Upper::Ast => "; --goal termination searches for it",
        _ => "",
    };
    Some(format!("not proved: the required {required}{hint}"))
}
