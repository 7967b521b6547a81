//! The reduced search: steps that can be taken at once, stubborn sets, and what can be forgotten.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::ComponentMachine;
use super::chain::{Column, State};
use super::component::{Wait, Write};
use super::settings::WriteBuffer;
use super::transitions::{Blocked, FORWARD, GUESS, READ, READ_PAST, named_value};
use crate::flow::Footprint;
use crate::machine::Step;
use crate::machine::limits::Bound;
use crate::machines::agents::{Agent, AgentSet, Agents};
use crate::machines::processor::Request as Instruction;
use crate::program::{Loc, Pc, ThreadId};

/// A processor or one of its queues, as an agent of a stubborn set.
#[derive(Clone, Copy)]
struct Mover {
    thread: ThreadId,
    /// Its enabled steps end here in the list of all.
    end: usize,
    /// What its enabled steps touch, or what another thread must touch to enable one.
    now: Footprint,
    ever: Footprint,
    /// The movers of its own thread that it waits for.
    needs: AgentSet,
}

fn reading(locations: u64) -> Footprint {
    Footprint { reads: locations, writes: 0 }
}

fn writing(writes: &[Write]) -> Footprint {
    Footprint { reads: 0, writes: writes.iter().fold(0, |bits, write| bits | Footprint::bit(write.location)) }
}

/// A debt is a read that is still to happen.
fn owing(column: &Column) -> Footprint {
    reading(column.future_read.debts.iter().fold(0, |bits, debt| bits | Footprint::bit(debt.location)))
}

impl ComponentMachine {
    /// What a processor may still touch, apart from its buffered writes.
    #[inline]
    fn future(&self, column: &Column, thread: ThreadId) -> Footprint {
        if column.runner.is_stopped() {
            owing(column)
        } else {
            self.context.flow.at(thread, column.runner.pc()).future.with(owing(column))
        }
    }

    /// What all the other processors and their buffers may still touch.
    #[inline]
    pub(super) fn rivals(&self, state: &State, thread: ThreadId) -> Footprint {
        let others = state.columns.iter().zip(0..).filter(|(_, other)| *other != thread);
        others.fold(Footprint::default(), |all, (column, other)| {
            all.with(self.future(column, other)).with(writing(&column.write_buf.writes))
        })
    }

    pub(super) fn gains_by_guessing(&self, state: &State, thread: ThreadId) -> bool {
        self.outlooks[usize::from(thread)].gains_by_guessing[usize::from(state.column(thread).runner.pc())]
    }

    /// The bound that keeps a loop from storing to a location, because a queue or a set of past values is full.
    #[inline]
    pub(super) fn overflow(&self, state: &State, thread: ThreadId, location: Loc) -> Option<Bound> {
        let limit = self.context.search.filter(|_| self.context.flow.has_loops)?.buffer;
        let is_full = |(column, reader): (&Column, ThreadId)| {
            column.set_read.of(location).count() > limit
                && self.past_in_use(column, reader) & Footprint::bit(location) != 0
        };
        // Code with no loop can fill a buffer too, but only as far as it is long.
        let code = &self.context.program.thread(thread).code;
        let buffered = state.column(thread).write_buf.writes.len();
        let is_overlong =
            buffered >= limit && buffered >= code.iter().filter(|instruction| instruction.op.writes()).count();
        (is_overlong || state.columns.iter().zip(0..).any(is_full)).then_some(Bound::Buffer(limit))
    }

    /// What a processor's next instruction touches that other threads can see or change.
    #[inline]
    fn touches(&self, state: &State, thread: ThreadId, instruction: Instruction) -> Footprint {
        let pc = state.column(thread).runner.pc();
        // A fence decides which past values the reads after it lose.
        let forgotten = |from: Pc| {
            let has_past = self.chain.set_read;
            reading(if has_past { self.outlooks[usize::from(thread)].unfenced_reads[usize::from(from)] } else { 0 })
        };
        match instruction {
            Instruction::Compute => Footprint::default(),
            Instruction::Load { location, exclusive: false, .. } => reading(Footprint::bit(location)),
            Instruction::Store { .. } if self.chain.write_buffer != WriteBuffer::None => Footprint::default(),
            Instruction::Store { location, .. } => Footprint { reads: 0, writes: Footprint::bit(location) },
            Instruction::Fence { .. } => forgotten(pc).with(forgotten(pc + 1)),
            _ => forgotten(pc + 1).with(self.context.flow.at(thread, pc).own),
        }
    }

    /// Whether an instruction would meet a bound, which some other step might yet avoid.
    #[inline]
    fn overflows(&self, state: &State, thread: ThreadId, instruction: Instruction) -> bool {
        matches!(instruction, Instruction::Store { location, .. } if self.overflow(state, thread, location).is_some())
    }

    /// The locations whose past values a processor may still read.
    #[inline]
    fn past_in_use(&self, column: &Column, thread: ThreadId) -> u64 {
        let has_no_use = !self.chain.set_read || column.runner.is_stopped() || column.runner.owes_fence();
        if has_no_use { 0 } else { self.outlooks[usize::from(thread)].unfenced_reads[usize::from(column.runner.pc())] }
    }

    /// Whether no other thread can tell that a write has reached memory sooner than it had to. With
    /// SetRead that is so of any reader, unless it passes a fence first.
    #[inline]
    fn is_unnoticed(&self, state: &State, thread: ThreadId, write: Write, rivals: Footprint) -> bool {
        let bit = Footprint::bit(write.location);
        let may_lose_past = |(column, other): (&Column, ThreadId)| {
            other != thread
                && !column.runner.is_stopped()
                && self.outlooks[usize::from(other)].fenced_reads[usize::from(column.runner.pc())] & bit != 0
        };
        rivals.writes & bit == 0
            && (rivals.reads & bit == 0 || self.chain.set_read && !state.columns.iter().zip(0..).any(may_lose_past))
    }

    pub(super) fn unrivalled_step(&self, state: &State) -> Option<Step> {
        if self.has_debts(state)
            && let Some(give_up) = self.debts(state).find(|&debt| self.is_hopeless(state, debt))
        {
            return Some(give_up);
        }
        self.context.program.thread_ids().find_map(|thread| {
            let rivals = self.rivals(state, thread);
            let mut fronts = state.column(thread).write_buf.queues().map(|queue| queue[0]);
            let flush = |front| {
                self.is_unnoticed(state, thread, front, rivals).then(|| self.flush_step(state, thread, front).ok())?
            };
            fronts.find_map(flush).or_else(|| self.unrivalled_processor_step(state, thread, rivals))
        })
    }

    #[inline]
    fn unrivalled_processor_step(&self, state: &State, thread: ThreadId, rivals: Footprint) -> Option<Step> {
        let instruction = self.instruction(state, thread)?;
        if self.touches(state, thread, instruction).conflicts_with(rivals) || self.overflows(state, thread, instruction)
        {
            return None;
        }
        let mut last = None;
        let mut count = 0;
        self.processor_steps(state, thread, instruction, |step| (last, count) = (Some(step), count + 1)).ok()?;
        last.filter(|_| count == 1)
    }

    pub(super) fn stubborn_steps(&self, state: &State, steps: &mut Vec<Step>) {
        let first = steps.len();
        let mut movers = SmallVec::<[Mover; 16]>::new();
        for (column, thread) in state.columns.iter().zip(0..) {
            let first_queue = movers.len();
            for queue in column.write_buf.queues() {
                let now = match self.flush_step(state, thread, queue[0]) {
                    Ok(step) => {
                        steps.push(step);
                        writing(&queue[..1])
                    }
                    // It rests on a guess, and only a write that pays the debt can free it.
                    Err(_) => owing(column),
                };
                movers.push(Mover { thread, end: steps.len(), now, ever: writing(queue), needs: 0 });
            }
            let (now, needs) = self.processor_as_mover(state, thread, first_queue, steps);
            movers.push(Mover { thread, end: steps.len(), now, ever: self.future(column, thread), needs });
        }
        if movers.len() <= Agents::MOST && steps.len() > first + 1 {
            keep_stubborn_set(&movers, first, steps);
        }
    }

    /// Adds a processor's steps, and returns its [`Mover::now`] and [`Mover::needs`].
    #[inline]
    fn processor_as_mover(
        &self,
        state: &State,
        thread: ThreadId,
        first_queue: usize,
        steps: &mut Vec<Step>,
    ) -> (Footprint, AgentSet) {
        let Some(instruction) = self.instruction(state, thread) else {
            // A sleeping processor wakes once its debts are paid.
            let column = state.column(thread);
            return (if column.runner.processor.cursor.is_asleep() { owing(column) } else { Footprint::default() }, 0);
        };
        let first = steps.len();
        match self.processor_steps(state, thread, instruction, |step| steps.push(step)) {
            Ok(()) => {
                if let (Instruction::Load { location, exclusive: false, .. }, true) =
                    (instruction, self.chain.future_read)
                {
                    self.drop_needless_guesses(state, thread, location, first, steps);
                }
                let needs = if self.overflows(state, thread, instruction) { AgentSet::MAX } else { 0 };
                (self.touches(state, thread, instruction), needs)
            }
            Err(Blocked::Component(Wait::Buffered(_))) => {
                (Footprint::default(), AgentSet::checked_shl(1, first_queue as u32).unwrap_or(0))
            }
            Err(Blocked::Component(_)) => (owing(state.column(thread)), 0),
            Err(Blocked::Lock(lock)) => (Footprint::of_lock(lock), 0),
            Err(Blocked::Unproven) => (Footprint::default(), AgentSet::MAX),
        }
    }

    /// A guess is needless if the read can have the value with no debt, or might as well wait for it.
    fn drop_needless_guesses(
        &self,
        state: &State,
        thread: ThreadId,
        location: Loc,
        first: usize,
        steps: &mut Vec<Step>,
    ) {
        let gains = self.gains_by_guessing(state, thread);
        let certain = steps[first..].iter().filter(|step| matches!(step.action, READ | READ_PAST | FORWARD));
        let answers = certain.filter_map(|&step| self.answer_in(state, step, location));
        let free: SmallVec<[_; 8]> =
            answers.filter(|(_, reply)| reply.rests_on == 0).map(|(_, reply)| reply.found.value).collect();
        let mut place = 0;
        steps.retain(|&step| {
            place += 1;
            place <= first || step.action != GUESS || gains && !free.contains(&named_value(step))
        });
    }

    pub(super) fn forget(&self, state: &mut State) {
        for (column, thread) in state.columns.iter_mut().zip(0..) {
            column.runner.processor.clear_dead_registers(&self.context, thread);
            column.dependencies.forget_dead(self.context.flow.at(thread, column.runner.processor.cursor.pc));
            if !column.set_read.values.is_empty() {
                let read = self.past_in_use(column, thread);
                let buffer = &column.write_buf;
                column
                    .set_read
                    .values
                    .retain(|past| read & Footprint::bit(past.location) != 0 && buffer.newest(past.location).is_none());
            }
        }
    }
}

/// Keeps the steps of the smallest stubborn set. A processor and its own queues never conflict: a
/// write goes to the back of a queue, and a read finds the same value before a flush as after it.
fn keep_stubborn_set(movers: &[Mover], first: usize, steps: &mut Vec<Step>) {
    let mut agents = Agents::default();
    let mut start = first;
    for mover in movers {
        let mut needs = 0;
        for (other, place) in movers.iter().zip(0..) {
            let conflicts = other.thread != mover.thread && mover.now.conflicts_with(other.ever);
            needs |= AgentSet::from(conflicts) << place | mover.needs & 1 << place;
        }
        agents.push(Agent { enabled: (mover.end - start).min(u8::MAX.into()) as u8, needs, ..Agent::default() });
        start = mover.end;
    }
    let set = agents.smallest_stubborn_set();
    let mut kept = first;
    let mut start = first;
    for (mover, place) in movers.iter().zip(0..) {
        if set >> place & 1 == 1 {
            steps.copy_within(start..mover.end, kept);
            kept += mover.end - start;
        }
        start = mover.end;
    }
    steps.truncate(kept);
}
