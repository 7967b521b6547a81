//! Data races: two accesses to one location from two threads, one a write and one not atomic,
//! neither of which happens before the other.

use alloc::vec::Vec;

use super::moves::Access;
use super::state::State;
use super::trail::Site;
use crate::impl_pack;
use crate::machine::{EventId, Fault};
use crate::program::{Loc, MemoryOrder, Pc, ThreadId, Trap};

/// An instruction's latest access to a location on which there could be a race. The earlier ones
/// happen before it, so whatever races with them races with it too.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Footstep {
    pub thread: ThreadId,
    pub location: Loc,
    pub pc: Pc,
    pub writes: bool,
    pub is_atomic: bool,
    /// A ghost.
    pub event: EventId,
}
impl_pack!(Footstep { thread, location, pc, writes, is_atomic; ghosts: event });

impl Footstep {
    fn key(&self) -> (ThreadId, Loc, Pc, bool) {
        (self.thread, self.location, self.pc, self.writes)
    }

    fn conflicts_with(&self, other: &Footstep) -> bool {
        self.location == other.location && (self.writes || other.writes) && !(self.is_atomic && other.is_atomic)
    }

    /// The lower thread's fault, so that a race has one name whichever access came first.
    fn race_with(&self, other: &Footstep) -> Fault {
        let [lower, higher] = if self.thread < other.thread { [self, other] } else { [other, self] };
        let trap = Trap::DataRace { location: self.location, thread: higher.thread, pc: higher.pc };
        Fault { thread: lower.thread, pc: lower.pc, trap }
    }
}

impl State {
    /// Notes an access for the later ones. Returns each earlier one that it races with, and the fault.
    pub(super) fn leave_footstep(&mut self, site: Site, access: &Access) -> Vec<(EventId, Fault)> {
        let own = Footstep {
            thread: site.event.thread,
            location: access.location,
            pc: site.pc,
            writes: access.write.is_some() || access.is_idle,
            is_atomic: access.order != MemoryOrder::NonAtomic,
            event: site.event,
        };
        let happened = &self.thread(own.thread).view.accesses;
        let unordered = self.footsteps.iter().enumerate().filter(|&(place, _)| !happened.contains(place));
        let rivals = unordered.map(|(_, other)| other).filter(|other| own.conflicts_with(other));
        let races = rivals.map(|other| (other.event, own.race_with(other))).collect();
        let place = self.footsteps.partition_point(|other| other.key() < own.key());
        if self.footsteps.get(place).is_some_and(|other| other.key() == own.key()) {
            self.remove_footstep(place);
        }
        self.each_view(&mut |view| view.accesses.open(place));
        self.footsteps.insert(place, own);
        self.thread_mut(own.thread).view.accesses.set(place, true);
        races
    }

    pub(super) fn remove_footstep(&mut self, place: usize) {
        self.each_view(&mut |view| view.accesses.close(place));
        self.footsteps.remove(place);
    }
}
