//! Rules that innermost rewriting can never apply, because the left side holds a redex.

use super::patterns::Comparer;
use super::usage::File;
use crate::Strategy;
use crate::read::draft::Occurrence;
use crate::read::error::{Doubts, quoted};

/// A file that asks for innermost rewriting may keep a law that only full rewriting would use.
/// There it takes more to suggest a slip: a function with no other rule, or a constant as redex.
pub fn review(file: &File, strategy: Option<Strategy>, doubts: &mut Doubts) {
    if strategy == Some(Strategy::Full) {
        return;
    }
    let mut comparer = Comparer::new(file);
    for symbol in file.symbols() {
        let rules = &file.usage(symbol).definition;
        let redexes: Vec<&Occurrence> =
            rules.iter().filter_map(|&rule| redex(file, &mut comparer, rule)).collect();
        let is_surprise = strategy.is_none() || redexes.len() == rules.len();
        if let Some(redex) = redexes.iter().find(|redex| is_surprise || redex.arguments == 0) {
            let message = format!(
                "this rule can never fire under innermost rewriting, which rewrites {} first: \
                 match on its result, or write `(STRATEGY FULL)`",
                quoted(redex.name)
            );
            doubts.add(redex.at, message);
        }
    }
}

/// The first redex below the root of a rule's left side.
fn redex<'a>(file: &File<'a>, comparer: &mut Comparer, rule: usize) -> Option<&'a Occurrence<'a>> {
    let lhs = &file.problem.rules[rule].lhs.0;
    let place = (1..lhs.len()).find(|&place| comparer.is_redex(&lhs[place..]))?;
    Some(&file.draft.rules[rule].lhs[place])
}
