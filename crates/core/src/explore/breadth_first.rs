//! The search itself: nearest state first, so that every run it keeps is a shortest.
//!
//! Stored states are a stride apart, and strides differ in length. So this is Dijkstra's algorithm
//! with a bucket for each distance, and a state can be reached again by a shorter run.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::byte_set::ByteSet;
use super::findings::Findings;
use super::state_graph::{Role, StateGraph};
use super::stride::{Gait, LONGEST_STRIDE, Opening};
use super::{Bound, Explore, Limits, Options, Witness};
use crate::flow;
use crate::machine::{Log, Machine, Pack, Prospect, Status, Step, Wake};

/// The most that a [`ByteSet`] can address, with room to spare.
const MOST_MEGABYTES: usize = 4000;
/// Once a loop has met its bound the search cannot be complete, and full buffers make each state slow.
/// So it goes on for only this fraction of the limit on states, or for [`LEAST_ONCE_CUT`].
const SHARE_ONCE_CUT: usize = 25;
const LEAST_ONCE_CUT: usize = 200_000;
/// A reopening may move an ignored thread on by just one stride. After so many, no thread is ignored at all.
const MOST_PATIENT_REOPENINGS: usize = 8;

/// How a stored state was reached.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    /// The first state is its own parent.
    pub parent: u32,
    /// Steps from the start.
    pub distance: u32,
}

pub(super) struct BreadthFirst<M: Machine> {
    pub machine: M,
    /// Builds the machine as a person steps it, where that differs.
    pub stepper: Option<Box<dyn Fn() -> M>>,
    pub start: M::State,
    pub gait: Gait,
    limits: Limits,
    /// The packed states. A state's number here is its place in `nodes`.
    pub visited: ByteSet,
    pub nodes: Vec<Node>,
    /// Kept only while there may be a hang to find: the program has a loop, and the search is not cut short.
    pub graph: Option<StateGraph>,
    reopenings: usize,
    /// The states still to expand: those at `distance`, those one step further, and so on.
    frontier: VecDeque<Vec<u32>>,
    distance: u32,
    pub findings: Findings,
    /// Whether a loop could put off another thread's fault for ever.
    may_hide_faults: bool,
    /// Steps that count against the limit on states though no state was stored for them.
    unstored: usize,
    // Scratch space, so that a step allocates nothing.
    pub current: M::State,
    next: M::State,
    steps: Vec<Step>,
    key: Vec<u8>,
    log: Log,
}

impl<M: Machine> BreadthFirst<M> {
    pub fn new(machine: M, stepper: Option<Box<dyn Fn() -> M>>, start: M::State, options: Options) -> Self {
        let program = machine.program();
        let has_loops = program.threads.iter().any(flow::loops);
        let mut search = BreadthFirst {
            may_hide_faults: has_loops && flow::may_fault(program),
            findings: Findings::new(program.observed.len()),
            gait: Gait { is_plain: options.plain, has_loops },
            limits: options.limits,
            visited: ByteSet::with_capacity(56),
            nodes: Vec::with_capacity(56),
            graph: has_loops.then(StateGraph::default),
            reopenings: 0,
            frontier: VecDeque::new(),
            distance: 0,
            unstored: 0,
            current: start.clone(),
            next: start.clone(),
            steps: Vec::new(),
            key: Vec::with_capacity(128),
            log: Log::default(),
            machine,
            stepper,
            start,
        };
        search.arrive(None, Opening::Start);
        search
    }

    /// Moves `self.next` on by a stride, and stores it. Returns whether that may have closed a cycle.
    fn arrive(&mut self, parent: Option<u32>, opening: Opening) -> bool {
        let length = self.gait.stride(&self.machine, &mut self.next, opening, &mut self.log, |_, _| {});
        let node = Node { parent: parent.unwrap_or(0), distance: self.distance + length };
        while let Some(fault) = self.log.faults.pop() {
            self.findings.add_fault(fault, parent, node.distance);
        }
        if length == LONGEST_STRIDE {
            self.unstored += length as usize;
        }
        self.machine.normalize(&mut self.next);
        self.key.clear();
        self.next.pack(&mut self.key);
        let (member, is_new) = self.visited.insert(&self.key);
        let cut = self.log.bound.take();
        self.findings.bound = self.findings.bound.or(cut);
        if let Some(graph) = &mut self.graph {
            if is_new {
                graph.add_state();
            }
            match (parent, cut) {
                // What the bound hid may have been the way out.
                (_, Some(_)) => graph.set_role(node.parent, Role::End),
                (Some(parent), None) => graph.add_edge(parent, member),
                (None, None) => {}
            }
        }
        if is_new {
            self.nodes.push(node);
        } else if node.distance < self.nodes[member as usize].distance {
            self.nodes[member as usize] = node;
        } else {
            // Every cycle has a stride that gets no further from the start.
            return self.nodes[member as usize].distance <= self.distance;
        }
        self.enqueue(member, length);
        false
    }

    #[inline]
    fn enqueue(&mut self, node: u32, steps_further: u32) {
        let bucket = steps_further as usize;
        if self.frontier.len() <= bucket {
            self.frontier.resize_with(bucket + 1, Vec::new);
        }
        self.frontier[bucket].push(node);
    }

    /// Queues states that were expanded already, to try every thread in them. The frontier is empty.
    pub fn reopen(&mut self, nodes: &[u32]) {
        self.reopenings += 1;
        self.distance = nodes.iter().map(|&node| self.nodes[node as usize].distance).min().unwrap_or(0);
        for &node in nodes {
            self.graph.iter_mut().for_each(|graph| graph.reopen(node));
            self.enqueue(node, self.nodes[node as usize].distance - self.distance);
        }
    }

    fn nearest(&mut self) -> Option<u32> {
        loop {
            match self.frontier.front_mut()?.pop() {
                // A state is queued again when a shorter run reaches it.
                Some(node) if self.nodes[node as usize].distance < self.distance => {}
                Some(node) => return Some(node),
                None if self.frontier.iter().all(Vec::is_empty) => return None,
                None => {
                    // The empty bucket goes to the back, and keeps its allocation.
                    self.frontier.rotate_left(1);
                    self.distance += 1;
                }
            }
        }
    }

    fn expand(&mut self, node: u32) {
        self.current.unpack(&mut self.visited.get(node));
        let status = self.machine.status(&self.current);
        let mut is_reopened = false;
        if let Some(graph) = &mut self.graph {
            is_reopened = graph.is_reopened(node);
            match (status, self.machine.prospect(&self.current)) {
                (Status::Final | Status::Deadlock, _) | (_, Prospect::Stopped) => graph.set_role(node, Role::End),
                (_, Prospect::Unproven) => graph.set_role(node, Role::Unproven),
                (_, Prospect::Open) => {}
            }
        }
        match status {
            Status::Final => self.findings.add_final(&self.machine, &self.current, node),
            Status::Deadlock => self.findings.add_deadlock(&self.machine, &self.current, node),
            _ if is_reopened => self.try_everything(node),
            Status::Abandoned => {}
            Status::Running => {
                self.try_enough(node);
                self.note_if_stuck(node);
            }
        }
    }

    #[inline]
    fn try_enough(&mut self, node: u32) {
        if self.gait.is_plain {
            self.try_steps(node, M::steps, false);
        } else if self.may_hide_faults && self.machine.eager_step(&self.current).is_some() {
            // Only a loop that ignores the other threads leaves an eager step at the end of a stride.
            self.try_steps(node, M::fair_steps, false);
        } else {
            let guards_cycles = self.guards_cycles(node);
            if self.try_steps(node, M::sufficient_steps, guards_cycles) && guards_cycles {
                self.try_steps(node, M::fair_steps, false);
            }
        }
    }

    /// Whether to try every thread if a step from this state may close a cycle. As a rule that can wait
    /// until the cycle proves to be a sink. But none is looked for once a thread has stopped, and a search
    /// that has met a bound may never get so far.
    #[inline]
    fn guards_cycles(&self, node: u32) -> bool {
        let is_past_sinks =
            || self.findings.bound.is_some() || self.graph.iter().all(|graph| graph.role(node) == Role::End);
        self.may_hide_faults && is_past_sinks() || self.reopenings > MOST_PATIENT_REOPENINGS
    }

    fn try_everything(&mut self, node: u32) {
        self.try_steps(node, M::fair_steps, true);
        self.next.assign(&self.current);
        if self.machine.wake(&mut self.current, Wake::Now) {
            self.arrive(Some(node), Opening::Wake);
        }
    }

    /// Tells a state in which the machine has no step from one in which the reduction chose none.
    #[inline]
    fn note_if_stuck(&mut self, node: u32) {
        if let Some(graph) = &mut self.graph
            && self.steps.is_empty()
            && graph.role(node) == Role::Open
            && !graph.has_edges(node)
        {
            self.machine.steps(&self.current, &mut self.steps);
            if self.steps.is_empty() {
                graph.set_role(node, Role::Stuck);
            }
        }
    }

    /// Returns whether any step may have closed a cycle. The last step uses `self.current` up, unless it is kept.
    fn try_steps(&mut self, node: u32, choose: fn(&M, &M::State, &mut Vec<Step>), keeps_current: bool) -> bool {
        self.steps.clear();
        choose(&self.machine, &self.current, &mut self.steps);
        let mut closes_cycle = false;
        for index in 0..self.steps.len() {
            if index + 1 == self.steps.len() && !keeps_current {
                core::mem::swap(&mut self.next, &mut self.current);
            } else {
                self.next.assign(&self.current);
            }
            closes_cycle |= self.arrive(Some(node), Opening::Step(self.steps[index]));
        }
        closes_cycle
    }

    fn exceeded_limit(&self) -> Option<Bound> {
        let states = self.limits.states;
        let megabytes = self.limits.megabytes.min(MOST_MEGABYTES);
        let count = self.nodes.len() + self.unstored;
        if count > states {
            Some(Bound::States(states))
        } else if self.memory() / 1_000_000 >= megabytes {
            Some(Bound::Memory(megabytes))
        } else {
            self.findings.bound.filter(|_| count > LEAST_ONCE_CUT.max(states / SHARE_ONCE_CUT))
        }
    }
}

impl<M: Machine> Explore for BreadthFirst<M> {
    fn advance(&mut self, budget: usize) -> bool {
        let mut expanded = 0usize;
        let unstored = self.unstored;
        let is_over = loop {
            // Eight steps that store nothing take about as long as one state.
            if expanded + (self.unstored - unstored) / 8 >= budget {
                break false;
            }
            match self.nearest() {
                Some(node) => self.expand(node),
                None if self.look_for_hangs() => {}
                None => break true,
            }
            expanded += 1;
            if let Some(bound) = self.exceeded_limit().filter(|_| self.frontier.iter().any(|nodes| !nodes.is_empty())) {
                self.findings.bound = Some(bound);
                self.frontier.clear();
                self.graph = None;
            }
        };
        if is_over {
            self.graph = None;
        }
        self.findings.states = self.nodes.len();
        is_over
    }

    fn findings(&self) -> &Findings {
        &self.findings
    }

    fn memory(&self) -> usize {
        let graph = self.graph.as_ref().map_or(0, StateGraph::memory);
        self.visited.memory() + self.nodes.capacity() * size_of::<Node>() + graph + self.findings.memory()
    }

    fn steps_to(&self, witness: Witness) -> Option<Vec<Step>> {
        let mut run = self.retrace(witness)?;
        if witness.hangs {
            run.extend(self.lap(&self.start, &run)?.steps);
        }
        Some(run)
    }
}
