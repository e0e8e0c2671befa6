//! `coin-removal`: the scheduler picks the branches, and a retry is no step. If that system
//! terminates, the cost is finite.

use surely_schema::proof::Step;

use crate::number::Q;
use crate::rewriting::{Rule, System};

pub fn apply(system: &System) -> Option<(Step, System)> {
    let mut rules = Vec::new();
    for rule in &system.rules {
        let before = rules.len();
        for term in rule.right_sides().filter(|&term| *term != rule.lhs) {
            let branches = vec![(Q::ONE, term.clone())];
            rules.push(Rule { lhs: rule.lhs.clone(), branches, free: false, cost: Q::ONE });
        }
        if rules.len() == before {
            return None;
        }
    }
    Some((Step::CoinRemoval {}, system.clone().with_rules(rules)))
}
