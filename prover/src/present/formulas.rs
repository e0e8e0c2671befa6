//! Interpretations as lines of text.

use surely_schema::{Polynomial, Symbol, SymbolId, proof::Interpretation, show};

use super::paragraph::{Paragraph, paragraph};

/// The paragraphs that define an interpretation.
pub fn interpretation(symbols: &[Symbol], interpretation: &Interpretation) -> Vec<Paragraph> {
    let dimension = interpretation.dimension;
    let vector = |entries: &mut dyn Iterator<Item = Option<&Polynomial>>| {
        let entries: Vec<String> =
            entries.map(|entry| entry.map_or("∞".into(), |p| polynomial(p, dimension))).collect();
        if dimension == 1 { entries.concat() } else { format!("({})", entries.join(", ")) }
    };
    let mut lines = Vec::new();
    for meaning in &interpretation.symbols {
        let (plain, annotated) =
            (applied(symbols, meaning.symbol, ""), applied(symbols, meaning.symbol, "#"));
        if !meaning.data.is_empty() {
            let stuck = if meaning.result.is_empty() { "" } else { "  if stuck" };
            lines.push(format!("{plain} = {}{stuck}", vector(&mut meaning.data.iter().map(Some))));
        }
        if !meaning.result.is_empty() {
            let kind = if meaning.sure { "" } else { "  in expectation" };
            lines.push(format!(
                "{plain} <= {}{kind}",
                vector(&mut meaning.result.iter().map(Option::as_ref))
            ));
        }
        lines.extend(
            meaning
                .annotated
                .iter()
                .map(|value| format!("{annotated} = {}", polynomial(value, dimension))),
        );
    }
    let coordinates = if dimension == 1 { "" } else { ", and xI.J is coordinate J of xI" };
    let mut all = vec![paragraph(
        format!("The interpretation (what is not listed is 0{coordinates}):"),
        lines,
    )];
    if !interpretation.shapes.is_empty() {
        let shapes = interpretation
            .shapes
            .iter()
            .map(|shape| format!("x0 = {}", vector(&mut shape.iter().map(Some))));
        all.push(paragraph("The value x0 of each normal form has one of these shapes:", shapes));
    }
    all
}

/// A symbol applied to variables, in brackets.
pub fn applied(symbols: &[Symbol], symbol: SymbolId, mark: &str) -> String {
    let symbol = &symbols[symbol.index()];
    bracketed(symbol, mark, 0..symbol.arity)
}

fn bracketed(symbol: &Symbol, mark: &str, variables: impl Iterator<Item = usize>) -> String {
    let name = show::name(symbol);
    if symbol.arity == 0 {
        return format!("[{name}{mark}]");
    }
    let arguments = show::join(variables.map(|x| format!("x{x}")), ", ", show::WIDTH);
    format!("[{name}{mark}({arguments})]")
}

fn polynomial(polynomial: &Polynomial, dimension: usize) -> String {
    let monomials = polynomial.0.iter().map(|monomial| {
        let coefficient = Some(monomial.coefficient.to_string())
            .filter(|c| c != "1" || monomial.factors.is_empty());
        let factors = monomial.factors.iter().map(|x| match dimension {
            1 => format!("x{}", x.argument),
            _ => format!("x{}.{}", x.argument, x.coordinate),
        });
        coefficient.into_iter().chain(factors).collect::<Vec<_>>().join("*")
    });
    if polynomial.0.is_empty() { "0".into() } else { monomials.collect::<Vec<_>>().join(" + ") }
}
