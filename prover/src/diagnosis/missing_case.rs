//! Finds a call on well-sorted values that no rule rewrites, by splitting the patterns column by
//! column (Maranget, "Warnings for pattern matching").

use surely_schema::SymbolId;

use crate::rewriting::{Sort, Sorts, Substitution, System, Term};

/// The search gives up after this many splits.
const MOST_SPLITS: usize = 2_000;

/// The first missing case of a function, if this call of it may come to that. A hole stands for any
/// value. A repeated variable is taken to match anything.
pub fn find(system: &System, call: &Term) -> Option<Term> {
    let function = call.root();
    let mut sorts = Sorts::default();
    for rule in &system.rules {
        sorts.constrain(&rule.lhs, &[], &Vec::from_iter(rule.right_sides()));
    }
    let mut search = Search { system, sorts, splits: 0 };
    let rules = system.rules_of(function).iter();
    let rows = Vec::from_iter(rules.map(|&number| system.rules[number].lhs.arguments().to_vec()));
    let columns = search.argument_sorts(function);
    let missing = Term::apply(function, search.unmatched(&rows, &columns)?);
    let evaluated = call.map(|argument| without_calls(system, argument));
    Substitution::unifying(&evaluated, &missing).map(|_| missing)
}

fn without_calls(system: &System, term: &Term) -> Term {
    if system.is_call(term) { Term::hole() } else { term.map(|below| without_calls(system, below)) }
}

struct Search<'a> {
    system: &'a System,
    sorts: Sorts,
    splits: usize,
}

impl Search<'_> {
    /// Values of these sorts that no row of patterns matches.
    fn unmatched(&mut self, rows: &[Vec<Term>], columns: &[Sort]) -> Option<Vec<Term>> {
        if rows.is_empty() {
            return Some(vec![Term::hole(); columns.len()]);
        }
        let (&sort, later) = columns.split_first()?;
        self.splits += 1;
        if self.splits > MOST_SPLITS {
            return None;
        }
        if rows.iter().all(|row| row[0].symbol().is_none()) {
            let rest = Vec::from_iter(rows.iter().map(|row| row[1..].to_vec()));
            return Some([vec![Term::hole()], self.unmatched(&rest, later)?].concat());
        }
        for constructor in self.constructors(sort) {
            let arity = self.system.arity(constructor);
            let below =
                Vec::from_iter(rows.iter().filter_map(|row| under(row, constructor, arity)));
            let columns = [&self.argument_sorts(constructor), later].concat();
            if let Some(mut arguments) = self.unmatched(&below, &columns) {
                let rest = arguments.split_off(arity);
                return Some([vec![Term::apply(constructor, arguments)], rest].concat());
            }
        }
        None
    }

    fn constructors(&self, sort: Sort) -> Vec<SymbolId> {
        let system = self.system;
        let builds = |&f: &SymbolId| self.sorts.of(f, system.arity(f)) == sort;
        system.signature().filter(|&f| !system.is_defined(f)).filter(builds).collect()
    }

    fn argument_sorts(&self, symbol: SymbolId) -> Vec<Sort> {
        (0..self.system.arity(symbol)).map(|position| self.sorts.of(symbol, position)).collect()
    }
}

/// What a row still asks once its first value has this root. Nothing, if it cannot match then.
fn under(row: &[Term], constructor: SymbolId, arity: usize) -> Option<Vec<Term>> {
    let arguments = match row[0].symbol() {
        None => vec![Term::hole(); arity],
        Some(root) if root == constructor => row[0].arguments().to_vec(),
        Some(_) => return None,
    };
    Some([&arguments, &row[1..]].concat())
}
