//! Spells out a run from the stored states along it.
//!
//! No steps are stored. They are found again by walking from the start, which also names them as
//! they are named in the whole state, not in the normalized one.

use alloc::vec::Vec;

use super::Witness;
use super::breadth_first::BreadthFirst;
use super::stride::Opening;
use crate::machine::{Fault, Log, Machine, Pack, Step};

impl<M: Machine> BreadthFirst<M> {
    pub(super) fn retrace(&self, witness: Witness) -> Option<Vec<Step>> {
        let mut path: Vec<u32> = core::iter::successors(witness.node, |&node| {
            self.nodes.get(node as usize).map(|found| found.parent).filter(|_| node != 0)
        })
        .collect();
        if path.last().is_some_and(|&first| first != 0) {
            return None;
        }
        let mut state = self.start.clone();
        let mut run = Vec::new();
        while let Some(node) = path.pop() {
            let arrivals = self.strides(&state, node == 0, None).filter(|(next, _)| self.is_stored_as(next, node));
            let (next, steps) = arrivals.min_by_key(|(_, steps)| steps.len())?;
            state = next;
            run.extend(steps);
        }
        if witness.fault.is_some() {
            let faulting = self.strides(&state, witness.node.is_none(), witness.fault).map(|(_, steps)| steps);
            run.extend(faulting.min_by_key(Vec::len)?);
        }
        Some(run)
    }

    /// Every stride from `state`. Given a fault, only those that meet it, each up to the step that does.
    fn strides(
        &self,
        state: &M::State,
        is_first: bool,
        fault: Option<Fault>,
    ) -> impl Iterator<Item = (M::State, Vec<Step>)> {
        let mut steps = Vec::new();
        if !is_first {
            self.machine.steps(state, &mut steps);
        }
        let stepless = if is_first { Some(Opening::Start) } else { self.gait.has_loops.then_some(Opening::Wake) };
        steps.into_iter().map(Opening::Step).chain(stepless).filter_map(move |opening| {
            let mut next = state.clone();
            let mut taken = Vec::new();
            let mut has_faulted = false;
            self.gait.stride(&self.machine, &mut next, opening, &mut Log::default(), |step, log| {
                if !has_faulted {
                    taken.push(step);
                    has_faulted = fault.is_some_and(|fault| log.faults.contains(&fault));
                }
            });
            (has_faulted == fault.is_some()).then_some((next, taken))
        })
    }

    fn is_stored_as(&self, state: &M::State, node: u32) -> bool {
        let mut normal = state.clone();
        let mut key = Vec::new();
        self.machine.normalize(&mut normal);
        normal.pack(&mut key);
        key == self.visited.get(node)
    }
}
