//! Generalises a call to a state: its towers get counters, and what cannot be followed a wildcard.

use super::counters::{constant, counter, identity, whole};
use super::explorer::{Explorer, View};
use super::program::{Instance, State};
use crate::ordering::Form;
use crate::rewriting::{Sort, Substitution, Term};

/// What lies deeper in a call, not counting towers, is a wildcard.
const DEEPEST: usize = 4;
/// A height stays a constant until it has had more values than this.
const MOST_CONSTANTS: usize = 2;
const HIGHEST_CONCRETE: i64 = 5;
const MOST_COUNTERS: usize = 6;

/// A term with a counter for each tower, and the heights that they stand for.
pub struct Shape {
    pub term: Term,
    pub heights: Vec<Form>,
}

/// What has been collected on the way through a term.
struct Cut {
    heights: Vec<Form>,
    wildcards: u32,
    /// Whether nothing becomes a wildcard.
    is_whole: bool,
}

impl Explorer<'_> {
    /// The shape of a result, which leaves nothing out.
    pub fn whole_shape(&mut self, term: &Term, sort: Sort) -> Shape {
        let mut cut = Cut { heights: vec![], wildcards: 0, is_whole: true };
        Shape { term: self.value(term, sort, 0, &mut cut), heights: cut.heights }
    }

    /// The shape of a call, in which the heights that have not varied are spelled out.
    pub fn generalised(&mut self, call: &Term) -> Option<Shape> {
        let mut cut = Cut { heights: vec![], wildcards: 0, is_whole: false };
        let shape = match self.nesting_layer(call) {
            Some(layer) => self.tower(layer, call, 1, &mut cut),
            None => self.below(call, 0, &mut cut),
        };
        let compares = call.symbol().is_some_and(|f| self.survey.comparing.contains(&f));
        let (mut values, mut heights) = (Vec::new(), Vec::new());
        for (place, height) in cut.heights.into_iter().enumerate() {
            match whole(&height).filter(|&value| self.stays_constant(&shape, place, value)) {
                Some(value) => values.push(constant(value)),
                None => {
                    // A left side that repeats a variable goes on only while two heights agree.
                    let tied = heights.iter().position(|known| compares && *known == height);
                    values.push(counter(tied.unwrap_or(heights.len())));
                    heights.extend(tied.is_none().then_some(height));
                }
            }
        }
        let term = self.program.towers.instantiate(&shape, &values)?;
        let instance = self.program.towers.instantiate(&term, &heights)?;
        let fits =
            heights.len() <= MOST_COUNTERS && Substitution::matching(&instance, call).is_some();
        fits.then_some(Shape { term, heights })
    }

    /// The state without a result that a call is a copy of.
    pub fn state_for(&mut self, call: &Term) -> Option<Instance> {
        let Shape { term, heights } = self.generalised(call)?;
        let term = self.program.towers.instantiate(&term, &identity(heights.len()))?;
        let states = &mut self.program.states;
        let state = *self.numbers.entry(term).or_insert_with_key(|term| {
            states.push(State::new(term.clone(), heights.len(), None));
            states.len() - 1
        });
        Some(Instance { state, values: heights })
    }

    /// The layer that is a call, if the term starts with it.
    pub fn nesting_layer(&self, term: &Term) -> Option<usize> {
        let (towers, layer) = (&self.program.towers, self.layer_of.len());
        (layer < towers.layers.len() && !towers.strip(layer, term).0.is_zero()).then_some(layer)
    }

    fn stays_constant(&mut self, shape: &Term, place: usize, value: i64) -> bool {
        if self.view == View::Concrete {
            return value <= HIGHEST_CONCRETE;
        }
        let seen = self.constants.entry((shape.clone(), place)).or_default();
        seen.insert(value);
        seen.len() <= MOST_CONSTANTS
    }

    fn below(&mut self, term: &Term, depth: usize, cut: &mut Cut) -> Term {
        let Some(symbol) = term.symbol() else { return term.clone() };
        let arguments = term.arguments().iter().enumerate();
        let arguments = arguments
            .map(|(i, below)| self.value(below, self.survey.sorts.of(symbol, i), depth + 1, cut));
        Term::apply(symbol, arguments.collect())
    }

    fn value(&mut self, term: &Term, sort: Sort, depth: usize, cut: &mut Cut) -> Term {
        match self.layer_of.get(&sort) {
            Some(&layer) => self.tower(layer, term, depth, cut),
            None => self.base(term, depth, cut),
        }
    }

    fn tower(&mut self, layer: usize, term: &Term, depth: usize, cut: &mut Cut) -> Term {
        let (height, rest, _) = self.program.towers.strip(layer, term);
        let place = counter(cut.heights.len());
        cut.heights.push(height);
        let base = self.base(&rest, depth, cut);
        self.program.towers.symbolic(layer, place, base)
    }

    fn base(&mut self, term: &Term, depth: usize, cut: &mut Cut) -> Term {
        let (towers, is_call) = (&self.program.towers, self.survey.system.is_call(term));
        let is_drawing =
            self.view.nests() && term.symbol().is_some_and(|f| self.survey.random.contains(&f));
        let is_followed = term.symbol().is_some()
            && towers.of(term).is_none()
            && (depth < DEEPEST || term.arguments().is_empty())
            && (!is_call || is_drawing || towers.is_normal(term));
        if cut.is_whole || is_followed {
            return self.below(term, depth, cut);
        }
        cut.wildcards += 1;
        Term::var(cut.wildcards - 1)
    }
}
