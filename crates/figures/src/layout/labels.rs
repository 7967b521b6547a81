//! Finds each edge's label a place beside its line: never on a node or another label, and on as
//! little of any line as can be.

use std::collections::HashMap;

use crate::figure::Figure;
use crate::geometry::{LABEL_FONT_SIZE, Point, Rect, text_width};

/// The side of a square of the map, in pixels.
const SQUARE: i32 = 4;
/// How far along its line a label may stand, in hundredths, best first.
const STOPS: [usize; 11] = [50, 38, 62, 28, 72, 20, 80, 44, 56, 12, 88];

#[derive(Clone, Copy, PartialEq)]
enum Ink {
    Line,
    Solid,
}

/// What is drawn in each square of the figure.
struct Map(HashMap<(i32, i32), Ink>);

impl Map {
    fn squares(area: Rect) -> impl Iterator<Item = (i32, i32)> {
        let min = area.min();
        let max = area.max();
        (min.x / SQUARE..=max.x / SQUARE).flat_map(move |x| (min.y / SQUARE..=max.y / SQUARE).map(move |y| (x, y)))
    }

    fn fill(&mut self, area: Rect, ink: Ink) {
        self.0.extend(Map::squares(area).map(|square| (square, ink)));
    }

    /// How much line a label there would cover; none if it would cover more than line.
    fn cost(&self, area: Rect) -> Option<usize> {
        Map::squares(area)
            .filter_map(|square| self.0.get(&square))
            .try_fold(0, |cost, ink| (*ink == Ink::Line).then_some(cost + 1))
    }
}

/// Labels the edges, earlier ones first. One that finds no room goes without.
pub(super) fn place(figure: &mut Figure) {
    let traces: Vec<Vec<Point>> = figure.edges.iter().map(|edge| edge.arrow.trace()).collect();
    let mut map = Map(HashMap::new());
    for &centre in traces.iter().flatten().chain(figure.edges.iter().flat_map(|edge| &edge.arrow.head)) {
        map.fill(Rect { centre, width: 0, height: 0 }, Ink::Line);
    }
    for area in figure.nodes.iter().map(|node| node.area).chain(figure.headings.iter().map(|heading| heading.area)) {
        map.fill(area, Ink::Solid);
    }
    let width = figure.width;
    let height = figure.height;
    let fits = |area: &Rect| area.min().x >= 0 && area.min().y >= 0 && area.max().x <= width && area.max().y <= height;
    for (edge, trace) in figure.edges.iter_mut().zip(&traces).filter(|(edge, _)| !edge.label.is_empty()) {
        let costed = candidates(edge.label, trace).filter(fits).filter_map(|area| Some((map.cost(area)?, area)));
        edge.label_area = costed.min_by_key(|&(cost, _)| cost).map(|(_, area)| area);
        if let Some(area) = edge.label_area {
            map.fill(area, Ink::Solid);
        }
    }
}

/// At each stop: either side of the line, then astride it.
fn candidates<'a>(label: &str, trace: &'a [Point]) -> impl Iterator<Item = Rect> + 'a {
    let width = text_width(label, LABEL_FONT_SIZE);
    let height = LABEL_FONT_SIZE;
    STOPS.into_iter().flat_map(move |stop| {
        let at = trace[trace.len() * stop / 100];
        let aside = width / 2 + SQUARE + 1;
        let above = height / 2 + SQUARE + 1;
        let offsets = [(aside, 0), (0, -above), (-aside, 0), (0, above), (0, 0)];
        offsets.map(|(right, down)| Rect { centre: at.moved(right, down), width, height })
    })
}
