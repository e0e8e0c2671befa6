//! The exact cost of a term that leads to few calls, as a table with a row for each.

mod calls;
mod equations;

use rustc_hash::FxHashMap;
use surely_schema::cost::Row;
use surely_schema::{Branch, Number};

use crate::budget::Budget;
use crate::graph::components;
use crate::number::Q;
use crate::rewriting::{Substitution, System, Term};
use crate::solvers::{Expression, Wire};
use calls::Calls;

/// A number with more bits makes the table slow to check, and its answer hard to read.
const MOST_BITS: usize = 600;

/// The rows for all calls that a term can make. Nothing, if they are many or one has an infinite
/// cost. The strategy must be innermost.
pub fn of(system: &System, term: &Term, budget: &Budget) -> Option<Vec<Row>> {
    let calls = Calls::of(system, term, budget)?;
    let callees =
        Vec::from_iter(calls.all.iter().map(|call| call.callees.iter().copied().collect()));
    let mut table = Table { system, calls: &calls, rows: vec![Vec::new(); calls.all.len()] };
    for recursion in components(&callees) {
        if budget.is_over() {
            return None;
        }
        table.solve(&recursion)?;
    }
    let rows = calls.all.iter().zip(&table.rows).map(|(call, row)| {
        let number = |place: usize| Number(row[place].value(&[Q::ONE]).to_big());
        let outcomes = call.outcomes.iter().enumerate();
        let outcomes =
            outcomes.map(|(i, value)| Branch { probability: number(1 + i), term: value.to_flat() });
        let outcomes = call.is_read.then(|| outcomes.collect());
        Row { call: call.term.to_flat(), cost: number(0), outcomes }
    });
    Some(rows.collect())
}

struct Table<'a> {
    system: &'a System,
    calls: &'a Calls<'a>,
    /// For each call its cost, and then the probability of each outcome. Those of the recursion at
    /// hand are unknowns.
    rows: Vec<Vec<Expression>>,
}

/// The cost of a term, and the probabilities of its outcomes.
#[derive(Default)]
struct Value {
    cost: Expression,
    outcomes: FxHashMap<Term, Expression>,
}

impl Value {
    /// Adds a multiple of a probability. Fails if that is not linear.
    fn add_outcome(
        &mut self,
        outcome: &Term,
        scale: &Expression,
        chance: &Expression,
    ) -> Option<()> {
        self.outcomes.entry(outcome.clone()).or_default().add(&product(scale, chance)?, &Q::ONE);
        Some(())
    }
}

impl Table<'_> {
    /// Finds the rows of calls that call each other. Those of their other callees must be known.
    fn solve(&mut self, recursion: &[usize]) -> Option<()> {
        let mut wires = (1..).map(|wire| Expression::from(Wire(wire)));
        for &call in recursion {
            self.rows[call] =
                wires.by_ref().take(1 + self.calls.all[call].outcomes.len()).collect();
        }
        let mut choices = Vec::new();
        for call in recursion.iter().map(|&call| &self.calls.all[call]) {
            let steps = self.system.matches(&call.term);
            let steps = steps.map(|(rule, matched)| self.step(rule, &matched, call.is_read));
            let steps = steps.collect::<Option<Vec<Value>>>()?;
            choices.push(steps.iter().map(|step| step.cost.clone()).collect());
            for outcome in &call.outcomes {
                let chance = |step: &Value| step.outcomes.get(outcome).cloned().unwrap_or_default();
                choices.push(steps.iter().map(chance).collect());
            }
        }
        let values = equations::largest(&choices)?;
        if values.iter().any(|value| value.excess_bits() > MOST_BITS) {
            return None;
        }
        for &call in recursion {
            for entry in &mut self.rows[call] {
                *entry = Expression::constant(entry.value(&values));
            }
        }
        Some(())
    }

    /// The value of a step with a rule.
    fn step(&self, rule: usize, matched: &Substitution, is_read: bool) -> Option<Value> {
        let rule = &self.system.rules[rule];
        let mut sum = Value { cost: Expression::constant(rule.cost.clone()), ..Value::default() };
        for (probability, term) in &rule.branches {
            let Value { cost, outcomes } = self.value(term, matched, is_read)?;
            sum.cost.add(&cost, probability);
            for (outcome, chance) in outcomes {
                sum.outcomes.entry(outcome).or_default().add(&chance, probability);
            }
        }
        Some(sum)
    }

    /// The value of part of a branch. It has outcomes only if they are read.
    fn value(&self, term: &Term, matched: &Substitution, is_read: bool) -> Option<Value> {
        let (mut sum, certain) = (Value::default(), Expression::constant(Q::ONE));
        if term.variable().is_some() {
            sum.outcomes.extend(is_read.then(|| (matched.apply(term), certain)));
            return Some(sum);
        }
        let mut results = vec![(Vec::new(), certain.clone())];
        for argument in term.arguments() {
            let below = self.value(argument, matched, is_read || self.system.is_call(term))?;
            sum.cost.add(&below.cost, &Q::ONE);
            let mut longer = Vec::new();
            for (before, so_far) in &results {
                for (outcome, chance) in &below.outcomes {
                    let arguments = before.iter().chain([outcome]).cloned().collect();
                    longer.push((arguments, product(so_far, chance)?));
                }
            }
            results = longer;
        }
        for (arguments, chance) in results {
            let result = Term::apply(term.root(), arguments);
            let Some(&call) = self.calls.numbers.get(&result) else {
                if is_read {
                    sum.add_outcome(&result, &chance, &certain)?;
                }
                continue;
            };
            sum.cost.add(&product(&chance, &self.rows[call][0])?, &Q::ONE);
            let outcomes = self.calls.all[call].outcomes.iter().zip(&self.rows[call][1..]);
            for (outcome, further) in outcomes.filter(|_| is_read) {
                sum.add_outcome(outcome, &chance, further)?;
            }
        }
        Some(sum)
    }
}

/// The product, unless both factors hold unknowns.
fn product(first: &Expression, second: &Expression) -> Option<Expression> {
    match (first.as_constant(), second.as_constant()) {
        _ if first.is_zero() || second.is_zero() => Some(Expression::default()),
        (Some(scale), _) => Some(second.times(scale)),
        (_, Some(scale)) => Some(first.times(scale)),
        _ => None,
    }
}
