//! What to do with a section that is neither rules, declarations nor a setting.

use super::error::{Parsed, quoted, refuse};
use super::spelling;
use super::tokens::Token;

/// The sections that have a meaning, as the manual spells them.
const MEANINGFUL: &[&str] = &[
    "RULES",
    "VAR",
    "SIG",
    "STRATEGY",
    "STARTTERM",
    "GOAL",
    "REQUIRE",
    "ENTRY",
    "THEORY",
    "format",
    "fun",
    "rule",
    "prule",
];
const REMARKS: &[&str] = &[
    "comment",
    "comments",
    "meta-info",
    "from",
    "author",
    "authors",
    "date",
    "description",
    "example",
    "name",
    "note",
    "origin",
    "reference",
    "remark",
    "see",
    "source",
    "title",
];
const TYPES: &[&str] = &["datatypes", "signatures", "types"];
const RESULTS: &[&str] = &["model", "proof", "answer", "result", "status"];

/// A section that does not change the rewriting.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aside {
    Remark,
    Types,
    /// A result of another tool, or a hint for one.
    Result,
    /// A sentence in parentheses, which the `.trs` notation has always allowed.
    Prose,
}

impl Aside {
    /// Requires a keyword in lower case.
    pub fn named(word: &str) -> Option<Self> {
        let kinds = [(REMARKS, Self::Remark), (TYPES, Self::Types), (RESULTS, Self::Result)];
        kinds.into_iter().find(|(words, _)| words.contains(&word)).map(|(_, kind)| kind)
    }

    /// What to tell an author who may count on this section.
    pub fn warning(self, keyword: &str) -> Option<String> {
        let advice = match self {
            Self::Remark => return None,
            Self::Types => "the answer is about all terms, well-typed or not",
            Self::Result => "it has no part in the answer",
            Self::Prose => "it is taken for a remark",
        };
        let keyword = quoted(keyword);
        Some(format!("the section {keyword} is ignored, and {advice}: put it in `(COMMENT …)`"))
    }
}

/// The unsupported feature that a keyword in lower case asks for.
pub fn feature(word: &str) -> Option<&'static str> {
    Some(match word {
        "theory" | "equations" => "rewriting modulo a theory",
        "conditiontype" | "condition" => "conditional rewriting",
        "replacement-map" | "contextsensitive" => "context-sensitive rewriting",
        "sort" | "sorts" => "rewriting with sorts",
        _ => return None,
    })
}

/// Whether an unknown section is a sentence: its keyword is an ordinary word that resembles none
/// with a meaning, and `rest` has several more words and nothing like a rule.
pub fn is_prose(keyword: &str, rest: &str) -> bool {
    let is_word =
        keyword.chars().all(char::is_alphabetic) && keyword.chars().skip(1).all(char::is_lowercase);
    let has_rule = ["->", "=", "→", ":prob"].iter().any(|mark| rest.contains(mark));
    is_word && !has_rule && rest.split_whitespace().count() >= 2 && resembled(keyword).is_none()
}

pub fn refuse_unknown<T>(keyword: Token) -> Parsed<T> {
    let advice = match resembled(keyword.text) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => "if it is a remark, put it in `(COMMENT …)`".into(),
    };
    refuse(keyword.at, format!("unknown section {}: {advice}", quoted(keyword.text)))
}

fn resembled(keyword: &str) -> Option<&'static str> {
    let word = keyword.to_lowercase();
    let is_near = |known: &&str| spelling::edit(&known.to_lowercase(), &word).is_some();
    let shares_start = |known: &&str| {
        let known = known.to_lowercase();
        word.starts_with(&known) || (word.len() >= 3 && known.starts_with(&word))
    };
    // `rules` and `rule` are both near most slips, and the case tells the format.
    let is_lower = |text: &str| text.starts_with(char::is_lowercase);
    let candidates = MEANINGFUL.iter().copied().filter(|k| is_near(k) || shares_start(k));
    candidates.min_by_key(|known| is_lower(known) != is_lower(keyword))
}
