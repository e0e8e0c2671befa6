//! The splits that a solved interpretation needs. They are far fewer than those of its template.

use surely_schema::Factor;
use surely_schema::proof::{Cases, Inequality};

use crate::number::Q;
use crate::ordering::algebra::{Algebra, Analyses};
use crate::ordering::encoding::Encoder;
use crate::ordering::scope::Scope;
use crate::solvers::Constraints;

impl Algebra {
    /// Replaces the analyses of the search by those for the certificate. Fails if an inequality
    /// does not hold after all.
    pub fn settle_analyses(&mut self, scope: &Scope, strict: &[usize]) -> Option<()> {
        if !self.is_guarded {
            return Some(());
        }
        let mut settled = Analyses::default();
        for of in self.inequalities(scope) {
            let is_strict = matches!(of, Inequality::Adp(number) if strict.contains(&number));
            let mut cases = self.analysis(scope, of, is_strict, &settled);
            // A comparison of coefficients may need a split that no atom asks for.
            if cases.is_none() {
                settled.insert(of, self.analyses.get(&of)?.clone());
                cases = self.analysis(scope, of, is_strict, &settled);
            }
            let cases = cases?;
            if cases.splits.len() > 1 || !cases.named.is_empty() {
                settled.insert(of, cases);
            }
        }
        self.analyses = settled;
        Some(())
    }

    /// The rules come first, since whether a branch of an ADP qualifies depends on their splits.
    fn inequalities(&self, scope: &Scope) -> Vec<Inequality> {
        let mut all = Vec::new();
        for &number in scope.problem.usable.iter() {
            let meaning = self.of(scope.system.rules[number].lhs.root());
            let is_bounded =
                |j: &usize| meaning.result[*j].is_some() || meaning.least_at.contains(j);
            all.extend((0..self.dimension).filter(is_bounded).map(|j| Inequality::Rule(number, j)));
        }
        for (number, joint) in self.joints.iter().enumerate() {
            let pairs = scope.pairs_of_rules(joint.symbols).into_iter();
            all.extend(pairs.map(|[a, b]| Inequality::Joint(number, a, b)));
        }
        all.extend((0..scope.problem.adps.len()).map(Inequality::Adp));
        all
    }

    fn analysis(
        &self,
        scope: &Scope,
        of: Inequality,
        is_strict: bool,
        guides: &Analyses,
    ) -> Option<Cases> {
        let mut constraints = Constraints::default();
        let mut encoder = Encoder::new(scope, self, &mut constraints);
        encoder.guides = guides.clone();
        match of {
            Inequality::Adp(number) => encoder.adp(number)?,
            Inequality::Rule(number, coordinate) => encoder.rule(number, coordinate, None)?,
            Inequality::Joint(number, a, b) => encoder.joint(number, [a, b])?,
        }
        let cases = encoder.analyses.remove(&of);
        if !is_strict {
            constraints.drop_candidates();
        }
        constraints.verify(|_| Q::ZERO)?;
        Some(cases.unwrap_or(Cases { of, named: vec![], splits: vec![] }))
    }

    /// Follows a renumbering of the coordinates.
    pub(super) fn project_analyses(
        &mut self,
        place: impl Fn(usize) -> Option<usize>,
        moved: impl Fn(&Factor) -> Factor,
    ) {
        for (_, mut cases) in std::mem::take(&mut self.analyses) {
            if let Inequality::Rule(_, coordinate) = &mut cases.of {
                let Some(kept) = place(*coordinate) else { continue };
                *coordinate = kept;
            }
            cases.splits.iter_mut().flatten().for_each(|factor| *factor = moved(factor));
            self.analyses.insert(cases.of, cases);
        }
    }
}
