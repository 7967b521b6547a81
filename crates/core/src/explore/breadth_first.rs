//! The search itself: nearest state first, so that every run it keeps is a shortest.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::byte_set::ByteSet;
use super::findings::Findings;
use super::{Bound, Explore, Options, Witness};
use crate::flow;
use crate::machine::{Log, Machine, Pack, Status, Step};

/// The most eager steps between two stored states, since a loop of them may never end.
const LONGEST_STRIDE: u32 = 256;
/// The most that a [`ByteSet`] can address, with room to spare.
const MOST_MEGABYTES: usize = 4000;
/// Once a loop has met its bound the search cannot be complete, and full buffers make each state slow.
/// So it goes on for only this fraction of the limit on states, or for [`LEAST_ONCE_CUT`].
const SHARE_ONCE_CUT: usize = 25;
const LEAST_ONCE_CUT: usize = 200_000;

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
    pub start: M::State,
    options: Options,
    pub visited: ByteSet,
    pub nodes: Vec<Node>,
    /// The states still to expand: those at `distance`, those one step further, and so on.
    frontier: VecDeque<Vec<u32>>,
    distance: u32,
    findings: Findings,
    /// Whether a cycle of reduced steps could put off another thread's fault for ever.
    guards_cycles: bool,
    /// Steps that count against the limit on states though no state was stored for them.
    unstored: usize,
    current: M::State,
    next: M::State,
    steps: Vec<Step>,
    key: Vec<u8>,
    log: Log,
}

impl<M: Machine> BreadthFirst<M> {
    pub fn new(machine: M, start: M::State, options: Options) -> Self {
        let program = machine.program();
        let mut search = BreadthFirst {
            guards_cycles: !options.plain && program.threads.iter().any(flow::loops) && flow::may_fault(program),
            findings: Findings::new(program.observed.len()),
            options,
            visited: ByteSet::with_capacity(56),
            nodes: Vec::with_capacity(56),
            frontier: VecDeque::new(),
            distance: 0,
            unstored: 0,
            current: start.clone(),
            next: start.clone(),
            steps: Vec::new(),
            key: Vec::with_capacity(128),
            log: Log::default(),
            machine,
            start,
        };
        search.arrive(None, None);
        search
    }

    /// Takes `first`, then every eager step, telling `taken` of each. Returns how many there were.
    #[inline]
    pub fn stride(
        machine: &M,
        plain: bool,
        state: &mut M::State,
        first: Option<Step>,
        log: &mut Log,
        mut taken: impl FnMut(Step, &Log),
    ) -> u32 {
        let eager = |state: &M::State| if plain { None } else { machine.eager_step(state) };
        let (mut length, mut next) = (0, first.or_else(|| eager(state)));
        while let Some(step) = next {
            machine.apply(state, step, log);
            taken(step, log);
            length += 1;
            next = if length < LONGEST_STRIDE { eager(state) } else { None };
        }
        length
    }

    pub fn is_plain(&self) -> bool {
        self.options.plain
    }

    /// Moves `self.next` on by a stride, and stores it. Returns whether that may have closed a cycle.
    fn arrive(&mut self, parent: Option<u32>, step: Option<Step>) -> bool {
        let length = Self::stride(&self.machine, self.options.plain, &mut self.next, step, &mut self.log, |_, _| {});
        let node = Node { parent: parent.unwrap_or(0), distance: self.distance + length };
        while let Some(fault) = self.log.faults.pop() {
            self.findings.add_fault(fault, parent, node.distance);
        }
        self.findings.bound = self.findings.bound.or(self.log.bound);
        if length == LONGEST_STRIDE {
            self.unstored += length as usize;
        }
        self.machine.normalize(&mut self.next);
        self.key.clear();
        self.next.pack(&mut self.key);
        let (member, is_new) = self.visited.insert(&self.key);
        if is_new {
            self.nodes.push(node);
        } else if node.distance < self.nodes[member as usize].distance {
            self.nodes[member as usize] = node;
        } else {
            return self.nodes[member as usize].distance <= self.distance;
        }
        if self.frontier.len() <= length as usize {
            self.frontier.resize_with(length as usize + 1, Vec::new);
        }
        self.frontier[length as usize].push(member);
        false
    }

    fn nearest(&mut self) -> Option<u32> {
        loop {
            match self.frontier.front_mut()?.pop() {
                // A state is queued again when a shorter run reaches it.
                Some(node) if self.nodes[node as usize].distance < self.distance => {}
                Some(node) => return Some(node),
                None if self.frontier.iter().all(Vec::is_empty) => return None,
                None => {
                    self.frontier.rotate_left(1);
                    self.distance += 1;
                }
            }
        }
    }

    fn expand(&mut self, node: u32) {
        self.current.unpack(&mut self.visited.get(node));
        match self.machine.status(&self.current) {
            Status::Final => self.findings.add_final(&self.machine, &self.current, node),
            Status::Deadlock => self.findings.add_deadlock(&self.machine, &self.current, node),
            Status::Abandoned => {}
            Status::Running if self.options.plain => _ = self.try_steps(node, M::steps),
            Status::Running => {
                // Only a stride that was cut short leaves an eager step: a loop that ignores the other threads.
                let is_looping = self.guards_cycles && self.machine.eager_step(&self.current).is_some();
                if is_looping || self.try_steps(node, M::sufficient_steps) && self.guards_cycles {
                    self.try_steps(node, M::fair_steps);
                }
            }
        }
    }

    /// Returns whether any step may have closed a cycle.
    fn try_steps(&mut self, node: u32, choose: fn(&M, &M::State, &mut Vec<Step>)) -> bool {
        self.steps.clear();
        choose(&self.machine, &self.current, &mut self.steps);
        let mut closes_cycle = false;
        for index in 0..self.steps.len() {
            if index + 1 == self.steps.len() && !self.guards_cycles {
                core::mem::swap(&mut self.next, &mut self.current);
            } else {
                self.next.assign(&self.current);
            }
            closes_cycle |= self.arrive(Some(node), Some(self.steps[index]));
        }
        closes_cycle
    }

    fn exceeded_limit(&self) -> Option<Bound> {
        let (states, megabytes) = (self.options.limits.states, self.options.limits.megabytes.min(MOST_MEGABYTES));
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
            if expanded + (self.unstored - unstored) / 8 >= budget {
                break false;
            }
            let Some(node) = self.nearest() else { break true };
            self.expand(node);
            expanded += 1;
            if let Some(bound) = self.exceeded_limit().filter(|_| self.frontier.iter().any(|nodes| !nodes.is_empty())) {
                self.findings.bound = Some(bound);
                self.frontier.clear();
            }
        };
        self.findings.states = self.nodes.len();
        is_over
    }

    fn findings(&self) -> &Findings {
        &self.findings
    }

    fn memory(&self) -> usize {
        self.visited.memory() + self.nodes.capacity() * size_of::<Node>() + self.findings.memory()
    }

    fn steps_to(&self, witness: Witness) -> Option<Vec<Step>> {
        self.retrace(witness)
    }
}
