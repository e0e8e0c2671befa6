//! The page of one proof: its claim, its tree, and each step in full.

use std::fmt::Write;

use surely_check::Trace;
use surely_schema::Certificate;

use super::answer::meaning;
use super::page::{Escaped, count, page, relative_url};
use super::picture::{picture, tone};
use crate::present::outline::{Section, outline};
use crate::present::paragraph::Paragraph;

/// Deeper subproblems are not nested further.
const DEEPEST_NESTING: usize = 8;

/// A longer list of formulas starts folded.
const MOST_OPEN_LINES: usize = 40;

/// In a proof with more steps or more formulas, only the step that sets the bound starts open.
const MOST_OPEN_STEPS: usize = 12;
const MOST_OPEN_FORMULAS: usize = 120;

/// Where a proof stands in an archive. The paths start at the folder of its page.
pub struct Surroundings<'a> {
    pub problem: &'a str,
    pub index: String,
    pub certificate: String,
}

/// The page for a certificate in the file `name`. The trace must be that of the certificate.
pub fn proof_page(
    certificate: &Certificate,
    trace: &Trace,
    name: Option<&str>,
    lines: Option<&[usize]>,
) -> String {
    let source = name.map(|name| format!(" in <bdi>{}</bdi>", Escaped(name)));
    let top = format!("<p class=\"kind\">The checked proof{}</p>", source.unwrap_or_default());
    whole(certificate, &outline(certificate, trace, lines), name, &top)
}

/// As [`proof_page`], with links to the rest of an archive.
pub fn archived_page(
    certificate: &Certificate,
    trace: &Trace,
    surroundings: &Surroundings,
    lines: Option<&[usize]>,
) -> String {
    let top = format!(
        "<p class=\"links\"><a href=\"{}\">All problems</a> <a href=\"{}\">Certificate</a></p>\n\
         <p class=\"kind\">The checked proof for <bdi>{}</bdi></p>",
        relative_url(&surroundings.index),
        relative_url(&surroundings.certificate),
        Escaped(surroundings.problem),
    );
    whole(certificate, &outline(certificate, trace, lines), Some(surroundings.problem), &top)
}

/// `top` is the HTML above the claim.
fn whole(certificate: &Certificate, sections: &[Section], name: Option<&str>, top: &str) -> String {
    let (claim, setting) = (&certificate.claim, certificate.setting_text());
    let setting = Escaped(&setting);
    let mut writer = Writer { folds: is_large(sections), ..Writer::default() };
    writer.sections(sections, 0);
    let Writer { tree, mut steps, written, decisive, .. } = writer;
    if written == 0 {
        steps += "<p>No rule has a cost.</p>\n";
    }
    let free = match certificate.problem.rules.iter().filter(|rule| rule.free).count() {
        0 => String::new(),
        free => format!(" The claim does not count the steps of {}.", count(free, "free rule")),
    };
    let decisive = decisive.map(|n| format!(" <a href=\"#step-{n}\">Step {n}</a> sets the bound."));
    let body = format!(
        "<header>\n{top}\n<h1>{claim}</h1>\n\
         <p>{}{free}{}</p>\n<p>Setting: {setting}</p>\n</header>\n\
         <div class=\"columns\">\n<nav>\n<h2>Proof tree</h2>\n<ul>\n{tree}</ul>\n</nav>\n\
         <main>\n{steps}</main>\n</div>\n",
        meaning(*claim),
        decisive.unwrap_or_default(),
    );
    let title = name.map_or(claim.to_string(), |name| format!("{name}: {claim}"));
    page(&title, include_str!("proof.css"), &body, None)
}

/// The steps at any depth.
fn all_steps(sections: &[Section]) -> Vec<&Section> {
    let (mut open, mut all) = (Vec::from_iter(sections), Vec::new());
    while let Some(section) = open.pop() {
        open.extend(section.parts.iter().flat_map(|part| &part.sections));
        all.push(section);
    }
    all
}

fn is_large(sections: &[Section]) -> bool {
    let steps = all_steps(sections);
    let paragraphs = steps.iter().flat_map(|step| &step.paragraphs);
    let formulas: usize = paragraphs.map(|paragraph| paragraph.lines.len()).sum();
    steps.len() > 1 && (steps.len() > MOST_OPEN_STEPS || formulas > MOST_OPEN_FORMULAS)
}

/// The start of an element that folds. Its id is inside, so that a link to it also unfolds it.
fn fold(class: &str, is_open: bool, summary: &str, id: &str) -> String {
    let open = if is_open { " open" } else { "" };
    format!("<details class=\"{class}\"{open}><summary>{summary}</summary><div id=\"{id}\">\n")
}

const END_OF_FOLD: &str = "</div></details>\n";

/// Writes the tree and the steps in one pass, so that they agree on the numbers.
#[derive(Default)]
struct Writer {
    /// Whether all but the step that sets the bound starts folded.
    folds: bool,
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
        let is_open = !self.folds || section.decisive;
        self.steps += &fold(class, is_open, &format!("<h2>{heading}</h2>"), &id);
        self.steps.extend(section.paragraphs.iter().map(|each| paragraph(each, &id)));
        self.steps += END_OF_FOLD;
        for (place, part) in section.parts.iter().enumerate() {
            let (title, tone, nests) = (Escaped(&part.title), tone(place), depth < DEEPEST_NESTING);
            _ = writeln!(
                self.tree,
                "<li class=\"part {tone}\"><a href=\"#{id}-{place}\">{title}</a><ul>"
            );
            let is_open = !self.folds || all_steps(&part.sections).iter().any(|step| step.decisive);
            let (class, part_id) = (format!("part {tone}"), format!("{id}-{place}"));
            self.steps += &fold(&class, is_open, &title.to_string(), &part_id);
            if nests {
                self.sections(&part.sections, depth + 1);
            }
            self.tree += "</ul></li>\n";
            self.steps += END_OF_FOLD;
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
