//! The likely causes of a missing proof, in words.

use serde::Serialize;
use surely_schema::Start;

use super::source::Source;
use crate::diagnosis;

/// The most lines or names that a sentence lists.
const MOST_LISTED: usize = 8;

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Cause {
    kind: Kind,
    /// The lines of the rules to look at, in ascending order.
    lines: Vec<usize>,
    pub message: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Timeout,
    Memory,
    LowEffort,
    ProofTooLarge,
    Cap,
    NoDecrease,
    Restarts,
    LargeArguments,
    OtherStarts,
    UnboundedSize,
    StuckCall,
    Overlap,
    Copy,
}

impl Cause {
    pub fn new(cause: &diagnosis::Cause, source: &Source) -> Self {
        let (kind, message) = words(cause, source);
        Self { kind, lines: source.lines_of(&cause.rules()), message }
    }
}

fn words(cause: &diagnosis::Cause, source: &Source) -> (Kind, String) {
    use diagnosis::Cause;

    let place = place_of(&cause.rules(), source);
    match cause {
        Cause::Timeout => (Kind::Timeout, "The time ran out before all had been tried.".into()),
        Cause::Memory => (Kind::Memory, "The memory ran out before all had been tried.".into()),
        Cause::LowEffort => {
            (Kind::LowEffort, "Effort 0 tries only the quickest techniques.".into())
        }
        Cause::ProofTooLarge => (
            Kind::ProofTooLarge,
            "A proof was found, but it is past a limit of the checker.".into(),
        ),
        Cause::Cap { counted, count, cap } => (
            Kind::Cap,
            format!(
                "The open part has {count} {counted}. Some techniques stop at {cap}, whatever the \
                 effort. A smaller model may be within their reach."
            ),
        ),
        Cause::NoDecrease { functions, .. } => (
            Kind::NoDecrease,
            format!(
                "The calls of {} on {place} form a cycle in which nothing was found to decrease, \
                 even on average. Its expected cost may be infinite, or finite for a reason that \
                 the search cannot express. A counter that limits its rounds may help.",
                list(functions.iter().map(|&function| source.name(function)).collect()),
            ),
        ),
        Cause::Restarts { rules, restarts } => (
            Kind::Restarts,
            format!(
                "The steps on {} are bounded, but each may start the loop on {} anew. Nothing was \
                 found that decreases in this loop and does not grow, on average, at a restart.",
                place_of(restarts, source),
                place_of(rules, source),
            ),
        ),
        Cause::LargeArguments { function, .. } => (
            Kind::LargeArguments,
            format!(
                "The loop of {} is bounded on its own, but no bound was found for the calls on \
                 {place}. They may be too many, or their arguments may grow too fast.",
                source.name(*function),
            ),
        ),
        Cause::OtherStarts { function, .. } => {
            let others = match source.subject.setting.start {
                Start::Basic => "at another function of the loop, with any arguments",
                Start::All => "from nested calls, whose results may grow too fast",
            };
            let function = source.name(*function);
            let message = format!(
                "The loop on {place} is bounded when {function} is called on values. But a run may \
                 also start {others}."
            );
            (Kind::OtherStarts, message)
        }
        Cause::UnboundedSize { function, .. } => (
            Kind::UnboundedSize,
            format!(
                "A loop depends on the result of {} on {place}, and a short search found no \
                 polynomial bound on the size of that result.",
                source.name(*function),
            ),
        ),
        Cause::StuckCall { call, rule } => (
            Kind::StuckCall,
            format!(
                "No rule rewrites {}. If the call on {place} comes to that, it stays as it is, and \
                 the loop may go on with it. A rule for this case may be missing.",
                source.term(*rule, call),
            ),
        ),
        Cause::Overlap { rules: [first, second] } => {
            let overlap = if first == second {
                format!("The rule on {place} overlaps itself")
            } else {
                format!("The rules on {place} overlap")
            };
            (Kind::Overlap, format!("{overlap}. {NEEDS_INNERMOST}"))
        }
        Cause::Copy { rule, variable } => (
            Kind::Copy,
            format!(
                "The rule on {place} copies or compares {}, which may hold a call that is not yet \
                 evaluated. {NEEDS_INNERMOST}",
                source.variable(*rule, *variable),
            ),
        ),
    }
}

const NEEDS_INNERMOST: &str =
    "So full rewriting may cost more than innermost rewriting, which most techniques need.";

fn place_of(rules: &[usize], source: &Source) -> String {
    let lines = source.lines_of(rules);
    let noun = if lines.len() == 1 { "line" } else { "lines" };
    format!("{noun} {}", list(lines.iter().map(usize::to_string).collect()))
}

/// `a`, `a and b`, `a, b and c`.
fn list(mut items: Vec<String>) -> String {
    if items.len() > MOST_LISTED {
        let others = items.split_off(MOST_LISTED - 1);
        items.push(format!("{} more", others.len()));
    }
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
