//! Points, boxes and curves, in whole pixels with y pointing down.

/// A place in a figure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Point {
    /// The distance from the left edge.
    pub x: i32,
    /// The distance from the top edge.
    pub y: i32,
}

impl Point {
    pub(crate) fn new(x: i32, y: i32) -> Point {
        Point { x, y }
    }

    pub(crate) fn moved(self, right: i32, down: i32) -> Point {
        Point::new(self.x + right, self.y + down)
    }
}

/// An upright box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    /// Its middle.
    pub centre: Point,
    /// Its width.
    pub width: i32,
    /// Its height.
    pub height: i32,
}

impl Rect {
    /// Its top left corner.
    pub fn min(self) -> Point {
        self.centre.moved(-self.width / 2, -self.height / 2)
    }

    /// Its bottom right corner.
    pub fn max(self) -> Point {
        self.min().moved(self.width, self.height)
    }
}

/// A line of cubic Bézier curves that ends in an arrowhead.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Arrow {
    /// Where the line starts.
    pub start: Point,
    /// Each curve's two control points, then its end.
    pub curves: Vec<[Point; 3]>,
    /// The corners of the arrowhead, tip first.
    pub head: [Point; 3],
}

impl Arrow {
    /// The line, as the `d` of an SVG `path`.
    pub fn line_path(&self) -> String {
        let curves = self.curves.iter().map(|[a, b, c]| format!("C{} {} {} {} {} {}", a.x, a.y, b.x, b.y, c.x, c.y));
        format!("M{} {}{}", self.start.x, self.start.y, curves.collect::<String>())
    }

    /// The arrowhead, as the `d` of an SVG `path`.
    pub fn head_path(&self) -> String {
        let [a, b, c] = self.head;
        format!("M{} {}L{} {}L{} {}Z", a.x, a.y, b.x, b.y, c.x, c.y)
    }

    /// Points along the line, from its start, about two pixels apart.
    pub(crate) fn trace(&self) -> Vec<Point> {
        let mut points = vec![self.start];
        let mut from = self.start;
        for &[first, second, to] in &self.curves {
            let hull = [from, first, second, to];
            // A curve is no longer than the path through its control points.
            let length: i32 =
                hull.windows(2).map(|pair| (pair[0].x - pair[1].x).abs() + (pair[0].y - pair[1].y).abs()).sum();
            let count = (length / 2).clamp(1, 400);
            points.extend((1..=count).map(|step| on_curve(hull, step as f32 / count as f32)));
            from = to;
        }
        points
    }
}

/// The point of a cubic Bézier curve at `t`, from 0 to 1, by Bernstein's weights.
fn on_curve(hull: [Point; 4], t: f32) -> Point {
    let u = 1.0 - t;
    let weights = [u * u * u, 3.0 * u * u * t, 3.0 * u * t * t, t * t * t];
    let blend = |axis: fn(Point) -> i32| {
        hull.iter().zip(weights).map(|(&point, weight)| axis(point) as f32 * weight).sum::<f32>()
    };
    Point::new(blend(|point| point.x).round() as i32, blend(|point| point.y).round() as i32)
}

/// The size of the monospace type in nodes and headings.
pub const FONT_SIZE: i32 = 13;
/// The size of the monospace type on edges.
pub const LABEL_FONT_SIZE: i32 = 11;

/// The most that `text` can measure in monospace type. East Asian scripts and emoji take two cells.
pub(crate) fn text_width(text: &str, font_size: i32) -> i32 {
    let cells: i32 = text.chars().map(|letter| if letter >= '\u{2e80}' { 2 } else { 1 }).sum();
    cells * font_size * 61 / 100 + 1
}
