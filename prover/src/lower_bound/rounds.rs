//! Plays one round: innermost steps, until every call that is left is a copy of a state.

use super::explorer::{Explorer, Halt, View};
use super::program::{Instance, Node, Path, Round};
use crate::ordering::Form;
use crate::rewriting::{Substitution, Term};

const MOST_NODES: usize = 260;

enum Action {
    Step(usize, Substitution),
    /// With what the copy leaves.
    Copy(Instance, Term),
}

/// Where in a round a term stands.
#[derive(Clone, Copy)]
struct Place {
    has_stepped: bool,
    /// Whether the round has to reach a result.
    is_in_lemma: bool,
    is_below_call: bool,
}

/// Whether a rule applies to a term.
enum Fit {
    Yes,
    No,
    /// That depends on whether this height is 0.
    Depends(Form),
}

impl Explorer<'_> {
    pub fn round(
        &mut self,
        term: &Term,
        result: Option<&Term>,
        values: &[Form],
    ) -> Result<Round, Halt> {
        let mut instantiate =
            |term| self.program.towers.instantiate(term, values).ok_or(Halt::Failed);
        let (root, result) = (instantiate(term)?, result.map(instantiate).transpose()?);
        let mut round = Round { values: values.to_vec(), nodes: vec![], leaves: vec![] };
        let mut open = vec![(root, Path::START)];
        while let Some((term, mut path)) = open.pop() {
            self.spend(4 + term.size())?;
            if round.nodes.len() > MOST_NODES {
                return Err(Halt::Failed);
            }
            let place = Place {
                has_stepped: !round.nodes.is_empty(),
                is_in_lemma: result.is_some(),
                is_below_call: false,
            };
            let mut position = Vec::new();
            let action = if result.as_ref() == Some(&term) {
                None
            } else {
                self.next(&term, place, &mut position)?
            };
            let mut replaced = |by: Term| {
                self.program.towers.merged(&term.replace(&position, by)).ok_or(Halt::Failed)
            };
            match action {
                Some(Action::Step(number, matched)) => {
                    let rule = &self.survey.system.rules[number];
                    path.counted_steps += usize::from(!rule.free);
                    for (chance, branch) in rule.branches.iter().rev() {
                        let probability = &path.probability * chance;
                        open.push((
                            replaced(matched.apply(branch))?,
                            Path { probability, ..path.clone() },
                        ));
                    }
                    round.nodes.push(Node::Step { position, rule: number });
                }
                Some(Action::Copy(of, left)) => {
                    path.copies.push((of.clone(), path.counted_steps > 0));
                    open.push((replaced(left)?, path));
                    round.nodes.push(Node::Copy { position, of });
                }
                None if result.as_ref().is_some_and(|result| *result != term) => {
                    return Err(Halt::Failed);
                }
                None => {
                    round.nodes.push(Node::Leaf);
                    round.leaves.push(path);
                }
            }
        }
        Ok(round)
    }

    /// The first action in a term, inner ones first but in the lazy view.
    /// Extends `position` to its place.
    fn next(
        &mut self,
        term: &Term,
        place: Place,
        position: &mut Vec<usize>,
    ) -> Result<Option<Action>, Halt> {
        let (is_call, is_nesting) =
            (self.survey.system.is_call(term), self.nesting_layer(term).is_some());
        if is_nesting && place.has_stepped {
            let is_open = !place.is_in_lemma && !self.program.towers.is_normal(term);
            return Ok(if is_open { self.plain_copy(term) } else { None });
        }
        if self.program.towers.forks(term) {
            return Ok(None);
        }
        if self.view == View::Lazy
            && is_call
            && !place.is_in_lemma
            && !term.has_hole()
            && let Ok(Some(step)) = self.step(term)
        {
            if !place.has_stepped || !self.survey.heads.contains(&term.root()) {
                return Ok(Some(step));
            }
            if !place.is_below_call {
                return Ok(self.plain_copy(term));
            }
        }
        for (i, argument) in term.arguments().iter().enumerate() {
            position.push(i);
            let below = Place { is_below_call: place.is_below_call || is_call, ..place };
            if let Some(action) = self.next(argument, below, position)? {
                return Ok(Some(action));
            }
            position.pop();
        }
        match self.program.towers.of(term) {
            Some((_, height)) if is_nesting => Err(split_of(height)),
            _ if is_call => self.at_call(term, place),
            _ => Ok(None),
        }
    }

    /// The action at a call whose arguments have none.
    fn at_call(&mut self, call: &Term, place: Place) -> Result<Option<Action>, Halt> {
        let (survey, towers) = (self.survey, &self.program.towers);
        let (is_head, is_random) =
            (survey.heads.contains(&call.root()), survey.random.contains(&call.root()));
        let is_enclosed = self.view.nests() && place.is_below_call;
        if !call.arguments().iter().all(|argument| towers.is_normal(argument)) {
            let is_left = place.is_in_lemma
                || is_enclosed
                || !place.has_stepped
                || !survey.looping.contains(&call.root());
            return Ok(if is_left { None } else { self.plain_copy(call) });
        }
        let step = self.step(call);
        let is_read = place.is_below_call || place.is_in_lemma;
        let is_small = is_read && !is_random && !towers.has_tower(call);
        if !place.has_stepped || !is_head || is_small || matches!(step, Ok(None)) {
            return step;
        }
        if is_read && let Some((instance, result)) = self.lemma_for(call)? {
            return Ok(Some(Action::Copy(instance, result)));
        }
        match place.is_in_lemma {
            true => Err(Halt::Failed),
            false if is_enclosed && is_random => Ok(None),
            false => Ok(self.plain_copy(call)),
        }
    }

    /// The scheduler has to evaluate the wildcards first. With free rules that might never end and
    /// cost nothing, and below a layer that forks it could make equal terms differ.
    fn plain_copy(&mut self, call: &Term) -> Option<Action> {
        let instance = self.state_for(call)?;
        let (state, towers) = (&self.program.states[instance.state], &mut self.program.towers);
        if self.survey.has_free_rules || state.term.subterms().any(|below| towers.forks(below)) {
            let pattern = towers.instantiate(&state.term, &instance.values)?;
            let matched = Substitution::matching(&pattern, call)?;
            if !pattern.variables().all(|x| towers.is_normal(&matched.apply(&Term::var(x.0)))) {
                return None;
            }
        }
        Some(Action::Copy(instance, Term::hole()))
    }

    /// The step with the first rule that applies.
    fn step(&self, call: &Term) -> Result<Option<Action>, Halt> {
        for &number in &self.survey.rules[call.root().index()] {
            let lhs = &self.survey.system.rules[number].lhs;
            match self.fit(lhs, call) {
                Fit::No => {}
                Fit::Depends(height) => return Err(split_of(&height)),
                Fit::Yes => {
                    if let Some(matched) = Substitution::matching(lhs, call) {
                        return Ok(Some(Action::Step(number, matched)));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Leaves repeated variables aside.
    fn fit(&self, pattern: &Term, term: &Term) -> Fit {
        if pattern.variable().is_some() {
            return Fit::Yes;
        }
        if let Some((layer, height)) = self.program.towers.of(term) {
            let may_be_layer = self.program.towers.layers[*layer].head() == pattern.head();
            let may_fit =
                may_be_layer || !matches!(self.fit(pattern, &term.arguments()[0]), Fit::No);
            return if may_fit { Fit::Depends(height.clone()) } else { Fit::No };
        }
        if pattern.head() != term.head() {
            return Fit::No;
        }
        let mut fit = Fit::Yes;
        for (pattern, term) in pattern.arguments().iter().zip(term.arguments()) {
            match (self.fit(pattern, term), &fit) {
                (Fit::No, _) => return Fit::No,
                (depends @ Fit::Depends(_), Fit::Yes) => fit = depends,
                _ => {}
            }
        }
        fit
    }
}

/// Splits a counter of a height against 0. A power never becomes a layer that way.
pub fn split_of(height: &Form) -> Halt {
    height.factors().find(|x| x.coordinate == 0).map_or(Halt::Failed, |x| Halt::Split(vec![x]))
}
