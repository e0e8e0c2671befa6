//! A checked proof as a tree of headed paragraphs, which each output format lays out in its way.

use surely_check::{Entry, Trace};
use surely_schema::proof::Step;
use surely_schema::{Bound, Certificate, Lower, Upper};

use super::paragraph::{Graph, Paragraph, paragraph};
use super::{formulas, lower_bound};

/// One step.
pub struct Section {
    /// The name of the rule, in words.
    pub title: String,
    /// What the step adds to the bound, if it is a step that can.
    pub bound: Option<Bound>,
    /// Whether this is the first step with the proof's bound.
    pub decisive: bool,
    pub paragraphs: Vec<Paragraph>,
    /// The groups of a dependency graph.
    pub parts: Vec<Part>,
}

/// A subproblem and its proof.
pub struct Part {
    pub title: String,
    pub sections: Vec<Section>,
}

/// The sections of a certificate's proof. The trace must be that of the certificate.
pub fn outline(certificate: &Certificate, trace: &Trace, _lines: Option<&[usize]>) -> Vec<Section> {
    let bound = trace.entries.iter().map(|entry| entry.bound).max();
    let about_cost = certificate.claim.upper != Some(Upper::Ast);
    let mut sections = Vec::from_iter(lower_side(certificate, trace));
    sections.extend(
        Writer { trace, entries: trace.entries.iter(), bound, about_cost }
            .sections(&certificate.proof),
    );
    sections
}

fn lower_side(certificate: &Certificate, trace: &Trace) -> Option<Section> {
    let lower = certificate.claim.lower?;
    let title = if lower.is_disproof() { "Disproof" } else { "Lower bound" };
    let paragraphs = match &certificate.lower_bound {
        Some(evidence) => lower_bound::paragraphs(evidence, certificate.claim, trace),
        None => disproof(certificate, lower, trace),
    };
    Some(Section { title: title.into(), bound: None, decisive: false, paragraphs, parts: vec![] })
}

fn disproof(certificate: &Certificate, lower: Lower, trace: &Trace) -> Vec<Paragraph> {
    let conclusion = match lower {
        Lower::NotAst => "With positive probability, some copy of a state is left for ever.",
        _ => {
            "The weight changes by bounded steps and keeps its mean, so it needs infinitely many steps in expectation to reach 0."
        }
    };
    let mut paragraphs = vec![paragraph("The rules:", numbered(&trace.rules))];
    let fresh = certificate.disproof.as_ref().and_then(|disproof| disproof.constant.as_ref());
    paragraphs.extend(
        fresh.map(|name| paragraph(format!("{name:?} is a variable of the start term."), [])),
    );
    paragraphs.extend(trace.trees.iter().map(|tree| paragraph(&tree.title, tree.lines.clone())));
    paragraphs.push(paragraph(conclusion, []));
    paragraphs
}

struct Writer<'a> {
    trace: &'a Trace,
    entries: std::slice::Iter<'a, Entry>,
    /// The proof's bound, until a step has been marked for it.
    bound: Option<Bound>,
    /// Whether the steps at hand bound a cost. Otherwise they rule out infinite chains.
    about_cost: bool,
}

fn list(numbers: impl IntoIterator<Item = usize>) -> String {
    let numbers: Vec<String> = numbers.into_iter().map(|number| number.to_string()).collect();
    if numbers.is_empty() { "none".into() } else { numbers.join(", ") }
}

fn numbered(items: &[String]) -> impl Iterator<Item = String> {
    items.iter().enumerate().map(|(number, item)| format!("{number}: {item}"))
}

impl Writer<'_> {
    fn sections(&mut self, steps: &[Step]) -> Vec<Section> {
        let (mut sections, about_cost) = (Vec::new(), self.about_cost);
        for (place, step) in steps.iter().enumerate() {
            let Some(entry) = self.entries.next() else { break };
            let previous = place.checked_sub(1).map(|place| &steps[place]);
            sections.push(self.section(step, entry, previous));
            self.about_cost &= !matches!(step, Step::CertainTermination {} | Step::CoinRemoval {});
        }
        self.about_cost = about_cost;
        sections
    }

    fn section(&mut self, step: &Step, entry: &Entry, previous: Option<&Step>) -> Section {
        let interprets =
            matches!(step, Step::ReductionPair { .. } | Step::DirectInterpretation { .. });
        let bound = (self.about_cost && (interprets || entry.bound > Bound::CONSTANT))
            .then_some(entry.bound);
        let decisive = self.bound.take_if(|overall| Some(*overall) == bound).is_some();
        let mut paragraphs = Vec::new();
        if shows_its_problem(step, previous) {
            paragraphs.push(paragraph(
                if on_rules(step) { "The rules:" } else { "The ADPs:" },
                numbered(&entry.items),
            ));
        }
        paragraphs.extend(self.paragraphs(step, entry));
        let mut parts = Vec::new();
        if let Step::DependencyGraph { groups, .. } = step {
            for (number, group) in groups.iter().enumerate() {
                let title = format!("Group {number}: {{{}}}", list(group.adps.iter().copied()));
                parts.push(Part { title, sections: self.sections(&group.proof) });
            }
        }
        let mut title = step.name().replace('-', " ").replace("adps", "ADPs");
        title[..1].make_ascii_uppercase();
        Section { title, bound, decisive, paragraphs, parts }
    }

    fn paragraphs(&self, step: &Step, entry: &Entry) -> Vec<Paragraph> {
        let say = |text: &str| vec![paragraph(text, [])];
        let item = |number: &usize| format!("{number}: {}", entry.items[*number]);
        let facts = || entry.facts.iter().cloned();
        match step {
            Step::Reachability { dead, .. } => {
                vec![paragraph(
                    "No run from a basic term can apply these rules:",
                    dead.iter().map(item),
                )]
            }
            Step::ToInnermost { .. } => say(
                "Only normal forms are copied or compared, and no argument has a choice of rules, so innermost rewriting is the worst.",
            ),
            Step::EagerData { .. } => say(
                "What a rule copies has one value whenever it is evaluated, so innermost rewriting decides termination.",
            ),
            Step::CoinRemoval {} => say(
                "Each branch that changes the term becomes a rule. If these rules terminate, the cost is finite.",
            ),
            Step::ToBasic { names } => say(&format!(
                "Free rules for {} decode any start term from a constructor term.",
                names[0]
            )),
            Step::Inlining { rule, branch, position } => {
                let position = list(position.iter().copied()).replace(", ", ".");
                vec![paragraph(
                    format!("The call at position {position} of branch {branch} is unfolded in:"),
                    [item(rule)],
                )]
            }
            Step::CanonicalAdps {} => {
                say("Each rule becomes an ADP. Brackets hold the annotated subterms of a branch.")
            }
            Step::DependencyPairs {} => say(
                "Each call becomes a pair. An endless run has an endless chain of pairs whose arguments terminate.",
            ),
            Step::UsableRules { usable } if usable.is_empty() => {
                say("No rule can fire below an annotation.")
            }
            Step::UsableRules { .. } => {
                vec![paragraph("Only these rules can fire below an annotation:", facts())]
            }
            Step::ProbabilityRemoval {} => {
                say("Nothing here is random, so the ADPs are dependency tuples.")
            }
            Step::DependencyGraph { edges, groups, leaves } => {
                let graph = Some(Graph {
                    nodes: entry.items.clone(),
                    numbers: (0..entry.items.len()).collect(),
                    successors: edges.iter().map(|calls| calls.concat()).collect(),
                    groups: groups.iter().map(|group| group.adps.clone()).collect(),
                });
                let lines = edges.iter().enumerate().filter_map(|(from, calls)| {
                    let targets = std::collections::BTreeSet::from_iter(calls.concat());
                    (!targets.is_empty()).then(|| format!("{from} -> {}", list(targets)))
                });
                let leaves = (!leaves.is_empty()).then(|| {
                    format!("Bounded by their predecessors: {}.", list(leaves.iter().copied()))
                });
                let lines: Vec<String> = lines.collect();
                let edges = if lines.is_empty() { "There is no edge." } else { "The edges:" };
                std::iter::once(Paragraph { graph, ..paragraph(edges, lines) })
                    .chain(leaves.map(|text| paragraph(text, [])))
                    .collect()
            }
            Step::KnowledgePropagation { adps } => {
                say(&format!("Bounded by their predecessors: {}.", list(adps.iter().copied())))
            }
            Step::ReductionPair { interpretation, strict } => {
                let mut all = formulas::interpretation(&self.trace.symbols, interpretation);
                all.push(paragraph("In expectation:", facts()));
                all.push(paragraph(
                    format!(
                        "Strictly decreasing, and now bounded: {}.",
                        list(strict.iter().copied())
                    ),
                    [],
                ));
                all
            }
            Step::RuleRemoval { interpretation, strict } => {
                let mut all = formulas::interpretation(&self.trace.symbols, interpretation);
                all.push(paragraph("In expectation, and then in single branches:", facts()));
                all.push(paragraph(
                    "These rules almost surely fire finitely often, and are removed:",
                    strict.iter().map(item),
                ));
                all
            }
            Step::CertainTermination {} => say(
                "Each call, here or in a usable rule, becomes a pair of its own. No chain of them is infinite.",
            ),
            Step::SubtermCriterion { projection, strict } => {
                let lines = projection.iter().map(|slot| {
                    format!("{} = x{}", formulas::applied(&self.trace.symbols, slot.0, "#"), slot.1)
                });
                let strict = format!(
                    "Strictly decreasing, and now bounded: {}.",
                    list(strict.iter().copied())
                );
                vec![paragraph("No call grows this argument:", lines), paragraph(strict, [])]
            }
            Step::DirectInterpretation { interpretation } => {
                let mut all = formulas::interpretation(&self.trace.symbols, interpretation);
                all.push(paragraph(
                    "Every counted rule decreases strictly in expectation:",
                    facts(),
                ));
                all
            }
            Step::RuleOverlapInstantiation { adp, instances, captured, .. } => {
                let (calls, count) = (list(captured.iter().copied()), instances.len());
                vec![paragraph(
                    format!("This ADP keeps its calls {calls} only in {count} new instances:"),
                    [item(adp)],
                )]
            }
            Step::Narrowing { adp, call, position } => {
                let position = list(position.iter().copied()).replace(", ", ".");
                vec![paragraph(
                    format!("The redex at position {position} of call {call} is rewritten in:"),
                    [item(adp)],
                )]
            }
        }
    }
}

fn on_rules(step: &Step) -> bool {
    use Step::{
        CanonicalAdps, CoinRemoval, DependencyPairs, DirectInterpretation, EagerData, Inlining,
        Reachability, RuleRemoval, ToBasic, ToInnermost,
    };
    matches!(
        step,
        Reachability { .. }
            | ToInnermost { .. }
            | EagerData { .. }
            | ToBasic { .. }
            | Inlining { .. }
            | DirectInterpretation { .. }
            | RuleRemoval { .. }
            | CoinRemoval {}
            | CanonicalAdps {}
            | DependencyPairs {}
    )
}

/// Whether to list the problem before a step: at the start of a proof, and once it has changed.
fn shows_its_problem(step: &Step, previous: Option<&Step>) -> bool {
    let transforms = |step: &Step| {
        matches!(
            step,
            Step::Inlining { .. } | Step::Narrowing { .. } | Step::RuleOverlapInstantiation { .. }
        )
    };
    match previous {
        None
        | Some(Step::CanonicalAdps {} | Step::CoinRemoval {} | Step::CertainTermination {}) => true,
        Some(Step::Reachability { .. } | Step::RuleRemoval { .. } | Step::ToBasic { .. }) => true,
        Some(Step::DependencyPairs {}) => true,
        Some(Step::ProbabilityRemoval {}) => matches!(step, Step::DependencyGraph { .. }),
        Some(previous) => transforms(previous) && !transforms(step),
    }
}
