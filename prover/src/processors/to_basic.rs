//! `to-basic`: add free rules that decode an arbitrary term from a constructor term.

use rustc_hash::FxHashSet;
use surely_schema::{Start, Symbol, SymbolId, proof::Step};

use crate::number::Q;
use crate::rewriting::{Rule, System, Term};

/// The start terms must be arbitrary.
pub fn apply(system: &System) -> (Step, System) {
    let mut basic = system.clone();
    let mut taken: FxHashSet<String> = system.symbols.iter().map(|f| f.name.clone()).collect();
    let mut declare = |mut name: String, arity: usize| {
        while !taken.insert(name.clone()) {
            name.push('\'');
        }
        basic.symbols.push(Symbol { name, arity });
        SymbolId(basic.symbols.len() as u32 - 1)
    };
    let decode = declare("dec".into(), 1);
    let mut rules = system.rules.clone();
    for (symbol, Symbol { name, arity }) in system.signature().zip(&system.symbols) {
        let code =
            if system.is_defined(symbol) { declare(format!("{name}'"), *arity) } else { symbol };
        let variables = (0..*arity as u32).map(Term::var);
        let decoded = variables.clone().map(|x| Term::apply(decode, vec![x]));
        let lhs = Term::apply(decode, vec![Term::apply(code, variables.collect())]);
        let branches = vec![(Q::ONE, Term::apply(symbol, decoded.collect()))];
        rules.push(Rule { lhs, branches, free: true, cost: Q::ZERO });
    }
    basic.setting.start = Start::Basic;
    basic.entries.clear();
    let names = basic.symbols[system.symbols.len()..].iter().map(|f| f.name.clone()).collect();
    (Step::ToBasic { names }, basic.with_rules(rules))
}
