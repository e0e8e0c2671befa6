//! `subterm-criterion`: if one argument never grows along a chain, then it shrinks finitely often.

use std::collections::{HashMap, HashSet};

use surely_schema::{SymbolId, proof::Slot};

use crate::rewriting::adp::{Question, State, Subproblem};
use crate::rewriting::system::{System, root};
use crate::rewriting::term::{Term, nodes};
use crate::verdict::{Check, pick};

pub fn check(
    system: &System,
    problem: &mut Subproblem,
    projection: &[Slot],
    strict: &[usize],
) -> Check {
    require!(problem.question != Question::Cost, "the subterm criterion bounds no cost");
    let positions: HashMap<SymbolId, usize> =
        projection.iter().map(|slot| (slot.0, slot.1)).collect();
    require!(positions.len() == projection.len(), "a symbol is projected twice");
    strict.iter().try_for_each(|&number| pick(&problem.adps, number, "ADP").map(drop))?;
    let strict: HashSet<usize> = strict.iter().copied().collect();
    let project = |term: &Term| {
        let missing = || format!("{} has no projection", system.name(root(term)));
        pick(&term.arguments, *positions.get(&root(term)).ok_or_else(missing)?, "argument").cloned()
    };
    let counted = problem.adps.iter().enumerate().filter(|(_, adp)| adp.state == State::Counted);
    for (number, adp) in counted {
        for call in &adp.calls {
            let (left, right) = (project(&adp.lhs)?, project(&call.term)?);
            // Subterms of one size do not overlap, so comparing them all is linear.
            system.work.spend(2 * left.size, "the subterm criterion")?;
            let mut below = nodes(&left).skip(strict.contains(&number).into());
            let kind = if strict.contains(&number) { "proper subterm" } else { "subterm" };
            let holds = below.any(|below| below.size == right.size && *below == right);
            let [whole, part] = [&left, &right].map(|term| || system.show(term));
            require!(holds, "ADP {number}: {} is no {kind} of {}", part(), whole());
        }
    }
    strict.into_iter().for_each(|number| problem.adps[number].state = State::Bounded);
    Ok(())
}
