//! The formulas of a bound in numbers, as a page.

use super::page::{Escaped, page};
use crate::present::cost::Report;

const STYLE: &str =
    "pre { font-family: var(--mono); white-space: pre-wrap; overflow-wrap: anywhere; }";

pub fn cost_page(report: &Report) -> String {
    let text = report.text();
    let (answer, rest) = text.split_once('\n').unwrap_or_default();
    let lines = Vec::from_iter(rest.lines().map(|line| Escaped(line).to_string())).join("\n");
    let body = format!(
        "<header>\n<p class=\"kind\">The checked bound in numbers</p>\n<h1>{answer}</h1>\n</header>\n\
         <main>\n<pre>{lines}</pre>\n</main>\n"
    );
    page(answer, STYLE, &body, None)
}
