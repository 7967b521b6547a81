//! A figure in sentences: each node with the edges that leave it.

use crate::figure::{Edge, Figure};
use crate::style::meaning;

pub(super) fn write(figure: &Figure) -> Vec<String> {
    let mut lines = vec![format!("{}.", figure.title)];
    if figure.nodes.is_empty() {
        lines.push("Nothing has happened yet.".into());
    }
    for (index, node) in figure.nodes.iter().enumerate() {
        let pending = if node.pending { ", not yet complete" } else { "" };
        let marked = if node.marked { ", one of the accesses that race" } else { "" };
        let edges: String = figure.edges.iter().filter(|edge| edge.from == index).map(sentence).collect();
        lines.push(format!("{}. {}{pending}{marked}.{edges}", index + 1, node.description));
    }
    let cycle = figure.edges.iter().filter(|edge| edge.highlighted);
    let cycle: Vec<String> =
        cycle.map(|edge| format!("{} to {} by {}", edge.from + 1, edge.to + 1, edge.relation.name())).collect();
    if !cycle.is_empty() {
        lines.push(format!("These edges make a cycle, which SC forbids: {}.", cycle.join(", ")));
    }
    lines.iter().map(|line| super::escape(line, |_| None)).collect()
}

fn sentence(edge: &Edge) -> String {
    format!(" Edge {} ({}) to {}.", edge.relation.name(), meaning(edge.relation), edge.to + 1)
}
