//! The calls that an exploration starts from.

use surely_schema::Start;

use super::counters::{constant, counter};
use super::explorer::Explorer;
use crate::ordering::Form;
use crate::rewriting::{Sort, Term};

const MOST_SEEDS: usize = 40;

/// What stands for the variables of a left side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Filling {
    /// A tower of any height.
    Towers,
    Height(i64),
    /// The fresh constant, which no rule matches.
    Fresh,
}

impl Explorer<'_> {
    /// The left sides that lead to a loop, filled in.
    pub fn seeds(&mut self, filling: Filling) -> Vec<Term> {
        let (survey, mut seeds) = (self.survey, Vec::new());
        let system = survey.system;
        for rule in &system.rules {
            let mut below = rule.right_sides().flat_map(Term::subterms).filter_map(Term::symbol);
            if below.any(|f| survey.looping.contains(&f)) && system.is_start(&rule.lhs) {
                seeds.extend(self.filled(&rule.lhs, survey.result_sort(rule.lhs.root()), filling));
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        seeds.retain(|seed| seen.insert(seed.clone()));
        seeds.sort_by_key(|seed| !survey.random.contains(&seed.root()));
        seeds.truncate(MOST_SEEDS);
        if self.view.nests() && system.setting.start == Start::All {
            seeds.extend(self.compositions(&seeds));
        }
        let nesting = self.layer_of.len();
        if nesting < self.program.towers.layers.len() {
            seeds = vec![self.program.towers.symbolic(nesting, counter(0), survey.fresh.clone())];
        }
        seeds.truncate(MOST_SEEDS);
        seeds
    }

    /// Each seed with a random one in place of an argument.
    fn compositions(&self, seeds: &[Term]) -> Vec<Term> {
        let (survey, mut composed) = (self.survey, Vec::new());
        for inner in seeds.iter().filter(|seed| survey.random.contains(&seed.root())) {
            for outer in seeds.iter().filter(|seed| seed.root() != inner.root()) {
                let sort = survey.result_sort(inner.root());
                let places = (0..outer.arguments().len())
                    .filter(|&i| survey.sorts.of(outer.root(), i) == sort);
                composed.extend(places.map(|i| outer.replace(&[i], inner.clone())));
            }
        }
        composed
    }

    fn filled(&mut self, term: &Term, sort: Sort, filling: Filling) -> Option<Term> {
        let survey = self.survey;
        let Some(x) = term.variable() else {
            let arguments = term.arguments().iter().enumerate();
            let arguments = arguments
                .map(|(i, below)| self.filled(below, survey.sorts.of(term.root(), i), filling));
            let filled = Term::new(term.head(), arguments.collect::<Option<_>>()?);
            return self.program.towers.merged(&filled);
        };
        let height: Form = match filling {
            Filling::Towers => counter(x.0 as usize),
            Filling::Height(height) => constant(height),
            Filling::Fresh => return Some(survey.fresh.clone()),
        };
        match self.layer_of.get(&sort) {
            Some(&layer) => self.program.towers.tower(layer, &height, survey.base(sort)),
            None => Some(survey.base(sort)),
        }
    }
}
