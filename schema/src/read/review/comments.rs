//! `;` comments whose `;` may be meant as a symbol or as a separator.

use super::swallowed;
use super::usage::File;
use crate::read::decode::is_space;
use crate::read::error::Doubts;
use crate::read::tokens::{Dialect, Kind, Semicolon, Tokens};

pub fn review(file: &File, doubts: &mut Doubts) {
    for &at in &file.draft.comments {
        let line = file.text[at..].lines().next().unwrap_or_default();
        let words = line.trim_start_matches(|c| c == ';' || is_space(c));
        let is_mid_line = file.indentation(at).is_none();
        if file.dialect == Dialect::Trs && is_rule_for_semicolon(file, words) {
            let message = "this line is read as a comment, not as a rule: for the symbol `;`, \
                write `;(` without a space, and for a comment start with a word";
            doubts.add(at, message);
        } else if is_mid_line && has_branch(file.dialect, words) {
            let message = "this `;` makes a comment of the branch after it: remove the `;`, or \
                give the comment its own line";
            doubts.add(at, message);
        } else if is_mid_line && is_rule_section(file, at + line.len() - words.len(), words) {
            let message = "this `;` makes a comment of the rule after it: remove the `;`, or \
                give the comment its own line";
            doubts.add(at, message);
        }
    }
}

/// Whether `words` go on as a rule would after its root, with some name of this file. A type,
/// as in `; (Nat, Nat) -> Nat`, has none.
fn is_rule_for_semicolon(file: &File, words: &str) -> bool {
    if !words.starts_with('(') && !words.starts_with("->") {
        return false;
    }
    let mut tokens = Tokens::new(words);
    (tokens.dialect, tokens.semicolon) = (Dialect::Trs, Semicolon::Symbol);
    let (mut has_arrow, mut has_name) = (false, false);
    let mut previous = Kind::Name;
    while let Ok(token) = tokens.next()
        && token.kind != Kind::End
    {
        let is_word = token.kind == Kind::Name && token.text != ":";
        if is_word && matches!(previous, Kind::Name | Kind::Close) {
            // Two terms in a row are prose, or the start of a second rule.
            return has_arrow && has_name && words[token.at..].contains("->");
        }
        has_arrow |= token.text.starts_with("->");
        has_name |= is_word && (token.text == ";" || file.has_name(token.text));
        previous = if token.text == ":" { Kind::Mark } else { token.kind };
    }
    has_arrow && (has_name || words.ends_with(';'))
}

fn has_branch(dialect: Dialect, words: &str) -> bool {
    match dialect {
        Dialect::Ari => words.starts_with(['(', ':']) && words.contains(":prob"),
        Dialect::Trs => {
            let is_separator = |c| matches!(c, '|' | ',' | '+') || is_space(c);
            words.starts_with("||")
                || starts_with_weight(words.trim_start_matches(is_separator))
                || words.split('|').skip(1).any(starts_with_weight)
        }
    }
}

fn starts_with_weight(text: &str) -> bool {
    let is_numeric = |c: char| c.is_ascii_digit() || is_space(c) || matches!(c, '/' | '.');
    let rest = text.trim_start_matches(is_numeric);
    rest.starts_with(':') && text[..text.len() - rest.len()].contains(|c: char| c.is_ascii_digit())
}

/// Requires that `words` start at `at`.
fn is_rule_section(file: &File, at: usize, words: &str) -> bool {
    let keyword = words.starts_with('(').then(|| swallowed::section_at(file, at)).flatten();
    keyword.is_some_and(|keyword| keyword.to_ascii_lowercase().contains("rule"))
}
