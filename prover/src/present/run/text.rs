//! An experiment as text.

use std::fmt::Write;

use super::{Experiment, QUANTILES, SHOWN_RESULTS, counted};
use crate::simulation::{Measurement, Reached, Trace};

pub fn text(experiment: &Experiment) -> String {
    let mut lines = vec![experiment.answer()];
    lines.extend(experiment.conditions());
    lines.extend(experiment.notes());
    let mut text = lines.join("\n") + "\n";
    let last = experiment.last();
    let mut at = String::new();
    if let Some((parameter, size)) = experiment.parameter.zip(last.size) {
        at = format!(" at {parameter} = {size}");
        _ = write!(text, "\nCost against {parameter}\n{}", aligned(&experiment.table(), &[]));
    }
    if last.measurement.costs.runs() > 0 {
        let which = if last.measurement.unfinished() > 0 { " of the finished runs" } else { "" };
        _ = write!(text, "\nCost{which}{at}\n{}", quantiles(&last.measurement));
        _ = write!(text, "\nResults{at}\n{}", results(&last.measurement));
    }
    if let Some(trace) = &experiment.trace {
        _ = write!(text, "\nThe first run{at}\n{}", steps(experiment, trace));
    }
    text
}

fn quantiles(measurement: &Measurement) -> String {
    let headings = QUANTILES.iter().map(|(_, heading)| heading.to_string());
    let costs = QUANTILES.iter().filter_map(|(percent, _)| measurement.costs.quantile(*percent));
    aligned(&[headings.collect(), costs.map(ToString::to_string).collect()], &[])
}

fn results(measurement: &Measurement) -> String {
    let share = |runs: u64| format!("{:.1}%", 100.0 * runs as f64 / measurement.runs as f64);
    let (mut rows, mut others) = (Vec::new(), measurement.costs.runs());
    for Reached { term, is_stuck, runs } in measurement.results().into_iter().take(SHOWN_RESULTS) {
        let remark = if is_stuck { "  (stuck)" } else { "" };
        rows.push(vec![runs.to_string(), share(runs), format!("{term}{remark}")]);
        others -= runs;
    }
    if others > 0 {
        rows.push(vec![others.to_string(), share(others), "(others)".into()]);
    }
    aligned(&rows, &[2])
}

fn steps(experiment: &Experiment, trace: &Trace) -> String {
    let mut rows = vec![
        ["step", "line", "branch", "term"].map(String::from).to_vec(),
        ["0", "", "", &trace.start].map(String::from).to_vec(),
    ];
    for ((step, term), number) in trace.first_steps.iter().zip(1_u64..) {
        let branches = &experiment.file.problem.rules[step.rule].branches;
        let branch = match branches.len() {
            1 => String::new(),
            _ => format!("{} (p = {})", step.branch + 1, branches[step.branch].probability),
        };
        let line = experiment.file.lines[step.rule];
        rows.push(vec![number.to_string(), line.to_string(), branch, term.clone()]);
    }
    let mut text = aligned(&rows, &[2, 3]);
    let hidden = trace.steps - trace.first_steps.len() as u64;
    if hidden > 0 {
        _ = writeln!(text, "  … {} (--trace-steps shows more)", counted(hidden, "more step"));
    }
    let end = match &trace.result {
        Ok(term) => format!("ended in {term}"),
        Err(stop) => experiment.cause(*stop),
    };
    _ = writeln!(
        text,
        "After {} at a cost of {}, it {end}",
        counted(trace.steps, "step"),
        trace.cost
    );
    text
}

/// Indented columns, flush right but for those listed.
fn aligned(rows: &[Vec<String>], flush_left: &[usize]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).filter_map(width).collect();
    let mut text = String::new();
    for row in rows {
        let mut line = String::new();
        for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
            if flush_left.contains(&column) {
                _ = write!(line, "  {cell:<width$}");
            } else {
                _ = write!(line, "  {cell:>width$}");
            }
        }
        _ = writeln!(text, "{}", line.trim_end());
    }
    text
}
