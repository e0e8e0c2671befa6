//! Splits text into tokens, on demand, as each section decides how its names are spelled.

use std::char::REPLACEMENT_CHARACTER;

use super::decode::{is_control, is_space};
use super::error::{Parsed, quoted, refuse};

/// The two file formats.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Ari,
    Trs,
}

/// What a `;` is among the rules of a `.trs` file, if spaces and then `(` follow it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Semicolon {
    Comment,
    Symbol,
}

impl Semicolon {
    pub fn matters_in(text: &str) -> bool {
        text.split(';').skip(1).any(|rest| !rest.starts_with('(') && Self::Symbol.applies_to(rest))
    }

    /// Whether a `;` before `rest` is a symbol.
    fn applies_to(self, rest: &str) -> bool {
        match self {
            Self::Comment => rest.starts_with('('),
            Self::Symbol => rest.trim_start_matches([' ', '\t']).starts_with('('),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Open,
    Close,
    Name,
    /// A word such as `:prob`, in ARI only.
    Attribute,
    /// `,`, `->`, `->=`, `|`, `||`, `;` or `"`.
    Mark,
    End,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    /// The spelling, without the bars around an ARI name.
    pub text: &'a str,
    /// The byte offset in the file's text.
    pub at: usize,
}

impl Token<'_> {
    pub fn is_mark(self, mark: &str) -> bool {
        self.kind == Kind::Mark && self.text == mark
    }

    /// Fails because `expected` should stand here.
    pub fn unexpected<T>(self, expected: &str) -> Parsed<T> {
        let found = match self.kind {
            Kind::End => "the end of the file".into(),
            _ => quoted(self.text),
        };
        refuse(self.at, format!("expected {expected}, found {found}"))
    }
}

/// A place in the text. A copy looks ahead.
#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    pub text: &'a str,
    /// The byte offset after the last token taken.
    pub at: usize,
    pub dialect: Dialect,
    pub semicolon: Semicolon,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0, dialect: Dialect::Ari, semicolon: Semicolon::Comment }
    }

    pub fn next(&mut self) -> Parsed<Token<'a>> {
        let end_of_last = self.at;
        self.skip_blanks();
        let (at, rest) = (self.at, self.rest());
        let (kind, length) = match (rest.as_bytes(), self.dialect) {
            ([], _) => return Ok(Token { kind: Kind::End, text: "", at: end_of_last }),
            ([b'(', ..], _) => (Kind::Open, 1),
            ([b')', ..], _) => (Kind::Close, 1),
            ([b'"', ..], _) => (Kind::Mark, 1),
            ([b'|', ..], Dialect::Ari) => return self.barred_name(),
            ([b':', b'a'..=b'z' | b'A'..=b'Z', ..], Dialect::Ari) => {
                (Kind::Attribute, ari_name(rest))
            }
            (_, Dialect::Ari) => (Kind::Name, ari_name(rest)),
            // No term starts with a parenthesis, so this `=` is a symbol.
            ([b'-', b'>', b'=', b'(', ..], _) => (Kind::Mark, 2),
            ([b'-', b'>', b'=', ..], _) => (Kind::Mark, 3),
            ([b'-', b'>', ..] | [b'|', b'|', ..], _) => (Kind::Mark, 2),
            ([b';', ..], _) if self.semicolon.applies_to(&rest[1..]) => (Kind::Name, 1),
            ([b',' | b'|' | b';', ..], _) => (Kind::Mark, 1),
            _ => (Kind::Name, trs_name(rest)),
        };
        self.at += length;
        Ok(Token { kind, text: legible(&rest[..length], at)?, at })
    }

    pub fn peek(mut self) -> Parsed<Token<'a>> {
        self.next()
    }

    /// Takes a token of this kind, or fails because it `expected` one.
    pub fn expect(&mut self, kind: Kind, expected: &str) -> Parsed<Token<'a>> {
        let token = self.next()?;
        if token.kind == kind { Ok(token) } else { token.unexpected(expected) }
    }

    /// Takes the next token only if it is `wanted`.
    pub fn take_if(&mut self, wanted: impl Fn(Token) -> bool) -> Parsed<Option<Token<'a>>> {
        let mut ahead = *self;
        let token = Some(ahead.next()?).filter(|&token| wanted(token));
        if token.is_some() {
            *self = ahead;
        }
        Ok(token)
    }

    /// Takes the next token only if it is of this kind, and tells whether it was.
    pub fn take(&mut self, kind: Kind) -> Parsed<bool> {
        Ok(self.take_if(|token| token.kind == kind)?.is_some())
    }

    /// The offsets of the `;` comments from here to `end`. Requires that this stretch has been
    /// read in the present dialect.
    pub fn comments_until(mut self, end: usize) -> Vec<usize> {
        let mut comments = Vec::new();
        if !self.text[self.at..end].contains(';') {
            return comments;
        }
        while self.at < end {
            let mut at = self.at;
            self.skip_blanks();
            for line in self.text[at..self.at].split_inclusive('\n') {
                comments.extend(line.find(';').map(|offset| at + offset));
                at += line.len();
            }
            if self.next().is_err() {
                break;
            }
        }
        comments
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn distance_on_line(&self, wanted: char) -> Option<usize> {
        self.rest().find([wanted, '\n']).filter(|&length| self.rest()[length..].starts_with(wanted))
    }

    /// Skips spaces and `;` comments.
    ///
    /// Among the rules of a `.trs` file, `;(` is a symbol. A `;` in mid-line before a rule or a
    /// branch may be meant as a separator, so it is left for the parser to refuse.
    fn skip_blanks(&mut self) {
        loop {
            let start = self.at;
            self.at = self.text.len() - self.rest().trim_start_matches(is_space).len();
            let Some(rest) = self.rest().strip_prefix(';') else { return };
            if self.dialect == Dialect::Trs && self.semicolon.applies_to(rest) {
                return;
            }
            let comment = &rest[..rest.find('\n').unwrap_or(rest.len())];
            let starts_line = self.text[start..self.at].contains('\n');
            if self.dialect == Dialect::Trs && !starts_line && resembles_rules(comment) {
                return;
            }
            self.at += 1 + comment.len();
        }
    }

    fn barred_name(&mut self) -> Parsed<Token<'a>> {
        let at = self.at;
        self.at += 1;
        let text = match self.distance_on_line('|') {
            None => return refuse(at, "this `|` is not closed on its line"),
            Some(0) => return refuse(at, "a name cannot be empty"),
            Some(length) => legible(&self.rest()[..length], self.at)?,
        };
        self.at += text.len() + 1;
        Ok(Token { kind: Kind::Name, text, at })
    }
}

fn resembles_rules(comment: &str) -> bool {
    let numeric = |c: char| c.is_ascii_digit() || is_space(c) || matches!(c, '/' | '.');
    comment.contains("->") || comment.trim_start_matches(numeric).starts_with(':')
}

fn ends_name(c: char) -> bool {
    is_space(c) || matches!(c, '(' | ')' | '"' | ';' | '|')
}

/// The length of the ARI name that starts `text`.
fn ari_name(text: &str) -> usize {
    text.find(ends_name).unwrap_or(text.len())
}

/// The length of the `.trs` name that starts `text`.
///
/// A colon belongs only to a name that starts with one and has no letter or digit, such as `::`.
/// So `1/2:a` is never a constant.
fn trs_name(text: &str) -> usize {
    let foreign = |c: char| if text.starts_with(':') { c.is_alphanumeric() } else { c == ':' };
    let ends = |&(at, c): &(usize, char)| {
        ends_name(c) || c == ',' || foreign(c) || text[at..].starts_with("->")
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

/// Refuses a token that would not show as it is read.
fn legible(text: &str, at: usize) -> Parsed<&str> {
    match text.char_indices().find(|&(_, c)| is_control(c) || c == REPLACEMENT_CHARACTER) {
        None => Ok(text),
        Some((offset, REPLACEMENT_CHARACTER)) => {
            refuse(at + offset, "invalid encoding outside a comment: save the file as UTF-8")
        }
        Some((offset, c)) => {
            refuse(at + offset, format!("control character U+{:04X} in a name", u32::from(c)))
        }
    }
}
