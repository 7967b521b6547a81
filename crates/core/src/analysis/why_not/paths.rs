//! Shortest paths in a small graph that is given as a function from two nodes to the edge between them.

use alloc::collections::VecDeque;
use alloc::vec;
use alloc::vec::Vec;

/// Each node of a path but its last, with the edge that leaves it.
pub(super) type Path<E> = Vec<(usize, E)>;

/// A shortest path of at least one edge.
pub(super) fn shortest_path<E: Clone>(
    nodes: usize,
    edge: &impl Fn(usize, usize) -> Option<E>,
    start: usize,
    end: usize,
) -> Option<Path<E>> {
    let mut entered_by: Vec<Option<(usize, E)>> = vec![None; nodes];
    let mut queue = VecDeque::from([start]);
    while entered_by[end].is_none() {
        let from = queue.pop_front()?;
        for (to, entry) in entered_by.iter_mut().enumerate().filter(|(_, entry)| entry.is_none()) {
            *entry = edge(from, to).map(|edge| (from, edge));
            queue.extend(entry.as_ref().map(|_| to));
        }
    }
    let before = |(from, _): &(usize, E)| entered_by[*from].clone().filter(|_| *from != start);
    let mut path: Path<E> = core::iter::successors(entered_by[end].clone(), before).collect();
    path.reverse();
    Some(path)
}

/// A shortest cycle, which starts at the earliest node that is on one.
pub(super) fn shortest_cycle<E: Clone>(nodes: usize, edge: impl Fn(usize, usize) -> Option<E>) -> Option<Path<E>> {
    // Every search asks for the same edges, and they may be dear.
    let edges: Vec<Option<E>> = (0..nodes * nodes).map(|pair| edge(pair / nodes, pair % nodes)).collect();
    let edge = |from: usize, to: usize| edges[from * nodes + to].clone();
    (0..nodes).filter_map(|start| shortest_path(nodes, &edge, start, start)).min_by_key(Vec::len)
}
