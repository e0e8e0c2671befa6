//! What to say when there is no upper bound, as text and as part of `prove --json`.

use std::fmt::Write;

use serde::Serialize;
use surely_schema::{Answer, Start, show};

use super::advice::Advice;
use super::causes::Cause;
use super::source::Source;
use crate::budget::End;
use crate::diagnosis::Diagnosis;
use crate::subject::Subject;

/// The most open rules that the text lists.
const MOST_RULES: usize = 20;
/// The characters in a line of prose, without its indent.
const COLUMNS: usize = 96;

/// A diagnosis in the user's terms.
#[derive(Default, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Account {
    /// The rules at which the search stopped, in the order of the file. Others may be open too.
    open_rules: Vec<OpenRule>,
    /// The functions that were tried on their own, callees first.
    functions: Vec<Function>,
    /// What may have kept the search from a proof. Each is a guess.
    causes: Vec<Cause>,
    advice: Vec<Advice>,
    /// Whether a limit or a signal ended the searches behind `functions` and `advice`.
    diagnosis_cut_short: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct OpenRule {
    /// The line on which the rule starts, from 1.
    line: usize,
    /// The rule in the `.ptrs` notation, with the file's names. A long one is clipped.
    text: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Function {
    name: String,
    /// What was certified for its basic terms, such as `O(n^1)` or `AST`. Null if a short search
    /// found nothing.
    bound: Option<String>,
    #[serde(skip)]
    shown: String,
}

impl Account {
    /// `lines` has the line of each rule of the subject.
    pub fn new(diagnosis: &Diagnosis, subject: &Subject, lines: &[usize]) -> Self {
        let source = Source { subject, lines };
        let open_rule = |&rule: &usize| OpenRule { line: lines[rule], text: source.rule(rule) };
        let functions = diagnosis.functions.iter().map(|function| Function {
            name: subject.problem.symbols[function.symbol.index()].name.clone(),
            bound: function.bound.map(|bound| bound.to_string()),
            shown: source.name(function.symbol),
        });
        Self {
            open_rules: diagnosis.open.iter().map(open_rule).collect(),
            functions: functions.collect(),
            causes: diagnosis.causes.iter().map(|cause| Cause::new(cause, &source)).collect(),
            advice: diagnosis.advice.iter().map(Advice::new).collect(),
            diagnosis_cut_short: diagnosis.is_cut_short,
        }
    }

    /// The output for `MAYBE`.
    pub fn maybe(&self, subject: &Subject, end: End) -> String {
        let setting = subject.setting_text();
        format!("{}\nSetting: {setting}\n\n{}", Answer::default(), self.text(subject, end))
    }

    /// What follows a finite lower bound that is the whole answer.
    pub fn no_upper_bound(&self, subject: &Subject, end: End) -> String {
        format!("\nNo upper bound\n{}", self.text(subject, end))
    }

    fn text(&self, subject: &Subject, end: End) -> String {
        let mut text = String::from(match end {
            End::Finished => "The search ended without a proof.\n",
            End::Timeout => "The timeout ended the search.\n",
            End::Crash => "A bug ended the search. Standard error has its place.\n",
            End::Interrupt => "A signal ended the search.\n",
            End::Memory => "The memory limit ended the search.\n",
        });
        section(&mut text, "These rules stayed open:", self.open_rule_lines());
        let title = match subject.setting.start {
            Start::Basic => "Certified for single functions:",
            Start::All => "Certified for single functions, from basic start terms only:",
        };
        section(&mut text, title, self.function_lines());
        let title = if self.causes.len() == 1 { "Likely cause:" } else { "Likely causes:" };
        let causes = self.causes.iter().flat_map(|cause| wrapped("- ", &cause.message));
        section(&mut text, title, causes.collect());
        section(&mut text, "What to try:", self.advice.iter().map(Advice::line).collect());
        if self.diagnosis_cut_short {
            text += "\nThe search for causes and advice was cut short.\n";
        }
        text
    }

    fn open_rule_lines(&self) -> Vec<String> {
        let listed = self.open_rules.iter().take(MOST_RULES);
        let mut lines =
            Vec::from_iter(listed.map(|rule| format!("line {}: {}", rule.line, rule.text)));
        if self.open_rules.len() > MOST_RULES {
            lines.push(format!("… and {} more", self.open_rules.len() - MOST_RULES));
        }
        lines
    }

    /// Nothing, unless some function has a bound.
    fn function_lines(&self) -> Vec<String> {
        let (mut lines, mut unproved) = (Vec::new(), Vec::new());
        for Function { shown, bound, .. } in &self.functions {
            match bound {
                Some(bound) => lines.push(format!("{shown}: {bound}")),
                None => unproved.push(shown.clone()),
            }
        }
        if !lines.is_empty() && !unproved.is_empty() {
            let names = show::join(unproved.into_iter(), ", ", show::WIDTH);
            lines.extend(wrapped("", &format!("A short search found nothing for {names}.")));
        }
        lines
    }
}

fn section(text: &mut String, title: &str, lines: Vec<String>) {
    if !lines.is_empty() {
        _ = writeln!(text, "\n{title}");
        lines.iter().for_each(|line| _ = writeln!(text, "  {line}"));
    }
}

/// Prose in lines that hang below a mark.
fn wrapped(mark: &str, prose: &str) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::from(mark));
    for (place, word) in prose.split(' ').enumerate() {
        if place > 0 && line.chars().count() + word.chars().count() >= COLUMNS {
            lines.push(std::mem::replace(&mut line, " ".repeat(mark.len())));
        } else if place > 0 {
            line.push(' ');
        }
        line += word;
    }
    lines.push(line);
    lines
}
