//! WOMM's pomsets as Hasse diagrams that grow downwards, and the happens-before order that they share.

use fencepost_core::Run;
use fencepost_core::execution::Relation;
use fencepost_core::machines::womm::{Item, ItemId, ItemKind, Picture, Pomsets};
use fencepost_core::program::{Loc, Program};

use crate::figure::{Figure, Node};
use crate::geometry::{FONT_SIZE, Point, text_width};
use crate::graph::{in_program_order, longest_location, longest_value, ops};
use crate::layout::{Cell, Grid, HEADING_HEIGHT, Link, node_width};

/// The width at which pomsets that stand side by side go on to a new line.
const WRAP: i32 = 960;
const GAP: i32 = 28;

/// The pomset of every location that the program accesses, side by side; none on a model without pomsets.
pub fn pomsets(run: &Run) -> Option<Figure> {
    let program = run.program();
    let picture = run.picture::<Picture>()?;
    let mut figure = Figure { title: crate::title(program, "pomsets"), ..Figure::default() };
    let mut corner = Point::default();
    for location in program.locations().filter(|&location| !picture.users[usize::from(location)].is_empty()) {
        let name = format!("pomset of {}", program.location_name(location));
        let width = pomset(program, &picture, location).width.max(text_width(&name, FONT_SIZE));
        if corner.x > 0 && corner.x + width > WRAP {
            corner = Point::new(0, figure.height + GAP / 2);
        }
        figure.head(name, None, corner.moved(width / 2, HEADING_HEIGHT / 2));
        add_pomset(&mut figure, program, &picture, location, |own| corner.moved((width - own) / 2, HEADING_HEIGHT));
        figure.width = figure.width.max(corner.x + width);
        corner.x += width + GAP;
    }
    Some(figure)
}

/// One location's pomset, with a column for each thread that can add to it.
pub fn pomset(program: &Program, picture: &Picture, location: Loc) -> Figure {
    let mut figure = Figure { title: format!("Pomset of {}", program.location_name(location)), ..Figure::default() };
    add_pomset(&mut figure, program, picture, location, |_| Point::default());
    figure
}

/// The items of all the pomsets in program order, with the sw edges that join them (Lemma 2), and rf.
pub fn happens_before(program: &Program, picture: &Picture) -> Figure {
    let pomsets = &picture.pomsets;
    let is_drawn = |&id: &ItemId| pomsets.items()[id].event.is_some() && !pomsets.items()[id].is_withdrawn();
    let ids: Vec<ItemId> = (0..pomsets.items().len()).filter(is_drawn).collect();
    // Program order is added whole, since a Hasse diagram leaves out the steps that sw edges imply.
    let across = hasse(pomsets, &ids).into_iter().filter(|link| link.relation == Relation::Sw);
    let mut links: Vec<Link> = across.map(|link| Link { label: "sw", ..link }).collect();
    let thread = |place: usize| pomsets.items()[ids[place]].event.map(|event| event.thread);
    for to in 0..ids.len() {
        let link = |from, relation, label| Link { from, to, relation, label, highlighted: false };
        links.extend((0..to).rfind(|&from| thread(from) == thread(to)).map(|from| link(from, Relation::Po, "")));
        let source = pomsets.items()[ids[to]].source.and_then(|source| ids.binary_search(&source).ok());
        links.extend(source.map(|from| link(from, Relation::Rf, "rf")));
    }
    links.sort_by_key(|link| link.relation);
    let value = longest_value(program);
    let mut foreseen = synchronisation_labels(program, picture);
    foreseen
        .extend(ops(program).filter_map(|op| Some(format!("W {} {value}", longest_location(program, op.address()?)))));
    let nodes = ids.iter().map(|&id| node(program, pomsets, id, true)).collect();
    let grid =
        Grid { origin: Point::new(0, HEADING_HEIGHT), columns: 0, node_width: 0, gutter: 40, margin: 30, pitch: 46 };
    Figure {
        title: crate::title(program, "happens-before"),
        ..in_program_order(program, grid, &foreseen, nodes, &links)
    }
}

fn synchronisation_labels(program: &Program, picture: &Picture) -> Vec<String> {
    picture.locks.iter().map(|(lock, _)| format!("acq {}", lock.name(program))).collect()
}

/// `corner` says where a diagram of a given width goes.
fn add_pomset(
    figure: &mut Figure,
    program: &Program,
    picture: &Picture,
    location: Loc,
    corner: impl FnOnce(i32) -> Point,
) {
    let pomsets = &picture.pomsets;
    let threads = &picture.users[usize::from(location)];
    let ids: Vec<ItemId> = pomsets.of(location).collect();
    let nodes: Vec<Node> = ids.iter().map(|&id| node(program, pomsets, id, false)).collect();
    let mut texts = synchronisation_labels(program, picture);
    texts.push(format!("init {}", longest_value(program)));
    texts.extend(
        threads
            .iter()
            .map(|&thread| program.thread(thread).name.clone())
            .chain(nodes.iter().map(|node| node.label.clone())),
    );
    let columns = (threads.len() as i32).max(1);
    let node_width = node_width(texts.iter().map(String::as_str));
    let gutter = if picture.locks.is_empty() { 14 } else { 28 };
    let grid = Grid { origin: Point::default(), columns, node_width, gutter, margin: 8, pitch: 48 };
    let grid = Grid { origin: corner(grid.width()).moved(0, HEADING_HEIGHT), ..grid };
    let links = hasse(pomsets, &ids);
    let column =
        |node: &Node| threads.iter().position(|&thread| Some(thread) == node.thread()).map(|column| column as i32);
    let cells =
        nodes.into_iter().zip(ranks(ids.len(), &links)).map(|(node, row)| (Cell { column: column(&node), row }, node));
    figure.head_columns(&grid, program, threads, grid.origin.y - HEADING_HEIGHT / 2 - 2);
    figure.fill(&grid, cells.collect(), &links);
}

/// An edge for each pair of these items with none of them in between.
fn hasse(pomsets: &Pomsets, ids: &[ItemId]) -> Vec<Link> {
    let thread = |id: ItemId| pomsets.items()[id].event.map(|event| event.thread);
    let link = |(earlier, later): (ItemId, ItemId)| {
        let relation = match thread(earlier) {
            None => Relation::Hb,
            own if own == thread(later) => Relation::Po,
            Some(_) => Relation::Sw,
        };
        Some(Link {
            from: ids.binary_search(&earlier).ok()?,
            to: ids.binary_search(&later).ok()?,
            relation,
            label: "",
            highlighted: false,
        })
    };
    pomsets.covers(ids).into_iter().filter_map(link).collect()
}

/// The length of the longest chain that leads to each node.
fn ranks(nodes: usize, links: &[Link]) -> Vec<i32> {
    let mut ranks = vec![0; nodes];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for link in links {
            changed |= ranks[link.to] <= ranks[link.from];
            ranks[link.to] = ranks[link.to].max(ranks[link.from] + 1);
        }
    }
    ranks
}

/// An access names its location only if asked to: in a pomset that goes without saying.
fn node(program: &Program, pomsets: &Pomsets, id: ItemId, names_location: bool) -> Node {
    let Item { event, kind, is_complete, value, .. } = *pomsets.items()[id];
    let value = value.map_or("?".to_string(), |value| program.value_text(value));
    let access = |letter: &str, noun: &str, location: Loc| {
        let name = program.location_name(location);
        let label = if names_location { format!("{letter} {name}={value}") } else { format!("{letter} {value}") };
        (label, format!("{noun} {name} = {value}"))
    };
    let (label, what) = match kind {
        ItemKind::Write(location) if event.is_none() => access("init", "first value", location),
        ItemKind::Write(location) => access("W", "write", location),
        ItemKind::Read(location) => access("R", "read", location),
        ItemKind::Acquire(lock) => (format!("acq {}", lock.name(program)), format!("acquire {}", lock.name(program))),
        ItemKind::Release(lock) => (format!("rel {}", lock.name(program)), format!("release {}", lock.name(program))),
    };
    let description = event.map_or(what.clone(), |event| format!("{}, {what}", program.thread(event.thread).name));
    Node { event, item: Some(id), label, description, pending: !is_complete, ..Node::default() }
}
