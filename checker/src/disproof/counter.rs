//! Counters: normal forms made of a number of layers around a base.

use std::collections::HashSet;

use surely_schema::{Strategy, VariableId, disproof};

use crate::rewriting::system::System;
use crate::rewriting::term::{
    Head, Substitution, Term, build, matcher, nodes, substitute, variables,
};
use crate::rewriting::unify::Unifier;
use crate::verdict::Check;

/// The variable for the counter in a state, and for the inside of a layer. Any other variable is a
/// wildcard.
pub const COUNT: VariableId = VariableId(0);

pub struct Counter {
    pub layer: Term,
    pub base: Term,
}

/// Reads a term in which no variable occurs twice.
pub fn linear(system: &System, flat: &surely_schema::Term) -> Check<Term> {
    let (term, mut seen) = (system.read(flat)?, HashSet::new());
    require!(variables(&term).all(|x| seen.insert(x)), "{} repeats a variable", system.show(&term));
    Ok(term)
}

impl Counter {
    pub fn read(system: &System, given: &disproof::Counter) -> Check<Self> {
        let counter =
            Self { layer: linear(system, &given.layer)?, base: linear(system, &given.base)? };
        let wraps =
            counter.layer.symbol().is_some() && variables(&counter.layer).any(|x| x == COUNT);
        require!(wraps, "the layer is no symbol around x0");
        if system.setting.strategy == Strategy::Innermost {
            let base = nodes(&counter.base).map(|term| (term, None));
            for (term, inside) in
                base.chain(nodes(&counter.layer).map(|term| (term, Some(&counter))))
            {
                let normal = !may_be_redex(system, term, inside)?;
                require!(normal, "the counter's {} may be a redex", system.show(term));
            }
        }
        Ok(counter)
    }

    /// The term with `layers` layers around its `x0`. Their wildcards are new variables.
    pub fn instantiate(&self, system: &System, term: &Term, layers: usize) -> Check<Term> {
        (0..layers).try_fold(term.clone(), |term, _| fill(system, &term, &self.layer, true))
    }

    /// How many layers a term has, and whether they are around `x0` rather than a base.
    pub fn count(&self, system: &System, term: &Term, counting: bool) -> Check<(usize, bool)> {
        let (mut inner, mut layers) = (term.clone(), 0);
        while let Some(matched) = matcher(&self.layer, &inner, system.work)? {
            (inner, layers) = (matched[&COUNT].clone(), layers + 1);
        }
        let is_open = counting && inner.variable() == Some(COUNT);
        let is_counter = is_open || matcher(&self.base, &inner, system.work)?.is_some();
        require!(is_counter, "{} is no counter", system.show(term));
        Ok((layers, is_open))
    }
}

/// Replaces `x0` in `term` by `by` over new variables. `by` keeps its own `x0` if `nests`.
fn fill(system: &System, term: &Term, by: &Term, nests: bool) -> Check<Term> {
    system.work.spend(term.size, "term size")?;
    let used: HashSet<VariableId> = variables(term).collect();
    let unused = (1..).map(VariableId).filter(|x| !used.contains(x));
    let renamed = variables(by).filter(|&x| !nests || x != COUNT).zip(unused);
    let renaming =
        renamed.map(|(x, new)| Ok((x, build(Head::Variable(new), vec![], system.work)?)));
    let by = substitute(by, &renaming.collect::<Check<_>>()?, system.work)?;
    substitute(term, &Substitution::from([(COUNT, by)]), system.work)
}

/// Whether an instance of a term may be a redex. With a counter, `x0` is its base or a layer.
pub fn may_be_redex(system: &System, term: &Term, counter: Option<&Counter>) -> Check<bool> {
    if !system.is_call(term) {
        return Ok(false);
    }
    let cases = match counter {
        Some(counter) => vec![
            fill(system, term, &counter.base, false)?,
            fill(system, term, &counter.layer, false)?,
        ],
        None => vec![term.clone()],
    };
    for case in &cases {
        for number in system.candidates(case)? {
            if Unifier::of(case, &system.rules[number].lhs, system.work)?.is_some() {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
