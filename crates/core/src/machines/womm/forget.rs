//! The canonical form of a state: without what nobody can observe any more.

use alloc::rc::Rc;
use alloc::vec::Vec;

use smallvec::SmallVec;

use super::WommMachine;
use super::memory::Write;
use super::queue::{Dynamic, Position};
use super::reduce::{Reach, lock_bit};
use super::state::State;
use crate::flow::Footprint;
use crate::program::{Loc, ThreadId, Value};

impl WommMachine {
    pub(super) fn forget(&self, state: &mut State) {
        let threads = self.context.program.thread_ids();
        threads.clone().for_each(|thread| self.clear_dead_registers(state, thread));
        let reaches: SmallVec<[Reach; 16]> = threads.map(|thread| self.reach(state, thread)).collect();
        let locks = reaches.iter().fold(0, |locks, reach| locks | reach.locks);
        let mut writes = core::mem::take(&mut state.memory.writes);
        let is_observed = |write: &Write| self.foresight.observed.contains(&write.location);
        // A write stays while it is incomplete, could be a final value, or could be read.
        writes.retain(|write| {
            write.value.is_none()
                || is_observed(write) && !write.is_overwritten
                || self.may_be_read(state, &reaches, write)
        });
        for write in writes.iter_mut().map(Rc::make_mut) {
            write.is_overwritten &= is_observed(write);
            let bit = Footprint::bit(write.location);
            // A mark matters to a lock that someone may take, and to a processor that may touch the location or
            // pass it on.
            write.marks.retain(|mark| match mark.viewer.lock() {
                Ok(lock) => locks & lock_bit(lock) != 0,
                Err(thread) => {
                    let reach = reaches[usize::from(thread)];
                    (reach.reads | reach.writes) & bit | reach.locks != 0
                }
            });
            // The author is kept only to hide the write from that processor's own earlier read.
            let follows_a_read = |author: ThreadId| {
                self.first_read(state, author, write.location).is_some_and(|read| read < write.precedes_from(author))
            };
            write.author = write.author.filter(|&author| write.value.is_none() || follows_a_read(author));
        }
        drop_stand_ins(&mut writes);
        // The order of issue means nothing now, and states that differ only in it should match.
        writes.sort_unstable_by(|one, other| one.key().cmp(&other.key()));
        state.memory.writes = writes;
    }

    fn clear_dead_registers(&self, state: &mut State, thread: ThreadId) {
        let processor = state.processor_mut(thread);
        let point = self.context.flow.at(thread, processor.cursor.pc);
        for (register, dynamic) in processor.registers.iter_mut().enumerate() {
            if processor.cursor.is_stopped() || !point.is_live(register) {
                *dynamic = Dynamic::holding(Value::ZERO);
            }
        }
    }

    /// The oldest read of a location in a queue.
    fn first_read(&self, state: &State, thread: ThreadId, location: Loc) -> Option<Position> {
        let mut queue = state.queue(thread).iter();
        queue
            .position(|action| action.location == location && self.kind(thread, action).reads())
            .map(|position| position as Position)
    }

    /// Whether any read, in a queue or yet to be issued, may find that the write is not hidden.
    fn may_be_read(&self, state: &State, reaches: &[Reach], write: &Write) -> bool {
        reaches.iter().zip(0..).filter(|(reach, _)| reach.reads & Footprint::bit(write.location) != 0).any(
            |(_, thread)| {
                write.hidden_from(thread)
                    > self.first_read(state, thread, write.location).unwrap_or(state.queue(thread).len() as Position)
            },
        )
    }
}

/// Drops each write that another of the same value can stand in for.
fn drop_stand_ins(writes: &mut Vec<Rc<Write>>) {
    for index in (0..writes.len()).rev() {
        let write = &writes[index];
        let same = |other: &&Rc<Write>| other.location == write.location;
        let mut others =
            writes[..index].iter().rev().take_while(same).chain(writes[index + 1..].iter().take_while(same));
        if others.any(|other| other.stands_in_for(write)) {
            writes.remove(index);
        }
    }
}
