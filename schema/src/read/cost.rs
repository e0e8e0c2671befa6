//! `[cost 3]` after a rule in the `.ptrs` notation.

use super::draft;
use super::error::{Fault, Parsed, refuse};
use super::tokens::{Kind, Token, Tokens};
use crate::Number;

const NOTATION: &str = "a cost is written after its rule and a space, as in `f(x) -> x [cost 3]`";

/// Takes the cost of the rule that has just ended, if one comes next. `arrow` is the rule's.
pub fn after_rule(tokens: &mut Tokens, arrow: Token) -> Parsed<Option<Number>> {
    let (end_of_rule, place) = (tokens.at, tokens.peek()?.at);
    let Some(cost) = bracketed(tokens)? else { return Ok(None) };
    // Its author may have meant it for the rule below.
    if tokens.text[end_of_rule..place].contains('\n') {
        return refuse(place, "a cost stands after its rule, on the line where that rule ends");
    }
    if arrow.is_mark("->=") {
        return refuse(place, "`->=` makes a rule free: write `->` to give it a cost");
    }
    if tokens.peek()?.is_mark("||") {
        return refuse(place, "a cost belongs to the whole rule: put it after the last branch");
    }
    Ok(Some(cost))
}

fn bracketed(tokens: &mut Tokens) -> Parsed<Option<Number>> {
    let mut ahead = *tokens;
    let first = ahead.next()?;
    let is_spaced = first.text == "[" && ahead.next()?.text.eq_ignore_ascii_case("cost");
    if !is_spaced && !first.text.eq_ignore_ascii_case("[cost") {
        return Ok(None);
    }
    let number = ahead.next()?;
    // The next rule may have the root `[cost`.
    if number.is_mark("->") || number.is_mark("->=") || number.kind == Kind::Open {
        return Ok(None);
    }
    if number.text.starts_with([':', '=']) {
        return refuse(first.at, NOTATION);
    }
    let cost = draft::cost(number.text.strip_suffix(']').unwrap_or(number.text), number.at)?;
    if !number.text.ends_with(']') && ahead.take_if(|token| token.text == "]")?.is_none() {
        return ahead.peek()?.unexpected("`]`");
    }
    *tokens = ahead;
    Ok(Some(cost))
}

/// Blames a fault on what looks like a cost in another notation or place, if there is such a thing
/// from `ahead` up to the fault. Requires that no cost was read in that stretch.
pub fn explain<T>(fault: Fault, mut ahead: Tokens) -> Parsed<T> {
    let mut follows_fault = false;
    while let Ok(token) = ahead.next() {
        // In `f(x) -> x :cost 3`, the fault is that `x` is no weight.
        let is_near = token.at <= fault.at || (follows_fault && token.text == ":");
        if token.kind == Kind::End || !is_near {
            break;
        }
        let start = token.at + token.text.rfind('[').unwrap_or(0);
        if resembles_cost(&ahead.text[start..]) {
            return refuse(start, NOTATION);
        }
        follows_fault = token.at == fault.at;
    }
    Err(fault)
}

/// Whether a text begins like `[cost 3`, `:cost 3`, `(cost = 3` or `cost: 3`.
fn resembles_cost(text: &str) -> bool {
    let opened = text.strip_prefix(['[', '(', '{', ':', '@']).unwrap_or(text);
    let Some((word, rest)) = opened.trim_start_matches(' ').split_at_checked("cost".len()) else {
        return false;
    };
    let value = rest.trim_start_matches([' ', ':', '=']);
    let is_apart = value.len() < rest.len();
    word.eq_ignore_ascii_case("cost") && is_apart && value.starts_with(|c: char| c.is_ascii_digit())
}
