//! Arrows that touch a name. `a->==(b)` is a free rule for `=`, or an ordinary one for `==`.

use std::collections::HashSet;

use super::draft::{Draft, DraftRule};
use super::error::{Doubts, quoted};

/// Gives the `=` of `->=` to the name after it where only the longer name occurs elsewhere, and
/// warns where the file does not tell. Requires the `.trs` notation.
pub fn settle<'a>(text: &'a str, draft: &mut Draft<'a>, doubts: &mut Doubts) {
    for rule in &draft.rules {
        doubt_other_arrows(text, rule, doubts);
    }
    let is_glued =
        |rule: &DraftRule| rule.free && text[..rule.branches[0].1[0].at].ends_with("->=");
    if !draft.rules.iter().any(is_glued) {
        return;
    }
    let mut known: HashSet<&str> = draft.variables.clone();
    known.extend(draft.symbols.iter().map(|(name, _)| name.text));
    for rule in &draft.rules {
        known.extend(rule.occurrences().filter(|o| !text[..o.at].ends_with("->=")).map(|o| o.name));
    }
    for rule in draft.rules.iter_mut().filter(|rule| is_glued(rule)) {
        let root = &mut rule.branches[0].1[0];
        let (short, long) = (root.name, &text[root.at - 1..root.at + root.name.len()]);
        let is_operator = !short.starts_with(char::is_alphanumeric);
        match (known.contains(short), known.contains(long)) {
            (false, true) => (root.name, root.at, rule.free) = (long, root.at - 1, false),
            (true, false) => {}
            (false, false) if !is_operator => {}
            _ => {
                let (free, counted) = (format!("->= {short}"), format!("-> {long}"));
                let (free, counted) = (quoted(&free), quoted(&counted));
                let message = format!("this is read as the free rule {free}, not as {counted}");
                doubts.add(root.at - 3, message + ": put a space after the arrow");
            }
        }
    }
}

/// In `a-->b`, `a<->b` and `a->>b`, a piece of the arrow becomes part of a name.
fn doubt_other_arrows(text: &str, rule: &DraftRule, doubts: &mut Doubts) {
    let (left, right) = (&rule.lhs[0], &rule.branches[0].1[0]);
    let left_has_piece =
        left.name.ends_with(['-', '<']) && text[left.at + left.name.len()..].starts_with("->");
    let right_has_piece = right.name.starts_with(['>', '*']) && text[..right.at].ends_with("->");
    for (name, has_piece) in [(left, left_has_piece), (right, right_has_piece)] {
        if has_piece && name.name.contains(char::is_alphanumeric) {
            let message = format!("{} is read as one name", quoted(name.name));
            doubts.add(name.at, message + ": the arrow is `->`, best between spaces");
        }
    }
}
