//! The rules that keep `to-innermost`, and with it the ADPs, from a system under full rewriting.

use std::collections::BTreeSet;

use surely_schema::Start;

use super::Cause;
use super::open::Origins;
use crate::processors::to_innermost;
use crate::rewriting::System;

const MOST_OF_A_KIND: usize = 4;

pub fn obstacles(system: &System, origins: &Origins) -> Vec<Cause> {
    let overlaps = overlaps(system).into_iter().filter_map(|[first, second]| {
        Some(Cause::Overlap { rules: [origins.of(system, first)?, origins.of(system, second)?] })
    });
    let mut causes = Vec::from_iter(overlaps);
    causes.extend(copies(system, origins).into_iter().take(MOST_OF_A_KIND));
    causes
}

/// Overlaps below the root always count. Those at the root count if the choice may lie below a call.
fn overlaps(system: &System) -> BTreeSet<[usize; 2]> {
    let is_choice_harmless = to_innermost::choosing_symbols(system).is_some();
    let mut pairs = BTreeSet::new();
    for (number, rule) in system.rules.iter().enumerate() {
        for (place, pattern) in rule.lhs.subterms().enumerate() {
            let is_root = place == 0;
            if is_root && is_choice_harmless {
                continue;
            }
            for other in to_innermost::unifying_rules(system, pattern) {
                if !is_root || other != number {
                    pairs.insert([number.min(other), number.max(other)]);
                }
                if pairs.len() == MOST_OF_A_KIND {
                    return pairs;
                }
            }
        }
    }
    pairs
}

/// For each rule, the first variable that it copies or compares while it may hold a call.
fn copies(system: &System, origins: &Origins) -> Vec<Cause> {
    let active = to_innermost::active_slots(system);
    let mut causes = Vec::new();
    for (number, rule) in system.rules.iter().enumerate() {
        let unevaluated = to_innermost::unevaluated(&rule.lhs, &active);
        let variable = to_innermost::copied(rule)
            .find(|x| system.setting.start == Start::All || unevaluated.contains(x));
        if let (Some(rule), Some(variable)) = (origins.of(system, number), variable) {
            causes.push(Cause::Copy { rule, variable });
        }
    }
    causes
}
