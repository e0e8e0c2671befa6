//! Weights and ceilings for the states of a program, by one linear program.
//!
//! A counted step costs an unknown `scale`, which makes the constraints homogeneous. The solution
//! is divided by it.

use std::collections::{BTreeMap, BTreeSet};

use surely_schema::lower_bound::{Argument, LowerBound};

use super::counters::{
    DOUBLING, HALVING, at, constant, counter, identity, is_linear, without_powers,
};
use super::program::{Instance, Program, Round, State, Weighed};
use crate::number::Q;
use crate::ordering::{Form, Monomial, factor};
use crate::solvers::lp::Allowance;
use crate::solvers::{Circuit, Constraints, Expression, Row, newton};

/// The counters of the start term of a disproof.
const LARGE: i64 = 6;
const MOST_UNKNOWNS: usize = 1_500;
/// A square argument allows each step to change the sum of the counters by this much.
const WIDEST_STEP: i64 = 8;

/// What to look for.
#[derive(Clone, Copy)]
pub struct Target {
    pub argument: Argument,
    pub degree: usize,
    /// The coordinate of a power that each counter may have as a further factor.
    pub power: Option<usize>,
}

/// `levels` has the states that `start` reaches, callees first, and `start` in the last.
pub fn find(
    program: &Program,
    start: usize,
    levels: &[Vec<usize>],
    target: Target,
    allowance: &Allowance,
) -> Option<LowerBound> {
    let state = &program.states[start];
    let unit = if target.argument == Argument::Growth { counter(0) } else { constant(LARGE) };
    let mut larger = Form::default();
    larger.add(&unit, &Q::new(4, 1));
    // A counter that climbs towards another has to start well below it.
    let compared = BTreeSet::from_iter(state.splits.iter().filter(|of| of.len() == 2).flatten());
    let apart = compared.into_iter().filter(|_| target.power.is_none()).map(|low| {
        let mut values = vec![larger.clone(); state.counters];
        values[low.argument as usize] = unit.clone();
        values
    });
    let mut families = [vec![unit.clone(); state.counters]].into_iter().chain(apart);
    families.find_map(|values| {
        weigh(program, Instance { state: start, values }, levels, target, allowance)
    })
}

fn weigh(
    program: &Program,
    start: Instance,
    levels: &[Vec<usize>],
    target: Target,
    allowance: &Allowance,
) -> Option<LowerBound> {
    if allowance.is_spent() {
        return None;
    }
    let mut constraints = Constraints::default();
    let scale = Form::monomial(Monomial::new(), constraints.circuit.unknown(20).into());
    let mut search =
        Search { states: BTreeMap::new(), top: levels.len() - 1, target, scale, constraints };
    search.add_templates(program, levels)?;
    for number in levels.concat() {
        search.require(number)?;
    }
    search.require_start(&start)?;
    allowance.pay_for_encoding(&search.constraints);
    let values = newton::solve(&search.constraints, allowance)?.values;
    let scale = search.scale.solved(&values).offset();
    let shrink = if (&scale - &Q::ONE).is_positive() { &Q::ONE / &scale } else { Q::ONE };
    let solved = |form: &Form| {
        let mut shrunk = Form::default();
        shrunk.add(&form.solved(&values), &shrink);
        shrunk
    };
    for weighed in search.states.values_mut() {
        weighed.weight = solved(&weighed.weight);
        if target.argument != Argument::Square || weighed.level != search.top {
            weighed.ceiling = solved(&weighed.ceiling);
        }
    }
    Some(program.export(search.states, target.argument, &start))
}

struct Search {
    states: BTreeMap<usize, Weighed>,
    top: usize,
    target: Target,
    scale: Form,
    constraints: Constraints,
}

/// The sums over the copies in a leaf.
#[derive(Default)]
struct Leaf {
    cost: Form,
    copies: usize,
    weight: Form,
    ceiling: Form,
}

impl Search {
    fn argument(&self, level: usize) -> Argument {
        if level == self.top { self.target.argument } else { Argument::Growth }
    }

    fn add_templates(&mut self, program: &Program, levels: &[Vec<usize>]) -> Option<()> {
        let copies = levels.iter().flatten().flat_map(|&number| program.states[number].copies());
        let has_large_values = copies.filter(|copy| !copy.values.iter().all(is_linear));
        let without_power = BTreeSet::from_iter(has_large_values.map(|copy| copy.state));
        for (level, members) in levels.iter().enumerate() {
            for &number in members {
                let (mut state, argument) = (program.states[number].clone(), self.argument(level));
                if argument != Argument::Growth {
                    stop_where_nothing_follows(&mut state, members);
                }
                // Only a cost that the ceilings need makes a lower level matter to a disproof.
                let matters = level == self.top
                    || matches!(self.target.argument, Argument::Growth | Argument::Mean);
                let power = self.target.power.filter(|_| !without_power.contains(&number));
                let basis =
                    if matters { monomials(&state, self.target.degree, power) } else { vec![] };
                let weight = self.unknown_form(&basis).minus(&self.unknown_form(&basis));
                let ceiling = match argument {
                    Argument::Growth | Argument::Mean => {
                        let is_unbounded = |monomial: &&Monomial| {
                            monomial.iter().all(|x| x.coordinate as usize != HALVING)
                        };
                        self.unknown_form(&Vec::from_iter(
                            basis.iter().filter(is_unbounded).cloned(),
                        ))
                    }
                    Argument::Square => mean_counter(state.counters),
                    Argument::Drift | Argument::Escape => Form::default(),
                };
                self.states.insert(number, Weighed { state, level, weight, ceiling });
            }
        }
        (self.constraints.circuit.gates.len() <= MOST_UNKNOWNS).then_some(())
    }

    fn unknown_form(&mut self, basis: &[Monomial]) -> Form {
        let circuit = &mut self.constraints.circuit;
        Form(basis.iter().map(|monomial| (monomial.clone(), circuit.unknown(1).into())).collect())
    }

    fn at_least(&mut self, large: &Form, small: &Form) {
        self.constraints.circuit.work += 4 * (large.0.len() + small.0.len());
        for (_, value) in without_powers(large.minus(small)).0 {
            self.constraints.push(Row::new(value, None));
        }
    }

    fn at_least_one(&mut self, mut value: Expression) {
        value.add(&Expression::constant(Q::ONE), &-&Q::ONE);
        self.constraints.push(Row::new(value, None));
    }

    fn require(&mut self, number: usize) -> Option<()> {
        let Weighed { state, level, weight, ceiling } = &self.states[&number];
        let (rounds, level, weight, ceiling) =
            (state.rounds.clone(), *level, weight.clone(), ceiling.clone());
        match self.argument(level) {
            Argument::Growth | Argument::Mean => self.at_least(&ceiling, &weight),
            Argument::Square => {
                let circuit = &mut Circuit::default();
                let bound = self.scale.multiply(&ceiling.multiply(&ceiling, circuit), circuit);
                self.at_least(&bound, &weight);
            }
            Argument::Escape => self.at_least(&self.scale.clone(), &weight),
            Argument::Drift => {}
        }
        for round in &rounds {
            self.require_round(
                round,
                level,
                &at(&weight, &round.values)?,
                &at(&ceiling, &round.values)?,
            )?;
        }
        Some(())
    }

    fn leaves(&self, round: &Round, level: usize) -> Option<Vec<Leaf>> {
        let mut leaves = Vec::new();
        for path in &round.leaves {
            let mut leaf = Leaf::default();
            leaf.cost.add(&self.scale, &path.counted_steps.into());
            for (copy, is_after_step) in &path.copies {
                let of = &self.states[&copy.state];
                if of.level < level {
                    leaf.cost.add(&at(&of.weight, &copy.values)?, &Q::ONE);
                } else if *is_after_step {
                    leaf.copies += 1;
                    leaf.weight.add(&at(&of.weight, &copy.values)?, &Q::ONE);
                    leaf.ceiling.add(&at(&of.ceiling, &copy.values)?, &Q::ONE);
                } else {
                    return None;
                }
            }
            leaves.push(leaf);
        }
        Some(leaves)
    }

    fn require_round(
        &mut self,
        round: &Round,
        level: usize,
        weight: &Form,
        ceiling: &Form,
    ) -> Option<()> {
        let (argument, leaves) = (self.argument(level), self.leaves(round, level)?);
        let mean = |of: fn(&Leaf) -> &Form| {
            let mut mean = Form::default();
            leaves
                .iter()
                .zip(&round.leaves)
                .for_each(|(leaf, path)| mean.add(of(leaf), &path.probability));
            mean
        };
        let (cost, mut kept) = (mean(|leaf| &leaf.cost), mean(|leaf| &leaf.weight));
        if argument == Argument::Growth {
            kept.add(&cost, &Q::ONE);
        }
        self.at_least(&kept, weight);
        if round.nodes.len() == 1 {
            return Some(());
        }
        for leaf in &leaves {
            match argument {
                Argument::Growth | Argument::Mean => {
                    self.at_least(&cost, &leaf.ceiling.minus(ceiling))
                }
                Argument::Square if leaf.copies == 1 => {
                    self.is_near(&leaf.ceiling, ceiling, &constant(1))
                }
                Argument::Drift => self.is_near(&leaf.weight, weight, &self.scale.clone()),
                Argument::Escape if leaf.copies <= 1 => {}
                _ => return None,
            }
        }
        match argument {
            Argument::Square => self.at_least(ceiling, &mean(|leaf| &leaf.ceiling)),
            Argument::Drift => self.at_least(&kept.minus(&constant(1)), weight),
            _ => {}
        }
        Some(())
    }

    fn is_near(&mut self, first: &Form, second: &Form, distance: &Form) {
        self.at_least(distance, &first.minus(second));
        self.at_least(distance, &second.minus(first));
    }

    /// The weight of the start terms is positive, and for a growth it is of the order that is asked.
    fn require_start(&mut self, start: &Instance) -> Option<()> {
        let weight = at(&self.states[&start.state].weight, &start.values)?;
        let leading: Monomial = match self.target {
            Target { argument: Argument::Growth, power: Some(DOUBLING), .. } => {
                [factor(0, DOUBLING)].into_iter().collect()
            }
            Target { argument: Argument::Growth, degree, .. } => vec![factor(0, 0); degree].into(),
            _ => Monomial::new(),
        };
        self.at_least_one(weight.0.get(&leading)?.clone());
        Some(())
    }
}

/// A round without a copy of the level would only have to meet more conditions.
fn stop_where_nothing_follows(state: &mut State, level: &[usize]) {
    for round in &mut state.rounds {
        if state.result.is_none() && !round.copies().any(|copy| level.contains(&copy.state)) {
            *round = Round::stop(round.values.clone());
        }
    }
}

/// The sum of the counters and 1, in units of the widest step.
fn mean_counter(count: usize) -> Form {
    let mut mean = Form::default();
    identity(count)
        .iter()
        .chain([&constant(1)])
        .for_each(|part| mean.add(part, &Q::new(1, WIDEST_STEP.into())));
    mean
}

/// The products of counters up to a degree. A power that doubles stands alone, and one that halves
/// is a further factor.
fn monomials(state: &State, degree: usize, power: Option<usize>) -> Vec<Monomial> {
    let (mut all, mut level) = (vec![Monomial::new()], vec![Monomial::new()]);
    for _ in 0..degree {
        let longer = level.iter().flat_map(|monomial| {
            let first = monomial.last().map_or(0, |x| x.argument as usize);
            (first..state.counters)
                .map(|next| monomial.iter().copied().chain([factor(next, 0)]).collect())
        });
        level = longer.collect();
        all.extend(level.iter().cloned());
    }
    let others = if power == Some(HALVING) { all.clone() } else { vec![Monomial::new()] };
    for x in power.into_iter().flat_map(|power| (0..state.counters).map(move |n| factor(n, power)))
    {
        for other in others.iter().filter(|other| other.iter().all(|y| y.argument != x.argument)) {
            let mut product: Monomial = other.iter().copied().chain([x]).collect();
            product.sort_unstable();
            all.push(product);
        }
    }
    all
}
