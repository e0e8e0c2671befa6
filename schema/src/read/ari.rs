//! The sections of an ARI file. Each function starts after the keyword and takes the last `)`.

use super::draft::{self, Draft, DraftRule, DraftTerm, TermBuilder};
use super::error::{Parsed, quoted, refuse};
use super::tokens::{Kind, Token, Tokens};
use super::weights::Distribution;
use crate::Number;

#[derive(Clone, Copy)]
pub enum Format {
    Trs,
    Ptrs,
}

/// `(format PTRS)` or `(format TRS)`.
pub fn format(tokens: &mut Tokens) -> Parsed<Format> {
    let name = tokens.expect(Kind::Name, "PTRS or TRS")?;
    let feature = match name.text.to_ascii_uppercase().as_str() {
        "TRS" => return end_of_format(tokens).map(|()| Format::Trs),
        "PTRS" => return end_of_format(tokens).map(|()| Format::Ptrs),
        "SRS" => " (string rewriting)",
        "HIGHER-ORDER" | "HRS" | "AFS" | "STRS" | "LCSTRS" => " (higher-order rewriting)",
        "CTRS" | "CSCTRS" => " (conditional rewriting)",
        "CSTRS" => " (context-sensitive rewriting)",
        "ETRS" | "LCTRS" => " (rewriting modulo a theory)",
        "MSTRS" => " (rewriting with sorts)",
        _ => "",
    };
    let found = quoted(name.text);
    refuse(name.at, format!("unsupported format {found}{feature}: expected PTRS or TRS"))
}

fn end_of_format(tokens: &mut Tokens) -> Parsed<()> {
    one_system(tokens, ":number")?;
    close(tokens)
}

/// Takes `:number 1` or `:index 1`. ARI counts and numbers the systems of a file with these.
fn one_system(tokens: &mut Tokens, name: &str) -> Parsed<()> {
    match attribute(tokens, name)? {
        None | Some(Token { text: "1", .. }) => Ok(()),
        Some(Token { text, at, .. }) => {
            let found = quoted(text);
            refuse(at, format!("unsupported {name} {found}: a file holds one rewrite system"))
        }
    }
}

/// `(fun NAME ARITY)`.
pub fn declaration<'a>(tokens: &mut Tokens<'a>, draft: &mut Draft<'a>) -> Parsed<()> {
    let name = tokens.expect(Kind::Name, "the name of a symbol")?;
    let arity = tokens.next()?;
    if arity.kind == Kind::Open || arity.text.starts_with(char::is_alphabetic) {
        return arity.unexpected("an arity (sorts are not supported)");
    }
    draft.symbols.push((name, draft::arity(arity)?));
    close(tokens)
}

/// `(rule LHS RHS :cost 0)`.
pub fn rule<'a>(tokens: &mut Tokens<'a>, draft: &mut Draft<'a>) -> Parsed<()> {
    let (lhs, mut distribution) = (term(tokens)?, Distribution::new());
    distribution.push(None, term(tokens)?)?;
    let branches = distribution.normalise(draft, lhs[0].at)?;
    draft.rules.push(DraftRule::new(lhs, branches, end_of_rule(tokens)?));
    Ok(())
}

/// `(prule LHS ((RHS :prob 3) …) :cost 0)`.
pub fn prule<'a>(tokens: &mut Tokens<'a>, draft: &mut Draft<'a>) -> Parsed<()> {
    let (lhs, mut distribution) = (term(tokens)?, Distribution::new());
    let list = tokens.expect(Kind::Open, "a list of branches `((TERM :prob WEIGHT) …)`")?;
    while !tokens.take(Kind::Close)? {
        tokens.expect(Kind::Open, "a branch `(TERM :prob WEIGHT)` or `)`")?;
        let term = term(tokens)?;
        let weight = attribute(tokens, ":prob")?;
        distribution.push(weight.map(|weight| (weight.text, weight.at)), term)?;
        close(tokens)?;
    }
    let branches = distribution.normalise(draft, list.at)?;
    draft.rules.push(DraftRule::new(lhs, branches, end_of_rule(tokens)?));
    Ok(())
}

/// Returns the cost, if one is given.
fn end_of_rule(tokens: &mut Tokens) -> Parsed<Option<Number>> {
    one_system(tokens, ":index")?;
    let cost =
        attribute(tokens, ":cost")?.map(|cost| draft::cost(cost.text, cost.at)).transpose()?;
    one_system(tokens, ":index")?;
    let (open, mut ahead) = (tokens.peek()?, *tokens);
    if ahead.take(Kind::Open)? && ahead.next()?.text == "=" {
        return refuse(open.at, "conditional rules are not supported");
    }
    close(tokens).map(|()| cost)
}

/// The value of the attribute `name`, if that comes next.
fn attribute<'a>(tokens: &mut Tokens<'a>, name: &str) -> Parsed<Option<Token<'a>>> {
    let named =
        |token: Token| token.kind == Kind::Attribute && token.text.eq_ignore_ascii_case(name);
    if tokens.take_if(named)?.is_none() {
        return Ok(None);
    }
    let value = tokens.expect(Kind::Name, "a number")?;
    match tokens.take_if(named)? {
        Some(again) => refuse(again.at, format!("`{name}` is given twice")),
        None => Ok(Some(value)),
    }
}

/// Takes `)`, and names an attribute that stands in its way.
fn close(tokens: &mut Tokens) -> Parsed<()> {
    let token = tokens.next()?;
    let feature = match (token.kind, token.text) {
        (Kind::Close, _) => return Ok(()),
        (Kind::Attribute, ":replacement-map") => " (context-sensitive rewriting)",
        (Kind::Attribute, ":condition" | ":guard") => " (conditional rewriting)",
        (Kind::Attribute, ":cost") => {
            return refuse(
                token.at,
                "a cost belongs to the whole rule: put it before its last `)`",
            );
        }
        (Kind::Name, "[cost") => return refuse(token.at, "in ARI a cost is written `:cost 3`"),
        (Kind::Attribute, _) => "",
        _ => return token.unexpected("`)`"),
    };
    refuse(token.at, format!("the attribute {}{feature} is not supported here", quoted(token.text)))
}

/// `NAME` or `(NAME TERM …)`.
fn term<'a>(tokens: &mut Tokens<'a>) -> Parsed<DraftTerm<'a>> {
    let mut term = TermBuilder::new();
    loop {
        let token = tokens.next()?;
        match token.kind {
            Kind::Name => term.push(token, false)?,
            Kind::Open => term.push(tokens.expect(Kind::Name, "a function symbol")?, true)?,
            Kind::Close if term.is_open() => term.close(),
            _ if term.is_open() => return token.unexpected("an argument or `)`"),
            _ => return token.unexpected("a term"),
        }
        if !term.is_open() {
            return Ok(term.finish());
        }
    }
}
