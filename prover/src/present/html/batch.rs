//! The page of an archive: a summary, a cactus plot and a table.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use surely_schema::archive::{Entry, Index};
use surely_schema::{Answer, Bound, Upper};

use super::answer::{Strength, short, strength};
use super::cactus::{Curve, cactus};
use super::page::{Escaped, count, page, relative_url};

/// For each problem whose proof has a page, the path of that page below the archive.
pub type PageNames = BTreeMap<String, String>;

/// The page for an archive. Its links work from the archive's own folder.
pub fn batch_page(index: &Index, pages: &PageNames) -> String {
    let entries = &index.entries;
    let mut tally: BTreeMap<Outcome, usize> = BTreeMap::new();
    entries.iter().for_each(|entry| *tally.entry(Outcome::of(entry)).or_default() += 1);
    let settings: BTreeSet<String> =
        entries.iter().filter_map(|entry| Some(entry.setting?.to_string())).collect();
    let proved = entries.iter().filter(|entry| is_proved(entry)).count();
    let title = format!("{proved} of {} proved", count(entries.len(), "problem"));
    let total = entries.iter().map(|entry| entry.milliseconds).fold(0, u64::saturating_add);
    let setting = match settings.first() {
        Some(only) if settings.len() == 1 => format!("Setting: {only}. "),
        _ => String::new(),
    };
    let limited = match entries.iter().filter(|entry| !entry.entries.is_empty()).count() {
        0 => String::new(),
        limited => format!(
            "In {}, runs start only from the entries beside the answer. ",
            count(limited, "problem")
        ),
    };
    let tight = match entries.iter().filter(|entry| entry.answer.is_tight()).count() {
        0 => String::new(),
        tight => format!(" Θ marks {}.", count(tight, "tight bound")),
    };
    let gap = index.gap().map(|gap| format!("<p class=\"gap\">Incomplete: {gap}.</p>\n"));
    let body = format!(
        "<header>\n<p class=\"kind\">Surely archive</p>\n<h1>{title}</h1>\n\
         <p>{setting}{limited}The times add up to {} s.{tight}</p>\n{}</header>\n\
         <main>\n<div class=\"overview\">\n\
         <section>\n<h2>Answers</h2>\n{}</section>\n\
         <section>\n<h2>Proofs by time</h2>\n{}</section>\n</div>\n\
         <section>\n<h2>Problems</h2>\n{}</section>\n</main>\n",
        seconds(total),
        gap.unwrap_or_default(),
        summary(&tally),
        cactus(&curves(entries)),
        table(entries, pages, &tally, settings.len() > 1),
    );
    page(&title, include_str!("batch.css"), &body, Some(include_str!("sort.js")))
}

/// How a problem ended. The strongest answer is the smallest, and an error the largest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Outcome {
    failed: bool,
    strength: Strength,
    label: String,
    /// The CSS class that gives the colour.
    class: &'static str,
}

impl Outcome {
    fn of(entry: &Entry) -> Self {
        let answer = entry.answer;
        let failed = entry.error.is_some() && !is_proved(entry);
        let class = match (answer.lower, answer.upper) {
            _ if failed => "failed",
            _ if answer.is_tight() => "tight",
            _ if answer.is_only_lower_bound() => "lower",
            _ if is_polynomial(entry) => "polynomial",
            (_, Some(_)) => "proved",
            (Some(_), None) => "disproved",
            (None, None) => "open",
        };
        let label = if failed { "error".into() } else { short(answer) };
        Self { failed, strength: strength(answer), label, class }
    }
}

fn is_proved(entry: &Entry) -> bool {
    entry.answer != Answer::default()
}

fn is_polynomial(entry: &Entry) -> bool {
    matches!(entry.answer.upper, Some(Upper::Bound(Bound::Polynomial(_))))
}

fn seconds(milliseconds: u64) -> String {
    format!("{}.{:03}", milliseconds / 1000, milliseconds % 1000)
}

fn summary(tally: &BTreeMap<Outcome, usize>) -> String {
    let most = tally.values().copied().max().unwrap_or(1);
    let mut html = String::from("<table id=\"summary\">\n");
    for (Outcome { label, class, .. }, number) in tally {
        _ = writeln!(
            html,
            "<tr class=\"{class}\"><th scope=\"row\">{label}</th><td class=\"number\">{number}</td>\
             <td><div class=\"bar\" style=\"width:{}%\"></div></td></tr>",
            (100 * number).div_ceil(most)
        );
    }
    html + "</table>\n"
}

/// All proofs, and the polynomial bounds among them where that is another curve.
fn curves(entries: &[Entry]) -> Vec<Curve<'_>> {
    let curve = |name, class, belongs: fn(&Entry) -> bool| {
        let entries = entries.iter().filter(|entry| belongs(entry));
        let mut points: Vec<_> = entries.map(|e| (e.milliseconds, e.problem.as_str())).collect();
        points.sort_unstable();
        Curve { name, class, points }
    };
    let mut curves = vec![
        curve("all proofs", "proved", is_proved),
        curve("polynomial bounds", "polynomial", is_polynomial),
    ];
    curves.dedup_by_key(|curve| curve.points.len());
    curves.retain(|curve| !curve.points.is_empty());
    curves
}

/// An answer about some entries is weaker than the same answer without, so they stand beside it.
fn entry_points(row: &Entry) -> String {
    if row.entries.is_empty() {
        return String::new();
    }
    let names = row.entries.iter().map(|name| format!("<bdi>{}</bdi>", Escaped(name)));
    format!(" <span class=\"entries\">from {}</span>", Vec::from_iter(names).join(" and "))
}

/// A cell with `data-key` sorts by that number, and any other by its text.
fn table(
    entries: &[Entry],
    pages: &PageNames,
    tally: &BTreeMap<Outcome, usize>,
    with_settings: bool,
) -> String {
    let heading = |attributes: &str, name: &str| {
        format!("<th scope=\"col\"{attributes}><button type=\"button\">{name}</button></th>")
    };
    let mut html = format!(
        "<div class=\"scroll\"><table id=\"problems\">\n<thead><tr>{}{}{}{}{}</tr></thead>\n<tbody>\n",
        heading(" aria-sort=\"ascending\"", "Problem"),
        heading("", "Answer"),
        heading(" class=\"number\"", "Seconds"),
        if with_settings { heading("", "Setting") } else { String::new() },
        heading("", "Details"),
    );
    for (place, entry) in entries.iter().enumerate() {
        let outcome = Outcome::of(entry);
        let page = pages.get(&entry.problem).map(|page| relative_url(page));
        let name = match &page {
            Some(url) => format!("<a href=\"{url}\">{}</a>", Escaped(&entry.problem)),
            None => Escaped(&entry.problem).to_string(),
        };
        _ = write!(
            html,
            "<tr><td class=\"name\" data-key=\"{place}\">{name}</td>\
             <td data-key=\"{}\"><span class=\"badge {}\" title=\"{}\">{}</span>{}</td>\
             <td class=\"number\" data-key=\"{}\">{}</td>",
            tally.range(..&outcome).count(),
            outcome.class,
            entry.answer,
            outcome.label,
            entry_points(entry),
            entry.milliseconds,
            seconds(entry.milliseconds),
        );
        if with_settings {
            let setting = entry.setting.map(|s| format!("{}, {}, {}", s.strategy, s.start, s.goal));
            _ = write!(html, "<td class=\"setting\">{}</td>", setting.unwrap_or_default());
        }
        html += "<td class=\"details\">";
        if let Some(url) = &page {
            _ = write!(html, "<a href=\"{url}\">proof</a> ");
        }
        if let Some(path) = &entry.certificate {
            _ = write!(html, "<a href=\"{}\">certificate</a>", relative_url(path));
        }
        if entry.timed_out {
            html += " <span class=\"timeout\">timed out</span>";
        }
        if let Some(error) = &entry.error {
            _ = write!(html, "<div class=\"cause\">{}</div>", Escaped(error));
        }
        html += "</td></tr>\n";
    }
    html + "</tbody>\n</table></div>\n"
}
