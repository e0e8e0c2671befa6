//! `reachability`: a rule never fires if its left side has a defined symbol where no run from a
//! basic term puts it, or if its root is no entry and no other rule calls it.

use std::collections::{BTreeSet, HashMap, HashSet};

use surely_schema::proof::{Flow, Slot};
use surely_schema::{Start, SymbolId, VariableId};

use crate::rewriting::system::{Rule, System, root};
use crate::rewriting::term::{Term, nodes};
use crate::verdict::{Check, pick};

/// The slot of each argument of each subterm, with that argument.
pub fn slots(term: &Term) -> impl Iterator<Item = (Slot, &Term)> {
    nodes(term)
        .flat_map(|node| node.arguments.iter().enumerate().map(|(i, t)| (Slot(root(node), i), t)))
}

pub fn check(system: &mut System, dead: &[usize], given: &[Flow]) -> Check {
    require!(system.setting.start == Start::Basic, "an arbitrary start term can match any rule");
    let mut flows = Flows { system, held: HashMap::new(), watched: HashSet::new() };
    for Flow { slot, symbols } in given {
        flows.held.entry(*slot).or_default().extend(symbols);
    }
    let dead: BTreeSet<usize> = dead.iter().copied().collect();
    let live = system.rules_without(&dead);
    let written = live.iter().flat_map(|rule| rule.terms().skip(1)).flat_map(nodes);
    let called: HashSet<_> = written.filter_map(|term| term.symbol()).collect();
    for &number in &dead {
        let rule = pick(&system.rules, number, "rule")?;
        if !system.is_entry(root(&rule.lhs)) && !called.contains(&root(&rule.lhs)) {
            continue;
        }
        let mut nested = slots(&rule.lhs).filter(|(_, term)| system.is_call(term));
        let Some((_, absent)) = nested.find(|(slot, term)| !flows.holds(*slot, root(term))) else {
            return Err(format!("the rule {} may fire", system.show_rule(rule)));
        };
        flows.watched.insert(root(absent));
    }
    live.iter().try_for_each(|rule| flows.closed_under(rule))?;
    system.set_rules(live)
}

struct Flows<'a> {
    system: &'a System<'a>,
    held: HashMap<Slot, HashSet<SymbolId>>,
    /// The symbols whose absence makes a rule dead. Only their flow matters.
    watched: HashSet<SymbolId>,
}

impl Flows<'_> {
    fn holds(&self, slot: Slot, symbol: SymbolId) -> bool {
        self.held.get(&slot).is_some_and(|symbols| symbols.contains(&symbol))
    }

    fn closed_under(&self, rule: &Rule) -> Check {
        let result = |term: &Term| Slot(root(term), term.arguments.len());
        let mut origin: HashMap<VariableId, Slot> = HashMap::new();
        for (slot, x) in slots(&rule.lhs).filter_map(|(slot, term)| Some((slot, term.variable()?)))
        {
            origin.entry(x).or_insert(slot);
        }
        for (_, branch) in &rule.branches {
            for (slot, term) in slots(branch).chain([(result(&rule.lhs), branch)]) {
                let source = term.variable().map_or_else(|| result(term), |x| origin[&x]);
                let inherited = self.held.get(&source).into_iter().flatten().copied();
                let arriving: Vec<_> = inherited.chain(term.symbol()).collect();
                self.system.work.spend(2 * arriving.len(), "the flows")?;
                let lacks = |f: &SymbolId| self.watched.contains(f) && !self.holds(slot, *f);
                if let Some(missing) = arriving.into_iter().filter(lacks).min() {
                    let (owner, missing) = (self.system.name(slot.0), self.system.name(missing));
                    let place = format!("slot {} of {owner}", slot.1);
                    return Err(format!("{missing} flows into {place}, but is not listed"));
                }
            }
        }
        Ok(())
    }
}
