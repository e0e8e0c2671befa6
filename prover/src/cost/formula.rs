//! Formulas under which each rule pays its own cost, found by linear programming.

use std::sync::Arc;

use surely_schema::proof::{Interpretation, Step};
use surely_schema::{Start, SymbolId};

use super::samples;
use crate::budget::Budget;
use crate::number::Q;
use crate::ordering::Measure::{Counts, Patterns, Powers, Roots, Scaled, Sizes, SizesOfStuckCalls};
use crate::ordering::Technique::{self, Guarded, Lp};
use crate::ordering::{Encoder, Guards, Models, Scope};
use crate::processors::{canonical_adps, inlining, reduction_pair};
use crate::rewriting::{Question, Subproblem, System, Term};
use crate::solvers::Constraints;

/// The rungs of the ladder: the degrees up to this, and then the exponentials.
const HIGHEST_DEGREE: u32 = 5;
/// A formula of a higher degree can be closer at a term. It is tried only above so low a degree.
const REFINED_DEGREE: u32 = 2;

/// A system, perhaps with its samplers inlined.
struct Route {
    steps: Vec<Step>,
    system: System,
    models: Models,
}

/// An interpretation whose annotated values bound the cost of some functions.
#[derive(Default)]
pub struct Formula {
    pub functions: Vec<SymbolId>,
    pub interpretation: Interpretation,
    route: Option<Arc<Route>>,
    rung: u32,
    /// Its value at the term, or at the samples.
    value: Option<Q>,
}

impl Formula {
    /// The steps that lead to the system that the formula is for.
    pub fn steps(&self) -> &[Step] {
        self.route.as_ref().map_or(&[], |route| &route.steps)
    }

    /// That system, if there are any steps.
    pub fn unfolded(&self) -> Option<&System> {
        self.route.as_ref().filter(|route| !route.steps.is_empty()).map(|route| &route.system)
    }
}

pub struct Finder<'a> {
    routes: Vec<Arc<Route>>,
    effort: u32,
    budget: &'a Budget,
}

impl<'a> Finder<'a> {
    /// The strategy must be innermost.
    pub fn new(system: &System, effort: u32, budget: &'a Budget) -> Self {
        // A formula is about calls on normal forms, wherever they stand.
        let mut system = system.clone();
        system.setting.start = Start::Basic;
        let unfolded = inlining::apply(&system).filter(|_| effort > 0);
        let routes = [(vec![], system)].into_iter().chain(unfolded);
        let routes =
            routes.map(|(steps, system)| Route { steps, system, models: Models::default() });
        Self { routes: routes.map(Arc::new).collect(), effort, budget }
    }

    /// Whether some functions call no others.
    pub fn is_closed(&self, functions: &[SymbolId]) -> bool {
        let system = &self.routes[0].system;
        let below = system.rules_below(functions.iter().copied());
        below.into_iter().all(|number| functions.contains(&system.rules[number].lhs.root()))
    }

    /// The formulas of the lowest degree that has any, the least first. The functions must be closed.
    pub fn all(&self, functions: &[SymbolId], term: Option<&Term>) -> Vec<Formula> {
        let mut found = Vec::new();
        for rung in 0..=HIGHEST_DEGREE + 1 {
            let is_last = !found.is_empty();
            found.extend(self.on_rung(rung, functions, term));
            if is_last || (!found.is_empty() && (term.is_none() || rung > REFINED_DEGREE)) {
                break;
            }
        }
        found.sort_by_cached_key(|formula| formula.value.as_ref().map(Q::to_big));
        found
    }

    /// A formula for more functions that is as good at the term.
    pub fn extended(&self, best: &Formula, functions: &[SymbolId], term: &Term) -> Option<Formula> {
        let most = best.value.as_ref().map(Q::to_big);
        let rungs = best.rung..=best.rung.max(REFINED_DEGREE + 1);
        let mut formulas = rungs.flat_map(|rung| self.on_rung(rung, functions, Some(term)));
        formulas.find(|formula| formula.value.as_ref().map(Q::to_big) <= most)
    }

    fn on_rung(&self, rung: u32, functions: &[SymbolId], term: Option<&Term>) -> Vec<Formula> {
        let mut attempts = Vec::new();
        for route in &self.routes {
            for technique in techniques(rung) {
                // Inlining serves the atoms, which cannot read a random value.
                let is_tried = match technique {
                    Guarded(_) => self.effort > 0,
                    _ => route.steps.is_empty(),
                };
                if is_tried {
                    attempts.push((route, technique));
                }
            }
        }
        let results = self.budget.race(&attempts, |&(route, technique), budget| {
            let found = self.attempt(route, technique, (functions, term), budget);
            let formula = found.map(|(interpretation, value)| Formula {
                functions: functions.to_vec(),
                interpretation,
                route: Some(route.clone()),
                rung,
                value: Some(value),
            });
            (false, formula)
        });
        results.into_iter().flatten().collect()
    }

    fn attempt(
        &self,
        route: &Route,
        technique: Technique,
        (functions, term): (&[SymbolId], Option<&Term>),
        budget: &Budget,
    ) -> Option<(Interpretation, Q)> {
        let problem = subproblem(&route.system, functions, term);
        let mut scope = Scope::new(&route.system, &problem);
        scope.priced_at = Some(match term {
            Some(term) => vec![term.clone()],
            None => samples::of(&scope, functions),
        });
        // One program holds all functions at once, where a proof of a degree has one for each loop.
        let effort = 4_usize.pow(self.effort.max(1));
        let (algebra, _) = reduction_pair::solve(&scope, technique, &route.models, effort, budget)?;
        let mut constraints = Constraints::default();
        Encoder::new(&scope, &algebra, &mut constraints).price()?;
        let value = constraints.objective?.value(&[Q::ONE]);
        Some((algebra.export(&scope), value))
    }
}

/// The ADPs of the functions. All rules of a symbol that may be evaluated in an argument are usable.
fn subproblem(system: &System, functions: &[SymbolId], term: Option<&Term>) -> Subproblem {
    let (_, mut problem) = canonical_adps::apply(system, Question::Cost);
    problem.adps.retain(|adp| functions.contains(&adp.lhs.root()));
    let calls = term.into_iter().flat_map(Term::subterms).filter(|term| system.is_call(term));
    let arguments = problem.adps.iter().flat_map(|adp| adp.call_arguments());
    let arguments = arguments.chain(calls.flat_map(Term::arguments));
    let evaluated = arguments.flat_map(Term::subterms).filter_map(Term::symbol);
    problem.usable = system.rules_below(evaluated).into();
    problem
}

fn techniques(rung: u32) -> Vec<Technique> {
    if rung > HIGHEST_DEGREE {
        let measures = [
            Scaled { unary_only: true },
            Scaled { unary_only: false },
            Powers { eighths: 9, squares: false },
            Powers { eighths: 16, squares: false },
            Powers { eighths: 32, squares: false },
        ];
        return measures.map(|measure| Lp { measure, degree: 1 }).into();
    }
    let measures: &[_] = match rung {
        0 => &[Sizes, Roots, Patterns],
        1 => &[Sizes, SizesOfStuckCalls, Counts, Roots, Patterns],
        2 => &[Sizes, SizesOfStuckCalls, Counts, Roots],
        _ => &[Sizes],
    };
    let mut techniques =
        Vec::from_iter(measures.iter().map(|&measure| Lp { measure, degree: rung }));
    if rung < HIGHEST_DEGREE {
        let plain = Guards::of_degree(rung);
        let mut guards = vec![plain, plain.with_jumps(), plain.with_joints()];
        if rung <= REFINED_DEGREE {
            guards.extend([plain.with_moments(), plain.with_jumps().with_only_templates()]);
        }
        techniques.extend(guards.into_iter().map(Guarded));
    }
    techniques
}
