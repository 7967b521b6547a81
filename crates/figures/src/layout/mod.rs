//! The one layout: nodes in the cells of a grid, with a column for each thread.

mod labels;
mod route;

use fencepost_core::execution::Relation;
use fencepost_core::program::{Program, ThreadId};

use crate::figure::{Edge, Figure, Heading, Node};
use crate::geometry::{FONT_SIZE, Point, Rect, text_width};

const NODE_HEIGHT: i32 = 26;
/// The room between a node's text and its border, both sides together.
const NODE_PADDING: i32 = 14;
/// The height of a line of headings.
pub(crate) const HEADING_HEIGHT: i32 = 24;

/// A place in a grid. One with no column is centred on the grid, and must be alone in the top row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cell {
    pub column: Option<i32>,
    pub row: i32,
}

/// An edge that is yet to be routed, between places in a list of nodes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub from: usize,
    pub to: usize,
    pub relation: Relation,
    pub label: &'static str,
    pub highlighted: bool,
}

/// The measures of a grid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    /// The top left corner of its first row, margin included.
    pub origin: Point,
    pub columns: i32,
    pub node_width: i32,
    /// The room between two columns.
    pub gutter: i32,
    /// The room outside the first column and the last. No more than a gutter.
    pub margin: i32,
    /// The distance from one row to the next.
    pub pitch: i32,
}

/// The width of a node that can hold any of these texts.
pub(crate) fn node_width<'a>(texts: impl IntoIterator<Item = &'a str>) -> i32 {
    let widest = texts.into_iter().map(|text| text_width(text, FONT_SIZE)).max().unwrap_or(0);
    (widest + NODE_PADDING + 1) / 2 * 2
}

impl Grid {
    pub fn width(&self) -> i32 {
        2 * self.margin + self.columns * (self.node_width + self.gutter) - self.gutter
    }

    pub fn x(&self, column: Option<i32>) -> i32 {
        let of_column = |column| self.margin + column * (self.node_width + self.gutter) + self.node_width / 2;
        self.origin.x + column.map_or(self.width() / 2, of_column)
    }

    fn y(&self, row: i32) -> i32 {
        self.origin.y + row * self.pitch + NODE_HEIGHT / 2
    }

    fn rect(&self, cell: Cell) -> Rect {
        Rect { centre: Point::new(self.x(cell.column), self.y(cell.row)), width: self.node_width, height: NODE_HEIGHT }
    }
}

impl Figure {
    /// Writes a heading, centred on a point.
    pub(crate) fn head(&mut self, text: String, thread: Option<ThreadId>, centre: Point) {
        let area = Rect { centre, width: text_width(&text, FONT_SIZE), height: FONT_SIZE + 2 };
        self.headings.push(Heading { text, thread, area });
    }

    /// Writes each thread's name over its column.
    pub(crate) fn head_columns(&mut self, grid: &Grid, program: &Program, threads: &[ThreadId], y: i32) {
        for (&thread, column) in threads.iter().zip(0..) {
            self.head(program.thread(thread).name.clone(), Some(thread), Point::new(grid.x(Some(column)), y));
        }
    }

    /// Adds nodes in their cells and the edges between them, and grows to hold them.
    pub(crate) fn fill(&mut self, grid: &Grid, nodes: Vec<(Cell, Node)>, links: &[Link]) {
        let first = self.nodes.len();
        let cells: Vec<Cell> = nodes.iter().map(|(cell, _)| *cell).collect();
        let ends: Vec<(Cell, Cell)> = links.iter().map(|link| (cells[link.from], cells[link.to])).collect();
        self.nodes.extend(nodes.into_iter().map(|(cell, node)| Node { area: grid.rect(cell), ..node }));
        for (&Link { from, to, relation, label, highlighted }, arrow) in
            links.iter().zip(route::route(grid, &cells, &ends))
        {
            self.edges.push(Edge {
                from: first + from,
                to: first + to,
                relation,
                arrow,
                label,
                label_area: None,
                highlighted,
            });
        }
        let rows = cells.iter().map(|cell| cell.row + 1).max().unwrap_or(1);
        self.width = self.width.max(grid.origin.x + grid.width());
        self.height = self.height.max(grid.origin.y + rows * grid.pitch);
    }

    /// Places the edges' labels, once everything else is in its place.
    pub(crate) fn labelled(mut self) -> Figure {
        labels::place(&mut self);
        self
    }
}
