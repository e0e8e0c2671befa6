//! `rule-removal`: if no rule increases a monotone interpretation in expectation, then a rule with
//! a strictly decreasing branch almost surely fires finitely often.

use std::collections::BTreeSet;

use surely_schema::{Start, proof};

use super::direct_interpretation::monotone;
use crate::interpretation::cases::Case;
use crate::rewriting::adp::Question;
use crate::rewriting::system::System;
use crate::trace::Facts;
use crate::verdict::{Check, pick};

pub fn check(
    system: &mut System,
    question: Question,
    (given, strict): (&proof::Interpretation, &[usize]),
    facts: &mut Facts,
) -> Check {
    require!(question == Question::AlmostSure, "removing a rule bounds no cost");
    let interpretation = monotone(system, given)?;
    (0..system.rules.len()).try_for_each(|rule| interpretation.orient(rule, false, facts))?;
    let strict: BTreeSet<usize> = strict.iter().copied().collect();
    for &number in &strict {
        let rule = pick(&system.rules, number, "rule")?;
        let case = Case::of_all(&rule.lhs);
        let sides = interpretation.sides(number, 0, &case)?.unwrap_or_default();
        let qualifies = interpretation.qualifying_branches(number)?;
        let subject = || format!("the rule {}", system.show_rule(rule));
        interpretation.some_branch_decreases(&qualifies, &sides, (subject, &case), facts)?;
    }
    let kept = system.rules.iter().enumerate().filter(|(number, _)| !strict.contains(number));
    let kept = kept.map(|(_, rule)| rule.clone()).collect();
    // The last step with a removed rule may leave any term.
    system.setting.start = Start::All;
    system.set_rules(kept)
}
