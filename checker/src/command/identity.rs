//! Whether two problems are the same up to variable names and the order of symbols, rules and
//! branches.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use num_bigint::BigInt;
use surely_schema::read::ProblemFile;
use surely_schema::{Branch, Certificate, Node, Number, Problem, Rule, Term, VariableId};

/// A node, with its symbol as the rank of its name and arity, or its variable by first occurrence.
type Key = Result<usize, usize>;

/// A rule with its branches sorted. Fractions are in lowest terms, and compare faster as pairs.
type Canonical<'a> = (Vec<Key>, Vec<(Vec<Key>, &'a BigInt, &'a BigInt)>, Number);

/// How the certified problem differs from the given one, if it does. Both must be well formed.
pub fn difference(certificate: &Certificate, file: &ProblemFile) -> Option<String> {
    let (certified, given) = (&certificate.problem, &file.problem);
    let (ours, theirs) = (signature(certified), signature(given));
    for (has, lacks, place) in [(&theirs, &ours, "problem file"), (&ours, &theirs, "certificate")] {
        if let Some((name, arity)) = has.keys().find(|symbol| !lacks.contains_key(symbol)) {
            return Some(format!("only the {place} has the symbol {name} with arity {arity}"));
        }
    }
    let mut surplus: BTreeMap<Canonical, (isize, usize)> = BTreeMap::new();
    let sides = [(certified, &certificate.costs, -1), (given, &file.costs, 1)];
    for (problem, costs, sign) in sides {
        let ranks = Vec::from_iter(problem.symbols.iter().map(|f| ours[&(&f.name[..], f.arity)]));
        for (number, rule) in problem.rules.iter().enumerate() {
            let entry =
                surplus.entry(canonical(rule, problem.cost_of(number, costs), &ranks)).or_default();
            *entry = (entry.0 + sign, number);
        }
    }
    match surplus.into_values().filter(|&(count, _)| count != 0).max()? {
        (1.., number) => Some(format!("the certificate lacks rule {number} of the problem file")),
        _ => Some("the certificate has a rule that the problem file lacks".into()),
    }
}

fn signature(problem: &Problem) -> BTreeMap<(&str, usize), usize> {
    let symbols = BTreeSet::from_iter(problem.symbols.iter().map(|f| (&f.name[..], f.arity)));
    symbols.into_iter().zip(0..).collect()
}

fn canonical<'a>(rule: &'a Rule, cost: Number, ranks: &[usize]) -> Canonical<'a> {
    let mut variables: HashMap<VariableId, usize> = HashMap::new();
    let mut rank = |node: &Node| match *node {
        Node::Symbol(f) => Ok(ranks[f.index()]),
        Node::Variable(x) => {
            let next = variables.len();
            Err(*variables.entry(x).or_insert(next))
        }
    };
    let mut keys = |term: &Term| -> Vec<Key> { term.0.iter().map(&mut rank).collect() };
    let lhs = keys(&rule.lhs);
    let key = |b: &'a Branch| (keys(&b.term), b.probability.0.numer(), b.probability.0.denom());
    let mut branches: Vec<_> = rule.branches.iter().map(key).collect();
    branches.sort();
    (lhs, branches, cost)
}
