//! `rule-removal`: if no rule increases a monotone interpretation in expectation, then a rule with
//! a strictly decreasing branch almost surely fires finitely often.

use std::collections::BTreeSet;

use surely_schema::{Start, proof};

use super::direct_interpretation::monotone;
use crate::interpretation::cases::Case;
use crate::rewriting::adp::Question;
use crate::rewriting::system::System;
use crate::trace::Subject;
use crate::verdict::{Check, pick};

pub fn check(
    system: &mut System,
    question: Question,
    given: &proof::Interpretation,
    strict: &[usize],
) -> Check {
    require!(question == Question::AlmostSure, "removing a rule bounds no cost");
    let interpretation = monotone(system, given)?;
    (0..system.rules.len()).try_for_each(|rule| interpretation.orient(rule, false))?;
    let strict: BTreeSet<usize> = strict.iter().copied().collect();
    for &number in &strict {
        let case = Case::of_all(&pick(&system.rules, number, "rule")?.lhs);
        let sides = interpretation.sides(number, 0, &case)?.unwrap_or_default();
        let qualifies = interpretation.qualifying_branches(number)?;
        interpretation.some_branch_decreases(
            &qualifies,
            &sides,
            (&Subject::Rule(number, 0), &case),
        )?;
    }
    // The last step with a removed rule may leave any term.
    system.setting.start = Start::All;
    system.set_rules(system.rules_without(&strict))
}
