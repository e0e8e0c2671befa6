//! Counters: normal forms made of a number of layers around a base.

use std::collections::HashSet;

use surely_schema::{VariableId, disproof};

use crate::lower_bound::tree::may_be_redex;
use crate::rewriting::system::System;
use crate::rewriting::term::{self, Head, Term, build, matcher, nodes, substitute, variables};
use crate::verdict::Check;

/// The variable for the counter in a state, and for the inside of a layer. Any other variable is a
/// wildcard.
pub const COUNT: VariableId = VariableId(0);

#[derive(Clone)]
pub struct Counter {
    pub layer: Term,
    pub base: Term,
}

/// Reads a term in which no variable occurs twice.
pub fn linear(system: &System, flat: &surely_schema::Term) -> Check<Term> {
    let term = system.read(flat)?;
    require!(term::repeated(&term).is_empty(), "{} repeats a variable", system.show(&term));
    Ok(term)
}

impl Counter {
    pub fn read(system: &System, given: &disproof::Counter) -> Check<Self> {
        let (layer, base) = (linear(system, &given.layer)?, linear(system, &given.base)?);
        let wraps = layer.symbol().is_some() && variables(&layer).any(|x| x == COUNT);
        require!(wraps, "the layer is no symbol around x0");
        let counter = Self { layer, base };
        for (part, inside) in [(&counter.base, None), (&counter.layer, Some(&counter))] {
            let is_inert = system.is_full() || is_normal(system, part, inside)?;
            require!(is_inert, "the counter's {} may hold a redex", system.show(part));
        }
        Ok(counter)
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
pub fn fill(system: &System, term: &Term, by: &Term, nests: bool) -> Check<Term> {
    let work = system.work;
    work.spend(term.size, "term size")?;
    let used: HashSet<VariableId> = variables(term).collect();
    let unused = (1..).map(VariableId).filter(|x| !used.contains(x));
    let renamed = variables(by).filter(|&x| !nests || x != COUNT).zip(unused);
    let renaming = renamed.map(|(x, new)| Ok((x, build(Head::Variable(new), vec![], work)?)));
    let by = substitute(by, &renaming.collect::<Check<_>>()?, work)?;
    substitute(term, &[(COUNT, by)].into(), work)
}

/// Whether every instance is a normal form, where the variables stand for normal forms. With a
/// counter, `x0` is its base or a layer.
pub fn is_normal(system: &System, term: &Term, counter: Option<&Counter>) -> Check<bool> {
    for call in nodes(term).filter(|below| system.is_call(below)) {
        let may_be = |part| may_be_redex(system, &fill(system, call, part, false)?);
        let is_doubtful = match counter {
            Some(Counter { base, layer }) => may_be(base)? || may_be(layer)?,
            None => may_be_redex(system, call)?,
        };
        if is_doubtful {
            return Ok(false);
        }
    }
    Ok(true)
}
