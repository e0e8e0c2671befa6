//! Fixed interpretations of the constructors. Each coordinate measures one feature of a value.

use std::collections::BTreeMap;

use surely_schema::{Factor, SymbolId};

use super::algebra::{Algebra, Meaning};
use super::form::{Form, factor};
use super::patterns;
use super::scope::Scope;
use crate::number::Q;
use crate::rewriting::Sort;
use crate::solvers::Circuit;

/// The checker's limit on the dimension.
pub const MOST_COORDINATES: usize = 64;

/// A choice of features.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Measure {
    /// The size of a value and the length of its spine.
    Sizes,
    /// The same, where stuck calls that left sides match count like constructors.
    SizesOfStuckCalls,
    /// How often each constructor occurs.
    Counts,
    /// Sizes, the root constructor, and the sizes of the children.
    Roots,
    /// The same, and which patterns of the rules a value matches.
    Patterns,
    /// Sizes, and a base, given in eighths, to the power of the size. A template may square
    /// that power if `squares`.
    Powers { eighths: u8, squares: bool },
    /// Sizes, and a weight that each constructor, or each unary one, multiplies.
    Scaled { unary_only: bool },
}

impl Measure {
    /// What a constructor of this arity multiplies a weight by.
    pub fn scale(self, arity: usize) -> Q {
        let scales = matches!(self, Self::Scaled { unary_only } if arity == 1 || !unary_only);
        Q::new(if scales { 4 } else { 1 }, 1)
    }
}

/// What a coordinate measures.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// 1 if the value matches a pattern, else 0.
    Indicator,
    Size,
    /// The size of one argument of one constructor.
    Child,
    /// Something exponential in the size.
    Power,
}

impl Kind {
    /// What a factor of this kind counts for in the degree of a template. Those that count for
    /// nothing are bounded first, and by each other alone.
    pub fn degree(self) -> u32 {
        u32::from(matches!(self, Self::Size | Self::Child))
    }
}

/// Interpreted constructors, and what their coordinates are about.
pub struct Features {
    pub algebra: Algebra,
    pub kinds: Vec<Kind>,
    /// The coordinates that tell something about the values of each sort, in ascending order.
    pub of_sort: BTreeMap<Sort, Vec<usize>>,
    /// The symbols that build the values of each sort.
    pub constructors: BTreeMap<Sort, Vec<SymbolId>>,
}

impl Features {
    /// Nothing, if the measure adds nothing to a simpler one or needs too many coordinates.
    pub fn new(scope: &Scope, measure: Measure, with_sizes: bool) -> Option<Self> {
        let stuck = !matches!(measure, Measure::Sizes | Measure::Roots | Measure::Patterns);
        let mut features = Self::blank(scope, stuck);
        match measure {
            Measure::SizesOfStuckCalls if scope.nested.is_empty() => return None,
            Measure::Counts => features.add_counts(scope)?,
            _ if with_sizes => features.add_sizes(scope),
            _ => {}
        }
        match measure {
            Measure::Roots | Measure::Patterns => {
                patterns::add(&mut features, scope, measure == Measure::Patterns)?
            }
            Measure::Powers { eighths, .. } => {
                features.add_power(scope, &Q::new(eighths.into(), 8))?
            }
            Measure::Scaled { .. } => features.add_scaled(scope, measure),
            _ => {}
        }
        for (&symbol, meaning) in &mut features.algebra.meanings {
            let data = std::mem::take(&mut meaning.data);
            *meaning = match scope.system.is_defined(symbol) {
                true => Meaning::defined(data, !scope.random.contains(&symbol)),
                false => Meaning::constructor(data),
            };
        }
        Some(features)
    }

    fn blank(scope: &Scope, stuck: bool) -> Self {
        let (mut algebra, mut constructors) = (Algebra::default(), BTreeMap::<_, Vec<_>>::new());
        for &symbol in &scope.symbols {
            algebra.meanings.insert(symbol, Meaning::default());
            if !scope.system.is_defined(symbol) || (stuck && scope.nested.contains(&symbol)) {
                constructors.entry(scope.result_sort(symbol)).or_default().push(symbol);
            }
        }
        Self { algebra, kinds: vec![], of_sort: BTreeMap::new(), constructors }
    }

    /// Adds a coordinate that is zero for every symbol.
    pub fn add(&mut self, kind: Kind, sorts: impl IntoIterator<Item = Sort>) -> usize {
        let coordinate = self.kinds.len();
        self.kinds.push(kind);
        self.algebra.dimension += 1;
        self.algebra.meanings.values_mut().for_each(|meaning| meaning.data.push(Form::default()));
        sorts.into_iter().for_each(|sort| self.of_sort.entry(sort).or_default().push(coordinate));
        coordinate
    }

    pub fn coordinates(&self, sort: Sort) -> &[usize] {
        self.of_sort.get(&sort).map_or(&[], Vec::as_slice)
    }

    /// The factors for one coordinate of those arguments of a symbol whose sort has it.
    pub fn read(&self, scope: &Scope, symbol: SymbolId, coordinate: usize) -> Vec<Factor> {
        let sorts = scope.argument_sorts(symbol).enumerate();
        let having = sorts.filter(|&(_, sort)| self.coordinates(sort).contains(&coordinate));
        having.map(|(argument, _)| factor(argument, coordinate)).collect()
    }

    /// The constructors with arguments, and their sorts.
    fn builders(&self, scope: &Scope) -> Vec<(Sort, SymbolId)> {
        let all = self
            .constructors
            .iter()
            .flat_map(|(&sort, symbols)| symbols.iter().map(move |&c| (sort, c)));
        all.filter(|&(_, symbol)| scope.system.arity(symbol) > 0).collect()
    }

    fn sized_sorts(&self, scope: &Scope) -> Vec<Sort> {
        let mut sorts: Vec<Sort> = self.builders(scope).into_iter().map(|(sort, _)| sort).collect();
        sorts.dedup();
        sorts
    }

    /// The size of all sorts, and the spine of those that hold values of other sorts with a size.
    fn add_sizes(&mut self, scope: &Scope) {
        let (builders, sized) = (self.builders(scope), self.sized_sorts(scope));
        let size = self.add(Kind::Size, sized.clone());
        let is_container = |&&(sort, symbol): &&(Sort, SymbolId)| {
            scope
                .argument_sorts(symbol)
                .any(|inner| inner != sort && sized.binary_search(&inner).is_ok())
        };
        let mut containers: Vec<Sort> =
            builders.iter().filter(is_container).map(|builder| builder.0).collect();
        containers.dedup();
        let spine = (!containers.is_empty()).then(|| self.add(Kind::Size, containers.clone()));
        for (sort, symbol) in builders {
            self.algebra.of_mut(symbol).data[size] = Form::sum(self.read(scope, symbol, size), 1);
            let Some(spine) = spine.filter(|_| containers.binary_search(&sort).is_ok()) else {
                continue;
            };
            // A tuple has no spine of its own, and adds up those of its parts.
            let mut along = self.read(scope, symbol, spine);
            let is_own = |x: &Factor| scope.sorts.of(symbol, x.argument as usize) == sort;
            if along.iter().any(is_own) {
                along.retain(is_own);
            }
            self.algebra.of_mut(symbol).data[spine] = Form::sum(along, 1);
        }
    }

    fn add_counts(&mut self, scope: &Scope) -> Option<()> {
        let all: Vec<SymbolId> = self.constructors.values().flatten().copied().collect();
        let counted = if all.len() <= 6 {
            all.clone()
        } else {
            self.builders(scope).iter().map(|b| b.1).collect()
        };
        (2..=8).contains(&counted.len()).then_some(())?;
        for counted in counted {
            let count = self.add(Kind::Size, Vec::from_iter(self.constructors.keys().copied()));
            for &symbol in &all {
                let sum =
                    Form::sum(self.read(scope, symbol, count), usize::from(symbol == counted));
                self.algebra.of_mut(symbol).data[count] = sum;
            }
        }
        Some(())
    }

    fn add_scaled(&mut self, scope: &Scope, measure: Measure) {
        let weight = self.add(Kind::Power, self.sized_sorts(scope));
        for (_, symbol) in self.builders(scope) {
            let scale = measure.scale(scope.system.arity(symbol));
            let sum = Form::sum(self.read(scope, symbol, weight), 1);
            self.algebra.of_mut(symbol).data[weight].add(&sum, &scale);
        }
        self.exceeds_size(scope, weight, &Q::ONE);
    }

    /// One less than the power, so that the least value is 0.
    fn add_power(&mut self, scope: &Scope, base: &Q) -> Option<()> {
        let power = self.add(Kind::Power, self.sized_sorts(scope));
        for (_, symbol) in self.builders(scope) {
            let read = Some(self.read(scope, symbol, power)).filter(|read| read.len() <= 4)?;
            let mut product = Form::constant(base.clone());
            for x in read {
                product = product.multiply(&Form::sum([x], 1), &mut Circuit::default());
            }
            product.add(&Form::constant(Q::ONE), &-&Q::ONE);
            self.algebra.of_mut(symbol).data[power] = product;
        }
        self.exceeds_size(scope, power, &(base - &Q::ONE));
        Some(())
    }

    /// Adds a coordinate for the excess of another over `slope` times the size, and the shape that
    /// says so. Comparing coefficients would not show that the one is at least the other.
    fn exceeds_size(&mut self, scope: &Scope, larger: usize, slope: &Q) {
        let excess = self.add(Kind::Power, []);
        for (_, symbol) in self.builders(scope) {
            let read = self.read(scope, symbol, larger);
            let data = &mut self.algebra.of_mut(symbol).data;
            data[excess] = Form::sum(read.iter().map(|x| factor(x.argument as usize, excess)), 0);
            let mut gained = data[larger].clone();
            gained.add(&Form::sum(read, 0), &-&Q::ONE);
            gained.add(&Form::constant(Q::ONE), &-slope);
            data[excess].add(&gained, &Q::ONE);
        }
        let mut shape: Vec<Form> = (0..=excess).map(|j| Form::sum([factor(0, j)], 0)).collect();
        shape[larger] = shape[excess].clone();
        shape[larger].add(&Form::sum([factor(0, 0)], 0), slope);
        self.algebra.shapes = vec![shape];
    }
}
