//! A proof as indented text.

use std::fmt::Write;

use surely_check::Trace;
use surely_schema::Certificate;

use super::outline::{Section, outline};

/// Deeper subproblems are not indented further.
const DEEPEST_INDENT: usize = 8;

/// The answer line, the setting, and the proof. The trace must be that of the certificate, and
/// `lines` has the source line of each of its rules.
pub fn text(certificate: &Certificate, trace: &Trace, lines: Option<&[usize]>) -> String {
    let mut text = format!("{}\nSetting: {}\n", certificate.claim, certificate.setting_text());
    let sections = outline(certificate, trace, lines);
    if sections.is_empty() {
        text += "\nNo rule has a cost.\n";
    }
    write_sections(&mut text, &sections, 0);
    text
}

fn write_sections(text: &mut String, sections: &[Section], depth: usize) {
    let indent = "    ".repeat(depth.min(DEEPEST_INDENT));
    for section in sections {
        let bound = section.bound.map(|bound| format!(": {bound}")).unwrap_or_default();
        let mark = if section.decisive { "  <- sets the bound" } else { "" };
        _ = writeln!(text, "\n{indent}{}{bound}{mark}", section.title);
        for paragraph in &section.paragraphs {
            _ = writeln!(text, "{indent}  {}", paragraph.text);
            paragraph.lines.iter().for_each(|line| _ = writeln!(text, "{indent}    {line}"));
        }
        for part in &section.parts {
            _ = writeln!(text, "\n{indent}  {}", part.title);
            write_sections(text, &part.sections, depth + 1);
        }
    }
}
