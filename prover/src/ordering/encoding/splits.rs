//! Splits an inequality into cases until every atom in it has a sign.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use surely_schema::Factor;
use surely_schema::proof::{Cases, Inequality, NamedPair};

use super::case::{Case, split_for};
use super::encoder::{Encoder, View};
use super::inequality::{Terms, both_arguments};
use crate::number::Q;
use crate::ordering::form::{Form, factor};
use crate::rewriting::Term;

/// The most nodes in the tree of one inequality.
const MOST_NODES: usize = 1_200;

/// What is to be done with a case.
enum Verdict {
    /// A joint bound rules it out.
    Excluded,
    Open(Rc<Form>),
    Settled,
}

impl Encoder<'_> {
    /// Runs `encode` in each case of an inequality, and records the splits.
    pub(super) fn by_cases(
        &mut self,
        of: Inequality,
        mut encode: impl FnMut(&mut Self, &Terms) -> Option<()>,
    ) -> Option<()> {
        let Some(terms) = Terms::of(of, self.scope, self.algebra) else { return Some(()) };
        if !self.algebra.is_guarded {
            return encode(self, &terms);
        }
        let pairs = terms.named_pairs(self.scope.system, &self.algebra.joints);
        let guide = self.guides.get(&of).map(|guide| guide.splits.clone()).unwrap_or_default();
        let mut guide = guide.into_iter();
        let (mut open, mut splits) = (vec![(self.root(&terms, &pairs), true)], Vec::new());
        while let Some((case, is_guided)) = open.pop() {
            if splits.len() > MOST_NODES || !self.has_room_for(0) {
                return None;
            }
            let mut split = if is_guided { guide.next().unwrap_or_default() } else { vec![] };
            let stays_guided = !split.is_empty();
            if !stays_guided {
                self.enter(case.clone());
                match self.verdict(of, &terms, &pairs)? {
                    Verdict::Excluded => {}
                    Verdict::Open(form) => split = split_for(&form),
                    Verdict::Settled => encode(self, &terms)?,
                }
            }
            if !split.is_empty() {
                open.extend(case.split(&split).into_iter().rev().map(|case| (case, stays_guided)));
            }
            splits.push(split);
        }
        self.enter(Case::default());
        let named = pairs.into_iter().map(|(pair, _)| pair).collect();
        self.analyses.insert(of, Cases { of, named, splits });
        Some(())
    }

    /// Named calls take the variables after those of the left side.
    fn root(&self, terms: &Terms, pairs: &[(NamedPair, [Term; 2])]) -> Case {
        let (variables, mut named) =
            (FxHashSet::from_iter(terms.lhs.variables()).len(), Vec::new());
        for (pair, calls) in pairs {
            for call in calls {
                let name: Factor =
                    factor(variables + named.len(), self.algebra.joints[pair.joint].coordinate);
                named.push((call.clone(), name));
            }
        }
        Case::to_split(named)
    }

    fn verdict(
        &mut self,
        of: Inequality,
        terms: &Terms,
        pairs: &[(NamedPair, [Term; 2])],
    ) -> Option<Verdict> {
        for (pair, calls) in pairs {
            match self.joint_verdict(pair.joint, calls)? {
                Verdict::Settled => {}
                verdict => return Some(verdict),
            }
        }
        let algebra = self.algebra;
        let mut forms: Vec<(&Form, &Term, View)> = Vec::new();
        let mut values: Vec<(usize, View)> = Vec::new();
        match of {
            Inequality::Adp(_) => {
                forms.push((&algebra.of(terms.lhs.root()).annotated, &terms.lhs, View::LEFT));
                let calls = terms.right.iter();
                forms.extend(
                    calls.map(|call| (&algebra.of(call.root()).annotated, call, View::RIGHT)),
                );
            }
            Inequality::Rule(_, j) => {
                let meaning = algebra.of(terms.lhs.root());
                if let Some(result) = &meaning.result[j] {
                    forms.push((result, &terms.lhs, View::LEFT));
                    values.push((j, View::RIGHT));
                }
                if meaning.least_at.contains(&j) {
                    forms.push((&meaning.data[j], &terms.lhs, View::LEFT.opposite()));
                    values.push((j, View::RIGHT.opposite()));
                }
            }
            Inequality::Joint(number, ..) => {
                forms.push((&algebra.joints[number].bound, &terms.lhs, View::LEFT));
                values.push((algebra.joints[number].coordinate, View::RIGHT));
            }
        }
        for (form, term, view) in forms {
            if let Some(open) = self.open_sign(form, term, view)? {
                return Some(Verdict::Open(open));
            }
        }
        for (j, view) in values {
            for term in &terms.right {
                if let Some(open) = &self.value(term, j as u32, view)?.open {
                    return Some(Verdict::Open(open.clone()));
                }
            }
        }
        Some(Verdict::Settled)
    }

    /// A case is excluded if the named values exceed the joint bound, and that of each call.
    fn joint_verdict(&mut self, number: usize, calls: &[Term; 2]) -> Option<Verdict> {
        let (joint, mut sum) = (&self.algebra.joints[number], Form::default());
        let mut bounds =
            vec![self.apply(&joint.bound, &both_arguments(calls.each_ref()), View::RIGHT)?];
        for call in calls {
            sum.add(&self.value(call, joint.coordinate as u32, View::RIGHT)?.form, &Q::ONE);
            bounds.push(self.by_result(call, joint.coordinate)?);
        }
        if let Some(open) = bounds.iter().find_map(|bound| bound.open.clone()) {
            return Some(Verdict::Open(open));
        }
        for bound in &bounds {
            if !bound.is_certain() {
                return None;
            }
        }
        for bound in bounds {
            let room = bound.form.minus(&sum);
            let (above, below) = room.by_sign();
            if below.is_zero() || !room.is_linear() {
                return Some(Verdict::Settled);
            }
            if !above.is_zero() || below.offset().is_zero() {
                return Some(Verdict::Open(Rc::new(room)));
            }
        }
        Some(Verdict::Excluded)
    }
}
