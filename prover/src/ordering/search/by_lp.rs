//! Interpretations with rational coefficients. With the constructors fixed and callees solved
//! first, the constraints are linear wherever a function is not nested in its own recursion.

use rustc_hash::FxHashMap;
use surely_schema::{Factor, SymbolId};

use crate::budget::Budget;
use crate::ordering::algebra::Algebra;
use crate::ordering::encoding::Encoder;
use crate::ordering::encoding::template::{Limits, monomials, with_unknowns};
use crate::ordering::form::{Form, Monomial, factor};
use crate::ordering::measures::{Features, Kind, Measure};
use crate::ordering::scope::Scope;

use crate::solvers::{Constraints, cases, lp::Allowance, newton};

/// With more annotated symbols than this, each recursion is solved on its own.
const MOST_SYMBOLS_AT_ONCE: usize = 80;

/// What an attempt may spend. Many small programs are cheap, so it grows with the problem.
pub fn allowance<'a>(scope: &Scope, effort: usize, budget: &'a Budget) -> Allowance<'a> {
    Allowance::new(
        effort
            .saturating_mul(6_000_000)
            .saturating_add(20_000 * (scope.symbols.len() + scope.problem.adps.len())),
        budget,
    )
}

/// A reduction pair, and the ADPs that decrease strictly under it.
pub fn reduction_pair(
    scope: &Scope,
    measure: Measure,
    degree: u32,
    allowance: &Allowance,
) -> Option<(Algebra, Vec<usize>)> {
    let features = Features::new(scope, measure, degree > 0)?;
    let limits = match (measure, degree) {
        (Measure::Roots | Measure::Patterns, 0 | 1) => {
            Limits { degree, factors: 2, squares: false, guards: 2 }
        }
        (Measure::Roots | Measure::Patterns, _) => {
            Limits { degree, factors: 3, squares: true, guards: 1 }
        }
        // Without a random size, a larger base does what a square of the power does.
        (Measure::Powers { squares: true, .. }, _) if scope.random.is_empty() => return None,
        (Measure::Powers { squares, .. }, _) => Limits { degree, factors: 3, squares, guards: 3 },
        _ => Limits { guards: 1, ..Limits::of_degree(degree, true) },
    };
    let mut search =
        Search { scope, allowance, limits, readable: vec![true; features.kinds.len()], features };
    for recursion in &scope.evaluated {
        search.bound_results(recursion);
        if allowance.is_spent() {
            return None;
        }
    }
    if scope.starts_anywhere() {
        search.restrict_to_total_coordinates();
    }
    let strict = search.annotate()?;
    Some((search.features.algebra, strict))
}

struct Search<'a> {
    scope: &'a Scope<'a>,
    allowance: &'a Allowance<'a>,
    limits: Limits,
    features: Features,
    /// The coordinates that annotated symbols may read.
    readable: Vec<bool>,
}

impl Search<'_> {
    /// Finds small bounds for the results of mutually recursive symbols, where there are any.
    fn bound_results(&mut self, symbols: &[SymbolId]) {
        let kinds = &self.features.kinds;
        let (sizes, others): (Vec<usize>, Vec<usize>) =
            (0..kinds.len()).partition(|&j| kinds[j].degree() > 0);
        let squares = self.limits.squares && kinds.contains(&Kind::Power);
        self.try_results(symbols, &others, Limits { degree: 0, squares, guards: 3, ..self.limits });
        let mut attempts = vec![sizes.clone()];
        attempts.extend(sizes.iter().filter(|_| sizes.len() > 1).take(8).map(|&j| vec![j]));

        for coordinates in attempts {
            for degree in 1..=self.limits.degree {
                let factors = self.limits.factors - (self.limits.degree - degree) as usize;
                self.try_results(symbols, &coordinates, Limits { degree, factors, ..self.limits });
            }
        }
    }

    /// Tries to bound those of the coordinates that have no bound yet, all at once.
    fn try_results(&mut self, symbols: &[SymbolId], coordinates: &[usize], limits: Limits) {
        if self.allowance.is_spent() {
            return;
        }
        let (scope, mut constraints) = (self.scope, Constraints::default());
        let squares = limits.squares && (!scope.starts_anywhere() || scope.random.is_empty());
        let (mut open, mut shared) = (Vec::new(), Templates::new(symbols.len()));
        for (&symbol, &j) in symbols.iter().flat_map(|f| coordinates.iter().map(move |j| (f, j))) {
            let is_own = self.features.coordinates(scope.result_sort(symbol)).contains(&j);
            if self.features.algebra.of(symbol).result[j].is_some()
                || !(is_own || scope.starts_anywhere())
            {
                continue;
            }
            // An ill-sorted start term only passes a feature of another sort along.
            let passed = (0..scope.system.arity(symbol)).map(|i| (factor(i, j), 0));
            let read = if is_own { self.factors(symbol) } else { passed.collect() };
            let limits =
                Limits { squares, factors: if is_own { limits.factors } else { 1 }, ..limits };
            let template =
                shared.get(&self.features, j, monomials(&read, limits), &mut constraints);
            self.features.algebra.of_mut(symbol).result[j] = Some(template);
            open.push((symbol, j));
        }
        let mut encoder = Encoder::new(scope, &self.features.algebra, &mut constraints);
        let encoded = open.iter().try_for_each(|&(symbol, j)| encoder.result(symbol, j));
        self.allowance.pay_for_encoding(&constraints);
        let solution = encoded
            .filter(|()| !open.is_empty())
            .and_then(|()| newton::solve(&constraints, self.allowance));
        for (symbol, j) in open {
            let result = &mut self.features.algebra.of_mut(symbol).result[j];
            *result = result
                .take()
                .zip(solution.as_ref())
                .map(|(form, found)| form.solved(&found.values));
        }
    }

    /// What a symbol can read of its arguments, with the degree of each factor.
    fn factors(&self, symbol: SymbolId) -> Vec<(Factor, u32)> {
        let all = self.features.readable(self.scope, symbol).into_iter();
        let readable = all.filter(|(x, _)| self.readable[x.coordinate as usize]);
        readable.map(|(x, kind)| (x, kind.degree())).collect()
    }

    /// An arbitrary start term puts any symbol anywhere, so all need a bound on what is read.
    fn restrict_to_total_coordinates(&mut self) {
        self.limits.squares &= self.scope.random.is_empty();
        for _ in 0..self.readable.len() {
            for j in 0..self.readable.len() {
                let is_total =
                    |result: &Form| result.factors().all(|x| self.readable[x.coordinate as usize]);
                let mut results =
                    self.features.algebra.meanings.values().map(|meaning| &meaning.result[j]);
                self.readable[j] =
                    self.readable[j] && results.all(|result| result.as_ref().is_some_and(is_total));
            }
        }
    }

    /// Finds the values of the annotated symbols, and returns the strict ADPs.
    fn annotate(&mut self) -> Option<Vec<usize>> {
        let (scope, all) = (self.scope, self.scope.annotated.concat());
        let mut adps_of: FxHashMap<SymbolId, Vec<usize>> = FxHashMap::default();
        for (number, adp) in scope.problem.adps.iter().enumerate() {
            adps_of.entry(adp.lhs.root()).or_default().push(number);
        }
        let parts = if all.len() <= MOST_SYMBOLS_AT_ONCE { &vec![all] } else { &scope.annotated };
        let mut strict = Vec::new();
        for symbols in parts {
            let adps: Vec<usize> =
                symbols.iter().filter_map(|f| adps_of.get(f)).flatten().copied().collect();
            strict.extend(self.annotate_part(symbols, &adps, parts.len() == 1)?);
            if self.allowance.is_spent() {
                return None;
            }
        }
        strict.sort_unstable();
        (!strict.is_empty() || scope.is_priced()).then_some(strict)
    }

    fn annotate_part(
        &mut self,
        symbols: &[SymbolId],
        adps: &[usize],
        needs_strict: bool,
    ) -> Option<Vec<usize>> {
        let (mut constraints, mut shared) = (Constraints::default(), Templates::new(symbols.len()));
        for &symbol in symbols {
            let monomials = monomials(&self.factors(symbol), self.limits);
            self.features.algebra.of_mut(symbol).annotated =
                shared.get(&self.features, 0, monomials, &mut constraints);
        }
        let mut encoder = Encoder::new(self.scope, &self.features.algebra, &mut constraints);
        adps.iter().try_for_each(|&number| encoder.adp(number))?;
        encoder.price()?;
        let solution = cases::solve(&mut constraints, self.allowance).or_else(|| {
            constraints.drop_candidates();
            if needs_strict { None } else { newton::solve(&constraints, self.allowance) }
        })?;
        for &symbol in symbols {
            let annotated = &mut self.features.algebra.of_mut(symbol).annotated;
            *annotated = annotated.solved(&solution.values);
        }
        Some(solution.owners)
    }
}

/// Makes templates. In a very large recursion, symbols share their unknowns, which keeps the
/// linear program small.
struct Templates(Option<FxHashMap<(usize, Vec<Monomial>), Form>>);

impl Templates {
    fn new(symbols: usize) -> Self {
        Self((symbols > 4 * MOST_SYMBOLS_AT_ONCE).then(FxHashMap::default))
    }

    fn get(
        &mut self,
        features: &Features,
        coordinate: usize,
        monomials: Vec<Monomial>,
        into: &mut Constraints,
    ) -> Form {
        // The objective is the value at a typical argument.
        let weight = |monomial: &Monomial| {
            if monomial.is_empty() && features.avoids_constants {
                return 1_000_000;
            }
            let typical = monomial.iter().map(|x| match features.kinds[x.coordinate as usize] {
                Kind::Indicator | Kind::Tag | Kind::Parity => 0.2,
                Kind::Child => 8.0,
                Kind::Size => 12.0 - x.coordinate as f64 / 8.0,
                Kind::Power | Kind::Squares => 60.0,
            });
            (125.0 * typical.product::<f64>()) as u32
        };
        let mut fresh = |monomials| with_unknowns(monomials, &mut into.circuit, weight);
        match &mut self.0 {
            Some(known) => known
                .entry((coordinate, monomials.clone()))
                .or_insert_with(|| fresh(monomials))
                .clone(),
            None => fresh(monomials),
        }
    }
}
