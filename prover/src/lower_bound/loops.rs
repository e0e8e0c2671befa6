//! Decreasing loops: a few steps without a coin lead from a call back to it, with a layer less.
//!
//! The idea is that of Frohn, Giesl, Hensel, Aschermann and Ströder, *Lower Bounds for Runtime
//! Complexity of Term Rewriting*, JAR 59, 2017. A loop that loses no layer never ends.

use std::collections::{BTreeMap, VecDeque};

use surely_schema::{Strategy, VariableId};

use super::counters::{counter, identity, split};
use super::program::{Instance, Node, Path, Program, Round, State};
use super::towers::Towers;
use crate::ordering::factor;
use crate::rewriting::{Substitution, System, Term};

const MOST_STEPS: usize = 7;
const LARGEST_TERM: usize = 90;
const LONGER_APPROACHES: usize = 100;

/// Steps from a basic term or a start term, which is as general as they allow.
#[derive(Clone)]
struct Sequence {
    start: Term,
    end: Term,
    steps: Vec<(Vec<usize>, usize)>,
}

/// Yields a program for each loop, shortest first. Its first state is the loop. If that is no start
/// term, a second state leads to it from an entry.
pub struct Loops<'a> {
    system: &'a System,
    fresh: Term,
    open: VecDeque<Sequence>,
    /// The sequences that have been looked at, but not yet made longer.
    seen: VecDeque<Sequence>,
    /// How many sequences of several steps may still be made.
    room: usize,
    /// The sequences from the entries, if start terms are limited to some.
    approaches: Vec<Sequence>,
}

impl<'a> Loops<'a> {
    pub fn new(system: &'a System, fresh: Term, room: usize) -> Self {
        let entries = || system.signature().filter(|&f| system.is_entry(f));
        let mut loops = Self::of_rules(system, &system.rules_below(entries()), fresh.clone(), room);
        if !system.entries.is_empty() {
            let first = Vec::from_iter(entries().flat_map(|f| system.rules_of(f)).copied());
            loops.approaches = Self::of_rules(system, &first, fresh, LONGER_APPROACHES).sequences();
        }
        loops
    }

    /// Begins with a step of each of these rules.
    fn of_rules(system: &'a System, numbers: &[usize], fresh: Term, room: usize) -> Self {
        let rules = numbers.iter().map(|&number| (number, &system.rules[number]));
        let rules = rules.filter(|(_, rule)| !rule.is_probabilistic());
        let open = rules.map(|(number, rule)| Sequence {
            start: rule.lhs.clone(),
            end: rule.branches[0].1.clone(),
            steps: vec![(vec![], number)],
        });
        let open = open.filter(|sequence| is_promising(system, sequence)).collect();
        Self { system, fresh, open, seen: VecDeque::new(), room, approaches: vec![] }
    }

    /// All sequences that there is room for.
    fn sequences(mut self) -> Vec<Sequence> {
        let mut all = Vec::new();
        while let Some(sequence) = self.open.pop_front() {
            if self.room > 0 && sequence.steps.len() < MOST_STEPS {
                self.lengthen(&sequence);
            }
            all.push(sequence);
        }
        all
    }

    /// Narrows each call at the end that has no call below it.
    fn lengthen(&mut self, sequence: &Sequence) {
        let system = self.system;
        for (position, call) in
            sequence.end.positions().into_iter().filter(|(_, term)| system.is_basic(term))
        {
            for number in
                system.candidates(call).into_iter().filter(|&n| !system.rules[n].is_probabilistic())
            {
                let rule = &system.rules[number];
                let Some(unifier) = Substitution::unifying(call, &rule.lhs.apart()) else {
                    continue;
                };
                let start = unifier.apply(&sequence.start);
                let end =
                    unifier.apply(&sequence.end.replace(&position, rule.branches[0].1.apart()));
                let numbering = Substitution::numbering(&start);
                let steps =
                    sequence.steps.iter().cloned().chain([(position.clone(), number)]).collect();
                let longer =
                    Sequence { start: numbering.apply(&start), end: numbering.apply(&end), steps };
                if self.room > 0 && !unifier.is_partial() && is_promising(system, &longer) {
                    self.room -= 1;
                    self.open.push_back(longer);
                }
            }
        }
    }

    fn program(&self, sequence: &Sequence, call: &Term) -> Option<Program<'a>> {
        let mut pumps = BTreeMap::new();
        let general = pumped(&sequence.start, call, &mut pumps)?;
        let mut towers = Towers::new(self.system, vec![]);
        // A variable of a layer, or one that is repeated, is the same constant everywhere.
        let in_layers = pumps.values().flat_map(Term::variables);
        let fixed = Vec::from_iter(in_layers.chain(sequence.start.repeated_variables()));
        let mut values = BTreeMap::new();
        for (&x, context) in &pumps {
            let layer = context
                .map_variables(&mut |y| if y == x { Term::var(0) } else { self.fresh.clone() });
            let number = towers
                .layers
                .iter()
                .position(|known| *known == layer)
                .unwrap_or(towers.layers.len());
            towers.layers.extend((number == towers.layers.len()).then_some(layer));
            values.insert(x, towers.symbolic(number, counter(0), self.fresh.clone()));
        }
        let unpumped =
            |x: VariableId| if fixed.contains(&x) { self.fresh.clone() } else { Term::var(x.0) };
        let term =
            general.map_variables(&mut |x| values.get(&x).cloned().unwrap_or_else(|| unpumped(x)));
        let mut state = State::new(
            towers.instantiate(&term, &identity(1))?,
            usize::from(!pumps.is_empty()),
            None,
        );
        let mut values = vec![];
        if !pumps.is_empty() {
            let [zero, positive] = split(&identity(1), 1, &[factor(0, 0)])?;
            state.splits = vec![vec![factor(0, 0)], vec![]];
            state.rounds.push(Round::stop(zero));
            values = positive;
        }
        state.splits.push(vec![]);
        state.rounds.push(replay(&mut towers, &state.term, &state, values, sequence)?);
        if self.system.is_start(&sequence.start) {
            return Some(Program { towers, states: vec![state] });
        }
        let mut approaches = self.approaches.iter();
        let entry = approaches.find_map(|approach| self.entering(&mut towers, &state, approach))?;
        Some(Program { towers, states: vec![state, entry] })
    }

    /// A state of start terms that the approach turns into a copy of the loop.
    fn entering(&self, towers: &mut Towers, looping: &State, approach: &Sequence) -> Option<State> {
        let wanted = looping.term.apart();
        let mut calls = approach.end.subterms().filter(|call| call.head() == wanted.head());
        let unifier = calls.find_map(|call| Substitution::unifying(call, &wanted))?;
        let start = unifier.apply(&approach.start).map_variables(&mut |_| self.fresh.clone());
        if unifier.is_partial() || !self.system.is_start(&start) {
            return None;
        }
        let mut state = State::new(towers.merged(&start)?, looping.counters, None);
        let round = replay(towers, &state.term, looping, identity(looping.counters), approach)?;
        (state.splits, state.rounds) = (vec![vec![]], vec![round]);
        Some(state)
    }
}

impl<'a> Iterator for Loops<'a> {
    type Item = Program<'a>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            while self.open.is_empty() && self.room > 0 {
                let shorter = self.seen.pop_front()?;
                self.lengthen(&shorter);
            }
            let sequence = self.open.pop_front()?;
            let mut calls =
                sequence.end.subterms().filter(|call| call.head() == sequence.start.head());
            let found = calls.find_map(|call| self.program(&sequence, call));
            drop(calls);
            if sequence.steps.len() < MOST_STEPS {
                self.seen.push_back(sequence);
            }
            if found.is_some() {
                return found;
            }
        }
    }
}

fn is_promising(system: &System, Sequence { start, end, .. }: &Sequence) -> bool {
    start.size() + end.size() <= LARGEST_TERM
        && (system.is_start(start) || system.is_basic(start))
        && end.subterms().any(|below| system.is_call(below))
}

/// The start term without the layers that the call has lost. Collects each around its variable.
fn pumped(start: &Term, call: &Term, pumps: &mut BTreeMap<VariableId, Term>) -> Option<Term> {
    if start.variable().is_some() {
        return Some(start.clone());
    }
    if let Some(x) = call.variable() {
        if start.variables().any(|y| x == y) {
            pumps.insert(x, start.clone());
            return Some(call.clone());
        }
        return None;
    }
    if start.head() != call.head() {
        return None;
    }
    let arguments = start
        .arguments()
        .iter()
        .zip(call.arguments())
        .map(|(start, call)| pumped(start, call, pumps));
    Some(Term::new(start.head(), arguments.collect::<Option<_>>()?))
}

/// Takes the steps from `start`, which has towers for the variables, and then every copy of the state.
fn replay(
    towers: &mut Towers,
    start: &Term,
    state: &State,
    values: Vec<crate::ordering::Form>,
    sequence: &Sequence,
) -> Option<Round> {
    let system = towers.system;
    let is_innermost = system.setting.strategy == Strategy::Innermost;
    let (mut term, mut nodes, mut path) =
        (towers.instantiate(start, &values)?, vec![], Path::START);
    for (position, number) in &sequence.steps {
        let (rule, redex) = (&system.rules[*number], term.at(position)?);
        let matched = Substitution::matching(&rule.lhs, redex)?;
        if is_innermost && !redex.arguments().iter().all(|argument| towers.is_normal(argument)) {
            return None;
        }
        term = towers.merged(&term.replace(position, matched.apply(&rule.branches[0].1)))?;
        nodes.push(Node::Step { position: position.clone(), rule: *number });
        path.counted_steps += usize::from(!rule.free);
    }
    let needs_normal_wildcards = is_innermost && system.rules.iter().any(|rule| rule.free);
    while path.copies.len() < 2 {
        let is_copy = |below: &Term| {
            let Some(matched) = Substitution::matching(&state.term, below) else { return false };
            !needs_normal_wildcards
                || state.term.variables().all(|x| towers.is_normal(&matched.apply(&Term::var(x.0))))
        };
        let Some((position, _)) = term.positions().into_iter().find(|(_, below)| is_copy(below))
        else {
            break;
        };
        let of = Instance { state: 0, values: identity(state.counters) };
        term = towers.merged(&term.replace(&position, Term::hole()))?;
        path.copies.push((of.clone(), true));
        nodes.push(Node::Copy { position, of });
    }
    nodes.push(Node::Leaf);
    (path.counted_steps > 0 && !path.copies.is_empty()).then(|| Round {
        values,
        nodes,
        leaves: vec![path],
    })
}
