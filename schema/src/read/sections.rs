//! The top level of a file: a sequence of sections, whose keywords tell the format.

use super::draft::Draft;
use super::error::{Doubts, Parsed, quoted, refuse};
use super::settings::Settings;
use super::tokens::{Dialect, Kind, Token, Tokens};
use super::{ProblemFile, ari, resolve, trs};

/// What the sections so far have said.
#[derive(Default)]
struct Sections<'a> {
    draft: Draft<'a>,
    settings: Settings<'a>,
    dialect: Option<Dialect>,
    format: Option<ari::Format>,
    has_rules_section: bool,
}

pub fn file(text: &str) -> Parsed<ProblemFile> {
    let (mut tokens, mut sections) = (Tokens::new(text), Sections::default());
    loop {
        // Between sections, every `;` starts a comment.
        tokens.dialect = Dialect::Ari;
        let token = tokens.next()?;
        match token.kind {
            Kind::Open => sections.section(&mut tokens, token.at)?,
            Kind::End => break,
            Kind::Close => return refuse(token.at, "this `)` closes no parenthesis"),
            _ if token.text.starts_with("<?xml") || token.text.starts_with("<problem") => {
                return refuse(token.at, "the XML format is not supported: convert it to ARI");
            }
            _ => return token.unexpected("a section such as `(format …)` or `(RULES …)`"),
        }
    }
    let complete = sections.format.is_some() || sections.has_rules_section;
    let Some(dialect) = sections.dialect.filter(|_| complete) else {
        let cause = match Tokens::new(text).next()?.kind {
            Kind::End => "the file is empty: expected `(format …)` or `(RULES …)`",
            _ => "the file has neither `(format …)` nor `(RULES …)`",
        };
        return refuse(0, cause);
    };
    let mut doubts = Doubts::default();
    sections.settings.review(&mut doubts);
    Ok(ProblemFile {
        problem: resolve::problem(sections.draft, dialect)?,
        setting: sections.settings.setting,
        require: sections.settings.require,
        warnings: doubts.locate(text),
    })
}

impl<'a> Sections<'a> {
    /// Reads the rest of the section whose parenthesis is at `open`.
    fn section(&mut self, tokens: &mut Tokens<'a>, open: usize) -> Parsed<()> {
        tokens.dialect = Dialect::Trs;
        let keyword = tokens.expect(Kind::Name, "the keyword of a section")?;
        let word = keyword.text.to_ascii_lowercase();
        match word.as_str() {
            "format" | "fun" | "rule" | "prule" => self.enter(Dialect::Ari, tokens, keyword)?,
            "var" | "sig" | "rules" => self.enter(Dialect::Trs, tokens, keyword)?,
            _ => {}
        }
        let Self { draft, settings, format, .. } = self;
        let unsupported = |what| {
            refuse(keyword.at, format!("{what} is not supported: found {}", quoted(keyword.text)))
        };
        match (word.as_str(), *format) {
            ("comment" | "meta-info", _) => tokens.skip_free_text(open),
            ("strategy", _) => settings.strategy(tokens),
            ("startterm", _) => settings.start(tokens),
            ("goal", _) => settings.goal(tokens),
            ("require", _) => settings.require(tokens),
            ("format", None) => ari::format(tokens).map(|read| *format = Some(read)),
            ("format", Some(_)) => {
                refuse(keyword.at, "a second `format`: a file holds one problem")
            }
            ("fun" | "rule" | "prule", None) => {
                refuse(keyword.at, "`(format PTRS)` or `(format TRS)` must come before this")
            }
            ("fun", _) => ari::declaration(tokens, draft),
            ("rule", _) => ari::rule(tokens, draft),
            ("prule", Some(ari::Format::Ptrs)) => ari::prule(tokens, draft),
            ("prule", _) => refuse(keyword.at, "`prule` needs `(format PTRS)`"),
            ("var", _) => trs::variables(tokens, draft),
            ("sig", _) => trs::signature(tokens, draft),
            ("rules", _) => {
                self.has_rules_section = true;
                trs::rules(tokens, draft)
            }
            ("theory" | "equations", _) => unsupported("rewriting modulo a theory"),
            ("conditiontype", _) => unsupported("conditional rewriting"),
            ("replacement-map" | "contextsensitive", _) => {
                unsupported("context-sensitive rewriting")
            }
            ("sort", _) => unsupported("rewriting with sorts"),
            _ => refuse(keyword.at, format!("unknown section {}", quoted(keyword.text))),
        }
    }

    /// Notes that `keyword` belongs to `dialect`. The formats disagree on what an undeclared name
    /// is, so a file cannot mix them.
    fn enter(&mut self, dialect: Dialect, tokens: &mut Tokens, keyword: Token) -> Parsed<()> {
        if *self.dialect.get_or_insert(dialect) != dialect {
            let found = quoted(keyword.text);
            return refuse(keyword.at, format!("{found} mixes ARI with the .trs notation"));
        }
        tokens.dialect = dialect;
        Ok(())
    }
}
