//! The execution graph, with the field's relations.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::{Event, Execution, HappensBefore, Node, Synchronisation};
use crate::machine::EventId;
use crate::program::Program;

/// A relation between events.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    /// Program order, between neighbours.
    Po,
    /// From a store to a load that read it.
    Rf,
    /// Coherence, from a store to the next one to its location.
    Co,
    /// From a load to the store that overwrote what it read, or that must.
    Fr,
    /// Synchronises-with.
    Sw,
    /// Happens-before, where it keeps two threads' conflicting accesses from racing.
    Hb,
}

impl Relation {
    pub const ALL: [Relation; 6] = [Relation::Po, Relation::Rf, Relation::Co, Relation::Fr, Relation::Sw, Relation::Hb];

    pub fn name(self) -> &'static str {
        ["po", "rf", "co", "fr", "sw", "hb"][self as usize]
    }
}

/// An edge between two places in [`Graph::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub relation: Relation,
    /// Whether it lies on a shortest cycle, which shows that no interleaving explains the run.
    pub in_cycle: bool,
}

/// The graph of a whole or partial run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graph {
    /// The threads' names.
    pub threads: Vec<String>,
    /// Thread by thread, in program order.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

impl Graph {
    pub fn of(program: &Program, execution: &Execution) -> Graph {
        let threads = program.threads.iter().map(|thread| thread.name.clone()).collect();
        let nodes = execution.events().filter_map(|event| Node::of(program, execution, event)).collect();
        let mut graph = Graph { threads, nodes, edges: Vec::new() };
        for next in 1..graph.nodes.len() {
            let from = graph.nodes[next - 1].event;
            let to = &graph.nodes[next];
            if from.thread == to.event.thread && to.pc.is_some() {
                graph.join(from, to.event, Relation::Po);
            }
        }
        graph.add_communication(execution);
        graph.add_synchronisation(&HappensBefore::of(program, execution), execution);
        for edge in graph.shortest_cycle() {
            graph.edges[edge].in_cycle = true;
        }
        graph
    }

    /// An event's place in [`Graph::nodes`].
    pub fn node_of(&self, event: EventId) -> Option<usize> {
        self.nodes.binary_search_by_key(&event, |node| node.event).ok()
    }

    pub fn has_cycle(&self) -> bool {
        self.edges.iter().any(|edge| edge.in_cycle)
    }

    fn join(&mut self, from: EventId, to: EventId, relation: Relation) {
        if let (Some(from), Some(to)) = (self.node_of(from), self.node_of(to))
            && from != to
        {
            self.edges.push(Edge { from, to, relation, in_cycle: false });
        }
    }

    fn add_communication(&mut self, execution: &Execution) {
        for event in execution.events() {
            let stores: Vec<EventId> = execution.stores_to(event.location).map(|store| store.id).collect();
            let after = |store: EventId| stores.iter().position(|&other| other == store).map(|place| place + 1);
            if let Some(&next) = after(event.id).and_then(|place| stores.get(place)) {
                self.join(event.id, next, Relation::Co);
            }
            if let Some(store) = event.from {
                self.join(store, event.id, Relation::Rf);
            }
            let Some(place) = event.read.and_then(|_| event.from.map_or(Some(0), after)) else { continue };
            if let Some(&next) = stores.get(place) {
                self.join(event.id, next, Relation::Fr);
                continue;
            }
            // A store that is not yet in the order can only come after all that are.
            let waits = |store: &&Event| {
                store.location == event.location && store.written.is_some() && !stores.contains(&store.id)
            };
            let mut waiting: Vec<EventId> = execution.events().filter(waits).map(|store| store.id).collect();
            waiting.dedup_by_key(|store| store.thread);
            waiting.into_iter().for_each(|store| self.join(event.id, store, Relation::Fr));
        }
    }

    fn add_synchronisation(&mut self, order: &HappensBefore, execution: &Execution) {
        let mut synchronised = Vec::new();
        for &Synchronisation { release, acquire, .. } in &order.synchronisations {
            // A fence may take over one release through several loads.
            if !synchronised.contains(&(release, acquire)) {
                synchronised.push((release, acquire));
                self.join(release, acquire, Relation::Sw);
            }
        }
        let accesses = || execution.events().filter(|event| event.location.is_some());
        let mut joined = Vec::new();
        for later in accesses() {
            let conflicts = |earlier: &&Event| {
                earlier.location == later.location && (earlier.written.is_some() || later.written.is_some())
            };
            let is_ordered =
                |earlier: &&Event| earlier.id.thread != later.id.thread && order.orders(earlier.id, later.id);
            let mut nearest: Vec<EventId> =
                accesses().rev().filter(conflicts).filter(is_ordered).map(|earlier| earlier.id).collect();
            nearest.dedup_by_key(|earlier| earlier.thread);
            // Program order gives the rest.
            for earlier in nearest {
                if !joined.contains(&(earlier, later.id.thread)) && !synchronised.contains(&(earlier, later.id)) {
                    self.join(earlier, later.id, Relation::Hb);
                }
                joined.push((earlier, later.id.thread));
            }
        }
    }

    /// The edges of a shortest cycle, or none.
    fn shortest_cycle(&self) -> Vec<usize> {
        let mut leaving = vec![Vec::new(); self.nodes.len()];
        for (index, edge) in self.edges.iter().enumerate().filter(|(_, edge)| edge.relation != Relation::Hb) {
            leaving[edge.from].push(index);
        }
        (0..self.nodes.len())
            .filter_map(|start| self.cycle_through(start, &leaving))
            .min_by_key(Vec::len)
            .unwrap_or_default()
    }

    /// Searches breadth first until it comes back to `start`, then follows the edges that it came by backwards.
    fn cycle_through(&self, start: usize, leaving: &[Vec<usize>]) -> Option<Vec<usize>> {
        let mut entered_by: Vec<Option<usize>> = vec![None; self.nodes.len()];
        let mut queue = VecDeque::from([start]);
        while entered_by[start].is_none() {
            for &edge in &leaving[queue.pop_front()?] {
                let to = self.edges[edge].to;
                if entered_by[to].is_none() {
                    entered_by[to] = Some(edge);
                    queue.push_back(to);
                }
            }
        }
        let before =
            |&edge: &usize| Some(self.edges[edge].from).filter(|&from| from != start).and_then(|from| entered_by[from]);
        Some(core::iter::successors(entered_by[start], before).collect())
    }
}
