//! Sections of free text, such as `(COMMENT …)`: where they end, and what opens inside them.

use super::decode::is_space;
use super::error::{Parsed, refuse};

/// How a section of free text treats `"`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quotes {
    /// A quotation ends on its line, so that a stray `"` cannot hide the sections that follow.
    OneLine,
    /// The last string of a list may also span lines, as in `(comment "…")`.
    Strings,
}

/// A section of free text, by byte offsets.
pub struct FreeText {
    pub open: usize,
    pub close: usize,
    /// The parentheses inside that a letter follows, as one follows that of a section.
    pub inner: Vec<Inner>,
}

pub struct Inner {
    pub at: usize,
    /// Whether it lies within another parenthesis of the text, or in a quotation whose
    /// parentheses do not pair up.
    pub is_buried: bool,
}

/// Scans from `start` to the parenthesis that closes the one at `open`. Parentheses in a
/// quotation do not count, and a quotation starts a word.
pub fn scan(text: &str, open: usize, start: usize, quotes: Quotes) -> Parsed<FreeText> {
    let (mut at, mut depth, mut previous) = (start, 1_usize, ' ');
    let mut inner = Vec::new();
    while let Some(c) = text[at..].chars().next() {
        match c {
            '(' => {
                if opens_word(&text[at..]) {
                    inner.push(Inner { at, is_buried: depth > 1 });
                }
                depth += 1;
            }
            ')' if depth == 1 => return Ok(FreeText { open, close: at, inner }),
            ')' => depth -= 1,
            '"' if is_space(previous) || previous == '(' => {
                if let Some(quoted) = quotation(&text[at + 1..], quotes) {
                    if !is_balanced(quoted) {
                        let words = openings(quoted).map(|offset| at + 1 + offset);
                        inner.extend(words.map(|at| Inner { at, is_buried: true }));
                    }
                    at += quoted.len() + 1;
                }
            }
            _ => {}
        }
        at += c.len_utf8();
        previous = c;
    }
    refuse(open, "this section is never closed: its parentheses must balance")
}

/// The quotation that starts `rest`, without its marks.
fn quotation(rest: &str, quotes: Quotes) -> Option<&str> {
    let (quoted, after) = rest.split_once('"')?;
    if !quoted.contains('\n') {
        return Some(quoted);
    }
    let ends_list = after.trim_start_matches(is_space).starts_with(')');
    let first_line = quoted.lines().next().unwrap_or_default();
    // In `(comment "stray))`, the author has closed the section.
    let seems_closed = first_line.trim_end_matches(is_space).ends_with("))");
    let is_string = ends_list && (is_balanced(quoted) || !seems_closed);
    (quotes == Quotes::Strings && is_string).then_some(quoted)
}

fn openings(text: &str) -> impl Iterator<Item = usize> {
    text.match_indices('(').map(|(at, _)| at).filter(|&at| opens_word(&text[at..]))
}

/// Requires that `text` starts with `(`.
fn opens_word(text: &str) -> bool {
    text[1..].trim_start_matches(is_space).starts_with(|c: char| c.is_ascii_alphabetic())
}

fn is_balanced(text: &str) -> bool {
    let depth = text.bytes().try_fold(0_usize, |depth, byte| match byte {
        b'(' => Some(depth + 1),
        b')' => depth.checked_sub(1),
        _ => Some(depth),
    });
    depth == Some(0)
}
