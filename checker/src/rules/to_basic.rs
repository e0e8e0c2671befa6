//! `to-basic`: free rules decode any term from a constructor term, so that basic terms reach it.
//!
//! The fresh symbols are `dec`, then a constructor `f'` for each defined symbol `f` in order.

use surely_schema::{Start, Symbol, SymbolId};

use crate::rewriting::system::{Rule, System};
use crate::rewriting::term::{Head, Term, build, generic};
use crate::verdict::Check;

pub fn check(system: &mut System, names: &[String]) -> Check {
    require!(system.setting.start == Start::All, "the start terms are basic already");
    let needed = 1 + system.defined.len();
    require!(names.len() == needed, "{needed} fresh names are needed, not {}", names.len());
    let apply = |f: SymbolId, arguments: Vec<Term>| build(Head::Symbol(f), arguments, system.work);
    let decode = SymbolId(system.symbols.len() as u32);
    let (mut rules, mut arities) = (system.rules.clone(), vec![1]);
    for (symbol, arity) in system.signature() {
        let mut code = symbol;
        if system.defined.contains(&symbol) {
            code = SymbolId(decode.0 + arities.len() as u32);
            arities.push(arity);
        }
        let lhs = generic(code, arity, system.work)?;
        let decoded = lhs.arguments.iter().map(|x| apply(decode, vec![x.clone()]));
        let rhs = apply(symbol, decoded.collect::<Check<_>>()?)?;
        rules.push(Rule::certain(apply(decode, vec![lhs])?, rhs, true));
    }
    let fresh = names.iter().cloned().zip(arities).map(|(name, arity)| Symbol { name, arity });
    system.declare(fresh.collect())?;
    system.setting.start = Start::Basic;
    system.entries.clear();
    system.set_rules(rules)
}
