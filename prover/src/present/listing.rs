//! The rules, ADPs and inequalities of a step as lines of text, in the user's terms.

use std::cell::Cell;

use surely_check::Trace;
use surely_check::trace::{Adp, Fact, Rule, Subject, Term};
use surely_schema::Certificate;
use surely_schema::proof::Interpretation;
use surely_schema::show::{self, Names};

use super::names::{Scope, Vocabulary, variables};
use super::numbering::Numbering;

/// The bytes of text after which each further line is `…`.
const TEXT: usize = 16 << 20;

/// Shows the problem at hand. Its methods take positions, as a certificate has them.
pub struct Listing<'a> {
    certificate: &'a Certificate,
    lines: Option<&'a [usize]>,
    pub vocabulary: Vocabulary<'a>,
    pub numbering: Numbering,
    pub rules: &'a [Rule],
    pub adps: &'a [Adp],
    written: Cell<usize>,
}

impl<'a> Listing<'a> {
    /// Begins with the rules of the problem, which stand on these lines of its file.
    pub fn new(certificate: &'a Certificate, trace: &'a Trace, lines: Option<&'a [usize]>) -> Self {
        let problem = &certificate.problem;
        let symbols = if trace.symbols.is_empty() { &problem.symbols } else { &trace.symbols };
        let rules = trace.entries.first().map_or(&trace.rules, |entry| &entry.rules);
        let given = problem.rules.iter().map(|rule| &rule.variables[..]);
        Self {
            certificate,
            lines,
            vocabulary: Vocabulary::new(symbols, &Vec::from_iter(rules.iter().zip(given))),
            numbering: Numbering::new(rules.len()),
            rules,
            adps: &[],
            written: Cell::new(0),
        }
    }

    /// A rule with its number and its line.
    pub fn rule(&self, place: usize) -> String {
        let text = self.clipped(|| self.rules[place].show(&self.rule_scope(place)));
        format!("{}: {text}{}", self.numbering.rules[place].number, self.source(place))
    }

    pub fn all_rules(&self) -> impl Iterator<Item = String> {
        (0..self.rules.len()).map(|place| self.rule(place))
    }

    /// An ADP with its number and the line of its rule.
    pub fn adp(&self, place: usize) -> String {
        format!("{}: {}", self.numbering.adps[place], self.unnumbered_adp(place))
    }

    pub fn unnumbered_adp(&self, place: usize) -> String {
        let adp = &self.adps[place];
        self.clipped(|| adp.show(self.rules, &self.adp_scope(adp))) + &self.source(adp.rule)
    }

    /// A line for each inequality that was checked under an interpretation.
    pub fn inequalities(&self, facts: &[Fact], under: &Interpretation) -> Vec<String> {
        let mut lines = Vec::new();
        for facts in facts.chunk_by(|a, b| a.subject == b.subject) {
            // The cases of a subject share its variables.
            let mut known = None;
            for fact in facts {
                lines.push(self.clipped(|| {
                    let (subject, names) = known.get_or_insert_with(|| self.subject(fact, under));
                    let [case, inequality] =
                        [&fact.case, &fact.inequality].map(|text| renamed(text, names));
                    format!("{subject}{case}:  {inequality}")
                }));
            }
        }
        lines
    }

    /// What an inequality is about, and what its `x0`, `x1`, … are called.
    fn subject(&self, fact: &Fact, under: &Interpretation) -> (String, Vec<String>) {
        let number = |place: usize| self.numbering.rules[place].number;
        let (text, lhs, scope) = match fact.subject {
            Subject::Adp(place) => {
                let adp = &self.adps[place];
                (format!("ADP {}", self.numbering.adps[place]), &adp.lhs, self.adp_scope(adp))
            }
            Subject::Rule(place, j) | Subject::Least(place, j) => {
                let (rule, scope) = (&self.rules[place], self.rule_scope(place));
                let mut text = format!("rule {}, {}", number(place), rule.show(&scope));
                if under.dimension > 1 {
                    text = format!("coordinate {j} of {text}");
                }
                if matches!(fact.subject, Subject::Least(..)) {
                    text = format!("the least value in {text}");
                }
                (text, &rule.lhs, scope)
            }
            Subject::Joint(joint, rules, ref both) => {
                let scope = self.vocabulary.of_instance(both, &rules.map(|rule| self.named(rule)));
                let (first, second) =
                    both.arguments.split_at(self.rules[rules[0]].lhs.arguments.len());
                let [f, g] =
                    under.joints[joint].symbols.map(|f| show::name(&scope.symbols()[f.index()]));
                let calls = format!("{f}({}) and {g}({})", row(&scope, first), row(&scope, second));
                let [a, b] = rules.map(number);
                (format!("joint bound {joint} on the rules {a} and {b}, at {calls}"), both, scope)
            }
            Subject::Stuck(symbol) => {
                let name = show::name(&self.vocabulary.symbols[symbol.index()]);
                return (
                    format!("a stuck call of {name}"),
                    self.vocabulary.arguments(symbol).into(),
                );
            }
        };
        let own = variables(lhs).into_iter().map(|x| scope.variable(x));
        let named = fact.named.iter().map(|(term, _)| format!("[{}]", show::term(&scope, &**term)));
        (text, own.chain(named).collect())
    }

    /// A rule, with the names that the certificate gives to its variables.
    fn named(&self, place: usize) -> (&'a Rule, &'a [String]) {
        let origin = self.numbering.rules[place].origin;
        let given = origin.map(|origin| &self.certificate.problem.rules[origin].variables[..]);
        (&self.rules[place], given.unwrap_or_default())
    }

    fn rule_scope(&self, place: usize) -> Scope<'a> {
        let (rule, given) = self.named(place);
        self.vocabulary.of_rule(rule, given)
    }

    fn adp_scope(&self, adp: &Adp) -> Scope<'a> {
        self.vocabulary.of_instance(&adp.lhs, &[self.named(adp.rule)])
    }

    fn source(&self, rule: usize) -> String {
        let line = self.lines.zip(self.numbering.rules[rule].origin);
        let line = line.and_then(|(lines, origin)| lines.get(origin));
        line.map(|line| format!("  (line {line})")).unwrap_or_default()
    }

    fn clipped(&self, text: impl FnOnce() -> String) -> String {
        let text = if self.written.get() < TEXT { text() } else { "…".into() };
        self.written.set(self.written.get() + text.len());
        text
    }
}

fn row(scope: &Scope, terms: &[Term]) -> String {
    show::join(terms.iter().map(|term| show::term(scope, &**term)), ", ", show::WIDTH)
}

/// A text of a fact, with a name in place of each `xN`.
fn renamed(text: &str, names: &[String]) -> String {
    let mut pieces = text.split('x');
    let mut renamed = pieces.next().unwrap_or_default().to_string();
    for piece in pieces {
        let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit());
        let number = piece[..piece.len() - rest.len()].parse::<usize>();
        match number.ok().and_then(|number| names.get(number)) {
            Some(name) => renamed.extend([name, rest]),
            None => renamed.extend(["x", piece]),
        }
    }
    renamed
}
