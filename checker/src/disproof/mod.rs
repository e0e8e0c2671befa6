//! Disproofs: each copy of a state rewrites to copies whose weight is no smaller in expectation,
//! and the weight changes by bounded steps. It then cannot reach 0 in finite expected time.

mod counter;

use num_traits::{Signed, Zero};
use surely_schema::Lower;
use surely_schema::disproof::{self as given, Copy, Disproof, Node};

use crate::lower_bound::tree::{Path, Trees, declare_constant, fillings, read_each, walk};
use crate::polynomial::{Rational, cost};
use crate::rewriting::system::System;
use crate::rewriting::term::{Head, Term, build, replace, subterm_at, variables};
use crate::trace::{Facts, Rewriting};
use crate::verdict::{Check, Rejection, pick};
use counter::{COUNT, Counter, fill, is_normal, linear};

const RULE: &str = "disproof";

struct State {
    term: Term,
    slope: Rational,
    offset: Rational,
    floor: usize,
    /// If the slope is not 0, `x0` is this counter with `n >= floor` layers.
    counter: Option<Counter>,
}

/// A leaf. Its copies weigh `slope * m + offset` in all, where `x0` has `m` layers.
#[derive(Default)]
struct Leaf {
    probability: Rational,
    slope: Rational,
    offset: Rational,
    /// Whether it holds a copy whose weight is positive for every `m`.
    survives: bool,
}

struct Process<'a> {
    system: &'a System<'a>,
    states: &'a [State],
    facts: Facts,
}

/// Returns `Non-AST` if that follows, else `Non-SAST`. Adds each tree to `trace`.
pub fn check(system: &mut System, given: &Disproof, trace: Trees) -> Result<Lower, Rejection> {
    let states = &read_states(system, given).map_err(Rejection::at("disproof", RULE))?;
    let mut process = Process { system, states, facts: Facts::new(trace.is_some()) };
    let mut shown = vec![process.starts(given).map_err(Rejection::at("disproof.start", RULE))?];
    let (mut grows, mut closed) = (true, true);
    let place = |number| format!("disproof.states[{number}]");
    for (number, state) in states.iter().enumerate() {
        let found = process.sustains(state, &given.states[number].tree);
        let (gains, survives) = found.map_err(Rejection::at(&place(number), RULE))?;
        (grows, closed) = (grows && gains, closed && survives);
        let title = format!("State {number} is {}:", state.describe(system));
        shown.push(Rewriting { title, lines: process.facts.take() });
    }
    trace.into_iter().for_each(|trace| trace.append(&mut shown));
    Ok(if grows || closed { Lower::NotAst } else { Lower::NotSast })
}

fn read_states(system: &mut System, given: &Disproof) -> Check<Vec<State>> {
    require!(system.rules.iter().all(|rule| !rule.free), "the system has a free rule");
    declare_constant(system, given.constant.clone())?;
    let counter = given.counter.as_ref().map(|given| Counter::read(system, given)).transpose()?;
    read_each(&given.states, |state| State::read(system, state, &counter))
}

impl State {
    /// The weight must be positive exactly for the counts that the state's tree covers.
    fn read(system: &System, given: &given::State, counter: &Option<Counter>) -> Check<Self> {
        let (term, offset, floor) = (linear(system, &given.term)?, &given.offset.0, given.floor);
        let slope = given.slope.as_ref().map(|slope| slope.0.clone()).unwrap_or_default();
        system.work.spend(8 * (cost(&slope) + cost(offset)), "number size")?;
        require!(term.symbol().is_some(), "the term is a variable");
        require!(!slope.is_negative(), "the slope is negative");
        let counter = counter.clone().filter(|_| !slope.is_zero());
        let counts = counter.is_some() && variables(&term).any(|x| x == COUNT);
        require!(slope.is_zero() || counts, "it has a slope, but no counter");
        let state = Self { term, slope, offset: offset.clone(), floor, counter };
        require!(state.weight(floor).is_positive(), "the weight at the floor is not positive");
        let covered = floor == 0 || !state.weight(floor - 1).is_positive();
        require!(covered, "the weight below the floor is positive");
        Ok(state)
    }

    fn weight(&self, count: usize) -> Rational {
        &self.slope * Rational::from_integer(count.into()) + &self.offset
    }

    fn describe(&self, system: &System) -> String {
        let (Self { slope, offset, floor, .. }, term) = (self, system.show(&self.term));
        let Some(counter) = &self.counter else { return format!("{term}, with weight {offset}") };
        let (layer, base) = (system.show(&counter.layer), system.show(&counter.base));
        let weight = format!("with weight {slope}*n + {offset}").replace("+ -", "- ");
        format!("{term}, where x0 is n >= {floor} layers {layer} around {base}, {weight}")
    }
}

impl Process<'_> {
    /// Some outcome of the start term holds a copy with a positive weight.
    fn starts(&mut self, given: &Disproof) -> Check<Rewriting> {
        let (system, start) = (self.system, self.system.read(&given.start)?);
        require!(system.is_start(&start), "{} is not a basic start term", system.show(&start));
        let survives = self.leaves(start, &given.tree, None)?.iter().any(|leaf| leaf.survives);
        require!(survives, "no leaf holds a copy with a positive weight");
        Ok(Rewriting { title: "The start term reaches a state:".into(), lines: self.facts.take() })
    }

    /// Checks that the tree of a state keeps its weight in expectation. Returns whether it gains
    /// weight, and whether every leaf holds a copy with a positive weight.
    fn sustains(&mut self, state: &State, tree: &[Node]) -> Check<(bool, bool)> {
        require!(tree.len() > 1, "the tree has no step");
        let mut root = state.term.clone();
        if let Some(Counter { layer, .. }) = &state.counter {
            root = (0..state.floor).try_fold(root, |t, _| fill(self.system, &t, layer, true))?;
        }
        let leaves = self.leaves(root, tree, state.counter.as_ref())?;
        let (mut expected, weight) = (Rational::zero(), state.weight(state.floor));
        for Leaf { probability, slope, offset, .. } in &leaves {
            require!(*slope == state.slope, "a leaf has the slope {slope}, not {}", state.slope);
            expected += probability * offset;
            self.system.work.spend(2 * cost(&expected), "number size")?;
        }
        require!(expected >= weight, "the expected weight {expected} is less than {weight}");
        self.facts.add(|| format!("Expected weight: {expected} >= {weight}"));
        Ok((expected > weight, leaves.iter().all(|leaf| leaf.survives)))
    }

    /// The leaves of a tree in which `x0` is this counter, if there is one. Every other variable
    /// stands for any normal form.
    fn leaves(&mut self, root: Term, tree: &[Node], x0: Option<&Counter>) -> Check<Vec<Leaf>> {
        let (system, mut leaves) = (self.system, Vec::new());
        walk(Path::root(root), tree, &mut |path, node| {
            system.work.spend(100 + path.term.size, "term size")?;
            self.facts.add(|| path.show(system) + &remark(node));
            match node {
                Node::Step { position, rule } => {
                    return path.step(system, position, *rule, |term| is_normal(system, term, x0));
                }
                Node::Leaf { copies } => leaves.push(self.weigh(path, copies, x0.is_some())?),
            }
            Ok(vec![])
        })?;
        Ok(leaves)
    }

    /// Each copy is cut out, so a later one can hold it only in a wildcard.
    fn weigh(&self, path: &Path, copies: &[Copy], counting: bool) -> Check<Leaf> {
        let (system, work, mut term) = (self.system, self.system.work, path.term.clone());
        let mut leaf = Leaf { probability: path.probability.clone(), ..Leaf::default() };
        for Copy { position, state } in copies {
            let state = pick(self.states, *state, "state")?;
            let matched = fillings(system, &state.term, subterm_at(&term, position)?)?;
            let (layers, is_open) = match &state.counter {
                Some(counter) => counter.count(system, &matched[&COUNT], counting)?,
                None => (0, false),
            };
            let weight = state.weight(layers);
            leaf.survives |= weight.is_positive();
            leaf.offset += weight;
            leaf.slope += if is_open { state.slope.clone() } else { Rational::zero() };
            let numbers = [&leaf.offset, &leaf.slope, &state.offset, &state.slope];
            work.spend(2 * numbers.into_iter().map(cost).sum::<usize>(), "number size")?;
            term = replace(&term, position, build(Head::Unknown, vec![], work)?, work)?;
        }
        Ok(leaf)
    }
}

/// What follows the term in the line of a node.
fn remark(node: &Node) -> String {
    match node {
        Node::Step { rule, .. } => format!("  rewrites by rule {rule}"),
        Node::Leaf { copies } if copies.is_empty() => String::new(),
        Node::Leaf { copies } => {
            let states = Vec::from_iter(copies.iter().take(20).map(|copy| copy.state));
            format!("  holds the states {states:?}")
        }
    }
}
