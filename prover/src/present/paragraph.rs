//! The smallest part of a presented proof.

/// A sentence, and the formulas that it introduces.
pub struct Paragraph {
    pub text: String,
    pub lines: Vec<String>,
    /// What the lines say, for a format that can draw it.
    pub graph: Option<Graph>,
}

/// A directed graph. Its nodes are indexed from 0.
pub struct Graph {
    /// The rule or ADP that each node stands for.
    pub nodes: Vec<String>,
    /// The number that a reader knows each node by.
    pub numbers: Vec<usize>,
    pub successors: Vec<Vec<usize>>,
    /// The nodes of each part of the section.
    pub groups: Vec<Vec<usize>>,
}

pub fn paragraph(text: impl Into<String>, lines: impl IntoIterator<Item = String>) -> Paragraph {
    Paragraph { text: text.into(), lines: lines.into_iter().collect(), graph: None }
}
