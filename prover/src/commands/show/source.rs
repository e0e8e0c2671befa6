//! Finds the rules of a certificate in a problem file, which may have them in another order.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use num_rational::BigRational;
use surely_schema::read::ProblemFile;
use surely_schema::{Certificate, Node, Number, Problem, Term, show};

/// A node, whatever the order of the symbols and the names of the variables.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key<'a> {
    Symbol(&'a str, usize),
    Variable(usize),
}

/// A rule's left side, its sorted branches and its cost.
type Shape<'a> = (Vec<Key<'a>>, Vec<(Vec<Key<'a>>, &'a BigRational)>, BigRational);

/// The line of each rule of a checked certificate, or how the file's problem differs from its own.
pub fn lines(certificate: &Certificate, file: &ProblemFile) -> Result<Vec<usize>, String> {
    let (ours, theirs) = (&certificate.problem, &file.problem);
    for (has, lacks, place) in [(theirs, ours, "problem file"), (ours, theirs, "certificate")] {
        let known = BTreeSet::from_iter(lacks.symbols.iter().map(|f| (&f.name, f.arity)));
        if let Some(f) = has.symbols.iter().find(|f| !known.contains(&(&f.name, f.arity))) {
            let name = show::name(f);
            return Err(format!("only the {place} has the symbol {name} with arity {}", f.arity));
        }
    }
    // Equal rules take their lines in order, from the end of a list.
    let mut unused: BTreeMap<Shape, Vec<usize>> = BTreeMap::new();
    for (rule, &line) in file.lines.iter().enumerate().rev() {
        unused.entry(shape(theirs, &file.costs, rule)).or_default().push(line);
    }
    let mut lines = Vec::new();
    for rule in 0..ours.rules.len() {
        lines.push(unused.get_mut(&shape(ours, &certificate.costs, rule)).and_then(Vec::pop));
    }
    if let Some(line) = unused.values().flatten().min() {
        return Err(format!("the certificate lacks the rule on line {line} of the problem file"));
    }
    let lines: Option<Vec<usize>> = lines.into_iter().collect();
    lines.ok_or_else(|| "the certificate has a rule that the problem file lacks".into())
}

fn shape<'a>(problem: &'a Problem, costs: &[Number], number: usize) -> Shape<'a> {
    let (rule, mut variables) = (&problem.rules[number], HashMap::new());
    let mut keys = |term: &Term| -> Vec<Key<'a>> {
        let keys = term.0.iter().map(|node| match *node {
            Node::Symbol(f) => {
                let symbol = &problem.symbols[f.index()];
                Key::Symbol(&symbol.name, symbol.arity)
            }
            Node::Variable(x) => {
                let next = variables.len();
                Key::Variable(*variables.entry(x).or_insert(next))
            }
        });
        keys.collect()
    };
    let lhs = keys(&rule.lhs);
    let branches = rule.branches.iter().map(|branch| (keys(&branch.term), &branch.probability.0));
    let mut branches = Vec::from_iter(branches);
    branches.sort();
    (lhs, branches, problem.cost_of(number, costs).0)
}
