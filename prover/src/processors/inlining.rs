//! `inlining`: toss the coin of a sampler in an argument together with the rule that calls it.

use std::collections::BTreeSet;

use surely_schema::{SymbolId, proof::Step};

use crate::graph::{explore, reverse};
use crate::rewriting::{Estimate, Question, Subproblem, System, Term};

/// A rule is unfolded no further than this.
const MOST_BRANCHES: usize = 24;
const MOST_STEPS_PER_RULE: usize = 16;
const LARGEST_BRANCH: usize = 80;
const MOST_RULES: usize = 200;

/// Unfolds the samplers whose result another function reads, and a recursive one once for each
/// rule. Nothing, if there is none. The strategy must be innermost.
pub fn apply(system: &System) -> Option<(Vec<Step>, System)> {
    if system.rules.len() > MOST_RULES {
        return None;
    }
    let (samplers, mut inlined, mut steps) = (Samplers::of(system), system.clone(), Vec::new());
    for rule in 0..system.rules.len() {
        let mut unfolded = BTreeSet::new();
        for _ in 0..MOST_STEPS_PER_RULE {
            let Some((branch, position, callee)) = samplers.first_in(&inlined, rule, &unfolded)
            else {
                break;
            };
            let symbol = inlined.rules[callee].lhs.root();
            if samplers.recursive.contains(&symbol) {
                unfolded.insert(symbol);
            }
            unfold(&mut inlined, (rule, branch), &position, callee)?;
            steps.push(Step::Inlining { rule, branch, position });
        }
    }
    (!steps.is_empty()).then_some((steps, inlined))
}

fn unfold(
    system: &mut System,
    (rule, branch): (usize, usize),
    position: &[usize],
    callee: usize,
) -> Option<()> {
    let (probability, term) = system.rules[rule].branches[branch].clone();
    let redex = term.at(position)?;
    let (_, matched) = system.matches(redex).find(|(number, _)| *number == callee)?;
    let callee = system.rules[callee].clone();
    let outcomes = callee.branches.iter().map(|(chance, result)| {
        (&probability * chance, term.replace(position, matched.apply(result)))
    });
    let host = &mut system.rules[rule];
    host.branches.splice(branch..=branch, outcomes);
    host.free &= callee.free;
    host.cost = &host.cost + &(&probability * &callee.cost);
    Some(())
}

struct Samplers {
    /// The symbols that may toss a coin.
    random: BTreeSet<SymbolId>,
    recursive: BTreeSet<SymbolId>,
}

impl Samplers {
    fn of(system: &System) -> Self {
        let (count, mut tossing) = (system.symbols.len(), Vec::new());
        let mut callees = vec![Vec::new(); count];
        for rule in &system.rules {
            let called = rule.right_sides().flat_map(Term::subterms).filter_map(Term::symbol);
            callees[rule.lhs.root().index()].extend(called.map(SymbolId::index));
            tossing.extend(rule.is_probabilistic().then_some(rule.lhs.root().index()));
        }
        let random = explore(&reverse(&callees), tossing, &mut vec![false; count]);
        let is_recursive = |&f: &usize| {
            explore(&callees, callees[f].clone(), &mut vec![false; count]).contains(&f)
        };
        let symbol = |f: usize| SymbolId(f as u32);
        let recursive = random.iter().copied().filter(is_recursive).map(symbol).collect();
        Self { random: random.into_iter().map(symbol).collect(), recursive }
    }

    /// The branch and position of a sampler that can be unfolded, and its only rule.
    fn first_in(
        &self,
        system: &System,
        rule: usize,
        done: &BTreeSet<SymbolId>,
    ) -> Option<(usize, Vec<usize>, usize)> {
        let host = &system.rules[rule];
        let usable = (0..system.rules.len()).collect();
        let all_rules =
            Subproblem { adps: vec![], usable, tuples: false, question: Question::Cost };
        let mut estimate = Estimate::new(system, &all_rules, &host.lhs);
        // A rule that compares its own results is stuck on some of them, which unfolding shows.
        let compares = host.lhs.repeated_variables().next().is_some();
        for (branch, term) in
            host.right_sides().enumerate().filter(|(_, term)| term.size() <= LARGEST_BRANCH)
        {
            for (position, call) in term.positions() {
                let is_sampler = call.symbol().is_some_and(|f| {
                    self.random.contains(&f)
                        && if f == host.lhs.root() { compares } else { !done.contains(&f) }
                });
                if !is_sampler
                    || !is_read(system, term, &position)
                    || estimate.cap_arguments(call).has_hole()
                {
                    continue;
                }
                if let [(callee, unifier)] = &estimate.rules_at_root(call)[..]
                    && !unifier.is_partial()
                    && system.matches(call).any(|(number, _)| number == *callee)
                    && host.branches.len() + system.rules[*callee].branches.len() <= MOST_BRANCHES
                {
                    return Some((branch, position, *callee));
                }
            }
        }
        None
    }
}

/// Whether there is a call above a position.
fn is_read(system: &System, term: &Term, position: &[usize]) -> bool {
    match position.split_first() {
        Some((&first, rest)) => {
            system.is_call(term) || is_read(system, &term.arguments()[first], rest)
        }
        None => false,
    }
}
