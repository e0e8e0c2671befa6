//! The slow inputs of a lower bound, the rounds that they repeat, and why the claim follows.

use std::collections::BTreeSet;

use surely_check::Trace;
use surely_schema::lower_bound::{Argument, LowerBound, Node};
use surely_schema::{Answer, Lower};

use super::listing::Listing;
use super::paragraph::{Paragraph, paragraph};

/// The trace must be that of the certificate with this evidence and claim.
pub fn paragraphs(
    evidence: &LowerBound,
    claim: Answer,
    trace: &Trace,
    listing: &Listing,
) -> Vec<Paragraph> {
    let mut trees = trace.trees.iter().map(|tree| paragraph(&tree.title, tree.lines.clone()));
    let mut all = Vec::from_iter(trees.next());
    if let Some(name) = &evidence.constant {
        all.push(paragraph(format!("{name:?} is a variable of the start term."), []));
    }
    all.push(paragraph("How to read the states:", notation(evidence, trace)));
    all.push(paragraph("The rules that the rounds use:", used_rules(evidence, listing)));
    all.extend(trees);
    all.extend(reason(evidence.argument).map(|sentence| paragraph(sentence, [])));
    all.extend(conclusion(claim).map(|sentence| paragraph(sentence, [])));
    all
}

/// A line for each piece of notation that this evidence has.
fn notation(evidence: &LowerBound, trace: &Trace) -> Vec<String> {
    let has_towers = evidence.states.iter().any(|state| !state.towers.is_empty());
    let has_lemmas = evidence.states.iter().any(|state| state.result.is_some());
    let lines = trace.trees.iter().flat_map(|tree| &tree.lines);
    let has_unknown =
        lines.flat_map(|line| line.split([' ', '(', ')', ','])).any(|word| word == "_");
    let weight = match evidence.argument {
        Argument::Growth => {
            "A state is a family of terms. Its weight is a cost that each still has ahead."
        }
        Argument::Escape => {
            "A state is a family of terms. Its weight is a chance that a run never ends."
        }
        Argument::Mean | Argument::Square | Argument::Drift => {
            "A state is a family of terms. Its weight measures how far a run is from its end."
        }
    };
    let mut notation =
        vec![weight, "Below it is a round for each case: a probability and a term on each line."];
    if has_towers {
        notation.push("s^n(t) is t inside n layers of s, for any natural number n.");
    }
    if has_lemmas {
        notation
            .push("A state that reaches a result is a lemma: a round goes on with that result.");
    }
    if has_unknown {
        notation.push("_ is whatever the term of a state becomes in its own rounds.");
    }
    notation.into_iter().map(String::from).collect()
}

fn used_rules(evidence: &LowerBound, listing: &Listing) -> Vec<String> {
    let mut used = BTreeSet::new();
    for node in evidence.states.iter().flat_map(|state| &state.rounds).flatten() {
        if let Node::Step { rule, .. } = node {
            used.insert(*rule);
        }
    }
    used.into_iter().map(|rule| listing.rule(rule)).collect()
}

/// What the checker found of the rounds, and what follows from it.
fn reason(argument: Argument) -> [&'static str; 2] {
    match argument {
        Argument::Growth => [
            "In the mean, a round loses no more weight than it costs, and cost limits how fast weight rises.",
            "So the expected cost of a slow input is at least its weight.",
        ],
        Argument::Mean => [
            "In the mean, a round loses no weight, and cost limits how fast weight rises.",
            "So no finite expected cost uses up the weight of a large slow input.",
        ],
        Argument::Square => [
            "In the mean, a round loses no weight, which stays below the square of a walk that does not drift up.",
            "So no finite expected cost uses up the weight of a large slow input.",
        ],
        Argument::Drift => [
            "In the mean, a round gains weight, and it changes the weight by a bounded amount.",
            "So from a large slow input, the rounds go on for ever with positive probability.",
        ],
        Argument::Escape => [
            "In the mean, a round loses no weight, and the weight is at most 1.",
            "So the rounds go on for ever with at least the weight of the slow input as their probability.",
        ],
    }
}

/// What the weight means for the answer, where the reason has not said it.
fn conclusion(claim: Answer) -> Option<String> {
    match (claim.lower?, claim.upper) {
        (lower, Some(upper)) if claim.is_tight() => Some(format!(
            "That gives {lower}, which meets the upper bound {upper}: the bound is tight."
        )),
        (lower @ Lower::Polynomial(_), _) => {
            Some(format!("That gives {lower}, as the size of a slow input is linear in n."))
        }
        (Lower::NotPolynomial, _) => Some("That outgrows every polynomial in its size.".into()),
        (Lower::Infinite | Lower::NotSast, _) => Some("The expected cost is infinite.".into()),
        (Lower::NotAst, _) => None,
    }
}
