//! What the reduced search skips.
//!
//! Nothing is ever hidden from a read after its issue, so waiting can only add to its choices. An
//! issue, a write, a release and a local step therefore take nothing from anyone, and are taken at
//! once. What is left to decide is which write each read returns, and who gets each lock first.

use alloc::vec;
use alloc::vec::Vec;

use smallvec::SmallVec;

use super::WommMachine;
use super::commit::commit_step;
use super::pomset::Lock;
use super::queue::{Kind, Position, is_barrier, is_exclusive, is_locked};
use super::state::State;
use super::words::Wait;
use crate::flow::Footprint;
use crate::machine::Step;
use crate::machines::Context;
use crate::machines::agents::{Agent, AgentSet, Agents};
use crate::program::{Loc, Observed, Op, Pc, ThreadId};

/// What this machine needs to know of a program, beyond its flow.
pub(super) struct Foresight {
    /// For each thread and instruction, the locks that it and all that can follow it may use.
    locks: Vec<Vec<u64>>,
    /// The locations that a final state reads.
    pub observed: Vec<Loc>,
    /// How many instructions write: the most that a pomset can gain without a loop.
    pub stores: usize,
    /// A write may end a reservation, and so take something from someone after all.
    has_exclusives: bool,
}

impl Foresight {
    pub fn of(context: &Context) -> Foresight {
        let program = &context.program;
        let ops = || program.threads.iter().flat_map(|thread| &thread.code).map(|instruction| &instruction.op);
        let location = |observed| if let Observed::Location(location) = observed { Some(location) } else { None };
        Foresight {
            locks: program.thread_ids().map(|thread| locks_ahead(context, thread)).collect(),
            observed: program.inspected().filter_map(location).collect(),
            stores: ops().filter(|op| op.writes()).count(),
            has_exclusives: ops().any(is_exclusive),
        }
    }
}

fn locks_ahead(context: &Context, thread: ThreadId) -> Vec<u64> {
    let code = &context.program.thread(thread).code;
    let mut ahead = vec![0; code.len() + 1];
    let mut changed = true;
    while core::mem::take(&mut changed) {
        for (index, instruction) in code.iter().enumerate().rev() {
            let op = &instruction.op;
            let own = context.flow.at(thread, index as Pc).own;
            let own =
                if is_locked(op) || matches!(op, Op::Acquire(_) | Op::Release(_)) { own.reads | own.writes } else { 0 };
            let locks = op.successors(index as Pc).fold(own, |locks, next| locks | ahead[usize::from(next)]);
            changed |= core::mem::replace(&mut ahead[index], locks) != locks;
        }
    }
    ahead
}

pub(super) fn lock_bit(lock: Lock) -> u64 {
    match lock {
        Lock::Named(lock) => Footprint::of_lock(lock).writes,
        Lock::Cell(location) => Footprint::bit(location),
    }
}

/// All that a processor may yet touch, from its queue or by instructions still to issue.
#[derive(Clone, Copy, Default)]
pub(super) struct Reach {
    pub reads: u64,
    pub writes: u64,
    pub locks: u64,
}

/// A step, or a choice of steps, that is not taken at once.
#[derive(Clone, Copy)]
struct Decision {
    thread: ThreadId,
    /// Its steps' places in a list.
    steps: (usize, usize),
    /// The location whose writers could add to its choices.
    awaits: u64,
    /// The lock that others could take first, or must give up.
    contends: u64,
    /// Whether it may stop its processor, and so is tried only with all else that the processor can do.
    stops: bool,
}

impl WommMachine {
    pub(super) fn reach(&self, state: &State, thread: ThreadId) -> Reach {
        let cursor = state.processor(thread).cursor;
        let mut reach = Reach::default();
        if !cursor.is_stopped() {
            let Footprint { reads, writes } = self.context.flow.at(thread, cursor.pc).future;
            reach = Reach { reads, writes, locks: self.foresight.locks[usize::from(thread)][usize::from(cursor.pc)] };
        }
        for action in state.queue(thread) {
            let kind = self.kind(thread, action);
            let bit = Footprint::bit(action.location);
            reach.reads |= if kind.reads() { bit } else { 0 };
            reach.writes |= if kind.writes() { bit } else { 0 };
            if let Kind::Acq(lock) | Kind::Rel(lock) = kind {
                reach.locks |= lock_bit(lock);
            }
        }
        reach
    }

    /// A step of this processor that takes nothing from anyone.
    pub(super) fn harmless_step(&self, state: &State, thread: ThreadId) -> Option<Step> {
        let queue = state.queue(thread);
        for (action, position) in queue.iter().zip(0..) {
            let op = self.op(thread, action.pc);
            let kind = action.kind(op);
            let is_harmless = match kind {
                // Nothing later commits past it, and issuing past it is of no use.
                Kind::Acq(_) => return None,
                // If nothing uses the value, any write will do.
                Kind::Rd => !is_exclusive(op) && !self.is_awaited(state, thread, position),
                Kind::Rmw => false,
                Kind::Wr => !self.foresight.has_exclusives,
                _ => true,
            };
            if is_harmless
                && self.commit_wait(state, thread, position).is_none()
                && self.trap(state, thread, action).is_none()
            {
                let any_write =
                    || state.memory.consistent_read(action.location, thread, position).map(|(_, choice)| choice).next();
                return Some(commit_step(queue, thread, position).choosing(if kind == Kind::Rd {
                    any_write()?
                } else {
                    0
                }));
            }
        }
        let step = self.useful_issue(state, thread)?;
        let pc = step.item as Pc;
        let laps_a_read =
            queue.iter().any(|action| action.pc == pc) && self.has_read_with_all_its_choices(state, thread);
        (!laps_a_read && self.issue_bound(state, thread, self.op(thread, pc)).is_none()).then_some(step)
    }

    /// Such a read gains nothing by waiting, so a loop decides it and does not pile up more.
    fn has_read_with_all_its_choices(&self, state: &State, thread: ThreadId) -> bool {
        let others = self.context.program.thread_ids().filter(|&other| other != thread);
        let written = others.fold(0, |bits, other| bits | self.reach(state, other).writes);
        state.queue(thread).iter().zip(0..).any(|(action, position)| {
            self.kind(thread, action).reads()
                && written & Footprint::bit(action.location) == 0
                && self.commit_wait(state, thread, position).is_none()
        })
    }

    /// Whether anything will use the result of the action at a position.
    fn is_awaited(&self, state: &State, thread: ThreadId, position: Position) -> bool {
        let processor = state.processor(thread);
        let point = self.context.flow.at(thread, processor.cursor.pc);
        let is_live = |register| !processor.cursor.is_stopped() && point.is_live(register);
        processor
            .registers
            .iter()
            .enumerate()
            .any(|(register, dynamic)| dynamic.awaits() == Some(position) && is_live(register))
            || processor
                .queue
                .iter()
                .flat_map(|action| &action.inputs)
                .any(|input| input.dynamic.awaits() == Some(position))
    }

    /// The next issue, unless it may as well wait: nothing commits past an acquire or a barrier.
    /// Nor does the search go round a loop again once an iteration is sure to fault, if no other
    /// processor could tell.
    fn useful_issue(&self, state: &State, thread: ThreadId) -> Option<Step> {
        let step = self.issue_step(state, thread)?;
        let holds_back = state.queue(thread).iter().any(|action| {
            let op = self.op(thread, action.pc);
            let has_come_round = u32::from(action.pc) >= step.item;
            matches!(action.kind(op), Kind::Acq(_))
                || is_barrier(op)
                || has_come_round && self.trap(state, thread, action).is_some() && !self.may_be_heard(state, thread)
        });
        (!holds_back).then_some(step)
    }

    /// Whether another processor may read something that this one has yet to issue.
    fn may_be_heard(&self, state: &State, thread: ThreadId) -> bool {
        let written = self.context.flow.at(thread, state.processor(thread).cursor.pc).future.writes;
        self.context.program.thread_ids().any(|other| other != thread && self.reach(state, other).reads & written != 0)
    }

    /// Lists a processor's decisions and their steps, where it has no harmless step.
    fn decisions(
        &self,
        state: &State,
        thread: ThreadId,
        steps: &mut Vec<Step>,
        decisions: &mut SmallVec<[Decision; 32]>,
    ) {
        for (action, position) in state.queue(thread).iter().zip(0..) {
            let kind = self.kind(thread, action);
            let first = steps.len();
            match self.commit_wait(state, thread, position) {
                None => self.distinct_commit_steps(state, thread, position, steps),
                Some(Wait::Lock(..)) => {}
                Some(_) => continue,
            }
            decisions.push(Decision {
                thread,
                steps: (first, steps.len()),
                awaits: if kind.reads() { Footprint::bit(action.location) } else { 0 },
                contends: if let Kind::Acq(lock) = kind { lock_bit(lock) } else { 0 },
                stops: self.trap(state, thread, action).is_some(),
            });
        }
        if let Some(step) = self.useful_issue(state, thread) {
            decisions.push(Decision {
                thread,
                steps: (steps.len(), steps.len() + 1),
                awaits: 0,
                contends: 0,
                stops: true,
            });
            steps.push(step);
        }
    }

    /// A read leaves no trace of which write it saw, so one step for each value is enough.
    fn distinct_commit_steps(&self, state: &State, thread: ThreadId, position: Position, steps: &mut Vec<Step>) {
        let action = &state.queue(thread)[position as usize];
        if !self.kind(thread, action).reads() {
            return self.commit_steps(state, thread, position, steps);
        }
        let step = commit_step(state.queue(thread), thread, position);
        let first = steps.len();
        let writes = state.memory.of(action.location);
        for (write, choice) in state.memory.consistent_read(action.location, thread, position) {
            if steps[first..].iter().all(|other| writes[other.choice as usize].value != write.value) {
                steps.push(step.choosing(choice));
            }
        }
    }

    /// A stubborn set of the decisions. Each needs every decision of any processor that could change it.
    pub(super) fn stubborn_steps(&self, state: &State, steps: &mut Vec<Step>) {
        let threads = self.context.program.thread_ids();
        let first = steps.len();
        let mut decisions = SmallVec::new();
        threads.clone().for_each(|thread| self.decisions(state, thread, steps, &mut decisions));
        if decisions.is_empty() {
            return self.settle_steps(state, steps);
        }
        // Every step is kept.
        if self.foresight.has_exclusives || decisions.len() > Agents::MOST {
            return;
        }
        let reaches: SmallVec<[Reach; 16]> = threads.map(|thread| self.reach(state, thread)).collect();
        let mut agents = Agents::default();
        for decision in &decisions {
            let is_needed = |other: &Decision| {
                let reach = reaches[usize::from(other.thread)];
                if other.thread == decision.thread {
                    decision.stops
                } else {
                    reach.writes & decision.awaits | reach.locks & decision.contends != 0
                }
            };
            let needs = decisions
                .iter()
                .enumerate()
                .fold(0, |needs, (index, other)| needs | AgentSet::from(is_needed(other)) << index);
            let enabled = u8::try_from(decision.steps.1 - decision.steps.0).unwrap_or(u8::MAX);
            agents.push(Agent { enabled, needs, ..Agent::default() });
        }
        let set = agents.smallest_stubborn_set();
        let mut kept = first;
        // Closes up the list, keeping the steps of the set.
        for (_, &Decision { steps: (from, to), .. }) in
            decisions.iter().enumerate().filter(|(index, _)| set >> index & 1 == 1)
        {
            steps.copy_within(from..to, kept);
            kept += to - from;
        }
        steps.truncate(kept);
    }
}
