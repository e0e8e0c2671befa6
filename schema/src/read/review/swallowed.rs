//! Sections that a comment has swallowed, because one stray parenthesis in it pairs with another
//! further down.

use super::usage::File;
use crate::read::error::{Doubts, quoted};
use crate::read::free_text::{FreeText, Inner};
use crate::read::tokens::{Dialect, Kind, Token, Tokens};

/// Bytes that suffice to tell a section from prose.
const GLANCE: usize = 400;

pub fn review(file: &File, doubts: &mut Doubts) {
    for comment in &file.draft.free_texts {
        let ends_late = ends_in_another_comment(file, comment);
        // Sections that are commented out on purpose are indented, or the `)` has its own line.
        let frames_its_text = file.indentation(comment.close).is_some();
        let margin = file.indentation(comment.open).unwrap_or(0);
        for &Inner { at, is_buried } in &comment.inner {
            let is_at_margin = file.indentation(at).is_some_and(|indent| indent <= margin);
            let is_suspect = is_buried || ends_late || (is_at_margin && !frames_its_text);
            if is_suspect && let Some(keyword) = section_at(file, at) {
                let message = format!(
                    "this {} section is not read, as it lies inside a comment: balance the \
                     comment's parentheses, or comment the section out with `;`",
                    quoted(keyword)
                );
                doubts.add(at, message);
                break;
            }
        }
    }
}

/// Whether a second comment starts inside this one, or its `)` stands after a `;`.
fn ends_in_another_comment(file: &File, comment: &FreeText) -> bool {
    let mut lines = file.text[comment.open..comment.close].rsplit('\n');
    let after_semicolon = lines.next().is_some_and(|last| last.contains(';'));
    let is_comment = |inner: &Inner| {
        let keyword = glance(file, inner.at).first().map(|word| word.text.to_ascii_lowercase());
        keyword.is_some_and(|word| word == "comment" || word == "meta-info")
    };
    after_semicolon || comment.inner.iter().any(is_comment)
}

/// The keyword of the section that opens at `at`, if it is one that this file could have.
pub fn section_at<'a>(file: &File<'a>, at: usize) -> Option<&'a str> {
    let tokens = glance(file, at);
    let [keyword, first, second, ..] = tokens[..] else { return None };
    let is_parenthesis = matches!(second.kind, Kind::Open | Kind::Close);
    let is_section = match (keyword.text.to_ascii_lowercase().as_str(), file.dialect) {
        ("strategy" | "startterm" | "goal" | "require", _) => is_parenthesis,
        ("rules", Dialect::Trs) => second.kind == Kind::Open || second.text.starts_with("->"),
        ("var" | "sig" | "theory", Dialect::Trs) => !keyword.text.contains(char::is_lowercase),
        ("fun", Dialect::Ari) => second.text.parse::<usize>().is_ok(),
        ("rule" | "prule", Dialect::Ari) => first.kind == Kind::Open || file.has_name(first.text),
        _ => false,
    };
    is_section.then_some(keyword.text)
}

/// Up to three tokens after the parenthesis at `at`.
fn glance<'a>(file: &File<'a>, at: usize) -> Vec<Token<'a>> {
    let rest = &file.text[at + 1..];
    let end = (0..=GLANCE.min(rest.len())).rfind(|&end| rest.is_char_boundary(end)).unwrap_or(0);
    let mut tokens = Tokens::new(&rest[..end]);
    tokens.dialect = file.dialect;
    (0..3).map_while(|_| tokens.next().ok()).collect()
}
