//! Terms of the heap as clipped text, with the numerals and lists of the command line.

use std::{fmt::Write, iter};

use rustc_hash::FxHashSet;
use surely_schema::folder::one_line;
use surely_schema::{Symbol, SymbolId, show};

use super::heap::{Address, Heap};

/// The length in bytes after which a term is clipped. It also bounds the recursion.
const WIDTH: usize = 120;
/// From this height on, a tower of `s` over something other than `0` is written `s^4(…)`.
const LEAST_POWER: usize = 4;

pub struct Notation {
    names: Vec<String>,
    zero: Option<SymbolId>,
    successor: Option<SymbolId>,
    /// `nil` and `cons`, unless a name could be taken for a list.
    lists: Option<(SymbolId, SymbolId)>,
    /// The numerals that are names of symbols.
    taken: FxHashSet<usize>,
}

impl Notation {
    pub fn new(symbols: &[Symbol]) -> Self {
        let find = |name: &str, arity: usize| {
            let place = symbols.iter().position(|f| f.name == name && f.arity == arity)?;
            Some(SymbolId(place as u32))
        };
        let has_brackets = symbols.iter().any(|f| f.name.starts_with('['));
        Self {
            names: symbols.iter().map(|f| one_line(&show::name(f))).collect(),
            zero: find("0", 0),
            successor: find("s", 1),
            lists: find("nil", 0).zip(find("cons", 2)).filter(|_| !has_brackets),
            taken: symbols.iter().filter_map(|f| f.name.parse().ok()).collect(),
        }
    }

    pub fn text(&self, heap: &Heap, term: Address) -> String {
        let mut text = String::new();
        self.write(heap, term, &mut text);
        text
    }

    fn write(&self, heap: &Heap, term: Address, text: &mut String) {
        let symbol = heap.symbol(term);
        if Some(symbol) == self.successor {
            let (height, base) = spine(heap, term, symbol).enumerate().last().unwrap_or((0, term));
            if Some(heap.symbol(base)) == self.zero && !self.taken.contains(&height) {
                _ = write!(text, "{height}");
                return;
            }
            if height >= LEAST_POWER {
                _ = write!(text, "s^{height}");
                return self.write_all(heap, iter::once(base), ['(', ')'], text);
            }
        }
        if let Some((nil, cons)) = self.lists
            && spine(heap, term, cons).last().is_some_and(|end| heap.symbol(end) == nil)
        {
            let elements = spine(heap, term, cons).filter_map(|cell| heap.arguments(cell).first());
            return self.write_all(heap, elements.copied(), ['[', ']'], text);
        }
        *text += &self.names[symbol.index()];
        if heap.arity(symbol) > 0 {
            self.write_all(heap, heap.arguments(term).iter().copied(), ['(', ')'], text);
        }
    }

    fn write_all(
        &self,
        heap: &Heap,
        terms: impl Iterator<Item = Address>,
        [open, close]: [char; 2],
        text: &mut String,
    ) {
        text.push(open);
        for (place, term) in terms.enumerate() {
            *text += if place > 0 { ", " } else { "" };
            if text.len() > WIDTH {
                text.push('…');
                break;
            }
            self.write(heap, term, text);
        }
        text.push(close);
    }
}

/// A term and its last arguments, down to the first whose root is not `link`.
fn spine(heap: &Heap, term: Address, link: SymbolId) -> impl Iterator<Item = Address> {
    iter::successors(Some(term), move |&term| {
        heap.arguments(term).last().copied().filter(|_| heap.symbol(term) == link)
    })
}
