//! Plays the tree of a round on an actual term.

use num_traits::One;
use serde_json::Value;

use super::{Program, Sample, State};
use crate::Number;
use crate::json::{expect_only, index, indices};
use crate::polynomial::Polynomial;
use crate::properties::{Property, Verdict};
use crate::term::{Root, Term};

/// The variables from here on stand for what a play without a result leaves.
const HOLES: usize = 1 << 20;

/// The way from the root of a round to one of its nodes.
#[derive(Clone)]
pub struct Path {
    term: Term,
    has_counted_step: bool,
    pub probability: Number,
    pub cost: Number,
    /// The weight and the ceiling of each child.
    pub children: Vec<(Number, Number)>,
}

fn has_hole(term: &Term) -> bool {
    term.variables().last().is_some_and(|&x| x >= HOLES)
}

fn repeats_a_variable(term: &Term) -> bool {
    let subterms = term.subterms().into_iter();
    subterms.filter(|t| matches!(t.root(), Root::Variable(_))).count() > term.variables().len()
}

impl Program<'_> {
    fn outline(&mut self, state: &State, term: &Term, counters: &[Polynomial]) -> Term {
        let outline = self.towers.outline(term, &state.towers, counters);
        self.towers.merged(&outline)
    }

    /// The outline at each node of a tree.
    pub(super) fn outlines(
        &mut self,
        state: &State,
        case: &[Polynomial],
        nodes: &[Value],
    ) -> Verdict<Vec<Term>> {
        let (mut pending, mut outlines) =
            (vec![self.outline(state, &state.term, case)], Vec::new());
        for (number, node) in nodes.iter().enumerate() {
            expect_only(node, &["step", "copy", "leaf"]);
            let outline = pending.pop().expect("one tree");
            let next = self.next_outlines(&outline, node, Term::variable(HOLES + number));
            let next =
                next.ok_or_else(|| Property::Replay.violated(format!("{node} does not fit")))?;
            pending.extend(next.iter().rev().map(|next| self.towers.merged(next)));
            outlines.push(outline);
        }
        assert!(pending.is_empty(), "a tree lacks a node");
        Ok(outlines)
    }

    fn next_outlines(&mut self, outline: &Term, node: &Value, hole: Term) -> Option<Vec<Term>> {
        if let Some(step) = node.get("step") {
            expect_only(step, &["position", "rule"]);
            let (position, rule) =
                (indices(&step["position"]), &self.system.rules[index(&step["rule"])]);
            let matcher = rule.lhs.matches(outline.get(&position)?)?;
            let reducts = rule.branches.iter().map(|(_, branch)| branch.under(&matcher));
            return Some(reducts.map(|reduct| outline.replace(&position, reduct)).collect());
        }
        let Some(copy) = node.get("copy") else { return Some(Vec::new()) };
        expect_only(copy, &["position", "of"]);
        let (position, (state, counters)) =
            (indices(&copy["position"]), self.instance(&copy["of"]));
        let matcher =
            self.outline(state, &state.term, &counters).matches(outline.get(&position)?)?;
        let result = state.result.as_ref().map(|result| self.outline(state, result, &counters));
        Some(vec![outline.replace(&position, result.map_or(hole, |result| result.under(&matcher)))])
    }

    /// The paths to the leaves, unless a term gets too large.
    pub(super) fn play(
        &self,
        state: &State,
        sample: &Sample,
        nodes: &[Value],
        outlines: &[Term],
    ) -> Verdict<Option<Vec<Path>>> {
        let root = Path {
            term: sample.term.clone(),
            has_counted_step: false,
            probability: Number::one(),
            cost: Number::default(),
            children: Vec::new(),
        };
        let (mut pending, mut leaves) = (vec![root], Vec::new());
        for (number, (node, outline)) in nodes.iter().zip(outlines).enumerate() {
            let path = pending.pop().expect("one tree");
            let locate = |node: &Value| {
                self.towers.locate(outline, &indices(&node["position"]), &sample.counters)
            };
            if let Some(step) = node.get("step") {
                let branches = self.step(&path, &locate(step), index(&step["rule"]))?;
                pending.extend(branches.into_iter().rev());
            } else if let Some(copy) = node.get("copy") {
                let (named, counters) = self.instance(&copy["of"]);
                let values = self.towers.values(&counters, &sample.counters);
                let hole = Term::variable(HOLES + number);
                let Some(term) = self.finished(&path.term, &locate(copy), named, &values, hole)?
                else {
                    return Ok(None);
                };
                pending.push(self.weighed(Path { term, ..path }, state, named, &values)?);
            } else {
                let is_result = sample.result.as_ref().is_none_or(|result| *result == path.term);
                Property::Reached.require(is_result, || {
                    format!("the round of {} misses its result", self.system.show(&sample.term))
                })?;
                leaves.push(path);
            }
        }
        Ok(Some(leaves))
    }

    /// Whether a term is a normal form, whatever its holes hold.
    fn is_surely_normal(&self, term: &Term) -> bool {
        !has_hole(term) && self.system.is_normal(term)
    }

    fn step(&self, path: &Path, position: &[usize], number: usize) -> Verdict<Vec<Path>> {
        let rule = &self.system.rules[number];
        let is_legal = |redex: &&Term| {
            !self.system.innermost || redex.arguments().iter().all(|t| self.is_surely_normal(t))
        };
        let redex = path.term.get(position).filter(is_legal);
        let matcher = redex.and_then(|redex| rule.lhs.matches(redex)).ok_or_else(|| {
            let term = self.system.show(&path.term);
            Property::Replay.violated(format!("rule {number} is no step at {position:?} in {term}"))
        })?;
        let branch = |(probability, branch): &(Number, Term)| Path {
            term: path.term.replace(position, branch.under(&matcher)),
            has_counted_step: path.has_counted_step || !rule.free,
            probability: &path.probability * probability,
            cost: &path.cost + super::whole(usize::from(!rule.free)),
            children: path.children.clone(),
        };
        Ok(rule.branches.iter().map(branch).collect())
    }

    /// The term after the play of a copy in it, unless the copy or its result is too large.
    fn finished(
        &self,
        term: &Term,
        position: &[usize],
        state: &State,
        values: &[Number],
        hole: Term,
    ) -> Verdict<Option<Term>> {
        let written_out = |term| self.towers.written_out(term, &state.towers, values);
        let Some(pattern) = written_out(&state.term) else { return Ok(None) };
        let shown = || (self.system.show(term), self.system.show(&pattern));
        let wildcards = term.get(position).and_then(|copy| pattern.matches(copy));
        let wildcards = wildcards.ok_or_else(|| {
            let (term, pattern) = shown();
            Property::Replay.violated(format!("{term} has no {pattern} at {position:?}"))
        })?;
        let is_ready =
            !self.system.innermost || wildcards.values().all(|t| self.is_surely_normal(t));
        let survives_evaluation = state.result.is_none()
            && !repeats_a_variable(&pattern)
            && !self.system.counted().contains(&false);
        Property::Replay.require(is_ready || survives_evaluation, || {
            let (term, pattern) = shown();
            format!("evaluating the wildcards of {pattern} in {term} may lose the copy")
        })?;
        let left = match &state.result {
            Some(result) => written_out(result).map(|result| result.under(&wildcards)),
            None => Some(hole),
        };
        Ok(left.map(|left| term.replace(position, left)))
    }

    /// Adds a copy of `named` to a path in a round of `state`.
    fn weighed(
        &self,
        mut path: Path,
        state: &State,
        named: &State,
        values: &[Number],
    ) -> Verdict<Path> {
        let weight = self.towers.value(&named.weight, values);
        if named.level < state.level {
            path.cost += weight;
            return Ok(path);
        }
        Property::Replay.require(named.level == state.level && path.has_counted_step, || {
            "a copy has a higher level, or a child comes before each counted step".into()
        })?;
        path.children.push((weight, self.towers.value(&named.ceiling, values)));
        Ok(path)
    }
}
