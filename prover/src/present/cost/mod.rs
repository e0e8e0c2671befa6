//! A cost in numbers, for people and as JSON.

mod measures;

use std::fmt::Write;

use num_bigint::BigInt;
use serde::Serialize;
use surely_check::Trace;
use surely_schema::{Certificate, Node, Number, SymbolId, show};

use super::json;
use crate::cost::{Obstacle, Outcome, Request};
use crate::subject::Subject;
use measures::Measures;

/// The digits of a decimal value after the point.
const DECIMALS: usize = 6;
/// A formula is broken into lines of about this many characters.
const LINE: usize = 100;

/// The answer of `surely cost`.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Report {
    /// `COST <= 4265/4` at a term, `COST` without one, or `MAYBE`.
    answer: String,
    setting: json::Setting,
    #[serde(skip)]
    setting_text: String,
    pub warnings: Vec<json::Warning>,
    /// The certified bound at the term.
    bound: Option<Amount>,
    /// The value of the formula at the term. It is larger if the bound comes from a table.
    by_formula: Option<Amount>,
    /// The number of calls in the table, or 0.
    tabulated_calls: usize,
    /// Certified bounds for all arguments. With a term, those of its functions.
    formulas: Vec<Formula>,
    /// The equations that define the measures in the formulas. A measure is 0 wherever none applies.
    measures: Vec<String>,
    /// The functions that have no formula, callees first.
    open: Vec<Open>,
    /// Why, and what may help.
    advice: Option<&'static str>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Amount {
    /// A fraction in lowest terms.
    exact: String,
    /// Rounded up to six decimals.
    decimal: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Formula {
    /// As in `walk(x)`.
    call: String,
    /// As in `3*size(x) + 1`.
    bound: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Open {
    function: String,
    /// The line of its first rule.
    line: usize,
}

impl Amount {
    fn of(Number(value): &Number) -> Self {
        let scaled = (value * BigInt::from(10).pow(DECIMALS as u32)).ceil().to_string();
        let digits = format!("{scaled:0>width$}", width = DECIMALS + 1);
        let (whole, decimals) = digits.split_at(digits.len() - DECIMALS);
        let decimal = format!("{whole}.{}", decimals.trim_end_matches('0'));
        Self { exact: value.to_string(), decimal: decimal.trim_end_matches('.').into() }
    }
}

impl Report {
    /// `lines` has the source line of each rule.
    pub fn new(request: &Request, outcome: &Outcome, lines: &[usize]) -> Self {
        let (problem, found) = (&request.subject.problem, outcome.found.as_ref());
        let bound = found.and_then(|found| found.value.as_ref()).map(Amount::of);
        let answer = match (&bound, request.term) {
            (Some(bound), _) => format!("COST <= {}", bound.exact),
            (None, None) if found.is_some() && outcome.open.is_empty() => "COST".into(),
            (None, _) => "MAYBE".into(),
        };
        let is_shown = |f| request.term.is_none_or(|term| term.0.contains(&Node::Symbol(f)));
        let (formulas, measures) = found
            .map(|found| formulas(&found.certificate, &found.trace, is_shown))
            .unwrap_or_default();
        let open = outcome.open.iter().map(|&f| {
            let first = problem.rules.iter().position(|rule| rule.lhs.0[0] == Node::Symbol(f));
            let line = first.map_or(0, |first| lines[first]);
            Open { function: show::name(&problem.symbols[f.index()]), line }
        });
        Self {
            answer,
            setting: json::Setting::of(request.subject),
            setting_text: request.subject.setting_text(),
            warnings: vec![],
            bound,
            by_formula: found.and_then(|found| found.by_formula.as_ref()).map(Amount::of),
            tabulated_calls: found.map_or(0, |found| rows(&found.certificate)),
            formulas,
            measures,
            open: open.collect(),
            advice: (!outcome.open.is_empty()).then(|| advice(outcome.obstacle)),
        }
    }

    /// What a certificate with a `cost_bound` says for all arguments.
    pub fn of_certificate(certificate: &Certificate, trace: &Trace) -> Self {
        let (formulas, measures) = formulas(certificate, trace, |_| true);
        Self {
            answer: "COST".into(),
            setting: json::Setting::of(&Subject::of(certificate)),
            setting_text: certificate.setting_text(),
            warnings: vec![],
            bound: None,
            by_formula: None,
            tabulated_calls: rows(certificate),
            formulas,
            measures,
            open: vec![],
            advice: None,
        }
    }

    pub fn is_bound(&self) -> bool {
        self.answer != "MAYBE"
    }

    pub fn text(&self) -> String {
        let mut text = format!("{}\nSetting: {}\n", self.answer, self.setting_text);
        if let Some(bound) = &self.bound {
            _ = writeln!(text, "\nThe expected cost of the term is at most {}.", bound.decimal);
        }
        match (self.tabulated_calls, &self.bound, &self.by_formula) {
            (0, ..) => {}
            (calls, None, _) => {
                _ = writeln!(text, "\nA table has closer bounds for {calls} calls.")
            }
            (calls, _, by_formula) => {
                _ = write!(text, "That comes from a table of the {calls} calls that it can make.");
                _ = match by_formula {
                    Some(value) => writeln!(text, " The formula gives {}.", value.decimal),
                    None => writeln!(text, " It says nothing of other terms."),
                };
            }
        }
        if !self.open.is_empty() {
            text += "\nNo formula for:\n";
            for Open { function, line } in &self.open {
                _ = writeln!(text, "  {function} (line {line})");
            }
            self.advice.into_iter().for_each(|advice| _ = writeln!(text, "{advice}"));
        }
        if !self.formulas.is_empty() {
            text += "\nThe expected cost of a call, for all values of its arguments:\n";
            self.formulas.iter().for_each(|formula| text += &formula.lines());
        }
        if !self.measures.is_empty() {
            text += "where these equations define the measures, which are 0 for anything else:\n";
            self.measures.iter().for_each(|line| _ = writeln!(text, "  {line}"));
        }
        text
    }
}

impl Formula {
    /// Breaks a long sum before a `+` that no bracket encloses.
    fn lines(&self) -> String {
        let (mut text, mut depth, mut summand) = (String::new(), 0, String::new());
        let mut line = format!("  {} <=", self.call);
        for word in self.bound.split(' ').chain(["+"]) {
            if word == "+" && depth == 0 {
                if line.len() + summand.len() > LINE && !line.ends_with("<=") {
                    _ = writeln!(text, "{}", std::mem::replace(&mut line, " ".repeat(5)));
                }
                line += &std::mem::take(&mut summand);
            }
            depth += word.matches(['(', '[']).count() as isize;
            depth -= word.matches([')', ']']).count() as isize;
            _ = write!(summand, " {word}");
        }
        text + &line + summand.strip_suffix(" +").unwrap_or(&summand) + "\n"
    }
}

fn rows(certificate: &Certificate) -> usize {
    certificate.cost_bound.as_ref().map_or(0, |bound| bound.table.len())
}

/// The formulas of some functions in the order of their rules, and the measures that they read.
fn formulas(
    certificate: &Certificate,
    trace: &Trace,
    is_shown: impl Fn(SymbolId) -> bool,
) -> (Vec<Formula>, Vec<String>) {
    let Some(bound) = &certificate.cost_bound else { return Default::default() };
    let mut measures = Measures::new(&certificate.problem, trace, &bound.interpretation);
    let mut open = std::collections::BTreeSet::from_iter(bound.functions.iter().copied());
    let mut formulas = Vec::new();
    for rule in &certificate.problem.rules {
        if let Node::Symbol(f) = rule.lhs.0[0]
            && open.remove(&f)
            && is_shown(f)
        {
            let (call, bound) = measures.cost_of(f);
            formulas.push(Formula { call, bound });
        }
    }
    (formulas, measures.equations())
}

fn advice(obstacle: Obstacle) -> &'static str {
    match obstacle {
        Obstacle::FullRewriting => {
            "Numbers need innermost rewriting, which is not known to be the worst strategy here.\n\
             If arguments are evaluated first in your program, say --strategy innermost."
        }
        Obstacle::NestedCalls => {
            "Under full rewriting the term has to be a start term. Say --start all, or write a rule\n\
             main -> TERM and ask about main."
        }
        Obstacle::Timeout => "The timeout ended the search. A larger --timeout lets it go on.",
        Obstacle::NoFormula => {
            "The cost may be infinite, or beyond the formulas that were tried. `surely prove` may tell\n\
             which, and `surely run` measures it."
        }
    }
}

#[test]
fn the_published_schema_is_current() {
    json::assert_published::<Report>("cost.schema.json");
}
