//! Small integer solutions, by bit-blasting to varisat.

use std::io;

use num_bigint::BigInt;
use num_integer::Integer;
use varisat::{ExtendFormula, Lit, ProofFormat, Solver};

use super::bits::{Bits, Word};
use super::{Constraints, Expression, Gate, Row, Solution, Wire};
use crate::budget::Budget;
use crate::number::Q;

/// Larger formulas are not tried.
const MOST_CLAUSES: usize = 400_000;

/// The bytes of learnt clauses that a call may produce at effort 1.
const LEARNT_BYTES: usize = 150_000;

/// Searches with intermediate values of `width` bits, for as long as `effort` allows: it counts
/// the bytes of learnt clauses, which is the same on every machine.
pub fn solve(
    constraints: &Constraints,
    width: usize,
    effort: usize,
    budget: &Budget,
) -> Option<Solution> {
    let wires = constraints.circuit.gates.len();
    let (words, non_zero) = (vec![None; wires], vec![None; wires]);
    let mut blaster =
        Blaster { gates: &constraints.circuit.gates, bits: Bits::new(), width, words, non_zero };
    let strict: Vec<Lit> = (0..constraints.owners.len()).map(|_| blaster.bits.fresh()).collect();
    for row in &constraints.rows {
        blaster.require(row, &strict);
        if blaster.bits.formula.len() > MOST_CLAUSES || budget.is_over() {
            return None;
        }
    }
    let (mut best, mut bytes) = (None::<Solution>, effort.saturating_mul(LEARNT_BYTES));
    // Each further round keeps what is strict and asks for more, on half the budget.
    while bytes >= LEARNT_BYTES / 16
        && best.as_ref().is_none_or(|so_far| so_far.strict.contains(&false))
    {
        let has = |n: &usize| best.as_ref().is_some_and(|solution| solution.strict[*n]);
        let (kept, wanted): (Vec<usize>, Vec<usize>) = (0..strict.len()).partition(has);
        let forced = if constraints.all_strict { &wanted } else { &kept };
        // A solver that writes DRAT takes no clause after its first call, so each round has its own.
        let mut solver = Solver::new();
        solver.write_proof(Meter { left: bytes, budget: budget.clone() }, ProofFormat::BinaryDrat);
        solver.add_formula(&blaster.bits.formula);
        forced.iter().for_each(|&n| solver.add_clause(&[strict[n]]));
        solver.add_clause(&wanted.iter().map(|&n| strict[n]).collect::<Vec<_>>());
        // An error means that the meter ran out: unknown, not unsatisfiable.
        let Some(model) = solver.solve().ok().and_then(|_| solver.model()) else { break };
        let Some(solution) = blaster.decode(constraints, &model) else { break };
        (best, bytes) = (Some(solution), bytes / 2);
    }
    best
}

/// varisat has no budget, but stops when its proof cannot be written.
struct Meter {
    left: usize,
    budget: Budget,
}

impl io::Write for Meter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let left = self.left.checked_sub(bytes.len()).filter(|_| !self.budget.is_over());
        self.left = left.ok_or_else(|| io::Error::other("out of budget"))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Blaster<'a> {
    gates: &'a [Gate],
    bits: Bits,
    width: usize,
    words: Vec<Option<Word>>,
    non_zero: Vec<Option<Lit>>,
}

impl Blaster<'_> {
    fn require(&mut self, row: &Row, strict: &[Lit]) {
        let off = row.demand.unless.map_or(!self.bits.truth, |wire| self.non_zero(wire));
        let waived = row.demand.when.map_or(!self.bits.truth, |candidate| !strict[candidate]);
        let off = self.bits.or(off, waived);
        let gap = row.demand.gap.map_or(!self.bits.truth, |candidate| strict[candidate]);
        let side =
            |negative: bool| row.value.0.iter().filter(move |(_, c)| c.is_negative() == negative);
        // A positive right side needs a positive left side. This says much without arithmetic.
        let mut positive: Vec<Lit> = side(false).map(|(wire, _)| self.non_zero(*wire)).collect();
        positive.push(off);
        let demands: Vec<Lit> = side(true).map(|(wire, _)| self.non_zero(*wire)).collect();
        demands
            .iter()
            .chain([&gap])
            .for_each(|&demand| self.bits.clause(&[&positive[..], &[!demand]].concat()));
        if demands.is_empty() || positive.len() == 1 {
            return;
        }
        let scale =
            row.value.0.iter().fold(BigInt::from(1), |lcm, (_, c)| lcm.lcm(c.to_big().denom()));
        let [left, right] =
            [false, true].map(|negative| self.weighted_sum(side(negative), &scale, usize::MAX));
        let holds = self.bits.exceeds(&left, &right, gap);
        self.bits.clause(&[off, holds]);
    }

    /// The sum of the magnitudes. `scale` must make each coefficient an integer.
    fn weighted_sum<'t>(
        &mut self,
        terms: impl Iterator<Item = &'t (Wire, Q)>,
        scale: &BigInt,
        width: usize,
    ) -> Word {
        let mut bits = Vec::new();
        for (wire, coefficient) in terms {
            let (word, factor) = (self.word(*wire), (coefficient.to_big() * scale).to_integer());
            for shift in (0..factor.bits()).filter(|&shift| factor.magnitude().bit(shift)) {
                bits.extend(word.iter().enumerate().map(|(i, &bit)| (i + shift as usize, bit)));
            }
        }
        self.bits.sum(bits, width)
    }

    fn word(&mut self, wire: Wire) -> Word {
        if let Some(known) = &self.words[wire.0] {
            return known.clone();
        }
        let word = match &self.gates[wire.0] {
            Gate::One => vec![self.bits.truth],
            Gate::Unknown(size) => (0..*size).map(|_| self.bits.fresh()).collect(),
            Gate::Product(a, b) => {
                let (a, b) = (self.word(*a), self.word(*b));
                self.bits.product(&a, &b, self.width)
            }
            Gate::Sum(Expression(terms)) => self.weighted_sum(terms.iter(), &1.into(), self.width),
        };
        self.words[wire.0].insert(word).clone()
    }

    fn non_zero(&mut self, wire: Wire) -> Lit {
        if let Some(known) = self.non_zero[wire.0] {
            return known;
        }
        let literal = match &self.gates[wire.0] {
            Gate::One | Gate::Unknown(_) => {
                let word = self.word(wire);
                self.bits.any(&word)
            }
            Gate::Product(a, b) => {
                let (a, b) = (self.non_zero(*a), self.non_zero(*b));
                self.bits.and(a, b)
            }
            Gate::Sum(sum) => {
                let parts: Vec<Lit> = sum.0.iter().map(|(wire, _)| self.non_zero(*wire)).collect();
                self.bits.any(&parts)
            }
        };
        *self.non_zero[wire.0].insert(literal)
    }

    fn decode(&self, constraints: &Constraints, model: &[Lit]) -> Option<Solution> {
        let mut truth = vec![false; self.bits.formula.var_count()];
        model.iter().for_each(|literal| truth[literal.index()] = literal.is_positive());
        constraints.verify(|wire| {
            let word = self.words[wire.0].iter().flatten().enumerate();
            word.map(|(i, bit)| usize::from(truth[bit.index()]) << i).sum::<usize>().into()
        })
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use super::*;

    #[test]
    fn as_many_candidates_as_possible_are_strict() {
        let mut constraints = Constraints::default();
        let [x, y] = [2, 2].map(|bits| constraints.circuit.unknown(bits));
        for value in [x.into(), y.into(), Expression::default()] {
            let candidate = constraints.candidate(0);
            constraints.push(Row::new(value, Some(candidate)));
        }
        let budget = Budget::until(Instant::now() + Duration::from_secs(1 << 20));
        assert_eq!(solve(&constraints, 4, 1, &budget).unwrap().strict, [true, true, false]);
    }
}
