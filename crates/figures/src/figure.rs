//! A diagram with everything in its place, ready for any format.

use fencepost_core::execution::Relation;
use fencepost_core::machine::EventId;
use fencepost_core::program::ThreadId;

use crate::geometry::{Arrow, Rect};

/// A laid-out graph, or the Hasse diagrams of some pomsets.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figure {
    /// What it shows. An export prints this above it.
    pub title: String,
    /// The width of the diagram, without title or legend.
    pub width: i32,
    /// Its height.
    pub height: i32,
    /// The names over its columns and parts.
    pub headings: Vec<Heading>,
    /// Its boxes.
    pub nodes: Vec<Node>,
    /// Its arrows.
    pub edges: Vec<Edge>,
}

/// A name over a thread's column, or over a whole pomset.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Heading {
    /// The name.
    pub text: String,
    /// The thread whose column it heads.
    pub thread: Option<ThreadId>,
    /// The room that its text takes.
    pub area: Rect,
}

/// An event, or an item of a pomset.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// The instruction that it stands for; none for a location's first value.
    pub event: Option<EventId>,
    /// The number of the item that it stands for, in a figure of pomsets.
    pub item: Option<usize>,
    /// What its box says: `W x = 1`.
    pub label: String,
    /// What it is, in words: "P0, write x = 1".
    pub description: String,
    /// Its box.
    pub area: Rect,
    /// Whether it is yet to complete. It is drawn dashed.
    pub pending: bool,
    /// Whether it is picked out, as the two accesses of a race are. It is drawn with a double border.
    pub marked: bool,
}

impl Node {
    /// The thread that it belongs to.
    pub fn thread(&self) -> Option<ThreadId> {
        self.event.map(|event| event.thread)
    }
}

/// An arrow between two nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// Its source's place in [`Figure::nodes`].
    pub from: usize,
    /// Its target's.
    pub to: usize,
    /// What it means.
    pub relation: Relation,
    /// Its line and head.
    pub arrow: Arrow,
    /// What is written beside it, if anything.
    pub label: &'static str,
    /// Where that is written; none if there is no label, or no room for it.
    pub label_area: Option<Rect>,
    /// Whether it is part of the highlighted cycle. It is drawn thick.
    pub highlighted: bool,
}
