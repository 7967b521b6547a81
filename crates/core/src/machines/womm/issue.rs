//! Figure 4: Issue-Rd, Issue-Wr, Issue-Acq, Issue-Rel and Issue-Gen.

use alloc::vec::Vec;

use super::pomset::ItemKind;
use super::queue::{Action, Kind, Part, Position, is_locked};
use super::state::State;
use super::words::Wait;
use super::{ISSUE, WommMachine};
use crate::machine::limits::Bound;
use crate::machine::{Log, Step};
use crate::program::{Loc, Op, ThreadId, Trap};

/// The items that an action of this kind adds to the pomsets.
pub(super) fn items_of(kind: Kind, location: Loc) -> impl Iterator<Item = ItemKind> {
    let synchronisation = match kind {
        Kind::Acq(lock) => Some(ItemKind::Acquire(lock)),
        Kind::Rel(lock) => Some(ItemKind::Release(lock)),
        _ => None,
    };
    [
        kind.reads().then_some(ItemKind::Read(location)),
        kind.writes().then_some(ItemKind::Write(location)),
        synchronisation,
    ]
    .into_iter()
    .flatten()
}

impl WommMachine {
    /// The `Cond` in a queue. Nothing is issued after one, so it is the newest action.
    pub(super) fn pending_cond(&self, state: &State, thread: ThreadId) -> Option<Position> {
        let queue = state.queue(thread);
        queue.last().filter(|newest| self.kind(thread, newest) == Kind::Cond).map(|_| queue.len() as Position - 1)
    }

    /// The premises: why a processor cannot issue `op`, its next instruction.
    pub(super) fn issue_wait(&self, state: &State, thread: ThreadId, op: &Op) -> Option<Wait> {
        let processor = state.processor(thread);
        if processor.queue.is_empty() {
            return None;
        }
        if let Some(cond) = self.pending_cond(state, thread) {
            return Some(Wait::Cond(cond));
        }
        if self.in_order {
            return Some(Wait::InOrder);
        }
        let mut undefined = None;
        op.address()?.each_register(&mut |register| {
            undefined = undefined.or(processor.registers[usize::from(register)].awaits())
        });
        undefined.map(Wait::Address).or_else(|| self.location(state, thread, op).is_err().then_some(Wait::Fault))
    }

    pub(super) fn issue_step(&self, state: &State, thread: ThreadId) -> Option<Step> {
        let cursor = state.processor(thread).cursor;
        self.issue_wait(state, thread, cursor.op(&self.context, thread)?)
            .is_none()
            .then(|| Step::new(thread, ISSUE, cursor.pc))
    }

    /// The paper's `l`, for an access whose address is defined (departure 1).
    fn location(&self, state: &State, thread: ThreadId, op: &Op) -> Result<Loc, Trap> {
        let registers = &state.processor(thread).registers;
        let register = |register| registers[usize::from(register)].value().unwrap_or_default();
        Ok(op.location(&self.context.program, &register)?.unwrap_or_default())
    }

    /// The bound that keeps a search from issuing `op`: a loop has filled the queue, or the pomset.
    pub(super) fn issue_bound(&self, state: &State, thread: ThreadId, op: &Op) -> Option<Bound> {
        let limit = self.context.search.filter(|_| self.context.flow.has_loops)?.buffer;
        let processor = state.processor(thread);
        let queue_is_full =
            processor.queue.len() >= limit && processor.queue.iter().any(|action| action.pc == processor.cursor.pc);
        let is_over =
            |state: &State, location| state.memory.of(location).len() > limit.saturating_add(self.foresight.stores);
        // Only the canonical form counts, whether or not the state is in it.
        let is_full = |location| {
            is_over(state, location) && {
                let mut canonical = state.clone();
                self.forget(&mut canonical);
                is_over(&canonical, location)
            }
        };
        (queue_is_full || op.writes() && self.location(state, thread, op).is_ok_and(is_full))
            .then_some(Bound::Buffer(limit))
    }

    /// The effects: renames the next instruction, appends it to the queue, and adds its items.
    pub(super) fn issue(&self, state: &mut State, thread: ThreadId, log: &mut Log) {
        let pc = state.processor(thread).cursor.pc;
        let op = self.op(thread, pc);
        if let Some(bound) = self.issue_bound(state, thread, op) {
            state.processor_mut(thread).cursor.stop();
            return log.cut(bound);
        }
        let event = state.processor_mut(thread).cursor.issue(thread, log);
        let location = match self.location(state, thread, op) {
            Ok(location) => location,
            Err(trap) => return state.processor_mut(thread).cursor.fault(thread, pc, trap, log),
        };
        state.remember(&self.context, |history| history.issued[usize::from(thread)].push(pc));
        let parts: &[Part] = if is_locked(op) { &[Part::Lock, Part::Itself, Part::Unlock] } else { &[Part::Itself] };
        for &part in parts {
            self.enqueue(state, Action { pc, part, location, inputs: Vec::new(), event });
        }
        if !op.is_test() {
            state.processor_mut(thread).cursor.follow(&self.context, op, None, event, log);
        }
    }

    fn enqueue(&self, state: &mut State, mut action: Action) {
        let Action { event, location, .. } = action;
        let op = self.op(event.thread, action.pc);
        let kind = action.kind(op);
        let position = state.queue(event.thread).len() as Position;
        if action.part == Part::Itself {
            action.inputs = state.processor_mut(event.thread).rename(op, position);
        }
        if kind.writes() {
            state.memory.issue_update(location, event, position);
        }
        state.remember(&self.context, |history| {
            items_of(kind, location).for_each(|item| history.pomsets.issue_update(event, item))
        });
        state.processor_mut(event.thread).queue.push(action);
    }
}
