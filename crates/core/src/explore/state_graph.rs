//! The strides between the stored states, kept to find the places that a run cannot leave.
//!
//! A *sink* is a strongly connected component that leads to no end and to no other sink. The reduced
//! search leaves steps out, so it may make a sink of its own. One state of each is therefore
//! *reopened*, to try every thread there, and only a sink that outlives this is a hang. That is enough,
//! since stubborn sets keep the terminal components of a graph in which none ignores a thread.

use alloc::vec;
use alloc::vec::Vec;

const NO_EDGE: u32 = u32::MAX;

/// What a stored state means for a hang.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A run can go on from it, as far as is known.
    Open,
    /// Its threads have only needless iterations left, which the search does not take: a cycle by itself.
    Stuck,
    /// It rests on a guess, so it is neither an end nor a hang.
    Unproven,
    /// The run is over or discarded there, or a bound hides what follows. Or it leads to such a state.
    End,
}

#[derive(Clone, Copy, Debug)]
struct Vertex {
    newest_edge: u32,
    role: Role,
    is_reopened: bool,
}

/// One of a list of edges from the same state. Lists, since a state that is reopened gains some.
#[derive(Clone, Copy, Debug)]
struct Edge {
    target: u32,
    older: u32,
}

/// A state on the path of the depth-first walk.
struct Frame {
    node: u32,
    next_edge: u32,
    /// The earliest visit that it is known to lead back to.
    lowest: u32,
}

#[derive(Debug, Default)]
pub(super) struct StateGraph {
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
}

impl StateGraph {
    pub fn add_state(&mut self) {
        self.vertices.push(Vertex { newest_edge: NO_EDGE, role: Role::Open, is_reopened: false });
    }

    #[inline]
    pub fn add_edge(&mut self, from: u32, target: u32) {
        let vertex = &mut self.vertices[from as usize];
        if vertex.role != Role::End {
            self.edges.push(Edge { target, older: vertex.newest_edge });
            vertex.newest_edge = self.edges.len() as u32 - 1;
        }
    }

    #[inline]
    pub fn role(&self, node: u32) -> Role {
        self.vertices[node as usize].role
    }

    /// An end stays one.
    #[inline]
    pub fn set_role(&mut self, node: u32, role: Role) {
        if self.role(node) != Role::End {
            self.vertices[node as usize].role = role;
        }
    }

    #[inline]
    pub fn is_reopened(&self, node: u32) -> bool {
        self.vertices[node as usize].is_reopened
    }

    pub fn reopen(&mut self, node: u32) {
        self.vertices[node as usize].is_reopened = true;
    }

    #[inline]
    pub fn has_edges(&self, node: u32) -> bool {
        self.vertices[node as usize].newest_edge != NO_EDGE
    }

    /// Counts what [`StateGraph::sinks`] will need too.
    pub fn memory(&self) -> usize {
        self.vertices.capacity() * (size_of::<Vertex>() + size_of::<u32>()) + self.edges.capacity() * size_of::<Edge>()
    }

    fn successors(&self, node: u32) -> impl Iterator<Item = u32> + '_ {
        let edge = |index: u32| self.edges.get(index as usize);
        core::iter::successors(edge(self.vertices[node as usize].newest_edge), move |newer| edge(newer.older))
            .map(|edge| edge.target)
    }

    /// The members of each sink. This is Tarjan's algorithm, without recursion.
    pub fn sinks(&mut self) -> Vec<Vec<u32>> {
        const UNSEEN: u32 = 0;
        const DONE: u32 = u32::MAX;
        let mut visits: Vec<u32> =
            self.vertices.iter().map(|vertex| if vertex.role == Role::End { DONE } else { UNSEEN }).collect();
        let mut leads_to_sink = vec![false; visits.len()];
        let mut clock = UNSEEN;
        let mut path: Vec<Frame> = Vec::new();
        let mut unfinished: Vec<u32> = Vec::new();
        let mut sinks = Vec::new();
        for root in 0..visits.len() as u32 {
            let mut entered = Some(root).filter(|&root| visits[root as usize] == UNSEEN);
            loop {
                if let Some(node) = entered.take() {
                    clock += 1;
                    visits[node as usize] = clock;
                    unfinished.push(node);
                    path.push(Frame { node, next_edge: self.vertices[node as usize].newest_edge, lowest: clock });
                }
                let Some(frame) = path.last_mut() else { break };
                if let Some(edge) = self.edges.get(frame.next_edge as usize) {
                    frame.next_edge = edge.older;
                    match visits[edge.target as usize] {
                        UNSEEN => entered = Some(edge.target),
                        visit => frame.lowest = frame.lowest.min(visit),
                    }
                    continue;
                }
                let Frame { node, lowest, .. } = *frame;
                path.pop();
                if let Some(parent) = path.last_mut() {
                    parent.lowest = parent.lowest.min(lowest);
                }
                if lowest == visits[node as usize] {
                    // Its component is complete, and so is every one that it leads to.
                    let first = unfinished.iter().rposition(|&member| member == node).unwrap_or(0);
                    if self.is_sink(&unfinished[first..], &mut leads_to_sink) {
                        sinks.push(unfinished[first..].to_vec());
                    }
                    unfinished.drain(first..).for_each(|member| visits[member as usize] = DONE);
                }
            }
        }
        sinks
    }

    /// Notes where a component leads, and tells whether it is a sink.
    fn is_sink(&mut self, members: &[u32], leads_to_sink: &mut [bool]) -> bool {
        let successors = || members.iter().flat_map(|&member| self.successors(member));
        if successors().any(|next| self.role(next) == Role::End) {
            members.iter().for_each(|&member| self.set_role(member, Role::End));
            return false;
        }
        let is_passage = successors().any(|next| leads_to_sink[next as usize]);
        let is_cycle = match *members {
            [only] => self.role(only) == Role::Stuck || successors().any(|next| next == only),
            _ => true,
        };
        // A cycle that has been seen in full, and always rests on a guess, never happens.
        let may_be_real = |&member: &u32| self.role(member) != Role::Unproven || !self.is_reopened(member);
        let is_sink = !is_passage && is_cycle && members.iter().any(may_be_real);
        members.iter().for_each(|&member| leads_to_sink[member as usize] = is_passage || is_sink);
        is_sink
    }

    /// The states that a sink leads to, and that only the search's own order has left without a step.
    /// `seen` holds the states that were walked for an earlier sink.
    pub fn dead_ends(&self, sink: &[u32], seen: &mut Vec<bool>) -> Vec<u32> {
        seen.resize(self.vertices.len(), false);
        let mut pending = sink.to_vec();
        let mut found = Vec::new();
        while let Some(node) = pending.pop() {
            if core::mem::replace(&mut seen[node as usize], true) {
                continue;
            }
            if self.role(node) == Role::Open && !self.has_edges(node) && !self.is_reopened(node) {
                found.push(node);
            }
            pending.extend(self.successors(node));
        }
        found
    }
}
