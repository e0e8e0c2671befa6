//! Candidates for random walks: a counter, and a call that has it as an argument.

use surely_schema::{Start, SymbolId};

use super::start::fresh_constant;
use crate::rewriting::{Sort, Sorts, System, Term};

const MOST_CANDIDATES: usize = 300;

/// The state has the counter as `x0`, and its round begins with `floor` layers around that.
pub struct Walk<'a> {
    pub system: &'a System,
    pub layer: Term,
    pub base: Term,
    pub state: Term,
    pub floor: usize,
}

/// Guesses walks from the sorts.
pub struct Guesses<'a> {
    system: &'a System,
    sorts: Sorts,
}

impl<'a> Guesses<'a> {
    pub fn new(system: &'a System) -> Self {
        let mut sorts = Sorts::default();
        for rule in &system.rules {
            sorts.constrain(&rule.lhs, &[], &rule.right_sides().collect::<Vec<_>>());
        }
        Self { system, sorts }
    }

    pub fn walks(&self) -> Vec<Walk<'a>> {
        let (system, mut walks) = (self.system, Vec::new());
        let fresh = Term::apply(fresh_constant(system), vec![]);
        let may_nest = |&f: &SymbolId| system.setting.start == Start::All || !system.is_defined(f);
        for successor in system.signature().filter(may_nest) {
            let sort = self.sorts.of(successor, system.arity(successor));
            let base = self.constants(sort).next().unwrap_or(fresh.clone());
            // A walk is its own start term. One that an entry only calls is left to `lower-bound`.
            let roots = system.signature().filter(|&f| system.is_defined(f) && system.is_entry(f));
            let states: Vec<Term> = roots.flat_map(|f| self.around_counter(f, sort)).collect();
            for layer in self.around_counter(successor, sort) {
                for (state, floor) in states.iter().flat_map(|state| [(state, 1), (state, 2)]) {
                    if walks.len() == MOST_CANDIDATES {
                        return walks;
                    }
                    walks.push(Walk {
                        system,
                        layer: layer.clone(),
                        base: base.clone(),
                        state: state.clone(),
                        floor,
                    });
                }
            }
        }
        walks
    }

    fn constants(&self, sort: Sort) -> impl Iterator<Item = Term> {
        let fits = move |&f: &SymbolId| {
            self.system.arity(f) == 0 && !self.system.is_defined(f) && self.sorts.of(f, 0) == sort
        };
        self.system
            .signature()
            .filter(fits)
            .filter(|&f| f != fresh_constant(self.system))
            .map(|f| Term::apply(f, vec![]))
    }

    /// A symbol applied to the counter at a position of its sort, and else to wildcards or constants.
    fn around_counter(&self, symbol: SymbolId, sort: Sort) -> Vec<Term> {
        let (arity, mut found) = (self.system.arity(symbol), Vec::new());
        for counter in (0..arity).filter(|&i| arity <= 4 && self.sorts.of(symbol, i) == sort) {
            let mut lists = vec![vec![]];
            for i in 0..arity {
                let others =
                    self.constants(self.sorts.of(symbol, i)).take(if i == counter { 0 } else { 2 });
                let options: Vec<Term> = others
                    .chain([Term::var(if i == counter { 0 } else { 1 + i as u32 })])
                    .collect();
                lists = lists
                    .iter()
                    .flat_map(|list| {
                        options.iter().map(|t| [&list[..], std::slice::from_ref(t)].concat())
                    })
                    .collect();
            }
            found.extend(lists.into_iter().map(|arguments| Term::apply(symbol, arguments)));
        }
        found
    }
}
