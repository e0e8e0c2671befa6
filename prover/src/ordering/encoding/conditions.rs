//! The conditions that the proof rules put on an interpretation.
//!
//! A method returns `None` if the encoding grows too large.

use surely_schema::SymbolId;

use crate::number::Q;
use crate::ordering::encoding::{Encoder, Side};
use crate::ordering::form::Form;
use crate::rewriting::{Question, Rule, State};
use crate::solvers::Demand;

impl Encoder<'_> {
    /// An ADP decreases. If it is counted, it owns the candidates for a strict decrease.
    pub fn adp(&mut self, number: usize) -> Option<()> {
        let (problem, algebra) = (self.scope.problem, self.algebra);
        let (adp, question) = (&problem.adps[number], problem.question);
        let rule = &self.scope.system.rules[adp.rule];
        if question != Question::Cost && adp.state != State::Counted {
            return Some(());
        }
        let left = self.left_side(&algebra.of(adp.lhs.root()).annotated, &adp.lhs)?;
        let by_branch = question == Question::AlmostSure && rule.is_probabilistic();
        let mut branches = vec![left.clone(); if by_branch { rule.branches.len() } else { 0 }];
        let mut expected = left;
        for call in &adp.calls {
            let value =
                self.apply(&algebra.of(call.term.root()).annotated, &call.term, Side::Right)?;
            self.forbid(&value.invalid, None);
            let certain = question == Question::Certain;
            let probability = if certain { &Q::ONE } else { &rule.branches[call.branch].0 };
            expected.add(&value.form, &-probability);
            branches
                .get_mut(call.branch)
                .into_iter()
                .for_each(|branch| branch.add(&value.form, &-&Q::ONE));
        }
        let gap =
            (adp.state == State::Counted && !by_branch).then(|| self.constraints.candidate(number));
        self.non_negative(expected, Demand { gap, ..Demand::default() })?;
        for (branch, difference) in branches.into_iter().enumerate() {
            let candidate = Some(self.constraints.candidate(number));
            self.non_negative(
                difference,
                Demand { gap: candidate, when: candidate, unless: None },
            )?;
            if problem.is_usable(adp.rule) {
                self.branch(rule, branch, candidate, None)?;
            }
        }
        Some(())
    }

    /// The usable rules of a symbol decrease in a coordinate, and its result covers a stuck call.
    pub fn result(&mut self, symbol: SymbolId, coordinate: usize) -> Option<()> {
        let (system, meaning) = (self.scope.system, self.algebra.of(symbol));
        for rule in self.scope.problem.usable_rules_of(system, symbol) {
            self.rule(&system.rules[rule], coordinate, None)?;
        }
        if meaning.data[coordinate].0.is_empty() || system.is_total(symbol) {
            return Some(());
        }
        let mut difference = meaning.result[coordinate].clone()?;
        difference.add(&meaning.data[coordinate], &-&Q::ONE);
        self.non_negative(difference, Demand { unless: meaning.withdrawn, ..Demand::default() })
    }

    /// Every rule decreases under a direct interpretation. For a cost all counted rules do so
    /// strictly. Otherwise each branch of each rule is a candidate.
    pub fn directly(&mut self) -> Option<()> {
        self.constraints.all_strict = self.scope.problem.question == Question::Cost;
        let all = self.constraints.all_strict.then(|| self.constraints.candidate(0));
        for (number, rule) in self.scope.system.rules.iter().enumerate() {
            let by_branch = all.is_none() && rule.is_probabilistic();
            let gap = match all {
                Some(_) => all.filter(|_| !rule.free),
                None => (!by_branch).then(|| self.constraints.candidate(number)),
            };
            (0..self.algebra.dimension)
                .try_for_each(|j| self.rule(rule, j, gap.filter(|_| j == 0)))?;
            for branch in (0..rule.branches.len()).filter(|_| by_branch) {
                let candidate = Some(self.constraints.candidate(number));
                self.branch(rule, branch, candidate, candidate)?;
            }
        }
        Some(())
    }

    /// The rule decreases in a coordinate: in each branch if its root is sure, else on average.
    fn rule(&mut self, rule: &Rule, coordinate: usize, gap: Option<usize>) -> Option<()> {
        let meaning = self.algebra.of(rule.lhs.root());
        let left = self.left_side(meaning.result[coordinate].as_ref()?, &rule.lhs)?;
        let mut differences = vec![left; if meaning.sure { rule.branches.len() } else { 1 }];
        for (branch, (probability, term)) in rule.branches.iter().enumerate() {
            let value = self.value(term, coordinate as u32, Side::Right)?;
            self.forbid(&value.invalid, meaning.withdrawn);
            if meaning.sure {
                self.forbid(&value.random, meaning.withdrawn);
                differences[branch].add(&value.form, &-&Q::ONE);
            } else {
                differences[0].add(&value.form, &-probability);
            }
        }
        let demand = Demand { gap, when: None, unless: meaning.withdrawn };
        differences.into_iter().try_for_each(|form| self.non_negative(form, demand))
    }

    /// If `when` is strict, a branch raises no coordinate of the result. `gap` is for coordinate 0.
    fn branch(
        &mut self,
        rule: &Rule,
        branch: usize,
        when: Option<usize>,
        gap: Option<usize>,
    ) -> Option<()> {
        let meaning = self.algebra.of(rule.lhs.root());
        for (j, result) in
            meaning.result.iter().enumerate().filter_map(|(j, result)| Some((j, result.as_ref()?)))
        {
            let mut difference: Form = self.left_side(result, &rule.lhs)?;
            difference
                .add(&self.value(&rule.branches[branch].1, j as u32, Side::Right)?.form, &-&Q::ONE);
            self.non_negative(
                difference,
                Demand { gap: gap.filter(|_| j == 0), when, unless: meaning.withdrawn },
            )?;
        }
        Some(())
    }
}
