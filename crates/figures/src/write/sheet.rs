//! What surrounds an exported diagram: the title above it, and the legend below.

use fencepost_core::execution::Relation;

use crate::figure::{Figure, Node};
use crate::geometry::{FONT_SIZE, LABEL_FONT_SIZE, Point, Rect, text_width};
use crate::style::{HIGHLIGHT, INK, Pen, meaning, thread_colour};

pub(super) const TITLE_SIZE: i32 = FONT_SIZE + 2;
/// The length of a legend's sample of a line or a box.
pub(super) const SAMPLE: i32 = 26;
const BORDER: i32 = 16;
const TITLE_HEIGHT: i32 = 34;
const LEGEND_LINE: i32 = 20;

/// One entry of a legend.
pub(super) struct Key {
    pub sample: Sample,
    pub text: String,
    /// The middle of the sample's left end.
    pub at: Point,
}

pub(super) enum Sample {
    Line(Pen),
    Box { pending: bool, marked: bool },
}

impl Key {
    /// The middle of the text's left end.
    pub fn text_at(&self) -> Point {
        self.at.moved(SAMPLE + 6, 0)
    }

    /// A node that looks as a [`Sample::Box`] should.
    pub fn node(&self, pending: bool, marked: bool) -> Node {
        let area = Rect { centre: self.at.moved(SAMPLE / 2, 0), width: SAMPLE - 6, height: 10 };
        Node { area, pending, marked, ..Node::default() }
    }
}

/// The page that a figure is exported on, in the figure's own coordinates.
pub(super) struct Sheet {
    pub area: Rect,
    /// The middle of the title.
    pub title: Point,
    pub legend: Vec<Key>,
}

impl Sheet {
    pub fn around(figure: &Figure) -> Sheet {
        let entries = entries(figure);
        let widest = entries.iter().map(|(_, text)| SAMPLE + 24 + text_width(text, LABEL_FONT_SIZE)).max().unwrap_or(1);
        let width = figure.width.max(text_width(&figure.title, TITLE_SIZE)).max(widest);
        // The legend fills rows of equal columns, centred under the diagram.
        let columns = (width / widest).min(entries.len() as i32).max(1);
        let left = (figure.width - columns * widest) / 2 + 9;
        let at =
            |place: i32| Point::new(left + place % columns * widest, figure.height + place / columns * LEGEND_LINE + 8);
        let legend: Vec<Key> =
            entries.into_iter().zip(0..).map(|((sample, text), place)| Key { sample, text, at: at(place) }).collect();
        let bottom = legend.last().map_or(figure.height, |key| key.at.y + LEGEND_LINE / 2);
        let centre = Point::new(figure.width / 2, (bottom - TITLE_HEIGHT) / 2);
        let area = Rect { centre, width: width + 2 * BORDER, height: bottom + TITLE_HEIGHT + 2 * BORDER };
        Sheet { area, title: Point::new(centre.x, -TITLE_HEIGHT * 2 / 3), legend }
    }
}

/// Only what the figure has in it.
fn entries(figure: &Figure) -> Vec<(Sample, String)> {
    let drawn = Relation::ALL.into_iter().filter(|relation| figure.edges.iter().any(|edge| edge.relation == *relation));
    let mut entries: Vec<_> = drawn
        .map(|relation| (Sample::Line(Pen::of(relation)), format!("{}: {}", relation.name(), meaning(relation))))
        .collect();
    if figure.edges.iter().any(|edge| edge.highlighted) {
        entries.push((Sample::Line(HIGHLIGHT), "a cycle, which SC forbids".into()));
    }
    if figure.nodes.iter().any(|node| node.pending) {
        entries.push((Sample::Box { pending: true, marked: false }, "not yet complete".into()));
    }
    if figure.nodes.iter().any(|node| node.marked) {
        entries.push((Sample::Box { pending: false, marked: true }, "the accesses that race".into()));
    }
    entries
}

/// The colour of a node's border.
pub(super) fn border(node: &Node) -> u32 {
    node.thread().map_or(INK, thread_colour)
}

/// The colour inside a node: a pale shade of its border's, or white until it is complete.
pub(super) fn shade(node: &Node) -> u32 {
    let pale = |channel: u8| if node.pending { 255 } else { 255 - (255 - channel) / 10 };
    u32::from_be_bytes(border(node).to_be_bytes().map(pale)) & 0xff_ffff
}

/// The borders of a node, outermost first.
pub(super) fn outlines(node: &Node) -> impl Iterator<Item = Rect> {
    let inner = Rect { width: node.area.width - 6, height: node.area.height - 6, ..node.area };
    [node.area].into_iter().chain(node.marked.then_some(inner))
}
