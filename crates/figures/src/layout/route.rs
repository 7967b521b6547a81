//! Routes edges between the cells of a grid. A line keeps to the gutters between columns and the
//! channels between rows, where there is no node, so it can never cross one.

use std::collections::BTreeMap;

use super::{Cell, Grid, NODE_HEIGHT};
use crate::geometry::{Arrow, Point};

const HEAD_LENGTH: i32 = 7;
const HEAD_HALF_WIDTH: i32 = 4;
/// How far from the middle of a channel each line in it runs, in the order that they are handed out.
const LANES: [i32; 5] = [-10, 10, 0, -20, 20];

/// The side of a node, as the direction that points away from it.
type Side = i32;
const LEFT: Side = -1;
const RIGHT: Side = 1;

#[derive(Clone, Copy)]
enum Shape {
    /// From the foot of a node to the top of one below it.
    Drop,
    /// Out into a gutter, and back to the same column.
    Loop { side: Side, reach: i32 },
    /// Over to another column; along the channel at this height, if columns lie between.
    Across { side: Side, channel: Option<i32> },
}

/// An arrow for each pair of cells. Earlier pairs get the straighter lines.
pub(super) fn route(grid: &Grid, occupied: &[Cell], links: &[(Cell, Cell)]) -> Vec<Arrow> {
    let mut planner = Planner { grid, occupied, uses: BTreeMap::new(), channels: BTreeMap::new() };
    let shapes: Vec<Shape> = links.iter().map(|&(from, to)| planner.shape(from, to)).collect();
    let ports = ports(grid, links, &shapes);
    shapes.into_iter().zip(ports).map(|(shape, [start, tip])| draw(grid, shape, start, tip)).collect()
}

struct Planner<'a> {
    grid: &'a Grid,
    occupied: &'a [Cell],
    /// How many lines already join two cells of one column.
    uses: BTreeMap<(Cell, Cell), i32>,
    /// How many lines already run in the channel under a row.
    channels: BTreeMap<i32, usize>,
}

impl Planner<'_> {
    fn shape(&mut self, from: Cell, to: Cell) -> Shape {
        let (Some(source), Some(target)) = (from.column, to.column) else { return Shape::Drop };
        if source == target {
            return self.within_column(source, from, to);
        }
        let channel = ((source - target).abs() > 1).then(|| self.channel(from.row, to.row));
        Shape::Across { side: (target - source).signum(), channel }
    }

    fn within_column(&mut self, column: i32, from: Cell, to: Cell) -> Shape {
        let uses = self.uses.entry((from.min(to), from.max(to))).or_default();
        let is_clear = || !self.occupied.iter().any(|cell| from < *cell && *cell < to);
        *uses += 1;
        if *uses == 1 && from.row < to.row && is_clear() {
            return Shape::Drop;
        }
        // A loop bulges away from the middle, and further for each row that it spans and each line already there.
        let side = if 2 * column + 1 < self.grid.columns { LEFT } else { RIGHT };
        let reach = 6 * (from.row - to.row).abs().min(4) + 9 * *uses;
        Shape::Loop { side, reach: reach.min(self.grid.margin - HEAD_LENGTH) }
    }

    /// The height of a lane in the channel about halfway between two rows.
    fn channel(&mut self, from: i32, to: i32) -> i32 {
        let row = (from + to - i32::from(from != to)) / 2;
        let users = self.channels.entry(row).or_default();
        *users += 1;
        let room = (self.grid.pitch - NODE_HEIGHT) / 2 - 3;
        self.grid.y(row) + self.grid.pitch / 2 + LANES[(*users - 1) % LANES.len()].clamp(-room, room)
    }
}

/// One end of a line: the height that it leads to, the line's place in the list, and 0 for its start or 1 for its tip.
type Terminal = (i32, usize, usize);

/// Where each line leaves and arrives. The lines at one side of a node are spread along it in the
/// order of where they lead, so that they do not cross at its edge.
fn ports(grid: &Grid, links: &[(Cell, Cell)], shapes: &[Shape]) -> Vec<[Point; 2]> {
    let mut ports = Vec::new();
    let mut crowds: BTreeMap<(Cell, Side), Vec<Terminal>> = BTreeMap::new();
    for (link, (&(from, to), &shape)) in links.iter().zip(shapes).enumerate() {
        let start = grid.rect(from).centre;
        let end = grid.rect(to).centre;
        let (sides, towards) = match shape {
            Shape::Drop => {
                ports.push([start.moved(0, NODE_HEIGHT / 2), end.moved(0, -NODE_HEIGHT / 2 - 1)]);
                continue;
            }
            Shape::Loop { side, .. } => ([side, side], [end.y, start.y]),
            Shape::Across { side, channel } => ([side, -side], [channel.unwrap_or(end.y), channel.unwrap_or(start.y)]),
        };
        let half = grid.node_width / 2;
        ports.push([start.moved(sides[0] * half, 0), end.moved(sides[1] * (half + 1), 0)]);
        for (end, cell) in [from, to].into_iter().enumerate() {
            crowds.entry((cell, sides[end])).or_default().push((towards[end], link, end));
        }
    }
    for crowd in crowds.values_mut() {
        crowd.sort_unstable();
        // Ten pixels apart, or closer if the node is not tall enough for that.
        let gaps = (crowd.len() as i32 - 1).max(1);
        let spread = (10 * (crowd.len() as i32 - 1)).min(NODE_HEIGHT - 8);
        for (&(_, link, end), place) in crowd.iter().zip(0..) {
            ports[link][end].y += spread * place / gaps - spread / 2;
        }
    }
    ports
}

fn draw(grid: &Grid, shape: Shape, start: Point, tip: Point) -> Arrow {
    // The direction in which the arrowhead points.
    let (right, down) = match shape {
        Shape::Drop => (0, 1),
        Shape::Loop { side, .. } => (-side, 0),
        Shape::Across { side, .. } => (side, 0),
    };
    let end = tip.moved(-right * HEAD_LENGTH, -down * HEAD_LENGTH);
    let curves = match shape {
        Shape::Drop => {
            vec![[Point::new(start.x, (start.y + end.y) / 2), Point::new(end.x, (start.y + end.y) / 2 - 3), end]]
        }
        Shape::Loop { side, reach } => {
            vec![[start.moved(side * (reach + HEAD_LENGTH), 0), end.moved(side * reach, 0), end]]
        }
        Shape::Across { channel: None, .. } => vec![swerve(start, end)],
        Shape::Across { side, channel: Some(y) } => {
            let entry = Point::new(start.x + side * grid.gutter, y);
            let exit = Point::new(tip.x - side * grid.gutter, y);
            vec![swerve(start, entry), swerve(entry, exit), swerve(exit, end)]
        }
    };
    let across = down * HEAD_HALF_WIDTH;
    let along = right * HEAD_HALF_WIDTH;
    Arrow { start, curves, head: [tip, end.moved(across, along), end.moved(-across, -along)] }
}

/// A curve that leaves and arrives level.
fn swerve(from: Point, to: Point) -> [Point; 3] {
    let lead = (to.x - from.x) * 2 / 5;
    [from.moved(lead, 0), to.moved(-lead, 0), to]
}
