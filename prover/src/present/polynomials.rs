//! Polynomials and their atoms as text.

use surely_schema::proof::Atom;
use surely_schema::{Factor, Monomial, Polynomial};

/// An atom is written in place, unless it has more bytes or more uses than this.
const LONGEST_IN_PLACE: usize = 40;
const MOST_USES_IN_PLACE: usize = 3;

/// How the factors of one meaning or one joint bound are written.
pub struct Notation {
    dimension: usize,
    /// The name of each argument.
    variables: Vec<String>,
    /// The text or the name of each atom.
    atoms: Vec<String>,
    definitions: Vec<String>,
}

impl Notation {
    /// The notation for the polynomials `shown`. An atom may use only those before it.
    pub fn new<'a>(
        dimension: usize,
        variables: Vec<String>,
        atoms: &'a [Atom],
        shown: impl IntoIterator<Item = &'a Polynomial>,
    ) -> Self {
        let mut unused = 0..;
        let mut notation = Self { dimension, variables, atoms: vec![], definitions: vec![] };
        for (atom, uses) in atoms.iter().zip(uses(atoms, shown)) {
            let text = notation.atom(atom);
            let is_unwieldy = text.len() > LONGEST_IN_PLACE || uses > MOST_USES_IN_PLACE;
            if uses == 0 {
                notation.atoms.push(String::new());
            } else if is_unwieldy {
                let mut names = unused.by_ref().map(|number| format!("a{number}"));
                let name =
                    names.find(|name| !notation.variables.contains(name)).unwrap_or_default();
                notation.definitions.push(format!("  where {name} = {text}"));
                notation.atoms.push(name);
            } else {
                notation.atoms.push(text);
            }
        }
        notation
    }

    /// A line for each atom that has a name.
    pub fn definitions(&self) -> impl Iterator<Item = String> {
        self.definitions.iter().cloned()
    }

    pub fn polynomial(&self, polynomial: &Polynomial) -> String {
        let monomials = Vec::from_iter(polynomial.0.iter().map(|monomial| self.monomial(monomial)));
        if monomials.is_empty() { "0".into() } else { monomials.join(" + ") }
    }

    fn monomial(&self, monomial: &Monomial) -> String {
        let mut parts = Vec::from_iter(monomial.factors.iter().map(|&factor| self.factor(factor)));
        let coefficient = monomial.coefficient.to_string();
        if coefficient != "1" || parts.is_empty() {
            parts.insert(0, coefficient);
        }
        parts.join("*")
    }

    fn factor(&self, factor: Factor) -> String {
        if let Some(atom) = factor.atom() {
            return self.atoms[atom].clone();
        }
        let variable = &self.variables[factor.argument as usize];
        match self.dimension {
            1 => variable.clone(),
            _ => format!("{variable}.{}", factor.coordinate),
        }
    }

    fn atom(&self, atom: &Atom) -> String {
        let [plus, minus] = sides(atom).map(|side| self.polynomial(side));
        match atom {
            Atom::Test(..) => format!("[{plus} >= {minus}]"),
            Atom::Excess(_, sum) if sum.0.len() > 1 => format!("max(0, {plus} - ({minus}))"),
            Atom::Excess(..) => format!("max(0, {plus} - {minus})"),
        }
    }
}

fn sides(atom: &Atom) -> [&Polynomial; 2] {
    let (Atom::Excess(plus, minus) | Atom::Test(plus, minus)) = atom;
    [plus, minus]
}

/// How often each atom occurs in the polynomials `shown`, and in the atoms that those need.
fn uses<'a>(atoms: &'a [Atom], shown: impl IntoIterator<Item = &'a Polynomial>) -> Vec<usize> {
    let (mut uses, mut open) = (vec![0; atoms.len()], Vec::from_iter(shown));
    while let Some(polynomial) = open.pop() {
        let factors = polynomial.0.iter().flat_map(|monomial| &monomial.factors);
        for atom in factors.filter_map(|factor| factor.atom()) {
            uses[atom] += 1;
            if uses[atom] == 1 {
                open.extend(sides(&atoms[atom]));
            }
        }
    }
    uses
}
