//! Formulas in the user's names, with a word for each coordinate and the equations that define it.

use std::collections::{BTreeMap, BTreeSet};

use surely_check::Trace;
use surely_schema::proof::{Atom, Interpretation, Meaning};
use surely_schema::{Factor, Monomial, Node, Polynomial, Problem, SymbolId, show};

use crate::present::names::Vocabulary;

/// No formula is written beyond this many bytes. Nested atoms can make one exponentially long.
const LONGEST: usize = 20_000;

/// Writes formulas, and remembers which coordinates they read.
pub struct Measures<'a> {
    problem: &'a Problem,
    vocabulary: Vocabulary<'a>,
    meanings: BTreeMap<SymbolId, &'a Meaning>,
    defined: BTreeSet<SymbolId>,
    /// The word for each coordinate that has been read.
    words: BTreeMap<u32, String>,
}

/// The names in the formulas of one symbol.
struct Names<'a> {
    arguments: Vec<String>,
    atoms: &'a [Atom],
}

impl<'a> Measures<'a> {
    pub fn new(problem: &'a Problem, trace: &Trace, interpretation: &'a Interpretation) -> Self {
        let given = problem.rules.iter().map(|rule| &rule.variables[..]);
        let vocabulary =
            Vocabulary::new(&problem.symbols, &Vec::from_iter(trace.rules.iter().zip(given)));
        let meanings = interpretation.symbols.iter().map(|meaning| (meaning.symbol, meaning));
        let defined = problem.rules.iter().filter_map(|rule| match rule.lhs.0[0] {
            Node::Symbol(f) => Some(f),
            Node::Variable(_) => None,
        });
        let (meanings, defined) = (meanings.collect(), defined.collect());
        Self { problem, vocabulary, meanings, defined, words: BTreeMap::new() }
    }

    /// A call of a function on variables, and its annotated value.
    pub fn cost_of(&mut self, function: SymbolId) -> (String, String) {
        let names = self.names(function);
        let value = self.meanings.get(&function).and_then(|meaning| meaning.annotated.as_ref());
        let bound = value.map_or("0".into(), |value| self.polynomial(value, &names));
        (self.applied(function, &names), bound)
    }

    /// The equations for the coordinates that have been read, and for those that they read.
    pub fn equations(mut self) -> Vec<String> {
        let (mut lines, mut done) = (Vec::new(), BTreeSet::new());
        while let Some(coordinate) = self.words.keys().copied().find(|j| !done.contains(j)) {
            done.insert(coordinate);
            for (constructor, data) in self.data(coordinate) {
                let names = self.names(constructor);
                let (term, value) =
                    (self.applied(constructor, &names), self.polynomial(data, &names));
                lines.push(format!("{}({term}) = {value}", self.words[&coordinate]));
            }
        }
        lines
    }

    /// The constructors whose value is not 0 at a coordinate.
    fn data(&self, coordinate: u32) -> Vec<(SymbolId, &'a Polynomial)> {
        let constructors = self.meanings.iter().filter(|(f, _)| !self.defined.contains(f));
        let data = constructors.filter_map(|(&f, m)| Some((f, m.data.get(coordinate as usize)?)));
        data.filter(|(_, data)| !data.0.is_empty()).collect()
    }

    /// A word that suggests what a coordinate measures. Its equations say it exactly.
    fn word(&mut self, coordinate: u32) -> String {
        if let Some(known) = self.words.get(&coordinate) {
            return known.clone();
        }
        let data = self.data(coordinate);
        let is_constant = |data: &Polynomial| data.0.iter().all(|part| part.factors.is_empty());
        let stem = match data[..] {
            [(only, value)] if is_constant(value) && value.to_string() == "1" => {
                format!("is_{}", show::name(&self.problem.symbols[only.index()]))
            }
            _ if data.iter().all(|(_, data)| is_constant(data)) => "tag".into(),
            _ if !self.is_additive(coordinate) => "measure".into(),
            _ if (0..coordinate).any(|earlier| self.is_additive(earlier)) => "length".into(),
            _ => "size".into(),
        };
        let word = unused(&stem, |word| self.words.values().any(|known| known == word));
        self.words.insert(coordinate, word.clone());
        word
    }

    /// Whether a coordinate counts constructors.
    fn is_additive(&self, coordinate: u32) -> bool {
        let parts = Vec::from_iter(self.data(coordinate).into_iter().flat_map(|(_, data)| &data.0));
        let adds = |part: &&Monomial| match part.factors[..] {
            [] => true,
            [x] => x.atom().is_none() && x.coordinate == coordinate,
            _ => false,
        };
        parts.iter().all(|part| adds(part) && part.coefficient.to_string() == "1")
            && parts.iter().any(|part| !part.factors.is_empty())
    }

    fn names(&self, symbol: SymbolId) -> Names<'a> {
        let atoms = self.meanings.get(&symbol).map_or(&[][..], |meaning| &meaning.atoms);
        Names { arguments: self.vocabulary.arguments(symbol).to_vec(), atoms }
    }

    fn applied(&self, symbol: SymbolId, names: &Names) -> String {
        let name = show::name(&self.problem.symbols[symbol.index()]);
        if names.arguments.is_empty() {
            name
        } else {
            format!("{name}({})", names.arguments.join(", "))
        }
    }

    /// The monomials with the most factors come first.
    fn polynomial(&mut self, polynomial: &Polynomial, names: &Names) -> String {
        let mut monomials = Vec::from_iter(&polynomial.0);
        monomials.sort_by_key(|monomial| std::cmp::Reverse(monomial.factors.len()));
        let parts = monomials.into_iter().map(|monomial| self.monomial(monomial, names));
        if polynomial.0.is_empty() { "0".into() } else { show::join(parts, " + ", LONGEST) }
    }

    fn monomial(&mut self, monomial: &Monomial, names: &Names) -> String {
        let mut parts = Vec::new();
        for power in monomial.factors.chunk_by(Factor::eq) {
            let exponent =
                if power.len() > 1 { format!("^{}", power.len()) } else { String::new() };
            parts.push(self.factor(power[0], names) + &exponent);
        }
        let coefficient = monomial.coefficient.to_string();
        if coefficient != "1" || parts.is_empty() {
            parts.insert(0, coefficient);
        }
        parts.join("*")
    }

    fn factor(&mut self, factor: Factor, names: &Names) -> String {
        let Some(atom) = factor.atom().map(|number| &names.atoms[number]) else {
            let argument = &names.arguments[factor.argument as usize];
            return format!("{}({argument})", self.word(factor.coordinate));
        };
        let (Atom::Excess(plus, minus) | Atom::Test(plus, minus)) = atom;
        let (first, second) = (self.polynomial(plus, names), self.polynomial(minus, names));
        match atom {
            Atom::Test(..) => format!("[{first} >= {second}]"),
            Atom::Excess(..) if minus.0.len() > 1 => format!("max(0, {first} - ({second}))"),
            Atom::Excess(..) => format!("max(0, {first} - {second})"),
        }
    }
}

/// The stem, or else the stem with the first number that is not taken.
fn unused(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut words = [stem.to_owned()].into_iter().chain((2..).map(|n| format!("{stem}{n}")));
    words.find(|word| !is_taken(word)).unwrap_or_default()
}
