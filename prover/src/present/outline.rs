//! A checked proof as a tree of headed paragraphs, which each output format lays out in its way.

use std::collections::BTreeSet;

use surely_check::trace::{Entry, Question, Trace};
use surely_schema::proof::{Slot, Step};
use surely_schema::{Bound, Certificate, Lower, Upper};

use super::listing::Listing;
use super::paragraph::{Graph, Paragraph, paragraph};
use super::{formulas, lower_bound};

const BY_PREDECESSORS: &str = "Bounded by their predecessors";
const BY_DECREASE: &str = "Strictly decreasing, and now bounded";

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

/// The sections of a certificate's proof. The trace must be that of the certificate, and `lines`
/// has the source line of each of its rules.
pub fn outline(certificate: &Certificate, trace: &Trace, lines: Option<&[usize]>) -> Vec<Section> {
    let is_whole = trace.entries.len() == count_steps(&certificate.proof);
    let bound = trace.entries.iter().map(|entry| entry.bound).max().filter(|_| is_whole);
    let is_about_runs = certificate.claim.upper == Some(Upper::Ast);
    let question = if is_about_runs { Question::AlmostSure } else { Question::Cost };
    let listing = Listing::new(certificate, trace, lines);
    let mut sections = Vec::from_iter(lower_side(certificate, trace, &listing));
    let mut writer = Writer { listing, entries: trace.entries.iter(), bound, question };
    sections.extend(writer.sections(&certificate.proof));
    if !is_whole {
        let remark = paragraph("They were checked, but are too large to show.", []);
        sections.push(aside("The other steps", vec![remark]));
    }
    sections
}

fn count_steps(steps: &[Step]) -> usize {
    let below = |step: &Step| match step {
        Step::DependencyGraph { groups, .. } => groups.iter().map(|g| count_steps(&g.proof)).sum(),
        _ => 0,
    };
    steps.len() + steps.iter().map(below).sum::<usize>()
}

/// A section that is no step of the proof.
fn aside(title: &str, paragraphs: Vec<Paragraph>) -> Section {
    Section { title: title.into(), bound: None, decisive: false, paragraphs, parts: vec![] }
}

fn lower_side(certificate: &Certificate, trace: &Trace, listing: &Listing) -> Option<Section> {
    let lower = certificate.claim.lower?;
    let title = if lower.is_disproof() { "Disproof" } else { "Lower bound" };
    let paragraphs = match &certificate.lower_bound {
        Some(evidence) => lower_bound::paragraphs(evidence, certificate.claim, trace, listing),
        None => disproof(certificate, lower, trace, listing),
    };
    Some(aside(title, paragraphs))
}

fn disproof(
    certificate: &Certificate,
    lower: Lower,
    trace: &Trace,
    listing: &Listing,
) -> Vec<Paragraph> {
    let conclusion = match lower {
        Lower::NotAst => "With positive probability, some copy of a state is left for ever.",
        _ => {
            "The weight changes by bounded steps and keeps its mean, so it needs infinitely many steps in expectation to reach 0."
        }
    };
    let mut paragraphs = vec![paragraph("The rules:", listing.all_rules())];
    let fresh = certificate.disproof.as_ref().and_then(|disproof| disproof.constant.as_ref());
    paragraphs.extend(
        fresh.map(|name| paragraph(format!("{name:?} is a variable of the start term."), [])),
    );
    paragraphs.extend(trace.trees.iter().map(|tree| paragraph(&tree.title, tree.lines.clone())));
    paragraphs.push(paragraph(conclusion, []));
    paragraphs
}

struct Writer<'a> {
    listing: Listing<'a>,
    entries: std::slice::Iter<'a, Entry>,
    /// The proof's bound, until a step has been marked for it.
    bound: Option<Bound>,
    /// What is asked of the problem at hand.
    question: Question,
}

fn list(numbers: impl IntoIterator<Item = usize>) -> String {
    let numbers: Vec<String> = numbers.into_iter().map(|number| number.to_string()).collect();
    if numbers.is_empty() { "none".into() } else { numbers.join(", ") }
}

impl<'a> Writer<'a> {
    fn sections(&mut self, steps: &[Step]) -> Vec<Section> {
        let (mut sections, question) = (Vec::new(), self.question);
        for (place, step) in steps.iter().enumerate() {
            let Some(entry) = self.entries.next() else { break };
            let previous = place.checked_sub(1).map(|place| &steps[place]);
            let mut section = self.section(step, entry, previous);
            if let Some(next) = self.entries.as_slice().first().filter(|_| place + 1 < steps.len())
            {
                self.listing.numbering.follow(step, self.question, entry, next);
                section.paragraphs.extend(self.new_adps(step, entry));
            }
            sections.push(section);
            self.question = match (step, self.question) {
                (Step::CoinRemoval {}, _) => Question::AlmostSure,
                (Step::CertainTermination {} | Step::DependencyPairs {}, _)
                | (Step::ProbabilityRemoval {}, Question::AlmostSure) => Question::Certain,
                (_, same) => same,
            };
        }
        self.question = question;
        sections
    }

    /// The numbers of the ADPs that a step has just made of one.
    fn new_adps(&self, step: &Step, before: &Entry) -> Option<Paragraph> {
        let replaced = match step {
            Step::Narrowing { adp, .. } => Some(*adp),
            Step::RuleOverlapInstantiation { .. } => None,
            _ => return None,
        };
        let added = before.adps.len()..self.listing.numbering.adps.len();
        let places = Vec::from_iter(replaced.into_iter().chain(added));
        let text = format!("The new ADPs: {}.", self.listed(&places));
        (!places.is_empty()).then(|| paragraph(text, []))
    }

    /// The numbers of the ADPs at these positions.
    fn numbers(&self, places: &[usize]) -> Vec<usize> {
        places.iter().map(|&place| self.listing.numbering.adps[place]).collect()
    }

    /// Those numbers as text, in ascending order.
    fn listed(&self, places: &[usize]) -> String {
        list(BTreeSet::from_iter(self.numbers(places)))
    }

    fn section(&mut self, step: &Step, entry: &'a Entry, previous: Option<&Step>) -> Section {
        if on_rules(step) {
            self.listing.rules = &entry.rules;
        }
        self.listing.adps = &entry.adps;
        let interprets =
            matches!(step, Step::ReductionPair { .. } | Step::DirectInterpretation { .. });
        let bound = (self.question == Question::Cost
            && (interprets || entry.bound > Bound::CONSTANT))
            .then_some(entry.bound);
        let decisive = self.bound.take_if(|overall| Some(*overall) == bound).is_some();
        let mut paragraphs = Vec::new();
        if shows_its_problem(step, previous, self.question) {
            let adps = (0..entry.adps.len()).map(|place| self.listing.adp(place));
            paragraphs.push(if on_rules(step) {
                paragraph("The rules:", self.listing.all_rules())
            } else {
                paragraph("The ADPs:", adps)
            });
        }
        paragraphs.extend(self.paragraphs(step, entry));
        let mut parts = Vec::new();
        if let Step::DependencyGraph { groups, .. } = step {
            for (number, group) in groups.iter().enumerate() {
                let numbers = self.numbers(&group.adps);
                let title = format!("Group {number}: {{{}}}", self.listed(&group.adps));
                let outer = std::mem::replace(&mut self.listing.numbering.adps, numbers);
                parts.push(Part { title, sections: self.sections(&group.proof) });
                self.listing.numbering.adps = outer;
            }
        }
        let mut title = step.name().replace('-', " ").replace("adps", "ADPs");
        title[..1].make_ascii_uppercase();
        Section { title, bound, decisive, paragraphs, parts }
    }

    fn paragraphs(&self, step: &Step, entry: &Entry) -> Vec<Paragraph> {
        let say = |text: &str| vec![paragraph(text, [])];
        let (listing, names) = (&self.listing, &self.listing.vocabulary);
        let rules = |places: &[usize]| {
            Vec::from_iter(
                BTreeSet::from_iter(places).into_iter().map(|&place| listing.rule(place)),
            )
        };
        let facts = |under| listing.inequalities(&entry.facts, under);
        let bounded =
            |how: &str, places: &[usize]| paragraph(format!("{how}: {}.", self.listed(places)), []);
        match step {
            Step::Reachability { dead, .. } => {
                vec![paragraph("No run from a basic term can apply these rules:", rules(dead))]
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
                    [listing.rule(*rule)],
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
            Step::UsableRules { usable } => {
                vec![paragraph("Only these rules can fire below an annotation:", rules(usable))]
            }
            Step::ProbabilityRemoval {} => {
                say("Nothing here is random, so the ADPs are dependency tuples.")
            }
            Step::DependencyGraph { edges, groups, leaves } => {
                let graph = Some(Graph {
                    nodes: (0..edges.len()).map(|place| listing.unnumbered_adp(place)).collect(),
                    numbers: listing.numbering.adps.clone(),
                    successors: edges.iter().map(|calls| calls.concat()).collect(),
                    groups: groups.iter().map(|group| group.adps.clone()).collect(),
                });
                let lines = listing.numbering.adps.iter().zip(edges).filter_map(|(from, calls)| {
                    let targets = calls.concat();
                    (!targets.is_empty()).then(|| format!("{from} -> {}", self.listed(&targets)))
                });
                let leaves = (!leaves.is_empty()).then(|| bounded(BY_PREDECESSORS, leaves));
                let lines: Vec<String> = lines.collect();
                let edges = if lines.is_empty() { "There is no edge." } else { "The edges:" };
                std::iter::once(Paragraph { graph, ..paragraph(edges, lines) })
                    .chain(leaves)
                    .collect()
            }
            Step::KnowledgePropagation { adps } => vec![bounded(BY_PREDECESSORS, adps)],
            Step::ReductionPair { interpretation, strict } => {
                let mut all = formulas::interpretation(names, interpretation);
                all.push(paragraph("In expectation:", facts(interpretation)));
                all.push(bounded(BY_DECREASE, strict));
                all
            }
            Step::RuleRemoval { interpretation, strict } => {
                let mut all = formulas::interpretation(names, interpretation);
                all.push(paragraph(
                    "In expectation, and then in single branches:",
                    facts(interpretation),
                ));
                all.push(paragraph(
                    "These rules almost surely fire finitely often, and are removed:",
                    rules(strict),
                ));
                all
            }
            Step::CertainTermination {} => say(
                "Each call, here or in a usable rule, becomes a pair of its own. No chain of them is infinite.",
            ),
            Step::SubtermCriterion { projection, strict } => {
                let lines = projection.iter().map(|&Slot(symbol, place)| {
                    // No ADP has to use a projection, so the checker may not have read it.
                    let known = symbol.index() < names.symbols.len();
                    let argument = known.then(|| names.arguments(symbol).get(place))??;
                    Some(format!("{} = {argument}", formulas::applied(names, symbol, "#")))
                });
                vec![
                    paragraph("No call grows this argument:", lines.flatten()),
                    bounded(BY_DECREASE, strict),
                ]
            }
            Step::DirectInterpretation { interpretation } => {
                let mut all = formulas::interpretation(names, interpretation);
                all.push(paragraph(
                    "Every counted rule decreases strictly in expectation:",
                    facts(interpretation),
                ));
                all
            }
            Step::RuleOverlapInstantiation { adp, instances, captured, .. } => {
                let (calls, count) = (list(captured.iter().copied()), instances.len());
                vec![paragraph(
                    format!("This ADP keeps its calls {calls} only in {count} new instances:"),
                    [listing.adp(*adp)],
                )]
            }
            Step::Narrowing { adp, call, position } => {
                let position = list(position.iter().copied()).replace(", ", ".");
                vec![paragraph(
                    format!("The redex at position {position} of call {call} is rewritten in:"),
                    [listing.adp(*adp)],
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
fn shows_its_problem(step: &Step, previous: Option<&Step>, question: Question) -> bool {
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
        Some(Step::ProbabilityRemoval {}) => {
            question == Question::Certain || matches!(step, Step::DependencyGraph { .. })
        }
        Some(previous) => transforms(previous) && !transforms(step),
    }
}
