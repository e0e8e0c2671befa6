//! Features that tell which patterns a value matches, and the shapes that they give rise to.

use std::collections::BTreeSet;

use surely_schema::SymbolId;

use super::features::{Features, Kind, MOST_COORDINATES};
use crate::number::Q;
use crate::ordering::algebra::Meaning;
use crate::ordering::form::{Form, Monomial, factor};
use crate::ordering::scope::Scope;
use crate::rewriting::{Sort, Term, distinct_subterms};
use crate::solvers::Expression;

const MOST_SHAPES: usize = 64;
const LARGEST_PATTERN: usize = 7;

/// The indicators that are 1 for a value.
type Class = BTreeSet<usize>;

/// Adds an indicator for each root constructor and, if `deep`, for larger patterns and parity.
pub fn add(features: &mut Features, scope: &Scope, deep: bool) -> Option<()> {
    let constructors = features.constructors.clone();
    let count = constructors.values().map(Vec::len).sum::<usize>();
    if count == 0 || count >= MOST_COORDINATES / 2 {
        return None;
    }
    let mut indicators = Indicators { features, scope, patterns: vec![] };
    for &symbol in constructors.values().flatten() {
        indicators.of(&Term::apply(symbol, vec![Term::hole(); scope.system.arity(symbol)]));
    }
    let roots: Vec<(SymbolId, usize)> =
        indicators.patterns.iter().map(|(p, j)| (p.root(), *j)).collect();
    if deep {
        indicators.add_deep()?;
    }
    let equations = add_children(features, scope);
    let mut shapes = Vec::new();
    for (sort, class) in classes(features, scope)? {
        let root = roots.iter().find(|(_, indicator)| class.contains(indicator)).map(|root| root.0);
        let coordinate = |(j, kind): (usize, &Kind)| match (kind, root) {
            (Kind::Indicator, _) => Form::constant(usize::from(class.contains(&j)).into()),
            (_, None) => Form::default(),
            (_, Some(root)) if features.algebra.of(root).data[j].0.is_empty() => Form::default(),
            (_, Some(root)) => {
                match equations.iter().find(|equation| (equation.0, equation.1) == (root, j)) {
                    Some((.., sum)) => sum.clone(),
                    None => Form::sum([factor(0, j)], 0),
                }
            }
        };
        shapes.push((sort, features.kinds.iter().enumerate().map(coordinate).collect::<Vec<_>>()));
    }
    add_other(features, scope, &mut shapes);
    features.algebra.shapes = shapes.into_iter().map(|(_, shape)| shape).collect();
    (features.kinds.len() <= MOST_COORDINATES).then_some(())
}

struct Indicators<'a> {
    features: &'a mut Features,
    scope: &'a Scope<'a>,
    patterns: Vec<(Term, usize)>,
}

impl Indicators<'_> {
    /// The coordinate of a pattern of constructors and holes, added if it is new.
    fn of(&mut self, pattern: &Term) -> usize {
        if let Some((_, known)) = self.patterns.iter().find(|(known, _)| known == pattern) {
            return *known;
        }
        let below =
            pattern.arguments().iter().enumerate().filter(|(_, below)| below.symbol().is_some());
        let product: Monomial = below.map(|(i, below)| factor(i, self.of(below))).collect();
        let coordinate =
            self.features.add(Kind::Indicator, [self.scope.result_sort(pattern.root())]);
        let data = Form::monomial(product, Expression::constant(Q::ONE));
        self.features.algebra.of_mut(pattern.root()).data[coordinate] = data;
        self.patterns.push((pattern.clone(), coordinate));
        coordinate
    }

    /// Adds the patterns of left sides and the values that calls compare with. Fails without any.
    fn add_deep(&mut self) -> Option<()> {
        let (scope, before) = (self.scope, self.features.kinds.len());
        let is_small_value = |term: &&Term| {
            (2..=LARGEST_PATTERN).contains(&term.size())
                && !term.subterms().any(|t| scope.system.is_call(t))
        };
        let matched = scope.left_sides().flat_map(Term::arguments).filter(is_small_value);
        let mut patterns: Vec<Term> =
            matched.map(|term| term.map_variables(&mut |_| Term::hole())).collect();
        let doubled = patterns
            .iter()
            .filter(|p| p.size() == 3 && p.arguments()[0].head() == p.head() && p.has_hole());
        let doubled: BTreeSet<SymbolId> = doubled.map(Term::root).collect();
        let passed =
            distinct_subterms(scope.problem.adps.iter().flat_map(|adp| adp.call_arguments()));
        for value in passed.into_iter().filter(is_small_value).filter(|term| !term.has_variable()) {
            patterns.push(value.clone());
            // Beside the numeral n, whether a number exceeds it.
            if value.subterms().all(|term| term.arguments().len() < 2) {
                let unary = |below| Term::apply(value.root(), vec![below]);
                patterns.push(value.subterms().fold(Term::hole(), |below, _| unary(below)));
            }
        }
        for pattern in patterns {
            if self.features.kinds.len() < MOST_COORDINATES / 2 && self.is_well_sorted(&pattern) {
                self.of(&pattern);
            }
        }
        doubled.into_iter().take(2).for_each(|successor| self.add_parity(successor));
        (self.features.kinds.len() > before).then_some(())
    }

    fn is_well_sorted(&self, pattern: &Term) -> bool {
        pattern.subterms().filter(|term| term.symbol().is_some()).all(|term| {
            let mut below = term.arguments().iter().zip(self.scope.argument_sorts(term.root()));
            below.all(|(below, sort)| {
                below.symbol().is_none_or(|f| self.scope.result_sort(f) == sort)
            })
        })
    }

    fn add_parity(&mut self, successor: SymbolId) {
        let sort = self.scope.result_sort(successor);
        let [even, odd] = [(); 2].map(|()| self.features.add(Kind::Indicator, [sort]));
        for symbol in self.features.constructors[&sort].clone() {
            let data = &mut self.features.algebra.of_mut(symbol).data;
            if symbol == successor {
                (data[even], data[odd]) =
                    (Form::sum([factor(0, odd)], 0), Form::sum([factor(0, even)], 0));
            } else {
                data[even] = Form::constant(Q::ONE);
            }
        }
    }
}

/// Adds the sizes of the children along the finest size of each sort. Returns for each constructor
/// that size as a sum over them.
fn add_children(features: &mut Features, scope: &Scope) -> Vec<(SymbolId, usize, Form)> {
    let mut equations = Vec::new();
    for (sort, symbols) in features.constructors.clone() {
        let finest = features.coordinates(sort).iter().rfind(|&&j| features.kinds[j] == Kind::Size);
        let Some(&size) = finest else { continue };
        for symbol in symbols.into_iter().filter(|&symbol| scope.system.arity(symbol) > 0) {
            let parts: Vec<_> = features.algebra.of(symbol).data[size].factors().collect();
            let children = parts.into_iter().map(|part| {
                let child = features.add(Kind::Child, [sort]);
                features.algebra.of_mut(symbol).data[child] = Form::sum([part], 0);
                factor(0, child)
            });
            equations.push((symbol, size, Form::sum(Vec::from_iter(children), 1)));
        }
    }
    equations
}

/// The classes that values can have. The first is that of variables and stuck calls.
fn classes(features: &Features, scope: &Scope) -> Option<Vec<(Option<Sort>, Class)>> {
    let mut found = vec![(None, Class::new())];
    loop {
        let before = found.len();
        for (&sort, symbols) in &features.constructors {
            for &symbol in symbols {
                for class in images(features, symbol, scope.system.arity(symbol), &found)? {
                    let class = (Some(sort), class);
                    found.extend((!found.contains(&class)).then_some(class));
                }
                if found.len() > MOST_SHAPES {
                    return None;
                }
            }
        }
        if found.len() == before {
            return Some(found);
        }
    }
}

/// The classes that a constructor builds from arguments of the known ones.
fn images(
    features: &Features,
    symbol: SymbolId,
    arity: usize,
    known: &[(Option<Sort>, Class)],
) -> Option<BTreeSet<Class>> {
    let data = &features.algebra.of(symbol).data;
    let possible =
        (0..data.len()).filter(|&j| features.kinds[j] == Kind::Indicator && !data[j].0.is_empty());
    let mut images = BTreeSet::from([possible.collect::<Class>()]);
    for argument in 0..arity as u32 {
        let narrowed = images.iter().flat_map(|image| {
            known.iter().map(move |(_, class)| {
                let fits = |j: &usize| {
                    data[*j]
                        .factors()
                        .all(|x| x.argument != argument || class.contains(&(x.coordinate as usize)))
                };
                image.iter().copied().filter(fits).collect()
            })
        });
        images = narrowed.collect();
        if images.len() > MOST_SHAPES {
            return None;
        }
    }
    Some(images)
}

/// A left side that compares values also matches two equal terms of no known class. For such a
/// sort, this adds an indicator for everything but its constructors.
fn add_other(features: &mut Features, scope: &Scope, shapes: &mut [(Option<Sort>, Vec<Form>)]) {
    let compared = scope.left_sides().find_map(|lhs| {
        let x = lhs.repeated_variables().next()?;
        let argument =
            lhs.arguments().iter().position(|argument| argument.variable() == Some(x))?;
        Some(scope.sorts.of(lhs.root(), argument))
    });
    let Some(sort) = compared.filter(|_| scope.system.symbols.len() <= 200) else { return };
    let blank = Meaning { data: vec![Form::default(); features.kinds.len()], ..Meaning::default() };
    for symbol in scope.system.signature() {
        features.algebra.meanings.entry(symbol).or_insert_with(|| blank.clone());
    }
    let other = features.add(Kind::Indicator, [sort]);
    let own = features.constructors.get(&sort).cloned().unwrap_or_default();
    for symbol in scope.system.signature().filter(|symbol| !own.contains(symbol)) {
        features.algebra.of_mut(symbol).data[other] = Form::constant(Q::ONE);
    }
    for (of, shape) in shapes {
        shape.push(Form::constant(usize::from(*of != Some(sort)).into()));
    }
}
