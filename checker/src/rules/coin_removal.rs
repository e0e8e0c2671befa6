//! `coin-removal`: a system that ends whatever its coins show, apart from retries, has a finite
//! expected cost.

use crate::rewriting::system::{Rule, System};
use crate::verdict::Check;

pub fn check(system: &mut System) -> Check {
    let mut rules = Vec::new();
    for rule in &system.rules {
        let before = rules.len();
        for (_, term) in rule.branches.iter().filter(|(_, term)| *term != rule.lhs) {
            system.work.spend(rule.lhs.size, "term size")?;
            rules.push(Rule::certain(rule.lhs.clone(), term.clone(), false));
        }
        require!(rules.len() > before, "the rule {} only retries", system.show_rule(rule));
    }
    system.set_rules(rules)
}
