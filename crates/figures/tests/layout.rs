//! What the layout promises, checked by geometry on seeded random runs.

use std::rc::Rc;

use fastrand::Rng;
use fencepost_core::Run;
use fencepost_core::execution::Relation;
use fencepost_core::machines::womm::Picture;
use fencepost_figures::{Arrow, Figure, GraphOptions, Point, Rect, graph, happens_before, pomsets};
use fencepost_generator::{Features, sources};

/// Random runs, of two to six threads: every other program has a second one's threads added to it.
fn runs(seed: u64, count: usize, model: &str) -> impl Iterator<Item = Run> {
    let model = fencepost_syntax::models::named(model).unwrap().model;
    let mut rng = Rng::with_seed(seed);
    let more = sources(seed + 100, count, 6, Features::STRAIGHT);
    sources(seed, count, 8, Features::STRAIGHT).zip(more).enumerate().map(move |(index, (mut source, more))| {
        if index % 2 == 0 {
            source += &more[more.find("thread").unwrap()..].replace("thread P", "thread Q");
        }
        let mut run = Run::new(&Rc::new(fencepost_syntax::parse(&source).unwrap().program), model);
        while let Some(step) = rng.choice(run.enabled()) {
            run.take(step).unwrap();
        }
        run
    })
}

fn figures() -> Vec<Figure> {
    let mut figures = Vec::new();
    for mut run in runs(1, 20, "tso").chain(runs(2, 20, "rmo")).chain(runs(3, 20, "womm")) {
        for position in [run.position(), run.position() / 2] {
            run.seek(position);
            figures.push(graph(&run, &GraphOptions::default()));
            figures.extend(pomsets(&run));
            figures.extend(run.picture::<Picture>().map(|picture| happens_before(run.program(), &picture)));
        }
    }
    figures
}

fn overlap(one: Rect, other: Rect) -> bool {
    let starts_before_the_end = |one: Rect, other: Rect| one.min().x < other.max().x && one.min().y < other.max().y;
    starts_before_the_end(one, other) && starts_before_the_end(other, one)
}

/// The corners of an arrow's head, then points on its line, by de Casteljau's construction.
fn points(arrow: &Arrow) -> Vec<(f64, f64)> {
    let float = |point: Point| (f64::from(point.x), f64::from(point.y));
    let mut points = arrow.head.map(float).to_vec();
    let starts = [arrow.start].into_iter().chain(arrow.curves.iter().map(|curve| curve[2]));
    for (start, &[a, b, end]) in starts.zip(&arrow.curves) {
        points.extend((0..=40).map(|step| {
            let mut hull = [start, a, b, end].map(float);
            let t = f64::from(step) / 40.0;
            for index in [0, 1, 2, 0, 1, 0] {
                let (x, y) = hull[index];
                let (next_x, next_y) = hull[index + 1];
                hull[index] = (x + (next_x - x) * t, y + (next_y - y) * t);
            }
            hull[0]
        }));
    }
    points
}

/// Whether a point is inside a box that has been grown by `slack` all round.
fn is_inside((x, y): (f64, f64), area: Rect, slack: f64) -> bool {
    let between = |value, low: i32, high: i32| f64::from(low) - slack < value && value < f64::from(high) + slack;
    between(x, area.min().x, area.max().x) && between(y, area.min().y, area.max().y)
}

fn whole(figure: &Figure) -> Rect {
    Rect { centre: Point { x: figure.width / 2, y: figure.height / 2 }, width: figure.width, height: figure.height }
}

#[test]
fn every_edge_joins_its_nodes_and_passes_through_none() {
    for figure in figures() {
        for edge in &figure.edges {
            let points = points(&edge.arrow);
            assert!(is_inside(points[0], figure.nodes[edge.to].area, 1.5), "{edge:?}");
            assert!(is_inside(points[3], figure.nodes[edge.from].area, 0.5), "{edge:?}");
            for point in points {
                assert!(is_inside(point, whole(&figure), 0.0), "{edge:?} leaves the figure");
                assert!(!figure.nodes.iter().any(|node| is_inside(point, node.area, -0.01)), "{edge:?} crosses a node");
            }
        }
    }
}

#[test]
fn no_text_is_on_other_text_or_cut_off_and_hardly_a_label_is_left_out() {
    let mut wanted = 0;
    let mut placed = 0;
    for figure in figures() {
        let labels: Vec<Rect> = figure.edges.iter().filter_map(|edge| edge.label_area).collect();
        wanted += figure.edges.iter().filter(|edge| !edge.label.is_empty()).count();
        placed += labels.len();
        let fixed = figure.nodes.iter().map(|node| node.area).chain(figure.headings.iter().map(|heading| heading.area));
        let areas: Vec<Rect> = fixed.chain(labels).collect();
        for (index, &area) in areas.iter().enumerate() {
            assert!(!areas[..index].iter().any(|&other| overlap(area, other)), "{area:?} in {}", figure.title);
            for corner in [area.min(), area.max()] {
                assert!(is_inside((corner.x.into(), corner.y.into()), whole(&figure), 0.5), "{area:?} is cut off");
            }
        }
    }
    assert!(wanted > 1500 && placed * 100 >= wanted * 99, "{placed} of {wanted} labels were placed");
}

#[test]
fn nodes_stay_put_as_a_run_grows_and_as_edges_are_switched() {
    for mut run in runs(4, 15, "tso").chain(runs(5, 15, "womm")) {
        let last = graph(&run, &GraphOptions::default());
        let bare = graph(&run, &GraphOptions { hidden: Relation::ALL.to_vec(), marked: Vec::new() });
        assert_eq!((&bare.nodes, bare.edges.len()), (&last.nodes, 0));
        for position in (0..run.position()).step_by(5) {
            run.seek(position);
            for node in graph(&run, &GraphOptions::default()).nodes {
                let at_the_end = last.nodes.iter().find(|other| other.event == node.event).unwrap();
                assert_eq!(node.area, at_the_end.area, "{:?}", last.nodes);
            }
        }
    }
}

#[test]
fn a_hasse_diagram_points_down_and_has_no_edge_that_others_imply() {
    for run in runs(6, 30, "womm") {
        let figure = pomsets(&run).unwrap();
        let order = run.picture::<Picture>().unwrap().pomsets;
        for edge in &figure.edges {
            let from = &figure.nodes[edge.from];
            let to = &figure.nodes[edge.to];
            let low = from.item.unwrap();
            let high = to.item.unwrap();
            assert!(from.area.max().y < to.area.min().y && order.precedes(low, high));
            let mut siblings = figure.edges.iter().filter(|other| other.from == edge.from);
            assert!(!siblings.any(|other| order.precedes(figure.nodes[other.to].item.unwrap(), high)));
        }
    }
}
