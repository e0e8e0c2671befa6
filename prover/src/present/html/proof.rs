//! The page of one proof: its claim, its tree, and each step in full.

use std::fmt::Write;

use surely_check::Trace;
use surely_schema::Certificate;

use super::answer::meaning;
use super::page::{Escaped, count, page};
use super::picture::{picture, tone};
use crate::present::outline::{Section, outline};
use crate::present::paragraph::Paragraph;

/// Deeper subproblems are not nested further.
const DEEPEST_NESTING: usize = 8;

/// A longer list of formulas starts folded.
const MOST_OPEN_LINES: usize = 40;

/// The page for a certificate in the file `name`. The trace must be that of the certificate.
pub fn proof_page(
    certificate: &Certificate,
    trace: &Trace,
    name: Option<&str>,
    lines: Option<&[usize]>,
) -> String {
    let (claim, setting) = (&certificate.claim, certificate.setting_text());
    let setting = Escaped(&setting);
    let mut writer = Writer::default();
    writer.sections(&outline(certificate, trace, lines), 0);
    let Writer { tree, mut steps, written, decisive } = writer;
    if written == 0 {
        steps += "<p>No rule has a cost.</p>\n";
    }
    let free = match certificate.problem.rules.iter().filter(|rule| rule.free).count() {
        0 => String::new(),
        free => format!(" The claim does not count the steps of {}.", count(free, "free rule")),
    };
    let decisive = decisive.map(|n| format!(" <a href=\"#step-{n}\">Step {n}</a> sets the bound."));
    let source = name.map(|name| format!(" in <bdi>{}</bdi>", Escaped(name)));
    let body = format!(
        "<header>\n<p class=\"kind\">The checked proof{}</p>\n<h1>{claim}</h1>\n\
         <p>{}{free}{}</p>\n<p>Setting: {setting}</p>\n</header>\n\
         <div class=\"columns\">\n<nav>\n<h2>Proof tree</h2>\n<ul>\n{tree}</ul>\n</nav>\n\
         <main>\n{steps}</main>\n</div>\n",
        source.unwrap_or_default(),
        meaning(*claim),
        decisive.unwrap_or_default(),
    );
    let title = name.map_or(claim.to_string(), |name| format!("{name}: {claim}"));
    page(&title, include_str!("proof.css"), &body, None)
}

/// Writes the tree and the steps in one pass, so that they agree on the numbers.
#[derive(Default)]
struct Writer {
    tree: String,
    steps: String,
    /// The number of the last step. The first is 1.
    written: usize,
    /// The number of the step that sets the bound.
    decisive: Option<usize>,
}

impl Writer {
    fn sections(&mut self, sections: &[Section], depth: usize) {
        sections.iter().for_each(|section| self.section(section, depth));
    }

    fn section(&mut self, section: &Section, depth: usize) {
        self.written += 1;
        let (number, id) = (self.written, format!("step-{}", self.written));
        let mut heading =
            format!("<span class=\"count\">{number}</span> {}", Escaped(&section.title));
        if let Some(bound) = section.bound {
            _ = write!(heading, " <span class=\"badge\">{bound}</span>");
        }
        if section.decisive {
            self.decisive = Some(number);
            heading += " <strong>sets the bound</strong>";
        }
        let class = if section.decisive { "step decisive" } else { "step" };
        _ = writeln!(self.tree, "<li class=\"{class}\"><a href=\"#{id}\">{heading}</a></li>");
        _ = writeln!(self.steps, "<section class=\"{class}\" id=\"{id}\">\n<h2>{heading}</h2>");
        self.steps.extend(section.paragraphs.iter().map(|each| paragraph(each, &id)));
        self.steps += "</section>\n";
        for (place, part) in section.parts.iter().enumerate() {
            let (title, tone, nests) = (Escaped(&part.title), tone(place), depth < DEEPEST_NESTING);
            _ = writeln!(
                self.tree,
                "<li class=\"part {tone}\"><a href=\"#{id}-{place}\">{title}</a><ul>"
            );
            _ = writeln!(
                self.steps,
                "<details class=\"part {tone}\" id=\"{id}-{place}\" open><summary>{title}</summary>"
            );
            if nests {
                self.sections(&part.sections, depth + 1);
            }
            self.tree += "</ul></li>\n";
            self.steps += "</details>\n";
            if !nests {
                self.sections(&part.sections, depth);
            }
        }
    }
}

/// `id` is that of the paragraph's step.
fn paragraph(Paragraph { text, lines, graph }: &Paragraph, id: &str) -> String {
    let picture = graph.as_ref().and_then(|graph| picture(graph, id));
    let mut html = format!("<p>{}</p>\n{}", Escaped(text), picture.as_deref().unwrap_or_default());
    if lines.is_empty() {
        return html;
    }
    let items: String = lines.iter().map(|line| formula(line)).collect();
    let list = format!("<ul class=\"formulas\">\n{items}</ul>\n");
    let summary = match (graph, picture) {
        (Some(_), Some(_)) => Some("As a list".into()),
        (Some(_), None) => {
            html += "<p class=\"note\">This graph is too large for a picture.</p>\n";
            None
        }
        (None, _) => (lines.len() > MOST_OPEN_LINES).then(|| count(lines.len(), "line")),
    };
    match summary {
        Some(summary) => format!("{html}<details><summary>{summary}</summary>\n{list}</details>\n"),
        None => html + &list,
    }
}

/// Sets off what a line is about from what it says, as in `3: f(x0) -> x0` or `ADP 3:  x0 > 0`.
fn formula(line: &str) -> String {
    let numbered = line.find(": ").filter(|&colon| line[..colon].parse::<usize>().is_ok());
    match numbered.or_else(|| line.rfind(":  ")).map(|colon| line.split_at(colon + 1)) {
        Some((subject, rest)) => {
            format!("<li><span>{}</span><span>{}</span></li>\n", Escaped(subject), Escaped(rest))
        }
        None => format!("<li><span>{}</span></li>\n", Escaped(line)),
    }
}
