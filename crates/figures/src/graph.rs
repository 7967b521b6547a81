//! The execution graph: a column for each thread, in program order.

use fencepost_core::execution::{self, NodeKind, Relation, order_suffix};
use fencepost_core::machine::EventId;
use fencepost_core::program::{Expr, MemoryOrder, Op, Program, ThreadId};
use fencepost_core::{Run, Value};

use crate::figure::{Figure, Node};
use crate::geometry::Point;
use crate::layout::{Cell, Grid, HEADING_HEIGHT, Link, node_width};

/// What to show of a graph. The default is every edge, and no mark.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct GraphOptions {
    /// The relations to leave out. No node moves for it.
    pub hidden: Vec<Relation>,
    /// The accesses of a race. Those that race on a language's model are marked unasked.
    pub marked: Vec<EventId>,
}

/// The graph of the steps that a run has taken.
pub fn graph(run: &Run, options: &GraphOptions) -> Figure {
    let program = run.program();
    let execution = run.execution();
    let graph = execution::Graph::of(program, &execution);
    let is_shown = |edge: &&execution::Edge| !options.hidden.contains(&edge.relation);
    let cycle_is_whole = graph.edges.iter().filter(|edge| edge.in_cycle).all(|edge| is_shown(&edge));
    let link = |&execution::Edge { from, to, relation, in_cycle }| Link {
        from,
        to,
        relation,
        label: relation.name(),
        highlighted: in_cycle && cycle_is_whole,
    };
    let mut links: Vec<Link> = graph.edges.iter().filter(is_shown).map(link).collect();
    links.sort_by_key(|link| link.relation);
    let node = |node: &execution::Node| Node {
        event: Some(node.event),
        label: node.label.clone(),
        description: describe(program, node),
        pending: node.pending,
        marked: options.marked.contains(&node.event) || execution.races.as_flattened().contains(&node.event),
        ..Node::default()
    };
    // Two threads' edges all share one gutter. With more, some run between the rows.
    let (gutter, pitch) = if program.threads.len() > 2 { (60, 88) } else { (88, 64) };
    let grid = Grid { origin: Point::new(0, HEADING_HEIGHT), columns: 0, node_width: 0, gutter, margin: 52, pitch };
    let foreseen = foreseen_labels(program, execution.release_sequence.is_some());
    let figure = in_program_order(program, grid, &foreseen, graph.nodes.iter().map(node).collect(), &links);
    Figure { title: crate::title(program, "execution graph"), ..figure }
}

/// Stacks each thread's nodes in its column, in the order given. The columns are wide enough for the
/// `foreseen` labels, so that they stay put as nodes are added.
pub(crate) fn in_program_order(
    program: &Program,
    grid: Grid,
    foreseen: &[String],
    nodes: Vec<Node>,
    links: &[Link],
) -> Figure {
    let threads: Vec<ThreadId> = program.thread_ids().collect();
    let texts = foreseen
        .iter()
        .chain(nodes.iter().map(|node| &node.label))
        .chain(program.threads.iter().map(|thread| &thread.name));
    let grid =
        Grid { columns: (threads.len() as i32).max(1), node_width: node_width(texts.map(String::as_str)), ..grid };
    let mut heights = vec![0; threads.len()];
    let place = |node: Node| {
        let thread = node.thread().unwrap_or_default();
        heights[usize::from(thread)] += 1;
        (Cell { column: Some(thread.into()), row: heights[usize::from(thread)] - 1 }, node)
    };
    let mut figure = Figure::default();
    figure.head_columns(&grid, program, &threads, HEADING_HEIGHT / 2 - 2);
    figure.fill(&grid, nodes.into_iter().map(place).collect(), links);
    figure.labelled()
}

fn describe(program: &Program, node: &execution::Node) -> String {
    let access = node.label.split_once(' ').map_or("", |(_, access)| access);
    let what = match node.kind {
        NodeKind::Read if node.reads_initial => format!("read {access}, its first value"),
        NodeKind::Read => format!("read {access}"),
        NodeKind::Write => format!("write {access}"),
        NodeKind::Update => format!("update {}", access.replace('→', " to ")),
        NodeKind::Fence if node.order.is_some() => "fence".into(),
        NodeKind::Fence | NodeKind::Acquire | NodeKind::Release => node.label.clone(),
    };
    let order = node.order.map_or(String::new(), |order| format!("{} ", order.name()));
    format!("{}, {order}{what}", program.thread(node.event.thread).name)
}

pub(crate) fn ops(program: &Program) -> impl Iterator<Item = &Op> {
    program.threads.iter().flat_map(|thread| &thread.code).map(|instruction| &instruction.op)
}

/// The longest of the values that a program starts with or stores as constants.
pub(crate) fn longest_value(program: &Program) -> String {
    let constant = |op: &Op| if let Some(&Expr::Constant(value)) = op.operand() { Some(value) } else { None };
    let values = ops(program).filter_map(constant).chain(program.memory.iter().copied()).chain([Value::ZERO]);
    values.map(|value| program.value_text(value)).max_by_key(String::len).unwrap_or_default()
}

/// The longest name of a location that an access may go to.
pub(crate) fn longest_location(program: &Program, address: &Expr) -> String {
    let known = if let Expr::Constant(address) = address { program.locate(*address).ok() } else { None };
    let last_cells =
        program.objects.iter().filter_map(|object| object.cells.clone().last()).filter(|_| known.is_none());
    known
        .into_iter()
        .chain(last_cells)
        .map(|location| program.location_name(location))
        .max_by_key(String::len)
        .unwrap_or_default()
}

/// A label as long as each instruction's is likely to be. On a language's model, each shows its ordering.
fn foreseen_labels(program: &Program, is_language: bool) -> Vec<String> {
    let value = longest_value(program);
    let label = |op: &Op| {
        let ordering = op.ordering();
        let implied = op.fence_order().or(ordering.memory_order()).unwrap_or(MemoryOrder::Relaxed);
        let shows_order = is_language || op.has_memory_order();
        let suffix = if shows_order { order_suffix(implied) } else { "" };
        let place = op.address().map(|address| longest_location(program, address));
        Some(match op {
            // A compare-and-swap that fails is a read, whose label may be the longer.
            Op::Atomic { .. } if !shows_order && ordering.acquire && value.len() < 3 => {
                format!("R.acq {} = {value}", place?)
            }
            Op::Atomic { .. } => format!("U{suffix} {} = {value}→{value}", place?),
            Op::Acquire(lock) | Op::Release(lock) => format!("acquire {}", program.locks[usize::from(*lock)]),
            Op::Fence { before, after } if !shows_order && *op != Op::FULL_FENCE => {
                format!("fence({}, {})", before.name(), after.name())
            }
            Op::Fence { .. } | Op::ThreadFence(_) => format!("fence{suffix}"),
            _ if ordering.acquire || ordering.release => format!("R.acq {} = {value}", place?),
            _ => format!("R{suffix} {} = {value}", place?),
        })
    };
    ops(program).filter_map(label).collect()
}
