//! Looks for hangs, once the search has run out of states.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::breadth_first::BreadthFirst;
use super::lap::{Lap, Walk};
use super::state_graph::Role;
use super::{Hang, Witness};
use crate::machine::{Machine, Pack, Step};
use crate::program::{Pc, ThreadId};

impl<M: Machine> BreadthFirst<M> {
    /// Reopens the states that may have a way out. If there are none, reports the hangs and returns false.
    pub(super) fn look_for_hangs(&mut self) -> bool {
        let Some(graph) = &mut self.graph else { return false };
        let mut sinks = graph.sinks();
        let mut doubtful = Vec::new();
        let mut seen = Vec::new();
        for sink in &mut sinks {
            if sink.iter().all(|&member| graph.role(member) == Role::Unproven) {
                // The reduced search may always have one thread guessing, where the threads could all settle.
                doubtful.extend(sink.iter().filter(|&&member| !graph.is_reopened(member)));
                continue;
            }
            sink.retain(|&member| graph.role(member) != Role::Unproven);
            // The nearest member comes first, and stands for the sink.
            let nearest = (0..sink.len()).min_by_key(|&index| self.nodes[sink[index] as usize].distance);
            sink.swap(0, nearest.unwrap_or(0));
            if !sink.iter().any(|&member| graph.is_reopened(member)) {
                doubtful.push(sink[0]);
            }
            doubtful.extend(graph.dead_ends(sink, &mut seen));
        }
        if !doubtful.is_empty() {
            self.reopen(&doubtful);
            return true;
        }
        let mut kinds = BTreeSet::new();
        for sink in sinks {
            let distance = self.nodes[sink[0] as usize].distance;
            // Sinks can be many, and differ in values alone. A run is spelled out only for the first of a kind.
            if kinds.insert(self.places(&sink)) {
                let witness = Witness { hangs: true, ..Witness::to(sink[0]) };
                // Should a machine's run not be found again, the hang is still reported: `places` left its state here.
                let lap = self
                    .retrace(witness)
                    .map_or_else(|| self.lap(&self.current, &[]), |run| self.lap(&self.start, &run));
                if let Some(Lap { spins, waits, .. }) = lap {
                    self.findings.add_hang(self.machine.program(), Hang { spins, witness }, waits, distance);
                }
            }
        }
        false
    }

    /// Where each thread stands in some state of a sink, and what its steps there act on.
    fn places(&mut self, sink: &[u32]) -> Vec<(ThreadId, Option<Pc>, Option<u32>)> {
        let mut places = BTreeSet::new();
        let mut steps = Vec::new();
        for &node in sink {
            self.current.unpack(&mut self.visited.get(node));
            self.machine.steps(&self.current, &mut steps);
            places.extend(steps.drain(..).map(|step| (step.thread, None, Some(step.item))));
            let place = |thread| (thread, self.machine.progress(&self.current, thread).next, None);
            places.extend(self.machine.program().thread_ids().map(place));
        }
        places.into_iter().collect()
    }

    /// The way round the sink that `run` leads to. A person's machine goes round, since it skips no iteration.
    pub(super) fn lap(&self, from: &M::State, run: &[Step]) -> Option<Lap> {
        let stepper = self.stepper.as_ref().map(|build| build());
        Lap::after(run, &mut Walk::new(stepper.as_ref().unwrap_or(&self.machine), from.clone()))
    }
}
