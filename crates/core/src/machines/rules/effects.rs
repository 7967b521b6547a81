//! What performing an access does: the "Actions" column of the paper's tables.

use super::guards::hit;
use super::settings::Stores;
use super::state::{Cell, Entry, State};
use super::{FAIL, RuleMachine};
use crate::machine::{EventId, Fact, Log, Place, Step};
use crate::program::{Loc, Op, ThreadId, Trap, Value};

impl RuleMachine {
    fn memory_of(&self, thread: ThreadId) -> Place {
        if self.copies == 1 { Place::MEMORY } else { Place::of(thread, Place::MEMORY.name) }
    }

    /// Where a store first becomes visible.
    pub(super) fn first_memory(&self, thread: ThreadId, store: &Entry) -> Place {
        if store.is_strong { Place::MEMORY } else { self.memory_of(thread) }
    }

    /// `ld (hit)` or `ld (miss)`: the value for the load at `index`.
    #[inline]
    pub(super) fn read(&self, state: &State, thread: ThreadId, index: usize, load: &Entry, log: &mut Log) -> Value {
        let earlier = &state.core(thread).window[..index];
        let location = load.location;
        let buffered = hit(earlier, location).map(|store| &earlier[store]);
        let Cell { value, writer } = match buffered {
            Some(store) => Cell { value: store.value.unwrap_or_default(), writer: Some(store.event(thread)) },
            None => state.memory[self.cell(thread, location)],
        };
        log.record(|| {
            let place = if buffered.is_some() { Place::of(thread, "buffer") } else { self.memory_of(thread) };
            Fact::Read { event: load.event(thread), location, value, from: writer, place }
        });
        value
    }

    pub(super) fn perform_buffered_load(&self, state: &mut State, thread: ThreadId, index: usize, log: &mut Log) {
        let value = self.read(state, thread, index, &state.core(thread).window[index], log);
        state.core_mut(thread).window[index].value = Some(value);
    }

    /// `st_global`: a store leaves the WOB.
    #[inline]
    pub(super) fn flush(&self, state: &mut State, thread: ThreadId, index: usize, log: &mut Log) {
        let store = &state.core(thread).window[index];
        log.record(|| Fact::Moved { store: store.event(thread), to: self.first_memory(thread, store) });
        self.publish(state, thread, index, log);
    }

    /// Makes a store visible: to all if it is atomic, else to its own processor, and it enters the others' WIBs.
    #[inline]
    pub(super) fn publish(&self, state: &mut State, thread: ThreadId, index: usize, log: &mut Log) {
        let store = state.core(thread).window[index];
        if self.copies == 1 || store.is_strong {
            state.core_mut(thread).window.remove(index);
            return self.write_everywhere(
                state,
                store.event(thread),
                store.location,
                store.value.unwrap_or_default(),
                log,
            );
        }
        if self.rules.stores == Stores::Coherent {
            // Its place among the location's stores that are still on their way, which each processor takes in
            // order.
            let rank = state.spreading().filter(|(.., other)| other.location == store.location).count();
            state.core_mut(thread).window[index].rank = rank as u16;
        }
        log.record(|| Fact::Ordered { store: store.event(thread) });
        state.reservations.written(thread, store.location);
        self.deliver(state, thread, index, thread);
    }

    /// `st_global contd.`: a store leaves a WIB.
    pub(super) fn propagate(&self, state: &mut State, thread: ThreadId, index: usize, target: ThreadId, log: &mut Log) {
        log.record(|| Fact::Moved {
            store: state.core(thread).window[index].event(thread),
            to: self.memory_of(target),
        });
        self.deliver(state, thread, index, target);
    }

    fn deliver(&self, state: &mut State, thread: ThreadId, index: usize, target: ThreadId) {
        let store = &mut state.cores[usize::from(thread)].window[index];
        store.seen |= 1 << target;
        let location = store.location;
        state.memory[self.cell(target, location)] =
            Cell { value: store.value.unwrap_or_default(), writer: Some(store.event(thread)) };
        // It has arrived everywhere, so the stores behind it move up.
        if store.seen == self.everyone {
            state.core_mut(thread).window.remove(index);
            let entries = state.cores.iter_mut().flat_map(|core| &mut core.window);
            entries
                .filter(|other| other.location == location)
                .for_each(|other| other.rank = other.rank.saturating_sub(1));
        }
    }

    #[inline]
    fn write_everywhere(&self, state: &mut State, store: EventId, location: Loc, value: Value, log: &mut Log) {
        state.memory[self.cell(0, location)..][..self.copies].fill(Cell { value, writer: Some(store) });
        state.reservations.written(store.thread, location);
        log.record(|| Fact::Ordered { store });
    }

    /// A full fence, a lock operation or a read-modify-write. The window is empty.
    pub(super) fn perform_fencing(
        &self,
        state: &mut State,
        op: &Op,
        entry: &Entry,
        step: Step,
        log: &mut Log,
    ) -> Result<(), Trap> {
        let thread = step.thread;
        let location = entry.location;
        let event = entry.event(thread);
        let (result, written) = match op {
            Op::Acquire(lock) => {
                state.locks.acquire(*lock, event, log);
                return Ok(());
            }
            Op::Release(lock) => return state.locks.release(*lock, event, log),
            Op::Atomic { .. } => {
                let old = self.read(state, thread, 0, entry, log);
                (old, op.updated(old, &|register| state.core(thread).registers[usize::from(register)])?)
            }
            Op::Load { .. } => {
                state.reservations.set(thread, Some(location));
                (self.read(state, thread, 0, entry, log), None)
            }
            Op::StoreExclusive { .. } => {
                let status = Value::from(step.action == FAIL);
                state.reservations.set(thread, None);
                log.record(|| Fact::Computed { event, value: status });
                (status, entry.value.filter(|_| step.action != FAIL))
            }
            _ => {
                log.record(|| Fact::Fenced { event });
                return Ok(());
            }
        };
        state.core_mut(thread).set(op, result);
        if let Some(value) = written {
            log.record(|| Fact::Wrote { event, location, value, place: Place::MEMORY });
            self.write_everywhere(state, event, location, value, log);
        }
        Ok(())
    }

    /// Takes one processor's copy as a location's final value.
    pub(super) fn settle(&self, state: &mut State, thread: ThreadId, location: Loc, log: &mut Log) {
        let chosen = state.memory[self.cell(thread, location)];
        state.memory[self.cell(0, location)..][..self.copies].fill(chosen);
        log.record(|| Fact::Settled { location, value: chosen.value, store: chosen.writer });
    }
}
