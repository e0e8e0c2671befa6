//! The top level of a file: a sequence of sections, whose keywords tell the format.

use super::draft::Draft;
use super::error::{Doubts, Parsed, quoted, refuse};
use super::free_text::{self, Quotes};
use super::keywords::{self, Aside};
use super::settings::Settings;
use super::tokens::{Dialect, Kind, Semicolon, Token, Tokens};
use super::{ProblemFile, ari, arrows, resolve, review, trs};
use crate::{Node, Number, Problem};

/// What the sections so far have said.
#[derive(Default)]
struct Sections<'a> {
    text: &'a str,
    draft: Draft<'a>,
    settings: Settings<'a>,
    doubts: Doubts,
    dialect: Option<Dialect>,
    format: Option<ari::Format>,
    has_rules_section: bool,
}

/// `; (x, y)` is a comment, unless the whole file makes sense with `;` as a symbol in its terms.
pub fn file(text: &str) -> Parsed<ProblemFile> {
    if Semicolon::matters_in(text)
        && let Ok(file) = read(text, Semicolon::Symbol)
        && uses_semicolon(&file.problem)
    {
        return Ok(file);
    }
    read(text, Semicolon::Comment)
}

/// The root of a left side does not count: `; (Nat, Nat) -> Nat` is a likely comment.
fn uses_semicolon(problem: &Problem) -> bool {
    problem.rules.iter().any(|rule| {
        let right = rule.branches.iter().flat_map(|branch| &branch.term.0);
        let mut nodes = rule.lhs.0[1..].iter().chain(right);
        nodes
            .any(|node| matches!(node, Node::Symbol(id) if problem.symbols[id.index()].name == ";"))
    })
}

fn read(text: &str, semicolon: Semicolon) -> Parsed<ProblemFile> {
    let (mut tokens, mut sections) = (Tokens::new(text), Sections { text, ..Sections::default() });
    tokens.semicolon = semicolon;
    loop {
        // Between sections, every `;` starts a comment.
        tokens.dialect = Dialect::Ari;
        let before = tokens;
        let token = tokens.next()?;
        sections.draft.comments.extend(before.comments_until(tokens.at));
        match token.kind {
            Kind::Open => sections.section(&mut tokens, token.at)?,
            Kind::End => return sections.finish(),
            Kind::Close => return refuse(token.at, "this `)` closes no parenthesis"),
            _ if token.text.starts_with("<?xml") || token.text.starts_with("<problem") => {
                return refuse(token.at, "the XML format is not supported: convert it to ARI");
            }
            _ => return token.unexpected("a section such as `(format …)` or `(RULES …)`"),
        }
    }
}

/// The cost of each rule, unless all are 0 or 1.
fn costs(draft: &Draft, problem: &Problem) -> Vec<Number> {
    if draft.rules.iter().all(|rule| rule.cost.is_none()) {
        return vec![];
    }
    let rules = draft.rules.iter().enumerate();
    rules.map(|(n, rule)| rule.cost.clone().unwrap_or_else(|| problem.cost_of(n, &[]))).collect()
}

/// The line on which each rule starts.
fn lines(text: &str, draft: &Draft) -> Vec<usize> {
    let (mut lines, mut line, mut counted) = (Vec::new(), 1, 0);
    for rule in &draft.rules {
        line += text[counted..rule.lhs[0].at].matches('\n').count();
        counted = rule.lhs[0].at;
        lines.push(line);
    }
    lines
}

impl<'a> Sections<'a> {
    fn finish(self) -> Parsed<ProblemFile> {
        let Self { text, mut draft, settings, mut doubts, .. } = self;
        let complete = self.format.is_some() || self.has_rules_section;
        let Some(dialect) = self.dialect.filter(|_| complete) else {
            let cause = match Tokens::new(text).next()?.kind {
                Kind::End => "the file is empty: expected `(format …)` or `(RULES …)`",
                _ => "the file has neither `(format …)` nor `(RULES …)` outside a comment",
            };
            return refuse(0, cause);
        };
        if dialect == Dialect::Trs {
            arrows::settle(text, &mut draft, &mut doubts);
        }
        let problem = resolve::problem(&draft, dialect)?;
        settings.review(&problem, &mut doubts);
        review::all(text, dialect, &draft, &problem, settings.setting.strategy, &mut doubts);
        let (entries, costs) = (settings.entries(&problem)?, costs(&draft, &problem));
        let (lines, warnings) = (lines(text, &draft), doubts.locate(text));
        let Settings { setting, require, .. } = settings;
        Ok(ProblemFile { problem, costs, lines, setting, entries, require, warnings })
    }

    /// Reads the rest of the section whose parenthesis is at `open`.
    fn section(&mut self, tokens: &mut Tokens<'a>, open: usize) -> Parsed<()> {
        tokens.dialect = Dialect::Trs;
        let keyword = tokens.expect(Kind::Name, "the keyword of a section")?;
        let word = keyword.text.to_ascii_lowercase();
        match word.as_str() {
            "fun" if self.format.is_none() && trs::declares_type(*tokens) => {
                return refuse(keyword.at, trs::HIGHER_ORDER);
            }
            "format" | "fun" | "rule" | "prule" => self.enter(Dialect::Ari, tokens, keyword)?,
            "var" | "sig" | "rules" => self.enter(Dialect::Trs, tokens, keyword)?,
            "entry" => tokens.dialect = self.dialect.unwrap_or(Dialect::Trs),
            _ => {}
        }
        let Self { draft, settings, format, .. } = self;
        let start = *tokens;
        match (word.as_str(), *format) {
            ("strategy", _) => settings.strategy(tokens),
            ("startterm", _) => settings.start(tokens),
            ("goal", _) => settings.goal(tokens),
            ("require", _) => settings.require(tokens),
            ("entry", _) => settings.entry(tokens),
            ("format", None) => ari::format(tokens).map(|read| *format = Some(read)),
            ("format", Some(_)) => {
                refuse(keyword.at, "a second `format`: a file holds one problem")
            }
            ("rule", None) if keyword.text == "RULE" => keywords::refuse_unknown(keyword),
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
            _ => return self.aside(tokens, open, keyword),
        }?;
        draft.comments.extend(start.comments_until(tokens.at));
        Ok(())
    }

    /// Skips a section that does not change the rewriting, and refuses any other.
    fn aside(&mut self, tokens: &mut Tokens, open: usize, keyword: Token) -> Parsed<()> {
        let word = keyword.text.to_ascii_lowercase();
        if let Some(feature) = keywords::feature(&word) {
            let found = quoted(keyword.text);
            return refuse(keyword.at, format!("{feature} is not supported: found {found}"));
        }
        let quotes = if word == "meta-info" { Quotes::Strings } else { Quotes::OneLine };
        let scanned = free_text::scan(self.text, open, tokens.at, quotes);
        let is_prose = scanned.as_ref().is_ok_and(|section| {
            let rest = &self.text[tokens.at..section.close];
            self.dialect != Some(Dialect::Ari) && keywords::is_prose(keyword.text, rest)
        });
        let Some(aside) = Aside::named(&word).or(is_prose.then_some(Aside::Prose)) else {
            return keywords::refuse_unknown(keyword);
        };
        if let Some(warning) = aside.warning(keyword.text) {
            self.doubts.add(keyword.at, warning);
        }
        let section = scanned?;
        tokens.at = section.close + 1;
        self.draft.free_texts.push(section);
        Ok(())
    }

    /// Notes that `keyword` belongs to `dialect`. The formats disagree on what an undeclared name
    /// is, so a file cannot mix them.
    fn enter(&mut self, dialect: Dialect, tokens: &mut Tokens, keyword: Token) -> Parsed<()> {
        if *self.dialect.get_or_insert(dialect) != dialect {
            let advice = match keyword.text.to_ascii_lowercase().as_str() {
                "rule" | "prule" => ": did you mean `RULES`?",
                _ => "",
            };
            let found = quoted(keyword.text);
            return refuse(keyword.at, format!("{found} mixes ARI with the .trs notation{advice}"));
        }
        tokens.dialect = dialect;
        Ok(())
    }
}
