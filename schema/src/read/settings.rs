//! The sections that both formats share: STRATEGY, STARTTERM, GOAL, REQUIRE and ENTRY. Each function
//! starts after the keyword and takes the last `)`.

use std::fmt::Display;

use super::entry;
use super::error::{Doubts, Parsed, quoted, refuse};
use super::tokens::{Kind, Token, Tokens};
use crate::{Entries, Goal, PartialSetting, Problem, Start, Strategy, Upper};

const STRATEGIES: &[(&str, Strategy)] =
    &[("INNERMOST", Strategy::Innermost), ("FULL", Strategy::Full)];
const STARTS: &[(&str, Start)] = &[
    ("BASIC", Start::Basic),
    ("CONSTRUCTOR-BASED", Start::Basic),
    ("CONSTRUCTORBASED", Start::Basic),
    ("ALL", Start::All),
    ("FULL", Start::All),
    ("UNRESTRICTED", Start::All),
];
const GOALS: &[(&str, Goal)] = &[
    ("COMPLEXITY", Goal::Complexity),
    ("TERMINATION", Goal::Termination),
    ("SAST", Goal::Termination),
    ("PAST", Goal::Termination),
    ("AST", Goal::Termination),
];

/// What these sections have said so far.
#[derive(Default)]
pub struct Settings<'a> {
    pub setting: PartialSetting,
    pub require: Option<Upper>,
    /// The word of the last `(GOAL …)`.
    goal: Option<Token<'a>>,
    /// The names in `(ENTRY …)`.
    entries: Vec<Token<'a>>,
}

impl<'a> Settings<'a> {
    pub fn strategy(&mut self, tokens: &mut Tokens) -> Parsed<()> {
        choose(tokens, "strategy", STRATEGIES, &mut self.setting.strategy).map(drop)
    }

    pub fn start(&mut self, tokens: &mut Tokens) -> Parsed<()> {
        choose(tokens, "start terms", STARTS, &mut self.setting.start).map(drop)
    }

    pub fn goal(&mut self, tokens: &mut Tokens<'a>) -> Parsed<()> {
        self.goal = Some(choose(tokens, "goal", GOALS, &mut self.setting.goal)?);
        Ok(())
    }

    /// `(REQUIRE O(n^2))`. Of several, the strictest holds.
    pub fn require(&mut self, tokens: &mut Tokens) -> Parsed<()> {
        const EXPECTED: &str = "O(1), O(n^K), EXP, 2-EXP, FINITE, SAST or AST";
        let first = tokens.expect(Kind::Name, EXPECTED)?;
        let written = rest_of_section(tokens, first)?;
        let Ok(upper) = written.to_ascii_uppercase().replace("(N", "(n").parse::<Upper>() else {
            return refuse(first.at, format!("expected {EXPECTED}, found {}", quoted(&written)));
        };
        if self.require.is_none_or(|earlier| !earlier.implies(upper)) {
            self.require = Some(upper);
        }
        Ok(())
    }

    /// `(ENTRY main test)`, with or without commas.
    pub fn entry(&mut self, tokens: &mut Tokens<'a>) -> Parsed<()> {
        loop {
            self.entries.push(tokens.expect(Kind::Name, "the name of a function")?);
            tokens.take_if(|token| token.is_mark(","))?;
            if tokens.take(Kind::Close)? {
                return Ok(());
            }
        }
    }

    /// The entries, each of which must be defined.
    pub fn entries(&self, problem: &Problem) -> Parsed<Entries> {
        let mut entries = Entries::new();
        for name in &self.entries {
            if self.setting.start == Some(Start::All) {
                return refuse(name.at, "an entry limits basic start terms, but the file has all");
            }
            if entries.insert(name.text.into()) {
                entry::exists(name.text, problem).or_else(|cause| refuse(name.at, cause))?;
            }
        }
        Ok(entries)
    }

    /// Warns where AProVE would read another question from the same words.
    pub fn review(&self, problem: &Problem, doubts: &mut Doubts) {
        let Some(word) = self.goal else { return };
        if self.setting.goal == Some(Goal::Termination) && self.setting.strategy.is_none() {
            let mut message = "the file gives no strategy, which means innermost rewriting here \
                and full rewriting to AProVE: add `(STRATEGY INNERMOST)` or `(STRATEGY FULL)`"
                .to_owned();
            if self.setting.start.is_none() {
                message += ", and `(STARTTERM ALL)` unless basic start terms are meant";
            }
            doubts.add(word.at, message);
        }
        // Without chance, the two meanings are one.
        let has_chance = problem.rules.iter().any(|rule| rule.branches.len() > 1);
        if has_chance && word.text.eq_ignore_ascii_case("TERMINATION") {
            let message = "this goal means almost-sure termination (with probability 1) here, and \
                termination of every run to AProVE: write `(GOAL AST)` or `(GOAL SAST)`";
            doubts.add(word.at, message);
        }
    }
}

/// The text from `first` to the end of the section. Only a space between two words is kept.
fn rest_of_section(tokens: &mut Tokens, first: Token) -> Parsed<String> {
    let (mut text, mut depth) = (first.text.to_owned(), 0_usize);
    loop {
        let token = tokens.next()?;
        match token.kind {
            Kind::End => return refuse(first.at, "this section is never closed"),
            Kind::Close if depth == 0 => return Ok(text),
            Kind::Close => depth -= 1,
            Kind::Open => depth += 1,
            _ => {}
        }
        if text.ends_with(char::is_alphanumeric) && token.text.starts_with(char::is_alphanumeric) {
            text.push(' ');
        }
        text += token.text;
    }
}

/// Reads one of `choices` into `chosen`, which may only be repeated and not changed. Returns the
/// word.
fn choose<'a, T: Copy + PartialEq + Display>(
    tokens: &mut Tokens<'a>,
    what: &str,
    choices: &[(&str, T)],
    chosen: &mut Option<T>,
) -> Parsed<Token<'a>> {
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
    tokens.expect(Kind::Close, "`)`")?;
    Ok(word)
}
