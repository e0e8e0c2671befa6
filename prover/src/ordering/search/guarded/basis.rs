//! The monomials of a template with atoms, and what each costs in the objective.

use std::collections::BTreeSet;

use surely_schema::{Factor, SymbolId};

use super::clause::Clause;
use super::condition::Condition;
use crate::ordering::atoms::Comparison;
use crate::ordering::form::{Form, Monomial};
use crate::ordering::measures::{Features, Kind};
use crate::ordering::scope::Scope;

/// Beyond this many monomials, those with the most factors are left out.
const MOST_MONOMIALS: usize = 700;

/// Products of sizes and distances, each times one switch.
#[derive(Default)]
pub struct Basis {
    /// Each with its degree, and the direction if it is a distance.
    sizes: Vec<(Factor, u32, Option<Condition>)>,
    /// Products of factors that are 0 or 1. The empty one is among them.
    switches: BTreeSet<Monomial>,
}

impl Basis {
    /// The sizes of a symbol's arguments, with switches for the tags of each clause.
    pub fn new(symbol: SymbolId, clauses: &[Clause], scope: &Scope, features: &Features) -> Self {
        let mut basis = Self::default();
        basis.switches.insert(Monomial::new());
        basis.switches.extend(
            clauses.iter().map(|clause| clause.tests(scope, features, |kind| kind == Kind::Tag)),
        );
        for (x, kind) in features.readable(scope, symbol) {
            match kind {
                Kind::Indicator => _ = basis.switches.insert(Monomial::from_slice(&[x])),
                Kind::Parity => {
                    let is_odd = Condition::new([(x, 1)], -1).into_iter();
                    let tests = is_odd.flat_map(|odd| odd.tests(&features.algebra.atoms));
                    basis.switches.extend(tests.map(|test| Monomial::from_slice(&[test])));
                }
                Kind::Tag => {}
                _ => basis.sizes.push((x, kind.degree(), None)),
            }
        }
        basis
    }

    /// Only these factors, without a switch.
    pub fn of_factors(factors: impl IntoIterator<Item = Factor>) -> Self {
        let sizes = factors.into_iter().map(|x| (x, 1, None)).collect();
        Self { sizes, switches: BTreeSet::from([Monomial::new()]) }
    }

    pub fn with_distances<'a>(
        mut self,
        conditions: impl IntoIterator<Item = &'a Condition>,
        features: &Features,
    ) -> Self {
        for condition in conditions {
            for (distance, degree) in condition.distances(&features.algebra.atoms) {
                if self.sizes.iter().all(|known| known.0 != distance) {
                    self.sizes.push((distance, degree, Some(condition.clone())));
                }
            }
        }
        self
    }

    /// Multiplies each switch by each of these products, and keeps it as it is too.
    pub fn with_switches(mut self, products: &[Monomial]) -> Self {
        for switch in self.switches.clone() {
            self.switches.extend(products.iter().map(|product| times(&switch, product)));
        }
        self
    }

    /// Each side of each condition becomes a switch.
    pub fn with_tests<'a>(
        self,
        conditions: impl IntoIterator<Item = &'a Condition>,
        features: &Features,
    ) -> Self {
        let tests =
            conditions.into_iter().flat_map(|condition| condition.tests(&features.algebra.atoms));
        self.with_switches(&Vec::from_iter(tests.map(|test| Monomial::from_slice(&[test]))))
    }

    /// Lets the tags of the arguments be factors, as in `and(true, b) -> b`.
    pub fn with_tags(self, symbol: SymbolId, scope: &Scope, features: &Features) -> Self {
        let readable = features.readable(scope, symbol).into_iter();
        let tags = readable
            .filter(|(_, kind)| *kind == Kind::Tag)
            .map(|(x, _)| Monomial::from_slice(&[x]));
        self.with_switches(&Vec::from_iter(tags))
    }

    pub fn monomials(&self, degree: u32) -> Vec<Monomial> {
        let (mut products, mut level) = (vec![Monomial::new()], vec![(Vec::<usize>::new(), 0)]);
        while !level.is_empty() {
            let mut next = Vec::new();
            for (places, so_far) in &level {
                for place in places.last().copied().unwrap_or(0)..self.sizes.len() {
                    let total = so_far + self.sizes[place].1;
                    if total <= degree && places.iter().all(|&other| self.multiply(other, place)) {
                        next.push(([&places[..], &[place]].concat(), total));
                    }
                }
            }
            if products.len() > 1
                && (products.len() + next.len()) * self.switches.len() > MOST_MONOMIALS
            {
                break;
            }
            products.extend(
                next.iter()
                    .map(|(places, _)| places.iter().map(|&place| self.sizes[place].0).collect()),
            );
            level = next;
        }
        let all = products
            .iter()
            .flat_map(|product| self.switches.iter().map(|switch| times(product, switch)));
        Vec::from_iter(BTreeSet::from_iter(all))
    }

    /// Different distances in one direction add nothing as a product, nor do two bounded ones.
    fn multiply(&self, first: usize, second: usize) -> bool {
        let ((_, degree, direction), (_, other_degree, other)) =
            (&self.sizes[first], &self.sizes[second]);
        let is_parallel =
            direction.as_ref().zip(other.as_ref()).is_some_and(|(a, b)| a.slopes == b.slopes);
        degree + other_degree > 0 && (first == second || !is_parallel)
    }
}

fn times(first: &Monomial, second: &Monomial) -> Monomial {
    let mut product: Monomial = first.iter().chain(second).copied().collect();
    product.sort_unstable();
    product
}

/// The conditions that the patterns of some clauses suggest: a length against its constants, and
/// two lengths against each other where both are matched.
pub fn pattern_conditions(clauses: &[Clause], features: &Features) -> BTreeSet<Condition> {
    let mut conditions = BTreeSet::new();
    for clause in clauses {
        let is_size = |x: &Factor| features.kinds[x.coordinate as usize] == Kind::Size;
        let lengths = Vec::from_iter(clause.ranges.iter().filter(|(x, _)| is_size(x)));
        for (place, &(&x, range)) in lengths.iter().enumerate() {
            let last = range.least + 1;
            conditions
                .extend((last - 1..=last).filter_map(|least| Condition::new([(x, 1)], -least)));
            for &(&y, other) in lengths[..place].iter().filter(|_| range.least > 0) {
                if other.least > 0 {
                    conditions.extend(
                        [0, -1]
                            .into_iter()
                            .filter_map(|offset| Condition::new([(y, 1), (x, -1)], offset)),
                    );
                }
            }
        }
    }
    conditions
}

/// The mean of a monomial over a few small arguments, plus a little for each atom, so that the
/// least bound wins and among equal ones the plainest.
pub fn weight(monomial: &Monomial, features: &Features) -> u32 {
    const POINTS: u32 = 24;
    let product = Form::of_product(monomial.clone());
    let mean =
        (0..POINTS).map(|point| sample(&product, point, features)).sum::<f64>() / f64::from(POINTS);
    let atoms = monomial.iter().filter(|x| x.atom().is_some()).count();
    (100.0 * mean).min(1e8) as u32 + 1 + 4 * atoms as u32
}

fn sample(form: &Form, point: u32, features: &Features) -> f64 {
    let of = |x: &Factor| {
        let Some(number) = x.atom() else {
            let mixed =
                (point + 1).wrapping_mul(2 * x.argument + 3).wrapping_mul(0x9E37_79B9) >> 20;
            return match features.kinds[x.coordinate as usize] {
                Kind::Size if x.coordinate == 0 => f64::from(mixed % 14),
                Kind::Size => f64::from(mixed % 14 * 3 / 4),
                Kind::Squares => 60.0,
                _ => f64::from(mixed % 2),
            };
        };
        let atom = features.algebra.atoms.get(number);
        let difference = sample(&atom.plus, point, features) - sample(&atom.minus, point, features);
        match atom.comparison {
            Comparison::Excess => difference.max(0.0),
            Comparison::Test => f64::from(difference >= 0.0),
        }
    };
    form.constants()
        .map(|(monomial, by)| by.to_f64() * monomial.iter().map(of).product::<f64>())
        .sum()
}
