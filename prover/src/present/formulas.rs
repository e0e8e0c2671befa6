//! Interpretations as lines of text.

use surely_schema::proof::{Atom, Interpretation, Joint, Meaning};
use surely_schema::{Polynomial, Symbol, SymbolId, show};

use super::names::Vocabulary;
use super::paragraph::{Paragraph, paragraph};
use super::polynomials::Notation;

/// The paragraphs that define an interpretation.
pub fn interpretation(names: &Vocabulary, interpretation: &Interpretation) -> Vec<Paragraph> {
    let Interpretation { dimension, shapes, joints, symbols: meanings, .. } = interpretation;
    let lines = meanings.iter().flat_map(|meaning| meaning_lines(names, meaning, *dimension));
    let coordinates = if *dimension == 1 { "" } else { ", and .J selects coordinate J" };
    let heading = format!("The interpretation (what is not listed is 0{coordinates}):");
    let mut all = vec![paragraph(heading, lines)];
    if !joints.is_empty() {
        let lines = joints.iter().flat_map(|joint| joint_lines(names, joint, *dimension));
        all.push(paragraph("Joint bounds, for every outcome of both calls:", lines));
    }
    if !shapes.is_empty() {
        let value = names.distinct(["v"]);
        let shapes = shapes.iter().map(|shape| Statement::new(&value[0], "=", shape));
        let lines = lines_of(&Vec::from_iter(shapes), &value, &[], *dimension);
        let heading =
            format!("The value {} of each normal form has one of these shapes:", value[0]);
        all.push(paragraph(heading, lines));
    }
    all
}

/// A line that relates a value to a polynomial, or to a vector of them.
struct Statement<'a> {
    subject: String,
    relation: &'static str,
    /// An entry that is absent is no bound.
    entries: Vec<Option<&'a Polynomial>>,
    remark: &'static str,
}

const IF_STUCK: &str = "  if stuck";
const IN_EXPECTATION: &str = "  in expectation";

impl<'a> Statement<'a> {
    fn new(
        subject: &str,
        relation: &'static str,
        entries: impl IntoIterator<Item = &'a Polynomial>,
    ) -> Self {
        let entries = entries.into_iter().map(Some).collect();
        Self { subject: subject.into(), relation, entries, remark: "" }
    }

    fn line(&self, notation: &Notation) -> String {
        let Self { subject, relation, entries, remark } = self;
        let entry = |entry: &Option<_>| entry.map_or("∞".into(), |p| notation.polynomial(p));
        let listed = Vec::from_iter(entries.iter().map(entry)).join(", ");
        let value = if entries.len() == 1 { listed } else { format!("({listed})") };
        format!("{subject} {relation} {value}{remark}")
    }
}

/// Statements that share their atoms, followed by the atoms that have a name.
fn lines_of(
    statements: &[Statement],
    variables: &[String],
    atoms: &[Atom],
    dimension: usize,
) -> Vec<String> {
    let shown = statements.iter().flat_map(|statement| &statement.entries).flatten().copied();
    let notation = Notation::new(dimension, variables.into(), atoms, shown);
    let lines = statements.iter().map(|statement| statement.line(&notation));
    lines.chain(notation.definitions()).collect()
}

fn meaning_lines(names: &Vocabulary, meaning: &Meaning, dimension: usize) -> Vec<String> {
    let subject = applied(names, meaning.symbol, "");
    let is_graded = !meaning.sure_at.is_empty() || !meaning.least_at.is_empty();
    let mut statements = if !is_graded {
        as_vectors(&subject, meaning)
    } else if (0..dimension).all(|coordinate| is_exact(meaning, coordinate)) {
        vec![Statement::new(&subject, "=", meaning.result.iter().flatten())]
    } else {
        let at = |j| at_coordinate(&(subject.clone() + &suffix(j, dimension)), meaning, j);
        (0..dimension).flat_map(at).collect()
    };
    if let Some(value) = &meaning.annotated {
        statements.push(Statement::new(&applied(names, meaning.symbol, "#"), "=", [value]));
    }
    lines_of(&statements, names.arguments(meaning.symbol), &meaning.atoms, dimension)
}

/// The data and the result of a meaning that treats all coordinates alike.
fn as_vectors<'a>(subject: &str, meaning: &'a Meaning) -> Vec<Statement<'a>> {
    let mut statements = Vec::new();
    if !meaning.data.is_empty() {
        let remark = if meaning.result.is_empty() { "" } else { IF_STUCK };
        statements.push(Statement { remark, ..Statement::new(subject, "=", &meaning.data) });
    }
    if !meaning.result.is_empty() {
        statements.push(Statement {
            subject: subject.into(),
            relation: "<=",
            entries: meaning.result.iter().map(Option::as_ref).collect(),
            remark: if meaning.sure { "" } else { IN_EXPECTATION },
        });
    }
    statements
}

/// What is known of one coordinate of a call.
fn at_coordinate<'a>(subject: &str, meaning: &'a Meaning, coordinate: usize) -> Vec<Statement<'a>> {
    let result = meaning.result.get(coordinate).and_then(Option::as_ref);
    if is_exact(meaning, coordinate) {
        return vec![Statement::new(subject, "=", result)];
    }
    let mut statements = Vec::new();
    if let Some(data) = meaning.data.get(coordinate).filter(|data| !data.0.is_empty()) {
        statements.push(if meaning.least_at.contains(&coordinate) {
            Statement::new(subject, ">=", [data])
        } else {
            Statement { remark: IF_STUCK, ..Statement::new(subject, "=", [data]) }
        });
    }
    if let Some(result) = result {
        let remark = if is_sure(meaning, coordinate) { "" } else { IN_EXPECTATION };
        statements.push(Statement { remark, ..Statement::new(subject, "<=", [result]) });
    }
    statements
}

fn is_sure(meaning: &Meaning, coordinate: usize) -> bool {
    meaning.sure || meaning.sure_at.contains(&coordinate)
}

/// Whether every outcome has the same polynomial as its lower and its upper bound.
fn is_exact(meaning: &Meaning, coordinate: usize) -> bool {
    let Some(Some(result)) = meaning.result.get(coordinate) else { return false };
    let zero = Polynomial::default();
    let data = meaning.data.get(coordinate).unwrap_or(&zero);
    is_sure(meaning, coordinate)
        && meaning.least_at.contains(&coordinate)
        && in_order(data) == in_order(result)
}

fn in_order(polynomial: &Polynomial) -> Polynomial {
    let mut monomials = polynomial.0.clone();
    for monomial in &mut monomials {
        monomial.factors.sort();
    }
    monomials.sort_by(|a, b| a.factors.cmp(&b.factors));
    Polynomial(monomials)
}

fn joint_lines(names: &Vocabulary, joint: &Joint, dimension: usize) -> Vec<String> {
    let [first, second] = joint.symbols.map(|symbol| &names.symbols[symbol.index()]);
    let numbers = shared_variables([first.arity, second.arity], &joint.shared);
    let mut wishes = Vec::new();
    for (&number, name) in
        numbers.iter().zip(joint.symbols.iter().flat_map(|&f| names.arguments(f)))
    {
        if number == wishes.len() {
            wishes.push(name.as_str());
        }
    }
    let distinct = names.distinct(wishes);
    let variables = Vec::from_iter(numbers.iter().map(|&number| distinct[number].clone()));
    let (of_first, of_second) = variables.split_at(first.arity);
    let coordinate = suffix(joint.coordinate as usize, dimension);
    let calls = [(first, of_first), (second, of_second)]
        .map(|(symbol, own)| bracketed(symbol, "", own) + &coordinate);
    let statement = Statement::new(&calls.join(" + "), "<=", [&joint.bound]);
    let notation = Notation::new(dimension, variables, &joint.atoms, [&joint.bound]);
    std::iter::once(statement.line(&notation)).chain(notation.definitions()).collect()
}

/// A variable for each argument of two calls, numbered from left to right. Shared arguments have
/// the same.
fn shared_variables(arities: [usize; 2], shared: &[[usize; 2]]) -> Vec<usize> {
    let mut variables = Vec::from_iter(0..arities[0] + arities[1]);
    for &[in_first, in_second] in shared {
        let (a, b) = (variables[in_first], variables[arities[0] + in_second]);
        if a == b {
            continue;
        }
        let (kept, dropped) = (a.min(b), a.max(b));
        for variable in &mut variables {
            if *variable == dropped {
                *variable = kept;
            } else if *variable > dropped {
                *variable -= 1;
            }
        }
    }
    variables
}

/// What selects a coordinate of a value.
fn suffix(coordinate: usize, dimension: usize) -> String {
    if dimension == 1 { String::new() } else { format!(".{coordinate}") }
}

/// A symbol applied to variables, in brackets.
pub fn applied(names: &Vocabulary, symbol: SymbolId, mark: &str) -> String {
    bracketed(&names.symbols[symbol.index()], mark, names.arguments(symbol))
}

fn bracketed(symbol: &Symbol, mark: &str, variables: &[String]) -> String {
    let name = show::name(symbol);
    if symbol.arity == 0 {
        return format!("[{name}{mark}]");
    }
    let arguments = show::join(variables.iter().cloned(), ", ", show::WIDTH);
    format!("[{name}{mark}({arguments})]")
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    /// The lines of an interpretation of `low` and `high`, which have two arguments each.
    fn lines(given: Value) -> Vec<String> {
        let symbols = ["low", "high"].map(|name| Symbol { name: name.into(), arity: 2 });
        let names = Vocabulary::new(&symbols, &[]);
        let paragraphs = interpretation(&names, &serde_json::from_value(given).unwrap());
        paragraphs.into_iter().flat_map(|paragraph| paragraph.lines).collect()
    }

    fn lines_of_low(dimension: usize, mut meaning: Value) -> Vec<String> {
        meaning["symbol"] = json!(0);
        lines(json!({ "dimension": dimension, "symbols": [meaning] }))
    }

    #[test]
    fn a_value_is_exact_only_if_it_is_sure_and_least_and_both_bounds_agree() {
        let (exact, least) = ("[low(x0, x1)] = x1 + x0", "[low(x0, x1)] >= x0 + x1");
        let (stuck, most) = ("[low(x0, x1)] = x0 + x1  if stuck", "[low(x0, x1)] <= x1 + x0");
        let mean = "[low(x0, x1)] <= x1 + x0  in expectation";
        for (field, value, expected) in [
            ("sure", json!(true), &[exact][..]),
            ("sure", json!(false), &[least, mean]),
            ("least_at", json!([]), &[stuck, most]),
            ("result", json!(["2*x0.0"]), &[least, "[low(x0, x1)] <= 2*x0"]),
            ("result", json!([]), &[least]),
        ] {
            let mut meaning = json!({
                "data": ["1*x0.0 + 1*x1.0"], "result": ["1*x1.0 + 1*x0.0"],
                "sure": true, "least_at": [0],
            });
            meaning[field] = value;
            assert_eq!(lines_of_low(1, meaning), expected);
        }
    }

    #[test]
    fn coordinates_of_different_kinds_have_lines_of_their_own() {
        let meaning = json!({
            "data": ["1*x0.0", "0", "1", "0"], "result": ["1*x0.0", "1/2", "2", null],
            "sure_at": [0, 2], "least_at": [0],
        });
        let expected = [
            "[low(x0, x1)].0 = x0.0",
            "[low(x0, x1)].1 <= 1/2  in expectation",
            "[low(x0, x1)].2 = 1  if stuck",
            "[low(x0, x1)].2 <= 2",
        ];
        assert_eq!(lines_of_low(4, meaning), expected);
    }

    #[test]
    fn short_atoms_stand_in_place() {
        let meaning = json!({
            "atoms": [{ "excess": ["1*x1.0", "1*x0.0 + 1"] }, { "test": ["1*a0", "2"] }],
            "annotated": "2*a0 + 1*a1",
        });
        let expected = "[low#(x0, x1)] = 2*max(0, x1 - (x0 + 1)) + [max(0, x1 - (x0 + 1)) >= 2]";
        assert_eq!(lines_of_low(1, meaning), [expected]);
    }

    #[test]
    fn a_frequent_atom_has_a_name() {
        let meaning = json!({
            "atoms": [{ "excess": ["1*x1.0", "1*x0.0"] }],
            "annotated": "1*a0*a0 + 1*x0.0*a0 + 1*a0",
        });
        let expected = ["[low#(x0, x1)] = a0*a0 + x0*a0 + a0", "  where a0 = max(0, x1 - x0)"];
        assert_eq!(lines_of_low(1, meaning), expected);
    }

    #[test]
    fn nested_atoms_do_not_multiply_the_text() {
        let mut atoms = vec![json!({ "test": ["1*x1.0", "1*x0.0"] })];
        atoms.extend((0..99).map(|n| json!({ "excess": [format!("2*a{n}"), format!("1*a{n}")] })));
        let lines = lines_of_low(1, json!({ "atoms": atoms, "annotated": "1*a99" }));
        assert!(lines.iter().all(|line| line.len() < 120), "{lines:#?}");
    }

    #[test]
    fn the_shared_arguments_of_a_joint_bound_are_one_variable() {
        let joint = |dimension: usize, shared: Value, bound: &str| {
            let joint =
                json!({ "symbols": [0, 1], "shared": shared, "coordinate": 0, "bound": bound });
            lines(json!({ "dimension": dimension, "symbols": [], "joints": [joint] })).concat()
        };
        let both = joint(1, json!([[0, 0], [1, 1]]), "1*x3.0");
        assert_eq!(both, "[low(x0, x1)] + [high(x0, x1)] <= x1");
        let crossed = joint(2, json!([[1, 0]]), "1*x2.1 + 1*x3.0");
        assert_eq!(crossed, "[low(x0, x1)].0 + [high(x1, x1')].0 <= x1.1 + x1'.0");
    }
}
