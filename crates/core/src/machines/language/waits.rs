//! Which threads the next instruction of each may have to wait for, and whether they could all wait for each other.
//!
//! A load waits for a store that is yet to come, an acquire for its release, and a thread for its turn at a lock.

use smallvec::SmallVec;

use super::LanguageMachine;
use super::state::State;
use crate::flow::Footprint;
use crate::program::{Loc, Op, ThreadId};

/// A set of threads.
pub(super) type Threads = u64;

pub(super) fn members(threads: Threads) -> impl Iterator<Item = ThreadId> {
    let without_lowest = |&rest: &Threads| Some(rest & rest.wrapping_sub(1));
    let rests = core::iter::successors(Some(threads), without_lowest).take_while(|&rest| rest != 0);
    rests.map(|rest| rest.trailing_zeros() as ThreadId)
}

/// Whom one thread's next instruction may wait for.
#[derive(Clone, Copy, Default)]
pub(super) struct Wait {
    /// The locations or the lock, as footprint bits.
    pub on: u64,
    pub threads: Threads,
    /// The thread itself, those that it waits for, those that they wait for, and so on.
    pub closure: Threads,
}

/// One for each thread.
pub(super) type Waits = SmallVec<[Wait; 8]>;

impl LanguageMachine {
    pub(super) fn wait(&self, state: &State, id: ThreadId) -> Wait {
        let on = match (self.location_read(state, id), self.op(state, id)) {
            (Some(location), _) => Footprint::bit(location),
            (_, Some(&Op::Acquire(lock))) => Footprint::of_lock(lock).writes,
            _ if self.awaits_release(state, id) => {
                let awaited = state.thread(id).acquirable.awaited.members();
                awaited.fold(0, |bits, place| bits | Footprint::bit(state.history[place].location))
            }
            _ => return Wait::default(),
        };
        // All that follows a lock which this thread holds happens after this instruction.
        let is_locked_out =
            |other| matches!(self.op(state, other), Some(&Op::Acquire(lock)) if state.locks.holder(lock) == Some(id));
        let may_supply =
            |&other: &ThreadId| other != id && self.future(state, other).writes & on != 0 && !is_locked_out(other);
        let threads = self.context.program.thread_ids().filter(may_supply).fold(0, |set, other| set | 1 << other);
        Wait { on, threads, closure: threads | 1 << id }
    }

    pub(super) fn waits(&self, state: &State) -> Waits {
        let own = |id: ThreadId| {
            let wait = self.wait(state, id);
            Wait { closure: wait.closure | 1 << id, ..wait }
        };
        let mut waits: Waits = self.context.program.thread_ids().map(own).collect();
        // Warshall's algorithm.
        for via in 0..waits.len() {
            let onward = waits[via].closure;
            waits.iter_mut().filter(|wait| wait.closure >> via & 1 == 1).for_each(|wait| wait.closure |= onward);
        }
        waits
    }

    /// Whether every store to a location that is yet to come must follow all that are there, given that
    /// the threads about to read it wait for such a store.
    fn only_grows_at_its_end(&self, state: &State, location: Loc) -> bool {
        let history = &state.history;
        let places = history.of(location);
        let appends = |id: ThreadId| {
            self.future(state, id).writes & Footprint::bit(location) == 0
                || self.location_read(state, id) == Some(location)
                || (state.oldest_visible(id, location)..places.end - 1).all(|place| history.is_taken(place))
        };
        places.clone().all(|place| history[place].early.is_none()) && self.context.program.thread_ids().all(appends)
    }

    /// Whether a thread's next instruction may read from one of `others` without synchronising with it.
    fn may_read_unsynchronised(&self, state: &State, id: ThreadId, others: Threads) -> bool {
        let Some((op, location)) = self.op(state, id).zip(self.location_read(state, id)) else { return false };
        let unreleased = |other: ThreadId| {
            let ahead = self.ahead(state, other);
            // A read-modify-write that itself waits only passes on a release sequence, as at a spin lock.
            let passes_on =
                self.location_read(state, other) == Some(location) && self.only_grows_at_its_end(state, location);
            if passes_on { ahead.unreleased_stores } else { ahead.unreleased }
        };
        let bit = Footprint::bit(location);
        // A later acquire of the location, as in a test-and-test-and-set lock, must wait for a new store too.
        let acquires_later =
            || self.ahead(state, id).unguarded & bit == 0 && self.only_grows_at_its_end(state, location);
        others != 0
            && (!(self.is_sure_to_acquire(state, id, op, location) || acquires_later())
                || members(others).any(|other| unreleased(other) & bit != 0))
    }

    /// The threads that could be in a cycle of waits which a consistent execution has. No-thin-air allows one
    /// only if one of its stores does not depend on its thread's read, and coherence only if two of its
    /// reads do not synchronise.
    pub(super) fn load_buffering_threads(&self, state: &State, waits: &Waits) -> Threads {
        let wait = |id: ThreadId| &waits[usize::from(id)];
        let is_buffering = |&id: &ThreadId| {
            let cycle = members(wait(id).closure).filter(|&other| wait(other).closure >> id & 1 == 1);
            let cycle: Threads = cycle.fold(0, |set, other| set | 1 << other);
            let awaited = members(cycle & !(1 << id)).fold(0, |bits, other| bits | wait(other).on);
            let is_unsynchronised =
                |&other: &ThreadId| self.may_read_unsynchronised(state, other, wait(other).threads & cycle);
            awaited != 0
                && self.outlook.independent(&self.context, id, state.pc(id)) & awaited != 0
                && members(cycle).filter(is_unsynchronised).nth(1).is_some()
        };
        let ids = self.context.program.thread_ids().filter(|_| self.language.load_buffering);
        ids.filter(is_buffering).fold(0, |set, id| set | 1 << id)
    }
}
