//! What to say when there is no proof.

use std::fmt::Write;

use surely_schema::{Setting, Strategy};

use crate::budget::End;
use crate::disproof::MOST_RULES;
use crate::rewriting::{State, Subproblem, System, Term};

/// The most ADPs to list, and the length in bytes after which a term is clipped.
const MOST_LINES: usize = 60;
const WIDTH: usize = 300;

/// The output for `MAYBE`.
pub fn maybe(setting: Setting, effort: u32, open: &[String], end: End) -> String {
    let mut text = format!("MAYBE\nSetting: {setting}\n\n");
    text += match end {
        End::Finished => "The search ended without a proof.\n",
        End::Timeout => "The timeout ended the search.\n",
        End::Crash => "A bug ended the search. Standard error has its place.\n",
        End::Interrupt => "A signal ended the search.\n",
        End::Memory => "The memory limit ended the search.\n",
    };
    if !open.is_empty() {
        text += "\nThis subproblem stayed open:\n";
        open.iter().for_each(|line| _ = writeln!(text, "  {line}"));
        text += "\nTried on it: usable rules, the dependency graph, knowledge propagation, and\n";
        text += match effort {
            0 => "reduction pairs by linear programming.\n",
            _ => {
                "reduction pairs with polynomials, matrices, shapes and exponentials, also after\n\
                  instantiation and narrowing.\n"
            }
        };
    } else if setting.strategy == Strategy::Full && end == End::Finished {
        text += "\nThe whole system stayed open. ADPs need innermost rewriting, which is not known to be\n\
                 the worst strategy here: the system has an overlap or a left side that repeats a\n\
                 variable, or it may copy a term that is not a normal form.\n";
    }
    if end == End::Finished {
        _ = writeln!(
            text,
            "Tried on the system: direct interpretations and, if it has at most {MOST_RULES} rules and no free\n\
             one, disproofs.\n\
             A larger --effort searches harder."
        );
    }
    text
}

/// A line for each ADP of a subproblem.
pub fn open_adps(system: &System, problem: &Subproblem) -> Vec<String> {
    let lines = problem.adps.iter().take(MOST_LINES).map(|adp| {
        let rule = &system.rules[adp.rule];
        let branches =
            rule.branches.iter().enumerate().take(MOST_LINES).map(|(branch, (probability, _))| {
                let calls = adp.calls.iter().filter(|call| call.branch == branch).take(MOST_LINES);
                let calls = calls.map(|c| call(system, &c.term)).collect::<Vec<_>>().join(", ");
                if rule.is_probabilistic() {
                    format!("{} : [{calls}]", probability.to_big())
                } else {
                    format!("[{calls}]")
                }
            });
        let state = match adp.state {
            State::Counted => "",
            State::Bounded => "  (bounded)",
            State::Free => "  (free)",
        };
        format!(
            "{} -> {}{state}",
            call(system, &adp.lhs),
            branches.collect::<Vec<_>>().join(" || ")
        )
    });
    let more = problem
        .adps
        .len()
        .checked_sub(MOST_LINES + 1)
        .map(|more| format!("… and {} more", more + 1));
    lines.chain(more).collect()
}

fn call(system: &System, term: &Term) -> String {
    let mut text = String::new();
    write_term(system, term, "#", &mut text);
    text
}

fn write_term(system: &System, term: &Term, mark: &str, text: &mut String) {
    match term.variable() {
        Some(x) => _ = write!(text, "x{}", x.0),
        None => _ = write!(text, "{}{mark}", system.symbols[term.root().index()].name),
    }
    for (place, argument) in term.arguments().iter().enumerate() {
        *text += if place == 0 { "(" } else { ", " };
        if text.len() > WIDTH {
            *text += "…";
            break;
        }
        write_term(system, argument, "", text);
    }
    *text += if term.arguments().is_empty() { "" } else { ")" };
}
