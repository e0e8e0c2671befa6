//! A page with the measured cost against a size, beside the certified bound.
//!
//! Places in the picture are percentages, so that it fills any screen and its labels keep their size.

use std::fmt::Write;

use num_traits::ToPrimitive;

use super::page::{Escaped, page};
use crate::present::run::{Experiment, Point, rounded_up};

/// An error bar reaches this many standard errors to each side.
const ERRORS: f64 = 2.0;
/// As many labels as fit across a phone.
const MOST_TICKS: f64 = 5.0;

pub fn plot_page(experiment: &Experiment) -> String {
    let title = format!("The cost of {}", experiment.clipped_term());
    let name = experiment.path.file_name().unwrap_or_default().to_string_lossy();
    let mut body = format!(
        "<header>\n<p class=\"kind\">Simulation of {}</p>\n<h1>{}</h1>\n",
        Escaped(&name),
        Escaped(&title)
    );
    for line in experiment.conditions() {
        _ = writeln!(body, "<p>{}</p>", Escaped(&line));
    }
    _ = write!(body, "</header>\n<main>\n<section>\n{}", figure(experiment));
    for note in experiment.notes() {
        _ = writeln!(body, "<p class=\"note\">{}</p>", Escaped(&note));
    }
    _ = write!(body, "</section>\n{}</main>\n", table(&experiment.table()));
    page(&title, include_str!("plot.css"), &body, None)
}

/// An axis from 0 to a whole number of ticks.
struct Axis {
    step: f64,
    ticks: u32,
}

impl Axis {
    /// Its step is the least of 1, 2, 5, 10, 20, … that reaches every value.
    fn covering(values: impl Iterator<Item = f64>) -> Self {
        let most = values.fold(1.0, f64::max);
        let mut decade = 1.0;
        loop {
            for step in [decade, 2.0 * decade, 5.0 * decade] {
                if most / step <= MOST_TICKS {
                    return Self { step, ticks: (most / step).ceil() as u32 };
                }
            }
            decade *= 10.0;
        }
    }

    fn percent(&self, value: f64) -> f64 {
        100.0 * (value / self.step / f64::from(self.ticks))
    }

    fn values(&self) -> impl Iterator<Item = f64> {
        (0..=self.ticks).map(|tick| self.step * f64::from(tick))
    }
}

/// A short label for a round number.
fn label(value: f64) -> String {
    match value {
        ..1e4 => format!("{value}"),
        ..1e6 => format!("{}k", value / 1e3),
        ..1e9 => format!("{}M", value / 1e6),
        _ => format!("{value:.1e}"),
    }
}

/// The edges of the plotting area are those of the `svg` element, and labels overflow it.
struct Plot {
    sizes: Axis,
    costs: Axis,
    svg: String,
}

impl Plot {
    fn x(&self, size: f64) -> String {
        format!("{:.2}%", self.sizes.percent(size))
    }

    fn y(&self, cost: f64) -> String {
        format!("{:.2}%", 100.0 - self.costs.percent(cost))
    }

    fn line(&mut self, class: &str, from: (f64, f64), to: (f64, f64)) {
        let (x1, y1, x2, y2) = (self.x(from.0), self.y(from.1), self.x(to.0), self.y(to.1));
        _ = writeln!(
            self.svg,
            r#"<line class="{class}" x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>"#
        );
    }

    fn dot(&mut self, class: &str, (size, cost): (f64, f64), hint: &str) {
        let (x, y, hint) = (self.x(size), self.y(cost), Escaped(hint));
        _ = writeln!(
            self.svg,
            r#"<circle class="{class}" cx="{x}" cy="{y}" r="3"><title>{hint}</title></circle>"#
        );
    }

    fn grid(&mut self) {
        for cost in self.costs.values() {
            let (y, label) = (self.y(cost), label(cost));
            _ = writeln!(
                self.svg,
                "<line class=\"grid\" x2=\"100%\" y1=\"{y}\" y2=\"{y}\"/>\
                 <text y=\"{y}\" dx=\"-10\" dy=\"4\" text-anchor=\"end\">{label}</text>"
            );
        }
        for size in self.sizes.values() {
            let (x, label) = (self.x(size), label(size));
            _ = writeln!(
                self.svg,
                "<line class=\"grid\" x1=\"{x}\" x2=\"{x}\" y2=\"100%\"/>\
                 <text x=\"{x}\" y=\"100%\" dy=\"20\">{label}</text>"
            );
        }
    }

    /// Joins neighbours that both have a cost.
    fn curve(&mut self, class: &str, points: &[Point], cost: impl Fn(&Point) -> Option<f64>) {
        for (left, right) in points.iter().zip(&points[1..]) {
            if let Some((from, to)) = cost(left).zip(cost(right)) {
                self.line(class, (size(left), from), (size(right), to));
            }
        }
    }

    fn marks(&mut self, point: &Point, parameter: &str) {
        let (size, measurement) = (size(point), &point.measurement);
        let at = format!("{parameter} = {size}");
        if let Some((exact, cost)) = point.bound.as_ref().zip(bound(point)) {
            self.dot("bound", (size, cost), &format!("{at}: at most {}", rounded_up(exact)));
        }
        if let Some((mean, error)) = mean(point) {
            let (low, high) = ((mean - ERRORS * error).max(0.0), mean + ERRORS * error);
            self.line("measured error", (size, low), (size, high));
            self.dot("measured", (size, mean), &format!("{at}: {mean} ± {error}"));
        }
        if measurement.unfinished() > 0 {
            let top = self.costs.values().last().unwrap_or_default();
            let hint =
                format!("{at}: {} of {} unfinished", measurement.unfinished(), measurement.runs);
            self.line("unfinished", (size, 0.0), (size, top));
            self.dot("unfinished", (size, top), &hint);
        }
    }
}

fn size(point: &Point) -> f64 {
    point.size.unwrap_or_default() as f64
}

/// Greater costs are only in the table: their axis would end beyond a double.
const MOST_COST: f64 = 1e300;

fn bound(point: &Point) -> Option<f64> {
    point.bound.as_ref()?.0.to_f64().filter(|bound| *bound < MOST_COST)
}

fn mean(point: &Point) -> Option<(f64, f64)> {
    point.measurement.mean()?.as_floats().filter(|(mean, _)| *mean < MOST_COST)
}

fn figure(experiment: &Experiment) -> String {
    let (points, parameter) = (&experiment.points, experiment.parameter.unwrap_or_default());
    let highest = points.iter().filter_map(mean).map(|(mean, error)| mean + ERRORS * error);
    let costs = Axis::covering(highest.chain(points.iter().filter_map(bound)));
    let mut plot =
        Plot { sizes: Axis::covering(points.iter().map(size)), costs, svg: String::new() };
    plot.grid();
    plot.curve("bound", points, bound);
    plot.curve("measured", points, |point| Some(mean(point)?.0));
    for point in points {
        plot.marks(point, parameter);
    }
    let mut legend = String::from("<li class=\"measured\">measured mean ± 2 standard errors</li>");
    if points.iter().any(|point| point.bound.is_some()) {
        legend += "<li class=\"bound\">certified bound</li>";
    }
    if points.iter().any(|point| point.measurement.unfinished() > 0) {
        legend += "<li class=\"unfinished\">unfinished runs, so no mean</li>";
    }
    format!(
        "<div class=\"plot\">\n<svg role=\"img\" aria-label=\"The cost against {parameter}\">\n{}\
         <text y=\"-16\" text-anchor=\"start\">expected cost</text>\
         <text x=\"50%\" y=\"100%\" dy=\"40\">{parameter}</text>\n\
         </svg>\n</div>\n<ul class=\"legend\">{legend}</ul>\n",
        plot.svg,
        parameter = Escaped(parameter),
    )
}

/// The first row has the headings.
fn table(rows: &[Vec<String>]) -> String {
    let mut html = String::from("<div class=\"scroll\"><table>\n");
    for (place, row) in rows.iter().enumerate() {
        let tag = if place == 0 { "th" } else { "td" };
        html += "<tr>";
        for cell in row {
            _ = write!(html, "<{tag}>{}</{tag}>", Escaped(cell));
        }
        html += "</tr>\n";
    }
    html + "</table></div>\n"
}
