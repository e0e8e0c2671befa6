//! A graph as an SVG picture.

use std::fmt::Write;

use super::layers::Layers;
use super::page::Escaped;
use super::placement::centres;
use crate::present::paragraph::Graph;

/// A larger graph makes no readable picture.
const MOST_NODES: usize = 80;
const MOST_EDGES: usize = 240;

/// The number of classes `tone-N` in the style sheet.
const TONES: usize = 6;

/// Lengths in pixels. `CHARACTER` is the advance of the labels' font.
const CHARACTER: f64 = 7.25;
const NODE_HEIGHT: f64 = 30.0;
const ROW_HEIGHT: f64 = 84.0;
const ROW_WIDTH: f64 = 820.0;
const BEND_WIDTH: f64 = 12.0;
const NODE_MARGIN: f64 = 10.0;
const LOOP_WIDTH: f64 = 18.0;
const MARGIN: f64 = 12.0;

/// The CSS class that gives a group its colour.
pub fn tone(group: usize) -> String {
    format!("tone-{}", group % TONES)
}

/// The picture and its legend, unless the graph is empty or too large. `id` is unique in the page,
/// and the element of group N has the id `{id}-{N}`.
pub fn picture(graph: &Graph, id: &str) -> Option<String> {
    let mut successors = graph.successors.clone();
    for targets in &mut successors {
        targets.sort_unstable();
        targets.dedup();
    }
    let edges: usize = successors.iter().map(Vec::len).sum();
    ((1..=MOST_NODES).contains(&graph.nodes.len()) && edges <= MOST_EDGES)
        .then(|| Drawing::new(graph, successors, id).figure())
}

struct Drawing<'a> {
    graph: &'a Graph,
    id: &'a str,
    /// Without repetitions.
    successors: Vec<Vec<usize>>,
    labels: Vec<String>,
    layers: Layers,
    /// The width of each node's box.
    widths: Vec<f64>,
    /// The centre of each vertex.
    x: Vec<f64>,
    y: Vec<f64>,
    width: f64,
}

impl<'a> Drawing<'a> {
    fn new(graph: &'a Graph, successors: Vec<Vec<usize>>, id: &'a str) -> Self {
        let count = graph.nodes.len();
        let longest = if count <= 12 { 30 } else { 18 };
        let labels: Vec<String> = graph.nodes.iter().map(|node| label(node, longest)).collect();
        let characters =
            |node: usize| format!("{} {}", graph.numbers[node], labels[node]).chars().count();
        let widths: Vec<f64> =
            (0..count).map(|node| (characters(node) + 3).max(8) as f64 * CHARACTER).collect();
        let loop_width =
            |node: usize| if successors[node].contains(&node) { LOOP_WIDTH } else { 0.0 };
        let mut room: Vec<f64> =
            (0..count).map(|node| widths[node] + loop_width(node) + 2.0 * NODE_MARGIN).collect();
        let layers = Layers::new(&successors, &room, ROW_WIDTH);
        room.resize(layers.below.len(), BEND_WIDTH);
        let mut x = centres(&layers, &room, ROW_WIDTH);
        let width = x.iter().zip(&room).map(|(x, room)| x + room / 2.0).fold(0.0, f64::max);
        (0..count).for_each(|node| x[node] -= loop_width(node) / 2.0);
        let mut y = vec![0.0; x.len()];
        for (number, row) in layers.rows.iter().enumerate() {
            let centre = MARGIN + NODE_HEIGHT / 2.0 + number as f64 * ROW_HEIGHT;
            row.iter().for_each(|&vertex| y[vertex] = centre);
        }
        Self { graph, id, successors, labels, layers, widths, x, y, width }
    }

    fn figure(&self) -> String {
        let Self { id, width, .. } = self;
        let height = (self.layers.rows.len() - 1) as f64 * ROW_HEIGHT + NODE_HEIGHT + 2.0 * MARGIN;
        // A picture shrinks to fit the page only as far as its labels stay legible.
        let mut html = format!(
            "<figure><div class=\"scroll\"><svg class=\"graph\" viewBox=\"0 0 {width:.0} {height}\" \
             style=\"max-width:{width:.0}px;min-width:{:.0}px\" aria-label=\"Graph\">\n",
            width * 0.7
        );
        for class in ["cyclic", "acyclic"] {
            _ = writeln!(
                html,
                "<marker id=\"{id}-{class}\" class=\"{class}\" markerUnits=\"userSpaceOnUse\" \
                 markerWidth=\"8\" markerHeight=\"7\" refX=\"6\" refY=\"3.5\" \
                 orient=\"auto-start-reverse\"><path d=\"M0 0L8 3.5L0 7z\"/></marker>"
            );
        }
        let nodes = 0..self.labels.len();
        html.extend(self.layers.chains.iter().map(|chain| self.link(chain)));
        html.extend(nodes.clone().filter(|&n| self.has_edge(n, n)).map(|n| self.self_loop(n)));
        html.extend(nodes.map(|node| self.node(node)));
        html += "</svg></div>\n<ul class=\"legend\">";
        for (class, meaning) in [("cyclic", "edge on a cycle"), ("acyclic", "other edge")] {
            if html.contains(&format!("<path class=\"edge {class}\"")) {
                _ = write!(html, "<li class=\"{class}\">{meaning}</li>");
            }
        }
        if html.contains("<a class=\"node\">") {
            html += "<li class=\"ungrouped\">in no group</li>";
        }
        for group in 0..self.graph.groups.len().min(MOST_NODES) {
            let tone = tone(group);
            _ = write!(
                html,
                "<li class=\"{tone}\"><a href=\"#{id}-{group}\">group {group}</a></li>"
            );
        }
        html + "</ul></figure>\n"
    }

    fn has_edge(&self, from: usize, to: usize) -> bool {
        self.successors[from].contains(&to)
    }

    /// A box with the colour of the first group that has the node, and a link to that group.
    fn node(&self, node: usize) -> String {
        let groups = self.graph.groups.iter().enumerate();
        let groups: Vec<usize> =
            groups.filter_map(|(number, nodes)| nodes.contains(&node).then_some(number)).collect();
        let (x, y, width) = (self.x[node], self.y[node], self.widths[node]);
        let number = self.graph.numbers[node];
        let names = groups.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
        let (attributes, membership) = match groups[..] {
            [] => ("class=\"node\"".into(), "In no group".into()),
            [first, ..] => (
                format!("class=\"node {}\" href=\"#{}-{first}\"", tone(first), self.id),
                format!("In group{} {names}", if groups.len() == 1 { "" } else { "s" }),
            ),
        };
        format!(
            "<a {attributes}><title>{number}: {}\n{membership}</title>\
             <rect x=\"{:.1}\" y=\"{}\" width=\"{width}\" height=\"{NODE_HEIGHT}\" rx=\"6\"/>\
             <text x=\"{x:.1}\" y=\"{y}\" dy=\"4\"><tspan>{number}</tspan> {}</text></a>\n",
            Escaped(&self.graph.nodes[node]),
            x - width / 2.0,
            y - NODE_HEIGHT / 2.0,
            Escaped(&self.labels[node]),
        )
    }

    /// One curve for the edges between two nodes, with a head at each end that an edge leads to.
    fn link(&self, chain: &[usize]) -> String {
        let (upper, lower) = (chain[0], chain[chain.len() - 1]);
        // The curve runs straight through each row, so that it meets no box.
        let reach = NODE_HEIGHT / 2.0 + 2.0;
        let mut x = self.port(upper, chain[1], &self.layers.below[upper]);
        let mut path = format!("M{x:.1} {}", self.y[upper] + reach);
        for pair in chain.windows(2) {
            let (from, to) = (pair[0], pair[1]);
            let next =
                if to == lower { self.port(to, from, &self.layers.above[to]) } else { self.x[to] };
            let (top, bottom) = (self.y[from] + reach, self.y[to] - reach);
            // At a node the curve may arrive at a slant, which keeps the heads apart.
            let slant = |at_node: bool| if at_node { (next - x) * 0.15 } else { 0.0 };
            let (first, second) = (x + slant(from == upper), next - slant(to == lower));
            let middle = (top + bottom) / 2.0;
            _ = write!(path, "C{first:.1} {middle} {second:.1} {middle} {next:.1} {bottom}");
            if to != lower {
                _ = write!(path, "v{}", 2.0 * reach);
            }
            x = next;
        }
        let (down, up) = (self.has_edge(upper, lower), self.has_edge(lower, upper));
        match (down, up) {
            (true, true) => self.edge(&path, (upper, "<->", lower), &["start", "end"]),
            (true, false) => self.edge(&path, (upper, "->", lower), &["end"]),
            (false, _) => self.edge(&path, (lower, "->", upper), &["start"]),
        }
    }

    /// Where the curve to `neighbour` meets a node. Those of one side are spread along the box.
    fn port(&self, node: usize, neighbour: usize, side: &[usize]) -> f64 {
        let before = side.iter().filter(|&&other| self.x[other] < self.x[neighbour]).count();
        let gap = ((self.widths[node] - 12.0) / side.len() as f64).min(28.0);
        self.x[node] + gap * (before as f64 - (side.len() - 1) as f64 / 2.0)
    }

    fn self_loop(&self, node: usize) -> String {
        let (x, y) = (self.x[node] + self.widths[node] / 2.0, self.y[node]);
        self.edge(&format!("M{x:.1} {}c27 -10 27 24 2 14", y - 7.0), (node, "->", node), &["end"])
    }

    fn edge(&self, path: &str, (from, arrow, to): (usize, &str, usize), heads: &[&str]) -> String {
        let component = &self.layers.component;
        let class = if component[from] == component[to] { "cyclic" } else { "acyclic" };
        let mut html = format!("<path class=\"edge {class}\" d=\"{path}\"");
        heads
            .iter()
            .for_each(|end| _ = write!(html, " marker-{end}=\"url(#{}-{class})\"", self.id));
        let [from, to] = [from, to].map(|node| self.graph.numbers[node]);
        format!("{html}><title>{from} {} {to}</title></path>\n", Escaped(arrow))
    }
}

/// The left side of a rule or ADP, in at most `longest` characters.
fn label(node: &str, longest: usize) -> String {
    let left = node.split(" ->").next().unwrap_or(node);
    if left.chars().count() <= longest {
        left.into()
    } else {
        left.chars().take(longest - 1).chain(['…']).collect()
    }
}
