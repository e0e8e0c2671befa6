//! Each ADP decreases, and the value at the start bounds the strict steps.
//! Where chains are in question, a strict ADP lowers the value in one branch, or in every result.

use num_traits::{One, Signed, Zero};
use serde_json::Value;

use super::growth::Towers;
use super::{Examiner, Property, Verdict};
use crate::count::{Count, STEPS};
use crate::interpretation::{Interpretation, Values};
use crate::json::indices;
use crate::polynomial::Polynomial;
use crate::sorts::Sorts;
use crate::subproblem::{Adp, Question, Status, Subproblem};
use crate::term::Term;
use crate::{Number, bounds};

/// How many start terms each strict ADP adds, where there are guards.
const SORTED_STARTS: usize = 4;

pub(super) struct Pair<'a> {
    pub subproblem: &'a Subproblem,
    pub interpretation: &'a Interpretation,
    pub values: Values<'a>,
    /// The values that bound the cost of a start term.
    at_start: Values<'a>,
    /// Only an interpretation with guards gets the samples that follow these.
    sorts: Option<Sorts<'a>>,
    strict: &'a [usize],
}

impl Examiner<'_> {
    pub(super) fn reduction_pair(
        &mut self,
        mut subproblem: Subproblem,
        fields: &Value,
    ) -> Verdict<Subproblem> {
        let system = subproblem.system();
        let interpretation = &Interpretation::read(&fields["interpretation"], system);
        let has_atoms = interpretation.has_atoms();
        let plain = (has_atoms && !system.basic).then(|| interpretation.for_all_terms(system));
        let strict = &indices(&fields["strict"]);
        let pair = Pair {
            subproblem: &subproblem,
            interpretation,
            values: interpretation.values(),
            at_start: plain.as_ref().unwrap_or(interpretation).values(),
            sorts: interpretation.has_guards().then(|| Sorts::of(system)),
            strict,
        };

        self.results(&pair)?;
        match subproblem.question {
            Question::Cost => self.pair_for_cost(&pair)?,
            Question::AlmostSure => {
                let dropped = pair.drops()?;
                self.tally.note_if(!dropped.is_empty(), "reduction pair for AST");
                self.tally.note_if(!dropped.is_empty() && has_atoms, "atoms for AST");
                let usable = dropped.iter().any(|&rule| subproblem.usable[rule]);
                self.tally.note_if(usable, "reduction pair for AST on a usable rule");
            }
            Question::Certain => {
                self.tally.note_if(pair.descends()?, "reduction pair for certain termination");
            }
        }
        strict.iter().for_each(|&adp| subproblem.adps[adp].status = Status::Bounded);
        Ok(subproblem)
    }

    fn pair_for_cost(&mut self, pair: &Pair) -> Verdict {
        let Pair { subproblem, interpretation, .. } = pair;
        let (system, has_atoms) = (subproblem.system(), interpretation.has_atoms());
        let gap = pair.gap()?;
        if pair.bound(&gap)? {
            self.tally.note("reduction pair");
            self.tally.note_if(interpretation.has_shapes, "reduction pair with shapes");
            self.tally.note_if(subproblem.grouped, "reduction pair in a group");
            self.tally.note_if(subproblem.transformed, "reduction pair on transformed ADPs");
            self.tally.note_if(!system.basic, "reduction pair for all terms");
            self.tally.note_if(has_atoms, "atoms for a cost");
            self.tally.note_if(has_atoms && !system.basic, "atoms for all terms");
            self.tally.note_if(!interpretation.cases.is_empty(), "cases for a cost");
        }
        pair.decrease(&gap)?;
        let left_sides = subproblem.adps.iter().map(|adp| adp.lhs.clone());
        let basic: Vec<Term> = left_sides.filter(|l| system.is_basic(l)).collect();
        let towers = if has_atoms && system.basic { Towers::InSome } else { Towers::InAll };
        self.growth(system, (&basic, towers), |start| pair.value_at(start))
    }
}

impl Pair<'_> {
    pub fn show(&self, term: &Term) -> String {
        self.subproblem.system().show(term)
    }

    /// Some instances of a pattern that are in ANF.
    pub fn redexes(&self, pattern: &Term) -> Vec<Term> {
        let mut redexes = self.subproblem.redexes(pattern);
        let sorted = self.sorts.iter().flat_map(|sorts| sorts.instances(pattern));
        redexes.extend(sorted.filter(|redex| self.subproblem.system().is_anf(redex)));
        redexes
    }

    fn instances(&self, adp: &Adp) -> Vec<Adp> {
        let instance = |redex| adp.under(&adp.lhs.matches(redex).expect("an instance"));
        self.redexes(&adp.lhs).iter().map(instance).collect()
    }

    fn start_terms(&self) -> Vec<Term> {
        let mut starts = self.subproblem.starts.to_vec();
        if let Some(sorts) = &self.sorts {
            for adp in self.strict.iter().map(|&index| &self.subproblem.adps[index]) {
                let sorted = sorts.instances(&adp.lhs).into_iter().take(SORTED_STARTS);
                starts.extend(sorted.filter(|start| self.subproblem.system().is_basic(start)));
            }
        }
        starts
    }

    fn bound_of_call(&self, values: &Values, call: &Term) -> Verdict<Number> {
        let unbounded = || Property::Gap.violated(format!("{} has no value", self.show(call)));
        values.annotated_bound(call).ok_or_else(unbounded)
    }

    /// The least decrease of an ADP in each of its cases, or for each choice of shapes.
    fn gaps(&self, index: usize) -> Verdict<Vec<Number>> {
        let adp = &self.subproblem.adps[index];
        if self.interpretation.has_guards() {
            let unbounded =
                || Property::Gap.violated(format!("a call of ADP {index} has no value"));
            return bounds::gaps(self.interpretation, index, adp).ok_or_else(unbounded);
        }
        let mut gaps = Vec::new();
        for values in self.interpretation.least_values(&adp.lhs) {
            let shares = adp
                .calls
                .iter()
                .map(|t| Ok(&t.probability * self.bound_of_call(&values, &t.term)?));
            gaps.push(values.annotated(&adp.lhs) - shares.sum::<Verdict<Number>>()?);
        }
        Ok(gaps)
    }

    /// The least decrease of a strict ADP.
    fn gap(&self) -> Verdict<Number> {
        let mut gaps = Vec::new();
        for &index in self.strict {
            gaps.extend(self.gaps(index)?);
        }
        let gap = gaps.into_iter().min().unwrap_or_else(Number::one);
        Property::Gap.require(gap.is_positive(), || format!("the gap is {gap}"))?;
        Ok(gap)
    }

    fn value_at(&self, start: &Term) -> Verdict<Number> {
        let system = self.subproblem.system();
        if system.basic && self.subproblem.adps.iter().all(|adp| adp.lhs.matches(start).is_none()) {
            return Ok(Number::zero());
        }
        system.calls(start).into_iter().map(|call| self.bound_of_call(&self.at_start, call)).sum()
    }

    /// Compares with the count of the strict ADPs, and with the steps of the whole system by rules
    /// whose ADPs are all strict. Tells whether one of these was positive.
    fn bound(&self, gap: &Number) -> Verdict<bool> {
        let Subproblem { adps, pieces, interpreter, .. } = self.subproblem;
        let mut missing = pieces.clone();
        (0..adps.len())
            .filter(|i| self.strict.contains(i))
            .for_each(|i| missing[adps[i].rule] -= 1);
        let mut steps = interpreter.cost(missing.iter().map(|&pieces| pieces == 0).collect());
        let mut count = Count::new(self.subproblem, self.strict, STEPS);
        let mut exercised = false;
        for start in &self.start_terms() {
            let cost = steps.at_least(start).max(count.of_start(start).unwrap_or_default());
            let bound = self.value_at(start)? / gap;
            Property::Bound.require(cost <= bound, || {
                format!("{} takes at least {cost} strict steps, not {bound}", self.show(start))
            })?;
            exercised |= cost.is_positive();
        }
        Ok(exercised)
    }

    /// The calls are evaluated by the interpreter, so no `result` is believed.
    fn decrease(&self, gap: &Number) -> Verdict {
        let mut expected = self.subproblem.interpreter.of_result(|t| self.values.annotated(t));
        for (index, adp) in self.subproblem.adps.iter().enumerate() {
            let due = if self.strict.contains(&index) { gap.clone() } else { Number::zero() };
            for instance in self.instances(adp) {
                let after: Number = instance
                    .calls
                    .iter()
                    .map(|t| &t.probability * expected.at_least(&t.term))
                    .sum();
                let found = self.values.annotated(&instance.lhs) - after;
                Property::Decrease.require(found >= due, || {
                    let redex = self.show(&instance.lhs);
                    format!("ADP {index} decreases {redex} by at most {found}, not by {due}")
                })?;
            }
        }
        Ok(())
    }

    /// No counted ADP raises the expected value, and a strict one lowers it in a branch that raises
    /// no result. Returns the rule of each instance that had to drop.
    fn drops(&self) -> Verdict<Vec<usize>> {
        let mut expected = self.subproblem.interpreter.of_result(|t| self.values.annotated(t));
        let mut dropped = Vec::new();
        for (index, adp) in self.subproblem.counted() {
            let rule = &self.subproblem.system().rules[adp.rule];
            for instance in self.instances(adp) {
                let (before, redex) = (self.values.annotated(&instance.lhs), &instance.lhs);
                let mut after = vec![Number::zero(); rule.branches.len()];
                for call in &instance.calls {
                    after[call.branch] += expected.at_least(&call.term);
                }
                let mean: Number = rule.branches.iter().zip(&after).map(|((p, _), v)| p * v).sum();
                Property::Decrease.require(mean <= before, || {
                    format!("ADP {index} raises {} from {before} to {mean}", self.show(redex))
                })?;
                if self.strict.contains(&index) {
                    let drops = |b: usize| after[b] < before && !self.raises_a_result(&instance, b);
                    Property::Drop.require((0..after.len()).any(drops), || {
                        format!("no branch of ADP {index} lowers {}", self.show(redex))
                    })?;
                    dropped.push(adp.rule);
                }
            }
        }
        Ok(dropped)
    }

    /// Whether a call above this instance may gain from the branch.
    fn raises_a_result(&self, instance: &Adp, branch: usize) -> bool {
        let Subproblem { interpreter, usable, .. } = self.subproblem;
        let (rule, redex) = (&interpreter.system.rules[instance.rule], &instance.lhs);
        let reduct = rule.branches[branch].1.under(&rule.lhs.matches(redex).expect("a redex"));
        let results = &self.interpretation.meanings[redex.symbol().expect("a root")].result;
        let raises = |(j, result): (usize, &Option<Polynomial>)| {
            let mut expected = interpreter.of_outcome(usable, |t| self.values.data(t, j));
            result
                .as_ref()
                .is_some_and(|q| expected.at_least(&reduct) > self.values.on_data(q, redex))
        };
        usable[instance.rule] && results.iter().enumerate().any(raises)
    }

    /// No result of a call of a counted ADP has a larger value, and each of a strict one has a
    /// smaller value. Tells whether there was such a result.
    fn descends(&self) -> Verdict<bool> {
        let mut exercised = false;
        for (index, adp) in self.subproblem.counted() {
            let strict = self.strict.contains(&index);
            for instance in self.instances(adp) {
                let before = self.values.annotated(&instance.lhs);
                for result in self.subproblem.results(&instance) {
                    let after = self.values.annotated(&result);
                    let witness = || {
                        let (from, to) = (self.show(&instance.lhs), self.show(&result));
                        format!("ADP {index} leads from {from} at {before} to {to} at {after}")
                    };
                    Property::Decrease.require(after <= before, witness)?;
                    Property::Drop.require(!strict || after < before, witness)?;
                    exercised |= strict;
                }
            }
        }
        Ok(exercised)
    }
}
