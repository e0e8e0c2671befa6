//! The encoding of a term costs at least as much as the term.

use num_traits::{One, Signed};
use serde_json::Value;

use super::{Examiner, Property, Verdict};
use crate::Number;
use crate::interpreter::Interpreter;
use crate::json::{list, text};
use crate::samples::start_terms;
use crate::system::{Rule, Symbol, System};
use crate::term::Term;

const HORIZON: usize = 3;
/// The steps that decode a larger term interleave in too many ways.
const LARGEST: usize = 4;

fn encode(term: &Term, codes: &[usize]) -> Term {
    let Some(symbol) = term.symbol() else { return term.clone() };
    Term::apply(codes[symbol], term.arguments().iter().map(|t| encode(t, codes)).collect())
}

impl Examiner<'_> {
    pub(super) fn move_to_basic(&mut self, old: System, fields: &Value) -> Verdict<System> {
        let mut new = System { basic: true, entries: vec![], ..old.clone() };
        let mut names = list(&fields["names"]).iter();
        let mut declare = |arity, defined| {
            let name = text(names.next().expect("a name")).into();
            new.symbols.push(Symbol { name, arity, defined });
            new.symbols.len() - 1
        };
        let decoder = declare(1, true);
        let code = |(f, symbol): (usize, &Symbol)| match symbol.defined {
            true => declare(symbol.arity, false),
            false => f,
        };
        let codes: Vec<usize> = old.symbols.iter().enumerate().map(code).collect();
        let decode = |term| Term::apply(decoder, vec![term]);
        for plain in (0..old.symbols.len()).map(|symbol| old.general(symbol)) {
            let branches =
                vec![(Number::one(), plain.map_variables(&|x| decode(Term::variable(x))))];
            new.rules.push(Rule { lhs: decode(encode(&plain, &codes)), branches, free: true });
        }

        let (plain, encoded) = (Interpreter::new(old.clone()), Interpreter::new(new.clone()));
        let (mut plain, mut encoded) = (plain.cost(old.counted()), encoded.cost(new.counted()));
        let mut exercised = false;
        for start in start_terms(&old).iter().filter(|start| start.size() <= LARGEST) {
            let code = decode(encode(start, &codes));
            let Some(before) = plain.within(start, HORIZON) else { continue };
            let Some(after) = encoded.within(&code, HORIZON + start.size()) else { continue };
            Property::Decoding.require(new.is_basic(&code) && before <= after, || {
                format!("{} costs {before}, and {} costs {after}", old.show(start), new.show(&code))
            })?;
            exercised |= before.is_positive();
        }
        self.tally.note_if(exercised, "all terms to basic");
        Ok(new)
    }
}
