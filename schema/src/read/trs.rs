//! The sections of a `.ptrs` or `.trs` file. Each starts after the keyword and takes the last `)`.

use super::cost;
use super::draft::{self, Draft, DraftRule, DraftTerm, TermBuilder};
use super::error::{Parsed, refuse};
use super::tokens::{Kind, Token, Tokens};
use super::weights::Distribution;

pub const HIGHER_ORDER: &str = "higher-order rewriting, with sorts or types, is not supported";
const STRAY_SEMICOLON: &str = "`;` separates nothing: if this is a comment, give it its own line";

/// `(VAR x y)`, with or without commas.
pub fn variables<'a>(tokens: &mut Tokens<'a>, draft: &mut Draft<'a>) -> Parsed<()> {
    while !tokens.take(Kind::Close)? {
        if is_arrow(tokens.peek()?) && draft.variables.iter().any(|name| name.starts_with(':')) {
            return refuse(tokens.peek()?.at, HIGHER_ORDER);
        }
        draft.variables.insert(tokens.expect(Kind::Name, "a variable or `)`")?.text);
        tokens.take_if(|token| token.is_mark(","))?;
    }
    Ok(())
}

/// Whether `NAME :` comes next, as in `(FUN map : (a -> b) -> list -> list)`.
pub fn declares_type(mut ahead: Tokens) -> bool {
    ahead.next().is_ok() && ahead.next().is_ok_and(|token| matches!(token.text, ":" | "::"))
}

/// `(SIG (f 2) (c 0))`.
pub fn signature<'a>(tokens: &mut Tokens<'a>, draft: &mut Draft<'a>) -> Parsed<()> {
    while !tokens.take(Kind::Close)? {
        tokens.expect(Kind::Open, "a declaration `(NAME ARITY)` or `)`")?;
        let name = tokens.expect(Kind::Name, "the name of a symbol")?;
        let arity = tokens.next()?;
        if !arity.text.starts_with(|c: char| c.is_ascii_digit()) {
            return arity.unexpected("an arity (sorts are not supported)");
        }
        draft.symbols.push((name, draft::arity(arity)?));
        tokens.expect(Kind::Close, "`)`")?;
    }
    Ok(())
}

/// `(RULES LHS -> RHS  LHS ->= WEIGHT : RHS || WEIGHT : RHS  LHS -> RHS [cost 3]  …)`.
pub fn rules<'a>(tokens: &mut Tokens<'a>, draft: &mut Draft<'a>) -> Parsed<()> {
    let start = *tokens;
    rule_list(tokens, draft).map_err(|fault| {
        if draft.variables.is_empty() && are_string_rules(start) {
            return fault.because("this looks like string rewriting (SRS), which is not supported");
        }
        fault
    })
}

/// Whether a section has arrows, words in a row or commas, and neither arguments nor weights.
fn are_string_rules(mut ahead: Tokens) -> bool {
    let (mut arrows, mut words, mut commas) = (0, 0, 0);
    while let Ok(token) = ahead.next() {
        match token.kind {
            Kind::Close => return arrows > 0 && (words > 2 * arrows || commas > 0),
            Kind::Name if token.text.to_ascii_lowercase().contains("cost") => break,
            Kind::Name if !token.text.starts_with([':', '=']) => words += 1,
            _ if is_arrow(token) => arrows += 1,
            _ if token.is_mark(",") => commas += 1,
            _ => break,
        }
    }
    false
}

fn rule_list<'a>(tokens: &mut Tokens<'a>, draft: &mut Draft<'a>) -> Parsed<()> {
    // A cost that is written amiss may pass for the end of one rule, and break only the next.
    let mut suspect = *tokens;
    while !tokens.take(Kind::Close)? {
        let start = *tokens;
        let (rule, arrow) = rule(tokens, draft).or_else(|fault| cost::explain(fault, suspect))?;
        match cost::after_rule(tokens, arrow)? {
            Some(cost) => {
                draft.rules.push(DraftRule::new(rule.lhs, rule.branches, Some(cost)));
                suspect = *tokens;
            }
            None => {
                draft.rules.push(rule);
                suspect = start;
            }
        }
    }
    Ok(())
}

/// A rule without its cost, and its arrow.
fn rule<'a>(tokens: &mut Tokens<'a>, draft: &mut Draft<'a>) -> Parsed<(DraftRule<'a>, Token<'a>)> {
    let first = tokens.peek()?;
    match (first.kind, first.text) {
        (Kind::Name, _) => {}
        (Kind::Mark, "|") => {
            let cause = "conditional rules are not supported (`||` separates branches)";
            return refuse(first.at, cause);
        }
        (Kind::Mark, ";") => return refuse(first.at, STRAY_SEMICOLON),
        _ => return first.unexpected("a rule or `)`"),
    }
    let lhs = term(tokens)?;
    let arrow = tokens.next()?;
    if arrow.text == "==" {
        return refuse(arrow.at, "equations (rewriting modulo a theory) are not supported");
    }
    if !is_arrow(arrow) {
        let is_applicative = !lhs[0].applied && draft.variables.contains(arrow.text);
        if is_applicative {
            let cause = "higher-order rewriting is not supported: write `f(x, y)`, not `f x y`";
            return refuse(arrow.at, cause);
        }
        return arrow.unexpected("`->` or `->=`");
    }
    let (mut distribution, mut several) = (Distribution::new(), false);
    loop {
        let (weight, term) = (weight(tokens)?, term(tokens)?);
        let more = tokens.take_if(|token| token.is_mark("||"))?.is_some();
        several |= more;
        if several && weight.is_none() {
            return refuse(term[0].at, "each of several branches needs a weight: `WEIGHT : TERM`");
        }
        distribution.push(weight.as_ref().map(|(text, at)| (text.as_str(), *at)), term)?;
        if !more {
            if weight.is_some() {
                refuse_loose_branch(*tokens)?;
            }
            break;
        }
    }
    let branches = distribution.normalise(draft, arrow.at)?;
    let free = arrow.is_mark("->=");
    Ok((DraftRule { lhs, branches, free, cost: None }, arrow))
}

/// Refuses a weight that follows a rule with some other separator than `||`, or with none.
fn refuse_loose_branch(mut ahead: Tokens) -> Parsed<()> {
    let separator = ahead.peek()?;
    if separator.is_mark(";") {
        return refuse(separator.at, STRAY_SEMICOLON);
    }
    let is_separator = |token: Token| matches!(token.text, "|" | "," | "+" | "or");
    while ahead.take_if(is_separator)?.is_some() {}
    let is_numeric = |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    if weight(&mut ahead).is_ok_and(|weight| weight.is_some_and(|(text, _)| is_numeric(&text))) {
        return separator.unexpected("`||` between two branches");
    }
    Ok(())
}

fn is_arrow(token: Token) -> bool {
    token.is_mark("->") || token.is_mark("->=")
}

/// Takes `WEIGHT :` if that comes next, and returns the weight's text and offset.
fn weight(tokens: &mut Tokens) -> Parsed<Option<(String, usize)>> {
    let mut ahead = *tokens;
    let first = ahead.expect(Kind::Name, "a term")?;
    let (mut text, mut end, mut token) = (first.text.to_owned(), ahead.at, ahead.next()?);
    // Spaces around its slash split a fraction into up to three names.
    for _ in 0..2 {
        if token.kind == Kind::Name && text.ends_with('/') != token.text.starts_with('/') {
            text += token.text;
            (end, token) = (ahead.at, ahead.next()?);
        }
    }
    if !token.text.starts_with(':') {
        return Ok(None);
    }
    // In `a -> 1  :(x, y) -> x`, the colon is the root of the next rule.
    let after = ahead.next()?;
    if token.at > end && (after.kind == Kind::Open || is_arrow(after)) {
        return Ok(None);
    }
    tokens.at = token.at + 1;
    Ok(Some((text, first.at)))
}

/// `NAME`, `NAME()` or `NAME(TERM, …)`.
fn term<'a>(tokens: &mut Tokens<'a>) -> Parsed<DraftTerm<'a>> {
    let mut term = TermBuilder::new();
    loop {
        let name = tokens.expect(Kind::Name, "a term")?;
        let applied = tokens.take(Kind::Open)?;
        term.push(name, applied)?;
        if applied && tokens.peek()?.kind != Kind::Close {
            continue;
        }
        while term.is_open() {
            match tokens.next()? {
                token if token.is_mark(",") => break,
                token if token.kind == Kind::Close => term.close(),
                token => return token.unexpected("`,` or `)`"),
            }
        }
        if !term.is_open() {
            return Ok(term.finish());
        }
    }
}
