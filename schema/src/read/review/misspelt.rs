//! Symbols that seem to be slips of the hand: a call that no rule defines, a rule that nothing
//! calls, or a constructor that is only built or only matched, one keystroke from another name.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::patterns::Comparer;
use super::usage::File;
use crate::SymbolId;
use crate::read::error::{Doubts, quoted};
use crate::read::spelling::{self, Change};
use crate::read::tokens::Dialect;

// These limits keep the search linear.
const SUSPECTS: usize = 5_000;
const NAME_BYTES: usize = 40;
const NEIGHBOURS: usize = 8;

pub fn review(file: &File, doubts: &mut Doubts) {
    let suspects: Vec<SymbolId> =
        file.symbols().filter(|&symbol| is_loose_end(file, symbol)).take(SUSPECTS).collect();
    let mut comparer = Comparer::new(file);
    let mut reported = HashSet::new();
    // Of two loose ends that resemble each other, the one on a right side gets the warning.
    let mut candidates: Vec<_> = neighbours(file, &suspects).into_iter().collect();
    candidates.sort_by_key(|&(suspect, _)| !file.usage(suspect).is_on_right);
    for (suspect, neighbours) in candidates {
        let meant = neighbours.into_iter().find(|&meant| {
            !reported.contains(&meant) && is_slip_for(file, &mut comparer, suspect, meant)
        });
        if let Some(meant) = meant {
            reported.insert(suspect);
            report(file, suspect, &format!("did you mean {}?", quoted(file.name(meant))), doubts);
        }
    }
    for suspect in suspects {
        if file.dialect == Dialect::Trs
            && !reported.contains(&suspect)
            && let Some(advice) = misused_variable(file, suspect)
        {
            report(file, suspect, &advice, doubts);
        }
    }
}

fn report(file: &File, suspect: SymbolId, advice: &str, doubts: &mut Doubts) {
    let usage = file.usage(suspect);
    let Some((_, at)) = usage.first else { return };
    let fault = if usage.is_on_right { "no rule defines or matches" } else { "no other rule has" };
    doubts.add(at, format!("{fault} {}: {advice}", quoted(file.name(suspect))));
}

/// Whether a symbol is on right sides only, or on one left side only.
fn is_loose_end(file: &File, symbol: SymbolId) -> bool {
    let usage = file.usage(symbol);
    let is_on_left = usage.is_matched || file.is_defined(symbol);
    // ARI declares every symbol, so there a declaration does not vouch for one.
    let is_vouched_for = usage.is_declared && file.dialect == Dialect::Trs;
    let is_loose = if usage.is_on_right { !is_on_left } else { usage.rules == 1 };
    is_loose && !is_vouched_for
}

/// For each suspect, some symbols of its arity that may be one keystroke away.
fn neighbours(file: &File, suspects: &[SymbolId]) -> BTreeMap<SymbolId, Vec<SymbolId>> {
    let mut index: HashMap<(usize, String), Vec<SymbolId>> = HashMap::new();
    for &suspect in suspects {
        for key in keys(file.name(suspect)) {
            index.entry((file.arity(suspect), key)).or_default().push(suspect);
        }
    }
    let arities: HashSet<usize> = suspects.iter().map(|&suspect| file.arity(suspect)).collect();
    let mut neighbours: BTreeMap<SymbolId, Vec<SymbolId>> = BTreeMap::new();
    for symbol in file.symbols().filter(|&symbol| arities.contains(&file.arity(symbol))) {
        for key in keys(file.name(symbol)) {
            let near = index.get(&(file.arity(symbol), key)).into_iter().flatten();
            for &suspect in near.filter(|&&suspect| suspect != symbol).take(NEIGHBOURS) {
                let list = neighbours.entry(suspect).or_default();
                if list.len() < NEIGHBOURS && !list.contains(&symbol) {
                    list.push(symbol);
                }
            }
        }
    }
    neighbours
}

/// A name, and the name without each of its letters. Names one keystroke apart share a key.
fn keys(name: &str) -> Vec<String> {
    if name.len() > NAME_BYTES {
        return Vec::new();
    }
    let name = folded(name);
    let letters = name.char_indices().filter(|(_, c)| c.is_alphabetic());
    let shorter = letters.map(|(at, c)| [&name[..at], &name[at + c.len_utf8()..]].concat());
    shorter.chain([name.clone()]).collect()
}

/// Evens out case, word separators, and the letter `O` for zero.
fn folded(name: &str) -> String {
    if name == "O" { "0".into() } else { name.to_lowercase().replace(['_', '-'], "") }
}

fn is_slip_for(file: &File, comparer: &mut Comparer, suspect: SymbolId, meant: SymbolId) -> bool {
    let (usage, other) = (file.usage(suspect), file.usage(meant));
    let is_call = file.is_defined(meant) && file.arity(meant) > 0;
    if !is_typo(file.name(meant), file.name(suspect), is_call) {
        return false;
    }
    if usage.is_on_right {
        return file.is_defined(meant) || (other.is_matched && usage.rules == 1);
    }
    if let Some(rule) = file.definition(suspect).next() {
        let is_called = other.is_on_right && file.is_defined(meant);
        return is_called && comparer.is_missing_case(meant, &rule.lhs.0[1..]);
    }
    !file.is_defined(meant) && other.is_on_right
}

/// Whether two names differ as by a slip, and not as two words or two versions of a name do.
/// Constants and constructors are often short words that rhyme, so they must be closer.
fn is_typo(meant: &str, written: &str, is_call: bool) -> bool {
    let (meant, written) = (folded(meant), folded(written));
    let length = meant.chars().count().max(written.chars().count());
    if meant == written {
        return length >= 3 || meant == "0";
    }
    let Some(edit) = spelling::edit(&meant, &written) else { return false };
    let is_inside = edit.after.is_some() && !edit.is_at_end;
    let is_long = length >= 4 && edit.after.is_some();
    let is_vowel = |c: char| "aeiou".contains(c);
    match edit.change {
        Change::Swapped => length >= 3 && !meant.contains(|c: char| c.is_ascii_digit()),
        Change::Added(c) | Change::Dropped(c) if edit.after == Some(c) => length >= 3,
        // A letter of another alphabet that looks the same.
        Change::Replaced { meant, written } if meant.is_ascii() != written.is_ascii() => {
            length >= 3
        }
        // `served`, `taken`, `server` and `sent` name the results of functions.
        Change::Added('d' | 'n' | 'r') | Change::Replaced { meant: 'd', written: 't' }
            if edit.is_at_end =>
        {
            false
        }
        // `get` and `got`.
        Change::Replaced { meant, written }
            if length < 4 && is_vowel(meant) && is_vowel(written) =>
        {
            false
        }
        Change::Dropped(_) if is_call => length >= 4 || (length == 3 && edit.after.is_some()),
        Change::Added(_) if is_call => is_long,
        Change::Replaced { .. } if is_call => length >= 3 && edit.after.is_some(),
        Change::Added(_) | Change::Dropped(_) => is_long && (is_inside || length >= 5),
        Change::Replaced { .. } => is_inside && length >= 5,
    }
}

/// Advice on a name that is a slip for a variable of its rule, or an infix term such as `x+1`.
fn misused_variable(file: &File, suspect: SymbolId) -> Option<String> {
    const OPERATORS: [char; 4] = ['+', '-', '*', '/'];
    /// The variables of a rule that are compared with a name.
    const VARIABLES: usize = 100;
    let (name, usage) = (file.name(suspect), file.usage(suspect));
    if name.len() > NAME_BYTES {
        return None;
    }
    let is_numeral = |part: &str| part.parse::<u64>().is_ok();
    let is_variable = |part: &str| file.draft.variables.contains(part);
    if let Some((operands, last)) = name.rsplit_once(OPERATORS)
        && operands.split(OPERATORS).all(|part| is_numeral(part) || is_variable(part))
        && (file.has_name(last) || is_numeral(last))
        && !name.split(OPERATORS).all(is_numeral)
    {
        return Some("it is one name, and terms are in prefix form, as in `+(x, y)`".into());
    }
    if usage.is_applied || !usage.is_on_right {
        return None;
    }
    let variables = file.problem.rules[usage.first?.0].variables.iter().take(VARIABLES);
    let meant = variables.filter(|v| v.len() <= NAME_BYTES).find(|v| is_typo(v, name, false))?;
    Some(format!("did you mean the variable {}?", quoted(meant)))
}
