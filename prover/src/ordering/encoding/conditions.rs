//! The conditions that the proof rules put on an interpretation.
//!
//! A method returns `None` if the encoding grows too large.

use rustc_hash::FxHashSet;
use surely_schema::SymbolId;
use surely_schema::proof::Inequality;

use super::case::Case;
use super::encoder::{Encoder, View};
use crate::number::Q;
use crate::ordering::form::{Form, Monomial};
use crate::rewriting::{Adp, Question, Rule, State, Term};
use crate::solvers::Demand;

impl Encoder<'_> {
    /// An ADP decreases. If it is counted, it owns the candidates for a strict decrease.
    pub fn adp(&mut self, number: usize) -> Option<()> {
        let problem = self.scope.problem;
        let (adp, question) = (&problem.adps[number], problem.question);
        let rule = &self.scope.system.rules[adp.rule];
        if question != Question::Cost && adp.state != State::Counted {
            return Some(());
        }
        let by_branch = question == Question::AlmostSure && rule.is_probabilistic();
        let may_be_strict = adp.state == State::Counted && !by_branch && !self.scope.is_priced();
        let gap = may_be_strict.then(|| self.constraints.candidate(number));
        let branches = 0..if by_branch { rule.branches.len() } else { 0 };
        let drops: Vec<usize> = branches.map(|_| self.constraints.candidate(number)).collect();
        self.by_cases(Inequality::Adp(number), |encoder, _| encoder.decrease(adp, gap, &drops))?;
        if problem.is_usable(adp.rule) {
            for (branch, &candidate) in drops.iter().enumerate() {
                self.branch(adp.rule, branch, Some(candidate), None)?;
            }
        }
        Some(())
    }

    /// `drops` has a candidate for each branch that may make the ADP strict on its own.
    fn decrease(&mut self, adp: &Adp, gap: Option<usize>, drops: &[usize]) -> Option<()> {
        let (algebra, rule) = (self.algebra, &self.scope.system.rules[adp.rule]);
        let is_certain = self.scope.problem.question == Question::Certain;
        let left = self.left_side(&algebra.of(adp.lhs.root()).annotated, &adp.lhs)?;
        let mut branches = vec![left.clone(); drops.len()];
        let mut expected = left;
        if self.scope.is_priced() {
            expected = expected.minus(&Form::constant(rule.cost.clone()));
        }
        for call in &adp.calls {
            let value =
                self.apply(&algebra.of(call.term.root()).annotated, &call.term, View::RIGHT)?;
            self.forbid(&value.invalid, None);
            let probability = if is_certain { &Q::ONE } else { &rule.branches[call.branch].0 };
            expected.add(&value.form, &-probability);
            if let Some(branch) = branches.get_mut(call.branch) {
                branch.add(&value.form, &-&Q::ONE);
            }
        }
        self.non_negative(expected, Demand { gap, ..Demand::default() })?;
        for (&candidate, difference) in drops.iter().zip(branches) {
            let demand = Demand { gap: Some(candidate), when: Some(candidate), unless: None };
            self.non_negative(difference, demand)?;
        }
        Some(())
    }

    /// Asks for the least value of all calls in the terms that the scope is priced at, if it is.
    pub fn price(&mut self) -> Option<()> {
        let (scope, mut sum) = (self.scope, Form::default());
        let Some(terms) = &scope.priced_at else { return Some(()) };
        self.enter(Case::default());
        for term in terms {
            self.add_calls(term, &mut sum, &mut FxHashSet::default())?;
        }
        self.constraints.objective = Some(sum.0.remove(&Monomial::new()).unwrap_or_default());
        Some(())
    }

    /// `plain` has the subterms that are known to hold no call.
    fn add_calls(
        &mut self,
        term: &Term,
        sum: &mut Form,
        plain: &mut FxHashSet<Term>,
    ) -> Option<()> {
        if plain.contains(term) {
            return Some(());
        }
        for argument in term.arguments() {
            self.add_calls(argument, sum, plain)?;
        }
        if self.scope.system.is_call(term) {
            let value = self.apply(&self.algebra.of(term.root()).annotated, term, View::RIGHT)?;
            self.forbid(&value.invalid, None);
            sum.add(&value.form, &Q::ONE);
        } else if term.arguments().iter().all(|argument| plain.contains(argument)) {
            plain.insert(term.clone());
        }
        Some(())
    }

    /// The usable rules of a symbol decrease in a coordinate, and its result covers a stuck call.
    pub fn result(&mut self, symbol: SymbolId, coordinate: usize) -> Option<()> {
        let (system, meaning) = (self.scope.system, self.algebra.of(symbol));
        for rule in self.scope.problem.usable_rules_of(system, symbol) {
            self.rule(rule, coordinate, None)?;
        }
        let data = &meaning.data[coordinate];
        let Some(result) = meaning.result[coordinate].as_ref() else { return Some(()) };
        if data.is_zero() || data == result || (system.is_total(symbol) && !system.is_full()) {
            return Some(());
        }
        let difference = self.minorant(result, symbol)?.minus(&self.majorant(data, symbol)?);
        self.non_negative(difference, Demand { unless: meaning.withdrawn, ..Demand::default() })
    }

    /// A joint bound holds for a rule of each of its symbols.
    pub fn joint(&mut self, number: usize, [a, b]: [usize; 2]) -> Option<()> {
        let (joint, branches) =
            (&self.algebra.joints[number], self.scope.system.rules[a].branches.len());
        self.by_cases(Inequality::Joint(number, a, b), |encoder, terms| {
            let left = encoder.left_side(&joint.bound, &terms.lhs)?;
            let values = terms
                .right
                .iter()
                .map(|term| encoder.value(term, joint.coordinate as u32, View::RIGHT));
            let values = values.collect::<Option<Vec<_>>>()?;
            for value in &values {
                encoder.forbid(&value.invalid, None);
                encoder.forbid(&value.random, None);
            }
            for first in &values[..branches] {
                for second in &values[branches..] {
                    encoder.non_negative(
                        left.minus(&first.form).minus(&second.form),
                        Demand::default(),
                    )?;
                }
            }
            Some(())
        })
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
                .try_for_each(|j| self.rule(number, j, gap.filter(|_| j == 0)))?;
            for branch in (0..rule.branches.len()).filter(|_| by_branch) {
                let candidate = Some(self.constraints.candidate(number));
                self.branch(number, branch, candidate, candidate)?;
            }
        }
        Some(())
    }

    /// A rule keeps the bounds of its root at a coordinate.
    pub fn rule(&mut self, number: usize, coordinate: usize, gap: Option<usize>) -> Option<()> {
        let rule = &self.scope.system.rules[number];
        self.by_cases(Inequality::Rule(number, coordinate), |encoder, _| {
            encoder.keep_least_value(rule, coordinate)?;
            encoder.keep_result(rule, coordinate, gap)
        })
    }

    fn keep_least_value(&mut self, rule: &Rule, coordinate: usize) -> Option<()> {
        let meaning = self.algebra.of(rule.lhs.root());
        if meaning.least_at.contains(&coordinate) {
            let least = self.apply(&meaning.data[coordinate], &rule.lhs, View::LEFT.opposite())?;
            for term in rule.right_sides() {
                let value = self.value(term, coordinate as u32, View::RIGHT.opposite())?;
                self.non_negative(value.form.minus(&least.form), Demand::default())?;
            }
        }
        Some(())
    }

    /// The rule decreases: in each branch if the result is sure, else on average.
    fn keep_result(&mut self, rule: &Rule, coordinate: usize, gap: Option<usize>) -> Option<()> {
        let meaning = self.algebra.of(rule.lhs.root());
        let Some(result) = &meaning.result[coordinate] else { return Some(()) };
        let (left, is_sure) = (self.left_side(result, &rule.lhs)?, meaning.is_sure(coordinate));
        let mut differences = vec![left; if is_sure { rule.branches.len() } else { 1 }];
        for (branch, (probability, term)) in rule.branches.iter().enumerate() {
            let value = self.value(term, coordinate as u32, View::RIGHT)?;
            self.forbid(&value.invalid, meaning.withdrawn);
            if is_sure {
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
        number: usize,
        branch: usize,
        when: Option<usize>,
        gap: Option<usize>,
    ) -> Option<()> {
        let rule = &self.scope.system.rules[number];
        let meaning = self.algebra.of(rule.lhs.root());
        for (j, result) in meaning.result.iter().enumerate() {
            let Some(result) = result else { continue };
            let demand = Demand { gap: gap.filter(|_| j == 0), when, unless: meaning.withdrawn };
            self.by_cases(Inequality::Rule(number, j), |encoder, terms| {
                let left: Form = encoder.left_side(result, &rule.lhs)?;
                let right = encoder.value(&terms.right[branch], j as u32, View::RIGHT)?;
                encoder.non_negative(left.minus(&right.form), demand)
            })?;
        }
        Some(())
    }
}
