//! Lemmas: the result of a call is guessed from small runs, and then proved by its rounds.

use surely_schema::Factor;

use super::counters::{DOUBLING, at, constant, counter, identity, is_linear, split, whole};
use super::explorer::{Explorer, Halt};
use super::program::{Instance, State};
use super::rounds::split_of;
use super::shapes::Shape;
use crate::number::Q;
use crate::ordering::{Form, factor};
use crate::rewriting::{Substitution, Term};
use crate::solvers::Circuit;

const DEEPEST_SPLIT: usize = 3;
const MOST_STEPS_OF_A_SAMPLE: usize = 500;

/// Divides the values of the counters of a call by what it returns.
#[derive(Clone)]
pub enum Regions {
    /// The two cases of a split.
    Split(Vec<Factor>, Box<[Regions; 2]>),
    /// A term and its likely result.
    Guess(Term, Term),
    Unknown,
}

impl Explorer<'_> {
    /// A copy of a lemma that a call is, and what it leaves.
    pub fn lemma_for(&mut self, call: &Term) -> Result<Option<(Instance, Term)>, Halt> {
        let Some(Shape { term, heights }) = self.generalised(call) else { return Ok(None) };
        if !self.lemmas.contains_key(&term) {
            let regions = self.regions(&term, identity(heights.len()), DEEPEST_SPLIT);
            self.lemmas.insert(term.clone(), regions);
        }
        let Some((region, result, values)) = locate(&self.lemmas[&term], heights)? else {
            return Ok(None);
        };
        let Some(state) = self.proved(region.clone(), result.clone(), values.len()) else {
            self.lemmas.insert(term, Regions::Unknown);
            return Ok(None);
        };
        let mut instantiate =
            |term| self.program.towers.instantiate(term, &values).ok_or(Halt::Failed);
        let (pattern, result) = (instantiate(&region)?, instantiate(&result)?);
        let matched = Substitution::matching(&pattern, call);
        Ok(matched.map(|matched| (Instance { state, values }, matched.apply(&result))))
    }

    /// The state of a lemma. Its rounds may use it, and if they fail so does all that did.
    fn proved(&mut self, term: Term, result: Term, counters: usize) -> Option<usize> {
        let states = &mut self.program.states;
        let is_same = |state: &State| {
            state.term == term
                && state.counters == counters
                && state.result.as_ref() == Some(&result)
        };
        if let Some(known) = states.iter().position(is_same) {
            return Some(known);
        }
        let number = states.len();
        states.push(State::new(term, counters, Some(result)));
        if self.find_rounds(number).is_none() {
            self.program.states.truncate(number);
            return None;
        }
        Some(number)
    }

    /// One guess for all values or, if there is none, for the two sides of a comparison or of 0.
    fn regions(&mut self, term: &Term, values: Vec<Form>, depth: usize) -> Regions {
        let Some(region) = self.program.towers.instantiate(term, &values) else {
            return Regions::Unknown;
        };
        let count = values.len();
        let active = Vec::from_iter(
            (0..count)
                .filter(|&n| values.iter().flat_map(Form::factors).any(|x| x == factor(n, 0))),
        );
        match self.guess(&region, count, &active) {
            Guessed::Result(result) => return Regions::Guess(region, result),
            Guessed::Irregular if depth > 0 && active.len() <= 3 => {}
            _ => return Regions::Unknown,
        }
        let mut splits = Vec::new();
        for (place, &n) in active.iter().enumerate().filter(|_| depth == DEEPEST_SPLIT) {
            splits.extend(active[..place].iter().map(|&m| vec![factor(m, 0), factor(n, 0)]));
        }
        splits.extend(active.iter().map(|&n| vec![factor(n, 0)]));
        // Below the first split, a single counter must settle it, or the search would explode.
        let depth = if active.len() > 2 { 0 } else { depth - 1 };
        for of in splits {
            let Some([first, second]) = split(&values, count, &of) else { continue };
            let second = self.regions(term, second, depth);
            if !matches!(second, Regions::Unknown) {
                return Regions::Split(of, Box::new([self.regions(term, first, depth), second]));
            }
        }
        Regions::Unknown
    }

    /// Fits each height of the result to a few runs, and tests the fit on two more.
    fn guess(&mut self, term: &Term, count: usize, active: &[usize]) -> Guessed {
        let point = |steps: &[usize]| {
            Vec::from_iter((0..count).map(|n| steps.iter().filter(|&&m| m == n).count() as i64))
        };
        let mut points = vec![point(&[])];
        for (place, &n) in active.iter().enumerate() {
            points.push(point(&[n]));
            points.extend(active[..=place].iter().map(|&m| point(&[m, n])));
        }
        points.extend(
            [[3, 1, 2], [2, 4, 1]].map(|values| Vec::from_iter((0..count).map(|n| values[n % 3]))),
        );
        let (mut shape, mut samples) = (None, Vec::new());
        for point in points {
            let Some(Shape { term, heights }) = self.sample(term, &point) else {
                return Guessed::Nothing;
            };
            if *shape.get_or_insert_with(|| term.clone()) != term {
                return Guessed::Irregular;
            }
            samples.push((point, Vec::from_iter(heights.iter().filter_map(whole))));
        }
        let heights = (0..samples[0].1.len()).map(|place| {
            fit(
                &Vec::from_iter(
                    samples.iter().map(|(point, heights)| (&point[..], heights[place])),
                ),
                active,
            )
        });
        let fitted = shape.zip(heights.collect::<Option<Vec<_>>>());
        let result =
            fitted.and_then(|(shape, heights)| self.program.towers.instantiate(&shape, &heights));
        result.map_or(Guessed::Irregular, Guessed::Result)
    }

    /// The result at a point, if a run that takes first branches agrees with one that takes last ones.
    fn sample(&mut self, term: &Term, point: &[i64]) -> Option<Shape> {
        let start = self
            .program
            .towers
            .instantiate(term, &Vec::from_iter(point.iter().copied().map(constant)))?;
        let mut results = Vec::new();
        for coins in
            if self.survey.random.contains(&term.symbol()?) { &[0x2d4b, !0x2d4b][..] } else { &[0] }
        {
            let mut run = Run { coins: *coins, steps: 0 };
            results.push(self.evaluate(&start, &mut run));
            self.spend(4 + 4 * run.steps).ok()?;
        }
        let result =
            results[0].clone().filter(|_| results.iter().all(|other| *other == results[0]))?;
        Some(self.whole_shape(&result, self.survey.result_sort(term.root())))
    }

    fn evaluate(&self, term: &Term, run: &mut Run) -> Option<Term> {
        let system = self.survey.system;
        if !term.subterms().any(|below| system.is_call(below)) {
            return Some(term.clone());
        }
        let arguments = term.arguments().iter().map(|argument| self.evaluate(argument, run));
        let term = Term::new(term.head(), arguments.collect::<Option<_>>()?);
        let mut rules =
            self.survey.rules[term.root().index()].iter().map(|&number| &system.rules[number]);
        let Some((rule, matched)) =
            rules.find_map(|rule| Some((rule, Substitution::matching(&rule.lhs, &term)?)))
        else {
            return Some(term);
        };
        run.steps += 1 + term.size() / 32;
        if run.steps > MOST_STEPS_OF_A_SAMPLE {
            return None;
        }
        if rule.is_probabilistic() {
            run.coins = run.coins.rotate_right(1);
        }
        self.evaluate(
            &matched.apply(&rule.branches[usize::from(run.coins) % rule.branches.len()].1),
            run,
        )
    }
}

struct Run {
    coins: u16,
    steps: usize,
}

enum Guessed {
    Result(Term),
    /// The runs end, but no one term describes their results.
    Irregular,
    Nothing,
}

/// The guess of the region that some heights lie in, and the values of its counters there.
fn locate(
    mut regions: &Regions,
    mut values: Vec<Form>,
) -> Result<Option<(Term, Term, Vec<Form>)>, Halt> {
    loop {
        let (of, sides) = match regions {
            Regions::Split(of, sides) => (of, sides),
            Regions::Guess(term, result) => {
                return Ok(Some((term.clone(), result.clone(), values)));
            }
            Regions::Unknown => return Ok(None),
        };
        let (first, last) = (of[0].argument as usize, of[of.len() - 1].argument as usize);
        // The first case holds if this is not negative, and else the last counter exceeds the rest.
        let difference = if of.len() == 1 { Form::default() } else { values[first].clone() }
            .minus(&values[last]);
        let (above, below) = difference.by_sign();
        if below.is_zero() {
            (values[first], regions) = (difference, &sides[0]);
        } else if above.is_zero() && below.offset().is_positive() {
            (values[last], regions) = (below.minus(&constant(1)), &sides[1]);
        } else if !is_linear(&difference) {
            return Ok(None);
        } else {
            return Err(match (above.factors().next(), below.factors().next()) {
                (Some(x), Some(y)) => Halt::Split(vec![x, y]),
                _ => split_of(&difference),
            });
        }
    }
}

/// A polynomial of degree 2, or a power of 2 or 4, with natural coefficients that has these values.
fn fit(samples: &[(&[i64], i64)], active: &[usize]) -> Option<Form> {
    let value = |steps: &[usize]| {
        let is_there = |point: &[i64]| {
            point
                .iter()
                .enumerate()
                .all(|(n, &at)| at == steps.iter().filter(|&&m| m == n).count() as i64)
        };
        samples.iter().find(|(point, _)| is_there(point)).map(|sample| sample.1)
    };
    let (origin, circuit) = (value(&[])?, &mut Circuit::default());
    let (mut polynomial, mut guesses) = (constant(origin), Vec::new());
    for (place, &n) in active.iter().enumerate() {
        let slope = value(&[n])? - origin;
        let bend = value(&[n, n])? - origin - 2 * slope;
        polynomial.add(&counter(n), &Q::new((2 * slope - bend).into(), 2));
        polynomial.add(&counter(n).multiply(&counter(n), circuit), &Q::new(bend.into(), 2));
        for &m in &active[..place] {
            let mixed = value(&[m, n])? - value(&[m])? - slope;
            polynomial.add(&counter(m).multiply(&counter(n), circuit), &Q::new(mixed.into(), 1));
        }
        for (doublings, base) in [(1, 2), (2, 4)] {
            let (scale, mut power) = (Q::new(slope.into(), base - 1), constant(origin));
            power.add(
                &Form::of_product(vec![factor(n, DOUBLING); doublings].into()).minus(&constant(1)),
                &scale,
            );
            guesses.push(power);
        }
    }
    [polynomial].into_iter().chain(guesses).find(|guess| {
        let is_natural = guess.constants().all(|(_, by)| matches!(by, Q::Small(0.., 1)));
        let has = |(point, height): &(&[i64], i64)| {
            at(guess, &Vec::from_iter(point.iter().copied().map(constant))).as_ref().and_then(whole)
                == Some(*height)
        };
        is_natural && samples.iter().all(has)
    })
}
