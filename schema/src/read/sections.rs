//! The top level of a file: a sequence of sections, whose keywords tell the format.

use super::draft::Draft;
use super::error::{Parsed, quoted, refuse};
use super::tokens::{Dialect, Kind, Token, Tokens};
use super::{ProblemFile, ari, resolve, trs};
use crate::{Goal, PartialSetting, Start, Strategy};

const STRATEGIES: &[(&str, Strategy)] =
    &[("INNERMOST", Strategy::Innermost), ("FULL", Strategy::Full)];
const STARTS: &[(&str, Start)] = &[
    ("BASIC", Start::Basic),
    ("CONSTRUCTOR-BASED", Start::Basic),
    ("ALL", Start::All),
    ("FULL", Start::All),
];
const GOALS: &[(&str, Goal)] = &[
    ("COMPLEXITY", Goal::Complexity),
    ("TERMINATION", Goal::Termination),
    ("SAST", Goal::Termination),
    ("PAST", Goal::Termination),
    ("AST", Goal::Termination),
];

/// What the sections so far have said.
#[derive(Default)]
struct Sections<'a> {
    draft: Draft<'a>,
    setting: PartialSetting,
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
    Ok(ProblemFile {
        problem: resolve::problem(sections.draft, dialect)?,
        setting: sections.setting,
        require: None,
        warnings: Vec::new(),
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
        let Self { draft, setting, format, .. } = self;
        let unsupported = |what| {
            refuse(keyword.at, format!("{what} is not supported: found {}", quoted(keyword.text)))
        };
        match (word.as_str(), *format) {
            ("comment" | "meta-info", _) => tokens.skip_free_text(open),
            ("strategy", _) => choose(tokens, "strategy", STRATEGIES, &mut setting.strategy),
            ("startterm", _) => choose(tokens, "start terms", STARTS, &mut setting.start),
            ("goal", _) => choose(tokens, "goal", GOALS, &mut setting.goal),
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

/// Reads one of `choices` into `chosen`, which may only be repeated and not changed.
fn choose<T: Copy + PartialEq + std::fmt::Display>(
    tokens: &mut Tokens,
    what: &str,
    choices: &[(&str, T)],
    chosen: &mut Option<T>,
) -> Parsed<()> {
    // An unsupported choice may have arguments, as in `(STARTTERM (AUTOMATON …))`.
    let nested = tokens.take(Kind::Open)?;
    let word = tokens.expect(Kind::Name, &format!("the {what}"))?;
    let known = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word.text));
    let Some(&(_, choice)) = known.filter(|_| !nested) else {
        let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
        let (found, names) = (quoted(&word.text.to_lowercase()), names.join(", "));
        return refuse(word.at, format!("unsupported {what} {found}: expected one of {names}"));
    };
    if let Some(earlier) = chosen.replace(choice).filter(|&earlier| earlier != choice) {
        return refuse(word.at, format!("conflicting {what}: {choice} here, {earlier} before"));
    }
    tokens.expect(Kind::Close, "`)`").map(drop)
}
