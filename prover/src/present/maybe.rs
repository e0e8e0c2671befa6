//! What to say when there is no proof.

use std::fmt::Write;

use surely_schema::show::{self, Shown};
use surely_schema::{Goal, Node, Strategy};

use crate::budget::End;
use crate::rewriting::{Adp, State, Subproblem, System, Term};
use crate::subject::Subject;

/// The most ADPs to list.
const MOST_LINES: usize = 60;

/// What a search was asked to try.
#[derive(Clone, Copy)]
pub struct Attempt<'a> {
    pub subject: &'a Subject,
    pub tight: bool,
    pub effort: u32,
}

/// The output for `MAYBE`.
pub fn maybe(attempt: Attempt, open: &[String], end: End) -> String {
    format!("MAYBE\nSetting: {}\n\n{}", attempt.subject.setting_text(), account(attempt, open, end))
}

/// What follows a finite lower bound that is the whole answer.
pub fn no_upper_bound(attempt: Attempt, open: &[String], end: End) -> String {
    let without_lower_bounds = Attempt { tight: false, ..attempt };
    format!("\nNo upper bound\n{}", account(without_lower_bounds, open, end))
}

/// Why the search ended, what stayed open, and what was tried in vain.
fn account(Attempt { subject, tight, effort }: Attempt, open: &[String], end: End) -> String {
    let (setting, mut text) = (subject.setting, String::new());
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
                "reduction pairs with polynomials, matrices, shapes, guards and exponentials, also after\n\
                  instantiation and narrowing.\n"
            }
        };
    } else if setting.strategy == Strategy::Full && end == End::Finished {
        text += "\nThe whole system stayed open. ADPs need innermost rewriting, which is not known to be\n\
                 the worst strategy here: rules overlap below a call, or one may copy or compare a term\n\
                 that is not a normal form.\n";
    }
    if end == End::Finished {
        text += if tight && setting.goal == Goal::Complexity {
            "Tried on the system: direct interpretations, disproofs and lower bounds.\n"
        } else {
            "Tried on the system: direct interpretations and disproofs.\n"
        };
        text += "A larger --effort searches harder.\n";
    }
    text
}

/// A line for each ADP of a subproblem.
pub fn open_adps(system: &System, problem: &Subproblem) -> Vec<String> {
    let listed = problem.adps.iter().take(MOST_LINES);
    let mut lines: Vec<String> = listed.map(|adp| open_adp(system, adp)).collect();
    if problem.adps.len() > MOST_LINES {
        lines.push(format!("… and {} more", problem.adps.len() - MOST_LINES));
    }
    lines
}

fn open_adp(system: &System, adp: &Adp) -> String {
    let probabilities = system.rules[adp.rule].branches.iter().map(|branch| branch.0.to_big());
    let calls = adp.calls.iter().map(|call| (call.branch, &call.term));
    let remark = match adp.state {
        State::Counted => None,
        State::Bounded => Some("bounded"),
        State::Free => Some("free"),
    };
    show::adp(&system.symbols, &adp.lhs, probabilities, calls, remark)
}

impl Shown for Term {
    fn node(&self) -> Option<Node> {
        self.symbol().map(Node::Symbol).or(self.variable().map(Node::Variable))
    }

    fn below(&self) -> impl Iterator<Item = &Self> {
        self.arguments().iter()
    }
}
