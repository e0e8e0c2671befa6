//! Decides what each name of a draft stands for, and checks the variable conditions of its rules.

use std::collections::{HashMap, HashSet};

use super::draft::{Draft, DraftRule, Occurrence};
use super::error::{Parsed, quoted, refuse};
use super::tokens::Dialect;
use crate::limits::{NODES, SYMBOLS};
use crate::{Branch, Node, Problem, Rule, Symbol, SymbolId, Term, VariableId};

struct Names<'a> {
    dialect: Dialect,
    /// The names in `(VAR …)`.
    variables: &'a HashSet<&'a str>,
    symbols: Vec<Symbol>,
    ids: HashMap<(&'a str, usize), SymbolId>,
    /// The first arity of each symbol's name.
    arities: HashMap<&'a str, usize>,
    /// The occurrences of names so far.
    nodes: usize,
}

/// An undeclared name is a variable in ARI, and a symbol in the `.trs` notation.
pub fn problem(draft: &Draft, dialect: Dialect) -> Parsed<Problem> {
    let (symbols, ids, arities) = Default::default();
    let mut names = Names { dialect, variables: &draft.variables, symbols, ids, arities, nodes: 0 };
    for &(name, arity) in &draft.symbols {
        if names.variables.contains(name.text) {
            let cause = format!("{} is declared as a symbol and as a variable", quoted(name.text));
            return refuse(name.at, cause);
        }
        names.declare(name.text, arity, name.at)?;
    }
    let rules = draft.rules.iter().map(|rule| names.rule(rule)).collect::<Parsed<_>>()?;
    Ok(Problem { symbols: names.symbols, rules })
}

impl<'a> Names<'a> {
    fn declare(&mut self, name: &'a str, arity: usize, at: usize) -> Parsed<SymbolId> {
        self.arities.entry(name).or_insert(arity);
        let id = *self.ids.entry((name, arity)).or_insert_with(|| {
            self.symbols.push(Symbol { name: name.into(), arity });
            SymbolId(self.symbols.len() as u32 - 1)
        });
        if self.symbols.len() > SYMBOLS {
            return refuse(at, format!("the number of symbols exceeds the limit of {SYMBOLS}"));
        }
        Ok(id)
    }

    fn rule(&mut self, rule: &DraftRule<'a>) -> Parsed<Rule> {
        let (mut scope, mut variables) = (HashMap::new(), Vec::new());
        let lhs = self.term(&rule.lhs, |name| {
            Some(*scope.entry(name).or_insert_with(|| {
                variables.push(name.into());
                VariableId(variables.len() as u32 - 1)
            }))
        })?;
        if let [Node::Variable(_)] = lhs.0[..] {
            return self.refuse_variable(&rule.lhs[0], "cannot be a left side");
        }
        let branches = rule.branches.iter().map(|(probability, term)| {
            let term = self.term(term, |name| scope.get(name).copied())?;
            Ok(Branch { probability: probability.clone(), term })
        });
        Ok(Rule { lhs, branches: branches.collect::<Parsed<_>>()?, free: rule.free, variables })
    }

    /// `number` gives a variable's number, if the variable may occur in this term.
    fn term(
        &mut self,
        term: &[Occurrence<'a>],
        mut number: impl FnMut(&'a str) -> Option<VariableId>,
    ) -> Parsed<Term> {
        self.nodes += term.len();
        if self.nodes > NODES {
            let cause = format!("the number of nodes in all terms exceeds the limit of {NODES}");
            return refuse(term[0].at, cause);
        }
        let mut nodes = Vec::with_capacity(term.len());
        for occurrence in term {
            nodes.push(if let Some(symbol) = self.symbol(occurrence)? {
                Node::Symbol(symbol)
            } else if occurrence.applied {
                let fault = match self.dialect {
                    Dialect::Ari => "cannot be applied to arguments",
                    Dialect::Trs => "cannot be applied: higher-order rewriting is not supported",
                };
                return self.refuse_variable(occurrence, fault);
            } else if let Some(variable) = number(occurrence.name) {
                Node::Variable(variable)
            } else {
                return self.refuse_variable(occurrence, "does not occur in the left side");
            });
        }
        Ok(Term(nodes))
    }

    /// The symbol that occurs here, or `None` for a variable. A name has a second arity only by
    /// declaration, as a forgotten argument must not create a new constructor.
    fn symbol(&mut self, occurrence: &Occurrence<'a>) -> Parsed<Option<SymbolId>> {
        let (name, arity) = (occurrence.name, occurrence.arguments as usize);
        if let Some(&id) = self.ids.get(&(name, arity)) {
            return Ok(Some(id));
        }
        if let Some(known) = self.arities.get(name) {
            let cause =
                format!("{} has arity {known}, but is used with arity {arity}", quoted(name));
            return refuse(occurrence.at, cause);
        }
        let is_variable = self.dialect == Dialect::Ari || self.variables.contains(name);
        (!is_variable).then(|| self.declare(name, arity, occurrence.at)).transpose()
    }

    fn refuse_variable<T>(&self, variable: &Occurrence, fault: &str) -> Parsed<T> {
        let hint = match self.dialect {
            Dialect::Ari => " (a name without `fun` is a variable)",
            Dialect::Trs => "",
        };
        refuse(variable.at, format!("the variable {} {fault}{hint}", quoted(variable.name)))
    }
}
