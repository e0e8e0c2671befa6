//! A table of calls without variables, each with bounds on its cost and on its outcomes.

use std::collections::BTreeMap;

use num_traits::{One, Signed};
use surely_schema::cost::Row;

use crate::polynomial::{Rational, cost};
use crate::rewriting::system::System;
use crate::rewriting::term::{Substitution, Term, build, matcher};
use crate::verdict::Check;

/// Bounds on the expected cost of a term under `None`, and on the probability of each outcome.
type Bounds = BTreeMap<Option<Term>, Rational>;

pub struct Table<'a> {
    system: &'a System<'a>,
    /// The bounds of each call, and whether they have its outcomes.
    rows: BTreeMap<Term, (Bounds, bool)>,
}

impl<'a> Table<'a> {
    /// Checks that no step from a call exceeds its row.
    pub fn check(system: &'a System<'a>, given: &[Row]) -> Check<Self> {
        let mut table = Self { system, rows: BTreeMap::new() };
        for row in given {
            let mut bounds = Bounds::from([(None, row.cost.0.clone())]);
            for outcome in row.outcomes.iter().flatten() {
                bounds.insert(Some(system.read(&outcome.term)?), outcome.probability.0.clone());
            }
            require!(!bounds.values().any(Signed::is_negative), "the table has a negative number");
            table.rows.insert(system.read(&row.call)?, (bounds, row.outcomes.is_some()));
        }
        for (call, (listed, has_outcomes)) in &table.rows {
            for (number, matched) in table.steps(call)? {
                let rule = &system.rules[number];
                let mut needed = Bounds::from([(None, rule.cost.clone())]);
                for (probability, term) in &rule.branches {
                    table.add(
                        &mut needed,
                        probability,
                        &table.of(term, &matched, *has_outcomes)?,
                    )?;
                }
                let holds = needed.iter().all(|(key, needed)| listed.get(key) >= Some(needed));
                require!(holds, "rule {number} exceeds the row of {}", system.show(call));
            }
        }
        Ok(table)
    }

    /// A bound on the cost of a term without variables, if the table has all that it calls.
    pub fn cost(&self, term: &Term) -> Check<Rational> {
        Ok(self.of(term, &Substitution::new(), false)?.remove(&None).unwrap_or_default())
    }

    /// The rules that rewrite a term at its root.
    fn steps(&self, term: &Term) -> Check<Vec<(usize, Substitution)>> {
        let mut steps = Vec::new();
        for number in self.system.candidates(term)? {
            let matched = matcher(&self.system.rules[number].lhs, term, self.system.work)?;
            steps.extend(matched.map(|matched| (number, matched)));
        }
        Ok(steps)
    }

    /// The bounds of a term whose variables stand for normal forms.
    fn of(&self, term: &Term, matched: &Substitution, wants_outcomes: bool) -> Check<Bounds> {
        let (system, one) = (self.system, Rational::one());
        let normal =
            |value: Term| Bounds::from_iter(wants_outcomes.then(|| (Some(value), one.clone())));
        if let Some(x) = term.variable() {
            return Ok(normal(matched[&x].clone()));
        }
        let (mut bounds, mut results) = (Bounds::new(), vec![(vec![], one.clone())]);
        for argument in &term.arguments {
            let mut below = self.of(argument, matched, wants_outcomes || system.is_call(term))?;
            self.add(&mut bounds, &one, &Bounds::from_iter(below.remove_entry(&None)))?;
            let mut longer = Vec::new();
            for ((before, p), (value, q)) in
                results.iter().flat_map(|r| below.iter().map(move |b| (r, b)))
            {
                system.work.spend(cost(p) + cost(q) + 2 * before.len(), "the table")?;
                longer.push((before.iter().chain(value).cloned().collect(), p * q));
            }
            results = longer;
        }
        for (arguments, probability) in results {
            let result = build(term.head, arguments, system.work)?;
            if !system.is_call(term) || self.steps(&result)?.is_empty() {
                self.add(&mut bounds, &probability, &normal(result))?;
                continue;
            }
            system.work.spend(8 * result.size, "the table")?;
            let row = self.rows.get(&result).filter(|row| row.1 || !wants_outcomes);
            let lacking = || format!("the table lacks {}, or its outcomes", system.show(&result));
            let wanted = row.ok_or_else(lacking)?.0.iter();
            let wanted = wanted.take_while(|(key, _)| wants_outcomes || key.is_none());
            self.add(&mut bounds, &probability, wanted)?;
        }
        Ok(bounds)
    }

    fn add<'b>(
        &self,
        sum: &mut Bounds,
        scale: &Rational,
        bounds: impl IntoIterator<Item = (&'b Option<Term>, &'b Rational)>,
    ) -> Check {
        for (key, number) in bounds {
            let size = key.as_ref().map_or(0, |term| term.size);
            self.system.work.spend(size, "the table")?;
            let total = sum.entry(key.clone()).or_default();
            self.system.work.spend(cost(scale) + cost(number) + cost(total), "the table")?;
            *total += scale * number;
        }
        Ok(())
    }
}
